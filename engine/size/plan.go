package size

import (
	"math"
	"slices"
	"sort"

	"quadrat/compute/design"
	"quadrat/compute/power"
	"quadrat/compute/problem"
	"quadrat/compute/search"
	"quadrat/compute/words"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
)

// question is what the survey is for, named as its flag is.
type question string

const (
	margin question = "margin"
	change question = "change"
	trend  question = "trend"
)

// fewestSites give a variance, and mostSites are more than any survey has.
const fewestSites, mostSites = 2, 10_000_000

// plan is one run of the command.
type plan struct {
	*request
	ctx      *job.Context
	guess    power.Guess
	scale    target.Scale
	question question
	// target is in the units of the values. It is 0 when only a budget was given.
	target  float64
	surveys int
	strata  []stratum
}

// stratum has its number of units in the frame, which may be infinite.
type stratum struct {
	name  string
	units float64
}

// option is one revisit plan, and the sites that it needs each time in each stratum: nil if none do.
type option struct {
	*plan
	revisit  string
	schedule power.Schedule
	needed   []int
}

// fromGuesses answers for a simple random sample of one variable.
func (r *request) fromGuesses(ctx *job.Context) (*job.Result, error) {
	r, err := r.onFrame(ctx)
	if err != nil {
		return nil, err
	}
	p := &plan{request: r, ctx: ctx}
	if err := inOrder(p.readSpread, p.readTarget, p.readStrata); err != nil {
		return nil, err
	}
	options := p.options()
	at := slices.IndexFunc(options, func(o *option) bool { return o.revisit == r.Revisit })
	switch {
	case at < 0 && p.question == change:
		return nil, problem.New("panels need more than two surveys").For("revisit", "none", "always").Fix("Choose new sites or the same sites.")
	case at < 0:
		return nil, problem.New("a cycle of %d years does not fit in %d", r.Cycle, r.Years).For("cycle").Fix("Shorten the cycle or plan more years.")
	case r.Budget != nil && r.VisitCost == 0:
		return nil, problem.New("a budget says nothing without a cost").For("visit-cost").Fix("Give the cost of measuring a site once.")
	}
	if err := options[at].solve(); err != nil {
		return nil, err
	}
	for k, o := range options {
		if k != at {
			_ = o.solve() // The others are only for comparison, and have no sites where they fail.
		}
	}
	return options[at].result(options)
}

func (p *plan) options() []*option {
	options := []*option{{plan: p, revisit: "none", schedule: power.Fresh(p.surveys)}}
	add := func(revisit string, annual float64, panels ...design.Panel) {
		options = append(options, &option{plan: p, revisit: revisit, schedule: power.Panels(panels, annual/100)})
	}
	if p.question != margin {
		add("always", 0, design.Always(p.surveys))
	}
	if p.question == trend {
		if p.Cycle <= p.Years {
			add("alternating", p.Annual, design.Alternating(p.Cycle, p.Years)...)
		}
		add("rotating", p.Annual, design.Rotating(p.Stay, p.Years)...)
	}
	return options
}

// kept is the share of drawn sites that get measured.
func (r *request) kept() float64 { return (1 - r.Loss/100) * (1 - r.NonTarget/100) }

// within is the guess for a stratum's target population.
func (p *plan) within(s stratum) power.Guess {
	g := p.guess
	g.Units = max(fewestSites, math.Round(s.units*(1-p.NonTarget/100)))
	return g
}

// up and down round to whole sites, without being misled by rounding error.
func up(v float64) int   { return int(math.Ceil(v - 1e-7)) }
func down(v float64) int { return int(v + 1e-7) }

// room is the most sites that can be measured each time in a stratum.
func (o *option) room(s stratum) int {
	return down(min(mostSites, s.units*o.kept()/o.schedule.Sites))
}

// least gives every panel a site.
func (o *option) least() int {
	if o.revisit == "rotating" {
		return max(fewestSites, o.Stay)
	}
	return fewestSites
}

// chance is the power to detect an effect of that size from n sites in a stratum.
func (o *option) chance(s stratum, n int, effect float64) float64 {
	if o.question == change {
		return o.within(s).Change(n, effect, o.revisit == "always")
	}
	return o.within(s).PanelTrend(n, effect, o.schedule)
}

func (o *option) meets(s stratum, n int) bool {
	if o.question == margin {
		return o.target == 0 || o.within(s).Margin(n) <= o.target
	}
	return o.chance(s, n, o.target) >= o.Power/100
}

