package estimates

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// laboratoryResults reports whether a limit or non-detects were asked for. Such tables often have no weights.
func (r *request) laboratoryResults() bool {
	return len(r.Threshold) > 0 || len(r.NondetectFlag) > 0 || r.Input.Reading.Nondetects == "km"
}

// keepSubstancesApart sees that a table with a row for each substance at each site gets no mean over them all.
func (f *SurveyFile) keepSubstancesApart(ctx *job.Context) {
	c := meaning.Substances(f.Frame)
	switch {
	case c == nil:
	case len(f.options.By) == 1 && f.Find(f.options.By[0]) == c:
		f.options.NoOverall = true
	default:
		ctx.Say(say.Question("several-substances",
			"Which substance is meant? The column %q names %s, and a mean over them all says nothing. Keep only the "+
				"rows of one, or give each a column of its own. If they share one limit, compare them one by one%s.",
			say.Column(c.Name), say.QuotedList(say.Each(say.Class, c.Categories().Levels)),
			say.Set("by", job.JoinList([]string{c.Name}))))
	}
}

// readMeasurement reads a column of numbers with its non-detects and its limit. It gives nil for any other column.
func (r *request) readMeasurement(ctx *job.Context, s *Survey, c *frame.Column) (*Variable, error) {
	threshold, err := r.ThresholdOf(s.Frame, c)
	if err != nil {
		return nil, err
	}
	own := s.file.members.Own(c.Name)
	_, below, _ := meaning.Measured(cmp.Or(own, c))
	switch {
	case own != nil && (!math.IsNaN(threshold) || below != nil && r.laboratoryResults()):
		return nil, problem.New("limits and non-detects need one value for each site, but this column has several").
			In(s.Name).At(0, c.Name).For("threshold").Fix("Join a table that has one result for each site.")
	case own != nil:
		return nil, nil
	case c.IsNumeric(), c.MostlyNumbers() && slices.ContainsFunc(c.Levels, meaning.IsNondetect):
	case below != nil && (slices.Contains(below, false) || r.laboratoryResults()):
	case math.IsNaN(threshold) || len(r.Var) > 1:
		return nil, nil
	}
	read, err := r.Read(ctx, r.Input, s.Frame, c.Name)
	if err != nil {
		return nil, err
	}
	v, err := ReadVariable(s.Frame, frame.NumberColumn(c.Name, read.Values), false)
	if err != nil {
		return nil, err
	}
	if !math.IsNaN(threshold) {
		v.threshold = &threshold
	}
	if v.below = read.Below; v.below != nil {
		v.Classes = nil
	}
	return v, nil
}

// longestCensoredCDF bounds the steps of a CDF with non-detects, since each takes a pass over the sites.
const longestCensoredCDF = 500

// fillCensored makes the Kaplan–Meier estimates. The mean and what follows from it are NaN if too few were detected.
func (a *analysis) fillCensored(c *cell, observed *estimate.Domain, censored *estimate.Censored) {
	c.mean = censored.Mean()
	c.sum = c.mean
	c.ratio = c.mean
	if !censored.TooFew() {
		c.sum = observed.Total(censored.Values())
		if a.denominator != nil {
			paired := observed.Observed(a.denominator.Values)
			c.pairs = len(paired.Sites())
			c.ratio = paired.Ratio(paired.Censored(c.variable.Values, c.variable.below).Values(), a.denominator.Values)
		}
	}
	c.total = a.survey.TotalScale(c.variable.Name).Of(c.sum)
	if a.wants("pct") {
		c.percentiles = censored.Percentiles(a.fractions())
	}
	if a.withCDFs {
		all := a.cdfValues(c.variable, observed)
		for part := range slices.Chunk(all, 1+len(all)/longestCensoredCDF) {
			c.values = append(c.values, part[len(part)-1])
		}
		c.cdf = censored.CDF(c.values)
	}
}

// comparedCells are those of the variables that have a limit.
func (a *analysis) comparedCells() []*cell {
	return slices.DeleteFunc(slices.Clone(a.cells), func(c *cell) bool { return c.variable.threshold == nil })
}

