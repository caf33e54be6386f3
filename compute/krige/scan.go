package krige

import (
	"math"
	"slices"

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
	// A spatial part that gains evident is plain to see at any long range.
	evident = 6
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
	longest := max(min(math.Log(1.5*l.diameter/reach), s.hi[logRange]), s.lo[logRange])
	c := climber{surface: s, least: math.Inf(1), margin: hopeless}
	at := point{logRange: longest}
	if l.options.Uncalibrated && l.interpolates() && longest-gap >= s.lo[logRange] {
		c.sparing = true
		c.margin = 1.5 * rival
		at[logRange] -= gap
	}
	var profile []trial
	for ; at[logRange] >= s.lo[logRange]; at[logRange] -= gap {
		best := c.climb(at)
		profile = append(profile, best)
		at = best.at
		rise := best.value - c.least
		if rise > c.margin || rise > rival/2 && reach*math.Exp(at[logRange]-gap/2) < l.spacing {
			break
		}
	}
	// A descent finds the longest range unaided, unless the surface is nearly flat.
	if c.sparing && c.least > s.plain.value-evident {
		profile = slices.Insert(profile, 0, c.climb(point{longest, profile[0].at[logRatio]}))
	}
	return profile
}

// climber finds the best ratio at one range after another.
type climber struct {
	surface
	// least is the best value so far. One that is margin above it is of no interest.
	least, margin float64
	// sparing leaves out points that seldom lead to the optimum.
	sparing bool
}

// climb moves the ratio by whole rungs for as long as that is worthwhile.
func (c *climber) climb(start point) trial {
	best := c.try(start)
	steps := [2]float64{-rung, rung}
	if c.sparing && best.value < c.plain.value-rival {
		steps = [2]float64{rung, -rung}
	}
	// fall is how far the value fell on the rung that ends at best. The next rung gains less.
	fall := math.Inf(1)
	for _, step := range steps {
		from := best
		for {
			to := point{best.at[logRange], min(max(best.at[logRatio]+step, c.lo[logRatio]), c.hi[logRatio])}
			if to == best.at || c.sparing && (c.futile(best, to) || best.value-fall/2 > c.least+c.margin) {
				break
			}
			next := c.try(to)
			fall = math.Abs(next.value - best.value)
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
	c.least = min(c.least, best.value)
	return best
}

// futile holds for a mere part of a rung, and for more of a spatial part that is already worse than none.
func (c *climber) futile(here trial, to point) bool {
	step := to[logRatio] - here.at[logRatio]
	return math.Abs(step) < rung/2 || step > 0 && here.value > c.plain.value+0.01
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
