package regression

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/compute/say"
)

const (
	bootstrapInterval = "bootstrap"
	scpcInterval      = "scpc"
	mullerWatson      = "Müller, U. K. and Watson, M. W. (2022). Spatial correlation robust inference. Econometrica 90, 2901–2935."
)

// bounds is one kind of interval for a coefficient.
type bounds struct{ stdError, lower, upper float64 }

// reachesPastBlocks is when the bootstrap's intervals are likely too narrow.
func (a *analysis) reachesPastBlocks(grid *regress.Grid) bool {
	return a.dependence.Reach > grid.Size()
}

// addComponents gives each coefficient its second interval, and settles which of the two leads.
func (a *analysis) addComponents(coefficients []coefficient, grid *regress.Grid) error {
	for j := range coefficients {
		coefficients[j].scpc = bounds{math.NaN(), math.NaN(), math.NaN()}
	}
	if components := regress.NewComponents(a.sites.X, a.sites.Y); components != nil {
		a.components = components.Len()
		errors := components.StdErrors(a.model)
		for j, critical := range components.Criticals(a.model, a.Level()) {
			if c := &coefficients[j]; !math.IsInf(critical, 0) {
				c.scpc = bounds{errors[j], c.estimate - critical*errors[j], c.estimate + critical*errors[j]}
			}
		}
	}
	lacking := slices.IndexFunc(coefficients, func(c coefficient) bool { return math.IsNaN(c.scpc.stdError) })
	if lacking >= 0 && a.Interval == scpcInterval {
		return problem.New("too few sites inform %q for principal components to give it an interval", coefficients[lacking].name).In(a.data.Name).
			For("interval", bootstrapInterval).Fix("Merge rare categories, or use the bootstrap.")
	} else if lacking >= 0 {
		a.ctx.Say(say.Note("interval-left-empty",
			"Too few sites inform %q for principal components to give it an interval, so that is left empty.",
			say.Column(coefficients[lacking].name)))
	}
	if a.leading = bootstrapInterval; a.Interval == scpcInterval || a.Interval != bootstrapInterval && lacking < 0 && a.reachesPastBlocks(grid) {
		a.leading = scpcInterval
	}
	for j := range coefficients {
		if c := &coefficients[j]; a.leading == scpcInterval {
			c.bounds = c.scpc
		} else {
			c.bounds = c.bootstrap
		}
	}
	return nil
}

func (a *analysis) componentsSentence() string {
	start := "Beside those stand intervals"
	if a.leading == scpcInterval {
		start = "The standard errors and intervals reported are those"
	}
	return fmt.Sprintf("%s from %d spatial correlation principal components, which allow for an average correlation of up to 0.03 (Müller and Watson 2022).", start, a.components)
}
