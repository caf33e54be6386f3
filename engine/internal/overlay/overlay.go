// Package overlay cuts, widens and repairs shapes in a plane.
//
// All of it is one method. Vertices are rounded to a fine grid of integers, where every test of
// sides is exact; edges are cut where they meet; and a sweep counts how often each ring winds round
// each face. So shared edges, near misses and rings that cross themselves need no special care,
// and the cost is O(n log n) in edges and crossings.
package overlay

import (
	"slices"

	"quadrat/compute/frame"
)

// Progress is told the fraction done.
type Progress func(fraction float64)

// progressEvery is about how many edges or features pass between two reports.
const progressEvery = 1 << 13

func (p Progress) span(from, to float64) Progress {
	return func(fraction float64) { p(from + fraction*(to-from)) }
}

// Widen returns, as one polygon feature, the places within a distance of the layer. A negative
// distance shrinks polygons from their common outline, and 0 merges them.
func Widen(layer *frame.Geometry, distance float64, progress Progress) (*frame.Geometry, error) {
	return widen(layer, distance, gridFor(distance, layer), progress)
}

func widen(layer *frame.Geometry, distance float64, g grid, progress Progress) (*frame.Geometry, error) {
	d := drawing{grid: g}
	if err := d.addLayer(layer, distance, 0, progress.span(0, 0.4)); err != nil {
		return nil, err
	}
	merged, err := d.merge(progress.span(0.4, 1))
	if err != nil {
		return nil, err
	}
	polygon := merged.polygon()
	polygon.CRS = layer.CRS
	return polygon, nil
}

// addLayer draws a layer, widened by a distance, with owners from first on.
func (d *drawing) addLayer(layer *frame.Geometry, distance float64, first int, progress Progress) error {
	if layer.Kind == frame.Polygons && distance == 0 {
		d.addPolygons(layer, first)
		return nil
	}
	curves, err := widened(layer, distance, d.grid, progress)
	if err != nil {
		return err
	}
	// What is drawn already are the shapes to be cut, and a curve that lies outside them changes none.
	if len(d.edges) > 0 && edgesIn(curves) > manyEdges {
		curves = slices.DeleteFunc(curves, reachOf(d.edges).misses)
	}
	return d.addCurves(curves, first)
}

// Clip parts lines or polygons into what lies within a distance of the layer, whose Cover is 0,
// and the rest.
func Clip(shapes, layer *frame.Geometry, distance float64, progress Progress) (*Pieces, error) {
	d := drawing{grid: gridFor(distance, shapes, layer)}
	if shapes.Kind == frame.Lines {
		cover, err := widen(layer, distance, d.grid, progress.span(0, 0.5))
		if err != nil {
			return nil, err
		}
		return cutLines(shapes, cover, d.grid, progress.span(0.5, 1)), nil
	}
	d.addPolygons(shapes, 0)
	if err := d.addLayer(layer, distance, shapes.Len(), progress.span(0, 0.3)); err != nil {
		return nil, err
	}
	return d.pieces(func(owners []int32) (features []int32, cover int32) {
		features, cover = underFirst(owners, shapes.Len())
		return features, min(cover, 0)
	}, progress.span(0.3, 1))
}

// Cut parts lines or polygons by the polygons of a layer. Where those overlap, the first counts.
func Cut(shapes, layer *frame.Geometry, progress Progress) (*Pieces, error) {
	d := drawing{grid: gridFor(0, shapes, layer)}
	if shapes.Kind == frame.Lines {
		cover, err := partition(layer, d.grid, progress.span(0, 0.5))
		if err != nil {
			return nil, err
		}
		return cutLines(shapes, cover, d.grid, progress.span(0.5, 1)), nil
	}
	d.addPolygons(shapes, 0)
	d.addPolygons(layer, shapes.Len())
	return d.pieces(func(owners []int32) ([]int32, int32) { return underFirst(owners, shapes.Len()) }, progress)
}

// underFirst parts owners into the features, which are below count, and the first of the layer's.
func underFirst(owners []int32, count int) (features []int32, cover int32) {
	at, _ := slices.BinarySearch(owners, int32(count))
	if at == len(owners) {
		return owners, -1
	}
	return owners[:at], owners[at] - int32(count)
}

// Repair untangles polygons, and gives each place to the first that covers it. The Cover of a piece
// is that polygon, so a feature keeps the piece whose Cover is itself.
func Repair(polygons *frame.Geometry, progress Progress) (*Pieces, error) {
	return repair(polygons, gridFor(0, polygons), progress)
}

func repair(polygons *frame.Geometry, g grid, progress Progress) (*Pieces, error) {
	d := drawing{grid: g}
	d.addPolygons(polygons, 0)
	return d.pieces(func(owners []int32) ([]int32, int32) { return owners, owners[0] }, progress)
}

// partition is the polygons repaired, each in its own row.
func partition(polygons *frame.Geometry, g grid, progress Progress) (*frame.Geometry, error) {
	pieces, err := repair(polygons, g, progress)
	if err != nil {
		return nil, err
	}
	kept := make([]Piece, polygons.Len())
	for _, piece := range pieces.List {
		if piece.Cover == piece.Feature {
			kept[piece.Feature] = piece
		}
	}
	return pieces.Geometry(kept), nil
}

// pieces traces a region for each pair of feature and cover that occurs.
func (d *drawing) pieces(read func(owners []int32) (features []int32, cover int32), progress Progress) (*Pieces, error) {
	p, numbers := &Pieces{}, map[[2]int32]int32{}
	var err error
	p.network, err = d.trace(func(regions, owners []int32) []int32 {
		features, cover := read(owners)
		for _, feature := range features {
			number, known := numbers[[2]int32{feature, cover}]
			if !known {
				number = int32(len(p.List))
				numbers[[2]int32{feature, cover}] = number
				p.List = append(p.List, Piece{Feature: int(feature), Cover: int(cover)})
			}
			regions = append(regions, number)
		}
		return regions
	}, progress)
	if err != nil {
		return nil, err
	}
	for k, border := range p.network.borders {
		p.List[k].sides = border
		p.List[k].Size, p.List[k].Outline = p.network.measure(border)
	}
	return p.sorted(), nil
}
