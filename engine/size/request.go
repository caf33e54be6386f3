// Package size answers "How many sites do I need?" from guesses, a frame, an earlier survey or a map of classes.
package size

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/power"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{job.NewCommand("size", "Work out how many sites a margin of error, a change or a trend needs", &request{})}
}

type request struct {
	SD         *float64  `flag:"sd" label:"Standard deviation" min:"0" max:"1e100" help:"How much single sites differ from each other in one survey, from a pilot or a similar study."`
	Between    []float64 `flag:"between" label:"Most values lie between" min:"-1e100" max:"1e100" help:"A low and a high value, such as 10,50. About 19 of every 20 sites should lie between them. Quadrat takes a quarter of the difference as the standard deviation."`
	Proportion string    `flag:"proportion" label:"Expected proportion" help:"The share of sites in the class, as 30% or 0.3. If you have no idea, 50% needs the most sites."`
	Mean       *float64  `flag:"mean" label:"Expected mean" when:"!proportion" help:"You need this only if you give the margin, change or trend as a percentage."`

	Margin string `flag:"margin" label:"Margin of error" help:"How far the estimate may be from the true value. Give it in the units of the values, or as a percentage of the mean, such as 10%. For a proportion, 5 or 5% means 5 percentage points. Several variables may each have their own: depth=5%,ph=0.2."`
	Change string `flag:"change" label:"Change to detect" help:"The smallest difference between two surveys that matters: in the units of the values, or as 20% of the mean. For a proportion, 10% is a rise of 10 points."`
	Trend  string `flag:"trend" label:"Yearly trend to detect" help:"The smallest change each year that matters: in the units of the values, or as 2% of the first year's mean. For a proportion, 2% is a rise of 2 points."`

	overTime    `when:"change|trend"`
	fromData    `group:"From a frame or an earlier survey"`
	byRehearsal `group:"Rehearsal on the frame"`
	inClusters  `group:"Units in clusters"`
	forMap      `group:"To check a map of classes"`
	forHotSpot  `group:"To find a hot spot"`
	population  `group:"Population, losses and strata" when:"!hot-spot"`
	costs       `group:"Costs and budget" when:"!hot-spot"`
	job.Confidence
}

type overTime struct {
	Years       int     `flag:"years" label:"Years" default:"10" min:"3" max:"50" when:"trend" help:"How many yearly surveys the trend is fitted to."`
	Revisit     string  `flag:"revisit" label:"Revisit plan" default:"none" enum:"none=New sites each time,always=The same sites each time,alternating=Serially alternating panels,rotating=Rotating panels" help:"If you visit the same sites again, you need fewer sites to see a change. The result also shows the other plans."`
	Correlation float64 `flag:"correlation" label:"Correlation between visits" default:"0.5" min:"0" max:"0.99" help:"How alike two visits to one site are: the share of the variance among sites that lasts. About 0.8 for soils or trees, and 0.3 for mobile animals."`
	YearSD      string  `flag:"year-sd" label:"Variation between years" when:"trend" help:"The standard deviation of good and bad years, which move all sites together: in the units of the values, or as 5% of the mean. More sites do not reduce it."`
	Power       float64 `flag:"power" label:"Power (%)" default:"80" min:"50" max:"99.9" help:"The chance that a real change of this size is detected."`
	Cycle       int     `flag:"cycle" label:"Years in a cycle" default:"5" min:"2" max:"50" when:"trend" group:"Panels" help:"Each alternating panel is visited once in this many years."`
	Stay        int     `flag:"stay" label:"Years a panel stays" default:"3" min:"1" max:"50" when:"trend" group:"Panels" help:"Each rotating panel is visited this many years running and then retires."`
	Annual      float64 `flag:"annual" label:"Visited every year (%)" default:"0" min:"0" max:"99" when:"trend" group:"Panels" help:"The share of all sites kept as a panel that is visited every year, beside alternating or rotating ones."`
}

