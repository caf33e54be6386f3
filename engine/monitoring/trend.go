package monitoring

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/dist"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

type trendRequest struct {
	Input job.Input `flag:"input" label:"Surveys" help:"All years in one table, a row for each visit." required:"true"`
	measures
	Year  string `flag:"year" blank:"Automatic" label:"Year" column:"any" help:"The year of each visit. Guessed from the usual names."`
	Model string `flag:"model" label:"Model" default:"auto" help:"How the line is fitted."`
	ID    string `flag:"id" blank:"Automatic" label:"Site ID" column:"any" help:"Tells which visits are to the same site. Guessed from the usual names."`
	matching
	estimates.SurveyOptions
	estimates.Description
}

// Choices explains the models.
func (r *trendRequest) Choices(flag string) []job.Choice {
	if flag != "model" {
		return r.SurveyOptions.Choices(flag)
	}
	return []job.Choice{
		{Value: "auto", Label: "Automatic",
			Hint: "The panel model if any site was revisited, and otherwise simple regression."},
		{Value: "panel", Label: "Panel model",
			Hint: "A line through the yearly estimates. Its interval allows for revisits, and for good and bad years."},
		{Value: "slr", Label: "Simple regression",
			Hint: "The same line, for new sites every year. With revisits it can find trends that are not there."},
		{Value: "wlr", Label: "Weighted regression", Hint: "Gives precise years more say. For years with very different numbers of sites."},
		{Value: "lmm", Label: "Linear mixed model", Hint: "For revisited sites, each with a level and trend of its own. It does not use the weights."},
	}
}

// trends is one run of the trend command.
type trends struct {
	*trendRequest
	ctx   *job.Context
	file  *estimates.SurveyFile
	waves []*wave
	// years has one element for each wave, and sites one for each row of the file, or none.
	years []float64
	sites []int
	// model is the one in use, and places is set for the panel model.
	model  string
	places *estimate.Places

	numbers, classes, points frame.Builder
	findings
	failure error
	// slope is that of the trend that was fitted last. A trial fit gives only that.
	trial   bool
	slope   estimate.Interval
	decided decided
}

func (r *trendRequest) Run(ctx *job.Context) (*job.Result, error) { return r.WithScript(ctx, r.run) }

func (r *trendRequest) run(ctx *job.Context) (result *job.Result, err error) {
	t := &trends{trendRequest: r, ctx: ctx}
	if t.file, err = r.Open(ctx, r.Input, "var", r.Var...); err != nil {
		return nil, err
	}
	if err := t.file.Describe(ctx, r.Description); err != nil {
		return nil, err
	}
	variables, err := r.read(ctx, t.file)
	if err != nil {
		return nil, err
	}
	if t.findings, err = newFindings(ctx, t.file, r.Confidence, r.Concern, variables); err != nil {
		return nil, err
	}
	if err := t.splitYears(); err != nil {
		return nil, err
	}
	if err := t.findSites(); err != nil {
		return nil, err
	}
	t.chooseModel()
	all := subpopulations(t.file, t.waves)
	for k, p := range all {
		domains := make([]*estimate.Domain, len(t.waves))
		for year, w := range t.waves {
			domains[year] = w.domain(p)
		}
		for j, v := range variables {
			t.follow(subject{Subpopulation: p, indicator: v.Name, variable: v}, v, domains)
			ctx.Progress(float64(k*len(variables)+j+1) / float64(len(all)*len(variables)))
		}
	}
	return t.result()
}

// mostYears bounds the surveys of a trend, beyond which the column is hardly one of years.
const mostYears = 200

// splitYears makes a wave of each year. Text such as "2008-09" or "2008-07-14" counts as its first year.
func (t *trends) splitYears() error {
	column, err := occasions(t.ctx, t.file, t.Year, "year")
	if err != nil {
		return err
	}
	values := make([]float64, column.Len())
	for i := range values {
		text := column.Text(i)
		if values[i], err = strconv.ParseFloat(text, 64); err != nil && len(text) > 4 && (text[4] < '0' || text[4] > '9') {
			values[i], err = strconv.ParseFloat(text[:4], 64)
			t.ctx.Say(say.Note("year-from-date", "Each value of %q counts as the year that it starts with.",
				say.Column(column.Name)))
		}
		if err != nil || math.IsNaN(0*values[i]) {
			return t.file.Fault(i, column.Name, "%q is not a year", text).For("year").Fix("Give each visit's year as a number.")
		}
	}
	years := frame.NumberColumn(column.Name, values).Categories()
	if n := len(years.Levels); n > mostYears {
		return problem.New("it has %s different values, too many to be years", words.Int(n)).In(t.file.Name).At(0, column.Name).For("year").Fix("Choose the column of years.")
	}
	for code, rows := range years.Groups() {
		w, err := newWave(t.ctx, t.file, years.Levels[code], rows)
		if err != nil {
			return err
		}
		t.waves, t.years = append(t.waves, w), append(t.years, values[rows[0]])
	}
	return nil
}

