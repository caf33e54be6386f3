package overlay

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/internal/room"
)

const (
	// mostEdges keeps an overlay within the memory that WebAssembly can address.
	mostEdges = 17_000_000
	// manyEdges is the size from which an overlay takes care of its memory.
	manyEdges = 1 << 21
	// mostRounds is far above the dozen that the worst tangles in the tests stay within.
	mostRounds = 200
)

const smaller = "Simplify the layers, or prepare the frame one region at a time."

func tooLarge() error {
	return problem.New("the shapes and their crossings come to over %s edges", words.Int(mostEdges)).Fix(smaller)
}

// checkRoom refuses an overlay of so many edges, when memory for held edges has been taken already.
func checkRoom(edges, held int) error {
	// An edge takes 40 bytes, and by the end of an overlay about 125 have been taken for it.
	const own, inAll = 40, 125
	if edges > mostEdges {
		return tooLarge()
	}
	return room.Check(inAll*edges-own*held, "cutting these shapes", smaller)
}

// cut is a point that an edge has to pass through.
type cut struct {
	edge int32
	at   point
}

// passes reports whether the edge runs through the square of one step round p, given their cross.
func (e *edge) passes(p point, cross float64) bool {
	return 2*math.Abs(cross) < float64(e.b.x-e.a.x)+math.Abs(float64(e.b.y-e.a.y)) && e.box().holds(p)
}

// meet adds the cuts that two edges make in each other: at any end that the other passes, or else
// where they cross. A shared end is no cut.
func meet(cuts []cut, edges []edge, i, j int32) []cut {
	e, f, known := &edges[i], &edges[j], len(cuts)
	var sides [4]float64
	for k, end := range [4]point{f.a, f.b, e.a, e.b} {
		id := i
		if k >= 2 {
			id = j
		}
		if other := &edges[id]; end != other.a && end != other.b {
			if sides[k] = cross(other.a, other.b, end); other.passes(end, sides[k]) {
				cuts = append(cuts, cut{id, end})
			}
		}
	}
	if len(cuts) > known || sides[0]*sides[1] >= 0 || sides[2]*sides[3] >= 0 {
		return cuts
	}
	t, both := sides[2]/(sides[2]-sides[3]), e.box().intersection(f.box())
	at := point{
		min(max(e.a.x+round(float64(t*float64(e.b.x-e.a.x))), both.low.x), both.high.x),
		min(max(e.a.y+round(float64(t*float64(e.b.y-e.a.y))), both.low.y), both.high.y),
	}
	for _, id := range [2]int32{i, j} {
		if at != edges[id].a && at != edges[id].b {
			cuts = append(cuts, cut{id, at})
		}
	}
	return cuts
}

// sortCuts orders them by edge and along it, without repeats.
func sortCuts(cuts []cut, edges []edge) []cut {
	slices.SortFunc(cuts, func(c, d cut) int {
		if c.edge != d.edge {
			return int(c.edge - d.edge)
		}
		e := &edges[c.edge]
		return cmp.Or(cmp.Compare(along(e.a, e.b, c.at), along(e.a, e.b, d.at)), cmp.Compare(c.at.x, d.at.x), cmp.Compare(c.at.y, d.at.y))
	})
	return slices.Compact(cuts)
}

// node cuts edges until any two are equal or meet only at their ends, by iterated snap rounding
// (Halperin and Packer 2002). Rounding a crossing bends both edges, so the new pieces are looked at again.
func node(edges []edge, progress Progress) ([]edge, error) {
	if err := checkRoom(len(edges), cap(edges)); err != nil {
		return nil, err
	}
	var cuts []cut
	finder := pairFinder{visit: func(i, j int32) bool {
		cuts = meet(cuts, edges, i, j)
		return len(cuts) < min(mostEdges, 2*(mostEdges-len(edges))+manyEdges)
	}}
	for pass := range mostRounds {
		finder.edges, cuts = edges, cuts[:0]
		finder.progress = progress.span(1-math.Pow(0.4, float64(pass)), 1-math.Pow(0.4, float64(pass+1)))
		if !finder.run() {
			return nil, tooLarge()
		}
		if len(cuts) == 0 {
			return edges, nil
		}
		cuts = sortCuts(cuts, edges)
		if err := checkRoom(len(edges)+len(cuts), cap(edges)+len(edges)); err != nil {
			return nil, err
		}
		pieces, whole, rest := make([]edge, 0, 2*len(cuts)), edges[:0], cuts
		for i, e := range edges {
			from := e.a
			if len(rest) == 0 || int(rest[0].edge) != i {
				whole = append(whole, e)
				continue
			}
			for ; len(rest) > 0 && int(rest[0].edge) == i; rest = rest[1:] {
				pieces, from = appendEdge(pieces, from, rest[0].at, e.ring, e.turn), rest[0].at
			}
			pieces = appendEdge(pieces, from, e.b, e.ring, e.turn)
		}
		edges, finder.fresh = append(whole, pieces...), int32(len(whole))
	}
	return nil, problem.New("the shapes' edges could not be untangled").Fix("Simplify the layers, and please report it with the files.")
}
