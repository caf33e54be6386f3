package size

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/power"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// sure is the chance with which the column draw_95 leaves enough sites.
const sure = 0.95

func (o *option) result(all []*option) (*job.Result, error) {
	bought := o.affordable()
	if o.target == 0 {
		if bought == nil {
			return nil, problem.New("the smallest survey costs %s", words.Number(o.effort(o.needed).cost)).For("budget").
				Fix("Raise the budget, or check the costs.")
		}
		o.needed = bought
	}
	var size, strata, designs, budget frame.Builder
	size.Row(o.cells(o.strata, o.needed)...)
	for h := 0; len(o.strata) > 1 && h < len(o.strata); h++ {
		strata.Row(append([]frame.Cell{frame.Text("stratum", o.strata[h].name)}, o.cells(o.strata[h:h+1], o.needed[h:h+1])...)...)
	}
	for _, other := range all {
		if len(all) > 1 && other.needed != nil {
			designs.Row(append([]frame.Cell{frame.Text("revisit", other.revisit)}, other.cells(o.strata, other.needed)...)...)
		}
	}
	result := &job.Result{Methods: o.methods(), Figures: []*frame.Frame{o.assumed()}}
	result.Findings = append([]say.Finding{o.answer(), forRandomSamples}, o.details(all)...)
	if o.target != 0 {
		cells, spent := o.spend(bought)
		result.Findings = o.priced(result.Findings, o.sites(o.needed), o.effort(o.needed).cost, spent)
		if cells != nil {
			budget.Row(cells...)
		}
	}
	result.Tables = slices.DeleteFunc([]*frame.Frame{size.Frame(schema.Size.Name), strata.Frame("strata"),
		designs.Frame("designs"),
		budget.Frame(schema.Budget.Name), o.curve(all, bought)},
		func(table *frame.Frame) bool { return table.Len() == 0 })
	o.caution()
	return result, nil
}

func (o *option) cells(strata []stratum, counts []int) []frame.Cell {
	e := o.outcome(strata, counts)
	cells := []frame.Cell{frame.Int("n", e.n), frame.Int("draw", e.draw)}
	if o.kept() < 1 {
		cells = append(cells, frame.Int("draw_95", o.surelyEnough(strata, counts)))
	}
	if cells = append(cells, frame.Number("margin", e.margin)); o.question != margin {
		cells = append(cells, frame.Number("power", e.power))
	}
	if o.question == trend {
		cells = append(cells, frame.Number("false_alarms", o.falseAlarms(strata[0], counts[0])))
	}
	if o.VisitCost+o.FixedCost+o.LossCost > 0 {
		cells = append(cells, frame.Number("cost", e.cost))
	}
	return cells
}

func (o *option) falseAlarms(s stratum, n int) float64 { return o.chance(s, n, 0) }

func (o *option) surelyEnough(strata []stratum, counts []int) (draw int) {
	for h, s := range strata {
		draw += int(min(s.units, float64(power.Draws(o.effort(counts[h:h+1]).sites, o.kept(), sure))))
	}
	return draw
}

// curve has the margin and the power of each revisit plan, at sizes round the answer and the budget's.
func (o *option) curve(all []*option, bought []int) *frame.Frame {
	const points = 24
	needed := slices.Max(o.needed)
	far := min(max(2*needed, slices.Max(append(bought, 10))), 10*needed)
	var table frame.Builder
	for _, other := range all {
		if other.needed == nil {
			continue
		}
		sizes := []int{min(far, slices.Max(other.needed))}
		for k := 2; k <= points; k++ {
			sizes = append(sizes, up(float64(far*k)/points))
		}
		last := 0
		for _, most := range slices.Sorted(slices.Values(sizes)) {
			e := other.outcome(o.strata, other.scaled(most))
			if e.n == last {
				continue
			}
			cells := []frame.Cell{frame.Int("n", e.n), frame.Number("margin", e.margin)}
			if last = e.n; o.question != margin {
				cells = append(cells, frame.Number("power", e.power), frame.Text("revisit", other.revisit))
			}
			table.Row(cells...)
		}
	}
	return table.Frame(schema.SizeCurve.Name)
}

// assumed is the guesses in the units of the values, with the size and the margin of one survey of the
// neediest stratum, for a rehearsal to start from.
func (o *option) assumed() *frame.Frame {
	h := slices.Index(o.needed, slices.Max(o.needed))
	reach, sd := o.target, o.guess.SD
	if o.question != margin || reach == 0 {
		reach = o.within(o.strata[h]).Margin(o.needed[h])
	}
	if o.scale.Proportion {
		sd = math.NaN()
	}
	return assumedTable(o.scale.Mean, sd, reach, o.needed[h])
}

func assumedTable(mean, sd, margin float64, n int) *frame.Frame {
	var table frame.Builder
	table.Row(frame.Number("mean", mean), frame.Number("sd", sd), frame.Number("margin", margin), frame.Int("n", n))
	return table.Frame(schema.SizeAssumed.Name)
}
