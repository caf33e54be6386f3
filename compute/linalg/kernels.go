package linalg

import "math"

// stride is the count of cells that the vector kernels take at a time. Plain twins finish the rest.
const stride = 8

// vectorPart is how many of n cells go to a vector kernel.
func vectorPart(n int) int {
	if !vectorised {
		return 0
	}
	return n &^ (stride - 1)
}

// Dot is Σ a[i]·b[i] over the length of a.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	sum, whole := 0.0, len(a)&^(stride-1)
	if whole > 0 {
		var sums [stride]float64
		if vectorised {
			dotVector(&sums, a[:whole], b)
		} else {
			dotPlain(&sums, a[:whole], b)
		}
		sum = (sums[0] + sums[1]) + (sums[2] + sums[3]) + ((sums[4] + sums[5]) + (sums[6] + sums[7]))
	}
	for i := whole; i < len(a); i++ {
		sum += float64(a[i] * b[i])
	}
	return sum
}

// dotPlain keeps a sum for each place in a stride, as the vector lanes do. Here and in the other
// twins, float64() round a product stops the compiler from fusing it with the addition.
func dotPlain(sums *[stride]float64, a, b []float64) {
	b = b[:len(a)]
	for i, v := range a {
		sums[i%stride] += float64(v * b[i])
	}
}

// AddScaled adds scale·v to dst.
func AddScaled(dst []float64, scale float64, v []float64) {
	v = v[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		addScaledVector(dst[:n], scale, v)
	}
	addScaledPlain(dst[n:], scale, v[n:])
}

func addScaledPlain(dst []float64, scale float64, v []float64) {
	v = v[:len(dst)]
	for i := range dst {
		dst[i] += float64(scale * v[i])
	}
}

// Scale sets dst to scale·v.
func Scale(dst []float64, scale float64, v []float64) {
	v = v[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		scaleVector(dst[:n], scale, v)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = scale * v[i]
	}
}

// Distances sets dst[i] to the distance from (x0, y0) to (x[i], y[i]).
func Distances(dst []float64, x0, y0 float64, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		distancesVector(dst[:n], x0, y0, x, y)
	}
	distancesPlain(dst[n:], x0, y0, x[n:], y[n:])
}

func distancesPlain(dst []float64, x0, y0 float64, x, y []float64) {
	for i := range dst {
		dx, dy := x[i]-x0, y[i]-y0
		dst[i] = math.Sqrt(float64(dx*dx) + float64(dy*dy))
	}
}

// panelDistancesPlain fills a panel's columns with the distances of its rows' places from each of the others.
func panelDistancesPlain(cells []float64, rowX, rowY *[side]float64, x, y []float64) {
	for j := range x {
		distancesPlain(cells[j*side:][:side], x[j], y[j], rowX[:], rowY[:])
	}
}

// The exponential is 2ᵏ·exp(r) with |r| ≤ ln(2)/2, and exp(r) is its [6/6] Padé approximant
// (even + odd)/(even − odd), whose error is under 10⁻¹⁸.
const (
	// rounder, added to a small number, leaves the nearest integer in the low bits.
	rounder = 3 << 51
	// ln2High has so few bits that its product with k is exact.
	ln2High = 726817.0 / (1 << 20)
	ln2Low  = math.Ln2 - ln2High

	even2, even4, even6 = 5.0 / 44, 1.0 / 792, 1.0 / 665280
	odd1, odd3, odd5    = 1.0 / 2, 1.0 / 66, 1.0 / 15840

	// negligible is the exponent under which Decay gives zero. Smaller values would breed subnormal
	// products, which many processors handle a hundred times slower.
	negligible   = -80
	mantissaBits = 52
)

// Decay sets dst[i] to scale·exp(−rate·v[i]), for rate·v[i] ≥ 0. The exponential is within 10⁻¹⁵ of
// itself, and is taken as zero under 2·10⁻³⁵. The slices may be the same.
func Decay(dst, v []float64, rate, scale float64) {
	v = v[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		decayVector(dst[:n], v, rate, scale)
	}
	decayPlain(dst[n:], v[n:], rate, scale)
}

func decayPlain(dst, v []float64, rate, scale float64) {
	for i := range dst {
		x := float64(v[i] * -rate)
		if !(x > negligible) {
			dst[i] = 0
			continue
		}
		rounded := float64(x*math.Log2E) + rounder
		k := rounded - rounder
		r := x - float64(k*ln2High) - float64(k*ln2Low)
		rr := r * r
		even := float64((float64((float64(rr*even6)+even4)*rr)+even2)*rr) + 1
		odd := float64((float64((float64(rr*odd5)+odd3)*rr) + odd1) * r)
		power := math.Float64frombits(math.Float64bits(rounded)<<mantissaBits + math.Float64bits(1))
		dst[i] = (even + odd) / (even - odd) * (power * scale)
	}
}

// eliminatePlain subtracts Σ row[t]·pivot[t]ᵀ over the earlier tiles from the row's last tile. With
// solve, it then divides that tile by the transpose of the pivot's last, which is a factored diagonal tile.
func eliminatePlain(row, pivot []tile, solve bool) {
	last := len(row) - 1
	out, diagonal := &row[last], &pivot[last]
	for j := 0; j < side; j += 2 {
		a0, a1, a2, a3 := out[j][0], out[j][1], out[j][2], out[j][3]
		b0, b1, b2, b3 := out[j+1][0], out[j+1][1], out[j+1][2], out[j+1][3]
		for t := range row[:last] {
			r, p := &row[t], &pivot[t]
			for k := range side {
				c, u, v := &r[k], p[k][j&2], p[k][j&2+1]
				a0, a1, a2, a3 = a0-float64(c[0]*u), a1-float64(c[1]*u), a2-float64(c[2]*u), a3-float64(c[3]*u)
				b0, b1, b2, b3 = b0-float64(c[0]*v), b1-float64(c[1]*v), b2-float64(c[2]*v), b3-float64(c[3]*v)
			}
		}
		out[j], out[j+1] = [side]float64{a0, a1, a2, a3}, [side]float64{b0, b1, b2, b3}
	}
	for j := 0; solve && j < side; j++ {
		for i := range side {
			for k := range j {
				out[j][i] -= float64(out[k][i] * diagonal[k][j])
			}
			out[j][i] *= diagonal[j][j]
		}
	}
}

func eliminate(row, pivot []tile, solve bool) {
	if vectorised {
		eliminateVector(row, pivot[:len(row)], solve)
	} else {
		eliminatePlain(row, pivot[:len(row)], solve)
	}
}
