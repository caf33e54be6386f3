package spatial

import (
	"math"

	"quadrat/compute/frame"
)

// Finder finds the line or polygon nearest a point, with the same tree of boxes as a Locator.
type Finder struct{ index *Locator }

// NewFinder indexes lines or polygons.
func NewFinder(shapes *frame.Geometry) Finder { return Finder{NewLocator(shapes)} }

// Nearest returns the feature nearest (x, y) and its distance, which is 0 inside a polygon. The
// feature is -1 when there are none.
func (f Finder) Nearest(x, y float64) (feature int, distance float64) {
	if f.index.g.Kind == frame.Polygons {
		if feature = f.index.Locate(x, y); feature >= 0 {
			return feature, 0
		}
	}
	best := Neighbour{-1, math.Inf(1)}
	f.searchGroup(1, f.index.rings, Point{x, y}, &best)
	return best.Row, best.Distance()
}

func gap(box frame.Box, p Point) float64 { return (&node{box: box}).reach(p.X, p.Y).Squared }

func (f Finder) searchGroup(at int, rings []ring, p Point, best *Neighbour) {
	if len(rings) <= leafSize {
		for _, r := range rings {
			f.searchChain(r.root, int(r.feature), p, best)
		}
		return
	}
	halves := [2][]ring{rings[:len(rings)/2], rings[len(rings)/2:]}
	near := 0
	if gap(f.index.groups[2*at+1], p) < gap(f.index.groups[2*at], p) {
		near = 1
	}
	for _, k := range [2]int{near, 1 - near} {
		if gap(f.index.groups[2*at+k], p) < best.Squared {
			f.searchGroup(2*at+k, halves[k], p, best)
		}
	}
}

func (f Finder) searchChain(at int32, feature int, p Point, best *Neighbour) {
	chains, g := f.index.chains, f.index.g
	switch c := chains[at]; {
	case gap(c.box, p) >= best.Squared:
	case c.right != 0:
		near, far := at+1, c.right
		if gap(chains[far].box, p) < gap(chains[near].box, p) {
			near, far = far, near
		}
		f.searchChain(near, feature, p, best)
		f.searchChain(far, feature, p, best)
	default:
		for k := c.first; k < c.last; k++ {
			q := nearestOn(Point{g.X[k], g.Y[k]}, Point{g.X[k+1], g.Y[k+1]}, p)
			if d := squared(q.X-p.X, q.Y-p.Y); d < best.Squared {
				*best = Neighbour{feature, d}
			}
		}
	}
}

// nearestOn is the place nearest p on the edge from a to b.
func nearestOn(a, b, p Point) Point {
	if a == b {
		return a
	}
	dx, dy := b.X-a.X, b.Y-a.Y
	t := min(1, max(0, (float64((p.X-a.X)*dx)+float64((p.Y-a.Y)*dy))/squared(dx, dy)))
	return Point{a.X + float64(t*dx), a.Y + float64(t*dy)}
}
