package crews

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/internal/crew"
)

// A list offers a search from fewSites on, and shows at most mostListed under one heading.
const fewSites, mostListed = 20, 100

func (p *phone) list() ui.Node {
	var due, recorded, reserve []crew.Site
	sampled, total := 0, 0
	for _, s := range p.file.Sites {
		if s.Own().Status == crew.Sampled {
			sampled++
		}
		if p.queue.Due[s.ID] {
			total++
		}
		switch {
		case !strings.Contains(strings.ToLower(s.ID+" "+strings.Join(s.Attributes, " ")), strings.ToLower(strings.TrimSpace(p.sought))):
		case p.queue.Due[s.ID]:
			due = append(due, s)
		case s.Status() != "":
			recorded = append(recorded, s)
		default:
			reserve = append(reserve, s)
		}
	}
	return g.Group{h.Figure(h.Class("atlas"), p.drawMap()), h.Div(h.Class("stack sheaf"), p.risk(),
		h.P(h.Class("tally"), g.Textf("%d sampled, %d to visit", sampled, total)), h.P(h.Data("position", ""), g.Text(p.positionNote())),
		g.If(len(p.file.Sites) >= fewSites, ui.SearchBox(p.sought, func(text string) { p.sought = text },
			h.Placeholder("Find a site"), h.Aria("label", "Find a site"))),
		g.If(due != nil, g.Group{h.H2(g.Text("To visit")), p.rows("due", p.nearestFirst(due))}),
		g.If(recorded != nil, g.Group{h.H2(g.Text("Recorded")), p.rows("recorded", p.nearestFirst(recorded))}),
		g.If(reserve != nil, ui.Fold("In reserve, in order of use", p.rows("reserve", reserve))))}
}

func (p *phone) nearestFirst(sites []crew.Site) []crew.Site {
	if p.anchor != nil {
		away := func(s crew.Site) float64 { metres, _ := p.anchor.Toward(s); return metres }
		slices.SortStableFunc(sites, func(a, b crew.Site) int { return cmp.Compare(away(a), away(b)) })
	}
	return sites
}

func (p *phone) rows(name string, sites []crew.Site) ui.Node {
	return g.Group{h.Ul(h.Class("sites"), h.Data("list", name), g.Map(sites[:min(len(sites), mostListed)], func(s crew.Site) ui.Node {
		return h.Li(h.Button(h.Type("button"), h.Data("site", s.ID), ui.OnClick(func() { p.open(s.ID) }),
			h.Strong(g.Text(s.ID)), h.Strong(h.Class("way"), p.arrow(s), g.Text(p.way(s))),
			h.Span(g.Text(p.standing(s)))))
	})), g.If(len(sites) > mostListed, h.P(g.Text("Search to find the other "+words.Int(len(sites)-mostListed)+".")))}
}

// standing is a site's role, or what became of it and what is still open.
func (p *phone) standing(s crew.Site) string {
	visit := s.Own()
	switch {
	case visit.Status == "" && s.Status() != "":
		return s.Last + " last time"
	case visit.Status == "":
		return role(s)
	case visit.Status != crew.Sampled && p.queue.Replacement[s.ID] != "":
		return cmp.Or(visit.Reason, visit.Status) + ", replaced by " + p.queue.Replacement[s.ID]
	case visit.Status != crew.Sampled:
		return cmp.Or(visit.Reason, visit.Status)
	}
	if lacking := p.file.Form.Lacking(visit); lacking != nil {
		return "Sampled. Still needed: " + words.List(lacking)
	}
	var open []string
	if p.file.Form.List.Queries(visit) != nil {
		open = append(open, p.file.Form.List.Name)
	}
	for _, f := range p.file.Form.Fields {
		if visit.Value(f) == "" || f.Query(visit.Value(f)) != "" {
			open = append(open, f.Name)
		}
	}
	if open != nil {
		return "Sampled. Empty or doubtful: " + words.List(open)
	}
	return "Sampled"
}
