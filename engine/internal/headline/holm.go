package headline

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// Holm reports which p-values survive Holm's (1979) step-down adjustment: the kth smallest of m must be at most
// alpha/(m − k + 1), and so must all before it. However the tests depend on each other, the chance that any true
// null is among the survivors is at most alpha.
func Holm(p []float64, alpha float64) []bool {
	order := slice.Sequence(len(p))
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	survives := make([]bool, len(p))
	for k, i := range order {
		if !(p[i] <= alpha/float64(len(p)-k)) {
			break
		}
		survives[i] = true
	}
	return survives
}

// P is the two-sided p-value against 0 that an interval of that level implies, so the two agree. It has fewer
// degrees of freedom than there are sites even where the interval is a normal one, whose far tails are too thin.
// It is NaN without an interval.
func P(v estimate.Interval, level float64, sites int) float64 {
	return twoSided(v.Estimate, errorTowards(v, -v.Estimate, level), freedom(v, sites))
}

// errorTowards is the standard error that would give a symmetric interval the bound on one side of v.
func errorTowards(v estimate.Interval, side, level float64) float64 {
	reach := v.Upper - v.Estimate
	if side < 0 {
		reach = v.Estimate - v.Lower
	}
	return reach / dist.Critical(level, cmp.Or(v.DF, math.Inf(1)))
}

func freedom(v estimate.Interval, sites int) float64 {
	return max(1, min(cmp.Or(v.DF, math.Inf(1)), float64(sites-1)))
}

func twoSided(difference, stdError, df float64) float64 {
	switch {
	case math.IsNaN(difference + stdError + df):
		return math.NaN()
	case difference == 0:
		return 1
	case stdError == 0:
		return 0
	}
	return dist.TwoSided(difference/stdError, df)
}

// Part is a mean or a share in one of some subpopulations that do not overlap.
type Part struct {
	estimate.Interval
	Sites int
	// Size is the sum of the weights, and Effective is Kish's (Σw)²/Σw².
	Size, Effective float64
}

// Contrast is how a part differs from the others together.
type Contrast struct{ Difference, P float64 }

// Contrasts sets each part against the mean of the others, weighted by size. The parts are taken as independent,
// and each needs an interval.
//
// P is the larger of two. One uses the parts' own intervals. The other uses a variance pooled over all parts, since
// a small part that missed the rare high values of a skewed variable has both a low mean and too small an error.
func Contrasts(parts []Part, level float64) []Contrast {
	var size, total, pooled, pooledDF float64
	for _, part := range parts {
		size += part.Size
		total += part.Size * part.Estimate
		pooled += float64(part.Sites-1) * part.StdError * part.StdError * part.Effective
		pooledDF += float64(part.Sites - 1)
	}
	pooled /= max(1, pooledDF)
	errors := make([][2]float64, len(parts))
	for k, part := range parts {
		errors[k] = [2]float64{errorTowards(part.Interval, -1, level), errorTowards(part.Interval, 1, level)}
	}
	contrasts := make([]Contrast, len(parts))
	for k, part := range parts {
		rest := size - part.Size
		difference := part.Estimate - (total-part.Size*part.Estimate)/rest
		if math.Abs(difference) < 1e-9*math.Abs(part.Estimate) {
			difference = 0
		}
		// Satterthwaite's degrees of freedom are own²/unsteadiness.
		var own, unsteadiness, alike float64
		for j, other := range parts {
			factor := other.Size / rest
			if j == k {
				factor = 1
			}
			inwards := errors[j][1]
			if (j == k) == (difference > 0) {
				inwards = errors[j][0]
			}
			variance := factor * factor * inwards * inwards
			own += variance
			unsteadiness += variance * variance / freedom(other.Interval, other.Sites)
			alike += factor * factor * pooled / other.Effective
		}
		df := 1.0
		if unsteadiness > 0 {
			df = own * own / unsteadiness
		}
		p := max(twoSided(difference, math.Sqrt(own), df), twoSided(difference, math.Sqrt(alike), max(1, pooledDF)))
		contrasts[k] = Contrast{Difference: difference, P: p}
	}
	return contrasts
}
