package meaning

import (
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
)

// ListsAllUnits reports whether a table is a whole population, in which at most half of the rows have a value of
// any of the variables. Such a table was not written by a draw, and has no weights, or only weights of 1.
func ListsAllUnits(table *frame.Frame, weight *frame.Column, variables []string) bool {
	if !IsUnweighted(table, weight) {
		return false
	}
	var columns []*frame.Column
	for _, name := range variables {
		if c := table.Find(name); c != nil {
			columns = append(columns, c)
		}
	}
	measured := 0
	for i := range table.Len() {
		if slices.ContainsFunc(columns, func(c *frame.Column) bool { return !c.IsMissing(i) }) {
			measured++
		}
	}
	return measured > 0 && 2*measured <= table.Len()
}

// IsUnweighted reports whether each row of a table stands only for itself.
func IsUnweighted(table *frame.Frame, weight *frame.Column) bool {
	if weight == nil {
		return table.Find(sitefile.Use) == nil && sitefile.WhichWeights(table) == nil
	}
	isOther := func(w float64) bool { return w != 1 }
	return table.Find(sitefile.Use) == nil && weight.IsNumeric() && !slices.ContainsFunc(weight.Values, isOther)
}

// HasWeights reports whether a table has a column of survey weights, or several to choose from.
func HasWeights(table *frame.Frame) bool {
	return sitefile.WeightColumn(table) != nil || sitefile.WhichWeights(table) != nil
}

// mostStrata bounds the values of a column that may hold strata.
const mostStrata = 20

// SampledUnevenly finds the column in whose classes the measured shares of the units differ most clearly, as they do
// between strata. It is nil if a simple random sample explains them all: Pearson's test, at 0.001 over all columns.
func SampledUnevenly(table *frame.Frame, measured []bool) *frame.Column {
	var found *frame.Column
	least := 0.001 / float64(len(table.Columns))
	for _, c := range table.Columns {
		c = c.Categories()
		classes := len(c.Levels)
		if classes < 2 || classes > min(mostStrata, c.Len()/10) || slices.Contains(c.Codes, frame.Missing) {
			continue
		}
		if p := dist.ChiSquareSurvival(pearson(c, measured), float64(classes-1)); p < least {
			found = c
			least = p
		}
	}
	return found
}

// pearson is Σ (n − Nf)² / (Nf(1 − f)) over classes of N units with n measured, where f is the overall share.
func pearson(classes *frame.Column, measured []bool) float64 {
	counts := make([]float64, len(classes.Levels))
	share := 0.0
	for i, code := range classes.Codes {
		if measured[i] {
			counts[code]++
			share += 1 / float64(len(measured))
		}
	}
	statistic := 0.0
	for code, rows := range classes.Groups() {
		expected := float64(len(rows)) * share
		statistic += (counts[code] - expected) * (counts[code] - expected) / (expected * (1 - share))
	}
	return statistic
}

// PlannedStrata is stricter than SampledUnevenly, so that a model can be fitted in each class. It finds a column of a
// few named classes, of which one was sampled at twice the rate of another, and gives each class's rate.
// The values are NaN where unsampled.
func PlannedStrata(columns []*frame.Column, values []float64) (strata *frame.Column, rates []float64) {
	// The chance is small because every column is tried.
	const mostClasses, leastSampled, chance = 8, 5, 1e-4
	measured := make([]bool, len(values))
	for i, value := range values {
		measured[i] = !math.IsNaN(value)
	}
	for _, c := range columns {
		classes := len(c.Levels)
		if classes < 2 || classes > mostClasses || c.Len() != len(values) || slices.Contains(c.Codes, frame.Missing) {
			continue
		}
		rates = nil
		fewest := len(values)
		for _, rows := range c.Groups() {
			units := float64(len(rows))
			sampled := len(slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !measured[i] }))
			fewest = min(fewest, sampled)
			rates = append(rates, float64(sampled)/units)
		}
		if fewest >= leastSampled && slices.Max(rates) >= 2*slices.Min(rates) &&
			dist.ChiSquareSurvival(pearson(c, measured), float64(classes-1)) < chance {
			return c, rates
		}
	}
	return nil, nil
}
