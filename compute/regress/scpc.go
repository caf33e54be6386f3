package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/linalg"
	"quadrat/compute/search"
)

// StdErrors has each coefficient's standard error. A coefficient errs by Σaᵢeᵢ, and its variance is the mean
// square of that sum over the residuals, weighted by each component in turn.
func (c *Components) StdErrors(m *Model) []float64 {
	inverse, errors := m.qr.Inverse(), make([]float64, m.x.Cols)
	for j := range errors {
		sums := c.weighted(m.x.MulVec(inverse.Row(j))).MulVec(m.working)
		errors[j] = math.Sqrt(linalg.Dot(sums, sums) / float64(c.Len()))
	}
	return errors
}

// Criticals has, for each coefficient, the multiple of its standard error that gives an interval the level
// under every benchmark covariance up to the strongest. It holds both for a plain mean and, given the model's
// covariates, for that coefficient (Müller and Watson 2023). It is infinite where the residuals cannot show the error.
func (c *Components) Criticals(m *Model, level float64) []float64 {
	var benchmarks []linalg.Matrix
	for _, faster := range []float64{1, 3, 10} {
		benchmarks = append(benchmarks, c.correlations(faster*c.decay))
	}
	benchmarks = append(benchmarks, linalg.NewMatrix(len(c.clusters), len(c.clusters)))
	critical := func(a []float64, residuals bool) (most float64) {
		weights := c.weighted(a)
		for j := 0; residuals && j < weights.Rows; j++ {
			// Weighting residuals is weighting the errors by what the covariates leave of the weights.
			linalg.AddScaled(weights.Row(j), -1, m.x.MulVec(m.qr.Solve(weights.Row(j))))
		}
		weights = linalg.Matrix{Rows: weights.Rows + 1, Cols: weights.Cols, Data: slices.Concat(a, weights.Data)}
		for _, benchmark := range benchmarks {
			most = max(most, criticalRatio(c.covariance(weights, benchmark), level))
		}
		return most
	}
	inverse, ofMean := m.qr.Inverse(), critical(slices.Repeat([]float64{1}, m.x.Rows), false)
	criticals := make([]float64, m.x.Cols)
	for j := range criticals {
		criticals[j] = max(ofMean, critical(m.x.MulVec(inverse.Row(j)), true))
	}
	return criticals
}

// covariance is that of the weighted sums of errors whose clusters have the given correlations.
func (c *Components) covariance(weights, correlations linalg.Matrix) *mat.SymDense {
	sums, own := linalg.NewMatrix(weights.Rows, len(c.clusters)), linalg.NewMatrix(weights.Rows, weights.Cols)
	for j := range weights.Rows {
		for k, one := range c.clusters {
			for _, i := range one.sites {
				sums.Row(j)[k] += weights.At(j, i)
				own.Set(j, i, weights.At(j, i)*(1-correlations.At(k, k)))
			}
		}
	}
	omega := mat.NewSymDense(weights.Rows, nil)
	for j := range weights.Rows {
		spread := correlations.MulVec(sums.Row(j))
		for l := range j + 1 {
			omega.SetSym(j, l, linalg.Dot(spread, sums.Row(l))+linalg.Dot(own.Row(j), weights.Row(l)))
		}
	}
	return omega
}

// criticalRatio is the value that |z₀| over the root mean square of z₁ … z_q stays under with the given
// probability, for normal z of covariance Ω.
func criticalRatio(omega *mat.SymDense, level float64) float64 {
	const most = 1e3
	size := omega.SymmetricDim()
	var eigen mat.EigenSym
	var root mat.Dense
	eigen.Factorize(omega, true)
	eigen.VectorsTo(&root)
	values := eigen.Values(nil)
	root.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(max(0, values[j])) }, &root)
	first, rest := mat.NewSymDense(size, nil), mat.NewSymDense(size, nil)
	first.SymRankOne(first, 1, root.RowView(0))
	rest.SymOuterK(1/float64(size-1), root.Slice(1, size, 0, size).T())
	exceeds := func(ratio float64) float64 {
		form := mat.NewSymDense(size, nil)
		form.ScaleSym(-ratio*ratio, rest)
		form.AddSym(form, first)
		eigen.Factorize(form, false)
		return positiveChance(eigen.Values(nil))
	}
	if exceeds(most) > 1-level {
		return math.Inf(1)
	}
	_, high := search.Bisect(math.Log(0.1), math.Log(most), 24, func(logValue float64) bool { return exceeds(math.Exp(logValue)) > 1-level })
	return math.Exp(high)
}

// positiveChance is P(Σωᵢχᵢ² > 0) for ascending ω of which only the last is positive. With ηᵢ = −ωᵢ/ω_last, it is
// (2/π)∫ Π sin θ/√(sin²θ + ηᵢ) dθ over a quarter turn (Bakirov and Székely 2006).
func positiveChance(omegas []float64) float64 {
	const nodes = 64
	last, sum := omegas[len(omegas)-1], 0.0
	if last <= 0 {
		return 0
	}
	for k := range nodes {
		sine, product := math.Sin((float64(k)+0.5)*math.Pi/(2*nodes)), 1.0
		for _, omega := range omegas[:len(omegas)-1] {
			product *= sine * sine / (sine*sine + max(0, -omega/last))
		}
		sum += math.Sqrt(product) / nodes
	}
	return sum
}
