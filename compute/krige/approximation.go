package krige

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
)

// firstLevel sites are taken jointly. Each later block has up to blockSites, given givenSites.
const firstLevel, blockSites, givenSites = 96, 32, 64

// Up to fewestApproximated sites an approximation saves nothing, and beyond keptBlocks the blocks'
// distances, at 1.4 KB a site, are not kept.
const fewestApproximated, keptBlocks = 280, 30_000

// worthApproximating weighs the saving against the spherical family's ripples, which depend on
// every pair and so are followed exactly for as long as that is bearable.
func (l *likelihood) worthApproximating() bool {
	if l.options.Family == variogram.Spherical {
		return len(l.z) > 1000
	}
	return len(l.z) > fewestApproximated
}

// approximation is a likelihood in linear time, as a product over blocks of sites given their
// neighbours among the sites before them (Vecchia 1988; Stein, Chi and Welty 2004). The sites come
// in random levels of doubling size, so that early blocks carry the long distances.
type approximation struct {
	*likelihood
	blocks []block
	// distances, small and rows serve one block after another.
	distances linalg.Symmetric
	small     linalg.Cholesky
	rows      linalg.Matrix
	// precise is what weighted returns.
	precise linalg.Matrix
}

// block lists the sites that are given, and then its own.
type block struct {
	sites     []int
	given     int
	distances *linalg.Symmetric
}

func newApproximation(l *likelihood) *approximation {
	a, order := &approximation{likelihood: l}, rng.New(0, "likelihood order", 0).Perm(len(l.z))
	a.add(nil, order[:firstLevel])
	for done := firstLevel; done < len(order); done *= 2 {
		end := min(2*done, len(order))
		parts := a.split(order[done:end])
		known, before := Units{X: l.sites.X, Y: l.sites.Y}.Take(order[:end]), done
		tree := spatial.NewTree(known.X, known.Y)
		for _, own := range parts {
			a.add(a.neighbours(own, order[:before], tree), own)
			before += len(own)
		}
	}
	return a
}

// split halves the sites along their longer side until the parts are blocks.
func (a *approximation) split(sites []int) [][]int {
	if len(sites) <= blockSites {
		return [][]int{sites}
	}
	places, along := a.sites.Take(sites), a.sites.X
	if box := frame.BoxOf(places.X, places.Y); box.Height() > box.Width() {
		along = a.sites.Y
	}
	slices.SortFunc(sites, func(i, j int) int { return cmp.Or(cmp.Compare(along[i], along[j]), i-j) })
	return append(a.split(sites[:len(sites)/2]), a.split(sites[len(sites)/2:])...)
}

// neighbours returns the earlier sites that come closest to any of a block's own. The tree indexes the
// earlier sites and some later ones.
func (a *approximation) neighbours(own, earlier []int, tree *spatial.Tree) []int {
	places, distances := a.sites.Take(own), make([]float64, len(own))
	box := frame.BoxOf(places.X, places.Y)
	x, y, radius := (box.MinX+box.MaxX)/2, (box.MinY+box.MaxY)/2, frame.Distance(box.Width(), box.Height())/2
	// Any site within reach of one of the block's own is within radius + reach of its centre.
	var found []spatial.Neighbour
	for reach := max(radius/2, a.spacing, math.SmallestNonzeroFloat64); ; reach *= 2 {
		found = slices.DeleteFunc(tree.Within(x, y, radius+reach, found), func(n spatial.Neighbour) bool { return n.Row >= len(earlier) })
		for k, near := range found {
			i := earlier[near.Row]
			linalg.Distances(distances, a.sites.X[i], a.sites.Y[i], places.X, places.Y)
			gap := distances[0]
			for _, h := range distances {
				if h < gap {
					gap = h
				}
			}
			found[k] = spatial.Neighbour{Row: i, Squared: gap * gap}
		}
		if found = slices.DeleteFunc(found, func(n spatial.Neighbour) bool { return n.Squared > reach*reach }); len(found) >= givenSites {
			break
		}
	}
	slices.SortFunc(found, func(p, q spatial.Neighbour) int { return cmp.Or(cmp.Compare(p.Squared, q.Squared), p.Row-q.Row) })
	nearest := make([]int, givenSites)
	for k := range nearest {
		nearest[k] = found[k].Row
	}
	return nearest
}

func (a *approximation) add(given, own []int) {
	a.blocks = append(a.blocks, block{sites: slices.Concat(given, own), given: len(given)})
}

// factorBlock factors a block's correlations.
func (a *approximation) factorBlock(b *block, m variogram.Model) bool {
	distances := b.distances
	if distances == nil || a.moved {
		if distances = &a.distances; len(a.z) <= keptBlocks && !a.moved {
			b.distances = new(linalg.Symmetric)
			distances = b.distances
		}
		var x, y [firstLevel]float64
		distances.Fill(len(b.sites), func(i int, row []float64) {
			x[i], y[i] = a.sites.X[b.sites[i]], a.sites.Y[b.sites[i]]
			linalg.Distances(row, x[i], y[i], x[:], y[:])
		})
	}
	return a.small.FactorMapped(distances, 1, m.Covariances)
}

// weighted is the basis of the terms times the inverse of the correlation matrix, at the last point.
func (a *approximation) weighted() linalg.Matrix {
	if a.precise.Data != nil {
		return a.precise
	}
	a.precise = linalg.NewMatrix(len(a.shift), len(a.z))
	for i := range a.blocks {
		b := &a.blocks[i]
		a.factorBlock(b, a.correlation(a.last))
		for j := range a.precise.Rows {
			v := make([]float64, len(b.sites))
			for k := b.given; k < len(v); k++ {
				v[k] = a.solved.At(j, b.sites[k])
			}
			a.small.SolveUpper(v)
			for k, site := range b.sites {
				a.precise.Row(j)[site] += v[k]
			}
		}
	}
	return a.precise
}

// at approximates −2 log L. The later rows of a block's factor whiten its own sites given the others.
func (a *approximation) at(at point) float64 {
	a.last = point{math.NaN()}
	m, logDet := a.correlation(at), 0.0
	for i := range a.blocks {
		b := &a.blocks[i]
		if !a.factorBlock(b, m) {
			return math.Inf(1)
		}
		a.rows = resized(a.rows, a.data.Rows, len(b.sites))
		for j := range a.rows.Rows {
			for k, site := range b.sites {
				a.rows.Set(j, k, a.data.At(j, site))
			}
		}
		a.small.SolveLowerRows(a.rows, &a.work)
		for j := range a.rows.Rows {
			for k := b.given; k < len(b.sites); k++ {
				a.solved.Set(j, b.sites[k], a.rows.At(j, k))
			}
		}
		for k := b.given; k < len(b.sites); k++ {
			a.deviations[b.sites[k]] = a.small.Deviation(k)
		}
		logDet += a.small.ConditionalLogDet(b.given)
	}
	return a.fromSolved(at, logDet)
}
