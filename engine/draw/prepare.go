package draw

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// Size is how many sites to draw. Each list is one number, or names and numbers as in low=10,high=20.
type Size struct {
	N       []string `flag:"n" label:"Number of sites" help:"One number is the total, which is shared among the strata. With two stages it counts clusters. You can also give a number for each stratum: low=10,high=20." default:"50"`
	NColumn string   `flag:"n-column" label:"Numbers of sites, from a column" help:"Each stratum gets the number in its rows." column:"numeric" when:"stratum" group:"More settings"`
	Over    []string `flag:"over" label:"Replacement sites" help:"Extra sites, to be used in their order when a site cannot be sampled. With strata, every stratum gets this many. With two stages they are whole clusters." trait:"!Purposive"`
	Near    []string `flag:"near" label:"Nearest replacements per site" help:"Up to 10 neighbours that may stand in for a site with no access." group:"Nearby replacements" trait:"!Purposive"`
	// Loss, a fraction, replaces Over with as many as so many refusals are likely to need.
	Loss float64
}

// Prepared is a design that is ready to draw from a population. Goroutines may share it.
type Prepared struct {
	*Population
	// Plan draws the sites.
	*design.Plan
	Design Design

	// units is the population as the methods see it.
	units design.Population
	// allocated is how the sample was shared among the strata.
	allocated *allocation
	// sizes is what can be drawn in each stratum, and categorySizes in each of its categories.
	sizes         []float64
	categorySizes []map[string]float64
	simulated     design.Simulation
	// legacyRows lists each stratum's legacy sites by their rows in the legacy file.
	legacyRows [][]int
	// cells is the one-per-stratum design, once it has been read from the options.
	cells *design.OnePerStratum
	// areas is what DUST and ranked sets keep between strata and for their tables.
	areas *areaDraw
	// stages is nil unless sites are drawn within clusters. The Plan then draws the clusters.
	stages *stages
}

// Prepare readies the design of that name.
func (p *Population) Prepare(ctx *job.Context, name string, size Size) (*Prepared, error) {
	d, err := lookup(name)
	if err != nil {
		return nil, err
	}
	if p.InStages() {
		return p.prepareStages(ctx, d, size)
	}
	if d.traits.Areas && !p.Finite() {
		return nil, problem.New("%s draws whole units, not places on %s", d.Label, p.Geometry.Kind).In(p.Name).For("units").
			Fix("Take the frame as a list, or cut it into cells.")
	}
	ready := &Prepared{Population: p, Design: d, units: design.Population{Geometry: p.Geometry}}
	strata, err := ready.makeStrata(ctx, size)
	if err == nil {
		ready.Plan, err = design.NewPlan(ready.units, strata)
	}
	if err == nil {
		ready.simulated, err = ready.Simulate(ctx.Progress)
	}
	if err != nil {
		fault := inFile(err, p.Name)
		if p.Outlines != nil && fault.Flag == "n" && p.options.Units == "list" {
			fault.Remedy += " To place several sites in one feature, take the frame as a continuous surface."
		}
		return nil, fault
	}
	ready.sizes, ready.categorySizes = ready.drawable()
	ready.warnOfBunching(ctx)
	if ready.simulated.Rough {
		ctx.Say(say.Warning("probabilities-rough", "This design is slow to simulate, so its inclusion probabilities "+
			"are rough: each is an average over a wide neighbourhood.%> GRTS gives finer ones%s.",
			say.Set("design", "grts")))
	}
	return ready, nil
}

// inFile names the file of a fault that names none.
func inFile(err error, name string) *problem.Error {
	fault := problem.From(err)
	return fault.In(cmp.Or(fault.File, name))
}

