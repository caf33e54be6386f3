package draw

import (
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// weightUnit is what weights are counted in. Map units have a name and no code.
type weightUnit struct {
	unit.Size
	// size is how many of the population's own units make one.
	size float64
}

// ownUnits is the value of the setting that leaves weights in the population's own unit.
const ownUnits = "m"

func (p *Population) weightUnit(ctx *job.Context, asked string) (weightUnit, error) {
	own := p.whole.Unit().Size
	wanted, _ := unit.SizeOf(asked)
	switch {
	case asked == ownUnits:
	case own == unit.Things():
		ctx.Say(say.Warning("counts-not-converted", "The weights count units, so they were not converted to %s%s.",
			say.Text(asked), say.Set("wgt-units", ownUnits)))
	case p.data.LengthUnit() != "m":
		return weightUnit{}, problem.New("weights cannot be put in %s without a coordinate system", asked).
			In(p.Name).For("wgt-units").Fix("Name the frame's coordinate system.")
	case own.Converts(wanted):
		return weightUnit{wanted, wanted.Factor / own.Factor}, nil
	case p.Finite():
		return weightUnit{}, problem.New("%s is not a measure of cells", asked).For("wgt-units").Fix("Choose an area.")
	default:
		return weightUnit{}, problem.New("%s is not a measure of %s", asked, p.Geometry.Kind).For("wgt-units").
			Fix("Choose a length for lines, and an area for polygons.")
	}
	return weightUnit{own, 1}, nil
}

// amount reads "281 units", "1,218 km" or "52.4 ha", in the unit that suits the whole frame.
func (u weightUnit) amount(v, whole float64) say.Phrase {
	switch {
	case u.Counts() && v == 1:
		return say.Count(1, u.Name[:len(u.Name)-1])
	case u.Counts() || u.Code == "":
		return say.F("%s %s", say.Number(v), say.Words(u.Name))
	}
	return say.Text(meaning.Amount(u.Size, v, whole))
}
