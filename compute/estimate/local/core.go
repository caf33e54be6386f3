package local

import (
	"slices"

	"quadrat/compute/linalg"
)

// core is one of the two systems on the nodes that elimination has left, in compressed rows.
type core struct {
	start, to              []int32
	entry, diagonal, value []float64
}

// solveCore solves the equations of the nodes not yet eliminated by conjugate gradients. It reports
// false, having changed nothing, if they do not converge.
func solveCore(nodes []node) bool {
	var left []int32
	place := make([]int32, len(nodes))
	for i := range nodes {
		if !nodes[i].eliminated {
			place[i], left = int32(len(left)), append(left, int32(i))
		}
	}
	plus, minus := core{start: []int32{0}}, core{}
	for _, i := range left {
		v, sum := &nodes[i], 0.0
		for _, l := range v.links {
			plus.to, plus.entry, minus.entry = append(plus.to, place[l.to]), append(plus.entry, l.plus), append(minus.entry, l.minus)
			sum -= l.minus
		}
		plus.start = append(plus.start, int32(len(plus.to)))
		plus.diagonal, plus.value = append(plus.diagonal, v.pivot.plus), append(plus.value, v.value.plus)
		minus.diagonal, minus.value = append(minus.diagonal, sum), append(minus.value, v.value.minus)
	}
	minus.start, minus.to = plus.start, plus.to
	a, b := plus.solve(), minus.solve()
	if a == nil || b == nil {
		return false
	}
	for k, i := range left {
		nodes[i].value = pair{a[k], b[k]}
	}
	return true
}

// solve is conjugate gradients scaled by the diagonal. It returns nil if they do not converge.
func (c *core) solve() []float64 {
	const tolerance = 1e-11
	n := len(c.value)
	x, residual := make([]float64, n), slices.Clone(c.value)
	direction, product := make([]float64, n), make([]float64, n)
	first, previous := 0.0, 1.0
	for pass := range 2 * n {
		size := 0.0
		for i, r := range residual {
			size += r * r / c.diagonal[i]
		}
		if pass == 0 {
			first = size
		}
		if size <= tolerance*tolerance*first {
			return x
		}
		for i, r := range residual {
			direction[i] = r/c.diagonal[i] + size/previous*direction[i]
		}
		c.multiply(direction, product)
		step := size / linalg.Dot(direction, product)
		linalg.AddScaled(x, step, direction)
		linalg.AddScaled(residual, -step, product)
		previous = size
	}
	return nil
}

func (c *core) multiply(v, product []float64) {
	for i := range product {
		sum, to := c.diagonal[i]*v[i], c.to[c.start[i]:c.start[i+1]]
		for k, entry := range c.entry[c.start[i]:c.start[i+1]][:len(to)] {
			sum += entry * v[to[k]]
		}
		product[i] = sum
	}
}
