package compare

import (
	"flag"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/spatial"
	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var chainTrials = flag.Int("chain", 0, "run every cell of the study of the whole chain, with so many trials")

// chainFrame is a population for the study. Its file gains the columns of the other factors.
type chainFrame struct {
	name, file, variable, size string
	// distance is a minimum that refuses many sites.
	distance string
}

var chainFrames = []chainFrame{
	{"boston", "populations/boston.csv", "CMEDV", "RM", "1000"},
	{"elect80", "populations/elect80.csv", "turnout", "income", "100000"},
	{"voorst", "brus/grdVoorst.csv", "z", "", "120"},
	{"seine", "seine_rivers.zip", "", "", "6000"},
	{"carolina", "nc_counties.geojson", "NWSHARE", "BIR74", "20000"},
}

// load adds strata of west and east, categories of low and high values, and where the frame has none, a
// size that follows the values loosely. The rivers are cut into reaches, and given values that rise northwards.
func (c chainFrame) load(t *testing.T) job.File {
	reading, err := formats.Read(c.file, reference.Bytes(t, reference.Open(t, c.file)), map[string]formats.Options{"voorst": {X: "s1", Y: "s2"}}[c.name])
	if err != nil {
		t.Fatal(err)
	}
	f := reading.Frame
	if c.variable == "" {
		f = reaches(f.Geometry)
	}
	values, places := f.Columns[0].Values, f.Geometry.Centroids()
	if c.variable != "" {
		values = f.Find(c.variable).Values
	}
	sizes, halves, classes := make([]float64, f.Len()), make([]string, f.Len()), make([]string, f.Len())
	for i, v := range values {
		if sizes[i] = v * math.Exp(0.5*math.Sin(float64(i*i))); c.size != "" {
			sizes[i] = f.Find(c.size).Values[i]
		}
		halves[i], classes[i] = "west", "low"
		if places.X[i] > mean(places.X) {
			halves[i] = "east"
		}
	}
	for i, threshold := 0, 1.1*mean(sizes); i < f.Len(); i++ {
		if sizes[i] > threshold {
			classes[i] = "high"
		}
	}
	table := &frame.Frame{Geometry: f.Geometry, Columns: []*frame.Column{
		frame.NumberColumn("v", values), frame.NumberColumn("size", sizes), frame.TextColumn("half", halves), frame.TextColumn("class", classes)}}
	return written(t, table)
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v / float64(len(values))
	}
	return sum
}

func reaches(rivers *frame.Geometry) *frame.Frame {
	lines, box := frame.NewShapes(frame.Lines), rivers.Bounds()
	lines.CRS = rivers.CRS
	var values []float64
	for k, pieces := range spatial.Squares(spatial.Shapes(rivers), 8000) {
		spatial.AddFeature(lines, pieces...)
		values = append(values, 6+4*(spatial.Middle(pieces...).Y-box.MinY)/box.Height()+math.Sin(float64(k*k)))
	}
	return &frame.Frame{Geometry: lines, Columns: []*frame.Column{frame.NumberColumn("v", values)}}
}

// written is a table as a file. Points whose system is unknown go as columns.
func written(t *testing.T, table *frame.Frame) job.File {
	name := "table.zip"
	if g := table.Geometry; g.Kind == frame.Points && g.CRS == "" {
		name, table = "table.csv", frame.New("", table.With(frame.NumberColumn("x", g.X), frame.NumberColumn("y", g.Y)).Columns...)
	}
	return jobtest.Written(t, name, table)
}

type factor struct {
	name    string
	options job.Options
}

var (
	probabilities = []factor{{"equal", nil}, {"strata", job.Options{"stratum": "half", "allocation": "equal"}},
		{"caty", job.Options{"caty": "class"}}, {"aux", job.Options{"aux": "size"}}}
	departures = []factor{{"plain", nil}, {"loss", job.Options{"loss": "25"}}, {"legacy", nil}, {"mindis", nil},
		{"panel", job.Options{"n": "150", "revisit": "alternating", "cycle": "3"}}}
)

// Every design, kind of probability and departure from the plain survey is rehearsed with 50 measured sites.
// Without -chain, one cell in 41 is, which takes in each of them.
func TestTheWholeChainIsUnbiasedAndCovers(t *testing.T) {
	trials, cell := *chainTrials, 0
	if trials == 0 {
		if trials = 300; testing.Short() {
			t.Skip("a study")
		}
	}
	for _, c := range chainFrames {
		file := c.load(t)
		earlier := jobtest.Run(t, draw.Commands(), "draw", jobtest.Files{"input": file}, job.Options{"design": "srs", "n": "20", "seed": "1"})
		for _, d := range design.Designs() {
			for _, p := range probabilities {
				for _, departure := range departures {
					takes := (d.Unequal || p.name == "equal" || p.name == "strata") && (d.Constrained || departure.name != "legacy" && departure.name != "mindis")
					if cell++; !takes || *chainTrials == 0 && cell%41 != 0 {
						continue
					}
					files := jobtest.Files{"input": file}
					options := job.Options{"var": "v", "designs": d.Name, "n": "50", "estimators": "auto,horvitz-thompson", "trials": strconv.Itoa(trials), "seed": "1"}.
						With(p.options).With(departure.options)
					switch {
					case departure.name == "legacy":
						files["legacy"] = written(t, earlier.Tables[0])
					case departure.name == "mindis":
						options["mindis"] = c.distance
					case d.Totals:
						options["balance-on"] = "size"
					case d.Ranked:
						options["rank-by"] = "size"
					case d.Areas:
						options["gamma-from"] = "size"
					}
					t.Run(strings.Join([]string{c.name, d.Name, p.name, departure.name}, "/"), func(t *testing.T) { checkChain(t, files, options) })
				}
			}
		}
	}
}

func checkChain(t *testing.T, files jobtest.Files, options job.Options) {
	result, err := jobtest.Try(t, Commands(), "compare", files, options)
	if err != nil {
		for _, reason := range []string{"next to no chance", "only when they are equal", "cannot be drawn from", "could be placed", "fewer than its", "Use smaller sets"} {
			if strings.Contains(err.Error(), reason) {
				t.Skipf("refused: %v", err)
			}
		}
		t.Fatal(err)
	}
	summary, line := result.Table("summary"), ""
	for i, what := range []string{"mean", "total"} {
		get := func(column string) float64 { return summary.Find(column).Values[i] }
		trials := get("trials") - get("failures")
		bias, coverage := get("bias")/get("rmse"), get("coverage")
		line += fmt.Sprintf(" %s: bias %+.3f coverage %.3f rmse %.4g", what, bias, coverage, get("rmse"))
		// Over some thousand figures, chance alone seldom passes 3.5 standard errors.
		if what == "total" && !(math.Abs(bias) < 0.2+3.5/math.Sqrt(trials)) || !(coverage > 0.93-3.5*math.Sqrt(0.93*0.07/trials)) || get("failures") > 0.01*trials {
			t.Errorf("the %s has a bias of %.2f of its RMSE and covers %.3f, with %v failures", what, bias, coverage, get("failures"))
		}
	}
	t.Log(t.Name() + line)
}
