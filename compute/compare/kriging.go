package compare

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/estimate"
	"quadrat/compute/krige"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

// Model is the spatial linear model that Kriging fits.
type Model struct {
	Family variogram.Family
	// Terms has a row for each feature of the frame. Leave it empty for a constant mean.
	Terms linalg.Matrix
	// Normal gives normal intervals in place of calibrated ones.
	Normal bool
	// Check, unless nil, explains why the given features cannot determine the terms.
	Check func(features []int) error
}

// kriger is the memory that one fit hands on to the next.
type kriger struct {
	fit    krige.Fit
	target *krige.Target
	// of is the support that target was made for.
	of *Support
}

func (s *Surveyor) krige(drawn *sample) (estimate.Interval, error) {
	n, k := len(drawn.sites), &s.kriger
	// In order of x, the sites' correlations at a short range form a band, which is quick to factor.
	order := slice.Sequence(n)
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(drawn.sites[i].X, drawn.sites[j].X), i-j) })
	x, y, rows := make([]float64, n), make([]float64, n), make([]int, n)
	for i, site := range slice.Take(drawn.sites, order) {
		x[i], y[i], rows[i] = site.X, site.Y, site.Unit
	}
	options := krige.Options{Family: s.Model.Family, Quick: true, Uncalibrated: s.Model.Normal}
	if err := k.fit.Estimate(s.Model.units(x, y, rows), slice.Take(drawn.values, order), options); err != nil {
		if s.Model.Check != nil {
			err = cmp.Or(s.Model.Check(rows), err)
		}
		return estimate.Interval{}, err
	}
	if k.of != s.Support {
		k.of, k.target = s.Support, krige.NewTarget(s.Model.units(s.Support.X, s.Support.Y, s.Support.Feature), s.Support.Share)
	}
	if !s.Support.Finite() {
		rows = nil
	}
	var p krige.Prediction
	var below, above float64
	if s.Model.Normal {
		p = k.fit.Predict(k.target, rows)
		below = dist.Critical(s.Level, math.Inf(1)) * math.Sqrt(p.Variance)
		above = below
	} else {
		var doubt krige.Doubt
		p, doubt = k.fit.Calibrate(k.target, rows)
		below, above = doubt.Reach(s.Level)
	}
	interval := estimate.Interval{Estimate: p.Estimate, Lower: p.Estimate - below, Upper: p.Estimate + above}
	if !usable(interval) {
		return interval, problem.New("the fitted model gave no interval")
	}
	return interval, nil
}

func (m Model) units(x, y []float64, features []int) krige.Units {
	units := krige.Units{X: x, Y: y}
	if m.Terms.Cols > 0 {
		units.Terms = m.Terms.Take(features)
	}
	return units
}
