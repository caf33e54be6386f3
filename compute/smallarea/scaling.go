package smallarea

import (
	"math"

	"quadrat/compute/autocorrelation"
)

// wire joins an area to another with a conductance.
type wire struct {
	to          int
	conductance float64
}

// circuit is a graph Laplacian as it is factored. Once an area is eliminated, its wires hold the
// shares of its pivot that went to the areas eliminated after it.
type circuit struct {
	wires  [][]wire
	pivots []float64
	order  []int
}

// typicalVariance is the geometric mean of the variances of a sum-to-zero intrinsic autoregression
// on a connected graph: the diagonal of its Laplacian's pseudo-inverse. With G the inverse when one
// area is held at zero, that is G_ii − 2(G1)_i/n + 1ᵀG1/n². A sparse factor gives both terms exactly.
func typicalVariance(nb autocorrelation.Neighbours) float64 {
	c := eliminate(nb)
	diagonal, rowSums, n := c.inverseDiagonal(), c.inverseRowSums(), float64(len(nb))
	total, logs := 0.0, 0.0
	for _, sum := range rowSums {
		total += sum
	}
	for i, sum := range rowSums {
		logs += math.Log(diagonal[i] - 2*sum/n + total/(n*n))
	}
	return math.Exp(logs / n)
}

// eliminate removes all areas but one, always one with the fewest wires, by the star–mesh transform.
func eliminate(nb autocorrelation.Neighbours) *circuit {
	c := &circuit{wires: make([][]wire, len(nb)), pivots: make([]float64, len(nb))}
	byDegree := make([][]int, len(nb)) // may hold an area under a degree that it no longer has
	for i, around := range nb {
		for _, j := range around {
			c.wires[i] = append(c.wires[i], wire{j, 1})
		}
		byDegree[len(around)] = append(byDegree[len(around)], i)
	}
	var spare []wire
	for degree := 1; len(c.order) < len(nb)-1; {
		waiting := byDegree[degree]
		if len(waiting) == 0 {
			degree++
			continue
		}
		k := waiting[len(waiting)-1]
		byDegree[degree] = waiting[:len(waiting)-1]
		if c.pivots[k] != 0 || len(c.wires[k]) != degree {
			continue
		}
		spare = c.remove(k, spare)
		for _, w := range c.wires[k] {
			byDegree[len(c.wires[w.to])] = append(byDegree[len(c.wires[w.to])], w.to)
		}
		degree = max(degree-1, 1)
	}
	return c
}

func (c *circuit) remove(k int, spare []wire) []wire {
	star := c.wires[k]
	for _, w := range star {
		c.pivots[k] += w.conductance
	}
	for at := range star {
		star[at].conductance /= c.pivots[k]
	}
	for _, w := range star {
		spare = mesh(spare[:0], c.wires[w.to], star, w.conductance*c.pivots[k], k, w.to)
		c.wires[w.to] = append(c.wires[w.to][:0], spare...)
	}
	c.order = append(c.order, k)
	return spare
}

// mesh appends own + scale·star to merged, in order, without the wires to centre and self.
func mesh(merged, own, star []wire, scale float64, centre, self int) []wire {
	for len(own) > 0 || len(star) > 0 {
		var w wire
		switch {
		case len(star) == 0 || len(own) > 0 && own[0].to < star[0].to:
			w, own = own[0], own[1:]
		case len(own) == 0 || star[0].to < own[0].to:
			w, star = wire{star[0].to, scale * star[0].conductance}, star[1:]
		default:
			w, own, star = wire{own[0].to, own[0].conductance + scale*star[0].conductance}, own[1:], star[1:]
		}
		if w.to != centre && w.to != self {
			merged = append(merged, w)
		}
	}
	return merged
}

// inverseRowSums solves for G1.
func (c *circuit) inverseRowSums() []float64 {
	inflow, sums := make([]float64, len(c.wires)), make([]float64, len(c.wires))
	for _, k := range c.order {
		inflow[k]++
		for _, w := range c.wires[k] {
			inflow[w.to] += w.conductance * inflow[k]
		}
	}
	for at := len(c.order) - 1; at >= 0; at-- {
		k := c.order[at]
		sums[k] = inflow[k] / c.pivots[k]
		for _, w := range c.wires[k] {
			sums[k] += w.conductance * sums[w.to]
		}
	}
	return sums
}

// inverseDiagonal uses the recursion of Takahashi, Fagan and Chin (1973), which needs G only where
// the factor has wires.
func (c *circuit) inverseDiagonal() []float64 {
	diagonal, across := make([]float64, len(c.wires)), make([][]float64, len(c.wires))
	shares, sums := make([]float64, len(c.wires)), make([]float64, len(c.wires))
	for at := len(c.order) - 1; at >= 0; at-- {
		k := c.order[at]
		star := c.wires[k]
		for _, w := range star {
			shares[w.to], sums[w.to] = w.conductance, w.conductance*diagonal[w.to]
		}
		for _, w := range star {
			for slot, g := range across[w.to] {
				other := c.wires[w.to][slot].to
				sums[w.to] += shares[other] * g
				sums[other] += w.conductance * g
			}
		}
		diagonal[k], across[k] = 1/c.pivots[k], make([]float64, len(star))
		for slot, w := range star {
			across[k][slot], shares[w.to] = sums[w.to], 0
			diagonal[k] += w.conductance * sums[w.to]
		}
	}
	return diagonal
}
