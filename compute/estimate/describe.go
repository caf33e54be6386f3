package estimate

import "quadrat/compute/linalg"

// Stratum is a stratum as the variance sees it. Those with one unit are pooled, and the fixed sites are one more.
type Stratum struct {
	Name  string
	Sites []int
	// Population counts its first-stage units, or is 0 if there is no finite-population correction.
	Population float64
}

// Strata lists the strata that the variance is summed over. The caller must not change their sites.
func (s *Survey) Strata() []Stratum {
	strata := make([]Stratum, len(s.strata))
	for k, h := range s.strata {
		strata[k] = Stratum{h.name, h.sites, h.population}
	}
	return strata
}

// PostStratified returns the sample with the weights of each class scaled to add up to its size. Classes numbers each
// site's from 0.
func (s Sample) PostStratified(classes []int32, sizes []float64) Sample {
	sums := make([]float64, len(sizes))
	for i, class := range classes {
		sums[class] += s.Weight[i]
	}
	weights := make([]float64, len(classes))
	for i, class := range classes {
		weights[i] = s.Weight[i] * (sizes[class] / sums[class])
	}
	s.scaled = &scaling{s.Weight, sizes}
	s.Weight = weights
	s.PostStratum = classes
	return s
}

// scaling is what PostStratified was given.
type scaling struct{ weights, sizes []float64 }

// BeforeCalibration gives the weights as they were before PostStratified, Calibrated or Rebalanced, and what they were
// made to reproduce. That is nil if they were not changed. Post-strata are columns of 0 and 1.
func (s Sample) BeforeCalibration() (weights []float64, c *Calibration) {
	switch {
	case s.Covariates != nil:
		return s.Covariates.design, s.Covariates.given
	case s.scaled == nil:
		return s.Weight, nil
	}
	c = &Calibration{X: linalg.NewMatrix(len(s.Weight), len(s.scaled.sizes)), Totals: s.scaled.sizes}
	for i, class := range s.PostStratum {
		c.X.Set(i, int(class), 1)
	}
	return s.scaled.weights, c
}

// IsRebalanced reports whether Rebalanced set the weights.
func (s Sample) IsRebalanced() bool { return s.Covariates != nil && s.Covariates.rebalanced }

// OfMembers reports whether the domain came from Members.
func (d *Domain) OfMembers() bool { return d.counts != nil }

// AreApart reports whether the surveys are independent: they share no place, and are not panels of one draw.
func (p *Places) AreApart() bool {
	survey := map[int]int{}
	for t, places := range p.of {
		for _, place := range places {
			if other, seen := survey[place]; seen && other != t {
				return false
			}
			survey[place] = t
		}
	}
	return p.Panels == nil
}
