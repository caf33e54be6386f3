package compare

import (
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/simulate"
	"quadrat/compute/spatial"
	"quadrat/internal/base/slice"
)

// fineness is how many points of a finer grid measure the share of each place of a continuum.
const fineness = 9

// Support is the places that carry a population: the points of a point frame, or a fine grid over
// lines or polygons, where each place stands for the part of the frame that is nearest to it.
type Support struct {
	*spatial.Places
	// Share is the part of the frame that each place stands for. The shares sum to 1.
	Share []float64

	geometry *frame.Geometry
	measures []float64
	// size is the count, length or area.
	size float64
	// nearest is nil for points.
	nearest *spatial.Tree
}

// NewSupport lays about the given number of places over lines or polygons. Points are kept as they
// are. No feature may be empty.
func NewSupport(g *frame.Geometry, places int) *Support {
	s := &Support{Places: spatial.Grid(g, places), geometry: g, size: g.TotalMeasure()}
	s.Share = make([]float64, s.Len())
	if g.Kind == frame.Points {
		for i := range s.Share {
			s.Share[i] = 1 / float64(s.Len())
		}
		return s
	}
	s.nearest = spatial.NewTree(s.X, s.Y)
	fine := spatial.Grid(g, fineness*places)
	for k := range fine.X {
		s.Share[s.nearest.Closest(fine.X[k], fine.Y[k]).Row] += 1 / float64(fine.Len())
	}
	return s
}

// Weigh has each point stand for a measure of its own, as when they are some of a raster's cells.
func (s *Support) Weigh(measures []float64) {
	s.measures, s.size = measures, slice.Sum(measures)
	for i, measure := range measures {
		s.Share[i] = measure / s.size
	}
}

func (s *Support) measure(feature int) float64 {
	if s.measures != nil {
		return s.measures[feature]
	}
	return s.geometry.Measure(feature)
}

// Finite tells a list of units from a continuum.
func (s *Support) Finite() bool { return s.nearest == nil }

// Moments are the mean and variance over the frame of a value at each place.
func (s *Support) Moments(values []float64) (mean, variance float64) {
	mean = linalg.Dot(s.Share, values)
	return mean, spread(values, s.Share, mean)
}

// Population is one fixed set of true values that a survey might meet.
type Population struct {
	// Mean is what the surveys estimate, and Variance is that of the value at one random site.
	Mean, Variance float64
	// Values has a value for each place of the support.
	Values []float64
	// Binary is true when every value is 0 or 1, so that the mean is a proportion.
	Binary bool

	// units is N, or infinite for a continuum.
	units   float64
	measure func(site design.Site, r *rand.Rand) float64
}

// Known is the population in which each feature has the given value throughout.
func (s *Support) Known(values []float64) *Population {
	p := &Population{Values: values, Binary: isBinary(values), units: float64(len(values))}
	p.measure = func(site design.Site, _ *rand.Rand) float64 { return values[site.Unit] }
	shares := s.Share
	if !s.Finite() {
		p.units, p.Values, shares = math.Inf(1), make([]float64, s.Len()), make([]float64, len(values))
		for k, feature := range s.Feature {
			p.Values[k] = values[feature]
		}
		for i := range shares {
			shares[i] = s.geometry.Measure(i) / s.size
		}
	}
	p.Mean = linalg.Dot(shares, values)
	p.Variance = spread(values, shares, p.Mean)
	return p
}

// Simulated draws a population on a realisation of a field over the support's places. On a
// continuum every site has an independent part of its own, which averages away in the mean.
func (s *Support) Simulated(model *simulate.Population, field []float64, r *rand.Rand) *Population {
	values := model.Draw(field, r)
	if s.Finite() {
		return s.Known(values)
	}
	p := &Population{Values: values, Binary: model.Family() == simulate.Binary, units: math.Inf(1)}
	for k, share := range s.Share {
		p.Mean += share * model.Expected(field, k)
	}
	p.Variance = spread(values, s.Share, p.Mean)
	p.measure = func(site design.Site, r *rand.Rand) float64 {
		return model.At(field, s.nearest.Closest(site.X, site.Y).Row, r)
	}
	return p
}

// SimpleVariance is the exact variance of the mean of a simple random sample of n.
func (p *Population) SimpleVariance(n int) float64 {
	if float64(n) >= p.units {
		return 0
	}
	return p.Variance / float64(n) * (1 - float64(n-1)/(p.units-1))
}

func spread(values, shares []float64, mean float64) float64 {
	sum := 0.0
	for i, share := range shares {
		sum += share * (values[i] - mean) * (values[i] - mean)
	}
	return sum
}

func isBinary(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 })
}
