// Package cells counts a raster's cells, and narrows them to candidates from which any design for a list can
// draw. It is the first phase of two-phase sampling (Särndal, Swensson and Wretman 1992, chapter 9).
//
// Each group's cells are laid along a line, block by block, each taking a length equal to its
// weight. The line is cut into equal steps and a cell is hit at random in each, so the candidates are
// spread as the cells are, and a cell's expected hits are exactly its weight over the step. A design
// that then draws in proportion to hits gives every cell the probability that it would have had
// in a draw from the whole raster. It costs two readings of the raster, and memory for the candidates.
package cells

import (
	"encoding/binary"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
)

// Frame is the cells of a raster that have a value in its first band.
type Frame struct {
	*raster.Raster
	// GroupBy are bands whose values, taken together, part the cells into groups with candidates of their own.
	GroupBy []*raster.Band
	// Needed are further bands without which a cell cannot be drawn.
	Needed []*raster.Band
	// A cell's weight is its measure, which Measures gives by row, times its value in Size if that is set.
	Measures []float64
	Size     *raster.Band
	// Summed, unless nil, is a band whose moments are wanted in each group. It may lack values.
	Summed *raster.Band
	// Kept cells are always candidates, standing for themselves.
	Kept []raster.Cell
}

// Amount is some of a frame's cells.
type Amount struct {
	Cells   int
	Measure float64
}

func (a *Amount) add(cells int, measure float64) {
	a.Cells, a.Measure = a.Cells+cells, a.Measure+measure
}

// Group is the cells with one combination of values.
type Group struct {
	// Values are those of the GroupBy bands.
	Values []float64
	// Drawable cells have a weight above zero, and Idle ones a weight of zero.
	Drawable, Idle Amount
	// Known are the cells with a value in the Summed band.
	Known Amount

	code, index int
	anIdle      raster.Cell
	// weight is the length of line so far, and here its part in the present block.
	weight, here, largest float64
	// sure are the cells that are off the line, for being kept or having a weight of limit or more.
	sure  []Candidate
	limit float64
	// sum and squares are taken about the first value, which keeps their digits.
	first, sum, squares float64
}

// Measure is that of all the group's cells.
func (g *Group) Measure() float64 { return g.Drawable.Measure + g.Idle.Measure }

// Moments are the Summed band's mean and sum of squared deviations, each cell counting by its measure.
func (g *Group) Moments() (mean, squares float64) {
	return g.first + g.sum/g.Known.Measure, g.squares - g.sum*g.sum/g.Known.Measure
}

func (g *Group) observe(value, measure float64) {
	if g.Known.Cells == 0 {
		g.first = value
	}
	g.Known.add(1, measure)
	step := float64(measure * (value - g.first))
	g.sum, g.squares = g.sum+step, g.squares+float64(step*(value-g.first))
}

// Census is a frame that has been counted.
type Census struct {
	Groups []*Group
	// Missing counts the cells that lack a value in each band that matters. They are in no group.
	Missing map[*raster.Band]int

	*Frame
	byCode []*Group
	// numbered has the codes of the combinations, from 1, unless the first band's own bytes serve.
	numbered map[string]uint16
	// side is that of a block.
	side int
	// counted is whether every cell weighs 1.
	counted bool
	// kept has the Kept cells by their blocks' corners.
	kept     map[raster.Cell]map[raster.Cell]bool
	progress func(float64)
}

// Count reads the frame once.
func (f *Frame) Count(progress func(fraction float64)) (*Census, error) {
	const leastSide, mostBlocks = 32, 1 << 17
	c := &Census{Frame: f, byCode: make([]*Group, 256), numbered: map[string]uint16{}, side: leastSide,
		kept: map[raster.Cell]map[raster.Cell]bool{}, progress: progress}
	c.counted = f.Size == nil && !slices.ContainsFunc(f.Measures, func(m float64) bool { return m != 1 })
	for f.Columns*f.Rows > mostBlocks*c.side*c.side {
		c.side *= 2
	}
	for _, cell := range f.Kept {
		corner := raster.Cell{Column: cell.Column / c.side * c.side, Row: cell.Row / c.side * c.side}
		if c.kept[corner] == nil {
			c.kept[corner] = map[raster.Cell]bool{}
		}
		c.kept[corner][cell] = true
	}
	return c, c.scan(0, 0.6, nil)
}

// Table has a row for each group, with the columns of the GroupBy bands.
func (c *Census) Table(name string) *frame.Frame {
	table := frame.New(name)
	for j, b := range c.GroupBy {
		values := make([]float64, len(c.Groups))
		for k, g := range c.Groups {
			values[k] = g.Values[j]
		}
		table = table.With(frame.ColumnsOfBand(b, values)...)
	}
	return table
}

// scan counts the frame afresh. visit, unless nil, is called for each group's stretch of line in each
// block, which starts at the group's weight. Nothing is kept of a block, however many groups it has.
func (c *Census) scan(from, to float64, visit func(*strip, *Group)) error {
	for _, g := range c.Groups {
		*g = Group{Values: g.Values, code: g.code, index: g.index, limit: g.limit}
	}
	c.Missing = map[*raster.Band]int{}
	s := c.newStrip()
	var present []*Group
	for top := 0; top < c.Rows; top += c.side {
		c.progress(from + (to-from)*float64(top)/float64(c.Rows))
		if err := s.read(top); err != nil {
			return err
		}
		for left := 0; left < c.Columns; left += c.side {
			if s.enter(left); s.even {
				present = s.countEven(present[:0])
			} else {
				present = s.countUneven(present[:0])
			}
			for _, g := range present {
				if visit != nil {
					visit(s, g)
				}
				g.weight, g.here = g.weight+g.here, 0
			}
		}
	}
	return nil
}

func (c *Census) newGroup(code int, values []float64) {
	if code == len(c.byCode) {
		c.byCode = append(c.byCode, nil)
	}
	c.byCode[code] = &Group{Values: values, code: code, index: len(c.Groups), limit: math.Inf(1)}
	c.Groups = append(c.Groups, c.byCode[code])
}

// countEven is countUneven where every cell weighs 1 and a byte tells its group.
func (s *strip) countEven(present []*Group) []*Group {
	// Two tallies keep a run of equal cells from waiting on one counter.
	var counts, others [256]int32
	for row := range s.rows {
		codes := s.bytes[row*s.Columns+s.left : row*s.Columns+s.right]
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
		if count += others[code]; count == 0 {
			continue
		}
		if g := s.group(code); g != nil {
			g.here, g.largest, present = float64(count), 1, append(present, g)
			g.Drawable.add(int(count), g.here)
		}
	}
	return present
}

// countUneven adds the block to its groups, and lists those that have some line in it.
func (s *strip) countUneven(present []*Group) []*Group {
	for row := range s.rows {
		measure := s.Measures[s.top+row]
		var end int
		for column := s.left; column < s.right; column = end {
			end = s.runEnd(row, column)
			g := s.group(s.code(row, column))
			if g == nil {
				continue
			}
			weight, cell, amount := s.weight(row, column), raster.Cell{Column: column, Row: s.top + row}, &g.Drawable
			switch {
			case weight >= g.limit || s.keptHere != nil && s.keptHere[cell]:
				g.sure = append(g.sure, Candidate{Cell: cell, Stands: measure})
			case weight == 0:
				amount, g.anIdle = &g.Idle, cell
			default:
				if g.here == 0 {
					present = append(present, g)
				}
				g.here, g.largest = g.here+float64(float64(end-column)*weight), max(g.largest, weight)
			}
			amount.add(end-column, float64(float64(end-column)*measure))
		}
	}
	return present
}
