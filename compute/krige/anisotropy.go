package krige

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/variogram"
)

const (
	// mostStretch bounds each parameter of anisotropy, at a ratio of 1,000.
	mostStretch = 6.9
	// followed is how many of the starting directions are followed to their optimum.
	followed = 6
)

// anisotropyAt reads a position's last two parameters, which are log(ratio) times the cosine and sine
// of twice the bearing. So isotropy is an ordinary point, with every bearing around it.
func anisotropyAt(p position) variogram.Anisotropy {
	return variogram.Anisotropy{Bearing: math.Mod(180+math.Atan2(p[3], p[2])*90/math.Pi, 180), Ratio: math.Exp(math.Hypot(p[2], p[3]))}
}

// longAxis is the point whose range is the long axis's. A position has the geometric mean of the two
// ranges, which the anisotropy hardly moves, unless the range is fixed.
func (l *likelihood) longAxis(p position) point {
	if l.options.Range == nil {
		p[logRange] += math.Hypot(p[2], p[3]) / 2
	}
	return p.point()
}

func (u Units) stretched(a variogram.Anisotropy) Units {
	u.X, u.Y = a.Stretch(u.X, u.Y)
	return u
}

// stretching scores a surface over anisotropy too. It moves the likelihood's sites, from the given ones.
func (l *likelihood) stretching(sites Units, s surface) scorer {
	sc, current := newScorer(l, s), variogram.Anisotropy{Ratio: math.NaN()}
	sc.lo[2], sc.lo[3], sc.hi[2], sc.hi[3] = -mostStretch, -mostStretch, mostStretch, mostStretch
	sc.f = func(p position) float64 {
		if a := anisotropyAt(p); a != current {
			current = a
			l.move(sites.stretched(a))
		}
		return s.f(l.longAxis(p))
	}
	return sc
}

// bestAnisotropy searches from the isotropic optimum, and from the likeliest of a fan of bearings, ratios
// and ranges. It leaves the likelihood to be prepared again.
func (l *likelihood) bestAnisotropy(isotropic point) (variogram.Anisotropy, point) {
	sites, whole, pilot := l.sites, l.surface(), l.pilot()
	rough := pilot.surface()
	if len(pilot.z) > fewestApproximated {
		rough.f = newApproximation(pilot).at
	}
	fan := pilot.stretching(pilot.sites, rough)
	var ends []scored
	for _, start := range fan.starts(isotropic) {
		ends = append(ends, fan.minimise(start, 30*settled))
	}
	best := slices.MinFunc(ends, byValue)
	best = l.stretching(sites, whole).minimise(best.at, l.tolerance()/10)
	return anisotropyAt(best.at), l.longAxis(best.at)
}

func byValue(a, b scored) int { return cmp.Compare(a.value, b.value) }

// starts has the isotropic optimum, brought in from any plateau, and the best range and ratio for each of
// the likeliest bearings.
func (s scorer) starts(isotropic point) []position {
	const bearings = 12
	reach := s.options.Family.Reach()
	middle := position{min(isotropic[logRange], math.Log(s.diameter/reach)), min(max(isotropic[logRatio], -1), 2)}
	if math.IsInf(isotropic[logRatio], -1) {
		middle[logRange] = math.Log(3 * s.spacing / reach)
	}
	var fan []scored
	for k := range bearings {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / bearings)
		var tried []scored
		for _, stretch := range [...]float64{0.8, 2} {
			for _, longer := range [...]float64{-0.7, 0, 0.7} {
				at := s.clamp(position{middle[logRange] + longer, middle[logRatio], stretch * cos, stretch * sin})
				tried = append(tried, scored{at: at, value: s.f(at)})
			}
		}
		fan = append(fan, slices.MinFunc(tried, byValue))
	}
	slices.SortStableFunc(fan, byValue)
	starts := []position{middle}
	for _, start := range fan[:followed] {
		starts = append(starts, start.at)
	}
	return starts
}
