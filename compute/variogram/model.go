// Package variogram describes how a variable's differences grow with distance: parametric models,
// empirical estimates and the fit of one to the other.
package variogram

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/problem"
)

// Family is the shape of a correlation function of t = distance/range.
type Family string

// The families. Ranges mean what they do in spmodel.
const (
	// Exponential is exp(−t).
	Exponential Family = "exponential"
	// Spherical is 1 − 1.5t + 0.5t³ up to t = 1, and 0 beyond.
	Spherical Family = "spherical"
	// Gaussian is exp(−t²).
	Gaussian Family = "gaussian"
	// Matern32 is (1 + s)·exp(−s) with s = √3·t: Matérn with smoothness 3/2.
	Matern32 Family = "matern"
	// Matern52 is (1 + s + s²/3)·exp(−s) with s = √5·t: Matérn with smoothness 5/2.
	Matern52 Family = "matern52"
)

// Families lists every family.
func Families() []Family { return []Family{Exponential, Spherical, Gaussian, Matern32, Matern52} }

// ParseFamily returns the family of a name. The empty name is exponential.
func ParseFamily(name string) (Family, error) {
	if name == "" {
		return Exponential, nil
	}
	for _, family := range Families() {
		if string(family) == name {
			return family, nil
		}
	}
	return "", problem.New("there is no covariance model %q", name).For("covariance").
		Fix("Choose exponential, spherical, gaussian, matern or matern52.")
}

// Correlation is the correlation at t = distance/range.
func (f Family) Correlation(t float64) float64 {
	switch f {
	case Spherical:
		t = min(t, 1)
		return 1 - t*(1.5-0.5*t*t)
	case Gaussian:
		return math.Exp(-t * t)
	case Matern32:
		s := math.Sqrt(3) * t
		return (1 + s) * math.Exp(-s)
	case Matern52:
		s := math.Sqrt(5) * t
		return (1 + s + s*s/3) * math.Exp(-s)
	default:
		return math.Exp(-t)
	}
}

// Reach is the number of ranges at which correlation falls to 0.05, or to 0 for the spherical family.
func (f Family) Reach() float64 {
	switch f {
	case Spherical:
		return 1
	case Gaussian:
		return 1.7308183826022854
	case Matern32:
		return 2.738871455
	case Matern52:
		return 2.646900455
	default:
		return 2.995732273553991
	}
}

// Model is a stationary, isotropic covariance: a spatial part of variance PartialSill, plus
// independent noise of variance Nugget. Range must be positive.
type Model struct {
	Family                     Family
	Nugget, PartialSill, Range float64
}

// Sill is the variance of one unit.
func (m Model) Sill() float64 { return m.Nugget + m.PartialSill }

// Covariance is that of two different units h apart. They do not share the nugget, even at h = 0.
func (m Model) Covariance(h float64) float64 { return m.PartialSill * m.Family.Correlation(h/m.Range) }

// Gamma is the semivariance of two different units h apart, so it is the nugget at h = 0.
func (m Model) Gamma(h float64) float64 { return m.Sill() - m.Covariance(h) }

// Covariances sets dst[i] to the Covariance at distances[i]. The slices may be the same.
func (m Model) Covariances(dst, distances []float64) {
	distances = distances[:len(dst)]
	rate := 1 / m.Range
	switch m.Family {
	case Spherical:
		for i, h := range distances {
			if t := h * rate; t < 1 {
				dst[i] = m.PartialSill * (1 - t*(1.5-0.5*t*t))
			} else {
				dst[i] = 0
			}
		}
	case Gaussian:
		for i, h := range distances {
			dst[i] = h * h
		}
		linalg.Decay(dst, dst, rate*rate, m.PartialSill)
	case Matern32:
		m.matern(dst, distances, math.Sqrt(3)*rate, 0)
	case Matern52:
		m.matern(dst, distances, math.Sqrt(5)*rate, 1.0/3)
	default:
		linalg.Decay(dst, distances, rate, m.PartialSill)
	}
}

// matern fills dst with PartialSill·(1 + s + square·s²)·exp(−s), where s = rate·distance.
func (m Model) matern(dst, distances []float64, rate, square float64) {
	var buffer [128]float64
	for start := 0; start < len(dst); start += len(buffer) {
		decay := buffer[:min(len(buffer), len(dst)-start)]
		linalg.Decay(decay, distances[start:], rate, m.PartialSill)
		for i, e := range decay {
			s := rate * distances[start+i]
			dst[start+i] = e * (1 + s*(1+square*s))
		}
	}
}
