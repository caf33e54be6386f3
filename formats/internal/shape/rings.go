package shape

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"quadrat/compute/frame"
	"quadrat/formats/intake"
)

// ring is one part of a polygon while its role is worked out.
type ring struct {
	x, y []float64
	area float64
	box  frame.Box
	// probeX and probeY are a point just inside.
	probeX, probeY float64
	// parent is the smallest ring around this one, and depth counts all those around it.
	parent *ring
	depth  int
	holes  []*ring
	inside bool
}

func (r *ring) isHole() bool { return r.depth%2 == 1 && r.parent.depth%2 == 0 }

// orient makes a shell run anticlockwise and a hole clockwise.
func (r *ring) orient() {
	if (r.area < 0) != r.isHole() {
		slices.Reverse(r.x)
		slices.Reverse(r.y)
	}
}

// nest puts each polygon's rings in order, shells followed by their holes. Files get both the
// direction and the order of rings wrong, so a hole is known by lying inside another ring.
func nest(f *frame.Frame, polygons []int32, byDirection bool, job *intake.Job) {
	g := f.Geometry
	var doubtful []int
	row := 0
	for k := 1; k < len(polygons); k++ {
		first, end := int(polygons[k-1]), int(polygons[k])
		for int(g.Features[row+1]) < end {
			row++
		}
		if end-first == 1 {
			x, y := g.Part(first)
			(&ring{x: x, y: y, area: frame.RingArea(x, y)}).orient()
			continue
		}
		rings := make([]*ring, end-first)
		for p := range rings {
			rings[p] = newRing(g.Part(first + p))
		}
		findParents(rings)
		if contradicts(rings, byDirection) {
			doubtful = append(doubtful, row)
		}
		rewrite(g, first, rings)
	}
	warnOf(job, f, doubtful, "rings-out-of-order", "Rings are in the wrong order or direction (%s). Those inside "+
		"another ring were read as holes, and the rest as outlines.")
}

// contradicts reports whether nesting gives any ring another role than the file does.
func contradicts(rings []*ring, byDirection bool) bool {
	for k, r := range rings {
		if (byDirection && r.isHole() != (r.area > 0)) || (!byDirection && r.isHole() != (k > 0)) {
			return true
		}
	}
	return false
}

func newRing(x, y []float64) *ring {
	r := &ring{x: x, y: y, area: frame.RingArea(x, y), box: frame.BoxOf(x, y)}
	// Rings may touch, so the probe is not a vertex: it is a hair inside the longest edge.
	longest := -1.0
	inward := math.Copysign(1e-6, r.area)
	for k := 1; k < len(x); k++ {
		dx, dy := x[k]-x[k-1], y[k]-y[k-1]
		if length := frame.Distance(dx, dy); length > longest {
			longest, r.probeX, r.probeY = length, x[k-1]+dx/2-inward*dy, y[k-1]+dy/2+inward*dx
		}
	}
	return r
}

// findParents casts a ray from every probe at once: each edge meets only the probes at its height.
func findParents(rings []*ring) {
	byHeight := slices.Clone(rings)
	slices.SortStableFunc(byHeight, func(a, b *ring) int { return cmp.Compare(a.probeY, b.probeY) })
	from := func(probes []*ring, y float64) int {
		return sort.Search(len(probes), func(i int) bool { return probes[i].probeY >= y })
	}
	var probes []*ring
	for _, outer := range rings {
		probes = probes[:0]
		for _, r := range byHeight[from(byHeight, outer.box.MinY):from(byHeight, outer.box.MaxY)] {
			if math.Abs(r.area) < math.Abs(outer.area) && outer.box.Union(r.box) == outer.box {
				probes, r.inside = append(probes, r), false
			}
		}
		x, y := outer.x, outer.y
		for k := 1; k < len(x) && len(probes) > 0; k++ {
			top := max(y[k-1], y[k])
			for i := from(probes, min(y[k-1], y[k])); i < len(probes) && probes[i].probeY < top; i++ {
				if r := probes[i]; r.probeX < x[k-1]+(r.probeY-y[k-1])/(y[k]-y[k-1])*(x[k]-x[k-1]) {
					r.inside = !r.inside
				}
			}
		}
		for _, r := range probes {
			if !r.inside {
				continue
			}
			if r.depth++; r.parent == nil || math.Abs(outer.area) < math.Abs(r.parent.area) {
				r.parent = outer
			}
		}
	}
}

// rewrite stores the rings, which are the parts from first on, oriented and in order.
func rewrite(g *frame.Geometry, first int, rings []*ring) {
	for _, r := range rings {
		if r.orient(); r.isHole() {
			r.parent.holes = append(r.parent.holes, r)
		}
	}
	ordered := make([]*ring, 0, len(rings))
	for _, r := range rings {
		if !r.isHole() {
			ordered = append(append(ordered, r), r.holes...)
		}
	}
	if slices.Equal(ordered, rings) {
		return
	}
	var x, y []float64
	start := g.Parts[first]
	for k, r := range ordered {
		x, y = append(x, r.x...), append(y, r.y...)
		g.Parts[first+k+1] = start + int32(len(x))
	}
	copy(g.X[start:], x)
	copy(g.Y[start:], y)
}

// Polygons splits the parts of feature i into polygons. Each is the half-open range of a shell and
// its holes.
func Polygons(g *frame.Geometry, i int) (ranges [][2]int) {
	first, end := g.PartsOf(i)
	for p := first; p < end; p++ {
		if p == first || frame.RingArea(g.Part(p)) >= 0 {
			ranges = append(ranges, [2]int{p, p})
		}
		ranges[len(ranges)-1][1] = p + 1
	}
	return ranges
}
