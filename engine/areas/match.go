package areas

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/adjacency"
	"quadrat/engine/internal/keys"
)

// spreadOverFrame moves the counts from the rows of their own file to the frame's areas. Areas that
// have no row there keep the frame's size, if it has that column.
func (f *areaFit) spreadOverFrame() error {
	own, all, err := f.matchColumns()
	if err != nil {
		return err
	}
	f.key = all
	if f.sourceRow, err = f.matchRows(own, all); err != nil {
		return err
	}
	f.cases = frame.NumberColumn("", f.cases).Take(f.sourceRow).Values
	f.size = frame.NumberColumn("", f.size).Take(f.sourceRow).Values
	if f.areas.Find(f.sizeName) == nil {
		return nil
	}
	known, err := f.areas.Numbers(f.sizeName, "size")
	for i, size := range known {
		if math.IsNaN(f.size[i]) {
			if f.size[i] = size; size < 0 {
				return f.check(f.areas.Frame, i)
			}
		}
	}
	return err
}

// matchColumns takes a name that both files have, and otherwise goes by the values.
func (f *areaFit) matchColumns() (own, all *frame.Column, err error) {
	key := ""
	if f.ID != "" {
		if key = "=" + f.ID; f.areas.Find(f.ID) != nil {
			key = f.ID
		}
	}
	// Counts and sizes may be distinct, and agree with the frame's, without naming anything.
	named := frame.New(f.source.Name, slices.DeleteFunc(slices.Clone(f.source.Columns), func(c *frame.Column) bool {
		return f.ID == "" && (c.Name == f.casesName || c.Name == f.sizeName)
	})...)
	for _, all := range f.areas.Columns {
		if own := named.Find(all.Name); key == "" && own != nil && !all.IsNumeric() && adjacency.Identifies(all) {
			f.ctx.Say(say.Note("areas-matched", "Areas were matched by %q.", say.Column(all.Name)))
			return own, all, nil
		}
	}
	all, own, err = keys.Columns(f.ctx, f.areas.Frame, named, key, "id")
	return own, all, err
}

// matchRows returns, for each area, its row among the counts or −1.
func (f *areaFit) matchRows(own, all *frame.Column) ([]int, error) {
	areaOf := make(map[string]int, all.Len())
	for i := range all.Len() {
		if _, repeated := areaOf[keys.Loose(all.Text(i))]; repeated || all.IsMissing(i) {
			return nil, f.areas.Fault(i, all.Name, "%q does not name just one area", all.Text(i)).For("id").Fix("Match by a column with a different value for each area.")
		}
		areaOf[keys.Loose(all.Text(i))] = i
	}
	rows := slices.Repeat([]int{-1}, all.Len())
	for row := range own.Len() {
		i, found := areaOf[keys.Loose(own.Text(row))]
		switch {
		case !found:
			return nil, f.source.Fault(row, own.Name, "%s has no area %q", f.areas.Name, own.Text(row)).For("id").Fix("Correct the name, or match by another column.")
		case rows[i] >= 0:
			return nil, f.source.Fault(row, own.Name, "%q is also in row %d", own.Text(row), f.source.SourceRow(rows[i])).For("id").Fix("Add its counts up into one row.")
		}
		rows[i] = row
	}
	return rows, nil
}
