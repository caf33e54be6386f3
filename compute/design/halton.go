package design

import (
	"math/rand/v2"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
)

// BAS is balanced acceptance sampling (Robertson, Brown, McDonald and Jaksons 2013): consecutive
// points of a Halton sequence with a random start.
//
// On polygons, which must not overlap, points outside are skipped and a third coordinate thins them
// for unequal probabilities. The start is redrawn until its own point is accepted, which makes the
// density exact. On lines the sequence has one dimension and runs along a space-filling order.
// Points, which must have equal probabilities, are numbered by the Halton boxes they fall in, and n
// consecutive numbers are drawn.
func BAS(p Population, n int) (Sampler, error) {
	if err := p.Check(n); err != nil {
		return nil, err
	}
	switch {
	case p.Geometry.Kind == frame.Polygons:
		return newAcceptance(p, n)
	case p.finite() && p.Size != nil && slices.Min(p.Size) < slices.Max(p.Size):
		return nil, problem.New("balanced acceptance sampling of points has exact probabilities only when they are equal").
			For("design").Fix("Use strata instead, or choose GRTS or a local pivotal design.")
	}
	u, err := newUnits(p, n)
	if err != nil {
		return nil, err
	}
	if p.finite() {
		order := make([]int, len(u.x))
		number(order, newSorted(u.x, u.y), 0, 1, [2]int{1, 1})
		return &haltonUnits{u, order, n}, nil
	}
	return &haltonLine{u, newLine(planeCurve(u.x, u.y, u.square), u.chance, n)}, nil
}

// halton is one coordinate of the sequence. Its period is a power of its base near 10¹².
type halton struct{ base, period uint64 }

func haltons() [3]halton { return [3]halton{{2, 1 << 40}, {3, 847288609443}, {5, 762939453125}} }

// at is the radical inverse of k: its digits mirrored about the point.
func (h halton) at(k uint64) float64 {
	mirrored := uint64(0)
	for scale := uint64(1); scale < h.period; scale *= h.base {
		mirrored, k = mirrored*h.base+k%h.base, k/h.base
	}
	return (float64(mirrored) + 0.5) / float64(h.period)
}

type acceptance struct {
	locator *spatial.Locator
	square  frame.Box
	ip      []float64
	densest float64
	n       int
}

// mostProposals is some seconds' work.
const mostProposals = 5e7

func newAcceptance(p Population, n int) (Sampler, error) {
	a := &acceptance{spatial.NewLocator(p.Geometry), squareAround(p.Geometry.Bounds()), p.Probabilities(n), 0, n}
	if a.densest = slices.Max(a.ip); a.densest*a.square.Width()*a.square.Width() > mostProposals {
		return nil, problem.New("the polygons fill too little of the square around them for balanced acceptance sampling").
			For("design").Fix("Make distant parts strata of their own, or choose GRTS.")
	}
	return a, nil
}

func (a *acceptance) Draw(r *rand.Rand) []Site { return a.sequence(r, 0) }

func (a *acceptance) sequence(r *rand.Rand, over int) []Site {
	sites, h := make([]Site, 0, a.n+over), haltons()
	var index [3]uint64
	for len(sites) < cap(sites) {
		for d := range index {
			if index[d]++; len(sites) == 0 {
				index[d] = r.Uint64N(h[d].period)
			}
		}
		x := a.square.MinX + float64(h[0].at(index[0])*a.square.Width())
		y := a.square.MinY + float64(h[1].at(index[1])*a.square.Width())
		if i := a.locator.Locate(x, y); i >= 0 && h[2].at(index[2])*a.densest < a.ip[i] {
			sites = append(sites, Site{Unit: i, X: x, Y: y, IP: a.ip[i]})
		}
	}
	return sites
}

type haltonLine struct {
	units *units
	line  line
}

func (l *haltonLine) Draw(r *rand.Rand) []Site { return l.sequence(r, 0) }

func (l *haltonLine) sequence(r *rand.Rand, over int) []Site {
	h := haltons()[0]
	start, chosen := r.Uint64N(h.period), make([]int, l.line.n+over)
	for k := range chosen {
		at := int64(h.at(start+uint64(k)) * float64(l.line.n) * tick)
		next, _ := slices.BinarySearch(l.line.ends, at+1)
		chosen[k] = int(l.line.rows[next-1])
	}
	return l.units.sites(chosen, r)
}

type haltonUnits struct {
	units *units
	order []int
	n     int
}

func (h *haltonUnits) Draw(r *rand.Rand) []Site { return h.sequence(r, 0) }

func (h *haltonUnits) sequence(r *rand.Rand, over int) []Site {
	start, chosen := r.IntN(len(h.order)), make([]int, h.n+over)
	for k := range chosen {
		chosen[k] = h.order[(start+k)%len(h.order)]
	}
	return h.units.sites(chosen, r)
}

// number gives a box's units the numbers first, first + stride, … in order. The box is halved across
// x or cut in thirds across y, and a number's next digit in that base says which part it goes to,
// as it does for the Halton point of that number. Powers holds the place values of those digits.
func number(order []int, box sorted, first, stride int, powers [2]int) {
	if box.len() <= 1 {
		for _, i := range box.by[0] {
			order[first] = int(i)
		}
		return
	}
	axis := 0
	if box.span(1) > box.span(0) {
		axis = 1
	}
	base, starts := 2+axis, [3]int{}
	for k := range base {
		start := first + k*stride
		starts[start/powers[axis]%base] = start
	}
	powers[axis] *= base
	stride *= base
	for _, start := range starts[:base] {
		var part sorted
		part, box = box.split(axis, (len(order)-start+stride-1)/stride)
		number(order, part, start, stride, powers)
	}
}
