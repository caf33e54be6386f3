package paper

import (
	"slices"
	"strings"
	"unicode"

	"quadrat/compute/frame"
	"quadrat/internal/base/slice"
)

// Grid is a table as it is printed.
type Grid struct {
	// Name is that of the table that it shows, and Omitted counts the rows that were cut off.
	Name    string
	Columns []Column
	Omitted int
	// Blank leaves room to write in the cells.
	Blank bool
}

// Column is a heading and its cells. Name is what downloads call it.
type Column struct {
	Name, Title string
	Numeric     bool
	Cells       []string
}

// GridOf prints a table with the words and digits that it has on a screen: printed is ui.Table's Printed.
func GridOf(data *frame.Frame, printed func(*frame.Column) (title string, cells []string)) Grid {
	grid := Grid{Name: data.Name}
	for _, c := range data.Columns {
		title, cells := printed(c)
		grid.Columns = append(grid.Columns, Column{c.Name, title, c.IsNumeric(), cells})
	}
	grid.Omitted = data.Len() - grid.Len()
	return grid
}

// Len is the number of rows.
func (t Grid) Len() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return len(t.Columns[0].Cells)
}

// Without drops columns.
func (t Grid) Without(drop func(Column) bool) Grid {
	t.Columns = slices.DeleteFunc(slices.Clone(t.Columns), drop)
	return t
}

// twips is the most that a text takes in a table, in twentieths of a point. It is measured for DejaVu Sans, the widest
// font that stands in where the document's own is not installed.
func twips(text string) (width int) {
	for _, letter := range text {
		switch {
		case strings.ContainsRune(" .,:;'’()-/fijlrtI", letter):
			width += 66
		case strings.ContainsRune("mwMW%", letter) || letter >= 0x2000:
			width += 168
		case unicode.IsUpper(letter):
			width += 128
		default:
			width += 109
		}
	}
	return width
}

// cellPadding is a cell's margins, and the indent of a text that follows a number.
const cellPadding = 250

// widths are the least that break no word and no number, and those that wrap nothing but a long text.
func (c Column) widths() (least, wanted int) {
	const boldPercent, longText = 116, 3600
	for word := range strings.FieldsSeq(c.Title) {
		least = max(least, twips(word)*boldPercent/100)
	}
	wanted = twips(c.Title) * boldPercent / 100 / 2
	for _, cell := range c.Cells {
		wanted = max(wanted, twips(cell))
		if c.Numeric {
			least = max(least, twips(cell))
		}
		for word := range strings.FieldsSeq(cell) {
			least = max(least, twips(word))
		}
	}
	// A text is given room for a few words to a line.
	least = min(max(least, min(wanted, longText)/3), longText)
	return least + cellPadding, max(least, min(wanted, longText)) + cellPadding
}

func (c Column) width() int {
	least, _ := c.widths()
	return least
}

// widthsOf fills the page: each column gets its least, and shares the rest by how much more it wants.
func widthsOf(columns []Column) []int {
	widths := make([]int, len(columns))
	more := make([]int, len(columns))
	for j, c := range columns {
		least, wanted := c.widths()
		widths[j] = least
		more[j] = wanted - least
	}
	if spare := textWidth - slice.Sum(widths); spare > 0 && slice.Sum(more) > 0 {
		for j := range widths {
			widths[j] += more[j] * min(spare, slice.Sum(more)) / slice.Sum(more)
		}
	}
	sum := slice.Sum(widths)
	for j := range widths {
		widths[j] = widths[j] * textWidth / sum
	}
	return widths
}

// Fitted cuts a table to its first columns, as many as fit across a page.
func (t Grid) Fitted() Grid {
	t.Columns = t.pieces()[0]
	return t
}

// pieces cuts a table that is wider than the page into several, each with the leading text columns
// that name its rows.
func (t Grid) pieces() (out [][]Column) {
	labels, labelWidth := 0, 0
	for labels < len(t.Columns) && (labels == 0 || !t.Columns[labels].Numeric) &&
		labelWidth+t.Columns[labels].width() < textWidth/2 {
		labelWidth += t.Columns[labels].width()
		labels++
	}
	piece, width := slices.Clone(t.Columns[:labels]), labelWidth
	for rest := t.Columns[labels:]; len(rest) > 0; {
		// An estimate is never parted from its standard error and its interval.
		n, needed := 1, rest[0].width()
		for ; n < min(len(rest), 3) && (strings.Contains(rest[n].Name, "Error") || strings.Contains(rest[n].Name, "LCB")); n++ {
			needed += rest[n].width()
		}
		if width+needed > textWidth && len(piece) > labels {
			out = append(out, piece)
			piece, width = slices.Clone(t.Columns[:labels]), labelWidth
		}
		piece, width, rest = append(piece, rest[:n]...), width+needed, rest[n:]
	}
	return append(out, piece)
}
