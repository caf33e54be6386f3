package crews

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/internal/crew"
)

// chart is the phone's map. It has no online background, whose requests would tell a server where the crew is.
type chart struct {
	state *maps.State
	// sites and me are nil when they must be made again.
	sites, me *maps.Layer
	mapped    []crew.Site
}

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
			h.Strong(g.Text(s.ID)), h.Strong(h.Class("way"), g.Text(p.way(s))), h.Span(g.Text(p.standing(s)))))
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

func (p *phone) drawMap() ui.Node {
	if p.state == nil {
		p.state = maps.NewState(p.loaded, 390, 280)
	}
	if p.sites == nil {
		// The reserve is left off, so that nobody is tempted by a replacement nearby.
		shown, status := p.file, &frame.Column{Name: "status", Levels: []string{"To visit", "Sampled", "Lost"}}
		shown.Sites = slices.DeleteFunc(slices.Clone(shown.Sites), func(s crew.Site) bool { return s.Status() == "" && !p.queue.Due[s.ID] })
		for _, s := range shown.Sites {
			status.Codes = append(status.Codes, map[string]int32{crew.Sampled: 1, crew.NonTarget: 2, crew.NoAccess: 2}[s.Status()])
		}
		p.mapped, p.sites = shown.Sites, &maps.Layer{Name: "Sites", Geometry: shown.Places(), Style: maps.Sites, Colour: status,
			Details: frame.New("", shown.IDs())}
	}
	if p.me == nil {
		if p.me = (&maps.Layer{}); p.here != nil && slices.ContainsFunc(p.mapped, p.isNear) {
			you := frame.TextColumn("id", []string{"You"})
			p.me = &maps.Layer{Geometry: &frame.Geometry{Kind: frame.Points, X: []float64{p.here.Lon}, Y: []float64{p.here.Lat}, CRS: crs.WGS84},
				Style: maps.Sites, Details: frame.New("", you)}
		}
	}
	return maps.Map{Title: "Sites of " + p.file.Crew, State: p.state, Layers: []maps.Layer{*p.sites, *p.me},
		Labels: maps.LabelsWhereTheyFit, OnTap: p.openNearest}
}

// isNear keeps the map on the sites while the crew is still hours away.
func (p *phone) isNear(s crew.Site) bool {
	metres, _ := p.here.Toward(s)
	return metres < 50_000
}

// openNearest lets a gloved finger miss.
func (p *phone) openNearest(x, y float64) {
	away := func(s crew.Site) float64 { return frame.Distance(s.X-x, s.Y-y) }
	if system, err := crs.Parse(p.state.CRS()); p.file.OnEarth && err == nil {
		lon, lat := system.ToWGS84(x, y)
		away = func(s crew.Site) float64 { metres, _ := crew.Position{Lon: lon, Lat: lat}.Toward(s); return metres }
	}
	if len(p.mapped) > 0 {
		p.open(slices.MinFunc(p.mapped, func(a, b crew.Site) int { return cmp.Compare(away(a), away(b)) }).ID)
	}
}
