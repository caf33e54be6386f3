package estimates

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
)

// mostSurveys bounds the values of a column of surveys, beyond which it holds dates or IDs.
const mostSurveys = 200

// SurveyColumn is the column that tells the file's surveys apart, as categories, or nil if the file is one sample.
// Name is the user's answer: a column, "none" or nothing. Where the file leaves it open, it asks.
func (f *SurveyFile) SurveyColumn(ctx *job.Context, name string) (*frame.Column, error) {
	if name == "" {
		return f.guessSurveys(ctx), nil
	}
	if strings.EqualFold(name, "none") && f.Find(name) == nil {
		return nil, nil
	}
	if err := f.RefuseMembers("survey", name); err != nil {
		return nil, err
	}
	c, err := f.Column(name, "survey")
	if err != nil {
		return nil, err
	}
	c = meaning.SurveysIn(c)
	if n := len(c.Levels); n == 0 || n > mostSurveys {
		return nil, problem.New("it has %s different values", words.Int(n)).In(f.Name).At(0, c.Name).For("survey").
			Fix("Choose the column that names each row's survey, such as its year.")
	}
	return c, nil
}

func (f *SurveyFile) guessSurveys(ctx *job.Context) *frame.Column {
	guess := meaning.Surveys(f.Frame, f.weight)
	c := guess.Column
	isIt := func(name string) bool { return f.Find(name) == f.Find(c.Name) }
	o := &f.options
	switch {
	case c == nil, slices.ContainsFunc(f.variables, isIt):
		return nil
	case f.stratum != nil && isIt(f.stratum.Name), o.NoOverall && len(o.By) == 1 && isIt(o.By[0]):
		// The user has said what the column is.
		return nil
	case guess.Separate:
		ctx.Say(say.Note("surveys-estimated-apart",
			"Each value of %q is a survey with its own weights, so each was estimated by itself%s.",
			say.Column(c.Name), say.Setting("survey")))
		return c
	}
	var sums []say.Phrase
	for k, name := range c.Levels {
		sums = append(sums, say.F("%s in %s", say.Number(guess.Weights[k]), say.Class(name)))
	}
	each := say.Words("value")
	if c.Levels[0] != f.Find(c.Name).Categories().Levels[0] {
		each = say.Words("year")
	}
	evidence := say.F("The weights add up to %s.", say.List(sums))
	if f.weight == nil {
		evidence = say.F("The number of rows is %s.", say.List(sums))
	}
	ctx.Say(say.Question("surveys-may-be-pooled",
		"Is each %s of %q a survey of its own? %s If each stands for the whole population, estimate them one by "+
			"one, since together they count it more than once. If they are parts of one survey, keep them together%s%s.",
		each, say.Column(c.Name), evidence, say.Set("survey", c.Name), say.Set("survey", "none")))
	return nil
}

// eachSurvey estimates every survey by itself, and puts the results together.
func (r *request) eachSurvey(ctx *job.Context, file *SurveyFile, column *frame.Column) (*job.Result, error) {
	measured, err := file.measured("var", r.Var)
	if err != nil {
		return nil, err
	}
	if err := file.explainUnplaced(ctx, column, measured); err != nil {
		return nil, err
	}
	var names []string
	var rows [][]int
	groups := column.Groups()
	for _, name := range meaning.InTimeOrder(column) {
		group := groups[slices.Index(column.Levels, name)]
		if !slices.ContainsFunc(group, func(i int) bool { return measured[i] }) {
			ctx.Say(say.Note("survey-not-measured", "%s has no values, and was left out.", say.Class(name)))
			continue
		}
		names = append(names, name)
		rows = append(rows, group)
	}
	results := make([]*job.Result, len(names))
	err = ctx.WithinEach(say.Each(say.Class, names), func(k int) (err error) {
		// Estimating may narrow the statistics, which must not reach the next survey.
		own := *r
		if results[k], err = own.oneSurvey(ctx, file.take(rows[k]), names[k]); err == nil {
			return nil
		}
		fault := problem.From(err)
		fault.Cause = "in " + names[k] + ", " + fault.Cause
		return fault
	})
	if err != nil {
		return nil, err
	}
	return together(names, results), nil
}

