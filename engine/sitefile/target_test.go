package sitefile_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func without(table *frame.Frame, names ...string) *frame.Frame {
	less := *table
	less.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
		return slices.Contains(names, c.Name)
	})
	return &less
}

func TestTheTargetSizeHasOneStandardError(t *testing.T) {
	adjusted := run(t, "adjust", inCase(t, "target-size-twice/field.csv"), "")
	want := first(adjusted, "extent", "StdError.U")
	sites := adjusted.Tables[0]
	if sites.Len() != 54 {
		t.Fatalf("the file has %d rows, not the sampled sites", sites.Len())
	}
	for name, files := range map[string]jobtest.Files{
		"as written":                next(t, sites),
		"as a shapefile":            {job.MainInput: jobtest.Written(t, "sites.zip", sites)},
		"as release 1.1.0 wrote it": next(t, without(sites, sitefile.Unmeasured, sitefile.FrameGroup)),
	} {
		result := run(t, "estimate", files, "var=one,pond")
		tolerance := 1e-6
		if name == "as release 1.1.0 wrote it" {
			tolerance = 0.01 // The correction for bias sees only the sampled sites.
		}
		reference.Close(t, name, first(result, "total", "StdError")/1000, want, tolerance)
		upper := max(first(result, "total", "UCB95Pct")/1000, slices.Max(result.Table("cat").Find("UCB95Pct.U").Values),
			slices.Max(result.Table("cdf").Find("UCB95Pct.U").Values))
		if upper > 600*(1+1e-9) {
			t.Errorf("%s, a bound of %v passes the frame's 600", name, upper)
		}
	}
}

func TestEveryKindOfSurveyGivesTheTargetSizeOneStandardError(t *testing.T) {
	points := withTarget(population(t, reference.Open(t, "ny_tracts.csv")), "scattered", 0.25)
	files := next(t, points.With(frame.NumberColumn("one", slices.Repeat([]float64{1}, points.Len()))))
	for _, c := range [][2]string{
		{"", ""}, {"design=srs", ""}, {"design=lpm2 caty=kind", ""}, {"stratum=half", "class=kind"},
		{"stratum=half caty=kind", ""}, {"", "category=kind sizes=rare_false=200,rare_true=81"},
		{"design=one-per-stratum", ""}, {"design=cube balance-on=size", ""},
	} {
		sites := run(t, "draw", files, "n=50 over=40 seed=1 "+c[0]).Tables[0]
		adjusted := run(t, "adjust", next(t, evaluate(sites, 0.2, 1)), c[1])
		result := run(t, "estimate", next(t, adjusted.Tables[0]), "var=one")
		reference.Close(t, c[0]+" "+c[1], first(result, "total", "StdError"), first(adjusted, "extent", "StdError.U"), 1e-6)
	}
}

// Where the non-target sites lie together, some samples meet the floor for the target population's edge.
func TestAnEdgeGivesTheTargetSizeOneStandardError(t *testing.T) {
	points := withTarget(population(t, reference.Open(t, "ny_tracts.csv")), "together", 0.25)
	files := next(t, points.With(frame.NumberColumn("one", slices.Repeat([]float64{1}, points.Len()))))
	floored := 0
	for seed := range 20 {
		sites := run(t, "draw", files, "n=50 over=50 seed="+strconv.Itoa(seed+1)).Tables[0]
		adjusted := run(t, "adjust", next(t, evaluate(sites, 0, seed)), "")
		got := first(run(t, "estimate", next(t, adjusted.Tables[0]), "var=one"), "total", "StdError")
		reference.Close(t, "standard error", got, first(adjusted, "extent", "StdError.U"), 1e-6)
		// A simple random sample of n from N gives a count the variance N²(1 − n/N)p(1 − p)/(n − 1).
		size := float64(points.Len())
		p := first(adjusted, "extent", "Estimate.U") / size
		n := first(adjusted, "extent", "nResp") / p
		floor := math.Sqrt(size * size * (1 - n/size) * p * (1 - p) / (n - 1) / math.Sqrt(n))
		if got < floor*(1-1e-6) {
			t.Errorf("seed %d: a standard error of %v is under the floor of %v", seed+1, got, floor)
		} else if got < floor*(1+1e-6) {
			floored++
		}
	}
	if floored == 0 {
		t.Error("no sample met the floor")
	}
}

