package sitefile_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var plotTrials = flag.Int("plots", 0, "samples in each row of the full study of subplots and composites")

// raggedArea is a star of 30 spikes, between 250 and 700 m from its centre.
func raggedArea() (jobtest.Files, *frame.Geometry) {
	var corners []string
	var x, y []float64
	for k := range 61 {
		radius := 250 + float64(k%2)*(300+150*math.Sin(float64(k*k)))
		east, north := math.Sincos(float64(k%60) * math.Pi / 30)
		x = append(x, math.Round(500000+radius*east))
		y = append(y, math.Round(4500000+radius*north))
		corners = append(corners, fmt.Sprintf("[%.0f,%.0f]", x[k], y[k]))
	}
	file := textFile("star.geojson", `{"type":"Polygon","coordinates":[[`+strings.Join(corners, ",")+`]]}`)
	return jobtest.Files{job.MainInput: file}, frame.NewPoints(x, y)
}

// nearEdge is three times as high at the edge as far inside, and rises to the east.
func nearEdge(corners *frame.Geometry, x, y float64) float64 {
	nearest := math.Inf(1)
	for k := 1; k < corners.Len(); k++ {
		dx := corners.X[k] - corners.X[k-1]
		dy := corners.Y[k] - corners.Y[k-1]
		px := x - corners.X[k-1]
		py := y - corners.Y[k-1]
		along := min(1, max(0, (px*dx+py*dy)/(dx*dx+dy*dy)))
		nearest = min(nearest, math.Hypot(px-along*dx, py-along*dy))
	}
	return 50 + 100*math.Exp(-nearest/25) + (x-500000)/30
}

// plotStudy is a population whose mean is known.
type plotStudy struct {
	files      jobtest.Files
	reading    string
	mean, size float64
	value      func(sites *frame.Frame, i int, r *rand.Rand) float64
}

