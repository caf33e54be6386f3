package krige

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/variogram"
)

const (
	// The ratio of partial sill to nugget is searched from 10⁻⁴ to 10⁸. The upper limit keeps half
	// the digits of a solve however smooth the model.
	leastRatio, mostRatio = -9.2, 18.4
	// The reach is searched up to farthest diameters of the sample, and beyond noSill is unbounded
	// for all that the data can tell.
	farthest, noSill = 1000, 30
	// rival is how far above the best value so far a dip in the scan may be and still be explored.
	rival = 2.0
)

// maximise returns the point of greatest likelihood. It scans the ranges, descends from each dip
// that could hold the optimum, and then tries the boundaries.
func (l *likelihood) maximise() point {
	s := l.surface()
	if s.lo == s.hi {
		return s.lo
	}
	best := trial{s.lo, math.Inf(1)}
	var ends []trial
	for _, start := range dips(l.scan(s)) {
		if start.value < best.value+rival {
			ends = append(ends, s.descend(start, ends))
			best = slices.MinFunc(ends, byValue)
		}
	}
	return l.settle(best)
}

func byValue(a, b trial) int { return cmp.Compare(a.value, b.value) }

// surface bounds the search, and pins what the options fix.
func (l *likelihood) surface() surface {
	o, reach := l.options, l.options.Family.Reach()
	s := surface{
		f:  l.at,
		lo: point{math.Log(l.closest / 2 / reach), leastRatio},
		hi: point{math.Log(farthest * l.diameter / reach), mostRatio},
	}
	pin := func(axis int, v float64) { s.lo[axis], s.hi[axis] = v, v }
	switch {
	case l.exact || isZero(o.PartialSill) || l.diameter == 0 && !l.scaleIsFixed() && o.Nugget == nil:
		pin(logRatio, math.Inf(-1))
	case isZero(o.Nugget):
		pin(logRatio, math.Inf(1))
	case o.Nugget != nil && o.PartialSill != nil:
		pin(logRatio, math.Log(*o.PartialSill / *o.Nugget))
	case o.PartialSill != nil:
		// The nugget may be any multiple of a partial sill that was fixed too low.
		s.lo[logRatio] = -3 * mostRatio
	}
	switch {
	case o.Range != nil:
		pin(logRange, math.Log(*o.Range))
	case l.diameter == 0:
		pin(logRange, 0)
	case math.IsInf(s.hi[logRatio], -1):
		pin(logRange, math.Log(l.diameter))
	}
	return s
}

// scan returns, for reaches from the sites' spacing to beyond their diameter, a ratio near the best
// for each. The spherical likelihood has ripples, so its scan is finer.
func (l *likelihood) scan(s surface) []trial {
	reach, gap := l.options.Family.Reach(), 0.9
	switch l.options.Family {
	case variogram.Spherical:
		gap = 0.15
	case variogram.Gaussian:
		gap = 0.45
	}
	first, last := math.Log(l.spacing/reach), math.Log(1.5*l.diameter/reach)
	count := 1 + int(math.Ceil((last-first)/gap))
	if s.lo[logRange] == s.hi[logRange] {
		first, last, count = s.lo[logRange], s.lo[logRange], 1
	}
	profile := make([]trial, count)
	ratio := 0.0
	for i := range profile {
		profile[i] = s.climb(point{last - (last-first)*float64(i)/float64(max(count-1, 1)), ratio})
		ratio = profile[i].at[logRatio]
	}
	return profile
}

// rung is the spacing of the ratios that a scan tries, and lowestRung the least of them.
const rung, lowestRung = 1.3, -4.0

// climb moves the ratio by whole rungs for as long as that gains much.
func (s surface) climb(start point) trial {
	best := s.try(start)
	for _, step := range [2]float64{-rung, rung} {
		moved := false
		for {
			next := s.try(point{start[logRange], best.at[logRatio] + step})
			won := best.value - next.value
			if !(won > 0) {
				break
			}
			best, moved = next, true
			if won < 0.2 {
				break
			}
		}
		if moved {
			break
		}
	}
	return best
}

// dips returns the local minima of a profile, lowest first.
func dips(profile []trial) []trial {
	var found []trial
	for i, t := range profile {
		if (i == 0 || t.value < profile[i-1].value) && (i == len(profile)-1 || t.value <= profile[i+1].value) {
			found = append(found, t)
		}
	}
	slices.SortStableFunc(found, byValue)
	return found
}

// settle moves to a model with no spatial part, or with no nugget, when that is as good as the best.
func (l *likelihood) settle(best trial) point {
	o := l.options
	if o.PartialSill == nil && !isZero(o.Nugget) && l.independent() <= best.value+settled {
		return point{math.Log(cmp.Or(l.diameter, 1)), math.Inf(-1)}
	}
	if o.Nugget == nil && best.at[logRatio] > 3 {
		edge := point{best.at[logRange], mostRatio}
		if o.Family == variogram.Exponential || o.Family == variogram.Spherical {
			edge[logRatio] = math.Inf(1)
		}
		if l.at(edge) <= best.value+settled {
			return edge
		}
	}
	return best.at
}

func (l *likelihood) boundary(at point) Boundary {
	o, independent := l.options, math.IsInf(at[logRatio], -1)
	return Boundary{
		Exact:       l.exact,
		Independent: independent && !l.exact && o.PartialSill == nil,
		NoNugget:    o.Nugget == nil && at[logRatio] >= mostRatio-nudge,
		NoSill:      o.Range == nil && !independent && l.diameter > 0 && math.Exp(at[logRange])*o.Family.Reach() > noSill*l.diameter,
	}
}
