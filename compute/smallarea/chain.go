package smallarea

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/linalg"
)

// A chain updates each area's θ given the rest, then moves β and the scales while carrying every θ
// along. Both steps lean on a normal stand-in for each area's likelihood, learnt during warm-up.
// The stand-in only shapes proposals: each is accepted or refused by the exact posterior.
type chain struct {
	*Sampler
	r      *rand.Rand
	tuning bool

	beta   []float64
	scales scales
	// counts, now and next have an entry for each sampled area. next holds a proposal.
	counts    []count
	now, next []state
	// effect is σ√ρ u for every area.
	effect []float64

	localWalk, spatialWalk walk
	leap                   leap
	lessons                []lesson
	learnt, window         int

	shift          []float64
	step, gradient []float64
	precision      linalg.Matrix
	factor         linalg.Cholesky
	balances       []balance
}

// count is an area's data, and the stand-in exp(pull·θ − weight·θ²/2) for its likelihood.
type count struct{ cases, size, weight, pull float64 }

// state is an area's θ, its prior mean xᵀβ + σ√ρ u, and what follows from θ.
type state struct{ theta, mean, rate, logLikelihood float64 }

// lesson sums over warm-up draws what the stand-in should match.
type lesson struct{ theta, score, information float64 }

// firstWindow is how many warm-up draws first refit the stand-ins.
const firstWindow = 16

func newChain(s *Sampler, r *rand.Rand) *chain {
	n, p := len(s.sampled), s.x.Cols
	c := &chain{
		Sampler: s, r: r, beta: make([]float64, p), counts: make([]count, n), now: make([]state, n),
		next: make([]state, n), effect: make([]float64, len(s.model.Cases)), lessons: make([]lesson, n),
		window: firstWindow, shift: make([]float64, n),
		step: make([]float64, p), gradient: make([]float64, p), precision: linalg.NewMatrix(p, p),
	}
	if s.graph != nil {
		c.balances = make([]balance, len(s.graph.parts))
	}
	c.start()
	return c
}

// tau is the precision of θ about its prior mean.
func (c *chain) tau() float64 { return 1 / (c.scales.local * c.scales.local) }

func (c *chain) sweep() {
	if c.graph == nil {
		tau := c.tau()
		for k := range c.now {
			c.updateArea(k, c.now[k].mean, tau)
		}
		c.leapLocalScale()
	} else {
		c.sweepSpatial()
		c.tradeCoefficients()
		c.redrawSpatialScale()
		c.moveSpatialScale()
	}
	c.moveLocalScale()
	c.moveCoefficients()
}

// updateArea is a Metropolis–Hastings step for one θ under a normal prior. It proposes from
// Student's t on 4 degrees of freedom, whose tails are heavier than the target's.
func (c *chain) updateArea(k int, mean, precision float64) {
	d, a := &c.counts[k], &c.now[k]
	variance := 1 / (d.weight + precision)
	centre, width := (d.pull+precision*mean)*variance, math.Sqrt(variance)
	to, from := studentFour(c.r), (a.theta-centre)/width
	theta := centre + width*to
	logLikelihood, rate := c.model.Family.logLikelihood(d.cases, d.size, theta)
	gain := logLikelihood - a.logLikelihood - precision*(theta-a.theta)*(theta+a.theta-2*mean)/2
	tails := (4 + to*to) / (4 + from*from)
	if c.r.Float64() < math.Exp(gain)*tails*tails*math.Sqrt(tails) {
		a.theta, a.rate, a.logLikelihood = theta, rate, logLikelihood
	}
}

// studentFour is Bailey's (1994) polar method, which at 4 degrees of freedom needs only square roots.
func studentFour(r *rand.Rand) float64 {
	for {
		bits := r.Uint64()
		u, v := (float64(int32(bits))+0.5)/(1<<31), (float64(int32(bits>>32))+0.5)/(1<<31)
		if w := u*u + v*v; w < 1 {
			return 2 * u * math.Sqrt((1/math.Sqrt(w)-1)/w)
		}
	}
}

// learn refits the stand-ins after windows that double in length, and after the last warm-up draw,
// to the mean slope and curvature of each log likelihood where the chain has been.
func (c *chain) learn(remaining int) {
	for k, a := range c.now {
		d, l := c.counts[k], &c.lessons[k]
		l.theta += a.theta
		l.score += d.cases - d.size*a.rate
		l.information += c.model.Family.information(d.size, a.rate)
	}
	c.leap.note(math.Log(c.scales.local))
	c.learnt++
	if c.learnt < c.window || remaining > 0 && remaining < 2*c.window {
		return
	}
	draws := float64(c.learnt)
	for k, l := range c.lessons {
		d := &c.counts[k]
		d.weight = l.information / draws
		d.pull = (l.score + d.weight*l.theta) / draws
	}
	c.leap.refit(draws)
	clear(c.lessons)
	c.learnt, c.window = 0, 2*c.window
}

// predict fills in every area's θ and rate, drawing those of unsampled areas from the model.
func (c *chain) predict(theta, rate []float64) {
	k := 0
	for i := range theta {
		if k < len(c.sampled) && c.sampled[k] == i {
			theta[i], rate[i] = c.now[k].theta, c.now[k].rate
			k++
			continue
		}
		theta[i] = linalg.Dot(c.beta, c.model.X.Row(i)) + c.effect[i] + c.scales.local*c.r.NormFloat64()
		rate[i] = c.model.Family.rate(theta[i])
	}
}
