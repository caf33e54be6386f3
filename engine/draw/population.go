package draw

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// Population is a frame as it is sampled: without unusable rows, cut into units if that was asked
// for, and with any legacy sites that it lacked.
type Population struct {
	// Frame has plane geometry. A site's Unit is a row of it.
	*frame.Frame
	// Rows gives each row's position in the file, or -1 for an added legacy site.
	Rows []int
	// Outlines has the shape of each unit when lines or polygons were made into a list, else nil.
	Outlines *frame.Geometry

	options *Options
	data    *job.Dataset
	strata  levels
	// members lists each stratum's rows. Without strata it has one entry, nil.
	members [][]int
	legacy  legacySites
	// overlap is the share of the polygons' area that is counted more than once.
	overlap float64

	// candidates says how the rows stand for whole, which is the population that they are drawn from.
	candidates *sampling.Candidates
	whole      sampling.Frame
	// measure is the count, length or area that a row accounts for, and stratumSizes its sum in each stratum.
	measure      func(row int) float64
	stratumSizes []float64
	// settled is the allocation, if the candidates could not be chosen without it.
	settled *allocation

	// clusterOf names each row's cluster in a two-stage design, and is otherwise nil.
	clusterOf *frame.Column
	// areClusters marks the list of a first stage, and listed a frame of clusters whose units the crews will list.
	areClusters, listed bool
}

// Population applies the settings that do not depend on the design or the sample size.
func (o *Options) Population(ctx *job.Context, data *job.Dataset) (*Population, error) {
	return o.populationOf(ctx, sampling.AllRows(data))
}

func (o *Options) populationOf(ctx *job.Context, candidates *sampling.Candidates) (*Population, error) {
	data := candidates.Data
	if err := data.Located(); err != nil {
		return nil, err
	}
	if o.Aux != "" && o.Caty != "" {
		return nil, problem.New("probabilities cannot follow both a size and a category").For("caty").
			Fix("Keep one of them. To use both, make the categories the strata.")
	}
	plane := *data.Frame
	plane.Geometry = data.Plane
	p := &Population{Frame: &plane, Rows: slice.Sequence(plane.Len()), options: o, data: data, candidates: candidates}
	for _, step := range []func(*job.Context) error{
		p.readClusterOptions, p.dropEmpty, p.dropMissing, p.makeUnits, p.findClusters,
		p.readLegacy, p.stratify, p.readLegacyDesign, p.readLegacyIDs,
	} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	p.warnOfOverlap(ctx)
	return p, nil
}

// Finite tells a list of units from a continuous surface.
func (p *Population) Finite() bool { return p.Geometry.Kind == frame.Points }

func (p *Population) keep(rows []int) {
	inFile := make([]int, len(rows))
	for k, i := range rows {
		inFile[k] = p.Rows[i]
	}
	p.Frame, p.Rows = p.Take(rows), inFile
}

// drop leaves out the rows that are unusable, with a warning that lists them.
func (p *Population) drop(ctx *job.Context, why say.Phrase, unusable func(i int) bool) error {
	var dropped []int
	for i := range p.Len() {
		if unusable(i) {
			dropped = append(dropped, p.SourceRow(i))
		}
	}
	switch len(dropped) {
	case p.Len():
		return problem.New("every row has %s", why).In(p.Name).Fix("Check the file, or choose another.")
	case 0:
		return nil
	}
	ctx.Say(say.Warning("rows-left-out", "%s: the population and the weights leave out %s with %s (%s).",
		say.File(p.Name), say.Count(len(dropped), "row"), why, say.Rows(dropped)))
	p.keep(slices.DeleteFunc(slice.Sequence(p.Len()), unusable))
	return nil
}

func (p *Population) dropEmpty(ctx *job.Context) error {
	g := p.Geometry
	if p.Finite() && p.Len() > 0 && g.TotalMeasure() == float64(p.Len()) {
		return nil
	}
	return p.drop(ctx, say.Words("an empty geometry"), func(i int) bool { return !(g.Measure(i) > 0) })
}

