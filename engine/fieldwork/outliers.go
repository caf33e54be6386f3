package fieldwork

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/dist"
)

const (
	// fewestOthers is how many values it takes to doubt another.
	fewestOthers = 7
	// outlierLevel is the chance that the test alone picks a value from a lognormal column.
	outlierLevel = 0.002
	// tailGaps is how many of the tail's usual gaps an outlier must stand off, which spares heavy tails.
	tailGaps = 5
	// mostSuspects bounds the values at each end that may be wrong together.
	mostSuspects = 10
)

// usualRange is the range of a column's values without its outliers, which lie beyond a wide gap.
//
// Field measurements are mostly skewed, so they are judged by their logarithms: by Rosner's (1983) test, which takes
// several suspects at once so that they cannot hide each other. Zeros are never doubted. A column with negative
// values is judged as it is, and needs a wider gap.
func usualRange(values []float64) (low, high float64) {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == 0 || math.IsNaN(v) })
	slices.Sort(sorted)
	// Many values at a detection limit would make the rest look scattered, and are no outliers themselves.
	atLimit := len(sorted) > 2 && sorted[0] == sorted[2] && sorted[0] > 0
	for atLimit && len(sorted) > 1 && sorted[0] == sorted[1] {
		sorted = sorted[1:]
	}
	if len(sorted) <= fewestOthers {
		return math.Inf(-1), math.Inf(1)
	}
	whole := isWhole(sorted)
	suspects := min(1+len(sorted)/12, mostSuspects, len(sorted)-fewestOthers)
	for k := suspects; k > 0; k-- {
		if rest := sorted[:len(sorted)-k]; isFarAbove(sorted[len(rest)], k, rest, whole) {
			sorted = rest
			break
		}
	}
	for k := min(suspects, len(sorted)-fewestOthers); k > 0 && !atLimit; k-- {
		if rest := sorted[k:]; isFarBelow(sorted[k-1], rest, whole) {
			sorted = rest
			break
		}
	}
	return sorted[0], sorted[len(sorted)-1]
}

func isWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) && !math.IsNaN(v) })
}

// isFarAbove judges the least of so many suspects.
func isFarAbove(v float64, suspects int, rest []float64, whole bool) bool {
	top := rest[len(rest)-1]
	span := top - rest[0]
	if rest[0] < 0 {
		return v-top > 3*span
	}
	return (v >= 2*top || v-top > 2*span) && float64(suspects)*math.Log(v/top) > tailGaps*tailIndex(rest) &&
		logScore(v, rest, whole) > critical(outlierLevel, len(rest))
}

// tailIndex is Hill's estimate from the highest third of the values, or the highest 30. Under a Pareto tail, it is
// the mean of k times the gap between the logarithms of the kth highest value and the next.
func tailIndex(sorted []float64) float64 {
	tail := sorted[len(sorted)-1-min(len(sorted)/3, 30):]
	sum := 0.0
	for _, v := range tail[1:] {
		sum += math.Log(v / tail[0])
	}
	return sum / float64(len(tail)-1)
}

// isFarBelow also asks for distance on the plain scale, since small values are common where zero is near.
func isFarBelow(v float64, rest []float64, whole bool) bool {
	span := rest[len(rest)-1] - rest[0]
	if v < 0 {
		return rest[0]-v > 3*span
	}
	mean, sd := stat.MeanStdDev(rest, nil)
	return (4*v <= rest[0] || rest[0]-v > 2*span) && mean-v > sd*critical(0.05, len(rest)) &&
		-logScore(v, rest, whole) > critical(outlierLevel, len(rest))
}

// logScore is the distance of a value from the others in their standard deviations, on the scale of logarithms.
// Whole numbers may be counts, which vary at least as a Poisson's do.
func logScore(v float64, others []float64, whole bool) float64 {
	logs := make([]float64, len(others))
	for i, other := range others {
		logs[i] = math.Log(other)
	}
	mean, variance := stat.MeanVariance(logs, nil)
	if whole {
		variance = max(variance, math.Exp(-mean))
	}
	return (math.Log(v) - mean) / math.Sqrt(variance)
}

// critical is the score that the most extreme of n+1 normal values passes with the given chance, by Bonferroni.
func critical(level float64, n int) float64 {
	others := float64(n)
	return dist.StudentQuantile(1-level/(others+1), others-1) * math.Sqrt(1+1/others)
}
