package rate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/internal/testkit/reference"
)

func TestExactBoundsLeaveTheirTails(t *testing.T) {
	for _, c := range [][2]float64{{1, 10}, {7, 20}, {667, 329962}, {3, 1e8}} {
		lower, upper := Exact(c[0], c[1], 0.95, false)
		reference.Close(t, "binomial lower", 1-distuv.Binomial{N: c[1], P: lower}.CDF(c[0]-1), 0.025, 1e-5)
		reference.Close(t, "binomial upper", distuv.Binomial{N: c[1], P: upper}.CDF(c[0]), 0.025, 1e-5)
		lower, upper = Exact(c[0], c[1], 0.95, true)
		reference.Close(t, "Poisson lower", 1-distuv.Poisson{Lambda: lower * c[1]}.CDF(c[0]-1), 0.025, 1e-6)
		reference.Close(t, "Poisson upper", distuv.Poisson{Lambda: upper * c[1]}.CDF(c[0]), 0.025, 1e-6)
	}
}

// Two of three areas, then two of each one's four people, in every way.
func TestTwoStageVarianceIsUnbiased(t *testing.T) {
	areas := [][]float64{{1, 0, 0, 0}, {1, 1, 0, 1}, {0, 1, 1, 0}}
	var estimates, variances []float64
	for _, pair := range combin.Combinations(3, 2) {
		for _, first := range combin.Combinations(4, 2) {
			for _, second := range combin.Combinations(4, 2) {
				a, b := areas[pair[0]], areas[pair[1]]
				units := []Unit{{a[first[0]] + a[first[1]], 2, 4, 1.5}, {b[second[0]] + b[second[1]], 2, 4, 1.5}}
				v := Sample{Groups: [][]Unit{units}, Finite: true}.Estimate(0.95)
				estimates, variances = append(estimates, v.Estimate), append(variances, v.StdError*v.StdError)
			}
		}
	}
	mean, variance := stat.PopMeanVariance(estimates, nil)
	reference.Close(t, "mean", mean, 0.5, 1e-12)
	reference.Close(t, "variance", stat.Mean(variances, nil), variance, 1e-12)
}

func TestRanksGiveTheRankedSetVariance(t *testing.T) {
	person := func(y float64) Unit { return Unit{y, 1, 1, 1} }
	low, high := []Unit{person(0), person(0), person(1)}, []Unit{person(1), person(1), person(1)}
	// Σ s²_r / (m²K), with s² = 1/3 and 0.
	v := Sample{Groups: [][]Unit{low, high}}.Estimate(0.95)
	reference.Close(t, "variance", v.StdError*v.StdError, 1.0/3/(4*3), 1e-12)
}

func TestNoCasesStillBoundsTheRate(t *testing.T) {
	v := Sample{Groups: [][]Unit{{{0, 40, 0, 5}, {0, 60, 0, 5}}}, Finite: true}.Estimate(0.95)
	if v.Estimate != 0 || v.Lower != 0 {
		t.Errorf("%+v", v)
	}
	reference.Close(t, "upper", v.Upper, 1-math.Pow(0.025, 0.01), 1e-9)
}

func TestACensusOfAreasHasThePoissonInterval(t *testing.T) {
	v := Sample{Groups: [][]Unit{{{2, 400, 0, 1}, {9, 600, 0, 1}}}, Finite: true, Poisson: true}.Estimate(0.95)
	reference.Close(t, "tail", distuv.Poisson{Lambda: v.Upper * 1000}.CDF(11), 0.025, 1e-6)
}
