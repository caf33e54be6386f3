package kriging

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// In one file with the sites, the grid's rows are unsampled units, which the peers' tests vouch for.
func TestSitesAreKrigedOntoAGridThatTheyAreNoPartOf(t *testing.T) {
	folder := filepath.Join(reference.Root(t), "testdata/cases/krige-onto-grid")
	files := jobtest.Input(t, filepath.Join(folder, "sites.csv"))
	files["frame"] = jobtest.File(t, filepath.Join(folder, "grid.csv"))
	rows := func(flag, end string) string {
		return strings.Join(strings.Fields(string(files[flag].Data))[1:], end) + end
	}
	options := job.Options{"var": "v", "covariates": "x"}
	onto := run(t, files, options)
	together := run(t, jobtest.Text("all.csv", "x,y,v,grid\n"+rows("frame", ",,1\n")+rows(job.MainInput, ",0\n")), with(options, job.Options{"weights": "grid"}))
	if onto.Table("sites").Len() != 100 {
		t.Fatalf("%d points were predicted", onto.Table("sites").Len())
	}
	for i := range 100 {
		sameRow(t, "a point", onto, "sites", i, cell(t, together, "sites", "Estimate", i), cell(t, together, "sites", "StdError", i))
	}
	sum, stdError := cell(t, together, "prediction", "Estimate", 2), cell(t, together, "prediction", "StdError", 2)
	sameRow(t, "total", onto, "prediction", 0, sum, stdError)
	sameRow(t, "mean", onto, "prediction", 1, sum/100, stdError/100)
	jobtest.Mentions(t, onto.Summary, "over 100 points")

	files["frame"] = jobtest.Text("far.csv", "x,y\n90000,90000\n90100,90000\n90000,90100\n")[job.MainInput]
	jobtest.Refused(t, Commands(), "krige", files, options, "none of the sites lies on far.csv")
}

