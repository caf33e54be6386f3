package kriging

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/thin"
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
	grid, total, area := c.whole.Raster, 0, 0.0
	byRow, err := c.whole.CellAreas()
	if err != nil {
		return nil, err
	}
	all := thin.Frame{Raster: grid, Measures: byRow}
	for _, name := range classes {
		if b := frame.BandOf(grid, name); name != "" && b != nil {
			all.GroupBy = append(all.GroupBy, b)
		}
	}
	census, err := all.Count(func(float64) {})
	if err != nil {
		return nil, err
	}
	for _, g := range census.Groups {
		total, area = total+g.Drawable.Cells, area+g.Measure()
	}
	if c.mean = area / float64(total); total > mostCells {
		c.step = int(math.Ceil(math.Sqrt(float64(total) / coarseCells)))
	}
	listed, err := grid.Every(c.step, math.MaxInt)
	if err != nil {
		return nil, err
	} else if listed == nil || total == 0 {
		return nil, problem.New("no cell has a value").Fix("Check that this is the right file.")
	}
	for _, cell := range listed {
		c.areas, c.largest = append(c.areas, byRow[cell.Row]), max(c.largest, byRow[cell.Row])
	}
	list, err := frame.OfCells(c.whole.Name, grid, listed)
	if err == nil && c.step > 1 {
		ctx.Say(say.Note("raster-thinned",
			"%s has %s, so one in %s along each row and column was predicted, and stands for those around it.",
			say.File(c.whole.Name), say.Count(total, "cell"), say.Int(c.step)))
		err = c.share(ctx, census, listed)
	}
	return list, err
}

func (c *cells) share(ctx *job.Context, census *thin.Census, listed []raster.Cell) error {
	keys, members, missed := make([]string, len(listed)), map[string][]int{}, 0
	for _, b := range census.GroupBy {
		values, err := census.Values(b, listed)
		if err != nil {
			return err
		}
		for i, v := range values {
			keys[i] += fmt.Sprintln(v)
		}
	}
	for i, key := range keys {
		members[key] = append(members[key], i)
	}
	for _, g := range census.Groups {
		key := ""
		for _, v := range g.Values {
			key += fmt.Sprintln(v)
		}
		own := slice.Sum(slice.Take(c.areas, members[key]))
		for _, i := range members[key] {
			c.areas[i] *= g.Measure() / own
		}
		if own == 0 {
			missed += g.Drawable.Cells
		}
	}
	if missed > 0 {
		ctx.Say(say.Warning("cells-left-out",
			"The totals leave out %s, in strata or regions too small for the grid to meet. Merge those with others%s.",
			say.Count(missed, "cell"), say.Command("prepare")))
	}
	return nil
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
