package smallarea

import (
	"math"

	"quadrat/compute/linalg"
)

// balance follows one part of the map through a sweep: how far its effects have drifted from
// summing to zero, and the sum over its sampled areas of θ less its prior mean.
type balance struct{ drift, residual float64 }

// sweepSpatial updates each area's θ and effect together. Raising one effect lowers all in its part
// by a share, to keep their sum at zero; that is carried in the part's balance, so that an exact
// update costs no more than the area's neighbours.
func (c *chain) sweepSpatial() {
	g := c.graph
	clear(c.balances)
	for k, i := range c.sampled {
		c.balances[g.partOf[i]].residual += c.now[k].theta - c.now[k].mean
	}
	tau, kappa := c.tau(), 1/(c.scales.spatial*c.scales.spatial)
	for i := range c.effect {
		c.updateEffect(i, tau, kappa)
	}
	for i := range c.effect {
		drift := c.balances[g.partOf[i]].drift
		c.effect[i] -= drift
		if k := g.slotOf[i]; k >= 0 {
			c.now[k].mean -= drift
		}
	}
}

// updateEffect writes minus the log prior as a quadratic in the changes to θ and to the effect. It
// updates θ with the effect integrated out, then draws the effect given θ.
func (c *chain) updateEffect(i int, tau, kappa float64) {
	g := c.graph
	p, b, k := &g.parts[g.partOf[i]], &c.balances[g.partOf[i]], g.slotOf[i]
	diagonal, product := g.conditional(i, c.effect)
	curvature := kappa*diagonal + tau*p.sampled*p.share*p.share
	slope := kappa*product + tau*b.residual*p.share
	if k >= 0 {
		a := &c.now[k]
		before, residual, cross := a.theta, a.theta-a.mean+b.drift, tau*(p.share-1)
		curvature += tau * (1 - 2*p.share)
		slope -= tau * residual
		precision := tau - cross*cross/curvature
		c.updateArea(k, before-(tau*residual-cross*slope/curvature)/precision, precision)
		slope += cross * (a.theta - before)
		b.residual += a.theta - before
	}
	change := c.r.NormFloat64()/math.Sqrt(curvature) - slope/curvature
	c.effect[i] += change
	b.drift += change * p.share
	b.residual += change * p.share * p.sampled
	if k >= 0 {
		c.now[k].mean += change
		b.residual -= change
	}
}

// tradeCoefficients is a Gibbs step that moves β and takes the change out of the spatial effect,
// leaving θ alone. Without it a smooth covariate and the effect would swap their roles only slowly.
func (c *chain) tradeCoefficients() {
	g, tau, kappa := c.graph, c.tau(), 1/(c.scales.spatial*c.scales.spatial)
	for cell := range c.precision.Data {
		c.precision.Data[cell] = kappa*g.roughness.Data[cell] + tau*g.between.Data[cell]
	}
	if !c.factorWithPrior() {
		return
	}
	c.priorSlope(c.step)
	for i, effect := range c.effect {
		linalg.AddScaled(c.step, kappa*effect, g.rough.Row(i))
	}
	for k, i := range c.sampled {
		linalg.AddScaled(c.step, tau*(c.now[k].theta-c.now[k].mean), g.parts[g.partOf[i]].meanX)
	}
	c.drawNormal(c.step, 1, 1)
	linalg.AddScaled(c.beta, 1, c.step)
	for i := range c.effect {
		c.effect[i] -= linalg.Dot(c.step, g.within.Row(i))
	}
	for k, i := range c.sampled {
		c.now[k].mean += linalg.Dot(c.step, g.parts[g.partOf[i]].meanX)
	}
}

// scaleTries is how many cheap steps stand in for an exact draw of the spatial scale.
const scaleTries = 4

// redrawSpatialScale updates σ√ρ with the effects fixed, which works best when counts are large.
func (c *chain) redrawSpatialScale() {
	squares := 0.0
	for i, effect := range c.effect {
		_, product := c.graph.conditional(i, c.effect)
		squares += effect * product
	}
	density := func(s scales) float64 {
		return c.model.Priors.logDensity(s) - c.graph.rank*math.Log(s.spatial) - squares/(2*s.spatial*s.spatial)
	}
	steps, here := walk{step: 2 / math.Sqrt(2*c.graph.rank)}, density(c.scales)
	for range scaleTries {
		to := scales{c.scales.local, c.scales.spatial * steps.factor(c.r)}
		if there := density(to); to.allowed() && c.accepts(there-here) {
			c.scales, here = to, there
		}
	}
}

// moveSpatialScale updates σ√ρ with u fixed, which works best when counts are small. Doing both
// interweaves them (Yu and Meng 2011).
func (c *chain) moveSpatialScale() {
	factor := c.spatialWalk.factor(c.r)
	for k, i := range c.sampled {
		c.shift[k] = (factor - 1) * c.effect[i]
	}
	accepted := c.tryScales(scales{c.scales.local, c.scales.spatial * factor}, 0)
	if c.tuning {
		c.spatialWalk.tune(accepted)
	}
	if accepted {
		for i := range c.effect {
			c.effect[i] *= factor
		}
	}
}
