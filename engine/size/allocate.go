package size

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/allocation"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// allocating is one run of the command that shares sites among strata.
type allocating struct {
	*request
	*layout
	ctx *job.Context
	// pilot is nil unless the values are an earlier survey's.
	pilot       *source
	subjects    []subject
	meanUnknown bool
	// costs has that of measuring a site in each stratum, or zeros.
	costs   []float64
	problem allocation.Problem
	// of has the subject of each of the problem's goals.
	of []subject
}

func (r *request) asksForAllocation() bool {
	divided := r.Frame.Given() && r.Stratum+r.By != "" && r.Change+r.Trend == ""
	return r.Var != nil || r.Accuracy != nil || r.PilotSites.Given() || divided
}

// allocate finds the cheapest stratified sample that meets every margin, and the best that a budget buys.
func (r *request) allocate(ctx *job.Context) (*job.Result, error) {
	a := &allocating{request: r, ctx: ctx}
	if err := inOrder(a.check, a.readLayout, a.readSubjects, a.setBounds, a.setGoals); err != nil {
		return nil, err
	}
	var needed, bought *allocation.Plan
	if r.Budget != nil {
		bought = a.problem.Within(*r.Budget - r.FixedCost)
		if bought != nil && math.IsInf(bought.Worst, 1) {
			bought = nil
		}
	}
	switch {
	case a.hasMargins():
		if needed = a.problem.Cheapest(); !needed.Met() {
			return nil, a.outOfReach(needed)
		}
	case bought == nil:
		return nil, problem.New("the budget does not buy enough sites for an interval in every stratum and group").
			For("budget").Fix("Raise the budget, check the costs, or use fewer strata.")
	}
	return a.result(needed, bought), nil
}

func (a *allocating) hasMargins() bool { return a.Margin != "" || a.By != "" && a.ByMargin != "" }

func (a *allocating) check() error {
	switch {
	case a.Change+a.Trend != "":
		return problem.New("data and maps are used to plan for a margin of error, not a change or a trend").
			For("margin").Fix("Give a margin of error, or leave the variables out and guess a standard deviation.")
	case !a.hasMargins() && a.Budget == nil:
		return problem.New("a margin of error or a budget is needed").For("margin").Fix("Give one of them, or both.")
	case a.Var != nil && a.Accuracy != nil:
		return problem.New("variables and a map's accuracy are planned for separately").For("accuracy").
			Fix("Leave one of them out.")
	case a.Var == nil && a.PilotSites.Given():
		return problem.New("no variable of the earlier survey was chosen").For("var").Fix("Choose what it measured.")
	case a.Var != nil && !a.Frame.Given() && !a.PilotSites.Given():
		return problem.New("there is no file to read the variables from").For("frame").
			Fix("Give a frame, a pilot or an earlier survey.")
	case a.Accuracy != nil && a.Frame.Given() && a.Stratum == "":
		return problem.New("the classes of the map are needed").For("stratum").Fix("Choose them as the strata.")
	}
	return nil
}

func (a *allocating) readLayout() (err error) {
	if a.PilotSites.Given() {
		if a.pilot, err = a.readPilot(a.ctx); err != nil {
			return err
		}
	}
	rows := a.pilot
	if a.Frame.Given() {
		if rows, err = a.readFrame(a.ctx); err != nil {
			return err
		}
	}
	if rows == nil {
		a.layout, err = a.typedLayout(a.ctx)
	} else {
		a.layout, err = a.layOut(a.ctx, rows)
	}
	return err
}

func (a *allocating) readSubjects() error {
	switch {
	case a.Accuracy != nil:
		return a.readAccuracies()
	case a.Var != nil:
		return a.readVariables()
	}
	return a.readGuess()
}

// fewestOnMap is the least of the 50 to 100 sites that Olofsson and others (2014) advise for a rare class.
const fewestOnMap = 50

// mostDrawn is the most sites that draw takes for a stratum.
const mostDrawn = 2_000_000

func (a *allocating) floor() int {
	switch {
	case a.MinN != nil:
		return *a.MinN
	case a.Accuracy != nil:
		return fewestOnMap
	}
	return fewestSites
}

func (a *allocating) hasCosts() bool { return a.costs[0] > 0 }

// setBounds allows for losses: they leave fewer units to measure, and add to the cost of each that is measured.
func (a *allocating) setBounds() (err error) {
	if a.costs, err = a.visitCosts(a.layout); err != nil {
		return err
	}
	if !a.hasCosts() && (a.Budget != nil || a.FixedCost+a.LossCost > 0) {
		return problem.New("the cost of a site is needed too").For("visit-cost").
			Fix("Give the cost of measuring one once.")
	}
	a.problem = allocation.Problem{Level: a.Level(), Textbook: a.Interval == "normal"}
	for h, s := range a.strata {
		s.Most = max(1, down(min(mostDrawn, s.Units*a.kept())))
		s.Least = min(s.Most, a.floor())
		s.Units = max(1, math.Round(s.Units*(1-a.NonTarget/100)))
		s.Cost = 1
		if a.hasCosts() {
			s.Cost = a.costs[h] + a.LossCost*(1/a.kept()-1)
		}
		a.problem.Strata = append(a.problem.Strata, s)
	}
	return nil
}

