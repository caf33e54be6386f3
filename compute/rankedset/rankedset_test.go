package rankedset

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
)

func line(n int) *frame.Geometry {
	g := frame.NewPoints(nil, nil)
	for i := range n {
		g.Add(float64(i), 0)
	}
	return g
}

func TestUnitsAreMeasuredAsOftenAsStated(t *testing.T) {
	const trials = 20000
	centres, tiedScores := line(16), []float64{0, 0, 0, 1, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 9}
	spread := dust.ByOrder(autocorrelation.Lattice(1, 16, autocorrelation.Rook), dust.Zones{Gamma: []float64{0.8}})
	for _, repulsion := range []*dust.Repulsion{dust.None(16), spread} {
		for _, n := range []int{6, 7, 9} {
			s, err := New(centres, Design{tiedScores, 3, repulsion, dust.Simulation{Runs: 5000, Seed: 1}}, n)
			if err != nil {
				t.Fatal(err)
			}
			hits := make([]float64, 16)
			for trial := range trials {
				for _, site := range s.Draw(rng.New(1, "hits", trial)) {
					hits[site.Unit] += 1.0 / trials
				}
			}
			for i, p := range s.Probability {
				if math.Abs(hits[i]-p) > 4*math.Hypot(s.StdError[i], math.Sqrt(p*(1-p)/trials)) {
					t.Errorf("n = %d, unit %d: measured in %.4f of samples, stated %.4f", n, i, hits[i], p)
				}
			}
		}
	}
}

func TestPerfectRankingOfAUniformGainsItsTextbookFactor(t *testing.T) {
	const units, m, n, trials = 2000, 4, 12, 4000
	centres := line(units)
	s, _ := New(centres, Design{Scores: centres.X, SetSize: m, Repulsion: dust.None(units)}, n)
	means := make([]float64, trials)
	for trial := range means {
		for _, site := range s.Draw(rng.New(1, "uniform", trial)) {
			means[trial] += site.X / n
		}
	}
	gain := stat.Variance(centres.X, nil) / n * (1 - 1.0*n/units) / stat.Variance(means, nil)
	if want := (m + 1) / 2.0; math.Abs(gain/want-1) > 4*math.Sqrt(2.0/trials) {
		t.Errorf("the variance is %.2f times smaller than SRS's, want %.2f", gain, want)
	}
}

func TestTheLargestSampleThatFitsIsDrawnAndNoLarger(t *testing.T) {
	centres := line(12)
	d := Design{Scores: centres.X, SetSize: 3, Repulsion: dust.None(12)}
	for n := 1; n <= 12; n++ {
		s, err := New(centres, d, n)
		// The eighth unit leaves two sets to be made of the six not measured; the ninth needs nine.
		if (err == nil) != (n <= 8) {
			t.Fatalf("n = %d: %v", n, err)
		}
		seen := map[int]bool{}
		for k := 0; err == nil && k < n; k++ {
			seen[s.Draw(rng.New(1, "fit", n))[k].Unit] = true
		}
		if err == nil && len(seen) != n {
			t.Errorf("n = %d gave %d distinct units", n, len(seen))
		}
	}
}
