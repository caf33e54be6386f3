package regress

import "quadrat/compute/rng"

// Bootstrap resamples a model's sites by blocks. A resample fills each block of the grid with the
// sites in a copy of its shape at a random anchor, and a replicate β* solves equation 4.3:
//
//	Σ x ψ(y − xᵀβ*) = ĉ, summed over the resample,
//
// where ĉ is the mean of the left side at β̂ over all resamples. Goroutines may share a Bootstrap.
type Bootstrap struct {
	model *Model
	grid  *Grid
	key   uint64
	// cells has each site's cell, or -1 beyond the grid.
	cells []int32
	// centring is ĉ for the model's working residuals, in its orthonormal basis.
	centring []float64

	// MeanSites is the expected number of sites in a resample.
	MeanSites float64
	// Unreached counts the sites that no resample can hold, as no whole block covers them.
	Unreached int
}

// NewBootstrap prepares to resample a model whose sites are at x, y. Time and memory are linear in
// the sites and the blocks.
func NewBootstrap(m *Model, x, y []float64, grid *Grid, seed uint64) *Bootstrap {
	b := &Bootstrap{model: m, grid: grid, key: rng.New(seed, "block bootstrap", 0).Uint64(), cells: make([]int32, len(x))}
	for i := range x {
		b.cells[i] = int32(grid.cellAt(x[i], y[i]))
	}
	b.centre()
	return b
}

// centre computes ĉ exactly, from the number of times that a resample is expected to hold each site.
func (b *Bootstrap) centre() {
	basis, known := b.model.qr.Basis, make([]float64, len(b.grid.isAnchor))
	b.centring = make([]float64, basis.Rows)
	for i, cell := range b.cells {
		if cell >= 0 && known[cell] == 0 {
			known[cell] = b.grid.expected(int(cell))
		}
		if cell < 0 || known[cell] == 0 {
			b.Unreached++
			continue
		}
		b.MeanSites += known[cell]
		for j := range b.centring {
			b.centring[j] += known[cell] * b.model.working[i] * basis.Data[j*basis.Cols+i]
		}
	}
}

// pick is the anchor, of n, that a replicate draws for a block. It is SplitMix64 at a position given
// by the two, so draws may be made in any order and on any worker. Its bias is under n/2³².
func pick(key uint64, replicate int, block int32, n int) int {
	z := key + (uint64(replicate)<<32|uint64(block))*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return int(z >> 32 * uint64(n) >> 32)
}

// Replicates draws count replicates, starting at number first. Each depends only on the seed and
// its number. Least squares costs time in the blocks, and a robust fit in the sites.
func (b *Bootstrap) Replicates(first, count int) Replicates {
	if b.model.loss.Robust() {
		return b.robust(first, count)
	}
	return b.linear(first, count)
}

// keep records the replicate that lies step from the estimate, in the orthonormal basis.
func (b *Bootstrap) keep(out Replicates, r int, step []float64) {
	b.model.qr.SolveR(step)
	row := out.row(r)
	for j, beta := range b.model.Coefficients {
		row[j] = beta + step[j]
	}
}
