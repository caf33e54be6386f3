package monitoring

import (
	"testing"

	"quadrat/compute/estimate"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
)

func TestASummaryCountsTheClearFindingsThatItLeavesOut(t *testing.T) {
	var f findings
	for k, lower := range []float64{1, -1, -1, -1, -1, -1, 1, -1, -3} {
		s := subject{Subpopulation: estimates.Subpopulation{Type: estimates.AllSites}}
		if k == 8 {
			s.Type = "zone"
		}
		f.add(s.finding(say.Change, estimate.Interval{Lower: lower, Upper: lower + 2}, 0).Said("A result."))
	}
	listed := f.list()
	got := say.Sentences(listed)
	if len(got) != 7 || got[6] != "The tables have 3 more results, with 2 clear findings." {
		t.Errorf("%q", got)
	}
	if len(listed) != 9 || !*listed[6].Clear || *listed[7].Clear {
		t.Errorf("the eight findings for all sites should stay, with or without a sentence: %v", listed)
	}
}
