package estimates_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func laboratory(t *testing.T, name string) jobtest.Files {
	return jobtest.Input(t, reference.Open(t, "nondetects-ucl/"+name))
}

func against(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, estimates.Commands(), "estimate", files, options)
}

func cellOf(table *frame.Frame, column string, pairs ...string) float64 {
	return rowsWith(table, pairs...).Find(column).Values[0]
}

func TestKaplanMeierAgreesWithR(t *testing.T) {
	expected := reference.CSV(t, reference.Open(t, "nondetects-ucl/expected.csv"))
	for _, c := range []struct {
		file, source string
		options      job.Options
	}{
		{"manganese.csv", "manganese EnvStats KM restricted=TRUE correct.se=TRUE", job.Options{}},
		{"synthetic.csv", "synthetic survfit weighted, survey JK1", job.Options{"weight": "weight", "design": "srs"}},
		{"synthetic.csv", "synthetic EnvStats KM restricted=TRUE correct.se=TRUE",
			job.Options{"formula": "one=0*x+1", "weight": "one", "design": "srs"}},
	} {
		for _, variable := range []string{"reported", "value"} {
			result := against(t, laboratory(t, c.file), c.options.With(job.Options{"var": variable, "nondetects": "km"}))
			want := func(quantity string) float64 {
				return cellOf(expected, "value", "case", c.source, "quantity", quantity)
			}
			reference.Close(t, c.source, cellOf(result.Table("mean"), "Estimate"), want("mean"), 1e-9)
			// Greenwood's formula and the jackknife differ from a linearisation by terms of order 1/n.
			reference.Close(t, c.source+", se", cellOf(result.Table("mean"), "StdError"), want("se"), 0.04)
			if hasTotal(result) || result.Table("total").Len() > 0 {
				t.Error("a concentration has a total")
			}
		}
	}
	cdf := against(t, laboratory(t, "synthetic.csv"), job.Options{"var": "reported", "design": "grts"}).Table("cdf")
	steps := reference.CSV(t, reference.Open(t, "nondetects-ucl/expected_weighted_cdf.csv"))
	for i := range steps.Len() {
		got := cellOf(cdf, "Estimate.P", "Value", steps.Find("value").Text(i))
		reference.Close(t, "CDF", got, 100*steps.Find("cdf").Values[i], 1e-9)
	}
}

func TestVerdictsLeadTheFindings(t *testing.T) {
	for threshold, want := range map[string]string{"2": "above", "7": "undecided", "20": "below"} {
		result := against(t, laboratory(t, "synthetic.csv"), job.Options{"var": "reported", "threshold": threshold,
			"design": "grts", "units": "reported=mg/kg", "wgt-units": "ha", "by": "nondetect"})
		table := rowsWith(result.Tables[0], "Type", estimates.AllSites)
		first := result.Findings[0]
		if table.Name != "threshold" || table.Find("Verdict").Text(0) != want || first.Verdict != want ||
			*first.Upper != cellOf(table, "Upper") || first.IsClear() == (want == "undecided") {
			t.Errorf("against %s: %+v", threshold, first)
		}
		if more := cellOf(table, "MoreSites"); more > 0 != (want == "undecided") {
			t.Errorf("against %s: %v more sites", threshold, more)
		}
		share := cellOf(table, "Estimate", "Statistic", "Share")
		size := cellOf(result.Table("cdf"), "Estimate.U", "Type", estimates.AllSites, "nResp", "60")
		reference.Close(t, "extent", cellOf(table, "Estimate", "Statistic", "Extent"), share/100*size, 1e-9)
		keys := map[string]bool{}
		for _, found := range result.Findings {
			if keys[found.Key()] {
				t.Errorf("two findings are %s", found.Key())
			}
			keys[found.Key()] = true
		}
	}
}

func column(name, cells string) jobtest.Files {
	return jobtest.Text("lab.csv", name+"\n"+strings.ReplaceAll(cells, " ", "\n")+"\n")
}

func TestTableWithoutWeightsSaysWhatItAssumes(t *testing.T) {
	result := against(t, laboratory(t, "skewed.csv"), job.Options{"var": "value", "threshold": "20"})
	fixes := jobtest.Message(t, result, "places-assumed-random").Text.Fixes()
	if !slices.ContainsFunc(fixes, func(fix say.Fix) bool { return fix.Command == "krige" }) {
		t.Errorf("no way on to the map: %v", fixes)
	}
	// Student's limit, 16.1, would say "below". Land's is 25.9.
	table := result.Table("threshold")
	if table.Find("Verdict").Text(0) != "undecided" || rowsWith(table, "Statistic", "Extent").Len() > 0 {
		t.Errorf("verdict %q, or an extent without weights", table.Find("Verdict").Text(0))
	}
	jobtest.Message(t, result, "upper-limit-unsure")
}

