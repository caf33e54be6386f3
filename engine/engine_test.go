package engine_test

import (
	"slices"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestEveryFlagIsUniqueAndExplained(t *testing.T) {
	for _, command := range engine.Commands() {
		taken := []string{"table", "json", "out", "workers", "study", "help"}
		for _, field := range command.Fields() {
			if slices.Contains(taken, field.Flag) || field.Help == "" || field.Label == "" && !field.Hidden || strings.Contains(field.Help, "--") {
				t.Errorf("%s %s: --%s is taken, or lacks a label or plain help", command.Name, command.Study, field.Flag)
			}
			taken = append(taken, field.Flag)
		}
	}
}

func TestInspectMeasuresInMetres(t *testing.T) {
	size := func(name string) float64 {
		return jobtest.Run(t, engine.Commands(), "inspect", jobtest.Input(t, reference.Open(t, name)), nil).Table("frame").Find("size").Values[0]
	}
	reference.Close(t, "length", size("seine_rivers.zip"), 1_218_381.76, 1e-8)
	reference.Close(t, "area", size("formats/nc_albers.zip"), 127_031_514_322, 1e-11)
	// Both projections keep areas, so only the straightening of edges tells them apart.
	reference.Close(t, "area from degrees", size("nc_counties.geojson"), 127_031_514_322, 1e-5)
	// The state plane's scale is within 1 in 7,800 of true, so its areas are within twice that.
	reference.Close(t, "area from feet", size("formats/nc_stateplane_feet.zip"), 127_031_514_322, 2.0/7800)
}

func TestInspectDescribesColumns(t *testing.T) {
	columns := jobtest.Run(t, engine.Commands(), "inspect", jobtest.Text("a.csv", "depth,kind\n1,a\n,b\n4,a\n"), job.Options{}).Tables[0]
	var got []string
	for i := range columns.Len() {
		for _, c := range columns.Columns {
			got = append(got, c.Text(i))
		}
	}
	if want := "depth number 2 1 2 1 2.5 4 kind text 3 0 2   "; strings.Join(got, " ") != want {
		t.Errorf("got %q", got)
	}
}
