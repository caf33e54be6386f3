package workbench

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
)

// isMisleadingMargin reports whether a column holds margins of error, and the bounds beside some of them are not
// the estimate ± that margin.
func isMisleadingMargin(table *frame.Frame, c *frame.Column) bool {
	// tolerance is the share of a margin by which a bound may differ, unseen once both are rounded.
	const tolerance = 0.02
	suffix, isMargin := strings.CutPrefix(c.Name, "MarginofError")
	if !isMargin || !c.IsNumeric() {
		return false
	}
	estimate := table.Find("Estimate"+suffix, "DiffEst"+suffix)
	return estimate != nil && estimate.IsNumeric() && slices.ContainsFunc(table.Columns, func(bound *frame.Column) bool {
		isBound := strings.HasPrefix(bound.Name, "LCB") || strings.HasPrefix(bound.Name, "UCB")
		if !isBound || !bound.IsNumeric() || !strings.HasSuffix(bound.Name, "Pct"+suffix) {
			return false
		}
		for i, margin := range c.Values {
			if math.Abs(math.Abs(bound.Values[i]-estimate.Values[i])-margin) > tolerance*margin+1e-9 {
				return true
			}
		}
		return false
	})
}
