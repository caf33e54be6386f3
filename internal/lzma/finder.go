package lzma

import "encoding/binary"

const (
	hashBits = 20
	// searchDepth is the most earlier positions that are tried for one.
	searchDepth = 40
)

// finder keeps, for each hash of three bytes, a binary tree of the earlier positions ordered by the
// bytes that follow them, with the latest at the root. Positions are stored plus one, so 0 is none.
type finder struct {
	data     []byte
	roots    []int32
	children []int32
	// next is the first position not yet in a tree.
	next  int
	found []step
}

func newFinder(data []byte) *finder {
	return &finder{data: data, roots: make([]int32, 1<<hashBits), children: make([]int32, 2*len(data))}
}

// matchesAt lists matches of rising length. Each position may be asked once, in order.
func (f *finder) matchesAt(at int) []step {
	for ; f.next <= at; f.next++ {
		f.insert(f.next)
	}
	if n := len(f.found); n > 0 {
		last := &f.found[n-1]
		last.length = commonLength(f.data, at-last.distance-1, at, last.length, longestMatch)
	}
	return f.found
}

// insert makes a position the root, splitting the old tree into what sorts before and after it.
func (f *finder) insert(at int) {
	if f.found = f.found[:0]; at+4 > len(f.data) {
		return
	}
	root := &f.roots[(binary.LittleEndian.Uint32(f.data[at:])<<8)*2654435761>>(32-hashBits)]
	candidate := *root
	*root = int32(at + 1)
	before, after := &f.children[2*at], &f.children[2*at+1]
	sharedBefore, sharedAfter, best, limit := 0, 0, shortestMatch-1, min(niceMatch, len(f.data)-at)
	for depth := 0; candidate != 0 && depth < searchDepth; depth++ {
		old := int(candidate) - 1
		length := commonLength(f.data, old, at, min(sharedBefore, sharedAfter), limit)
		if length > best {
			best, f.found = length, append(f.found, step{match, length, at - old - 1})
		}
		switch {
		case length == limit:
			*before, *after = f.children[2*old], f.children[2*old+1]
			return
		case f.data[old+length] < f.data[at+length]:
			*before, before, sharedBefore = candidate, &f.children[2*old+1], length
			candidate = *before
		default:
			*after, after, sharedAfter = candidate, &f.children[2*old], length
			candidate = *after
		}
	}
	*before, *after = 0, 0
}

// commonLength extends a match of known length, up to a limit.
func commonLength(data []byte, old, at, known, limit int) int {
	for limit = min(limit, len(data)-at); known < limit && data[old+known] == data[at+known]; {
		known++
	}
	return known
}
