package overlay

import (
	"cmp"
	"math/bits"
	"slices"
)

const strips = 256

// sortEdges orders them by their start, and from the lowest to the steepest.
// Many are first dealt into upright strips, in place, which keeps the sorting within the cache.
func sortEdges(edges []edge) {
	if len(edges) > 2*strips {
		left, right := edges[0].a.x, edges[0].a.x
		for i := range edges {
			left, right = min(left, edges[i].a.x), max(right, edges[i].a.x)
		}
		if left < right {
			sortByStrip(edges, left, max(0, bits.Len64(uint64(right-left))-bits.Len(strips-1)))
			return
		}
	}
	slices.SortFunc(edges, func(e, f edge) int {
		switch {
		case e.a.before(f.a):
			return -1
		case e.a != f.a:
			return 1
		}
		return cmp.Compare(0, cross(e.a, e.b, f.b))
	})
}

func sortByStrip(edges []edge, left int64, shift int) {
	var next, end [strips + 1]int
	for i := range edges {
		end[(edges[i].a.x-left)>>shift]++
	}
	for k := range strips {
		end[k] += next[k]
		next[k+1] = end[k]
	}
	for k, start := 0, 0; k < strips; k, start = k+1, end[k] {
		for next[k] < end[k] {
			home := (edges[next[k]].a.x - left) >> shift
			edges[next[k]], edges[next[home]] = edges[next[home]], edges[next[k]]
			next[home]++
		}
		sortEdges(edges[start:end[k]])
	}
}

// pointHeap has its leftmost point first. container/heap would allocate for each one.
type pointHeap []point

func (h *pointHeap) push(p point) {
	*h = append(*h, p)
	h.raise(len(*h)-1, p)
}

func (h pointHeap) raise(at int, p point) {
	for ; at > 0 && p.before(h[(at-1)/2]); at = (at - 1) / 2 {
		h[at] = h[(at-1)/2]
	}
	h[at] = p
}

func (h *pointHeap) pop() {
	heap, last, at := *h, len(*h)-1, 0
	for child := 1; child < last; at, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].before(heap[child]) {
			child++
		}
		heap[at] = heap[child]
	}
	heap.raise(at, heap[last])
	*h = heap[:last]
}
