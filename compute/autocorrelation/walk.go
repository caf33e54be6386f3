package autocorrelation

import "iter"

// Walk spreads outward from a unit, one order of neighbours at a time. It reuses its memory, so a
// walk costs only as much as the units it reaches. One Walk serves one goroutine.
type Walk struct {
	neighbours Neighbours
	reachedOn  []int // the last trip that reached each unit
	trip       int
	queue      []int
}

// NewWalk prepares walks over the neighbours.
func NewWalk(nb Neighbours) *Walk { return &Walk{neighbours: nb, reachedOn: make([]int, len(nb))} }

// Rings yields each order from 1 to limit with the units at exactly that order from start. A ring
// is valid until the next walk begins.
func (w *Walk) Rings(start, limit int) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		w.trip++
		w.reachedOn[start] = w.trip
		w.queue = append(w.queue[:0], start)
		for order, from := 1, 0; order <= limit; order++ {
			end := len(w.queue)
			w.widen(w.queue[from:end])
			if len(w.queue) == end || !yield(order, w.queue[end:]) {
				return
			}
			from = end
		}
	}
}

func (w *Walk) widen(ring []int) {
	for _, i := range ring {
		for _, j := range w.neighbours[i] {
			if w.reachedOn[j] != w.trip {
				w.reachedOn[j] = w.trip
				w.queue = append(w.queue, j)
			}
		}
	}
}
