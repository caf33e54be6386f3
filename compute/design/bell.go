package design

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// bell is a round normal density scaled to a height of 1. With a deviation of 0 it is flat.
type bell struct {
	centre    spatial.Point
	deviation float64
}

func (b bell) standard(p spatial.Point) (x, y float64) {
	return (p.X - b.centre.X) / b.deviation, (p.Y - b.centre.Y) / b.deviation
}

func (b bell) height(p spatial.Point) float64 {
	if b.deviation == 0 {
		return 1
	}
	x, y := b.standard(p)
	return math.Exp(-(x*x + y*y) / 2)
}

// gauss is the four-point Gauss–Legendre rule on [0, 1].
func gauss() [4]struct{ at, weight float64 } {
	return [4]struct{ at, weight float64 }{
		{0.0694318442029737, 0.1739274225687269}, {0.3300094782075719, 0.3260725774312731},
		{0.6699905217924281, 0.3260725774312731}, {0.9305681557970263, 0.1739274225687269},
	}
}

// integral is the bell's integral over lines or polygons, to about eight digits of its whole. An
// area integral becomes one round the edges by Green's theorem.
func (b bell) integral(shapes ...spatial.Shape) (total float64) {
	for _, s := range shapes {
		if b.deviation == 0 {
			total += s.Measure()
			continue
		}
		for from, to := range s.Edges {
			total += b.alongEdge(from, to, s.Area)
		}
	}
	return total
}

func (b bell) alongEdge(from, to spatial.Point, area bool) float64 {
	x0, y0 := b.standard(from)
	x1, y1 := b.standard(to)
	length := frame.Distance(x1-x0, y1-y0)
	steps, mean := math.Floor(length)+1, 0.0
	for step := 0.0; step < steps; step++ {
		for _, node := range gauss() {
			t := (step + node.at) / steps
			if x, y := x0+t*(x1-x0), y0+t*(y1-y0); area {
				mean += node.weight / steps * math.Erf(x/math.Sqrt2) * math.Exp(-y*y/2)
			} else {
				mean += node.weight / steps * math.Exp(-(x*x+y*y)/2)
			}
		}
	}
	if area {
		return mean * math.Sqrt(math.Pi/2) * (y1 - y0) * b.deviation * b.deviation
	}
	return mean * length * b.deviation
}