func (o *option) solve() error {
	needed := make([]int, len(o.strata))
	for h, s := range o.strata {
		found := h > 0 && s.units == o.strata[h-1].units
		if found {
			needed[h] = needed[h-1]
		} else if needed[h], found = power.Fewest(o.least(), o.room(s), func(n int) bool { return o.meets(s, n) }); !found {
			return o.outOfReach(s)
		}
	}
	o.needed = needed
	return nil
}

func (o *option) outOfReach(s stratum) error {
	n, where, flag := o.room(s), "", "population"
	if len(o.strata) > 1 {
		where, flag = " in stratum "+words.Quoted([]string{s.name}), "strata"
	}
	if n < o.least() {
		return problem.New("only %s could be measured each time%s", words.Count(n, "site"), where).For(flag).
			Fix("Check the number of units and the losses, or use fewer strata or panels.")
	}
	most := "all " + words.Count(n, "site") + " that could be measured" + where
	if n == mostSites {
		most = words.Count(n, "site")
	}
	if o.question == margin {
		return problem.New("even %s give only ±%s", most, o.amount(o.within(s).Margin(n))).For("margin").Fix("Accept a wider margin.")
	}
	remedy := "Aim at a larger " + string(o.question) + "."
	if o.guess.YearSD > 0 {
		remedy = "More sites do not even out good and bad years. Plan more years, or aim at a larger trend."
	}
	return problem.New("even %s give a power of only %s", most, words.Percent(o.chance(s, n, o.target))).
		For(string(o.question)).Fix(remedy)
}

// scaled gives the neediest stratum so many sites, and the others theirs in proportion.
func (o *option) scaled(most int) []int {
	counts := make([]int, len(o.strata))
	for h, s := range o.strata {
		counts[h] = min(o.room(s), max(o.least(), up(float64(most)*float64(o.needed[h])/float64(slices.Max(o.needed)))))
	}
	return counts
}

// outcome is what some numbers of sites take and give. Margin and power are the worst stratum's.
type outcome struct {
	// n are measured each time, of so many different sites in a draw, and draw has replacements too.
	n, sites, draw      int
	cost, margin, power float64
}

func (o *option) effort(counts []int) (e outcome) {
	for _, n := range counts {
		sites := up(float64(n) * o.schedule.Sites)
		e.n, e.sites, e.draw = e.n+n, e.sites+sites, e.draw+up(float64(sites)/o.kept())
	}
	lost := e.draw - e.sites
	if o.revisit == "none" {
		lost *= o.surveys
	}
	e.cost = float64(o.surveys)*(o.FixedCost+o.VisitCost*float64(e.n)) + o.LossCost*float64(lost)
	return e
}

func (o *option) outcome(strata []stratum, counts []int) outcome {
	e := o.effort(counts)
	for h, s := range strata {
		e.margin = max(e.margin, o.within(s).Margin(counts[h]))
	}
	if o.question != margin {
		e.power = o.leastChance(strata, counts, o.target)
	}
	return e
}

func (o *option) leastChance(strata []stratum, counts []int, effect float64) float64 {
	least := 1.0
	for h, s := range strata {
		if h == 0 || s.units != strata[h-1].units {
			least = min(least, o.chance(s, counts[h], effect))
		}
	}
	return least
}

// affordable is the largest sample within the budget, or nil.
func (o *option) affordable() []int {
	if o.Budget == nil {
		return nil
	}
	over := sort.Search(mostSites, func(k int) bool { return o.effort(o.scaled(k+1)).cost > *o.Budget*(1+1e-12) })
	if over == 0 {
		return nil
	}
	return o.scaled(over)
}

// detectable is the smallest effect of the target's sign that these sites detect with the wanted
// power, or NaN where a proportion has no room for one.
func (o *option) detectable(counts []int) float64 {
	enough := func(effect float64) bool { return o.leastChance(o.strata, counts, effect) >= o.Power/100 }
	low, high := 0.0, o.target
	if o.scale.Proportion {
		end := max(0, math.Copysign(1, o.target))
		if high = 0.999 * (end - o.guess.Proportion) / float64(o.surveys-1); !enough(high) {
			return math.NaN()
		}
	}
	for !enough(high) {
		low, high = high, 2*high
	}
	_, high = search.Bisect(low, high, 24, func(effect float64) bool { return !enough(effect) })
	return high
}
