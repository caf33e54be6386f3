package meaning

import (
	"slices"

	"quadrat/compute/frame"
)

// YearsNamed has the year in each name. It is nil unless every name has one, and they are not all the same.
func YearsNamed(names []string) (years []float64) {
	for _, name := range names {
		years = append(years, float64(yearIn(name)))
	}
	if slices.Contains(years, 0) || slices.Min(years) == slices.Max(years) {
		return nil
	}
	return years
}

// Revisits finds the column of surveys that explains why IDs repeat: each site has one row in a survey. It is nil
// where no ID repeats, and where a survey is under half the size of another, as a few visits for quality control are.
func Revisits(table *frame.Frame, ids *frame.Column) *frame.Column {
	repeatIn := func(rows []int) bool {
		seen := map[string]bool{}
		for _, i := range rows {
			seen[ids.Text(i)] = true
		}
		return len(seen) < len(rows)
	}
	if len(ids.Categories().Levels) == ids.Len() {
		return nil
	}
	for _, column := range SurveyColumns(table) {
		surveys := column.Categories().Groups()
		if len(surveys) < 2 || !hasHeading(column, surveyHeadings+" "+yearHeadings) {
			continue
		}
		bySize := func(a, b []int) int { return len(a) - len(b) }
		least := len(slices.MinFunc(surveys, bySize))
		if 2*least >= len(slices.MaxFunc(surveys, bySize)) && !slices.ContainsFunc(surveys, repeatIn) &&
			repeatIn(slices.Concat(surveys...)) {
			return column
		}
	}
	return nil
}
