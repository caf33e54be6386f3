// Package design draws probability samples from points, lines and polygons.
//
// Points are a finite population. Lines and polygons are continuous: a site can fall anywhere on
// them. A Method is prepared once for a population and a sample size, and its Sampler then draws
// cheaply, any number of times. A Plan adds strata, legacy sites, replacements and a minimum
// distance to any method.
package design

import (
	"math"
	"math/rand/v2"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/internal/base/slice"
)

// Population is what a sample is drawn from. No feature may be empty.
type Population struct {
	Geometry *frame.Geometry
	// Size makes each feature's inclusion probability, or density on lines and polygons,
	// proportional to its value. Nil means equal probability. A feature of size 0 is never drawn.
	Size []float64
	// Covariates are further columns, a value per feature, over which LPM1, LPM2 and SCPS spread.
	Covariates [][]float64
	// Balance are the columns whose totals Cube reproduces.
	Balance [][]float64
	// Stands, unless nil, is the measure that each point stands for, as when they are some of a raster's
	// cells. A Plan then gives probabilities for a unit of measure. Size should be in proportion to it.
	Stands []float64
	// Own is each point's own measure, where the points are a random part of the population.
	Own []float64
}

// Use is a site's role in the survey.
type Use uint8

// The roles of a site.
const (
	// Base sites are the sample.
	Base Use = iota
	// Legacy sites come from an earlier survey and count as part of the sample.
	Legacy
	// Over sites are replacements, to be used in order.
	Over
	// Near sites each stand in for one site close by.
	Near
)

// Site is one place in a sample.
type Site struct {
	// Unit is the feature's row, or -1 for a legacy site that lies on no feature.
	Unit int
	X, Y float64
	// IP is the probability of being a base site, or on lines and polygons the expected number of
	// base sites per unit of length or area. The weight is its reciprocal.
	IP float64
	// Group is the method's own grouping, counted from 1: the cell of a one-per-stratum sample, the
	// rank in a ranked set. It is 0 where there is none. A Near site has its order of nearness here.
	Group int
	// Cell is what the site stands for in a one-per-stratum or systematic sample, and otherwise nil.
	Cell *Cell
	// Stratum is the site's position in Plan.Strata.
	Stratum int
	Use     Use
	// Origin is a Legacy site's position in Stratum.Legacy, and for a Near site the position in the
	// sample of the site it stands in for.
	Origin int
}

// Sampler draws samples. Draw changes nothing, so goroutines may share a Sampler.
type Sampler interface {
	Draw(r *rand.Rand) []Site
}

// Method prepares to draw n sites from a population.
type Method func(p Population, n int) (Sampler, error)

// sequencer is a Sampler whose sites come in an order fit to visit them in, and which can carry on
// past n. The first n sites are those that Draw gives.
type sequencer interface {
	Sampler
	sequence(r *rand.Rand, over int) []Site
}

func (p Population) finite() bool { return p.Geometry.Kind == frame.Points }

func (p Population) size(i int) float64 {
	if p.Size == nil {
		return 1
	}
	return p.Size[i]
}

func (p Population) stands(i int) float64 {
	if p.Stands == nil {
		return 1
	}
	return p.Stands[i]
}

// itself is the part of what a feature stands for that one site measures outright.
func (p Population) itself(i int) float64 {
	switch {
	case !p.finite():
		return 0
	case p.Own == nil:
		return 1
	}
	return p.Own[i] / p.Stands[i]
}

// Take returns the given features, in that order.
func (p Population) Take(rows []int) Population {
	taken := Population{Geometry: p.Geometry.Take(rows), Size: slice.Take(p.Size, rows), Stands: slice.Take(p.Stands, rows), Own: slice.Take(p.Own, rows)}
	for _, column := range p.Covariates {
		taken.Covariates = append(taken.Covariates, slice.Take(column, rows))
	}
	for _, column := range p.Balance {
		taken.Balance = append(taken.Balance, slice.Take(column, rows))
	}
	return taken
}

// Capacity is how many distinct sites the population can give.
func (p Population) Capacity() int {
	if p.finite() && p.Size == nil {
		return p.Geometry.Len()
	}
	count := 0
	for i := range p.Geometry.Len() {
		if p.size(i) > 0 {
			count++
			if !p.finite() && p.Geometry.Measure(i) > 0 {
				return math.MaxInt32
			}
		}
	}
	if !p.finite() {
		return 0
	}
	return count
}

// Check refuses a sample size that the population cannot give.
func (p Population) Check(n int) error {
	switch capacity := p.Capacity(); {
	case n < 1:
		return problem.New("the sample size is %d", n).For("n").Fix("Ask for at least one site.")
	case capacity == 0 && p.Size != nil:
		return problem.New("every size is zero").For("aux").Fix("Give it no sites, or choose another column.")
	case capacity == 0:
		return problem.New("there is nothing to draw from").Fix("Use a frame that has points, or a length or area.")
	case n > capacity:
		return problem.New("%s cannot be drawn from %s", words.Count(n, "site"), words.Count(capacity, "unit")).
			For("n").Fix("Ask for at most " + words.Int(capacity) + ".")
	}
	return nil
}

// Probabilities returns each feature's inclusion probability in a sample of n, or its density on
// lines and polygons. Probabilities are capped at 1 and the excess is shared among the other units.
func (p Population) Probabilities(n int) []float64 {
	ip := make([]float64, p.Geometry.Len())
	if p.finite() {
		for i := range ip {
			ip[i] = p.size(i)
		}
		return scaleCapped(ip, n)
	}
	total := 0.0
	for i := range ip {
		total += float64(p.size(i) * max(0, p.Geometry.Measure(i)))
	}
	for i := range ip {
		ip[i] = float64(n) * p.size(i) / total
	}
	return ip
}

// certain is the probability from which a unit is taken as sure, to absorb rounding.
const certain = 1 - 1e-12

// scaleCapped turns sizes into probabilities that sum to n, in place.
func scaleCapped(sizes []float64, n int) []float64 {
	var left, total float64
	limit := math.Inf(1)
	for capped := -1; ; {
		count := 0
		total = 0
		for _, s := range sizes {
			if s >= limit {
				count++
			} else {
				total += s
			}
		}
		if left = float64(n - count); count == capped || total == 0 || left <= 0 {
			break
		}
		capped, limit = count, min(limit, certain*total/left)
	}
	left = max(0, left)
	for i, s := range sizes {
		if s >= limit {
			sizes[i] = 1
		} else if s > 0 {
			sizes[i] = left * s / total
		}
	}
	return sizes
}
