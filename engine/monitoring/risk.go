package monitoring

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/headline"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

type riskRequest struct {
	Input    job.Input `flag:"input" label:"Survey" help:"Sites with their weights and condition classes." required:"true"`
	Var      []string  `flag:"var" label:"Responses" column:"category" required:"true" help:"Choose the classes of biological condition."`
	Stressor []string  `flag:"stressor" label:"Stressors" column:"category" required:"true" help:"Choose the classes of what may cause poor condition."`
	Poor     []string  `flag:"poor" label:"Poor class" default:"Poor" help:"The values that mean poor, in the responses and in the stressors."`
	Good     []string  `flag:"good" label:"Good class" default:"Good" help:"The values that it is set against. List two, as Good,Fair, to pool them."`
	estimates.SurveyOptions
	estimates.Description
	Survey string `flag:"survey" blank:"Automatic" label:"Survey" column:"category" group:"More settings" help:"In a file of several surveys, the column that tells them apart. Each gets its own estimates. “none” takes all rows as one sample."`
}

// graded is a column whose values are monitor.Poor, Good or Other, or NaN.
type graded struct {
	name   string
	values []float64
}

// risks is one run of the risk command.
type risks struct {
	*riskRequest
	ctx                                *job.Context
	relative, attributable, difference frame.Builder
	findings
}

func (r *riskRequest) Run(ctx *job.Context) (*job.Result, error) { return r.WithScript(ctx, r.run) }

func (r *riskRequest) run(ctx *job.Context) (*job.Result, error) {
	file, err := r.Open(ctx, r.Input, "var", r.Var...)
	if err != nil {
		return nil, err
	}
	if err := file.Describe(ctx, r.Description); err != nil {
		return nil, err
	}
	if err := cmp.Or(file.RefuseMembers("var", r.Var...), file.RefuseMembers("stressor", r.Stressor...)); err != nil {
		return nil, err
	}
	responses, err := r.grade(ctx, file, r.Var, "var")
	if err != nil {
		return nil, err
	}
	stressors, err := r.grade(ctx, file, r.Stressor, "stressor")
	if err != nil {
		return nil, err
	}
	waves, err := r.waves(ctx, file)
	if err != nil {
		return nil, err
	}
	run := &risks{riskRequest: r, ctx: ctx, findings: findings{survey: file, confidence: r.Confidence}}
	for _, w := range waves {
		estimates.WarnOfRepeats(ctx, w.Frame)
		for _, p := range w.Subpopulations {
			domain := w.Domain(p)
			for _, response := range responses {
				for _, stressor := range stressors {
					risk := monitor.NewRisk(w.Estimator, domain, p.Label(), w.take(response.values), w.take(stressor.values))
					run.record(riskRow{risk, w.name, p, response.name, stressor.name})
					recordRisk(w, p, response, stressor, risk)
				}
			}
		}
	}
	return run.result(file, waves), nil
}

func (r *riskRequest) waves(ctx *job.Context, file *estimates.SurveyFile) ([]*wave, error) {
	column, err := file.SurveyColumn(ctx, r.Survey)
	if err != nil {
		return nil, err
	}
	if column == nil {
		column = &frame.Column{Codes: make([]int32, file.Len()), Levels: []string{""}}
	} else if column, err = occasions(ctx, file, column.Name, "survey"); err != nil {
		return nil, err
	}
	var waves []*wave
	for code, rows := range column.Groups() {
		w, err := newWave(ctx, file, column.Levels[code], rows)
		if err != nil {
			return nil, err
		}
		waves = append(waves, w)
	}
	return waves, nil
}

func (r *riskRequest) grade(ctx *job.Context, file *estimates.SurveyFile, names []string, flag string) ([]graded, error) {
	var all []graded
	for _, name := range names {
		c, err := file.Column(name, flag)
		if err != nil {
			return nil, err
		}
		c = c.Categories()
		grades, err := r.gradeLevels(c)
		if err != nil {
			return nil, problem.From(err).In(file.Name).At(0, c.Name)
		}
		g := graded{c.Name, slices.Repeat([]float64{math.NaN()}, c.Len())}
		for code, rows := range c.Groups() {
			for _, i := range rows {
				g.values[i] = grades[code]
			}
		}
		all = append(all, g)
		warnOfMissing(ctx, c)
	}
	return all, nil
}

func (r *riskRequest) gradeLevels(c *frame.Column) ([]float64, error) {
	grades := slices.Repeat([]float64{monitor.Other}, len(c.Levels))
	for grade, values := range [][]string{monitor.Poor: r.Poor, monitor.Good: r.Good} {
		flag := []string{monitor.Poor: "poor", monitor.Good: "good"}[grade]
		for code, level := range c.Levels {
			if !slices.ContainsFunc(values, func(v string) bool { return strings.EqualFold(v, level) }) {
				continue
			}
			if grades[code] != monitor.Other {
				return nil, problem.New("%q is given as both poor and good", level).For(flag).Fix("Give each value one meaning.")
			}
			grades[code] = float64(grade)
		}
		if !slices.Contains(grades, float64(grade)) {
			return nil, problem.New("no site is %s", words.Quoted(values)).For(flag).Fix("Say which of " + words.Quoted(c.Levels) + " means " + flag + ".")
		}
	}
	return grades, nil
}

// riskRow is one response against one stressor.
type riskRow struct {
	monitor.Risk
	survey             string
	population         estimates.Subpopulation
	response, stressor string
}

