package rehearsal

import (
	"math"
	"slices"

	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/target"
)

// source is where the true values of each trial come from.
type source struct {
	draw func(trial int) *compare.Population
	// Scale has the population's mean, or its expectation when simulated.
	target.Scale
	// described is a sentence for the methods paragraph.
	described say.Phrase
	// model is the table of the simulation's settings, or nil.
	model *frame.Frame
}

func (h *rehearsal) populate() error {
	if h.Var == "" {
		return h.simulate()
	}
	column, err := h.frame.Column(h.Var, "var")
	if err != nil {
		return err
	}
	values, err := TrueValues(h.frame.Frame, column, h.Class)
	if err != nil {
		return err
	}
	if slices.Min(values) == slices.Max(values) {
		return problem.New("every row has the same value, so any sample gives the exact mean").In(h.frame.Name).At(0, column.Name).For("var").
			Fix("Choose a column that varies, or simulate the values.")
	}
	population := h.surveyor.Support.Known(values)
	h.source = source{draw: func(int) *compare.Population { return population },
		Scale: target.Scale{Mean: population.Mean, Proportion: population.Binary}}
	name := say.File(h.frame.Name)
	if h.frame.Narrowing() != "" {
		name = say.F("the cells that stood for %s", name)
	}
	h.source.described = say.F("The population was column %q of %s, whose mean is %s.", say.Column(column.Name), name,
		say.Number(population.Mean))
	if h.Class != "" {
		h.source.described = say.F("The population was column %q of %s, of which %s is %q.", say.Column(column.Name),
			name, say.Percent(population.Mean), say.Class(h.Class))
	}
	if !h.frame.Finite() {
		h.ctx.Say(say.Note("mean-weighted-by-size",
			"Each of the %s has its value throughout, so the mean weights it by its size.",
			say.Words(h.frame.Geometry.Kind.String())))
	}
	return nil
}

// TrueValues reads a column that is known everywhere: numbers, or 1 for the class and 0 for the rest.
func TrueValues(table *frame.Frame, column *frame.Column, class string) ([]float64, error) {
	for i := range column.Len() {
		if column.IsMissing(i) {
			return nil, table.Fault(i, column.Name, "the value is missing, so the true mean is not known").For("var").
				Fix("Choose a column with a value in every row, guess the values, or use the measured ones as a pilot.")
		}
	}
	if class == "" {
		values, bad := column.AsNumbers()
		if bad >= 0 {
			return nil, table.Fault(bad, column.Name, "%q is not a number", column.Text(bad)).For("class").
				Fix("For a column of classes, name the one to count: " + words.Quoted(column.Categories().Levels) + ". Otherwise correct the cell.")
		}
		return values, nil
	}
	values := make([]float64, column.Len())
	for i := range values {
		if column.Text(i) == class {
			values[i] = 1
		}
	}
	if slices.Max(values) == 0 {
		return nil, problem.New("no row is %q", class).In(table.Name).At(0, column.Name).For("class").
			Fix("Choose one of " + words.Quoted(column.Categories().Levels) + ".")
	}
	return values, nil
}

// trend is the fixed pattern at each place, with the given standard deviation, or nil.
func (h *rehearsal) trend(deviation float64) ([]float64, error) {
	support := h.surveyor.Support
	var values []float64
	switch h.Trend {
	case "east":
		values = slices.Clone(support.X)
	case "north":
		values = slices.Clone(support.Y)
	case "centre":
		x, _ := support.Moments(support.X)
		y, _ := support.Moments(support.Y)
		for k := range support.Len() {
			values = append(values, -frame.Distance(support.X[k]-x, support.Y[k]-y))
		}
	case "column":
		column, err := h.frame.Numbers(h.TrendColumn, "trend-column")
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(column, math.IsNaN); i >= 0 {
			return nil, h.frame.Fault(i, h.TrendColumn, "the value is missing").For("trend-column").Fix("Fill it in, or choose another column.")
		}
		for _, feature := range support.Feature {
			values = append(values, column[feature])
		}
	default:
		return nil, nil
	}
	if slices.Min(values) == slices.Max(values) {
		return nil, problem.New("the trend would be the same everywhere on this frame").In(h.frame.Name).For("trend").Fix("Choose another trend, or none.")
	}
	mean, variance := support.Moments(values)
	for k := range values {
		values[k] = (values[k] - mean) / math.Sqrt(variance) * deviation
	}
	return values, nil
}
