package areas

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// spreadOverFrame moves the counts from the rows of their own file to the frame's areas. Areas that
// have no row there keep the frame's size, if it has that column.
func (f *areaFit) spreadOverFrame() error {
	own, all, err := f.matchColumns()
	if err != nil {
		return err
	}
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

// matchColumns prefers a column of text, since one of numbers may be distinct only by chance.
func (f *areaFit) matchColumns() (own, all *frame.Column, err error) {
	if f.ID != "" {
		if own, err = f.source.Column(f.ID, "id"); err != nil {
			return nil, nil, err
		}
		all, err = f.areas.Column(f.ID, "id")
		return own, all, err
	}
	for _, numeric := range []bool{false, true} {
		for _, all := range f.areas.Columns {
			own := f.source.Find(all.Name)
			if own != nil && all.IsNumeric() == numeric && own.Name != f.casesName && identifies(all) {
				f.ctx.Note("Areas were matched by %q.", all.Name)
				return own, all, nil
			}
		}
	}
	return nil, nil, problem.New("no column names the areas in both %s and %s", f.source.Name, f.areas.Name).For("id").
		Fix("Give both files a column of the same name with a different value for each area.")
}

// matchRows returns, for each area, its row among the counts or −1.
func (f *areaFit) matchRows(own, all *frame.Column) ([]int, error) {
	areaOf := make(map[string]int, all.Len())
	for i := range all.Len() {
		if _, repeated := areaOf[all.Text(i)]; repeated || all.IsMissing(i) {
			return nil, f.areas.Fault(i, all.Name, "%q does not name just one area", all.Text(i)).For("id").Fix("Match by a column with a different value for each area.")
		}
		areaOf[all.Text(i)] = i
	}
	rows := slices.Repeat([]int{-1}, all.Len())
	for row := range own.Len() {
		i, found := areaOf[own.Text(row)]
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
