// Package estimate gives design-based estimates from a probability sample, with their variances and
// intervals.
//
// Every statistic reduces to linearised residuals r, one per site, such that its error is close to
// the error of Σr: r = w·y for a total, and r = w(y − ȳ)/Σw for a mean, a proportion or a point of a
// CDF. One variance function then serves them all.
//
//	survey, err := estimate.New(estimate.Sample{Weight: w, X: x, Y: y})
//	estimator, err := survey.Estimator("calibrated", 0.95)
//	mean := estimator.All().Mean(values)
//
// Neighbourhood weights are built on first use and kept for later variables, so a Survey and what
// comes from it must stay on one goroutine.
package estimate

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/problem"
)

// Sample describes the sites and how they were drawn. Only Weight is required. Slices have one
// element per site unless they say otherwise, and are not copied.
type Sample struct {
	// Weight is the inverse of the probability of inclusion, over both stages if there are two.
	Weight []float64
	// X and Y are plane coordinates.
	X, Y []float64
	// Stratum numbers the strata from 0. StratumNames, one per stratum, names them in warnings.
	Stratum      []int32
	StratumNames []string
	// Population has, per stratum, the number of units that the sample was drawn from: clusters if
	// there are two stages. It turns on the finite-population correction.
	Population []float64
	// Clusters makes the design a two-stage one.
	Clusters *Clusters
	// PostStratum numbers from 0 the classes to whose known sizes the weights have been scaled.
	PostStratum []int32
	// Covariates is set by Calibrated, Balanced and Rebalanced. Linear calibration may leave a weight negative.
	Covariates *Covariates
	// SizeCV is the relative standard error of the size to which the weights of a site's stratum add
	// up, when that is an estimate because non-target sites were left out.
	SizeCV []float64
	// Target is set when non-target sites were left out. Its omitted sites supersede SizeCV.
	Target *Target
	// Rank is each site's rank in a ranked set sample.
	Rank []int32
	// Fixed marks sites that were not drawn at all but stand for themselves, and so add no error.
	Fixed []bool
	// Scattered marks sites that a balanced design did not spread, such as those of an earlier survey.
	Scattered []bool
	// Thinned says that some of the sites that were drawn together are absent or replaced.
	Thinned bool
	// PassedOver says that the draw passed over sites, as for a minimum distance, which made their weights unequal.
	PassedOver bool
	// Lost is the share of the target sites visited that could not be measured.
	Lost float64
	// Design is the name of the design that drew the sites, such as "grts", or "" when unknown.
	Design string
	// CellWidth and CellHeight are the sides of the cell that each site of a one-per-stratum or
	// systematic sample stands for. Without them the variogram variances go by the sites' spacing.
	CellWidth, CellHeight []float64

	// scaled is set by PostStratified.
	scaled *scaling
}

// Clusters is the first stage of a two-stage design.
type Clusters struct {
	// Of numbers each site's cluster from 0. A cluster lies in one stratum.
	Of []int32
	// Weight, X and Y have one element per cluster. X and Y are needed when the sites have them.
	Weight, X, Y []float64
	// Size has, per cluster, the number of units that its sites were drawn from, or is nil.
	Size []float64
	// Ultimate says that the first stage's weights are not known. Weight is then 1 for every cluster.
	Ultimate bool
	// Interleaved says that the clusters' sites lie among each other, as the cores of composites may. Such a
	// cluster has no place of its own, and so no neighbours.
	Interleaved bool
	// Scaled says that the weights of each stratum were made to add up to its size, whose error is SizeCV. It needs
	// a Target.
	Scaled bool
}

// Survey is a sample that has been checked and sorted into strata.
type Survey struct {
	sample Sample
	strata []*stratum
	// collapsed names the strata that had one unit and were merged for the variance.
	collapsed []string
	sites     []int
	// expansion is nil unless non-target sites were left out.
	expansion *expansion
}

// stratum is a set of first-stage units that were drawn independently of the rest.
type stratum struct {
	name  string
	sites []int
	units int
	// population is 0 when there is no finite-population correction.
	population float64
	// spread holds the neighbourhoods of all its units, once a calibrated estimate has needed them.
	spread spread
	// blank is the share of the population that was sampled but has no value.
	blank      float64
	responders []responders
}

func (h *stratum) fraction() float64 {
	if h.population == 0 {
		return 0
	}
	return float64(h.units) / h.population
}

// New checks a sample and prepares it for estimation.
func New(sample Sample) (*Survey, error) {
	if err := sample.check(); err != nil {
		return nil, err
	}
	s := &Survey{sample: sample, sites: make([]int, len(sample.Weight))}
	for i := range s.sites {
		s.sites[i] = i
	}
	if err := s.stratify(); err != nil {
		return nil, err
	}
	s.setAsideFixed()
	s.collapse()
	var err error
	if s.expansion, err = s.expand(); err != nil {
		return nil, err
	}
	return s, nil
}

// Sample returns what the survey was made from.
func (s *Survey) Sample() Sample { return s.sample }