// explainUnplaced refuses a measurement that belongs to no survey, and warns of other such rows.
func (f *SurveyFile) explainUnplaced(ctx *job.Context, column *frame.Column, measured []bool) error {
	var unplaced []int
	for i, code := range column.Codes {
		if code != frame.Missing {
			continue
		}
		if measured[i] {
			return f.Fault(i, column.Name, "the survey is missing").For("survey", "none").
				Fix("Fill it in, or remove the row.")
		}
		unplaced = append(unplaced, f.SourceRow(i))
	}
	if unplaced != nil {
		ctx.Say(say.Warning("rows-without-survey",
			"Left out for having neither a value of %q nor a measurement: %s. No total includes what they stand for.",
			say.Column(column.Name), say.Rows(unplaced)))
	}
	return nil
}

// spokenSurveys is how many of the latest surveys keep their sentences.
const spokenSurveys = 2

// together stacks the surveys' tables in their order, and lists their findings from the latest back.
func together(names []string, results []*job.Result) *job.Result {
	last := results[len(results)-1]
	all := &job.Result{Citations: last.Citations, Methods: last.Methods}
	if len(names) > 1 {
		opening := "Each survey was estimated by itself; the last is " + names[len(names)-1] + "."
		all.Methods = append([]string{opening}, last.Methods...)
	}
	for k, result := range slices.Backward(results) {
		for _, finding := range result.Findings {
			isSaid := func(later say.Finding) bool { return later.Text.String() == finding.Text.String() }
			if k < len(results)-spokenSurveys || finding.Text != nil && slices.ContainsFunc(all.Findings, isSaid) {
				finding.Text = nil
			}
			if finding.Kind != say.Remark || finding.Text != nil {
				all.Findings = append(all.Findings, finding)
			}
		}
	}
	stack := func(tables []*frame.Frame) (stacked []*frame.Frame) {
		for _, table := range tables {
			stacked = append(stacked, stackSurveys(table.Name, names, results))
		}
		return stacked
	}
	all.Tables = stack(last.Tables)
	all.Figures = stack(last.Figures)
	slices.SortStableFunc(all.Tables, func(a, b *frame.Frame) int { return min(b.Len(), 1) - min(a.Len(), 1) })
	return all
}

// stackSurveys puts the tables of one name under each other, with the column Survey first.
func stackSurveys(name string, surveys []string, results []*job.Result) *frame.Frame {
	var tables []*frame.Frame
	for k, result := range results {
		if table := result.Table(name); table != nil {
			labelled := *table
			label := frame.TextColumn("Survey", slices.Repeat([]string{surveys[k]}, table.Len()))
			labelled.Columns = append([]*frame.Column{label}, table.Columns...)
			tables = append(tables, &labelled)
		}
	}
	if !slices.ContainsFunc(tables, func(table *frame.Frame) bool { return table.Len() > 0 }) {
		return tables[0]
	}
	return frame.Stack(name, tables...)
}

// cross adds a column of subpopulations that has each combination of the chosen ones.
func (f *SurveyFile) cross(ctx *job.Context) error {
	if f.crossMembers() {
		return nil
	}
	var columns []*frame.Column
	for _, name := range f.options.By {
		c, err := f.Column(name, "by")
		if err != nil {
			return err
		}
		if !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	if len(columns) < 2 {
		ctx.Say(say.Warning("nothing-to-cross", "Crossing needs two or more columns of subpopulations%s.",
			say.Setting("by")))
		return nil
	}
	crossed := combinationsOf(columns)
	f.addColumn(crossed)
	f.options.By = append(slices.Clip(f.options.By), crossed.Name)
	return nil
}

// combinationsOf is missing where any of the columns is.
func combinationsOf(columns []*frame.Column) *frame.Column {
	combinations := make([]string, columns[0].Len())
	values := make([]string, len(columns))
	for i := range combinations {
		for j, c := range columns {
			values[j] = c.Text(i)
		}
		if !slices.Contains(values, "") {
			combinations[i] = strings.Join(values, meaning.Crossing)
		}
	}
	name := strings.Join(frame.New("", columns...).Names(), meaning.Crossing)
	return frame.TextColumn(name, combinations)
}

func (f *SurveyFile) addColumn(c *frame.Column) {
	sites := *f.sites
	sites.Frame = f.With(c)
	f.sites = &sites
	f.Frame = sites.Frame
}
