package design

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
)

// mostSquares keeps a side typed in the wrong unit from exhausting memory.
const mostSquares = 2e6

// extent is the box that a grid starts from, and the side of the squares if n of them were all full.
func (d *divider) extent(n float64) (box frame.Box, side float64) {
	switch d.g.Kind {
	case frame.Points:
		return spatial.Polygon(d.land.boundary).Bounds(), math.Sqrt(spatial.RingArea(d.land.boundary) / n)
	case frame.Lines:
		return d.g.Bounds(), d.g.TotalMeasure() / n
	}
	return d.g.Bounds(), math.Sqrt(d.g.TotalMeasure() / n)
}

func (d *divider) checkSide() error {
	if _, least := d.extent(mostSquares); d.Side > 0 && d.Side < least {
		return problem.New("cells with a side of %s would number over %s", words.Number(d.Side), words.Int(mostSquares)).
			For("cell-side").Fix("Give a side of at least " + words.Digits(1.01*least, 3) + ".")
	}
	return nil
}

// mesh finds squares of which about n meet the population, when they start from its corner less a
// fraction of a square.
func (d *divider) mesh(n int, offset float64) spatial.Mesh {
	box, side := d.extent(float64(n))
	at := func(side float64) spatial.Mesh {
		return spatial.Mesh{Origin: spatial.Point{X: box.MinX - float64(offset*side), Y: box.MinY - float64(offset*side)}, Width: side, Height: side}
	}
	if d.Side > 0 {
		return at(d.Side)
	}
	best, least := side, math.MaxInt
	for try := 0; try < 16 && least > n/100; try++ {
		count := len(d.grid(at(side)))
		if miss := max(count-n, n-count); miss < least {
			best, least = side, miss
		}
		side *= math.Sqrt(float64(count) / float64(n))
	}
	return at(best)
}

func (d *divider) grid(m spatial.Mesh) (regions []region) {
	if d.land == nil {
		m.Cut(d.shapes, func(i, j int, pieces []spatial.Shape) {
			regions = append(regions, piecesIn(pieces, spatial.Rectangle(m.Box(i, j))))
		})
		return regions
	}
	found := map[[2]int]int{}
	for unit, x := range d.g.X {
		i, j := m.Index(x, d.g.Y[unit])
		at, seen := found[[2]int{i, j}]
		if !seen {
			at, found[[2]int{i, j}] = len(regions), len(regions)
			regions = append(regions, region{outline: []spatial.Shape{spatial.Polygon(spatial.Rectangle(m.Box(i, j)))}})
		}
		regions[at].units = append(regions[at].units, unit)
	}
	return regions
}

// given returns the user's own cells, without those that miss the population.
func (d *divider) given() []region {
	var regions []region
	if d.Polygons != nil {
		regions = d.inPolygons()
	} else {
		regions = d.inGroups()
	}
	return slices.DeleteFunc(regions, func(r region) bool { return r.units == nil && r.pieces == nil })
}

func (d *divider) inGroups() []region {
	group, count := func(i int) int { return i }, d.g.Len()
	if d.Groups != nil {
		group, count = func(i int) int { return int(d.Groups[i]) }, int(slices.Max(d.Groups))+1
	}
	regions := make([]region, count)
	for _, s := range d.shapes {
		r := &regions[group(s.Feature)]
		if r.pieces = append(r.pieces, s); s.Area {
			r.outline = r.pieces
		}
	}
	for i := 0; d.land != nil && i < d.g.Len(); i++ {
		r := &regions[group(i)]
		if r.units = append(r.units, i); d.land.polygons != nil {
			polygon, _ := d.land.polygon(i)
			r.outline = append(r.outline, polygon)
		}
	}
	return regions
}

func (d *divider) inPolygons() []region {
	regions := make([]region, d.Polygons.Len())
	var parts [][]spatial.Point
	var owners []int
	for k := range regions {
		polygon := spatial.ShapeOf(d.Polygons, k)
		regions[k] = region{outline: []spatial.Shape{polygon}, source: k}
		if d.land == nil {
			convex := spatial.ConvexParts(polygon)
			parts, owners = append(parts, convex...), append(owners, slices.Repeat([]int{k}, len(convex))...)
		}
	}
	if d.land == nil {
		spatial.Overlay(d.shapes, parts, func(part int, piece spatial.Shape) {
			regions[owners[part]].pieces = append(regions[owners[part]].pieces, piece)
		})
		return regions
	}
	finder := spatial.NewFinder(d.Polygons)
	for i, x := range d.g.X {
		if k, _ := finder.Nearest(x, d.g.Y[i]); k >= 0 {
			regions[k].units = append(regions[k].units, i)
		}
	}
	return regions
}
