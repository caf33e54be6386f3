package meaning

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/nameparts"
)

// mostClasses is how many values a text column may have and still be a measurement.
const mostClasses = 24

// Measurements lists the columns that look like something measured: numbers, or a few classes. It leaves out the
// design, IDs, notes, what the crews recorded about the visit, and empty columns.
func Measurements(table *frame.Frame) []string {
	var names []string
	for _, c := range table.Columns {
		if !sitefile.Describes(c.Name) && !isRecordKeeping(c.Name) && variesAsMeasured(c) {
			names = append(names, c.Name)
		}
	}
	return names
}

func isRecordKeeping(heading string) bool {
	const (
		anywhere = "id ids uid uuid guid fid objectid comid globalid note notes comment comments remark remarks " +
			"reason gps quadrat photo observer observers surveyor crew composite"
		alone = "plot site station sample core visit rep replicate tree household village name code no nr number " +
			"record row easting northing cycle wave"
		last = "date time name"
	)
	words := nameparts.Words(heading)
	in := func(list string) func(string) bool {
		return func(word string) bool { return nameparts.Among(word, list) }
	}
	isLabel := len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !in(alone)(word) })
	// "Cover (quadrat 1)" is a measurement, though "quadrat_site" is not.
	mentions := slices.ContainsFunc(words, func(word string) bool {
		return in(anywhere)(word) && (word != "quadrat" && word != "composite" || word == words[0])
	})
	return len(words) == 0 || isLabel || mentions || heading == "out_of_order" || in(last)(words[len(words)-1])
}

func variesAsMeasured(c *frame.Column) bool {
	filled := 0
	for i := range c.Len() {
		if !c.IsMissing(i) {
			filled++
		}
	}
	if IsNumbers(c) {
		return filled > 0
	}
	const fewRows = 4
	// Text that differs in every row is a name or a note.
	return len(c.Levels) > 1 && len(c.Levels) <= mostClasses && (len(c.Levels) < filled || filled <= fewRows)
}

// MemberColumns lists the columns that describe members and not sites, in a file that join wrote.
// The first counts them.
func MemberColumns(table *frame.Frame) []string {
	c := table.Find(sitefile.MemberColumns)
	if c == nil || len(c.Levels) == 0 {
		return nil
	}
	return job.SplitList(c.Levels[0])
}
