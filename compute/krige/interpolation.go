package krige

import (
	"math"

	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
)

const (
	// An exact fit of over manySites starts from an approximation whose blocks are finer times the usual size.
	manySites, finer = 2000, 6
	// firstRadius bounds the first step.
	firstRadius = 0.8
	// The slope is guessed from earlier values for so many steps, until a step promises less than nearby.
	fewestGuessed, mostGuessed, nearby = 2, 8, 10 * settled
)

// chart gives the exponential model coordinates in which its limits are close by: no sill, no spatial part and no
// nugget. On the logarithmic scales of a point they lie at the end of plateaus, which take many steps to cross.
type chart struct {
	// far is the range beyond which the variogram is nearly straight. Under a ratio of faint the spatial part
	// hardly shows, and over 1/clean the nugget hardly does.
	far, faint, clean float64
}

func (c chart) from(p point) point {
	beyond := math.Log1p(math.Exp(p[logRange]) / c.far)
	ratio := math.Exp(p[logRatio] - beyond)
	return point{p[logRange] - beyond, math.Log((ratio + c.faint) / (1 + c.clean*ratio))}
}

func (c chart) to(q point) point {
	beyond := -math.Log1p(-math.Exp(q[logRange]) / c.far)
	eased := math.Exp(q[logRatio])
	return point{q[logRange] + beyond, math.Log((eased-c.faint)/(1-c.clean*eased)) + beyond}
}

// interpolation descends on a quadratic that is fitted to every value and slope found so far (after Powell 2002),
// so that a step costs one evaluation, or three near the end. Its surface and its points are the chart's.
type interpolation struct {
	surface
	chart
	original surface
	values   []trial
	slopes   []sloped
	// bend, unless nil, is the curvature of an approximation at its optimum, where the descent starts.
	bend *shape
}

type sloped struct{ at, slope point }

// interpolates says whether the descents are to save evaluations. Other fits would gain too little to be worth a
// change in their last digits, and the chart is made for the exponential model alone.
func (l *likelihood) interpolates() bool {
	o := l.options
	free := o.Nugget == nil && o.PartialSill == nil && o.Range == nil && l.diameter > 0
	return free && o.Family == variogram.Exponential && (o.Quick || len(l.z) > manySites)
}

// interpolating is the surface with descents by interpolation, which start out knowing the given points.
func (l *likelihood) interpolating(s surface, known []plausible, bend *shape) surface {
	n := float64(len(l.z))
	m := &interpolation{chart: chart{l.diameter / 4, 8 / (n + 16), 1 / math.Sqrt(n)}, original: s, bend: bend}
	m.f = func(q point) float64 { return m.original.try(m.to(q)).value }
	m.lo = m.from(s.lo)
	m.hi = point{m.from(s.hi)[logRange], m.from(point{s.lo[logRange], s.hi[logRatio]})[logRatio]}
	for _, p := range known {
		if !math.IsInf(p.at[logRatio], 0) {
			m.values = append(m.values, trial{m.from(p.at), p.value})
		}
	}
	s.quick = m
	return s
}

// bendAt is a surface's shape on the chart, taken far enough inside its bounds for differences.
func (l *likelihood) bendAt(s surface, at point) *shape {
	m := l.interpolating(s, nil, nil).quick
	at = m.from(at)
	for k := range at {
		at[k] = min(max(at[k], m.lo[k]+2*nudge), m.hi[k]-2*nudge)
	}
	return new(m.shapeAt(m.try(at)))
}

// refine carries an approximation's optima over to a finer one, and gives the curvature at the best.
func (l *likelihood) refine(rough surface, ends []trial) ([]trial, *shape) {
	bend := l.bendAt(rough, ends[0].at)
	if len(l.z) <= manySites {
		return ends, bend
	}
	fine := rough
	fine.f = newFinerApproximation(l, finer).at
	ends = l.interpolating(fine, nil, bend).explore(fine.tryEach(ends), nil)
	return ends, l.bendAt(fine, ends[0].at)
}

