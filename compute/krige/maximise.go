package krige

import (
	"cmp"
	"math"
	"sort"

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
// that could hold the optimum, and then tries the boundaries. A large sample is explored on an
// approximate likelihood, and only the last descent is exact. Any guesses are explored too.
func (l *likelihood) maximise(guesses ...point) point {
	s := l.surface()
	if s.lo == s.hi {
		return s.lo
	}
	if l.options.PartialSill == nil && !isZero(l.options.Nugget) {
		s.plain = trial{point{logRatio: -math.Log(float64(len(l.z))) - rung}, l.independent()}
		if none := (point{logRatio: math.Inf(-1)}); l.vecchia == nil {
			l.tried = append(l.tried, plausible{trial{none, s.plain.value}, l.sill(none)})
		}
	}
	if l.vecchia != nil {
		return l.maximiseApproximate(s, guesses)
	}
	var starts []trial
	if l.worthApproximating() {
		rough := s
		rough.f = newApproximation(l).at
		scanned := len(l.tried)
		ends := rough.explore(dips(l.scan(l.remembering(rough))), nil)
		level := ends[0].value
		if l.interpolates() {
			var bend *shape
			ends, bend = l.refine(rough, ends)
			s = l.interpolating(s, nil, bend)
		}
		starts = s.tryEach(ends)
		// The approximation has the likelihood's shape, but not its level.
		for k := scanned; k < len(l.tried); k++ {
			l.tried[k].value += starts[0].value - level
		}
	} else {
		starts = dips(l.scan(l.remembering(s)))
		if l.interpolates() {
			s = l.interpolating(s, l.tried, nil)
		}
	}
	for _, guess := range guesses {
		starts = append(starts, s.try(guess))
	}
	sortByValue(starts)
	ends := s.explore(starts, nil)
	if l.options.Family == variogram.Spherical && s.lo[logRange] < s.hi[logRange] {
		ends = s.explore(dips(s.ripples(ends[0].at)), ends)
	}
	return l.settle(ends[0], s.plain.value)
}

// explore descends from each start, lowest first, that rivals the best end so far. It returns the
// distinct ends that rival the best, lowest first.
func (s surface) explore(starts, ends []trial) []trial {
	for _, start := range starts {
		if len(ends) > 0 && (start.value >= ends[0].value+rival || start.joins(ends)) {
			continue
		}
		if end := s.descend(start, ends); !end.joins(ends) {
			ends = append(ends, end)
			sortByValue(ends)
		}
	}
	return ends[:sort.Search(len(ends), func(k int) bool { return ends[k].value > ends[0].value+rival })]
}

func sortByValue(trials []trial) {
	sort.SliceStable(trials, func(i, j int) bool { return trials[i].value < trials[j].value })
}

// surface bounds the search, and pins what the options fix.
func (l *likelihood) surface() surface {
	o, reach := l.options, l.options.Family.Reach()
	s := surface{
		f:     l.at,
		plain: trial{value: math.Inf(1)},
		lo:    point{math.Log(l.closest / 2 / reach), leastRatio},
		hi:    point{math.Log(farthest * l.diameter / reach), mostRatio},
	}
	pin := func(axis int, v float64) { s.lo[axis], s.hi[axis] = v, v }
	switch {
	case l.exact || isZero(o.PartialSill) || l.diameter == 0 && !l.scaleIsFixed() && o.Nugget == nil:
		pin(logRatio, math.Inf(-1))
	case isZero(o.Nugget):
		pin(logRatio, math.Inf(1))
	case o.Nugget != nil && o.PartialSill != nil:
		pin(logRatio, math.Log(*o.PartialSill / *o.Nugget))
	// A variance that is fixed far below the data's must leave the other room to make up the rest.
	case o.PartialSill != nil:
		s.lo[logRatio] += min(0, math.Log(*o.PartialSill/l.variance))
	case o.Nugget != nil:
		s.hi[logRatio] += max(0, math.Log(l.variance / *o.Nugget))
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

// settle moves to a model with no spatial part, or with no nugget, when that is as good as the best.
// Plain is the value of the first, or +Inf if the options rule it out.
func (l *likelihood) settle(best trial, plain float64) point {
	o := l.options
	if plain <= best.value+settled && !math.IsInf(plain, 1) {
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
