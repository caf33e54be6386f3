package estimates

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/headline"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

type covariateOptions struct {
	Covariates  []string  `flag:"covariates" label:"Covariates" column:"any" help:"Columns known for the whole population, such as a satellite index. The weights are changed to reproduce their totals."`
	Frame       job.Input `flag:"frame" label:"Frame with their totals" help:"A table, layer or raster of the whole population. Without one, type the known totals."`
	Calibration string    `flag:"calibration" label:"Use them by" default:"linear" when:"covariates|ratio-to" enum:"linear=Regression (GREG),raked=Raking: weights stay positive,ratio=Ratio: values in proportion to one covariate,ratio-by-stratum=A ratio in each stratum" help:"Regression suits most cases."`
	Factors     []float64 `flag:"bounds" label:"Limits on the change in weights" min:"0" when:"covariates;calibration=linear,raked" help:"The least and greatest factor, such as 0.5,2. Leave it empty for no bounds."`
}

// calibrating is the calibration of one survey.
type calibrating struct {
	*covariateOptions
	// typed are the known totals as given, and coded the covariates whose numbers are classes.
	typed, coded []string
	terms        []*term
	// plain is the sample with its design weights.
	plain estimate.Sample
}

// calibrating is nil when no covariates are to be used. A ratio whose denominator has a known total
// gives the ratio estimator.
func (r *request) calibrating() *calibrating {
	o := r.covariateOptions
	if len(o.Covariates) == 0 && r.RatioTo != "" && (o.Frame.Given() || len(r.KnownTotals) > 0 && r.PostStratum == "") {
		if o.Covariates = []string{r.RatioTo}; o.Calibration != "ratio-by-stratum" {
			o.Calibration = "ratio"
		}
	}
	if len(o.Covariates) == 0 {
		return nil
	}
	c := &calibrating{covariateOptions: &o, typed: r.KnownTotals, coded: r.Categorical}
	if r.PostStratum != "" {
		o.Covariates, c.coded = append(slices.Clone(o.Covariates), r.PostStratum), append(slices.Clone(c.coded), r.PostStratum)
	}
	return c
}

func (c *calibrating) byRatio() bool {
	return c.Calibration == "ratio" || c.Calibration == "ratio-by-stratum"
}

// size is the population's, or NaN.
func (c *calibrating) size() float64 { return c.terms[0].total }

// apply calibrates the sample's weights.
func (c *calibrating) apply(ctx *job.Context, f *SurveyFile, s *estimate.Sample) (err error) {
	var whole *job.Dataset
	if c.Frame.Given() {
		if whole, err = ctx.LoadLayer(c.Frame); err != nil {
			return err
		}
	}
	calibration := estimate.Calibration{Raked: c.Calibration == "raked"}
	if n := len(c.Factors); n == 2 && c.Factors[0] < 1 && c.Factors[1] > 1 {
		calibration.Least, calibration.Most = max(c.Factors[0], 1e-9), c.Factors[1]
	} else if n > 0 {
		return problem.New("the bounds must be two numbers, one below 1 and one above").For("bounds").Fix("Type them as 0.5,2.")
	}
	if calibration.Groups, err = c.readTerms(ctx, f, whole, s); err != nil {
		return err
	}
	if err := c.findTotals(ctx, f, whole, s); err != nil {
		return err
	}
	var columns []float64
	for _, t := range c.fitted() {
		columns, calibration.Totals = append(columns, t.values...), append(calibration.Totals, t.total)
	}
	terms := len(calibration.Totals)
	if terms >= f.Len()-1 {
		return problem.New("%s cannot reproduce %s", words.Count(f.Len(), "site"), words.Count(terms, "total")).For("covariates").Fix("Use fewer covariates.")
	}
	calibration.X, c.plain = linalg.Matrix{Rows: terms, Cols: f.Len(), Data: columns}.Transpose(), *s
	if *s, err = s.Calibrated(calibration); err != nil {
		return problem.From(err).In(f.Name)
	}
	c.warn(ctx, s.Weight, terms)
	return nil
}

// fitted leaves out the terms that the others imply: each column's first class, and for a ratio the size.
func (c *calibrating) fitted() (terms []*term) {
	for k, t := range c.terms {
		first := k == 0 || c.terms[k-1].column != t.column
		if implied := first && t.class != "" || k == 0 && c.byRatio(); !implied {
			terms = append(terms, t)
		}
	}
	return terms
}

