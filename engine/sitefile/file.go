package sitefile

import (
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/internal/base/slice"
)

// File is a table of sites, with each one's role.
type File struct {
	*frame.Frame
	Uses []design.Use
}

// Read refuses a role that it does not understand, since a replacement taken for a base site makes the
// frame too large. Once the weights are adjusted, roles no longer matter.
func Read(sites *frame.Frame) (*File, error) {
	f := &File{Frame: sites, Uses: make([]design.Use, sites.Len())}
	c := sites.Find(Use)
	if c == nil {
		return f, nil
	}
	c = c.Categories()
	for code, rows := range c.Groups() {
		use, known := design.ParseUse(c.Levels[code])
		if !known && len(rows) > 0 && !f.Adjusted() {
			return nil, sites.Fault(rows[0], c.Name, "it is not clear whether %q is a base site or a replacement", c.Levels[code]).
				Named("unknown-site-use").
				Fix("Write Base for the sample, Legacy for a site of an earlier survey, and Over for a replacement.")
		}
		for _, i := range rows {
			f.Uses[i] = use
		}
	}
	return f, nil
}

// Part is the file of the given rows.
func (f *File) Part(rows []int) *File { return &File{f.Take(rows), slice.Take(f.Uses, rows)} }

// Adjusted reports whether the weights already allow for fieldwork.
func (f *File) Adjusted() bool { return f.Find(DesignWeight) != nil }

// StandsIn tells a replacement whose weight is still that of the base site that it may replace.
func (f *File) StandsIn(i int) bool { return f.Uses[i].IsReplacement() && !f.Adjusted() }

// ChosenByHand marks the legacy sites that stand only for themselves. It is nil when there are none.
func (f *File) ChosenByHand() (marks []bool) {
	c := f.Find(LegacyBy)
	for i := 0; c != nil && i < f.Len(); i++ {
		marks = append(marks, c.Text(i) == ByHand)
	}
	if !slices.Contains(marks, true) {
		return nil
	}
	return marks
}

// UnknownLegacy counts the legacy sites whose weights rest on an assumption about how they were chosen.
func (f *File) UnknownLegacy() (count int) {
	c := f.Find(LegacyBy)
	for i, use := range f.Uses {
		if use == design.Legacy && (c == nil || c.IsMissing(i) || c.Text(i) == Unknown) {
			count++
		}
	}
	return count
}

// numbers is nil unless the file has the column and it holds only numbers. Missing ones are NaN.
func (f *File) numbers(name string) []float64 {
	if c := f.Find(name); c != nil {
		if values, bad := c.AsNumbers(); bad < 0 && slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			return values
		}
	}
	return nil
}

// positive is row i of a column that may be absent, or 0.
func positive(values []float64, i int) float64 {
	if values == nil || !(values[i] > 0) {
		return 0
	}
	return values[i]
}

// sameWeight allows for the digits that spreadsheets and shapefiles keep.
func sameWeight(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Max(a, b) }

// asDrawn reports whether the weights are still the reciprocals of the probabilities, and so in the
// units of the sizes that the file carries.
func (f *File) asDrawn(weights []float64) bool {
	chances := f.numbers(Chance)
	for i, ip := range chances {
		if ip > 0 && !sameWeight(weights[i]*ip, 1) {
			return false
		}
	}
	return chances != nil
}

// drawnStrata numbers the strata as drawn. An unstratified sample has one.
func (f *File) drawnStrata() *frame.Column {
	if c := f.Find(Stratum); c != nil {
		if c = c.Categories(); !slices.Contains(c.Codes, frame.Missing) {
			return c
		}
	}
	return frame.TextColumn(Stratum, slices.Repeat([]string{"None"}, f.Len()))
}

// StratumSizes has each row's StratumSize, which a file of release 1.0.0 has only for a list of units.
func (f *File) StratumSizes() []float64 {
	if sizes := f.numbers(StratumSize); sizes != nil {
		return sizes
	}
	if _, stated := DesignOf(f.Frame); stated {
		return f.numbers(Units)
	}
	return nil
}

// categoryAt is "" where probabilities did not differ by category.
func categoryAt(c *frame.Column, i int) string {
	if c == nil || c.Text(i) == "None" {
		return ""
	}
	return c.Text(i)
}

// BySize reports whether probabilities were in proportion to a size. A file of release 1.0.0 or of
// spsurvey shows that only by probabilities that differ within a stratum and category.
func (f *File) BySize() bool {
	if f.numbers(StratumSize) != nil {
		c := f.Find(SizeColumn)
		return c != nil && len(present(c)) > 0
	}
	traits, stated := DesignOf(f.Frame)
	if stated && !traits.Unequal || f.Find(Use) == nil {
		return false
	}
	strata, categories, first := f.drawnStrata(), f.Find(Category), map[[2]string]float64{}
	for i, ip := range f.numbers(Chance) {
		key := [2]string{strata.Text(i), categoryAt(categories, i)}
		if first[key] == 0 {
			first[key] = ip
		} else if ip > 0 && !sameWeight(ip, first[key]) {
			return true
		}
	}
	return false
}

