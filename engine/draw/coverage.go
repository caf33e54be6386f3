package draw

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/kmeans"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// reach confines new sites to where sampling is possible.
type reach struct {
	Reachable       job.Input `flag:"reachable" label:"Where sampling is possible" help:"Polygons, or a raster that is not 0 there. New sites go only there, but are placed so as to cover the whole area."`
	ReachableColumn string    `flag:"reachable-column" label:"Or a column that marks it" help:"Sampling is possible unless this column is empty, 0, no or false." column:"any"`
}

// coverer places sites so that they leave the smallest gaps.
type coverer struct {
	*Population
	// places stand for the frame, each for its size. New sites are chosen among those that are open.
	places *spatial.Places
	sizes  []float64
	open   []int
	// kept are the existing sites. One that is no row of the frame has the feature -1, and one without an ID has "".
	kept    spatial.Places
	keptIDs []string
	// chosen are the places of the new sites.
	chosen []int
}

// ground is the frame's points, or about so many places on its lines or polygons, with the size that each stands for.
func (p *Population) ground(count int) (*spatial.Places, []float64) {
	places := spatial.Grid(p.Geometry, count)
	sizes := slices.Repeat([]float64{p.size() / float64(places.Len())}, places.Len())
	for k := 0; p.Finite() && k < len(sizes); k++ {
		sizes[k] = p.measure(places.Feature[k])
	}
	return places, sizes
}

func newCoverer(ctx *job.Context, p *Population, n int, existing job.Input, r reach) (*coverer, error) {
	c := &coverer{Population: p}
	c.places, c.sizes = p.ground(min(max(40_000, 200*n), 500_000))
	for k, site := range p.legacy.sites {
		if p.legacy.fileRows[k] < 0 {
			c.keep(site.X, site.Y, site.Unit, "")
		}
	}
	if err := c.readKept(ctx, existing); err != nil {
		return nil, err
	}
	return c, c.findOpen(ctx, r)
}

func (c *coverer) keep(x, y float64, unit int, id string) {
	c.kept.X = append(c.kept.X, x)
	c.kept.Y = append(c.kept.Y, y)
	c.kept.Feature = append(c.kept.Feature, unit)
	c.keptIDs = append(c.keptIDs, id)
}

// readKept leaves out the sites that gave no measurement and never will: they fill no gap.
func (c *coverer) readKept(ctx *job.Context, existing job.Input) error {
	if !existing.Given() {
		return nil
	}
	file, err := ctx.Load(existing)
	if err != nil {
		return err
	}
	places, err := c.data.Align(ctx, file)
	if err != nil {
		return err
	}
	places = places.Centroids()
	if err := c.refuseStrays(file, places, "legacy"); err != nil {
		return err
	}
	sites, err := sitefile.Read(file.Frame)
	if err != nil {
		return err
	}
	statuses := fieldwork.StatusColumn(file.Frame)
	ids := file.Find(sitefile.IDNames()...)
	var unused []int
	// The members or visits of a site repeat its place.
	seen := map[[2]float64]bool{}
	for i, x := range places.X {
		status := adjust.NotEvaluated
		if statuses != nil {
			status, _ = fieldwork.Recognise(statuses.Text(i))
		}
		switch at := [2]float64{x, places.Y[i]}; {
		case status == adjust.NoAccess || status == adjust.NonTarget || sites.StandsIn(i) && status != adjust.Sampled:
			unused = append(unused, file.SourceRow(i))
		case !seen[at]:
			seen[at] = true
			if c.keep(x, places.Y[i], -1, ""); ids != nil {
				c.keptIDs[len(c.keptIDs)-1] = ids.Text(i)
			}
		}
	}
	if unused != nil {
		ctx.Say(say.Note("existing-sites-left-out", "Unused replacements, and sites that could not be sampled, do "+
			"not count as existing sites: %s of %s.", say.Rows(unused), say.File(file.Name)))
	}
	return nil
}

// findOpen lists the places that can be reached and have no site yet.
func (c *coverer) findOpen(ctx *job.Context, r reach) error {
	reachable, err := c.inLayer(ctx, r.Reachable)
	if err != nil {
		return err
	}
	var marks *frame.Column
	if r.ReachableColumn != "" {
		if marks, err = c.Column(r.ReachableColumn, "reachable-column"); err != nil {
			return err
		}
	}
	same := min(c.samePlace(), c.Geometry.Bounds().Width()/1e4)
	for k, gap := range onMap(c.places).Gaps(onMap(&c.kept)) {
		if gap > same*same && reachable(k) && (marks == nil || marksLegacy(marks.Text(c.places.Feature[k]))) {
			c.open = append(c.open, k)
		}
	}
	return nil
}

