package maps

import (
	"math"

	"quadrat/components/svg"
)

// The most that one layer draws. Past these, detail is dropped until the rest fits.
const (
	mostDots     = 24_000
	mostMarkers  = 3_000
	mostVertices = 40_000
)

// occupancy marks which cells of the screen already have a dot.
type occupancy struct {
	taken         []bool
	columns, rows int
	cell, margin  float64
}

func newOccupancy(view viewport, margin, cell float64) *occupancy {
	r := &occupancy{cell: cell, margin: margin, columns: int((view.width+2*margin)/cell) + 1, rows: int((view.height+2*margin)/cell) + 1}
	r.taken = make([]bool, r.columns*r.rows)
	return r
}

// claim reports whether the pixel is in view and its cell was still free.
func (r *occupancy) claim(px, py float64) bool {
	column, row := (px+r.margin)/r.cell, (py+r.margin)/r.cell
	if !(column >= 0 && row >= 0 && column < float64(r.columns) && row < float64(r.rows)) {
		return false
	}
	at := int(row)*r.columns + int(column)
	free := !r.taken[at]
	r.taken[at] = true
	return free
}

// thin keeps the first point in each cell of the screen, with cells as small as mostDots allows.
func (p *placed) thin(view viewport, margin float64) (kept []int, cell float64) {
	x, y := p.shapes.X, p.shapes.Y
	for cell = 1; ; cell *= 1.3 {
		r := newOccupancy(view, margin, cell)
		kept = kept[:0]
		for i := 0; i < len(x) && len(kept) <= mostDots; i++ {
			if r.claim(view.pixel(x[i], y[i])) {
				kept = append(kept, i)
			}
		}
		if len(kept) <= mostDots {
			return kept, cell
		}
	}
}

func (p *placed) drawPoints(c *svg.Canvas, view viewport, margin float64) {
	kept, cell := p.thin(view, margin+10)
	markers := p.Style == Sites && len(kept) <= mostMarkers
	radius := max(1.3, min(4.5, 0.16*math.Sqrt(view.width*view.height/float64(len(kept)+1))))
	paths := make([]svg.Path, len(p.classes.list))
	for _, i := range kept {
		px, py := view.pixel(p.shapes.X[i], p.shapes.Y[i])
		if class := p.classes.at(i); markers {
			paths[class].Marker(p.markerOf(class), px, py, max(2.8, radius))
		} else {
			paths[class].Dot(px, py)
		}
	}
	// The first class is drawn last, so that base sites lie above their replacements.
	for class := len(paths) - 1; class >= 0; class-- {
		colour := p.classes.list[class].colour
		switch {
		case markers:
			c.Path(&paths[class], svg.Fill(colour, 1)+markerEdge())
		case p.Spacing > 0:
			c.Path(&paths[class], svg.NoFill+svg.Stroke(colour, max(p.Spacing*view.scale+0.6, 1.6*cell), 1)+` stroke-linecap="square"`)
		case p.Style == Backdrop || p.Style == Surroundings:
			c.Path(&paths[class], svg.NoFill+svg.Stroke(colour, max(1.3*radius, 2.2, cell), 0.5)+svg.RoundEnds)
		default:
			c.Path(&paths[class], svg.NoFill+svg.Stroke(colour, max(2*radius, 1.1*cell), 0.9)+svg.RoundEnds)
		}
	}
}

func markerEdge() string { return svg.Stroke("#10161d", 0.9, 0.9) }

func (p *placed) markerOf(class int) int {
	if p.Style != Sites {
		return 0
	}
	return p.classes.list[class].shape
}
