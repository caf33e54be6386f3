package overlay

import (
	"math"

	"quadrat/compute/frame"
)

// widest bounds the grid's coordinates, so that differences are exact as floats and cross can be exact.
const widest = 1 << 47

// grid is the number of steps in one unit of the plane. It is a power of ten, so that round
// coordinates stay round: in metres, a step is about a tenth of a micrometre.
type grid float64

// gridFor is a grid that holds the geometries, widened by a margin. Where it can, it stays well above
// the nanometres by which a change of coordinate system moves a point, so that results stay valid.
func gridFor(margin float64, geometries ...*frame.Geometry) grid {
	reach := 1e-6
	for _, g := range geometries {
		if b := g.Bounds(); b.Width() >= 0 {
			reach = max(reach, -b.MinX, b.MaxX, -b.MinY, b.MaxY)
		}
	}
	reach += math.Abs(margin)
	return grid(math.Pow10(int(math.Floor(math.Log10(min(widest/reach, max(2e7, 1e10/reach)))))))
}

// point is a place on the grid.
type point struct{ x, y int64 }

func round(v float64) int64 { return int64(math.Floor(v + 0.5)) }

func (g grid) snap(x, y float64) point {
	return point{round(float64(x * float64(g))), round(float64(y * float64(g)))}
}

func (g grid) place(p point) (x, y float64) {
	return float64(p.x) / float64(g), float64(p.y) / float64(g)
}

// tolerance is the distance within which a place counts as on a boundary.
func (g grid) tolerance() float64 { return 2 / float64(g) }

// before orders points from left to right, and then upwards.
func (p point) before(q point) bool { return p.x < q.x || p.x == q.x && p.y < q.y }

// cross is twice the area of the triangle a, b, p, positive when p is left of the way from a to b.
// Its sign is exact: a result too small to trust in floats fits an int64, where overflows cancel.
func cross(a, b, p point) float64 {
	ux, uy, vx, vy := b.x-a.x, b.y-a.y, p.x-a.x, p.y-a.y
	rough := float64(float64(ux)*float64(vy)) - float64(float64(uy)*float64(vx))
	if math.Abs(rough) < 1<<62 {
		return float64(ux*vy - uy*vx)
	}
	return rough
}

// along is how far p lies on the way from a to b, from 0 to 1.
func along(a, b, p point) float64 {
	dx, dy := float64(b.x-a.x), float64(b.y-a.y)
	return (float64(float64(p.x-a.x)*dx) + float64(float64(p.y-a.y)*dy)) / (float64(dx*dx) + float64(dy*dy))
}

// box includes its sides.
type box struct{ low, high point }

func (b box) union(o box) box {
	return box{point{min(b.low.x, o.low.x), min(b.low.y, o.low.y)}, point{max(b.high.x, o.high.x), max(b.high.y, o.high.y)}}
}

func (b box) intersection(o box) box {
	return box{point{max(b.low.x, o.low.x), max(b.low.y, o.low.y)}, point{min(b.high.x, o.high.x), min(b.high.y, o.high.y)}}
}

func (b box) holds(p point) bool {
	return b.low.x <= p.x && p.x <= b.high.x && b.low.y <= p.y && p.y <= b.high.y
}

func (b box) size() (width, height float64) {
	return float64(b.high.x - b.low.x), float64(b.high.y - b.low.y)
}

// edge is a piece of a ring, with a before b. Its turn is 1 if the ring runs from a to b, and else
// -1: what the ring's winding number gains from below the edge to above it.
type edge struct {
	a, b       point
	ring, turn int32
}

// appendEdge adds the way from p to q, unless it has no length.
func appendEdge(edges []edge, p, q point, ring, turn int32) []edge {
	switch {
	case p == q:
		return edges
	case q.before(p):
		return append(edges, edge{q, p, ring, -turn})
	}
	return append(edges, edge{p, q, ring, turn})
}

func (e *edge) box() box {
	return box{point{e.a.x, min(e.a.y, e.b.y)}, point{e.b.x, max(e.a.y, e.b.y)}}
}

func boxOf(edges []edge) box {
	bounds := box{point{math.MaxInt64, math.MaxInt64}, point{math.MinInt64, math.MinInt64}}
	for i := range edges {
		bounds = bounds.union(edges[i].box())
	}
	return bounds
}
