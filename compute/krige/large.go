package krige

import (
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
	options.Approximate, options.Step, options.Team, l.part = false, nil, nil, new(likelihood)
	// An intercept alone is never collinear.
	_ = l.part.prepare(Units{X: l.sites.X, Y: l.sites.Y}.Take(rows).withTerms(), residuals, options)
	// It is only ever approximated, so it need not keep its distances.
	l.part.move(l.part.sites)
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
	return l.settle(trial{end.at.point(), end.value}, s.plain.value)
}

// predictLocally predicts each tile's part of a target from the sites around it. That makes the
// prediction a weighted sum of the sites, and its variance is that of those very weights under the model,
// so what the approximation loses is counted.
func (f *Fit) predictLocally(t *Target, rows []int) (Prediction, *contrast) {
	weights, unknown := make([]float64, len(f.z)), t.unsampled(rows)
	m, touched := f.correlation(f.last), 0
	groups := f.tiles().group(unknown.x, unknown.y)
	f.share(weigh, m, linalg.Matrix{}, len(groups), func(i int) patch {
		return patch{sites: f.tiling.around(groups[i].tile), units: unknown.take(groups[i].members)}
	}, func(i int, answer *packet) {
		answer.addTo(weights, groups[i].tile.near)
		touched += len(groups[i].tile.own)
	})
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

// mapLocally predicts each unit from the sites around its tile, with the whole fit's covariance and β.
func (f *Fit) mapLocally(units Units, rows linalg.Matrix, use func(k int, terms []float64, products *packet)) {
	groups := f.tiles().group(units.X, units.Y)
	f.share(mapUnits, f.correlation(f.last), rows, len(groups), func(i int) patch {
		some := Units{X: units.X, Y: units.Y}.Take(groups[i].members)
		return patch{sites: f.tiling.around(groups[i].tile), units: cloud{x: some.X, y: some.Y}}
	}, func(i int, products *packet) {
		for _, k := range groups[i].members {
			use(k, units.Terms.Row(k), products)
		}
	})
}

// crossValidateLocally predicts each site from the others around its tile.
func (f *Fit) crossValidateLocally() []Prediction {
	predictions := make([]Prediction, len(f.z))
	leaves := slices.DeleteFunc(slices.Clone(f.tiles().leaves), func(leaf *tile) bool { return len(leaf.own) == 0 })
	f.share(leaveOut, f.correlation(f.last), f.centred(), len(leaves), func(i int) patch {
		near := f.tiling.around(leaves[i])
		return patch{sites: near, given: len(near) - len(leaves[i].own)}
	}, func(i int, products *packet) {
		for _, site := range leaves[i].own {
			predictions[site] = f.without(site, products)
		}
	})
	return predictions
}

// centred is the data with z − Xβ in place of the ordinary residuals.
func (f *Fit) centred() linalg.Matrix {
	rows := f.data
	rows.Data = slices.Clone(rows.Data)
	for i, v := range f.z {
		rows.Set(len(f.Beta), i, v-linalg.Dot(f.sites.Terms.Row(i), f.Beta))
	}
	return rows
}

func (f *Fit) tiles() *tiling {
	if f.tiling == nil {
		f.tiling = newTiling(f.sites.X, f.sites.Y)
	}
	return f.tiling
}
