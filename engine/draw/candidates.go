package draw

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/internal/sampling/cells"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// purpose says what a frame's candidates are for.
type purpose struct {
	designs []string
	size    Size
	seed    uint64
	rule    candidateRule
	// rehearsal makes the candidates themselves the population.
	rehearsal bool
}

// some reports whether any of the designs has a trait.
func (u purpose) some(has func(design.Traits) bool) bool {
	return slices.ContainsFunc(u.designs, func(name string) bool {
		traits, _ := design.Named(name)
		return has(traits)
	})
}

func (r *request) population(ctx *job.Context) (*Population, error) {
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	}
	r.SuitUnits(ctx, data, r.Design)
	use := purpose{designs: []string{r.Design}, size: r.Size, seed: r.Seed, rule: usualRule}
	if use.some(func(t design.Traits) bool { return t.Totals }) {
		use.rule = balancingRule
	}
	if r.PerCluster > 0 {
		use.rule = clusterRule
	}
	if r.fewCandidates > 0 {
		use.rule.perSite = r.fewCandidates
		use.rule.least = 1
	}
	return r.populationFor(ctx, data, use)
}

// Rehearsed is Population for any frame on which samples of up to n sites will be tried. A large raster
// is narrowed to a random part of its cells: usually from least to most of them.
func (o *Options) Rehearsed(
	ctx *job.Context, data *job.Dataset, designs []string, n, least, most int, seed uint64,
) (*Population, error) {
	p, err := o.populationFor(ctx, data, purpose{
		designs: designs, size: Size{N: []string{strconv.Itoa(n)}}, seed: seed, rehearsal: true,
		rule: candidateRule{perSite: usualRule.perSite, least: float64(least), most: float64(most)},
	})
	if err == nil && p.candidates.Narrowed {
		ctx.Say(say.Note("raster-narrowed", "%s", p.narrowing()))
	}
	return p, err
}

// populationFor is Population for any frame.
func (o *Options) populationFor(ctx *job.Context, data *job.Dataset, use purpose) (*Population, error) {
	whole, err := sampling.Of(data)
	if err != nil {
		return nil, err
	}
	plan := o.planFor(ctx, data, whole.Unit(), use)
	var settled *allocation
	if use.some(func(t design.Traits) bool { return t.Lattice }) {
		plan.Lattice = &sampling.Lattice{
			Of: func(area float64) spatial.Lattice { return o.systematic().Lattice(frame.Box{}, area) },
			Points: func(scattered *sampling.Candidates) (points func(row int) int, err error) {
				settled, points, err = o.latticePoints(ctx, scattered, use)
				return points, err
			},
		}
	}
	candidates, err := whole.Candidates(ctx, plan)
	if err != nil {
		return nil, err
	}
	// Cells have areas of their own. Voronoi polygons serve only to even out a shifted grid's normal densities.
	if candidates.AreCells() && (o.Density != "normal" || o.layout() != design.ShiftedGrid) {
		o.PointChance = "equal"
	}
	p, err := o.populationOf(ctx, candidates)
	if err != nil {
		return nil, inFile(err, data.Name)
	}
	p.settled = settled
	return p, nil
}

func (o *Options) planFor(ctx *job.Context, data *job.Dataset, own sampling.Unit, use purpose) sampling.Plan {
	_, sites := largest(use.size.N)
	plan := sampling.Plan{
		Needs: o.needsFor(use), SkipMissing: o.SkipMissing, Seed: use.seed, AsPopulation: use.rehearsal,
		Kept:   func() (*frame.Geometry, error) { return o.legacyPlaces(ctx, data) },
		Marker: sampling.Need{Name: o.LegacyColumn, Flag: "legacy-column", Role: "legacy sites"}, Marks: marksLegacy,
		Count: func(whole sampling.Frame, groups *sampling.Parts) ([]int, error) {
			most, err := o.mostSitesIn(ctx, whole, groups, use.size)
			return use.rule.counts(most), err
		},
		// Each worker has a rehearsal of its own, and they cannot all keep the raster unpacked. Nor can a vast sample.
		Remember: !use.rehearsal && sites*leastPerSite <= use.rule.most,
	}
	switch {
	case use.some(func(t design.Traits) bool { return t.Halton }) && !own.IsCells():
		plan.Pattern = cells.Regular // Such a design cannot draw from candidates of which one was hit twice.
	case use.some(func(t design.Traits) bool { return t.Independent }) && !use.rehearsal:
		plan.Pattern = cells.Independent
	}
	return plan
}

