package paper

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"
)

// HTML is the document as an article, whose title is a heading of the given level.
func (d Document) HTML(level int) g.Node {
	var nodes g.Group
	numbers := counter{}
	for rest := d.Blocks; len(rest) > 0; {
		end := 1
		if rest[0].Kind == Bullet {
			for end < len(rest) && rest[end].Kind == Bullet {
				end++
			}
			nodes = append(nodes, h.Ul(g.Map(rest[:end], func(b Block) g.Node { return h.Li(b.words()) })))
		} else {
			nodes = append(nodes, rest[0].html(level, numbers))
		}
		rest = rest[end:]
	}
	return h.Article(h.Class("sheet report"), nodes)
}

func (b Block) words() g.Node {
	return g.Group{g.If(b.Lead != "", g.Group{h.Strong(g.Text(b.Lead)), g.Text(" ")}), g.Text(b.Text)}
}

func (b Block) html(level int, numbers counter) g.Node {
	if depth := slices.Index([]Kind{Title, Heading, Subheading, Minor}, b.Kind); depth >= 0 {
		return g.El(fmt.Sprint("h", level+depth), h.Class(string(b.Kind)), g.If(b.NewPage, h.Data("new-page", "")), b.words())
	}
	switch b.Kind {
	case Code:
		return h.Pre(b.words())
	case Chart, Map, Table:
		series, number := numbers.next(b)
		b.Lead = fmt.Sprintf("%s %d.", series, number)
		if b.IsFigure() {
			picture := b.Draw()
			return h.Figure(h.Class(string(b.Kind)), picture, h.FigCaption(b.words(), htmlNote(picture.Note)))
		}
		return h.Figure(h.Class("Table"), h.Data("table", b.Grid.Name), g.If(b.Grid.Blank, h.Data("blank", "")), h.FigCaption(b.words()),
			g.Map(b.Grid.pieces(), func(columns []Column) g.Node { return htmlTable(b.Lead, columns) }), htmlNote(b.Note))
	}
	return h.P(h.Class(string(b.Kind)), b.words())
}

func htmlNote(text string) g.Node { return g.If(text != "", h.P(h.Class(string(Note)), g.Text(text))) }

func htmlTable(name string, columns []Column) g.Node {
	aligned := func(c Column) g.Node { return g.If(c.Numeric, h.Class("number")) }
	var rows g.Group
	for i := range columns[0].Cells {
		rows = append(rows, h.Tr(g.Map(columns, func(c Column) g.Node { return h.Td(aligned(c), g.Text(c.Cells[i])) })))
	}
	return h.Div(h.Class("scroll"), h.TabIndex("0"), h.Role("group"), h.Aria("label", name),
		h.Table(h.THead(h.Tr(g.Map(columns, func(c Column) g.Node {
			return h.Th(g.Attr("scope", "col"), aligned(c), h.Data("column", c.Name), g.Text(c.Title))
		}))), h.TBody(rows)))
}
