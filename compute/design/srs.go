package design

import (
	"math/rand/v2"
	"slices"
)

// SRS is simple random sampling: without replacement from points, and independent places on lines
// and polygons. With unequal probabilities, points are drawn systematically from a random order
// (Goodman and Kish 1950), which keeps the probabilities exact and takes O(N) a draw.
func SRS(p Population, n int) (Sampler, error) {
	u, err := newUnits(p, n)
	if err != nil {
		return nil, err
	}
	s := &srs{units: u, n: n, equal: p.finite() && p.Size == nil}
	if !p.finite() {
		s.ends = runningTotals(u.chance)
	}
	return s, nil
}

type srs struct {
	*units
	n     int
	equal bool
	ends  []float64
}

func (s *srs) Draw(r *rand.Rand) []Site { return s.sequence(r, 0) }

func (s *srs) sequence(r *rand.Rand, over int) []Site {
	switch {
	case s.equal:
		return s.sites(distinct(len(s.x), s.n+over, r), r)
	case s.tiles != nil:
		sites := make([]Site, 0, s.n+over)
		for range s.n + over {
			sites = append(sites, s.sites([]int{pick(s.ends, r)}, r)...)
		}
		return sites
	}
	chosen := randomSystematic(s.chance, s.n, r)
	if over > 0 {
		chosen = append(chosen, randomSystematic(s.rest(chosen, over), over, r)...)
	}
	return s.sites(chosen, r)
}

// distinct is the first n of a shuffle of 0 to total−1. It stores only the places swapped.
func distinct(total, n int, r *rand.Rand) []int {
	chosen, moved := make([]int, n), make(map[int]int, n)
	at := func(i int) int {
		if v, ok := moved[i]; ok {
			return v
		}
		return i
	}
	for k := range chosen {
		j := k + r.IntN(total-k)
		chosen[k], moved[j] = at(j), at(k)
	}
	return chosen
}

func randomSystematic(chance []float64, n int, r *rand.Rand) []int {
	rows := make([]int32, len(chance))
	for i := range rows {
		j := r.IntN(i + 1)
		rows[i], rows[j] = rows[j], int32(i)
	}
	chosen := make([]int, 0, n)
	next := r.Int64N(tick)
	for k, end := range runningTicks(chance, rows, n)[1:] {
		if next < end {
			chosen, next = append(chosen, int(rows[k])), next+tick
		}
	}
	r.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	return chosen
}

func runningTotals(values []float64) []float64 {
	ends := slices.Clone(values)
	for k := 1; k < len(ends); k++ {
		ends[k] += ends[k-1]
	}
	return ends
}

// pick draws an index with probability proportional to its step in the running totals.
func pick(ends []float64, r *rand.Rand) int {
	// The target is above 0, so a leading step of nothing is never picked.
	k, _ := slices.BinarySearch(ends, (1-r.Float64())*ends[len(ends)-1])
	return k
}
