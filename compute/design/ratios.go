package design

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

// counts are the sites offered first, and those accepted, at a place or in a group of places.
type counts struct {
	x, y               float64
	offers, base, over float64
}

func (c *counts) add(other counts) {
	c.offers, c.base, c.over = c.offers+other.offers, c.base+other.base, c.over+other.over
}

// thinning is one stratum's counts.
type thinning struct {
	// grain is the side of the squares that stand for places on lines and polygons, and 0 on points.
	grain  float64
	places map[[2]float64]*counts
	root   *group
	// succeeded is the share of attempts that gave a sample.
	succeeded float64
}

// group is a node of a k-d tree, with the counts of all its places.
type group struct {
	counts
	alongY      bool
	from        float64
	below, rest *group
}

func (t *thinning) place(site Site) [2]float64 {
	if t.grain == 0 {
		return [2]float64{site.X, site.Y}
	}
	return [2]float64{math.Floor(site.X / t.grain), math.Floor(site.Y / t.grain)}
}

func (t *thinning) at(site Site) *counts {
	place := t.place(site)
	c := t.places[place]
	if c == nil {
		c = &counts{x: place[0], y: place[1]}
		t.places[place] = c
	}
	return c
}

// ratios are the base sites and the replacements that a site's place gets for each first offer.
func (t *thinning) ratios(site Site) (base, over float64) {
	g, place := t.root, t.place(site)
	for g.below != nil {
		if g.alongY && place[1] < g.from || !g.alongY && place[0] < g.from {
			g = g.below
		} else {
			g = g.rest
		}
	}
	return t.ratiosOf(g)
}

func (t *thinning) ratiosOf(g *group) (base, over float64) {
	if g.offers == 0 {
		return 1, 0
	}
	return g.base / g.offers / t.succeeded, g.over / g.offers / t.succeeded
}

// divide halves the places by their offers, across the longer side, while each half keeps enough.
func divide(places []counts, enough float64) *group {
	var sum counts
	box := frame.Box{MinX: math.Inf(1), MinY: math.Inf(1), MaxX: math.Inf(-1), MaxY: math.Inf(-1)}
	for _, c := range places {
		sum.add(c)
		box = box.Union(frame.Box{MinX: c.x, MinY: c.y, MaxX: c.x, MaxY: c.y})
	}
	if sum.offers < 2*enough {
		return &group{counts: sum}
	}
	for _, alongY := range []bool{box.Height() > box.Width(), box.Height() <= box.Width()} {
		coordinate := func(c counts) float64 {
			if alongY {
				return c.y
			}
			return c.x
		}
		slices.SortFunc(places, func(a, b counts) int { return cmp.Compare(coordinate(a), coordinate(b)) })
		cut, smaller, below := 0, 0.0, 0.0
		for k := 1; k < len(places); k++ {
			below += places[k-1].offers
			if half := min(below, sum.offers-below); half > smaller && coordinate(places[k]) > coordinate(places[k-1]) {
				cut, smaller = k, half
			}
		}
		if smaller >= enough {
			from := coordinate(places[cut])
			return &group{sum, alongY, from, divide(places[:cut], enough), divide(places[cut:], enough)}
		}
	}
	return &group{counts: sum}
}

// prune joins neighbouring groups whose ratios differ by no more than chance, given the variance of one
// offer, so that a distance which hardly matters leaves the weights as they were.
func (g *group) prune(variance float64) {
	const standardErrors = 3.5
	if g.below == nil {
		return
	}
	a, b := g.below, g.rest
	a.prune(variance)
	b.prune(variance)
	// Refusals may all be in this group, whose variance is then above the average.
	variance = max(variance, math.Abs(a.base/a.offers-1), math.Abs(b.base/b.offers-1))
	gap := a.base/a.offers - b.base/b.offers
	if a.below == nil && b.below == nil && gap*gap <= standardErrors*standardErrors*variance*(1/a.offers+1/b.offers) {
		g.below, g.rest = nil, nil
	}
}

func (g *group) eachLeaf(visit func(*group)) {
	if g.below == nil {
		visit(g)
		return
	}
	g.below.eachLeaf(visit)
	g.rest.eachLeaf(visit)
}
