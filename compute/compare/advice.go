package compare

import (
	"cmp"
	"math"
	"slices"
)

// Row is one design, estimator and sample size, and how it did.
type Row struct {
	Design, Estimator string
	N                 int
	Summary
}

// Margin is the margin of error that half of all surveys do better than.
func (r Row) Margin() float64 { return r.Width.Value / 2 }

const (
	// leeway is how much more often than stated an honest interval may miss: 6.5% in place of 5%.
	leeway = 1.3
	// mostFailures is the largest share of failed trials in a method that can be advised.
	mostFailures = 0.01
)

// LeastCoverage is the lowest coverage that counts as honest at a confidence level.
func LeastCoverage(level float64) float64 { return 1 - leeway*(1-level) }

// Honest reports whether the row's intervals cover about as often as they claim, and it seldom fails.
func (r Row) Honest(level float64) bool {
	return r.Coverage.Value >= LeastCoverage(level)-1e-12 && float64(r.Failures) <= mostFailures*float64(r.Trials)
}

// mostBias is the share of the RMSE beyond which a bias begins to cost coverage (Cochran 1977, section 1.8).
const mostBias = 0.2

// Biased reports whether the row's bias matters, beyond doubt from Monte Carlo error.
func (r Row) Biased() bool { return math.Abs(r.Bias.Value)-2*r.Bias.Error > mostBias*r.RMSE.Value }

// Verdict is the kind of advice that the trials allow.
type Verdict uint8

// The verdicts.
const (
	// NoneHonest means that no row is honest. The advice is the row that covers most often.
	NoneHonest Verdict = iota
	// Narrowest means that there was no target. The advice is the honest row with the least margin.
	Narrowest
	// Reached means that the advice is the honest row with the fewest sites that meets the target.
	Reached
	// Beyond means that no honest row meets the target. The advice is the one that comes nearest.
	Beyond
)

// Advice is the row to choose.
type Advice struct {
	Verdict Verdict
	Row     Row
	// Enough is the sample size at which the row's design and estimator would just meet the target:
	// interpolated when Reached, extrapolated when Beyond, and 0 when the trials cannot tell.
	Enough int
}

// Advise picks a row for a target margin of error, or for none when the target is 0. Units is the
// size of the population, which may be infinite. It reports false when every trial failed.
func Advise(rows []Row, level, target, units float64) (Advice, bool) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Trials == r.Failures })
	if len(rows) == 0 {
		return Advice{}, false
	}
	honest := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !r.Honest(level) })
	if len(honest) == 0 {
		return Advice{Verdict: NoneHonest, Row: slices.MaxFunc(rows, func(a, b Row) int { return cmp.Compare(a.held(), b.held()) })}, true
	}
	slices.SortStableFunc(honest, func(a, b Row) int { return cmp.Compare(a.Margin(), b.Margin()) })
	switch narrowest := honest[0]; {
	case target == 0:
		return Advice{Verdict: Narrowest, Row: narrowest}, true
	case narrowest.Margin() > target:
		return Advice{Verdict: Beyond, Row: narrowest, Enough: extrapolate(narrowest, target, units)}, true
	}
	meeting := slices.DeleteFunc(slices.Clone(honest), func(r Row) bool { return r.Margin() > target })
	best := slices.MinFunc(meeting, func(a, b Row) int { return cmp.Compare(a.N, b.N) })
	return Advice{Verdict: Reached, Row: best, Enough: interpolate(best, rows, level, target)}, true
}

// held is the share of all trials, failed ones included, whose interval held the truth.
func (r Row) held() float64 {
	return r.Coverage.Value * float64(r.Trials-r.Failures) / float64(r.Trials)
}

// NextSmaller is the row of the same design and estimator with the next fewer sites, or the zero Row.
func (r Row) NextSmaller(rows []Row) (next Row) {
	for _, other := range rows {
		if other.Design == r.Design && other.Estimator == r.Estimator && other.N < r.N && other.N > next.N {
			next = other
		}
	}
	return next
}

// interpolate follows a power law from the next smaller size of the same design and estimator, if
// that is honest too: otherwise nothing shows that the sizes between are.
func interpolate(best Row, rows []Row, level, target float64) int {
	below := best.NextSmaller(rows)
	if below.N == 0 || !below.Honest(level) || best.Margin() == 0 {
		return 0
	}
	return between(below, best, target)
}

// extrapolate takes the squared margin to be in proportion to 1/n − 1/N, as under simple random
// sampling. A spread design on a patterned population improves faster, so this errs on the safe side.
func extrapolate(r Row, target, units float64) int {
	shrink := target / r.Margin()
	n := 1 / (shrink*shrink*(1/float64(r.N)-1/units) + 1/units)
	return int(math.Ceil(min(n, units, math.MaxInt32)))
}
