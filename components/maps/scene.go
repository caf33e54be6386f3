package maps

import (
	"slices"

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
	// context has the outlines of countries and states.
	context *placed
}

// placed is a layer in the scene's system.
type placed struct {
	Layer
	shapes *frame.Geometry
	// partBoxes bound each line or ring.
	partBoxes []frame.Box
	classes   classes
}

func (l Layer) sameAs(o Layer) bool {
	return l.Name == o.Name && l.Geometry == o.Geometry && l.Style == o.Style && l.Colour == o.Colour &&
		slices.Equal(l.Breaks, o.Breaks) && l.Diverging == o.Diverging && l.Spacing == o.Spacing
}

// World is a first layer that shows the whole world, for a map that has no data yet.
func World() Layer { return Layer{Geometry: world, Style: Outline} }

var world = &frame.Geometry{Kind: frame.Points, CRS: webMercator, X: []float64{-1.9e7, 1.9e7}, Y: []float64{-7.5e6, 1.15e7}}

// arrange returns the scene of the layers, and keeps all it can of the last one.
func (s *State) arrange(layers []Layer) *scene {
	layers = slices.DeleteFunc(slices.Clone(layers), func(l Layer) bool { return l.Geometry == nil })
	old := s.scene
	if old != nil && slices.EqualFunc(old.layers, layers, func(p *placed, l Layer) bool { return p.sameAs(l) }) {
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
	next.symbols = s.symbols
	reusable := next.layers
	next.id, next.layers, s.picked = s.scenes, nil, pick{}
	for _, layer := range layers {
		next.layers = append(next.layers, next.place(layer, reusable))
	}
	next.frameLayers()
	if old == nil || old.crs != next.crs || !overlap(old.bounds, next.bounds) {
		s.moved = nil
	}
	s.scene = next
	return next
}

// start takes the coordinate system from the first layer.
func (sc *scene) start(base *frame.Geometry) {
	system, err := crs.Parse(base.CRS)
	if err != nil {
		return // Without a system, the map shows plane coordinates as they are.
	}
	if sc.system = system; base != world {
		sc.system = system.Plane(base.X, base.Y)
	}
	sc.crs = sc.system.String()
}

func (sc *scene) frameLayers() {
	sc.bounds = frame.BoxOf(nil, nil)
	for _, layer := range sc.layers {
		sc.bounds = sc.bounds.Union(layer.shapes.Bounds())
	}
	if !(sc.bounds.Width() >= 0) {
		sc.bounds = frame.Box{MaxX: 1, MaxY: 1}
	}
	if sc.context == nil && sc.system != nil {
		sc.context = sc.place(Layer{Geometry: sc.outlines(), Style: Outline}, nil)
	}
}

func (sc *scene) place(layer Layer, reusable []*placed) *placed {
	p := &placed{Layer: layer}
	if at := slices.IndexFunc(reusable, func(old *placed) bool { return old.Geometry == layer.Geometry }); at >= 0 {
		old := reusable[at]
		if p.shapes, p.partBoxes = old.shapes, old.partBoxes; old.sameAs(layer) {
			p.classes = old.classes
			return p
		}
	} else {
		p.shapes = sc.align(layer.Geometry)
		for part := range len(p.shapes.Parts) - 1 {
			p.partBoxes = append(p.partBoxes, frame.BoxOf(p.shapes.Part(part)))
		}
	}
	p.classes = classify(layer, sc.symbols)
	return p
}

// align moves a geometry into the scene's system. One without a system is taken to be in it.
func (sc *scene) align(g *frame.Geometry) *frame.Geometry {
	if sc.system == nil || g.CRS == sc.crs {
		return g
	}
	from, err := crs.Parse(g.CRS)
	if err != nil {
		return g
	}
	return g.Mapped(sc.crs, crs.Transform(from, sc.system))
}

func overlap(a, b frame.Box) bool {
	return a.MinX <= b.MaxX && b.MinX <= a.MaxX && a.MinY <= b.MaxY && b.MinY <= a.MaxY
}

// closestOutlines is the metres to a pixel below which the outlines are too coarse to help.
const closestOutlines = 150

func (sc *scene) draw(view viewport, margin float64, withOutlines bool) ui.Node {
	c := &svg.Canvas{}
	if withOutlines && sc.context != nil && 1/view.scale > closestOutlines {
		paths, _ := sc.context.trace(view, margin)
		c.Path(&paths[0], svg.NoFill+svg.Stroke(svg.Ink, 1, 0.22))
	}
	for _, layer := range sc.layers {
		switch {
		case layer.Geometry == world:
		case layer.shapes.Kind == frame.Points:
			layer.drawPoints(c, view, margin)
		default:
			layer.drawShapes(c, view, margin)
		}
	}
	return c
}
