package design

import (
	"math"
	"slices"
)

// Any first k of a stratum's replacements are an even random part of them all. So once k have been
// evaluated, a unit's probability of being among the evaluated sites is ip + k·step, and a step is
// what all the replacements add to its probability, over their number.

// gain is what replacements add to a probability q, as a function of the effort t that found them.
type gain func(q, t float64) float64

// secondSample is the gain from one more sample, of the units left and in proportion to q.
func secondSample(q, t float64) float64 { return (1 - q) * min(1, t*q) }

// furtherSamples is the gain from t more samples of the whole design, less the units already taken.
func furtherSamples(q, t float64) float64 {
	whole, part := math.Modf(t)
	missed := 1 - float64(q*part)
	for range int(whole) {
		missed *= 1 - q
	}
	return (1 - q) * (1 - missed)
}

// steps finds the effort that gains over sites, and returns the step of a unit of probability q.
// The probabilities are those of every unit or, if sampled, those of the base sites.
func (g gain) steps(chances []float64, sampled bool, over int) func(q float64) float64 {
	gained := func(t float64) (sum float64) {
		for _, q := range chances {
			if sampled {
				sum += g(q, t) / q
			} else {
				sum += g(q, t)
			}
		}
		return sum
	}
	// The gain is concave in t, so secants from below close in on it from below.
	const mostEffort = 1000
	want, before, got, t := float64(over), 0.0, 0.0, float64(over)/float64(len(chances))
	for range 100 {
		now := gained(t)
		if now >= want*(1-1e-9) || now <= got || t == mostEffort {
			break
		}
		before, got, t = t, now, min(mostEffort, t+float64((want-now)*(t-before))/(now-got))
	}
	return func(q float64) float64 { return g(q, t) / want }
}

// StepsFromSample estimates steps from the probabilities of a stratum's base sites alone, for sites
// whose file does not give them.
func StepsFromSample(base []float64, over int) func(ip float64) float64 {
	return gain(secondSample).steps(base, true, over)
}

// prepareSteps leaves step nil where the probabilities are known only once the sites are drawn.
func (s *part) prepareSteps() {
	drawn := s.drawn
	if s.ip != nil {
		drawn = s.N
	}
	s.step = func(q float64) float64 { return q / float64(drawn) }
	if s.Over == 0 || !s.open.finite() || s.onlyLegacy() {
		return
	}
	chances := func() []float64 {
		if s.ip != nil {
			return s.ip
		}
		return s.open.Probabilities(s.drawn)
	}
	switch sampler := s.sampler.(type) {
	case *grts:
		if s.open.Size != nil && !sampler.continues(s.Over) {
			s.step = gain(secondSample).steps(chances(), false, s.Over)
		}
	case *srs:
		if s.open.Size != nil {
			s.step = gain(secondSample).steps(chances(), false, s.Over)
		}
	case *local:
		if s.open.Size != nil {
			s.step = gain(furtherSamples).steps(chances(), false, s.Over)
		}
	case sequencer:
	default:
		s.step = nil
	}
}

// stepsOf is the stratum's step, for a draw whose sites still have the sampler's probabilities.
func (q *queue) stepsOf(sites []Site) func(float64) float64 {
	if q.step != nil || q.N == 0 {
		return q.step
	}
	var base []float64
	for _, site := range sites {
		if site.Stratum == q.index && site.Use == Base {
			base = append(base, min(1, site.IP))
		}
	}
	steps := gain(furtherSamples).steps(base, true, q.Over)
	return func(ip float64) float64 { return steps(min(1, ip)) }
}

// evenOut puts in a fresh order the replacements of each stratum whose later ones are unlike the
// earlier: those that met more refusals, or that came from further samples of fewer large units.
func evenOut(sites []Site, queues []queue) {
	at := slices.IndexFunc(sites, func(s Site) bool { return s.Use == Over })
	for h := 0; at >= 0 && h < len(queues); h++ {
		q := &queues[h]
		if q.N == 0 {
			continue
		}
		own := sites[at : at+q.Over]
		at += q.Over
		unequal := slices.ContainsFunc(own, func(s Site) bool { return math.Abs(s.IP-own[0].IP) > 1e-9*s.IP })
		if q.refuses() || q.refills > 1 && unequal && q.open.finite() {
			copy(own, spreadOrder(own, q.r))
		}
	}
}
