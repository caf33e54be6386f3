package dust

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func grid(rows, columns int, step float64) *frame.Geometry {
	g := frame.NewPoints(nil, nil)
	for i := range rows * columns {
		g.Add(step*float64(i%columns), step*float64(i/columns))
	}
	return g
}

// enumerate adds to exact the probability of every way to finish the sample, from the paper's Table 1.
func enumerate(exact []float64, drawn []int, n int, chance float64, factor func(i, j int) float64) {
	if len(drawn) == n {
		for _, i := range drawn {
			exact[i] += chance
		}
		return
	}
	weights, total := make([]float64, len(exact)), 0.0
	for j := range weights {
		if !slices.Contains(drawn, j) {
			weights[j] = 1
			for _, i := range drawn {
				weights[j] *= factor(i, j)
			}
			total += weights[j]
		}
	}
	for j, w := range weights {
		if w > 0 {
			enumerate(exact, append(drawn, j), n, chance*w/total, factor)
		}
	}
}

func TestProbabilitiesMatchEnumeration(t *testing.T) {
	const runs = 20000
	centres, nb := grid(2, 4, 250), autocorrelation.Lattice(2, 4, autocorrelation.Rook)
	steps := func(i, j int) float64 { return math.Abs(float64(i/4-j/4)) + math.Abs(float64(i%4-j%4)) }
	unkept := ByOrder(nb, Zones{Gamma: []float64{0.7}})
	unkept.kept = nil
	for name, c := range map[string]struct {
		repulsion *Repulsion
		n         int
		factor    func(i, j int) float64
	}{
		"order": {unkept, 3, func(i, j int) float64 { return 1 - math.Pow(0.7, steps(i, j)) }},
		"most units": {ByOrder(nb, Zones{Gamma: []float64{0.95}}), 6,
			func(i, j int) float64 { return 1 - math.Pow(0.95, steps(i, j)) }},
		"distance": {ByDistance(centres, Zones{Gamma: []float64{0.7}}), 4,
			func(i, j int) float64 { return 1 - math.Pow(0.7, math.Hypot(float64(i/4-j/4), float64(i%4-j%4))) }},
		"zones": {ByOrder(nb, Zones{Gamma: []float64{0.8, -0.3}, Of: []int32{0, 0, 0, 0, 1, 1, 1, 1}}), 3,
			func(i, j int) float64 { return 1 - math.Pow(0.8*float64(1-max(i, j)/4), steps(i, j)) }},
	} {
		exact, hits := make([]float64, 8), make([]float64, 8)
		enumerate(exact, nil, c.n, 1, c.factor)
		s, _ := New(centres, c.repulsion, c.n, Simulation{Runs: runs, Seed: 1})
		for run := range runs {
			for _, site := range s.Draw(rng.New(2, "test", run)) {
				hits[site.Unit] += 1.0 / runs
			}
		}
		for i, want := range exact {
			counting := math.Sqrt(want * (1 - want) / runs)
			if math.Abs(s.Probability[i]-want) > 4*s.StdError[i]+1e-12 || math.Abs(hits[i]-want) > 4*counting {
				t.Errorf("%s, unit %d: estimated %v ± %v, drawn %v, exactly %v", name, i, s.Probability[i], s.StdError[i], hits[i], want)
			}
		}
	}
}

func TestWeightsRemoveTheEdgeBias(t *testing.T) {
	const trials = 4000
	repulsion := ByOrder(autocorrelation.Lattice(10, 10, autocorrelation.Rook), Zones{Gamma: []float64{0.69}})
	s, _ := New(grid(10, 10, 1), repulsion, 20, Simulation{Seed: 1})
	y := make([]float64, 100)
	for i := range y {
		if y[i] = 0.2; i/10%9 == 0 || i%10%9 == 0 {
			y[i] = 0.6
		}
	}
	weighted, plain := make([]float64, trials), make([]float64, trials)
	for trial := range trials {
		for _, site := range s.Draw(rng.New(1, "edge", trial)) {
			weighted[trial] += y[site.Unit] / site.IP / 100
			plain[trial] += y[site.Unit] / 20
		}
	}
	errors := func(estimates []float64) float64 {
		mean, sd := stat.MeanStdDev(estimates, nil)
		t.Logf("mean %.4f ± %.4f of a true %.4f", mean, sd/math.Sqrt(trials), stat.Mean(y, nil))
		return math.Abs(mean-stat.Mean(y, nil)) / sd * math.Sqrt(trials)
	}
	if w, p := errors(weighted), errors(plain); w > 3.5 || p < 20 {
		t.Errorf("the weighted estimate is %.1f standard errors out and the unweighted one %.1f", w, p)
	}
}

func TestEveryUnitCanBeDrawnUnderExtremeRepulsion(t *testing.T) {
	centres := grid(20, 20, 1)
	centres.X[1], centres.X[2] = 0, 0
	s, _ := New(centres, ByDistance(centres, Zones{Gamma: []float64{1.2}}), 400, Simulation{})
	seen := map[int]bool{}
	for _, site := range s.Draw(rng.New(1, "census", 0)) {
		seen[site.Unit] = site.IP == 1
	}
	if len(seen) != 400 || !seen[1] {
		t.Errorf("a census drew %d distinct units", len(seen))
	}
}

// An independent simulation in R gave 0.42 and 0.12.
func TestCornersAreFavoured(t *testing.T) {
	centres := grid(10, 10, 1)
	s, _ := New(centres, ByDistance(centres, Zones{Gamma: []float64{0.69}}), 20, Simulation{Seed: 1})
	for unit, want := range map[int]float64{0: 0.42, 44: 0.12} {
		if math.Abs(s.Probability[unit]-want) > 0.005+3*s.StdError[unit] {
			t.Errorf("unit %d has probability %.3f, want %.2f", unit, s.Probability[unit], want)
		}
	}
}
