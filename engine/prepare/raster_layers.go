package prepare

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strings"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
)

// clipCells keeps the cells whose centres are inside, or outside, a layer.
func (r *request) clipCells(c *cellFrame, step string) (*cellChange, error) {
	layer, err := c.ctx.LoadLayer(r.layer(step))
	if err != nil {
		return nil, err
	}
	var covered func(row int, into []float64) error
	if layer.Raster != nil && r.Distance == 0 {
		mask, err := r.maskOf(c.ctx, layer)
		if err != nil {
			return nil, err
		}
		covered = c.resampled(layer, mask)
	} else {
		_, shapes, err := r.shapesOfLayer(c.ctx, step, c.Dataset, layer)
		if err == nil {
			err = r.checkMask(layer.Name, shapes)
		}
		if err == nil && r.Distance != 0 {
			shapes, err = overlay.Widen(shapes, r.Distance, c.progress(0, 0.1))
		}
		if err != nil {
			return nil, err
		}
		covered = painted(spansOf(c.Dataset, c.Own(shapes)), make([]float64, shapes.Len()))
	}
	keep := once(raster.Band{Type: raster.Uint8}, c.Raster.Columns, func(row int, into []float64) error {
		err := covered(row, into)
		for i, v := range into {
			if into[i] = 0; math.IsNaN(v) == (step == "outside") {
				into[i] = 1
			}
		}
		return err
	})
	return &cellChange{action: r.clipAction(step, layer.Name, c.LengthUnit()), keep: keep}, nil
}

// attachToCells gives each cell of the frame the columns that a layer has at its centre.
func (r *request) attachToCells(c *cellFrame) (*cellChange, error) {
	layer, err := c.ctx.LoadLayer(r.Attach)
	if err != nil {
		return nil, err
	}
	attach := r.polygonsAsBands
	if layer.Raster != nil {
		attach = r.resampledBands
	}
	added, err := attach(c, layer)
	for k, b := range added {
		added[k] = sampling.Within(c.Raster, b)
	}
	return &cellChange{action: attached(header("", added).Names(), layer.Name), added: added}, err
}

func (r *request) resampledBands(c *cellFrame, layer *job.Dataset) (added []*raster.Band, err error) {
	bands, err := r.bandsToAttach(c.ctx, layer, c.taken())
	for _, b := range bands {
		added = append(added, once(b.Emptiable(), c.Raster.Columns, c.resampled(layer, b)))
	}
	if err == nil && layer.Raster.Grid != c.Raster.Grid {
		c.ctx.Say(say.Note("grids-differ",
			"The two grids differ, so each cell took the value that %s has at its centre.", say.File(layer.Name)))
	}
	return added, err
}

// bandsToAttach are the layer's chosen bands, under names that the table does not have. A lone band
// takes the name asked for or, if "value" is taken, its file's.
func (r *request) bandsToAttach(ctx *job.Context, layer *job.Dataset, table *frame.Frame) (renamed []*raster.Band, err error) {
	bands, err := bandsOf(layer, r.Columns, "columns")
	for _, b := range bands {
		own := *b
		if err := r.declare(layer, &own); err != nil {
			return nil, err
		}
		if len(bands) == 1 && r.Name != "" {
			own.Name = r.Name
		} else if own.Name == "value" && table.Find("value") != nil {
			own.Name = strings.TrimSuffix(layer.Name, path.Ext(layer.Name))
		}
		if own.Name = frame.UnusedName(own.Name, table); own.Name != b.Name && own.Name != r.Name {
			ctx.Say(say.Note("column-renamed", "The frame already has a column %q, so that of %s is called %q.",
				say.Column(b.Name), say.File(layer.Name), say.Column(own.Name)))
		}
		table, renamed = table.With(frame.NumberColumn(own.Name, nil)), append(renamed, &own)
	}
	return renamed, err
}

func (r *request) polygonsAsBands(c *cellFrame, layer *job.Dataset) (added []*raster.Band, err error) {
	table, shapes, err := r.shapesOfLayer(c.ctx, "attach", c.Dataset, layer)
	if err != nil {
		return nil, err
	}
	columns, err := r.columnsToAttach(table, shapes)
	if err != nil {
		return nil, err
	}
	// The smaller of two polygons is painted last, and so has the ground that they share.
	order := smallestFirst(shapes)
	slices.Reverse(order)
	spans, taken := spansOf(c.Dataset, c.Own(shapes.Take(order))), c.taken()
	if !slices.ContainsFunc(spans, func(row []span) bool { return row != nil }) {
		return nil, problem.New("no cell's centre lies in its polygons").In(layer.Name).For("attach").
			Fix("Check that it is the right layer, and the coordinate systems of both files.")
	}
	for _, column := range withColumns(c.ctx, taken, layer.Name, columns, order).Columns[len(taken.Columns):] {
		like, values := c.bandFor(column)
		added = append(added, once(like, c.Raster.Columns, painted(spans, values)))
	}
	return added, nil
}

