package meaning

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/frame"
)

func TestOnlyMeasurementsAreSuggested(t *testing.T) {
	numbers := []float64{1, 2, 3, 4, 5, 6}
	classes := []string{"a", "b", "a", "b", "a", "b"}
	table := frame.New("survey",
		frame.TextColumn("remote", []string{"u", "v", "w", "x", "y", "z"}),
		frame.NumberColumn("empty", slices.Repeat([]float64{math.NaN()}, 6)))
	measured := []string{"TP (ug/L)", "Cover (quadrat 1)", "tree_height", "count", "lipid", "core_depth"}
	for _, name := range append([]string{"COMID", "lake_id", "SampleID", "plot", "plot_no", "wgt", "x"}, measured...) {
		table.Columns = append(table.Columns, frame.NumberColumn(name, numbers))
	}
	for _, name := range []string{"reason", "Field notes", "status", "visit_time", "LakeName", "composite", "condition"} {
		table.Columns = append(table.Columns, frame.TextColumn(name, classes))
	}
	if got := Measurements(table); !slices.Equal(got, append(measured, "condition")) {
		t.Errorf("suggested: %q", got)
	}
}
