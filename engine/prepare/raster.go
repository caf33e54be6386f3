package prepare

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/formats/geotiff"
	"quadrat/formats/intake"
)

// cellFrame is a raster that is the frame. Its cells are those with a value in the first band, and
// each is kept, removed or classed whole, by its centre.
type cellFrame struct {
	*job.Dataset
	ctx *job.Context
	// areas has the area of a cell in each row.
	areas []float64
}

// cellChange is what a step did to a cellFrame. Its bands may be read only once, from the top.
type cellChange struct {
	action say.Phrase
	// keep is 0 in the cells to remove, or nil to keep all.
	keep    *raster.Band
	added   []*raster.Band
	reports []*frame.Frame
}

// rasterStep takes any step on a frame that is a raster.
func (r *request) rasterStep(ctx *job.Context, step string, data *job.Dataset) (*job.Result, error) {
	areas, err := data.CellAreas()
	if err != nil {
		return nil, err
	}
	c := &cellFrame{data, ctx, areas}
	var done *cellChange
	switch step {
	case "repair":
		err = problem.New("a raster has no polygons to repair").For("repair").Fix("Leave this step out.")
	case "inside", "outside":
		done, err = r.clipCells(c, step)
	case "attach":
		done, err = r.attachToCells(c)
	case "keep":
		done, err = r.keepCells(c)
	case "classify":
		done, err = r.classifyCells(c)
	default:
		done, err = r.recodeCells(c, step)
	}
	var result *job.Result
	if err == nil {
		result, err = c.apply(done, step)
	}
	if err != nil {
		fault := problem.From(err)
		return nil, fault.In(cmp.Or(fault.File, data.Name))
	}
	return result, nil
}

func (c *cellFrame) apply(done *cellChange, step string) (*job.Result, error) {
	first := c.Raster.Bands[0]
	before, err := c.Raster.Summarise(first, c.areas, c.progress(0, 0.1))
	if err != nil {
		return nil, err
	}
	made, left := &raster.Raster{Grid: c.Raster.Grid, Bands: slices.Concat(c.Raster.Bands, done.added)}, *c
	if done.keep != nil {
		var top int
		if made, top, err = c.masked(done.keep, before); err != nil {
			return nil, err
		} else if made == nil {
			return nil, leavesNothing(c.Name, step)
		}
		left.areas = c.areas[top:]
	}
	if made, err = settled(made); err != nil {
		return nil, err
	}
	left.Dataset = &job.Dataset{Frame: frame.OfRaster("frame", made)}
	strata := slices.DeleteFunc(slices.Clone(made.Bands[len(c.Raster.Bands):]), func(b *raster.Band) bool {
		return b.Classes == nil && len(done.added) > 1
	})
	after, err := left.kinds(strata, 1)
	if err == nil && after == nil {
		after, err = left.kinds(nil, 1)
	}
	if err != nil {
		return nil, err
	} else if len(after.sizes) == 0 {
		return nil, leavesNothing(c.Name, step)
	}
	told := &change{action: done.action, table: left.Frame, sizes: after.sizes, cells: after.cells, reports: done.reports}
	for k, b := range after.bands {
		columns := frame.ColumnsOfBand(b, after.values[k])
		told.strata = append(told.strata, columns[len(columns)-1])
	}
	if bare := after.sizeWithout(); bare > 0 {
		c.ctx.Say(say.Warning("new-columns-partly-empty",
			"The new columns are empty in %s of the frame.%> Leave that out by a rule, or group it.",
			unitOf(c.Dataset).amount(bare)))
	}
	result := told.result(c.ctx, unitOf(c.Dataset), extent{before.Cells, before.Area})
	if slices.Equal(after.cells, []int{before.Cells}) && (step == "inside" || step == "outside") {
		c.ctx.Say(say.Note("no-cell-removed", "The step removed no cell. A cell counts as inside when its centre is."))
	}
	return result, nil
}

func (c *cellFrame) progress(from, to float64) func(float64) {
	return func(fraction float64) { c.ctx.Progress(from + fraction*(to-from)) }
}

// settled computes a raster's bands once, and keeps them compressed.
func settled(r *raster.Raster) (*raster.Raster, error) {
	data, err := geotiff.Write(frame.OfRaster("", r))
	if err != nil {
		return nil, err
	}
	f, err := geotiff.Read(geotiff.Files{TIFF: data}, &intake.Job{Options: intake.Options{CRS: "none"}})
	if err != nil {
		return nil, err
	}
	f.Raster.Grid, f.Raster.Bands[0].Name = r.Grid, r.Bands[0].Name
	return f.Raster, nil
}

