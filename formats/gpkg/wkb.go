package gpkg

import (
	"bytes"
	"encoding/binary"
	"math"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
)

// The types of well-known binary. Those from multiPoint to collection are lists of geometries, as
// are the curved containers, which often hold nothing but straight lines.
const (
	point         = 1
	lineString    = 2
	polygon       = 3
	multiPoint    = 4
	collection    = 7
	compoundCurve = 9
	curvePolygon  = 10
	multiSurface  = 12
)

// readGeometry reads a GeoPackage's geometry: a short header, an envelope, then well-known binary.
func readGeometry(blob []byte, shapes *shape.Builder) error {
	const headerLength, emptyFlag = 8, 0x10
	if len(blob) < headerLength || !bytes.HasPrefix(blob, []byte("GP")) {
		return intake.Damaged("the shape is not in GeoPackage form")
	}
	if blob[3]&emptyFlag != 0 {
		return nil
	}
	w := wkb{data: blob, shapes: shapes}
	w.take(headerLength + [8]int{0, 32, 48, 48, 64}[blob[3]>>1&7])
	w.geometry(0, shapes.EndLine)
	return w.err
}

// wkb consumes bytes from the front. After a fault every read gives zeros.
type wkb struct {
	data   []byte
	order  binary.ByteOrder
	stride int
	shapes *shape.Builder
	err    error
}

func (w *wkb) take(n int) []byte {
	if n > len(w.data) && w.err == nil {
		w.err = intake.Damaged("the shape is incomplete")
	}
	if w.err != nil {
		return make([]byte, n)
	}
	taken := w.data[:n]
	w.data = w.data[n:]
	return taken
}

// repeat reads a count and calls item that many times, or until the bytes run out.
func (w *wkb) repeat(item func()) {
	for n := w.order.Uint32(w.take(4)); n > 0 && w.err == nil; n-- {
		item()
	}
}

func (w *wkb) position() (x, y float64) {
	data := w.take(w.stride)
	return math.Float64frombits(w.order.Uint64(data)), math.Float64frombits(w.order.Uint64(data[8:]))
}

func (w *wkb) path() { w.repeat(func() { w.shapes.Add(w.position()) }) }

// header reads the byte order and the type. ISO adds 1000 for Z and 2000 for M; older writers set
// the two highest bits.
func (w *wkb) header() (kind uint32) {
	if w.order = binary.LittleEndian; w.take(1)[0] == 0 {
		w.order = binary.BigEndian
	}
	code := w.order.Uint32(w.take(4))
	iso := code & 0xffff
	w.stride = 8 * int(2+code>>31+code>>30&1+iso/1000&1+iso/2000&1)
	return iso % 1000
}

// geometry reads one geometry. endPath makes a line or a ring of a line string, as its place demands.
func (w *wkb) geometry(depth int, endPath func()) {
	if w.err == nil {
		w.err = intake.Nesting.Check(depth)
	}
	switch kind := w.header(); {
	case w.err != nil:
	case kind == point:
		w.shapes.Point(w.position())
	case kind == lineString:
		w.path()
		endPath()
	case kind == polygon:
		w.repeat(func() { w.path(); w.shapes.EndRing() })
		w.shapes.EndPolygon()
	case kind == compoundCurve:
		w.repeat(func() { w.geometry(depth+1, func() {}) })
		endPath()
	case kind == curvePolygon:
		w.repeat(func() { w.geometry(depth+1, w.shapes.EndRing) })
		w.shapes.EndPolygon()
	case (kind >= multiPoint && kind <= collection) || (kind > curvePolygon && kind <= multiSurface):
		w.repeat(func() { w.geometry(depth+1, w.shapes.EndLine) })
	default:
		w.err = problem.New("shapes of type %d, such as arcs, cannot be read", kind).Fix("Convert curves to straight segments in a GIS.")
	}
}
