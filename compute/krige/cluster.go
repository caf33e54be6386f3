package krige

import "quadrat/compute/frame"

const (
	// everyPair is the largest population whose pairs are all visited.
	everyPair = order * order * leastClusters
	// leaf is the most units in a cluster that is not split.
	leaf = 48
	// A cluster has proxies only if it holds under 1/leastClusters of the population. That confines
	// the spherical model's kink, which no polynomial follows, to a thin ring of pairs.
	leastClusters = 300
	// order is the number of proxies along each side of a cluster.
	order = 5
)

// proxyNodes are the Gauss–Legendre nodes on [0, 1].
func proxyNodes() [order]float64 {
	return [order]float64{0.04691007703066802, 0.23076534494715845, 0.5, 0.7692346550528415, 0.953089922969332}
}

// cluster is a node of a k-d tree. Seen from afar, covariance varies smoothly across it, so its
// units can hand their weights to a small grid of proxies by polynomial interpolation, as in the
// black-box fast multipole method (Fong and Darve 2009).
type cluster struct {
	units cloud
	box   frame.Box
	// proxies stand for the units from afar. A large cluster has none, and a tiny one its own units.
	proxies   cloud
	low, high *cluster
}

// newCluster builds the tree, reordering the cloud. Clusters of up to most units get proxies.
func newCluster(units cloud, most int) *cluster {
	c := &cluster{units: units, box: frame.BoxOf(units.x, units.y)}
	switch n := len(units.b); {
	case c.size() < 1e-10:
		c.proxies = cloud{units.x[:1], units.y[:1], []float64{0}}
		for _, b := range units.b {
			c.proxies.b[0] += b
		}
		return c
	case n <= order*order:
		c.proxies = units
	case n <= most:
		c.proxies = c.interpolate()
	}
	if len(units.b) > leaf {
		middle := c.halve()
		c.low, c.high = newCluster(units.slice(0, middle), most), newCluster(units.slice(middle, len(units.b)), most)
	}
	return c
}

// groups lists the largest clusters that have proxies, and the leaves that have none.
func (c *cluster) groups() []*cluster {
	if c.proxies.b != nil || c.low == nil {
		return []*cluster{c}
	}
	return append(c.low.groups(), c.high.groups()...)
}

// gap is the distance between the cluster's box and another.
func (c *cluster) gap(o frame.Box) float64 {
	return frame.Distance(max(0, c.box.MinX-o.MaxX, o.MinX-c.box.MaxX), max(0, c.box.MinY-o.MaxY, o.MinY-c.box.MaxY))
}

// isFar reports whether the proxies can stand for the cluster at one place. One place does not
// average out their error as a cluster does, so it needs more room.
func (c *cluster) isFar(x, y float64) bool {
	return c.proxies.b != nil && c.gap(frame.Box{MinX: x, MinY: y, MaxX: x, MaxY: y}) >= 3*c.size()
}

func (c *cluster) size() float64 { return max(c.box.Width(), c.box.Height()) }

// halve moves the units below the middle of the longer side to the front, and counts them.
func (c *cluster) halve() int {
	u := c.units
	along, middle := u.x, (c.box.MinX+c.box.MaxX)/2
	if c.box.Height() > c.box.Width() {
		along, middle = u.y, (c.box.MinY+c.box.MaxY)/2
	}
	below := 0
	for i := range along {
		if along[i] < middle {
			u.x[i], u.x[below] = u.x[below], u.x[i]
			u.y[i], u.y[below] = u.y[below], u.y[i]
			u.b[i], u.b[below] = u.b[below], u.b[i]
			below++
		}
	}
	return below
}

func (c *cluster) interpolate() cloud {
	p := cloud{make([]float64, order*order), make([]float64, order*order), make([]float64, order*order)}
	nodes := proxyNodes()
	for k := range p.b {
		p.x[k], p.y[k] = c.box.MinX+nodes[k/order]*c.box.Width(), c.box.MinY+nodes[k%order]*c.box.Height()
	}
	for i, b := range c.units.b {
		across, up := lagrange(c.units.x[i]-c.box.MinX, c.box.Width()), lagrange(c.units.y[i]-c.box.MinY, c.box.Height())
		for k := range p.b {
			p.b[k] += b * across[k/order] * up[k%order]
		}
	}
	return p
}

// lagrange is the share of each node in interpolating at a place along a side.
func lagrange(place, side float64) (shares [order]float64) {
	if side > 0 {
		place /= side
	}
	nodes := proxyNodes()
	for k, node := range nodes {
		above, below := 1.0, 1.0
		for j, other := range nodes {
			if j != k {
				above, below = above*(place-other), below*(node-other)
			}
		}
		shares[k] = above / below
	}
	return shares
}

func (h *histogram) withinCluster(c *cluster) {
	switch {
	case c.low != nil:
		h.withinCluster(c.low)
		h.withinCluster(c.high)
		h.betweenClusters(c.low, c.high)
	case len(c.proxies.b) == 1:
		before := 0.0
		for _, b := range c.units.b {
			h.together, before = h.together+b*before, before+b
		}
	default:
		h.within(c.units)
	}
}

func (h *histogram) betweenClusters(a, b *cluster) {
	if a.low == nil || b.low != nil && b.size() > a.size() {
		a, b = b, a
	}
	switch {
	case a.proxies.b != nil && b.proxies.b != nil && a.gap(b.box) >= max(a.size(), b.size()):
		h.between(a.proxies, b.proxies)
	case a.low == nil:
		h.between(a.near(), b.near())
	default:
		h.betweenClusters(a.low, b)
		h.betweenClusters(a.high, b)
	}
}

// near is what stands for a leaf at any distance: its units, or their sum when they share a place.
func (c *cluster) near() cloud {
	if len(c.proxies.b) == 1 {
		return c.proxies
	}
	return c.units
}
