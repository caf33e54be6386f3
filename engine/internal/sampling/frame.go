// Package sampling is the one view of a sampling frame. Points, lines, polygons, plain tables and rasters stand behind
// Frame, so every command that is given a frame sees the same units, sizes and totals.
package sampling

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
)

// Frame is a population of any kind.
type Frame interface {
	// Unit is what the sizes of its parts are measured in.
	Unit() Unit
	// Header has its columns, though perhaps none of their rows.
	Header() *frame.Frame
	// Parts divides it, to give the sizes of strata and classes and the totals of columns.
	Parts(ctx *job.Context, query Query) (*Parts, error)
	// Candidates are rows from which a design for a list, or for shapes, can draw a sample of it.
	Candidates(ctx *job.Context, plan Plan) (*Candidates, error)
}

// Of is the frame in a file. That of a raster is the cells that have a value in its first band.
func Of(data *job.Dataset) (Frame, error) {
	if data.Raster != nil {
		return ofCells(data)
	}
	table := *data.Frame
	table.Geometry = data.Plane
	return ofRows(data, &table).remembering(), nil
}

// Unit is what a frame is measured in. Map units have a name, and neither a code nor a dimension.
type Unit struct {
	unit.Size
	// InPlane is one of it as a length or area on the frame's plane, or 1 for a list.
	InPlane float64
}

// Query says how to divide a frame.
type Query struct {
	// By names the columns that must have one value within each part. Empty names are passed over.
	By []string
	// Summed names a column of numbers whose moments are wanted, or is "".
	Summed string
	// NonZero names a column of numbers, or is "". Units with a 0 in it count for nothing.
	NonZero string
	// Flag is the setting to blame for a column that does not serve.
	Flag string
}

// Part is some of a frame.
type Part struct {
	// Units counts its rows or cells, and Size is in the frame's Unit. A row without a shape has no size.
	Units int
	Size  float64
	// Known is the size of what has a value in the Summed column, and Gaps counts the units that have none.
	Known float64
	Gaps  int
	// Mean and Squares, the sum of squared deviations, are that column's, with each unit counting by its size.
	Mean, Squares float64
	// Codes are a raster's own values in the bands that it was divided by. Several may share the name of a class.
	Codes []float64
}

// Total is the sum of the Summed column's values, each times its unit's size.
func (p Part) Total() float64 {
	if p.Known == 0 {
		return 0
	}
	return p.Mean * p.Known
}

// AddMoments takes in another part's values of the Summed column, by the weighted form of Welford's update.
func (p *Part) AddMoments(other Part) {
	step := other.Mean - p.Mean
	if math.IsNaN(step) || !(other.Known > 0) {
		return
	}
	p.Known += other.Known
	p.Mean += other.Known / p.Known * step
	p.Squares += other.Known*step*(other.Mean-p.Mean) + other.Squares
}

// Parts has a row for each part of a frame, with the columns that it was divided by. Parts may be smaller than was
// asked for: those of a table are its own rows, so that a fault in one can be named.
type Parts struct {
	*frame.Frame
	count int
	part  func(i int) Part
}

// Len counts the parts.
func (p *Parts) Len() int { return p.count }

// At is the part of row i.
func (p *Parts) At(i int) Part { return p.part(i) }

// Extent is the units and size of all the parts together.
func (p *Parts) Extent() (whole Part) {
	for i := range p.count {
		part := p.part(i)
		whole.Units += part.Units
		whole.Size += part.Size
	}
	return whole
}
