package design

import (
	"cmp"
	"slices"
)

// sorted is a set of points listed by x and by y, so that it can be split in linear time.
type sorted struct {
	coords [2][]float64
	by     [2][]int32
	// marked and spare are scratch space for all parts of a set.
	marked []bool
	spare  []int32
}

func newSorted(x, y []float64) sorted {
	s := sorted{coords: [2][]float64{x, y}, marked: make([]bool, len(x)), spare: make([]int32, len(x))}
	type item struct {
		along, across float64
		row           int32
	}
	items := make([]item, len(x))
	for axis := range s.by {
		for i := range items {
			items[i] = item{s.coords[axis][i], s.coords[1-axis][i], int32(i)}
		}
		slices.SortFunc(items, func(a, b item) int {
			if a.along != b.along {
				return cmp.Compare(a.along, b.along)
			}
			return cmp.Or(cmp.Compare(a.across, b.across), cmp.Compare(a.row, b.row))
		})
		s.by[axis] = make([]int32, len(x))
		for k, it := range items {
			s.by[axis][k] = it.row
		}
	}
	return s
}

func (s sorted) len() int { return len(s.by[0]) }

// at is the k-th least coordinate along an axis.
func (s sorted) at(axis, k int) float64 { return s.coords[axis][s.by[axis][k]] }

func (s sorted) span(axis int) float64 { return s.at(axis, s.len()-1) - s.at(axis, 0) }

// split parts the count least points along an axis from the others. The set itself is spoilt.
func (s sorted) split(axis, count int) (low, high sorted) {
	for k, i := range s.by[axis] {
		s.marked[i] = k < count
	}
	front, back := s.by[1-axis][:0], s.spare[:0]
	for _, i := range s.by[1-axis] {
		if s.marked[i] {
			front = append(front, i)
		} else {
			back = append(back, i)
		}
	}
	copy(s.by[1-axis][count:], back)
	low, high = s, s
	for a := range s.by {
		low.by[a], high.by[a] = s.by[a][:count], s.by[a][count:]
	}
	return low, high
}
