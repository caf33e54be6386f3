// Package krige fits spatial linear models by likelihood and predicts weighted sums over a finite
// population from them: finite population block kriging (Ver Hoef 2008). Memory grows with the
// square of the sample, unless the fit is approximate, and only linearly with the population.
package krige

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
)

// MaxSites is the largest sample that can be fitted exactly. Its factor takes 256 MB.
const MaxSites = 8000

// mostSites is the largest that can be fitted at all.
const mostSites = 500_000

// Units are places with their rows of the model matrix.
type Units struct {
	X, Y []float64
	// Terms includes the intercept. Leave it empty for a model with a constant mean.
	Terms linalg.Matrix
}

// Take returns the given units, in that order.
func (u Units) Take(rows []int) Units {
	taken := Units{X: make([]float64, len(rows)), Y: make([]float64, len(rows))}
	for k, i := range rows {
		taken.X[k], taken.Y[k] = u.X[i], u.Y[i]
	}
	if u.Terms.Cols > 0 {
		taken.Terms = u.Terms.Take(rows)
	}
	return taken
}

// withTerms supplies the intercept of a constant mean.
func (u Units) withTerms() Units {
	if u.Terms.Cols == 0 {
		u.Terms = linalg.NewMatrix(len(u.X), 1)
		for i := range u.Terms.Data {
			u.Terms.Data[i] = 1
		}
	}
	return u
}

// Options choose the model. The zero value estimates an exponential covariance by REML.
type Options struct {
	Family variogram.Family
	// ML maximises the full likelihood instead of the restricted one.
	ML bool
	// Each parameter that is not nil is held at that value.
	Nugget, PartialSill, Range *float64
	// Anisotropic also estimates a direction in which correlation reaches further.
	Anisotropic bool
	// Approximate fits and predicts in time and memory that grow only linearly with the sample. A few
	// hundred sites are fitted exactly all the same.
	Approximate bool
	// Quick reaches the same optimum in fewer factorings, but to fewer digits. It is for simulations, which fit
	// thousands of samples. It affects only an exponential model with no fixed parameter.
	Quick bool
	// Uncalibrated promises that the fit is not for Calibrate, so a quick scan may skip points that only it needs.
	Uncalibrated bool
	// Step, when not nil, is called before each factoring, of which a fit takes a few dozen.
	Step func()
	// Team, when not nil, shares out an approximate fit, its predictions, and any simulation. It returns RunPart
	// of each part's input, and may ask for several inputs at once.
	Team func(parts int, input func(part int) []float64) [][]float64
}

// Parameters is the number of covariance parameters that are estimated.
func (o Options) Parameters() int {
	count := 0
	if o.Nugget == nil {
		count++
	}
	if o.PartialSill == nil {
		count++
	}
	if o.Range == nil && !isZero(o.PartialSill) {
		count++
	}
	if o.Anisotropic && !isZero(o.PartialSill) {
		count += 2
	}
	return count
}

func (o Options) approximates(sites int) bool { return o.Approximate && sites > 2*fewestApproximated }

func isZero(fixed *float64) bool { return fixed != nil && *fixed == 0 }

func (o Options) check() error {
	switch {
	case o.Nugget != nil && !(*o.Nugget >= 0):
		return problem.New("the nugget is negative").For("nugget").Fix("Give a variance of zero or more.")
	case o.PartialSill != nil && !(*o.PartialSill >= 0):
		return problem.New("the partial sill is negative").For("psill").Fix("Give a variance of zero or more.")
	case o.Range != nil && !(*o.Range > 0):
		return problem.New("the range is not positive").For("range").Fix("Give a distance above zero.")
	case isZero(o.Nugget) && isZero(o.PartialSill):
		return problem.New("the nugget and the partial sill are both zero").For("psill").Fix("Make one of them positive.")
	}
	return nil
}

// Boundary tells which limits of the parameters an estimate reached.
type Boundary struct {
	// Exact means that the terms alone reproduce the response, as when it is constant. Both
	// variances are then zero, and so is that of any prediction.
	Exact bool
	// Independent means that the partial sill is zero, so the range has no meaning.
	Independent bool
	// NoNugget means that the nugget is zero, or as near as the arithmetic allows.
	NoNugget bool
	// NoSill means that the range is so far beyond the sites that only its ratio to the partial sill
	// is determined.
	NoSill bool
}

// Fit is a fitted model. The zero value is ready for Estimate, and estimating again reuses its
// memory. A Fit is for one goroutine at a time.
type Fit struct {
	Model variogram.Model
	// Anisotropy is none unless the options ask for it. The model's range is then the long axis's, and
	// AnisotropyGain is how much lower −2 log L is than without it.
	Anisotropy     variogram.Anisotropy
	AnisotropyGain float64
	// Approximate says whether Vecchia's likelihood was used.
	Approximate bool
	// Beta holds the generalised least-squares coefficients of the terms.
	Beta []float64
	// Minus2LogLik includes its constants, as spmodel's does. It is NaN for an Exact fit.
	Minus2LogLik float64
	// AIC counts the estimated covariance parameters, and under ML the coefficients too.
	AIC      float64
	Boundary Boundary
	// Evaluations counts the factorings that the estimate took.
	Evaluations int

	likelihood
	// scale is the sill: likelihood works with correlations.
	scale float64
	// The rest is made when first needed.
	leftOut []Prediction
	tiling  *tiling
}

