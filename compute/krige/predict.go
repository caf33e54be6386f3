package krige

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
	"quadrat/internal/slice"
)

// Prediction is a best linear unbiased prediction and the variance of its error.
type Prediction struct{ Estimate, Variance float64 }

// Predict predicts a target over a finite population, of which site k of the fit is unit rows[k].
// The sampled units count at their measured values, so a census has no error.
func (f *Fit) Predict(t *Target, rows []int) Prediction {
	p, _ := f.predict(t, rows)
	return p
}

// PredictBlock predicts an integral over an area or along lines, for which the target's units are a
// fine grid. Over a continuum the nugget averages away, and the sites are no part of the whole.
func (f *Fit) PredictBlock(t *Target) Prediction { return f.Predict(t, nil) }

// predict takes nil rows for a continuum. Its function describes the error, and is nil if there is none.
func (f *Fit) predict(t *Target, rows []int) (Prediction, func() *contrast) {
	measured, known := 0.0, 0
	for k, i := range rows {
		if b := t.weights[i]; b != 0 {
			measured, known = measured+b*f.z[k], known+1
		}
	}
	if known == len(t.places.b) {
		return Prediction{Estimate: measured}, nil
	}
	if t = t.stretched(f.Anisotropy); f.Approximate {
		p, c := f.predictLocally(t, rows)
		return p, func() *contrast { return c }
	}
	t.prepare()
	m := f.correlation(f.last)
	shared, own := f.shared(m, t), m.PartialSill
	for k, i := range rows {
		shared[k], own = shared[k]+m.Nugget*t.weights[i], m.Sill()
	}
	f.factor.SolveLower(shared)
	left := slices.Clone(t.terms)
	return f.combine(shared, left, t.lags.sum(m)+own*t.squares), func() *contrast {
		// The sites' weights are Σ⁻¹(c + X(XᵀΣ⁻¹X)⁻¹d).
		f.information.SolveUpper(left)
		for j, share := range left {
			linalg.AddScaled(shared, share, f.solved.Row(j))
		}
		f.factor.SolveUpper(shared)
		c := new(contrast)
		c.addNoise(shared, t, rows)
		if len(f.tried) > 0 {
			c.addPairs(f.sites, shared, t)
		}
		return c
	}
}

// shared is the spatial covariance of each site with the target.
func (f *Fit) shared(m variogram.Model, t *Target) []float64 {
	sums := make([]float64, len(f.z))
	for k := 0; k < len(sums) && m.PartialSill > 0; k++ {
		sums[k] = t.covariance(m, f.sites.X[k], f.sites.Y[k])
	}
	return sums
}

// combine predicts a quantity with mean xᵀβ, covariance c with the sites, and variance v, both in
// sills. Given L⁻¹c, the prediction is xᵀβ + cᵀΣ⁻¹(z − Xβ), and its variance is
// v − cᵀΣ⁻¹c + dᵀ(XᵀΣ⁻¹X)⁻¹d with d = x − XᵀΣ⁻¹c. It leaves d, whitened, in x.
func (f *Fit) combine(solved, x []float64, v float64) Prediction {
	estimate := linalg.Dot(x, f.Beta) + linalg.Dot(solved, f.whitened)
	f.toBasis(x)
	for j := range x {
		x[j] -= linalg.Dot(solved, f.solved.Row(j))
	}
	f.information.SolveLower(x)
	return Prediction{estimate, f.scale * max(0, v-linalg.Dot(solved, solved)+linalg.Dot(x, x))}
}

// toBasis turns a row of terms into one of their orthonormal basis.
func (f *Fit) toBasis(x []float64) {
	r := f.basis.R
	for j := range x {
		for k := range j {
			x[j] -= r.At(k, j) * x[k]
		}
		x[j] /= r.At(j, j)
	}
}

// batch is how many right-hand sides are solved together.
const batch = 32

