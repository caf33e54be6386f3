package job

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
)

// Load reads an input as rows, and passes on the reader's warnings. A raster is taken for a table of
// data, with a row for each cell that has a value, unless they are too many. A frame needs LoadLayer.
func (c *Context) Load(in Input) (*Dataset, error) {
	data, err := c.LoadLayer(in)
	if err != nil || data.Raster == nil {
		return data, err
	}
	listed, err := data.Listed()
	if err != nil {
		return nil, problem.From(err).In(data.Name).For(cmp.Or(in.flag, MainInput))
	}
	if listed.Len() == 0 {
		return nil, problem.New("no cell has a value").In(data.Name).Fix("Check that this is the right file.")
	}
	c.Say(say.Note("raster-as-rows",
		"%s is a raster: each of its %s cells with a value is a row, placed at its centre.", say.File(data.Name),
		say.Int(listed.Len())))
	if !data.EqualCells() {
		c.Say(say.Warning("cells-counted-as-equal", "The cells of %s differ in area, yet each counts as one unit "+
			"here.%> Project it to an equal-area system if units must be equal.", say.File(data.Name)))
	}
	return data.WithCells(listed)
}

// WithCells is a raster's dataset with a list of its cells in its place.
func (d *Dataset) WithCells(cells *frame.Frame) (_ *Dataset, err error) {
	listed := *d
	listed.Frame = cells
	listed.Plane, err = listed.moveTo(d.planeSystem)
	return &listed, err
}

// EqualCells reports whether a raster is measured in its own projection, where all cells are alike.
func (d *Dataset) EqualCells() bool {
	if d.System == nil {
		return true
	}
	unit, toPlane := d.System.MetresPerUnit(), crs.Transform(d.System, d.planeSystem)
	x, y := d.Raster.Centre(raster.Cell{})
	planeX, planeY := toPlane(x, y)
	return unit > 0 && planeX == x*unit && planeY == y*unit
}

// CellAreas is the area of a raster's cell in each row, in the squared unit of Plane. Cells in
// degrees or on a world map get their true areas.
func (d *Dataset) CellAreas() ([]float64, error) {
	r := d.Raster
	if d.EqualCells() {
		unit := 1.0
		if d.System != nil {
			unit = d.System.MetresPerUnit()
		}
		return slices.Repeat([]float64{r.CellSize() * unit * unit}, r.Rows), nil
	}
	toPlane := crs.Transform(d.System, d.planeSystem)
	area := func(column, row int) float64 {
		// Edges are curves on the plane, and those of a coarse grid need more steps.
		x, y := r.Ring(raster.Cell{Column: column, Row: row}, 1, 1, 1+1024/max(r.Rows, r.Columns))
		for k := range x {
			x[k], y[k] = toPlane(x[k], y[k])
		}
		return math.Abs(frame.RingArea(x, y))
	}
	areas := make([]float64, r.Rows)
	for row := range areas {
		areas[row] = area(r.Columns/2, row)
		if row%(1+r.Rows/16) == 0 && !(math.Abs(area(r.Columns/8, row)/areas[row]-1) < 1e-3) || !(areas[row] > 0) {
			return nil, problem.New("in %s the true area of a cell changes along its row", d.System.Name()).In(d.Name).
				For(d.input.readFlag("crs")).Fix("Project the raster to an equal-area system, or to longitude and latitude.")
		}
	}
	return areas, nil
}

// ColumnsAt gives a raster's columns at another dataset's points, missing where it has no value.
// If either has no coordinate system, they are taken to share one.
func (d *Dataset) ColumnsAt(ctx *Context, points *Dataset) ([]*frame.Column, error) {
	if err := points.Located(); err != nil {
		return nil, err
	}
	if (d.System == nil) != (points.System == nil) {
		ctx.Say(say.Warning("system-assumed-shared",
			"Only one of %s and %s has a coordinate system, so they were taken to share it.", say.File(d.Name),
			say.File(points.Name)))
	}
	at := move(points.Geometry.Centroids(), points.System, d.System)
	columns, err := frame.BandColumns(d.Raster, d.CellsAt(at))
	if err != nil {
		return nil, problem.From(err).In(d.Name)
	}
	return columns, nil
}

// CellsAt is CellAt for each of some points.
func (d *Dataset) CellsAt(points *frame.Geometry) []raster.Cell {
	cells := make([]raster.Cell, len(points.X))
	for i, x := range points.X {
		cells[i] = d.CellAt(x, points.Y[i])
	}
	return cells
}

// CellAt is the raster's cell at a place in its own coordinates. A longitude may be a turn out.
func (d *Dataset) CellAt(x, y float64) raster.Cell {
	c := d.Raster.CellAt(x, y)
	if c.Row < 0 && d.System != nil && d.System.IsGeographic() {
		return d.Raster.CellAt(x+math.Copysign(360, d.Raster.Transform[0]-x), y)
	}
	return c
}
