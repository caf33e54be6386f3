package smallarea

import (
	"math"
	"math/rand/v2"
)

// walk is a random walk on a logarithm, with the two-humped steps of Yang and Rodríguez (2013).
type walk struct {
	step  float64
	tuned int
}

const (
	hump, bestAcceptance = 0.95, 0.33
	// Scales beyond these have no posterior mass that matters, and would lose precision.
	leastScale, largestScale = 1e-7, 1e4
)

func (w walk) factor(r *rand.Rand) float64 {
	size := hump + math.Sqrt(1-hump*hump)*r.NormFloat64()
	if r.Uint64()&1 == 0 {
		size = -size
	}
	return math.Exp(w.step * size)
}

func (w *walk) tune(accepted bool) {
	w.tuned++
	miss := -bestAcceptance
	if accepted {
		miss++
	}
	w.step *= math.Exp(2 * miss / math.Sqrt(float64(w.tuned+10)))
}

func (s scales) allowed() bool {
	return s.local > leastScale && (s.spatial == 0 || s.spatial > leastScale) && max(s.local, s.spatial) < largestScale
}

// tryScales moves to the scales and the shifted means, or stays. bias is the log of the ratio of the
// proposal's densities, back over forth.
func (c *chain) tryScales(to scales, bias float64) bool {
	priors := c.model.Priors
	accepted := to.allowed() && c.accepts(c.carry(to)+priors.logDensity(to)-priors.logDensity(c.scales)+bias)
	if accepted {
		c.scales, c.now, c.next = to, c.next, c.now
	}
	return accepted
}

func (c *chain) moveLocalScale() {
	clear(c.shift)
	accepted := c.tryScales(scales{c.scales.local * c.localWalk.factor(c.r), c.scales.spatial}, 0)
	if c.tuning {
		c.localWalk.tune(accepted)
	}
}

// leap proposes log σ afresh, from a t distribution fitted to the warm-up draws.
type leap struct{ centre, spread, sum, squares float64 }

func (l *leap) note(v float64) {
	l.sum += v - l.centre
	l.squares += (v - l.centre) * (v - l.centre)
}

// refit counts the old spread as one more draw, so that a chain that stood still does not leave it 0.
func (l *leap) refit(draws float64) {
	variance := (l.squares - l.sum*l.sum/draws + l.spread*l.spread) / draws
	*l = leap{centre: l.centre + l.sum/draws, spread: math.Sqrt(variance)}
}

func (c *chain) leapLocalScale() {
	clear(c.shift)
	to, from := studentFour(c.r), (math.Log(c.scales.local)-c.leap.centre)/c.leap.spread
	c.tryScales(scales{local: math.Exp(c.leap.centre + c.leap.spread*to)}, 2.5*math.Log((4+to*to)/(4+from*from)))
}
