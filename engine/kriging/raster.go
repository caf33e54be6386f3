package kriging

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// Up to mostCells are all predicted. About coarseCells stand for more.
const mostCells, coarseCells = 1_000_000, 240_000

// cells are those of a raster that are predicted: one in each step along its rows and columns.
type cells struct {
	whole *job.Dataset
	step  int
	// areas are what they stand for, and mean and largest the area of one of the raster's own.
	areas         []float64
	mean, largest float64
}

// loadFrame reads a frame. A raster becomes a point for each cell that is predicted.
func (r *krigeRequest) loadFrame(ctx *job.Context) (*job.Dataset, *cells, error) {
	data, err := ctx.LoadLayer(r.Frame)
	if err != nil || data.Raster == nil {
		return data, nil, err
	}
	c := &cells{whole: data, step: 1}
	list, err := c.list(ctx, r.Stratum, r.By)
	if err != nil {
		return nil, nil, problem.From(err).In(data.Name).For("frame")
	}
	data, err = data.WithCells(list)
	return data, c, err
}

// list lays the grid. Its cells share the exact area of each class of the named columns.
func (c *cells) list(ctx *job.Context, classes ...string) (*frame.Frame, error) {
	whole, err := sampling.Of(c.whole)
	if err != nil {
		return nil, err
	}
	classes = slices.DeleteFunc(classes, func(name string) bool {
		return name == "" || frame.BandOf(c.whole.Raster, name) == nil
	})
	parts, err := whole.Parts(&job.Context{}, sampling.Query{By: classes})
	if err != nil {
		return nil, err
	}
	extent := parts.Extent()
	c.mean = extent.Size * whole.Unit().InPlane / float64(extent.Units)
	if extent.Units > mostCells {
		c.step = int(math.Ceil(math.Sqrt(float64(extent.Units) / coarseCells)))
	}
	listed, err := c.whole.Raster.Every(c.step, math.MaxInt)
	if err != nil {
		return nil, err
	} else if listed == nil {
		return nil, problem.New("no cell has a value").Fix("Check that this is the right file.")
	}
	byRow, _ := c.whole.CellAreas() // The frame was measured by them.
	for _, cell := range listed {
		c.areas = append(c.areas, byRow[cell.Row])
		c.largest = max(c.largest, byRow[cell.Row])
	}
	list, err := frame.OfCells(c.whole.Name, c.whole.Raster, listed)
	if err == nil && c.step > 1 {
		ctx.Say(say.Note("raster-thinned",
			"%s has %s, so one in %s along each row and column was predicted, and stands for those around it.",
			say.File(c.whole.Name), say.Count(extent.Units, "cell"), say.Int(c.step)))
		c.share(ctx, parts, whole.Unit(), list)
	}
	return list, err
}

// share scales the listed cells' areas to those of their parts of the frame.
func (c *cells) share(ctx *job.Context, parts *sampling.Parts, own sampling.Unit, list *frame.Frame) {
	// Cells that lack any of the classes are one part.
	keyOf := func(table *frame.Frame, i int) (key string) {
		for _, by := range parts.Columns {
			column := table.Find(by.Name)
			if column.IsMissing(i) {
				return ""
			}
			key += column.Text(i) + "\n"
		}
		return key
	}
	members := map[string][]int{}
	for i := range c.areas {
		key := keyOf(list, i)
		members[key] = append(members[key], i)
	}
	missed := 0
	for k := range parts.Len() {
		rows := members[keyOf(parts.Frame, k)]
		listedArea := slice.Sum(slice.Take(c.areas, rows))
		for _, i := range rows {
			c.areas[i] *= parts.At(k).Size * own.InPlane / listedArea
		}
		if rows == nil {
			missed += parts.At(k).Units
		}
	}
	if missed > 0 {
		ctx.Say(say.Warning("cells-left-out",
			"The totals leave out %s, in strata or regions too small for the grid to meet.%> Merge those with others%s.",
			say.Count(missed, "cell"), say.Command("prepare")))
	}
}

// overRaster makes the population of a raster, whose cells stand for a surface. A value is an amount per
// cell unless the request says otherwise. Each site takes the bands of the cell that it lies in.
func (r *krigeRequest) overRaster(ctx *job.Context, p *population, sites *frame.Geometry, c *cells) error {
	per, err := r.per()
	if err != nil {
		return err
	}
	if r.Per == nil {
		per = c.mean
	}
	p.x, p.y, p.grid = p.source.Plane.X, p.source.Plane.Y, len(c.areas)
	p.footprint = per
	for _, area := range c.areas {
		p.size = append(p.size, area/per)
	}
	known, err := c.withSites(p, sites)
	if err != nil {
		return err
	}
	nearest, err := p.place(ctx, sites, nearestOf(spatial.NewTree(known.Plane.X, known.Plane.Y)), p.cell)
	if err != nil {
		return err
	}
	return r.addSites(p, sites, r.attributes(known.Frame).Take(slices.Concat(slice.Sequence(p.grid), nearest)))
}

// withSites is the cells that are predicted, and then those of the sites if a coarse grid may lack them.
func (c *cells) withSites(p *population, sites *frame.Geometry) (*job.Dataset, error) {
	if c.step == 1 {
		return p.source, nil
	}
	listed := slices.Concat(c.whole.CellsAt(p.source.Geometry), c.whole.CellsAt(c.whole.Own(sites)))
	list, err := frame.OfCells(c.whole.Name, c.whole.Raster, listed)
	if err != nil {
		return nil, err
	}
	first := list.Find(c.whole.Raster.Bands[0].Name)
	return c.whole.WithCells(list.Take(slices.DeleteFunc(slice.Sequence(list.Len()), first.IsMissing)))
}