// mostGoals keeps the work to seconds.
const mostGoals = 2000

// setGoals gives each subject a goal for the whole population and one for each group, where it has a margin there.
func (a *allocating) setGoals() error {
	if count := len(a.subjects) * (len(a.groups) + 1); count > mostGoals {
		return problem.New("that makes %s goals", words.Int(count)).For("by").Fix("Choose fewer groups or variables.")
	}
	overall, err := a.margins(a.Margin, "margin")
	if err != nil {
		return err
	}
	inGroups, err := a.margins(a.ByMargin, "by-margin")
	if err != nil {
		return err
	}
	var constant []say.Phrase
	for k, s := range a.subjects {
		if overall[k] == "" && (inGroups[k] == "" || a.By == "") && a.hasMargins() {
			return problem.New("%q has no margin of error", s.name).For("margin").
				Fix("Give one margin for all, or one for each, as in depth=5%,ph=0.2.")
		}
		for group, goal := range s.Goals(a.problem.Strata, len(a.groups)) {
			text := overall[k]
			flag := "margin"
			if group > 0 && inGroups[k] != "" {
				text = inGroups[k]
				flag = "by-margin"
			}
			if text == "" && a.hasMargins() {
				continue
			}
			if !goal.Varies() {
				constant = append(constant, a.about(s, group))
				continue
			}
			if goal.Target, err = a.target(s, goal, text); err != nil {
				fault := problem.From(err)
				return fault.For(strings.Replace(fault.Flag, "margin", flag, 1))
			}
			a.problem.Goals = append(a.problem.Goals, goal)
			own := s
			own.relative = s.relative || s.Statistic == allocation.Mean && strings.HasSuffix(text, "%")
			a.of = append(a.of, own)
		}
	}
	if a.of == nil {
		return problem.New("the values do not vary within any stratum").For("var").
			Fix("Choose a variable that the strata were not made from.")
	}
	if constant != nil {
		a.ctx.Say(say.Warning("goals-without-variation", "The plan does not allow for %s, because the values at hand "+
			"do not vary within any stratum there.%> If the real ones do, give each stratum more sites%s.",
			say.List(constant), say.Setting("min-n")))
	}
	return nil
}

// margins has the text of each subject's margin, or "".
func (a *allocating) margins(list, flag string) ([]string, error) {
	var names []string
	for _, s := range a.subjects {
		names = append(names, s.name)
	}
	distinct := slice.Distinct(names)
	texts, err := byName(job.SplitList(list), distinct, flag)
	for k := 0; err == nil && k < len(names); k++ {
		names[k] = texts[slices.Index(distinct, names[k])]
	}
	return names, err
}

// target reads a goal's margin. With only a budget, goals stand in the ratio of 10% of a mean to 10 points of a share.
func (a *allocating) target(s subject, goal allocation.Goal, text string) (float64, error) {
	scale := target.Scale{Mean: goal.Expected, Proportion: s.Statistic != allocation.Mean && !s.relative}
	if a.meanUnknown {
		scale.Mean = math.NaN()
	}
	switch {
	case text == "" && (a.meanUnknown || goal.Expected == 0):
		return 1, nil
	case text == "":
		text = "10%"
	case s.relative:
		text = strings.TrimSuffix(text, "%") + "%"
	}
	return scale.Margin(text)
}

func (a *allocating) outOfReach(plan *allocation.Plan) error {
	j := a.worst(plan)
	return problem.New("even all the sites that could be measured do not give ±%s for %s",
		a.amount(j, a.problem.Goals[j].Target), a.goal(j)).For("margin").Fix("Accept a wider margin.")
}

// onFrame is the request with the frame's number of units, if it is a list and none was typed.
func (r *request) onFrame(ctx *job.Context) (*request, error) {
	if !r.Frame.Given() || r.Population != nil || r.Strata != nil && strings.Contains(r.Strata[0], "=") {
		return r, nil
	}
	if r.Stratum+r.By != "" {
		ctx.Say(say.Note("strata-not-used", "A change or a trend is planned for the whole frame, without its strata."))
	}
	whole := *r
	whole.Stratum = ""
	whole.By = ""
	rows, err := whole.readFrame(ctx)
	if err == nil && rows.units[wholePopulation] >= fewestSites {
		whole.Population = new(int(rows.units[wholePopulation]))
	}
	return &whole, err
}
