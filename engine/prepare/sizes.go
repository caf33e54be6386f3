package prepare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

const (
	// mostStrata is the number of values up to which a new column's sizes are listed.
	mostStrata = 200
	// tinyStratum is the share of the frame below which a stratum is pointed out.
	tinyStratum = 1e-3
	// rounding is the share of a size that is put down to arithmetic.
	rounding = 1e-7
)

// unit is what a frame's size is measured in.
type unit string

const (
	rowUnit        unit = "rows"
	pointUnit      unit = "points"
	metres         unit = "m"
	squareMetres   unit = "m²"
	mapUnits       unit = "map units"
	squareMapUnits unit = "square map units"
)

func unitOf(data *job.Dataset) unit {
	switch {
	case data.Plane == nil:
		return rowUnit
	case data.System == nil:
		return [...]unit{frame.Points: pointUnit, frame.Lines: mapUnits, frame.Polygons: squareMapUnits}[data.Plane.Kind]
	}
	return [...]unit{frame.Points: pointUnit, frame.Lines: metres, frame.Polygons: squareMetres}[data.Plane.Kind]
}

// say writes a size as people do: "12,800 ha", "4.2 km" or "31 points".
func (u unit) say(size float64) string { return u.sayOf(size, size) }

// sayOf is say for a part of a whole, in the same unit as the whole unless it is tiny.
func (u unit) sayOf(size, whole float64) string {
	if u == rowUnit || u == pointUnit {
		return words.Count(int(math.Round(size)), string(u[:len(u)-1]))
	}
	if name, per := u.spoken(size, whole); per > 1 {
		return words.Fixed(size/per, 1) + " " + name
	}
	return words.Number(size) + " " + string(u)
}

// spoken is the unit that sayOf uses, and how many of u make one.
func (u unit) spoken(size, whole float64) (name string, per float64) {
	switch {
	case u == squareMetres && whole >= 1e10 && size >= 1e6:
		return "km²", 1e6
	case u == squareMetres && size >= 1e4:
		return "ha", 1e4
	case u == metres && size >= 1e3:
		return "km", 1e3
	}
	return string(u), 1
}

// sizesOf measures each row. Points, and rows without shapes, count one each.
func sizesOf(plane *frame.Geometry, rows int) []float64 {
	sizes := slices.Repeat([]float64{1}, rows)
	if plane != nil && plane.Kind != frame.Points {
		for i := range sizes {
			sizes[i] = plane.Measure(i)
		}
	}
	return sizes
}

// extent is an amount of frame.
type extent struct {
	rows int
	size float64
}

// result tells of the change to a frame that had the extent before.
func (c *change) result(ctx *job.Context, u unit, before extent) *job.Result {
	after := extent{size: slice.Sum(c.sizes)}
	for i := range c.sizes {
		after.rows += c.rowsAt(i)
	}
	say := func(size float64) string { return u.sayOf(size, before.size) }
	removed := before.size - after.size
	outcome, lost := "The frame is still "+say(after.size), ""
	switch {
	case math.Abs(removed) <= rounding*before.size:
		removed = 0
	case removed > 0:
		lost = fmt.Sprintf("%s (%s%%)", say(removed), words.Digits(100*removed/before.size, 3))
		outcome = "That removed " + lost + " and left " + say(after.size)
	default:
		outcome = fmt.Sprintf("That added %s and made %s", say(-removed), say(after.size))
	}
	var sizes frame.Builder
	row := func(part, column, value string, rows, size float64) {
		sizes.Row(frame.Text("part", part), frame.Text("column", column), frame.Text("value", value),
			frame.Number("rows", rows), frame.Number("size", size), frame.Text("unit", string(u)))
	}
	row("before", "", "", float64(before.rows), before.size)
	row("removed", "", "", math.NaN(), removed)
	row("after", "", "", float64(after.rows), after.size)
	sentence := c.action + ". " + outcome + "."
	result := &job.Result{Summary: []string{sentence}, Methods: []string{sentence}}
	for _, column := range c.strata {
		values, extents := c.breakDown(column)
		var listed, tiny []string
		for k, e := range extents {
			row("stratum", column.Name, values[k], float64(e.rows), e.size)
			listed = append(listed, cmp.Or(values[k], "no value")+" ("+say(e.size)+")")
			if e.size < tinyStratum*after.size && values[k] != "" {
				tiny = append(tiny, values[k])
			}
		}
		if len(listed) > 0 && len(result.Summary) < 4 {
			result.Summary = append(result.Summary, "By "+column.Name+": "+words.List(listed)+".")
		}
		if len(tiny) > 0 && len(c.strata) == 1 {
			ctx.Note("Under a thousandth of the frame has the %s %s. Group such values with others before using them as strata.",
				column.Name, words.Quoted(tiny))
		}
	}
	table := *c.table
	table.Name, table.SourceRows = "frame", nil
	result.Tables = append([]*frame.Frame{&table, sizes.Frame("sizes")}, c.reports...)
	// The page and the report list each step in words.
	var step frame.Builder
	name, per := u.spoken(before.size, before.size)
	step.Row(frame.Text("action", c.action), frame.Text("before", say(before.size)),
		frame.Text("removed", lost), frame.Text("after", say(after.size)), frame.Text("unit", name), frame.Number("per", per))
	result.Figures = []*frame.Frame{step.Frame("step")}
	return result
}

// rowsAt is how many rows or cells one of the sizes is for.
func (c *change) rowsAt(i int) int {
	if c.cells == nil {
		return 1
	}
	return c.cells[i]
}

// breakDown adds up the rows of each value, with "" last for those that have none. It returns
// nothing for a column with too many values to be strata.
func (c *change) breakDown(column *frame.Column) (values []string, extents []extent) {
	column = column.Categories()
	if len(column.Levels) > mostStrata {
		return nil, nil
	}
	values, extents = append(column.Levels, ""), make([]extent, len(column.Levels)+1)
	last := len(extents) - 1
	for i, code := range column.Codes {
		at := int(code)
		if code == frame.Missing {
			at = last
		}
		extents[at].rows += c.rowsAt(i)
		extents[at].size += c.sizes[i]
	}
	if extents[last].rows == 0 {
		return values[:last], extents[:last]
	}
	return values, extents
}

// rowsOf lists rows as the user's own program numbers them.
func rowsOf(table *frame.Frame, rows []int) string {
	numbers := make([]int, len(rows))
	for k, i := range rows {
		numbers[k] = table.SourceRow(i)
	}
	return words.Rows(slices.Compact(numbers))
}

// withColumns adds the given rows of another file's columns to a table. A name that is taken gets a number.
func withColumns(ctx *job.Context, table *frame.Frame, from string, columns []*frame.Column, rows []int) *frame.Frame {
	for _, c := range columns {
		added := c.Take(rows)
		if added.Name = frame.UnusedName(c.Name, table); added.Name != c.Name {
			ctx.Note("The frame already has a column %q, so that of %s is called %q.", c.Name, from, added.Name)
		}
		table = table.With(added)
	}
	return table
}
