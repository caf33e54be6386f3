package nonmeasurable

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/rng"
	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

var field = variogram.Model{Family: variogram.Exponential, Nugget: 0.3, PartialSill: 1.2, Range: 2}

// enumerated is a design given as every sample with its probability.
type enumerated struct {
	samples [][]int
	chances []float64
}

func (d enumerated) joint(i, j int) (sum float64) {
	for k, sample := range d.samples {
		if slices.Contains(sample, i) && slices.Contains(sample, j) {
			sum += d.chances[k]
		}
	}
	return sum
}

// expectedVariance is Σ p(s)·E(Σ a_i Y_i)², with a_i = 1/π_i − 1 in the sample and −1 outside it.
func (d enumerated) expectedVariance(x, y []float64, mean float64) (sum float64) {
	for k, sample := range d.samples {
		a := slices.Repeat([]float64{-1}, len(x))
		for _, i := range sample {
			a[i] += 1 / d.joint(i, i)
		}
		for i := range x {
			for j := range x {
				product := mean*mean + 1.2*math.Exp(-math.Hypot(x[i]-x[j], y[i]-y[j])/2)
				if i == j {
					product += 0.3
				}
				sum += d.chances[k] * a[i] * a[j] * product
			}
		}
	}
	return sum
}

func TestAnticipatedVarianceMatchesEnumeration(t *testing.T) {
	x, y := []float64{0, 1, 2.5, 0.2, 1, 3}, []float64{0, 0.3, 0, 1, 1.7, 2}
	const mean = 4
	for name, d := range map[string]enumerated{
		"systematic":      {[][]int{{0, 3}, {1, 4}, {2, 5}}, slices.Repeat([]float64{1. / 3}, 3)},
		"unequal":         {[][]int{{0, 1, 2}, {1, 3, 5}, {0, 4, 5}, {2, 3, 4}}, []float64{0.1, 0.2, 0.3, 0.4}},
		"one per stratum": {[][]int{{0, 2}, {0, 3}, {0, 4}, {0, 5}, {1, 2}, {1, 3}, {1, 4}, {1, 5}}, slices.Repeat([]float64{0.125}, 8)},
	} {
		want, pi := d.expectedVariance(x, y, mean), make([]float64, len(x))
		for i := range pi {
			pi[i] = d.joint(i, i)
		}
		lags, unequal := Anticipated(x, y, pi, d.joint)
		reference.Close(t, name, lags.Variance(field)+unequal*(field.Sill()+mean*mean), want, 1e-10)

		forecast, averaged := NewForecast(x, y, 0, field, mean), 0.0
		for k, sample := range d.samples {
			var sx, sy, weights []float64
			for _, i := range sample {
				sx, sy, weights = append(sx, x[i]), append(sy, y[i]), append(weights, 1/pi[i])
			}
			averaged += d.chances[k] * forecast.SquaredError(sx, sy, weights)
		}
		reference.Close(t, name+", sample by sample", averaged, want, 1e-10)
		if name == "one per stratum" {
			reference.Close(t, "from the strata", OnePerStratum(x, y, [][]int{{0, 1}, {2, 3, 4, 5}}).Variance(field), want, 1e-10)
		}
	}
}

func TestSimpleForecastIsThatOfItsJointProbabilities(t *testing.T) {
	x, y := []float64{0, 1, 2.5, 0.2, 1}, []float64{0, 0.3, 0, 1, 1.7}
	lags, _ := Anticipated(x, y, slices.Repeat([]float64{2. / 5}, 5), func(int, int) float64 { return 2. / 5 / 4 })
	reference.Close(t, "two of five", NewForecast(x, y, 0, field, 3).Simple(2), lags.Variance(field), 1e-10)
}

// One site in the middle of a line of length L has a closed form under the exponential model.
func TestForecastOnAContinuousFrame(t *testing.T) {
	const length, points = 6.0, 2000
	x := make([]float64, points)
	for i := range x {
		x[i] = (float64(i) + 0.5) * length / points
	}
	got := NewForecast(x, make([]float64, points), length, field, 9).SquaredError([]float64{length / 2}, []float64{0}, []float64{length})
	phi := field.Range
	withSite, within := 2*phi*(1-math.Exp(-length/2/phi)), 2*phi*(length-phi*(1-math.Exp(-length/phi)))
	reference.Close(t, "squared error", got, length*length*field.Sill()+field.PartialSill*(within-2*length*withSite), 1e-6)
}

func TestSitesAloneRecoverTheStrata(t *testing.T) {
	const side, cell = 60, 5
	var x, y []float64
	strata := make([][]int, side*side/cell/cell)
	for i := range side * side {
		x, y = append(x, float64(i%side)), append(y, float64(i/side))
		h := i%side/cell + i/side/cell*(side/cell)
		strata[h] = append(strata[h], i)
	}
	random := rng.New(1, "sites", 0)
	for name, pick := range map[string]func() int{"systematic": func() int { return 7 }, "one per stratum": func() int { return random.IntN(cell * cell) }} {
		var sx, sy, weights []float64
		for _, units := range strata {
			i := units[pick()]
			sx, sy, weights = append(sx, x[i]), append(sy, y[i]), append(weights, cell*cell)
		}
		got := FromSites(sx, sy, weights, nil, 1./(cell*cell)).Lags.Variance(field)
		want := OnePerStratum(x, y, strata).Variance(field)
		reference.Close(t, name+" from the spacing", got, want, 0.08)
		cells := slices.Repeat([]Cell{{math.Sqrt(cell*cell - 1), math.Sqrt(cell*cell - 1)}}, len(sx))
		reference.Close(t, name+" from the cells", FromSites(sx, sy, weights, cells, 1./(cell*cell)).Lags.Variance(field), want, 0.02)
	}
}

func TestCorrectionsByHand(t *testing.T) {
	s := Sample{Neighbours: autocorrelation.Lattice(1, 4, autocorrelation.Rook), Fraction: 0.25}
	// For 1, 2, 3, 4 in a row: s² = 5/3, c = 3/10 and I = 1/3.
	rising := []float64{1, 2, 3, 4}
	reference.Close(t, "independent", s.Independent(rising), 5, 1e-12)
	reference.Close(t, "Geary", s.Geary(rising), 1.5, 1e-12)
	reference.Close(t, "Moran", s.Moran(rising), 5*(2-2/math.Log(3)), 1e-12)
	reference.Close(t, "Moran of alternating values", s.Moran([]float64{0, 1, 0, 1}), 1, 1e-12)
}

func TestConstantValuesHaveNoVariance(t *testing.T) {
	s := FromSites([]float64{0, 1, 0, 1, 2}, []float64{0, 0, 1, 1, 3}, slices.Repeat([]float64{4}, 5), nil, 0.25)
	r := slices.Repeat([]float64{5}, 5)
	for _, v := range []float64{s.Geary(r), s.Moran(r), s.Variogram(r, variogram.Moments), s.Variogram(r, variogram.Robust), s.Variogram(r, variogram.Kernel)} {
		if v != 0 {
			t.Errorf("a variance is %v", v)
		}
	}
}
