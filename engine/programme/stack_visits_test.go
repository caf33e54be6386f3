package programme

import (
	"testing"

	"quadrat/compute/frame"
)

func TestOnlyFilesThatMeasureAgainAreSurveys(t *testing.T) {
	ids := []string{"a", "b", "c", "d"}
	file := func(column string, values ...float64) *frame.Frame {
		return frame.New("", frame.TextColumn("siteID", ids), frame.NumberColumn(column, values))
	}
	source := []int{0, 0, 0, 0, 1, 1, 1, 1}
	years := frame.NumberColumn("year", []float64{2025, 2026}).Take(source)
	for name, c := range map[string]struct {
		second       *frame.Frame
		again, alike bool
	}{
		"a later visit":    {file("depth", 5, 6, 7, 4), true, true},
		"a corrected copy": {file("depth", 1, 2, 3, 9), false, true},
		"a laboratory":     {file("tp", 5, 6, 7, 8), false, false},
	} {
		table := frame.Stack("", file("depth", 1, 2, 3, 4), c.second)
		again := measuredAgain(table, table.Find("siteID"), source)
		if alike := measureAlike(table, table.Find("siteID"), years); again != c.again || alike != c.alike {
			t.Errorf("%s: measured again is %v, and alike is %v", name, again, alike)
		}
	}
}
