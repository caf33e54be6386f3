package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/design"
	"quadrat/internal/base/slice"
)

// sizeTerms is the error from not knowing the strata's sizes. An error in a stratum's size scales
// all its weights alike, so it adds cv²(Σr)² over the stratum's sites.
func (s *Survey) sizeTerms() terms {
	var ts terms
	for _, sites := range s.bySizeError() {
		if cv := s.sample.SizeCV[sites[0]]; cv > 0 {
			unit := make([]int, len(sites))
			ts = append(ts, &term{sites: sites, unit: unit, spread: square{}, scale: cv * cv, source: estimatedSize})
		}
	}
	return ts
}

// bySizeError groups the sites that share a stratum and a SizeCV.
func (s *Survey) bySizeError() [][]int {
	type key struct {
		stratum int32
		cv      float64
	}
	numbers := map[key]int32{}
	codes := make([]int32, len(s.sample.SizeCV))
	for i, cv := range s.sample.SizeCV {
		var k key
		if cv > 0 {
			k.cv = cv
		}
		if s.sample.Stratum != nil {
			k.stratum = s.sample.Stratum[i]
		}
		if _, seen := numbers[k]; !seen {
			numbers[k] = int32(len(numbers))
		}
		codes[i] = numbers[k]
	}
	return groupBy(s.sites[:len(codes)], codes)
}

// square is the spread r² of a single unit about zero.
type square struct{}

func (square) Len() int                                      { return 1 }
func (square) Covariance(a, b []float64) float64             { return a[0] * b[0] }
func (square) Apply(r, out []float64)                        { out[0] = r[0] }
func (square) Traces(s []float64) (first, second float64)    { return s[0], s[0] * s[0] }
func (square) Cumulants(r []float64) (second, third float64) { return r[0] * r[0], 0 }

func (square) Grow() func(unit int, delta float64) float64 {
	r := 0.0
	return func(_ int, delta float64) float64 {
		r += delta
		return delta * (2*r - delta)
	}
}

// CountErrors is the SizeCV of weights as drawn, given the size of each site's stratum, or nil where there is none.
// A grid leaves the number of sites to chance, and passing over sites how many fall in crowded places.
// The weights then miss that size by more than their neighbourhoods show.
func (s *Sample) CountErrors(sizes []float64) (errors []float64) {
	if traits, _ := design.Named(s.Design); !traits.Cells && (!s.PassedOver || !traits.Balanced) {
		return nil
	}
	for _, sites := range s.byStratum() {
		weights := slice.Take(s.Weight, sites)
		sum, n := floats.Sum(weights), float64(len(sites))
		miss := 1 - sizes[sites[0]]/sum
		unseen := miss * miss
		if !s.PassedOver {
			// The spread of a grid's unequal weights already shows this much of it.
			unseen -= floats.Dot(weights, weights)/(sum*sum) - 1/n
		}
		if unseen < 1e-12 {
			continue
		}
		if errors == nil {
			errors = make([]float64, len(s.Weight))
		}
		for _, i := range sites {
			errors[i] = math.Sqrt(unseen)
		}
	}
	return errors
}

func (s *Sample) byStratum() [][]int {
	all := slice.Sequence(len(s.Weight))
	if s.Stratum == nil {
		return [][]int{all}
	}
	return groupBy(all, s.Stratum)
}
