package nonmeasurable

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/variogram"
	"quadrat/internal/base/slice"
)

// Forecast anticipates the variance of designs whose joint inclusion probabilities are unknown, such
// as GRTS: it is the mean of SquaredError over samples drawn by the design.
type Forecast struct {
	x, y  []float64
	model variogram.Model
	mean  float64
	// sizes are what the places stand for, and size their sum.
	sizes []float64
	size  float64
	// nugget is set for a finite population, where a site is one of the units and shares its noise.
	nugget float64
	// covariance is ΣΣ C over the population, the model variance of its total.
	covariance float64
	scratch    []float64
	// known keeps towards for the units of a finite population, which are drawn again and again.
	known map[[2]float64]float64
}

// NewForecast prepares a field with a model and a mean at the units x, y, in time N². Size is 0 for
// a finite population. Otherwise it is the length or area over which x, y are an even grid.
func NewForecast(x, y []float64, size float64, model variogram.Model, mean float64) *Forecast {
	f := &Forecast{x: x, y: y, model: model, mean: mean, size: size}
	if size == 0 {
		f.size, f.nugget, f.known = float64(len(x)), model.Nugget, map[[2]float64]float64{}
	}
	return f.weighted(slices.Repeat([]float64{f.size / float64(len(x))}, len(x)))
}

// NewWeightedForecast is NewForecast for places that each stand for their own part of a surface.
func NewWeightedForecast(x, y, sizes []float64, model variogram.Model, mean float64) *Forecast {
	return (&Forecast{x: x, y: y, model: model, mean: mean, size: slice.Sum(sizes)}).weighted(sizes)
}

func (f *Forecast) weighted(sizes []float64) *Forecast {
	f.sizes, f.scratch = sizes, make([]float64, len(sizes))
	for i, size := range sizes {
		f.covariance += size * (2*f.towards(f.x[i], f.y[i], i) + size*f.model.PartialSill + f.nugget)
	}
	return f
}

// towards is the spatial covariance between a place and the total of the first n units.
func (f *Forecast) towards(x, y float64, n int) float64 {
	row := f.scratch[:n]
	linalg.Distances(row, x, y, f.x[:n], f.y[:n])
	f.model.Covariances(row, row)
	return linalg.Dot(row, f.sizes[:n])
}

// withTotal is the covariance between a site's value and the population's total.
func (f *Forecast) withTotal(x, y float64) float64 {
	c, found := f.known[[2]float64{x, y}]
	if !found {
		c = f.towards(x, y, len(f.x)) + f.nugget
	}
	if f.known != nil {
		f.known[[2]float64{x, y}] = c
	}
	return c
}

// Simple is the anticipated variance of the total from a simple random sample of n sites.
func (f *Forecast) Simple(n float64) float64 {
	size := f.size
	variance := (size*size*f.model.Sill() - f.covariance) / n
	if f.known != nil {
		variance *= (size - n) / (size - 1)
	}
	return variance
}

// SquaredError is the model's expectation of (Σ weight·value − total)² for one sample, in time nN.
// One goroutine may call it at a time.
func (f *Forecast) SquaredError(x, y, weights []float64) float64 {
	variance, surplus := f.covariance, -f.size
	for i, w := range weights {
		surplus += w
		variance += w*w*f.model.Sill() - 2*w*f.withTotal(x[i], y[i])
		for j := range i {
			variance += 2 * w * weights[j] * f.model.Covariance(frame.Distance(x[i]-x[j], y[i]-y[j]))
		}
	}
	return max(0, variance) + surplus*surplus*f.mean*f.mean
}

// Anticipation is the mean squared error that the model expects over a design's samples.
type Anticipation struct {
	// Total is that of the Horvitz–Thompson total, and Uncertainty its Monte Carlo standard error.
	Total, Uncertainty float64
	// Scaled is that of the ratio mean times the population's size. It is far smaller where weights do
	// not always add up to that size, as in a systematic sample.
	Scaled float64
}

// Average is the mean of SquaredError over two or more samples, none empty, from a population of the
// given count, length or area.
func (f *Forecast) Average(samples int, size float64, draw func(sample int) (x, y, weights []float64, err error)) (Anticipation, error) {
	total, scaled := make([]float64, samples), make([]float64, samples)
	for k := range samples {
		x, y, weights, err := draw(k)
		if err != nil {
			return Anticipation{}, err
		}
		total[k] = f.SquaredError(x, y, weights)
		scaled[k] = total[k]
		if sum := floats.Sum(weights); math.Abs(sum/size-1) > 1e-9 {
			scaled[k] = f.SquaredError(x, y, floats.ScaleTo(make([]float64, len(weights)), size/sum, weights))
		}
	}
	mean, variance := stat.MeanVariance(total, nil)
	return Anticipation{Total: mean, Uncertainty: math.Sqrt(max(0, variance) / float64(samples)), Scaled: stat.Mean(scaled, nil)}, nil
}