func TestWhatNondetectsHideIsLeftEmpty(t *testing.T) {
	result := against(t, column("lead", "<1 <1 <1 <1 <1 <1 <1 <1 <1 2 3 1.5"),
		job.Options{"var": "lead", "threshold": "9"})
	jobtest.Message(t, result, "too-few-detected")
	if first := result.Findings[0]; first.Verdict != "undecided" || first.Estimate != nil {
		t.Errorf("three detected values gave %+v", first)
	}
	result = against(t, column("lead", "<5 <5 <5 <5"), job.Options{"var": "lead", "threshold": "9"})
	reference.Close(t, "share", cellOf(result.Table("threshold"), "Upper", "Statistic", "Share"),
		100*(1-math.Pow(0.05, 0.25)), 1e-6)

	result = against(t, column("lead", "<5 <5 <5 <5 <5 <5 6 7 8 9"), job.Options{"var": "lead", "threshold": "3"})
	jobtest.Message(t, result, "threshold-below-detection")
	jobtest.Message(t, result, "percentile-below-detection")
	table := result.Table("threshold")
	// The mean is 6 with the non-detects at their limit, but may be 3.
	if table.Find("Verdict").Text(0) != "undecided" || !math.IsNaN(cellOf(table, "Estimate", "Statistic", "Share")) ||
		cellOf(table, "Upper", "Statistic", "Share") != 100 ||
		!math.IsNaN(cellOf(result.Table("pct"), "Estimate", "Statistic", "50Pct")) {
		t.Errorf("values under the detection limit were guessed at: %q", result.Summary)
	}
}

func TestFlagColumns(t *testing.T) {
	for heading, marks := range map[string][2]string{
		"zinc_flag": {"U", "J"}, "D_zinc": {"0", "1"}, "Qualifier": {"<", ""}, "Non-detect": {"yes", "no"},
		"detect_flag": {"N", "Y"},
	} {
		cells := strings.NewReplacer("B", marks[0], "D", marks[1]).Replace("1,B 4,B 2,D 3,D 5,D 9,D")
		files := column("zinc,"+heading, cells)
		// The value under 4 is shared among the three lower ones, which makes it 2.
		result := against(t, files, job.Options{"var": "zinc", "nondetects": "km"})
		reference.Close(t, heading, cellOf(result.Table("mean"), "Estimate"), 22.0/6, 1e-12)
		jobtest.Message(t, against(t, files, job.Options{"var": "zinc", "threshold": "5"}), "nondetects-flagged")
		jobtest.Message(t, against(t, files, job.Options{"var": "zinc", "fpc": "99"}), "nondetect-flag-not-used")
	}
	birds := against(t, column("depth,detected", "1,0 4,1 2,0 3,1"), job.Options{"var": "depth", "nondetects": "km"})
	reference.Close(t, "depth", cellOf(birds.Table("mean"), "Estimate"), 2.5, 1e-12)
}

func TestLimitsAndNondetectsRefuseBadInput(t *testing.T) {
	refused := func(cells, threshold string, phrases ...string) {
		t.Helper()
		options := job.Options{"var": "lead", "threshold": threshold}
		jobtest.Refused(t, estimates.Commands(), "estimate", column("lead", cells), options, phrases...)
	}
	refused("<1 2 ND 4 5", "3", "row 4", `"ND"`, "<0.5")
	refused("<0 2 3 4 5", "3", "row 2", "detection limit")
	refused("1 2 3", "1,000", "without commas")
	refused("1 2 3", "5 mg/kg", "without its unit")
	refused("1 2 3", "zinc=5", `no column "zinc"`)
}

// Without non-detects, the estimates against a limit are the ordinary ones, whatever the design.
func TestLimitsKeepTheDesignsEstimates(t *testing.T) {
	for name, options := range map[string]job.Options{
		"ny_sample.csv":                {"var": "PCTAGE65P", "stratum": "stratum", "by": "owners", "variance": "local"},
		"two-stage/srs_srs.csv":        {"var": "som", "formula": "w=w1*w2", "weight": "w", "cluster": "psu"},
		"simulated_panel.csv":          {"var": "index", "survey": "year", "design": "systematic"},
		"brus/sample_voorst_srs40.csv": {"var": "z", "fpc": "N", "design": "srs"},
	} {
		files := jobtest.Input(t, reference.Open(t, name))
		plain := against(t, files, options.With(job.Options{"statistics": "mean"})).Table("mean")
		limit := frame.FormatNumber(1.02 * cellOf(plain, "Estimate"))
		result := against(t, files, options.With(job.Options{"statistics": "mean", "threshold": limit}))
		means := rowsWith(result.Table("threshold"), "Statistic", "Mean")
		for i := range plain.Len() {
			for _, column := range []string{"Estimate", "StdError"} {
				reference.Close(t, name+" "+column, means.Find(column).Values[i], plain.Find(column).Values[i], 1e-9)
			}
		}
		table := rowsWith(result.Table("threshold"), "Type", estimates.AllSites)
		for i, value := range table.Find("Estimate").Values {
			if !(table.Find("Lower").Values[i] <= value && value <= table.Find("Upper").Values[i]) {
				t.Errorf("%s: row %d has no bounds round its estimate", name, i)
			}
		}
		if text := strings.Join(result.Summary, " "); strings.Contains(text, "NaN") {
			t.Errorf("%s: %s", name, text)
		}
	}
}
