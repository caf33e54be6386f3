package accuracy

import (
	"cmp"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// areaUnit is what the areas are given in. It has no name where that is not known.
type areaUnit struct {
	name string
	// perWeight is how many of it make one unit of weight.
	perWeight float64
}

// settleUnit converts areas once. Where the sites state the area of their unit, no typed one replaces it.
func (a *assessment) settleUnit() areaUnit {
	stated := a.statedUnit()
	hectares := stated.Factor / unit.Hectare
	switch {
	case stated.Dimension != unit.Area && a.Hectares == nil:
		a.ctx.Say(say.Note("areas-in-weight-units",
			"Areas are in the units of the weights.%> Say how many hectares one is to convert them%s.",
			say.Setting("hectares")))
		return areaUnit{perWeight: 1}
	case stated.Dimension != unit.Area:
		a.warnOfCellSize(stated)
		return areaUnit{"ha", *a.Hectares}
	case a.Hectares == nil && stated.Factor != unit.Hectare:
		a.ctx.Say(say.Note("areas-in-stated-unit",
			"Areas are in %s, as the weights are. They can be given in hectares%s.",
			say.Words(stated.Name), say.Set("hectares", frame.FormatNumber(hectares))))
		return areaUnit{stated.Name, 1}
	case a.Hectares != nil && math.Abs(*a.Hectares/hectares-1) > 1e-3:
		a.ctx.Say(say.Warning("hectares-not-used",
			"The sites say that their weights are in %s, so one unit of weight is %s ha. The %s ha that was typed "+
				"was not used%s.", say.Words(stated.Name), say.Number(hectares), say.Number(*a.Hectares),
			say.Set("hectares", frame.FormatNumber(hectares))))
	}
	return areaUnit{"ha", hectares}
}

// warnOfCellSize is for the sites of earlier releases, which state no unit but do show whether they count cells.
func (a *assessment) warnOfCellSize(stated unit.Size) {
	hectare, _ := unit.SizeOf("ha")
	_, isUnit := hectare.Explaining(*a.Hectares, 1, 0.01)
	_, drawn := sitefile.DesignOf(a.survey.Frame)
	if drawn && !isUnit && stated.Code == "" && a.survey.Find(sitefile.Units) == nil {
		a.ctx.Say(say.Warning("weights-are-not-cells",
			"The weights of these sites are areas already, not numbers of cells, and each was multiplied by %s.%> "+
				"If they are hectares, give 1%s.", say.Number(*a.Hectares), say.Set("hectares", "1")))
	}
}

// statedUnit has no code where the sites state none, or their weights were scaled to totals that may be in another.
func (a *assessment) statedUnit() unit.Size {
	sites, err := sitefile.Read(a.survey.Frame)
	if err != nil || a.KnownTotals != nil || a.SizeWeight != "" {
		return unit.Size{}
	}
	if stated, known := sites.Unit(sites.Find(cmp.Or(a.Weight, sitefile.Weight))); known {
		return stated
	}
	return unit.Size{}
}
