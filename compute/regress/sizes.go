package regress

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/variogram"
)

const (
	// variogramSites bounds the pairs behind a Dependence to two million.
	variogramSites = 2000
	// faint is the correlation that counts as none.
	faint = 0.05
	// MostSizes is the most block sizes that DefaultSizes returns.
	MostSizes = 16
)

// Dependence describes the spatial correlation of a model's residuals, which for a robust fit are
// taken after ψ and divided by the mean of ψ′.
type Dependence struct {
	Bins []variogram.Bin
	// Sites is the number used, and Sill their residuals' variance.
	Sites int
	Sill  float64
	// Reach is the distance at which the correlation first falls to 0.05: 0 if it starts there, and
	// the last bin's distance if it never does.
	Reach float64
}

// Dependence bins the residuals' semivariance out to twice the largest default block. Of many sites
// it takes rows at even intervals.
func (m *Model) Dependence(x, y []float64, region *Region) Dependence {
	d := Dependence{Sites: min(len(x), variogramSites)}
	xs, ys, zs := make([]float64, d.Sites), make([]float64, d.Sites), make(Distribution, d.Sites)
	for k := range d.Sites {
		i := k * len(x) / d.Sites
		xs[k], ys[k], zs[k] = x[i], y[i], m.working[i]
	}
	cutoff := 2 * largestSize(region, len(x)) * (1 + nudge)
	bins := max(6, min(24, math.Floor(math.Sqrt(float64(d.Sites)))))
	d.Bins, d.Sill = variogram.Empirical(xs, ys, zs, variogram.Options{Cutoff: cutoff, Width: cutoff / bins}), zs.Variance()
	above := 0.0
	for _, bin := range d.Bins {
		excess := 1 - bin.Gamma/d.Sill - faint
		if !(excess > 0) {
			if above > 0 {
				d.Reach += (bin.Distance - d.Reach) * above / (above - excess)
			}
			break
		}
		d.Reach, above = bin.Distance, excess
	}
	return d
}

// typicalSize is n^¼ times the sites' spacing √(area/n), the rate at which the best block size grows.
func typicalSize(region *Region, n int) float64 {
	return math.Sqrt(region.area / math.Sqrt(float64(n)))
}

func largestSize(region *Region, n int) float64 {
	return min(2*typicalSize(region, n), math.Sqrt(region.area)/4)
}

// DefaultSizes returns evenly spaced block sizes for n sites whose residuals have a Dependence of
// the given reach, or none if the region is too narrow for any.
//
// They run from 0.4 to 2 times typicalSize, about the span of the paper's application, but leave
// room for 16 blocks and shrink until the largest fits. Hall's criterion leans to the smallest size
// on offer however far the correlation goes, so the sizes start no lower than twice the reach, up
// to three quarters of the largest. They are rounded to three digits so that they can be typed back.
func DefaultSizes(region *Region, n int, reach float64) []float64 {
	root := math.Sqrt(region.area)
	// Blocks far smaller than the spacing hold single sites, and allow for no dependence.
	for largest := largestSize(region, n); largest > root/max(8, math.Sqrt(float64(n))); largest *= 0.8 {
		if _, err := NewGrid(region, rounded(largest), 0); err != nil {
			continue
		}
		smallest := max(min(0.4*typicalSize(region, n), largest/2), min(2*reach, 0.75*largest))
		sizes := make([]float64, MostSizes)
		for i := range sizes {
			sizes[i] = rounded(smallest + (largest-smallest)*float64(i)/(MostSizes-1))
		}
		return slices.Compact(sizes)
	}
	return nil
}

func rounded(size float64) float64 {
	size, _ = strconv.ParseFloat(strconv.FormatFloat(size*(1+nudge), 'e', 2, 64), 64)
	return size
}
