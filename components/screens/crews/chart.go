package crews

import (
	"cmp"
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/internal/crew"
)

// chart is the phone's maps. They have no online background, whose requests would tell a server where the crew is.
type chart struct {
	state   *maps.State
	symbols maps.Symbols
	// sites and me are nil when they must be made again.
	sites, me  *maps.Layer
	mapped     []crew.Site
	background []maps.Layer
	// closeUp is the map on a card, with own as its site. It was made for what closeUpOf names.
	closeUp   *maps.State
	own       maps.Layer
	closeUpOf string
}

func backgroundOf(f crew.File) (layers []maps.Layer) {
	for _, outline := range f.Background {
		layers = append(layers, maps.Layer{Name: outline.Name, Geometry: f.Shapes(outline), Style: maps.Surroundings})
	}
	return layers
}

// layerOf shows sites by their statuses, whose symbols are the same on every map.
func (p *phone) layerOf(name string, sites ...crew.Site) maps.Layer {
	shown := crew.File{Header: p.file.Header, Sites: sites}
	var statuses []string
	for _, s := range sites {
		statuses = append(statuses, cmp.Or(s.Status(), "To visit"))
	}
	return maps.Layer{Name: name, Geometry: shown.Places(), Style: maps.Sites, Colour: frame.TextColumn("status",
		statuses),
		Details: frame.New("", shown.IDs())}
}

// crewNear is the crew's position. It is left out while the crew is hours from these sites, to keep the map on them.
func (p *phone) crewNear(sites ...crew.Site) maps.Layer {
	if p.here == nil || !slices.ContainsFunc(sites, func(s crew.Site) bool {
		metres, _ := p.here.Toward(s)
		return metres < 50_000
	}) {
		return maps.Layer{}
	}
	if p.me == nil {
		you := frame.TextColumn("id", []string{"You"})
		place := frame.NewPoints([]float64{p.here.Lon}, []float64{p.here.Lat})
		place.CRS = crs.WGS84
		p.me = &maps.Layer{Geometry: place, Style: maps.Sites, Colour: you, Details: frame.New("", you),
			Categories: []maps.Category{{Name: "You", Colour: "#000"}}}
	}
	return *p.me
}

func (p *phone) drawMap() ui.Node {
	if p.state == nil {
		p.state = maps.NewState(p.loaded, 390, 280).Share(&p.symbols)
	}
	if p.sites == nil {
		// The reserve is left off, so that nobody is tempted by a replacement nearby.
		p.mapped = slices.DeleteFunc(slices.Clone(p.file.Sites), func(s crew.Site) bool {
			return s.Status() == "" && !p.queue.Due[s.ID]
		})
		p.sites = new(p.layerOf("Sites", p.mapped...))
	}
	return maps.Map{Title: "Sites of " + p.file.Crew, State: p.state, Context: p.background, OnTap: p.openNearest,
		Layers: []maps.Layer{*p.sites, p.crewNear(p.mapped...)}, Labels: maps.LabelsWhereTheyFit}
}

// drawCloseUp shows a site and the crew. Without a place on the Earth or a background it would be empty.
func (p *phone) drawCloseUp(s crew.Site) ui.Node {
	if !p.file.OnEarth && p.background == nil {
		return nil
	}
	if of := p.loaded + s.ID + s.Status(); of != p.closeUpOf {
		p.closeUpOf = of
		p.closeUp = maps.NewState(of, 390, 190).Share(&p.symbols)
		p.own = p.layerOf("", s)
	}
	return h.Figure(h.Class("atlas closeup"), maps.Map{Title: "The way to " + s.ID, State: p.closeUp,
		Context: p.background,
		Layers:  []maps.Layer{p.own, p.crewNear(s)}, Labels: maps.LabelsWhereTheyFit})
}

// arrow points to a site as it would on the map, with north at the top.
func (p *phone) arrow(s crew.Site) ui.Node {
	if p.here == nil {
		return nil
	}
	_, bearing := p.here.Toward(s)
	return h.Span(h.Class("arrow"), h.Aria("hidden", "true"), svg.Root(28, 28, g.El("path", g.Attr("fill", svg.Ink),
		g.Attr("d", "M14 1L22 24L14 19L6 24Z"), g.Attr("transform", fmt.Sprintf("rotate(%.0f 14 14)", bearing)))))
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