func (p *Prepared) makeStrata(ctx *job.Context, size Size) ([]design.Stratum, error) {
	o, categories := p.options, p.options.CatyN
	if o.Caty != "" && o.Stratum == "" && isNamed(size.N) && categories == nil {
		categories, size.N = size.N, nil
	}
	if err := p.sizeByColumn(ctx); err != nil {
		return nil, err
	}
	var err error
	if p.allocated = p.settled; p.allocated == nil {
		if p.allocated, err = p.allocate(ctx, size, categories, p.units); err != nil {
			return nil, err
		}
	}
	counts := p.allocated.counts
	over, overErr := p.strata.counts(size.Over, "over")
	near, nearErr := p.strata.counts(size.Near, "near")
	if err := cmp.Or(overErr, nearErr, p.sizeByCategory(ctx, counts, categories)); err != nil {
		return nil, err
	}
	if slices.Max(near) > len(nearness) {
		return nil, problem.New("a site can have at most %d nearest replacements", len(nearness)).For("near").Fix("Ask for fewer.")
	}
	p.weighRows()
	strata, extents := make([]design.Stratum, len(counts)), p.extents()
	for h := range strata {
		strata[h] = design.Stratum{Name: p.strata.names[h], Rows: p.members[h], N: counts[h], Over: over[h], Near: near[h], Extent: extents[h]}
		p.allowFor(size.Loss, &strata[h])
	}
	if err := p.constrain(ctx, strata); err != nil {
		return nil, err
	}
	var unsampled []string
	for h := range strata {
		if strata[h].N == 0 && size.NColumn != "" {
			unsampled = append(unsampled, strata[h].Name)
		} else if strata[h].N == 0 {
			ctx.Say(say.Warning("stratum-gets-no-sites", "Stratum %q gets no sites, so estimates will not cover it%s.",
				say.Class(strata[h].Name), say.Setting("n")))
		} else if strata[h].Method, err = p.Design.method(ctx, p, &strata[h]); err != nil {
			return nil, err
		}
	}
	if unsampled != nil {
		ctx.Say(say.Note("strata-left-out",
			"Left out for having 0 in column %q, so that estimates will not cover them: %s.", say.Column(size.NColumn),
			say.QuotedList(say.Each(say.Class, unsampled))))
	}
	return strata, nil
}

// constrain adds the legacy sites and the minimum distance.
func (p *Prepared) constrain(ctx *job.Context, strata []design.Stratum) error {
	p.legacyRows = make([][]int, len(strata))
	if !p.Design.traits.Constrained {
		if p.legacy.sites != nil || p.options.MinDistance != nil {
			ctx.Say(say.Warning("constraints-not-used",
				"%s takes no legacy sites or minimum distance, so they were not used for it%s.",
				say.Words(p.Design.Label), say.Setting("design")))
		}
		return nil
	}
	distances, err := p.strata.amounts(p.options.MinDistance, "mindis")
	if err != nil {
		return err
	}
	for h, distance := range distances {
		strata[h].MinDistance = distance
	}
	for k, site := range p.legacy.sites {
		h := 0
		if p.strata.column != "" {
			h = slices.Index(p.strata.names, p.Find(p.strata.column).Text(site.Unit))
		}
		if p.units.Size != nil {
			if site.Size = p.units.Size[site.Unit]; site.Size == 0 && strata[h].N > 0 {
				return p.Fault(site.Unit, cmp.Or(p.options.Aux, p.options.Caty), "a legacy site has no chance of being drawn, so it can have no weight").
					For("legacy").Fix("Give it a size or category that can be drawn, or remove it from the legacy sites.")
			}
		}
		strata[h].Legacy, p.legacyRows[h] = append(strata[h].Legacy, site), append(p.legacyRows[h], p.legacy.fileRows[k])
	}
	return p.weighLegacy(ctx, strata)
}

// sizeByColumn makes probabilities proportional to a column.
func (p *Prepared) sizeByColumn(ctx *job.Context) error {
	o := p.options
	if !p.Design.traits.Unequal && (o.Caty != "" || o.Aux != "" && !p.Design.traits.Areas) {
		ctx.Say(say.Warning("probabilities-not-used",
			"%s sets its own probabilities, so column %q was not used for it.", say.Words(p.Design.Label),
			say.Column(o.Aux+o.Caty)))
	}
	if o.Aux == "" || !p.Design.traits.Unequal {
		return nil
	}
	sizes, err := p.Numbers(o.Aux, "aux")
	if err != nil {
		return err
	}
	var zeros []int
	for i, v := range sizes {
		if v < 0 || math.IsInf(v, 0) {
			return p.Fault(i, o.Aux, "the size is %s", frame.FormatNumber(v)).For("aux").Fix("Give every row a size of zero or more, or choose another column.")
		} else if v == 0 {
			zeros = append(zeros, p.SourceRow(i))
		}
	}
	if len(zeros) == len(sizes) {
		return problem.New("every size is zero").At(0, o.Aux).For("aux").Fix("Choose another column.")
	} else if zeros != nil && !p.candidates.Sized {
		ctx.Say(say.Warning("sizes-of-zero",
			"Column %q is zero in %s. They cannot be drawn, so estimates will not cover them%s.", say.Column(o.Aux),
			say.Rows(zeros), say.Setting("aux")))
	}
	p.units.Size = sizes
	return nil
}