// The response is 2 + 3·height exactly, so the map and the total are known.
func TestCovariatesComeFromARasterOrFromTheSites(t *testing.T) {
	points, sum := "x,y,value\n", 0.0
	inCells, own := "x,y,z\n", "x,y,z,value\n"
	for k := range 48 {
		height, x, y := float64(k*k%11), 1025+50*(k%8), 1275-50*(k/8)
		if k == 0 {
			continue
		}
		points, sum = points+fmt.Sprintf("%d,%d,%v\n", x, y, height), sum+2+3*height
		if k%3 == 0 {
			inCells += fmt.Sprintf("%d,%d,%v\n", x+k%19+3, y-k%13, 2+3*height)
			own += fmt.Sprintf("%d,%d,%v,%v\n", x+k%19+3, y-k%13, 2+3*float64(k), k)
		}
	}
	grid := jobtest.Text("grid.csv", points)[job.MainInput]
	listed, err := formats.Read(grid.Name, grid.Data, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	raster := jobtest.Written(t, "height.tif", listed.Frame)
	over := func(sites string, frame job.File, options job.Options) *job.Result {
		files := jobtest.Text("sites.csv", sites)
		files["frame"] = frame
		return run(t, files, with(job.Options{"var": "z", "covariates": "value"}, options))
	}
	cells := over(inCells, raster, job.Options{"unit": "count"})
	sameRow(t, "total of the cells", cells, "prediction", 0, sum, 0)
	sameRow(t, "the first cell", cells, "sites", 0, 5, 0)
	jobtest.Mentions(t, cells.Summary, "an amount per cell")
	jobtest.Written(t, "map.tif", cells.Table("sites"))
	sameRow(t, "total, per hectare", over(inCells, raster, job.Options{"per": "10000"}), "prediction", 0, sum/4, 0)

	borrowed := over(inCells, grid, nil)
	sameRow(t, "total of the points", borrowed, "prediction", 0, sum, 0)
	jobtest.Mentions(t, borrowed.Notes, "takes value from the nearest point")
	sameRow(t, "total, from the sites' own heights", over(own, grid, nil), "prediction", 0, sum, 0)
}

func TestEachStratumMayHaveItsOwnDetection(t *testing.T) {
	files := wheatFile(t, "count,half", func(p plot) []any { return []any{p.yield, p.half()} })
	options := job.Options{"var": "count", "stratum": "half"}
	counted := run(t, files, options)
	result := run(t, files, with(options, job.Options{"detection": "west=80%, east=0.5", "detection-se": "east=5%,west=0.02"}))
	var sum, variance, mapped float64
	for h, d := range []detection{{0.5, 0.05}, {0.8, 0.02}} {
		seen, v := cell(t, counted, "strata", "Estimate", 2*h), math.Pow(cell(t, counted, "strata", "StdError", 2*h), 2)
		v = v/(d.rate*d.rate) + (seen*seen+v)*d.stdError*d.stdError/math.Pow(d.rate, 4)
		sameRow(t, "a stratum", result, "strata", 2*h, seen/d.rate, math.Sqrt(v))
		sum, variance = sum+seen/d.rate, variance+v
	}
	sameRow(t, "total", result, "prediction", 0, sum, math.Sqrt(variance))
	for _, v := range result.Table("sites").Find("Estimate").Values {
		mapped += v
	}
	reference.Close(t, "sum of the map", mapped, sum, 1e-9)
	jobtest.Mentions(t, result.Summary, "Totals by half: east, ", "80% (standard error 2%) in west")

	for phrase, bad := range map[string]job.Options{
		"Type it as 0.85 or as 85%":     {"detection": "1.2"},
		`stratum "west" has no value`:   {"detection": "east=0.5"},
		`"north=1" does not name`:       {"detection": "east=0.5,north=1"},
		"there are no strata":           {"detection": "east=0.5", "stratum": ""},
		"which has one standard error":  {"detection": "0.5", "detection-se": "east=0,west=0.1"},
		`"NaN" is not a share from 0 t`: {"detection": "0.5", "detection-se": "NaN"},
	} {
		jobtest.Refused(t, Commands(), "krige", files, with(options, bad), phrase)
	}
}

func TestTheIntervalChangesOnlyTheBounds(t *testing.T) {
	files := wheatFile(t, "z", func(p plot) []any { return []any{math.Exp(4 * p.yield)} })
	wide, normal := run(t, files, job.Options{"var": "z"}), run(t, files, job.Options{"var": "z", "interval": "normal"})
	estimate, stdError := total(t, normal)
	sameRow(t, "total", wide, "prediction", 0, estimate, stdError)
	if upper := cell(t, wide, "prediction", "UCB95Pct", 0); !(upper > estimate+2.3*stdError) {
		t.Errorf("with a long tail, the upper bound is %v standard errors up", (upper-estimate)/stdError)
	}
	jobtest.Mentions(t, normal.Warnings, "(--interval=calibrated)")
}

func TestAnisotropyIsReported(t *testing.T) {
	result := run(t, open(t, "wheat_sampled.csv"), job.Options{"var": "yield", "anisotropy": "true", "covariance": "gaussian"})
	// spmodel finds a bearing of 19.0° and a ratio of 8.3.
	reference.Close(t, "bearing", cell(t, result, "fit", "bearing", 0), 19, 0.05)
	reference.Close(t, "ratio", cell(t, result, "fit", "range_ratio", 0), 8.3, 0.05)
	jobtest.Mentions(t, result.Summary, "along a bearing of 19°")
}

func TestManySitesAreFittedApproximately(t *testing.T) {
	reference.Slow(t)
	files := jobtest.Input(t, reference.Open(t, "populations/elect80.csv"))
	options := job.Options{"var": "turnout", "x": "x", "y": "y", "crs": "none"}
	files["frame"] = jobtest.Text("box.csv", "wkt\n"+rectangle(-2.4e6, 2e5, 2.3e6, 3.2e6))[job.MainInput]
	result := run(t, files, with(options, job.Options{"grid": "2000"}))
	jobtest.Mentions(t, result.Notes, "fitted approximately. An exact fit would take about 6 seconds")
	if miss := cell(t, result, "fit", "cv_standardised_rmse", 0); math.Abs(miss-1) > 0.1 {
		t.Errorf("the cross-validation's errors are %v times their standard errors", miss)
	}
}
