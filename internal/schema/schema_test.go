package schema

import (
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
)

func TestAResultOfAnEarlierReleaseLacksOnlyTheNewerColumns(t *testing.T) {
	stored := frame.New("coefficients", frame.TextColumn("Term", []string{"a", "b"}),
		frame.NumberColumn("Estimate", []float64{1, 2}))
	table := Coefficients.Read(&job.Result{Tables: []*frame.Frame{stored}})
	if table.Frame != stored || table.Term != stored.Columns[0] || table.BootstrapStdError != nil {
		t.Errorf("got %+v", table)
	}
	if row := Coefficients.Where(table.Frame, table.Term, "b"); row.Len() != 1 || row.Estimate.Values[0] != 2 {
		t.Errorf("got %+v", row)
	}
	if Coefficients.Read(nil).Frame != nil || Coefficients.Read(&job.Result{}).Frame != nil {
		t.Error("a table came from nowhere")
	}
}

func TestAUsersColumnIsNotTakenForOneSpeltLikeIt(t *testing.T) {
	table := frame.New("weights", frame.TextColumn("Status", nil), frame.TextColumn("WgtDesign", nil),
		frame.TextColumn("status", nil), frame.TextColumn("wgt_design", nil))
	if view := Weights.View(table); view.Status != table.Columns[2] || view.WgtDesign != table.Columns[3] {
		t.Errorf("got %q and %q", view.Status.Name, view.WgtDesign.Name)
	}
}
