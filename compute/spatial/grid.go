package spatial

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

// Places are points on a frame.
type Places struct {
	X, Y []float64
	// Feature is the row of the frame on which each place lies.
	Feature []int
}

// Len is the number of places.
func (p *Places) Len() int { return len(p.X) }

func (p *Places) add(x, y float64, feature int) {
	p.X, p.Y, p.Feature = append(p.X, x), append(p.Y, y), append(p.Feature, feature)
}

// Grid returns evenly spaced places that each stand for an equal share of the frame: exactly n on
// lines, about n on polygons, and all the points of a point frame. It is empty only when the frame
// has no extent.
func Grid(g *frame.Geometry, n int) *Places {
	total := g.TotalMeasure()
	places := &Places{}
	switch {
	case g.Kind == frame.Points:
		for i := range g.Len() {
			if !g.IsEmpty(i) {
				places.add(g.X[i], g.Y[i], i)
			}
		}
	case n <= 0 || !(total > 0):
	case g.Kind == frame.Lines:
		step := total / float64(n)
		places = Along(g, step/2, step)
	default:
		// A thin frame can slip between the rows of a coarse grid.
		box := g.Bounds()
		for step, tries := math.Sqrt(total/float64(n)), 0; 2*places.Len() < n && tries < 24; step, tries = step*0.7, tries+1 {
			places = Lattice{X: box.MinX + step/2, Y: box.MinY + step/2, StepX: step, StepY: step}.Inside(g)
		}
	}
	return places
}

// Along walks the lines end to end and returns the places at distances start, start + step, ….
func Along(lines *frame.Geometry, start, step float64) *Places {
	places := &Places{}
	walked := 0.0
	for i := range lines.Len() {
		for p, end := lines.PartsOf(i); p < end; p++ {
			x, y := lines.Part(p)
			for k := 1; k < len(x); k++ {
				dx, dy := x[k]-x[k-1], y[k]-y[k-1]
				length := lines.Ruler.Length(x[k-1], y[k-1], x[k], y[k])
				for {
					ahead := start + float64(float64(places.Len())*step) - walked
					if !(ahead < length) || length == 0 {
						break
					}
					places.add(x[k-1]+float64(ahead/length*dx), y[k-1]+float64(ahead/length*dy), i)
				}
				walked += length
			}
		}
	}
	return places
}

// Lattice is the points (X + i·StepX + j·Skew, Y + j·StepY) for all whole i and j. With Skew half
// of StepX it is triangular.
type Lattice struct{ X, Y, StepX, StepY, Skew float64 }

// cut is where an edge crosses a row of a lattice.
type cut struct {
	row     int
	x       float64
	winding int32
}

// Inside returns the lattice's points in each polygon in turn, by the boundary rule of
// Locator.Locate. It scans rows, so empty space between polygons costs nothing.
func (l Lattice) Inside(polygons *frame.Geometry) *Places {
	places := &Places{}
	var cuts []cut
	for i := range polygons.Len() {
		cuts = cuts[:0]
		for p, end := polygons.PartsOf(i); p < end; p++ {
			x, y := polygons.Part(p)
			cuts = l.cutRing(x, y, cuts)
		}
		slices.SortFunc(cuts, func(a, b cut) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.x, b.x)) })
		var winding int32
		for k, c := range cuts {
			if winding != 0 && cuts[k-1].row == c.row {
				l.fill(places, c.row, cuts[k-1].x, c.x, i)
			}
			winding += c.winding
		}
	}
	return places
}

func (l Lattice) height(row int) float64 { return l.Y + float64(float64(row)*l.StepY) }

func (l Lattice) cutRing(x, y []float64, cuts []cut) []cut {
	for k := 1; k < len(x); k++ {
		low, high := y[k-1], y[k]
		if low > high {
			low, high = high, low
		}
		for row := int(math.Floor((low - l.Y) / l.StepY)); l.height(row) < high; row++ {
			if sign := crossing(y[k-1], y[k], l.height(row)); sign != 0 {
				cuts = append(cuts, cut{row, crossingX(x[k-1], y[k-1], x[k], y[k], l.height(row)), sign})
			}
		}
	}
	return cuts
}

func (l Lattice) fill(places *Places, row int, from, to float64, feature int) {
	origin := l.X + float64(float64(row)*l.Skew)
	for i := math.Floor((from - origin) / l.StepX); ; i++ {
		x := origin + float64(i*l.StepX)
		if x >= to {
			return
		}
		if x >= from {
			places.add(x, l.height(row), feature)
		}
	}
}
