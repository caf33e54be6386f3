package draw

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/hotspot"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

type infillRequest struct {
	N        int       `flag:"n" label:"Number of new sites" help:"How many more samples you can take." default:"20" min:"1" max:"10000"`
	Input    job.Input `flag:"input" label:"Map of chances" help:"The places that kriging predicted with a limit: its table of sites." required:"true" group:"Files"`
	Chance   string    `flag:"chance" label:"Chance of being above the limit" help:"The column that gives it for each place, from 0 to 1." column:"numeric" default:"PAbove" group:"Files"`
	Existing job.Input `flag:"legacy" label:"Existing sites" help:"The sites that have been measured. New sites keep away from them." group:"Files"`
	reach
	Prefix string `flag:"prefix" label:"Site IDs start with" help:"The text before each new site's number." default:"Extra-" group:"More settings"`
	job.Random
}

const (
	// New sites go where the doubt is at least this share of the greatest, or else to the most doubtful places, of
	// which each site has placesPerSite to choose from.
	leastDoubt    = 0.5
	placesPerSite = 5
	// littleDoubt is a chance of a wrong verdict at which more sites are hardly needed.
	littleDoubt = 0.05
)

func (r *infillRequest) Run(ctx *job.Context) (*job.Result, error) {
	data, err := ctx.Load(r.Input)
	if err != nil {
		return nil, err
	}
	if data.Find(r.Chance) == nil {
		return nil, problem.New("it has no column %q with the chance of being above a limit", r.Chance).In(data.Name).
			For("chance").Fix("Krige with a limit first, and use its table of sites.")
	}
	options := &Options{UnitOptions: UnitOptions{Units: "list"}}
	p, err := options.Population(ctx, data)
	if err != nil {
		return nil, err
	}
	chances, err := p.Numbers(r.Chance, "chance")
	if err != nil {
		return nil, err
	}
	// doubts are the chances that the likelier verdict is wrong.
	doubts := make([]float64, len(chances))
	weights := make([]float64, len(chances))
	for i, chance := range chances {
		if !(chance >= 0 && chance <= 1) {
			return nil, p.Fault(i, r.Chance, "the chance is missing, or not between 0 and 1").For("chance").
				Fix("Use the table that kriging wrote, with all its rows as they were.")
		}
		doubts[i] = min(chance, 1-chance)
		// The best density of sites goes as the square root of the weight, and so as the doubt.
		weights[i] = doubts[i] * doubts[i]
	}
	c, err := newCoverer(ctx, p, r.N, r.Existing, r.reach)
	if err != nil {
		return nil, err
	}
	if !(slices.Max(weights) > 0) {
		return nil, problem.New("the verdict is sure everywhere on this map, so no place needs another site").
			In(data.Name).Fix("Check the limit and its unit.")
	}
	if err := c.refuseCrowding(r.N); err != nil {
		return nil, err
	}
	ranked := slices.Sorted(slices.Values(slice.Take(doubts, c.open)))
	greatest := ranked[len(ranked)-1]
	least := min(leastDoubt*greatest, ranked[max(0, len(ranked)-placesPerSite*r.N)])
	// Places without doubt are used only if there are too few others.
	least = max(least, min(littleDoubt, ranked[len(ranked)-r.N]))
	c.open = slices.DeleteFunc(c.open, func(k int) bool { return doubts[k] < least })
	c.choose(ctx, onMap(c.places), onMap(&c.kept), weights, r.N, r.Seed)
	if greatest < littleDoubt {
		ctx.Say(say.Warning("little-doubt", "Wherever a new site can go, the verdict is already more than %s sure, "+
			"so more sites may add little.", say.Percent(1-littleDoubt)))
	}
	// The map's other columns are predictions, which must not be taken for measurements later.
	p.Frame = &frame.Frame{Name: p.Name, Geometry: p.Geometry,
		Columns: []*frame.Column{frame.NumberColumn(r.Chance, chances)}}
	return &job.Result{
		Findings: []say.Finding{c.infillFinding(slice.Take(chances, c.chosen)), notRandom},
		Methods: []string{fmt.Sprintf("New sites were chosen among the places with the least sure verdict, by k-means "+
			"with the existing sites held fixed. Each place counted by the square of its chance of a wrong verdict "+
			"(seed %d).", r.Seed)},
		Citations: []string{coverageSource},
		Tables:    []*frame.Frame{c.table(ctx, false, r.Prefix, 1)},
	}, nil
}

func (c *coverer) infillFinding(chances []float64) say.Finding {
	span := hotspot.Percent(slices.Min(chances))
	if high := hotspot.Percent(slices.Max(chances)); !slices.Equal(span, high) {
		span = say.F("between %s and %s", span, high)
	}
	var apart say.Phrase
	if c.kept.Len() > 0 {
		existing := spatial.NewTree(c.kept.X, c.kept.Y)
		gap := math.Inf(1)
		for _, k := range c.chosen {
			gap = min(gap, existing.Closest(c.places.X[k], c.places.Y[k]).Distance())
		}
		apart = say.F(" No new site is closer than %s to an existing one.", c.length(gap))
	}
	return say.Finding{Kind: "next-sites", Estimate: new(float64(len(chances))), Unit: "sites"}.Said(
		"%s placed where the map is least sure. The chance of being above the limit there is %s.%s The aim is a "+
			"better map, not a verdict on the mean.",
		say.Count(len(chances), "new site was", "new sites were"), span, apart)
}
