package kriging

import (
	"math"
	"slices"
	"sort"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

// stratum is the units that share one model. Without strata there is one, with no name.
type stratum struct {
	name string
	// rows are the population's; sampled and unsampled are places in rows.
	rows, sampled, unsampled []int

	// detection is the stratum's own rate, if it has one.
	detection detection

	places krige.Units
	// fit is dropped once the stratum is done, because it is the bulk of the memory.
	fit *krige.Fit

	total tally
	// candidates are the models that were tried, best first. A census may have none.
	candidates   []candidate
	coefficients []coefficient
	// leftOut predicts each sampled density from the others, and check sums that up.
	leftOut []krige.Prediction
	check   validation
	bins    []variogram.Bin
	// diameter is the diagonal of the sites' bounding box.
	diameter float64
}

type candidate struct {
	model             variogram.Model
	minus2LogLik, aic float64
	boundary          krige.Boundary
	anisotropy        variogram.Anisotropy
	// gain is how far the anisotropy lowers −2 log L.
	gain        float64
	approximate bool
}

type coefficient struct {
	term               string
	estimate, stdError float64
}

// validation is leave-one-out errors: their mean and root mean square, the root mean square of each
// over its standard error, and the share inside their intervals.
type validation struct {
	sites                              int
	bias, rmse, standardised, coverage float64
}

// A stratum's progress bar has reached these when it is fitted, cross-validated and summed.
const fitted, checked, summed = 0.35, 0.55, 0.75

func (a *analysis) krige(s *stratum) error {
	s.places = krige.Units{X: a.x, Y: a.y}.Take(s.rows)
	// A stratum that was measured in full is known whether or not a model fits it.
	if err := a.model(s); err != nil && (len(s.unsampled) > 0 || len(a.strata) == 1) {
		return err
	} else if err != nil {
		s.candidates = nil
		a.ctx.Say(say.Note("stratum-measured-in-full",
			"Stratum %q was measured in full, and no model was fitted to it: %s.", say.Class(s.name),
			say.Text(problem.From(err).Cause)))
	}
	for k, target := range a.sums {
		a.headFor(checked + (summed-checked)*float64(k+1)/float64(len(a.sums)))
		part := a.predictSum(s, target)
		if target.add(part); k == 0 {
			s.total = part
		}
	}
	if !a.TotalsOnly {
		a.predictUnits(s)
	}
	s.fit, s.places = nil, krige.Units{}
	return nil
}

// model fits the stratum and checks the fit.
func (a *analysis) model(s *stratum) error {
	attributes := *a.units
	attributes.Geometry = nil
	if len(a.strata) > 1 {
		attributes = *attributes.Take(s.rows)
	}
	design, err := a.design(&attributes, s.places.X, s.places.Y)
	if err != nil {
		return err
	}
	if err := design.RequireComplete(); err != nil {
		return err
	}
	if len(design.Names) > 1 {
		if err := design.Estimable(s.sampled); err != nil {
			return err
		}
	}
	s.places.Terms = design.X
	sites, z := s.places.Take(s.sampled), slice.Take(slice.Take(a.density, s.rows), s.sampled)
	if err := a.choose(s, sites, z); err != nil {
		return design.Explain(err)
	}
	box := frame.BoxOf(sites.X, sites.Y)
	if s.diameter = frame.Distance(box.Width(), box.Height()); s.diameter == 0 && (a.PartialSill == nil || a.Range == nil) {
		return problem.New("all the sampled sites are at one place, so they say nothing of how places differ").
			For("x").Fix("Check the coordinates, or fix the partial sill and the range.")
	}
	covariance := s.fit.BetaCovariance()
	for j, name := range design.Names {
		s.coefficients = append(s.coefficients, coefficient{name, s.fit.Beta[j], math.Sqrt(covariance.At(j, j))})
	}
	a.headFor(checked)
	s.leftOut = s.fit.CrossValidate()
	s.check = validate(s.leftOut, z, dist.Critical(a.Level(), math.Inf(1)))
	s.bins = residualBins(s.fit, sites, z)
	a.warnOfRepeats(s, sites, z)
	return nil
}

// residualBins is the variogram of the residuals, at distances along the long axis. A large sample is
// thinned, since the bins take every pair.
func residualBins(fit *krige.Fit, sites krige.Units, z []float64) []variogram.Bin {
	if len(z) > mostExact {
		some := rng.New(0, "variogram sites", 0).Perm(len(z))[:mostExact]
		sites, z = sites.Take(some), slice.Take(z, some)
	}
	residuals := slices.Clone(z)
	linalg.AddScaled(residuals, -1, sites.Terms.MulVec(fit.Beta))
	box := frame.BoxOf(sites.X, sites.Y)
	x, y := fit.Anisotropy.Stretch(sites.X, sites.Y)
	return variogram.Empirical(x, y, residuals, variogram.Options{Cutoff: frame.Distance(box.Width(), box.Height()) / 2})
}

// choose fits each family asked for, and keeps the one with the lowest AIC. Among several, one that
// cannot be fitted is passed over.
func (a *analysis) choose(s *stratum, sites krige.Units, z []float64) error {
	const typicalSteps = 25
	tried, spare, options := families(a.Covariance), new(krige.Fit), a.options()
	if a.approximates(s) {
		options.Approximate, options.Team = true, a.spread
	}
	var failure error
	var passedOver []string
	for k, family := range tried {
		steps := 0.0
		options.Family, options.Step = family, func() {
			steps++
			a.headFor(fitted * (float64(k) + steps/(steps+typicalSteps)) / float64(len(tried)))
		}
		if failure = spare.Estimate(sites, z, options); failure != nil {
			passedOver = append(passedOver, familyName(family))
			continue
		}
		s.candidates = append(s.candidates, candidate{spare.Model, spare.Minus2LogLik, spare.AIC, spare.Boundary,
			spare.Anisotropy, spare.AnisotropyGain, spare.Approximate})
		if s.fit == nil {
			s.fit, spare = spare, new(krige.Fit)
		} else if spare.AIC < s.fit.AIC {
			s.fit, spare = spare, s.fit
		}
	}
	if s.fit == nil {
		return failure
	}
	if len(passedOver) > 0 {
		a.ctx.Say(say.Warning("models-not-fitted",
			"These models could not be fitted%s with the parameters that are fixed: %s.", s.where(),
			say.List(say.Each(say.Words, passedOver))))
	}
	sort.SliceStable(s.candidates, func(i, j int) bool { return s.candidates[i].aic < s.candidates[j].aic })
	return nil
}

// where is " in stratum …", or nothing when there are no strata.
func (s *stratum) where() say.Phrase {
	if s.name == "" {
		return nil
	}
	return say.F(" in stratum %q", say.Class(s.name))
}

func validate(leftOut []krige.Prediction, z []float64, critical float64) validation {
	var v validation
	for k, p := range leftOut {
		if miss := z[k] - p.Estimate; p.Variance > 0 {
			v.sites++
			v.bias, v.rmse, v.standardised = v.bias-miss, v.rmse+miss*miss, v.standardised+miss*miss/p.Variance
			if miss*miss <= critical*critical*p.Variance {
				v.coverage++
			}
		}
	}
	n := float64(v.sites)
	return validation{v.sites, v.bias / n, math.Sqrt(v.rmse / n), math.Sqrt(v.standardised / n), v.coverage / n}
}

// predictUnits fills in the stratum's units: totals of finite units, or densities on a grid.
func (a *analysis) predictUnits(s *stratum) {
	set := func(k int, p krige.Prediction) {
		p = a.detection.present(s.detection.present(p))
		a.predicted[s.rows[k]], a.errors[s.rows[k]] = p.Estimate, p.Variance
	}
	mapped := a.values
	if a.grid > 0 {
		mapped = a.density
	}
	for _, k := range s.sampled {
		set(k, krige.Prediction{Estimate: mapped[s.rows[k]]})
	}
	if len(s.unsampled) == 0 {
		return
	}
	// An approximate fit reports its own progress, and is fastest with all the units at once.
	done, batch := 0, 2048
	if s.fit.Approximate {
		batch = len(s.unsampled)
	}
	for some := range slices.Chunk(s.unsampled, batch) {
		done += len(some)
		a.headFor(summed + (1-summed)*float64(done)/float64(len(s.unsampled)))
		for j, p := range s.fit.PredictUnits(s.places.Take(some)) {
			if size := a.size[s.rows[some[j]]]; a.grid == 0 {
				p = krige.Prediction{Estimate: size * p.Estimate, Variance: size * size * p.Variance}
			}
			set(some[j], p)
		}
	}
}
