package compare

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
)

// stripes is a grid of 30 by 30 units, 10 m apart, whose value is that of its column. The last two are high.
func stripes() (files jobtest.Files, variance float64) {
	var text strings.Builder
	text.WriteString("x,y,column,value\n")
	var sum, squares float64
	for column := range 30 {
		value := float64(column*column%7 + 20*(column/28))
		sum += value / 30
		squares += value * value / 30
		for row := range 30 {
			fmt.Fprintf(&text, "%d,%d,c%d,%v\n", 10*column, 10*row, column, value)
		}
	}
	return jobtest.Text("stripes.csv", text.String()), squares - sum*sum
}

// Sites of one stripe are all alike, so a cluster tells as much as one site. Mixing changes no mean.
func TestClustersHaveTheirTextbookError(t *testing.T) {
	files, variance := stripes()
	for _, c := range []struct {
		options       job.Options
		units, places float64
	}{
		{job.Options{"cluster": "column", "per-cluster": "3"}, 30, 60},
		{job.Options{"composites": "5"}, 900, 20},
	} {
		for flag, value := range map[string]string{"var": "value", "designs": "srs", "n": "20", "trials": "600"} {
			c.options[flag] = value
		}
		summary := run(t, files, c.options).Tables[0]
		se := math.Sqrt(variance / 20 * (c.units - 20) / (c.units - 1))
		near(t, summary, 0, "bias", 0)
		near(t, summary, 0, "rmse", se)
		near(t, summary, 0, "relative_rmse", se/math.Sqrt(variance/c.places*(900-c.places)/899))
	}
}

// The high stripes are at the east edge, which subplots to the west of their site never reach.
func TestSubplotsAreRehearsedWithTheirEdge(t *testing.T) {
	files, _ := stripes()
	for _, loss := range []string{"0", "20"} {
		summary := run(t, files, job.Options{"var": "value", "designs": "grts", "n": "40", "trials": "400", "loss": loss,
			"subplots": "own", "subplot-offsets": "-30 0,-60 0,-90 0", "estimators": "auto,unweighted"}).Tables[0]
		bias := summary.Find("bias").Values
		rmse := summary.Find("rmse").Values
		if math.Abs(bias[0]) > 0.2*rmse[0] || bias[1] > -0.7*rmse[1] {
			t.Errorf("with %s%% lost, the weighted and plain means have biases %v and errors %v", loss, bias, rmse)
		}
		if sites := summary.Find("mean_sites").Values[0]; math.Abs(sites-40) > 0.1 {
			t.Errorf("%v plots were measured", sites)
		}
	}
}