// hasTotal is false for a laboratory's concentration, whose total means nothing.
func (a *analysis) hasTotal(v *Variable) bool {
	isResult := v.threshold != nil || v.below != nil || a.survey.file.unweighted
	return !isResult || a.survey.TotalScale(v.Name).Known
}

// thresholdTable has the extent in the unit of the weights, as the other tables have.
func (a *analysis) thresholdTable() *frame.Frame {
	var table frame.Builder
	for _, c := range a.comparedCells() {
		x := c.exceedance
		row := func(statistic string, v estimate.Interval, unit string, verdict estimate.Verdict, moreSites float64) {
			table.Row(frame.Text("Type", c.Type), frame.Text("Subpopulation", c.Name),
				frame.Text("Indicator", c.variable.Name), frame.Text("Statistic", statistic),
				frame.Number("Estimate", v.Estimate), frame.Number("Lower", v.Lower), frame.Number("Upper", v.Upper),
				frame.Text("Unit", unit), frame.Text("Verdict", string(verdict)), frame.Number("MoreSites", moreSites),
				frame.Number("Threshold", *c.variable.threshold), frame.Number("StdError", v.StdError),
				frame.Number("nResp", float64(c.responses)),
				frame.Number("nDetected", float64(c.responses-c.nondetects)),
				frame.Number("nAbove", float64(x.Above.Sites)))
		}
		if x.MoreSites == 0 || math.IsInf(x.MoreSites, 1) {
			x.MoreSites = math.NaN()
		}
		row(schema.OfMean, x.Mean, a.survey.file.UnitOf(c.variable.Name), x.Verdict, x.MoreSites)
		row(schema.OfShare, x.Above.Proportion.Scaled(100), "%", "", math.NaN())
		if !a.survey.file.unweighted {
			row("Extent", x.Above.Units, a.survey.weightUnit.Name, "", math.NaN())
		}
	}
	return table.Frame(schema.AgainstLimit.Name)
}

// nondetectFigure marks the sites whose value is only a detection limit, for the page's chart.
func nondetectFigure(v *Variable) *frame.Column {
	marks := make([]float64, len(v.below))
	for i, below := range v.below {
		if below {
			marks[i] = 1
		}
	}
	return frame.NumberColumn(schema.NondetectsOf(v.Name), marks)
}

// sampleNames are what a laboratory's table calls its rows, or else their numbers in the file.
func (a *analysis) sampleNames() *frame.Column {
	table := a.survey.Frame
	c := table.Find("sample", "sample_id", "sample id", "sampleid", "site", "station", "location", "id", "name")
	if first := table.Columns[0]; c == nil && len(first.Levels) == table.Len() && !meaning.IsNumbers(first) {
		c = first
	}
	names := make([]string, table.Len())
	for i := range names {
		if names[i] = "Row " + strconv.Itoa(table.SourceRow(i)); c != nil && !c.IsMissing(i) {
			names[i] = c.Text(i)
		}
	}
	return frame.TextColumn(sitefile.ID, names)
}

// fewSitesForLimit is the size under which a sample says too little of its own shape for a verdict to be trusted.
const fewSitesForLimit = 10

