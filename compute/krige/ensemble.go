package krige

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
)

// Members is the number of covariances, and of sets of values for the non-detects, that stand for all plausible ones.
const Members = 20

// Nondetects are sites whose value is only known to lie between Floor and a limit. Floor may be −Inf.
type Nondetects struct {
	Sites  []int
	Limits []float64
	Floor  float64
}

// Ensemble is a fit, with a sample of the covariances and of the non-detects' values that agree with the data.
type Ensemble struct {
	// Completed has each member's values at the sites. They differ only at the non-detects.
	Completed [][]float64
	// LeftOut cross-validates the last of those.
	LeftOut []Prediction

	fit     *Fit
	members []member
	seed    uint64
	// Where there are non-detects, each member moves the fit's residuals and coefficients by a row of these.
	residualShifts, betaShifts linalg.Matrix
}

// NewEnsemble draws the members by a Markov chain that starts from a fit, which it then owns. That fit may take any
// rough values for the non-detects. It is made again, with their mean values and the chain's median covariance,
// and then has no likelihood of its own. Ensembles that are to be independent need different seeds.
func NewEnsemble(f *Fit, unknown Nondetects, seed uint64) (*Ensemble, error) {
	e := &Ensemble{fit: f, seed: seed}
	c, err := newChain(f, unknown, rng.New(seed, "kriging chain", 0))
	if err != nil {
		return nil, err
	}
	e.members = c.run()
	for _, m := range e.members {
		e.Completed = append(e.Completed, m.z)
	}
	if len(unknown.Sites) == 0 {
		e.LeftOut = f.CrossValidate()
		return e, nil
	}
	return e, e.refit(c)
}

func (e *Ensemble) refit(c *chain) error {
	f := e.fit
	anisotropy := f.Anisotropy
	model := c.medianModel()
	held := f.options
	held.Nugget = &model.Nugget
	held.PartialSill = &model.PartialSill
	held.Range = &model.Range
	held.Anisotropic = false
	held.Step = nil
	e.residualShifts = linalg.NewMatrix(Members, len(f.z))
	e.betaShifts = linalg.NewMatrix(Members, len(f.Beta))
	for k, z := range e.Completed {
		if err := f.Estimate(f.sites, z, held); err != nil {
			return err
		}
		copy(e.residualShifts.Row(k), f.centred().Row(len(f.Beta)))
		copy(e.betaShifts.Row(k), f.Beta)
	}
	e.LeftOut = f.CrossValidate()
	if err := f.Estimate(f.sites, c.meanValues(), held); err != nil {
		return err
	}
	f.Anisotropy = anisotropy
	residuals := f.centred().Row(len(f.Beta))
	for k := range Members {
		linalg.AddScaled(e.residualShifts.Row(k), -1, residuals)
		linalg.AddScaled(e.betaShifts.Row(k), -1, f.Beta)
	}
	return nil
}

// Place is the prediction of one unit. Its variance includes what the non-detects leave unknown.
type Place struct {
	Prediction
	// Lagrange is m = xᵀ(XᵀΣ⁻¹X)⁻¹d, with d = x − XᵀΣ⁻¹c: the Lagrange multiplier of ordinary kriging.
	Lagrange float64
}

// Exp is the unbiased prediction of exp(z), which is exp(μ + σ²/2 − m) (Cressie 1993, section 3.2.2). Its
// variance is that of exp(z) given the data.
func (p Place) Exp() Prediction {
	mean := math.Exp(p.Estimate + p.Variance/2)
	return Prediction{mean * math.Exp(-p.Lagrange), mean * mean * math.Expm1(p.Variance)}
}

// Places predicts what would be measured at each of some unsampled units, as PredictUnits does.
func (e *Ensemble) Places(units Units) []Place {
	f := e.fit
	places := make([]Place, len(units.X))
	x := make([]float64, len(f.Beta))
	d := make([]float64, len(f.Beta))
	f.eachUnit(units, e.residualShifts, func(k int, terms []float64, products *packet) {
		between := 0.0
		for j, shift := range products.take(e.residualShifts.Rows) {
			shift += linalg.Dot(terms, e.betaShifts.Row(j))
			between += shift * shift / Members
		}
		copy(d, terms)
		p := f.combine(products, d, 1)
		p.Variance += between
		copy(x, terms)
		f.toBasis(x)
		f.information.SolveLower(x)
		places[k] = Place{p, f.scale * linalg.Dot(x, d)}
	})
	return places
}

func median(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
