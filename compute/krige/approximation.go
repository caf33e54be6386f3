package krige

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
)

// firstLevel sites are taken jointly. Each later block has up to blockSites, given givenSites.
const firstLevel, blockSites, givenSites = 96, 32, 64

// worthApproximating weighs the saving against the spherical family's ripples, which depend on
// every pair and so are followed exactly for as long as that is bearable.
func (l *likelihood) worthApproximating() bool {
	if l.options.Family == variogram.Spherical {
		return len(l.z) > 1000
	}
	return len(l.z) > 280
}

// approximation is a likelihood in linear time, as a product over blocks of sites given their
// neighbours among the sites before them (Vecchia 1988; Stein, Chi and Welty 2004). The sites come
// in random levels of doubling size, so that early blocks carry the long distances.
type approximation struct {
	*likelihood
	blocks []block
	small  linalg.Cholesky
	rows   linalg.Matrix
}

// block lists the sites that are given, and then its own.
type block struct {
	sites     []int
	given     int
	distances linalg.Symmetric
}

func newApproximation(l *likelihood) *approximation {
	a, order := &approximation{likelihood: l}, rng.New(0, "likelihood order", 0).Perm(len(l.z))
	a.add(nil, order[:firstLevel])
	for done := firstLevel; done < len(order); done *= 2 {
		before := done
		for _, own := range a.split(order[done:min(2*done, len(order))]) {
			a.add(a.neighbours(own, order[:before]), own)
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

// neighbours returns the earlier sites that come closest to any of a block's own.
func (a *approximation) neighbours(own, earlier []int) []int {
	places, distances := a.sites.Take(own), make([]float64, len(own))
	gap := make([]float64, len(a.z))
	for _, i := range earlier {
		linalg.Distances(distances, a.sites.X[i], a.sites.Y[i], places.X, places.Y)
		gap[i] = slices.Min(distances)
	}
	nearest := slices.Clone(earlier)
	slices.SortFunc(nearest, func(i, j int) int { return cmp.Or(cmp.Compare(gap[i], gap[j]), i-j) })
	return nearest[:givenSites]
}

func (a *approximation) add(given, own []int) {
	b := block{sites: slices.Concat(given, own), given: len(given)}
	places := a.sites.Take(b.sites)
	b.distances.Fill(len(b.sites), func(i int, row []float64) {
		linalg.Distances(row, places.X[i], places.Y[i], places.X, places.Y)
	})
	a.blocks = append(a.blocks, b)
}

// at approximates −2 log L. The later rows of a block's factor whiten its own sites given the others.
func (a *approximation) at(at point) float64 {
	a.last = point{math.NaN()}
	m, logDet := a.correlation(at), 0.0
	for i := range a.blocks {
		b := &a.blocks[i]
		if !a.small.FactorMapped(&b.distances, 1, m.Covariances) {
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
		logDet += a.small.ConditionalLogDet(b.given)
	}
	return a.fromSolved(at, logDet)
}
