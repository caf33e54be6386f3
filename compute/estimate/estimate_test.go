package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/compute/estimate"
	"quadrat/compute/estimate/local"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func repeat(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }

func all(t *testing.T, sample estimate.Sample, method string) *estimate.Domain {
	t.Helper()
	return newEstimator(t, newSurvey(t, sample), method).All()
}

func warnings(e *estimate.Estimator) string { return strings.Join(e.Warnings(), "\n") }

// checkUnbiased takes the totals of all samples, which must be equally likely.
func checkUnbiased(t *testing.T, totals []estimate.Interval, truth float64) {
	t.Helper()
	var mean, squares, variance float64
	for _, total := range totals {
		n, miss := float64(len(totals)), total.Estimate-truth
		mean, squares, variance = mean+total.Estimate/n, squares+miss*miss/n, variance+total.StdError*total.StdError/n
	}
	reference.Close(t, "mean of the totals", mean, truth, 1e-12)
	reference.Close(t, "mean of the variances", variance, squares, 1e-12)
}

func TestSubpopulationTotalIsUnbiasedOverAllSamples(t *testing.T) {
	population := []float64{3, 9, 4, 1, 12, 7, 5, 20}
	var totals []estimate.Interval
	for _, units := range combin.Combinations(8, 4) {
		var y []float64
		var even []int
		for k, i := range units {
			if y = append(y, population[i]); i%2 == 0 {
				even = append(even, k)
			}
		}
		e := newEstimator(t, newSurvey(t, estimate.Sample{Weight: repeat(2, 4), Population: []float64{8}}), estimate.SRS)
		total := estimate.Interval{}
		if len(even) > 0 {
			total = e.Domain("even", even).Total(y)
		}
		totals = append(totals, total)
	}
	checkUnbiased(t, totals, 3+4+12+5)
}

func TestTwoStageVarianceIsUnbiasedOverAllSamples(t *testing.T) {
	clusters := [][]float64{{1, 5, 6}, {9, 2, 14}, {3, 3, 8}, {20, 11, 7}}
	sample := estimate.Sample{Weight: repeat(2*1.5, 4), Population: []float64{4},
		Clusters: &estimate.Clusters{Of: []int32{0, 0, 1, 1}, Weight: repeat(2, 2), Size: repeat(3, 2)}}
	var totals []estimate.Interval
	for _, pair := range combin.Combinations(4, 2) {
		for _, a := range combin.Combinations(3, 2) {
			for _, b := range combin.Combinations(3, 2) {
				first, second := clusters[pair[0]], clusters[pair[1]]
				totals = append(totals, all(t, sample, estimate.SRS).Total([]float64{first[a[0]], first[a[1]], second[b[0]], second[b[1]]}))
			}
		}
	}
	checkUnbiased(t, totals, 12+25+14+38)
}

func TestSymmetricSampleGetsStudentsInterval(t *testing.T) {
	y := []float64{1, 2, 4, 6, 7, math.NaN()}
	got := all(t, estimate.Sample{Weight: repeat(7, 6)}, estimate.SRSCalibrated).Mean(y)
	se := stat.StdDev(y[:5], nil) / math.Sqrt(5)
	reference.Close(t, "standard error", got.StdError, se, 1e-12)
	reference.Close(t, "degrees of freedom", got.DF, 4, 1e-12)
	reference.Close(t, "upper bound", got.Upper, 4+se*distuv.StudentsT{Sigma: 1, Nu: 4}.Quantile(0.975), 1e-9)
}

func TestRankedSetVarianceIsWithinRanks(t *testing.T) {
	sample := estimate.Sample{Weight: repeat(5, 4), Rank: []int32{1, 2, 1, 2}, Design: "rss"}
	// Each rank's variance, 2 and 8, over 2 sites, times (1/2)².
	reference.Close(t, "standard error", all(t, sample, estimate.Auto).Mean([]float64{1, 10, 3, 14}).StdError, math.Sqrt(1.25), 1e-12)
}

func randomSample(r *rand.Rand, n int) (s estimate.Sample, y []float64) {
	for i := range n {
		s.X, s.Y, s.Weight = append(s.X, r.Float64()), append(s.Y, r.Float64()), append(s.Weight, 3*math.Exp(r.Float64()*3))
		y = append(y, math.Round(10*(s.X[i]+r.ExpFloat64())))
	}
	return s, y
}

