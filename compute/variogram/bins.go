package variogram

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
)

// Estimator is a way to estimate semivariance from pairs of sites.
type Estimator string

// The estimators.
const (
	// Moments is half the mean squared difference in a bin (Matheron 1962).
	Moments Estimator = "moments"
	// Robust is (mean |difference|^½)⁴ / (0.914 + 0.988/N) over a bin's N pairs (Cressie and Hawkins 1980).
	Robust Estimator = "robust"
	// Kernel is a local-linear regression of half squared differences on distance (García-Soidán,
	// González-Manteiga and Febrero-Bande 2003), read at each bin's mean distance.
	Kernel Estimator = "kernel"
)

// DefaultBins is the number of bins when their width is not given.
const DefaultBins = 15

// Options say how pairs are binned. The zero value gives moment estimates in 15 bins, in all
// directions, up to half the diagonal of the sites' bounding box.
type Options struct {
	Estimator Estimator
	// Cutoff is the greatest distance used, and Width that of a bin.
	Cutoff, Width float64
	// Bandwidth is the half-width of the Kernel estimator's window: by default a third of the cutoff.
	Bandwidth float64
	// A positive Tolerance keeps only the pairs within that many degrees of the axis whose bearing
	// is Direction, in degrees clockwise from north.
	Direction, Tolerance float64
}

// Bin is the semivariance of the pairs whose distance is in (k·width, (k+1)·width]. Pairs at one
// place fall in the first bin.
type Bin struct {
	Pairs int
	// Distance is the mean over the pairs.
	Distance, Gamma float64
}

// Resolved fills in the defaults for sites at x, y.
func (o Options) Resolved(x, y []float64) Options {
	if o.Cutoff <= 0 {
		box := frame.BoxOf(x, y)
		o.Cutoff = frame.Distance(box.Width(), box.Height()) / 2
	}
	if o.Width <= 0 {
		o.Width = o.Cutoff / DefaultBins
	}
	if o.Bandwidth <= 0 {
		o.Bandwidth = o.Cutoff / 3
	}
	return o
}

// Empirical returns the bins that hold any pairs, nearest first, for values z at x, y. Its time
// goes with the number of pairs whose x differ by less than the cutoff.
func Empirical(x, y, z []float64, o Options) []Bin {
	o = o.Resolved(x, y)
	if !(o.Cutoff > 0) {
		return nil
	}
	sums := make([]Bin, max(1, int(math.Ceil(o.Cutoff/o.Width-1e-9))))
	var smooth *smoother
	if o.Estimator == Kernel {
		smooth = newSmoother(o.Cutoff)
	}
	robust := o.Estimator == Robust
	o.eachRow(x, y, z, func(pairs []pair) {
		for _, p := range pairs {
			bin := &sums[min(max(int(math.Ceil(p.h/o.Width))-1, 0), len(sums)-1)]
			bin.Pairs++
			bin.Distance += p.h
			if robust {
				bin.Gamma += math.Sqrt(math.Abs(p.difference))
			} else {
				bin.Gamma += p.difference * p.difference / 2
			}
		}
		for k := 0; smooth != nil && k < len(pairs); k++ {
			smooth.add(pairs[k].h, pairs[k].difference*pairs[k].difference/2)
		}
	})
	bins := sums[:0]
	for _, bin := range sums {
		if bin.Pairs == 0 {
			continue
		}
		n := float64(bin.Pairs)
		bin.Distance, bin.Gamma = bin.Distance/n, bin.Gamma/n
		if robust {
			bin.Gamma = math.Pow(bin.Gamma, 4) / (0.914 + 0.988/n)
		} else if smooth != nil {
			bin.Gamma = smooth.at(bin.Distance, o.Bandwidth)
		}
		bins = append(bins, bin)
	}
	return bins
}

type site struct{ x, y, z float64 }

type pair struct{ h, difference float64 }

// eachRow visits each site's pairs within the cutoff and the direction's tolerance, sweeping from west to east.
func (o Options) eachRow(x, y, z []float64, visit func([]pair)) {
	east, north := math.Sincos(o.Direction * math.Pi / 180)
	// The allowance keeps a grid's diagonals, which lie exactly on a 45° tolerance.
	least := math.Cos(o.Tolerance*math.Pi/180) - 1e-12
	sites := make([]site, len(z))
	for i := range sites {
		sites[i] = site{x[i], y[i], z[i]}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(a.x, b.x) })
	row := make([]pair, len(sites))
	for i, a := range sites {
		count := 0
		for _, b := range sites[i+1:] {
			dx, dy := b.x-a.x, b.y-a.y
			if dx > o.Cutoff {
				break
			}
			if math.Abs(dy) > o.Cutoff {
				continue
			}
			h := frame.Distance(dx, dy)
			if h <= o.Cutoff && (o.Tolerance <= 0 || math.Abs(dx*east+dy*north) >= least*h) {
				row[count] = pair{h, b.z - a.z}
				count++
			}
		}
		visit(row[:count])
	}
}
