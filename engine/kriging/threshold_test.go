package kriging

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func numbers(result *job.Result, table, column string) []float64 {
	return result.Table(table).Find(column).Values
}

func TestLogKrigingAndTheChanceOfExceedingMatchGstat(t *testing.T) {
	result := run(t, jobtest.Input(t, reference.Open(t, "exceedance/grid.csv")), job.Options{"var": "som", "crs": "none",
		"log": "true", "threshold": "100", "nugget": "0.08", "psill": "0.15", "range": "200", "unit": "g/kg"})
	want := reference.CSV(t, reference.Open(t, "exceedance/expected_cells.csv"))
	k := 0
	for i, sampled := range numbers(result, "sites", "Sampled") {
		if sampled == 1 {
			continue
		}
		expected := func(name string) float64 { return want.Find(name).Values[k] }
		margin := 1.959963984540054 * math.Sqrt(expected("log_var"))
		for column, value := range map[string]float64{
			"Estimate": expected("mean_unbiased"), "PAbove": expected("p_exceed_100"),
			"LCB95Pct": math.Exp(expected("log_pred") - margin), "UCB95Pct": math.Exp(expected("log_pred") + margin),
		} {
			reference.Close(t, column, numbers(result, "sites", column)[i], value, 1e-6)
		}
		k++
	}
	if k != want.Len() {
		t.Fatalf("%d cells were compared", k)
	}
	reference.Close(t, "total", numbers(result, "prediction", "Estimate")[0], 68267.0946664, 1e-6)
	reference.Close(t, "share", numbers(result, "threshold", "Estimate")[0], 287.181977542/6.7, 1e-6)
	reference.Close(t, "extent", numbers(result, "threshold", "Estimate")[1], 287.181977542, 1e-6)
	// The standard deviation of 4,460 maps has a standard error of 1.1%, and the reference allows 3 cells.
	reference.Close(t, "total's error", numbers(result, "prediction", "StdError")[0], 3379.17161015, 0.035)
	reference.Close(t, "extent's error", numbers(result, "threshold", "StdError")[1], 29.1046448333, 0.04)
	reference.Close(t, "lower", numbers(result, "threshold", "LCB95Pct")[1], 231, 3.0/231)
	reference.Close(t, "upper", numbers(result, "threshold", "UCB95Pct")[1], 344, 3.0/344)
	jobtest.Mentions(t, result.Summary[:1], "limit of 100 g/kg for som", "43% of the 670 units", "287 units")
	if slices.ContainsFunc(result.Findings, func(f say.Finding) bool { return f.Kind == say.Total }) {
		t.Error("a concentration has a total")
	}
}

// lead has a lognormal value that rises eastwards at each of 400 units, in two halves.
func lead() knownPopulation {
	var p knownPopulation
	random := rng.New(1, "lead", 0)
	for i := range 400 {
		p.x = append(p.x, float64(1000+10*(i%20)))
		p.y = append(p.y, float64(1000+10*(i/20)))
		p.z = append(p.z, math.Exp(3+float64(i%20-10)/8+0.6*random.NormFloat64()))
	}
	return p
}

func everyThird() []int {
	return slices.DeleteFunc(slice.Sequence(400), func(i int) bool { return i%3 != 0 })
}

func TestNondetectsAreImputedAndNotHalved(t *testing.T) {
	reference.Slow(t)
	p := lead()
	limit := p.percentile(0.6)
	// Half the detection limit lies above this threshold, and a quarter of the values below it.
	options := job.Options{"var": "z", "crs": "none", "log": "true", "threshold": fmt.Sprint(p.percentile(0.25))}
	whole := run(t, p.sample(everyThird(), 0), options)
	censored := run(t, p.sample(everyThird(), limit), options)
	halved := run(t, p.sample(everyThird(), limit), options.With(job.Options{"nondetects": "half"}))
	share := func(r *job.Result, column string) float64 { return numbers(r, "threshold", column)[0] }
	miss := func(r *job.Result) float64 { return math.Abs(share(r, "Estimate") - 75) }
	if !(share(censored, "LCB95Pct") < 75 && share(censored, "UCB95Pct") > 75) || miss(censored) > miss(halved)/2 {
		t.Errorf("the true share is 75, but:\n%s\nand halved:\n%s", censored.Summary[0], halved.Summary[0])
	}
	if share(censored, "StdError") < 1.5*share(whole, "StdError") {
		t.Error("the share is about as sure as if everything had been detected")
	}
	jobtest.Message(t, censored, "nondetects-imputed")
	jobtest.Message(t, censored, "threshold-below-detection")
	for _, i := range everyThird() {
		estimate := numbers(censored, "sites", "Estimate")[i]
		if upper := numbers(censored, "sites", "UCB95Pct")[i]; p.z[i] < limit && !(estimate < limit && upper == limit) {
			t.Errorf("non-detect %d has %v, up to %v", i, estimate, upper)
		}
	}
}

func TestRegionsAndStrataShareOutTheExtent(t *testing.T) {
	reference.Slow(t)
	files := wheatFile(t, "yield,half", func(p plot) []any { return []any{p.yield, p.half()} })
	options := job.Options{"var": "yield", "crs": "none", "threshold": "4", "by": "half", "stratum": "half"}
	result := run(t, files, options)
	extents := numbers(result, "threshold", "Estimate")
	errors := numbers(result, "threshold", "StdError")
	reference.Close(t, "extent", extents[3]+extents[5], extents[1], 1e-12)
	reference.Close(t, "chances", slice.Sum(numbers(result, "sites", "PAbove")), extents[1], 1e-12)
	reference.Close(t, "independent strata", math.Hypot(errors[3], errors[5]), errors[1], 0.03)
	// A limit alone leaves block kriging as it is.
	delete(options, "threshold")
	reference.Match(t, result.Table("prediction"), run(t, files, options).Table("prediction"), 1e-12)
}

