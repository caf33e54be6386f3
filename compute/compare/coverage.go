package compare

import "math"

// CoverageInterval is the 95% Monte Carlo interval of a coverage seen in some trials. It is Agresti and
// Coull's (1998), which adds two hits and two misses and so keeps a width when every trial has covered.
func CoverageInterval(coverage float64, trials int) (low, high float64) {
	n := float64(trials) + 4
	centre := (coverage*float64(trials) + 2) / n
	margin := 1.96 * math.Sqrt(centre*(1-centre)/n)
	return max(0, centre-margin), min(1, centre+margin)
}
