package paper

import (
	"slices"
	"strings"
	"unicode/utf8"

	"quadrat/compute/frame"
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

// pageCharacters is about how wide a table may be on an upright page.
const pageCharacters = 112

// width is the characters that a column needs with its padding. A heading may wrap between words.
func (c Column) width() int {
	const padding, widest = 3, 44
	width := min(utf8.RuneCountInString(c.Title)/3, 14)
	for _, text := range slices.Concat(strings.Fields(c.Title), c.Cells) {
		width = max(width, utf8.RuneCountInString(text))
	}
	return min(width, widest) + padding
}

// Fitted cuts a table of many columns to the first, as many as fit across a page.
func (t Grid) Fitted() Grid {
	const many = 10
	if len(t.Columns) > many {
		t.Columns = t.pieces()[0]
	}
	return t
}

// pieces cuts a table that is wider than the page into several, each with the leading text columns
// that name its rows.
func (t Grid) pieces() (out [][]Column) {
	labels, labelWidth := 0, 0
	for labels < len(t.Columns) && (labels == 0 || !t.Columns[labels].Numeric) &&
		labelWidth+t.Columns[labels].width() < 2*pageCharacters/3 {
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
		if width+needed > pageCharacters && len(piece) > labels {
			out = append(out, piece)
			piece, width = slices.Clone(t.Columns[:labels]), labelWidth
		}
		piece, width, rest = append(piece, rest[:n]...), width+needed, rest[n:]
	}
	return append(out, piece)
}
