package monitoring

import (
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestTrendsMatchSpsurvey(t *testing.T) {
	for model, tolerance := range map[string]float64{"slr": 1e-6, "wlr": 1e-6, "lmm": 1e-2} {
		result := jobtest.Run(t, Commands(), "trend", jobtest.Input(t, reference.Open(t, "simulated_panel.csv")),
			job.Options{"var": "index", "model": model, "variance": "local"})
		reference.Match(t, result.Tables[0], reference.CSV(t, reference.Open(t, "expected/panel_trend_"+model+".csv")), tolerance)
	}
}

func TestChangeMatchesSpsurvey(t *testing.T) {
	result := jobtest.Run(t, Commands(), "change", jobtest.Input(t, reference.Peer(t, "nrsa_epa7.csv")),
		job.Options{"var": "BMMI,NITR_COND", "variance": "local", "crs": "EPSG:5070"})
	for _, name := range []string{"mean", "cat"} {
		reference.Match(t, result.Table(name), reference.CSV(t, reference.Peer(t, "expected/nrsa_change_"+name+".csv")), 1e-6)
	}
}

// NITR_COND has a third class, Fair, which trips spsurvey twice. Its nResp is then the number of sites
// where the stressor is Poor, and its attributable risk leaves out the poor responses of the Fair sites.
func TestRisksMatchSpsurvey(t *testing.T) {
	result := jobtest.Run(t, Commands(), "risk", jobtest.Input(t, reference.Peer(t, "nla_pnw.csv")),
		job.Options{"var": "BMMI_COND", "stressor": "PHOS_COND,NITR_COND", "variance": "local", "crs": "EPSG:5070"})
	for _, name := range []string{"relrisk", "attrisk", "diffrisk"} {
		got, want := result.Table(name), reference.CSV(t, reference.Peer(t, "expected/nla_pnw_"+name+".csv"))
		reference.Match(t, got.Take([]int{0}), want.Take([]int{0}), 1e-6)

		counted := want.Find("Count_RespPoor_StressPoor").Values[1] + want.Find("Count_RespGood_StressPoor").Values[1]
		if sites := got.Find("nResp").Values; want.Find("nResp").Values[1] != counted || sites[1] != sites[0] {
			t.Errorf("%s: nResp is %v, and spsurvey's is %v", name, sites, want.Find("nResp").Values)
		}
		wrong := []string{"nResp"}
		if name == "attrisk" {
			jobtest.Mentions(t, result.Notes, "spsurvey gives an attributable risk of "+words.Digits(want.Find("Estimate").Values[1], 7))
			wrong = append(wrong, "Estimate", "StdError_log", "MarginofError_log", "LCB95Pct", "UCB95Pct")
		}
		want.Columns = slices.DeleteFunc(want.Columns, func(c *frame.Column) bool { return slices.Contains(wrong, c.Name) })
		reference.Match(t, got, want, 1e-6)
	}
}
