package regression

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func with(base job.Options, pairs ...string) job.Options {
	options := maps.Clone(base)
	for i := 0; i < len(pairs); i += 2 {
		options[pairs[i]] = pairs[i+1]
	}
	return options
}

var (
	tractModel = job.Options{"var": "Z", "covariates": "PEXPOSURE,PCTAGE65P", "seed": "1", "replicates": "200"}
	fieldModel = job.Options{"var": "erosion", "covariates": "slope", "seed": "1", "replicates": "200"}
)

func tracts(t *testing.T) jobtest.Files { return jobtest.Input(t, reference.Open(t, "ny_tracts.csv")) }

func run(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "regress", files, options)
}

// fields is a survey of 400 sites over 20 km, in which erosion is proportional to slope and twice
// as high on sand. Edit may change the cells of a row, which are x, y, erosion, slope, soil and twice.
func fields(edit func(i int, cells []string)) jobtest.Files {
	r, text := rng.New(1, "fields", 0), "x,y,erosion,slope,soil,twice\n"
	for i := range 400 {
		x, y, slope, sand := 1000*(float64(i%20)+r.Float64()), 1000*(float64(i/20)+r.Float64()), math.Exp(r.NormFloat64()), r.IntN(2)
		erosion := slope * float64(1+sand) * math.Exp(0.3*math.Sin(x/1500)*math.Sin(y/1500)+0.1*r.NormFloat64())
		cells := []string{fmt.Sprint(x), fmt.Sprint(y), fmt.Sprint(erosion), fmt.Sprint(slope), []string{"clay", "sand"}[sand], fmt.Sprint(2 * slope)}
		if edit != nil {
			edit(i, cells)
		}
		text += strings.Join(cells, ",") + "\n"
	}
	return jobtest.Text("fields.csv", text)
}

func number(result *job.Result, table, column string, row int) float64 {
	return result.Table(table).Find(column).Values[row]
}

func TestNewYorkMatchesR(t *testing.T) {
	want := reference.CSV(t, reference.Open(t, "expected/ny_regression.csv"))
	ls, huber := run(t, tracts(t), tractModel), run(t, tracts(t), with(tractModel, "psi", "huber"))
	reference.Match(t, ls.Tables[0], frame.New("ls", want.Find("term").Renamed("Term"), want.Find("ols").Renamed("Estimate"), want.Find("ols_se").Renamed("NaiveStdError")), 1e-9)
	reference.Match(t, huber.Tables[0], frame.New("huber", want.Find("huber").Renamed("Estimate")), 1e-8)
	reference.Close(t, "scale", number(huber, "fit", "Scale", 0), want.Find("huber_scale").Values[0], 1e-8)
	jobtest.Mentions(t, ls.Summary, "higher by 0.0583", "lower to", "may be no difference", "too narrow (for PCTAGE65P)", "The search chose")
}

func TestTheChosenBlockCanBeTypedBack(t *testing.T) {
	for _, psi := range []string{"ls", "pseudo-huber"} {
		chosen := run(t, tracts(t), with(tractModel, "psi", psi))
		blocks, size := chosen.Table("blocks"), number(chosen, "fit", "Block", 0)
		if xi := blocks.Find("Xi").Values; size != blocks.Find("Block").Values[slices.Index(xi, slices.Min(xi))] {
			t.Errorf("%v does not minimise %v", size, xi)
		}
		reference.Match(t, run(t, tracts(t), with(tractModel, "psi", psi, "block", fmt.Sprint(size))).Tables[0], chosen.Tables[0], 0)
	}
}

func TestKilometresAndShiftsChangeNothing(t *testing.T) {
	moved := fields(func(_ int, cells []string) {
		var x, y float64
		if _, err := fmt.Sscan(cells[0]+" "+cells[1], &x, &y); err != nil {
			t.Fatal(err)
		}
		cells[0], cells[1] = fmt.Sprint(x/1000+512.345), fmt.Sprint(y/1000-4662.1)
	})
	for _, psi := range []string{"ls", "huber"} {
		options := with(fieldModel, "psi", psi)
		reference.Match(t, run(t, moved, options).Tables[0], run(t, fields(nil), options).Tables[0], 1e-9)
	}
}

