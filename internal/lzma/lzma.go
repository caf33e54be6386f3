// Package lzma writes the .lzma format (Igor Pavlov's public-domain specification), which makes the
// program a third smaller than gzip does. It chooses matches by their cost in bits: the Go
// libraries choose greedily, and that misses the download budget.
package lzma

import (
	"encoding/binary"
)

const (
	// literalContext is lc. The other two parameters, lp and pb, are 0, which suits wasm.
	literalContext = 4
	shortestMatch  = 2
	longestMatch   = 273
	// niceMatch is long enough to take without weighing the alternatives.
	niceMatch = 96
	// horizon is the most bytes that are planned at once.
	horizon = 2048
)

// Compress returns data as a .lzma file.
func Compress(data []byte) []byte {
	header := binary.LittleEndian.AppendUint32([]byte{literalContext}, uint32(max(len(data), 1<<12)))
	p := &planner{data: data, finder: newFinder(data), coder: newCoder(binary.LittleEndian.AppendUint64(header, uint64(len(data))))}
	for at, priced := 0, -horizon; at < len(data); {
		if at-priced >= horizon {
			p.coder.priceLengths()
			priced = at
		}
		for _, s := range p.plan(at) {
			p.coder.write(p.history, s, data, at)
			p.history, at = p.history.after(s), at+s.length
		}
	}
	return p.coder.finish()
}

// The kinds of step. Those from 0 to 3 repeat one of the last four distances.
const (
	literal = -2
	match   = -1
)

// step is one literal or one copy. Its distance is one less than the bytes back.
type step struct{ kind, length, distance int }

// history is what the coding of a step depends on.
type history struct {
	state  int
	recent [4]int
}

// firstCopyState is the lowest state that follows a copy.
const firstCopyState = 7

func (h history) after(s step) history {
	if s.kind == literal {
		h.state = [...]int{0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5}[h.state]
		return h
	}
	next, moved := [2]int{8, 11}, s.kind
	if s.kind == match {
		next, moved = [2]int{7, 10}, 3
	} else if s.length == 1 {
		next = [2]int{9, 11}
	}
	h.state = next[h.state/firstCopyState]
	copy(h.recent[1:moved+1], h.recent[:moved])
	h.recent[0] = s.distance
	return h
}
