// Package compare rehearses a survey many times over, to show how designs, estimators and sample
// sizes would do on a population whose mean is known.
//
// A trial draws a sample by each design and estimates the mean from it by each estimator. Trials
// are independent, and each depends only on the seed and its own number, so they can run anywhere
// and in any order.
package compare

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strconv"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/rng"
)

// Arm is one design at one sample size, with the estimators to try on its samples.
type Arm struct {
	Design string
	N      int
	Draw   func(r *rand.Rand) ([]design.Site, error)
	// Fieldwork, unless nil, replaces Draw with a draw that can be adjusted. Loss is the share of its
	// visits that are refused.
	Fieldwork func(r *rand.Rand) ([]design.Site, adjust.Survey, error)
	Loss      float64
	// Composites, unless nil, numbers the composite of each site that Fieldwork draws.
	Composites func(sites []design.Site, r *rand.Rand) ([]int, error)
	// Each is the number of places in each of N clusters. It is 0 or 1 without clusters.
	Each int
	// BySize is the size of what can be drawn when probabilities follow a size, and otherwise 0.
	BySize float64
	// Balance has the columns, a value for each feature, whose totals the design reproduces.
	Balance [][]float64
	// BalanceTotals has their totals, to which the weights are calibrated. If it is nil, the balance is assumed.
	BalanceTotals []float64
	// PassesOver says that refusing sites changes their probabilities.
	PassesOver bool
	// StratumUnits counts the units in each stratum of a finite frame. It is nil for a continuum.
	StratumUnits []float64
	// Estimators are Kriging, KnownSize, Unweighted, estimate.Auto or names of estimate.Methods.
	Estimators []string
}

// Outcome is what one estimator made of one sample. All of it is NaN when the trial failed.
type Outcome struct {
	// Error is the estimate less the truth.
	Error float64
	// Covered is 1 when the interval held the truth, and otherwise 0.
	Covered float64
	Width   float64
	// Sites is the size of the sample.
	Sites float64
}

// Failed reports whether there was no sample, estimate or interval.
func (o Outcome) Failed() bool { return math.IsNaN(o.Error) }

func failure() Outcome { return Outcome{math.NaN(), math.NaN(), math.NaN(), math.NaN()} }

// Surveyor runs trials on one support. It keeps scratch space, so it serves one goroutine.
type Surveyor struct {
	Support *Support
	// Level is the confidence level, as a fraction.
	Level float64
	Seed  uint64
	// Model is what Kriging fits, and has the terms of Regression and Ratio.
	Model Model

	kriger kriger
	// totals are those of Model.Terms over the frame.
	totals []float64
}

// Survey draws the arm's sample for one trial and returns an outcome for each estimator, with the
// reason for each failure. Purpose keeps the samples of different scenarios independent.
func (s *Surveyor) Survey(p *Population, arm Arm, purpose string, trial int) ([]Outcome, []error) {
	outcomes, reasons := make([]Outcome, len(arm.Estimators)), make([]error, len(arm.Estimators))
	sample, err := s.draw(p, arm, purpose, trial)
	for k, name := range arm.Estimators {
		var interval estimate.Interval
		if reasons[k] = err; err == nil {
			interval, reasons[k] = s.estimate(sample, name)
		}
		if outcomes[k] = failure(); reasons[k] == nil {
			outcomes[k] = p.judge(interval, sample.drawn)
		}
	}
	return outcomes, reasons
}

// sample is the sites of one trial with what was measured at them.
type sample struct {
	sites  []design.Site
	values []float64
	binary bool
	bySize float64
	// drawn counts the sites, or their clusters.
	drawn int
	// survey is the sample as the estimate command sees it by default, and plain is without regard to its balance.
	survey, plain *estimate.Survey
}

func (s *Surveyor) draw(p *Population, arm Arm, purpose string, trial int) (*sample, error) {
	r := rng.New(s.Seed, purpose+" "+arm.Design+" "+strconv.Itoa(arm.N), trial)
	v, err := arm.sample(r)
	if err != nil {
		return nil, err
	}
	sites, plain, described := v.sites, v.plain, v.balanced
	drawn := &sample{sites: sites, binary: p.Binary, bySize: arm.BySize, drawn: cmp.Or(v.clusters, len(sites))}
	for k, site := range sites {
		if site.Unit < 0 {
			// A legacy site may lie just off a line or polygon.
			sites[k].Unit = s.Support.Feature[s.Support.nearest.Closest(site.X, site.Y).Row]
		}
		drawn.values = append(drawn.values, p.measure(sites[k], r))
	}
	if arm.Composites != nil {
		mix(drawn.values, plain.Clusters)
		drawn.binary = false
	}
	drawn.survey, err = estimate.New(described)
	if drawn.plain = drawn.survey; err == nil && described.Covariates != nil {
		drawn.plain, err = estimate.New(plain)
	}
	return drawn, err
}

// Describe is what a design-based estimator is told about the arm's sites.
func (a Arm) Describe(sites []design.Site) estimate.Sample {
	n := len(sites)
	s := estimate.Sample{
		Design: a.Design, Population: a.StratumUnits,
		Weight: make([]float64, n), X: make([]float64, n), Y: make([]float64, n), Stratum: make([]int32, n),
	}
	traits, _ := design.Named(a.Design)
	for k, site := range sites {
		s.Weight[k], s.X[k], s.Y[k], s.Stratum[k] = 1/site.IP, site.X, site.Y, int32(site.Stratum)
		if site.Cell != nil {
			s.CellWidth, s.CellHeight = append(s.CellWidth, site.Cell.Width), append(s.CellHeight, site.Cell.Height)
		}
		if traits.Ranked {
			s.Rank = append(s.Rank, int32(site.Group))
		}
	}
	return s
}

func (p *Population) judge(v estimate.Interval, sites int) Outcome {
	o := Outcome{Error: v.Estimate - p.Mean, Width: v.Upper - v.Lower, Sites: float64(sites)}
	// A census has an interval of no width, and must not miss by rounding.
	if slack := 1e-11 * (math.Abs(p.Mean) + math.Sqrt(p.Variance)); v.Lower-slack <= p.Mean && p.Mean <= v.Upper+slack {
		o.Covered = 1
	}
	return o
}
