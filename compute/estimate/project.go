package estimate

import (
	"slices"

	"quadrat/compute/linalg"
)

// projection takes out of the residuals what known totals explain. With β = Bᵀr the coefficients of
// the terms, it gives Pr = s∘(r − Aβ), and the form becomes PᵀQP. It may have more rows than r, which is then 0 in
// the further ones.
type projection struct {
	terms int
	// rows has each site's entries of A and B that are not 0.
	rows [][]loading
	// stretch is s, or nil for ones.
	stretch []float64
}

type loading struct {
	term int
	a, b float64
}

// byClass is the projection of post-strata: each site loses its share, by weight, of its class's sum
// (Valliant 1993).
func byClass(s *Sample) *projection {
	p := &projection{terms: int(slices.Max(s.PostStratum)) + 1, rows: make([][]loading, len(s.Weight))}
	sizes, all := make([]float64, p.terms), make([]loading, len(s.Weight))
	for i, w := range s.Weight {
		sizes[s.PostStratum[i]] += w
	}
	for i, class := range s.PostStratum {
		all[i] = loading{int(class), s.Weight[i] / sizes[class], 1}
		p.rows[i] = all[i : i+1]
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

func (p *projection) stretched(i int, v float64) float64 {
	if p.stretch == nil {
		return v
	}
	return p.stretch[i] * v
}

// project is Pr. A nil projection leaves r as it is.
func (p *projection) project(r []float64) []float64 {
	if p == nil {
		return r
	}
	beta := make([]float64, p.terms)
	left := make([]float64, len(p.rows))
	copy(left, r)
	for i, v := range r {
		for _, l := range p.rows[i] {
			beta[l.term] += l.b * v
		}
	}
	for i, v := range left {
		fitted := 0.0
		for _, l := range p.rows[i] {
			fitted += l.a * beta[l.term]
		}
		left[i] = p.stretched(i, difference(v, fitted))
	}
	return left
}

// loaded is Aᵀ(s∘v).
func (p *projection) loaded(v []float64) []float64 {
	sums := make([]float64, p.terms)
	for i, value := range v {
		for _, l := range p.rows[i] {
			sums[l.term] += l.a * p.stretched(i, value)
		}
	}
	return sums
}

// around is the form PᵀQP. A nil projection leaves the form as it is.
func (p *projection) around(inner form) form {
	if p == nil {
		return inner
	}
	if q, ok := inner.(quadratic); ok {
		return &projectedQuadratic{projected: projected{p, inner}, q: q}
	}
	return projected{p, inner}
}

type projected struct {
	*projection
	inner form
}

func (p projected) covariance(a, b []float64) float64 {
	left := p.project(a)
	if &a[0] == &b[0] {
		return p.inner.covariance(left, left)
	}
	return p.inner.covariance(left, p.project(b))
}

type projectedQuadratic struct {
	projected
	q quadratic
	// With Ã = s∘A, columns is QÃ and between is ÃᵀQÃ.
	columns, between [][]float64
}

func (p *projectedQuadratic) apply(r, out []float64) {
	applied := make([]float64, len(p.rows))
	p.q.apply(p.project(r), applied)
	sums := p.loaded(applied)
	for i, v := range applied[:len(out)] {
		v = p.stretched(i, v)
		for _, l := range p.rows[i] {
			v -= l.b * sums[l.term]
		}
		out[i] += v
	}
}

func (p *projectedQuadratic) prepareColumns() {
	for g := len(p.columns); g < p.terms; g++ {
		a, column := make([]float64, len(p.rows)), make([]float64, len(p.rows))
		for i, row := range p.rows {
			if at := slices.IndexFunc(row, func(l loading) bool { return l.term == g }); at >= 0 {
				a[i] = p.stretched(i, row[at].a)
			}
		}
		p.q.apply(a, column)
		p.columns, p.between = append(p.columns, column), append(p.between, p.loaded(column))
	}
}

// grow follows uᵀQu − 2βᵀc + βᵀÃᵀQÃβ, where u = s∘r and c = ÃᵀQu.
func (p *projectedQuadratic) grow() func(site int, delta float64) float64 {
	p.prepareColumns()
	inner, beta, c := p.q.grow(), make([]float64, p.terms), make([]float64, p.terms)
	return func(site int, delta float64) float64 {
		du := p.stretched(site, delta)
		change := inner(site, du)
		for _, l := range p.rows[site] {
			g, step := l.term, delta*l.b
			change += step * (2*linalg.Dot(p.between[g], beta) + step*p.between[g][g] - 2*c[g])
			beta[g] += step
		}
		for h, column := range p.columns {
			change -= 2 * beta[h] * du * column[site]
			c[h] += du * column[site]
		}
		return change
	}
}
