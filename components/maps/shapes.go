package maps

import (
	"math"

	"quadrat/components/svg"
	"quadrat/compute/frame"
)

func (p *placed) drawShapes(c *svg.Canvas, view viewport, margin float64) {
	paths, specks := p.trace(view, margin)
	opacity := 0.9
	switch {
	case p.Style == Backdrop:
		opacity = 0.22
	case p.classes.of == nil:
		opacity = 0.35
	}
	for k, class := range p.classes.list {
		switch {
		case p.Style == Outline:
			c.Path(&paths[k], svg.NoFill+svg.Stroke(class.colour, 0.8, 0.55))
		case p.Style == Surroundings:
			c.Path(&paths[k], class.contextStroke())
		case p.Style == Boundary:
			c.Path(&paths[k], svg.NoFill+svg.Stroke(class.colour, 1.4, 0.9))
		case p.shapes.Kind == frame.Lines:
			c.Path(&paths[k], svg.NoFill+svg.Stroke(class.colour, 1.8, 0.9)+svg.RoundEnds)
		default:
			c.Path(&paths[k], svg.Fill(class.colour, opacity)+svg.Stroke(svg.Ink, 0.6, 0.4))
		}
		c.Path(&specks[k], svg.NoFill+svg.Stroke(class.colour, 3, max(0.5, opacity))+svg.RoundEnds)
	}
}

// trace returns, for each class, the outlines in view and a dot for each shape too small to have
// one. It drops detail until the vertices fit mostVertices.
func (p *placed) trace(view viewport, margin float64) (paths, specks []svg.Path) {
	for tolerance := 0.8; ; tolerance *= 1.8 {
		t := tracer{view: view, box: view.box(margin + 4), tolerance: tolerance / view.scale,
			paths: make([]svg.Path, len(p.classes.list)), specks: make([]svg.Path, len(p.classes.list)),
			taken: newOccupancy(view, margin, 2*tolerance)}
		for i := 0; i < p.shapes.Len() && t.vertices <= mostVertices; i++ {
			for part, end := p.shapes.PartsOf(i); part < end; part++ {
				t.add(p, part, p.classes.at(i))
			}
		}
		if t.vertices <= mostVertices || tolerance > view.width+view.height {
			return t.paths, t.specks
		}
	}
}

type tracer struct {
	view          viewport
	box           frame.Box
	tolerance     float64
	paths, specks []svg.Path
	taken         *occupancy
	vertices      int
}

func (t *tracer) add(p *placed, part, class int) {
	box := p.partBoxes[part]
	if !overlap(box, t.box) {
		return
	}
	x, y := p.shapes.Part(part)
	if max(box.Width(), box.Height()) < 2*t.tolerance {
		isHole := p.shapes.Kind == frame.Polygons && frame.RingArea(x, y) < 0
		if px, py := t.view.pixel(x[0], y[0]); !isHole && t.taken.claim(px, py) {
			t.specks[class].Dot(px, py)
			t.vertices++
		}
		return
	}
	t.outline(&t.paths[class], x, y)
}

// outline skips vertices that are close to the last one drawn, and runs that stay off one side.
func (t *tracer) outline(path *svg.Path, x, y []float64) {
	last, side := 0, t.side(x[0], y[0])
	path.Move(t.view.pixel(x[0], y[0]))
	for k := 1; k < len(x) && t.vertices <= mostVertices; k++ {
		final := k == len(x)-1
		if !final && math.Abs(x[k]-x[last])+math.Abs(y[k]-y[last]) < t.tolerance {
			continue
		}
		here := t.side(x[k], y[k])
		if !final && here != 0 && here == side && t.side(x[k+1], y[k+1]) == side {
			continue
		}
		last, side = k, here
		path.Line(t.view.pixel(x[k], y[k]))
		t.vertices++
	}
}

// side is the Cohen–Sutherland code of a place: 0 in view, else the sides on which it lies outside.
func (t *tracer) side(x, y float64) (code uint8) {
	if x < t.box.MinX {
		code = 1
	} else if x > t.box.MaxX {
		code = 2
	}
	if y < t.box.MinY {
		code |= 4
	} else if y > t.box.MaxY {
		code |= 8
	}
	return code
}
