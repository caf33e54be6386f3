package size

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/allocation"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

const bethel = "Bethel, J. (1989). Sample allocation in multivariate surveys. Survey Methodology, 15(1), 47–57."

// result is that of the plan that the margins need or, without margins, the one that the budget bought.
func (a *allocating) result(needed, bought *allocation.Plan) *job.Result {
	plan := needed
	if needed == nil {
		plan = bought
	}
	result := &job.Result{Methods: a.methods(), Citations: []string{bethel}}
	result.Tables = []*frame.Frame{a.strataTable(plan, bought), a.goalsTable(plan, bought),
		a.total(plan, schema.Size.Name)}
	result.Figures = []*frame.Frame{a.costCurve(plan), a.assumed(plan)}
	if needed == nil {
		result.Findings = append([]say.Finding{a.spend(bought)}, a.details(plan)...)
	} else if result.Findings = append([]say.Finding{a.needs(needed)}, a.details(plan)...); a.hasCosts() {
		result.Findings = a.priced(result.Findings, a.sites(needed), a.cost(needed.Counts), a.spend(bought))
	}
	if needed != nil && bought != nil {
		result.Tables = append(result.Tables, a.total(bought, schema.Budget.Name))
	}
	if widening := plan.Widening[plan.Driver()]; widening >= 1.1 && plan.CostShares[plan.Driver()] > 0 {
		a.ctx.Say(say.Note("interval-wider-than-textbook", "The interval for %s will be about %s wider than the "+
			"textbook formula says, because Quadrat allows for skew and for few sites. The plan includes that.",
			a.goal(plan.Driver()), say.Percent(widening-1)))
	}
	return result
}

func (a *allocating) about(s subject, group int) say.Phrase {
	if group == 0 {
		return s.said
	}
	return say.F("%s in %s %q", s.said, say.Column(a.By), say.Class(a.groups[group-1]))
}

func (a *allocating) goal(j int) say.Phrase { return a.about(a.of[j], a.problem.Goals[j].Group) }

// amount is a margin of one goal in words.
func (a *allocating) amount(j int, margin float64) say.Phrase {
	goal := a.problem.Goals[j]
	if a.of[j].relative {
		return say.F("%s%%", say.Digits(100*margin/math.Abs(goal.Expected), 3))
	}
	return target.Scale{Mean: a.expected(j), Proportion: goal.Statistic != allocation.Mean}.Amount(margin, false)
}

func (a *allocating) expected(j int) float64 {
	if a.meanUnknown {
		return math.NaN()
	}
	return a.problem.Goals[j].Expected
}

func (a *allocating) sites(plan *allocation.Plan) say.Phrase {
	sites := say.Count(slice.Sum(plan.Counts), "site")
	switch {
	case len(a.names) == 1:
		return sites
	case a.Accuracy != nil:
		return say.F("%s in the map's %s classes", sites, say.Int(len(a.names)))
	}
	return say.F("%s in %s strata", sites, say.Int(len(a.names)))
}

func (a *allocating) cost(counts []int) float64 { return a.FixedCost + a.problem.Cost(counts) }

func (a *allocating) needs(plan *allocation.Plan) say.Finding {
	aim := say.F("to meet all %s margins of error", say.Int(len(a.of)))
	switch len(a.of) {
	case 1:
		aim = say.F("to know %s within ±%s", a.goal(0), a.amount(0, a.problem.Goals[0].Target))
	case 2:
		aim = say.Words("to meet both margins of error")
	}
	return a.measure(slice.Sum(plan.Counts), a.sites(plan), aim)
}

func (a *allocating) spend(plan *allocation.Plan) say.Finding {
	if plan == nil {
		return say.Finding{}
	}
	j := a.worst(plan)
	outcome := say.F("which give %s within ±%s", a.goal(j), a.amount(j, plan.Margins[j]))
	if len(a.of) > 1 && a.hasMargins() {
		outcome = say.F("%s. No margin is more than %s times the one asked for", outcome, say.Digits(plan.Worst, 3))
	} else if len(a.of) > 1 {
		outcome = say.F("%s. That is the least precise of the estimates", outcome)
	}
	return a.buys(slice.Sum(plan.Counts), a.sites(plan), outcome)
}

// worst is the goal whose margin is largest for its target.
func (a *allocating) worst(plan *allocation.Plan) int {
	return slices.IndexFunc(slice.Sequence(len(a.of)), func(j int) bool {
		return plan.Margins[j]/a.problem.Goals[j].Target == plan.Worst
	})
}

func (a *allocating) details(plan *allocation.Plan) (findings []say.Finding) {
	if len(a.names) > 1 {
		var listed []say.Phrase
		for h, name := range a.names {
			listed = append(listed, say.F("%s in %q", say.Int(plan.Counts[h]), say.Class(name)))
		}
		findings = append(findings, say.Finding{Kind: sitesByStratum}.
			Said("The sites by stratum are %s.", say.List(listed)))
	}
	if j := plan.Driver(); plan.CostShares[j] == 0 && a.hasMargins() {
		findings = append(findings, valued(costDriver, 0).Said(
			"The smallest sample allowed, with %s in each stratum, is already enough.", say.Count(a.floor(), "site")))
	} else if len(a.of) > 1 && a.hasMargins() {
		findings = append(findings, a.driver(plan, j))
	}
	if a.kept() < 1 {
		draw := slice.Sum(a.toDraw(plan))
		findings = append(findings, a.drawMore(draw, say.Count(draw, "site")))
	}
	return findings
}

