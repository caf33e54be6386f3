package estimates_test

import (
	"slices"
	"testing"

	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestFindingsSayWhatWasEstimated(t *testing.T) {
	files := jobtest.Text("s.csv", "wgt,depth,count,state,side\n"+
		"10,1.5,0,good,a\n10,2.5,2,good,a\n10,3.5,4,poor,b\n10,4.5,6,good,b\n")
	options := job.Options{"var": "depth,count,state", "by": "side", "units": "count=count", "wgt-units": "units"}
	findings := jobtest.Run(t, estimates.Commands(), "estimate", files, options).Findings
	for k, want := range []struct {
		about    say.Finding
		estimate float64
		said     bool
	}{
		{say.Finding{Kind: say.Share, Variable: "state", Class: "poor"}, 25, true},
		{say.Finding{Kind: say.Mean, Variable: "depth"}, 3, true},
		{say.Finding{Kind: say.Mean, Variable: "count"}, 3, true},
		{say.Finding{Kind: say.Total, Variable: "count"}, 120, false},
		{say.Finding{Kind: say.Share, Variable: "state", Class: "good"}, 75, false},
		{say.Finding{Kind: say.Mean, Variable: "depth", By: "side", Group: "a"}, 2, false},
		{say.Finding{Kind: say.Mean, Variable: "depth", By: "side", Group: "b"}, 4, false},
	} {
		at := slices.IndexFunc(findings, func(f say.Finding) bool { return f.Key() == want.about.Key() })
		if at < 0 || want.said && at != k {
			t.Fatalf("%s is finding %d", want.about.Key(), at)
		}
		got := findings[at]
		if (got.Text != nil) != want.said {
			t.Fatalf("finding %d is %+v", k, got)
		}
		if *got.Lower >= *got.Upper || (got.Unit == "%") != (got.Kind == say.Share) {
			t.Errorf("finding %d runs from %v to %v %s", k, *got.Lower, *got.Upper, got.Unit)
		}
		if want.said && !slices.Contains(got.Text.Names(say.ColumnName), got.Variable) {
			t.Errorf("finding %d does not mark its column: %v", k, got.Text)
		}
		reference.Close(t, got.Key(), *got.Estimate, want.estimate, 1e-12)
	}
}
