package thin

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"quadrat/compute/raster"
)

// Pool is the candidates, group after group.
type Pool struct {
	Cells []raster.Cell
	// Stands is the measure that each stands for: its own times its hits, over its expected hits.
	// Draw in proportion to this times the size, and divide the probability by it for that of a unit of measure.
	Stands []float64
	// Shares parts each group's measure among its candidates, so that sums by group are exact.
	// They are whole where cells are counted. One cell has the share of all the idle ones.
	Shares []float64
}

type candidate struct {
	cell   raster.Cell
	stands float64
}

// line is a group while it is being thinned.
type line struct {
	*Group
	step float64
	// probes are the places still to be found, which is nil if all cells are taken.
	probes []float64
	// The pieces before next, whose length is passed, are behind.
	next   int
	passed float64
	found  []candidate
}

// Pattern is how hits fall on a line.
type Pattern uint8

// The patterns.
const (
	// Spread puts one anywhere in each step.
	Spread Pattern = iota
	// Independent puts each anywhere on the line, as a simple random sample needs.
	Independent
	// Regular puts them a step apart, so that equal cells are never hit twice.
	Regular
)

// Thin hits each group so many times, or takes all its cells if they are few.
func (c *Census) Thin(hits []int, pattern Pattern, random *rand.Rand) (*Pool, error) {
	if err := c.setAsideHeavy(hits); err != nil {
		return nil, err
	}
	lines := make([]*line, len(c.Groups))
	for k, g := range c.Groups {
		l := &line{Group: g, step: g.weight / float64(hits[k]), found: slices.Clone(g.sure)}
		for j, start := 0, random.Float64(); j < hits[k] && !g.isFew(hits[k]); j++ {
			u := random.Float64()
			steps := [...]float64{Spread: float64(j) + u, Independent: u * float64(hits[k]), Regular: float64(j) + start}[pattern]
			l.probes = append(l.probes, min(steps*l.step, math.Nextafter(g.weight, 0)))
		}
		slices.Sort(l.probes)
		lines[k] = l
	}
	strip := c.newStrip(map[*raster.Band]int{})
	for top := 0; top < c.Rows; top += c.side {
		c.progress(0.7 + 0.2*float64(top)/float64(c.Rows))
		if err := strip.read(top); err != nil {
			return nil, err
		}
		for _, l := range lines {
			l.advance(strip)
		}
	}
	pool := &Pool{}
	for _, l := range lines {
		pool.add(l)
	}
	return pool, nil
}

// isFew reports whether thinning what is on the line would save too little.
func (g *Group) isFew(hits int) bool { return g.Drawable.Cells-len(g.sure) <= 2*hits }

// setAsideHeavy takes whole the cells that would be hit so often that a design might cap their
// probabilities, since what is capped must not depend on chance.
func (c *Census) setAsideHeavy(hits []int) error {
	const mostHits = 3
	for {
		again := false
		for k, g := range c.Groups {
			if step := g.weight / float64(hits[k]); !g.isFew(hits[k]) && g.largest > mostHits*step {
				g.limit, again = step, true
			}
		}
		if !again {
			return nil
		}
		if err := c.count(); err != nil {
			return err
		}
	}
}

// advance finds the line's candidates in a row of blocks.
func (l *line) advance(s *strip) {
	for end := (s.top/s.side + 1) * s.across; l.next < len(l.pieces) && l.pieces[l.next].block < end; l.next++ {
		p, count := l.pieces[l.next], 0
		for count < len(l.probes) && l.probes[count] < l.passed+p.weight {
			count++
		}
		if count > 0 || l.probes == nil {
			l.search(s, p.block, l.probes[:count])
		}
		l.probes, l.passed = l.probes[count:], l.passed+p.weight
	}
}

// search walks a block to the cells under the probes, or takes all if they are nil.
func (l *line) search(s *strip, block int, probes []float64) {
	left, right := s.span(block)
	reached, code := l.passed, l.code
	var last raster.Cell
	var lastWeight float64
	hit := func(times int) {
		measure := s.Measures[last.Row]
		l.found = append(l.found, candidate{last, float64(float64(times)*l.step) / lastWeight * measure})
	}
	for row := range s.rows {
		codes := s.codes[row*s.Columns+left : row*s.Columns+right]
		if s.counted && probes != nil {
			if end := reached + float64(occurrences(codes, code)); end <= probes[0] {
				reached = end
				continue
			}
		}
		for i, own := range codes {
			if own != code {
				continue
			}
			weight := s.weight(row, left+i)
			if weight == 0 || weight >= l.limit {
				continue
			}
			last, lastWeight, reached = raster.Cell{Column: left + i, Row: s.top + row}, weight, reached+weight
			if probes == nil {
				l.found = append(l.found, candidate{last, s.Measures[last.Row]})
			} else if probes[0] < reached {
				times, _ := slices.BinarySearch(probes, reached)
				if hit(times); times == len(probes) {
					return
				}
				probes = probes[times:]
			}
		}
	}
	// Rounding may leave a probe just past the block's last cell.
	if probes != nil && (len(l.found) == 0 || l.found[len(l.found)-1].cell != last) {
		hit(len(probes))
	}
}

// occurrences is bytes.Count, eight bytes at a time in a browser too.
func occurrences(codes []byte, code byte) (count int) {
	const ones, lows = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	for ; len(codes) >= 8; codes = codes[8:] {
		differences := binary.LittleEndian.Uint64(codes) ^ uint64(code)*ones
		count += bits.OnesCount64(^(differences&lows + lows | differences | lows))
	}
	for _, own := range codes {
		if own == code {
			count++
		}
	}
	return count
}

func (p *Pool) add(l *line) {
	whole, n := l.Drawable.Measure, float64(len(l.found))
	for k, found := range l.found {
		share := math.Floor(whole*float64(k+1)/n) - math.Floor(whole*float64(k)/n)
		if len(l.found) == l.Drawable.Cells {
			share = found.stands
		} else if whole != float64(l.Drawable.Cells) {
			share = whole / n
		}
		p.Cells, p.Stands, p.Shares = append(p.Cells, found.cell), append(p.Stands, found.stands), append(p.Shares, share)
	}
	if l.Idle.Cells > 0 {
		p.Cells, p.Stands, p.Shares = append(p.Cells, l.anIdle), append(p.Stands, l.Idle.Measure), append(p.Shares, l.Idle.Measure)
	}
}