// readTerms reads the covariates at the sites, from their file or else off a raster. It returns a ratio's groups.
func (c *calibrating) readTerms(ctx *job.Context, f *SurveyFile, whole *job.Dataset, s *estimate.Sample) (groups []int32, err error) {
	newTerm := func(t term) *term {
		t.total, c.terms = math.NaN(), append(c.terms, &t)
		return &t
	}
	newTerm(term{values: slices.Repeat([]float64{1}, f.Len())})
	for _, name := range c.Covariates {
		column, err := f.covariate(ctx, name, whole)
		if err != nil {
			return nil, err
		}
		v, err := ReadVariable(f.Frame, column, slices.ContainsFunc(c.coded, func(coded string) bool { return coded == name || f.Find(coded) == column }))
		switch {
		case err != nil:
			return nil, err
		case c.byRatio() && (len(c.Covariates) > 1 || v.Values == nil):
			return nil, problem.New("a ratio estimator takes one covariate, which must be a number").For("calibration", "linear").Fix("Keep one, or use regression.")
		case c.Calibration == "ratio-by-stratum" && s.Stratum != nil:
			for h, stratum := range s.StratumNames {
				t := newTerm(term{column: name, stratum: stratum, values: make([]float64, f.Len())})
				for i, code := range s.Stratum {
					if int(code) == h {
						t.values[i] = v.Values[i]
					}
				}
			}
			groups = s.Stratum
		case v.Values != nil:
			if newTerm(term{column: name, values: v.Values}); c.byRatio() {
				groups = make([]int32, f.Len())
			}
		default:
			for class, level := range v.Classes.Levels {
				newTerm(term{column: name, class: level, values: v.Indicator(class, make([]float64, f.Len()))})
			}
		}
	}
	return groups, nil
}

// covariate is a column that every site has.
func (f *SurveyFile) covariate(ctx *job.Context, name string, whole *job.Dataset) (*frame.Column, error) {
	column, err := f.Column(name, "covariates")
	if err != nil && whole != nil && whole.Raster != nil && frame.BandOf(whole.Raster, name) != nil {
		var columns []*frame.Column
		if columns, err = whole.ColumnsAt(ctx, f.data); err == nil {
			column = frame.New("", columns...).Find(name).Take(f.kept)
		}
	}
	for i := 0; err == nil && i < column.Len(); i++ {
		if column.IsMissing(i) {
			err = f.Fault(i, column.Name, "the covariate is missing").For("covariates").Fix("Give every site a value, or remove this covariate.")
		}
	}
	return column, err
}

func (c *calibrating) findTotals(ctx *job.Context, f *SurveyFile, whole *job.Dataset, s *estimate.Sample) error {
	if err := readTyped(c.terms, c.typed); err != nil {
		return err
	}
	size := &c.terms[0].total
	if carried := f.sites.Extent(f.weight).Strata; math.IsNaN(*size) && carried > 0 && f.Find(sitefile.TargetError) == nil && f.options.SizeWeight == "" {
		*size = carried
	}
	ft := &frameTotals{SurveyFile: f, data: whole, weighed: sumBy(s.Weight, nil, 1)[0]}
	if !math.IsNaN(*size) {
		ft.size = *size
	}
	classes := map[string]float64{}
	for _, t := range c.terms[1:] {
		if math.IsNaN(t.total) && whole != nil {
			measured, err := ft.fill(ctx, t, c.terms)
			if err != nil {
				fault := problem.From(err)
				return fault.In(cmp.Or(fault.File, whole.Name))
			}
			*size = measured
		}
		if t.class != "" {
			classes[t.column] += t.total
		}
	}
	for _, t := range c.terms[1:] {
		if sum := classes[t.column]; math.IsNaN(*size) && sum > 0 {
			*size = sum
		} else if sum > 0 && math.Abs(sum / *size - 1) > 1e-6 {
			return problem.New("the classes of %q add up to %s, but the population to %s", t.column, words.Number(sum), words.Number(*size)).
				For("known-totals").Fix("Check the totals. A class with no site must be merged with another.")
		}
	}
	if math.IsNaN(*size) && s.Population != nil && s.Clusters == nil && f.Find(sitefile.TargetError) == nil {
		*size = sumBy(s.Population, nil, 1)[0]
	}
	for _, t := range c.fitted() {
		if math.IsNaN(t.total) && t.column == "" {
			return problem.New("the population's size is not known").For("known-totals").Fix("Type it among the known totals, as a number alone.")
		} else if math.IsNaN(t.total) {
			return problem.New("the total of %s is not known", t).For("frame").
				Fix("Choose the frame that has this column, or type the known total as " + t.typedAs()[0] + "=1200.")
		}
	}
	return nil
}

const (
	// extremeFactor is how far calibration may move a weight before few sites speak for many.
	extremeFactor, slightFactor = 3, 0.2
	sitesPerTotal               = 10
)

func (c *calibrating) factors(weights []float64) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i, w := range weights {
		least, most = min(least, w/c.plain.Weight[i]), max(most, w/c.plain.Weight[i])
	}
	return least, most
}

