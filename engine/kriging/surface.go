package kriging

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// per is the area or length that a value on a surface is an amount per.
func (r *krigeRequest) per() (float64, error) {
	per := *cmp.Or(r.Per, new(1.0))
	if !(per > 1/largest) {
		return 0, problem.New("%v is not a usable size", per).For("per").Fix("Give a size above zero, such as 10000 for a hectare.")
	}
	return per, nil
}

// overGrid makes the population of a frame of lines or polygons. Each site takes the attributes of
// the feature that it lies on.
func (r *krigeRequest) overGrid(ctx *job.Context, p *population, sites *frame.Geometry) error {
	per, err := r.per()
	if err != nil {
		return err
	}
	features := p.layGrid(*cmp.Or(r.Grid, new(max(10000, min(20*len(p.measured.rows), mostGrid)))), per)
	if p.grid == 0 {
		return problem.New("the frame has no area or length").In(p.source.Name).For("frame").Fix("Choose a frame whose shapes are not empty.")
	}
	box := p.source.Plane.Bounds()
	nearest, err := p.place(ctx, sites, spatial.NewFinder(p.source.Plane).Nearest, slack*frame.Distance(box.Width(), box.Height()))
	if err != nil {
		return err
	}
	return r.addSites(p, sites, r.attributes(p.source.Frame).Take(slices.Concat(features, nearest)))
}

// mostGrid bounds the default grid.
const mostGrid = 1_000_000

// overPoints makes the population of a frame of points that the sites are not among, such as a grid.
// Where nearly all are, the mismatch is a fault.
func (r *krigeRequest) overPoints(ctx *job.Context, p *population, sites *frame.Geometry, mismatch error) (err error) {
	tree, box := spatial.NewTree(p.x, p.y), p.source.Plane.Bounds()
	diagonal, on := frame.Distance(box.Width(), box.Height()), 0
	// Points that lie along a line are further apart than their box suggests.
	spacing := max(math.Sqrt(box.Width()*box.Height()/float64(len(p.x))), diagonal/float64(len(p.x)))
	for _, i := range p.measured.rows {
		if tree.Closest(sites.X[i], sites.Y[i]).Distance() <= min(slack*diagonal, spacing/20) {
			on++
		}
	}
	if 10*on >= 9*len(p.measured.rows) {
		return mismatch
	}
	nearest, err := p.place(ctx, sites, nearestOf(tree), max(2*spacing, diagonal/10))
	if err != nil {
		return err
	}
	if 10*on > len(p.measured.rows) {
		ctx.Say(say.Warning("few-sites-on-frame", "Only %s of the %s are points of %s, so every point is predicted, "+
			"measured or not.%> If the sites were drawn from a frame, check that this is it%s.", say.Int(on),
			say.Count(len(p.measured.rows), "site"), say.File(p.source.Name), say.Setting("frame")))
	} else {
		ctx.Say(say.Note("sites-not-frame-points",
			"The sites are not points of %s, so every point is predicted, and counts once in the total.",
			say.File(p.source.Name)))
	}
	if _, _, regular := p.source.Lattice(); regular && len(p.x) > 1 {
		p.cell = tree.Nearest(p.x[0], p.y[0], 2, nil)[1].Distance()
	}
	if p.size, err = r.areas(p.source.Frame); err != nil {
		return err
	}
	points := *p.source.Frame
	points.Geometry = nil
	atSites := points.Take(nearest)
	var borrowed []string
	for k, c := range atSites.Columns {
		if !slices.Contains(r.attributes(&points).Columns, points.Columns[k]) {
			continue
		}
		if own := p.measured.Find(c.Name); own != nil && own.IsNumeric() == c.IsNumeric() {
			atSites.Columns[k] = own.Take(p.measured.rows).Renamed(c.Name)
		} else {
			borrowed = append(borrowed, c.Name)
		}
	}
	if borrowed != nil {
		ctx.Say(say.Note("attributes-from-nearest", "Each site takes %s from the nearest point of %s.",
			say.List(say.Each(say.Column, borrowed)), say.File(p.source.Name)))
	}
	units := points.Take(slices.Concat(slice.Sequence(points.Len()), nearest))
	units.Columns = frame.Stack(points.Name, &points, atSites).Columns
	return r.addSites(p, sites, units)
}

