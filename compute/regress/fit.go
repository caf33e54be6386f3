// Package regress fits linear models to spatial data by M-estimation, and measures their uncertainty
// with the spatial block bootstrap of Lahiri and Zhu (2006) as Wang and Zhu give it in "Resampling
// method for generalized one-per-stratum sampling designs" (Statistica Sinica).
//
// Fit gives a Model. A Region cut into blocks is a Grid. A Bootstrap joins the two and draws
// Replicates. A Search compares block sizes by Hall's criterion.
package regress

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/problem"
)

// Psi names the function ψ of the estimating equation Σ xᵢ ψ(yᵢ − xᵢᵀβ) = 0.
type Psi string

// The estimators. The bend k is the tuning constant times the residuals' robust scale.
const (
	// LeastSquares is ψ(e) = e.
	LeastSquares Psi = "ls"
	// Huber is e, cut off at ±k.
	Huber Psi = "huber"
	// PseudoHuber is e/√(1 + (e/k)²), which has the smooth derivative that the paper's theory asks for.
	PseudoHuber Psi = "pseudo-huber"
)

// DefaultTuning makes Huber's estimator 95% efficient on normal errors.
const DefaultTuning = 1.345

// Loss chooses the estimator. The zero value is least squares.
type Loss struct {
	Psi Psi
	// Tuning is in robust standard deviations. Zero means DefaultTuning.
	Tuning float64
}

// Robust reports whether the loss is other than least squares.
func (l Loss) Robust() bool { return l.Psi == Huber || l.Psi == PseudoHuber }

// Model is a fitted regression.
type Model struct {
	Coefficients, Residuals []float64
	// Scale is the residual standard deviation, or for a robust fit the median |residual| over 0.6745.
	Scale float64
	// Naive is the coefficients' covariance if the errors were independent: s²(XᵀX)⁻¹, with Huber's
	// (1981, section 7.6) s for a robust fit.
	Naive linalg.Matrix

	x    linalg.Matrix
	y    []float64
	loss Loss
	// Replicates are solved in the orthonormal basis of qr, where no unit of a covariate matters.
	qr *linalg.QR
	// working is ψ(e) over slope, the mean of ψ′. Least squares on it is a robust fit to first order.
	working []float64
	slope   float64
}

// Fit regresses y on the columns of x. Collinear columns give a *linalg.CollinearError. A robust
// fit re-estimates its scale at each reweighting, as MASS::rlm does.
func Fit(x linalg.Matrix, y []float64, loss Loss) (*Model, error) {
	if x.Rows <= x.Cols {
		return nil, problem.New("%d sites cannot fit %d coefficients", x.Rows, x.Cols).Fix("Use more sites or fewer covariates.")
	}
	qr, err := linalg.NewQR(x, nil)
	if err != nil {
		return nil, err
	}
	loss.Tuning = cmp.Or(loss.Tuning, DefaultTuning)
	m := &Model{x: x, y: y, loss: loss, qr: qr, Residuals: make([]float64, len(y))}
	m.setCoefficients(qr.Solve(y))
	m.Scale = math.Sqrt(linalg.Dot(m.Residuals, m.Residuals) / float64(x.Rows-x.Cols))
	if math.IsInf(m.Scale, 0) || math.IsNaN(m.Scale) {
		return nil, problem.New("the values are too large to square").Fix("Express them in a larger unit.")
	}
	if m.Scale <= m.rounding() {
		return nil, problem.New("the model fits the response exactly, so there is no uncertainty to measure").
			Fix("Check that the response varies, and that no covariate is computed from it.")
	}
	if loss.Robust() {
		if err := m.reweight(); err != nil {
			return nil, err
		}
	}
	m.Naive = qr.Inverse()
	variance := m.linearise()
	if m.slope == 0 {
		return nil, problem.New("the robust fit discounts every site").For("tuning").Fix("Use a larger tuning constant.")
	}
	for i := range m.Naive.Data {
		m.Naive.Data[i] *= variance
	}
	return m, nil
}

// rounding is the size of residual that arithmetic alone leaves.
func (m *Model) rounding() float64 {
	return 1e-13 * math.Sqrt(linalg.Dot(m.y, m.y)/float64(len(m.y)))
}

// setCoefficients updates the residuals, and returns the largest change in one.
func (m *Model) setCoefficients(beta []float64) (change float64) {
	m.Coefficients = beta
	for i, y := range m.y {
		residual := y - linalg.Dot(m.x.Row(i), beta)
		change, m.Residuals[i] = max(change, math.Abs(residual-m.Residuals[i])), residual
	}
	return change
}

func (m *Model) reweight() error {
	weights := make([]float64, len(m.y))
	for range 500 {
		for i, e := range m.Residuals {
			weights[i] = math.Abs(e)
		}
		slices.Sort(weights)
		if m.Scale = quantile(weights, 0.5) / 0.6745; m.Scale <= 1000*m.rounding() {
			break
		}
		for i := range weights {
			weights[i] = m.Weight(i)
		}
		beta, err := linalg.LeastSquares(m.x, m.y, weights)
		if err != nil {
			break
		}
		if m.setCoefficients(beta) <= 1e-10*m.Scale+m.rounding() {
			return nil
		}
	}
	return problem.New("the robust fit finds no scale for the residuals, as happens when half the responses are equal or fit exactly").
		For("psi").Fix("Use least squares.")
}

// Weight is ψ(e)/e for site i: 1 unless a robust fit discounts it.
func (m *Model) Weight(i int) float64 {
	_, weight, _ := m.influence().at(m.Residuals[i])
	return weight
}

// linearise sets the working residuals, and returns the s² of the naive covariance.
func (m *Model) linearise() float64 {
	f, n, p := m.influence(), float64(m.x.Rows), float64(m.x.Cols)
	m.working = make([]float64, len(m.y))
	var sum, squares float64
	for i, e := range m.Residuals {
		_, weight, slope := f.at(e)
		m.working[i], sum, squares = weight*e, sum+slope, squares+slope*slope
	}
	m.slope = sum / n
	for i := range m.working {
		m.working[i] /= m.slope
	}
	correction := 1 + p*(squares-sum*sum/n)/(n-1)/(n*m.slope*m.slope)
	return linalg.Dot(m.working, m.working) / (n - p) * correction * correction
}

// influence is a loss with its bend in the response's units.
type influence struct {
	bend   float64
	smooth bool
}

func (m *Model) influence() influence {
	if !m.loss.Robust() {
		return influence{bend: math.Inf(1)}
	}
	return influence{m.loss.Tuning * m.Scale, m.loss.Psi == PseudoHuber}
}

// at returns the loss ρ(e), the weight ψ(e)/e and the slope ψ′(e).
func (f influence) at(e float64) (loss, weight, slope float64) {
	size := math.Abs(e)
	switch {
	case f.smooth:
		root := math.Sqrt(1 + e*e/(f.bend*f.bend))
		weight = 1 / root
		return e * e / (1 + root), weight, weight * weight * weight
	case size <= f.bend:
		return e * e / 2, 1, 1
	}
	return f.bend * (size - f.bend/2), f.bend / size, 0
}