// needed lists the columns without which a row cannot be drawn.
func (o *Options) needed() []sampling.Need {
	all := []sampling.Need{
		{Name: o.Stratum, Flag: "stratum", Role: "stratum", Use: sampling.Grouping},
		{Name: o.Caty, Flag: "caty", Role: "category"},
		{Name: o.Aux, Flag: "aux", Role: "size"},
		{Name: o.Cluster, Flag: "cluster", Role: "cluster"},
		{Name: o.CellColumn, Flag: "cell-column", Role: "stratum", Use: sampling.Grouping},
	}
	for _, name := range o.SpreadOver {
		all = append(all, sampling.Need{Name: name, Flag: "spread-over", Role: "covariate"})
	}
	for _, name := range o.BalanceOn {
		all = append(all, sampling.Need{Name: name, Flag: "balance-on", Role: "covariate"})
	}
	return slices.DeleteFunc(all, func(need sampling.Need) bool { return need.Name == "" })
}

func (p *Population) dropMissing(ctx *job.Context) error {
	for _, need := range p.options.needed() {
		c, err := p.Column(need.Name, need.Flag)
		if err != nil {
			return err
		}
		if p.options.SkipMissing {
			err = p.drop(ctx, say.F("no value in %q", say.Column(c.Name)), c.IsMissing)
		} else {
			err = p.refuseMissing(c, need)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Population) refuseMissing(c *frame.Column, need sampling.Need) error {
	var rows []int
	for i := range c.Len() {
		if c.IsMissing(i) {
			rows = append(rows, p.SourceRow(i))
		}
	}
	if rows == nil {
		return nil
	}
	return problem.New("the %s is missing in %s", need.Role, words.Rows(rows)).In(p.Name).At(rows[0], c.Name).
		For(need.Flag).
		Fix("Fill in the values, or choose to leave out rows with missing values.")
}

func (p *Population) stratify(*job.Context) error {
	p.strata, p.members = levels{kind: "stratum", names: []string{""}}, [][]int{nil}
	if p.options.Stratum != "" {
		c := p.Find(p.options.Stratum).Categories()
		p.strata.column, p.strata.names, p.members = c.Name, c.Levels, c.Groups()
	}
	p.measureStrata()
	return nil
}

// rowsOf lists the rows of stratum h.
func (p *Population) rowsOf(h int) []int {
	if p.members[h] == nil {
		return slice.Sequence(p.Len())
	}
	return p.members[h]
}

// stratumName is spsurvey's "None" when there are no strata.
func (p *Population) stratumName(h int) string { return cmp.Or(p.strata.names[h], "None") }

// measureStrata needs the rows to be final.
func (p *Population) measureStrata() {
	p.whole, p.measure = p.candidates.Frame(p.Frame)
	if p.strata.column == "" && !p.candidates.AreCells() {
		// A call for each of many points would be a sixth of a draw's time.
		p.stratumSizes = []float64{p.Geometry.TotalMeasure()}
		return
	}
	p.stratumSizes = make([]float64, len(p.members))
	for h, rows := range p.members {
		for _, i := range rows {
			p.stratumSizes[h] += p.measure(i)
		}
	}
	for i := 0; p.strata.column == "" && i < p.Len(); i++ {
		p.stratumSizes[0] += p.measure(i)
	}
}

// extents is each stratum's number of units, length or area, for the caller to keep.
func (p *Population) extents() []float64 { return slices.Clone(p.stratumSizes) }

// size is the whole frame's number of units, length or area.
func (p *Population) size() float64 { return slice.Sum(p.stratumSizes) }

const (
	// slightOverlap is what careless digitising leaves between neighbours.
	slightOverlap = 0.001
	// overlapProbes is enough places to notice a few times that.
	overlapProbes = 2000
)

// overlapOf estimates the share of polygons' summed area that counts ground more than once.
func overlapOf(g *frame.Geometry) float64 {
	if g.Kind != frame.Polygons || g.Len() < 2 {
		return 0
	}
	places, locator := spatial.Grid(g, overlapProbes), spatial.NewLocator(g)
	extra := 0.0
	var covering []int
	for k := range places.Len() {
		covering = locator.LocateAll(places.X[k], places.Y[k], covering)
		extra += 1 - 1/float64(max(1, len(covering)))
	}
	return extra / float64(max(1, places.Len()))
}

func (p *Population) warnOfOverlap(ctx *job.Context) {
	if p.overlap = overlapOf(p.Geometry); p.overlap > slightOverlap {
		ctx.Say(say.Warning("frame-overlaps", "Polygons in %s overlap. Shared ground counts once for each, which "+
			"makes up about %s%% of the total area.%> Dissolve them if each place should count once%s.",
			say.File(p.Name), say.Digits(100*p.overlap, 2), say.Command("prepare")))
	}
}
