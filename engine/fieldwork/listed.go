package fieldwork

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
)

// readListed takes from merged crew files what their members are called, and which columns describe those and not
// the site. Such rows are members unless the user says otherwise.
func (j *joining) readListed() {
	name, columns := j.results.Find(sitefile.MemberName), j.results.Find(sitefile.MemberColumns)
	if name == nil || columns == nil || len(name.Levels) != 1 || len(columns.Levels) != 1 ||
		j.results.Find(sitefile.MemberWeight) != nil {
		return
	}
	j.listed = job.SplitList(columns.Levels[0])
	j.MemberName = cmp.Or(j.MemberName, name.Levels[0])
	if j.Repeats == "omit" {
		j.Repeats = string(meaning.Members)
	}
	table := *j.results.Frame
	table.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
		return c == name || c == columns
	})
	results := *j.results
	results.Frame = &table
	j.results = &results
}

// isOfSite tells a column that the results themselves say describes the site.
func (j *joining) isOfSite(c *frame.Column) bool {
	return j.listed != nil && !slices.Contains(j.listed, c.Name)
}
