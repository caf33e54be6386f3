// Package thin narrows a raster to a pool of candidate cells, from which any design for a list can
// draw. It is the first phase of two-phase sampling (Särndal, Swensson and Wretman 1992, chapter 9).
//
// Each group's cells are laid along a line, block by block, each taking a length equal to its
// weight. The line is cut into equal steps and a cell is hit at random in each, so the pool is
// spread as the cells are, and a cell's expected hits are exactly its weight over the step. A design
// that then draws in proportion to hits gives every cell the probability that it would have had
// in a draw from the whole raster. It costs two readings of the raster, and memory for the pool.
package thin

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"quadrat/compute/raster"
)

// Frame is the cells of a raster that have a value in its first band.
type Frame struct {
	*raster.Raster
	// GroupBy are bands whose values, taken together, part the cells into groups with pools of their own.
	GroupBy []*raster.Band
	// Needed are further bands without which a cell cannot be drawn.
	Needed []*raster.Band
	// A cell's weight is its measure, which Measures gives by row, times its value in Size if that is set.
	Measures []float64
	Size     *raster.Band
}

// ErrTooManyGroups is returned for more groups than a byte can number.
var ErrTooManyGroups = errors.New("too many groups")

// Amount is some of a frame's cells.
type Amount struct {
	Cells   int
	Measure float64
}

// Group is the cells with one combination of values.
type Group struct {
	// Drawable cells have a weight above zero, and Idle ones a weight of zero.
	Drawable, Idle Amount

	code    byte
	anIdle  raster.Cell
	pieces  []piece
	weight  float64
	largest float64
	// sure are the cells that are kept off the line for having a weight of limit or more.
	sure  []candidate
	limit float64
}

// piece is a group's stretch of line in one block.
type piece struct {
	block  int
	weight float64
}

// Census is a frame that has been counted.
type Census struct {
	Groups []*Group
	// Missing counts the cells that lack a value in each band that matters. They are in no group.
	Missing map[*raster.Band]int

	*Frame
	byCode [256]*Group
	// numbered has the codes of the combinations, from 1, unless the first band's own bytes serve.
	numbered map[string]byte
	// side is that of a block, and across how many make a row.
	side, across int
	// counted is whether every cell weighs 1.
	counted  bool
	progress func(float64)
}

// Count reads the frame once.
func (f *Frame) Count(progress func(fraction float64)) (*Census, error) {
	const leastSide, mostBlocks = 32, 1 << 17
	c := &Census{Frame: f, numbered: map[string]byte{}, side: leastSide, progress: progress}
	c.counted = f.Size == nil && !slices.ContainsFunc(f.Measures, func(m float64) bool { return m != 1 })
	for f.Columns*f.Rows > mostBlocks*c.side*c.side {
		c.side *= 2
	}
	c.across = (f.Columns + c.side - 1) / c.side
	return c, c.count()
}

func (c *Census) count() error {
	for _, g := range c.Groups {
		*g = Group{code: g.code, limit: g.limit}
	}
	c.Missing = map[*raster.Band]int{}
	strip := c.newStrip(c.Missing)
	for top := 0; top < c.Rows; top += c.side {
		c.progress(0.7 * float64(top) / float64(c.Rows))
		if err := strip.read(top); err != nil {
			return err
		}
		for k := range c.across {
			if block := top/c.side*c.across + k; c.counted {
				c.countEven(strip, block)
			} else {
				c.countUneven(strip, block)
			}
		}
	}
	return nil
}

func (c *Census) group(code byte) *Group {
	if c.byCode[code] == nil {
		c.byCode[code] = &Group{code: code, limit: math.Inf(1)}
		c.Groups = append(c.Groups, c.byCode[code])
	}
	return c.byCode[code]
}

func (g *Group) addPiece(block int, weight float64) {
	g.pieces, g.weight = append(g.pieces, piece{block, weight}), g.weight+weight
}

// countEven is countUneven where every cell weighs 1.
func (c *Census) countEven(s *strip, block int) {
	// Two tallies keep a run of equal cells from waiting on one counter.
	var counts, others [256]int32
	left, right := c.span(block)
	for row := range s.rows {
		codes := s.codes[row*c.Columns+left : row*c.Columns+right]
		for ; len(codes) >= 8; codes = codes[8:] {
			eight := binary.LittleEndian.Uint64(codes)
			if eight<<8 == eight&^0xff {
				counts[byte(eight)] += 8
				continue
			}
			counts[byte(eight)]++
			others[byte(eight>>8)]++
			counts[byte(eight>>16)]++
			others[byte(eight>>24)]++
			counts[byte(eight>>32)]++
			others[byte(eight>>40)]++
			counts[byte(eight>>48)]++
			others[byte(eight>>56)]++
		}
		for _, code := range codes {
			counts[code]++
		}
	}
	for code, count := range &counts {
		if count += others[code]; count > 0 && s.counts[code] {
			g, measure := c.group(byte(code)), float64(count)
			g.Drawable, g.largest = Amount{g.Drawable.Cells + int(count), g.Drawable.Measure + measure}, 1
			g.addPiece(block, measure)
		}
	}
}

func (c *Census) countUneven(s *strip, block int) {
	var weights [256]float64
	left, right := c.span(block)
	for row := range s.rows {
		for column := left; column < right; column++ {
			code := s.codes[row*c.Columns+column]
			if !s.counts[code] {
				continue
			}
			g, weight, cell := c.group(code), s.weight(row, column), raster.Cell{Column: column, Row: s.top + row}
			amount := &g.Drawable
			switch {
			case weight == 0:
				amount, g.anIdle = &g.Idle, cell
			case weight >= g.limit:
				g.sure = append(g.sure, candidate{cell, c.Measures[cell.Row]})
			default:
				weights[code], g.largest = weights[code]+weight, max(g.largest, weight)
			}
			amount.Cells, amount.Measure = amount.Cells+1, amount.Measure+c.Measures[cell.Row]
		}
	}
	for code, weight := range &weights {
		if weight > 0 {
			c.byCode[code].addPiece(block, weight)
		}
	}
}

// span is the columns of a block.
func (c *Census) span(block int) (left, right int) {
	left = block % c.across * c.side
	return left, min(left+c.side, c.Columns)
}