func nearestOf(tree *spatial.Tree) func(x, y float64) (int, float64) {
	return func(x, y float64) (int, float64) {
		closest := tree.Closest(x, y)
		return closest.Row, closest.Distance()
	}
}

// place finds the frame's feature nearest each site. Beyond reach, a site is off the frame.
func (p *population) place(ctx *job.Context, sites *frame.Geometry, nearest func(x, y float64) (int, float64), reach float64) ([]int, error) {
	var features, outside []int
	for _, i := range p.measured.rows {
		feature, gap := nearest(sites.X[i], sites.Y[i])
		if features = append(features, feature); !(gap <= reach) {
			outside = append(outside, i)
		}
	}
	if len(outside) == len(features) {
		return nil, problem.New("none of the sites lies on %s", p.source.Name).In(p.measured.Name).For("frame").
			Fix("Use the frame that the sites were drawn from, and check both coordinate systems.")
	}
	if len(outside) > 0 {
		ctx.Say(say.Warning("sites-off-frame",
			"Sites that lie off the frame are used, with the attributes of the nearest feature: %s of %s.",
			say.Text(sourceRows(p.measured.Frame, outside)), say.File(p.measured.Name)))
	}
	return features, nil
}

// addSites puts the sites after the frame's places, as units of no size. The table has a row for each of both.
func (r *krigeRequest) addSites(p *population, sites *frame.Geometry, table *frame.Frame) error {
	rows := p.measured.rows
	p.listed = len(p.x)
	p.x, p.y = slices.Concat(p.x, slice.Take(sites.X, rows)), slices.Concat(p.y, slice.Take(sites.Y, rows))
	p.size = slices.Concat(p.size, make([]float64, len(rows)))
	p.units = table.With(frame.NumberColumn("x", p.x), frame.NumberColumn("y", p.y))
	areas, err := r.areas(p.measured.Take(rows))
	unsampled := slices.Repeat([]float64{math.NaN()}, p.listed)
	p.values = slices.Concat(unsampled, slice.Take(p.measured.values, rows))
	if p.below = nil; p.measured.below != nil {
		p.below = slices.Concat(make([]bool, p.listed), slice.Take(p.measured.below, rows))
	}
	p.density = slices.Concat(unsampled, ratios(p.values[p.listed:], areas))
	return err
}

// attributes is the frame without its shapes, and with only the columns that the request uses, or all
// when it names one that is not there, so that the error can list them.
func (r *krigeRequest) attributes(f *frame.Frame) *frame.Frame {
	used := *f
	used.Geometry, used.Columns = nil, nil
	for _, name := range append(r.names(), r.By, r.Stratum, r.Weights) {
		switch c := f.Find(name); {
		case name == "" || name == "x" || name == "y" || slices.Contains(used.Columns, c):
		case c == nil:
			used.Columns = f.Columns
			return &used
		default:
			used.Columns = append(used.Columns, c)
		}
	}
	return &used
}

// layGrid places about n points and returns their features. A feature's points share its exact
// size, and one too small to catch a point gets one at its centre.
func (p *population) layGrid(n int, per float64) []int {
	shapes := p.source.Plane
	grid, counts := spatial.Grid(shapes, n), make([]int, shapes.Len())
	for _, feature := range grid.Feature {
		counts[feature]++
	}
	middles := shapes.Centroids()
	for i, count := range counts {
		if count == 0 && shapes.Measure(i) > 0 {
			grid.X, grid.Y, grid.Feature = append(grid.X, middles.X[i]), append(grid.Y, middles.Y[i]), append(grid.Feature, i)
			counts[i] = 1
		}
	}
	sizes := make([]float64, len(counts))
	for i, count := range counts {
		sizes[i] = shapes.Measure(i) / float64(count) / per
	}
	p.x, p.y, p.size, p.grid = grid.X, grid.Y, slice.Take(sizes, grid.Feature), grid.Len()
	p.footprint = per
	return grid.Feature
}
