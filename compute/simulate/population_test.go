package simulate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/problem"
	"quadrat/compute/rng"
)

func drawIndependent(t *testing.T, m Model, n int) []float64 {
	t.Helper()
	p, err := NewPopulation(m)
	if err != nil {
		t.Fatal(err)
	}
	r, field := rng.New(1, "population", 0), make([]float64, n)
	for i := range field {
		field[i] = r.NormFloat64()
	}
	return p.Draw(field, r)
}

func checkMean(t *testing.T, what string, values []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(values, nil)
	if math.Abs(mean-want) > 4*sd/math.Sqrt(float64(len(values))) {
		t.Errorf("%s = %v, want %v", what, mean, want)
	}
}

func TestFamiliesHaveTheirMoments(t *testing.T) {
	const n, mean = 100_000, 0.3
	spread := mean * mean * math.Expm1(0.5)
	for family, variance := range map[Family]float64{Normal: 0.5, Lognormal: spread, Binary: mean * (1 - mean), Counts: mean + spread} {
		m := Model{Family: family, Mean: mean, Nugget: 0.2, PartialSill: 0.3}
		values := drawIndependent(t, m, n)
		checkMean(t, string(family)+" mean", values, mean)
		for i, v := range values {
			values[i] = (v - mean) * (v - mean)
		}
		checkMean(t, string(family)+" variance", values, variance)

		for i := range n {
			m.Trend = append(m.Trend, 5+2*float64(i)/n)
		}
		values = drawIndependent(t, m, n)
		checkMean(t, string(family)+" mean under a trend", values, mean)
		if low, high := stat.Mean(values[:n/2], nil), stat.Mean(values[n/2:], nil); high < low+0.1 {
			t.Errorf("%s: the trend moves the mean only from %v to %v", family, low, high)
		}
	}
}

func TestSizeMultipliesCounts(t *testing.T) {
	m := Model{Family: Counts, Mean: 0.01, Nugget: 0.1}
	for range 10_000 {
		m.Size = append(m.Size, 5000)
	}
	checkMean(t, "mean count", drawIndependent(t, m, len(m.Size)), 50)
}

func TestPoissonFollowsItsDistribution(t *testing.T) {
	const n = 50_000
	for _, mean := range []float64{0.2, 9.9, 10, 75, 4000} {
		r, counts := rng.New(1, "poisson", 0), map[float64]float64{}
		for range n {
			counts[Poisson(r, mean)]++
		}
		below := 0.0
		for k := 0.0; k < 2*mean+10; k++ {
			below += counts[k] / n
			// Kolmogorov's bound at the 0.1% level.
			if want := (distuv.Poisson{Lambda: mean}).CDF(k); math.Abs(below-want) > 1.95/math.Sqrt(n) {
				t.Fatalf("mean %v: P(X ≤ %v) = %v, want %v", mean, k, below, want)
			}
		}
	}
}

func TestImpossibleModelsNameTheirSetting(t *testing.T) {
	for _, c := range []struct {
		flag  string
		model Model
	}{
		{"family", Model{Family: "gamma"}},
		{"nugget", Model{Family: Normal, Nugget: -1}},
		{"psill", Model{Family: Binary, Mean: 0.5}},
		{"mean", Model{Family: Binary, Mean: 30, Nugget: 1}},
		{"mean", Model{Family: Lognormal, Nugget: 1}},
		{"trend", Model{Family: Counts, Mean: 1, Trend: []float64{0, 1e4}}},
	} {
		if _, err := NewPopulation(c.model); err == nil || problem.From(err).Flag != c.flag {
			t.Errorf("%+v gave %v, want an error about %s", c.model, err, c.flag)
		}
	}
}

func TestExpectedIsTheMeanOfDrawsAtOneUnit(t *testing.T) {
	field := []float64{-1, 0.8}
	for _, family := range []Family{Normal, Lognormal, Binary, Counts} {
		p, err := NewPopulation(Model{Family: family, Mean: 0.3, Nugget: 0.4, PartialSill: 0.3, Trend: []float64{0, 0.5}})
		if err != nil {
			t.Fatal(err)
		}
		r, values := rng.New(1, "one unit", 0), make([]float64, 50_000)
		for i := range values {
			values[i] = p.At(field, 1, r)
		}
		checkMean(t, string(family), values, p.Expected(field, 1))
	}
}