func TestAnAreaAboveTheLimitIsInSquareMetres(t *testing.T) {
	p := lead()
	rows := everyThird()
	sites := knownPopulation{slice.Take(p.x, rows), slice.Take(p.y, rows), slice.Take(p.z, rows)}
	options := job.Options{"var": "z", "crs": "EPSG:28992", "around-sites": "true", "grid": "2000", "per": "100",
		"threshold": "1e-6", "log": "true"}
	result := run(t, sites.sample(slice.Sequence(len(rows)), 0), options)
	// The sites fill a square of 190 m, and the boundary lies 8.2 m beyond it.
	reference.Close(t, "area", numbers(result, "threshold", "Estimate")[1], 190*190+4*190*8.2+math.Pi*8.2*8.2, 0.02)
	jobtest.Mentions(t, result.Summary[:1], "of the area", " ha")
}

func TestSitesThatAreAllFarBelowTheLimitLeaveRoomForThreeInN(t *testing.T) {
	options := job.Options{"var": "z", "crs": "none", "log": "true", "threshold": "1e5"}
	result := run(t, lead().sample(everyThird(), 0), options)
	reference.Close(t, "upper bound", numbers(result, "threshold", "UCB95Pct")[1], 266*3.0/134, 0.01)
	jobtest.Message(t, result, "no-site-above-limit")
}

func TestSkewedValuesAreOfferedTheLogScale(t *testing.T) {
	options := job.Options{"var": "z", "crs": "none"}
	jobtest.Message(t, run(t, lead().sample(everyThird(), 0), options), "log-scale-suggested")
	if jobtest.Says(run(t, jobtest.Input(t, reference.Open(t, "wheat_sampled.csv")), job.Options{"var": "yield"}),
		"log-scale-suggested") {
		t.Error("wheat yields are not skewed")
	}
}

func TestAwkwardValuesOnTheLogScale(t *testing.T) {
	reference.Slow(t)
	options := job.Options{"var": "z", "crs": "none", "log": "true", "threshold": "20"}
	changed := func(change func(i int, z float64) float64, detectionLimit float64) jobtest.Files {
		p := lead()
		for i, z := range p.z {
			p.z[i] = change(i, z)
		}
		return p.sample(everyThird(), detectionLimit)
	}
	same := func(_ int, z float64) float64 { return z }
	for flag, c := range map[string]struct {
		files jobtest.Files
		more  job.Options
	}{
		"log":       {changed(func(_ int, z float64) float64 { return z - 10 }, math.Inf(-1)), nil},
		"var":       {changed(same, 1e4), nil},
		"threshold": {changed(same, 0), job.Options{"threshold": "0"}},
		"detection": {changed(same, 0), job.Options{"detection": "0.8"}},
		"area":      {changed(same, 0), job.Options{"area": "x"}},
	} {
		if got := jobtest.Refused(t, Commands(), "krige", c.files, options.With(c.more)); got != flag {
			t.Errorf("%s was refused for %s", flag, got)
		}
	}
	for name, c := range map[string]struct {
		files jobtest.Files
		more  job.Options
	}{
		"zeros":       {changed(func(_ int, z float64) float64 { return math.Floor(z / 10) }, 0), nil},
		"constant":    {changed(func(int, float64) float64 { return 7 }, 0), nil},
		"five sites":  {lead().sample([]int{0, 19, 210, 380, 399}, 0), nil},
		"census":      {lead().sample(slice.Sequence(400), 5), nil},
		"plain scale": {changed(same, 10), job.Options{"log": "false", "weights": "x", "totals-only": "true"}},
		"smooth": {changed(func(i int, _ float64) float64 { return float64(1 + i%20) }, 0),
			job.Options{"covariance": "gaussian"}},
		"direction": {changed(same, 8), job.Options{"anisotropy": "true", "covariates": "x"}},
	} {
		result := run(t, c.files, options.With(c.more))
		for _, table := range []*frame.Frame{result.Table("prediction"), result.Table("threshold")} {
			for i := range table.Len() {
				at := func(column string) float64 { return table.Find(column).Values[i] }
				if !(0 <= at("LCB95Pct") && at("LCB95Pct") <= at("Estimate") && at("Estimate") <= at("UCB95Pct") &&
					at("UCB95Pct")+at("StdError") < math.Inf(1)) {
					t.Errorf("%s: row %d of %s is %v, from %v to %v", name, i, table.Name, at("Estimate"),
						at("LCB95Pct"), at("UCB95Pct"))
				}
			}
		}
	}
}

func TestSimulationsAreTheSameOnAnyNumberOfWorkers(t *testing.T) {
	call := job.Call{Command: "krige", Files: lead().sample(everyThird(), 8),
		Options: job.Options{"var": "z", "crs": "none", "log": "true", "threshold": "20"}}
	var results [][]byte
	for _, workers := range []int{1, 3} {
		var seen []float64
		result, err := Commands()[1].Run(call, workers, func(f float64) { seen = append(seen, math.Round(1e9*f)/1e9) })
		if err != nil || !slices.IsSorted(seen) || len(slices.Compact(seen)) < 20 {
			t.Fatalf("the error is %v, and the progress %v", err, seen)
		}
		results = append(results, wire.EncodeResult(result))
	}
	if !bytes.Equal(results[0], results[1]) {
		t.Error("the results differ")
	}
}
