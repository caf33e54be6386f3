package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/estimate/local"
	"quadrat/compute/linalg"
)

// calibratedTerms is the local variance of each whole stratum, divided by tr(Q)/n so that it is
// unbiased on independent data, and corrected for a finite population.
//
// Unlike spsurvey's, its neighbourhoods depend on the coordinates alone, so that a heavy site does
// not become its own local mean. They serve every domain, with zeros outside it, so that chance in
// how many sites fall in a subpopulation counts as error.
func (s *Survey) calibratedTerms() terms {
	var ts terms
	for _, h := range s.strata {
		if h.units < local.MinSites {
			ts = append(ts, s.simpleStratum(h)...)
			continue
		}
		t, rows := s.stageOne(h.sites)
		x, y, weight := s.unitPlaces(rows)
		if h.spread == nil {
			h.spread = local.New(x, y, nil)
		}
		trace, _ := h.spread.Traces(ones(h.units))
		t.unsampled = h.unsampled(weight)
		t.spread = s.withScattered(h, trace, t.unsampled)
		t.scale = t.unsampled * float64(h.units) / trace
		ts = append(append(ts, t), s.withinClusters(h)...)
		ts = append(ts, h.responseTerms(1-t.unsampled)...)
	}
	return ts
}

// unsampled is 1 − n/N under equal weights. Otherwise it is the mean of 1 − π over the units, each
// counted by its share w² of the variance.
func (h *stratum) unsampled(weight []float64) float64 {
	if f := h.fraction(); f == 0 || f == 1 {
		return 1 - f
	}
	sum, left := 0.0, 0.0
	for _, w := range weight {
		sum += w
	}
	// π = perUnit/w, in whatever units the weights are.
	perUnit := sum / h.population
	for _, w := range weight {
		left += w * max(0, w-perUnit)
	}
	return left / linalg.Dot(weight, weight)
}

func ones(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = 1
	}
	return v
}

// calibration is how a domain's variance estimate behaves under a working model in which the values
// are independent with one variance, so that a unit's residual has a variance proportional to w².
type calibration struct {
	// inflation makes the variance unbiased under the model. It is NaN when there can be no variance.
	inflation float64
	// df is Satterthwaite's degrees of freedom, and critical is Student's t on them.
	df, critical float64
	// effective is the number of independent, equally weighted sites that would do as well.
	effective float64
}

func (d *Domain) calibration(centred bool) *calibration {
	at := 0
	if centred {
		at = 1
	}
	if d.calibrations[at] == nil {
		d.calibrations[at] = d.calibrate(centred)
	}
	return d.calibrations[at]
}

// fewDF is where Student's 95% interval grows past 1.6 times the normal one.
const fewDF = 3

func (d *Domain) calibrate(centred bool) *calibration {
	e := d.estimator
	c := &calibration{inflation: 1, df: math.Inf(1), critical: e.normal, effective: 1}
	switch {
	case len(d.sites) == 0:
		e.warn(noSites, d.label)
		c.inflation = math.NaN()
	case d.units == 1 && (centred || e.all.units == 1):
		if !d.quiet {
			e.warn(oneSite, d.label)
		}
		c.inflation = math.NaN()
	case e.method.interval != normalInterval:
		target, mean, half := d.workingMoments(centred, firstStage)
		if moreTarget, moreMean, moreHalf := d.workingMoments(centred, response); moreTarget > 0 {
			// Both phases are measured on the same sites, so their errors are taken to go together.
			if mean > 0 { // The first phase alone sets the correction for bias.
				moreTarget = moreMean * target / mean
			}
			target += moreTarget
			mean += moreMean
			half += moreHalf + 2*math.Sqrt(max(0, half*moreHalf))
		}
		c.effective = d.size * d.size / target
		if mean <= 1e-12*target || target == 0 {
			break
		}
		kept := d.keptByFit()
		c.df = max(1, kept*mean*mean/half)
		if c.critical = e.Critical(c.df); centred && c.df < fewDF && e.method.model == nil && !d.quiet {
			e.warn(d.whyFewDF(), d.label)
		}
		if e.method.interval == calibratedInterval {
			// With covariates, each residual's leverage has allowed for the fit already.
			if c.inflation = target / mean; e.survey.sample.Covariates == nil {
				c.inflation /= kept
			}
		}
	}
	return c
}

// nearlyAll is the share of the weight that "nearly all" means.
const nearlyAll = 0.9

// whyFewDF blames the weights only if they are to blame. Small strata and neighbourhoods cost degrees of freedom too.
func (d *Domain) whyFewDF() trouble {
	var weights []float64
	for _, sites := range d.estimator.survey.unitsOf(&stratum{sites: d.sites}) {
		weights = append(weights, sumOver(sites, d.weight))
	}
	slices.Sort(weights)
	heaviest := weights[max(0, len(weights)-fewDF):]
	if floats.Sum(heaviest) >= nearlyAll*d.size {
		return fewEffective
	}
	return fewComparisons
}

