package estimates

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// Scale turns a sum over the weights into a quantity with a unit.
type Scale struct {
	Factor float64
	// Unit is empty for a count.
	Unit string
	// Known is false where the sum means nothing, or nobody has said what it means. Factor is then 1.
	Known bool
}

// Of converts an estimate.
func (s Scale) Of(sum estimate.Interval) estimate.Interval { return sum.Scaled(s.Factor) }

// TotalScale converts the total of a column: that of t/ha over square metres becomes tonnes.
func (s *Survey) TotalScale(column string) Scale {
	if c, perSite := s.file.memberColumn(column); c != nil {
		return s.memberScale(c, perSite)
	}
	factor, name, known := s.file.measure(column).Total(s.weightUnit)
	return Scale{factor, name, known}
}

// ExtentScale converts a sum of weights, such as the extent of a class, to hectares or kilometres as suits it.
func (s *Survey) ExtentScale() Scale {
	from := s.weightUnit
	if from.Dimension == unit.Count {
		return Scale{Factor: 1, Known: from.Factor > 0}
	}
	to := meaning.Suited(from, s.Estimator.All().Size())
	return Scale{from.Factor / to.Factor, to.Name, true}
}

// UnitOf is the unit of a column's values as a sentence writes it. It is empty for a count, and where it is unknown.
func (f *SurveyFile) UnitOf(column string) string { return f.measure(column).Name }

func (f *SurveyFile) measure(column string) unit.Measure {
	if c, perSite := f.memberColumn(column); perSite && c != nil {
		column = c.Name
	}
	return f.units[column]
}

// findWeightUnit is the unit of the sample's final weights, or the zero Size. What the file shows outranks the
// setting, which may have been meant for another survey of the programme.
func (f *SurveyFile) findWeightUnit(ctx *job.Context, sample *estimate.Sample) unit.Size {
	given, isGiven := meaning.WeightUnit(f.description.WeightUnits)
	shown, isShown := f.shownWeightUnit(sample)
	if isShown && isGiven && shown != given && !shown.IsCells() {
		ctx.Say(say.Warning("weight-unit-stated",
			"The file shows that the weights are in %s, so they were not taken as %s%s.",
			say.Text(shown.Name), say.Text(given.Name), say.Set("wgt-units", "")))
		given = shown
	}
	if f.unweighted {
		return unit.Size{}
	}
	size := cmp.Or(given, shown)
	o := &f.options
	if o.SizeWeight == "" && o.SizeWeight1 == "" {
		return size
	}
	// Lakes times their areas are an area.
	if c := f.Find(o.SizeWeight); size == unit.Things() && o.SizeWeight1 == "" {
		if sized, known := unit.SizeNamed(f.UnitOf(c.Name)); known {
			return sized
		}
	}
	return unit.Size{}
}

// shownWeightUnit is the unit that the file, or the number of units in the frame, shows.
func (f *SurveyFile) shownWeightUnit(sample *estimate.Sample) (unit.Size, bool) {
	o := &f.options
	if o.Weight1 != "" {
		return unit.Size{}, false
	}
	// Known totals set the unit. They are in that of the weights if they are near their sum: a mile is 1.6 km.
	sum := floats.Sum(sample.Weight)
	rescaled := len(o.KnownTotals) > 0 || f.calibration != nil
	if rescaled && (f.weight == nil || math.Abs(math.Log(sum/floats.Sum(f.weight.Values))) > math.Log(1.3)) {
		return unit.Size{}, false
	}
	if size, known := meaning.UnitOfWeights(f.Frame, f.weight); known {
		return size, true
	}
	countsUnits := f.weight == nil || o.givesFPC() && !o.sumsWeights() && sample.Clusters == nil &&
		f.description.WeightUnits == "" && math.Abs(sum/floats.Sum(sample.Population)-1) < 0.01
	if countsUnits {
		return unit.Things(), true
	}
	return unit.Size{}, false
}

