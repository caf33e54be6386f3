package estimates

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// tables lists those that were asked for, with the empty ones last so that the default has rows.
func (a *analysis) tables() []*frame.Frame {
	var full, empty []*frame.Frame
	if len(a.comparedCells()) > 0 {
		full = append(full, a.thresholdTable())
	}
	for _, table := range []struct {
		name  string
		build func() *sheet
	}{
		{schema.Ratios.Name, a.ratioSheet}, {schema.Means.Name, a.meanSheet}, {schema.Totals.Name, a.totalSheet},
		{schema.Classes.Name, a.catSheet}, {schema.CDF.Name, a.cdfSheet}, {"pct", a.pctSheet},
		{"cdftest", a.testSheet},
		{schema.Variances.Name, a.variancesSheet}, {schema.Missing.Name, a.missingSheet},
	} {
		if !a.wants(table.name) && table.name != "missing" || table.name == "ratio" && a.denominator == nil {
			continue
		}
		if built := a.withUnits(table.build().frame(table.name)); built.Len() > 0 {
			full = append(full, built)
		} else {
			empty = append(empty, built)
		}
	}
	return append(full, empty...)
}

func (a *analysis) withUnits(table *frame.Frame) *frame.Frame {
	switch table.Name {
	case schema.Means.Name, "pct":
		return a.survey.file.WithUnits(table)
	case schema.Totals.Name:
		return a.survey.WithTotalUnits(table)
	}
	return table
}

// sheet builds a table whose columns are known in advance: its texts, then its numbers. A CDF table
// can have a million cells, too many to look each one's column up by name.
type sheet struct {
	texts, numbers []*frame.Column
	codes          []map[string]int32
}

func newSheet(texts []string, numbers ...string) *sheet {
	s := &sheet{}
	for _, name := range texts {
		s.texts, s.codes = append(s.texts, frame.TextColumn(name, nil)), append(s.codes, map[string]int32{})
	}
	for _, name := range numbers {
		s.numbers = append(s.numbers, frame.NumberColumn(name, nil))
	}
	return s
}

// label gives the texts of the next rows.
func (s *sheet) label(rows int, texts ...string) {
	for j, text := range texts {
		c := s.texts[j]
		code, seen := s.codes[j][text]
		if text == "" {
			code = frame.Missing
		} else if !seen {
			code, c.Levels = int32(len(c.Levels)), append(c.Levels, text)
			s.codes[j][text] = code
		}
		for range rows {
			c.Codes = append(c.Codes, code)
		}
	}
}

// add gives the numbers of the next row: those that lead, then five for each interval.
func (s *sheet) add(leading []float64, intervals ...estimate.Interval) {
	columns := s.numbers
	put := func(values ...float64) {
		for j, v := range values {
			columns[j].Values = append(columns[j].Values, v)
		}
		columns = columns[len(values):]
	}
	put(leading...)
	for _, v := range intervals {
		put(v.Estimate, v.StdError, v.Margin, v.Lower, v.Upper)
	}
}

func (s *sheet) frame(name string) *frame.Frame {
	return frame.New(name, slices.Concat(s.texts, s.numbers)...)
}

func keys(more ...string) []string {
	return append([]string{"Type", "Subpopulation", "Indicator"}, more...)
}

func (c *cell) keys(more ...string) []string {
	return append([]string{c.Type, c.Name, c.variable.Name}, more...)
}

// columns names the leading numbers, then the five of an interval for each suffix.
func (a *analysis) columns(leading []string, suffixes ...string) []string {
	lower, upper := a.Bounds()
	for _, suffix := range suffixes {
		leading = append(leading, "Estimate"+suffix, "StdError"+suffix, "MarginofError"+suffix, lower+suffix, upper+suffix)
	}
	return leading
}

func (a *analysis) numericCells() []*cell {
	return slices.DeleteFunc(slices.Clone(a.cells), func(c *cell) bool { return c.variable.Values == nil })
}

func (a *analysis) meanSheet() *sheet {
	suffixes := []string{""}
	if a.sizes != nil {
		suffixes = append(suffixes, ".HT")
	}
	s := newSheet(keys(), a.columns([]string{"nResp"}, suffixes...)...)
	for _, c := range a.numericCells() {
		intervals := []estimate.Interval{c.mean}
		if a.sizes != nil {
			intervals = append(intervals, a.horvitzThompsonMean(c))
		}
		s.label(1, c.keys()...)
		s.add([]float64{float64(c.responses)}, intervals...)
	}
	return s
}

func (a *analysis) horvitzThompsonMean(c *cell) estimate.Interval {
	asked := len(a.PopulationSize) > 0 || a.givesFPC()
	if c.responses < len(c.Sites) && !math.IsNaN(c.knownSize) && asked {
		a.ctx.Say(say.Note("total-over-size-left-empty",
			"The Horvitz–Thompson mean is left empty where values are missing, because it would count them as "+
				"zeros."))
	} else if ratio := c.size / c.knownSize; max(ratio, 1/ratio) > farFrom && asked && !a.survey.file.sites.BySize() {
		a.ctx.Say(say.Warning("population-size-far-from-weights",
			"The weights of %s add up to %s, far from the size given, %s. The Horvitz–Thompson mean needs both in "+
				"the same units%s.", say.Class(c.Name), say.Number(c.size), say.Number(c.knownSize),
			say.Setting("population-size")))
	}
	return c.overSize()
}

