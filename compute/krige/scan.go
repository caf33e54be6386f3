package krige

import (
	"math"

	"quadrat/compute/variogram"
)

const (
	// rung is the spacing of the ratios that a scan tries.
	rung = 1.3
	// worthwhile is the gain for which a scan moves a rung. Smaller gains would carry it out on the
	// plateaus at either end, where all ranges look alike.
	worthwhile = 0.2
	// hopeless is how far above its best a scan may rise before it stops.
	hopeless = 20
)

// scan profiles the likelihood over reaches from beyond the sites' diameter down to their spacing,
// and on to the closest pair while it stays near its best. The smoother the family, the sharper its
// dips; the spherical's likelihood has ripples.
func (l *likelihood) scan(s surface) []trial {
	reach, gap := l.options.Family.Reach(), 0.9
	switch l.options.Family {
	case variogram.Spherical:
		gap = 0.15
	case variogram.Gaussian:
		gap = 0.45
	case variogram.Matern32, variogram.Matern52:
		gap = 0.65
	}
	// A spatial share much under 1/n cannot be told from none.
	if l.options.PartialSill == nil {
		s.lo[logRatio] = max(s.lo[logRatio], -math.Log(float64(len(l.z))))
	}
	var profile []trial
	at, least := point{min(math.Log(1.5*l.diameter/reach), s.hi[logRange]), 0}, math.Inf(1)
	for at[logRange] = max(at[logRange], s.lo[logRange]); at[logRange] >= s.lo[logRange]; at[logRange] -= gap {
		best := s.climb(at)
		profile, least, at = append(profile, best), min(least, best.value), best.at
		if best.value > least+hopeless || best.value > least+rival/2 && reach*math.Exp(at[logRange]-gap/2) < l.spacing {
			break
		}
	}
	return profile
}

// climb moves the ratio by whole rungs for as long as that is worthwhile.
func (s surface) climb(start point) trial {
	best := s.try(start)
	for _, step := range [2]float64{-rung, rung} {
		from := best
		for {
			to := point{best.at[logRange], min(max(best.at[logRatio]+step, s.lo[logRatio]), s.hi[logRatio])}
			if to == best.at {
				break
			}
			next := s.try(to)
			// From a singular matrix, the way out is a larger nugget.
			if !(next.value < best.value-worthwhile || math.IsInf(best.value, 1) && step < 0) {
				break
			}
			best = next
		}
		if best != from {
			break
		}
	}
	return best
}

// ripples profiles the spherical likelihood closely along the ridge through a point.
func (s surface) ripples(through point) []trial {
	const steps, gap = 10, 0.05
	profile := make([]trial, 0, 2*steps+1)
	for i := -steps; i <= steps; i++ {
		move := gap * float64(i)
		profile = append(profile, s.try(point{through[logRange] + move, through[logRatio] + move/2}))
	}
	return profile
}

// dips returns the local minima of a profile, lowest first.
func dips(profile []trial) []trial {
	var found []trial
	for i, t := range profile {
		if (i == 0 || t.value < profile[i-1].value) && (i == len(profile)-1 || t.value <= profile[i+1].value) {
			found = append(found, t)
		}
	}
	sortByValue(found)
	return found
}
