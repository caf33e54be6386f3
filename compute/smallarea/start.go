package smallarea

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/search"
)

const (
	startRounds = 20
	// The search for a starting σ keeps between these.
	leastStart, largestStart = 1e-3, 5
	// dispersal is how many posterior standard deviations apart chains start, so that R-hat can tell
	// whether they have met. widestStart caps that for log σ.
	dispersal, widestStart = 2, 1
)

// start fits the model without a spatial effect by a normal approximation, and scatters the chain
// about that fit. With thousands of areas the posterior is so narrow that a chain started just
// anywhere would not find it.
func (c *chain) start() {
	for k, i := range c.sampled {
		theta, weight := c.model.Family.empirical(c.model.Cases[i], c.model.Size[i])
		c.counts[k] = count{c.model.Cases[i], c.model.Size[i], weight, weight * theta}
	}
	c.scales = scales{local: 0.5}
	for range startRounds {
		c.fitCoefficients(0)
		best, _ := search.Brent(c.roughDeviance, math.Log(leastStart), math.Log(largestStart), 1e-3)
		c.scales.local = math.Exp(best)
		c.refitStandIns()
	}
	const h = 0.01
	centre := math.Log(c.scales.local)
	curvature := (c.roughDeviance(centre+h) - 2*c.roughDeviance(centre) + c.roughDeviance(centre-h)) / (2 * h * h)
	spread := 1 / math.Sqrt(max(curvature, 1))
	c.localWalk.step, c.spatialWalk.step, c.leap = 2*spread, 2*spread, leap{centre: centre, spread: spread}
	c.scales.local *= math.Exp(min(dispersal*spread, widestStart) * c.r.NormFloat64())
	c.fitCoefficients(dispersal)
	c.scatterAreas()
	if c.graph != nil {
		rho := 0.1 + 0.8*c.r.Float64()
		c.scales = scales{c.scales.local * math.Sqrt(1-rho), c.scales.local * math.Sqrt(rho)}
	}
}

// fitCoefficients sets β as if the stand-ins were exact, plus noise of so many standard deviations.
func (c *chain) fitCoefficients(noise float64) {
	if !c.factorMarginal() {
		return
	}
	tau := c.tau()
	clear(c.beta)
	c.priorSlope(c.gradient)
	for k, d := range c.counts {
		linalg.AddScaled(c.gradient, d.pull*tau/(d.weight+tau), c.x.Row(k))
	}
	c.drawNormal(c.gradient, 1, noise)
	copy(c.beta, c.gradient)
	for k := range c.now {
		c.now[k].mean = linalg.Dot(c.beta, c.x.Row(k))
	}
}

// roughDeviance is −2 log posterior of log σ, up to a constant, as if the stand-ins were exact.
func (c *chain) roughDeviance(logSigma float64) float64 {
	s := scales{local: math.Exp(logSigma)}
	deviance, variance := -2*c.model.Priors.logDensity(s), s.variance()
	for k, d := range c.counts {
		score, inflation := d.pull-d.weight*c.now[k].mean, 1+d.weight*variance
		deviance += math.Log(inflation) + score*score/(d.weight*inflation)
	}
	return deviance
}

// refitStandIns moves each stand-in half-way to the log likelihood's mean slope and curvature over
// θ's approximate distribution, by three-point Gauss–Hermite quadrature.
func (c *chain) refitStandIns() {
	tau := c.tau()
	for k := range c.counts {
		d := &c.counts[k]
		centre, reach := (d.pull+tau*c.now[k].mean)/(d.weight+tau), math.Sqrt(3/(d.weight+tau))
		score, weight := 0.0, 0.0
		for node, share := range [3]float64{1.0 / 6, 4.0 / 6, 1.0 / 6} {
			rate := c.model.Family.rate(centre + float64(node-1)*reach)
			score += share * (d.cases - d.size*rate)
			weight += share * c.model.Family.information(d.size, rate)
		}
		d.weight, d.pull = (d.weight+weight)/2, (d.pull+score+weight*centre)/2
	}
}

func (c *chain) scatterAreas() {
	tau := c.tau()
	for k, d := range c.counts {
		a := &c.now[k]
		a.theta = (d.pull+tau*a.mean)/(d.weight+tau) + c.r.NormFloat64()/math.Sqrt(d.weight+tau)
		a.logLikelihood, a.rate = c.model.Family.logLikelihood(d.cases, d.size, a.theta)
	}
}
