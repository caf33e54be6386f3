package overlay

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
)

// Piece is all of one feature that lies under one cover. It may have several parts.
type Piece struct {
	Feature int
	// Cover is a feature of the other layer, or -1 for none.
	Cover int
	// Size is the length or area, and Outline the length round an area.
	Size, Outline float64

	// sides are a polygon's border, or the numbers of a line's runs, in ascending order.
	sides []side
}

// Pieces are lines or polygons that have been cut.
type Pieces struct {
	// List is in order of feature and then of cover.
	List []Piece

	network *network
	runs    *frame.Geometry
}

func (p *Pieces) sorted() *Pieces {
	slices.SortFunc(p.List, func(a, b Piece) int { return cmp.Or(a.Feature-b.Feature, a.Cover-b.Cover) })
	return p
}

// Geometry has a feature for each of the pieces. Polygons are valid as simple features.
func (p *Pieces) Geometry(pieces []Piece) *frame.Geometry {
	if p.network != nil {
		g, s, vertices := frame.NewShapes(frame.Polygons), p.network.stitcher(), 0
		for _, piece := range pieces {
			vertices += len(piece.sides) + len(piece.sides)/16 + 1
		}
		g.X, g.Y = make([]float64, 0, vertices), make([]float64, 0, vertices)
		for _, piece := range pieces {
			s.addFeature(g, piece.sides)
		}
		return g
	}
	g := frame.NewShapes(frame.Lines)
	for _, piece := range pieces {
		for _, run := range piece.sides {
			x, y := p.runs.Part(int(run))
			g.X, g.Y = append(g.X, x...), append(g.Y, y...)
			g.EndPart()
		}
		g.EndFeature()
	}
	return g
}

// Contact is the length of the border between two pieces of a polygon, or how often two of a line adjoin.
func (p *Pieces) Contact(a, b Piece) (contact float64) {
	has := func(s side) bool {
		_, found := slices.BinarySearch(b.sides, s)
		return found
	}
	for _, s := range a.sides {
		switch {
		case p.network != nil && has(s^1):
			contact += p.network.length(s)
		case p.network == nil && (has(s-1) || has(s+1)):
			contact++
		}
	}
	return contact
}

// Joined is piece a with other pieces of the same feature added to it.
func (p *Pieces) Joined(a Piece, others []Piece) Piece {
	all := slices.Clone(a.sides)
	for _, other := range others {
		all, a.Size = append(all, other.sides...), a.Size+other.Size
	}
	slices.Sort(all)
	if a.sides = all; p.network == nil {
		return a
	}
	a.sides = all[:0]
	for k := 0; k < len(all); k++ {
		if k+1 < len(all) && all[k+1] == all[k]^1 {
			k++
		} else {
			a.sides = append(a.sides, all[k])
		}
	}
	a.Size, a.Outline = p.network.measure(a.sides)
	return a
}