func (t *trends) findSites() (err error) {
	var ids *frame.Column
	if t.sites, ids, err = identify(t.ctx, t.file, t.ID, t.file.Len()/len(t.waves)); err != nil {
		return err
	}
	if t.sites, err = t.pair(t.ctx, t.file, t.waves, t.sites); err != nil {
		return err
	}
	if t.sites == nil {
		if t.Model == "lmm" {
			return problem.New("the mixed model needs a column of site IDs, and none was found").In(t.file.Name).For("id").Fix("Choose it, or use simple regression.")
		}
		return nil
	}
	for _, w := range t.waves {
		if _, err := w.places(t.file, t.sites, ids); err != nil && t.Model != "lmm" {
			return err
		} else if err != nil {
			t.ctx.Say(say.Warning("visited-twice-in-a-year",
				"Some sites were visited twice in a year. The mixed model allows for that, but the yearly "+
					"estimates count each visit as a site.%> For right yearly estimates, keep one visit to each site "+
					"in each year%s.", say.Setting("model")))
		}
	}
	return nil
}

func (t *trends) chooseModel() {
	revisited := false
	for row, firstRow := range t.sites {
		revisited = revisited || firstRow != row
	}
	t.model = t.Model
	switch {
	case t.Model == "auto" && revisited:
		t.model = "panel"
		t.ctx.Say(say.Note("trend-model-chosen",
			"Sites were revisited, so the trend comes from the panel model%s.", say.Setting("model")))
	case t.Model == "auto":
		t.model = "slr"
		t.ctx.Say(say.Note("trend-model-chosen",
			"No site is known to be revisited, so the trend comes from simple regression%s.", say.Setting("model")))
	case revisited && (t.Model == "slr" || t.Model == "wlr"):
		t.ctx.Say(say.Warning("regression-ignores-revisits", "Sites were revisited, but this regression takes the "+
			"years as independent, so it can find a trend where there is none%s.", say.Set("model", "panel")))
	}
	if t.sites == nil && (t.Model == "auto" || t.Model == "panel") {
		t.ctx.Say(say.Warning("no-site-ids", "No column of site IDs was found, so each year's sites were taken to be "+
			"new. If sites were revisited, a trend may be found where there is none%s.", say.Setting("id")))
	}
	if t.model == "panel" {
		t.places = link(t.file, t.waves, t.sites)
	}
}

// series is a subject's estimates in the years that have one, timed from the file's first year.
type series struct {
	waves     []int
	times     []float64
	sites     []int
	estimates []estimate.Interval
}

func (t *trends) follow(s subject, v *estimates.Variable, sites []*estimate.Domain) {
	v = v.Among(s.Subpopulation)
	domains := make([]*estimate.Domain, len(sites))
	for year, w := range t.waves {
		domains[year] = w.Over(v, sites[year], w.rows)
	}
	if v.Values != nil {
		err := t.fit(s, v.Values, domains)
		if t.attempt(s, err); err == nil {
			t.watch(s, v.Values, domains)
		}
	}
	for class := 0; v.Classes != nil && class < len(v.Classes.Levels); class++ {
		s.category = v.Classes.Levels[class]
		t.attempt(s, t.fit(s, v.Indicator(class, make([]float64, t.file.Len())), domains))
	}
}

func (t *trends) fit(s subject, values []float64, domains []*estimate.Domain) error {
	statistic := (*estimate.Domain).Mean
	if s.category != "" {
		statistic = func(d *estimate.Domain, in []float64) estimate.Interval { return d.Proportion(in).Scaled(100) }
	}
	yearly := t.yearly(s, values, domains, statistic)
	switch {
	case t.model == "panel":
		return t.fitPanels(s, yearly, values, domains)
	case t.model == "lmm" && s.category == "":
		return t.fitMixed(s, yearly, values, domains)
	case t.model == "lmm":
		t.ctx.Say(say.Note("mixed-model-not-for-classes",
			"The mixed model is for measurements, so the trends of proportions come from simple regression. "+
				"The panel model allows for revisits in those too%s.", say.Set("model", "panel")))
	}
	return t.fitLine(s, yearly)
}

