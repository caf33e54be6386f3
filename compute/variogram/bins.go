package variogram

import (
	"math"
	"sort"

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
	o.eachPair(x, y, z, func(h, difference float64) {
		bin := &sums[min(max(int(math.Ceil(h/o.Width))-1, 0), len(sums)-1)]
		bin.Pairs++
		bin.Distance += h
		if robust {
			bin.Gamma += math.Sqrt(math.Abs(difference))
		} else {
			bin.Gamma += difference * difference / 2
		}
		if smooth != nil {
			smooth.add(h, difference*difference/2)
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

// eachPair visits the pairs within the cutoff and the direction's tolerance, sweeping from west to east.
func (o Options) eachPair(x, y, z []float64, visit func(h, difference float64)) {
	east, north := math.Sincos(o.Direction * math.Pi / 180)
	// The allowance keeps a grid's diagonals, which lie exactly on a 45° tolerance.
	least := math.Cos(o.Tolerance*math.Pi/180) - 1e-12
	sites := make([]site, len(z))
	for i := range sites {
		sites[i] = site{x[i], y[i], z[i]}
	}
	sort.SliceStable(sites, func(i, j int) bool { return sites[i].x < sites[j].x })
	for i, a := range sites {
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
				visit(h, b.z-a.z)
			}
		}
	}
}
