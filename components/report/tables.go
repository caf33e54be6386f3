package report

import (
	"slices"

	"quadrat/components/ui"
	"quadrat/compute/frame"
)

const (
	longestSideTable = 60
	// pageCharacters is about how wide a table may be on an upright page.
	pageCharacters = 118
)

// pieces cuts a table that is wider than the page into several, each with the leading text columns
// that name its rows.
func pieces(table *frame.Frame) (out []*frame.Frame) {
	labels, labelWidth := 0, 0
	for labels < len(table.Columns) && (labels == 0 || !table.Columns[labels].IsNumeric()) &&
		labelWidth+printedWidth(table.Columns[labels]) < pageCharacters/2 {
		labelWidth += printedWidth(table.Columns[labels])
		labels++
	}
	piece, width := frame.New(table.Name, slices.Clone(table.Columns[:labels])...), labelWidth
	for _, c := range table.Columns[labels:] {
		if width+printedWidth(c) > pageCharacters && len(piece.Columns) > labels {
			out = append(out, piece)
			piece, width = frame.New(table.Name, slices.Clone(table.Columns[:labels])...), labelWidth
		}
		piece.Columns, width = append(piece.Columns, c), width+printedWidth(c)
	}
	return append(out, piece)
}

// printedWidth is a column's width in characters with its padding, judged from its first rows.
func printedWidth(c *frame.Column) int {
	const padding, widest = 3, 40
	width := len(c.Name)
	for i := range min(c.Len(), 100) {
		width = max(width, len(ui.CellText(c, i)))
	}
	return min(width, widest) + padding
}
