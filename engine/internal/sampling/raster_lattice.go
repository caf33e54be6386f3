package sampling

import (
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/sampling/cells"
)

// layLattices gives the candidates their tiles. A narrowed group gets the cells under a lattice so much finer than
// its sites' that any start takes every so many of those rows and columns, and is a true lattice too.
func (n *narrowing) layLattices() error {
	if n.Lattice == nil {
		return nil
	}
	shape, err := n.whole.cellShape()
	if err != nil {
		return err
	}
	plane := cells.NewPlane(n.whole.sizes, shape)
	lattices, err := n.lattices()
	if err != nil {
		return err
	}
	var laid cells.Candidates
	if slices.Contains(n.narrowed, true) {
		if laid, err = n.census.Lay(plane, lattices); err != nil {
			return err
		}
	}
	standsForOthers := func(c cells.Candidate) bool { return c.Stands > n.whole.sizes[c.Row] }
	for k, scattered := range n.groups {
		switch {
		case n.narrowed[k] && !n.AsPopulation:
			n.groups[k] = withLattice(scattered, laid[k], lattices[k].StepX*lattices[k].StepY)
		case n.narrowed[k] && math.Abs(float64(len(laid[k]))/float64(n.wanted[k])-1) < 0.2:
			// The lattice shows the group well enough to be the population, with any legacy sites.
			n.groups[k] = append(slices.DeleteFunc(scattered, standsForOthers), laid[k]...)
		default:
			for i, c := range scattered {
				scattered[i].Tile = plane.Tile(c.Cell, c.Stands/n.whole.sizes[c.Row])
			}
		}
	}
	return nil
}

// lattices has one, with a random start, for each group that was narrowed.
func (n *narrowing) lattices() ([]spatial.Lattice, error) {
	points := slices.Clone(n.wanted)
	if slices.Contains(n.narrowed, true) && !n.AsPopulation {
		scattered, err := n.listed()
		if err != nil {
			return nil, err
		}
		pointsAt, err := n.Lattice.Points(scattered)
		if err != nil {
			return nil, err
		}
		first := 0
		for k, group := range n.groups {
			points[k] = pointsAt(first)
			first += len(group)
		}
	}
	lattices := make([]spatial.Lattice, len(points))
	random := rng.New(n.Seed, "lattices", 0)
	for k, g := range n.census.Groups {
		if n.narrowed[k] {
			lattices[k] = design.RandomStart(n.Lattice.Of(g.Measure()/float64(points[k])), random)
		}
	}
	return lattices, nil
}

// cellShape is the width of the middle cell over its height, on the plane.
func (f *cellFrame) cellShape() (float64, error) {
	grid := f.raster.Grid
	middle := raster.Cell{Column: grid.Columns / 2, Row: grid.Rows / 2}
	corners := &frame.Frame{Geometry: &frame.Geometry{Kind: frame.Points, CRS: grid.CRS}}
	corners.Geometry.X, corners.Geometry.Y = grid.Ring(middle, 1, 1, 1)
	placed, err := f.data.WithCells(corners)
	if err != nil {
		return 0, err
	}
	x := placed.Plane.X
	y := placed.Plane.Y
	shape := frame.Distance(x[1]-x[0], y[1]-y[0]) / frame.Distance(x[3]-x[0], y[3]-y[0])
	// The ring leaves its corner along a row or down a column, as the grid is mirrored or not.
	if t := grid.Transform; float64(t[1]*t[5]) < float64(t[2]*t[4]) {
		return 1 / shape, nil
	}
	return shape, nil
}

// withLattice adds a lattice's cells to the scattered candidates, which still give the sizes and serve as neighbours.
func withLattice(scattered, laid []cells.Candidate, area float64) []cells.Candidate {
	rowOf := make(map[raster.Cell]int, len(scattered))
	for i, c := range scattered {
		rowOf[c.Cell] = i
		scattered[i].Stands = area
	}
	for _, c := range laid {
		if i, found := rowOf[c.Cell]; found && scattered[i].Tile == nil {
			scattered[i].Tile = c.Tile
		} else {
			scattered = append(scattered, c)
		}
	}
	return scattered
}
