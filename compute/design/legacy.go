package design

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"quadrat/compute/problem"
	"quadrat/internal/base/slice"
)

// LegacySite is a site of an earlier survey that the sample must include.
type LegacySite struct {
	// Unit is its row. On lines and polygons it may be -1.
	Unit int
	X, Y float64
	// Size is its Population.Size on lines and polygons, and is ignored otherwise.
	Size float64
	// Weight is its weight in the earlier survey, in any units. Only Weighted reads it.
	Weight float64
}

// Earlier is how legacy sites came to be chosen.
type Earlier uint8

// The ways of choosing legacy sites. Below, q is a unit's probability of being a new site.
const (
	// Alike legacy sites are weighted as if this design had drawn all the sites.
	Alike Earlier = iota
	// Random legacy sites were drawn with probabilities p in proportion to Stratum.LegacySize. Every
	// site then has the probability p + (1 − p)q, or on lines and polygons the density p + q.
	Random
	// Weighted legacy sites have weights, but the earlier probabilities elsewhere are unknown. Each
	// sample estimates the whole, and the two count in proportion to their sites.
	Weighted
	// ByHand legacy sites stand only for themselves: one unit each, or no length or area at all.
	ByHand
)

func (s *part) onlyLegacy() bool { return s.N == len(s.Legacy) }

// local is a row's position among the stratum's features.
func (s *part) local(row int) int {
	if s.Rows == nil {
		return row
	}
	i, _ := slices.BinarySearch(s.Rows, row)
	return i
}

// setAsideLegacy takes legacy sites out of a finite population, and gives each the probability that
// the new sample would have given it.
func (s *part) setAsideLegacy() error {
	if s.LegacyWas == ByHand && s.onlyLegacy() {
		return problem.New("every site was chosen by hand, so none stands for the rest of the frame").For("n").
			Fix("Ask for more sites than there are legacy sites.")
	}
	if s.LegacyWas == Weighted && s.onlyLegacy() && s.Over+s.Near > 0 {
		return problem.New("replacements cannot be weighted when every site is a legacy site of an unknown design").For("n").
			Fix("Ask for some new sites as well, or for no replacements.")
	}
	all := s.open
	alike := all.Probabilities(s.N)
	earlier := Population{Geometry: all.Geometry, Size: s.legacySizes(all)}
	if err := earlier.Check(len(s.Legacy)); err != nil {
		return err
	}
	if s.earlierIP = earlier.Size; all.Own == nil {
		s.earlierIP = earlier.Probabilities(len(s.Legacy))
	}
	s.earlierBy = func(method Method) Sampler {
		sampler, _ := method(earlier, len(s.Legacy)) // It fails only as Check does.
		return sampler
	}
	s.earlierSampler = sync.OnceValue(func() Sampler {
		if s.LegacySpread {
			return s.earlierBy(GRTS)
		}
		return s.earlierBy(SRS)
	})
	// A certainty unit stays one, although fewer sites are left to draw.
	size := func(i int) float64 {
		if alike[i] == 1 && s.LegacyWas != ByHand {
			return 1e9
		}
		return alike[i]
	}
	kept := slice.Sequence(len(alike))
	if all.finite() {
		isLegacy := make([]bool, len(alike))
		for _, l := range s.Legacy {
			isLegacy[s.local(l.Unit)] = true
		}
		kept = slices.DeleteFunc(kept, func(i int) bool { return isLegacy[i] })
		rows := make([]int, len(kept))
		for k, i := range kept {
			rows[k] = s.row(i)
		}
		s.open, s.rows = all.Take(kept), rows
		for k := range s.open.Size {
			s.open.Size[k] = size(kept[k])
		}
	}
	chances := alike
	if s.LegacyWas == Alike {
		s.ip = slice.Take(alike, kept)
	} else {
		chances = s.chancesAmong(kept, len(alike), size)
	}
	for k, l := range s.Legacy {
		site := Site{Unit: l.Unit, X: l.X, Y: l.Y, Use: Legacy, Origin: k}
		switch {
		case all.finite():
			site.IP = chances[s.local(l.Unit)]
		case all.Size == nil:
			site.IP = chances[0]
		default:
			site.IP = slices.Max(chances) / slices.Max(all.Size) * l.Size
		}
		s.legacy = append(s.legacy, site)
		s.legacyWeight += l.Weight
	}
	if s.extent = s.Extent; all.Stands == nil {
		s.extent = all.Geometry.TotalMeasure()
	}
	return nil
}

