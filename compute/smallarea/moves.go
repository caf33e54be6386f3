package smallarea

import (
	"math"

	"quadrat/compute/linalg"
)

// carry proposes, in next, the θ that go with prior means moved by shift and with new scales. Each θ
// keeps its standardised place in its approximate conditional distribution, so an area with much
// data stays put and one with little follows its prior: the partial non-centring of
// Papaspiliopoulos, Roberts and Sköld (2003). It returns the log of the ratio of the densities of
// the counts and of θ, times the Jacobian.
func (c *chain) carry(to scales) float64 {
	tau, newTau := c.tau(), 1/(to.local*to.local)
	gain, stretches, narrowing := 0.0, 1.0, c.scales.local/to.local
	for k := range c.now {
		d, a, b := &c.counts[k], &c.now[k], &c.next[k]
		before, after := d.weight+tau, 1/(d.weight+newTau)
		stretch := math.Sqrt(before * after)
		b.mean = a.mean + c.shift[k]
		b.theta = (d.pull+newTau*b.mean)*after + (a.theta-(d.pull+tau*a.mean)/before)*stretch
		b.logLikelihood, b.rate = c.model.Family.logLikelihood(d.cases, d.size, b.theta)
		off, newOff := a.theta-a.mean, b.theta-b.mean
		gain += b.logLikelihood - a.logLikelihood + (tau*off*off-newTau*newOff*newOff)/2
		// One logarithm serves many areas.
		if stretches *= stretch * narrowing; stretches > 1e100 || stretches < 1e-100 {
			gain, stretches = gain+math.Log(stretches), 1
		}
	}
	return gain + math.Log(stretches)
}

// accepts is the Metropolis rule. It refuses NaN.
func (c *chain) accepts(logRatio float64) bool { return -c.r.ExpFloat64() < logRatio }

// shortSteps is how often the coefficients try a fraction of a Newton step, which gets them out of
// places where the posterior is far from normal.
const shortSteps = 0.2

// moveCoefficients proposes β + hΛ⁻¹g with covariance h(2 − h)Λ⁻¹, where g is the gradient along
// carry's path and Λ the precision of β with θ integrated out. Were the stand-ins exact, h = 1 would
// be an independent draw from that marginal.
func (c *chain) moveCoefficients() {
	if !c.factorMarginal() {
		return
	}
	h := 1.0
	if u := c.r.Float64(); u < shortSteps {
		h = math.Exp(-5 * u / shortSteps)
	}
	c.slope(c.now, c.step)
	noise := c.drawNormal(c.step, h, math.Sqrt(h*(2-h)))
	for k := range c.shift {
		c.shift[k] = linalg.Dot(c.step, c.x.Row(k))
	}
	gain := c.carry(c.scales) + c.coefficientPrior()
	linalg.AddScaled(c.beta, 1, c.step)
	gain += -c.coefficientPrior() + (noise-c.returnNoise(h))/2
	if c.accepts(gain) {
		c.now, c.next = c.next, c.now
	} else {
		linalg.AddScaled(c.beta, -1, c.step)
	}
}

// coefficientPrior is minus the log prior density of β.
func (c *chain) coefficientPrior() float64 {
	total := 0.0
	for j := range c.beta {
		off := c.model.Priors.offCentre(c.beta, j)
		total += off * off
	}
	return total * c.model.Priors.coefficientPrecision() / 2
}

// returnNoise is the squared length of the noise that would propose the way back from next:
// |L⁻¹(Λ·step + h·g)|² / h(2 − h).
func (c *chain) returnNoise(h float64) float64 {
	c.slope(c.next, c.gradient)
	for j := range c.gradient {
		c.gradient[j] = h*c.gradient[j] + linalg.Dot(c.step, c.precision.Row(j))
	}
	c.factor.SolveLower(c.gradient)
	return linalg.Dot(c.gradient, c.gradient) / (h * (2 - h))
}

// slope writes the log posterior's gradient in β when θ is carried along.
func (c *chain) slope(states []state, gradient []float64) {
	tau := c.tau()
	c.priorSlope(gradient)
	for k := range states {
		d, a := &c.counts[k], &states[k]
		push := tau * (d.cases - d.size*a.rate + d.weight*(a.theta-a.mean)) / (d.weight + tau)
		for j, x := range c.x.Row(k) {
			gradient[j] += push * x
		}
	}
}

func (c *chain) priorSlope(gradient []float64) {
	for j := range gradient {
		gradient[j] = -c.model.Priors.offCentre(c.beta, j) * c.model.Priors.coefficientPrecision()
	}
}

// factorMarginal factors Λ = Σ x xᵀ/(1/weight + 1/τ), plus the prior's precision.
func (c *chain) factorMarginal() bool {
	tau, p := c.tau(), c.x.Cols
	cells := c.precision.Data
	clear(cells)
	for k := range c.counts {
		weight, row := c.counts[k].weight*tau/(c.counts[k].weight+tau), c.x.Row(k)
		for i, xi := range row {
			for j, xj := range row[:i+1] {
				cells[i*p+j] += weight * xi * xj
			}
		}
	}
	return c.factorWithPrior()
}

// factorWithPrior completes the precision from its lower triangle, adds the prior's and factors it.
func (c *chain) factorWithPrior() bool {
	for i := range c.precision.Rows {
		row := c.precision.Row(i)
		row[i] += c.model.Priors.coefficientPrecision()
		for j := range i {
			c.precision.Set(j, i, row[j])
		}
	}
	return c.factor.Factor(c.precision)
}

// drawNormal replaces g by a draw with mean drift·Λ⁻¹g and covariance spread²·Λ⁻¹, for the Λ last
// factored. It returns the squared length of the standard normal noise.
func (c *chain) drawNormal(g []float64, drift, spread float64) (noise float64) {
	c.factor.SolveLower(g)
	for j := range g {
		z := c.r.NormFloat64()
		g[j] = drift*g[j] + spread*z
		noise += z * z
	}
	c.factor.SolveUpper(g)
	return noise
}
