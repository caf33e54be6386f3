// Package globe takes shapes in degrees of longitude and latitude across the antimeridian and round
// the poles.
package globe

import (
	"math"
	"slices"

	"quadrat/compute/frame"
)

// slack, in degrees, is what rounding may add to a longitude.
const slack = 1e-6

// Unwrap continues longitudes past ±180 so that each edge takes the short way round, and closes a ring
// round a pole through that pole. It lists the features that crossed, and those that went round.
func Unwrap(g *frame.Geometry) (unwrapped *frame.Geometry, crossing, polar []int) {
	if !anyJump(g) {
		return g, nil, nil
	}
	out := frame.NewShapes(g.Kind)
	out.CRS = g.CRS
	for i := range g.Len() {
		first, end := g.PartsOf(i)
		start, crossed := len(out.Parts)-1, false
		for p := first; p < end; p++ {
			x, y := g.Part(p)
			lon := unwrapPath(x, y, g.Kind == frame.Polygons)
			out.X, out.Y = append(out.X, lon...), append(out.Y, y...)
			if last := lon[len(lon)-1]; g.Kind == frame.Polygons && last != lon[0] {
				// The way back along the pole is in thirds, so that no edge has a shorter way round.
				for _, share := range []float64{0, 1.0 / 3, 2.0 / 3} {
					out.Add(last+share*(lon[0]-last), math.Copysign(90, y[0]))
				}
				out.Add(lon[0], math.Copysign(90, y[0]))
				out.Add(lon[0], y[0])
				polar = append(polar, i)
			} else if !slices.Equal(lon, x) {
				crossed = true
			}
			out.EndPart()
		}
		if out.EndFeature(); crossed {
			gather(out, start)
			crossing = append(crossing, i)
		}
	}
	return out, crossing, polar
}

func anyJump(g *frame.Geometry) bool {
	for p := range len(g.Parts) - 1 {
		x, _ := g.Part(p)
		for k := 1; k < len(x); k++ {
			if math.Abs(x[k]-x[k-1]) > 180 {
				return true
			}
		}
	}
	return false
}

// unwrapPath returns a path's longitudes. Those of a ring round a pole end a turn from where they began.
func unwrapPath(x, y []float64, ring bool) []float64 {
	// An edge from 180 to -180 either steps over the antimeridian or spans a world map.
	seam := math.NaN()
	for k := 1; k < len(x); k++ {
		if math.Abs(x[k]-x[k-1]) > 360-slack {
			seam = x[k]
		}
	}
	onSeam := func(lon float64) bool { return math.Abs(math.Remainder(lon-seam, 360)) < slack }
	if !slices.ContainsFunc(x, func(lon float64) bool { return !onSeam(lon) }) {
		return x
	}
	short := shortWay(x)
	if !ring || short[0] == short[len(x)-1] {
		return short
	}
	// A ring that winds is a polar cap, unless it is in low latitudes or has the sides of a map.
	const capLatitude = 30
	for k := 1; k < len(x); k++ {
		if math.Abs(y[k]) < capLatitude || y[k]*y[0] < 0 || (onSeam(x[k-1]) && onSeam(x[k]) && y[k-1] != y[k]) {
			return x
		}
	}
	return short
}

// shortWay moves each longitude by whole turns to within 180° of the one before.
func shortWay(x []float64) []float64 {
	out, turns := slices.Clone(x), 0.0
	for k := 1; k < len(x); k++ {
		if step := x[k] - x[k-1]; math.Abs(step) > 180 {
			turns -= math.Round(step / 360)
		}
		out[k] += 360 * turns
	}
	return out
}

// gather moves the parts from first on by whole turns to lie nearest the widest, as holes must.
func gather(g *frame.Geometry, first int) {
	var middles []float64
	var widest, centre float64
	for p := first; p < len(g.Parts)-1; p++ {
		box := frame.BoxOf(g.Part(p))
		if middles = append(middles, (box.MinX+box.MaxX)/2); box.Width() > widest {
			widest, centre = box.Width(), middles[p-first]
		}
	}
	for p, middle := range middles {
		x, _ := g.Part(first + p)
		for k := range x {
			x[k] += 360 * math.Round((centre-middle)/360)
		}
	}
}
