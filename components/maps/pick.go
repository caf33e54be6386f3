package maps

import (
	"math"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/compute/frame"
)

// pick is the feature that the user clicked. Its details are nil when there is none.
type pick struct {
	details *frame.Frame
	feature int
	x, y    float64
}

// reach is how many pixels a click may miss by.
const reach = 9

func (sc *scene) pick(view viewport, px, py float64) pick {
	x, y := view.place(px, py)
	for _, layer := range slices.Backward(slices.Concat(sc.context, sc.layers)) {
		if layer.Raster != nil {
			if cell := sc.cellDetails(layer.Raster, x, y); cell != nil {
				return pick{cell, 0, x, y}
			}
			continue
		}
		if layer.Details == nil || layer.Details.Len() != layer.shapes.Len() {
			continue
		}
		best, nearest := -1, reach/view.scale
		for i := range layer.shapes.Len() {
			if d := layer.distance(i, x, y, nearest); d < nearest {
				best, nearest = i, d
			}
		}
		if best < 0 {
			continue
		}
		if layer.shapes.Kind == frame.Points {
			x, y = layer.shapes.X[best], layer.shapes.Y[best]
		}
		return pick{layer.Details, best, x, y}
	}
	return pick{}
}

// distance is from a place to a feature, if within limit. It is 0 inside a polygon.
func (p *placed) distance(feature int, x, y, limit float64) float64 {
	if p.shapes.Kind == frame.Points {
		return frame.Distance(p.shapes.X[feature]-x, p.shapes.Y[feature]-y)
	}
	nearest, inside := math.Inf(1), false
	for part, end := p.shapes.PartsOf(feature); part < end; part++ {
		if !overlap(p.partBoxes[part], frame.Box{MinX: x - limit, MinY: y - limit, MaxX: x + limit, MaxY: y + limit}) {
			continue
		}
		xs, ys := p.shapes.Part(part)
		for k := 1; k < len(xs); k++ {
			ax, ay, dx, dy := xs[k-1]-x, ys[k-1]-y, xs[k]-xs[k-1], ys[k]-ys[k-1]
			if (ay > 0) != (ys[k] > y) && ax-ay*dx/dy > 0 {
				inside = !inside
			}
			if dx != 0 || dy != 0 {
				along := max(0, min(1, -(ax*dx+ay*dy)/(dx*dx+dy*dy)))
				nearest = min(nearest, frame.Distance(ax+along*dx, ay+along*dy))
			}
		}
	}
	if inside && p.shapes.Kind == frame.Polygons {
		return 0
	}
	return nearest
}

func (s *State) highlight(view viewport) ui.Node {
	c := &svg.Canvas{}
	var rings svg.Path
	ring := func(x, y float64) (px, py float64) {
		px, py = view.pixel(x, y)
		rings.Marker(0, px, py, reach)
		return px, py
	}
	if s.picked.details != nil {
		ring(s.picked.x, s.picked.y)
	}
	if s.pin.pinned {
		px, py := ring(s.pin.x, s.pin.y)
		c.Text(px, py-2.2*reach, s.pin.name, svg.Centre+svg.Bold+haloStyle)
	}
	c.Path(&rings, svg.NoFill+svg.Stroke(svg.Ink, 2, 1))
	return c
}

func (s *State) details() ui.Node {
	if s.picked.details == nil {
		return nil
	}
	return h.Div(h.Class("details"), h.Role("status"),
		ui.Button("×", func() { s.picked = pick{} }, ui.Quiet(), h.Aria("label", "Close the details")),
		h.Dl(g.Map(s.picked.details.Columns, func(c *frame.Column) ui.Node {
			return g.Group{h.Dt(g.Text(ui.FileColumnTitle(c.Name))), h.Dd(g.Text(ui.ValueTitle(c.Name, ui.CellText(c, s.picked.feature))))}
		})))
}