func (c *calibrating) warn(ctx *job.Context, weights []float64, terms int) {
	if least, most := c.factors(weights); least < 0 {
		ctx.Say(say.Warning("calibrated-weights-negative",
			"Some weights came out negative, so the sites are unlike the population in these covariates. Means and "+
				"totals hold, but there are no distributions or percentiles.%> Raking keeps the weights positive%s.",
			say.Set("calibration", "raked")))
	} else if least < slightFactor || most > extremeFactor {
		ctx.Say(say.Warning("calibrated-weights-extreme",
			"Calibration changed weights by factors from %s to %s, so a few sites count for much.%> Check the totals, "+
				"use fewer covariates, or bound the factors%s.", say.Digits(least, 2), say.Digits(most, 2),
			say.Setting("bounds")))
	}
	if len(weights) < sitesPerTotal*terms {
		ctx.Say(say.Warning("too-many-covariates",
			"%s are too few for %s: with so many, the estimates can be less precise than with none.%> Keep about "+
				"one for every %s sites%s.", say.Count(len(weights), "site"), say.Count(terms, "total"),
			say.Int(sitesPerTotal), say.Setting("covariates")))
	}
}

// report adds what calibration did and gained.
func (c *calibrating) report(a *analysis, result *job.Result) error {
	sample := a.survey.Design.Sample()
	var totals, gains frame.Builder
	for _, t := range c.terms {
		totals.Row(frame.Text("Term", words.Capital(t.String())), frame.Number("Known", t.total),
			frame.Number("Design", linalg.Dot(c.plain.Weight, t.values)), frame.Number("Calibrated", linalg.Dot(sample.Weight, t.values)))
	}
	survey, err := estimate.New(c.plain)
	if err != nil {
		return err
	}
	plain, err := survey.Estimator(a.survey.Estimator.Method().Name, a.Level())
	if err != nil {
		return err
	}
	for _, v := range a.variables {
		statistic := say.Words("total")
		of := func(d *estimate.Domain) estimate.Interval { return a.survey.TotalScale(v.Name).Of(v.total(d)) }
		if v.Values == nil {
			in := v.Indicator(0, make([]float64, a.survey.Len()))
			statistic = say.F("share “%s”", say.Class(v.Classes.Levels[0]))
			of = func(d *estimate.Domain) estimate.Interval { return d.Proportion(in).Scaled(100) }
		} else if !c.byRatio() {
			statistic = say.Words("mean")
			of = v.mean
		}
		before, after := of(plain.All()), of(a.survey.Estimator.All())
		gain := 1 - after.StdError/before.StdError
		gains.Row(frame.Text("Indicator", v.Name), frame.Text("Statistic", statistic.Capital().String()),
			frame.Number("EstimateWithout", before.Estimate),
			frame.Number("StdErrorWithout", before.StdError), frame.Number("Estimate", after.Estimate), frame.Number("StdError", after.StdError), frame.Number("Gain.P", 100*gain))
		if gains.Len() <= headline.MostVariables/2 && !math.IsNaN(gain) {
			finding := say.Finding{Kind: "gain", Variable: v.Name, Unit: "%"}.Valued(100*gain, math.NaN(), math.NaN())
			finding.Text = gainSentence(say.F("%s of %s", statistic, say.Column(v.Name)), gain, a.survey.Len())
			result.Findings = append(result.Findings, finding)
		}
	}
	result.Tables = append(result.Tables, totals.Frame("calibration"), gains.Frame("gain"))
	least, most := c.factors(sample.Weight)
	how := map[string]string{"linear": "linearly, which gives the regression (GREG) estimator", "raked": "by raking",
		"ratio": "as a ratio estimator", "ratio-by-stratum": "as a ratio estimator in each stratum"}[c.Calibration]
	result.Methods = append(result.Methods, fmt.Sprintf("Weights were calibrated to the known totals of %s %s, by factors from %s to %s, "+
		"and variances are those of the residuals (Deville and Särndal 1992).", words.List(c.Covariates), how, words.Digits(least, 3), words.Digits(most, 3)))
	return nil
}

func gainSentence(what say.Phrase, gain float64, sites int) say.Phrase {
	switch {
	case gain > 0.9:
		return say.F("The covariates all but fix the %s.", what)
	case gain < 0.02:
		return say.F("The covariates did not make the %s more precise. "+
			"Choose covariates beforehand, not by their effect.", what)
	}
	equivalent := int(math.Round(float64(sites) / ((1 - gain) * (1 - gain))))
	return say.F("The covariates cut the standard error of the %s by %s, as about %s would have without them.",
		what, say.Percent(gain), say.Count(equivalent, "site"))
}
