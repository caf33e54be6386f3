package estimates_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func brus(t *testing.T, name string) string { return reference.Open(t, "brus/"+name+".csv") }

func kandahar(t *testing.T) jobtest.Files {
	return jobtest.Files{"input": jobtest.File(t, brus(t, "sample_kandahar_stsi50")), "frame": jobtest.File(t, brus(t, "grdKandahar"))}
}

var poppy = job.Options{"var": "poppy", "stratum": "stratum", "fpc": "N_h", "variance": "srs", "x": "s1", "y": "s2"}

func TestEstimatorsAreThoseOfRsSurvey(t *testing.T) {
	// The strata are the 482 units with least agriculture, and the rest.
	agri := slices.Sorted(slices.Values(reference.CSV(t, brus(t, "grdKandahar")).Find("agri").Values))
	byStratum := "1=" + frame.FormatNumber(floats.Sum(agri[:482])) + ",2=" + frame.FormatNumber(floats.Sum(agri[482:]))
	voorst := job.Options{"var": "z", "variance": "srs"}
	want := reference.CSV(t, brus(t, "expected"))
	for row, c := range []struct {
		files   jobtest.Files
		options job.Options
		table   string
	}{
		{jobtest.Input(t, brus(t, "sample_voorst_srs40")), voorst.With(job.Options{"fpc": "N"}), "mean"},
		{jobtest.Input(t, brus(t, "sample_voorst_srswr100")), voorst.With(job.Options{"covariates": "poststratum", "known-totals": "SA=5523,RA=659,XF=1346"}), "mean"},
		{kandahar(t), poppy.With(job.Options{"ratio-to": "agri"}), "total"},
		{jobtest.Input(t, brus(t, "sample_kandahar_stsi50")), poppy.With(job.Options{"covariates": "agri", "calibration": "ratio-by-stratum", "known-totals": byStratum}), "total"},
		{kandahar(t), poppy.With(job.Options{"covariates": "agri"}), "total"},
	} {
		result, name := run(t, c.files, c.options), want.Find("estimator").Text(row)
		reference.Close(t, name, value(result, c.table, "Estimate"), want.Find("estimate").Values[row], 1e-6)
		reference.Close(t, name+": its error", value(result, c.table, "StdError"), want.Find("se").Values[row], 1e-6)
	}
	ratio := run(t, jobtest.Input(t, brus(t, "sample_kandahar_stsi50")), poppy.With(job.Options{"ratio-to": "agri"}))
	reference.Close(t, "ratio", value(ratio, "ratio", "Estimate")*floats.Sum(agri), want.Find("estimate").Values[2], 1e-6)
	reference.Close(t, "its error", value(ratio, "ratio", "StdError")*floats.Sum(agri), want.Find("se").Values[2], 1e-6)
}

func TestCalibrationIsThatOfRsSurvey(t *testing.T) {
	files, want := jobtest.Input(t, reference.Peer(t, "calibration/apistrat.csv")), reference.CSV(t, reference.Peer(t, "calibration/expected.csv"))
	for row, how := range []string{"linear", "raked"} {
		result := run(t, files, job.Options{"var": "api00", "weight": "pw", "stratum": "stype", "fpc": "fpc", "variance": "srs",
			"covariates": "stype,api99", "known-totals": "6194,H=755,M=1018,api99=3914069", "calibration": how})
		reference.Close(t, how, value(result, "mean", "Estimate"), want.Find("mean_api00").Values[row], 1e-6)
		reference.Close(t, how+": its error", value(result, "mean", "StdError"), want.Find("se").Values[row], 1e-6)
	}
}

func TestBoundedWeightsStillReproduceTheTotals(t *testing.T) {
	for _, how := range []string{"linear", "raked"} {
		free := run(t, kandahar(t), poppy.With(job.Options{"covariates": "agri", "calibration": how}))
		bounded := run(t, kandahar(t), poppy.With(job.Options{"covariates": "agri", "calibration": how, "bounds": "0.8,2.5"}))
		if table := bounded.Table("calibration"); !floats.EqualApprox(table.Find("Calibrated").Values, table.Find("Known").Values, 1e-8) {
			t.Errorf("%s gives %v", how, table.Find("Calibrated").Values)
		}
		if value(free, "total", "Estimate") == value(bounded, "total", "Estimate") {
			t.Errorf("%s: the bounds changed nothing: %q", how, free.Methods)
		}
	}
}

