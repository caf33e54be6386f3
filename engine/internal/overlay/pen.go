package overlay

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

// pen outlines strokes. An outline runs anticlockwise and is the sum of a rectangle on each edge and
// a wedge at each bend, so its winding number is positive just within the radius, however it loops
// (Chen and McMains 2005).
type pen struct {
	grid     grid
	radius   float64
	outlines []curve
	// merged counts the edges of the outlines that have been merged, which take memory.
	merged        int
	curve         []point
	progress      Progress
	done, strokes int
	// spokes counts the times that the last outline went in to its line and out again.
	spokes int
	// pointed makes corners sharp, or cuts them off, which adds few vertices.
	pointed bool
}

// outlinesOf goes round the layer at a distance, and backwards if that is negative.
func (p *pen) outlinesOf(layer *frame.Geometry, distance float64) ([]curve, error) {
	strokes := strokesOf(layer, p.grid)
	if p.radius, p.strokes = math.Abs(distance)*float64(p.grid), len(strokes); len(strokes) == 0 {
		return nil, nil
	}
	_, _, err := p.draw(strokes)
	for k := range p.outlines {
		p.outlines[k].backwards = distance < 0
	}
	return p.outlines, err
}

// draw adds the strokes' outlines, and returns their box and summed area. Outlines that pile up are
// merged among neighbours first, or their crossings would grow with the square of their number.
func (p *pen) draw(strokes []stroke) (bounds box, area float64, err error) {
	start := len(p.outlines)
	before := p.merged
	if len(strokes) == 1 {
		area = p.measure(strokes[0])
		bounds = p.outlines[start].bounds
		if p.done++; p.done%256 == 0 {
			p.progress(float64(p.done) / float64(p.strokes))
		}
	} else {
		bounds = boxOf(nil)
		for _, half := range halves(strokes) {
			b, a, err := p.draw(half)
			if err != nil {
				return b, 0, err
			}
			bounds, area = bounds.union(b), area+a
		}
	}
	if p.merged > mostEdges {
		return bounds, 0, tooLarge()
	}
	if width, height := bounds.size(); area <= mergeDepth*width*height && (len(strokes) > 1 || p.spokes < mergeSpokes) {
		return bounds, area, nil
	}
	d := drawing{grid: p.grid}
	if err := d.addCurves(p.outlines[start:], 0); err != nil {
		return bounds, 0, err
	}
	merged, err := d.merge(func(float64) {})
	if err != nil {
		return bounds, 0, err
	}
	p.outlines = append(p.outlines[:start], curveOf(merged.outline()))
	p.merged = before + len(merged.borders[0])
	area, _ = merged.measure(merged.borders[0])
	return bounds, area * float64(p.grid*p.grid), nil
}

// halves parts the strokes across the longer side of their box.
func halves(strokes []stroke) [2][]stroke {
	bounds := boxOf(nil)
	for _, s := range strokes {
		bounds = bounds.union(box{s.path[0], s.path[0]})
	}
	width, height := bounds.size()
	slices.SortFunc(strokes, func(a, b stroke) int {
		if width > height {
			return cmp.Compare(a.path[0].x, b.path[0].x)
		}
		return cmp.Compare(a.path[0].y, b.path[0].y)
	})
	return [2][]stroke{strokes[:len(strokes)/2], strokes[len(strokes)/2:]}
}

// trace sets the curve, which goes up the stroke's right side and down its left.
func (p *pen) trace(s stroke) {
	p.curve, p.spokes = p.curve[:0], 0
	if len(s.path) == 1 {
		p.arc(s.path[0], vector{p.radius, 0}, 2*math.Pi)
	} else {
		back := slices.Clone(s.path)
		slices.Reverse(back)
		p.rightSide(s.path, s.endCap)
		p.rightSide(back, s.startCap)
	}
}

// measure adds a stroke's outline without its edges, and returns the area within.
func (p *pen) measure(s stroke) (area float64) {
	p.trace(s)
	c := curve{pen: p, stroke: s, bounds: boxOf(nil)}
	from := p.curve[len(p.curve)-1]
	for _, to := range p.curve {
		if from != to {
			area += cross(s.path[0], from, to) / 2
			c.bounds = c.bounds.union(box{to, to})
			c.count++
		}
		from = to
	}
	p.outlines = append(p.outlines, c)
	return area
}

func (p *pen) appendOutline(edges []edge, s stroke) []edge {
	p.trace(s)
	from := p.curve[len(p.curve)-1]
	for _, to := range p.curve {
		edges = appendEdge(edges, from, to, 0, 1)
		from = to
	}
	return edges
}

type vector struct{ x, y float64 }

func (p *pen) add(at point, by vector) {
	p.curve = append(p.curve, point{at.x + round(by.x), at.y + round(by.y)})
}

// offset leads from an edge to its right, by the radius.
func (p *pen) offset(a, b point) (by vector, length float64) {
	dx, dy := float64(b.x-a.x), float64(b.y-a.y)
	length = frame.Distance(dx, dy)
	return vector{dy / length * p.radius, -dx / length * p.radius}, length
}

// arc goes anticlockwise through an angle, and stops one chord short of its end.
func (p *pen) arc(centre point, from vector, angle float64) {
	chords := math.Ceil(angle/arcStep - 1e-9)
	sin, cos := math.Sincos(angle / chords)
	for range int(chords) {
		p.add(centre, from)
		from = vector{float64(from.x*cos) - float64(from.y*sin), float64(from.x*sin) + float64(from.y*cos)}
	}
}

func (p *pen) rightSide(path []point, withCap bool) {
	in, inLength := p.offset(path[0], path[1])
	p.add(path[0], in)
	last := len(path) - 1
	for k := 1; k < last; k++ {
		at := path[k]
		out, outLength := p.offset(at, path[k+1])
		sin := cross(path[k-1], at, path[k+1]) / (inLength * outLength)
		cos := (float64(in.x*out.x) + float64(in.y*out.y)) / (p.radius * p.radius)
		switch {
		case sin >= 0 && p.pointed && cos <= -0.5:
			p.add(at, in)
			p.add(at, out)
		case sin >= 0 && !p.pointed:
			p.arc(at, in, math.Atan2(math.Abs(sin), cos))
			p.add(at, out)
		case sin >= 0 || cos > -0.99 && -sin*p.radius*max(1, 1/(1+cos)) <= min(inLength, outLength):
			// On the inside of a bend, the corner that this cuts off lies in both rectangles, so it stays covered.
			p.add(at, vector{(in.x + out.x) / (1 + cos), (in.y + out.y) / (1 + cos)})
		default:
			p.spokes++
			p.add(at, in)
			p.add(at, vector{})
			p.add(at, out)
		}
		in, inLength = out, outLength
	}
	if withCap {
		p.arc(path[last], in, math.Pi)
	} else {
		p.add(path[last], in)
	}
}
