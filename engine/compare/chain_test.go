package compare

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"path"
	"slices"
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
	var data []byte
	if c.variable == "v" {
		data = simulated(c.file)
	} else {
		data = reference.Bytes(t, reference.Open(t, c.file))
	}
	var options formats.Options
	if strings.HasPrefix(c.file, "brus/") {
		options = formats.Options{X: "s1", Y: "s2"}
	}
	reading, err := formats.Read(c.file, data, options)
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

// chainCell is one rehearsal of the study.
type chainCell struct {
	frame                  chainFrame
	design                 design.Traits
	probability, departure factor
}

func (c chainCell) String() string {
	return strings.Join([]string{c.frame.name, c.design.Name, c.probability.name, c.departure.name}, "/")
}

// chainCells crosses the frames with every design, and with each kind of probability and departure that it takes.
func chainCells(frames []chainFrame) (cells []chainCell) {
	for _, f := range frames {
		for _, d := range design.Designs() {
			for _, p := range probabilities {
				for _, departure := range departures {
					if (d.Unequal || p.name == "equal" || p.name == "strata") &&
						(d.Constrained || departure.name != "legacy" && departure.name != "mindis") {
						cells = append(cells, chainCell{f, d, p, departure})
					}
				}
			}
		}
	}
	return cells
}

// mustBeRefused has patterns for path.Match of the only cells that may fail, and must, with part of the error.
var mustBeRefused = map[string]string{
	"[bev]*/bas/caty/*":       "only when they are equal",
	"[bev]*/bas/aux/*":        "only when they are equal",
	"boston/bas/equal/mindis": "next to no chance",
	"carolina/dust/*/panel":   "cannot be drawn from",
	"carolina/rss/*/panel":    "cannot be drawn from",
	"seine/rss/strata/panel":  "Use smaller sets",
}

// tooWide and tooNarrow have patterns of the cells that are known to miss, with the width or coverage that each is
// held to. The manual lists them.
var (
	tooWide = map[string]float64{"tracts/systematic/equal/plain": 3, "transects/systematic/equal/plain": 3.1,
		"hills/bas/equal/plain": 3.1}
	tooNarrow = map[string]float64{"tracts/one-per-stratum/equal/*": 0.83, "hills/systematic/equal/plain": 0.88}
)

func lookUp[T any](patterns map[string]T, c chainCell) (value T, found bool) {
	for pattern, v := range patterns {
		if matched, _ := path.Match(pattern, c.String()); matched { // A bad pattern matches nothing.
			return v, true
		}
	}
	return value, false
}

// chainSlice has each design under each departure once, with the frames and probabilities taking turns, and one
// cell of each kind that must be refused.
func chainSlice(cells []chainCell) (chosen []chainCell) {
	var pairs []string
	byPair := map[string][]chainCell{}
	refused := map[string]bool{}
	for _, c := range cells {
		if reason, refuses := lookUp(mustBeRefused, c); refuses {
			if key := c.design.Name + reason; !refused[key] {
				refused[key] = true
				chosen = append(chosen, c)
			}
			continue
		}
		pair := c.design.Name + "/" + c.departure.name
		if byPair[pair] == nil {
			pairs = append(pairs, pair)
		}
		byPair[pair] = append(byPair[pair], c)
	}
	for k, pair := range pairs {
		// 7 shares no factor with the 10 or 20 cells of a pair.
		chosen = append(chosen, byPair[pair][7*k%len(byPair[pair])])
	}
	return chosen
}

// Every design, kind of probability and departure from the plain survey is rehearsed with 50 measured sites.
func TestTheWholeChainIsUnbiasedAndCovers(t *testing.T) {
	reference.Slow(t)
	cells := chainCells(chainFrames)
	if *chainTrials == 0 {
		cells = chainSlice(cells)
	}
	runChain(t, cells)
}

// heldOutFrames had no part in choosing the floors of the variance. The polygons and the lines have a
// smooth surface, where those matter most.
var heldOutFrames = []chainFrame{
	{name: "tracts", file: "ny_tracts.csv", variable: "PEXPOSURE", size: "POP8"},
	{name: "kandahar", file: "brus/grdKandahar.csv", variable: "agri"},
	{name: "hills", file: "hills.geojson", variable: "v"},
	{name: "transects", file: "transects.geojson", variable: "v"},
}

// simulated is a GeoJSON file of 900 square plots, or of 30 lines in 30 pieces each, on a smooth surface.
func simulated(name string) []byte {
	var features []string
	for k := range 900 {
		column := float64(k % 30)
		row := float64(k / 30)
		x := 500_000 + 100*column
		y := 4_500_000 + 100*row
		shape := fmt.Sprintf(`"LineString","coordinates":[[%[1]v,%[2]v],[%[3]v,%[2]v]]`, x, y, x+100)
		if name == "hills.geojson" {
			shape = fmt.Sprintf(`"Polygon","coordinates":[[[%[1]v,%[2]v],[%[3]v,%[2]v],[%[3]v,%[4]v],[%[1]v,%[4]v],`+
				`[%[1]v,%[2]v]]]`, x, y, x+100, y+100)
		}
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"v":%v},"geometry":{"type":%s}}`,
			10+column/10+3*math.Sin(column/7)*math.Cos(row/9), shape))
	}
	return []byte(`{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:32618"}},` +
		`"features":[` + strings.Join(features, ",") + "]}")
}

