package regression

import (
	"math"

	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/compute/say"
)

const (
	// fewBlocks is the size of region, in blocks, under which the bootstrap is unsteady.
	fewBlocks = 12
	// fewSitesPerTerm is where residuals begin to understate the errors noticeably.
	fewSitesPerTerm = 15
	// fewInTail is the fewest replicates beyond a bound that place it tolerably.
	fewInTail = 5
	// rareCategory is the most sites in a category whose coefficient the residuals say little about.
	rareCategory = 9
)

// reviewDropped counts the replicates that have no estimate, and refuses when they are the most.
func (a *analysis) reviewDropped(replicates regress.Replicates) error {
	dropped := replicates.Dropped()
	if dropped.Total == 0 {
		return nil
	}
	var reasons []say.Phrase
	for j, count := range dropped.Singular {
		if count > 0 && j == 0 {
			reasons = append(reasons, say.F("%s singular, holding no sites",
				say.Count(count, "resample was", "resamples were")))
		} else if count > 0 {
			reasons = append(reasons, say.F("%s singular, with no information on %q",
				say.Count(count, "resample was", "resamples were"), say.Column(a.design.Names[j])))
		}
	}
	if dropped.Unsolved > 0 {
		reasons = append(reasons, say.F("%s gave the robust fit no solution", say.Count(dropped.Unsolved, "resample")))
	}
	count := say.F("%s of %s were dropped: %s", say.Int(dropped.Total), say.Count(replicates.Len(), "replicate"),
		say.Join("; ", reasons...))
	if !replicates.Usable() {
		return problem.New("%s", count).In(a.data.Name).For("covariates").
			Fix("Merge rare categories, remove covariates that vary in only one place, or use smaller blocks.")
	}
	a.ctx.Say(say.Warning("replicates-dropped",
		"%s. The intervals rest on the others.%> Merging rare categories or using smaller blocks avoids this%s.", count,
		say.Setting("block")))
	return nil
}

// reviewBlocks warns of what makes the bootstrap's intervals less trustworthy than they look.
func (a *analysis) reviewBlocks(grid *regress.Grid, bootstrap *regress.Bootstrap) {
	n, size := len(a.rows), grid.Size()
	if a.reachesPastBlocks(grid) {
		outcome := say.F(
			"Principal components allow for that%s, as would covariates that explain the broad pattern%s.",
			say.Set("interval", "scpc"), say.Setting("covariates"))
		if a.leading == scpcInterval {
			outcome = say.F("The intervals given are those from principal components, which allow for it. The " +
				"chart's band is still the bootstrap's.")
		}
		a.ctx.Say(say.Warning("dependence-beyond-blocks", "The residuals are correlated out to about %s, further "+
			"than a block's side, so even the bootstrap intervals are likely too narrow. %s",
			say.Text(a.length(roughly(a.dependence.Reach))), outcome))
	}
	if blocks := a.region.Area() / (size * size); blocks < fewBlocks {
		a.ctx.Say(say.Warning("few-blocks", "The region has room for only %s blocks, so resamples differ little and "+
			"the intervals are rough.%> Try smaller blocks%s.", say.Digits(blocks, 2), say.Setting("block")))
	}
	if ratio := bootstrap.MeanSites / float64(n); math.Abs(ratio-1) > 0.25 {
		a.ctx.Say(say.Warning("resamples-differ-in-size", "A resample holds %s sites on average, against the "+
			"sample's %s, because the sites are spread unevenly between the region's edge and its interior. That "+
			"alone makes the intervals about %s%% too %s.", say.Fixed(bootstrap.MeanSites, 0), say.Int(n),
			say.Fixed(100*math.Abs(1/math.Sqrt(ratio)-1), 0), say.Words(pick(ratio > 1, "narrow", "wide"))))
	}
	if 4*bootstrap.Unreached > n {
		a.ctx.Say(say.Warning("sites-in-no-block", "%s of the %s lie where no whole block fits in the region, and "+
			"are in no resample.%> Smaller blocks reach more%s.", say.Int(bootstrap.Unreached), say.Count(n, "site"),
			say.Setting("block")))
	}
	if a.Step != nil && math.Abs(grid.Step() / *a.Step - 1) > 1e-9 {
		a.ctx.Say(say.Note("step-adjusted",
			"The anchor step is %s: it must go into the block's side from 1 to %s times.",
			say.Text(a.length(grid.Step())), say.Int(regress.MaxSteps)))
	}
	a.reviewCounts()
}

func (a *analysis) reviewCounts() {
	if n, p := len(a.rows), len(a.design.Names); n < max(50, fewSitesPerTerm*p) {
		a.ctx.Say(say.Warning("few-sites",
			"The block bootstrap is a method for large samples. With %s and %s its intervals may be too narrow.",
			say.Count(n, "site"), say.Count(p, "coefficient")))
	}
	if tail := (1 - a.Level()) / 2; tail*float64(a.Replicates) < fewInTail-1e-9 {
		a.ctx.Say(say.Warning("few-replicates", "%s place the bounds of a %s%% percentile interval poorly.%> Use at "+
			"least %s, or read the normal interval%s.", say.Count(a.Replicates, "replicate"), say.Digits(a.Conf, 8),
			say.Fixed(fewInTail/tail, 0), say.Setting("replicates")))
	}
	for _, e := range a.covariateEffects() {
		if e.IsNumeric() {
			continue
		}
		var rare []say.Phrase
		for level, rows := range e.Groups() {
			if len(rows) <= rareCategory {
				rare = append(rare, say.F("%q (%s)", say.Class(e.Levels[level]), say.Count(len(rows), "site")))
			}
		}
		if len(rare) > 0 {
			a.ctx.Say(say.Warning("rare-categories", "Bootstrap intervals are too narrow for categories with few "+
				"sites.%> In %q, merge %s with a similar category.", say.Column(e.Name), say.List(rare)))
		}
	}
}

// roughly rounds a positive number to two significant digits.
func roughly(v float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(v))) - 1)
	return math.Round(v/unit) * unit
}

func pick(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
