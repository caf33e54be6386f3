package local

// mean is the local mean of r about site i, measured from r[i] so that a constant gives exactly 0.
func (w *Weights) mean(i int, r []float64) float64 {
	sites, weights := w.row(i)
	sum := 0.0
	for k, j := range sites {
		sum += weights[k] * (r[j] - r[i])
	}
	return sum
}

// Covariance is aᵀQb, the covariance of Σa and Σb.
func (w *Weights) Covariance(a, b []float64) float64 {
	sum := 0.0
	for i := range w.Len() {
		sites, weights := w.row(i)
		var meanA, meanB, product float64
		for k, j := range sites {
			da, db := a[j]-a[i], b[j]-b[i]
			meanA, meanB, product = meanA+weights[k]*da, meanB+weights[k]*db, product+weights[k]*da*db
		}
		sum += product - meanA*meanB
	}
	return sum
}

// Apply sets out to Qr.
func (w *Weights) Apply(r, out []float64) {
	clear(out)
	for i := range w.Len() {
		sites, weights := w.row(i)
		mean := w.mean(i, r)
		for k, j := range sites {
			out[j] += weights[k] * (r[j] - r[i] - mean)
		}
	}
}

// Grow starts from r = 0 and returns a function that adds delta to one element of r and gives the
// change in rᵀQr, in constant time. That makes a whole CDF as cheap as one mean.
func (w *Weights) Grow() func(site int, delta float64) float64 {
	r, means := make([]float64, w.Len()), make([]float64, w.Len())
	return func(j int, delta float64) float64 {
		change := delta * (2*r[j] + delta)
		r[j] += delta
		for e := w.start[j]; e < w.start[j+1]; e++ {
			i, step := w.site[e], w.transposed[e]*delta
			change -= step * (2*means[i] + step)
			means[i] += step
		}
		return change
	}
}

// Traces gives tr(QS) and tr(QSQS) for a diagonal S. For independent normal residuals with
// variances S, they are the mean and half the variance of rᵀQr.
func (w *Weights) Traces(s []float64) (first, second float64) {
	row := make([]float64, w.Len())
	var touched []int32
	for j, variance := range s {
		if variance == 0 {
			continue
		}
		row[j], touched = 1, append(touched[:0], int32(j))
		for e := w.start[j]; e < w.start[j+1]; e++ {
			sites, weights := w.row(int(w.site[e]))
			for k, site := range sites {
				row[site] -= w.transposed[e] * weights[k]
			}
			touched = append(touched, sites...)
		}
		first += variance * row[j]
		for _, k := range touched {
			second += variance * s[k] * row[k] * row[k]
			row[k] = 0
		}
	}
	return first, second
}

// Cumulants estimates the second and third cumulants of Σr from each residual's departure from its
// local mean, which leaves out the spatial pattern. Each sum of powers is divided by the share of it
// that taking the local mean leaves on independent data.
func (w *Weights) Cumulants(r []float64) (second, third float64) {
	var keptSecond, keptThird float64
	for i := range w.Len() {
		departure := -w.mean(i, r)
		second, third = second+departure*departure, third+departure*departure*departure
		sites, weights := w.row(i)
		own := 1.0
		for k, j := range sites {
			if c := weights[k]; int(j) == i {
				own -= c
			} else {
				keptSecond, keptThird = keptSecond+c*c, keptThird-c*c*c
			}
		}
		keptSecond, keptThird = keptSecond+own*own, keptThird+own*own*own
	}
	n := float64(w.Len())
	return second * n / keptSecond, third * n / keptThird
}