// keptByFit is the share of the degrees of freedom that fitting class means or covariates leaves.
func (d *Domain) keptByFit() float64 {
	s := d.estimator.survey
	if evaluated := d.estimator.evaluated; evaluated.sample.PostStratum != nil {
		s = evaluated
	}
	n := float64(len(s.sites))
	var terms int
	switch {
	case s.sample.Covariates != nil:
		terms = s.sample.Covariates.X.Cols
	case s.sample.PostStratum != nil:
		terms = len(groupBy(s.sites, s.sample.PostStratum))
	default:
		return 1
	}
	return max(1, n-float64(terms)) / (n - 1)
}

// workingMoments gives, under the working model, the true variance of Σr and the mean and half the
// variance of its estimate. Let u be the units' weights in the domain, U = diag(u) and B = UQU. For
// a total, these are Σu², tr B and tr B². Measuring from the mean turns B into B − esᵀ − seᵀ, with
// s = u/Σu and e = UQu − (uᵀQu)s/2 (the idea is Bell and McCaffrey's, 2002).
func (d *Domain) workingMoments(centred bool, of source) (target, mean, half float64) {
	var u, qu, qus []float64
	rowWeights := d.estimator.expansion.padded(d.weight)
	if e := d.estimator; e.evaluated != e.survey && !centred && len(d.sites) == len(d.weight) && d.counts == nil {
		// In a total over the whole frame, the omitted sites count as much as any.
		rowWeights = e.evaluated.sample.Weight
	}
	for _, t := range d.estimator.terms {
		if t.source != of {
			continue
		}
		weights := t.totals(rowWeights, &t.a)
		squares := make([]float64, len(weights))
		for k, w := range weights {
			squares[k] = w * w
			target += t.unsampled * w * w
		}
		first, second := t.spread.Traces(squares)
		mean, half = mean+t.scale*first, half+t.scale*t.scale*second
		if centred {
			u = append(u, weights...)
			qu, qus = append(qu, t.applied(weights, 1)...), append(qus, t.applied(squares, 1/d.size)...)
		}
	}
	uqu := linalg.Dot(u, qu)
	var es, ee, ss, eBs float64
	for k, w := range u {
		s := w / d.size
		e := w*qu[k] - uqu*s/2
		es, ee, ss, eBs = es+e*s, ee+e*e, ss+s*s, eBs+e*w*qus[k]
	}
	return target, mean - 2*es, half - 4*eBs + 2*ee*ss + 2*es*es
}

// applied is factor times the term's Q times a vector over its units.
func (t *term) applied(v []float64, factor float64) []float64 {
	out := make([]float64, len(v))
	t.spread.Apply(v, out)
	for k := range out {
		out[k] *= factor * t.scale
	}
	return out
}

// fewestSkewed composites can show a skew. Each is a mean, and so has little; the third cumulant of a few is noise,
// which at so few degrees of freedom can put a bound twelve standard errors away.
const fewestSkewed = 10

// skew gives the constants of the transformation T + aT² + a²T³/3 + b that takes the skew out of
// T = (estimate − truth)/standard error (Hall 1992). With K₂ and K₃ the cumulants of Σr under
// independent sampling and f the sampling fraction, T has mean −(1 − f)²K₃/2 and third cumulant
// −(1 − f)(2 − f)K₃, each over ((1 − f)K₂)^(3/2) (Sugden, Smith and Jones 2000).
func (d *Domain) skew(r []float64) (a, b float64) {
	if c := d.estimator.survey.sample.Clusters; c != nil && c.Ultimate && len(c.Weight) < fewestSkewed {
		return 0, 0
	}
	r = d.estimator.expansion.residuals(d.estimator.projection.project(r))
	variance := 0.0
	for _, t := range d.estimator.terms {
		if t.source != firstStage && t.source != response {
			continue
		}
		second, third := t.spread.Cumulants(t.totals(r, &t.a))
		left := t.unsampled
		variance += left * second
		a, b = a+left*(1+left)*third/6, b+left*(2*left-1)*third/6
	}
	if variance == 0 {
		return 0, 0
	}
	cubed := variance * math.Sqrt(variance)
	return a / cubed, b / cubed
}

// unskewed inverts Hall's transformation at z.
func unskewed(z, a, b float64) float64 {
	// This form of ((1 + 3a(z − b))^⅓ − 1)/a holds as a goes to 0.
	root := math.Cbrt(1 + 3*a*(z-b))
	return 3 * (z - b) / (root*root + root + 1)
}