type fromData struct {
	Frame       job.Input `flag:"frame" label:"Frame" help:"The points, lines, polygons or raster that the survey will draw from."`
	Stratum     string    `flag:"stratum" label:"Strata" column:"category" of:"frame" when:"frame|pilot-sites" help:"The column that names the strata. Each gets its own number of sites."`
	Var         []string  `flag:"var" label:"Variables" column:"any" of:"frame" when:"frame|pilot-sites" help:"Columns like what you will measure. The plan is for the mean of numbers, and for the share of every class. For one class only, write condition=Poor."`
	By          string    `flag:"by" label:"Also report on each" column:"category" of:"frame" when:"frame|pilot-sites" help:"A column of regions or other groups that each need an estimate of their own."`
	ByMargin    string    `flag:"by-margin" label:"Margin of error in each" when:"by" help:"The margin within each group, which is usually wider than the overall one. If you leave it empty, it is the same."`
	Cost        string    `flag:"cost" label:"Cost of a site, from a column" column:"numeric" of:"frame" when:"stratum" help:"What it costs to measure a site there. Each stratum takes the mean of its rows."`
	StratumCost []string  `flag:"stratum-cost" label:"Or the cost in each stratum" when:"!cost;stratum|accuracy" help:"Such as hills=300,plain=100. Other strata have the usual cost of measuring a site."`
	PilotSites  job.Input `flag:"pilot-sites" label:"Pilot or earlier survey" help:"Sites that have been measured. The variables are then read from this file, and the sizes of the strata from the frame, if there is one."`
	Weight      string    `flag:"weight" label:"Weights of those sites" column:"numeric" of:"pilot-sites" when:"pilot-sites" help:"Leave it empty to use the weights that Quadrat wrote, if the file has them."`
	MinN        *int      `flag:"min-n" label:"Fewest sites in a stratum" min:"2" max:"1000000" when:"stratum|accuracy" help:"If you leave it empty, each stratum gets at least 2 sites, and each class of a map 50."`
	Units       string    `flag:"units" label:"Take lines and polygons as" default:"continuous" enum:"continuous=A continuous surface,list=A list: each feature is a unit" when:"frame" help:"On a surface, each feature counts by its length or area. In a list, each counts once and can be drawn once."`
	Interval    string    `flag:"interval" label:"Plan for the interval" default:"calibrated" enum:"calibrated=That Quadrat will give,normal=Of the textbook (normal)" when:"var|accuracy" help:"Quadrat's intervals allow for few sites and for skew, so they need more sites than the textbook formula says."`
}

type forMap struct {
	Accuracy []string `flag:"accuracy" label:"Guessed accuracy of each class (%)" when:"stratum|strata" help:"How much of what the map shows as a class really is that class. Give one number for all, or a list such as Forest=90,Cleared=70,*=85, where * is all others."`
	AreaOf   []string `flag:"area-of" label:"Classes whose area is wanted" when:"accuracy" help:"The margin is then a percentage of each one's area. If you leave it empty, the margin is in points of overall accuracy."`
	Missed   *float64 `flag:"missed" label:"Share of such a class that the map misses (%)" min:"0" max:"95" when:"area-of" help:"How much of the class lies where the map shows something else. If you leave it empty, the map misses as much as it wrongly adds."`
}

type population struct {
	Population *int     `flag:"population" label:"Possible sites in all" min:"2" help:"How many lakes, plots or farms there are. Leave it empty for an area, a network or a very long list."`
	Loss       float64  `flag:"loss" label:"Refused or out of reach (%)" default:"0" min:"0" max:"90" help:"The share of target sites that you expect not to be able to measure."`
	NonTarget  float64  `flag:"non-target" label:"Non-target (%)" default:"0" min:"0" max:"90" help:"The share of the frame that will prove not to belong, such as dry lakes."`
	Strata     []string `flag:"strata" label:"Strata to report on" help:"The target must then be met in each. Give how many there are, their names, or their numbers of units as north=1200,south=300."`
}

type costs struct {
	VisitCost float64  `flag:"visit-cost" label:"Cost of measuring a site once" min:"0" max:"1e15" help:"Travel, time and analysis, in any currency."`
	LossCost  float64  `flag:"loss-cost" label:"Cost of a site that is lost" min:"0" max:"1e15" help:"What it takes to find that a site is non-target or cannot be measured."`
	FixedCost float64  `flag:"fixed-cost" label:"Fixed cost of each survey" min:"0" max:"1e15" help:"What a survey costs however many sites it has."`
	Budget    *float64 `flag:"budget" label:"Budget" min:"0" help:"The money for all the surveys together. The result says how many sites it pays for."`
}

// Run answers the first kind of question that the settings ask.
func (r *request) Run(ctx *job.Context) (*job.Result, error) {
	switch {
	case r.Radius > 0:
		return r.hotSpotGrid(ctx)
	case r.Likeness != nil || r.ClusterCost > 0 || r.Cluster != "" || r.PerCluster != nil:
		return r.forClusters(ctx)
	case r.Rehearse:
		return r.rehearsed(ctx)
	case r.asksForAllocation():
		return r.allocate(ctx)
	}
	return r.fromGuesses(ctx)
}

// inOrder stops at the first step that fails.
func inOrder(steps ...func() error) (err error) {
	for k := 0; err == nil && k < len(steps); k++ {
		err = steps[k]()
	}
	return err
}

// readShare takes 0.3, 30% and 30 for the same share, which must lie between 0 and 1.
func readShare(text string) (share float64, ok bool) {
	share, percent := target.Number(text)
	if percent || share > 1 {
		share /= 100
	}
	return share, share > 0 && share < 1
}

// given counts the conditions that hold.
func given(conditions ...bool) int {
	return len(slices.DeleteFunc(conditions, func(holds bool) bool { return !holds }))
}

