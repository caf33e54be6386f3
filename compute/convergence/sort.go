package convergence

import (
	"cmp"
	"slices"
)

// ranked is a draw and its place in the chains laid end to end.
type ranked struct {
	value float64
	at    int
}

// crowded is the most draws in a bucket that insertion sorts well.
const crowded = 24

// sorter is a bucket sort. Posterior draws are smooth enough for it to take linear time, which
// matters when every one of thousands of areas is ranked.
type sorter struct {
	sorted []ranked
	ends   []int32
}

func newSorter(total int) sorter { return sorter{make([]ranked, total), make([]int32, total+1)} }

func (s sorter) sort(chains [][]float64) []ranked {
	low, high := chains[0][0], chains[0][0]
	for _, chain := range chains {
		for _, v := range chain {
			if v < low {
				low = v
			} else if v > high {
				high = v
			}
		}
	}
	scale := float64(len(s.sorted)-1) / (high - low + 1e-290)
	clear(s.ends)
	for _, chain := range chains {
		for _, v := range chain {
			s.ends[int((v-low)*scale)+1]++
		}
	}
	for b := 1; b < len(s.ends); b++ {
		s.ends[b] += s.ends[b-1]
	}
	for c, chain := range chains {
		for t, v := range chain {
			end := &s.ends[int((v-low)*scale)]
			s.sorted[*end] = ranked{v, c*len(chain) + t}
			*end++
		}
	}
	s.sortBuckets()
	return s.sorted
}

func (s sorter) sortBuckets() {
	start := int32(0)
	for _, end := range s.ends {
		if end-start > crowded {
			slices.SortFunc(s.sorted[start:end], func(a, b ranked) int { return cmp.Compare(a.value, b.value) })
		}
		start = end
	}
	for i, draw := range s.sorted {
		for ; i > 0 && s.sorted[i-1].value > draw.value; i-- {
			s.sorted[i] = s.sorted[i-1]
		}
		s.sorted[i] = draw
	}
}
