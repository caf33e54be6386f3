package linalg

import (
	"slices"
	"unsafe"
)

// side is the number of rows and columns in a tile.
const side = 4

// tile is a square block, indexed [column][row] so that a column is one vector.
type tile [side][side]float64

// Symmetric is the lower triangle of a symmetric matrix, laid out for factoring: panels of four
// rows, each a run of tiles from the left edge to the diagonal. The zero value is ready to use.
type Symmetric struct {
	n     int
	tiles []tile
	row   []float64
}

// Fill makes the matrix n by n, reusing its memory. The function writes cells 0 to i of row i.
func (s *Symmetric) Fill(n int, fill func(i int, row []float64)) {
	s.resize(n)
	s.row = slices.Grow(s.row[:0], n+side)
	for i := range s.panels() * side {
		panel := s.panel(i / side)
		row := s.row[:len(panel)*side]
		clear(row[i:])
		if i < n {
			fill(i, row[:i+1])
		} else {
			clear(row)
		}
		scatter(panel, i%side, row)
	}
}

func (s *Symmetric) resize(n int) {
	s.n = n
	count := s.panels() * (s.panels() + 1) / 2
	s.tiles = slices.Grow(s.tiles[:0], count)[:count]
}

func (s *Symmetric) panels() int { return (s.n + side - 1) / side }

func (s *Symmetric) panel(p int) []tile { return s.tiles[p*(p+1)/2:][:p+1] }

func (s *Symmetric) diagonal(i int) *float64 { return &s.panel(i / side)[i/side][i%side][i%side] }

// cellsOf views tiles as one slice.
func cellsOf(tiles []tile) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(tiles))), len(tiles)*side*side)
}

// scatter writes row r of a panel.
func scatter(panel []tile, r int, row []float64) {
	r &= side - 1
	for t := range len(row) / side {
		to, from := &panel[t], (*[side]float64)(row[t*side:])
		to[0][r], to[1][r], to[2][r], to[3][r] = from[0], from[1], from[2], from[3]
	}
	for j := len(row) &^ (side - 1); j < len(row); j++ {
		panel[j/side][j%side][r] = row[j]
	}
}

// gather reads row r of a panel.
func gather(row []float64, panel []tile, r int) {
	r &= side - 1
	for t := range len(row) / side {
		to, from := (*[side]float64)(row[t*side:]), &panel[t]
		to[0], to[1], to[2], to[3] = from[0][r], from[1][r], from[2][r], from[3][r]
	}
	for j := len(row) &^ (side - 1); j < len(row); j++ {
		row[j] = panel[j/side][j%side][r]
	}
}