// resampled fills rows of the frame with the values that a band of another raster has at their centres.
func (c *cellFrame) resampled(layer *job.Dataset, b *raster.Band) func(row int, into []float64) error {
	grid := c.Raster.Grid
	if layer.Raster.Grid == grid {
		reader := grid.Reader(b)
		return func(row int, into []float64) error {
			values, err := reader.Row(row)
			copy(into, values)
			return blame(err, layer)
		}
	}
	toLayer := transform(c.ctx, c.Dataset, layer)
	// Many rows are looked up together, since each look unpacks whole stripes of the layer.
	const together = 1 << 21
	var cells []raster.Cell
	var values []float64
	return func(row int, into []float64) (err error) {
		if len(values) == 0 {
			c.progress(0.1, 0.5)(float64(row) / float64(grid.Rows))
			cells = cells[:0]
			for k := range min(grid.Rows-row, 1+together/grid.Columns) * grid.Columns {
				cells = append(cells, layer.CellAt(toLayer(grid.Centre(raster.Cell{Column: k % grid.Columns, Row: row + k/grid.Columns}))))
			}
			values, err = layer.Raster.Values(b, cells)
		}
		values = values[copy(into, values):]
		return blame(err, layer)
	}
}

func blame(err error, layer *job.Dataset) error {
	if err == nil {
		return nil
	}
	return problem.From(err).In(layer.Name)
}

// transform moves a place between two files' own coordinates.
func transform(ctx *job.Context, from, to *job.Dataset) func(x, y float64) (float64, float64) {
	if from.System != nil && to.System != nil {
		return crs.Transform(from.System, to.System)
	} else if from.System != to.System {
		ctx.Say(say.Warning("system-assumed-shared",
			"Only one of %s and %s has a coordinate system, so they were taken to share it.", say.File(from.Name),
			say.File(to.Name)))
	}
	return func(x, y float64) (float64, float64) { return x, y }
}

// span is columns from to to-1 of a row, whose centres lie in a polygon.
type span struct{ from, to, feature int32 }

// spansOf lists, for each row of a raster, what polygons in its own coordinates cover, in their order.
func spansOf(data *job.Dataset, polygons *frame.Geometry) [][]span {
	type cut struct {
		row, column int32
		winding     int8
	}
	grid, shifts := data.Raster.Grid, []float64{0}
	if data.System != nil && data.System.IsGeographic() {
		shifts = []float64{0, -360, 360}
	}
	// firstAfter is the first row or column whose centre is at or past a position.
	firstAfter := func(position float64, count int) int32 {
		return int32(max(0, min(float64(count), math.Ceil(position-0.5))))
	}
	spans := make([][]span, grid.Rows)
	var cuts []cut
	for i := range polygons.Len() {
		cuts = cuts[:0]
		for _, shift := range shifts {
			for p, end := polygons.PartsOf(i); p < end; p++ {
				x, y := polygons.Part(p)
				for k := 1; k < len(x); k++ {
					u0, v0 := grid.Position(x[k-1]+shift, y[k-1])
					u1, v1 := grid.Position(x[k]+shift, y[k])
					winding := int8(1)
					if v0 > v1 {
						u0, v0, u1, v1, winding = u1, v1, u0, v0, -1
					}
					for row := firstAfter(v0, grid.Rows); row < firstAfter(v1, grid.Rows); row++ {
						u := u0 + float64((float64(row)+0.5-v0)/(v1-v0)*(u1-u0))
						cuts = append(cuts, cut{row, firstAfter(u, grid.Columns), winding})
					}
				}
			}
		}
		slices.SortFunc(cuts, func(a, b cut) int { return cmp.Or(int(a.row-b.row), int(a.column-b.column)) })
		winding := 0
		for k, c := range cuts {
			if winding != 0 && cuts[k-1].row == c.row && cuts[k-1].column < c.column {
				spans[c.row] = append(spans[c.row], span{cuts[k-1].column, c.column, int32(i)})
			}
			winding += int(c.winding)
		}
	}
	return spans
}

// painted fills rows with the value of the last polygon over each cell, or NaN.
func painted(spans [][]span, values []float64) func(row int, into []float64) error {
	return func(row int, into []float64) error {
		fill(into, math.NaN())
		for _, s := range spans[row] {
			fill(into[s.from:s.to], values[s.feature])
		}
		return nil
	}
}
