package estimate

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
)

// Domain is the part of the population that some of the sites stand for: all of it, a subpopulation,
// or where a variable has values. Vectors given to its methods have one element for every site of
// the survey, and those outside the domain are ignored.
type Domain struct {
	estimator *Estimator
	label     string
	sites     []int
	// weight is the design weight inside the domain and 0 outside it; size is its sum.
	weight []float64
	size   float64
	units  int
	// sizeIsKnown says that the domain is made of whole post-strata.
	sizeIsKnown bool
	// hasBlanks says that sites without a value were left out, but still count in the finite-population correction.
	hasBlanks bool
	// quiet keeps the estimator from warning that the domain has few sites, where that would mislead about the whole.
	quiet bool
	// counts is nil unless the domain is one of members. See Members.
	counts []float64

	parts        []*part
	calibrations [2]*calibration
	simple       *Domain
	order        []int
	// observed keeps the latest subdomains, since variables tend to be missing at the same sites.
	observed []*Domain
}

// part is a set of a domain's sites whose errors are independent of the others'.
type part struct {
	sites []int
	form  form
	// stratum is set when the part is one stratum with a local variance, which can be negative.
	stratum *stratum
	// ownMean measures the residuals of a mean from the part's mean, not from the domain's.
	ownMean bool
}

const keptSubdomains = 8

// All is the whole population.
func (e *Estimator) All() *Domain { return e.all }

// Domain is the subpopulation that the given sites lie in. The label names it in warnings.
func (e *Estimator) Domain(label string, sites []int) *Domain {
	if !slices.IsSorted(sites) {
		sites = slices.Sorted(slices.Values(sites))
	}
	s := e.survey
	d := &Domain{estimator: e, label: label, sites: sites, units: s.countUnits(sites), weight: make([]float64, len(s.sites))}
	d.sizeIsKnown = s.wholeClasses(sites)
	for _, i := range sites {
		d.weight[i] = s.sample.Weight[i]
		d.size += d.weight[i]
	}
	return d
}

// Members is the population of members, such as trees or households, of which each of the domain's sites has the
// given count. Its methods take for y the mean over each site's members, so a mean is one per member, a total is
// over all members, and each site still has one residual. A site with a count of 0 adds a zero to the variance.
func (d *Domain) Members(counts []float64) *Domain {
	sites := slices.DeleteFunc(slices.Clone(d.sites), func(i int) bool { return !(counts[i] > 0) })
	members := d.estimator.Domain(d.label, sites)
	members.counts = counts
	members.sizeIsKnown = false
	members.size = 0
	for _, i := range sites {
		members.weight[i] *= counts[i]
		members.size += members.weight[i]
	}
	return members
}

// Observed is the part of the domain where none of the variables is missing (NaN).
func (d *Domain) Observed(variables ...[]float64) *Domain {
	missing := func(i int) bool {
		return slices.ContainsFunc(variables, func(y []float64) bool { return math.IsNaN(y[i]) })
	}
	if !slices.ContainsFunc(d.sites, missing) {
		return d
	}
	sites := slices.DeleteFunc(slices.Clone(d.sites), missing)
	for _, known := range d.observed {
		if slices.Equal(known.sites, sites) {
			return known
		}
	}
	sub := d.measuredAt(sites).Domain(d.label, sites)
	if d.counts != nil {
		sub = sub.Members(d.counts)
	}
	sub.hasBlanks = len(sites) > 0 && d.FollowsSpsurvey()
	d.observed = append(d.observed[max(0, len(d.observed)+1-keptSubdomains):], sub)
	return sub
}

// Sites lists the domain's sites in order. The caller must not change it.
func (d *Domain) Sites() []int { return d.sites }

// Size is the sum of the domain's weights, which estimates its count, length or area.
func (d *Domain) Size() float64 { return d.size }

func (d *Domain) among(sites []int) []int {
	return slices.DeleteFunc(slices.Clone(sites), func(i int) bool { return d.weight[i] == 0 })
}

// place names the domain's share of a stratum in a warning.
func (d *Domain) place(h *stratum) string {
	switch {
	case h == nil || h.name == "":
		return d.label
	case d.label == "":
		return "stratum " + h.name
	}
	return d.label + " in stratum " + h.name
}

