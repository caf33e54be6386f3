package kriging

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// sampledWheat is the 100 measured plots alone, with a frame.
func sampledWheat(t *testing.T, frame jobtest.Files) jobtest.Files {
	files := wheatFile(t, "yield", func(p plot) []any { return map[bool][]any{true: {p.yield}}[p.sampled()] })
	files["frame"] = frame[job.MainInput]
	return files
}

func rectangle(x0, y0, x1, y1 float64) string {
	return fmt.Sprintf(`"POLYGON((%[1]v %[2]v,%[3]v %[2]v,%[3]v %[4]v,%[1]v %[4]v,%[1]v %[2]v))"`, x0, y0, x1, y1)
}

func TestSitesAreMatchedToTheUnitsOfAFrame(t *testing.T) {
	options := job.Options{"var": "yield", "covariates": "half"}
	cells := []string{"wkt,half"}
	estimate, stdError := total(t, run(t, wheatFile(t, "yield,half", func(p plot) []any {
		cells = append(cells, rectangle(p.x-1.25, p.y-1.6, p.x+1.25, p.y+1.6)+","+p.half())
		return []any{p.yield, p.half()}
	}), options))

	points := wheatFile(t, "half", func(p plot) []any { return []any{p.half()} })
	sameRow(t, "total over points", run(t, sampledWheat(t, points), options), "prediction", 0, estimate, stdError)
	polygons := sampledWheat(t, jobtest.Text("cells.csv", strings.Join(cells, "\n")))
	sameRow(t, "total over cells", run(t, polygons, with(options, job.Options{"units": "true"})), "prediction", 0, estimate, stdError)

	west := wheatFile(t, "half", func(p plot) []any { return map[bool][]any{true: {p.half()}}[p.col <= 12] })
	jobtest.Refused(t, Commands(), "krige", sampledWheat(t, west), with(options, job.Options{"units": "true"}), "from the nearest unit")
	jobtest.Mentions(t, run(t, sampledWheat(t, west), job.Options{"var": "yield"}).Warnings, "check that this is it")
	short := wheatFile(t, "half", func(p plot) []any { return map[bool][]any{true: {p.half()}}[p.col < 25] })
	jobtest.Refused(t, Commands(), "krige", sampledWheat(t, short), options, "from the nearest unit")
	whole := sampledWheat(t, jobtest.Text("field.csv", "wkt\n"+rectangle(0, 0, 64, 68)))
	jobtest.Refused(t, Commands(), "krige", whole, job.Options{"var": "yield", "units": "true"}, "already measures this unit")
}

func TestUnequalDesignWeightsAreFlagged(t *testing.T) {
	files, options := open(t, "ny_sample.csv"), job.Options{"var": "PCTAGE65P"}
	files["frame"] = jobtest.File(t, reference.Open(t, "ny_tracts.csv"))
	result := run(t, files, options)
	jobtest.Mentions(t, result.Warnings, "unequal design weights")
	jobtest.Mentions(t, result.Summary, "over 281 units")
	if warnings := run(t, files, with(options, job.Options{"covariates": "POP8,zone"})).Warnings; strings.Contains(strings.Join(warnings, " "), "design weights") {
		t.Errorf("with the design's variables as covariates: %q", warnings)
	}
}

// With no spatial part, the mean of a surface is the sample mean with no finite-population correction.
func TestPolygonsOfIndependentValues(t *testing.T) {
	var sum, squares float64
	wheatFile(t, "", func(p plot) []any {
		if p.sampled() {
			sum, squares = sum+p.yield, squares+p.yield*p.yield
		}
		return nil
	})
	mean, stdError := sum/100, math.Sqrt((squares-sum*sum/100)/99/100)
	frame := jobtest.Text("field.csv", "wkt,part\n"+rectangle(0, 0, 64, 60)+",big\n"+rectangle(70, 0, 70.1, 0.1)+",tiny")
	result := run(t, sampledWheat(t, frame), job.Options{"var": "yield", "psill": "0", "per": "8", "by": "part"})
	sameRow(t, "mean", result, "prediction", 1, mean, stdError)
	sameRow(t, "total", result, "prediction", 0, mean*3840.01/8, stdError*3840.01/8)
	sameRow(t, "a polygon between the grid's points", result, "regions", 2, mean*0.01/8, stdError*0.01/8)
	jobtest.Mentions(t, result.Warnings, "off the frame")
}

// One site at the end of a line of length L, under exp(−h/φ), predicts the line's mean with variance
// σ²(1 − 2a + b) + nugget, where t = L/φ, a = (1 − e⁻ᵗ)/t and b = 2(t − 1 + e⁻ᵗ)/t².
func TestLineFrameMatchesTheIntegral(t *testing.T) {
	files := jobtest.Text("site.csv", "x,y,z\n1000,1000,7\n")
	files["frame"] = jobtest.Text("river.csv", "wkt\n\"LINESTRING(1000 1000,1300 1400)\"")[job.MainInput]
	result := run(t, files, job.Options{"var": "z", "nugget": "0.5", "psill": "3", "range": "250"})
	stdError := math.Sqrt(3*(1-(1-math.Exp(-2))+(1+math.Exp(-2))/2) + 0.5)
	sameRow(t, "mean", result, "prediction", 1, 7, stdError)
	sameRow(t, "total", result, "prediction", 0, 3500, 500*stdError)
}

func TestDefaultGridIsFineEnough(t *testing.T) {
	files, options := sampledWheat(t, jobtest.Text("field.csv", "wkt\n"+rectangle(0, 0, 64, 68))), job.Options{"var": "yield", "covariates": "x,y"}
	estimate, stdError := total(t, run(t, files, options))
	fine, fineError := total(t, run(t, files, with(options, job.Options{"grid": "60000", "totals-only": "true"})))
	reference.Close(t, "total", estimate, fine, 2e-4)
	reference.Close(t, "its standard error", stdError, fineError, 2e-3)

	elsewhere := sampledWheat(t, jobtest.Text("field.csv", "wkt\n"+rectangle(500, 500, 600, 600)))
	jobtest.Refused(t, Commands(), "krige", elsewhere, options, "none of the sites lies on field.csv")
}
