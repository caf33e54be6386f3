package raster

import (
	"math"
	"slices"

	"quadrat/internal/room"
)

// Reader gives one goroutine the rows of a band. It is quick when they are asked for in order.
type Reader struct {
	band        *Band
	grid        Grid
	left, right int
	stripe      int
	cells       []byte
	values      []float64
}

// Reader starts to read a band of the grid.
func (g Grid) Reader(b *Band) *Reader { return &Reader{band: b, grid: g, right: g.Columns, stripe: -1} }

// Narrow confines the rows that follow to the columns from left to right-1.
func (r *Reader) Narrow(left, right int) *Reader {
	r.left, r.right, r.stripe = left, right, -1
	return r
}

// Stored returns a row as it is stored. It is good until the next call.
func (r *Reader) Stored(row int) ([]byte, error) {
	height, size := r.band.StripeRows, r.band.Type.Size()
	width := r.grid.Columns * size
	if stripe := row / height; stripe != r.stripe {
		length := width * min(height, r.grid.Rows-stripe*height)
		var err error
		if m, remembers := r.band.Source.(*memory); remembers {
			r.cells, err = m.stripe(stripe, length)
		} else if err = r.checkRoom(length); err == nil {
			r.cells = slices.Grow(r.cells[:0], length)[:length]
			err = r.band.Source.Read(stripe, r.left, r.right, r.cells)
		}
		if r.stripe = -1; err != nil {
			return nil, err
		}
		r.stripe = stripe
	}
	return r.cells[row%height*width:][r.left*size : r.right*size], nil
}

func (r *Reader) checkRoom(length int) error {
	if length <= cap(r.cells) {
		return nil
	}
	return room.Check(length, "a strip of this raster", "Export it as a tiled GeoTIFF, or with fewer bands.")
}

// Row returns a row's values, NaN where there are none. They are good until the next call.
func (r *Reader) Row(row int) ([]float64, error) {
	stored, err := r.Stored(row)
	if err != nil {
		return nil, err
	}
	r.values = slices.Grow(r.values[:0], r.right-r.left)[:r.right-r.left]
	r.band.load(r.values, stored)
	return r.values, nil
}

// Values returns a band's value at each cell, NaN off the grid. It reads each stripe at most once.
func (g Grid) Values(b *Band, cells []Cell) ([]float64, error) {
	values := slices.Repeat([]float64{math.NaN()}, len(cells))
	order := g.byStripe(cells, b.StripeRows)
	reader, size := g.Reader(b), b.Type.Size()
	for len(order) > 0 {
		end, left, right := 0, g.Columns, 0
		for ; end < len(order) && cells[order[end]].Row/b.StripeRows == cells[order[0]].Row/b.StripeRows; end++ {
			left, right = min(left, cells[order[end]].Column), max(right, cells[order[end]].Column+1)
		}
		reader.Narrow(left, right)
		for _, i := range order[:end] {
			stored, err := reader.Stored(cells[i].Row)
			if err != nil {
				return nil, err
			}
			b.load(values[i:i+1], stored[(cells[i].Column-left)*size:])
		}
		order = order[end:]
	}
	return values, nil
}

// byStripe orders the cells that are on the grid by their stripes, with a counting sort.
func (g Grid) byStripe(cells []Cell, stripeRows int) []int32 {
	starts := make([]int32, g.Rows/stripeRows+2)
	for _, c := range cells {
		if c.Row >= 0 {
			starts[c.Row/stripeRows+1]++
		}
	}
	for stripe := 1; stripe < len(starts); stripe++ {
		starts[stripe] += starts[stripe-1]
	}
	order := make([]int32, starts[len(starts)-1])
	for i, c := range cells {
		if c.Row >= 0 {
			order[starts[c.Row/stripeRows]] = int32(i)
			starts[c.Row/stripeRows]++
		}
	}
	return order
}

// Every lists the cells with a value in the first band, in the middle of each step along the rows and
// columns. It stops soon after it has found more than most.
func (r *Raster) Every(step, most int) (cells []Cell, err error) {
	reader := r.Reader(r.Bands[0])
	for row := min(step, r.Rows) / 2; row < r.Rows && len(cells) <= most && err == nil; row += step {
		var values []float64
		values, err = reader.Row(row)
		for column := min(step, r.Columns) / 2; column < len(values); column += step {
			if !math.IsNaN(values[column]) {
				cells = append(cells, Cell{column, row})
			}
		}
	}
	return cells, err
}
