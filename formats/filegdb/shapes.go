package filegdb

import (
	"slices"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
)

// lattice turns the whole numbers in which coordinates are stored into the coordinates.
type lattice struct{ x, y, scale float64 }

func (l lattice) at(i, j int64) point {
	return point{float64(i)/l.scale + l.x, float64(j)/l.scale + l.y}
}

type point struct{ x, y float64 }

// The types of shape, in their plain, Z, ZM, M and general forms.
var (
	pointTypes      = []uint64{1, 9, 11, 21, 52}
	multipointTypes = []uint64{8, 20, 18, 28, 53}
	lineTypes       = []uint64{3, 10, 13, 23, 50}
	polygonTypes    = []uint64{5, 19, 15, 25, 51}
	multipatchTypes = []uint64{31, 32, 54}
)

// shapeReader adds shapes to a builder. Heights and measures are ignored.
type shapeReader struct {
	shape.Builder
	lattice lattice
	points  []point
}

// read adds one shape, and reports whether it had curves.
func (s *shapeReader) read(blob []byte) (curved bool, err error) {
	c := &cursor{data: blob}
	code := c.varying()
	switch kind := code & 0xff; {
	case kind == 0:
	case slices.Contains(pointTypes, kind):
		// One is added, so that 0 can stand for an empty point.
		if i, j := c.varying(), c.varying(); i > 0 && j > 0 {
			p := s.lattice.at(int64(i-1), int64(j-1))
			s.Point(p.x, p.y)
		}
	case slices.Contains(multipointTypes, kind):
		if n := c.count(); n > 0 {
			skip(c, 4)
			for _, p := range s.readPoints(c, n) {
				s.Point(p.x, p.y)
			}
		}
	case slices.Contains(lineTypes, kind):
		curved = s.readParts(c, code, slices.Index(lineTypes, kind), s.EndLine)
	case slices.Contains(polygonTypes, kind):
		curved = s.readParts(c, code, slices.Index(polygonTypes, kind), s.EndRing)
	case slices.Contains(multipatchTypes, kind):
		return false, problem.New("a multipatch, the surface of a solid, cannot be read").Fix("Export its footprint as polygons.")
	default:
		return false, problem.New("a shape of type %d cannot be read", kind).Fix(exportLayer)
	}
	if c.short {
		return false, intake.Damaged("the shape is incomplete")
	}
	return curved, nil
}

func skip(c *cursor, numbers int) {
	for range numbers {
		c.varying()
	}
}

// readPoints reads vertices, each as a step from the last.
func (s *shapeReader) readPoints(c *cursor, n int) []point {
	var i, j int64
	s.points = s.points[:0]
	for range n {
		i, j = i+c.signed(), j+c.signed()
		s.points = append(s.points, s.lattice.at(i, j))
	}
	return s.points
}

func (s *shapeReader) readParts(c *cursor, code uint64, form int, endPart func()) (curved bool) {
	const heightsFlag, measuresFlag, curvesFlag, noMeasures = 1 << 31, 1 << 30, 1 << 29, 0x42
	n := c.count()
	if n == 0 {
		return false
	}
	ends, curveCount := make([]int, c.count()), 0
	if code&curvesFlag != 0 {
		curveCount = c.count()
	}
	skip(c, 4)
	for k, end := 0, 0; k < len(ends); k++ {
		if ends[k] = n; k < len(ends)-1 {
			end += c.count()
			ends[k], c.short = min(end, n), c.short || end > n
		}
	}
	points := s.readPoints(c, n)
	var curves map[int]curve
	if curveCount > 0 {
		if code&heightsFlag != 0 || form == 1 || form == 2 {
			skip(c, n)
		}
		if measures := code&measuresFlag != 0 || form == 2 || form == 3; measures && len(c.data) > 0 && c.data[0] == noMeasures {
			c.take(1)
		} else if measures {
			skip(c, n)
		}
		curves = readCurves(c, curveCount)
	}
	start := 0
	for _, end := range ends {
		for v := start; v < end && !c.short; v++ {
			if s.Add(points[v].x, points[v].y); curves[v] != nil && v+1 < end {
				curves[v](points[v], points[v+1], s.Add)
			}
		}
		endPart()
		start = end
	}
	return len(curves) > 0
}
