package programme

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/correction"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/meaning"
)

// withSurveys adds a column that tells the files apart, where they are of different surveys and have no such column.
// Source has each row's file.
func withSurveys(ctx *job.Context, table *frame.Frame, ids *frame.Column, files []*job.Dataset,
	source []int) *frame.Frame {
	if meaning.NamedSurveyColumn(table) != nil {
		return table
	}
	var names []string
	for _, file := range files {
		names = append(names, nameparts.Stem(file.Name))
	}
	var surveys *frame.Column
	if years := meaning.YearsNamed(names); years != nil {
		surveys = frame.NumberColumn("year", years).Take(source)
	} else if measuredAgain(table, ids, source) {
		surveys = frame.TextColumn("survey", names).Take(source)
	}
	if surveys == nil || !measureAlike(table, ids, surveys) {
		return table
	}
	ctx.Say(say.Note("surveys-from-file-names",
		"The files seem to be of different surveys, so the column %q was made from their names.",
		say.Column(surveys.Name)))
	table = frame.New(table.Name, slices.Clone(table.Columns)...)
	table.Columns = slices.Insert(table.Columns, slices.Index(table.Columns, ids)+1, surveys)
	return table
}

// measuredAgain reports whether a fifth of the sites, and most of those in several files, have values that differ
// between files. That is too many for slips, or for a corrected copy.
func measuredAgain(table *frame.Frame, ids *frame.Column, source []int) bool {
	const leastSites = 3
	sites := ids.Categories().Groups()
	shared := 0
	differing := 0
	for _, rows := range sites {
		if len(rows) == 0 || source[rows[0]] == source[rows[len(rows)-1]] {
			continue
		}
		shared++
		if disagreeing(table, rows, ids) != nil {
			differing++
		}
	}
	return differing >= leastSites && 5*differing >= len(sites) && 2*differing > shared
}

// measureAlike reports whether most columns have values in every survey. A crew's file and a laboratory's have not,
// even if the laboratory's is named after the next year.
func measureAlike(table *frame.Frame, ids, surveys *frame.Column) bool {
	groups := surveys.Categories().Groups()
	balance := 0
	for _, c := range table.Columns {
		isEmpty := func(rows []int) bool {
			return !slices.ContainsFunc(rows, func(i int) bool { return !c.IsMissing(i) })
		}
		switch {
		case c == ids || c.Name == correction.Confirmed:
		case slices.ContainsFunc(groups, isEmpty):
			balance--
		default:
			balance++
		}
	}
	return balance > 0
}

// visitKeys are equal for the rows of one site, in one survey if every row says which.
func visitKeys(table *frame.Frame, ids *frame.Column) []string {
	surveys := meaning.NamedSurveyColumn(table)
	isDated := surveys != nil && !slices.Contains(surveys.Categories().Codes, frame.Missing)
	keys := make([]string, table.Len())
	for i := range keys {
		keys[i] = strings.TrimSpace(ids.Text(i))
		if isDated {
			keys[i] += "\x00" + surveys.Text(i)
		}
	}
	return keys
}
