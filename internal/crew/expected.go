package crew

import (
	"cmp"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
)

// doubtfulRatio is how many times larger or smaller than the frame's a count must be to be questioned.
const doubtfulRatio = 3

// Miscount questions a count that is far from the frame's, or is "".
func (l List) Miscount(s Site, count int) string {
	listed := float64(count)
	if s.Expected <= 0 || listed < doubtfulRatio*s.Expected && s.Expected < doubtfulRatio*listed {
		return ""
	}
	return "The count of " + l.Name + " in " + cmp.Or(s.Name, s.ID) + " is " + words.Int(count) +
		", but the frame has " + words.Fixed(s.Expected, 0) + "."
}

// describeListed gives the sites whose members are counted in the field their names and their old counts. The sites
// must be in the order of the table.
func (f File) describeListed(table *frame.Frame) {
	var names, sizes *frame.Column
	drawnBy := table.Find(sitefile.SizeColumn)
	for _, name := range f.Attributes {
		switch c := table.Find(name); {
		case c.IsNumeric() && drawnBy != nil && slices.Contains(drawnBy.Levels, name):
			sizes = c
		case !c.IsNumeric() && names == nil && len(c.Categories().Levels) == table.Len():
			names = c
		}
	}
	for i, s := range f.Sites {
		if s.Take > 0 && names != nil {
			f.Sites[i].Name = names.Text(i)
		}
		if s.Take > 0 && sizes != nil && !sizes.IsMissing(i) {
			f.Sites[i].Expected = sizes.Values[i]
		}
	}
}
