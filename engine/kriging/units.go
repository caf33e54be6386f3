package kriging

import (
	"cmp"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// measure is the variable's unit: that of the setting, or else the one that its file states.
func (r *krigeRequest) measure(measured *measurements) unit.Measure {
	return unit.Parse(cmp.Or(r.Unit, meaning.Units(measured.Frame)[measured.name]))
}

// ground is the metre or square metre in which a frame of lines, polygons or cells is measured. It is the zero Size
// for points, and for map units.
func ground(source *job.Dataset, isRaster bool) unit.Size {
	code := ""
	switch {
	case source.LengthUnit() != "m":
	case isRaster || source.Plane.Kind == frame.Polygons:
		code = "m2"
	case source.Plane.Kind == frame.Lines:
		code = "m"
	}
	size, _ := unit.SizeOf(code)
	return size
}

// perFromUnit sets the area or length that one value is for, where the unit says it: 10,000 m² for t/ha.
func (r *krigeRequest) perFromUnit(p *population, isRaster bool) error {
	if p.unit.Kind != unit.Density || r.Units || r.Area != "" {
		return nil
	}
	factor, _, known := p.unit.Total(ground(p.source, isRaster))
	if !known {
		return nil
	}
	if r.Per != nil && math.Abs(*r.Per*factor-1) > 1e-3 {
		return problem.New("a value in %s is not for an area or length of %v", p.unit.Name, *r.Per).For("per").
			Fix("Leave this empty, since the unit says it.")
	}
	r.Per = cmp.Or(r.Per, new(1/factor))
	p.perIsUnits = true
	return nil
}

// totalUnit is the unit of the total, which is empty for a count. A total means something where the unit adds up
// over this population, or where a detection rate shows that the values are counts.
func (a *analysis) totalUnit() (name string, meaningful bool) {
	// On a raster, a value is for one cell unless the settings say otherwise.
	sizeIsKnown := a.grid == 0 || a.Per != nil || a.source.Plane.Kind == frame.Points
	switch a.unit.Kind {
	case unit.Unknown:
		return "", a.Detection != "" && sizeIsKnown
	case unit.Amount:
		_, name, _ = a.unit.Total(unit.Things())
		return name, sizeIsKnown
	case unit.Density:
		_, name, _ = a.unit.Total(unit.Size{Dimension: a.unit.Over(), Factor: 1})
		return name, a.perIsUnits
	}
	return "", false
}

// unitCells is the column Unit of a statistic, which the tables have only where the variable has one.
func (a *analysis) unitCells(statistic string) []frame.Cell {
	if a.unit.Kind == unit.Unknown {
		return nil
	}
	name, known := a.totalUnit()
	if statistic != "Total" {
		name = a.unit.Name
		known = statistic == "Mean" && (a.Area == "" || a.grid == 0)
	}
	if !known {
		return []frame.Cell{frame.Text("Unit", "")}
	}
	return []frame.Cell{frame.Text("Unit", cmp.Or(name, unit.Counted))}
}

// explainTotal says why no sentence gives the total, and how to get one.
func (a *analysis) explainTotal() {
	name := say.Column(a.measured.name)
	_, guess := unit.Guess(a.measured.name)
	switch _, meaningful := a.totalUnit(); {
	case meaningful || a.unit.Kind == unit.Level:
	case a.unit.Kind == unit.Unknown && (a.hasLimit() || a.measured.below != nil):
	case a.unit.Kind == unit.Amount:
		a.ctx.Say(say.Warning("plot-size-unknown",
			"%q has no total yet, since that needs the area or length that one value is for%s.",
			name, say.Setting("per")))
	case a.unit.Kind == unit.Density:
		a.ctx.Say(say.Note("unit-does-not-add-up", "%q has no total, since %s needs a frame of that area or length, "+
			"with a coordinate system%s.", name, say.Text(a.unit.Name), say.Setting("frame")))
	case guess != "":
		a.ctx.Say(say.Note("unit-suggested", "The heading suggests that the unit of %q is %q. Until a unit is given, "+
			"a total is only the sum of the predictions%s.", name, say.Text(guess), say.Set("unit", guess)))
	case a.grid == 0 && meaning.LookCounted(a.values):
		a.ctx.Say(say.Question("values-look-counted", "Are the values of %q counts, as of animals or plants? Counts "+
			"add up to a total. Scores and classes have only a mean%s%s.", name, say.Set("unit", unit.Counted),
			say.Set("unit", "none")))
	default:
		message := say.Note("unit-unknown", "There is no total yet.%> If %q is a count, or another amount that adds "+
			"up, give its unit%s%s.", name, say.Set("unit", unit.Counted), say.Setting("unit"))
		if a.grid == 0 { // A list of units is mostly there to be added up.
			message.Level = say.WarningLevel
		}
		a.ctx.Say(message)
	}
}
