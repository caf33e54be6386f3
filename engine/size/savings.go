package size

import (
	"cmp"
	"math"
	"strings"

	"quadrat/compute/compare"
	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/power"
	"quadrat/compute/problem"
	"quadrat/engine/internal/rehearsal"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/internal/target"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

type byRehearsal struct {
	Rehearse   bool   `flag:"rehearse" label:"Refine it by simulating the survey" when:"frame;margin;!by;!strata;!population;!pilot-sites" help:"Tries the survey hundreds of times on the frame, to find how many sites it needs when they are spread out and analysed as Quadrat will."`
	Patchiness string `flag:"patchiness" label:"How patchy is it?" blank:"I do not know" when:"rehearse;frame;!var" enum:"weak=A little,moderate=Moderately: half is pattern,strong=Very: neighbours are much alike" help:"The more alike neighbours are, the more sites you save by spreading them out. If you do not know, no such saving is counted."`
}

// The steps from the textbook's size to the answer, as the table of savings names them.
const (
	textbook  = "textbook"
	finite    = "finite-frame"
	stratify  = "strata"
	interval  = "interval"
	spreading = "spreading"
)

// saving is the size that is needed once a step is allowed for, with all those before it.
type saving struct {
	step string
	n    int
}

// refinement takes a simple random sample's size, step by step, to that of the survey which will be done.
type refinement struct {
	*option
	stage *rehearsal.Stage
	// column and class are what is planned for, unless it is a guess.
	column, class string
	parts         []part
	steps         []saving
	// factor is the survey's margin of error over that of a simple random sample of the same size.
	factor float64
	// coverage is that of the last rehearsal, of so many trials. It is tooNarrow if that is clearly too low.
	coverage  float64
	trials    int
	tooNarrow bool
}

// part is a stratum. Known is its share of the frame.
type part struct {
	name string
	sampling.Part
}

// rehearsed answers for one variable and a spread sample. Asked only for its first table, it rehearses nothing.
func (r *request) rehearsed(ctx *job.Context) (*job.Result, error) {
	if len(r.Var) > 1 || r.Change+r.Trend+r.Cost != "" || r.StratumCost != nil || r.Accuracy != nil || r.MinN != nil {
		return nil, problem.New("a rehearsal is for one margin of error, of one variable over the whole frame").
			For("rehearse").Fix("Ask for that alone, or do not rehearse.")
	}
	p := &plan{request: r, ctx: ctx}
	f := &refinement{option: &option{plan: p, revisit: "none", schedule: power.Fresh(1)}, factor: 1}
	if err := f.setStage(); err != nil {
		return nil, inOwnFlags(err)
	}
	if err := f.byFormula(); err != nil {
		return nil, err
	}
	first := frame.New(schema.FirstSize.Name, frame.NumberColumn("n", []float64{float64(f.size())}))
	if ctx.Table() == schema.FirstSize.Name {
		return f.firstAnswer(first), nil
	}
	if err := f.byTrials(); err != nil {
		return nil, inOwnFlags(err)
	}
	return f.settled(first)
}

// inOwnFlags points a rehearsal's error at the flag that this command has for it.
func inOwnFlags(err error) error {
	fault := problem.From(err)
	own := map[string]string{job.MainInput: "frame", "class": "var", "n": "rehearse", "": "rehearse"}
	fault.Flag = cmp.Or(own[fault.Flag], fault.Flag)
	return fault
}

// setStage reads the frame, and takes how the values vary from its column or from the guesses.
func (f *refinement) setStage() (err error) {
	brief := rehearsal.Brief{Frame: f.Frame, Stratum: f.Stratum, Units: f.Units, Loss: f.Loss, Conf: f.Conf,
		MostSites: mostRehearsed / 10, Family: "normal", Patchiness: "none"}
	if len(f.Var) == 1 {
		f.column, f.class, _ = strings.Cut(f.Var[0], "=")
		brief.Var = f.column
		brief.Class = f.class
	} else if err = f.readSpread(); err != nil {
		return err
	} else if f.scale.Proportion {
		brief.Family = "binary"
		brief.Mean = &f.guess.Proportion
	} else {
		brief.SD = &f.guess.SD
	}
	if f.stage, err = rehearsal.NewStage(f.ctx, brief); err != nil {
		return err
	}
	units := f.rehearsedUnits()
	if f.stage.Narrowed {
		units = math.Inf(1)
	}
	f.strata = []stratum{{name: "All", units: units}}
	values := f.stage.Population()
	f.parts = f.partsOf(values.Values)
	if f.column != "" {
		f.scale = target.Scale{Mean: values.Mean, Proportion: values.Binary}
		f.guess = power.Guess{Level: f.Level(), SD: math.Sqrt(values.Variance / (1 - 1/units))}
		if values.Binary {
			f.guess.Proportion = values.Mean
		}
	}
	return f.readTarget()
}

func (f *refinement) rehearsedUnits() float64 {
	if f.stage.Support.Finite() {
		return float64(f.stage.Support.Len())
	}
	return math.Inf(1)
}

func (f *refinement) partsOf(values []float64) (parts []part) {
	nameOf := stratumNames(f.stage.Frame, f.Stratum)
	index := map[string]int{}
	for i, row := range f.stage.Support.Feature {
		name := nameOf(row)
		if _, known := index[name]; !known {
			index[name] = len(parts)
			parts = append(parts, part{name: name})
		}
		parts[index[name]].AddMoments(sampling.Part{Known: f.stage.Support.Share[i], Mean: values[i]})
	}
	return parts
}

// stratifiedFactor is √(ΣWₕSₕ²/S²), for strata that share the sites in proportion to size (Cochran 1977, 5.8).
func (f *refinement) stratifiedFactor() float64 {
	units := f.strata[0].units
	var whole sampling.Part
	within := 0.0
	for _, p := range f.parts {
		whole.AddMoments(p.Part)
		if p.Known*units > 1.5 {
			within += p.Squares / (1 - 1/(p.Known*units))
		}
	}
	return math.Sqrt(within * (1 - 1/units) / whole.Squares)
}

// fewest is the size at which the formula's margin, times the factor, meets the target.
func (f *refinement) fewest(s stratum, least int) (int, error) {
	meets := func(n int) bool { return f.factor*f.within(s).Margin(n) <= f.target }
	n, found := power.Fewest(max(fewestSites, min(least, f.room(s))), f.room(s), meets)
	if !found {
		return 0, f.outOfReach(s)
	}
	return n, nil
}

func (f *refinement) size() int { return f.steps[len(f.steps)-1].n }

func (f *refinement) byFormula() error {
	add := func(step string, s stratum, least int) error {
		n, err := f.fewest(s, least)
		f.steps = append(f.steps, saving{step, n})
		return err
	}
	whole := f.strata[0]
	err := add(textbook, stratum{units: math.Inf(1)}, fewestSites)
	if err == nil && !math.IsInf(whole.units, 1) {
		err = add(finite, whole, fewestSites)
	}
	if err == nil && f.column != "" && len(f.parts) > 1 {
		f.factor = f.stratifiedFactor()
		err = add(stratify, whole, fewestSites*len(f.parts))
	}
	return err
}

const (
	// fewestRehearsed sites give a usable local variance. Beyond mostRehearsed, the formula's answer stands.
	fewestRehearsed, mostRehearsed = 10, 20_000
	// A size has settled when a rehearsal moves it by no more than settledWithin, or else after mostRounds.
	settledWithin, mostRounds = 0.03, 5
	// Each rehearsal has as many trials as take about a second, within these bounds.
	fewestTrials, mostTrials = 30, 400
)

// byTrials rehearses first without any gain from spreading, and then with it where something shows a pattern.
func (f *refinement) byTrials() error {
	if f.size() > mostRehearsed || float64(f.size()) >= f.rehearsedUnits()*f.kept() {
		return nil
	}
	baseline := "grts"
	if f.column != "" {
		baseline = "srs"
	}
	err := f.settle(interval, baseline)
	if err != nil || f.column == "" && f.Patchiness == "" {
		return err
	}
	f.ctx.Progress(0.5)
	if f.column == "" {
		if err := f.stage.Patchy(f.Patchiness); err != nil {
			return err
		}
	}
	return f.settle(spreading, "grts")
}

// settle rehearses a size, corrects the formula by the median margin that it gave, and solves that for the next size.
func (f *refinement) settle(step, design string) error {
	least := max(fewestRehearsed, fewestSites*len(f.parts))
	most := int(min(mostRehearsed, f.rehearsedUnits()*(1-f.Loss/100)-1))
	formula := f.guess
	formula.Units = f.rehearsedUnits()
	n := f.size()
	for round := range mostRounds {
		tried := min(max(n, least), most)
		microseconds := f.stage.Support.Len() + 20*tried
		f.trials = min(max(fewestTrials, 2_000_000/microseconds), mostTrials)
		row, err := f.stage.Rehearse(design, tried, f.trials)
		if err != nil {
			return err
		}
		f.coverage = row.Coverage.Value
		f.tooNarrow = f.coverage+2*row.Coverage.Error < compare.LeastCoverage(f.Level())
		reached := row.Margin()
		if f.tooNarrow { // Such intervals would claim a saving that the estimates do not have.
			reached = max(reached, dist.Critical(f.Level(), float64(tried-1))*row.RMSE.Value)
		}
		factor := reached / formula.Margin(tried)
		if round > 1 { // Where the factor changes fast with the size, as under skew, the sizes would swing to and fro.
			factor = math.Sqrt(factor * f.factor)
		}
		f.factor = factor
		if n, err = f.fewest(f.strata[0], least); err != nil {
			return err
		}
		if math.Abs(float64(min(n, most)-tried)) <= max(1, settledWithin*float64(tried)) {
			break
		}
	}
	f.steps = append(f.steps, saving{step, n})
	return nil
}
