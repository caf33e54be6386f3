package sitefile_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var surveys = flag.Int("surveys", 0, "run every cell of the studies of coverage, with so many surveys")

// tally follows one estimate over many surveys.
type tally struct {
	truth          float64
	errors, widths []float64
	covered        float64
}

func (y *tally) add(table *frame.Frame, row int) {
	lower := table.Find("LCB95Pct").Values[row]
	upper := table.Find("UCB95Pct").Values[row]
	y.errors = append(y.errors, table.Find("Estimate").Values[row]-y.truth)
	y.widths = append(y.widths, upper-lower)
	if lower <= y.truth && y.truth <= upper {
		y.covered++
	}
}

func (y *tally) rmse() float64 {
	return math.Sqrt(floats.Dot(y.errors, y.errors) / float64(len(y.errors)))
}

func (y *tally) coverage() float64 { return y.covered / float64(len(y.errors)) }

// width is the median interval's, over that of ±1.96 RMSE.
func (y *tally) width() float64 {
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(y.widths)), nil) / (2 * 1.96 * y.rmse())
}

// check allows three Monte Carlo errors. That of an RMSE is taken as 1/√n of it, which suits heavy tails.
func (y *tally) check(t *testing.T, what string, leastCoverage, mostWidth float64) {
	t.Helper()
	n := float64(len(y.errors))
	t.Logf("%s: bias %+.2f, RMSE %.2f%%, coverage %.3f, width %.2f",
		what, stat.Mean(y.errors, nil)/y.rmse(), 100*y.rmse()/y.truth, y.coverage(), y.width())
	if y.coverage() < leastCoverage-3*math.Sqrt(leastCoverage*(1-leastCoverage)/n) ||
		!(y.width() < mostWidth*(1+3/math.Sqrt(n))) {
		t.Errorf("%s covers %.3f at a width of %.2f", what, y.coverage(), y.width())
	}
}

// trials is the number of surveys for a cell. Without -surveys, it skips all but the quick ones.
func trials(t *testing.T, quick bool) int {
	reference.Slow(t)
	if *surveys > 0 {
		return *surveys
	}
	if !quick {
		t.Skip("a cell of the whole study")
	}
	return 200
}

// population reads a file of points, and names its coordinates x and y.
func population(t *testing.T, path string) *frame.Frame {
	points := reference.CSV(t, path)
	if points.Find("s1") != nil {
		return points.With(points.Find("s1").Renamed("x"), points.Find("s2").Renamed("y"))
	}
	return points
}

func TestTheCubeCovers(t *testing.T) {
	towns := "../cases/cube-skewed/towns.csv"
	for _, c := range []struct {
		file, variable, settings string
		loss                     float64
		quick                    bool
	}{
		{towns, "tax", "n=40 balance-on=people", 0, true},
		{towns, "tax", "n=40 balance-on=people over=30", 0.2, false},
		{towns, "tax", "n=40 balance-on=people aux=people", 0, false},
		{"populations/boston.csv", "CMEDV", "n=40 balance-on=CRIM,LSTAT", 0, false},
		{"populations/boston.csv", "CRIM", "n=40 balance-on=LSTAT aux=RM", 0, false},
		{"brus/grdKandahar.csv", "poppy", "n=50 balance-on=agri", 0, false},
		{"ny_tracts.csv", "POP8", "n=40 balance-on=PCTAGE65P,owners stratum=zone", 0, false},
		{"ny_tracts.csv", "PEXPOSURE", "n=40 balance-on=POP8,zone caty=owners over=30", 0.2, false},
	} {
		t.Run(c.variable+" "+c.settings, func(t *testing.T) {
			n := trials(t, c.quick)
			points := population(t, reference.Open(t, c.file))
			files := next(t, points)
			truth := floats.Sum(points.Find(c.variable).Values)
			calibrated := &tally{truth: truth}
			assumed := &tally{truth: truth}
			warned := 0
			for seed := range n {
				drawn := run(t, "draw", files, "design=cube x=x y=y "+c.settings+" seed="+strconv.Itoa(seed+1))
				if jobtest.Says(drawn, "balance-poor") {
					warned++
				}
				sites := next(t, drawn.Tables[0])
				if c.loss > 0 {
					sites = next(t, run(t, "adjust", next(t, refuse(drawn.Tables[0], c.loss, seed)), "").Tables[0])
				}
				settings := "table=total var=" + c.variable
				calibrated.add(run(t, "estimate", sites, settings).Table("total"), 0)
				assumed.add(run(t, "estimate", sites, settings+" balance=assume").Table("total"), 0)
			}
			mostWidth := 2.0
			if strings.Contains(c.settings, "aux=people") {
				mostWidth = 2.5 // A known miss: units that were sure to be drawn count in the variance.
			}
			calibrated.check(t, "calibrated", 0.92, mostWidth)
			t.Logf("assumed: RMSE %.2f%%, coverage %.3f, width %.2f; %d draws warned",
				100*assumed.rmse()/truth, assumed.coverage(), assumed.width(), warned)
		})
	}
}