func TestTransformsAndCategories(t *testing.T) {
	written := run(t, fields(nil), with(fieldModel, "var", "log(erosion)", "covariates", "log(slope),soil"))
	listed := run(t, fields(nil), with(fieldModel, "covariates", "slope,soil", "transform", "log", "log", "slope"))
	reference.Match(t, listed.Tables[0], written.Tables[0], 0)
	jobtest.Mentions(t, run(t, fields(nil), with(fieldModel, "block", "3000", "log", "twice")).Notes, `"twice" is not in the model`)
	for j, truth := range []float64{0, 1, math.Ln2} {
		if miss := number(written, "coefficients", "Estimate", j) - truth; math.Abs(miss) > 4*number(written, "coefficients", "StdError", j) {
			t.Errorf("term %d misses by %v", j, miss)
		}
	}
	percent := fmt.Sprintf("higher by %.3g%%", 100*math.Expm1(number(written, "coefficients", "Estimate", 2)))
	jobtest.Mentions(t, written.Summary, "Where slope is 10% higher, erosion is higher by", `"sand" rather than "clay", erosion is `+percent)
	for name, apply := range map[string]func(float64) float64{"log1p": math.Log1p, "sqrt": math.Sqrt} {
		plain, moved := run(t, fields(nil), with(fieldModel, "block", "3000")), run(t, fields(nil), with(fieldModel, "block", "3000", "transform", name))
		reference.Close(t, name, number(moved, "residuals", "Observed", 7), apply(number(plain, "residuals", "Observed", 7)), 0)
	}
}

func TestBandAtACategoryDifferenceIsItsCoefficient(t *testing.T) {
	result := run(t, fields(nil), with(fieldModel, "covariates", "soil", "block", "3000"))
	reference.Close(t, "difference", number(result, "curves", "Fit", 1)-number(result, "curves", "Fit", 0), number(result, "coefficients", "Estimate", 1), 1e-12)
	for curve, coefficient := range map[string]string{"Lower": "LCB95Pct", "NaiveUpper": "NaiveUCB95Pct"} {
		reference.Close(t, curve, number(result, "curves", curve, 0), number(result, "coefficients", coefficient, 0), 1e-12)
	}
	reference.Close(t, "datum", number(result, "points", "Response", 5), number(result, "residuals", "Observed", 5), 1e-12)
}

func TestMissingValuesAreCountedAndNamed(t *testing.T) {
	result := run(t, fields(func(i int, cells []string) {
		if column, ok := map[int]int{3: 2, 8: 3, 9: 3, 20: 0}[i]; ok {
			cells[column] = ""
		}
	}), fieldModel)
	jobtest.Mentions(t, result.Warnings, "4 rows of 400 left out", `"erosion" is missing in row 5`, `"slope" is missing in rows 10 and 11`, "the place is missing in row 22")
	if number(result, "fit", "Sites", 0) != 396 || number(result, "fit", "DroppedRows", 0) != 4 {
		t.Error("the fit table miscounts")
	}
}

func TestSingularResamplesAreCountedAndNamed(t *testing.T) {
	peat := func(rows ...int) jobtest.Files {
		return fields(func(i int, cells []string) {
			if slices.Contains(rows, i) {
				cells[4] = "peat"
			}
		})
	}
	for _, psi := range []string{"ls", "huber"} {
		result := run(t, peat(210, 211), with(fieldModel, "covariates", "slope,soil", "psi", psi))
		dropped := int(number(result, "fit", "DroppedReplicates", 0))
		jobtest.Mentions(t, result.Warnings, fmt.Sprint(dropped, " of 200 replicates were dropped"), `no information on "soilpeat"`, `"peat" (2 sites)`)
		if result.Table("replicates").Len() != 200-dropped {
			t.Errorf("%s: the kept replicates are miscounted", psi)
		}
	}
	jobtest.Refused(t, Commands(), "regress", peat(0), with(fieldModel, "covariates", "soil"), "singular", "soilpeat")
}

func TestRefusals(t *testing.T) {
	zero := fields(func(i int, cells []string) {
		if i == 6 || i == 9 {
			cells[3] = "0"
		}
	})
	line := fields(func(_ int, cells []string) { cells[1] = cells[0] })
	for _, c := range []struct {
		files   jobtest.Files
		options []string
		phrases []string
	}{
		{zero, []string{"log", "slope"}, []string{`fields.csv, row 8, column "slope"`, "zero has no logarithm", "row 11", "log1p"}},
		{zero, []string{"log", "slope", "sqrt", "slope"}, []string{"two transforms"}},
		{fields(nil), []string{"covariates", "slope,twice"}, []string{`"twice" is collinear`}},
		{fields(nil), []string{"covariates", "erosion"}, []string{"also a covariate"}},
		{fields(nil), []string{"var", "twice"}, []string{"exactly"}},
		{fields(nil), []string{"var", "soil"}, []string{`column "soil"`}},
		{fields(nil), []string{"block", "30000"}, []string{"30,000 does not fit inside the region"}},
		{fields(nil), []string{"block", "3"}, []string{"too small"}},
		{fields(nil), []string{"block", "3 km"}, []string{"not a block size"}},
		{fields(nil), []string{"covariates", "slope,soil,x,y,log(x),log(y),sqrt(x),sqrt(y),log(slope),sqrt(slope),log1p(slope),log1p(x)", "replicates", "100000"}, []string{"more than can be held"}},
		{line, nil, []string{"no area"}},
	} {
		jobtest.Refused(t, Commands(), "regress", c.files, with(fieldModel, c.options...), c.phrases...)
	}
}

