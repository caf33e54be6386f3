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

// Hosts gives each marked piece of the list the unmarked one of its feature that it borders most, or
// else the largest. It is -1 for the others, and where the feature has no unmarked piece.
func (p *Pieces) Hosts(marked []bool) []int {
	type place struct {
		feature int
		side    side
	}
	facing, largest := map[place][]int{}, map[int]int{}
	for k, piece := range p.List {
		if known, found := largest[piece.Feature]; !marked[k] && (!found || piece.Size > p.List[known].Size) {
			largest[piece.Feature] = k
		}
		for i := 0; i < len(piece.sides) && marked[k]; i++ {
			s := piece.sides[i]
			neighbours := []side{s ^ 1}
			if p.network == nil {
				neighbours = []side{s - 1, s + 1}
			}
			for _, other := range neighbours {
				facing[place{piece.Feature, other}] = append(facing[place{piece.Feature, other}], k)
			}
		}
	}
	hosts, contacts := slices.Repeat([]int{-1}, len(p.List)), map[[2]int]float64{}
	for k, piece := range p.List {
		if host, found := largest[piece.Feature]; found && marked[k] {
			hosts[k] = host
		}
	}
	for host, piece := range p.List {
		for i := 0; i < len(piece.sides) && !marked[host] && len(facing) > 0; i++ {
			for _, k := range facing[place{piece.Feature, piece.sides[i]}] {
				length := 1.0
				if p.network != nil {
					length = p.network.length(piece.sides[i])
				}
				if contacts[[2]int{k, host}] += length; contacts[[2]int{k, host}] > contacts[[2]int{k, hosts[k]}] {
					hosts[k] = host
				}
			}
		}
	}
	return hosts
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
