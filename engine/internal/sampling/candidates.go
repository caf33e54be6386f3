package sampling

import (
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/sampling/cells"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// Plan says what candidates are wanted for, so that a large raster can be narrowed to few enough.
type Plan struct {
	// Needs are the columns that the design reads. A cell that lacks one is refused, unless SkipMissing is set.
	Needs       []Need
	SkipMissing bool
	// Kept gives places on the plane, or nil, whose cells must be among the candidates.
	Kept func() (*frame.Geometry, error)
	// Marker names a column that marks further such cells, and Marks tells its values that do.
	Marker Need
	Marks  func(value string) bool
	// Count says how many candidates each group gets. Whole is the frame less the cells that were skipped.
	Count   func(whole Frame, groups *Parts) ([]int, error)
	Pattern cells.Pattern
	Seed    uint64
	// Lattice is set for a systematic design.
	Lattice *Lattice
	// Remember keeps the raster unpacked between its readings.
	Remember bool
	// AsPopulation makes the candidates a population of their own, as a rehearsal needs.
	AsPopulation bool
}

// Need is a column that a setting names.
type Need struct {
	// Role is what a sentence calls one of its values, such as "stratum".
	Name, Flag, Role string
	Use              Use
}

// Use is how a column bears on the choice of candidates.
type Use uint8

// The uses.
const (
	// Required columns must only have a value.
	Required Use = iota
	// Grouping columns together divide the frame into groups, each with candidates of its own.
	Grouping
	// Sizing makes a cell's chance of being a candidate follow its value.
	Sizing
)

// Lattice says how candidates are laid for a systematic design.
type Lattice struct {
	// Of is the lattice that has a point for each so much area.
	Of func(area float64) spatial.Lattice
	// Points is given the scattered candidates, and says how many points to lay over the group of each of their
	// rows. It is not called for candidates that are to be a population.
	Points func(scattered *Candidates) (func(row int) int, error)
}

// Candidates are the rows that a design draws from, and how they stand for their frame.
type Candidates struct {
	// Data is the file as it was read or, for a raster, some of its cells as points.
	Data *job.Dataset
	// Cells counts those of a raster's frame. Narrowed is whether Data lacks any, and Sized whether they were chosen
	// by a Sizing column.
	Cells           int
	Narrowed, Sized bool

	// whole is nil unless the rows are cells.
	whole        *cellFrame
	rows         []cells.Candidate
	asPopulation bool
}

// AllRows are the candidates of a file that is taken row for row.
func AllRows(data *job.Dataset) *Candidates { return &Candidates{Data: data} }

// Only keeps some of the candidates, for a table that has kept only those rows.
func (c *Candidates) Only(rows []int) *Candidates {
	kept := *c
	kept.rows = slice.Take(c.rows, rows)
	return &kept
}

// AreCells reports whether the rows are cells of a raster.
func (c *Candidates) AreCells() bool { return c.whole != nil }

// Partial reports whether the rows are only a random part of the population, so that sums over them are estimates.
func (c *Candidates) Partial() bool { return c.Narrowed && !c.asPopulation }

// Frame is the population once a draw has made its table of the candidates, on the plane. Whole answers any query
// exactly, perhaps by reading a raster. The sizes of the table's own rows add up exactly only within each group.
func (c *Candidates) Frame(table *frame.Frame) (whole Frame, rowSize func(row int) float64) {
	listed := ofRows(c.Data, table)
	if c.AreCells() {
		listed.unit = c.whole.unit
		listed.size = func(i int) float64 { return c.rows[i].Stands }
	}
	if c.AreCells() && !c.asPopulation {
		listed.size = func(i int) float64 { return c.rows[i].Share }
	}
	if c.Partial() {
		return c.whole, listed.size
	}
	return listed, listed.size
}

// Stands is the size that each row stands for. It is nil unless some stand for other than one unit or shape.
func (c *Candidates) Stands() []float64 {
	if !c.AreCells() || !c.Narrowed && c.whole.unit.IsCells() {
		return nil
	}
	stands := make([]float64, len(c.rows))
	for i, row := range c.rows {
		stands[i] = row.Stands
	}
	return stands
}

// Own is the size of each row's own cell. It is nil unless the rows are Partial.
func (c *Candidates) Own() []float64 {
	if !c.Partial() {
		return nil
	}
	own := make([]float64, len(c.rows))
	for i, row := range c.rows {
		own[i] = c.whole.sizes[row.Row]
	}
	return own
}

// Tiles is the ground that some cells stand for under a Lattice.
func (c *Candidates) Tiles(rows []int) []*frame.Box {
	tiles := make([]*frame.Box, len(rows))
	for k, i := range rows {
		tiles[k] = c.rows[i].Tile
	}
	return tiles
}

// Snap moves places on the plane to the centres of their cells. Stray is the first that is in no candidate, or -1.
// Where the rows are not cells, the places stay as they are.
func (c *Candidates) Snap(places *frame.Geometry) (snapped *frame.Geometry, stray int) {
	if !c.AreCells() {
		return places, -1
	}
	rowOf := make(map[raster.Cell]int, len(c.rows))
	for i, row := range c.rows {
		rowOf[row.Cell] = i
	}
	snapped = frame.NewPoints(nil, nil)
	for k, cell := range c.whole.cellsAt(places) {
		i, found := rowOf[cell]
		if !found {
			return nil, k
		}
		snapped.Add(c.Data.Plane.X[i], c.Data.Plane.Y[i])
	}
	return snapped, -1
}
