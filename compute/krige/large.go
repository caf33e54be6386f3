package krige

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

const (
	// A pilot has pilotSites sites: half at random, and half in patches of patchSites.
	pilotSites, patchSites = 2000, 50
	// closeEnough is a gain in an approximate −2 log L too small to pursue: a seventh of a standard error.
	closeEnough = 0.02
)

func (l *likelihood) tolerance() float64 {
	if l.vecchia != nil {
		return closeEnough
	}
	return settled
}

// pilot is the likelihood of a part of the ordinary residuals that shows both the long distances and the
// short ones. A small sample is its own pilot.
func (l *likelihood) pilot() *likelihood {
	if len(l.z) <= pilotSites {
		return l
	}
	if l.part != nil {
		return l.part
	}
	rows, tree := rng.New(0, "pilot sites", 0).Perm(len(l.z))[:pilotSites/2], spatial.NewTree(l.sites.X, l.sites.Y)
	for k := range pilotSites / 2 / patchSites {
		for _, near := range tree.Nearest(l.sites.X[rows[k]], l.sites.Y[rows[k]], patchSites, nil) {
			rows = append(rows, near.Row)
		}
	}
	slices.Sort(rows)
	rows = slices.Compact(rows)
	residuals, options := make([]float64, len(rows)), l.options
	for k, i := range rows {
		residuals[k] = l.data.At(len(l.shift), i)
	}
	options.Approximate, options.Step, l.part = false, nil, new(likelihood)
	// An intercept alone is never collinear.
	_ = l.part.prepare(Units{X: l.sites.X, Y: l.sites.Y}.Take(rows).withTerms(), residuals, options)
	return l.part
}

// maximiseApproximate scores Vecchia's likelihood from a start, or else from the optimum of a pilot.
func (l *likelihood) maximiseApproximate(s surface, starts []point) point {
	if len(starts) == 0 {
		pilot := l.pilot()
		rough := pilot.surface()
		rough.f = newApproximation(pilot).at
		starts = []point{rough.explore(dips(pilot.scan(rough)), nil)[0].at}
	}
	// On the plateaus at either end, the slope says little of where the optimum is.
	start := position{starts[0][logRange], min(max(starts[0][logRatio], -4), 8)}
	end := newScorer(l, s).minimise(start, closeEnough)
	return l.settle(trial{end.at.point(), end.value})
}

// predictLocally predicts each tile's part of a target from the sites around it. That makes the
// prediction a weighted sum of the sites, and its variance is that of those very weights under the model,
// so what the approximation loses is counted.
func (f *Fit) predictLocally(t *Target, rows []int) (Prediction, *contrast) {
	weights, unknown := make([]float64, len(f.z)), t.unsampled(rows)
	m, touched := f.correlation(f.last), 0
	var buffer [chunk]float64
	for _, group := range f.tiles().group(unknown.x, unknown.y) {
		local, units := f.around(group.tile), unknown.take(group.members)
		shared := make([]float64, len(local.z))
		for k := range shared {
			shared[k] = units.covariance(m, local.sites.X[k], local.sites.Y[k], buffer[:])
		}
		local.factor.Solve(shared)
		for k, site := range group.tile.near {
			weights[site] += shared[k]
		}
		touched += len(group.tile.own)
	}
	own := make([]float64, len(f.z))
	for k, i := range rows {
		own[k] = t.weights[i]
	}
	// What the weights leave of the target's terms is predicted by β.
	left, estimate := slices.Clone(t.terms), 0.0
	for k, w := range weights {
		linalg.AddScaled(left, -w-own[k], f.sites.Terms.Row(k))
		estimate += (w + own[k]) * f.z[k]
	}
	estimate += linalg.Dot(left, f.Beta)
	f.toBasis(left)
	f.information.SolveLower(left)
	// β's error is all but independent of a small target's, which spares it a sum over all the sites.
	variance := linalg.Dot(left, left)
	if 4*touched > len(f.z) {
		f.information.SolveUpper(left)
		for j, share := range left {
			linalg.AddScaled(weights, share, f.vecchia.weighted().Row(j))
		}
		variance = 0
	}
	opposed := make([]float64, len(weights))
	linalg.AddScaled(opposed, -1, weights)
	all := NewTarget(Units{X: slices.Concat(unknown.x, f.sites.X), Y: slices.Concat(unknown.y, f.sites.Y)}, slices.Concat(unknown.b, opposed))
	all.prepare()
	c := &contrast{pairs: []lags{all.lags}, selves: all.squares}
	linalg.AddScaled(weights, 1, own)
	c.addNoise(weights, t, rows)
	variance += m.Nugget*c.squares + m.PartialSill*c.spatial(m.Family, m.Range)
	return Prediction{estimate, f.scale * variance}, c
}

// around is the exact fit to the sites around a tile, with the whole fit's covariance and β. It lasts
// until the next call.
func (f *Fit) around(t *tile) *Fit {
	if f.local == nil {
		f.local = new(Fit)
	}
	local, near, p := f.local, f.tiles().around(t), len(f.Beta)
	local.Beta, local.scale, local.last, local.options = f.Beta, f.scale, f.last, f.options
	local.basis, local.information = f.basis, f.information
	local.sites, local.z, local.solved = f.sites.Take(near), local.z[:0], resized(local.solved, p+1, len(near))
	for k, i := range near {
		local.z = append(local.z, f.z[i])
		for j := range p {
			local.solved.Set(j, k, f.data.At(j, i))
		}
		local.solved.Set(p, k, f.z[i]-linalg.Dot(local.sites.Terms.Row(k), f.Beta))
	}
	// A smooth model with no nugget can be singular here though its smaller blocks were not.
	m := f.correlation(f.last)
	for jitter := 1e-12; !local.factorRows(m) && jitter < 1; jitter *= 10 {
		m.PartialSill = math.Min(m.PartialSill, 1-jitter)
	}
	local.factor.SolveLowerRows(local.solved, &local.work)
	local.whitened = local.solved.Row(p)
	return local
}

func (f *Fit) tiles() *tiling {
	if f.tiling == nil {
		f.tiling = newTiling(f.sites.X, f.sites.Y)
	}
	return f.tiling
}
