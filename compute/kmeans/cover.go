package kmeans

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Coverage asks for the sites that make the weighted mean squared distance from a target to its nearest site least
// (Walvoort, Brus and de Gruijter 2010).
type Coverage struct {
	// Targets are the places to cover, each with a weight. Some weight must be above zero.
	Targets Points
	Weights []float64
	// Fixed sites stay where they are, and new ones are chosen among the Candidates.
	Fixed, Candidates Points
	// Confined says that the candidates lie in only a part of the targets' space.
	Confined bool
}

const (
	// The search merges the targets into about this many blocks for each site, and at least leastBlocks.
	blocksPerSite = 60
	leastBlocks   = 5000
	// It stops after so many swaps, or so many look-ups of a nearest site in two dimensions.
	mostSwaps   = 400
	mostLookUps = 8e6
)

// Cover gives the rows of n of the candidates, of which there must be that many.
//
// Lloyd's method alone stops at a layout that is often some percent worse than the best. So one site at a time is
// moved to a gap, the rest settle round it, and the result is kept if it is better (random swap). Unless they are
// confined, the sites move freely for the first half of the swaps, since they stick less.
func (c Coverage) Cover(n int, random *rand.Rand, progress func(fraction float64)) []int {
	s := &search{Coverage: c, random: random, candidates: newTree(c.Candidates)}
	blocks := max(leastBlocks, blocksPerSite*(n+c.Fixed.Len()))
	s.Targets, s.Weights = newTree(c.Targets).blocks(c.Weights, 1+2*(c.Targets.Len()/blocks))
	s.fixedGaps = s.Targets.Gaps(c.Fixed)
	best := layout{sites: Points{Dimensions: c.Targets.Dimensions}}
	for best.sites.Len() < n {
		best.sites = s.withMore(best.sites, min(n-best.sites.Len(), 1+n/20))
	}
	for half, snap := range []bool{c.Confined, true} {
		best = s.settle(best.sites, snap, 0)
		s.lookUps = 0
		for swap := 0; swap < mostSwaps/2 && s.lookUps < mostLookUps/2; swap++ {
			others := best.sites
			at := random.IntN(n) * others.Dimensions
			others.Values = slices.Concat(others.Values[:at], others.Values[at+others.Dimensions:])
			if tried := s.settle(s.withMore(others, 1), snap, best.squares); tried.squares < best.squares {
				best = tried
			}
			progress((float64(half) + min(1, 2*max(float64(swap)/mostSwaps, s.lookUps/mostLookUps))) / 2)
		}
	}
	return best.rows
}

type search struct {
	Coverage
	random     *rand.Rand
	candidates *tree
	// fixedGaps is each target's squared distance from the fixed sites.
	fixedGaps []float64
	lookUps   float64
}

// layout is the new sites, their rows if they are candidates, and the sum of squares that they leave.
type layout struct {
	sites   Points
	rows    []int
	squares float64
}

// withMore adds sites at targets whose chance follows their squared gap, as k-means++ does. A systematic sample along
// the tree's order keeps several apart.
func (s *search) withMore(sites Points, count int) Points {
	running := s.Targets.Gaps(sites)
	total := 0.0
	for i, gap := range running {
		if gap = min(gap, s.fixedGaps[i]); math.IsInf(gap, 1) {
			gap = 1
		}
		total += float64(gap * s.Weights[i])
		running[i] = total
	}
	start := s.random.Float64()
	for k := range count {
		at, _ := slices.BinarySearch(running, min(total, (start+float64(k))/float64(count)*total))
		sites.Values = append(sites.Values, s.Targets.At(at)...)
	}
	return sites
}

// settle is Lloyd's method. With snap, a site goes to the candidate nearest its targets' mean, which is the best for
// them. It gives up once the gains are too slow to bring the sum of squares below a rival's, unless that is 0.
func (s *search) settle(sites Points, snap bool, rival float64) layout {
	const patience = 8
	var last layout
	for round := range mostRounds {
		now := layout{sites: sites}
		if snap {
			taken := map[int]bool{}
			for k := range sites.Len() {
				now.rows = append(now.rows, s.candidates.nearest(sites.At(k), taken).row)
				taken[now.rows[k]] = true
			}
			now.sites = s.Candidates.Take(now.rows)
		}
		sites, now.squares = s.means(now.sites)
		gain := last.squares - now.squares
		if round > 0 && gain <= 1e-5*now.squares {
			break
		}
		if last = now; round > 0 && rival > 0 && now.squares-float64(patience*gain) > rival {
			break
		}
	}
	return last
}

// means gives the mean of the targets that are nearest to each site. A site that has none stays.
func (s *search) means(sites Points) (means Points, squares float64) {
	index := newTree(sites)
	means = Points{slices.Clone(sites.Values), sites.Dimensions}
	masses := make([]float64, sites.Len())
	for i, weight := range s.Weights {
		best := neighbour{-1, s.fixedGaps[i]}
		index.search(0, sites.Len(), s.Targets.At(i), nil, &best)
		squares += float64(weight * best.squared)
		if best.row >= 0 {
			masses[best.row] += weight
			addToMean(means.At(best.row), s.Targets.At(i), weight, masses[best.row])
		}
	}
	s.lookUps += float64(len(s.Weights)*sites.Dimensions) / 2
	return means, squares
}
