package kriging

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/internal/meaning"
)

// warnOfUnevenSampling names a column whose classes were sampled at clearly different rates, if the model ignores it.
// Surveyors sample most where they expect most, so one mean for all classes is then too high.
func (a *analysis) warnOfUnevenSampling() {
	isCovariate := func(c *frame.Column) bool { return slices.Contains(a.Covariates, c.Name) }
	c, rates := meaning.PlannedStrata(slices.DeleteFunc(slices.Clone(a.units.Columns), isCovariate), a.values)
	if c == nil || a.Stratum != "" {
		return
	}
	most := slices.Index(rates, slices.Max(rates))
	least := slices.Index(rates, slices.Min(rates))
	a.ctx.Say(say.Warning("classes-sampled-unevenly", "Of the units with %q in %q, %s%% were sampled, but of "+
		"those with %q only %s%%. The model ignores this, which can bias the result.%> If the survey was "+
		"planned by these classes, use them as strata%s.", say.Class(c.Levels[most]), say.Column(c.Name),
		say.Digits(100*rates[most], 2), say.Class(c.Levels[least]), say.Digits(100*rates[least], 2),
		say.Set("stratum", c.Name)))
}
