package kriging

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/dist"
	"quadrat/compute/krige"
	"quadrat/compute/rng"
	"quadrat/compute/say"
)

// Beyond mostLogError, a cross-validation's root mean square on the log scale, the lognormal mean rests on a tail that
// no site has seen, and can be wrong many times over.
const mostLogError = 1

// rescaling turns a lognormal mean m into factor·m^power. The zero value leaves it as it is.
type rescaling struct{ factor, power float64 }

func (r rescaling) of(m float64) float64 {
	if r.factor == 0 {
		return m
	}
	return r.factor * math.Pow(m, r.power)
}

// leftOutMean is a site's mean, as the model predicts it from the others.
func (a *analysis) leftOutMean(p krige.Prediction) float64 {
	return a.fromModel(p.Estimate + indicator(a.Log)*p.Variance/2)
}

// rescale fits a stratum's rescaling, if it needs one, by Poisson quasi-likelihood of the sites' values on their
// cross-validated means. Those then add up to what was measured, whatever the distribution.
func (a *analysis) rescale(s *stratum) {
	if !a.Log || !a.allowsForMisfit() || !(s.check.rmse > mostLogError) || len(s.unsampled) == 0 {
		return
	}
	var logMeans, values []float64
	for k, p := range s.leftOut {
		if p.Variance > 0 {
			logMeans = append(logMeans, p.Estimate+p.Variance/2)
			values = append(values, math.Exp(s.z[k]))
		}
	}
	// The mean of logMeans, weighted by the fitted values, rises with the power and must equal that weighted by the values.
	wanted := stat.Mean(logMeans, values)
	fitted := make([]float64, len(values))
	power := 0.5
	for step := 0.25; step > 1e-6; step /= 2 {
		for k, m := range logMeans {
			fitted[k] = math.Exp(power * (m - wanted))
		}
		power += math.Copysign(step, wanted-stat.Mean(logMeans, fitted))
	}
	s.rescaling = rescaling{stat.Mean(values, nil) / stat.Mean(fitted, nil) * math.Exp(-power*wanted), power}
	a.ctx.Say(say.Note("log-means-rescaled", "The values%s differ so much between nearby sites that the usual way "+
		"back from the log scale is unsafe. Means and totals were therefore scaled to agree with the measured values. "+
		"A few high values decide them, so they are less sure than the map.", s.where()))
}

// fewestRescaling is the fewest sites whose own errors give the interval of a rescaled sum.
const fewestRescaling = 30

// rescaleDraws mends the draws of a sum over unsampled units, whose estimate was rescaled from the lognormal one.
// Misses are the errors of its sites, and variance is what they imply for the sum. With enough of them the draws
// become lognormal, as wide as Student's t on the degrees of freedom that the errors' kurtosis leaves. With fewer,
// every second draw is rescaled, so that the interval holds whichever mean is right.
func (a *analysis) rescaleDraws(draws []float64, estimate, lognormal, variance float64, misses []float64) {
	if len(misses) < fewestRescaling || !(variance > 0 && estimate > 0) {
		for m := 0; m < len(draws) && lognormal != 0; m += 2 {
			draws[m] *= estimate / lognormal
		}
		return
	}
	freedom := 2 * float64(len(misses)) / (2 + max(0, stat.ExKurtosis(misses, nil)))
	spread := math.Sqrt(variance) / estimate * dist.Critical(a.Level(), freedom) / dist.Critical(a.Level(), math.Inf(1))
	random := rng.New(0, "rescaled sums", a.finished)
	for m := range draws {
		draws[m] = estimate * math.Exp(spread*random.NormFloat64())
	}
}
