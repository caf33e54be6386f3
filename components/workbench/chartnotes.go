package workbench

import (
	"cmp"
	"math"
	"slices"

	"quadrat/components/charts"
	"quadrat/compute/words"
	"quadrat/internal/schema"
)

// bases say what kind of interval a command gives, and which of its tables has a row for each thing measured.
var bases = map[string]struct {
	interval, noun string
	measured       schema.Declaration
}{
	"krige":     {"prediction", "site", schema.Measured},
	"variogram": {"confidence", "site", schema.Measured},
	"accuracy":  {"confidence", "labelled site", schema.AssessedSites},
	"regress":   {"confidence", "site", schema.Residuals.Declaration},
	"rate":      {"confidence", "area", schema.DirectRates.Declaration},
	"smallarea": {"credible", "area", schema.SmallAreas.Declaration},
}

// usualNote is for a chart that has none of its own: what its intervals are, and how many sites it rests on.
func (v *View) usualNote(chart charts.Chart) string {
	basis := bases[v.tool.Command]
	var note string
	switch level := v.RanOption("conf"); {
	case !hasIntervals(chart):
	case v.tool.Study != "" || v.tool.Step == CompareStep:
		note = "Lines show Monte Carlo intervals: how far the luck of the trials may have moved each result. "
	case level != "":
		note = "Lines and bands show " + level + "% " + cmp.Or(basis.interval, "confidence") + " intervals. "
	}
	table := basis.measured.Of(v.Result())
	if basis.noun == "" || table == nil || v.tool.Study != "" {
		return note
	}
	count := table.Len()
	if direct := schema.SmallAreas.View(table).Direct; direct != nil {
		count = len(slices.DeleteFunc(slices.Clone(direct.Values), math.IsNaN))
		if hasIntervals(chart) {
			return note + "Estimates are modelled from the counts of " + words.Count(count, basis.noun) + ". They " +
				"differ from the observed figures, most where an area has few people."
		}
	}
	return note + "From " + words.Count(count, basis.noun) + "."
}

func hasIntervals(chart charts.Chart) bool {
	switch c := chart.(type) {
	case charts.Intervals:
		return slices.ContainsFunc(c.Rows, func(row charts.Interval) bool { return row.High > row.Low })
	case charts.Plot:
		return slices.ContainsFunc(c.Series, func(s charts.Series) bool { return s.Low != nil })
	}
	return false
}