// ExplainTotals says which of the variables would have a total if a unit were given, and offers it.
func (s *Survey) ExplainTotals(ctx *job.Context, variables []*Variable) {
	var suggested []say.Phrase
	units := slices.Clone(s.file.description.Units)
	for _, v := range variables {
		m := s.file.measure(v.Name)
		_, guess := unit.Guess(v.Name)
		switch {
		case s.file.unweighted:
		case v.Values == nil || v.isPerSite() || m.Kind == unit.Level || s.TotalScale(v.Name).Known:
		case v.members != nil && m.Kind == unit.Density:
			ctx.Say(say.Warning("member-unit-is-density",
				"Each row is one of the %s, so give the unit of %q for one of them, and not per area%s.",
				say.Text(s.file.members.Noun), say.Column(v.Name), say.Setting("units")))
		case v.members != nil && m.Kind != unit.Unknown:
		case m.Kind != unit.Unknown:
			s.explainMissingTotal(ctx, v.Name, m)
		case guess != "":
			suggested = append(suggested, say.F("%q is in %s", say.Column(v.Name), say.Text(guess)))
			if guess == unit.Counted {
				suggested[len(suggested)-1] = say.F("%q is a count", say.Column(v.Name))
			}
			units = append(units, v.Name+"="+guess)
		}
	}
	if suggested != nil {
		ctx.Say(say.Note("unit-suggested",
			"The heading suggests that %s. Until a unit is given, a total is only the sum of weight times value%s.",
			say.List(suggested), say.Set("units", job.JoinList(units))))
	}
}

func (s *Survey) explainMissingTotal(ctx *job.Context, name string, m unit.Measure) {
	if s.weightUnit.Factor == 0 && s.options.SizeWeight != "" {
		ctx.Say(say.Note("size-weight-unit-unknown",
			"%q has no total, since that needs weights that count things and the unit of %q%s%s.",
			say.Column(name), say.Column(s.options.SizeWeight), say.Setting("wgt-units"), say.Setting("units")))
		return
	}
	needed := map[unit.Dimension]string{
		unit.Count: "count things", unit.Length: "measure length", unit.Area: "measure area",
	}[m.Over()]
	if s.weightUnit.Factor > 0 {
		ctx.Say(say.Note("unit-does-not-add-up",
			"%q has no total, since that needs weights that %s, and these are in %s%s.",
			say.Column(name), say.Words(needed), say.Text(s.weightUnit.Name), say.Setting("units")))
		return
	}
	var codes []string
	for _, size := range append(unit.Sizes(), unit.Things()) {
		if size.Dimension == m.Over() {
			codes = append(codes, size.Code)
		}
	}
	ctx.Say(say.Warning("weight-unit-unknown",
		"%q has no total yet, since that needs weights that %s, and the file does not say what these are in. "+
			"They add up to %s%s.", say.Column(name), say.Words(needed), say.Number(s.Estimator.All().Size()),
		say.Choice("wgt-units", codes...)))
}

// WithUnits adds the column Unit to a table of means or percentiles, if any of its Indicators has one.
func (f *SurveyFile) WithUnits(table *frame.Frame) *frame.Frame {
	return f.withUnits(table, func(column string) (string, bool) {
		m := f.measure(column)
		return m.Name, m.Kind != unit.Unknown
	})
}

// WithTotalUnits is WithUnits for a table of totals. The cell is empty where the total means nothing.
func (s *Survey) WithTotalUnits(table *frame.Frame) *frame.Frame {
	return s.file.withUnits(table, func(column string) (string, bool) {
		scale := s.TotalScale(column)
		return scale.Unit, scale.Known
	})
}

func (f *SurveyFile) withUnits(table *frame.Frame, unitOf func(column string) (string, bool)) *frame.Frame {
	indicators := table.Find("Indicator")
	if indicators == nil {
		return table
	}
	names := make([]string, table.Len())
	stated := false
	for i := range names {
		stated = stated || f.measure(indicators.Text(i)).Kind != unit.Unknown
		if name, known := unitOf(indicators.Text(i)); known {
			names[i] = cmp.Or(name, unit.Counted)
		}
	}
	if !stated {
		return table
	}
	return table.With(frame.TextColumn("Unit", names))
}