// explainLimits says where non-detects, a long tail or few sites weaken an answer.
func (a *analysis) explainLimits() {
	for _, v := range a.variables {
		name := say.Column(v.Name)
		// where says something of the cells that pass a test. It names them, unless all sites together do.
		where := func(test func(*cell) bool, message func(place say.Phrase) say.Message) {
			var places []say.Phrase
			for _, c := range a.cells {
				switch {
				case c.variable != v || c.responses == 0 || !test(c):
				case c.Type == AllSites:
					a.ctx.Say(message(nil))
					return
				default:
					places = append(places, a.subject(c, -1).Where())
				}
			}
			if places != nil {
				a.ctx.Say(message(say.F(" %s", say.List(places))))
			}
		}
		where(func(c *cell) bool { return c.tooFewDetected }, func(place say.Phrase) say.Message {
			return say.Warning("too-few-detected", "Fewer than %s values of %q were detected%s, which is too few for "+
				"a mean.%> Report the share above the limit, or ask the laboratory for a lower detection limit.",
				say.Int(estimate.FewestDetected), name, place)
		})
		where(func(c *cell) bool {
			return slices.ContainsFunc(c.percentiles, func(p estimate.Percentile) bool { return math.IsNaN(p.Estimate) })
		}, func(place say.Phrase) say.Message {
			return say.Note("percentile-below-detection", "Some percentiles of %q%s lie below the lowest detection "+
				"limit, so they are left empty.", name, place)
		})
		where(func(c *cell) bool { return c.exceedance.Unclear > 0 }, func(place say.Phrase) say.Message {
			return say.Warning("threshold-below-detection", "Some non-detects of %q%s have a detection limit above "+
				"%s, so nobody knows on which side of the limit they lie.%> Ask the laboratory for a lower "+
				"detection limit.", name, place, a.limitOf(v))
		})
		where(func(c *cell) bool { return c.exceedance.Skewed }, func(place say.Phrase) say.Message {
			return say.Warning("upper-limit-unsure", "A few values of %q%s are far higher than the rest. The sites "+
				"may have missed still higher ones, so the mean could exceed its upper bound more often than stated."+
				"%> Take more samples before you rely on a “below” that is close.", name, place)
		})
		where(func(c *cell) bool {
			return c.exceedance.Verdict == estimate.Below && c.responses < fewSitesForLimit
		}, func(place say.Phrase) say.Message {
			return say.Warning("few-sites-for-limit", "The verdict on %q%s rests on fewer than %s sites, which can "+
				"easily miss a patch of high values.%> Take more samples before you rely on it.", name, place,
				say.Int(fewSitesForLimit))
		})
	}
	clusters := a.survey.Design.Sample().Clusters
	if clusters != nil && clusters.Ultimate && len(a.comparedCells()) > 0 {
		a.ctx.Say(say.Note("composites-hide-highs",
			"Where samples were mixed before they were measured, the share above the limit is that of the mixtures. "+
				"Single places vary more."))
	}
}

// sayOfEqualWeights states what is assumed of a table that says nothing of how its places were chosen.
func (f *SurveyFile) sayOfEqualWeights(ctx *job.Context) {
	if f.design != "" {
		how := "at random"
		if f.design == "systematic" {
			how = "on a regular grid"
		}
		ctx.Say(say.Note("places-weighted-equally", "The places are taken to have been chosen %s, as was stated. The "+
			"bounds of the mean and of the share hold only if that is so. The table has no weights, so each place "+
			"stands for an equal part of the whole%s.", say.Words(how), say.Setting("weight")))
		return
	}
	ctx.Say(say.Warning("places-assumed-random",
		"This assumes that the places were chosen at random or on a regular grid. If they were put where high "+
			"values were expected, the mean and the share are too high, and describe only those places.%> A map "+
			"does not need random places%s%s.", say.Set("design", "srs"), say.Command("krige")))
}

const kaplanMeier = "Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete observations. " +
	"Journal of the American Statistical Association 53, 457–481."

// reportLimits adds to the methods paragraph.
func (a *analysis) reportLimits(result *job.Result) {
	if slices.ContainsFunc(a.variables, func(v *Variable) bool { return v.below != nil }) {
		result.Methods = append(result.Methods, "Values below a detection limit were allowed for by the weighted "+
			"Kaplan–Meier estimator (Kaplan and Meier 1958), with what remains below the lowest detected value "+
			"put at the lowest detection limit. Its variance is by linearisation.")
		result.Citations = append(result.Citations, kaplanMeier)
	}
	if len(a.comparedCells()) > 0 {
		result.Methods = append(result.Methods, "Comparisons with a limit use one-sided "+words.Digits(a.Conf, 6)+
			"% bounds. The mean's upper bound is Student's, lengthened for the skewness and the coefficient of "+
			"variation of the values. The bounds of the share above the limit are exact binomial ones on the "+
			"effective sample size.")
	}
}