// Batches divides units into groups that PredictUnits takes no longer over apart than together.
func (f *Fit) Batches(units Units) (batches [][]int) {
	if !f.Approximate {
		return slices.Collect(slices.Chunk(slice.Sequence(len(units.X)), 64*batch))
	}
	for _, group := range f.tiles().group(f.Anisotropy.Stretch(units.X, units.Y)) {
		batches = append(batches, group.members)
	}
	return batches
}

// PredictUnits predicts what would be measured at each of some unsampled units, nugget included. From
// an exact fit it takes time in n² for each.
func (f *Fit) PredictUnits(units Units) []Prediction {
	units = units.withTerms().stretched(f.Anisotropy)
	if f.Approximate {
		predictions := make([]Prediction, len(units.X))
		for _, group := range f.tiles().group(units.X, units.Y) {
			for k, p := range f.around(group.tile).PredictUnits(units.Take(group.members)) {
				predictions[group.members[k]] = p
			}
		}
		return predictions
	}
	m, predictions := f.correlation(f.last), make([]Prediction, len(units.X))
	var shared linalg.Matrix
	x := make([]float64, len(f.Beta))
	for start := 0; start < len(predictions); start += batch {
		shared = resized(shared, min(batch, len(predictions)-start), len(f.z))
		for k := range shared.Rows {
			linalg.Distances(shared.Row(k), units.X[start+k], units.Y[start+k], f.sites.X, f.sites.Y)
		}
		m.Covariances(shared.Data, shared.Data)
		f.factor.SolveLowerRows(shared, &f.work)
		for k := range shared.Rows {
			copy(x, units.Terms.Row(start+k))
			predictions[start+k] = f.combine(shared.Row(k), x, 1)
		}
	}
	return predictions
}

// CrossValidate predicts each site from the others, with β estimated anew and the covariance held.
// With P = Σ⁻¹ − Σ⁻¹X(XᵀΣ⁻¹X)⁻¹XᵀΣ⁻¹, site i's error is (Pz)ᵢ/Pᵢᵢ and its variance 1/Pᵢᵢ (Dubrule
// 1983). A site that alone determines a coefficient cannot be predicted, and gets NaN.
func (f *Fit) CrossValidate() []Prediction {
	switch {
	case f.leftOut != nil:
	case f.Approximate:
		f.leftOut = make([]Prediction, len(f.z))
		for _, leaf := range f.tiles().leaves {
			if len(leaf.own) == 0 {
				continue
			}
			local := f.around(leaf)
			for k, p := range local.leaveOut(len(local.z) - len(leaf.own)) {
				f.leftOut[leaf.own[k]] = p
			}
		}
	default:
		f.leftOut = f.leaveOut(0)
	}
	return slices.Clone(f.leftOut)
}

// leaveOut cross-validates the sites from the given one on.
func (f *Fit) leaveOut(first int) []Prediction {
	n := len(f.z)
	predictions, d := make([]Prediction, n), make([]float64, len(f.Beta))
	var columns linalg.Matrix
	for start := first; start < n; start += batch {
		columns = resized(columns, min(batch, n-start), n)
		clear(columns.Data)
		for k := range columns.Rows {
			columns.Set(k, start+k, 1)
		}
		f.factor.SolveLowerRows(columns, &f.work)
		for k := range columns.Rows {
			column := columns.Row(k)
			for j := range d {
				d[j] = linalg.Dot(column, f.solved.Row(j))
			}
			f.information.SolveLower(d)
			whole := linalg.Dot(column, column)
			precision := whole - linalg.Dot(d, d)
			if precision < 1e-9*whole {
				precision = math.NaN()
			}
			predictions[start+k] = Prediction{f.z[start+k] - linalg.Dot(column, f.whitened)/precision, f.scale / precision}
		}
	}
	return predictions[first:]
}

// Detected corrects a prediction of what observers would count for a detection rate that was
// estimated independently with standard error se. The variance is that of a product (Goodman 1960),
// with the variance of 1/rate by the delta method.
func (p Prediction) Detected(rate, se float64) Prediction {
	inverseVariance := se * se / math.Pow(rate, 4)
	return Prediction{p.Estimate / rate, p.Variance/(rate*rate) + (p.Estimate*p.Estimate+p.Variance)*inverseVariance}
}
