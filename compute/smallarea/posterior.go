package smallarea

import (
	"math"
	"slices"

	"quadrat/compute/convergence"
)

// Summary describes the posterior of one quantity.
type Summary struct {
	// Estimate and StdError are the posterior mean and standard deviation, unless LongTailed.
	Estimate, StdError float64
	// Lower and Upper bound the equal-tailed interval.
	Median, Lower, Upper float64
	// LongTailed says that a few huge draws swamp the mean, which then may not even exist. Estimate
	// is the median instead, and StdError half the width of the central 68% interval.
	LongTailed bool
	convergence.Diagnosis
}

// Parameter is a summary with each chain's draws.
type Parameter struct {
	Summary
	Traces [][]float64
}

// Area is the posterior of an area's proportion or rate.
type Area struct {
	Summary
	// Exceedance is the probability that it is above the threshold.
	Exceedance float64
}

// Posterior is a fitted model.
type Posterior struct {
	Areas        []Area
	Coefficients []Parameter
	// Variance is σ².
	Variance Parameter
	// SpatialShare is ρ, or nil without a spatial effect.
	SpatialShare *Parameter
	// Overall is the population-weighted mean of all areas' rates, or nil without populations. Under a
	// half-normal prior its Estimate is the median when some areas are predicted, unless Smeared.
	Overall *Parameter
	// Smeared says that the overall estimate predicts those areas from the coefficients' medians instead.
	Smeared bool
	// Converged says that every parameter and area passed its diagnostics.
	Converged bool
}

// Parameters lists the coefficients, σ², then ρ and the overall rate where there are such.
func (p *Posterior) Parameters() []Parameter {
	all := append(append([]Parameter(nil), p.Coefficients...), p.Variance)
	for _, optional := range []*Parameter{p.SpatialShare, p.Overall} {
		if optional != nil {
			all = append(all, *optional)
		}
	}
	return all
}

// Worst is the largest R-hat and the smallest sample sizes of all parameters and areas.
func (p *Posterior) Worst() convergence.Diagnosis {
	worst := p.Variance.Diagnosis
	include := func(d convergence.Diagnosis) {
		worst = convergence.Diagnosis{
			Rhat: max(worst.Rhat, d.Rhat), BulkESS: min(worst.BulkESS, d.BulkESS), TailESS: min(worst.TailESS, d.TailESS),
		}
	}
	for _, parameter := range p.Parameters() {
		include(parameter.Diagnosis)
	}
	for _, area := range p.Areas {
		include(area.Diagnosis)
	}
	return worst
}

// Summarise pools the records of RunChain, with intervals at a level such as 0.95.
func (s *Sampler) Summarise(chains [][]float64, level float64) *Posterior {
	records := make([]record, len(chains))
	for i, cells := range chains {
		records[i] = s.recordOver(cells)
	}
	judge, p := convergence.NewJudge(len(chains), s.settings.Draws), s.x.Cols
	posterior := &Posterior{Variance: *parameter(judge, records, p+varianceTrace, level, true)}
	for j := range p {
		posterior.Coefficients = append(posterior.Coefficients, *parameter(judge, records, j, level, false))
	}
	if s.graph != nil {
		posterior.SpatialShare = parameter(judge, records, p+rhoTrace, level, false)
	}
	if s.shares != nil {
		posterior.Overall = parameter(judge, records, p+overallTrace, level, s.model.Family == Poisson)
	}
	if s.stored != s.settings.Draws {
		judge = convergence.NewJudge(len(chains), s.stored)
	}
	posterior.Areas = make([]Area, len(s.model.Cases))
	for i := range posterior.Areas {
		posterior.Areas[i] = s.area(judge, records, i, level)
	}
	if s.shares != nil && s.model.Priors.SigmaScale > 0 && len(s.sampled) < len(s.model.Cases) {
		s.centreOverall(posterior)
	}
	posterior.Converged = !slices.ContainsFunc(posterior.Parameters(), func(p Parameter) bool { return !p.Converged() }) &&
		!slices.ContainsFunc(posterior.Areas, func(a Area) bool { return !s.areaConverged(a.Diagnosis) })
	return posterior
}

// areaConverged allows for chance when only some draws are stored. Among thousands of areas with a few
// hundred perfect draws each, some would miss the usual limits however long the chains ran: R-hat − 1
// is then about (χ²₇/7 − 1)/stored, which passes 6/stored twice in a hundred million.
func (s *Sampler) areaConverged(d convergence.Diagnosis) bool {
	stored := float64(s.stored)
	return d.Converged() || s.stride > 1 && d.Rhat <= max(convergence.LargestRhat, 1+6/stored) &&
		min(d.BulkESS, d.TailESS) >= min(convergence.LeastESS, Chains*stored/5)
}

func parameter(judge *convergence.Judge, records []record, row int, level float64, unbounded bool) *Parameter {
	p, draws := &Parameter{}, float64(len(records)*records[0].traces.Cols)
	for _, r := range records {
		p.Traces = append(p.Traces, r.traces.Row(row))
		for _, v := range r.traces.Row(row) {
			p.Estimate += v / draws
		}
	}
	for _, trace := range p.Traces {
		for _, v := range trace {
			p.StdError += (v - p.Estimate) * (v - p.Estimate) / (draws - 1)
		}
	}
	p.StdError, p.Diagnosis = math.Sqrt(p.StdError), judge.Diagnose(p.Traces)
	p.bound(judge.Quantile, level, unbounded)
	return p
}

func (s *Sampler) area(judge *convergence.Judge, records []record, i int, level float64) Area {
	var a Area
	draws, chains := float64(s.settings.Draws), float64(len(records))
	thetas := make([][]float64, len(records))
	for c, r := range records {
		thetas[c] = r.thetas.Row(i)
		a.Estimate += r.means[i] / chains
		a.Exceedance += r.exceeded[i]
	}
	squares := 0.0
	for _, r := range records {
		squares += r.squares[i] + draws*(r.means[i]-a.Estimate)*(r.means[i]-a.Estimate)
	}
	a.StdError, a.Exceedance = math.Sqrt(squares/(draws*chains-1)), a.Exceedance/(draws*chains)
	a.Diagnosis = judge.Diagnose(thetas)
	quantile := func(p float64) float64 { return s.model.Family.rate(judge.Quantile(p)) }
	a.bound(quantile, level, s.model.Family == Poisson && math.IsNaN(s.model.Cases[i]))
	return a
}

// bound adds the quantiles. A standard deviation is a quarter of the 95% interval's width for a
// normal posterior, and exceeds all of it only when a few draws dominate.
func (s *Summary) bound(quantile func(p float64) float64, level float64, unbounded bool) {
	s.Median, s.Lower, s.Upper = quantile(0.5), quantile((1-level)/2), quantile((1+level)/2)
	if unbounded && s.StdError > quantile(0.975)-quantile(0.025) {
		s.LongTailed, s.Estimate, s.StdError = true, s.Median, (quantile(0.8413)-quantile(0.1587))/2
	}
}
