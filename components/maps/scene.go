package maps

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/crs"
	"quadrat/compute/frame"
)

// webMercator is the system of a map of the world and of background tiles.
const webMercator = "EPSG:3857"

// scene is a map's layers in one coordinate system, ready to draw at any zoom.
type scene struct {
	id      int
	crs     string
	system  *crs.System
	bounds  frame.Box
	layers  []*placed
	symbols *Symbols
	// context has the layers that only show the surroundings.
	context []*placed
}

// placed is a layer in the scene's system.
type placed struct {
	Layer
	shapes *frame.Geometry
	// partBoxes bound each line or ring.
	partBoxes []frame.Box
	classes   classes
	// picture is that of a raster.
	picture *picture
}

func (l Layer) sameAs(o Layer) bool {
	return l.Name == o.Name && l.Geometry == o.Geometry && l.Style == o.Style && l.Colour == o.Colour &&
		slices.Equal(l.Categories, o.Categories) &&
		slices.Equal(l.Breaks, o.Breaks) && l.Diverging == o.Diverging && l.Spacing == o.Spacing && l.Raster == o.Raster
}

// World is a first layer that shows the whole world, for a map that has no data yet.
func World() Layer { return Layer{Geometry: world, Style: Outline} }

var world = &frame.Geometry{Kind: frame.Points, CRS: webMercator, X: []float64{-1.9e7, 1.9e7}, Y: []float64{-7.5e6, 1.15e7}}

// arrange returns the scene of the layers, and keeps all it can of the last one.
func (s *State) arrange(layers []Layer, context ...Layer) *scene {
	layers, context = drawable(layers), drawable(context)
	context = slices.DeleteFunc(context, func(c Layer) bool {
		// A layer in an unknown system cannot be lined up with one in a known system.
		return len(layers) == 0 || (c.Geometry.CRS == "") != (layers[0].Geometry.CRS == "") ||
			slices.ContainsFunc(layers, func(l Layer) bool { return l.Geometry == c.Geometry })
	})
	old, same := s.scene, func(p *placed, l Layer) bool { return p.sameAs(l) }
	if old != nil && slices.EqualFunc(old.layers, layers, same) && slices.EqualFunc(old.context, context, same) {
		for i, layer := range layers {
			old.layers[i].Details = layer.Details
		}
		return old
	}
	s.scenes++
	next := &scene{}
	if old != nil && len(old.layers) > 0 && len(layers) > 0 && old.layers[0].Geometry == layers[0].Geometry {
		*next = *old
	} else if len(layers) > 0 {
		next.start(layers[0].Geometry)
	}
	reusable := slices.Concat(next.layers, next.context)
	next.id, next.symbols, next.layers, next.context, s.picked = s.scenes, s.symbols, nil, nil, pick{}
	for _, layer := range layers {
		next.layers = append(next.layers, next.place(layer, reusable))
	}
	for _, layer := range context {
		next.context = append(next.context, next.place(layer, reusable))
	}
	next.frameLayers()
	if old == nil || old.crs != next.crs || !overlap(old.bounds, next.bounds) {
		s.moved, s.pin, s.answers = nil, found{}, nil
	}
	s.scene = next
	return next
}

// drawable is a copy of the layers that have a geometry, with the rasters that their details carry.
func drawable(layers []Layer) (kept []Layer) {
	for _, layer := range layers {
		if layer.Raster == nil && layer.Details != nil && layer.Style != Outline && layer.Style != Boundary {
			layer.Raster = layer.Details.Raster
		}
		if layer.Geometry != nil {
			kept = append(kept, layer)
		}
	}
	return kept
}

// start takes the coordinate system from the first layer.
func (sc *scene) start(base *frame.Geometry) {
	system, err := crs.Parse(base.CRS)
	if err != nil {
		return // Without a system, the map shows plane coordinates as they are.
	}
	if sc.system = system; base != world {
		sc.system = system.PlaneOf(base)
	}
	sc.crs = sc.system.String()
}