// once is a band that is read once from the top, so that fill may keep its place.
func once(like raster.Band, columns int, fill func(row int, values []float64) error) *raster.Band {
	like.StripeRows = 16
	return raster.Computed(like, columns, func() func(int, []float64) error { return fill })
}

// masked empties the cells where keep is 0, and crops the raster to the rest, from row top on. It
// is nil if there is no rest.
func (c *cellFrame) masked(keep *raster.Band, first *raster.Summary) (cropped *raster.Raster, top int, err error) {
	whole, keeps := c.Raster, c.Raster.Reader(keep)
	left, right, bottom := whole.Columns, 0, 0
	top = whole.Rows
	mask, err := settled(&raster.Raster{Grid: whole.Grid, Bands: []*raster.Band{
		once(raster.Band{Type: raster.Uint8}, whole.Columns, func(row int, into []float64) error {
			c.progress(0.1, 0.5)(float64(row) / float64(whole.Rows))
			values, err := keeps.Row(row)
			for i, v := range values {
				if into[i] = v; v != 0 {
					left, right, top, bottom = min(left, i), max(right, i+1), min(top, row), row+1
				}
			}
			return err
		}),
	}})
	if err != nil || right == 0 {
		return nil, 0, err
	}
	cropped = &raster.Raster{Grid: whole.Window(raster.Cell{Column: left, Row: top}, right-left, bottom-top)}
	for k, b := range whole.Bands {
		like := b.Emptiable()
		// A byte that no cell uses can mark the empty ones, and spares a wider type.
		if b.Type == raster.Uint8 && !b.HasNoData && b.Scale == 0 && len(whole.Bands) == 1 && first.Max < 255 {
			like.Type, like.NoData = raster.Uint8, 255
		}
		own, masks := whole.Reader(b).Narrow(left, right), whole.Reader(mask.Bands[0]).Narrow(left, right)
		cropped.Bands = append(cropped.Bands, once(like, cropped.Columns, func(row int, into []float64) error {
			c.progress(0.5, 0.9)((float64(k) + float64(row)/float64(cropped.Rows)) / float64(len(whole.Bands)))
			values, err := own.Row(top + row)
			kept, maskErr := masks.Stored(top + row)
			for i := range min(len(values), len(kept)) {
				if into[i] = values[i]; kept[i] == 0 {
					into[i] = math.NaN()
				}
			}
			return cmp.Or(err, maskErr)
		}))
	}
	return cropped, top, nil
}

// header is a table without rows that has the raster's columns.
func header(name string, bands []*raster.Band) *frame.Frame {
	return tableOf(name, bands, make([][]float64, len(bands)))
}

func tableOf(name string, bands []*raster.Band, values [][]float64) *frame.Frame {
	table := frame.New(name)
	for k, b := range bands {
		table.Columns = append(table.Columns, frame.ColumnsOfBand(b, values[k])...)
	}
	return table
}

// bandsOf finds the bands that give the named columns, each once. Without names it gives all.
func bandsOf(data *job.Dataset, names []string, flag string) (bands []*raster.Band, err error) {
	if len(names) == 0 {
		return data.Raster.Bands, nil
	}
	columns, err := columnsNamed(header(data.Name, data.Raster.Bands), names, flag)
	for _, column := range columns {
		if b := frame.BandOf(data.Raster, column.Name); !slices.Contains(bands, b) {
			bands = append(bands, b)
		}
	}
	return bands, err
}

// bandFor describes a new band for a column's values, and gives them as the band has them. It
// takes the frame's own type where that serves, since a GeoTIFF has one type for all bands.
func (c *cellFrame) bandFor(column *frame.Column) (like raster.Band, values []float64) {
	values, classes := column.BandValues()
	first := c.Raster.Bands[0].Emptiable()
	like = raster.Band{Name: column.Name, Type: raster.Float64, Classes: classes, Text: !column.IsNumeric()}
	unfit := func(v float64) bool {
		return !math.IsNaN(v) && (!first.Type.Holds(v) || first.HasNoData && v == first.NoData || float64(float32(v)) != v)
	}
	if !slices.ContainsFunc(values, unfit) {
		like.Type, like.NoData, like.HasNoData = first.Type, first.NoData, first.HasNoData
	}
	return like, values
}

// taken is a table with the column names that a new band cannot have.
func (c *cellFrame) taken() *frame.Frame {
	table := header(c.Name, c.Raster.Bands)
	for _, name := range []string{"row", "col", "x", "y"} {
		table = table.With(frame.NumberColumn(name, nil))
	}
	return table
}
