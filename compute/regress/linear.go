package regress

import "math"

// A least-squares replicate needs only XᵀX and Xᵀe of its resample. With the sites in order of
// their cells, a run's share of those is a difference of running totals, and a shape that is drawn
// more often than there are anchors is summed once at every anchor. The statistics are taken five
// at a time, which a straight-line model fills exactly: they stay in registers, and memory does not
// grow with the number of terms.

const lanes = 5

// totals holds five statistics of some sites.
type totals [lanes]float64

// equations are normal equations in one slice: the lower triangle of XᵀX row by row, then Xᵀe.
type equations []float64

func equationCount(p int) int { return p * (p + 3) / 2 }

// batchCells bounds the memory of the equations that are summed together.
const batchCells = 1 << 20

// linear gives least-squares replicates, which for a robust model are first-order ones.
func (b *Bootstrap) linear(first, count int) Replicates {
	p := b.basis.Cols
	groups := (equationCount(p) + lanes - 1) / lanes
	batch := min(count, max(1, batchCells/(groups*lanes)))
	out, sums, system := newReplicates(count, p), make([]totals, groups*batch), make(equations, groups*lanes)
	running, table := make([]totals, b.basis.Rows+1), make([]totals, len(b.grid.anchors))
	for done := 0; done < count; done += batch {
		size := min(batch, count-done)
		clear(sums)
		for g := range groups {
			b.accumulate(running, g)
			b.resample(sums[g*batch:][:size], first+done, running, table)
		}
		for r := range size {
			for g := range groups {
				*(*totals)(system[g*lanes:]) = sums[g*batch+r]
			}
			if step, singular := system.solve(b.centring); step == nil {
				out.drop(done+r, singular)
			} else {
				b.keep(out, done+r, step)
			}
		}
	}
	return out
}

// accumulate fills running with the running totals of one group of statistics.
func (b *Bootstrap) accumulate(running []totals, group int) {
	p, data := b.basis.Cols, b.basis.Data
	for lane := range min(lanes, equationCount(p)-group*lanes) {
		// Row p of the triangle pairs each column with the residuals.
		i, j := 0, group*lanes+lane
		for ; j > i; i++ {
			j -= i + 1
		}
		other, start, stride := data, i, p
		if i == p {
			other, start, stride = b.working, 0, 1
		}
		sum := 0.0
		for k := range b.basis.Rows {
			sum += data[k*p+j] * other[start+k*stride]
			running[k+1][lane] = sum
		}
	}
}

// resample adds every block's draw to the sums of the replicates from first on.
func (b *Bootstrap) resample(sums []totals, first int, running, table []totals) {
	anchors := b.grid.anchors
	for _, s := range b.grid.shapes {
		if len(s.blocks)*len(sums) <= len(anchors) {
			for r := range sums {
				for _, block := range s.blocks {
					addShape(&sums[r], running, b.starts[anchors[pick(b.key, first+r, block, len(anchors))]:], s.runs)
				}
			}
			continue
		}
		clear(table)
		for a, anchor := range anchors {
			addShape(&table[a], running, b.starts[anchor:], s.runs)
		}
		addDraws(sums, table, s.blocks, b.key, first)
	}
}

// addShape adds the sites of a shape whose first cell's sites begin at starts[0].
func addShape(sum *totals, running []totals, starts []int32, runs []run) {
	var s0, s1, s2, s3, s4 float64
	for _, r := range runs {
		from, to := &running[starts[r.from]], &running[starts[r.to]]
		s0, s1, s2, s3, s4 = s0+(to[0]-from[0]), s1+(to[1]-from[1]), s2+(to[2]-from[2]), s3+(to[3]-from[3]), s4+(to[4]-from[4])
	}
	sum[0], sum[1], sum[2], sum[3], sum[4] = sum[0]+s0, sum[1]+s1, sum[2]+s2, sum[3]+s3, sum[4]+s4
}

// addDraws adds a random row of the table for each block to each replicate's sum.
func addDraws(sums, table []totals, blocks []int32, key uint64, first int) {
	for r := range sums {
		sum := &sums[r]
		s0, s1, s2, s3, s4 := sum[0], sum[1], sum[2], sum[3], sum[4]
		for _, block := range blocks {
			t := &table[pick(key, first+r, block, len(table))]
			s0, s1, s2, s3, s4 = s0+t[0], s1+t[1], s2+t[2], s3+t[3], s4+t[4]
		}
		sum[0], sum[1], sum[2], sum[3], sum[4] = s0, s1, s2, s3, s4
	}
}

// leastPivot marks a resample as singular. The sample's own XᵀX is the identity in this basis, so
// the resample has a billionth of the sample's information on some term.
const leastPivot = 1e-9

// solve returns (XᵀX)⁻¹(Xᵀe − centring) in the equations' own memory, or nil and the first term
// that depends on those before it.
func (e equations) solve(centring []float64) (step []float64, singular int) {
	p := len(centring)
	step = e[p*(p+1)/2:][:p]
	for i := range p {
		row := e[i*(i+1)/2:][:i+1]
		step[i] -= centring[i]
		for j := range i {
			above := e[j*(j+1)/2:][:j+1]
			for k := range j {
				row[j] -= row[k] * above[k]
			}
			row[j] /= above[j]
			row[i] -= row[j] * row[j]
			step[i] -= row[j] * step[j]
		}
		if !(row[i] > leastPivot) {
			return nil, i
		}
		row[i] = math.Sqrt(row[i])
		step[i] /= row[i]
	}
	for i := p - 1; i >= 0; i-- {
		row := e[i*(i+1)/2:][:i+1]
		step[i] /= row[i]
		for j := range i {
			step[j] -= row[j] * step[i]
		}
	}
	return step, 0
}