func readFile(t *testing.T, files jobtest.Files) *frame.Frame {
	reading, err := formats.Read(files[job.MainInput].Name, files[job.MainInput].Data, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return reading.Frame
}

func raggedStudy(t *testing.T) plotStudy {
	files, corners := raggedArea()
	area := readFile(t, files).Geometry
	s := plotStudy{files: files, reading: "crs=32618", size: area.TotalMeasure()}
	grid := spatial.Grid(area, 100_000)
	for k, x := range grid.X {
		s.mean += nearEdge(corners, x, grid.Y[k]) / float64(grid.Len())
	}
	s.value = func(sites *frame.Frame, i int, r *rand.Rand) float64 {
		return nearEdge(corners, sites.Geometry.X[i], sites.Geometry.Y[i]) * math.Exp(0.3*r.NormFloat64()-0.045)
	}
	return s
}

func listedStudy(t *testing.T, name, reading, column string) plotStudy {
	s := plotStudy{files: open(t, name), reading: reading}
	values := readFile(t, s.files).Find(column).Values
	s.size = float64(len(values))
	for _, v := range values {
		s.mean += v / s.size
	}
	s.value = func(sites *frame.Frame, i int, _ *rand.Rand) float64 { return sites.Find(column).Values[i] }
	return s
}

// visited loses 15% of the sites, each with all its subplots, and replaces them in order. It also loses 5% of the
// other subplots.
func visited(sites *frame.Frame, r *rand.Rand) *frame.Frame {
	statuses := make([]string, sites.Len())
	owed := map[string]int{}
	plots := sites.Find(sitefile.Cluster, sitefile.ID).Categories().Groups()
	slices.SortFunc(plots, func(a, b []int) int { return a[0] - b[0] })
	for _, rows := range plots {
		stratum := sites.Find(sitefile.Stratum).Text(rows[0])
		if sites.Find(sitefile.Use).Text(rows[0]) == "Over" {
			if owed[stratum] == 0 {
				continue
			}
			owed[stratum]--
		}
		isLost := r.Float64() < 0.15
		sampled := 0
		for _, i := range rows {
			statuses[i] = "No access"
			if !isLost && (!sitefile.HasSubplots(sites) || r.Float64() > 0.05) {
				statuses[i] = "Sampled"
				sampled++
			}
		}
		if sampled == 0 {
			owed[stratum]++
		}
	}
	return sites.With(frame.TextColumn("status", statuses))
}

// measure joins the results by subplot, or the mean of each composite's cores.
func (s plotStudy) measure(t *testing.T, sites *frame.Frame, r *rand.Rand) (survey *frame.Frame, plain float64) {
	key := sites.Find(sitefile.Composite, sitefile.ID).Categories()
	results := key.Name + ",measured\n"
	count := 0.0
	for code, rows := range key.Groups() {
		rows = slices.DeleteFunc(rows, func(i int) bool { return sites.Find("status").Text(i) != "Sampled" })
		sum := 0.0
		for _, i := range rows {
			sum += s.value(sites, i, r)
		}
		if len(rows) > 0 {
			results += fmt.Sprintf("%s,%v\n", key.Levels[code], sum/float64(len(rows)))
		}
		plain += sum
		count += float64(len(rows))
	}
	files := next(t, sites)
	files["results"] = textFile("results.csv", results)
	return run(t, "join", files, "").Tables[0], plain / count
}

// check allows three Monte Carlo errors beyond a bias of 0.2 of the RMSE. It returns that ratio for the plain mean.
func (s plotStudy) check(t *testing.T, name, design string, trials int) float64 {
	r := rng.New(1, name+design, 0)
	mean := &intervalTally{truth: s.mean}
	total := &intervalTally{truth: s.mean * s.size}
	var bias, plainBias, plainSquares float64
	for trial := range trials {
		drawn := run(t, "draw", s.files, fmt.Sprint(s.reading, " over=20 ", design, " seed=", trial+1)).Tables[0]
		joined, plain := s.measure(t, visited(drawn, r), r)
		adjusted := run(t, "adjust", next(t, joined), "").Tables[0]
		result := run(t, "estimate", next(t, adjusted), "var=measured statistics=mean,total")
		mean.add(t, result.Table("mean"), "")
		total.add(t, result.Table("total"), "")
		bias += first(result, "mean", "Estimate") - s.mean
		plainBias += plain - s.mean
		plainSquares += (plain - s.mean) * (plain - s.mean)
	}
	n := float64(trials)
	bias /= math.Sqrt(n * mean.squares)
	plainBias /= math.Sqrt(n * plainSquares)
	t.Logf("%s, %s: bias over RMSE %.2f, and %.2f for the plain mean", name, design, bias, plainBias)
	mean.check(t, "  mean")
	total.check(t, "  total")
	if math.Abs(bias) > max(0.2, 3/math.Sqrt(n)) {
		t.Errorf("%s, %s: the bias is %.2f of the RMSE", name, design, bias)
	}
	return plainBias
}

func TestSubplotsAndCompositesThroughTheChain(t *testing.T) {
	reference.Slow(t)
	ragged := raggedStudy(t)
	voorst := listedStudy(t, "brus/grdVoorst.csv", "crs=28992 x=s1 y=s2", "z")
	trials := max(60, *plotTrials)
	t.Run("Ragged", func(t *testing.T) {
		if plain := ragged.check(t, "Ragged", "n=40 subplots=square subplot-spacing=80", trials); plain > -0.5 {
			t.Errorf("the edge hardly matters here: the plain mean's bias is %.2f of its RMSE", plain)
		}
		ragged.check(t, "Ragged", "n=40 composites=8", trials)
	})
	if *plotTrials == 0 {
		return
	}
	boston := listedStudy(t, "populations/boston.csv", "", "CMEDV")
	studies := map[string]plotStudy{"Ragged": ragged, "Voorst": voorst, "Boston": boston}
	for _, row := range [][2]string{
		{"Ragged", "n=20 subplots=fia"}, {"Ragged", "n=20 subplots=l design=srs"},
		{"Ragged", "n=30 subplots=fia design=one-per-stratum"},
		{"Voorst", "n=20 subplots=fia"}, {"Voorst", "n=40 subplots=line subplot-spacing=100 stratum=stratum"},
		{"Voorst", "n=100 composites=20"}, {"Voorst", "n=40 composites=4 design=srs"}, {"Boston", "n=80 composites=20"},
	} {
		t.Run(row[0]+" "+row[1], func(t *testing.T) { studies[row[0]].check(t, row[0], row[1], trials) })
	}
}
