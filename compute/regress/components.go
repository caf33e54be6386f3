package regress

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/search"
	"quadrat/internal/base/slice"
)

const (
	// averageCorrelation, over all pairs of sites, is the strongest dependence that the intervals allow for.
	averageCorrelation = 0.03
	mostComponents     = 10
	// mostClusters bounds the matrices. With more sites, close ones are taken together.
	mostClusters = 256
)

// Components are the spatial correlation principal components of some sites (Müller and Watson 2022): the
// leading eigenvectors of the demeaned covariance exp(−c·d) whose average correlation is 0.03. They cost
// O(n log n) and one decomposition of order at most 256.
type Components struct {
	clusters []cluster
	// distances between clusters, whose diagonal is the typical distance within each.
	distances linalg.Matrix
	decay     float64
	// vectors has a row for each component and a column for each cluster. Its squares average 1 over the sites.
	vectors linalg.Matrix
}

type cluster struct {
	sites        []int
	x, y, within float64
}

// NewComponents returns nil when the sites are at fewer than four places.
func NewComponents(x, y []float64) *Components {
	c := &Components{}
	c.gather(slice.Sequence(len(x)), x, y, mostClusters)
	k := len(c.clusters)
	if k < 4 {
		return nil
	}
	c.distances = linalg.NewMatrix(k, k)
	for i, a := range c.clusters {
		for j, b := range c.clusters {
			c.distances.Set(i, j, frame.Distance(a.x-b.x, a.y-b.y))
		}
		c.distances.Set(i, i, a.within)
	}
	c.decay = c.findDecay(len(x))
	c.decompose(len(x), min(mostComponents, k/2))
	return c
}

// Len is the number of components.
func (c *Components) Len() int { return c.vectors.Rows }

// gather halves the sites across their longer side until there are so many clusters.
func (c *Components) gather(sites []int, x, y []float64, clusters int) {
	ownX, ownY := slice.Take(x, sites), slice.Take(y, sites)
	if box := frame.BoxOf(ownX, ownY); clusters > 1 && box.Width()+box.Height() > 0 {
		along := x
		if box.Height() > box.Width() {
			along = y
		}
		slices.SortStableFunc(sites, func(i, j int) int { return cmp.Compare(along[i], along[j]) })
		c.gather(sites[:len(sites)/2], x, y, clusters/2)
		c.gather(sites[len(sites)/2:], x, y, clusters/2)
		return
	}
	one, n := cluster{sites: sites}, float64(len(sites))
	for k := range sites {
		one.x, one.y = one.x+ownX[k]/n, one.y+ownY[k]/n
	}
	for k := range sites {
		one.within += (ownX[k]-one.x)*(ownX[k]-one.x) + (ownY[k]-one.y)*(ownY[k]-one.y)
	}
	// Half the squared distance between two sites averages their variance.
	one.within = math.Sqrt(2 * one.within / max(1, n-1))
	c.clusters = append(c.clusters, one)
}

func (c *Components) correlations(decay float64) linalg.Matrix {
	m := linalg.NewMatrix(c.distances.Rows, c.distances.Cols)
	linalg.Decay(m.Data, c.distances.Data, decay, 1)
	return m
}

func (c *Components) counts() []float64 {
	counts := make([]float64, len(c.clusters))
	for k, one := range c.clusters {
		counts[k] = float64(len(one.sites))
	}
	return counts
}

// findDecay bisects the logarithm of c. Where sites coincide, the average may never fall far enough.
func (c *Components) findDecay(n int) float64 {
	counts, reach := c.counts(), slices.Max(c.distances.Data)
	low, high := search.Bisect(math.Log(0.1/reach), math.Log(1e4/reach), 16, func(logDecay float64) bool {
		m := c.correlations(math.Exp(logDecay))
		sum := linalg.Dot(counts, m.MulVec(counts))
		for k, count := range counts {
			sum -= count * m.At(k, k)
		}
		return sum > averageCorrelation*float64(n)*float64(n-1)
	})
	return math.Exp((low + high) / 2)
}

func (c *Components) decompose(n, components int) {
	k, counts, m := len(c.clusters), c.counts(), c.correlations(c.decay)
	for i, count := range counts {
		m.Set(i, i, m.At(i, i)+(1-m.At(i, i))/count)
	}
	means := m.MulVec(counts)
	overall, demeaned := linalg.Dot(counts, means)/float64(n)/float64(n), mat.NewSymDense(k, nil)
	for i := range k {
		for j := range i + 1 {
			demeaned.SetSym(i, j, (m.At(i, j)-(means[i]+means[j])/float64(n)+overall)*math.Sqrt(counts[i]*counts[j]))
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(demeaned, true)
	eigen.VectorsTo(&vectors)
	c.vectors = linalg.NewMatrix(components, k)
	for j := range components {
		for i, count := range counts {
			c.vectors.Set(j, i, vectors.At(i, k-1-j)*math.Sqrt(float64(n)/count))
		}
	}
}

// weighted has a row for each component: its value at each site times a.
func (c *Components) weighted(a []float64) linalg.Matrix {
	rows := linalg.NewMatrix(c.Len(), len(a))
	for j := range c.Len() {
		for k, one := range c.clusters {
			for _, i := range one.sites {
				rows.Set(j, i, c.vectors.At(j, k)*a[i])
			}
		}
	}
	return rows
}
