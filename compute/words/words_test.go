package words

import (
	"math"
	"strings"
	"testing"
)

func TestPhrases(t *testing.T) {
	for _, c := range [][2]string{
		{Number(1218381.76), "1,218,382"}, {Number(-0.000123456), "-0.0001235"}, {Number(99.996), "100"}, {Number(2.5), "2.5"},
		{Number(math.NaN()), "–"}, {Number(math.Inf(-1)), "-∞"}, {Number(3e-9), "3e-09"},
		{Fixed(-0.001, 2), "0.00"}, {Fixed(-1234.5, 1), "-1,234.5"},
		{Count(1, "site"), "1 site"}, {Count(2000, "site"), "2,000 sites"}, {Count(2, "stratum", "strata"), "2 strata"},
		{Quoted([]string{"a", "b", "c"}), `"a", "b" and "c"`}, {List(strings.Split("abcdefghij", "")), "a, b, c, d, e, f, g, h and 2 more"},
		{Rows([]int{4}), "row 4"}, {Rows([]int{4, 1200}), "rows 4 and 1200"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