// A CDF follows its variance site by site, where a proportion computes it afresh.
func TestACalibratedCDFAgreesWithProportions(t *testing.T) {
	files := kandahar(t)
	sample := reference.CSV(t, brus(t, "sample_kandahar_stsi50"))
	values, low := sample.Find("poppy").Values, make([]float64, sample.Len())
	cut := slices.Sorted(slices.Values(values))[20]
	for i, v := range values {
		if v <= cut {
			low[i] = 1
		}
	}
	files["input"] = jobtest.Written(t, "s.csv", sample.With(frame.NumberColumn("low", low)))
	for _, variance := range []string{"calibrated", "local", "srs-calibrated"} {
		result := run(t, files, poppy.With(job.Options{"var": "poppy,low", "covariates": "agri", "variance": variance}))
		cdf := result.Table("cdf")
		reference.Close(t, variance, cdf.Find("StdError.P").Values[slices.Index(cdf.Find("Value").Values, cut)], result.Table("cat").Find("StdError.P").Values[1], 1e-9)
	}
}

func TestARasterGivesCovariatesAndTheirTotals(t *testing.T) {
	cells := make([]float64, 100)
	for k := range cells {
		cells[k] = float64(k%10 + k/10*2)
	}
	grid := raster.Grid{Columns: 10, Rows: 10, Transform: [6]float64{500000, 100, 0, 4001000, 0, -100}, CRS: "EPSG:32618"}
	var sites frame.Builder
	for k := 3; k < 60; k += 7 {
		sites.Row(frame.Number("x", 500050+100*float64(k%10)), frame.Number("y", 4000950-100*float64(k/10)), frame.Number("wgt", 12), frame.Number("v", 5+3*cells[k]))
	}
	files := jobtest.Files{"input": jobtest.Written(t, "s.csv", sites.Frame("")),
		"frame": jobtest.Written(t, "index.tif", frame.OfRaster("", &raster.Raster{Grid: grid, Bands: []*raster.Band{raster.FromValues("value", 10, cells)}}))}
	result := run(t, files, job.Options{"var": "v", "covariates": "value", "crs": "32618"})
	reference.Close(t, "the total of a linear function", value(result, "total", "Estimate"), 500+3*floats.Sum(cells), 1e-9)
	if se := value(result, "total", "StdError"); math.Abs(se) > 1e-6 {
		t.Errorf("its error is %v", se)
	}
	jobtest.Mentions(t, result.Warnings, "negative", "few for 2 totals")
}

func TestCovariatesThatCannotBeUsedSayWhy(t *testing.T) {
	for phrase, c := range map[string]struct {
		files   jobtest.Files
		options job.Options
	}{
		"the total of area is not known":  {edited(), job.Options{"known-totals": "90"}},
		"population's size is not known":  {edited(), job.Options{"known-totals": "area=150"}},
		"does not name exactly one":       {edited(), job.Options{"known-totals": "90,aera=150"}},
		`row 4, column "area"`:            {edited("pond,1,9", "pond,,9"), job.Options{"known-totals": "90,area=150"}},
		"within these bounds":             {edited(), job.Options{"known-totals": "90,area=250", "bounds": "0.9,1.1"}},
		"outside what the sites show":     {edited(), job.Options{"known-totals": "90,area=400", "calibration": "raked"}},
		"gives no proportions":            {edited(), job.Options{"known-totals": "90,area=400", "var": "state"}},
		`the classes of "kind" add up to`: {edited(), job.Options{"known-totals": "90,pond=50,lake=50", "covariates": "kind"}},
		"takes one covariate":             {edited(), job.Options{"covariates": "kind", "calibration": "ratio"}},
	} {
		jobtest.Refused(t, estimates.Commands(), "estimate", c.files, job.Options{"var": "depth", "covariates": "area"}.With(c.options), phrase)
	}
	files := edited("state\n", "state,wgt_design,target_cv\n", "good\n", "good,1,0.2\n", "poor\n", "poor,1,0.2\n")
	files["frame"] = job.File{Name: "frame.csv", Data: []byte("area\n" + strings.Repeat("2\n", 120))}
	jobtest.Refused(t, estimates.Commands(), "estimate", files, job.Options{"var": "depth", "covariates": "area"}, "non-target part")
}
