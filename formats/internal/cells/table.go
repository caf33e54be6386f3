// Package cells gathers a file's cells as they were written and makes typed columns of them. Every
// format passes through it, so numbers, missing values, dates and their faults are treated alike.
package cells

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"quadrat/compute/say"
	"quadrat/formats/intake"
)

// Kind is what the file says about a cell.
type Kind uint8

// The kinds of cell.
const (
	// Plain is untyped: what it holds must be worked out.
	Plain Kind = iota
	// Text is declared to be text, even if it looks like a number.
	Text
	// Number is declared to be a number, with a decimal point and no grouping.
	Number
)

// Column holds the cells of one column end to end.
type Column struct {
	Name  string
	text  strings.Builder
	ends  []uint32
	kinds []Kind
}

// Cell returns a row as it was written.
func (c *Column) Cell(row int) (string, Kind) {
	if row >= len(c.ends) {
		return "", Plain
	}
	start := uint32(0)
	if row > 0 {
		start = c.ends[row-1]
	}
	return c.text.String()[start:c.ends[row]], c.kinds[row]
}

// Declare gives every cell of the column one kind.
func (c *Column) Declare(kind Kind) {
	for i := range c.kinds {
		c.kinds[i] = kind
	}
}

// Table collects cells row by row. Past a limit it stops growing, and EndRow says so.
type Table struct {
	Columns []*Column
	// Numbers has each row's number as the user's own program shows it.
	Numbers []int32
	// Delimiter separated the cells, or is 0. It is a clue to the decimal mark.
	Delimiter byte

	byName map[string]int
	next   int
	bytes  int
	err    error
}

// spareRows lets a header, titles and notes pass the limits, which Frame holds the data to.
const spareRows = 256

// Len is the number of rows ended.
func (t *Table) Len() int { return len(t.Numbers) }

// Set fills one cell of the current row. The first value given for a cell stands.
func (t *Table) Set(column int, text string, kind Kind) {
	if column >= len(t.Columns) {
		t.widen(column + 1)
	}
	if t.bytes += len(text); t.err == nil {
		t.err = intake.UnzippedBytes.Check(t.bytes)
	}
	if t.err != nil {
		return
	}
	c := t.Columns[column]
	if text == "" || len(c.ends) > t.Len() {
		return
	}
	if t.Len() >= cap(c.ends) {
		// Doubling copies less than append's own growth does on long columns.
		room := 2*t.Len() + 1 - len(c.ends)
		c.ends, c.kinds = slices.Grow(c.ends, room), slices.Grow(c.kinds, room)
	}
	for len(c.ends) < t.Len() {
		c.ends, c.kinds = append(c.ends, uint32(c.text.Len())), append(c.kinds, Plain)
	}
	c.text.Grow(len(text))
	c.text.WriteString(text)
	c.ends, c.kinds = append(c.ends, uint32(c.text.Len())), append(c.kinds, kind)
}

func (t *Table) widen(columns int) {
	if t.err == nil {
		t.err = CheckSize(t.Len()-spareRows, columns)
	}
	for t.err == nil && len(t.Columns) < columns {
		t.Columns = append(t.Columns, &Column{})
	}
}

// Put is Set for a column known by name, which it adds when it is new.
func (t *Table) Put(name, text string, kind Kind) {
	// Rows nearly always list their columns in the same order.
	if t.next >= len(t.Columns) || t.Columns[t.next].Name != name {
		at, known := t.byName[name]
		if !known {
			at = len(t.Columns)
			if t.widen(at + 1); t.err != nil {
				return
			}
			if t.byName == nil {
				t.byName = map[string]int{}
			}
			t.Columns[at].Name = strings.Clone(name)
			t.byName[t.Columns[at].Name] = at
		}
		t.next = at
	}
	t.Set(t.next, text, kind)
	t.next++
}

// EndRow closes the current row under the number by which the user knows it.
func (t *Table) EndRow(number int) error {
	t.Numbers, t.next = append(t.Numbers, int32(number)), 0
	if t.err == nil {
		t.err = CheckSize(t.Len()-spareRows, len(t.Columns))
	}
	return t.err
}

// CheckSize refuses a table with too many rows, columns or cells.
func CheckSize(rows, columns int) error {
	if err := intake.Rows.Check(rows); err != nil {
		return err
	}
	if err := intake.Columns.Check(columns); err != nil {
		return err
	}
	return intake.Cells.Check(rows * columns)
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\ufeff'
}

// Trim removes the spaces and invisible characters around a cell.
func Trim(text string) string {
	if n := len(text); n == 0 || (text[0] > ' ' && text[0] < utf8.RuneSelf && text[n-1] > ' ' && text[n-1] < utf8.RuneSelf) {
		return text
	}
	return strings.TrimFunc(text, isPadding)
}

// canonical gives one spelling to texts that look the same: composed accents, one kind of line end.
func canonical(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf || text[i] == '\r' {
			text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
			return norm.NFC.String(strings.ToValidUTF8(text, "\ufffd"))
		}
	}
	return text
}

// uniqueNames tidies the columns' names and numbers those that are missing or repeated.
func uniqueNames(columns []*Column, job *intake.Job) []string {
	names, taken := make([]string, len(columns)), map[string]bool{}
	for j, c := range columns {
		names[j] = strings.Clone(strings.Join(strings.FieldsFunc(canonical(c.Name), isPadding), " "))
		taken[names[j]] = true
	}
	copies := map[string]int{}
	for j, name := range names {
		if copies[name]++; name != "" && copies[name] == 1 {
			continue
		}
		stem, k := name+"_", copies[name]
		if name == "" {
			stem, k = "column", j+1
		}
		for ; taken[names[j]]; k++ {
			names[j] = fmt.Sprint(stem, k)
		}
		taken[names[j]] = true
		if name != "" {
			job.Say(say.Warning("column-name-repeated", "More than one column is named %q, so column %s is called %q.",
				say.Column(name), say.Int(j+1), say.Column(names[j])))
		}
	}
	return names
}
