package sitefile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
)

// UnitOf is the unit that the sites state for their weights, if they state one and the same. Raster cells of
// a known area are a unit of area, and other cells a count.
func UnitOf(sites *frame.Frame) (unit.Size, bool) {
	code, stated := sameInAll(sites, WeightUnit)
	switch {
	case !stated:
		return unit.Size{}, false
	case code == unit.Things().Code:
		return unit.Things(), true
	case code != unit.Cells(0).Code:
		return unit.SizeOf(code)
	}
	areas := (&File{Frame: sites}).numbers(CellArea)
	if areas == nil {
		return unit.Cells(0), true
	}
	differs := func(area float64) bool { return !sameWeight(area, areas[0]) }
	return unit.Cells(areas[0]), !slices.ContainsFunc(areas, differs)
}

// Unit is the unit of a column of weights. It is known where their heading says, as weight_ha does, and for those
// that draw or adjust wrote, while nobody has rescaled them.
func (f *File) Unit(weight *frame.Column) (unit.Size, bool) {
	if weight != nil {
		if size, named := unitInName(weight.Name); named {
			return size, true
		}
	}
	if weight == nil || !among(weight.Name, Weight) || f.Find(Chance) != nil && !f.ownWeights(weight) {
		return unit.Size{}, false
	}
	return UnitOf(f.Frame)
}

// UnitColumns state a unit for so many sites. One without a code is unknown.
func UnitColumns(size unit.Size, sites int) []*frame.Column {
	columns := []*frame.Column{frame.TextColumn(WeightUnit, slices.Repeat([]string{size.Code}, sites))}
	if size.IsCells() && size.Dimension == unit.Area {
		columns = append(columns, frame.NumberColumn(CellArea, slices.Repeat([]float64{size.Factor}, sites)))
	}
	return columns
}

// InUnit puts the sites' weights, sizes and probabilities in another unit of length or area. It reports false, and
// changes nothing, unless their own is stated and measures the same.
func InUnit(sites *frame.Frame, to unit.Size) (*frame.Frame, bool) {
	from, stated := UnitOf(sites)
	if !stated || !from.Converts(to) {
		return sites, false
	}
	converted := *sites
	converted.Columns = nil
	for _, c := range sites.Columns {
		factor := math.NaN()
		switch {
		case among(c.Name, Units, CellArea):
			// They belong to cells of one size.
			continue
		case among(c.Name, Weight, DesignWeight, FrameSize, StratumSize, CategorySize, ClusterSize):
			factor = from.Factor / to.Factor
		case among(c.Name, Chance, Step, ChanceError):
			factor = to.Factor / from.Factor
		}
		if c.IsNumeric() && !math.IsNaN(factor) {
			c = frame.NumberColumn(c.Name, floats.ScaleTo(make([]float64, c.Len()), factor, c.Values))
		}
		converted.Columns = append(converted.Columns, c)
	}
	return converted.With(UnitColumns(to, sites.Len())...), true
}

// warnOfMixedUnits is for surveys that were put in one file by hand, or whose units could not be converted.
func (f *File) warnOfMixedUnits(ctx *job.Context, rows []int) {
	c := f.Find(WeightUnit)
	if c == nil {
		return
	}
	if codes := present(c.Take(rows)); len(codes) > 1 {
		ctx.Say(say.Warning("weights-in-several-units",
			"The weights are in different units (%s), so totals cannot be added or compared.%> "+
				"Stack the surveys' own files, which puts lengths or areas in one unit%s.",
			say.List(say.Each(say.Text, codes)), say.Command("stack")))
	}
}

// sameInAll is the text that a column has in every row.
func sameInAll(sites *frame.Frame, name string) (string, bool) {
	c := sites.Find(name)
	if c == nil {
		return "", false
	}
	c = c.Categories()
	values := present(c)
	if len(values) != 1 || slices.Contains(c.Codes, frame.Missing) {
		return "", false
	}
	return values[0], true
}