// Fieldwork describes the sites for adjusting. Strata has a level for each stratum. What the file
// carries is used only if those are the strata of the draw, and the weights are as drawn.
func (f *File) Fieldwork(weights []float64, strata *frame.Column, statuses []adjust.Status) adjust.Survey {
	s := adjust.Survey{Sites: make([]adjust.Site, f.Len()), Clusters: f.Clusters(strata.Groups()...)}
	for _, name := range strata.Levels {
		s.Strata = append(s.Strata, adjust.Frame{Name: name})
	}
	byHand, resting, categories := f.ChosenByHand(), f.Resting(statuses), f.Find(Category)
	for i := range s.Sites {
		s.Sites[i] = adjust.Site{Use: f.Uses[i], Status: statuses[i], Weight: positive(weights, i), Step: math.NaN(), ByHand: byHand != nil && byHand[i],
			Resting: resting[i], Stratum: int(strata.Codes[i]), Category: categoryAt(categories, i)}
	}
	if !f.asDrawn(weights) || !slices.Equal(strata.Codes, f.drawnStrata().Codes) {
		return s
	}
	s.Finite, s.BySize = f.numbers(Units) != nil, f.BySize()
	sizes, planned, steps, categorySizes := f.StratumSizes(), f.numbers(Planned), f.numbers(Step), f.numbers(CategorySize)
	for i := range s.Sites {
		site := &s.Sites[i]
		s.Strata[site.Stratum].Size, s.Strata[site.Stratum].Planned = positive(sizes, i), int(positive(planned, i))
		if site.CategorySize = positive(categorySizes, i); steps != nil {
			site.Step = steps[i]
		}
	}
	if _, ours := DesignOf(f.Frame); ours && planned == nil && s.Finite && s.BySize {
		estimateSteps(s.Sites, strata)
	}
	return s
}

// estimateSteps serves the files of release 1.0.0, whose replacements came from the units left.
func estimateSteps(sites []adjust.Site, strata *frame.Column) {
	for _, rows := range strata.Groups() {
		var base []float64
		over := 0
		for _, i := range rows {
			if sites[i].Use == design.Over {
				over++
			} else if !sites[i].Use.IsReplacement() {
				base = append(base, 1/sites[i].Weight)
			}
		}
		if over == 0 || base == nil {
			continue
		}
		step := design.StepsFromSample(base, over)
		for _, i := range rows {
			sites[i].Step = step(1 / sites[i].Weight)
		}
	}
}

// Resting marks the sites of panels of which none was evaluated, as in a year when they are not due.
func (f *File) Resting(statuses []adjust.Status) []bool {
	resting, panels, due := make([]bool, f.Len()), f.Find(Panel), map[string]bool{}
	if panels == nil {
		return resting
	}
	for i, status := range statuses {
		due[panels.Text(i)] = due[panels.Text(i)] || status != adjust.NotEvaluated
	}
	for i := range resting {
		resting[i] = !due[panels.Text(i)] && !f.Uses[i].IsReplacement()
	}
	return resting
}

// IsScattered tells by a legacy site's LegacyBy that nothing spread it evenly, as a local variance assumes.
func IsScattered(legacyBy string) bool { return !among(legacyBy, ByHand, Balanced, Same) }

// Scattered marks such sites. It is nil when there are no legacy sites.
func (f *File) Scattered() (marks []bool) {
	if !slices.Contains(f.Uses, design.Legacy) {
		return nil
	}
	c := f.Find(LegacyBy)
	for i, use := range f.Uses {
		marks = append(marks, use == design.Legacy && (c == nil || IsScattered(c.Text(i))))
	}
	return marks
}

// IsPlain reports whether Quadrat drew the sites with equal probabilities in each stratum, without cells,
// ranks, panels or legacy sites.
func IsPlain(sites *frame.Frame) bool {
	f, err := Read(sites)
	traits, stated := DesignOf(sites)
	if err != nil || !stated || !traits.Unequal || traits.Halton || f.BySize() || f.Find(Panel) != nil ||
		ClusterOf(sites) != nil || slices.Contains(f.Uses, design.Legacy) || slices.Contains(f.Uses, design.Near) {
		return false
	}
	categories := f.Find(Category)
	return categories != nil && slices.Equal(present(categories), []string{"None"})
}
