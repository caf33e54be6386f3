package meaning

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/lazy"
	"quadrat/internal/base/nameparts"
)

// The usual headings of a column of surveys. One survey's fieldwork may take several years, so years come last.
const (
	surveyHeadings = "survey surveyID survey_name cycle dsgn_cycle survey_cycle wave survey_round campaign " +
		"campagne campaña campanha ciclo zyklus kampagne"
	yearHeadings = "year yearID survey_year sample_year visit_year yr invyr measyear año anio ano anno année annee " +
		"jahr jaar år vuosi rok год"
	// eventWords mark a year or a date as that of something other than the visit.
	eventWords = "birth born dob built build construction planted planting plant established establishment origin " +
		"fire burn burned burnt cut harvest logged restored treated stocked created updated edited image imagery"
)

var (
	yearPattern = lazy.Regexp(`(?:^|\D)((?:19|20)\d\d)(?:\D|$)`)
	datePattern = lazy.Regexp(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,3}[-/. ]\d{4})([ T]|$)`)
)

// NamedSurveyColumn has one of the usual headings of a survey or a year, or is nil.
func NamedSurveyColumn(table *frame.Frame) *frame.Column {
	return table.Find(strings.Fields(yearHeadings + " " + surveyHeadings)...)
}

// SurveyColumns lists those that may tell surveys apart, the likeliest first: by their headings, and then any other
// that holds only years or only dates.
func SurveyColumns(table *frame.Frame) (columns []*frame.Column) {
	add := func(c *frame.Column) {
		if c != nil && !sitefile.Owns(table, c.Name) && !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	// A round may also be one of trapping within a visit, so its heading alone does not name a survey.
	for heading := range strings.FieldsSeq(surveyHeadings + " " + yearHeadings + " round") {
		add(table.Find(heading))
	}
	for _, c := range table.Columns {
		if !hasWord(c.Name, eventWords) && c.Len() > 0 && holdsTimes(c) {
			add(c)
		}
	}
	return columns
}

func holdsTimes(c *frame.Column) bool {
	if c.IsNumeric() {
		const earliest, latest = 1970, 2070
		return !slices.ContainsFunc(c.Values, func(v float64) bool {
			return !(v >= earliest && v <= latest) || v != float64(int(v))
		})
	}
	return (c.IsMissing(0) || datePattern().MatchString(c.Text(0))) && areDates(c.Categories())
}

func hasHeading(c *frame.Column, headings string) bool {
	return frame.New("", c).Find(strings.Fields(headings)...) != nil
}

func areDates(c *frame.Column) bool {
	return len(c.Levels) > 0 &&
		!slices.ContainsFunc(c.Levels, func(text string) bool { return !datePattern().MatchString(text) })
}

// yearIn is 0 for a name without one.
func yearIn(name string) int {
	match := yearPattern().FindStringSubmatch(name)
	if match == nil {
		return 0
	}
	year, _ := strconv.Atoi(match[1])
	return year
}

// YearsOf gives the year of each date, as categories under the same name. It is nil unless all values are dates.
func YearsOf(column *frame.Column) *frame.Column {
	if column.IsNumeric() || !holdsTimes(column) {
		return nil
	}
	texts := make([]string, column.Len())
	for i := range texts {
		if !column.IsMissing(i) {
			texts[i] = strconv.Itoa(yearIn(column.Text(i)))
		}
	}
	return frame.TextColumn(column.Name, texts).Categories()
}

// SurveysIn reads a column that the user chose for the surveys, as categories. Days of fieldwork give their years.
// Dates that name surveys stay: those have many rows each, and do not lie in one month.
func SurveysIn(column *frame.Column) *frame.Column {
	const mostInADay = 10
	c := column.Categories()
	years := YearsOf(column)
	if years == nil || len(years.Levels) < 2 || len(years.Levels) == len(c.Levels) {
		return c
	}
	months := map[string]bool{}
	for _, date := range c.Levels {
		parts := nameparts.Words(date)
		months[strconv.Itoa(yearIn(date))+"-"+parts[1]] = true
	}
	if len(months) < len(c.Levels) || c.Len() <= mostInADay*len(c.Levels) && len(c.Levels) > 2*len(years.Levels) {
		return years
	}
	return c
}

// skipsYear reports whether the years are more than one apart from first to last.
func skipsYear(years *frame.Column) bool {
	return yearIn(years.Levels[len(years.Levels)-1])-yearIn(years.Levels[0]) > 1
}

// InTimeOrder sorts the levels of a column of surveys by the years and months in their names, or else by their
// numbers. "Before" comes first and "after" last. Other names stand in the order of the file.
func InTimeOrder(column *frame.Column) []string {
	order := slices.Clone(column.Levels)
	lacksNumber := func(name string) bool { return !strings.ContainsAny(name, "0123456789") }
	if slices.ContainsFunc(order, lacksNumber) {
		firstRow := func(name string) int { return slices.Index(column.Codes, int32(slices.Index(column.Levels, name))) }
		slices.SortFunc(order, func(a, b string) int { return firstRow(a) - firstRow(b) })
	}
	dated := !slices.ContainsFunc(order, func(name string) bool { return yearIn(name) == 0 })
	slices.SortStableFunc(order, func(a, b string) int {
		if dated {
			return cmp.Or(yearIn(a)-yearIn(b), stageOf(a)-stageOf(b), monthIn(a)-monthIn(b))
		}
		return stageOf(a) - stageOf(b)
	})
	return order
}

func stageOf(name string) int {
	switch {
	case hasWord(name, "before pre baseline initial avant antes vorher"):
		return -1
	case hasWord(name, "after post endline final après después depois nachher"):
		return 1
	}
	return 0
}

// monthIn counts from 1, and is 0 for a name without a month or a season.
func monthIn(name string) int {
	months := []string{"jan january", "feb february", "mar march", "apr april spring", "may", "jun june",
		"jul july summer", "aug august", "sep sept september", "oct october autumn fall", "nov november", "dec december"}
	words := nameparts.Words(name)
	return 1 + slices.IndexFunc(months, func(list string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return nameparts.Among(word, list) })
	})
}
