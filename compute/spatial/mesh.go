package spatial

import (
	"math"

	"quadrat/compute/frame"
)

// Mesh is a grid of rectangles. Cell (i, j) has its lower left corner at Origin + (i·Width, j·Height).
type Mesh struct {
	Origin        Point
	Width, Height float64
}

// Corner is the lower left corner of cell (i, j).
func (m Mesh) Corner(i, j int) Point {
	return Point{m.Origin.X + float64(float64(i)*m.Width), m.Origin.Y + float64(float64(j)*m.Height)}
}

// Box is cell (i, j).
func (m Mesh) Box(i, j int) frame.Box {
	low, high := m.Corner(i, j), m.Corner(i+1, j+1)
	return frame.Box{MinX: low.X, MinY: low.Y, MaxX: high.X, MaxY: high.Y}
}

// Index is the cell that holds (x, y).
func (m Mesh) Index(x, y float64) (i, j int) {
	return int(math.Floor((x - m.Origin.X) / m.Width)), int(math.Floor((y - m.Origin.Y) / m.Height))
}

// Cut visits each cell that has some of the shapes' length or area, with the pieces in it. Empty
// cells cost nothing.
func (m Mesh) Cut(shapes []Shape, visit func(i, j int, pieces []Shape)) {
	if len(shapes) == 0 {
		return
	}
	box := BoundsOf(shapes)
	left, bottom := m.Index(box.MinX, box.MinY)
	right, top := m.Index(box.MaxX, box.MaxY)
	m.cut(shapes, left, bottom, right+1, top+1, visit)
}

func (m Mesh) cut(shapes []Shape, left, bottom, right, top int, visit func(i, j int, pieces []Shape)) {
	i, j := left+(right-left)/2, bottom+(top-bottom)/2
	switch {
	case len(shapes) == 0:
	case right-left > top-bottom:
		h := HalfPlane{m.Corner(i, j), Point{1, 0}}
		m.cut(ClipAll(shapes, h), left, bottom, i, top, visit)
		m.cut(ClipAll(shapes, h.Opposite()), i, bottom, right, top, visit)
	case top-bottom > 1:
		h := HalfPlane{m.Corner(i, j), Point{0, 1}}
		m.cut(ClipAll(shapes, h), left, bottom, right, j, visit)
		m.cut(ClipAll(shapes, h.Opposite()), left, j, right, top, visit)
	default:
		var pieces []Shape
		for _, s := range shapes {
			if s.Substantial(m.Box(i, j)) {
				pieces = append(pieces, s)
			}
		}
		if len(pieces) > 0 {
			visit(i, j, pieces)
		}
	}
}

// BoundsOf is the box around the shapes.
func BoundsOf(shapes []Shape) frame.Box {
	box := frame.BoxOf(nil, nil)
	for _, s := range shapes {
		box = box.Union(s.Bounds())
	}
	return box
}

// Squares cuts the shapes into squares of the given side, and returns the pieces in each square.
func Squares(shapes []Shape, side float64) [][]Shape {
	box := BoundsOf(shapes)
	var cells [][]Shape
	Mesh{Point{box.MinX, box.MinY}, side, side}.Cut(shapes, func(_, _ int, pieces []Shape) { cells = append(cells, pieces) })
	return cells
}

// Hexagons cuts the shapes into regular hexagons whose centres are spacing apart, and returns the
// pieces in each hexagon.
func Hexagons(shapes []Shape, spacing float64) [][]Shape {
	box := BoundsOf(shapes)
	// Centres lie on alternate corners of this mesh, so two hexagons cover each of its cells. Their
	// corners lie on a mesh a third as high, which makes neighbours agree on them exactly.
	mesh := Mesh{Point{box.MinX, box.MinY}, spacing / 2, spacing * math.Sqrt(3) / 2}
	fine := Mesh{mesh.Origin, mesh.Width, mesh.Height / 3}
	seen := map[[2]int]bool{}
	var rings [][]Point
	mesh.Cut(shapes, func(left, bottom int, _ []Shape) {
		for k := range 4 {
			if i, j := left+k%2, bottom+k/2; (i+j)%2 == 0 && !seen[[2]int{i, j}] {
				seen[[2]int{i, j}] = true
				rings = append(rings, []Point{fine.Corner(i, 3*j-2), fine.Corner(i+1, 3*j-1), fine.Corner(i+1, 3*j+1),
					fine.Corner(i, 3*j+2), fine.Corner(i-1, 3*j+1), fine.Corner(i-1, 3*j-1)})
			}
		}
	})
	var cells [][]Shape
	last := -1
	Overlay(shapes, rings, func(cell int, piece Shape) {
		if cell != last {
			cells, last = append(cells, nil), cell
		}
		cells[len(cells)-1] = append(cells[len(cells)-1], piece)
	})
	return cells
}
