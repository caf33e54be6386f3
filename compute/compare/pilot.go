package compare

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
)

// mostREML is the largest pilot survey fitted by likelihood, whose time grows as the cube.
const mostREML = 1000

// Pilot is a model fitted to an earlier survey.
type Pilot struct {
	Model simulate.Model
	// Variogram is that of the measurements, or of their logarithms for the lognormal family.
	Variogram variogram.Model
	// REML is false when the variogram was fitted to bins by weighted least squares.
	REML bool
	// Capped is true when the range was held at the distance across the sites, as it would have
	// been longer: a population simulated with a longer one would stray far from the pilot's mean.
	Capped bool
}

// FitPilot fits a model to values z at (x, y). They must vary, and suit the family.
func FitPilot(x, y, z []float64, family simulate.Family, shape variogram.Family) (p Pilot, err error) {
	fitted := z
	if family == simulate.Lognormal {
		fitted = make([]float64, len(z))
		for i, v := range z {
			fitted[i] = math.Log(v)
		}
	}
	if err := p.fit(x, y, fitted, shape); err != nil {
		return p, err
	}
	average, v := mean(z).Value, p.Variogram
	if family == simulate.Lognormal {
		p.Model = simulate.Model{Family: family, Mean: average, Nugget: v.Nugget, PartialSill: v.PartialSill}
		return p, nil
	}
	p.Model, err = simulate.FromMoments(family, average, v.Nugget, v.PartialSill)
	return p, err
}

func (p *Pilot) fit(x, y, z []float64, shape variogram.Family) (err error) {
	box := frame.BoxOf(x, y)
	across := frame.Distance(box.Width(), box.Height())
	if p.REML = len(z) <= mostREML; !p.REML {
		p.Variogram, _, err = variogram.Fit(variogram.Empirical(x, y, z, variogram.Options{}), shape, variogram.Cressie)
		if v := &p.Variogram; err == nil && v.Range > across {
			// Keep the semivariance at the middle of the bins.
			rise := v.Gamma(across/4) - v.Nugget
			p.Capped, v.Range, v.PartialSill = true, across, rise/(1-shape.Correlation(0.25))
		}
		return err
	}
	var fit krige.Fit
	sites, options := krige.Units{X: x, Y: y}, krige.Options{Family: shape}
	if err = fit.Estimate(sites, z, options); err == nil && fit.Model.PartialSill > 0 && fit.Model.Range > across && across > 0 {
		p.Capped, options.Range = true, &across
		err = fit.Estimate(sites, z, options)
	}
	p.Variogram = fit.Model
	return err
}
