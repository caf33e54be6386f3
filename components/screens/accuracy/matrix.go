package accuracy

import (
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// errorMatrix shows shares of the area with their totals, as reports print them.
func errorMatrix(matrix *frame.Frame) ui.Node {
	classes, columns := matrix.Columns[0], matrix.Columns[1:]
	cell := func(share float64, more ...ui.Node) ui.Node {
		return h.Td(g.Group(more), g.If(share > 0, g.Text(words.Digits(100*share, 3))))
	}
	heading := func(scope, text string) ui.Node { return h.Th(g.Attr("scope", scope), g.Text(text)) }
	top, bottom, totals := g.Group{heading("col", "On the map")}, g.Group{heading("row", "Total")}, make([]float64, len(columns))
	var rows g.Group
	for i := range columns {
		row, total := g.Group{heading("row", classes.Text(i))}, 0.0
		for k, column := range columns {
			share := column.Values[i]
			row, total, totals[k] = append(row, cell(share, g.If(k == i, h.Class("agrees")))), total+share, totals[k]+share
		}
		top, rows = append(top, heading("col", classes.Text(i))), append(rows, h.Tr(row, cell(total)))
	}
	for _, total := range totals {
		bottom = append(bottom, cell(total))
	}
	return h.Div(h.Class("matrix"), h.TabIndex("0"), h.Role("group"), h.Aria("label", "Error matrix"),
		h.Table(h.THead(h.Tr(top, heading("col", "Total"))), h.TBody(rows, h.Tr(bottom, cell(1)))))
}
