package krige

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
)

// firstLevel sites are taken jointly. Each later block has up to blockSites, given givenSites.
const firstLevel, blockSites, givenSites = 96, 32, 64

// Up to fewestApproximated sites an approximation saves nothing.
const fewestApproximated = 280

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
	// blocks find their neighbours when first asked, and so beside the work on other blocks.
	blocks []func() patch
	// precise is what weighted returns.
	precise linalg.Matrix
}

func newApproximation(l *likelihood) *approximation { return newFinerApproximation(l, 1) }

// newFinerApproximation has blocks and neighbourhoods that are so many times the usual size.
func newFinerApproximation(l *likelihood, times int) *approximation {
	joint := times * firstLevel
	order := rng.New(0, "likelihood order", 0).Perm(len(l.z))
	b := blocking{Units{X: l.sites.X, Y: l.sites.Y}, times * blockSites, times * givenSites, l.spacing}
	first := func() patch { return patch{sites: order[:joint]} }
	return &approximation{likelihood: l, blocks: append([]func() patch{first}, b.after(order, joint)...)}
}

// blocking divides places into blocks of up to own, each with a number of given neighbours.
type blocking struct {
	places     Units
	own, given int
	// spacing is about the distance between neighbours.
	spacing float64
}

// after makes blocks of the places that follow the first few of an order, which must be no fewer than b.given.
func (b blocking) after(order []int, first int) (blocks []func() patch) {
	for done := first; done < len(order); done *= 2 {
		end := min(2*done, len(order))
		parts := b.split(order[done:end])
		known := b.places.Take(order[:end])
		tree := spatial.NewTree(known.X, known.Y)
		before := done
		for _, own := range parts {
			earlier := order[:before]
			blocks = append(blocks, sync.OnceValue(func() patch {
				return patch{sites: slices.Concat(b.neighbours(own, earlier, tree), own), given: b.given}
			}))
			before += len(own)
		}
	}
	return blocks
}

// split halves the sites along their longer side until the parts are blocks.
func (b blocking) split(sites []int) [][]int {
	if len(sites) <= b.own {
		return [][]int{sites}
	}
	places, along := b.places.Take(sites), b.places.X
	if box := frame.BoxOf(places.X, places.Y); box.Height() > box.Width() {
		along = b.places.Y
	}
	slices.SortFunc(sites, func(i, j int) int { return cmp.Or(cmp.Compare(along[i], along[j]), i-j) })
	return append(b.split(sites[:len(sites)/2]), b.split(sites[len(sites)/2:])...)
}

// neighbours returns the earlier sites that come closest to any of a block's own. The tree indexes the
// earlier sites and some later ones.
func (b blocking) neighbours(own, earlier []int, tree *spatial.Tree) []int {
	places, distances := b.places.Take(own), make([]float64, len(own))
	box := frame.BoxOf(places.X, places.Y)
	x, y, radius := (box.MinX+box.MaxX)/2, (box.MinY+box.MaxY)/2, frame.Distance(box.Width(), box.Height())/2
	// Any site within reach of one of the block's own is within radius + reach of its centre.
	var found []spatial.Neighbour
	for reach := max(radius/2, b.spacing, math.SmallestNonzeroFloat64); ; reach *= 2 {
		found = slices.DeleteFunc(tree.Within(x, y, radius+reach, found), func(n spatial.Neighbour) bool { return n.Row >= len(earlier) })
		for k, near := range found {
			i := earlier[near.Row]
			linalg.Distances(distances, b.places.X[i], b.places.Y[i], places.X, places.Y)
			gap := distances[0]
			for _, h := range distances {
				if h < gap {
					gap = h
				}
			}
			found[k] = spatial.Neighbour{Row: i, Squared: gap * gap}
		}
		if found = slices.DeleteFunc(found, func(n spatial.Neighbour) bool { return n.Squared > reach*reach }); len(found) >= b.given {
			break
		}
	}
	slices.SortFunc(found, func(p, q spatial.Neighbour) int { return cmp.Or(cmp.Compare(p.Squared, q.Squared), p.Row-q.Row) })
	nearest := make([]int, b.given)
	for k := range nearest {
		nearest[k] = found[k].Row
	}
	return nearest
}

func (a *approximation) block(i int) patch { return a.blocks[i]() }

// weighted is the basis of the terms times the inverse of the correlation matrix, at the last point.
func (a *approximation) weighted() linalg.Matrix {
	if a.precise.Data != nil {
		return a.precise
	}
	a.precise = linalg.NewMatrix(len(a.shift), len(a.z))
	basis := a.solved
	basis.Rows--
	a.share(unwhiten, a.correlation(a.last), basis, len(a.blocks), a.block, func(i int, answer *packet) {
		for j := range basis.Rows {
			answer.addTo(a.precise.Row(j), a.block(i).sites)
		}
	})
	return a.precise
}

// at approximates −2 log L. The later rows of a block's factor whiten its own sites given the others.
func (a *approximation) at(at point) float64 {
	a.last = point{math.NaN()}
	logDet := 0.0
	if !a.share(whiten, a.correlation(at), a.data, len(a.blocks), a.block, func(i int, answer *packet) {
		b := a.block(i)
		logDet += answer.take(1)[0]
		answer.scatter(a.deviations, b.sites[b.given:])
		for j := range a.data.Rows {
			answer.scatter(a.solved.Row(j), b.sites[b.given:])
		}
	}) {
		return math.Inf(1)
	}
	return a.fromSolved(at, logDet)
}
