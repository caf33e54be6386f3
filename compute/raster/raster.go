// Package raster holds grids of cells without a row for each. A band decodes its cells a stripe of
// rows at a time, so a raster costs little more memory than its compressed file. Rasters never
// change once built, and goroutines may share them.
package raster

import "math"

// Raster is one or more bands of values on a grid.
type Raster struct {
	Grid
	Bands []*Band
}

// Cell is a column and a row, counted from 0.
type Cell struct{ Column, Row int }

// Grid places cells in a coordinate system.
type Grid struct {
	Columns, Rows int
	// Transform is GDAL's geotransform t: the outer corner of the cell in column c and row r is at
	// x = t[0] + c·t[1] + r·t[2], y = t[3] + c·t[4] + r·t[5].
	Transform [6]float64
	// CRS names the coordinate system in a form that crs.Parse reads, or is "" when it is unknown.
	CRS string
}

// Place gives the coordinates of a position counted in columns and rows from the grid's corner.
func (g Grid) Place(column, row float64) (x, y float64) {
	t := &g.Transform
	return t[0] + float64(column*t[1]) + float64(row*t[2]), t[3] + float64(column*t[4]) + float64(row*t[5])
}

// Position is the inverse of Place.
func (g Grid) Position(x, y float64) (column, row float64) {
	t := &g.Transform
	x, y = x-t[0], y-t[3]
	if g.Upright() {
		return x / t[1], y / t[5]
	}
	d := g.determinant()
	return (float64(x*t[5]) - float64(y*t[2])) / d, (float64(y*t[1]) - float64(x*t[4])) / d
}

// Centre gives the coordinates of a cell's centre.
func (g Grid) Centre(c Cell) (x, y float64) {
	return g.Place(float64(c.Column)+0.5, float64(c.Row)+0.5)
}

// CellAt is the cell that holds a place. Off the grid its Column and Row are -1.
func (g Grid) CellAt(x, y float64) Cell {
	column, row := g.Position(x, y)
	if column >= 0 && column < float64(g.Columns) && row >= 0 && row < float64(g.Rows) {
		return Cell{int(column), int(row)}
	}
	return Cell{-1, -1}
}

// Window is a block of the grid's cells.
func (g Grid) Window(corner Cell, columns, rows int) Grid {
	g.Transform[0], g.Transform[3] = g.Place(float64(corner.Column), float64(corner.Row))
	g.Columns, g.Rows = columns, rows
	return g
}

// Upright reports whether rows run along x and columns along y.
func (g Grid) Upright() bool { return g.Transform[2] == 0 && g.Transform[4] == 0 }

// CellSize is a cell's area in the squared unit of the coordinates.
func (g Grid) CellSize() float64 { return math.Abs(g.determinant()) }

func (g Grid) determinant() float64 {
	return float64(g.Transform[1]*g.Transform[5]) - float64(g.Transform[2]*g.Transform[4])
}

// Ring goes anticlockwise round a block of cells and back to its start, in so many steps a side,
// so that it keeps its shape in another coordinate system.
func (g Grid) Ring(corner Cell, columns, rows, steps int) (x, y []float64) {
	corners := [5][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	if g.determinant() < 0 {
		corners[1], corners[3] = corners[3], corners[1]
	}
	for k := range 4*steps + 1 {
		from, to, t := corners[k/steps], corners[(k/steps+1)%5], float64(k%steps)/float64(steps)
		across, down := from[0]+t*(to[0]-from[0]), from[1]+t*(to[1]-from[1])
		px, py := g.Place(float64(corner.Column)+float64(across*float64(columns)), float64(corner.Row)+float64(down*float64(rows)))
		x, y = append(x, px), append(y, py)
	}
	return x, y
}