// For a simple random sample the variance of a subpopulation's total is N²(1 − n/N)s²/n, with zeros outside it.
func TestNonTargetSitesCountAsZeros(t *testing.T) {
	points := withTarget(population(t, reference.Open(t, "ny_tracts.csv")), "together", 0.3)
	sites := evaluate(run(t, "draw", next(t, points), "design=srs n=60 seed=1").Tables[0], 0, 1)
	values := slices.Clone(sites.Find("POP8").Values)
	for i := range values {
		if sites.Find("status").Text(i) != "Sampled" {
			values[i] = 0
		}
	}
	result := run(t, "estimate", next(t, run(t, "adjust", next(t, sites), "").Tables[0]), "var=POP8")
	want := 281 * math.Sqrt((1-60.0/281)*stat.Variance(values, nil)/60)
	reference.Close(t, "standard error", first(result, "total", "StdError"), want, 1e-9)
}

func TestADamagedListOfOmittedSitesIsRefused(t *testing.T) {
	sites := run(t, "adjust", inCase(t, "target-size-twice/field.csv"), "").Tables[0]
	for _, entry := range []string{"N 10 20 1 1 1", "N 10 20 -1 1 1;", "N 10 NaN 1 1 1;", "X 1 1 1 1 1;", "N 1 1 1 0 1;"} {
		damaged := sites.With(frame.TextColumn(sitefile.Unmeasured, slices.Repeat([]string{entry}, sites.Len())))
		jobtest.Refused(t, engine.Commands(), "estimate", next(t, damaged), options("var=one"),
			`row 2, column "adj_omit"`, "Adjust the weights again")
	}
}

func TestACubeSampleReproducesTheFramesTotals(t *testing.T) {
	tracts := reference.CSV(t, reference.Open(t, "ny_tracts.csv"))
	for _, settings := range []string{"", "stratum=zone", "caty=zone", "aux=PCTAGE65P"} {
		sites := run(t, "draw", open(t, "ny_tracts.csv"), "design=cube balance-on=POP8,owners,zone n=60 seed=1 "+settings).Tables[0]
		result := run(t, "estimate", next(t, sites), "var=POP8,owners")
		jobtest.Message(t, result, "calibrated-to-balance")
		reference.Close(t, settings, first(result, "total", "Estimate"), floats.Sum(tracts.Find("POP8").Values), 1e-8)
		inFirstClass := len(tracts.Find("owners").Categories().Groups()[0])
		reference.Close(t, settings, first(result, "cat", "Estimate.U"), float64(inFirstClass), 1e-8)
	}
}

func TestACubeSampleIsCalibratedOnlyWhereItStandsForTheFrame(t *testing.T) {
	drawn := run(t, "draw", inCase(t, "cube-skewed/towns.csv"), "design=cube balance-on=people n=40 seed=1")
	jobtest.Message(t, drawn, "balance-poor")
	sites := drawn.Tables[0]
	adjusted := run(t, "adjust", next(t, sites), "otherwise=sampled").Tables[0]
	var half []int
	for i := range 20 {
		half = append(half, 2*i)
	}
	for name, c := range map[string]struct {
		sites    *frame.Frame
		settings string
	}{
		"the old way":        {sites, "balance=assume"},
		"ignored":            {sites, "balance=ignore"},
		"as in spsurvey":     {sites, "variance=local"},
		"from release 1.1.0": {without(sites, sitefile.BalanceMeans), ""},
		"half the rows":      {sites.Take(half), ""},
		"half, adjusted":     {adjusted.Take(half), ""},
		"with non-target":    {run(t, "adjust", next(t, sites), "otherwise=sampled set=Site-03=non-target").Tables[0], ""},
	} {
		result := run(t, "estimate", next(t, c.sites), "var=tax "+c.settings)
		want := floats.Dot(c.sites.Find("wgt").Values, c.sites.Find("tax").Values)
		reference.Close(t, name, first(result, "total", "Estimate"), want, 1e-12)
	}
}
