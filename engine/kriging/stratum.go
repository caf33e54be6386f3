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
	// ensemble goes with it in a run that simulates.
	ensemble *krige.Ensemble

	total tally
	// candidates are the models that were tried, best first. A census may have none.
	candidates   []candidate
	coefficients []coefficient
	// z has the sampled densities on the model's scale, with one draw of each non-detect.
	z []float64
	// leftOut predicts each of those from the others, and check sums that up.
	leftOut   []krige.Prediction
	check     validation
	rescaling rescaling
	bins      []variogram.Bin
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

// A run that simulates has done so much of a stratum when it is cross-validated, and when it is mapped.
const checkedFirst, mapped = 0.1, 0.3

func (a *analysis) krige(s *stratum) error {
	s.places = krige.Units{X: a.x, Y: a.y}.Take(s.rows)
	// A stratum that was measured in full is known whether or not a model fits it.
	if err := a.model(s); err != nil && (len(s.unsampled) > 0 || len(a.strata) == 1 || a.measured.below != nil) {
		return err
	} else if err != nil {
		s.candidates = nil
		a.ctx.Say(say.Note("stratum-measured-in-full",
			"Stratum %q was measured in full, and no model was fitted to it: %s.", say.Class(s.name),
			say.Text(problem.From(err).Cause)))
	}
	var maps [][]krige.Sums
	if a.simulates() {
		a.mapPlaces(s)
		maps = a.simulate(s)
	}
	for k, target := range a.sums {
		if !a.simulates() {
			a.headFor(checked + (summed-checked)*float64(k+1)/float64(len(a.sums)))
		}
		part := a.predictSum(s, target)
		if a.simulates() {
			part.total, part.above = a.simulateSum(s, target, maps)
		}
		if target.add(part); k == 0 {
			s.total = part
		}
	}
	if !a.TotalsOnly && !a.simulates() {
		a.predictUnits(s)
	}
	s.fit = nil
	s.ensemble = nil
	s.places = krige.Units{}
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
	sites := s.places.Take(s.sampled)
	z, unknown, err := a.response(s)
	if err != nil {
		return err
	}
	if err := a.choose(s, sites, z); err != nil {
		return design.Explain(err)
	}
	box := frame.BoxOf(sites.X, sites.Y)
	if s.diameter = frame.Distance(box.Width(), box.Height()); s.diameter == 0 && (a.PartialSill == nil || a.Range == nil) {
		return problem.New("all the sampled sites are at one place, so they say nothing of how places differ").
			For("x").Fix("Check the coordinates, or fix the partial sill and the range.")
	}
	a.warnOfRepeats(s, sites, z)
	if err := a.crossValidate(s, z, unknown); err != nil {
		return err
	}
	covariance := s.fit.BetaCovariance()
	for j, name := range design.Names {
		s.coefficients = append(s.coefficients, coefficient{name, s.fit.Beta[j], math.Sqrt(covariance.At(j, j))})
	}
	s.check = validate(s.leftOut, s.z, dist.Critical(a.Level(), math.Inf(1)))
	a.rescale(s)
	s.bins = residualBins(s.fit, sites, s.z)
	return nil
}

// crossValidate first makes the ensemble of a run that simulates, since non-detects change the fit.
func (a *analysis) crossValidate(s *stratum, z []float64, unknown krige.Nondetects) (err error) {
	if !a.simulates() {
		a.headFor(checked)
		s.z = z
		s.leftOut = s.fit.CrossValidate()
		return nil
	}
	a.headFor(checkedFirst)
	if s.ensemble, err = krige.NewEnsemble(s.fit, unknown, uint64(a.finished)); err != nil {
		return err
	}
	s.z = s.ensemble.Completed[krige.Members-1]
	s.leftOut = s.ensemble.LeftOut
	if unknown.Sites != nil {
		s.candidates[0].model = s.fit.Model
		s.candidates[0].boundary = krige.Boundary{}
	}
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
	options.Approximate = a.approximates(s)
	options.Team = a.spread
	share := fitted
	if a.simulates() {
		share = checkedFirst
	}
	var failure error
	var passedOver []string
	for k, family := range tried {
		steps := 0.0
		options.Family, options.Step = family, func() {
			steps++
			a.headFor(share * (float64(k) + steps/(steps+typicalSteps)) / float64(len(tried)))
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
	shown := a.values
	if a.grid > 0 {
		shown = a.density
	}
	for _, k := range s.sampled {
		set(k, krige.Prediction{Estimate: shown[s.rows[k]]})
	}
	if len(s.unsampled) == 0 {
		return
	}
	a.inBatches(s, summed, 1, func(some []int) {
		for j, p := range s.fit.PredictUnits(s.places.Take(some)) {
			size := a.mappedSize(s.rows[some[j]])
			set(some[j], krige.Prediction{Estimate: size * p.Estimate, Variance: size * size * p.Variance})
		}
	})
}

// inBatches hands over the unsampled units, and takes the progress between two fractions.
func (a *analysis) inBatches(s *stratum, from, to float64, predict func(some []int)) {
	// An approximate fit reports its own progress, and is fastest with all the units at once.
	batch := 2048
	if s.fit.Approximate {
		batch = len(s.unsampled)
	}
	done := 0
	for some := range slices.Chunk(s.unsampled, batch) {
		done += len(some)
		a.headFor(from + (to-from)*float64(done)/float64(len(s.unsampled)))
		predict(some)
	}
}
