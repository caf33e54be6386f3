package filegdb

import "math"

// A curve adds the vertices between its two ends.
type curve func(from, to point, add func(x, y float64))

const (
	// arcStep leaves a circle's area short by 1 part in 20,000.
	arcStep     = math.Pi / 180
	bezierSteps = 90
)

// readCurves returns the curves by the vertex at which each starts. The layout is that of Esri's
// "Extended Shapefile Record Format".
func readCurves(c *cursor, count int) map[int]curve {
	const circleType, bezierType, ellipseType = 1, 4, 5
	curves := map[int]curve{}
	for k := 0; k < count && !c.short; k++ {
		start, kind := int(min(c.varying(), math.MaxInt32)), c.varying()
		switch p := (point{c.double(), c.double()}); kind {
		case circleType:
			curves[start] = circle(p, c.whole(4))
		case bezierType:
			curves[start] = bezier(p, point{c.double(), c.double()})
		case ellipseType:
			e := ellipse{centre: p, rotation: c.double(), major: c.double()}
			e.minor = e.major * c.double()
			curves[start] = e.curve(c.whole(4))
		default:
			c.short = true
		}
	}
	return curves
}

func bezier(a, b point) curve {
	return func(from, to point, add func(x, y float64)) {
		for k := 1; k < bezierSteps; k++ {
			t := float64(k) / bezierSteps
			w0, w1, w2, w3 := (1-t)*(1-t)*(1-t), 3*t*(1-t)*(1-t), 3*t*t*(1-t), t*t*t
			add(w0*from.x+w1*a.x+w2*b.x+w3*to.x, w0*from.y+w1*a.y+w2*b.y+w3*to.y)
		}
	}
}

// circle is an arc given by its centre or by a point on it, or nil for one that is straight.
func circle(p point, flags uint64) curve {
	const empty, anticlockwise, straight, dot, throughPoint = 0x1, 0x8, 0x20, 0x40, 0x80
	if flags&straight != 0 || flags&throughPoint == 0 && flags&(empty|dot) != 0 {
		return nil
	}
	return func(from, to point, add func(x, y float64)) {
		centre, left := p, flags&anticlockwise != 0
		ax, ay, bx, by := p.x-from.x, p.y-from.y, to.x-from.x, to.y-from.y
		switch turn, a, b := 2*(ax*by-ay*bx), ax*ax+ay*ay, bx*bx+by*by; {
		case flags&throughPoint == 0:
		case from == to:
			centre = point{from.x + ax/2, from.y + ay/2}
		case math.Abs(turn) < 1e-9*b:
			return
		default:
			centre, left = point{from.x + (by*a-ay*b)/turn, from.y + (ax*b-bx*a)/turn}, turn > 0
		}
		radius := math.Hypot(from.x-centre.x, from.y-centre.y)
		e := ellipse{centre: centre, major: radius, minor: radius}
		e.trace(from, e.sweep(from, to, left), add)
	}
}

type ellipse struct {
	centre                 point
	rotation, major, minor float64
}

func (e ellipse) curve(flags uint64) curve {
	// An arc with an end at the centre is as straight as the other degenerate ones.
	const degenerate, anticlockwise, lesser = 0x1 | 0x40 | 0x80 | 0x200 | 0x400, 0x800, 0x1000
	if flags&degenerate != 0 {
		return nil
	}
	return func(from, to point, add func(x, y float64)) {
		sweep := e.sweep(from, to, flags&anticlockwise != 0)
		if size := math.Abs(sweep); from != to && math.Abs(size-math.Pi) > 1e-3 && (size < math.Pi) != (flags&lesser != 0) {
			sweep -= math.Copysign(2*math.Pi, sweep)
		}
		e.trace(from, sweep, add)
	}
}

func (e ellipse) angle(p point) float64 {
	sin, cos := math.Sincos(e.rotation)
	dx, dy := p.x-e.centre.x, p.y-e.centre.y
	return math.Atan2((dy*cos-dx*sin)/e.minor, (dx*cos+dy*sin)/e.major)
}

// sweep is the signed angle from one point to another: a whole turn if they are the same.
func (e ellipse) sweep(from, to point, anticlockwise bool) float64 {
	sweep := e.angle(to) - e.angle(from)
	if anticlockwise && sweep <= 0 {
		return sweep + 2*math.Pi
	} else if !anticlockwise && sweep >= 0 {
		return sweep - 2*math.Pi
	}
	return sweep
}

func (e ellipse) trace(from point, sweep float64, add func(x, y float64)) {
	sin, cos := math.Sincos(e.rotation)
	start, steps := e.angle(from), math.Ceil(math.Abs(sweep)/arcStep-1e-6)
	for k := 1.0; k < steps; k++ {
		v, u := math.Sincos(start + sweep*k/steps)
		u, v = u*e.major, v*e.minor
		add(e.centre.x+u*cos-v*sin, e.centre.y+u*sin+v*cos)
	}
}
