package estimates

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// analysis is one run of the estimate command.
type analysis struct {
	*request
	ctx       *job.Context
	survey    *Survey
	variables []*Variable
	// denominator is nil unless ratios are wanted.
	denominator *Variable
	// sizes has each subpopulation's known size or NaN, or is nil.
	sizes []float64
	// cells are in the order of the tables: by column of subpopulations, variable and subpopulation.
	cells []*cell
	// ownValues keeps each CDF to the values of its own subpopulation.
	withCDFs, ownValues bool
}

// cell is every estimate of one variable in one subpopulation.
type cell struct {
	Subpopulation
	variable *Variable
	// members is what a mean or share per member is taken over. It is nil for any other variable.
	members *estimate.Domain
	// responses counts the sites with a value, and observed is their weight out of size.
	responses int
	// pairs counts those that have the denominator too.
	pairs          int
	observed, size float64
	knownSize      float64

	// sum is that of weight times value, and total the same in its own unit.
	sum                        estimate.Interval
	mean, total, ratio, extent estimate.Interval
	classes                    []estimate.Share
	percentiles                []estimate.Percentile
	values                     []float64
	cdf                        []estimate.Share

	// exceedance is set where the variable has a limit.
	exceedance     estimate.Exceedance
	nondetects     int
	tooFewDetected bool
}

// prepareCovariates reads a ratio's denominator, and settles what calibrated weights can estimate.
func (a *analysis) prepareCovariates() error {
	if a.RatioTo != "" {
		if _, err := a.survey.Numbers(a.RatioTo, "ratio-to"); err != nil {
			return err
		}
		var err error
		if a.denominator, err = a.survey.file.divisor(a.RatioTo); err != nil {
			return err
		}
	} else if slices.Contains(a.Statistics, "ratio") {
		return problem.New("a ratio needs a denominator").For("ratio-to").Fix("Choose the column to divide by.")
	}
	c, last := a.survey.file.calibration, len(a.survey.Subpopulations)-1
	if c == nil {
		return nil
	}
	if c.byRatio() && !math.IsNaN(c.size()) && a.survey.Subpopulations[last].Type == AllSites {
		if a.sizes == nil {
			a.sizes = slices.Repeat([]float64{math.NaN()}, last+1)
		}
		a.sizes[last] = c.size()
	}
	if slices.Min(a.survey.Design.Sample().Weight) > 0 {
		return nil
	}
	needsShares := slices.ContainsFunc(a.variables, func(v *Variable) bool {
		return v.Classes != nil || v.below != nil || v.threshold != nil
	})
	if len(a.Statistics) == 0 {
		a.Statistics = []string{"mean", "total", "ratio"}
	}
	if needsShares || slices.ContainsFunc([]string{"cdf", "pct", "cdftest"}, a.wants) {
		return problem.New("some calibrated weights are negative, which gives no proportions or distributions").For("calibration", "raked").
			Fix("Rake the weights, which keeps them positive, or bound them.")
	}
	return nil
}

// estimate takes one subpopulation at a time, so that its neighbourhoods serve every variable.
func (a *analysis) estimate() {
	subpopulations := a.survey.Subpopulations
	a.planCDFs()
	var grid [][]*cell
	for k, p := range subpopulations {
		domain := a.survey.Domain(p)
		row := make([]*cell, len(a.variables))
		for j, v := range a.variables {
			row[j] = &cell{Subpopulation: p, variable: v, size: domain.Size(), knownSize: math.NaN()}
			if a.sizes != nil {
				row[j].knownSize = a.sizes[k]
			}
			a.fill(row[j], domain)
			a.ctx.Progress(float64(k*len(row)+j+1) / float64(len(subpopulations)*len(row)))
		}
		grid = append(grid, row)
		if k+1 < len(subpopulations) && subpopulations[k+1].Type == p.Type {
			continue
		}
		for j := range a.variables {
			for _, row := range grid {
				a.cells = append(a.cells, row[j])
			}
		}
		grid = nil
	}
}

// longestCDF bounds the rows of the CDF table in spsurvey's layout, which repeats every value of a
// variable for every subpopulation.
const longestCDF = 200_000

