package size

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/power"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// The estimate of each of these kinds is the sites that a step saved, which is negative if it cost some.
var savedKinds = map[string]say.Kind{finite: "saved-by-finite-frame", stratify: "saved-by-strata",
	interval: "saved-by-interval", spreading: "saved-by-spreading"}

func (f *refinement) firstAnswer(first *frame.Frame) *job.Result {
	found := valued("first-answer", float64(f.size())).Said("A first answer, by formula, is about %s for %s. "+
		"Simulated surveys of the frame may change it.", say.Count(f.size(), "site"), f.goal())
	return &job.Result{Findings: []say.Finding{found}, Tables: []*frame.Frame{first}}
}

func (f *refinement) goal() say.Phrase {
	goal := say.F("a margin of error of ±%s", f.amount(f.target))
	switch {
	case f.class != "":
		return say.F("%s on the share of %q in %s", goal, say.Class(f.class), say.Column(f.column))
	case f.column != "":
		return say.F("%s for average %s", goal, say.Column(f.column))
	}
	return goal
}

// settled is the formula's result, with the answer and the margins of the rehearsal.
func (f *refinement) settled(first *frame.Frame) (*job.Result, error) {
	n := f.size()
	f.needed = []int{n}
	assumed := f.assumed()
	methods := f.rehearsalMethods()
	table, told, saved := f.savings()
	f.cautionOfTrials()

	// These values would give a simple random sample the margin that the survey has.
	stated := f.within(f.strata[0])
	alike := power.Guess{SD: 1, Units: stated.Units, Level: stated.Level}
	short := int(min(float64(n), stated.Units-1)) // A census has no margin.
	alike.SD = f.factor * stated.Margin(short) / alike.Margin(short)
	f.guess = alike
	f.ctx = &job.Context{} // The formula's cautions are what the rehearsal has looked into.
	result, err := f.result([]*option{f.option})
	if err != nil {
		return nil, err
	}
	answer := f.measure(n, say.F("%s, spread over the frame,", say.Count(n, "site")), say.F("for %s", f.goal()))
	answer.Variable = f.column
	answer.Class = f.class
	_, spent := f.spend(f.affordable())
	findings := slices.Concat([]say.Finding{answer, told}, f.details(nil), saved)
	result.Findings = f.priced(findings, say.Count(n, "site"), f.effort(f.needed).cost, spent)
	for k, table := range result.Tables {
		if table.Name == schema.Size.Name || table.Name == schema.Budget.Name {
			over := f.replacements(int(schema.Size.View(table).N.Values[0]))
			result.Tables[k] = table.With(frame.TextColumn("over", []string{over}))
		}
	}
	result.Tables = append(slices.Insert(result.Tables, 1, table), first)
	result.Figures = []*frame.Frame{assumed}
	result.Methods = methods
	return result, nil
}

// replacements is the value of draw's --over that leaves enough sites in each stratum.
func (f *refinement) replacements(n int) string {
	var items []string
	for _, p := range f.parts {
		sites := max(fewestSites, int(math.Round(p.Known*float64(n))))
		drawn := min(float64(power.Draws(sites, f.kept(), sure)), math.Round(p.Known*f.strata[0].units))
		over := strconv.Itoa(max(0, int(drawn)-sites))
		if len(f.parts) > 1 {
			over = p.name + "=" + over
		}
		items = append(items, over)
	}
	if f.kept() == 1 {
		return ""
	}
	return job.JoinList(items)
}

// savings gives the steps as a table, as one account in words, and as a finding for each.
func (f *refinement) savings() (table *frame.Frame, told say.Finding, each []say.Finding) {
	var rows frame.Builder
	var sentences []say.Phrase
	varying := say.F("a standard deviation of %s", say.Digits(f.guess.SD, 3))
	if f.scale.Proportion {
		varying = say.F("a share of %s", say.Percent(f.guess.Proportion))
	}
	for k, s := range f.steps {
		saved := f.steps[max(0, k-1)].n - s.n
		rows.Row(frame.Text("step", s.step), frame.Int("n", s.n), frame.Int("saved", saved))
		sentences = append(sentences, f.account(s, saved, varying))
		if k > 0 {
			each = append(each, valued(savedKinds[s.step], float64(saved)))
		}
	}
	if f.column == "" && f.Patchiness == "" {
		unknown := "Spreading the sites"
		if len(f.parts) > 1 {
			unknown = "Strata and spreading"
		}
		sentences = append(sentences, say.F("%s may save more. That is not counted, because no pattern in the "+
			"values is known.", say.Words(unknown)))
	}
	told = valued("savings", float64(f.steps[0].n-f.size())).Said("%s", say.Join(" ", sentences...))
	return rows.Frame(schema.Savings.Name), told, each
}

func (f *refinement) account(s saving, saved int, varying say.Phrase) say.Phrase {
	effect := say.F("saves %s", say.Int(saved))
	if saved < 0 {
		effect = say.F("adds %s", say.Int(-saved))
	} else if saved == 0 {
		effect = say.F("changes nothing")
	}
	switch {
	case s.step == textbook:
		return say.F("For a very large population with %s, the textbook formula starts from %s.", varying,
			say.Count(s.n, "site"))
	case s.step == finite:
		things := cmp.Or(meaning.Population(f.stage.Frame, unit.Size{Dimension: unit.Count}), "possible sites")
		return say.F("The frame has %s %s, which %s.", say.Int(int(f.strata[0].units)), say.Words(things), effect)
	case s.step == stratify:
		return say.F("Dividing it into strata by %s %s.", say.Column(f.Stratum), effect)
	case s.step == interval:
		return say.F("Checking that in simulated surveys %s.", effect)
	case f.column == "":
		return say.F("Spreading the sites %s, if the values are as patchy as was assumed.", effect)
	}
	return say.F("Spreading the sites %s, if what is measured varies as %s does.", effect, say.Column(f.column))
}

func (f *refinement) cautionOfTrials() {
	if f.trials == 0 {
		f.ctx.Say(say.Note("not-rehearsed", "A census, or a sample of more than %s, is not simulated.",
			say.Count(mostRehearsed, "site")))
		return
	}
	if f.column == "" && f.Patchiness != "" {
		f.ctx.Say(say.Warning("spreading-assumed", "The saving from spreading rests on a guess of how patchy the "+
			"values are, and not on data. If the guess is too high, the margin will be wider than planned%s.",
			say.Setting("patchiness")))
	}
	if f.tooNarrow {
		f.ctx.Say(say.Warning("planned-coverage-low", "In simulated surveys the %s intervals held the true value only %s of "+
			"the time. The size allows for the real error, but the survey's own interval will be too narrow."+
			"%> Another design may do better%s.",
			asked(f.Level()), say.Percent(f.coverage), say.Command("compare")))
	}
	if f.column == "" && !f.scale.Proportion {
		f.ctx.Say(say.Note("symmetric-values-assumed", "The simulation took the values to be symmetric. Skewed ones, "+
			"such as counts and concentrations, need more sites."))
	}
}

func (f *refinement) rehearsalMethods() []string {
	methods := []string{"The sample size was first found by the formula for simple random sampling."}
	if f.trials == 0 {
		return methods
	}
	design := "GRTS sampling"
	if len(f.parts) > 1 {
		design += ", with strata sampled in proportion to their size,"
	}
	return append(methods, "It was then refined by simulating "+design+" on the frame, until the median margin of "+
		"error met the target. About half of all surveys come out wider than that.", f.stage.Described().String(),
		"In the last simulation, the intervals held the true value in "+words.Percent(f.coverage)+" of "+
			words.Count(f.trials, "trial")+".")
}
