package ui

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/compute/frame"
	"quadrat/compute/words"
)

const rowsPerPage = 50

// Table shows a frame a page at a time, sorted by the column whose heading was clicked.
type Table struct {
	Data *frame.Frame
	// Title names the table for a screen reader.
	Title string
	// State is nil for a table on paper, which shows its first PaperRows rows, or all when that is 0.
	State     *TableState
	PaperRows int
	// Cell may replace a cell's content, as with a control. It returns nil to leave it.
	Cell func(row int, column *frame.Column) Node
}

// TableState is a table's sorting and page.
type TableState struct {
	column     string
	descending bool
	page       int

	sorted *frame.Column
	order  []int32
}

// Render writes the table.
func (t Table) Render(w io.Writer) error {
	first, end := t.shownRows()
	var rows []Node
	for k := first; k < end; k++ {
		i := t.State.rowAt(t.Data, k)
		rows = append(rows, h.Tr(g.Map(t.Data.Columns, func(c *frame.Column) Node { return t.cell(i, c) })))
	}
	return h.Div(h.Class("table"), h.Data("table", t.Data.Name),
		h.Div(h.Class("scroll"), h.TabIndex("0"), h.Role("group"), h.Aria("label", cmp.Or(t.Title, t.Data.Name)),
			h.Table(h.THead(h.Tr(g.Map(t.Data.Columns, t.heading))), h.TBody(rows...))),
		t.pager(first, end),
	).Render(w)
}

func (t Table) shownRows() (first, end int) {
	n := t.Data.Len()
	if t.State == nil {
		return 0, min(n, cmp.Or(t.PaperRows, n))
	}
	t.State.page = max(0, min(t.State.page, (n-1)/rowsPerPage))
	return t.State.page * rowsPerPage, min(n, (t.State.page+1)*rowsPerPage)
}

func (t Table) heading(c *frame.Column) Node {
	s, shared := t.State, g.Group{g.Attr("scope", "col"), g.If(c.IsNumeric(), h.Class("number"))}
	name := cmp.Or(c.Name, "(no name)")
	if s == nil {
		return h.Th(shared, g.Text(name))
	}
	direction := "ascending"
	if s.descending {
		direction = "descending"
	}
	return h.Th(shared, g.If(s.column == c.Name, h.Aria("sort", direction)), Button(name, func() {
		*s = TableState{column: c.Name, descending: s.column == c.Name && !s.descending}
	}))
}

func (t Table) cell(i int, c *frame.Column) Node {
	if t.Cell != nil {
		if content := t.Cell(i, c); content != nil {
			return h.Td(content)
		}
	}
	return h.Td(g.If(c.IsNumeric(), h.Class("number")), g.Text(CellText(c, i)))
}

// CellText is a value as a table shows it: whole numbers as they are, since they may be years or
// IDs, degrees to about a decimetre, and other numbers to six digits.
func CellText(c *frame.Column, i int) string {
	switch name := strings.ToLower(c.Name); {
	case !c.IsNumeric() || c.IsMissing(i) || c.Values[i] == math.Trunc(c.Values[i]):
		return c.Text(i)
	case name == "x" || name == "y" || strings.HasPrefix(name, "lon") || strings.HasPrefix(name, "lat"):
		return strings.ReplaceAll(words.Digits(c.Values[i], 9), ",", "")
	}
	return words.Digits(c.Values[i], 6)
}

func (t Table) pager(first, end int) Node {
	n, s := t.Data.Len(), t.State
	switch {
	case n == 0:
		return Hint("There are no rows.")
	case end-first == n:
		return nil
	case s == nil:
		return Hint(fmt.Sprintf("The first %d of %s.", end, words.Count(n, "row")))
	}
	return h.Div(h.Class("row pager"),
		h.Span(g.Textf("Rows %s to %s of %s", words.Int(first+1), words.Int(end), words.Int(n))),
		Button("Previous", func() { s.page-- }, Quiet(), g.If(first == 0, h.Disabled())),
		Button("Next", func() { s.page++ }, Quiet(), g.If(end == n, h.Disabled())))
}

// rowAt is the row that stands k-th in the sorted table. Missing values come last either way.
func (s *TableState) rowAt(data *frame.Frame, k int) int {
	if s == nil || s.column == "" {
		return k
	}
	c := data.Find(s.column)
	if c == nil {
		return k
	}
	if c != s.sorted {
		s.sorted, s.order = c, sortedRows(c, s.descending)
	}
	return int(s.order[k])
}

func sortedRows(c *frame.Column, descending bool) []int32 {
	type keyed struct {
		key float64
		row int32
	}
	if !c.IsNumeric() {
		c = c.Categories()
	}
	rows := make([]keyed, c.Len())
	for i := range rows {
		rows[i] = keyed{math.Inf(1), int32(i)}
		switch {
		case c.IsMissing(i):
			continue
		case c.IsNumeric():
			rows[i].key = c.Values[i]
		default:
			rows[i].key = float64(c.Codes[i])
		}
		if descending {
			rows[i].key = -rows[i].key
		}
	}
	slices.SortFunc(rows, func(a, b keyed) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.row, b.row)) })
	order := make([]int32, len(rows))
	for k, r := range rows {
		order[k] = r.row
	}
	return order
}
