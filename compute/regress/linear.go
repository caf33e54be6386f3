package regress

// A least-squares replicate needs only XᵀX and Xᵀe of its resample. A summed-area table of those
// over the cells gives a shape's share at any anchor from the shape's few corners, and a shape that
// is drawn more often than there are anchors is summed once at each. The statistics are taken five
// at a time, which a straight-line model fills exactly: they stay in registers, and the tables do
// not grow with the number of terms.

const lanes = 5

// totals holds five statistics of some sites.
type totals [lanes]float64

const (
	// batchCells bounds the memory of the equations that are summed together.
	batchCells = 1 << 20
	// usualReplicates decides which shapes are tabulated. The actual number must not, or rounding
	// would depend on how the replicates are shared out.
	usualReplicates = 1000
)

// linear gives least-squares replicates, which for a robust model are first-order ones.
func (b *Bootstrap) linear(first, count int) Replicates {
	p := len(b.centring)
	groups := (equationCount(p) + lanes - 1) / lanes
	batch := min(count, max(1, batchCells/(groups*lanes)))
	out, sums, system := newReplicates(count, p), make([]totals, groups*batch), make(equations, groups*lanes)
	areas, table := make([]totals, len(b.grid.isAnchor)), make([]totals, len(b.grid.anchors))
	for done := 0; done < count; done += batch {
		size := min(batch, count-done)
		clear(sums)
		for g := range groups {
			b.bin(areas, g)
			accumulate(areas, b.grid.columns)
			b.resample(sums[g*batch:][:size], first+done, areas, table)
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

// factors returns the two columns whose products make up entry k of the equations. The lanes left
// over in the last group repeat the last entry.
func (m *Model) factors(k int) (u, v []float64) {
	basis := m.qr.Basis
	i, j := 0, min(k, equationCount(basis.Rows)-1)
	for ; j > i; i++ {
		j -= i + 1
	}
	if i == basis.Rows {
		return basis.Row(j), m.working
	}
	return basis.Row(j), basis.Row(i)
}

// bin adds one group of each site's statistics at the upper right corner of its cell.
func (b *Bootstrap) bin(areas []totals, group int) {
	var u, v [lanes][]float64
	for lane := range lanes {
		u[lane], v[lane] = b.model.factors(group*lanes + lane)
	}
	clear(areas)
	corners := areas[b.grid.columns+1:]
	for i, cell := range b.cells {
		if cell >= 0 {
			t := &corners[cell]
			t[0], t[1], t[2], t[3], t[4] = t[0]+u[0][i]*v[0][i], t[1]+u[1][i]*v[1][i], t[2]+u[2][i]*v[2][i], t[3]+u[3][i]*v[3][i], t[4]+u[4][i]*v[4][i]
		}
	}
}

// accumulate makes each corner the total of all cells below and to the left of it.
func accumulate(areas []totals, columns int) {
	for start := columns; start < len(areas); start += columns {
		var s0, s1, s2, s3, s4 float64
		row, below := areas[start:][:columns], areas[start-columns:][:columns]
		for i := range row {
			t, u := &row[i], &below[i]
			s0, s1, s2, s3, s4 = s0+t[0], s1+t[1], s2+t[2], s3+t[3], s4+t[4]
			t[0], t[1], t[2], t[3], t[4] = s0+u[0], s1+u[1], s2+u[2], s3+u[3], s4+u[4]
		}
	}
}

// resample adds every block's draw to the sums of the replicates from first on.
func (b *Bootstrap) resample(sums []totals, first int, areas, table []totals) {
	anchors, drawn := b.grid.anchors, make([]int32, len(sums))
	for _, s := range b.grid.shapes {
		if len(s.blocks)*usualReplicates > 2*len(anchors) {
			clear(table)
			addShape(table, anchors, areas, s.boxes)
			addDraws(sums, table, s.blocks, b.key, first)
			continue
		}
		for _, block := range s.blocks {
			for r := range drawn {
				drawn[r] = anchors[pick(b.key, first+r, block, len(anchors))]
			}
			addShape(sums, drawn, areas, s.boxes)
		}
	}
}

// addShape adds to each sum the sites of a shape placed at the matching anchor.
func addShape(sums []totals, anchors []int32, areas []totals, boxes []box) {
	sums = sums[:len(anchors)]
	for _, box := range boxes {
		lowLeft, lowRight, upLeft, upRight := areas[box.lowLeft:], areas[box.lowRight:], areas[box.upLeft:], areas[box.upRight:]
		for i, anchor := range anchors {
			t, a, b, c, d := &sums[i], &lowLeft[anchor], &lowRight[anchor], &upLeft[anchor], &upRight[anchor]
			t[0] += (d[0] - c[0]) - (b[0] - a[0])
			t[1] += (d[1] - c[1]) - (b[1] - a[1])
			t[2] += (d[2] - c[2]) - (b[2] - a[2])
			t[3] += (d[3] - c[3]) - (b[3] - a[3])
			t[4] += (d[4] - c[4]) - (b[4] - a[4])
		}
	}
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
