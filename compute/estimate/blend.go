package estimate

import (
	"math"

	"quadrat/compute/design"
	"quadrat/compute/linalg"
)

// blend is the spread of a balanced sample with some scattered sites among them. Those keep all the
// error of a simple random sample, which neighbourhoods do not show, so it takes their share of that.
type blend struct {
	local spread
	// own and share multiply the local and the simple spread.
	own, share float64
}

// withScattered blends a stratum's local spread, of the given trace, in proportion to the scattered sites'
// squared weights and to what losses undid. Unsampled is its finite-population correction. The trace stays as it was.
func (s *Survey) withScattered(h *stratum, trace, unsampled float64) spread {
	var scattered, all float64
	for _, i := range h.sites {
		square := s.sample.Weight[i] * s.sample.Weight[i]
		all += square
		if s.sample.Scattered != nil && s.sample.Scattered[i] && s.sample.Clusters == nil {
			scattered += square
		}
	}
	share := scattered / all
	share += (1 - share) * s.undoneByLosses(h, unsampled)
	if share == 0 {
		return h.spread
	}
	return blend{h.spread, 1 - share, share * trace / float64(h.units)}
}

func (b blend) Len() int { return b.local.Len() }

func (b blend) simple() simple { return simple(b.Len()) }

func (b blend) Covariance(x, y []float64) float64 {
	return b.own*b.local.Covariance(x, y) + b.share*b.simple().Covariance(x, y)
}

func (b blend) Apply(r, out []float64) {
	part := make([]float64, len(r))
	clear(out)
	b.local.Apply(r, part)
	linalg.AddScaled(out, b.own, part)
	b.simple().Apply(r, part)
	linalg.AddScaled(out, b.share, part)
}

func (b blend) Grow() func(unit int, delta float64) float64 {
	local, simple := b.local.Grow(), b.simple().Grow()
	return func(unit int, delta float64) float64 { return b.own*local(unit, delta) + b.share*simple(unit, delta) }
}

// Traces bounds the second by the triangle inequality, which errs towards fewer degrees of freedom.
func (b blend) Traces(s []float64) (first, second float64) {
	localFirst, localSecond := b.local.Traces(s)
	simpleFirst, simpleSecond := b.simple().Traces(s)
	norm := b.own*math.Sqrt(localSecond) + b.share*math.Sqrt(simpleSecond)
	return b.own*localFirst + b.share*simpleFirst, norm * norm
}

func (b blend) Cumulants(r []float64) (second, third float64) {
	localSecond, localThird := b.local.Cumulants(r)
	simpleSecond, simpleThird := b.simple().Cumulants(r)
	return b.own*localSecond + (1-b.own)*simpleSecond, b.own*localThird + (1-b.own)*simpleThird
}

// balancedPart is about the most that a balanced sample's variance is of its calibrated estimate on a
// strongly patterned population, where neighbourhoods take in some of the pattern.
const balancedPart = 0.75

// lopsidedSites is how many sites of a Halton sequence are as good as scattered, measured on rivers and polygons.
// Clustered points need it as much.
const lopsidedSites = 18

// flooredVariance has a floor for strong patterns. Without it, intervals cover 0.89 there for a Halton sequence. It
// also adds what a cube sample keeps of the variance that its covariates explain.
func (d *Domain) flooredVariance(statistic Linear) float64 {
	s := &d.estimator.survey.sample
	variance := d.Variance(statistic)
	if v := s.Covariates; v != nil && v.landing > 0 {
		variance += v.landing * max(0, d.estimator.survey.simpleTerms().covariance(statistic.Residuals, statistic.Residuals)-d.plain().Variance(statistic))
	}
	if d.estimator.method.Name != Calibrated {
		return variance
	}
	if traits, _ := design.Named(s.Design); traits.Halton {
		f := min(1, lopsidedSites/float64(len(s.Weight)))
		variance = max(variance, f*d.plain().Variance(statistic)+(1-f)*balancedPart*variance)
	}
	return max(variance, d.edgeVariance(statistic))
}

// edgeVariance is the least variance of a statistic that steps to zero at the edge of the target population. The
// edge crosses about √n of the n cells that hold a site each, and those sites are as good as scattered. Neighbourhoods
// do not see an edge that runs through a gap between the sites.
func (d *Domain) edgeVariance(statistic Linear) float64 {
	e := d.estimator
	sample := &e.survey.sample
	switch {
	case e.method.Name != Calibrated || sample.Target == nil:
	case sample.Target.AllEvaluated:
		return d.plain().Variance(statistic) / math.Sqrt(float64(len(sample.Weight)))
	case e.expansion != nil && e.expansion.hasEdge && !statistic.Centred:
		return d.plain().Variance(statistic) / math.Sqrt(float64(len(e.expansion.share.rows)))
	}
	return 0
}