func (t *trends) attempt(s subject, err error) {
	if err != nil {
		t.ctx.Say(say.Warning("trend-not-fitted",
			"No trend could be fitted for %s: %s.%> Leave it out, or try another model%s.", t.about(s).Named(),
			say.Text(problem.From(err).Cause), say.Setting("model")))
		t.failure = err
	}
}

func (t *trends) yearly(s subject, values []float64, domains []*estimate.Domain, statistic func(*estimate.Domain, []float64) estimate.Interval) (found series) {
	var thin []string
	for k, w := range t.waves {
		if domains[k] == nil {
			continue
		}
		y := w.take(values)
		switch sites := len(domains[k].Observed(y).Sites()); sites {
		case 0:
		case 1:
			thin = append(thin, w.name)
		default:
			found.waves, found.times = append(found.waves, k), append(found.times, t.years[k]-t.years[0])
			found.sites, found.estimates = append(found.sites, sites), append(found.estimates, statistic(domains[k], y))
		}
	}
	if len(thin) > 0 {
		t.ctx.Say(say.Note("year-with-one-site",
			"The trend of %s leaves out years that have only one site: %s.", say.Column(s.indicator),
			say.List(say.Each(say.Class, thin))))
	}
	return found
}

func (t *trends) fitLine(s subject, yearly series) error {
	var values, weights []float64
	for k, v := range yearly.estimates {
		if values = append(values, v.Estimate); t.model != "wlr" {
			continue
		}
		if !(v.StdError > 0) {
			return problem.New("the estimate for %s has no variance to weight it by", t.waves[yearly.waves[k]].name).For("model").Fix("Use simple regression.")
		}
		weights = append(weights, 1/(v.StdError*v.StdError))
	}
	line, err := monitor.FitLine(yearly.times, values, weights)
	if err != nil {
		return err
	}
	slope := t.interval(line.Slope, line.Slope.DF)
	intercept := t.interval(line.Intercept, line.Intercept.DF)
	t.addRow(s, line, slope, t.term("Trend", slope, line.Slope.P()), t.term("Intercept", intercept, line.Intercept.P()))
	t.describe(s, yearly, intercept.Estimate, slope)
	return nil
}

func (t *trends) fitPanels(s subject, yearly series, values []float64, domains []*estimate.Domain) error {
	times := slices.Repeat([]float64{math.NaN()}, len(t.waves))
	used := make([]*estimate.Domain, len(t.waves))
	y := make([][]float64, len(t.waves))
	for k, at := range yearly.waves {
		times[at] = yearly.times[k]
		used[at] = domains[at]
		y[at] = t.waves[at].take(values)
	}
	scale := 1.0
	if s.category != "" {
		scale = 100
	}
	line, err := monitor.FitPanels(t.places.Series(used, y, (*estimate.Domain).LinearMean), times, s.category != "")
	if err != nil {
		return err
	}
	slope := line.PanelSlope.Interval(t.Level()).Scaled(scale)
	intercept := line.PanelIntercept.Interval(t.Level()).Scaled(scale)
	t.addRow(s, line.Line, slope, t.term("Trend", slope, line.PanelSlope.P()),
		t.term("Intercept", intercept, line.PanelIntercept.P()),
		frame.Number("Var_YearID", scale*scale*line.YearVariance))
	t.describe(s, yearly, intercept.Estimate, slope)
	return nil
}

// addRow puts a line in the table of numbers or of classes, with spsurvey's columns and then any others.
func (t *trends) addRow(s subject, line monitor.Line, slope estimate.Interval, trend, intercept []frame.Cell,
	others ...frame.Cell) {
	switch {
	case math.IsNaN(line.RSquared) && slope.Margin == 0:
		t.ctx.Say(say.Warning("years-all-alike",
			"Every year has the same estimate of %s, so its R² is empty and its interval has no width.%> Check "+
				"that one year's values were not copied to the others.", t.about(s).Named()))
	case math.IsNaN(line.RSquared):
		t.ctx.Say(say.Note("r-squared-empty", "Every year has the same estimate of %s, so its R² is empty.",
			t.about(s).Named()))
	}
	table := &t.numbers
	if s.category != "" {
		table = &t.classes
	}
	fit := []frame.Cell{frame.Number("R_Squared", line.RSquared), frame.Number("Adj_R_Squared", line.AdjustedRSquared)}
	table.Row(slices.Concat(s.cells(), trend, intercept, fit, others)...)
}