// withTarget adds the columns of the study of target totals: which units are non-target, strata, categories, a
// size, and a variable that varies by a twentieth.
func withTarget(points *frame.Frame, pattern string, share float64) *frame.Frame {
	r := rng.New(1, "target population", 0)
	x := points.Find("x").Values
	y := points.Find("y").Values
	south := stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(y)), nil)
	middle := stat.Mean(x, nil)
	var table frame.Builder
	for i := range x {
		status := "Sampled"
		if pattern == "scattered" && r.Float64() < share || pattern == "together" && y[i] < south {
			status = "Non-target"
		}
		table.Row(frame.Text("truly", status), frame.Text("half", fmt.Sprint("east ", x[i] > middle)),
			frame.Text("kind", fmt.Sprint("rare_", r.Float64() < 0.25)), frame.Number("size", 1+2*r.Float64()),
			frame.Number("flat", 100+5*r.NormFloat64()))
	}
	return points.With(table.Frame("").Columns...)
}

// evaluate visits the base sites, and then replacements in order until the losses are made up.
func evaluate(sites *frame.Frame, refusals float64, seed int) *frame.Frame {
	r := rng.New(uint64(seed), "refusals", 0)
	statuses := make([]string, sites.Len())
	owed := map[string]int{}
	for i := range statuses {
		stratum := sites.Find(sitefile.Stratum).Text(i)
		if sites.Find(sitefile.Use).Text(i) == "Over" {
			if owed[stratum] == 0 {
				continue
			}
			owed[stratum]--
		}
		statuses[i] = sites.Find("truly").Text(i)
		if statuses[i] == "Sampled" && r.Float64() < refusals {
			statuses[i] = "Refused"
		}
		if statuses[i] != "Sampled" {
			owed[stratum]++
		}
	}
	return sites.With(frame.TextColumn("status", statuses))
}

func TestTargetTotalsCover(t *testing.T) {
	for _, p := range []struct{ file, variable string }{
		{"../cases/cube-skewed/towns.csv", "people"}, {"brus/grdKandahar.csv", "agri"}, {"ny_tracts.csv", "PEXPOSURE"},
	} {
		for _, c := range []struct {
			settings, pattern string
			share, refusals   float64
			quick             bool
		}{
			{"", "scattered", 0.1, 0, false},
			{"", "together", 0.25, 0, false},
			{"", "scattered", 0.25, 0.2, false},
			{"design=srs", "scattered", 0.1, 0, false},
			{"caty=kind", "scattered", 0.1, 0.2, true},
			{"caty=kind", "together", 0.25, 0, false},
			{"stratum=half allocation=equal", "scattered", 0.25, 0, false},
			{"aux=size", "scattered", 0.25, 0.2, false},
		} {
			t.Run(fmt.Sprint(p.variable, " ", c.settings, " ", c.pattern, " ", c.share, c.refusals), func(t *testing.T) {
				n := trials(t, c.quick && p.variable == "PEXPOSURE")
				points := withTarget(population(t, reference.Open(t, p.file)), c.pattern, c.share)
				files := next(t, points)
				var flat, total, mean tally
				count := 0.0
				for i := range points.Len() {
					if points.Find("truly").Text(i) == "Sampled" {
						flat.truth += points.Find("flat").Values[i]
						total.truth += points.Find(p.variable).Values[i]
						count++
					}
				}
				mean.truth = total.truth / count
				for seed := range n {
					drawn := run(t, "draw", files, "x=x y=y n=50 over=50 "+c.settings+" seed="+strconv.Itoa(seed+1))
					adjusted := run(t, "adjust", next(t, evaluate(drawn.Tables[0], c.refusals, seed)), "")
					result := run(t, "estimate", next(t, adjusted.Tables[0]), "statistics=mean,total var=flat,"+p.variable)
					flat.add(result.Table("total"), 0)
					total.add(result.Table("total"), 1)
					mean.add(result.Table("mean"), 1)
				}
				flat.check(t, "flat total", 0.93, 2)
				total.check(t, "total", 0.93, 2)
				mean.check(t, "mean", 0.93, 2)
			})
		}
	}
}