func (row riskRow) subject() subject {
	return subject{Subpopulation: row.population, indicator: row.response}
}

// fewestSites counts the sites in the smaller of the stressor's two classes.
func (row riskRow) fewestSites() int {
	var sites [3]int
	for _, byStressor := range row.Count {
		for stressor, count := range byStressor {
			sites[stressor] += count
		}
	}
	return min(sites[monitor.Poor], sites[monitor.Good])
}

// cells puts a statistic's columns between those that spsurvey's three tables share.
func (row riskRow) cells(v estimate.Interval, given []string, scale string, level job.Confidence) []frame.Cell {
	var cells []frame.Cell
	if row.survey != "" {
		cells = append(cells, frame.Text("Survey", row.survey))
	}
	cells = append(cells, frame.Text("Type", row.population.Type), frame.Text("Subpopulation", row.population.Name),
		frame.Text("Response", row.response), frame.Text("Stressor", row.stressor), frame.Int("nResp", row.Sites), frame.Number("Estimate", v.Estimate))
	for k, name := range given {
		cells = append(cells, frame.Number(name, row.Given[k].Estimate))
	}
	lower, upper := level.Bounds()
	cells = append(cells, frame.Number("StdError"+scale, v.StdError), frame.Number("MarginofError"+scale, v.Margin),
		frame.Number(lower, v.Lower), frame.Number(upper, v.Upper), frame.Number("WeightTotal", row.Weight))
	var shares []frame.Cell
	for response, first := range []string{"_RespPoor", "_RespGood"} {
		for stressor, second := range []string{"_StressPoor", "_StressGood"} {
			cells = append(cells, frame.Int("Count"+first+second, row.Count[response][stressor]))
			shares = append(shares, frame.Number("Prop"+first+second, row.Share[response][stressor]))
		}
	}
	return append(cells, shares...)
}

// fewCases is the count of poor responses in a class of the stressor below which a ratio's interval
// is not to be trusted.
const fewCases = 5

func (r *risks) record(row riskRow) {
	r.relative.Row(row.cells(row.Relative, []string{"Estimate_num", "Estimate_denom"}, "_log", r.Confidence)...)
	r.attributable.Row(row.cells(row.Attributable, nil, "_log", r.Confidence)...)
	r.difference.Row(row.cells(row.Difference, []string{"Estimate_StressPoor", "Estimate_StressGood"}, "", r.Confidence)...)
	pair := say.Join(" ", say.F("%s and %s", say.Column(row.response), say.Column(row.stressor)),
		r.about(row.subject()).Where(), headline.In(row.survey))
	cases := row.Count[monitor.Poor]
	switch fewest := min(cases[monitor.Poor], cases[monitor.Good]); {
	case fewest == 0:
		r.ctx.Say(say.Warning("no-poor-response",
			"For %s, one class of the stressor has no site with a poor response, so some risks or their "+
				"intervals are left empty.%> Counting more classes as poor may give such sites%s.", pair,
			say.Setting("poor")))
	case fewest < fewCases:
		r.ctx.Say(say.Warning("few-poor-responses",
			"For %s, one class of the stressor has only %s with a poor response, so the relative and "+
				"attributable risks are rough.%> Report them with care, or count more classes as poor%s.", pair,
			say.Count(fewest, "site"), say.Setting("poor")))
	}
	if other, differs := row.spsurveyAttributable(); differs {
		r.ctx.Say(say.Note("spsurvey-risk-differs", "For %s, spsurvey gives an attributable risk of %s. It counts "+
			"sites that are neither poor nor good in the population, but not their poor responses.",
			pair, say.Digits(other, 7)))
	}
	if min(cases[monitor.Poor], cases[monitor.Good]) == 0 && !math.IsNaN(row.Difference.Lower) {
		r.addRiskDifference(row)
	} else {
		r.addRelativeRisk(row)
	}
}

// spsurveyAttributable is spsurvey's figure, for those who check against it. It goes wrong where the
// stressor or the response has a third class.
func (row riskRow) spsurveyAttributable() (value float64, differs bool) {
	poor, good := row.Share[monitor.Poor], row.Share[monitor.Good]
	value = 1 - poor[monitor.Good]/(poor[monitor.Good]+good[monitor.Good])/(poor[monitor.Poor]+poor[monitor.Good])
	return value, math.Abs(value-row.Attributable.Estimate) > 1e-9
}

func (r *risks) result(file *estimates.SurveyFile, waves []*wave) *job.Result {
	result := &job.Result{Findings: r.list()}
	result.Tables = []*frame.Frame{r.relative.Frame(schema.RelativeRisks.Name),
		r.attributable.Frame(schema.AttributableRisks.Name), r.difference.Frame(schema.RiskDifferences.Name)}
	result.Figures = []*frame.Frame{{Name: "sites", Geometry: file.Geometry, Columns: []*frame.Column{file.Find(r.Var[0]).Categories()}}}
	report(r.ctx, result, waves)
	result.Methods = append(result.Methods, "Relative and attributable risks follow Van Sickle and Paulsen (2008), with intervals on the logarithmic scale. "+
		"Attributable risk assumes that the stressor causes the response, independently of other stressors, and that its effect can be undone.")
	result.Citations = append(result.Citations, "Van Sickle, J. and Paulsen, S. G. (2008). Assessing the attributable risks, relative risks, and regional extents "+
		"of aquatic stressors. Journal of the North American Benthological Society 27, 920–931.")
	return result
}