// needsFor sorts the columns that the settings name by how they bear on the candidates. The strata are first, and
// any numbers of sites last.
func (o *Options) needsFor(use purpose) []sampling.Need {
	unequal := !use.some(func(t design.Traits) bool { return !t.Unequal })
	needs := append(o.needed(),
		sampling.Need{Name: o.RankBy, Flag: "rank-by", Role: "value to rank by"},
		sampling.Need{Name: o.Zone, Flag: "zone", Role: "zone"},
		sampling.Need{Name: use.size.NColumn, Flag: "n-column", Role: "number of sites", Use: sampling.Grouping})
	for k, need := range needs {
		if need.Flag == "aux" && unequal && !use.rehearsal && o.PerCluster == 0 {
			needs[k].Use = sampling.Sizing
		} else if need.Flag == "caty" && unequal {
			needs[k].Use = sampling.Grouping
		}
	}
	return slices.DeleteFunc(needs, func(need sampling.Need) bool { return need.Name == "" })
}

// legacyPlaces is nil without a file of legacy sites.
func (o *Options) legacyPlaces(ctx *job.Context, data *job.Dataset) (*frame.Geometry, error) {
	if !o.Legacy.Given() {
		return nil, nil
	}
	file, err := ctx.Load(o.Legacy)
	if err != nil {
		return nil, err
	}
	return data.Align(ctx, file)
}

// latticePoints gives each group a square number of times its stratum's sites, so it has to allocate them early.
func (o *Options) latticePoints(
	ctx *job.Context, scattered *sampling.Candidates, use purpose,
) (*allocation, func(row int) int, error) {
	const coarsest, finest = 2, 8
	p, err := o.populationOf(ctx, scattered)
	if err != nil {
		return nil, nil, err
	}
	settled, err := p.allocate(ctx, use.size, nil, design.Population{Geometry: p.Geometry})
	if err != nil {
		return nil, nil, err
	}
	finer := int(min(finest, max(coarsest, math.Sqrt(use.rule.most/float64(slice.Sum(settled.counts))))))
	stratumOf := make([]int, p.Len())
	for h, rows := range p.members {
		for _, i := range rows {
			stratumOf[i] = h
		}
	}
	return settled, func(row int) int { return finer * finer * max(1, settled.counts[stratumOf[row]]) }, nil
}

// Stands is the number of cells or the area that each row of a raster stands for. It is nil unless some
// stand for other than one unit.
func (p *Population) Stands() []float64 { return p.candidates.Stands() }

// Data is the file as it was read or, for a raster, the cells that stand for it.
func (p *Population) Data() *job.Dataset { return p.data }

// Narrowing is a sentence on the cells that stand for a raster, or "" if none were left out.
func (p *Population) Narrowing() string { return p.narrowing().String() }

func (p *Population) narrowing() say.Phrase {
	if !p.candidates.Narrowed {
		return nil
	}
	return say.F("The raster's %s were narrowed at random to %s, each weighted by what it stands for. "+
		"Patterns finer than their spacing count as noise.", say.Count(p.candidates.Cells, "cell"), say.Int(p.Len()))
}

// twoPhases says in plain words what drawing from candidates means for this design, or is nil.
func (s *sample) twoPhases() say.Phrase {
	if !s.partial() {
		return nil
	}
	text := say.F("The raster's %s were first narrowed at random to %s, and the sites were drawn from those. "+
		"The weights allow exactly for both steps.",
		say.Count(s.candidates.Cells, "cell"), say.Count(s.Len(), "candidate"))
	switch {
	case s.areas != nil && s.areas.spread != nil:
		text = say.F("%s DUST's neighbours and distances are those among the candidates.", text)
	case s.units.Balance != nil:
		text = say.F("%s The sample was balanced on the candidates' estimates of the totals.", text)
	}
	if slices.ContainsFunc(s.Strata, func(h design.Stratum) bool { return h.Near > 0 }) {
		text = say.F("%s Nearest replacements are the nearest candidates, which need not be adjacent cells.", text)
	}
	return text
}

// weighRows makes each row's chance follow how much of a raster it stands for, too.
func (p *Prepared) weighRows() {
	p.units.Stands = p.candidates.Stands()
	p.units.Own = p.candidates.Own()
	if p.units.Stands == nil || !p.Design.traits.Unequal {
		return
	}
	sizes := make([]float64, p.Len())
	for h := range p.members {
		// Only ratios within a stratum matter, and these are mostly 1, which adds up without rounding.
		rows := p.rowsOf(h)
		for _, i := range rows {
			sizes[i] = p.units.Stands[i] / p.units.Stands[rows[len(rows)-1]]
			if p.units.Size != nil {
				sizes[i] *= p.units.Size[i]
			}
		}
	}
	if p.units.Size != nil || slices.Min(sizes) < slices.Max(sizes) {
		p.units.Size = sizes
	}
}
