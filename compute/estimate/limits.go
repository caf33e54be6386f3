package estimate

import "math"

// limits are the bounds that y shows itself to have: 0 when it has one sign, and 1 or 100 when it is a
// share that reaches the top of its scale. The estimators that follow spsurvey know of none.
func (d *Domain) limits(y []float64) (least, most float64) {
	least, most = math.Inf(-1), math.Inf(1)
	low, high := most, least
	for _, i := range d.sites {
		low, high = min(low, y[i]), max(high, y[i])
	}
	switch {
	case d.FollowsSpsurvey() || len(d.sites) == 0:
	case low >= 0 && (high == 1 || high == 100):
		return 0, high
	case low >= 0:
		return 0, most
	case high <= 0:
		return least, 0
	}
	return least, most
}

// ratioAdvantage is how much smaller the ratio's error must look before it is believed. It looks
// smallest in the samples that missed the small units, where the ratio is furthest out.
const ratioAdvantage = 0.75

// FollowsSize chooses between the two means of a sample drawn in proportion to size. The total over the
// frame's size is the design's own, and is kept unless the values so plainly do not grow with the size
// that the ratio to the sum of the weights has far less error.
func FollowsSize(ratio, overSize Interval) bool {
	return !(ratio.StdError < ratioAdvantage*overSize.StdError)
}
