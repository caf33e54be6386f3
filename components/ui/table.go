package ui

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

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
	// Wording is nil for a table whose names and values are shown as they are.
	Wording *Wording
}

// Wording shows a result with plain headings and sensible digits. Either function may be nil.
type Wording struct {
	// Own tells the user's own columns, which keep their names and digits.
	Own func(column string) bool
	// Value puts a text value in words, in place of ValueTitle.
	Value func(column, value string) string
	// Label heads one of the user's own columns, in place of its name.
	Label func(column string) string
}

// shownColumn is a column with its heading and the text of its cells.
type shownColumn struct {
	*frame.Column
	title string
	text  func(row int) string
}

func (t Table) show(c *frame.Column) shownColumn {
	w := t.Wording
	if w == nil || w.Own != nil && w.Own(c.Name) && designTerms[c.Name] == "" {
		title := c.Name
		if w != nil && w.Label != nil {
			title = w.Label(c.Name)
		}
		return shownColumn{c, cmp.Or(title, "(no name)"), func(i int) string { return CellText(c, i) }}
	}
	stdError := stdErrorOf(t.Data, c.Name)
	return shownColumn{c, cmp.Or(ColumnTitle(t.Data.Name, c.Name), "(no name)"), func(i int) string {
		switch {
		case isRoundingError(t.Data, c, i):
			return "0"
		case c.IsNumeric():
			return resultNumber(c, stdError, i)
		case w.Value != nil:
			return w.Value(c.Name, c.Text(i))
		}
		return ValueTitle(c.Name, c.Text(i))
	}}
}

// Printed is a column's heading and the cells that are shown.
func (t Table) Printed(column *frame.Column) (title string, cells []string) {
	c := t.show(column)
	for k, end := t.shownRows(); k < end; k++ {
		cells = append(cells, c.text(t.State.rowAt(t.Data, k)))
	}
	return c.title, cells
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
	var columns []shownColumn
	for _, c := range t.Data.Columns {
		columns = append(columns, t.show(c))
	}
	var rows []Node
	for k := first; k < end; k++ {
		i := t.State.rowAt(t.Data, k)
		rows = append(rows, h.Tr(g.Map(columns, func(c shownColumn) Node { return t.cell(i, c) })))
	}
	return h.Div(h.Class("table"), h.Data("table", t.Data.Name),
		h.Div(h.Class("scroll"), h.TabIndex("0"), h.Role("group"), h.Aria("label", cmp.Or(t.Title, t.Data.Name)),
			h.Table(h.THead(h.Tr(g.Map(columns, t.heading))), h.TBody(rows...))),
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

func (t Table) heading(c shownColumn) Node {
	s, shared := t.State, g.Group{g.Attr("scope", "col"), g.If(c.IsNumeric(), h.Class("number")), h.Data("column", c.Name),
		g.If(c.title != c.Name, h.Title("In downloads: "+c.Name))}
	if s == nil {
		return h.Th(shared, g.Text(c.title))
	}
	direction := "ascending"
	if s.descending {
		direction = "descending"
	}
	return h.Th(shared, g.If(s.column == c.Name, h.Aria("sort", direction)), Button(c.title, func() {
		*s = TableState{column: c.Name, descending: s.column == c.Name && !s.descending}
	}))
}

func (t Table) cell(i int, c shownColumn) Node {
	if t.Cell != nil {
		if content := t.Cell(i, c.Column); content != nil {
			return h.Td(content)
		}
	}
	// What was rounded or reworded shows under the pointer as a download has it.
	text, full := c.text(i), CellText(c.Column, i)
	return h.Td(g.If(c.IsNumeric(), h.Class("number")), g.If(text != full && t.State != nil, h.Title(full)), g.Text(text))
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
