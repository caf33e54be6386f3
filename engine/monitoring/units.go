package monitoring

import (
	"quadrat/compute/frame"
	"quadrat/compute/monitor"
)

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

func (c *changes) totals() *frame.Frame {
	table := c.total.Frame("total")
	if !c.sharesUnits() {
		return table
	}
	return c.waves[0].WithTotalUnits(table)
}
