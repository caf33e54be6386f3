package fieldwork

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
)

// table puts the results' columns after the sites'. Where both have a column of one name, the design
// keeps its own and a measurement takes the name. The other copy stays if it tells anything more.
func (j *joining) table(sites []int, sources [][]int) *frame.Frame {
	survey := j.sites.Take(sites)
	survey.Name = "survey"
	own := len(survey.Columns)
	for _, c := range j.results.Columns {
		if c == j.resultIDs {
			continue
		}
		joined := combine(c, sources)
		at := slices.IndexFunc(survey.Columns[:own], func(old *frame.Column) bool { return strings.EqualFold(old.Name, c.Name) })
		if at < 0 {
			// Later steps would take such a column for part of the design.
			if sitefile.Reserved(c.Name) && j.sites.Find(sitefile.Design) != nil {
				joined = joined.Renamed(frame.UnusedName(c.Name+"_field", survey, j.results.Frame))
				j.ctx.Say(say.Note("reserved-column-renamed",
					"Quadrat uses the name %q for the design, so that column of %s is now called %q.",
					say.Column(c.Name), say.File(j.results.Name), say.Column(joined.Name)))
			}
			survey.Columns = append(survey.Columns, joined)
			continue
		}
		kept, other, suffix := joined, survey.Columns[at], "_frame"
		if j.describesDesign(other.Name) {
			kept, other, suffix = other, joined, "_field"
		}
		survey.Columns[at] = kept
		differing, further := compare(kept, other)
		if differing+further == 0 {
			continue
		}
		name := frame.UnusedName(c.Name+suffix, survey, j.results.Frame)
		survey.Columns = append(survey.Columns, other.Renamed(name))
		source := map[string]string{"_frame": j.sites.Name, "_field": j.results.Name}[suffix]
		if differing > 0 {
			j.ctx.Say(say.Warning("shared-column-disagrees",
				"Both files have a column %q, and they disagree at %s. The one from %s is now called %q.%> Check "+
					"which is right before you estimate from it.", say.Column(c.Name), say.Count(differing, "site"),
				say.File(source), say.Column(name)))
		} else {
			j.ctx.Say(say.Note("shared-column-renamed",
				"Both files have a column %q. The one from %s is now called %q.", say.Column(c.Name),
				say.File(source), say.Column(name)))
		}
	}
	return survey
}

// describesDesign tells the columns that estimates rest on, which field results may not replace.
func (j *joining) describesDesign(name string) bool {
	design := []string{j.siteIDs.Name}
	for _, guess := range j.sites.Understood {
		if guess.Flag == "x" || guess.Flag == "y" {
			design = append(design, guess.Value)
		}
	}
	design = append(design, j.Input.Reading.X, j.Input.Reading.Y)
	if weight, err := weightColumn(j.sites.Frame, ""); err == nil {
		design = append(design, weight.Name)
	}
	return sitefile.Owns(j.sites.Frame, name) || slices.ContainsFunc(design, func(known string) bool { return strings.EqualFold(known, name) })
}

// combine gives each group of rows one value: the mean of its numbers, or the text they agree on.
func combine(c *frame.Column, sources [][]int) *frame.Column {
	values, texts := make([]float64, len(sources)), make([]string, len(sources))
	for k, rows := range sources {
		rows = slices.DeleteFunc(slices.Clone(rows), c.IsMissing)
		values[k] = math.NaN()
		switch {
		case len(rows) == 0:
		case c.IsNumeric():
			values[k] = c.Values[rows[0]]
			for _, i := range rows[1:] {
				values[k] += (c.Values[i] - c.Values[rows[0]]) / float64(len(rows))
			}
		case !slices.ContainsFunc(rows, func(i int) bool { return c.Codes[i] != c.Codes[rows[0]] }):
			texts[k] = c.Text(rows[0])
		}
	}
	if c.IsNumeric() {
		return frame.NumberColumn(c.Name, values)
	}
	return frame.TextColumn(c.Name, texts)
}

// spreadsheetRounding is how far a number may move by being saved from a spreadsheet.
const spreadsheetRounding = 1e-9

// compare counts the rows where other disagrees with kept, and those where only other has a value.
func compare(kept, other *frame.Column) (differing, further int) {
	for i := range kept.Len() {
		switch {
		case other.IsMissing(i):
		case kept.IsMissing(i):
			further++
		case kept.IsNumeric() && other.IsNumeric():
			if math.Abs(kept.Values[i]-other.Values[i]) > spreadsheetRounding*math.Abs(kept.Values[i]) {
				differing++
			}
		case kept.Text(i) != other.Text(i):
			differing++
		}
	}
	return differing, further
}
