package estimate

import (
	"slices"

	"quadrat/compute/linalg"
)

// postStratified takes out of the residuals what the known class sizes explain: each site's share,
// by weight, of its class's sum (Valliant 1993). Call that projection P; the form is then PᵀQP.
type postStratified struct {
	inner form
	class []int32
	// share is a site's weight over its class's.
	share   []float64
	classes int
}

func postStratify(inner form, s *Sample) form {
	p := postStratified{inner: inner, class: s.PostStratum, classes: int(slices.Max(s.PostStratum)) + 1}
	sizes := p.sums(s.Weight)
	for i, w := range s.Weight {
		p.share = append(p.share, w/sizes[p.class[i]])
	}
	if q, ok := inner.(quadratic); ok {
		return &postStratifiedQuadratic{postStratified: p, q: q}
	}
	return p
}

// wholeClasses reports whether the sites make up whole post-strata, whose sizes are known.
func (s *Survey) wholeClasses(sites []int) bool {
	class := s.sample.PostStratum
	if class == nil || len(sites) == 0 {
		return false
	}
	held := make([]bool, slices.Max(class)+1)
	for _, i := range sites {
		held[class[i]] = true
	}
	members := 0
	for _, g := range class {
		if held[g] {
			members++
		}
	}
	return members == len(sites)
}

func (p postStratified) sums(r []float64) []float64 {
	sums := make([]float64, p.classes)
	for i, v := range r {
		sums[p.class[i]] += v
	}
	return sums
}

func (p postStratified) project(r []float64) []float64 {
	sums, left := p.sums(r), make([]float64, len(r))
	for i, v := range r {
		left[i] = difference(v, p.share[i]*sums[p.class[i]])
	}
	return left
}

func (p postStratified) covariance(a, b []float64) float64 {
	left := p.project(a)
	if &a[0] == &b[0] {
		return p.inner.covariance(left, left)
	}
	return p.inner.covariance(left, p.project(b))
}

type postStratifiedQuadratic struct {
	postStratified
	q quadratic
	// For class g with shares s, columns[g] is Qs, and between[g][h] is its product with h's shares.
	columns, between [][]float64
}

func (p *postStratifiedQuadratic) apply(r, out []float64) {
	applied := make([]float64, len(r))
	p.q.apply(p.project(r), applied)
	sums := p.sharedSums(applied)
	for i, v := range applied {
		out[i] += v - sums[p.class[i]]
	}
}

func (p *postStratifiedQuadratic) sharedSums(r []float64) []float64 {
	sums := make([]float64, p.classes)
	for i, v := range r {
		sums[p.class[i]] += p.share[i] * v
	}
	return sums
}

func (p *postStratifiedQuadratic) prepareColumns() {
	for g := len(p.columns); g < p.classes; g++ {
		shares, column := make([]float64, len(p.share)), make([]float64, len(p.share))
		for i, class := range p.class {
			if int(class) == g {
				shares[i] = p.share[i]
			}
		}
		p.q.apply(shares, column)
		p.columns, p.between = append(p.columns, column), append(p.between, p.sharedSums(column))
	}
}

// grow follows rᵀQr − 2βᵀCr + βᵀBβ, where β holds the class sums of r, C is columns and B is between.
func (p *postStratifiedQuadratic) grow() func(site int, delta float64) float64 {
	p.prepareColumns()
	inner, beta, cr := p.q.grow(), make([]float64, p.classes), make([]float64, p.classes)
	return func(site int, delta float64) float64 {
		g := p.class[site]
		change := inner(site, delta) + delta*(2*linalg.Dot(p.between[g], beta)+delta*p.between[g][g]-2*cr[g])
		beta[g] += delta
		for h, column := range p.columns {
			change -= 2 * beta[h] * delta * column[site]
			cr[h] += delta * column[site]
		}
		return change
	}
}
