package overlay

import (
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
	// mergeSpokes is how many loops make an outline worth tidying before it meets others.
	mergeSpokes = 6
	// hair is a share of a margin. Cracks up to twice as wide are no edge.
	hair = 1e-4
)

// stroke is a point or a short stretch of a line. An end without a cap is cut off square.
type stroke struct {
	path             []point
	startCap, endCap bool
}

// widened returns curves that wind round just the places within a distance of the layer or, when
// that is negative, those of its polygons that are at least so far from their common outline.
func widened(layer *frame.Geometry, distance float64, g grid, progress Progress) ([]curve, error) {
	if layer.Kind != frame.Polygons {
		return (&pen{grid: g, progress: progress}).outlinesOf(layer, distance)
	}
	merged, distance, err := mergedFor(layer, distance, g, progress.span(0, 0.3))
	if err != nil {
		return nil, err
	}
	return merged.widened(&pen{grid: g, progress: progress.span(0.3, 1)}, distance)
}

func (n *network) widened(p *pen, distance float64) (curves []curve, err error) {
	if distance != 0 {
		curves, err = p.outlinesOf(n.polygon(), distance)
	}
	return append(curves, curveOf(n.outline())), err
}

// mergedFor returns the polygons as one, and how far to widen that. Before they are shrunk they grow
// by a hair, or each crack between neighbours would count as an edge and get a margin.
func mergedFor(polygons *frame.Geometry, distance float64, g grid, progress Progress) (*network, float64, error) {
	d := drawing{grid: g}
	d.addPolygons(polygons, 0)
	merged, err := d.merge(progress.span(0, 0.5))
	if err != nil || distance >= 0 {
		return merged, distance, err
	}
	curves, err := merged.widened(&pen{grid: g, pointed: true, progress: func(float64) {}}, -hair*distance)
	if err != nil {
		return nil, 0, err
	}
	d = drawing{grid: g}
	if err := d.addCurves(curves, 0); err != nil {
		return nil, 0, err
	}
	merged, err = d.merge(progress.span(0.5, 1))
	return merged, (1 + hair) * distance, err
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