// readSpread fills in how the values vary.
func (p *plan) readSpread() error {
	p.guess = power.Guess{Correlation: p.Correlation, Level: p.Level()}
	p.scale = target.Scale{Mean: math.NaN(), Proportion: p.Proportion != ""}
	switch count := given(p.SD != nil, p.Between != nil, p.Proportion != ""); {
	case count != 1:
		return problem.New("one guess of how sites vary is needed, and there are %d", count).For("sd").
			Fix("Give a standard deviation, or two values that most sites lie between, or a proportion.")
	case p.SD != nil:
		if p.guess.SD = *p.SD; *p.SD < 1e-100 {
			return problem.New("with a standard deviation of 0, one site would do").For("sd").Fix("Give how much sites differ from each other.")
		}
	case p.Between != nil:
		if len(p.Between) != 2 || !(p.Between[1]-p.Between[0] > 1e-100) {
			return problem.New("a plausible range is a low and a high value").For("between").Fix("Give the two in order, without thousands separators, as 10,50.")
		}
		p.guess.SD, p.scale.Mean = (p.Between[1]-p.Between[0])/4, (p.Between[0]+p.Between[1])/2
	default:
		share, ok := readShare(p.Proportion)
		if !ok {
			return problem.New("%q is not a proportion between 0 and 1", p.Proportion).For("proportion").Fix("Give it as 0.3, or as 30%.")
		}
		p.guess.Proportion, p.scale.Mean = share, share
	}
	if p.Mean != nil {
		p.scale.Mean = *p.Mean
	}
	return nil
}

// readTarget fills in the question and its size. With only a budget it is a margin of no set size.
func (p *plan) readTarget() (err error) {
	switch count := given(p.Margin != "", p.Change != "", p.Trend != ""); {
	case count > 1 || count == 0 && p.Budget == nil:
		return problem.New("one target is needed, and there are %d", count).For("margin").
			Fix("Give a margin of error, a change or a trend. With a budget alone you get the margin that it buys.")
	case p.Change != "":
		p.question, p.surveys = change, 2
		p.target, err = p.scale.Read(p.Change, "change", "change")
	case p.Trend != "":
		p.question, p.surveys = trend, p.Years
		p.target, err = p.scale.Read(p.Trend, "trend", "trend")
	default:
		if p.question, p.surveys = margin, 1; p.Margin != "" {
			p.target, err = p.scale.Margin(p.Margin)
		}
		return err
	}
	if err == nil && p.YearSD != "" {
		p.guess.YearSD, err = p.scale.Read(p.YearSD, "year-sd", "variation between years")
	}
	switch last := p.guess.Proportion + p.target*float64(p.surveys-1); {
	case err != nil:
		return err
	case p.guess.YearSD < 0:
		return problem.New("a standard deviation cannot be negative").For("year-sd").Fix("Give 0 or more.")
	case p.target == 0:
		return problem.New("no survey can detect a %s of 0", p.question).For(string(p.question)).Fix("Give the smallest that would matter.")
	case p.scale.Proportion && (last <= 0 || last >= 1):
		return problem.New("the proportion would end at %s", words.Percent(last)).For(string(p.question)).
			Fix("Give a smaller " + string(p.question) + ", or the other sign: a fall is negative.")
	}
	return nil
}

// mostStrata is more than any report has.
const mostStrata = 200

// readStrata fills in the parts that must each meet the target. Without strata that is the whole.
func (p *plan) readStrata() error {
	items, units := p.Strata, math.Inf(1)
	if p.Population != nil {
		units = float64(*p.Population)
	}
	refuse := func(format string, item string) error {
		return problem.New(format, item).For("strata").Fix("Give a count of up to " + strconv.Itoa(mostStrata) +
			", different names, or for each its whole number of units as north=1200,south=300.")
	}
	if len(items) == 0 {
		items = []string{"All"}
	} else if count, err := strconv.ParseFloat(items[0], 64); err == nil && len(items) == 1 {
		if !(count >= 1 && count <= mostStrata) || count != math.Trunc(count) {
			return refuse("%q is not a number of strata", items[0])
		}
		items = nil
		for h := range int(count) {
			items = append(items, strconv.Itoa(h+1))
		}
	}
	sized, total := strings.Contains(items[0], "="), 0.0
	for _, item := range items {
		name, text, hasSize := strings.Cut(item, "=")
		s := stratum{strings.TrimSpace(name), math.Floor(units / float64(len(items)))}
		if hasSize {
			s.units, _ = strconv.ParseFloat(strings.TrimSpace(text), 64) // 0 is refused below.
		}
		if hasSize != sized || sized && !(s.units >= 1 && s.units < 1e15 && s.units == math.Trunc(s.units)) ||
			len(p.strata) == mostStrata || slices.ContainsFunc(p.strata, func(other stratum) bool { return other.name == s.name }) {
			return refuse("%q cannot be one of the strata", item)
		}
		p.strata, total = append(p.strata, s), total+s.units
	}
	if p.Population != nil && sized && total != units {
		return problem.New("the strata have %v units, and the frame %v", total, units).For("population").Fix("Leave the frame's units empty: the strata give them.")
	} else if p.Population != nil && !sized && len(items) > 1 {
		p.ctx.Say(say.Note("strata-taken-as-equal",
			"The strata were taken to be of equal size.%> Give each its number of units if they are not%s.",
			say.Setting("strata")))
	}
	return nil
}
