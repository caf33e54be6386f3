package formats

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/internal/base/correction"
)

// corrected applies the user's corrections in order. One whose cell no longer holds the value that it was made for
// changes nothing, so a newer copy of the file is never overwritten.
func corrected(f *frame.Frame, job *intake.Job) (*frame.Frame, error) {
	for _, item := range job.Correct {
		c, ok := correction.Parse(item)
		if !ok {
			return nil, problem.New("%q is not a correction", item).For(correction.Option).
				Fix("Write the row, the column, the old value, the new one and why: " +
					"siteID=Site-07|tp|412|41.2|Typing slip.")
		}
		column := f.Find(c.Column)
		rows := holding(f, c, c.From)
		switch {
		case len(rows) == 0 && len(holding(f, c, c.To)) > 0: // The file itself has been mended.
		case len(rows) == 0:
			job.Say(say.Warning("correction-not-applied",
				"The correction of %q at %s was not applied, because the file has no such cell "+
					"with the value “%s”%s.",
				say.Column(c.Column), say.Text(c.Site()), say.Text(c.From), say.Setting("correct")))
		case c.Confirms():
			f = f.With(confirmed(f, column.Name, rows))
		case len(rows) > 1:
			return nil, f.Fault(rows[1], column.Name, "several rows of %s have the value %q", c.ID, c.From).
				For(correction.Option).Fix("Say which of them is meant, as in " + c.Key + "=" + c.ID + "#2.")
		default:
			changed, ok := withCell(column, rows[0], c.To)
			if !ok {
				return nil, f.Fault(rows[0], column.Name, "the correction %q is not a number", c.To).
					For(correction.Option).Fix("Type digits, with a point for decimals, or nothing for a missing value.")
			}
			f = f.With(changed)
		}
	}
	return f, nil
}

// holding lists the rows that a correction names, and whose cell has the value.
func holding(f *frame.Frame, c correction.Correction, value string) (rows []int) {
	column := f.Find(c.Column)
	key := f.Find(c.Key)
	if column == nil || c.Key != "" && key == nil {
		return nil
	}
	seen := 0
	for i := range f.Len() {
		if c.Key == "" && strconv.Itoa(f.SourceRow(i)) != c.ID || c.Key != "" && strings.TrimSpace(key.Text(i)) != c.ID {
			continue
		}
		seen++
		if (c.Nth == 0 || c.Nth == seen) && correction.Same(column.Text(i), value) {
			rows = append(rows, i)
		}
	}
	return rows
}

func textsOf(c *frame.Column, rows int) []string {
	texts := make([]string, rows)
	for i := 0; c != nil && i < rows; i++ {
		texts[i] = c.Text(i)
	}
	return texts
}

func confirmed(f *frame.Frame, column string, rows []int) *frame.Column {
	texts := textsOf(f.Find(correction.Confirmed), f.Len())
	for _, i := range rows {
		texts[i] = correction.Join(append(correction.Split(texts[i]), column)...)
	}
	return frame.TextColumn(correction.Confirmed, texts)
}

// withCell changes one cell. A column of text becomes one of numbers when that cell was all that stood in the way.
func withCell(c *frame.Column, row int, text string) (_ *frame.Column, ok bool) {
	_, badBefore := c.AsNumbers()
	texts := textsOf(c, c.Len())
	texts[row] = text
	changed := frame.TextColumn(c.Name, texts)
	values, bad := changed.AsNumbers()
	numbers := bad < 0 && !slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) })
	if numbers && (c.IsNumeric() || badBefore >= 0) {
		return frame.NumberColumn(c.Name, values), true
	}
	return changed, !c.IsNumeric() || len(c.Categories().Levels) == 0
}
