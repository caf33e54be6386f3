package design

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"

	"quadrat/compute/frame"
)

// GRTS is the generalised random tessellation stratified design (Stevens and Olsen 2004). Units are
// laid along a line in the order of a quadtree whose every cell is permuted at random, each taking a
// length equal to its probability. A systematic sample of the line, in reverse hierarchical order,
// gives the sites. Preparing is O(N); a draw is O(n log N), as it opens only cells that hold a site.
func GRTS(p Population, n int) (Sampler, error) {
	// Fine tiles cost a draw nothing, and spread the replacements of a small sample.
	u, err := newFineUnits(p, n, float64(n)/512)
	if err != nil {
		return nil, err
	}
	return &grts{u, newLine(planeCurve(u.x, u.y, u.square), u.chance, n)}, nil
}

type grts struct {
	*units
	line line
}

func (g *grts) Draw(r *rand.Rand) []Site { return g.sequence(r, 0) }

// sequence puts replacements half-way between base sites on the line, then at the quarters, and so
// on. Where a unit is long enough to be hit twice, they are a second sample from the units left.
func (g *grts) sequence(r *rand.Rand, over int) []Site {
	if g.continues(over) {
		return g.sites(g.line.draw(r, over), r)
	}
	chosen := g.line.draw(r, 0)
	second := newLine(g.line.curve, g.rest(chosen, over), over)
	return g.sites(append(chosen, second.draw(r, 0)...), r)
}

// continues is whether so many replacements fit on the line without hitting a unit twice.
func (g *grts) continues(over int) bool {
	parts := 1 << bits.Len(uint((over+g.line.n-1)/g.line.n))
	return g.tiles != nil || over == 0 || slices.Max(g.chance)*float64(parts) < certain
}

// tick is the length of a probability of 1. Whole lengths make the sample size exact.
const tick = 1 << 36

// line is units in Morton order with their running lengths.
type line struct {
	curve
	ends []int64
	n    int
}

func newLine(c curve, chance []float64, n int) line {
	return line{c, runningTicks(chance, c.rows, n), n}
}

// runningTicks adds up the rows' probabilities from 0 to exactly n ticks.
func runningTicks(chance []float64, rows []int32, n int) []int64 {
	ends := make([]int64, len(rows)+1)
	short := int64(n) * tick
	// Turning a number into a whole one is slow in a browser, and the chances are often all the same.
	var last float64
	var ticks int64
	for k, i := range rows {
		if chance[i] != last {
			last = chance[i]
			ticks = int64(last * tick)
		}
		ends[k+1] = ticks
		short -= ticks
	}
	// Rounding is made up evenly by the units that are neither sure nor excluded.
	for before := int64(0); short != 0 && short != before; {
		before = short
		step := short/int64(len(rows)) + int64(cmp.Compare(short, 0))
		for k := 1; k < len(ends) && short != 0; k++ {
			if length := ends[k]; length > 0 && length < tick {
				change := min(step, tick-length, short)
				if short < 0 {
					change = max(step, -length, short)
				}
				ends[k] += change
				short -= change
			}
		}
	}
	var sum int64
	for k, length := range ends {
		sum += length
		ends[k] = sum
	}
	return ends
}

// probe is a position on the line and its turn in the sample.
type probe struct {
	at   int64
	turn int
}

// draw returns the units of n base sites and over replacements.
func (l line) draw(r *rand.Rand, over int) []int {
	// The order may start at any of the n sites, so each is as likely to come first, and the first k
	// are a probability sample too.
	length := int64(l.n) * tick
	start, order := r.Int64N(length), reverseHierarchical(l.n)
	// Cells draw their permutations from their own position, whichever other cells are opened.
	w := walk{l, r.Uint64(), make([]int, l.n+over)}
	probes := make([]probe, l.n+over)
	for k := range probes {
		between := int64(bits.Reverse64(uint64(k/l.n)) >> (64 - bits.Len64(tick-1)))
		probes[k] = probe{(start + int64(order[k%l.n])*tick + between) % length, k}
	}
	slices.SortFunc(probes, func(a, b probe) int { return cmp.Compare(a.at, b.at) })
	w.descend(0, len(l.rows), 0, probes)
	return w.chosen
}

type walk struct {
	line
	seed   uint64
	chosen []int
}

// descend finds the units under the probes, in the cell of units lo to hi that starts at offset.
func (w *walk) descend(lo, hi int, offset int64, probes []probe) {
	if hi-lo == 1 {
		for _, p := range probes {
			w.chosen[p.turn] = int(w.rows[lo])
		}
		return
	}
	bounds := w.quarters(lo, hi)
	for _, q := range permutation(w.seed, lo, hi) {
		end := offset + w.ends[bounds[q+1]] - w.ends[bounds[q]]
		count := 0
		for count < len(probes) && probes[count].at < end {
			count++
		}
		if count > 0 {
			w.descend(bounds[q], bounds[q+1], offset, probes[:count])
		}
		offset, probes = end, probes[count:]
	}
}

// permutation is the random order of the quarters of the cell from lo to hi.
func permutation(seed uint64, lo, hi int) [4]int {
	var source rand.PCG
	source.Seed(seed+uint64(lo)*0x9e3779b97f4a7c15, seed^uint64(hi)*0xbf58476d1ce4e5b9)
	code := source.Uint64() % 24
	order := [4]int{0, 1, 2, 3}
	for k := uint64(4); k > 1; k-- {
		order[k-1], order[code%k] = order[code%k], order[k-1]
		code /= k
	}
	return order
}

// reverseHierarchical gives turn k the rank of k's reversed binary digits among those of 0 to n−1.
// Any run of consecutive turns is then nearly evenly spaced, whether or not n is a power of two.
func reverseHierarchical(n int) []int {
	levels, order := bits.Len(uint(n-1)), make([]int, n)
	for reversed, rank := uint64(0), 0; rank < n; reversed++ {
		if turn := int(bits.Reverse64(reversed) >> (64 - levels)); turn < n {
			order[turn] = rank
			rank++
		}
	}
	return order
}

// spreadOrder returns the sites in reverse hierarchical order, so that any first k are well spread.
func spreadOrder(sites []Site, r *rand.Rand) []Site {
	if len(sites) < 2 {
		return sites
	}
	x, y, sure := make([]float64, len(sites)), make([]float64, len(sites)), make([]float64, len(sites))
	for k, s := range sites {
		x[k], y[k], sure[k] = s.X, s.Y, 1
	}
	ordered := make([]Site, len(sites))
	for k, i := range newLine(planeCurve(x, y, squareAround(frame.BoxOf(x, y))), sure, len(sites)).draw(r, 0) {
		ordered[k] = sites[i]
	}
	return ordered
}