func (a *allocating) driver(plan *allocation.Plan, j int) say.Finding {
	wider := a.problem.Relaxed(plan, func(goal int) float64 {
		if goal == j {
			return 1.1
		}
		return 1
	})
	saved := max(0, 1-a.cost(wider)/a.cost(plan.Counts))
	found := valued(costDriver, 100*saved)
	if a.Var != nil {
		found.Variable = a.of[j].variable
	}
	found.Class = a.of[j].class
	goal := a.problem.Goals[j]
	if goal.Group > 0 {
		found.By = a.By
		found.Group = a.groups[goal.Group-1]
	}
	saving := say.F("would save %s", say.Percent(saved))
	if saved < 0.01 {
		saving = say.Words("would save little, because other margins need nearly the same sites")
	}
	return found.Said("The margin that costs most is ±%s for %s. Making it a tenth wider %s.",
		a.amount(j, goal.Target), a.goal(j), saving)
}

// toDraw has each stratum's sites together with those that will be lost.
func (a *allocating) toDraw(plan *allocation.Plan) (counts []int) {
	for h, n := range plan.Counts {
		counts = append(counts, int(min(a.strata[h].Units, float64(up(float64(n)/a.kept())))))
	}
	return counts
}

func (a *allocating) strataTable(plan, bought *allocation.Plan) *frame.Frame {
	var table frame.Builder
	for h, draw := range a.toDraw(plan) {
		cost := math.NaN()
		if a.hasCosts() {
			cost = a.costs[h]
		}
		cells := []frame.Cell{frame.Text("stratum", a.names[h]), frame.Int("n", plan.Counts[h]),
			frame.Int("draw", draw), frame.Number("size", a.strata[h].Size), frame.Number("cost", cost),
			frame.Number("exact", plan.Exact[h])}
		if bought != nil && bought != plan {
			cells = append(cells, frame.Int("n_budget", bought.Counts[h]))
		}
		table.Row(cells...)
	}
	return table.Frame(schema.Allocation.Name)
}

func (a *allocating) goalsTable(plan, bought *allocation.Plan) *frame.Frame {
	var table frame.Builder
	groups := append([]string{""}, a.groups...)
	for j, goal := range a.problem.Goals {
		scale := 100.0
		unit := "percentage points"
		if goal.Statistic == allocation.Mean {
			scale = 1
			unit = "as the values"
		}
		expected := scale * a.expected(j)
		if a.of[j].relative {
			scale = 100 / math.Abs(goal.Expected)
			unit = "% of expected"
		}
		if !a.hasMargins() {
			goal.Target = math.NaN()
		}
		cells := []frame.Cell{frame.Text("variable", a.of[j].variable), frame.Text("class", a.of[j].class),
			frame.Text("group", groups[goal.Group]), frame.Number("expected", expected), frame.Text("unit", unit),
			frame.Number("target", scale*goal.Target), frame.Number("margin", scale*plan.Margins[j]),
			frame.Number("cost_share", 100*plan.CostShares[j])}
		if bought != nil && bought != plan {
			cells = append(cells, frame.Number("margin_budget", scale*bought.Margins[j]))
		}
		table.Row(cells...)
	}
	return table.Frame(schema.Goals.Name)
}

// total has the plan's sums, and its sites and replacements as draw takes them.
func (a *allocating) total(plan *allocation.Plan, name string) *frame.Frame {
	draw := a.toDraw(plan)
	var sites, over []string
	for h, n := range plan.Counts {
		stratum := a.names[h] + "="
		if a.Stratum == "" && a.rows != nil {
			stratum = ""
		}
		sites = append(sites, stratum+strconv.Itoa(n))
		if draw[h] > n {
			over = append(over, stratum+strconv.Itoa(draw[h]-n))
		}
	}
	cells := []frame.Cell{frame.Int("n", slice.Sum(plan.Counts)), frame.Int("draw", slice.Sum(draw))}
	if a.hasCosts() {
		cells = append(cells, frame.Number("cost", a.cost(plan.Counts)))
	}
	var table frame.Builder
	table.Row(append(cells, frame.Text("allocation", job.JoinList(sites)), frame.Text("over", job.JoinList(over)))...)
	return table.Frame(name)
}

func (a *allocating) costCurve(plan *allocation.Plan) *frame.Frame {
	var table frame.Builder
	for _, factor := range []float64{0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2} {
		counts := plan.Counts
		if factor != 1 {
			counts = a.problem.Relaxed(plan, func(int) float64 { return factor })
		}
		cost := math.NaN()
		if a.hasCosts() {
			cost = a.cost(counts)
		}
		table.Row(frame.Number("factor", factor), frame.Int("n", slice.Sum(counts)), frame.Number("cost", cost))
	}
	return table.Frame(schema.CostCurve.Name)
}

// assumed has the goal that drives the cost, for a rehearsal to start from.
func (a *allocating) assumed(plan *allocation.Plan) *frame.Frame {
	j := plan.Driver()
	margin := plan.Margins[j]
	if a.hasMargins() {
		margin = a.problem.Goals[j].Target
	}
	return assumedTable(a.expected(j), math.NaN(), margin, slice.Sum(plan.Counts))
}

func (a *allocating) methods() []string {
	from := "a guess of how sites vary"
	switch {
	case a.Accuracy != nil:
		from = "guesses of the accuracy of each class of the map"
	case a.pilot != nil:
		from = "the measurements of an earlier survey"
	case a.Var != nil:
		from = "the values in the frame"
	}
	margin := "Each margin of error is the mean over simulated surveys, allowing for few sites and for skew."
	if a.problem.Textbook {
		margin = "Each margin of error is that of a normal interval."
	}
	return []string{"Sites were allocated for stratified random sampling by the method of Bethel (1989), from " + from +
		", with at least " + words.Count(a.floor(), "site") + " in each stratum that has as many.", margin}
}
