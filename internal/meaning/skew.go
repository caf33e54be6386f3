package meaning

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// fewestForSkew is the fewest values whose shape is judged.
const fewestForSkew = 10

// SuitsLogScale reports whether values are all above zero, have a skewness above 1, and are at most half as skewed
// on the log scale. NaN is missing.
func SuitsLogScale(values []float64) bool {
	var known, logs []float64
	for _, v := range values {
		if v <= 0 {
			return false
		}
		if !math.IsNaN(v) {
			known = append(known, v)
			logs = append(logs, math.Log(v))
		}
	}
	if len(known) < fewestForSkew {
		return false
	}
	skewness := stat.Skew(known, nil)
	return skewness > 1 && math.Abs(stat.Skew(logs, nil)) < skewness/2
}
