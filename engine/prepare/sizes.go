package prepare

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

const (
	// mostStrata is the number of values up to which a new column's sizes are listed.
	mostStrata = 200
	// tinyStratum is the share of the frame below which a stratum is pointed out.
	tinyStratum = 1e-3
	// rounding is the share of a size that is put down to arithmetic.
	rounding = 1e-7
)

// sizeUnit is what a frame's size is measured in.
type sizeUnit string

const (
	rowUnit        sizeUnit = "rows"
	pointUnit      sizeUnit = "points"
	metres         sizeUnit = "m"
	squareMetres   sizeUnit = "m²"
	mapUnits       sizeUnit = "map units"
	squareMapUnits sizeUnit = "square map units"
)

func unitOf(data *job.Dataset) sizeUnit {
	switch {
	case data.Plane == nil:
		return rowUnit
	case data.Plane.Kind == frame.Points:
		return pointUnit
	case data.LengthUnit() != "m":
		return [...]sizeUnit{frame.Lines: mapUnits, frame.Polygons: squareMapUnits}[data.Plane.Kind]
	}
	return [...]sizeUnit{frame.Lines: metres, frame.Polygons: squareMetres}[data.Plane.Kind]
}

// amount writes a size as people do: "12,800 ha", "4.2 km" or "31 points".
func (u sizeUnit) amount(size float64) say.Phrase { return u.partOf(size, size) }

// partOf is amount for a part of a whole, in the same unit as the whole.
func (u sizeUnit) partOf(size, whole float64) say.Phrase {
	if u == rowUnit || u == pointUnit {
		return say.Count(int(math.Round(size)), string(u[:len(u)-1]))
	}
	name, per := u.spoken(whole)
	return say.F("%s %s", say.Number(size/per), say.Words(name))
}

// spoken is the unit that partOf uses, and how many of u make one.
func (u sizeUnit) spoken(whole float64) (name string, per float64) {
	from, known := unit.SizeNamed(string(u))
	if !known {
		return string(u), 1
	}
	to := meaning.Suited(from, whole)
	return to.Name, to.Factor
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
func (c *change) result(ctx *job.Context, u sizeUnit, before extent) *job.Result {
	after := extent{size: slice.Sum(c.sizes)}
	for i := range c.sizes {
		after.rows += c.rowsAt(i)
	}
	amount := func(size float64) say.Phrase { return u.partOf(size, before.size) }
	removed := before.size - after.size
	outcome := say.F("The frame is still %s", amount(after.size))
	var lost say.Phrase
	switch {
	case math.Abs(removed) <= rounding*before.size:
		removed = 0
	case removed > 0:
		lost = say.F("%s (%s%%)", amount(removed), say.Digits(100*removed/before.size, 3))
		outcome = say.F("That removed %s and left %s", lost, amount(after.size))
	default:
		outcome = say.F("That added %s and made %s", amount(-removed), amount(after.size))
	}
	var sizes frame.Builder
	row := func(part, column, value string, rows, size float64) {
		sizes.Row(frame.Text("part", part), frame.Text("column", column), frame.Text("value", value),
			frame.Number("rows", rows), frame.Number("size", size), frame.Text("unit", string(u)))
	}
	row("before", "", "", float64(before.rows), before.size)
	row("removed", "", "", math.NaN(), removed)
	row("after", "", "", float64(after.rows), after.size)
	lead := say.Finding{Kind: "frame-size", Estimate: &after.size, Unit: string(u)}.Said("%s. %s.", c.action, outcome)
	result := &job.Result{Findings: []say.Finding{lead}, Methods: []string{lead.Text.String()}}
	for _, column := range c.strata {
		values, extents := c.breakDown(column)
		var listed []say.Phrase
		var tiny []string
		for k, e := range extents {
			row("stratum", column.Name, values[k], float64(e.rows), e.size)
			value := say.Class(values[k])
			if values[k] == "" {
				value = say.Words("no value")
			}
			listed = append(listed, say.F("%s (%s)", value, amount(e.size)))
			if e.size < tinyStratum*after.size && values[k] != "" {
				tiny = append(tiny, values[k])
			}
		}
		if len(listed) > 0 && len(result.Findings) < 4 {
			result.Findings = append(result.Findings, say.Finding{Kind: "class-sizes", By: column.Name}.
				Said("By %s: %s.", say.Column(column.Name), say.List(listed)))
		}
		if len(tiny) > 0 && len(c.strata) == 1 {
			ctx.Say(say.Note("tiny-strata", "Under a thousandth of the frame has the %s %s. Group such values with "+
				"others before using them as strata.", say.Column(column.Name),
				say.QuotedList(say.Each(say.Class, tiny))))
		}
	}
	table := *c.table
	table.Name, table.SourceRows = "frame", nil
	result.Tables = append([]*frame.Frame{&table, sizes.Frame(schema.StepSizes.Name)}, c.reports...)
	// The page and the report list each step in words.
	var step frame.Builder
	name, per := u.spoken(before.size)
	step.Row(frame.Text("action", c.action.String()), frame.Text("before", amount(before.size).String()),
		frame.Text("removed", lost.String()), frame.Text("after", amount(after.size).String()),
		frame.Text("unit", name), frame.Number("per", per))
	result.Figures = []*frame.Frame{step.Frame(schema.Step.Name)}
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
func rowsOf(table *frame.Frame, rows []int) say.Phrase {
	numbers := make([]int, len(rows))
	for k, i := range rows {
		numbers[k] = table.SourceRow(i)
	}
	return say.Rows(slices.Compact(numbers))
}

func columnList(names []string) say.Phrase { return say.List(say.Each(say.Column, names)) }

// withColumns adds the given rows of another file's columns to a table. A name that is taken gets a number.
func withColumns(ctx *job.Context, table *frame.Frame, from string, columns []*frame.Column, rows []int) *frame.Frame {
	for _, c := range columns {
		added := c.Take(rows)
		if added.Name = frame.UnusedName(c.Name, table); added.Name != c.Name {
			ctx.Say(say.Note("column-renamed", "The frame already has a column %q, so that of %s is called %q.",
				say.Column(c.Name), say.File(from), say.Column(added.Name)))
		}
		table = table.With(added)
	}
	return table
}
