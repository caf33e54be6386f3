package monitoring

import (
	"testing"

	"quadrat/compute/estimate"
	"quadrat/engine/estimates"
)

func TestASummaryCountsTheClearFindingsThatItLeavesOut(t *testing.T) {
	var f findings
	for _, lower := range []float64{1, -1, -1, -1, -1, -1, 1, -1, -3} {
		f.add(estimates.Subpopulation{}, excludes(estimate.Interval{Lower: lower, Upper: lower + 2}, 0), "A result.")
	}
	if got := f.summary(); len(got) != 7 || got[6] != "The tables have 3 more results, with 2 clear findings." {
		t.Errorf("%q", got)
	}
}