// descend stands in for the original surface's own.
func (m *interpolation) descend(start trial, known []trial) trial {
	end := start
	here := trial{m.from(start.at), start.value}
	radius := firstRadius
	// A step that gains as promised leaves about a thirtieth of that, and far less if the curvature was given.
	lastGain := 30 * settled
	measuring := m.bend != nil
	if measuring {
		lastGain *= 30
	}
	for steps := range maxSteps {
		beside := here
		if measuring && !m.measured(here) {
			beside = m.measure(here)
		}
		step, gain, bowl := m.quadraticAt(here).newton()
		if !measuring && (steps >= mostGuessed || steps >= fewestGuessed && gain < nearby || !(gain > 0)) {
			measuring = true
			continue
		}
		if measuring && !(gain > settled/4) {
			// The point that was evaluated last need not be factored again.
			if beside.value < here.value+settled/4 {
				end = m.back(beside)
			}
			break
		}
		length := math.Hypot(step[0], step[1])
		part := min(1, radius/length)
		next := m.try(point{here.at[0] + part*step[0], here.at[1] + part*step[1]})
		m.values = append(m.values, next)
		won := here.value - next.value
		if !(won > 0) {
			radius = part * length / 2
			if !measuring {
				radius = max(radius, firstRadius/3)
			} else if part*gain < settled/4 {
				break
			}
			continue
		}
		if won > 0.7*part*gain {
			radius = max(radius, 2*part*length)
		}
		here = next
		end = m.back(here)
		arrived := won < settled/4 || bowl && gain < lastGain && (won-gain)*(won-gain) < gain*settled
		outrun := len(known) > 0 && here.value-outlook*won > known[0].value
		if m.original.creeps(end) || end.joins(known) || measuring && (arrived && part == 1 || outrun) {
			break
		}
	}
	return end
}

func (m *interpolation) back(t trial) trial { return trial{m.original.clamp(m.to(t.at)), t.value} }

func (m *interpolation) measured(here trial) bool {
	return len(m.slopes) > 0 && m.slopes[len(m.slopes)-1].at == here.at
}

// measure takes the slope by differences, and returns the last point that it tried.
func (m *interpolation) measure(here trial) (beside trial) {
	found := sloped{at: here.at}
	for _, k := range [...]int{logRatio, logRange} {
		h := nudge / 100
		if here.at[k]+h > m.hi[k] {
			h = -h
		}
		beside.at = here.at
		beside.at[k] += h
		beside.value = m.f(beside.at)
		found.slope[k] = (beside.value - here.value) / h
	}
	m.slopes = append(m.slopes, found)
	return beside
}

// quadraticAt fits the quadratic by least squares. Each equation is divided by the size of its error, which is the
// cube of the distance for a value and the square for a slope.
func (m *interpolation) quadraticAt(here trial) shape {
	// The unknowns are the two slopes, the two curves and the twist.
	const unknowns = 5
	var normal [unknowns][unknowns]float64
	var solution [unknowns]float64
	var slope point
	measured := m.measured(here)
	if measured {
		slope = m.slopes[len(m.slopes)-1].slope
	}
	add := func(row [unknowns]float64, value, size float64) {
		if !(size > 1e-12) || math.IsInf(value, 0) {
			return
		}
		if measured {
			value -= row[0]*slope[0] + row[1]*slope[1]
			clear(row[:2])
		}
		for i, v := range row {
			solution[i] += v * value / (size * size)
			linalg.AddScaled(normal[i][:], v/(size*size), row[:])
		}
	}
	for _, other := range m.values {
		x := other.at[0] - here.at[0]
		y := other.at[1] - here.at[1]
		rise := other.value - here.value
		// The surface is least like a quadratic far up its sides.
		add([...]float64{x, y, x * x / 2, y * y / 2, x * y}, rise, (x*x+y*y)*math.Sqrt(x*x+y*y)*(1+max(0, rise)))
	}
	for _, other := range m.slopes {
		x := other.at[0] - here.at[0]
		y := other.at[1] - here.at[1]
		add([...]float64{1, 0, x, 0, y}, other.slope[0], x*x+y*y)
		add([...]float64{0, 1, 0, y, x}, other.slope[1], x*x+y*y)
	}
	if m.bend != nil {
		for k, v := range [...]float64{m.bend.curve[0], m.bend.curve[1], m.bend.twist} {
			var row [unknowns]float64
			row[2+k] = 1
			add(row, v, 1)
		}
	}
	var factor linalg.Cholesky
	if !factor.FactorRows(unknowns, func(i int, row []float64) {
		copy(row, normal[i][:])
		row[i] += 1e-12 * (1 + row[i])
	}) {
		return shape{slope: slope, curve: point{1, 1}}
	}
	factor.Solve(solution[:])
	sh := shape{point{slope[0] + solution[0], slope[1] + solution[1]}, point{solution[2], solution[3]}, solution[4]}
	for k := range sh.slope {
		if sh.slope[k] > 0 && here.at[k] <= m.lo[k] || sh.slope[k] < 0 && here.at[k] >= m.hi[k] {
			sh.slope[k] = 0
			sh.curve[k] = 1
			sh.twist = 0
		}
	}
	return sh
}