func (s *part) legacySizes(all Population) []float64 {
	sizes := s.LegacySize
	if s.Rows != nil {
		sizes = slice.Take(sizes, s.Rows)
	}
	if all.Stands == nil {
		return sizes
	}
	scaled := make([]float64, len(all.Stands))
	for i, stands := range all.Stands {
		if scaled[i] = float64(len(s.Legacy)) / s.Extent * stands; sizes != nil {
			scaled[i] = sizes[i] * stands
		}
		if all.Own != nil {
			scaled[i] = min(scaled[i], 1/all.itself(i))
		}
	}
	return scaled
}

// chancesAmong gives every feature the probability that the new sample gives those of its size.
func (s *part) chancesAmong(kept []int, features int, size func(i int) float64) []float64 {
	open := s.open.Probabilities(max(1, s.drawn))
	if !s.open.finite() {
		return open
	}
	perSize, chances := math.Inf(1), make([]float64, features)
	for k, q := range open {
		if q > 0 && q < 1 {
			perSize = q / size(kept[k])
			break
		}
	}
	for i := range chances {
		if size(i) > 0 {
			chances[i] = min(1, perSize*size(i))
		}
	}
	return chances
}

// withLegacy turns a site's probability and step in the new sample into those of the whole survey.
func (s *part) withLegacy(site Site, q, step float64) (float64, float64) {
	itself := s.whole.itself(site.Unit)
	switch {
	case len(s.Legacy) == 0 || s.LegacyWas == Alike:
		return q, step
	case s.LegacyWas == Random:
		p := s.earlierIP[0]
		if site.Unit >= 0 && (s.LegacySize != nil || s.whole.Stands != nil) {
			p = s.earlierIP[s.local(site.Unit)]
		}
		if q == 1 && itself == 1 {
			return 1, 0
		}
		free := 1 - float64(itself*p)
		return p + float64(free*q), free * step
	}
	share := 0.0
	if s.LegacyWas == Weighted {
		share = float64(len(s.Legacy)) / float64(s.N)
	}
	if site.Use != Legacy {
		return q / (1 - share), step / (1 - share)
	}
	weight := float64((1 - share) * itself)
	if share > 0 {
		weight += float64(share * s.extent * s.Legacy[site.Origin].Weight / s.legacyWeight / s.whole.stands(site.Unit))
	}
	return 1 / weight, 0
}

// redrawsLegacy is whether other legacy sites might as well have been the stratum's.
func (s *part) redrawsLegacy() bool { return len(s.Legacy) > 0 && s.LegacyWas == Random }

// otherLegacy draws legacy sites as the earlier survey might have.
func (s *part) otherLegacy(r *rand.Rand) []Site {
	sites := s.earlierSampler().Draw(r)
	for k := range sites {
		if s.Rows != nil {
			sites[k].Unit = s.Rows[sites[k].Unit]
		}
		sites[k].Use, sites[k].Origin = Legacy, k
	}
	return sites
}

// WithOtherLegacy returns the plan as it would be had each Random set of legacy sites fallen otherwise.
// A rehearsal needs that, since the weights are true over both draws together.
func (p *Plan) WithOtherLegacy(r *rand.Rand) (*Plan, error) {
	other := &Plan{Strata: slices.Clone(p.Strata), parts: slices.Clone(p.parts)}
	for h := range p.parts {
		if old := &p.parts[h]; old.redrawsLegacy() {
			fresh, err := old.withOtherLegacy(r)
			if err != nil {
				return nil, old.blame(err)
			}
			other.parts[h], other.Strata[h] = *fresh, *fresh.Stratum
		}
	}
	return other, nil
}

func (s *part) withOtherLegacy(r *rand.Rand) (*part, error) {
	stratum := *s.Stratum
	stratum.Legacy = nil
	for _, site := range s.otherLegacy(r) {
		stratum.Legacy = append(stratum.Legacy, LegacySite{Unit: site.Unit, X: site.X, Y: site.Y, Size: s.whole.size(site.Unit)})
	}
	fresh := &part{Stratum: &stratum, yardstick: s.yardstick, thinning: s.thinning}
	if !s.open.finite() {
		// Legacy sites take nothing out of lines and polygons, so the samplers still serve.
		stratum.Method, fresh.refill = func(Population, int) (Sampler, error) { return s.sampler, nil }, s.refill
	}
	return fresh, fresh.prepare(s.whole)
}