// Under the working model the variance of a mean is σ²Σw²/(Σw)². Summing the estimate over a basis
// of unit vectors gives its expectation exactly.
func TestCalibratedVarianceIsUnbiasedOnIndependentValues(t *testing.T) {
	sample, _ := randomSample(rng.New(1, "unbiased", 0), 30)
	sample.Stratum = slices.Repeat([]int32{0, 1, 1}, 10)
	sites := []int{0, 1, 2, 5, 8, 13, 21, 22}
	d := newEstimator(t, newSurvey(t, sample), estimate.Calibrated).Domain("", sites)
	var means, totals, squares float64
	for _, i := range sites {
		y := repeat(0, 30)
		y[i] = 1
		means, totals, squares = means+d.Variance(d.LinearMean(y)), totals+d.Variance(d.LinearTotal(y)), squares+sample.Weight[i]*sample.Weight[i]
	}
	reference.Close(t, "totals", totals, squares, 1e-9)
	reference.Close(t, "means", means, squares/d.Size()/d.Size(), 1e-9)
}

func TestProportionHasWidthAtItsEnds(t *testing.T) {
	sample, _ := randomSample(rng.New(1, "ends", 0), 40)
	sample.Weight = repeat(10, 40)
	d := all(t, sample, estimate.Calibrated)
	none, every := d.Share(repeat(0, 40)), d.Share(repeat(1, 40))
	critical := distuv.StudentsT{Sigma: 1, Nu: none.Proportion.DF}.Quantile(0.975)
	reach := critical * critical / (40 + critical*critical)
	reference.Close(t, "upper bound of none", none.Proportion.Upper, reach, 1e-9)
	reference.Close(t, "its extent", none.Units.Upper, 400*reach, 1e-9)
	reference.Close(t, "lower bound of all", every.Proportion.Lower, 1-reach, 1e-9)
	if none.Proportion.Lower != 0 || every.Proportion.Upper != 1 {
		t.Errorf("bounds leave 0 to 1: %v, %v", none, every)
	}
}

// variants adds strata, post-strata, clusters and estimated sizes to a sample in every combination.
func variants(base estimate.Sample) (samples []estimate.Sample) {
	for bits := range 16 {
		s := base
		if bits&8 > 0 {
			s.SizeCV = repeat(0.1, len(s.Weight))
		}
		for i := range s.Weight {
			if bits&1 > 0 {
				s.Stratum = append(s.Stratum, int32(min(2, i/20)))
			}
			if bits&2 > 0 {
				s.PostStratum = append(s.PostStratum, int32(i%3))
			}
		}
		if bits&4 > 0 {
			s.Clusters, s.Population = &estimate.Clusters{}, repeat(15, 3)
			for i := range s.Weight {
				if s.Clusters.Of = append(s.Clusters.Of, int32(i/5)); i%5 == 0 {
					s.Clusters.Weight, s.Clusters.X, s.Clusters.Y = append(s.Clusters.Weight, 3), append(s.Clusters.X, s.X[i]), append(s.Clusters.Y, s.Y[i])
				}
			}
		}
		samples = append(samples, s)
	}
	return samples
}

func sameInterval(a, b estimate.Interval) bool {
	return slices.EqualFunc([]float64{a.Estimate, a.StdError, a.Lower, a.Upper}, []float64{b.Estimate, b.StdError, b.Lower, b.Upper},
		func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*(1+math.Abs(b)) })
}

func TestCDFAgreesWithOnePointAtATime(t *testing.T) {
	base, y := randomSample(rng.New(1, "cdf", 0), 50)
	y[7] = math.NaN()
	values := []float64{-1, 3, 6, 6.5, 10, 15, 25, 1000}
	for variant, sample := range variants(base) {
		for _, method := range []string{estimate.Local, estimate.SRS, estimate.Calibrated, estimate.SRSCalibrated} {
			e := newEstimator(t, newSurvey(t, sample), method)
			for _, d := range []*estimate.Domain{e.All(), e.Domain("some", []int{1, 2, 4, 7, 9, 11, 16, 18, 22, 30, 31, 45})} {
				for k, got := range d.CDF(y, values) {
					in := make([]float64, len(y))
					for i, v := range y {
						if in[i] = 0 * v; v <= values[k] {
							in[i] = 1
						}
					}
					if want := d.Share(in); got.Sites != want.Sites || !sameInterval(got.Proportion, want.Proportion) || !sameInterval(got.Units, want.Units) {
						t.Errorf("variant %d, %s at %v:\n got %v\nwant %v", variant, method, values[k], got, want)
					}
				}
			}
		}
	}
}

