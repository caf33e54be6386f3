package svg

import (
	"math"
	"strconv"
)

// Path is the outline of one or many shapes.
type Path struct{ data []byte }

// Move starts a new piece.
func (p *Path) Move(x, y float64) { p.step('M', x, y) }

// Line continues the piece.
func (p *Path) Line(x, y float64) { p.step('L', x, y) }

// Close returns to the start of the piece.
func (p *Path) Close() { p.data = append(p.data, 'Z') }

// Dot is a piece of no length, which a stroke with RoundEnds shows as a disc.
func (p *Path) Dot(x, y float64) {
	p.Move(x, y)
	p.data = append(p.data, 'h', '0')
}

// Shapes is the number of different markers.
const Shapes = 5

// Marker adds a disc, square, triangle, diamond or upturned triangle, so that series differ by
// more than their colour.
func (p *Path) Marker(shape int, x, y, radius float64) {
	shape %= Shapes
	corners := [Shapes]int{12, 4, 3, 4, 3}[shape]
	turn := [Shapes]float64{0, 0.125, 0.75, 0, 0.25}[shape]
	radius *= [Shapes]float64{1, 1.25, 1.4, 1.25, 1.4}[shape]
	step := p.Move
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (turn + float64(k)/float64(corners)))
		step(x+radius*cos, y+radius*sin)
		step = p.Line
	}
	p.Close()
}

func (p *Path) step(verb byte, x, y float64) {
	p.data = appendPixels(append(appendPixels(append(p.data, verb), x), ' '), y)
}

// appendPixels writes a length to a tenth of a pixel, far faster than formatting a float.
func appendPixels(out []byte, v float64) []byte {
	const far = 1e8
	if math.IsNaN(v) {
		v = 0
	}
	tenths := int64(math.Floor(max(-far, min(far, v))*10 + 0.5))
	if tenths < 0 {
		out, tenths = append(out, '-'), -tenths
	}
	out = strconv.AppendInt(out, tenths/10, 10)
	if tenths%10 != 0 {
		out = append(out, '.', byte('0'+tenths%10))
	}
	return out
}
