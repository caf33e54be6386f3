package compare

import "math"

// Search looks for the fewest sites, from Least to Most, at which one design and estimator honestly
// meet a target margin of error. Units is the size of the population, which may be infinite.
type Search struct {
	Level, Target, Units float64
	Least, Most          int
}

// closeEnough is the share of a sample size that a thousand trials can just tell apart.
const closeEnough = 0.02

// Next is the size to rehearse after these rows. It reports false when no other is worth trying.
func (s Search) Next(rows []Row) (int, bool) {
	var enough, short Row
	for _, r := range rows {
		if r.Honest(s.Level) && r.Margin() <= s.Target && (enough.N == 0 || r.N < enough.N) {
			enough = r
		}
	}
	for _, r := range rows {
		if r.N > short.N && (enough.N == 0 || r.N < enough.N) {
			short = r
		}
	}
	if enough.N == 0 {
		if short.Trials == short.Failures {
			return 0, false
		}
		n := max(extrapolate(short, s.Target, s.Units), short.N+step(short.N))
		return n, n <= s.Most
	}
	var n int
	switch {
	case enough.Margin() == 0 || short.N > 0 && !(short.Margin() > s.Target):
		// The margins do not show where the boundary is: a census has none, or honesty is what fails.
		n = int(math.Sqrt(float64(max(short.N, s.Least) * enough.N)))
	case short.N > 0:
		n = between(short, enough, s.Target)
	default:
		n = extrapolate(enough, s.Target, s.Units)
	}
	n = max(n, s.Least, short.N+step(short.N))
	return n, n <= enough.N-step(enough.N)
}

func step(n int) int { return max(1, int(closeEnough*float64(n))) }

// between is where a power law through two rows' margins meets the target.
func between(below, above Row, target float64) int {
	way := math.Log(below.Margin()/target) / math.Log(below.Margin()/above.Margin())
	return min(above.N, int(math.Ceil(float64(below.N)*math.Pow(float64(above.N)/float64(below.N), way))))
}
