package design

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
)

// compact cuts the population into n cells of equal size by straight cuts, each across the longer
// side of what is left, placed so that the cells come out as near square as whole rows allow.
func (d *divider) compact(n int) []region {
	if d.land != nil {
		return d.bisectPoints(nil, newSorted(d.g.X, d.g.Y), d.land.boundary, n)
	}
	return bisectShapes(nil, d.shapes, spatial.Rectangle(padded(d.g.Bounds())), n)
}

// padded gives a box round a straight line some width.
func padded(b frame.Box) frame.Box {
	pad := 0.01 * max(b.Width(), b.Height())
	return frame.Box{MinX: b.MinX - pad, MinY: b.MinY - pad, MaxX: b.MaxX + pad, MaxY: b.MaxY + pad}
}

// nextCut returns the axis to cut across, and how many of the n cells go below the cut.
func nextCut(m spatial.Moments, n int) (axis, below int) {
	long, short := m.Variance.X, m.Variance.Y
	if short > long*(1+1e-9) {
		axis, long, short = 1, short, long
	}
	rows := float64(n)
	if short > 0 {
		rows = min(rows, max(2, math.Round(math.Sqrt(rows*math.Sqrt(long/short)))))
	}
	return axis, int(math.Round(float64(n) * math.Floor(rows/2) / rows))
}

func across(axis int, at float64) spatial.HalfPlane {
	if axis == 0 {
		return spatial.HalfPlane{At: spatial.Point{X: at}, Normal: spatial.Point{X: 1}}
	}
	return spatial.HalfPlane{At: spatial.Point{Y: at}, Normal: spatial.Point{Y: 1}}
}

func (d *divider) bisectPoints(regions []region, points sorted, outline []spatial.Point, n int) []region {
	units := make([]int, points.len())
	for k, i := range points.by[0] {
		units[k] = int(i)
	}
	if n == 1 {
		return append(regions, region{units: units, outline: []spatial.Shape{spatial.Polygon(outline)}})
	}
	axis, below := nextCut(d.land.moments(units), n)
	count := (2*len(units)*below + n) / (2 * n)
	h := across(axis, (points.at(axis, count-1)+points.at(axis, count))/2)
	low, high := points.split(axis, count)
	regions = d.bisectPoints(regions, low, spatial.ClipConvex(nil, outline, h), below)
	return d.bisectPoints(regions, high, spatial.ClipConvex(nil, outline, h.Opposite()), n-below)
}

func bisectShapes(regions []region, shapes []spatial.Shape, outline []spatial.Point, n int) []region {
	m := spatial.MomentsOf(shapes...)
	switch {
	case !(m.Measure > 0):
		return regions
	case n == 1:
		return append(regions, piecesIn(shapes, outline))
	}
	axis, below := nextCut(m, n)
	h := cutAt(shapes, axis, m.Measure, m.Measure*float64(below)/float64(n))
	regions = bisectShapes(regions, spatial.ClipAll(shapes, h), spatial.ClipConvex(nil, outline, h), below)
	return bisectShapes(regions, spatial.ClipAll(shapes, h.Opposite()), spatial.ClipConvex(nil, outline, h.Opposite()), n-below)
}

// piecesIn is a region that shows on a map as its own polygons, or as the ring round its lines.
func piecesIn(pieces []spatial.Shape, ring []spatial.Point) region {
	if pieces[0].Area {
		return region{pieces: pieces, outline: pieces}
	}
	return region{pieces: pieces, outline: []spatial.Shape{spatial.Polygon(ring)}}
}

// cutAt finds the half-plane that holds the wanted measure, by the Illinois method.
func cutAt(shapes []spatial.Shape, axis int, total, wanted float64) spatial.HalfPlane {
	box, h := spatial.BoundsOf(shapes), across(axis, 0)
	if !shapes[0].Area {
		// A cut on a slight slant can divide a line that runs exactly along an axis.
		h.Normal.X, h.Normal.Y = max(h.Normal.X, 1.0/1021), max(h.Normal.Y, 1.0/1021)
	}
	ends, errors, last := [2]float64{0, 1}, [2]float64{-wanted, total - wanted}, -1
	for range 100 {
		t := ends[0] + (ends[1]-ends[0])*errors[0]/(errors[0]-errors[1])
		h.At = spatial.Point{X: box.MinX + float64(t*box.Width()), Y: box.MinY + float64(t*box.Height())}
		excess := -wanted
		for _, s := range shapes {
			excess += s.Clip(h).Measure()
		}
		if math.Abs(excess) <= 1e-13*total || ends[1]-ends[0] < 1e-13 {
			break
		}
		side := 0
		if excess > 0 {
			side = 1
		}
		if ends[side], errors[side] = t, excess; side == last {
			errors[1-side] /= 2
		}
		last = side
	}
	return h
}