// overSize is the total over the known size. It is NaN without one, or where values are missing.
func (c *cell) overSize() estimate.Interval {
	if c.responses < len(c.Sites) {
		return c.sum.Scaled(math.NaN())
	}
	return c.sum.Scaled(1 / c.knownSize)
}

func (a *analysis) ratioSheet() *sheet {
	s := newSheet(keys(), a.columns([]string{"nResp"}, "")...)
	for _, c := range a.summedCells() {
		s.label(1, c.keys()...)
		s.add([]float64{float64(c.pairs)}, c.ratio)
	}
	return s
}

func (a *analysis) totalSheet() *sheet {
	s := newSheet(keys(), a.columns([]string{"nResp"}, "")...)
	for _, c := range a.summedCells() {
		if !slices.ContainsFunc(a.variables, func(v *Variable) bool { return v.Name == c.variable.Name && !a.hasTotal(v) }) {
			s.label(1, c.keys()...)
			s.add([]float64{float64(c.responses)}, c.total)
		}
	}
	return s
}

func (a *analysis) catSheet() *sheet {
	s := newSheet(keys("Category"), a.columns([]string{"nResp"}, ".P", ".U")...)
	for _, c := range a.cells {
		if c.classes == nil {
			continue
		}
		for class, share := range c.classes {
			s.label(1, c.keys(c.variable.Classes.Levels[class])...)
			s.add([]float64{float64(share.Sites)}, share.Proportion.Scaled(100), share.Units)
		}
		whole := estimate.Interval{Estimate: 100, Lower: 100, Upper: 100}
		if c.responses == 0 {
			whole = whole.Scaled(math.NaN())
		}
		s.label(1, c.keys("Total")...)
		s.add([]float64{float64(c.responses)}, whole, c.extent)
	}
	return s
}

func (a *analysis) cdfSheet() *sheet {
	s, rows := newSheet(keys(), a.columns([]string{"Value", "nResp"}, ".P", ".U")...), 0
	for _, c := range a.cells {
		rows += len(c.cdf)
	}
	for _, column := range s.numbers {
		column.Values = make([]float64, 0, rows)
	}
	for _, c := range a.numericCells() {
		s.label(len(c.cdf), c.keys()...)
		for k, share := range c.cdf {
			s.add([]float64{c.values[k], float64(share.Sites)}, share.Proportion.Scaled(100), share.Units)
		}
	}
	return s
}

func (a *analysis) pctSheet() *sheet {
	s := newSheet(keys("Statistic"), a.columns([]string{"nResp"}, "")...)
	var short []float64
	for _, c := range a.cells {
		for k, percentile := range c.percentiles {
			name := frame.FormatNumber(a.Percentiles[k]) + "Pct"
			s.label(1, c.keys(name)...)
			s.add([]float64{float64(percentile.Sites)}, percentile.Interval)
			if percentile.Short && !slices.Contains(short, a.Percentiles[k]) {
				short = append(short, a.Percentiles[k])
			}
		}
	}
	var percents []string
	for _, percent := range slices.Sorted(slices.Values(short)) {
		percents = append(percents, frame.FormatNumber(percent))
	}
	if len(short) > 0 {
		a.ctx.Say(say.Note("percentile-not-bounded",
			"For some percentiles (%s), too few sites have a more extreme value to give both ends of the "+
				"interval. That end is left empty, and the standard error may be too small.",
			say.List(say.Each(say.Text, percents))))
	}
	return s
}

func (a *analysis) missingSheet() *sheet {
	s := newSheet(keys(), "nSites", "nResp", "nMissing", "Missing.P", "Missing.U")
	for _, c := range a.cells {
		sites, responses := float64(len(c.Sites)), float64(c.responses)
		s.label(1, c.keys()...)
		s.add([]float64{sites, responses, sites - responses, 100 * (c.size - c.observed) / c.size, c.size - c.observed})
	}
	return s
}

// sitesFigure is the sites in the analysis, for the page's map.
func (a *analysis) sitesFigure() *frame.Frame {
	figure := frame.New(schema.Sample.Name)
	if id := a.survey.Find(sitefile.ID); id != nil {
		figure = figure.With(id)
	} else if len(a.comparedCells()) > 0 {
		figure = figure.With(a.sampleNames())
	}
	for _, v := range a.variables {
		if v.Values != nil {
			figure = figure.With(frame.NumberColumn(v.Name, v.Values))
		} else {
			classes := v.Classes
			if v.members != nil && !v.members.perSite {
				classes = v.commonestClasses("A tie")
			}
			figure = figure.With(classes)
		}
		if v.below != nil {
			figure = figure.With(nondetectFigure(v))
		}
	}
	figure.Geometry = a.survey.Geometry
	return figure
}
