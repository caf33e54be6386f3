package cells

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
)

// Candidate is a cell that a design may draw.
type Candidate struct {
	raster.Cell
	// Stands is the measure that it stands for: its own times its hits, over its expected hits.
	// Draw in proportion to this times the size, and divide the probability by it for that of a unit of measure.
	Stands float64
	// Share is its part of its group's measure, so that sums by group are exact. Shares are whole
	// where cells are counted. One cell has the share of all the idle ones.
	Share float64
	// Tile is the ground that it stands for on a Plane, if it has been given any.
	Tile *frame.Box
}

// Candidates has those of each group.
type Candidates [][]Candidate

// line is a group while it is being narrowed.
type line struct {
	step float64
	// probes are the places still to be found, which is nil if all cells are taken.
	probes []float64
	found  []Candidate
}

// Pattern is how hits fall on a line.
type Pattern uint8

// The patterns.
const (
	// Spread puts one anywhere in each step, and none twice on a cell where cells are counted.
	Spread Pattern = iota
	// Independent puts each anywhere on the line, as a simple random sample needs.
	Independent
	// Regular puts them a step apart, so that cells of about equal weight are never hit twice.
	Regular
)

// Narrow hits each group so many times, or takes all its cells if they are few.
func (c *Census) Narrow(hits []int, pattern Pattern, random *rand.Rand) (Candidates, error) {
	if err := c.setAsideHeavy(hits); err != nil {
		return nil, err
	}
	lines := make([]line, len(c.Groups))
	for k, g := range c.Groups {
		l := &lines[k]
		l.step = g.weight / float64(hits[k])
		for j, start := 0, random.Float64(); j < hits[k] && !g.isFew(hits[k]); j++ {
			u := random.Float64()
			steps := [...]float64{Spread: float64(j) + u, Independent: u * float64(hits[k]), Regular: float64(j) + start}[pattern]
			probe := float64(steps * l.step)
			if pattern == Spread && c.counted && j > 0 {
				probe = l.pastLast(float64(float64(j)*l.step), u)
			}
			l.probes = append(l.probes, min(probe, math.Nextafter(g.weight, 0)))
		}
		slices.Sort(l.probes)
	}
	if err := c.scan(0.6, 0.85, func(s *strip, g *Group) { lines[g.index].advance(s, g) }); err != nil {
		return nil, err
	}
	found := make(Candidates, len(lines))
	for k, g := range c.Groups {
		found[k] = g.shared(append(g.sure, lines[k].found...))
	}
	return found, nil
}

// pastLast places a probe in the step from start. A cell that the last step shares with this one is
// avoided if it was hit, and is otherwise more likely, by just enough (Deville's systematic method).
func (l *line) pastLast(start, u float64) float64 {
	shared, next := math.Floor(start), math.Ceil(start)
	chance := (next - start) / (l.step - (start - shared))
	if l.probes[len(l.probes)-1] >= shared {
		chance = 0
	}
	if u < chance {
		return start
	}
	return next + float64((u-chance)/(1-chance)*(start+l.step-next))
}

// isFew reports whether narrowing what is on the line would save too little.
func (g *Group) isFew(hits int) bool { return g.Drawable.Cells-len(g.sure) <= 2*hits }

// Taken is about how many candidates so many hits give.
func (g *Group) Taken(hits int) int {
	if g.Drawable.Cells <= 2*hits {
		return g.Drawable.Cells
	}
	return hits
}

// setAsideHeavy takes whole the cells that would be hit so often that a design might cap their
// probabilities, since what is capped must not depend on chance.
func (c *Census) setAsideHeavy(hits []int) error {
	const mostHits = 3
	for c.Size != nil {
		again := false
		for k, g := range c.Groups {
			if step := g.weight / float64(hits[k]); !g.isFew(hits[k]) && g.largest > mostHits*step {
				g.limit, again = step, true
			}
		}
		if !again {
			break
		}
		if err := c.scan(0, 0.6, nil); err != nil {
			return err
		}
	}
	return nil
}

// advance finds the group's candidates in a block.
func (l *line) advance(s *strip, g *Group) {
	count := 0
	for count < len(l.probes) && l.probes[count] < g.weight+g.here {
		count++
	}
	if count > 0 || l.probes == nil {
		l.search(s, g, l.probes[:count])
	}
	l.probes = l.probes[count:]
}

// search walks a block to the cells under the probes, or takes all if they are nil.
func (l *line) search(s *strip, g *Group, probes []float64) {
	reached := g.weight
	var last raster.Cell
	hit := func(times int) {
		stands := float64(times) * l.step
		if s.sizes != nil {
			stands /= s.sizes[(last.Row-s.top)*s.Columns+last.Column]
		}
		l.found = append(l.found, Candidate{Cell: last, Stands: stands})
	}
	for row := range s.rows {
		count := float64(occurrences(s.bytes[row*s.Columns+s.left:row*s.Columns+s.right], byte(g.code)))
		if count == 0 || s.even && probes != nil && reached+count <= probes[0] {
			reached += count
			continue
		}
		for column := s.left; column < s.right; column++ {
			if s.code(row, column) != g.code {
				continue
			}
			weight, cell := s.weight(row, column), raster.Cell{Column: column, Row: s.top + row}
			if weight == 0 || weight >= g.limit || s.keptHere != nil && s.keptHere[cell] {
				continue
			}
			last, reached = cell, reached+weight
			if probes == nil {
				l.found = append(l.found, Candidate{Cell: last, Stands: s.Measures[last.Row]})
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
	if probes != nil && (len(l.found) == 0 || l.found[len(l.found)-1].Cell != last) {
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

// shared gives the group's candidates their shares, and adds the one for its idle cells.
func (g *Group) shared(found []Candidate) []Candidate {
	whole, n := g.Drawable.Measure, float64(len(found))
	for k := range found {
		switch c := &found[k]; {
		case len(found) == g.Drawable.Cells:
			c.Share = c.Stands
		case whole == float64(g.Drawable.Cells):
			c.Share = math.Floor(whole*float64(k+1)/n) - math.Floor(whole*float64(k)/n)
		default:
			c.Share = whole / n
		}
	}
	if g.Idle.Cells > 0 {
		found = append(found, Candidate{Cell: g.anIdle, Stands: g.Idle.Measure, Share: g.Idle.Measure})
	}
	return found
}
