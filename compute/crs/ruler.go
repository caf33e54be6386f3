package crs

import (
	"math"

	"quadrat/compute/frame"
)

// ruled gives moved lines a ruler for their lengths on the ground, if those on the plane are too far out.
func (m mover) ruled(g, moved *frame.Geometry) *frame.Geometry {
	// Within this distance of its centre an azimuthal plane errs by less than frameError.
	const near = 350e3
	box := moved.Bounds()
	if m.to.period() == 0 && frame.Distance(max(-box.MinX, box.MaxX), max(-box.MinY, box.MaxY)) < near {
		return moved
	}
	// The ruler measures chords, and takes the scale to be even along an edge.
	const longest = 10e3
	fine := new(*moved)
	if hasEdgeOver(moved, longest) {
		fine = m.densify(g, longest)
	}
	fine.Ruler = m.to.ruler()
	var all, allError float64
	for i := range fine.Len() {
		var length, wrong float64
		for p, end := fine.PartsOf(i); p < end; p++ {
			x, y := fine.Part(p)
			for k := 1; k < len(x); k++ {
				ground := fine.Ruler(x[k-1], y[k-1], x[k], y[k])
				length, wrong = length+ground, wrong+math.Abs(ground-frame.Distance(x[k]-x[k-1], y[k]-y[k-1]))
			}
		}
		if wrong > featureError*length {
			return fine
		}
		all, allError = all+length, allError+wrong
	}
	if allError > frameError*all {
		return fine
	}
	return moved
}

func hasEdgeOver(g *frame.Geometry, length float64) bool {
	for p := range len(g.Parts) - 1 {
		x, y := g.Part(p)
		for k := 1; k < len(x); k++ {
			if frame.Distance(x[k]-x[k-1], y[k]-y[k-1]) > length {
				return true
			}
		}
	}
	return false
}

// ruler measures short edges of a local plane on the ellipsoid. Both kinds of plane are maps of the
// sphere of equal area, of radius R. From that sphere the ellipsoid stretches parallels by
// m = 1 + ε cos²β, where ε = a/R - 1, and shrinks meridians by as much. A chord d that rises by dz
// therefore has length R √(m²|d|² - 4ε dz²), to order ε², which is about a millionth.
func (s *System) ruler() frame.Ruler {
	au := newAuthalic(newEllipsoid(s.datum.rf))
	radius := math.Sqrt(au.pole / 2)
	onSphere, metres, epsilon := s.onSphere(au, radius), radius*s.datum.a, 1/radius-1
	return func(ax, ay, bx, by float64) float64 {
		a, b := onSphere(ax/metres, ay/metres), onSphere(bx/metres, by/metres)
		dx, dy, dz, sin := b[0]-a[0], b[1]-a[1], b[2]-a[2], (a[2]+b[2])/2
		m := 1 + epsilon*(1-sin*sin)
		return metres * math.Sqrt(m*m*(dx*dx+dy*dy+dz*dz)-4*epsilon*dz*dz)
	}
}

// onSphere inverts a local plane, whose unit is the sphere's radius, to a vector whose third axis is the Earth's.
func (s *System) onSphere(au authalic, radius float64) func(x, y float64) [3]float64 {
	if s.method.proj == "cea" {
		k := au.parallel(s.params.radians(lat1)) / radius
		return func(x, y float64) [3]float64 {
			z := max(-1, min(1, k*y))
			sin, cos := math.Sincos(x / k)
			return [3]float64{math.Sqrt(1-z*z) * cos, math.Sqrt(1-z*z) * sin, z}
		}
	}
	centre, stretch := equalAreaAspect(au, &s.params)
	return func(x, y float64) [3]float64 {
		x, y = x/stretch, y*stretch
		r2 := min(4, x*x+y*y)
		k, up := math.Sqrt(1-r2/4), 1-r2/2
		return [3]float64{centre.cos*up - centre.sin*k*y, k * x, centre.sin*up + centre.cos*k*y}
	}
}
