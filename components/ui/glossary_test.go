package ui

import (
	"math"
	"strings"
	"testing"

	"quadrat/compute/frame"
)

func TestHeadingsArePlain(t *testing.T) {
	for column, want := range map[string]string{
		"siteuse": "Use", "nResp_2": "Second survey: sites measured", "LCB99.5Pct": "Lower 99.5% limit",
		"UCB95Pct.P_1": "First survey: upper 95% limit (%)", "Trend_p_Value": "Trend: p-value", "Survey_1": "First survey",
		"relative_rmse_se": "Standard error of relative RMSE", "SitesPerResample": "Sites per resample", "AIC": "AIC",
		"replacements_needed": "Replacements needed", "window_moran": "Window: Moran’s I", "Pct": "Pct", "": "",
	} {
		if got := ColumnTitle("t", column); got != want {
			t.Errorf("%s is headed %q, want %q", column, got, want)
		}
	}
}

func TestResultsShowTheDigitsThatTheirErrorsSupport(t *testing.T) {
	table := frame.New("mean",
		frame.NumberColumn("Estimate", []float64{12.345678, 0.00123456, 1234567.8, 3.14159}),
		frame.NumberColumn("StdError", []float64{1.2345, 0.000045, 45678.9, math.NaN()}),
		frame.NumberColumn("LCB95Pct", []float64{10, 0.00114, 1145038.8, math.NaN()}),
		frame.NumberColumn("p", []float64{0.0002, 0.04567, 1, 0.5}),
		frame.NumberColumn("my_depth", []float64{1.234567, 2, 3, 4}))
	plain := &Wording{Own: func(column string) bool { return column == "my_depth" }}
	var got []string
	for _, cell := range strings.Split(Markup(Table{Data: table, Wording: plain}), "<td")[1:] {
		got = append(got, cell[strings.Index(cell, ">")+1:strings.Index(cell, "</td>")])
	}
	const want = "12.3|1.2|10.0|&lt; 0.001|1.23457|0.001235|0.000045|0.001140|0.046|2|1,234,568|45,679|1,145,039|1.000|3|3.142|||0.500|4"
	if strings.Join(got, "|") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, "|"), want)
	}
}