func (s *Sample) check() error {
	n := len(s.Weight)
	if n == 0 {
		return problem.New("there are no sites to estimate from").Fix("Choose a file with at least two sampled sites.")
	}
	for _, length := range []int{len(s.X), len(s.Y), len(s.Stratum), len(s.PostStratum), len(s.Rank), len(s.SizeCV), len(s.Fixed), len(s.Scattered)} {
		if length != 0 && length != n || len(s.X) != len(s.Y) {
			return problem.New("the sample's columns differ in length")
		}
	}
	if s.Target != nil && !s.Target.fits(n) {
		return problem.New("the sample's omitted sites do not fit its measured ones")
	}
	for i, w := range s.designWeights() {
		switch {
		case !(w > 0) || math.IsInf(w, 0):
			return problem.New("site %d has the weight %v", i+1, w).For("weight").Fix("Give every site a positive weight.")
		case s.X != nil && math.IsNaN(0*(s.X[i]+s.Y[i])):
			return problem.New("site %d has no coordinates", i+1).For("x").Fix("Give every site both coordinates.")
		case s.Stratum != nil && s.Stratum[i] < 0:
			return problem.New("site %d has no stratum", i+1).For("stratum").Fix("Give every site a stratum.")
		}
	}
	return nil
}

func (s *Survey) stratify() error {
	groups := [][]int{s.sites}
	if s.sample.Stratum != nil {
		groups = groupBy(s.sites, s.sample.Stratum)
	}
	for _, sites := range groups {
		h, code := &stratum{sites: sites, units: s.countUnits(sites)}, 0
		if s.sample.Stratum != nil {
			code = int(s.sample.Stratum[sites[0]])
			h.name = strconv.Itoa(code + 1)
		}
		if code < len(s.sample.StratumNames) {
			h.name = s.sample.StratumNames[code]
		}
		if s.sample.Population != nil {
			if code >= len(s.sample.Population) {
				return problem.New("stratum %q has no population size", h.name).For("fpc").Fix("Give one size for each stratum.")
			}
			h.population = s.sample.Population[code]
			// A size that is a sum of weights may fall short of a census by rounding.
			if !(h.population >= float64(h.units)*(1-1e-9)) {
				return problem.New("%s%d units were sampled from a population of only %v", h.prefix(), h.units, h.population).
					For("fpc").Fix("Give the number of units in the frame, or leave out the finite-population correction.")
			}
			h.population = max(h.population, float64(h.units))
		}
		s.strata = append(s.strata, h)
	}
	return nil
}

// setAsideFixed makes the fixed sites a stratum that was sampled whole.
func (s *Survey) setAsideFixed() {
	if !slices.Contains(s.sample.Fixed, true) || s.sample.Clusters != nil {
		return
	}
	isFixed := func(i int) bool { return s.sample.Fixed[i] }
	for _, h := range s.strata {
		h.sites = slices.DeleteFunc(slices.Clone(h.sites), isFixed)
		h.units, h.population = len(h.sites), max(0, h.population-float64(h.units-len(h.sites)))
	}
	fixed := slices.DeleteFunc(slices.Clone(s.sites), func(i int) bool { return !isFixed(i) })
	s.strata = append(slices.DeleteFunc(s.strata, func(h *stratum) bool { return h.units == 0 }),
		&stratum{name: "chosen by hand", sites: fixed, units: len(fixed), population: float64(len(fixed))})
}

func (h *stratum) prefix() string {
	if h.name == "" {
		return ""
	}
	return "in stratum " + strconv.Quote(h.name) + ", "
}

// collapse merges the strata that have one unit, since one unit shows no variance. A stratum that is
// alone in this joins the one whose weights are most like its own. Merging counts the differences
// between strata as error, so it errs on the wide side (Cochran 1977, section 5A.12).
func (s *Survey) collapse() {
	lone := func(h *stratum) bool { return h.units == 1 && h.fraction() < 1 }
	if len(s.strata) == 1 || !slices.ContainsFunc(s.strata, lone) {
		return
	}
	merged := &stratum{name: "pooled"}
	for _, h := range s.strata {
		if lone(h) {
			merged.absorb(h)
			s.collapsed = append(s.collapsed, h.name)
		}
	}
	s.strata = slices.DeleteFunc(s.strata, lone)
	if merged.units == 1 {
		at := s.likest(merged)
		merged.absorb(s.strata[at])
		s.strata = slices.Delete(s.strata, at, at+1)
	}
	slices.Sort(merged.sites)
	s.strata = append(s.strata, merged)
}

func (h *stratum) absorb(other *stratum) {
	h.sites = append(h.sites, other.sites...)
	h.units, h.population = h.units+other.units, h.population+other.population
}

// likest finds the stratum whose weight per unit is nearest in ratio to that of h. It avoids one that
// was sampled whole, whose correction would hide the variance.
func (s *Survey) likest(h *stratum) int {
	perUnit := func(h *stratum) float64 { return sumOver(h.sites, s.sample.designWeights()) / float64(h.units) }
	best, least := 0, math.Inf(1)
	for k, other := range s.strata {
		ratio := perUnit(other) / perUnit(h)
		if ratio = max(ratio, 1/ratio); ratio < least && other.fraction() < 1 {
			best, least = k, ratio
		}
	}
	return best
}

// countUnits counts the first-stage units among the sites.
func (s *Survey) countUnits(sites []int) int {
	if s.sample.Clusters == nil {
		return len(sites)
	}
	return len(groupBy(sites, s.sample.Clusters.Of))
}

// groupBy splits the sites by their codes, with groups in order of first appearance.
func groupBy(sites []int, codes []int32) [][]int {
	var groups [][]int
	at := map[int32]int{}
	for _, i := range sites {
		k, seen := at[codes[i]]
		if !seen {
			k, at[codes[i]] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[k] = append(groups[k], i)
	}
	return groups
}

func sumOver(sites []int, values []float64) float64 {
	sum := 0.0
	for _, i := range sites {
		sum += values[i]
	}
	return sum
}
