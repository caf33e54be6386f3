package draw

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
)

func TestRareStrataGetTheirFloor(t *testing.T) {
	var text strings.Builder
	text.WriteString("x,y,class\n")
	for class, units := range map[string]int{"a": 600, "b": 300, "c": 40, "d": 5} {
		for i := range units {
			fmt.Fprintf(&text, "%d,%d,%s\n", 1000+i, 1000+units, class)
		}
	}
	files, options := jobtest.Text("map.csv", text.String()), job.Options{"stratum": "class", "min-n": "20", "n": "115", "seed": "1"}
	got := jobtest.Run(t, Commands(), "draw", files, options).Table("strata").Find("base").Values
	if want := []float64{60, 30, 20, 5}; !slices.Equal(got, want) {
		t.Errorf("the strata have %v sites, want %v", got, want)
	}
	jobtest.Refused(t, Commands(), "draw", files, options.With(job.Options{"n": "64"}), "at least 65 sites")
	jobtest.Refused(t, Commands(), "draw", files, options.With(job.Options{"n": "64"}),
		"64 sites is too small to have at least 20 sites in each of the 4 strata")
}
