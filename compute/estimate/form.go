package estimate

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/problem"
)

// form is a variance estimator prepared for a set of sites. Its vectors have one element for every
// site of the survey.
type form interface {
	// covariance estimates the covariance of Σa and Σb.
	covariance(a, b []float64) float64
}

// quadratic is a form aᵀQb, whose value can be followed as residuals change one at a time.
type quadratic interface {
	form
	// apply adds Qr to out.
	apply(r, out []float64)
	// grow starts from r = 0. The function adds delta to r[site] and returns the change in rᵀQr.
	grow() func(site int, delta float64) float64
}

// source is the kind of error that a term measures. A site is in at most one term of each.
type source uint8

const (
	firstStage source = iota
	secondStage
	response
	estimatedSize
	sources
)

// term is one addend of a variance: the spread of the unit totals of one stratum, or of the sites
// of one cluster.
type term struct {
	sites []int
	// unit gives each of the sites its cluster's position, or is nil when the sites are the units.
	unit   []int
	spread spread
	// scale multiplies the spread. Of that, unsampled is the finite-population correction.
	scale, unsampled float64
	source           source
	a, b             []float64
}

func (t *term) unitOf(k int) int {
	if t.unit == nil {
		return k
	}
	return t.unit[k]
}

// totals sums r within units, into a buffer that the next call with it overwrites.
func (t *term) totals(r []float64, buffer *[]float64) []float64 {
	if *buffer == nil {
		*buffer = make([]float64, t.spread.Len())
	}
	totals := *buffer
	clear(totals)
	for k, i := range t.sites {
		totals[t.unitOf(k)] += r[i]
	}
	return totals
}

// terms is the sum of its terms.
type terms []*term

func (ts terms) covariance(a, b []float64) float64 {
	sum := 0.0
	for _, t := range ts {
		totalsA := t.totals(a, &t.a)
		totalsB := totalsA
		if &a[0] != &b[0] {
			totalsB = t.totals(b, &t.b)
		}
		sum += t.scale * t.spread.Covariance(totalsA, totalsB)
	}
	return sum
}

func (ts terms) apply(r, out []float64) {
	for _, t := range ts {
		if t.b == nil {
			t.b = make([]float64, t.spread.Len())
		}
		t.spread.Apply(t.totals(r, &t.a), t.b)
		for k, i := range t.sites {
			out[i] += t.scale * t.b[t.unitOf(k)]
		}
	}
}

func (ts terms) grow() func(site int, delta float64) float64 {
	// term counts from 1, so that 0 is none.
	type seat struct{ term, unit int32 }
	first, last := math.MaxInt, -1
	for _, t := range ts {
		first, last = min(first, t.sites[0]), max(last, t.sites[len(t.sites)-1])
	}
	seats := make([][sources]seat, max(0, last-first+1))
	growers := make([]func(int, float64) float64, len(ts))
	for at, t := range ts {
		growers[at] = t.spread.Grow()
		for k, i := range t.sites {
			seats[i-first][t.source] = seat{int32(at + 1), int32(t.unitOf(k))}
		}
	}
	return func(site int, delta float64) (change float64) {
		if site < first || site > last {
			return 0
		}
		for _, s := range seats[site-first] {
			if s.term > 0 {
				change += ts[s.term-1].scale * growers[s.term-1](int(s.unit), delta)
			}
		}
		return change
	}
}

// modelForm gives covariances from a function that knows only variances.
type modelForm struct {
	variance  varianceFunc
	sizes     terms
	estimator *Estimator
}

func (m modelForm) covariance(a, b []float64) float64 {
	if &a[0] == &b[0] {
		return m.of(a) + m.sizes.covariance(a, a)
	}
	sum, difference := slices.Clone(a), slices.Clone(a)
	linalg.AddScaled(sum, 1, b)
	linalg.AddScaled(difference, -1, b)
	return (m.of(sum)-m.of(difference))/4 + m.sizes.covariance(a, b)
}

func (m modelForm) of(r []float64) float64 {
	if !slices.ContainsFunc(r, func(v float64) bool { return v != r[0] }) {
		return 0
	}
	v, err := m.variance(r)
	if err != nil {
		text := "Some standard errors are left empty because " + problem.From(err).Cause
		m.estimator.warn(trouble{modelFailed, text}, "")
		return math.NaN()
	}
	return v
}
