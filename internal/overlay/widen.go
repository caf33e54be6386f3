package overlay

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

const (
	// arcStep is the widest angle of a chord: 30 to a quarter circle, as in GDAL and sf. A chord then
	// lies at most 0.035% of the distance inside the true arc.
	arcStep = math.Pi / 60
	// strokeEdges is how many edges of a line are outlined at once.
	strokeEdges = 32
	// mergeDepth is how many times over outlines may cover their box before they are merged.
	mergeDepth = 1.5
)

// stroke is a point or a short stretch of a line. An end without a cap is cut off square.
type stroke struct {
	path             []point
	startCap, endCap bool
}

// widened returns curves that wind round just the places within a distance of the layer or, when
// that is negative, those of its polygons that are at least so far from their common outline.
func widened(layer *frame.Geometry, distance float64, g grid, progress Progress) ([][]edge, error) {
	var inner []edge
	if layer.Kind == frame.Polygons {
		d := drawing{grid: g}
		d.addPolygons(layer, 0)
		merged, err := d.merge(progress.span(0, 0.2))
		if err != nil {
			return nil, err
		}
		if inner, progress = merged.outline(), progress.span(0.2, 1); distance == 0 {
			return [][]edge{inner}, nil
		}
		layer = merged.polygon()
	}
	strokes := strokesOf(layer, g)
	if len(strokes) == 0 {
		return nil, nil
	}
	p := pen{grid: g, radius: math.Abs(distance) * float64(g), progress: progress, strokes: len(strokes)}
	if _, _, err := p.draw(strokes); err != nil {
		return nil, err
	}
	for _, edges := range p.outlines {
		for i := 0; i < len(edges) && distance < 0; i++ {
			edges[i].turn *= -1
		}
	}
	return append(p.outlines, inner), nil
}

// merge traces all that the drawing covers as region 0.
func (d *drawing) merge(progress Progress) (*network, error) {
	n, err := d.trace(func(regions, _ []int32) []int32 { return append(regions, 0) }, progress)
	if err == nil && n.borders == nil {
		n.borders = [][]side{nil}
	}
	return n, err
}

func (n *network) outline() []edge {
	edges := make([]edge, 0, len(n.borders[0]))
	for _, s := range n.borders[0] {
		from, to := n.ends(s)
		edges = appendEdge(edges, n.vertices[from], n.vertices[to], 0, 1)
	}
	return edges
}

func (n *network) polygon() *frame.Geometry {
	g := frame.NewShapes(frame.Polygons)
	n.stitcher().addFeature(g, n.borders[0])
	return g
}

// strokesOf cuts lines and rings into strokes that share an edge with the next, so that every bend
// is inside one. Where lines meet end to end, one cap serves them all.
func strokesOf(layer *frame.Geometry, g grid) (strokes []stroke) {
	capped := map[point]bool{}
	needsCap := func(p point) bool {
		needs := !capped[p]
		capped[p] = true
		return needs
	}
	add := func(x, y []float64) {
		path := make([]point, len(x), len(x)+1)
		for k := range x {
			path[k] = g.snap(x[k], y[k])
		}
		path = slices.Compact(path)
		open := len(path) < 3 || path[0] != path[len(path)-1]
		if !open {
			path = append(path, path[1])
		}
		for first, end := 0, 0; end < len(path); first = end - 2 {
			end = min(first+strokeEdges+1, len(path))
			s := stroke{path: path[first:end], startCap: open && first == 0 && needsCap(path[0])}
			if s.endCap = open && end == len(path) && needsCap(path[end-1]); len(path) > 1 || s.startCap {
				strokes = append(strokes, s)
			}
		}
	}
	for i := range layer.Len() {
		if layer.Kind != frame.Points {
			for p, end := layer.PartsOf(i); p < end; p++ {
				add(layer.Part(p))
			}
		} else if !layer.IsEmpty(i) {
			add(layer.X[i:i+1], layer.Y[i:i+1])
		}
	}
	return strokes
}

// pen outlines strokes. An outline runs anticlockwise and is the sum of a rectangle on each edge and
// a wedge at each bend, so its winding number is positive just within the radius, however it loops
// (Chen and McMains 2005).
type pen struct {
	grid          grid
	radius        float64
	outlines      [][]edge
	edges         int
	curve         []point
	progress      Progress
	done, strokes int
}

// draw adds the strokes' outlines, and returns their box and summed area. Outlines that pile up are
// merged among neighbours first, or their crossings would grow with the square of their number.
func (p *pen) draw(strokes []stroke) (bounds box, area float64, err error) {
	start, edges := len(p.outlines), p.edges
	if len(strokes) == 1 {
		area = p.outline(strokes[0])
		bounds = boxOf(p.outlines[start])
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
	if p.edges > mostEdges {
		return bounds, 0, tooLarge()
	}
	if width, height := bounds.size(); area <= mergeDepth*width*height {
		return bounds, area, nil
	}
	d := drawing{grid: p.grid}
	d.addCurves(p.outlines[start:], 0)
	merged, err := d.merge(func(float64) {})
	if err != nil {
		return bounds, 0, err
	}
	p.outlines, p.edges = append(p.outlines[:start], merged.outline()), edges+len(merged.borders[0])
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

// outline goes up the stroke's right side and down its left, and returns the area within.
func (p *pen) outline(s stroke) (area float64) {
	p.curve = p.curve[:0]
	if len(s.path) == 1 {
		p.arc(s.path[0], vector{p.radius, 0}, 2*math.Pi)
	} else {
		back := slices.Clone(s.path)
		slices.Reverse(back)
		p.rightSide(s.path, s.endCap)
		p.rightSide(back, s.startCap)
	}
	edges, from := make([]edge, 0, len(p.curve)), p.curve[len(p.curve)-1]
	for _, to := range p.curve {
		area += cross(s.path[0], from, to) / 2
		edges, from = appendEdge(edges, from, to, 0, 1), to
	}
	p.outlines, p.edges = append(p.outlines, edges), p.edges+len(edges)
	return area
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
		case sin >= 0:
			p.arc(at, in, math.Atan2(math.Abs(sin), cos))
			p.add(at, out)
		case cos > -0.99 && -sin*p.radius*max(1, 1/(1+cos)) <= min(inLength, outLength):
			// The corner that this cuts off lies in both rectangles, so it stays covered.
			p.add(at, vector{(in.x + out.x) / (1 + cos), (in.y + out.y) / (1 + cos)})
		default:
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
