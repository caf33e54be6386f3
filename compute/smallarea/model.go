// Package smallarea fits the hierarchical Bayes models of Tadayon and Torabi to counts by area:
//
//	cases_i ~ Binomial(size_i, p_i), logit p_i = θ_i   or   cases_i ~ Poisson(size_i λ_i), log λ_i = θ_i
//	θ_i = x_iᵀβ + σ(√(1−ρ) v_i + √ρ u_i)
//
// The v are independent standard normals. The paper has ρ = 0; given neighbours, u is a scaled
// intrinsic autoregression and this is the BYM2 model of Riebler, Sørbye, Simpson and Rue (2016).
//
// Prepare once, run each chain anywhere, then summarise. A draw costs time in proportion to the areas.
package smallarea

import (
	"math"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/linalg"
	"quadrat/compute/logistic"
)

// Family is the distribution of an area's count.
type Family int

// The families.
const (
	Binomial Family = iota
	Poisson
)

// Model is the data and what is believed before seeing it.
type Model struct {
	Family Family
	// Cases are whole numbers, NaN where an area was not sampled. Size is positive where it was.
	Cases, Size []float64
	// Population weights the areas in the overall rate. When it is nil there is no overall rate.
	Population []float64
	// X has a row for each area. Its first column is the intercept.
	X linalg.Matrix
	// Neighbours, when not nil, adds the spatial effect. Links must be mutual.
	Neighbours autocorrelation.Neighbours
	Priors     Priors
}

// Priors are independent.
type Priors struct {
	// Shape and Rate are those of the Gamma prior on the precision 1/σ².
	Shape, Rate float64
	// SigmaScale, unless 0, replaces that with a half-normal prior on σ itself.
	SigmaScale float64
	// CoefficientSD makes each coefficient normal about 0, and the intercept about InterceptMean.
	// When it is 0 the prior is flat.
	CoefficientSD, InterceptMean float64
	// SpatialA and SpatialB are the parameters of the Beta prior on ρ.
	SpatialA, SpatialB float64
}

// HalfNormalPriors are flat on β and ρ, and half-normal(1) on σ. The paper's prior leaves σ so long a tail
// that, with few cases, the predictions for unsampled areas put the overall rate half too high.
func HalfNormalPriors() Priors { return Priors{SigmaScale: 1, SpatialA: 1, SpatialB: 1} }

// DefaultPriors are the paper's: flat on β and ρ, with Gamma(0.01, 0.01) on the precision.
func DefaultPriors() Priors { return Priors{Shape: 0.01, Rate: 0.01, SpatialA: 1, SpatialB: 1} }

// coefficientPrecision is 0 for the flat prior.
func (p Priors) coefficientPrecision() float64 {
	if p.CoefficientSD == 0 {
		return 0
	}
	return 1 / (p.CoefficientSD * p.CoefficientSD)
}

// offCentre is how far coefficient j lies from its prior mean.
func (p Priors) offCentre(beta []float64, j int) float64 {
	if j == 0 {
		return beta[0] - p.InterceptMean
	}
	return beta[j]
}

// scales are the standard deviations σ√(1−ρ) and σ√ρ. Without a spatial effect the second is 0.
type scales struct{ local, spatial float64 }

func (s scales) variance() float64 { return s.local*s.local + s.spatial*s.spatial }
func (s scales) rho() float64      { return s.spatial * s.spatial / s.variance() }

// logDensity is the prior of the scales' logarithms. The map from (log σ², logit ρ) has a constant
// Jacobian.
func (p Priors) logDensity(s scales) float64 {
	variance := s.variance()
	density := -p.Shape*math.Log(variance) - p.Rate/variance
	if p.SigmaScale > 0 {
		density = math.Log(variance)/2 - variance/(2*p.SigmaScale*p.SigmaScale)
	}
	if s.spatial > 0 {
		density += p.SpatialA*math.Log(s.rho()) + p.SpatialB*math.Log(s.local*s.local/variance)
	}
	return density
}

// largestLogRate keeps a wild prediction, and its square, finite.
const largestLogRate = 300

// rate is the proportion or rate at θ.
func (f Family) rate(theta float64) float64 {
	if f == Binomial {
		return logistic.Probability(theta)
	}
	return math.Exp(min(theta, largestLogRate))
}

func (f Family) logLikelihood(cases, size, theta float64) (logLikelihood, rate float64) {
	if f == Binomial {
		return logistic.LogLikelihood(cases, size, theta)
	}
	rate = math.Exp(theta)
	return cases*theta - size*rate, rate
}

// information is minus the log likelihood's second derivative in θ.
func (f Family) information(size, rate float64) float64 {
	if f == Binomial {
		return size * rate * (1 - rate)
	}
	return size * rate
}

// empirical is θ as an area's own count has it, with half a case added, and that value's precision.
func (f Family) empirical(cases, size float64) (theta, precision float64) {
	if f == Binomial {
		return math.Log((cases + 0.5) / (size - cases + 0.5)), 1 / (1/(cases+0.5) + 1/(size-cases+0.5))
	}
	return math.Log((cases + 0.5) / size), cases + 0.5
}
