package compare

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
)

// The name of a variance estimator stands for the ratio mean Σwy/Σw with that variance, and
// estimate.Auto for the mean that the estimate command leads with. These are the other estimators.
const (
	// Kriging is block kriging, with the covariance fitted to each sample by REML.
	Kriging = "kriging"
	// KnownSize is the Horvitz–Thompson total over the frame's size, with the automatic variance.
	KnownSize = "horvitz-thompson"
	// Regression is the mean with weights calibrated to the totals of Model.Terms, and Ratio the ratio
	// estimator's total, on the first term after the intercept, over the frame's size. Both take the automatic variance.
	Regression = "greg"
	Ratio      = "ratio"
	// Unweighted is the plain mean with the textbook interval, whatever the design was.
	Unweighted = "unweighted"
)

func (s *Surveyor) estimate(drawn *sample, name string) (interval estimate.Interval, err error) {
	survey, variance := drawn.survey, name
	switch name {
	case Kriging:
		return s.krige(drawn)
	case estimate.Local, estimate.SRS:
		survey = drawn.plain
	case KnownSize:
		variance = estimate.Auto
	case Regression, Ratio:
		if survey, err = s.calibrated(drawn, name); err != nil {
			return interval, err
		}
		variance = estimate.Auto
	case Unweighted:
		plain := estimate.Sample{Weight: slices.Repeat([]float64{1}, len(drawn.sites))}
		if s.Support.Finite() {
			plain.Population = []float64{s.Support.size}
		}
		if survey, err = estimate.New(plain); err != nil {
			return interval, err
		}
		variance = estimate.SRS
	}
	estimator, err := survey.Estimator(variance, s.Level)
	switch {
	case err != nil:
		return interval, err
	case name == KnownSize || name == Ratio:
		interval = estimator.All().Total(drawn.values).Scaled(1 / s.Support.size)
	case drawn.binary && slices.Min(survey.Sample().Weight) > 0:
		interval = estimator.All().Proportion(drawn.values)
	default:
		interval = estimator.All().Mean(drawn.values)
	}
	if name == estimate.Auto && drawn.bySize > 0 && !drawn.binary {
		if overSize := estimator.All().Total(drawn.values).Scaled(1 / drawn.bySize); estimate.FollowsSize(interval, overSize) {
			interval = overSize
		}
	}
	if !usable(interval) {
		return interval, noInterval(estimator.Warnings())
	}
	return interval, nil
}

func (s *Surveyor) calibrated(drawn *sample, name string) (*estimate.Survey, error) {
	terms := s.Model.Terms
	if s.totals == nil {
		s.totals = make([]float64, terms.Cols)
		for i := range terms.Rows {
			linalg.AddScaled(s.totals, s.Support.measure(i), terms.Row(i))
		}
	}
	rows := make([]int, len(drawn.sites))
	for k, site := range drawn.sites {
		rows[k] = site.Unit
	}
	c := estimate.Calibration{X: terms.Take(rows), Totals: s.totals}
	if name == Ratio {
		c.X, c.Totals, c.Groups = c.X.Transpose().Take([]int{1}).Transpose(), s.totals[1:2], make([]int32, len(rows))
	}
	sample, err := drawn.plain.Sample().Calibrated(c)
	if err != nil {
		return nil, err
	}
	return estimate.New(sample)
}

func usable(v estimate.Interval) bool {
	sum := v.Estimate + v.Lower + v.Upper
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// noInterval gives the estimator's last warning as the cause.
func noInterval(warnings []string) error {
	if len(warnings) == 0 {
		return problem.New("the sites gave no interval")
	}
	last := warnings[len(warnings)-1]
	return problem.New("%s", strings.ToLower(last[:1])+strings.TrimSuffix(last[1:], "."))
}
