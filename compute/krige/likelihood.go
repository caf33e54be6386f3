package krige

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

// keptDistances is the largest sample whose distances and correlations are kept between evaluations.
// Beyond it they would treble the memory and save a hundredth of the time.
const keptDistances = 2000

// A point is the two parameters left once β and the sill are profiled out: the logarithms of the
// range and of partial sill over nugget. On these scales the likelihood's ridge is straight.
type point [2]float64

const (
	logRange = iota
	logRatio
)

// likelihood evaluates −2 log L. It works with an orthonormal basis Q of the terms and with the
// ordinary residuals, so that neither the scale nor the mean of the data costs precision.
type likelihood struct {
	sites   Units
	z       []float64
	options Options

	basis    *linalg.QR
	ordinary []float64
	// data holds the rows of Qᵀ and then the ordinary residuals.
	data linalg.Matrix
	// variance is the mean squared ordinary residual.
	variance float64
	exact    bool

	distances linalg.Symmetric
	// spatial holds the correlations of the spatial part at spatialRange, which half of all
	// evaluations share with the one before.
	spatial      []float64
	spatialRange float64
	// closest and spacing are the least and the mean distance to the nearest other place.
	closest, spacing, diameter float64

	// system is that of the data and the correlation matrix R at last. information is the factor of QᵀR⁻¹Q.
	system
	information linalg.Cholesky
	last        point
	value       float64
	// shift is information's L⁻¹ times QᵀR⁻¹r, and squares the generalised residual sum of squares.
	shift   []float64
	squares float64

	// deviations has each site's standard deviation given the sites before it.
	deviations []float64

	// vecchia stands in for factor when the fit is approximate, and part is the pilot of a large sample.
	vecchia *approximation
	part    *likelihood
	// moved says that the sites have been stretched since they were measured.
	moved bool
	// tried holds the points of the scan, over which a calibrated interval averages.
	tried []plausible

	evaluations int
}

func (l *likelihood) prepare(sites Units, z []float64, o Options) error {
	basis, err := linalg.NewQR(sites.Terms, nil)
	if err != nil {
		return err
	}
	if o.Family == "" {
		o.Family = variogram.Exponential
	}
	n, p := len(z), sites.Terms.Cols
	l.sites = sites
	l.options = o
	l.basis = basis
	l.spatialRange = math.NaN()
	l.evaluations = 0
	l.tried = l.tried[:0]
	l.data = resized(l.data, p+1, n)
	l.solved = resized(l.solved, p+1, n)
	l.shift = make([]float64, p)
	copy(l.data.Data, basis.Basis.Data)
	l.respond(z)
	l.deviations = slices.Grow(l.deviations[:0], n)[:n]
	l.vecchia = nil
	l.part = nil
	l.moved = false
	if !o.approximates(n) || n <= pilotSites {
		l.measure()
	} else {
		box := frame.BoxOf(sites.X, sites.Y)
		l.diameter, l.closest, l.spacing = frame.Distance(box.Width(), box.Height()), l.pilot().closest, l.pilot().closest
	}
	if o.approximates(n) {
		l.vecchia = newApproximation(l)
	}
	return nil
}

// respond sets the values at the sites.
func (l *likelihood) respond(z []float64) {
	l.z = z
	l.ordinary = l.basis.Solve(z)
	l.last = point{math.NaN()}
	residuals := l.data.Row(len(l.shift))
	for i := range residuals {
		residuals[i] = z[i] - linalg.Dot(l.sites.Terms.Row(i), l.ordinary)
	}
	n := float64(len(z))
	l.variance = linalg.Dot(residuals, residuals) / n
	l.exact = l.variance <= 1e-26*linalg.Dot(z, z)/n && !l.scaleIsFixed()
}

// move puts the sites at other places, and forgets their distances.
func (l *likelihood) move(sites Units) {
	l.sites, l.last, l.moved, l.distances = sites, point{math.NaN()}, true, linalg.Symmetric{}
}

func resized(m linalg.Matrix, rows, cols int) linalg.Matrix {
	return linalg.Matrix{Rows: rows, Cols: cols, Data: slices.Grow(m.Data[:0], rows*cols)[:rows*cols]}
}

// measure finds the distances between the sites, and the scales that bound the range.
func (l *likelihood) measure() {
	x, y, n := l.sites.X, l.sites.Y, len(l.z)
	box := frame.BoxOf(x, y)
	l.diameter = frame.Distance(box.Width(), box.Height())
	nearest := slices.Repeat([]float64{l.diameter}, n)
	fill := func(i int, row []float64) {
		linalg.Distances(row, x[i], y[i], x, y)
		least := nearest[i]
		for j, h := range row {
			if h < least && h > 0 {
				least = h
			}
			if h < nearest[j] && h > 0 {
				nearest[j] = h
			}
		}
		nearest[i] = least
	}
	if n <= keptDistances {
		l.distances.Fill(n, fill)
	} else {
		for i := range n {
			fill(i, l.solved.Data[:i+1])
		}
	}
	l.closest, l.spacing = slices.Min(nearest), 0
	for _, h := range nearest {
		l.spacing += h / float64(n)
	}
}

