package kriging

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/rounding"
	"quadrat/internal/schema"
)

const (
	cressieBook = "Cressie, N. A. C. (1993). Statistics for Spatial Data, revised edition. Wiley, New York."
	tannerWong  = "Tanner, M. A. and Wong, W. H. (1987). The calculation of posterior distributions by data " +
		"augmentation. Journal of the American Statistical Association 82, 528–540."
)

// extentUnit is the unit of an extent in the table, and how much of it a size of 1 is. A list is counted in units.
func (a *analysis) extentUnit() (size unit.Size, factor float64) {
	if a.footprint == 0 {
		return unit.Size{}, 1
	}
	size = ground(a.source, a.source.Plane.Kind == frame.Points)
	if size.Factor == 0 {
		size.Name = "square " + a.source.LengthUnit()
		if a.source.Plane.Kind == frame.Lines {
			size.Name = a.source.LengthUnit()
		}
	}
	return size, a.footprint
}

// thresholdTable has the share and the extent above the limit, for the whole and then for each region.
func (a *analysis) thresholdTable() *frame.Frame {
	var table frame.Builder
	size, factor := a.extentUnit()
	for _, s := range a.sums {
		if s.weighted || s.size == 0 {
			continue
		}
		var key []frame.Cell
		if a.By != "" {
			key = []frame.Cell{frame.Text("Region", cmp.Or(s.region, "All"))}
		}
		row := func(statistic string, divisor float64, unit string) {
			table.Row(slices.Concat(key,
				[]frame.Cell{frame.Text("Statistic", statistic), frame.Number("Threshold", a.measured.threshold)},
				a.intervalCells(s.above.interval(a.Level(), divisor)), []frame.Cell{frame.Text("Unit", unit)})...)
		}
		row("Share", s.size/100, "%")
		row("Extent", 1/factor, cmp.Or(size.Name, "units"))
	}
	return table.Frame(schema.KrigedThreshold.Name)
}

// placeColumns are each place's bounds, and its chance of exceeding any limit.
func (a *analysis) placeColumns() []*frame.Column {
	if !a.simulates() {
		return nil
	}
	var lowers, uppers, chances []float64
	for _, p := range a.bounds[:a.listed] {
		lowers = append(lowers, p.lower)
		uppers = append(uppers, p.upper)
		chances = append(chances, p.above)
	}
	lower, upper := a.Bounds()
	columns := []*frame.Column{frame.NumberColumn(lower, lowers), frame.NumberColumn(upper, uppers)}
	if a.hasLimit() {
		columns = append(columns, frame.NumberColumn("PAbove", chances))
	}
	return columns
}

func (v interval) estimated() estimate.Interval {
	return estimate.Interval{Estimate: v.estimate, Lower: v.lower, Upper: v.upper}
}

// limitFindings say how much is above the limit, and how much of the map is sure.
func (a *analysis) limitFindings() []say.Finding {
	all := a.sums[0].tally
	found := func(kind say.Kind, unit string, v interval) say.Finding {
		f := say.Finding{Kind: kind, Variable: a.measured.name, Unit: unit, Threshold: &a.measured.threshold}
		return f.Valued(v.estimate, v.lower, v.upper)
	}
	size, factor := a.extentUnit()
	if size.Factor > 0 {
		suited := meaning.Suited(size, all.size*factor)
		factor *= size.Factor / suited.Factor
		size = suited
	}
	share := all.above.interval(a.Level(), all.size/100)
	extent := all.above.interval(a.Level(), 1/factor)
	whole := say.Words("the area")
	extentStyle := rounding.Style{Unit: size.Name}
	switch {
	case a.footprint == 0:
		noun := "unit"
		if a.listed < len(a.size) {
			noun = "point"
		}
		whole = say.F("the %s", say.Count(all.units, noun))
		extentStyle = rounding.Style{Precision: rounding.Count, Unit: noun + "s"}
	case a.source.Plane.Kind == frame.Lines:
		whole = say.Words("the length")
	}
	limit := rounding.Style{Unit: a.unit.Name}.Exactly(a.measured.threshold)
	findings := []say.Finding{found("share-above-limit", "%", share), found("extent-above-limit", size.Name, extent)}
	value, bounds := rounding.Percent(a.Conf).Apart(share.estimated())
	name := say.Column(a.measured.name)
	if all.unknown == 0 && share.stdError < 1e-9 {
		findings[0].Text = say.F("The limit of %s for %s was exceeded in %s of %s.", limit, name, value, whole)
		return findings
	}
	var within say.Phrase
	if a.AroundSites && !a.separateFrame() {
		within = say.Words(", inside a boundary that Quadrat drew round the sites")
	}
	findings[0].Text = say.F("The limit of %s for %s is exceeded in an estimated %s of %s %s. That is %s%s.", limit,
		name, value, whole, bounds, extentStyle.Of(extent.estimated()), within)
	if a.footprint > 0 && size.Factor == 0 && a.measured.System == nil {
		a.ctx.Say(say.Warning("size-in-map-units", "Sizes are in “map units”, because the unit of the coordinates is "+
			"not stated.%> Say that they are metres, or give their coordinate system%s.", say.Set("crs", unit.Metres)))
	}
	var above, below float64
	for i, p := range a.bounds {
		above += a.size[i] * indicator(p.above >= schema.SureChance)
		below += a.size[i] * indicator(p.above <= 1-schema.SureChance)
	}
	unsure := max(0, 1-(above+below)/all.size)
	return append(findings, say.Finding{Kind: "share-undecided", Variable: a.measured.name, Unit: "%"}.
		Valued(100*unsure, math.NaN(), math.NaN()).
		Said("On the map, %s of %s is almost surely above the limit and %s is almost surely below it (a chance of at "+
			"least %s%%). In the other %s, the map cannot tell for sure whether a place is above the limit.",
			say.Percent(above/all.size), whole, say.Percent(below/all.size),
			say.Digits(100*schema.SureChance, 2), say.Percent(unsure)))
}

