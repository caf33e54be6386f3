package wangzhu

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func TestFieldEqualsADenseCholeskyDraw(t *testing.T) {
	for _, design := range []Design{Uniform, Normal, Independent} {
		const n, reach = 144, 2
		x, y := prepared(t, Scenario{Design: design, N: n}).sites(rng.New(1, "sites", 0))
		dense, noise, r := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil), rng.New(1, "noise", 0)
		for i := range n {
			noise.SetVec(i, r.NormFloat64())
			for j := range n {
				h := min(1, math.Hypot(x[i]-x[j], y[i]-y[j])/reach)
				dense.SetSym(i, j, 1-1.5*h+0.5*h*h*h)
			}
		}
		covariance := sphericalCovariance(x, y, reach)
		reference.Close(t, "quadratic form", covariance.quadratic(noise.RawVector().Data), mat.Inner(noise, dense, noise), 1e-12)
		var factor mat.Cholesky
		var lower mat.TriDense
		var want mat.VecDense
		if !factor.Factorize(dense) {
			t.Fatal("the covariance is singular")
		}
		factor.LTo(&lower)
		want.MulVec(&lower, noise)
		for i, z := range covariance.draw(rng.New(1, "noise", 0)) {
			if math.Abs(z-want.AtVec(i)) > 1e-10 {
				t.Fatalf("%s site %d: %v, want %v", design, i, z, want.AtVec(i))
			}
		}
	}
}

func TestSitesAreOnePerStratumWithTheirDensity(t *testing.T) {
	for design, sd := range map[Design]float64{Uniform: stratumSide / math.Sqrt(12), Normal: normalSD} {
		x, y := prepared(t, Scenario{Design: design, N: 6400}).sites(rng.New(2, "sites", 0))
		strata, offsets := map[[2]float64]bool{}, make([]float64, len(x))
		for i := range x {
			column := math.Floor(x[i] / stratumSide)
			strata[[2]float64{column, math.Floor(y[i] / stratumSide)}], offsets[i] = true, x[i]-(column+0.5)*stratumSide
		}
		if len(strata) != 6400 || len(x) != 6400 {
			t.Errorf("%s fills %d strata", design, len(strata))
		}
		reference.Close(t, "spread", stat.StdDev(offsets, nil), sd, 4/math.Sqrt(2*6400))
	}
}

func prepared(t testing.TB, s Scenario) *Experiment {
	e, err := Prepare(s, 1)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestEverySquareSizeGivesThatManySites(t *testing.T) {
	for across := 10; across <= 100; across += 7 {
		if x, _ := prepared(t, Scenario{Design: Uniform, N: across * across}).sites(rng.New(3, "sites", 0)); len(x) != across*across {
			t.Errorf("%d sites for %d", len(x), across*across)
		}
	}
}

func run(t testing.TB, s Scenario, trials int) (records []float64) {
	e := prepared(t, s)
	for i := range trials {
		var err error
		if records, err = e.Trial(i, records); err != nil {
			t.Fatal(err)
		}
	}
	return records
}

// A slice of Tables 2 and 3. The paper's variances come from 1,000 trials and so err by 4.5% each.
func TestSliceOfThePapersTables(t *testing.T) {
	reference.Slow(t)
	const trials, paperError = 400, 0.045
	s := Scenario{Design: Uniform, N: 400, Range: 2, Blocks: []float64{2}, Replicates: 300, Level: 0.9}
	independent := Scenario{Design: Independent, N: 400, Range: 2, Level: 0.9}
	records, yardstick := run(t, s, trials), run(t, independent, trials)
	for term := range terms {
		got, want := s.Summarise(records, term), s.Paper(2, term)
		reference.Close(t, "observed variance", got.Observed, got.Variance, 3.5*math.Sqrt(2.0/trials))
		reference.Close(t, "efficiency", got.Variance/independent.Summarise(yardstick, term).Variance, s.PaperEfficiency(term), 3*paperError*math.Sqrt2)
		reference.Close(t, "mean variance", 1+got.Blocks[0].RelativeBias, 1+want.RelativeBias, 3*paperError)
		bound := 3 * math.Sqrt(want.Coverage*(1-want.Coverage)*(1.0/trials+1.0/1000))
		if math.Abs(got.Blocks[0].Coverage-want.Coverage) > bound || got.Naive.Coverage >= got.Blocks[0].Coverage {
			t.Errorf("term %d: coverage %v, naive %v, paper %v", term, got.Blocks[0].Coverage, got.Naive.Coverage, want.Coverage)
		}
	}
}

func BenchmarkTrial(b *testing.B) {
	run(b, Scenario{Design: Uniform, N: 900, Range: 2, Blocks: PaperBlocks(900), Replicates: 1000, Level: 0.9}, b.N)
}