// Estimate fits the response z, measured at the sites. The slices must hold finite numbers and stay
// unchanged while the fit is in use. Collinear terms give a *linalg.CollinearError.
func (f *Fit) Estimate(sites Units, z []float64, o Options) error {
	sites = sites.withTerms()
	if err := o.check(); err != nil {
		return err
	}
	if err := o.checkSize(len(z), sites.Terms.Cols); err != nil {
		return err
	}
	if size := linalg.Dot(z, z); !(size < 1e200) {
		return problem.New("the values are too large to square").For("var").Fix("Express them in larger units.")
	}
	if err := f.prepare(sites, z, o); err != nil {
		return err
	}
	best := f.maximise()
	f.Minus2LogLik, f.Anisotropy, f.AnisotropyGain = f.at(best), variogram.Anisotropy{}, 0
	if isotropic := f.Minus2LogLik; o.Anisotropic && !math.IsInf(isotropic, 1) && !f.exact && !isZero(o.PartialSill) && f.diameter > 0 {
		f.Anisotropy, best = f.bestAnisotropy(best)
		if err := f.prepare(sites.stretched(f.Anisotropy), z, o); err != nil {
			return err
		}
		best = f.maximise(best)
		f.Minus2LogLik = f.at(best)
		f.AnisotropyGain = isotropic - f.Minus2LogLik
	}
	if math.IsInf(f.Minus2LogLik, 1) {
		return problem.New("the covariance matrix is singular: some sites are at the same place, or too close for this model without a nugget").
			For("nugget").Fix("Let the nugget be estimated, or make it larger.")
	}
	f.finish(best)
	return nil
}

func (o Options) checkSize(n, terms int) error {
	if n > mostSites {
		return problem.New("%s are sampled, and kriging supports at most %s in one fit", words.Count(n, "site"), words.Int(mostSites)).
			For("stratum").Fix("Fit the strata separately, or use a design-based estimate.")
	}
	if n > MaxSites && !o.Approximate {
		return problem.New("%s are sampled, and kriging supports at most %s in one exact fit", words.Count(n, "site"), words.Int(MaxSites)).
			For("fitting", "approximate").Fix("Fit approximately, or fit the strata separately.")
	}
	parameters := o.Parameters()
	if n < terms+parameters {
		return problem.New("%s cannot determine %s and %s", words.Count(n, "sampled site"),
			words.Count(terms, "coefficient"), words.Count(parameters, "covariance parameter")).
			For("var").Fix("Sample more sites, use fewer covariates or strata, or fix the covariance parameters.")
	}
	return nil
}

// finish reports the point that the likelihood was last evaluated at.
func (f *Fit) finish(best point) {
	p := f.basis.R.Rows
	f.Model = f.correlation(best)
	f.scale, f.Evaluations = f.sill(best), f.evaluations
	f.Model.Nugget *= f.scale
	f.Model.PartialSill *= f.scale
	f.options.restore(&f.Model)
	f.Boundary = f.boundary(best)
	if f.Boundary.Exact {
		f.Minus2LogLik = math.NaN()
	}
	f.AIC = f.Minus2LogLik + 2*float64(f.options.Parameters())
	if f.options.ML {
		f.AIC += 2 * float64(p)
	}

	f.Beta, f.Approximate, f.leftOut, f.tiling = f.shifted(), f.vecchia != nil, nil, nil
	// The last solved row becomes L⁻¹(z − Xβ).
	for j, b := range f.Beta {
		linalg.AddScaled(f.solved.Row(p), -b, f.solved.Row(j))
	}
	f.basis.SolveR(f.Beta)
	linalg.AddScaled(f.Beta, 1, f.ordinary)
}

// restore puts back the fixed parameters, which rounding has touched.
func (o Options) restore(m *variogram.Model) {
	if o.Nugget != nil {
		m.Nugget = *o.Nugget
	}
	if o.PartialSill != nil {
		m.PartialSill = *o.PartialSill
	}
	if o.Range != nil {
		m.Range = *o.Range
	}
}

// BetaCovariance is (XᵀΣ⁻¹X)⁻¹.
func (f *Fit) BetaCovariance() linalg.Matrix {
	root := f.betaRoot(f.scale)
	return root.Transpose().Mul(root)
}

// betaRoot is a matrix A for which AᵀA is the covariance of β, at the last point and the given sill.
func (l *likelihood) betaRoot(sill float64) linalg.Matrix {
	root := linalg.NewMatrix(len(l.shift), len(l.shift))
	for j := range root.Rows {
		root.Set(j, j, math.Sqrt(sill))
		l.information.SolveUpper(root.Row(j))
		l.basis.SolveR(root.Row(j))
	}
	return root
}
