package monitoring

import (
	"fmt"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/headline"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

type changeRequest struct {
	Input job.Input `flag:"input" label:"Surveys" help:"Both surveys in one table, a row for each visit." required:"true"`
	measures
	Survey  string   `flag:"survey" blank:"Automatic" label:"Survey" column:"category" help:"The column that says which survey a row belongs to. Guessed from the usual names."`
	Surveys []string `flag:"surveys" label:"From and to" help:"The two surveys to compare, as 2015,2022. By default, the first and the last."`
	ID      string   `flag:"id" blank:"Automatic" label:"Site ID" column:"any" help:"Sites with one ID in both surveys are revisits, which sharpen the estimate. Guessed from the usual names."`
	matching
	estimates.SurveyOptions
	estimates.Description
	RevisitWeights bool `flag:"revisit-weights" label:"Revisits keep their weights" when:"variance=local,srs" group:"More settings" help:"As spsurvey's revisitwgt: estimate the covariance directly, for revisited sites that have one weight in both surveys."`
}

// changes is one run of the change command.
type changes struct {
	*changeRequest
	ctx      *job.Context
	waves    []*wave
	revisits []monitor.Revisit
	places   *estimate.Places
	// sites numbers the place of each row of the file, or is nil.
	sites   []int
	decided decided

	mean, total, cat, points frame.Builder
	findings
	// These name the subjects whose revisits went unused, that one survey lacks, and whose change shows no error.
	unpaired, absent, exact []say.Phrase
}

func (r *changeRequest) Run(ctx *job.Context) (*job.Result, error) { return r.WithScript(ctx, r.run) }

func (r *changeRequest) run(ctx *job.Context) (*job.Result, error) {
	file, err := r.Open(ctx, r.Input, "var", r.Var...)
	if err != nil {
		return nil, err
	}
	if err := file.Describe(ctx, r.Description); err != nil {
		return nil, err
	}
	variables, err := r.read(ctx, file)
	if err != nil {
		return nil, err
	}
	c := &changes{changeRequest: r, ctx: ctx}
	if c.findings, err = newFindings(ctx, file, r.Confidence, r.Concern, variables); err != nil {
		return nil, err
	}
	if err := c.chooseWaves(file); err != nil {
		return nil, err
	}
	if err := c.findRevisits(file); err != nil {
		return nil, err
	}
	c.waves[1].ExplainTotals(ctx, variables)
	all := subpopulations(file, c.waves)
	for k, p := range all {
		c.compare(p, variables)
		ctx.Progress(float64(k+1) / float64(len(all)))
	}
	return c.result(file)
}

func (c *changes) chooseWaves(file *estimates.SurveyFile) error {
	column, err := occasions(c.ctx, file, c.Survey, "survey")
	if err != nil {
		return err
	}
	names := c.Surveys
	if len(names) == 0 {
		if len(column.Levels) < 2 {
			return problem.New("it holds one survey only").In(file.Name).At(0, column.Name).For("survey").Fix("Put both surveys in one table, with a column that tells them apart.")
		}
		order := meaning.InTimeOrder(column)
		names = []string{order[0], order[len(order)-1]}
		c.ctx.Say(say.Note("surveys-guessed", "Change is from %s to %s.", say.Class(names[0]), say.Class(names[1])))
	}
	if len(names) != 2 || names[0] == names[1] {
		return problem.New("change needs two different surveys").For("surveys").Fix("Give two of " + words.Quoted(column.Levels) + ", the earlier first.")
	}
	groups := column.Groups()
	for _, name := range names {
		at := slices.Index(column.Levels, name)
		if at < 0 {
			return problem.New("there is no survey %q", name).In(file.Name).At(0, column.Name).For("surveys").Fix("Give two of " + words.Quoted(column.Levels) + ".")
		}
		w, err := newWave(c.ctx, file, name, groups[at])
		if err != nil {
			return err
		}
		c.waves = append(c.waves, w)
	}
	return nil
}

func (c *changes) findRevisits(file *estimates.SurveyFile) error {
	first, second := c.waves[0], c.waves[1]
	sites, ids, err := identify(c.ctx, file, c.ID, max(first.Len(), second.Len()))
	if err != nil {
		return err
	}
	if sites, err = c.pair(c.ctx, file, c.waves, sites); err != nil {
		return err
	}
	c.sites = sites
	c.places = link(file, c.waves, sites)
	if sites == nil {
		c.ctx.Say(say.Warning("no-site-ids", "No column of site IDs was found, so the surveys were treated as "+
			"independent. If sites were revisited, the intervals are too wide%s.", say.Setting("id")))
		return nil
	}
	if _, err := first.places(file, sites, ids); err != nil {
		return err
	}
	later, err := second.places(file, sites, ids)
	if err != nil {
		return err
	}
	for k, i := range first.rows {
		at, revisited := later[sites[i]]
		if !revisited {
			continue
		}
		if c.RevisitWeights && first.Design.Sample().Weight[k] != second.Design.Sample().Weight[at] {
			return file.Fault(second.rows[at], "", "the site has another weight than in %s", first.name).For("revisit-weights").
				Fix("Turn off the setting that revisits keep their weights.")
		}
		c.revisits = append(c.revisits, monitor.Revisit{k, at})
	}
	by := say.F("their places")
	if c.MatchWithin == nil {
		by = say.F("the column %q", say.Column(ids.Name))
	}
	c.ctx.Say(say.Note("revisits-found", "Both surveys visited %s, matched by %s.",
		say.Count(len(c.revisits), "site"), by))
	return nil
}

func (c *changes) compare(p estimates.Subpopulation, variables []*estimates.Variable) {
	comparison := &monitor.Comparison{Revisits: c.revisits, SameWeights: c.RevisitWeights, Places: c.places}
	for k, w := range c.waves {
		comparison.Waves[k] = monitor.Wave{Sample: w.Design.Sample(), Estimator: w.Estimator, Domain: w.domain(p)}
		if comparison.Waves[k].Domain == nil {
			c.absent = append(c.absent, say.F("%s “%s”", say.Column(p.Type), say.Class(p.Name)))
			return
		}
	}
	sites := comparison.Waves
	for _, v := range variables {
		v = v.Among(p)
		for k, w := range c.waves {
			comparison.Waves[k].Domain = w.Over(v, sites[k].Domain, w.rows)
		}
		s := subject{Subpopulation: p, indicator: v.Name, variable: v}
		if v.Values != nil {
			c.compareNumbers(comparison, s, v)
		}
		for class := 0; v.Classes != nil && class < len(v.Classes.Levels); class++ {
			s.category = v.Classes.Levels[class]
			c.compareClass(comparison, s, v.Indicator(class, make([]float64, v.Classes.Len())))
		}
	}
}

// split gives each survey its values and their count, and reports whether both have any.
func (c *changes) split(comparison *monitor.Comparison, s subject, values []float64) (y [2][]float64, counts [2]int, ok bool) {
	for k, w := range c.waves {
		y[k] = w.take(values)
		counts[k] = len(comparison.Waves[k].Domain.Observed(y[k]).Sites())
	}
	if ok = min(counts[0], counts[1]) > 0; !ok {
		c.absent = append(c.absent, c.about(s).Named())
	}
	return y, counts, ok
}

func (c *changes) compareNumbers(comparison *monitor.Comparison, s subject, v *estimates.Variable) {
	y, counts, ok := c.split(comparison, s, v.Values)
	if !ok {
		return
	}
	mean := comparison.Mean(y)
	c.watch(*comparison, s, v.Values, mean.Difference)
	c.mean.Row(c.row(s, counts, []string{""}, mean)...)
	c.record(comparison, s, y, "mean", 1, mean)
	if summed := s; v.Summed() != "" {
		summed.indicator = v.Summed()
		total := c.inUnit(v.Name, comparison.Total(y))
		c.total.Row(c.row(summed, counts, []string{""}, total)...)
		if c.sharesUnits() {
			c.record(comparison, s, y, "total", c.waves[0].TotalScale(v.Name).Factor, total)
		}
	}
	c.describe(s, counts, counts, mean)
	if s.Type == estimates.AllSites && counts == [2]int{c.waves[0].Len(), c.waves[1].Len()} && v.Summed() != "" {
		last := &c.comparisons[len(c.comparisons)-1]
		last.Also = append(last.Also, c.totalFinding(v, comparison.Total(y))...)
	}
}

func (c *changes) compareClass(comparison *monitor.Comparison, s subject, in []float64) {
	y, measured, ok := c.split(comparison, s, in)
	if !ok {
		return
	}
	percent, units, counts := comparison.Share(y)
	percent.Difference = percent.Difference.Scaled(100)
	percent.Waves = [2]estimate.Interval{percent.Waves[0].Scaled(100), percent.Waves[1].Scaled(100)}
	c.cat.Row(c.row(s, counts, []string{".P", ".U"}, percent, units)...)
	c.record(comparison, s, y, "mean", 100, percent)
	if c.sharesUnits() {
		c.record(comparison, s, y, "total", 1, units)
	}
	c.describe(s, counts, measured, percent)
}

// row has spsurvey's columns: the differences, then each survey's estimates.
func (c *changes) row(s subject, counts [2]int, suffixes []string, statistics ...monitor.Change) []frame.Cell {
	cells := append([]frame.Cell{frame.Text("Survey_1", c.waves[0].name), frame.Text("Survey_2", c.waves[1].name)}, s.cells()...)
	for j, change := range statistics {
		cells = append(cells, intervalCells("DiffEst", suffixes[j], change.Difference, c.Confidence)...)
	}
	for k, survey := range []string{"_1", "_2"} {
		cells = append(cells, frame.Int("nResp"+survey, counts[k]))
		for j, change := range statistics {
			cells = append(cells, intervalCells("Estimate", suffixes[j]+survey, change.Waves[k], c.Confidence)...)
		}
	}
	return append(cells, frame.Int("nRevisits", statistics[0].Revisits))
}

// describe takes the sites that are in the class, if there is one, and all those measured.
func (c *changes) describe(s subject, counts, measured [2]int, change monitor.Change) {
	for k, w := range c.waves {
		cells := s.point(frame.Text("Survey", w.name), counts[k], change.Waves[k], c.Confidence)
		c.points.Row(append(cells, frame.Int("nMeasured", measured[k]))...)
	}
	if change.Unpaired {
		c.unpaired = append(c.unpaired, c.about(s).Named())
	}
	difference := change.Difference
	if difference.Margin == 0 && change.Waves[0].StdError+change.Waves[1].StdError > 0 {
		c.exact = append(c.exact, c.about(s).Named())
	}
	c.addChange(s, [2]string{c.waves[0].name, c.waves[1].name}, change.Waves, difference, min(measured[0], measured[1]))
}

// areComposites reports whether each of one survey's clusters was measured only once.
func (c *changes) areComposites(survey *frame.Frame) bool {
	mixed := meaning.Composites(survey, c.Var...)
	return mixed != nil && mixed == survey.Find(c.Cluster)
}

func (c *changes) result(file *estimates.SurveyFile) (*job.Result, error) {
	result := &job.Result{Findings: c.list(), Figures: []*frame.Frame{c.points.Frame(schema.ChangePoints.Name),
		c.sitesFigure(file)}}
	if c.Cluster != "" && c.areComposites(file.Take(c.waves[1].rows)) {
		mixed := file.Find(c.Cluster)
		count := func(w *wave) say.Phrase {
			return say.F("%s in %s", say.Count(len(mixed.Take(w.rows).Categories().Levels), "composite"),
				headline.SurveyName(w.name))
		}
		result.Findings = append(result.Findings, say.Finding{Kind: "composite-count"}.Said(
			"The samples were mixed into %s and %s, so the intervals rest on one measurement for each composite, "+
				"and not for each site.", count(c.waves[0]), count(c.waves[1])))
	}
	result.Tables = withRows(file.WithUnits(c.mean.Frame(schema.MeanChanges.Name)), c.totals(),
		c.cat.Frame(schema.ClassChanges.Name))
	if len(result.Tables) == 0 {
		return nil, problem.New("nothing was measured in both %s and %s", c.waves[0].name, c.waves[1].name).In(file.Name).For("var").
			Fix("Choose variables and subpopulations that both surveys have.")
	}
	if len(c.absent) > 0 {
		c.ctx.Say(say.Note("survey-without-values",
			"No change was estimated for %s, because one of the surveys has no values there.",
			say.List(c.absent)))
	}
	if len(c.unpaired) > 0 {
		c.ctx.Say(say.Note("revisits-unused",
			"For %s, the revisited sites were too few or too alike to narrow the interval, so the surveys were "+
				"treated as independent.", say.List(c.unpaired)))
	}
	if len(c.exact) > 0 {
		c.ctx.Say(say.Warning("change-without-variation",
			"Every site shows the same change in %s, so the interval has no width, although changes in the "+
				"population may still vary.%> Check that one survey's values were not copied from the other's.",
			say.List(c.exact)))
	}
	report(c.ctx, result, c.waves)
	c.decided.name(c.ctx, file, c.sites)
	result.Methods = append(result.Methods, fmt.Sprintf(
		"Change is the estimate for %s less that for %s. Its variance allows for the covariance at %s.",
		c.waves[1].name, c.waves[0].name, words.Count(len(c.revisits), "revisited site")))
	if !c.waves[0].Estimator.All().FollowsSpsurvey() && c.cat.Len() > 0 {
		result.Methods = append(result.Methods, "A change in a proportion has a score interval for paired data.")
	}
	return result, nil
}

// sitesFigure says for the map when each site was visited.
func (c *changes) sitesFigure(file *estimates.SurveyFile) *frame.Frame {
	again := [2]map[int]bool{{}, {}}
	for _, r := range c.revisits {
		again[0][r[0]], again[1][r[1]] = true, true
	}
	var rows []int
	var visited []string
	for k, w := range c.waves {
		for place, i := range w.rows {
			if !again[k][place] {
				rows, visited = append(rows, i), append(visited, w.name+" only")
			} else if k == 0 {
				rows, visited = append(rows, i), append(visited, "Both surveys")
			}
		}
	}
	figure := frame.New(schema.MonitoredSites.Name, frame.TextColumn("visited", visited))
	if file.Geometry != nil {
		figure.Geometry = file.Geometry.Take(rows)
	}
	return figure
}