// inLayer tells the places that lie in a layer, or all if there is none.
func (c *coverer) inLayer(ctx *job.Context, input job.Input) (func(place int) bool, error) {
	if !input.Given() {
		return func(int) bool { return true }, nil
	}
	layer, err := ctx.LoadLayer(input)
	if err != nil {
		return nil, err
	}
	if layer.Raster != nil {
		own := c.data.Own(frame.NewPoints(c.places.X, c.places.Y))
		points, err := c.data.WithCells(&frame.Frame{Name: c.Name, Geometry: own})
		if err != nil {
			return nil, err
		}
		bands, err := layer.ColumnsAt(ctx, points)
		return func(k int) bool { return marksLegacy(bands[0].Text(k)) }, err
	}
	shapes, err := c.data.Align(ctx, layer)
	if err != nil {
		return nil, err
	}
	if shapes.Kind != frame.Polygons {
		return nil, problem.New("it has %s, which enclose no ground", shapes.Kind).In(layer.Name).For("reachable").
			Fix("Give polygons or a raster of the places where sampling is possible.")
	}
	inside := spatial.NewLocator(shapes)
	return func(k int) bool { return inside.Contains(c.places.X[k], c.places.Y[k]) }, nil
}

func onMap(places *spatial.Places) kmeans.Points {
	points := kmeans.Points{Dimensions: 2}
	for k, x := range places.X {
		points.Values = append(points.Values, x, places.Y[k])
	}
	return points
}

// space has the places and the kept sites: on the map, or else among the covariates, each scaled to a standard
// deviation of 1. A kept site has the covariates of the nearest place.
func (c *coverer) space(names []string) (places, kept kmeans.Points, err error) {
	if names == nil {
		return onMap(c.places), onMap(&c.kept), nil
	}
	var scaled [][]float64
	for _, name := range names {
		for _, values := range covariates(c.Find(name)) {
			values = slice.Take(values, c.places.Feature)
			mean := weightedMean(values, c.sizes, func(v float64) float64 { return v })
			variance := weightedMean(values, c.sizes, func(v float64) float64 { return (v - mean) * (v - mean) })
			if slices.Min(values) == slices.Max(values) || !(variance < math.Inf(1)) {
				return places, kept, problem.New("its values are all the same, or too large").In(c.Name).At(0, name).
					For("spread-over").Fix("Choose another column.")
			}
			deviation := math.Sqrt(variance * float64(len(values)) / float64(len(values)-1))
			for k := range values {
				values[k] = (values[k] - mean) / deviation
			}
			scaled = append(scaled, values)
		}
	}
	places.Dimensions = len(scaled)
	for k := range c.sizes {
		for _, values := range scaled {
			places.Values = append(places.Values, values[k])
		}
	}
	tree := spatial.NewTree(c.places.X, c.places.Y)
	var nearest []int
	for k, x := range c.kept.X {
		nearest = append(nearest, tree.Closest(x, c.kept.Y[k]).Row)
	}
	return places, places.Take(nearest), nil
}

func weightedMean(values, weights []float64, of func(float64) float64) (total float64) {
	for k, v := range values {
		total += float64(weights[k] * of(v))
	}
	return total / slice.Sum(weights)
}

func (c *coverer) refuseCrowding(n int) error {
	if len(c.open) >= n {
		return nil
	}
	return problem.New("there is room for %d new sites, and %d are wanted", len(c.open), n).In(c.Name).For("n").
		Fix("Ask for fewer sites. If you said where sampling is possible, check that it overlaps the frame.")
}

// choose places n new sites.
func (c *coverer) choose(ctx *job.Context, places, kept kmeans.Points, weights []float64, n int, seed uint64) {
	search := kmeans.Coverage{Targets: places, Weights: weights, Fixed: kept, Candidates: places.Take(c.open),
		Confined: len(c.open)+c.kept.Len() < places.Len()}
	c.chosen = slice.Take(c.open, search.Cover(n, rng.New(seed, "coverage", 0), ctx.Progress))
	slices.Sort(c.chosen)
}

// cover is the design "coverage".
func (r *request) cover(ctx *job.Context) (*job.Result, error) {
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	}
	// Existing sites do not join the frame. But a raster's candidates must have their cells, for the covariates.
	plain := *r
	plain.LegacyDesign = sitefile.ByHand
	if data.Raster == nil || r.SpreadOver == nil {
		plain.Legacy = job.Input{}
	}
	p, err := plain.population(ctx)
	if err != nil {
		return nil, err
	}
	counts, err := p.strata.counts(r.N, "n")
	if err != nil {
		return nil, err
	}
	c, err := newCoverer(ctx, p, counts[0], r.Legacy, r.reach)
	if err != nil {
		return nil, err
	}
	n := counts[0] - c.kept.Len()
	if n < 1 {
		return nil, problem.New("no new site is asked for: the number of sites is %d, and %d exist already", counts[0],
			c.kept.Len()).For("n").Fix("Give the number of existing and new sites together.")
	}
	places, kept, err := c.space(r.SpreadOver)
	if err = cmp.Or(err, c.refuseCrowding(n)); err != nil {
		return nil, err
	}
	c.choose(ctx, places, kept, c.sizes, n, r.Seed)
	return c.coverageResult(ctx, r, places, kept), nil
}

// coverageDesign is offered by draw alone, since it cannot be rehearsed or estimated from.
func coverageDesign() job.Choice {
	return job.Choice{Value: design.Coverage().Name, Label: design.Coverage().Label,
		Hint: "Only for a map by kriging: it leaves the smallest gaps, but is not a probability sample."}
}
