package workbench

import (
	"testing"

	"quadrat/compute/frame"
)

func TestAMarginIsShownOnlyBesideEvenBounds(t *testing.T) {
	var table frame.Builder
	table.Row(frame.Number("Estimate.P", 5), frame.Number("MarginofError.P", 6), frame.Number("LCB95Pct.P", 2),
		frame.Number("UCB95Pct.P", 14), frame.Number("Estimate.U", 50), frame.Number("MarginofError.U", 10),
		frame.Number("LCB95Pct.U", 40), frame.Number("UCB95Pct.U", 60))
	shown := withoutBookkeeping(table.Frame("cat"))
	if shown.Find("MarginofError.P") != nil || shown.Find("MarginofError.U") == nil {
		t.Error(shown.Names())
	}
}
