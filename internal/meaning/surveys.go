package meaning

import (
	"maps"
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
)

// SurveyGuess is what a table shows of the surveys in it.
type SurveyGuess struct {
	// Column tells the surveys apart. It is nil for a table of one survey.
	Column *frame.Column
	// Separate is set where the table shows that each survey has its own weights. Otherwise only the user knows.
	Separate bool
	// Weights has the sum of each survey's weights, in the order of the column's levels.
	Weights []float64
}

// These bounds were chosen by judgement. A file that falls between them gets a question.
const (
	// leastSites is the mean number of rows in a survey below which a column is an attribute, such as a year built.
	leastSites = 4
	// wholeFrame is the share of the frame from which a survey's weights stand for all of it.
	wholeFrame = 0.75
	// unlike is the ratio of two sums of weights beyond which they do not measure the same population.
	unlike = 3
)

// Surveys looks for several surveys in a table. Weight may be nil.
func Surveys(table *frame.Frame, weight *frame.Column) SurveyGuess {
	sites, err := sitefile.Read(table)
	if err != nil {
		return SurveyGuess{}
	}
	var open SurveyGuess
	for _, column := range SurveyColumns(table) {
		surveys := SurveysIn(column)
		guess := judgeSurveys(sites, weight, surveys, !hasHeading(column, surveyHeadings))
		if years := YearsOf(column); years != nil && !hasHeading(column, surveyHeadings+" "+yearHeadings) &&
			(len(years.Levels) < len(surveys.Levels) || !guess.Separate && !skipsYear(years)) {
			// Visits within a year are no surveys, and one season's fieldwork may run over the new year.
			continue
		}
		if guess.Separate {
			return guess
		}
		if open.Column == nil {
			open = guess
		}
	}
	return open
}

func judgeSurveys(sites *sitefile.File, weight, column *frame.Column, isYear bool) SurveyGuess {
	surveys := len(column.Levels)
	if surveys < 2 {
		return SurveyGuess{}
	}
	guess := SurveyGuess{Column: column}
	total := 0.0
	for _, rows := range column.Groups() {
		sum := sumOfWeights(sites, weight, rows)
		guess.Weights = append(guess.Weights, sum)
		total += sum
	}
	sums := slices.Sorted(slices.Values(guess.Weights))
	size := frameSize(sites, weight)
	revisited, oneRowEach := revisitedShare(sites.Frame, column)
	eachIsWhole := size > 0 && sums[0] >= wholeFrame*size
	switch {
	case drawnApart(sites.Frame, column), oneRowEach && (revisited >= 0.5 || eachIsWhole):
		guess.Separate = true
	case column.Len() < leastSites*surveys:
		return SurveyGuess{}
	case size > 0 && revisited < 0.5:
		// The weights of one draw add up to its frame, or to less where some sites were not of the target.
		fitsFrame := total <= 1.05*size || sites.BySize() && revisited == 0
		if fitsFrame && (isYear || total >= 0.95*size) {
			return SurveyGuess{}
		}
	case size == 0 && sums[surveys-1] > unlike*sums[surveys-2]:
		return SurveyGuess{}
	}
	return guess
}

// sumOfWeights leaves out the replacements whose weights are still those of the base sites.
func sumOfWeights(sites *sitefile.File, weight *frame.Column, rows []int) float64 {
	if weight == nil {
		return float64(len(rows))
	}
	sum := 0.0
	for _, i := range rows {
		if weight.IsNumeric() && weight.Values[i] > 0 && !sites.StandsIn(i) {
			sum += weight.Values[i]
		}
	}
	return sum
}

// frameSize is 0 unless the file carries it, in the unit of these weights.
func frameSize(sites *sitefile.File, weight *frame.Column) float64 {
	if weight == nil || !weight.IsNumeric() {
		return 0
	}
	return sites.Extent(weight).Strata
}

// revisitedShare is the share of the later visits that go back to a site of another survey. OneRowEach is false
// where sites have several rows in a survey, since the year may then be that of a tree or a person.
func revisitedShare(table *frame.Frame, surveys *frame.Column) (share float64, oneRowEach bool) {
	ids := table.Find(sitefile.ID, "site", "id", "plot", "plot_id", "station", "station_id", "unique_id")
	if ids == nil {
		return 0, true
	}
	sites := map[string]bool{}
	rows := 0
	visits := 0
	largest := 0
	for _, group := range surveys.Groups() {
		visited := map[string]bool{}
		for _, i := range group {
			if !ids.IsMissing(i) {
				visited[ids.Text(i)] = true
				rows++
			}
		}
		maps.Copy(sites, visited)
		visits += len(visited)
		largest = max(largest, len(visited))
	}
	// A few repeat visits for quality control, made in the next year, are no survey of their own.
	later := max(1, visits-largest, largest/2)
	return float64(visits-len(sites)) / float64(later), 4*rows <= 5*visits
}

// drawnApart reports whether something that one draw or one adjustment writes once for each stratum differs
// between the surveys, and within none of them. So it does in stacked files.
func drawnApart(table *frame.Frame, surveys *frame.Column) bool {
	stratumOf := func(int) string { return "" }
	if strata := table.Find(sitefile.Stratum); strata != nil {
		stratumOf = strata.Text
	}
	names := []string{sitefile.FrameSize, sitefile.StratumSize, sitefile.Planned, sitefile.TargetError, sitefile.Lost}
	return slices.ContainsFunc(names, func(name string) bool {
		c := table.Find(name)
		if c == nil {
			return false
		}
		inStratum := map[string]string{}
		differs := false
		for _, rows := range surveys.Groups() {
			inSurvey := map[string]string{}
			for _, i := range rows {
				if c.IsMissing(i) {
					continue
				}
				if conflicts(inSurvey, stratumOf(i), c.Text(i)) {
					return false
				}
				differs = conflicts(inStratum, stratumOf(i), c.Text(i)) || differs
			}
		}
		return differs
	})
}

// conflicts records a key's value, and reports whether it had another.
func conflicts(values map[string]string, key, value string) bool {
	earlier, seen := values[key]
	values[key] = value
	return seen && earlier != value
}
