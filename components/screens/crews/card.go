package crews

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/internal/crew"
)

func (p *phone) card(s crew.Site) ui.Node {
	e := entry{header: p.file.Header, site: s, visit: p.shown(s), outOfOrder: p.queue.OutOfOrder(s),
		member: &p.member, change: func(apply func(crew.Visit) crew.Visit) { p.change(s.ID, apply) }}
	return g.Group{p.drawCloseUp(s), h.Div(h.Class("stack sheaf"),
		h.Div(h.Class("row spread"), h.Span(g.Text(role(s))), h.Strong(h.Class("way"), p.arrow(s), g.Text(p.way(s)))),
		p.place(s),
		g.If(p.file.Form.Instructions != "", h.P(h.Data("instructions", ""), g.Text(p.file.Form.Instructions))),
		g.If(s.Last != "", h.P(g.Text("Last time: "+s.Last+"."))),
		g.If(len(p.file.Form.Accounts(s)) > 1,
			ui.Warning("There is another entry for this site, which differs. "+
				"Both will be sent, for the office to settle.")),
		e.statuses(), p.recorded(s), e.fields(), p.attributes(s)), p.replacement(s)}
}

func (p *phone) place(s crew.Site) ui.Node {
	text, device := frame.FormatNumber(s.X)+", "+frame.FormatNumber(s.Y), p.v.Device()
	if p.file.OnEarth {
		text = fmt.Sprintf("%.6f, %.6f", s.Y, s.X)
	}
	var buttons ui.Node
	if device != nil {
		label := map[bool]string{false: "Copy", true: "Copied"}[p.copied == text]
		buttons = ui.Row(ui.Button(label, func() {
			if err := device.Copy(text); err != nil {
				p.v.Alert(err)
				return
			}
			p.copied = text
		}), g.If(p.file.OnEarth, h.A(h.Class("button"), h.Href(device.NavigationLink(s.X, s.Y)), h.Target("_blank"), h.Rel("noreferrer"), g.Text("Navigate"))))
	}
	return h.Div(h.Class("row spread place"), h.Span(h.Class("coordinates"), g.Text(text)), buttons)
}

// recorded says when and where the status was given, and queries a sample from far off.
func (p *phone) recorded(s crew.Site) ui.Node {
	visit := s.Own()
	if visit.Time == "" {
		return nil
	}
	again := g.If(p.here != nil, ui.Button("Use my position now", func() { p.locate(s.ID) }))
	if p.file.Form.IsFar(visit) {
		return h.Div(h.Class("far"), ui.Warning("You were "+length(*visit.Distance)+" from "+s.ID+" when you recorded it. Is this the right site?", again))
	}
	return h.Div(h.Class("stack when"), h.P(g.Text("Recorded "+circumstances(visit)+".")), g.If(visit.Distance == nil, again))
}

func (p *phone) attributes(s crew.Site) ui.Node {
	var rows g.Group
	for j, name := range p.file.Attributes {
		if value := s.Attribute(j); value != "" {
			if number, ok := crew.ParseNumber(value); ok && slices.Contains(p.file.Numeric, name) {
				value = ui.CellText(frame.NumberColumn(name, []float64{number}), 0)
			}
			rows = append(rows, h.Dt(g.Text(name)), h.Dd(g.Text(value)))
		}
	}
	return g.If(rows != nil, h.Div(h.Class("stack about"), h.H2(g.Text("About the site")), h.Dl(rows)))
}

// replacement stays at the foot of the screen, however long the list of reasons is.
func (p *phone) replacement(s crew.Site) ui.Node {
	var content ui.Node
	switch id, needed := p.queue.Replacement[s.ID]; {
	case id != "":
		way := p.way(p.file.Sites[p.file.Find(id)])
		content = g.Group{h.P(g.Text("Its replacement is "), h.Strong(g.Text(id)), g.Text(". "), h.Span(h.Class("way"), g.Text(way))),
			ui.Button("Go to "+id, func() { p.open(id) }, ui.Primary())}
	case needed:
		content = h.P(g.Text("Your replacements for this site have run out. Send your results and ask the office " +
			"for more. Do not choose a site yourself."))
	case crew.IsLost(s.Own().Status):
		content = h.P(g.Text("No further replacement is needed."))
	}
	return h.Div(h.Class("next"), h.Role("status"), content)
}