func (t *trends) interval(c monitor.Coefficient, df float64) estimate.Interval {
	margin := dist.Critical(t.Level(), df) * c.StdError
	return estimate.Interval{Estimate: c.Estimate, StdError: c.StdError, Margin: margin, Lower: c.Estimate - margin, Upper: c.Estimate + margin, DF: df}
}

// term is spsurvey's five columns for a coefficient.
func (t *trends) term(name string, v estimate.Interval, p float64) []frame.Cell {
	lower, upper := t.Bounds()
	return []frame.Cell{
		frame.Number(name+"_Estimate", v.Estimate), frame.Number(name+"_Std_Error", v.StdError),
		frame.Number(name+"_"+lower, v.Lower), frame.Number(name+"_"+upper, v.Upper), frame.Number(name+"_p_Value", p),
	}
}

func (t *trends) describe(s subject, yearly series, intercept float64, slope estimate.Interval) {
	if t.slope = slope; t.trial {
		return
	}
	t.record(s, yearly, slope)
	for k, v := range yearly.estimates {
		cells := s.point(frame.Number("Year", t.years[yearly.waves[k]]), yearly.sites[k], v, t.Confidence)
		t.points.Row(append(cells, frame.Number("Fitted", intercept+slope.Estimate*yearly.times[k]))...)
	}
	years := [2]string{t.waves[0].name, t.waves[len(t.waves)-1].name}
	sites := t.file.Len()
	if n := len(yearly.waves); n > 0 {
		years = [2]string{t.waves[yearly.waves[0]].name, t.waves[yearly.waves[n-1]].name}
		sites = slices.Max(yearly.sites)
	}
	t.addTrend(s, years, slope, sites)
}

func (t *trends) result() (*job.Result, error) {
	if t.numbers.Len()+t.classes.Len() == 0 {
		return nil, problem.From(t.failure).In(t.file.Name)
	}
	result := &job.Result{Findings: t.list(), Tables: withRows(t.file.WithUnits(t.numbers.Frame("trend")), t.classes.Frame("cat"),
		t.points.Frame(schema.TrendYears.Name))}
	result.Figures = []*frame.Frame{t.sitesFigure()}
	report(t.ctx, result, t.waves)
	t.decided.name(t.ctx, t.file, t.sites)
	first := t.waves[0].name
	result.Methods = append(result.Methods, map[string]string{
		"slr": "Trend is the slope of a least-squares line through the yearly estimates, with time counted from " + first + ".",
		"panel": "Trend is the slope of a least-squares line through the yearly estimates, with time counted from " +
			first + ". Its variance comes from one residual for each site, summed over that site's visits, " +
			"and from the variation between years that sampling does not explain.",
		"wlr": "Trend is the slope of a line through the yearly estimates, weighted by their inverse variances, with time counted from " + first + ".",
		"lmm": "Trend in a measurement is the fixed slope of a linear mixed model with random intercepts and slopes for sites and random effects for years " +
			"(Piepho and Ogutu 2002), fitted to the unweighted visits by restricted maximum likelihood, with time counted from " + first + ".",
	}[t.model])
	if t.Model == "lmm" {
		result.Citations = append(result.Citations, "Piepho, H.-P. and Ogutu, J. O. (2002). A simple mixed model for trend analysis in wildlife populations. "+
			"Journal of Agricultural, Biological, and Environmental Statistics 7, 350–360.")
	}
	return result, nil
}

// sitesFigure counts each site's visits for the map.
func (t *trends) sitesFigure() *frame.Frame {
	visits := slices.Repeat([]float64{1}, t.file.Len())
	var rows []int
	for i := range visits {
		if t.sites == nil || t.sites[i] == i {
			rows = append(rows, i)
		} else {
			visits[t.sites[i]]++
		}
	}
	return (&frame.Frame{Name: schema.MonitoredSites.Name, Geometry: t.file.Geometry,
		Columns: []*frame.Column{frame.NumberColumn("visits", visits)}}).Take(rows)
}
