package monitoring

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/monitor"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/internal/headline"
	"quadrat/internal/rounding"
)

const totalChange say.Kind = "total-change"

// sharesUnits reports whether both surveys' weights are in one unit, without which totals cannot be compared.
func (c *changes) sharesUnits() bool {
	for _, name := range c.Var {
		name = c.waves[0].Find(name).Name
		if c.waves[0].TotalScale(name) != c.waves[1].TotalScale(name) {
			return false
		}
	}
	return true
}

// inUnit converts the change in a variable's total.
func (c *changes) inUnit(variable string, total monitor.Change) monitor.Change {
	if !c.sharesUnits() {
		return total
	}
	scale := c.waves[0].TotalScale(variable)
	total.Difference = scale.Of(total.Difference)
	total.Waves[0] = scale.Of(total.Waves[0])
	total.Waves[1] = scale.Of(total.Waves[1])
	return total
}

// totalFinding words the change in a total that has a unit. Both surveys must stand for the same area or length, so
// that the change is not one of extent.
func (c *changes) totalFinding(v *estimates.Variable, sum monitor.Change) []say.Finding {
	scale := c.waves[0].TotalScale(v.Name)
	extent := c.waves[0].ExtentScale()
	size := c.waves[0].Estimator.All().Size()
	isSameExtent := math.Abs(c.waves[1].Estimator.All().Size()/size-1) < 1e-6
	if !scale.Known || scale.Unit == "" || extent.Unit == "" || !isSameExtent || !c.sharesUnits() {
		return nil
	}
	total := c.inUnit(v.Name, sum)
	change := total.Difference
	found := say.Finding{Kind: totalChange, Variable: v.Summed(), Unit: scale.Unit, Since: c.waves[0].name,
		Survey: c.waves[1].name}.Valued(change.Estimate, change.Lower, change.Upper)
	style := rounding.Total(scale.Unit, c.confidence.Conf)
	from, to := style.Pair(total.Waves[0].Estimate, total.Waves[1].Estimate, change)
	found.Text = headline.Sentence(say.F("over all %s %s, the total of %s went from %s to %s %s",
		say.Number(extent.Factor*size), say.Text(extent.Unit), say.Column(v.Summed()), from, to,
		style.BoundsFor("change", change)))
	return []say.Finding{found}
}

func (c *changes) totals() *frame.Frame {
	table := c.total.Frame("total")
	if !c.sharesUnits() {
		return table
	}
	return c.waves[0].WithTotalUnits(table)
}
