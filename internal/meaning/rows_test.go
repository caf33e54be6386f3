package meaning

import (
	"testing"

	"quadrat/compute/frame"
)

func TestRepeatedRowsAreGuessedFromTheirColumns(t *testing.T) {
	ids := frame.TextColumn("plot", []string{"a", "a", "b", "b"})
	for heading, want := range map[string]RowKind{
		"year": Visits, "replicate": Readings, "dbh": Members, "radius_m": Members, "pH": Readings,
	} {
		table := frame.New("results.csv", ids, frame.NumberColumn(heading, []float64{1, 2, 1, 2}))
		if got := Repeats(table, ids); got.Kind != want || got.Sites != 2 {
			t.Errorf("with %s, the rows are %+v, want %s", heading, got, want)
		}
	}
}

func TestCompositesNeedANameOrValuesThatChanceDoesNotExplain(t *testing.T) {
	for _, c := range []struct {
		heading string
		values  []float64
		want    bool
	}{
		{"composite", []float64{5, 5, 6, 6, 7, 7}, true},
		{"composite", []float64{5, 4, 6, 6, 7, 7}, false},
		{"bag", []float64{5.1, 5.1, 6.3, 6.3, 7, 7}, true},
		{"bag", []float64{5, 5, 6, 6, 7, 7}, false},
	} {
		groups := frame.TextColumn(c.heading, []string{"a", "a", "b", "b", "c", "c"})
		table := frame.New("sites.csv", groups, frame.NumberColumn("soc", c.values))
		if got := Composites(table, "soc") != nil; got != c.want {
			t.Errorf("%s with %v: composites is %t", c.heading, c.values, got)
		}
	}
}