func (sc *scene) frameLayers() {
	sc.bounds = frame.BoxOf(nil, nil)
	for _, layer := range sc.layers {
		// The world is shown whole only when there is nothing else.
		if layer.Geometry != world || len(sc.layers) == 1 {
			sc.bounds = sc.bounds.Union(layer.shapes.Bounds())
		}
	}
	if !(sc.bounds.Width() >= 0) {
		sc.bounds = frame.Box{MaxX: 1, MaxY: 1}
	}
}

func (sc *scene) place(layer Layer, reusable []*placed) *placed {
	p := &placed{Layer: layer}
	if at := slices.IndexFunc(reusable, func(old *placed) bool { return old.Geometry == layer.Geometry }); at >= 0 {
		old := reusable[at]
		if p.shapes, p.partBoxes = old.shapes, old.partBoxes; old.sameAs(layer) {
			p.classes, p.picture = old.classes, old.picture
			return p
		}
	} else {
		p.shapes = sc.align(layer.Geometry)
		for part := range len(p.shapes.Parts) - 1 {
			p.partBoxes = append(p.partBoxes, frame.BoxOf(p.shapes.Part(part)))
		}
	}
	if p.classes = classify(layer, sc.symbols); layer.Raster != nil && p.shapes.Bounds().Width() > 0 {
		sc.paint(p)
	}
	return p
}

// align moves a geometry into the scene's system. One without a system is taken to be in it.
func (sc *scene) align(shapes *frame.Geometry) *frame.Geometry {
	if sc.system == nil || shapes.CRS == sc.crs {
		return shapes
	}
	from, err := crs.Parse(shapes.CRS)
	if err != nil {
		return shapes
	}
	return crs.Move(shapes, from, sc.system)
}

func overlap(a, b frame.Box) bool {
	return a.MinX <= b.MaxX && b.MinX <= a.MaxX && a.MinY <= b.MaxY && b.MinY <= a.MaxY
}

// stacked lists the layers from the bottom up. Of the context, rasters go under all, and lines go over
// the fills that would hide them, but under the sites.
func (sc *scene) stacked() []*placed {
	sites := slices.IndexFunc(sc.layers, func(p *placed) bool { return p.Style == Sites })
	if sites < 0 {
		sites = len(sc.layers)
	}
	var under, over []*placed
	for _, layer := range sc.context {
		if layer.Raster != nil {
			under = append(under, layer)
		} else {
			over = append(over, layer)
		}
	}
	return slices.Concat(under, sc.layers[:sites], over, sc.layers[sites:])
}

func (sc *scene) draw(view viewport, margin float64) ui.Node {
	var nodes g.Group
	for _, layer := range sc.stacked() {
		c := &svg.Canvas{}
		switch {
		case layer.Geometry == world:
		case layer.picture != nil:
			nodes = append(nodes, layer.drawRaster(view))
		case layer.shapes.Kind == frame.Points:
			layer.drawPoints(c, view, margin)
		default:
			layer.drawShapes(c, view, margin)
		}
		nodes = append(nodes, c)
	}
	return nodes
}

func (sc *scene) drawLand(view viewport, margin float64) ui.Node {
	c := &svg.Canvas{}
	if w, found := sc.windowOf(view, margin); found {
		w.drawLand(c)
	}
	return c
}

// drawText labels the sites first, and then places in the room that is left.
func (sc *scene) drawText(view viewport, labels Labels, pin found, withPlaces bool) ui.Node {
	sites, places, r := &svg.Canvas{}, &svg.Canvas{}, sc.roomIn(view)
	if pin.pinned {
		x, y := view.pixel(pin.x, pin.y)
		r.take(x-reach, y-reach, 2*reach, 2*reach)
		r.take(x-svg.TextWidth(pin.name)/2, y-3*reach, svg.TextWidth(pin.name), 2*reach)
	}
	sc.drawSiteLabels(sites, r, labels)
	if w, found := sc.windowOf(view, 0); found && withPlaces {
		if w.drawPlaces(places, r); w.metres < closestShapes {
			w.drawGraticule(places, r)
		}
	}
	return g.Group{places, sites}
}