func (a *analysis) planCDFs() {
	values := 0
	for _, v := range a.variables {
		values += len(v.distinct)
	}
	// A model is fitted anew at every step of a CDF, where other variances are only updated.
	fits := a.survey.Estimator.Method().IsModelBased()
	a.withCDFs = a.wants("cdf") && (!fits || a.affords("cdf", "the CDFs", values*(1+len(a.By)), true))
	rows := values * len(a.survey.Subpopulations)
	if a.ownValues = a.withCDFs && rows > longestCDF && len(a.survey.Subpopulations) > 1; a.ownValues {
		a.ctx.Say(say.Note("cdfs-at-own-values",
			"Each CDF lists only the values found in its own subpopulation, where it steps. Listing all values for "+
				"all would take %s rows.", say.Int(rows)))
	}
}

func (a *analysis) fill(c *cell, domain *estimate.Domain) {
	v := c.variable
	if v.members != nil {
		a.fillMembers(c, domain)
		return
	}
	observed := domain.Observed(v.present)
	c.responses, c.observed = len(observed.Sites()), observed.Size()
	if v.Classes != nil && (a.wants("cat") || v.Values == nil) {
		in := make([]float64, len(v.present))
		for class := range v.Classes.Levels {
			c.classes = append(c.classes, observed.Share(v.Indicator(class, in)))
		}
		c.extent = observed.Extent()
	}
	if v.Values == nil {
		return
	}
	if v.below != nil || v.threshold != nil {
		censored := observed.Censored(v.Values, v.below)
		c.nondetects = censored.Nondetects
		c.tooFewDetected = censored.TooFew()
		if v.threshold != nil {
			c.exceedance = censored.Against(*v.threshold)
		}
		if c.nondetects > 0 {
			a.fillCensored(c, observed, censored)
			return
		}
	}
	c.mean = v.mean(observed)
	c.sum = v.total(observed)
	c.total = a.survey.TotalScale(v.Name).Of(c.sum)
	if a.denominator != nil {
		c.ratio, c.pairs = observed.Ratio(v.Values, a.denominator.Values), len(observed.Observed(a.denominator.Values).Sites())
	}
	if a.wants("pct") {
		c.percentiles = domain.Percentiles(v.Values, a.fractions())
	}
	if a.withCDFs {
		c.values = a.cdfValues(v, observed)
		c.cdf = observed.CDF(v.Values, c.values)
	}
}

func (a *analysis) fractions() []float64 {
	fractions := make([]float64, len(a.Percentiles))
	for k, percent := range a.Percentiles {
		fractions[k] = percent / 100
	}
	return fractions
}

// isProportion reports whether a variable of zeros and ones gets the intervals of a proportion. It
// does, except where the variance estimator is spsurvey's.
func (v *Variable) isProportion(d *estimate.Domain) bool {
	return v.Classes != nil && !d.FollowsSpsurvey()
}

func (v *Variable) mean(d *estimate.Domain) estimate.Interval {
	if v.isProportion(d) {
		return d.Proportion(v.Values)
	}
	if v.below != nil {
		return d.Censored(v.Values, v.below).Mean()
	}
	return d.Mean(v.Values)
}

func (v *Variable) total(d *estimate.Domain) estimate.Interval {
	if v.isProportion(d) {
		return d.Share(v.Values).Units
	}
	return d.Total(v.Values)
}

func (a *analysis) cdfValues(v *Variable, d *estimate.Domain) []float64 {
	if !a.ownValues {
		return v.distinct
	}
	values := make([]float64, 0, len(d.Sites()))
	for _, i := range d.Sites() {
		values = append(values, v.Values[i])
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func (a *analysis) methods() []string {
	var sentences []string
	if slices.ContainsFunc(a.variables, func(v *Variable) bool { return v.Values != nil }) {
		if slices.ContainsFunc(a.variables, a.hasTotal) {
			sentences = append(sentences,
				"Totals are Horvitz–Thompson estimates, and means are their ratio to the sum of the weights.")
		}
		if a.sizes != nil {
			sentences = append(sentences, "Where the population's size is known, the total over that size is given as well.")
		}
		if a.wants("pct") {
			sentences = append(sentences, "Percentiles and their bounds come from inverting the estimated distribution function.")
		}
	}
	if slices.ContainsFunc(a.cells, func(c *cell) bool { return c.responses < len(c.Sites) }) {
		sentences = append(sentences, "Sites with a missing value were left out of that variable's estimates.")
	}
	return sentences
}