// correlation is the model at a point, with a sill of one.
func (l *likelihood) correlation(at point) variogram.Model {
	return variogram.Model{
		Family: l.options.Family, Range: math.Exp(at[logRange]),
		Nugget: 1 / (1 + math.Exp(at[logRatio])), PartialSill: 1 / (1 + math.Exp(-at[logRatio])),
	}
}

func isPositive(fixed *float64) bool { return fixed != nil && *fixed > 0 }

func (l *likelihood) scaleIsFixed() bool {
	return isPositive(l.options.Nugget) || isPositive(l.options.PartialSill)
}

// freedom is the count of observations that the likelihood is of.
func (l *likelihood) freedom() float64 {
	if l.options.ML {
		return float64(len(l.z))
	}
	return float64(len(l.z) - len(l.shift))
}

// sill is the total variance at the point last evaluated: what a fixed variance implies, or else
// the one that maximises the likelihood.
func (l *likelihood) sill(at point) float64 {
	switch o := l.options; {
	case l.exact:
		return 0
	case isPositive(o.Nugget):
		return *o.Nugget * (1 + math.Exp(at[logRatio]))
	case isPositive(o.PartialSill):
		return *o.PartialSill * (1 + math.Exp(-at[logRatio]))
	}
	return l.squares / l.freedom()
}

// at returns −2 log L, or +Inf where the covariance matrix is singular:
// log|Σ| + rᵀΣ⁻¹r + n·log 2π for ML, and log|XᵀΣ⁻¹X| − p·log 2π more for REML (Harville 1977).
func (l *likelihood) at(at point) float64 {
	if at == l.last {
		return l.value
	}
	l.last, l.value = at, math.Inf(1)
	if l.options.Step != nil {
		l.options.Step()
	}
	l.evaluations++
	if l.vecchia != nil {
		l.value = l.vecchia.at(at)
		l.last = at
		return l.value
	}
	if !l.factorAt(l.correlation(at)) {
		return l.value
	}
	for i := range l.deviations {
		l.deviations[i] = l.factor.Deviation(i)
	}
	copy(l.solved.Data, l.data.Data)
	l.factor.SolveLowerRows(l.solved, &l.work)
	l.value = l.fromSolved(at, l.factor.LogDet())
	return l.value
}

// independent is −2 log L with no spatial part, which needs no factoring.
func (l *likelihood) independent() float64 {
	l.last = point{math.NaN()}
	copy(l.solved.Data, l.data.Data)
	return l.fromSolved(point{0, math.Inf(-1)}, 0)
}

func (l *likelihood) factorAt(m variogram.Model) bool {
	if len(l.z) <= keptDistances && !l.moved {
		return l.factor.FactorMapped(&l.distances, 1, func(dst, distances []float64) {
			if m.Range != l.spatialRange {
				l.spatial, l.spatialRange = slices.Grow(l.spatial[:0], len(dst))[:len(dst)], m.Range
				variogram.Model{Family: m.Family, PartialSill: 1, Range: m.Range}.Covariances(l.spatial, distances)
			}
			linalg.Scale(dst, m.PartialSill, l.spatial)
		})
	}
	return l.factor.FactorDistances(l.sites.X, l.sites.Y, 1, m.Covariances)
}

func (l *likelihood) fromSolved(at point, logDet float64) float64 {
	p := len(l.shift)
	residuals := l.solved.Row(p)
	definite := l.information.FactorRows(p, func(i int, row []float64) {
		for j := range row {
			row[j] = linalg.Dot(l.solved.Row(i), l.solved.Row(j))
		}
		l.shift[i] = linalg.Dot(l.solved.Row(i), residuals)
	})
	if !definite {
		return math.Inf(1)
	}
	l.information.SolveLower(l.shift)
	l.squares = linalg.Dot(residuals, residuals) - linalg.Dot(l.shift, l.shift)
	if l.exact {
		return 0
	}
	sill := l.sill(at)
	if !(sill > 0) {
		return math.Inf(1)
	}
	value := logDet + l.squares/sill + l.freedom()*math.Log(2*math.Pi*sill)
	if !l.options.ML {
		value += l.information.LogDet()
		for j := range p {
			value += 2 * math.Log(l.basis.R.At(j, j))
		}
	}
	return value
}

// shifted is how far the generalised coefficients of the basis are from the ordinary ones.
func (l *likelihood) shifted() []float64 {
	beta := slices.Clone(l.shift)
	l.information.SolveUpper(beta)
	return beta
}
