package estimate

import (
	"math"
	"slices"

	"quadrat/compute/linalg"
)

// CDF estimates the share of the domain where y is at most each of the ascending values. It adds
// the sites in order of y and updates the variances as it goes, so its cost is that of a sort.
func (d *Domain) CDF(y, values []float64) []Share {
	d = d.Observed(y)
	parts := d.prepared()
	if len(d.sites) == 0 || !isQuadratic(parts[0].form) {
		return d.pointwiseCDF(y, values)
	}
	order := d.ordered(y)
	forms := make([][2]form, len(parts))
	for k, p := range parts {
		forms[k] = [2]form{p.form, p.form}
	}
	for {
		if shares, ok := d.sweep(y, values, order, forms); ok {
			return shares
		}
	}
}

func isQuadratic(f form) bool {
	_, ok := f.(quadratic)
	return ok
}

// ordered lists the domain's sites by ascending y. It keeps the last order, since a variable's
// percentiles and CDF both need it.
func (d *Domain) ordered(y []float64) []int {
	byValue := func(i, j int) int {
		switch {
		case y[i] < y[j]:
			return -1
		case y[i] > y[j]:
			return 1
		}
		return i - j
	}
	if d.order == nil || !slices.IsSortedFunc(d.order, byValue) {
		d.order = slices.Clone(d.sites)
		slices.SortFunc(d.order, byValue)
	}
	return d.order
}

func (d *Domain) pointwiseCDF(y, values []float64) []Share {
	shares, in := make([]Share, len(values)), make([]float64, len(y))
	for k, value := range values {
		changed := k == 0
		for _, i := range d.sites {
			if y[i] <= value && in[i] == 0 {
				in[i], changed = 1, true
			}
		}
		if changed {
			shares[k] = d.Share(in)
		} else {
			shares[k] = shares[k-1]
		}
	}
	return shares
}

// running follows one part's variance as sites join the class. With a their weights and w all the
// domain's weights, the extent has variance aᵀQa, and a proportion p has (a − pw)ᵀQ(a − pw)/(Σw)².
type running struct {
	grow          func(site int, delta float64) float64
	qw            []float64
	aQa, aQw, wQw float64
	// size and squares are Σw and Σw² over the part, and below is Σa.
	size, squares, below float64
}

// start adds the part's Qw to qw, which parts may share because their strata do not overlap.
func (d *Domain) start(p *part, f form, qw []float64) *running {
	q := f.(quadratic)
	q.apply(d.weight, qw)
	r := &running{grow: q.grow(), qw: qw}
	for _, i := range p.sites {
		w := d.weight[i]
		r.wQw, r.size, r.squares = r.wQw+w*qw[i], r.size+w, r.squares+w*w
	}
	return r
}

func (r *running) add(site int, w float64) {
	r.aQa, r.aQw, r.below = r.aQa+r.grow(site, w), r.aQw+w*r.qw[site], r.below+w
}

// about is the variance of Σ(a − pw), with what rounding leaves of a zero taken away.
func (r *running) about(p float64) float64 {
	v := r.aQa - 2*p*r.aQw + p*p*r.wQw
	if math.Abs(v) < 1e-12*r.squares*r.below/r.size {
		return 0
	}
	return v
}

// sweep makes one pass, with each part's form for the proportion and for the extent. If a local
// variance comes out negative, it replaces that form and reports that the pass must be made again.
func (d *Domain) sweep(y, values []float64, order []int, forms [][2]form) (shares []Share, ok bool) {
	parts := d.prepared()
	runs, partOf := d.startAll(forms)
	shares = make([]Share, len(values))
	n, below := 0, 0.0
	for k, value := range values {
		if k > 0 && (n == len(order) || y[order[n]] > value) {
			shares[k] = shares[k-1]
			continue
		}
		for ; n < len(order) && y[order[n]] <= value; n++ {
			i := order[n]
			run := runs[partOf[i]]
			run[0].add(i, d.weight[i])
			if run[1] != run[0] {
				run[1].add(i, d.weight[i])
			}
			below += d.weight[i]
		}
		if n == len(order) {
			below = d.size
		}
		var variances [2]float64
		for at, p := range parts {
			centre := below / d.size
			if p.ownMean {
				centre = runs[at][0].below / runs[at][0].size
			}
			for kind, v := range [2]float64{runs[at][0].about(centre), runs[at][1].about(0)} {
				if v < 0 && p.stratum != nil && !isSimple(forms[at][kind]) {
					forms[at][kind] = d.fallback(p)
					return nil, false
				}
				variances[kind] += max(0, v)
			}
		}
		proportion := d.proportion(below/d.size, variances[0]*d.calibration(true).inflation/(d.size*d.size))
		shares[k] = Share{n, proportion, d.extent(below, variances[1]*d.calibration(false).inflation, proportion)}
	}
	return shares, true
}

func (d *Domain) startAll(forms [][2]form) (runs [][2]*running, partOf []int32) {
	n := len(d.weight)
	qw := linalg.NewMatrix(2, n)
	runs, partOf = make([][2]*running, len(forms)), make([]int32, n)
	for at, p := range d.prepared() {
		first := d.start(p, forms[at][0], qw.Row(0))
		runs[at] = [2]*running{first, first}
		if isSimple(forms[at][0]) != isSimple(forms[at][1]) {
			runs[at][1] = d.start(p, forms[at][1], qw.Row(1))
		}
		for _, i := range p.sites {
			partOf[i] = int32(at)
		}
	}
	return runs, partOf
}

// isSimple reports whether a form has no neighbourhoods.
func isSimple(f form) bool {
	ts, ok := f.(terms)
	return ok && !slices.ContainsFunc(ts, func(t *term) bool { _, plain := t.spread.(simple); return !plain })
}
