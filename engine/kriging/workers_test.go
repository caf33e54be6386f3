package kriging

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"testing"

	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// waves is a call on scattered units in two zones, of which the first few are sampled.
func waves(sampled, units int, options job.Options) job.Call {
	random, file := rng.New(1, "waves", 0), []byte("x,y,zone,z\n")
	for i := range units {
		x, y := random.Float64(), random.Float64()
		if file = fmt.Appendf(file, "%.1f,%.1f,%v,", 1e5*x, 1e5*y, x < 0.1); i < sampled {
			file = fmt.Append(file, math.Sin(7*x)*math.Cos(5*y)+random.NormFloat64()/2)
		}
		file = append(file, '\n')
	}
	return job.Call{Command: "krige", Options: options.With(job.Options{"var": "z"}), Files: jobtest.Text("units.csv", string(file))}
}

func TestAnApproximateFitIsTheSameOnAnyNumberOfWorkers(t *testing.T) {
	reference.Slow(t)
	command, call := Commands()[1], waves(4500, 5500, job.Options{"by": "zone", "covariates": "x"})
	var seen []float64
	together, err := command.Run(call, 5, func(fraction float64) { seen = append(seen, math.Round(1e9*fraction)/1e9) })
	if err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(seen) || seen[len(seen)-1] != 1 || len(slices.Compact(seen)) < 50 {
		t.Errorf("progress %v", seen)
	}

	// Like a browser's workers, this host sees only bytes. It does the parts backwards.
	rounds := 0
	work, err := command.PrepareOn(call, nil, job.Host{Spread: func(r job.Round) (parts [][]float64, err error) {
		parts, rounds = make([][]float64, r.Parts), rounds+1
		for i := r.Parts - 1; i >= 0 && err == nil; i-- {
			parts[i], err = command.RunShared(wire.DecodeNumbers(wire.EncodeNumbers(r.Input(i))))
		}
		return parts, err
	}})
	if err != nil {
		t.Fatal(err)
	}
	alone, err := work.Merge(nil)
	if err != nil || rounds < 8 || !bytes.Equal(wire.EncodeResult(alone), wire.EncodeResult(together)) {
		t.Errorf("after %d rounds and the error %v, the results differ", rounds, err)
	}
}

func TestALongExactFitSaysFirstHowLongItWillTake(t *testing.T) {
	// said stops the work at its first step.
	said := func(sampled int, options job.Options) (forecast string) {
		_, _ = Commands()[1].RunOn(waves(sampled, sampled+500, options), 1, job.Host{
			Forecast: func(sentence string) { forecast = sentence }, Progress: func(float64) { panic("stop") }})
		return forecast
	}
	span := regexp.MustCompile(`^Exact kriging will take about \d+ to [\d,]+ (seconds|minutes) on this computer\.$`)
	for _, c := range []struct {
		sampled int
		options job.Options
		long    bool
	}{
		{5000, job.Options{"fitting": "exact"}, true}, {1500, job.Options{"covariance": "best"}, true},
		{1500, nil, false}, {5000, nil, false}, {9000, job.Options{"fitting": "exact"}, false},
	} {
		if got := said(c.sampled, c.options); span.MatchString(got) != c.long {
			t.Errorf("%d sites, %v: %q", c.sampled, c.options, got)
		}
	}
	for want, seconds := range map[string][2]float64{"1 to 4 seconds": {0.9, 3.2}, "20 to 75 seconds": {23, 71}, "1 to 6 minutes": {100, 310}} {
		if got := timeSpan(seconds[0], seconds[1]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
