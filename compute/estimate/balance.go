package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/linalg"
)

// Balance is what a cube sample was balanced on.
type Balance struct {
	// X has a row for each site, and Totals an element for each of its columns.
	X      linalg.Matrix
	Totals []float64
	// Stratum numbers the strata of the draw from 0, and Sizes has the size of each.
	Stratum []int32
	Sizes   []float64
	// BySize says that probabilities followed a size. The weights are then not made to add up to Sizes, which
	// would let the few smallest units decide every total.
	BySize bool
}

const (
	// sitesPerBalancedTerm is the fewest sites that can support each total.
	sitesPerBalancedTerm = 3
	// sitesPerKeptGroup is how many sites the strata need on average for each to keep its own size.
	sitesPerKeptGroup = 10
)

// Rebalanced returns the sample of a cube design with weights that reproduce the totals exactly. The draw only comes
// near them, and far from near when a few units hold much of a total (Deville and Tillé 2004).
//
// The factors are linear in wx, or raked where that would leave a weight that is not positive. If the sites are too
// few, or no positive weights will do, it returns the sample as it was and false.
func (s Sample) Rebalanced(b Balance) (Sample, bool) {
	columns, totals := s.keptSums(b)
	if len(s.Weight) < sitesPerBalancedTerm*(len(totals)+b.X.Cols) || s.Clusters != nil {
		return s, false
	}
	balanced := b.X.Transpose()
	for j, total := range b.Totals {
		columns = append(columns, balanced.Row(j))
		totals = append(totals, total)
	}
	given := &Calibration{}
	given.X, given.Totals = independent(columns, totals)
	x, totals := scaledColumns(given.X, given.Totals)
	v := &Covariates{X: x, z: linalg.NewMatrix(x.Rows, x.Cols), design: s.Weight, rebalanced: true, given: given}
	meanWeight := floats.Sum(s.Weight) / float64(x.Rows)
	for i, w := range s.Weight {
		linalg.AddScaled(v.z.Row(i), w/meanWeight, x.Row(i))
	}
	for _, raked := range []bool{false, true} {
		if weights, err := (Calibration{Raked: raked}).solve(v, totals); err == nil && slices.Min(weights) > 0 {
			given.Raked = raked
			s.Weight = weights
			s.Covariates = v
			s.PostStratum = nil
			return s, true
		}
	}
	return s, false
}

// residualDF multiplies (Σe²)²/Σe⁴. Satterthwaite's rule with one degree of freedom for each square has 1, and
// 3 would give normal residuals all their n. It was tuned: see docs/validation.md.
const residualDF = 1.5

// withResidualDF lowers the degrees of freedom of a rebalanced sample to what its residuals e show. Those tend
// to grow with a skewed column, so that a few large units decide the variance.
func (d *Domain) withResidualDF(c *calibration, r []float64) *calibration {
	e := d.estimator
	if v := e.survey.sample.Covariates; v == nil || !v.rebalanced || e.method.interval != calibratedInterval {
		return c
	}
	var squares, fourths float64
	for _, residual := range e.projection.project(r) {
		square := residual * residual
		squares += square
		fourths += square * square
	}
	df := residualDF * squares * squares / fourths
	if !(df < c.df) {
		return c
	}
	fewer := *c
	fewer.df = df
	fewer.critical = e.Critical(df)
	return &fewer
}

// keptSums has a column and a total for each stratum's size or, under BySize, for its number of sites. Sizes that
// the weights were already scaled to take the strata's place.
func (s *Sample) keptSums(b Balance) (columns [][]float64, totals []float64) {
	n := len(s.Weight)
	codes := b.Stratum
	if s.PostStratum != nil {
		codes = s.PostStratum
	}
	groups := groupBy(slices.Concat(s.byStratum()...), codes)
	for k, sites := range groups {
		if k == 0 || n >= sitesPerKeptGroup*len(groups) {
			columns = append(columns, make([]float64, n))
			totals = append(totals, 0)
		}
		last := len(totals) - 1
		for _, i := range sites {
			columns[last][i] = 1
			if b.BySize {
				columns[last][i] = 1 / s.Weight[i]
			}
		}
		switch {
		case b.BySize:
			totals[last] += float64(len(sites))
		case s.PostStratum != nil:
			totals[last] += sumOver(sites, s.Weight)
		default:
			totals[last] += b.Sizes[b.Stratum[sites[0]]]
		}
	}
	return columns, totals
}

// independent leaves out each column that those before it imply, such as a class without sites, or the
// column of the strata.
func independent(columns [][]float64, totals []float64) (x linalg.Matrix, kept []float64) {
	var basis [][]float64
	var data []float64
	for j, column := range columns {
		rest := slices.Clone(column)
		for _, direction := range basis {
			linalg.AddScaled(rest, -linalg.Dot(rest, direction), direction)
		}
		if length := math.Sqrt(linalg.Dot(rest, rest)); length > 1e-5*math.Sqrt(linalg.Dot(column, column)) {
			floats.Scale(1/length, rest)
			basis = append(basis, rest)
			data = append(data, column...)
			kept = append(kept, totals[j])
		}
	}
	return linalg.Matrix{Rows: len(kept), Cols: len(columns[0]), Data: data}.Transpose(), kept
}
