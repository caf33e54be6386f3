package autocorrelation

// Lag is the autocorrelation between units that are exactly Order steps apart.
type Lag struct {
	Order, Links int
	Moran        Test
	Geary        float64
}

// Correlogram measures orders 1 to lags, or as many as the map has. Links must be mutual.
func Correlogram(y []float64, nb Neighbours, lags int) []Lag {
	z, unlinked := centre(y)
	var totals []sums
	var moments []weights
	walk := NewWalk(nb)
	for i := range nb {
		for order, ring := range walk.Rings(i, lags) {
			if order > len(totals) {
				totals, moments = append(totals, unlinked), append(moments, weights{})
			}
			totals[order-1].link(z, i, ring)
			moments[order-1].s1 += 2 * float64(len(ring))
			moments[order-1].s2 += square(2 * float64(len(ring)))
		}
	}
	found := make([]Lag, len(totals))
	for k, s := range totals {
		found[k] = Lag{Order: k + 1, Links: int(s.links), Moran: s.moranTest(moments[k]), Geary: s.geary()}
	}
	return found
}