func TestTheTunedConstantsHoldOnOtherPopulations(t *testing.T) {
	if *chainTrials == 0 {
		t.Skip("a study: give -chain")
	}
	runChain(t, slices.DeleteFunc(chainCells(heldOutFrames), func(c chainCell) bool {
		spread := c.design.Name == "grts" || c.design.Name == "bas"
		return c.probability.name != "equal" && (c.probability.name != "aux" || c.design.Name != "grts") ||
			!spread && !c.design.Cells || c.departure.name == "mindis" || c.departure.name == "panel"
	}))
}

// The bounds. A local variance overstates the error of a well-spread sample under a strong pattern, so only the
// other designs have a bound on each cell's coverage. All together have one on their average.
const (
	leastCoverage, mostCoverage  = 0.93, 0.98
	mostMeanCoverage             = 0.985
	mostBias                     = 0.2
	mostWidth, mostBalancedWidth = 1.35, 2.5
)

func runChain(t *testing.T, cells []chainCell) {
	inputs := map[string]jobtest.Files{}
	var coverages []float64
	for _, c := range cells {
		t.Run(c.String(), func(t *testing.T) {
			if inputs[c.frame.name] == nil {
				files := jobtest.Files{"input": c.frame.load(t)}
				earlier := jobtest.Run(t, draw.Commands(), "draw", files, job.Options{"design": "srs", "n": "20", "seed": "1"})
				files["legacy"] = written(t, earlier.Tables[0])
				inputs[c.frame.name] = files
			}
			files, options := c.request(inputs[c.frame.name])
			if reason, refuses := lookUp(mustBeRefused, c); refuses {
				jobtest.Refused(t, Commands(), "compare", files, options, reason)
				return
			}
			// A short run passes a cell only if it is within the bounds as they stand. Any other is run at length.
			trials := cmp.Or(*chainTrials, 100)
			summary := rehearse(t, files, options, trials)
			if *chainTrials == 0 && c.faults(summary, 0) != nil {
				summary = rehearse(t, files, options, 800)
			}
			for _, fault := range c.faults(summary, 3.5) {
				t.Error(fault)
			}
			coverages = append(coverages, summary.Find("coverage").Values...)
		})
	}
	if average := mean(coverages); len(coverages) >= 40 && (average < 0.95 || average > mostMeanCoverage) {
		t.Errorf("the cells cover %.3f on average", average)
	}
}

func (c chainCell) request(inputs jobtest.Files) (jobtest.Files, job.Options) {
	files := jobtest.Files{"input": inputs["input"]}
	options := job.Options{"var": "v", "designs": c.design.Name, "n": "50", "seed": "1",
		"estimators": "auto,horvitz-thompson"}.With(c.probability.options).With(c.departure.options)
	switch {
	case c.departure.name == "legacy":
		files["legacy"] = inputs["legacy"]
	case c.departure.name == "mindis":
		options["mindis"] = c.frame.distance
	case c.design.Totals:
		options["balance-on"] = "size"
	case c.design.Ranked:
		options["rank-by"] = "size"
	case c.design.Areas:
		options["gamma-from"] = "size"
	}
	return files, options
}

// rehearse returns a row for the mean and one for the total.
func rehearse(t *testing.T, files jobtest.Files, options job.Options, trials int) *frame.Frame {
	options = options.With(job.Options{"trials": strconv.Itoa(trials)})
	summary := jobtest.Run(t, Commands(), "compare", files, options).Table("summary")
	for i, what := range []string{"mean", "total"} {
		get := func(column string) float64 { return summary.Find(column).Values[i] }
		t.Logf("%s, %d trials, %s: bias %+.3f coverage %.3f width %.2f", t.Name(), trials, what,
			get("bias")/get("rmse"), get("coverage"), get("width")/(2*1.96*get("rmse")))
	}
	return summary
}

// faults lists the bounds that a cell passes by more than so many Monte Carlo errors. Over some thousand figures,
// chance alone seldom passes 3.5. Width is that of the median interval over that of ±1.96 RMSE.
func (c chainCell) faults(summary *frame.Frame, errors float64) (faults []string) {
	widest := mostWidth
	if c.design.Balanced || c.design.Name == "dust" || c.departure.name == "mindis" {
		widest = mostBalancedWidth
	}
	if known, found := lookUp(tooWide, c); found {
		widest = known
	}
	least, found := lookUp(tooNarrow, c)
	if !found {
		least = leastCoverage
	}
	for i, what := range []string{"mean", "total"} {
		get := func(column string) float64 { return summary.Find(column).Values[i] }
		check := func(holds bool, figure string, value float64) {
			if !holds {
				faults = append(faults, fmt.Sprintf("the %s has a %s of %.3f", what, figure, value))
			}
		}
		slack := errors / math.Sqrt(get("trials")-get("failures"))
		bias := get("bias") / get("rmse")
		coverage := get("coverage")
		width := get("width") / (2 * 1.96 * get("rmse"))
		check(what == "mean" || math.Abs(bias) < mostBias+slack, "bias over its RMSE", bias)
		check(coverage >= least-slack*math.Sqrt(least*(1-least)), "coverage", coverage)
		check(widest > mostWidth || coverage <= mostCoverage+slack*math.Sqrt(mostCoverage*(1-mostCoverage)),
			"coverage", coverage)
		check(width <= widest*(1+slack/math.Sqrt2), "width", width)
		check(get("failures") <= 0.01*get("trials"), "count of failures", get("failures"))
	}
	return faults
}