func (d *Domain) prepared() []*part {
	switch e := d.estimator; {
	case d.parts != nil:
	case e.shared == nil:
		d.parts = e.method.apart(d)
	default:
		d.parts = []*part{{sites: d.sites, form: e.shared}}
	}
	return d.parts
}

// Linear is a statistic with its linearised residuals: its error is close to the error of their sum.
type Linear struct {
	Estimate float64
	// Residuals has one element for every site of the survey, 0 outside the domain.
	Residuals []float64
	// Centred says that the residuals were measured from an estimate, as a mean's are. That takes a
	// degree of freedom.
	Centred bool
}

// LinearTotal is Σwy. The domain must have no missing y: see Observed.
func (d *Domain) LinearTotal(y []float64) Linear {
	total := Linear{Residuals: make([]float64, len(d.weight))}
	for _, i := range d.sites {
		total.Residuals[i] = d.weight[i] * y[i]
		total.Estimate += total.Residuals[i]
	}
	return total
}

// LinearMean is Σwy/Σw. The domain must have no missing y: see Observed. The local variance, as in
// spsurvey, measures residuals from each stratum's own mean.
func (d *Domain) LinearMean(y []float64) Linear {
	mean := Linear{Estimate: d.meanOver(d.sites, y), Residuals: make([]float64, len(d.weight)), Centred: true}
	for _, p := range d.prepared() {
		centre := mean.Estimate
		if p.ownMean {
			centre = d.meanOver(p.sites, y)
		}
		for _, i := range p.sites {
			mean.Residuals[i] = d.weight[i] * (y[i] - centre) / d.size
		}
	}
	return mean
}

// meanOver returns a constant exactly, so that its residuals are exactly 0.
func (d *Domain) meanOver(sites []int, y []float64) float64 {
	var sum, size float64
	constant := len(sites) > 0
	for _, i := range sites {
		sum, size = sum+d.weight[i]*y[i], size+d.weight[i]
		constant = constant && y[i] == y[sites[0]]
	}
	if constant {
		return y[sites[0]]
	}
	return sum / size
}

// Covariances estimates the covariance matrix of statistics of this domain. It is NaN where the
// sites cannot show a variance, and the estimator's warnings say why.
func (d *Domain) Covariances(statistics ...Linear) linalg.Matrix {
	sum := linalg.NewMatrix(len(statistics), len(statistics))
	for _, p := range d.prepared() {
		block, negative := covariances(p.form, statistics)
		if negative && p.stratum != nil {
			block, _ = covariances(d.fallback(p), statistics)
		}
		linalg.AddScaled(sum.Data, 1, block.Data)
	}
	for k, a := range statistics {
		sum.Set(k, k, max(0, sum.At(k, k)))
		for l, b := range statistics {
			sum.Set(k, l, sum.At(k, l)*math.Sqrt(d.calibration(a.Centred).inflation*d.calibration(b.Centred).inflation))
		}
	}
	return sum
}

// Variance estimates the variance of a statistic of this domain.
func (d *Domain) Variance(statistic Linear) float64 { return d.Covariances(statistic).At(0, 0) }

func covariances(f form, statistics []Linear) (m linalg.Matrix, negative bool) {
	m = linalg.NewMatrix(len(statistics), len(statistics))
	for k, a := range statistics {
		for l, b := range statistics[:k+1] {
			c := f.covariance(a.Residuals, b.Residuals)
			m.Set(k, l, c)
			m.Set(l, k, c)
		}
		negative = negative || m.At(k, k) < 0
	}
	return m, negative
}

func (d *Domain) fallback(p *part) form {
	d.estimator.warn(negativeVariance, d.place(p.stratum))
	return d.estimator.survey.simpleStratum(p.stratum)
}

// difference is a − b, or 0 where that is only rounding error.
func difference(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-12*math.Abs(a) {
		return 0
	}
	return a - b
}

// FollowsSpsurvey reports whether the domain's intervals are spsurvey's: normal and symmetric, even
// for a proportion.
func (d *Domain) FollowsSpsurvey() bool { return d.estimator.method.interval == normalInterval }
