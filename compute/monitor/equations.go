package monitor

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/problem"
)

// equations are the mixed model's normal equations (Bates, Mächler, Bolker and Walker 2015). Their
// columns are the years, the fixed effects and the value. Each site's two effects are absorbed into
// them, so that their size does not grow with the number of sites.
type equations struct {
	n, years, fixed                    int
	timeCentre, timeScale, valueCentre float64
	// cross holds the columns' cross-products, before any absorption.
	cross linalg.Matrix
	sites []siteSums

	// What the last call of deviance left.
	work       linalg.Matrix
	factor     linalg.Cholesky
	yearFactor linalg.Cholesky
	solution   []float64
	residual   float64
}

// siteSums are the cross-products of one site's 1 and time with themselves and with the columns
// that are not zero there, in ascending order.
type siteSums struct {
	n, t, tt float64
	columns  []columnSums
}

type columnSums struct {
	column   int
	one, run float64
}

func newEquations(visits []Visit) (*equations, error) {
	eq := &equations{n: len(visits), fixed: 2}
	times := make([]float64, len(visits))
	for i, v := range visits {
		times[i], eq.fixed = v.Time, max(eq.fixed, 2+v.Stratum)
		eq.valueCentre += v.Value / float64(eq.n)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	if eq.years = len(times); eq.years < minYears {
		return nil, tooFewYears(eq.years)
	}
	if eq.years > maxYears {
		return nil, problem.New("there are %d different years, and the mixed model takes at most %d", eq.years, maxYears).
			For("year").Fix("Give whole years, not dates.")
	}
	eq.timeCentre, eq.timeScale = (times[0]+times[eq.years-1])/2, (times[eq.years-1]-times[0])/2
	size := eq.years + eq.fixed + 1
	eq.cross, eq.work, eq.solution = linalg.NewMatrix(size, size), linalg.NewMatrix(size, size), make([]float64, size-1)
	place := map[int]int{}
	for _, v := range visits {
		if _, seen := place[v.Site]; !seen {
			place[v.Site], eq.sites = len(eq.sites), append(eq.sites, siteSums{})
		}
		year, _ := slices.BinarySearch(times, v.Time)
		eq.add(v, year, &eq.sites[place[v.Site]])
	}
	return eq, eq.check(visits)
}

func (eq *equations) check(visits []Visit) error {
	revisits, needed := eq.n-len(eq.sites), eq.fixed+varianceTerms+1
	switch {
	case !slices.ContainsFunc(visits, func(v Visit) bool { return v.Value != visits[0].Value }):
		return problem.New("every value is the same").For("var").Fix("Choose a variable that varies.")
	case revisits < needed:
		return problem.New("the mixed model needs at least %d return visits to sites, and there are %d", needed, revisits).
			For("model").Fix("Check the column of site IDs, or use simple regression.")
	}
	return nil
}

func (eq *equations) add(v Visit, year int, site *siteSums) {
	type entry struct {
		column int
		value  float64
	}
	t := (v.Time - eq.timeCentre) / eq.timeScale
	row := []entry{{year, 1}, {eq.years, 1}, {eq.years + 1, t}, {eq.years + eq.fixed, v.Value - eq.valueCentre}}
	if v.Stratum > 0 {
		row = append(row, entry{eq.years + 1 + v.Stratum, 1})
	}
	site.n, site.t, site.tt = site.n+1, site.t+t, site.tt+t*t
	for _, a := range row {
		for _, b := range row {
			eq.cross.Row(a.column)[b.column] += a.value * b.value
		}
		at, found := slices.BinarySearchFunc(site.columns, a.column, func(c columnSums, column int) int { return c.column - column })
		if !found {
			site.columns = slices.Insert(site.columns, at, columnSums{column: a.column})
		}
		site.columns[at].one += a.value
		site.columns[at].run += a.value * t
	}
}

// absorb fills the lower triangle of work with the cross-products less the sites' share, and returns
// the logarithm of the determinant of the sites' blocks. A site's effects have the covariance ΛΛᵀ
// times the error's variance, with Λ = [p 0; q r].
func (eq *equations) absorb(p, q, r float64) (logDet float64) {
	copy(eq.work.Data, eq.cross.Data)
	for i := range eq.sites {
		s := &eq.sites[i]
		// The block is B = I + ΛᵀZᵀZΛ, and the site's share is ΛB⁻¹Λᵀ between its sums.
		b00, b01, b11 := 1+p*p*s.n+2*p*q*s.t+q*q*s.tt, r*(p*s.t+q*s.tt), 1+r*r*s.tt
		det := b00*b11 - b01*b01
		logDet += math.Log(det)
		k00, k01, k11 := p*p*b11/det, p*(q*b11-r*b01)/det, (q*q*b11-2*q*r*b01+r*r*b00)/det
		for j, a := range s.columns {
			one, run, row := k00*a.one+k01*a.run, k01*a.one+k11*a.run, eq.work.Row(a.column)
			for _, b := range s.columns[:j+1] {
				row[b.column] -= one*b.one + run*b.run
			}
		}
	}
	return logDet
}

// deviance is −2 log likelihood with the fixed effects and the error's variance profiled out. Theta
// is Λ, then the years' standard deviation relative to the error's.
func (eq *equations) deviance(theta []float64, restricted bool) float64 {
	logDet, last := eq.absorb(theta[0], theta[1], theta[2]), len(eq.solution)
	for i := range last + 1 {
		row := eq.work.Row(i)
		for j := range min(i+1, eq.years) {
			row[j] *= theta[3]
			if i < eq.years {
				row[j] *= theta[3]
			}
		}
		if i < eq.years {
			row[i]++
		}
	}
	leading := func(i int, row []float64) { copy(row, eq.work.Row(i)[:i+1]) }
	if !eq.factor.FactorRows(last, leading) {
		return math.Inf(1)
	}
	copy(eq.solution, eq.work.Row(last))
	eq.factor.Solve(eq.solution)
	eq.residual = eq.work.At(last, last) - linalg.Dot(eq.solution, eq.work.Row(last))
	if !(eq.residual > 1e-12*eq.cross.At(last, last)) {
		return math.Inf(1)
	}
	df, determined := float64(eq.n-eq.fixed), &eq.factor
	if !restricted {
		df, determined = float64(eq.n), &eq.yearFactor
		determined.FactorRows(eq.years, leading) // a leading block of a matrix that was just factored
	}
	return logDet + determined.LogDet() + df*(1+math.Log(2*math.Pi*eq.residual/df))
}