func TestStrataWithOneSiteArePooledNotDropped(t *testing.T) {
	y := []float64{4, 9, 2, 7, 5, 11}
	for pooled, strata := range map[[6]int32][]int32{{0, 0, 0, 1, 1, 1}: {0, 0, 0, 1, 2, 3}, {0, 0, 0, 0, 1, 1}: {0, 0, 0, 1, 2, 2}} {
		weights := []float64{2, 2, 2, 3, 9, 9}
		e := newEstimator(t, newSurvey(t, estimate.Sample{Weight: weights, Stratum: strata}), estimate.SRS)
		got, want := e.All().Total(y), all(t, estimate.Sample{Weight: weights, Stratum: pooled[:]}, estimate.SRS).Total(y)
		if !sameInterval(got, want) || got.Estimate != 195 || !strings.Contains(warnings(e), "pooled") {
			t.Errorf("strata %v: %v, want %v; warnings %q", strata, got, want, warnings(e))
		}
	}
}

func TestOneSiteGivesNoStandardErrorAndSaysSo(t *testing.T) {
	sample, y := randomSample(rng.New(1, "one", 0), 20)
	for _, method := range []string{estimate.Local, estimate.SRS, estimate.Calibrated} {
		e := newEstimator(t, newSurvey(t, sample), method)
		d := e.Domain("lonely", []int{3})
		if mean := d.Mean(y); mean.Estimate != y[3] || !math.IsNaN(mean.StdError) || !strings.Contains(warnings(e), "left empty: lonely") {
			t.Errorf("%s: %v, warnings %q", method, mean, warnings(e))
		}
		reference.Close(t, "total", d.Total(y).Estimate, sample.Weight[3]*y[3], 1e-15)
	}
}

// Very unequal weights make some entries of W negative, and then some values have a negative
// variance. Repeating r ← r − Qr finds them.
func TestNegativeLocalVarianceFallsBack(t *testing.T) {
	found := 0
	for trial := range 200 {
		r := rng.New(1, "negative", trial)
		sample, y := randomSample(r, 30)
		for i := range y {
			sample.Weight[i] = math.Exp(4 * r.NormFloat64())
		}
		w, qy := local.New(sample.X, sample.Y, sample.Weight), make([]float64, len(y))
		for range 100 {
			w.Apply(y, qy)
			floats.Sub(y, qy)
		}
		floats.Div(y, sample.Weight)
		e := newEstimator(t, newSurvey(t, sample), estimate.Local)
		if got := e.All().Total(y); strings.Contains(warnings(e), "negative") {
			found++
			reference.Close(t, "standard error", got.StdError, all(t, sample, estimate.SRS).Total(y).StdError, 1e-12)
		}
	}
	if found == 0 {
		t.Error("no trial had a negative variance")
	}
}

func TestAutoFollowsTheDesign(t *testing.T) {
	located := []float64{1}
	for design, want := range map[string]string{"": "calibrated", "grts": "calibrated", "lpm2": "calibrated", "srs": "srs-calibrated", "dust": "srs-calibrated"} {
		if got, _ := (&estimate.Sample{Design: design, X: located}).Recommended(); got != want {
			t.Errorf("%q gives %s, want %s", design, got, want)
		}
	}
	if got, because := (&estimate.Sample{Design: "grts"}).Recommended(); got != "srs-calibrated" || !strings.Contains(because, "no coordinates") {
		t.Errorf("without coordinates: %s because %s", got, because)
	}
}

// Under the null hypothesis a test at 5% should reject about that often, and far more under a shift.
func TestCDFTestsHoldTheirSizeAndHavePower(t *testing.T) {
	reference.Slow(t)
	const trials = 1000
	var first, second []int
	for i := range 60 {
		first, second = append(first, 2*i), append(second, 2*i+1)
	}
	for _, kind := range []estimate.TestKind{estimate.AdjustedWald, estimate.Wald, estimate.RaoScottFirst, estimate.RaoScottSecond} {
		var rejected [2]float64
		for trial := range trials {
			r := rng.New(1, "size", trial)
			sample, y := randomSample(r, 120)
			for i := range y {
				sample.Weight[i], y[i] = 1+2*r.Float64(), r.NormFloat64()
			}
			pair := newEstimator(t, newSurvey(t, sample), estimate.Calibrated).Pair("", first, second)
			for shifted := range 2 {
				for _, i := range second {
					y[i] += float64(shifted)
				}
				if pair.Test(y, estimate.ClassBounds(y, 3), kind).P < 0.05 {
					rejected[shifted] += 1.0 / trials
				}
			}
		}
		if math.Abs(rejected[0]-0.05) > 3.5*math.Sqrt(0.05*0.95/trials) || rejected[1] < 0.9 {
			t.Errorf("test %d rejects %v", kind, rejected)
		}
	}
}