// warnOfScale suggests the log scale, and tells of non-detects.
func (a *analysis) warnOfScale() {
	m := a.measured
	name := say.Column(m.name)
	if !a.Log && a.Detection == "" && !a.TotalsOnly && a.sums[0].unknown > 0 && meaning.SuitsLogScale(m.values) {
		a.ctx.Say(say.Warning("log-scale-suggested", "The values of %q are skewed: most are low and a few are very high. "+
			"The map's errors are then too small where it is high, and too large where it is low.%> The log scale "+
			"suits such values%s.", name, say.Set("log", "true")))
	}
	exceeds := func(v float64) bool { return v > m.threshold }
	if a.hasLimit() && a.sums[0].unknown > 0 && !slices.ContainsFunc(m.values, exceeds) {
		a.ctx.Say(say.Note("no-site-above-limit", "No site had %q above the limit. The map cannot show a hot spot "+
			"that lies wholly between the sites.%> Find how large a spot they could have missed%s.", name,
			say.Command("size")))
	}
	var nondetects, unclear int
	for _, i := range m.rows {
		if m.below != nil && m.below[i] {
			nondetects++
			unclear += int(indicator(m.values[i] > m.threshold))
		}
	}
	if nondetects > 0 {
		a.ctx.Say(say.Note("nondetects-imputed", "%q was not detected at %s of the %s. The map's model gives each "+
			"of these a range of likely values below its detection limit, and the intervals allow for that.", name,
			say.Int(nondetects), say.Count(len(m.rows), "site")))
	}
	if unclear > 0 {
		a.ctx.Say(say.Warning("threshold-below-detection", "At %s, the detection limit of %q is above the limit, so "+
			"only the model says on which side they lie.%> Ask the laboratory for a lower detection limit.",
			say.Count(unclear, "site"), name))
	}
}

// simulationMethods adds to the methods paragraph.
func (a *analysis) simulationMethods(result *job.Result) {
	add := func(sentence string) { result.Methods = append(result.Methods, sentence) }
	if a.Log {
		add("The model was of the logarithms, and predictions were transformed back without bias (Cressie 1993).")
		result.Citations = append(result.Citations, cressieBook)
	}
	if slices.ContainsFunc(a.strata, func(s *stratum) bool { return s.rescaling.factor > 0 }) {
		add("As the errors on the log scale were large, the means were then calibrated to the measured values by " +
			"cross-validation, whose errors also gave the interval of the overall mean and total.")
	}
	if a.measured.below != nil || a.Log && slices.Contains(a.values, 0) {
		add("Values below a detection limit, and any zeros on the log scale, were imputed from their truncated " +
			"conditional distributions, in turn with the covariance (Tanner and Wong 1987).")
		result.Citations = append(result.Citations, tannerWong)
	}
	var what []string
	if a.simulatesSums() {
		what = append(what, "means and totals")
	}
	if a.hasLimit() {
		add("The extent above " + words.Number(a.measured.threshold) + " is the sum of each place's chance of exceeding it.")
		what = append(what, "that extent")
	}
	add(fmt.Sprintf("The %s%% intervals of %s come from %s conditional simulations, each with its own draw of "+
		"the parameters that were estimated.",
		words.Number(a.Conf), words.List(what), words.Int(krige.Members*a.mapsOfEach())))
	if a.allowsForMisfit() {
		add("Intervals, and the bounds of single places, were widened where cross-validation showed larger errors.")
	}
}
