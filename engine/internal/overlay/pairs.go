package overlay

import (
	"math"
	"slices"
	"sort"
)

// pairsPerEdge is the number of comparisons an edge may cost before its cell is halved.
const pairsPerEdge = 16

// pairFinder visits the pairs of edges that may meet, some more than once, by halving the plane
// until few edges share a cell. That takes O(n log n) where edges are not bundled.
type pairFinder struct {
	edges []edge
	// fresh is the first of the edges that are in question. Those before it are not compared with
	// each other, nor, when across is set, are the fresh ones.
	fresh  int32
	across bool
	// visit gets i < j, and returns false to end the search.
	visit    func(i, j int32) bool
	progress Progress

	stack []int32
	boxes []box
}

func (f *pairFinder) run() bool {
	if f.stack == nil {
		f.stack = make([]int32, 0, 4*len(f.edges))
	}
	f.stack = slices.Grow(f.stack[:0], len(f.edges))[:len(f.edges)]
	for i := range f.stack {
		f.stack[i] = int32(i)
	}
	return f.search(f.stack, boxOf(f.edges), 0, 1)
}

// search takes the ascending edges that pass through a cell, and the span of progress that it stands for.
func (f *pairFinder) search(ids []int32, cell box, from, to float64) bool {
	old := sort.Search(len(ids), func(k int) bool { return ids[k] >= f.fresh })
	pairs := (len(ids) - old) * old
	if !f.across {
		pairs += (len(ids) - old) * (len(ids) - old - 1) / 2
	}
	if pairs <= pairsPerEdge*len(ids) {
		return pairs == 0 || f.compare(ids, old)
	}
	if len(ids) > progressEvery {
		f.progress(from)
	}
	top := len(f.stack)
	defer func() { f.stack = f.stack[:top] }()
	width, height := cell.size()
	for _, upright := range [2]bool{width >= height, width < height} {
		f.stack = f.stack[:top]
		lowCell, highCell := cell, cell
		if upright {
			lowCell.high.x = (cell.low.x + cell.high.x) >> 1
			highCell.low.x = lowCell.high.x + 1
		} else {
			lowCell.high.y = (cell.low.y + cell.high.y) >> 1
			highCell.low.y = lowCell.high.y + 1
		}
		if lowCell == cell {
			continue
		}
		low, lowCell := f.within(ids, lowCell)
		high, highCell := f.within(ids, highCell)
		// A cut through nearly all the edges would only double the work.
		if 10*min(len(low), len(high)) < 9*len(ids) {
			middle := from + (to-from)*float64(len(low))/float64(max(1, len(low)+len(high)))
			return f.search(low, lowCell, from, middle) && f.search(high, highCell, middle, to)
		}
	}
	return f.compare(ids, old)
}

// within stacks the edges that pass within a step of the cell, and shrinks the cell to them.
func (f *pairFinder) within(ids []int32, cell box) ([]int32, box) {
	stack, start, used := f.stack, len(f.stack), boxOf(nil)
	width, height := cell.size()
	for _, i := range ids {
		e := &f.edges[i]
		b := e.box()
		if b.high.x < cell.low.x || b.low.x > cell.high.x || b.high.y < cell.low.y || b.low.y > cell.high.y {
			continue
		}
		if !cell.holds(e.a) {
			dx, dy := float64(e.b.x-e.a.x), float64(e.b.y-e.a.y)
			x, y := float64(cell.low.x-e.a.x)+width/2, float64(cell.low.y-e.a.y)+height/2
			if math.Abs(dx*y-dy*x) > dx*(height/2+2)+math.Abs(dy)*(width/2+2) {
				continue
			}
		}
		stack, used = append(stack, i), used.union(b)
	}
	f.stack = stack
	return stack[start:], cell.intersection(used)
}

// compare keeps the boxes of the fresh edges only, since a few of those may share a cell with millions.
func (f *pairFinder) compare(ids []int32, old int) bool {
	fresh := ids[old:]
	boxes := slices.Grow(f.boxes[:0], len(fresh))
	for _, j := range fresh {
		boxes = append(boxes, f.edges[j].box())
	}
	f.boxes = boxes
	if f.across {
		ids = ids[:old]
	}
	for k, i := range ids {
		b := f.edges[i].box()
		for j := max(0, k+1-old); j < len(boxes); j++ {
			// The boxes are apart if any of these is negative.
			o := &boxes[j]
			if (o.high.x-b.low.x)|(b.high.x-o.low.x)|(o.high.y-b.low.y)|(b.high.y-o.low.y) >= 0 && !f.visit(i, fresh[j]) {
				return false
			}
		}
	}
	return true
}