func TestRegions(t *testing.T) {
	counties := jobtest.Input(t, reference.Open(t, "nc_counties.geojson"))
	births := job.Options{"var": "SID74", "covariates": "BIR74", "seed": "1", "replicates": "200", "block": "60000"}
	own, hull := run(t, counties, births), run(t, counties, with(births, "hull", "true"))
	jobtest.Mentions(t, own.Notes, "the polygons of nc_counties.geojson", "placed at its centre")
	jobtest.Mentions(t, hull.Notes, "convex hull")
	area := 0.0
	for _, share := range own.Table("grid").Find("Inside").Values {
		area += share * 60000 * 60000
	}
	// Cells are 7.5 km wide, and about 250 of them straddle the boundary.
	reference.Close(t, "the blocks' area", area, 127_031_514_322, 0.015)

	counties["frame"] = jobtest.File(t, reference.Open(t, "formats/nc_stateplane_feet.zip"))
	reference.Match(t, run(t, counties, births).Tables[0], own.Tables[0], 0.05)
	elsewhere := tracts(t)
	elsewhere["frame"] = counties["frame"]
	jobtest.Refused(t, Commands(), "regress", elsewhere, with(tractModel, "crs", "32618"), "281 of the 281 sites lie outside")
}

func TestScatteredPolygonsGiveWayToTheHull(t *testing.T) {
	var ponds []string
	for i := range 100 {
		x, y := 1000*(i%10), 1000*(i/10)
		ponds = append(ponds, fmt.Sprintf(`"POLYGON((%d %d,%d %d,%d %d,%d %d))",%v`, x, y, x+50, y, x, y+50, x, y, math.Sin(float64(i))))
	}
	result := run(t, jobtest.Text("ponds.csv", "WKT,depth\n"+strings.Join(ponds, "\n")), job.Options{"var": "depth", "replicates": "200"})
	jobtest.Mentions(t, result.Warnings, "too narrow or scattered")
	jobtest.Mentions(t, result.Summary, "The mean of depth is")
}

func TestStudy(t *testing.T) {
	options := job.Options{"study": "wang-zhu", "n": "400", "ranges": "2", "trials": "15", "replicates": "100", "seed": "3"}
	result := jobtest.Run(t, Commands(), "compare", nil, options)
	// Two designs and two terms, each with two blocks, two criteria and the naive method.
	if summary := result.Table("summary"); summary.Len() != 20 || result.Table("efficiency").Len() != 4 || number(result, "summary", "trials", 19) != 15 {
		t.Fatalf("%d rows", summary.Len())
	}
	if number(result, "summary", "paper_coverage", 0) != 0.81 || number(result, "summary", "chosen", 0)+number(result, "summary", "chosen", 1) != 1 {
		t.Error("the first cell is not the paper's, or the choices do not add up")
	}
	alone := jobtest.Run(t, Commands(), "compare", nil, with(options, "designs", "normal"))
	reference.Match(t, alone.Table("summary"), result.Table("summary").Take([]int{10, 11, 12, 13, 14, 15, 16, 17, 18, 19}), 0)
	automatic := jobtest.Run(t, Commands(), "compare", nil, with(options, "designs", "independent", "default-blocks", "true", "trials", "10"))
	if methods := automatic.Table("summary").Find("method"); !slices.Equal(methods.Levels, []string{"hall", "hall-unscaled", "naive"}) {
		t.Errorf("methods %q", methods.Levels)
	}
	jobtest.Refused(t, Commands(), "compare", nil, with(options, "n", "500"), "square")
	jobtest.Refused(t, Commands(), "compare", nil, with(options, "blocks", "30"), "does not fit")
}

func TestPrincipalComponentsLeadWhenCorrelationOutreachesTheBlocks(t *testing.T) {
	wheat := jobtest.Input(t, reference.Open(t, "wheat.csv"))
	for _, c := range []struct{ block, interval, leads string }{{"4", "auto", "SCPC"}, {"4", "bootstrap", "Bootstrap"}, {"20", "scpc", "SCPC"}} {
		result := jobtest.Run(t, Commands(), "regress", wheat, job.Options{"var": "yield", "block": c.block, "interval": c.interval, "replicates": "200", "seed": "1"})
		table := result.Table("coefficients")
		for _, column := range []string{"StdError", "LCB95Pct", "UCB95Pct"} {
			if got, want := table.Find(column).Values[0], table.Find(c.leads + column).Values[0]; got != want {
				t.Errorf("%+v: %s is %v, want %v", c, column, got, want)
			}
		}
	}
}
