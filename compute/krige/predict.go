package krige

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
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
	left, products := slices.Clone(t.terms), new(packet)
	f.products(products, shared)
	return f.combine(products, left, t.lags.sum(m)+own*t.squares), func() *contrast {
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
	// A curve's error is safe only with the exponential: it misses the spherical's kink, and smoother models magnify it.
	if m.Family == variogram.Exponential && m.PartialSill > 0 && t.groups == nil && len(sums)*len(t.units.b) > worthCurve &&
		t.sharedByCurve(sums, m, f.sites) {
		return sums
	}
	for k := 0; k < len(sums) && m.PartialSill > 0; k++ {
		sums[k] = t.covariance(m, f.sites.X[k], f.sites.Y[k])
	}
	return sums
}

// combine predicts a quantity with mean xᵀβ, covariance c with the sites, and variance v, both in
// sills. Taking c's products, the prediction is xᵀβ + cᵀΣ⁻¹(z − Xβ), and its variance is
// v − cᵀΣ⁻¹c + dᵀ(XᵀΣ⁻¹X)⁻¹d with d = x − XᵀΣ⁻¹c. It leaves d, whitened, in x.
func (f *Fit) combine(products *packet, x []float64, v float64) Prediction {
	terms, rest := products.take(len(x)), products.take(2)
	estimate := linalg.Dot(x, f.Beta) + rest[0]
	f.toBasis(x)
	linalg.AddScaled(x, -1, terms)
	f.information.SolveLower(x)
	return Prediction{estimate, f.scale * max(0, v-rest[1]+linalg.Dot(x, x))}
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

// PredictUnits predicts what would be measured at each of some unsampled units, nugget included. From
// an exact fit it takes time in n² for each.
func (f *Fit) PredictUnits(units Units) []Prediction {
	predictions := make([]Prediction, len(units.X))
	f.eachUnit(units, linalg.Matrix{}, func(k int, terms []float64, products *packet) {
		predictions[k] = f.combine(products, slices.Clone(terms), 1)
	})
	return predictions
}

// eachUnit hands over each unit's terms and products. Those with any extra rows of numbers at the sites come first.
func (f *Fit) eachUnit(units Units, extra linalg.Matrix, use func(k int, terms []float64, products *packet)) {
	units = units.withTerms().stretched(f.Anisotropy)
	under := func(rows linalg.Matrix) linalg.Matrix {
		return linalg.Matrix{Rows: extra.Rows + rows.Rows, Cols: rows.Cols, Data: slices.Concat(extra.Data, rows.Data)}
	}
	if f.Approximate {
		f.mapLocally(units, under(f.centred()), use)
		return
	}
	s := system{factor: f.factor, solved: under(f.solved)}
	for j := range extra.Rows {
		s.factor.SolveLower(s.solved.Row(j))
	}
	products := new(packet)
	s.unitProducts(products, f.correlation(f.last), f.sites.X, f.sites.Y, cloud{x: units.X, y: units.Y})
	for k := range units.X {
		use(k, units.Terms.Row(k), products)
	}
}

// CrossValidate predicts each site from the others, with β estimated anew and the covariance held.
// With P = Σ⁻¹ − Σ⁻¹X(XᵀΣ⁻¹X)⁻¹XᵀΣ⁻¹, site i's error is (Pz)ᵢ/Pᵢᵢ and its variance 1/Pᵢᵢ (Dubrule
// 1983). A site that alone determines a coefficient cannot be predicted, and gets NaN.
func (f *Fit) CrossValidate() []Prediction {
	switch {
	case f.leftOut != nil:
	case f.Approximate:
		f.leftOut = f.crossValidateLocally()
	default:
		products := new(packet)
		f.siteProducts(products, 0)
		for site := range f.z {
			f.leftOut = append(f.leftOut, f.without(site, products))
		}
	}
	return slices.Clone(f.leftOut)
}

// without takes a site's products, and predicts it from the others.
func (f *Fit) without(site int, products *packet) Prediction {
	d, rest := products.take(len(f.Beta)), products.take(2)
	f.information.SolveLower(d)
	precision := rest[1] - linalg.Dot(d, d)
	if precision < 1e-9*rest[1] {
		precision = math.NaN()
	}
	return Prediction{f.z[site] - rest[0]/precision, f.scale / precision}
}

// Detected corrects a prediction of what observers would count for a detection rate that was
// estimated independently with standard error se. The variance is that of a product (Goodman 1960),
// with the variance of 1/rate by the delta method.
func (p Prediction) Detected(rate, se float64) Prediction {
	inverseVariance := se * se / math.Pow(rate, 4)
	return Prediction{p.Estimate / rate, p.Variance/(rate*rate) + (p.Estimate*p.Estimate+p.Variance)*inverseVariance}
}
