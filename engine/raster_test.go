package engine

import (
	"flag"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var rasterSurveys = flag.Int("rasters", 0, "rehearse so many surveys of a raster by each design")

// patchy is a raster with a lake, three classes and a skewed, clustered amount, which "proxy" follows loosely.
type patchy struct {
	file job.File
	// bands has each one's values, row after row, and total is that of the amounts.
	bands        map[string][]float64
	total, cells float64
}

func newPatchy(t *testing.T, columns, rows int) *patchy {
	p, r := &patchy{bands: map[string][]float64{}}, rand.New(rand.NewPCG(1, 2))
	for k := range columns * rows {
		x, y := float64(k%columns)/float64(columns), float64(k/columns)/float64(rows)
		field := math.Sin(9*x+4*y*y)*math.Cos(7*y+3*x*x) + 0.4*math.Sin(31*x*y)
		class, amount := math.Floor(min(max(field+1, 0), 2)), math.Ceil(10*math.Exp(field+0.4*r.NormFloat64()))
		if math.Hypot(x-0.6, y-0.4) < 0.15 {
			class = math.NaN()
		} else {
			p.total, p.cells = p.total+amount, p.cells+1
		}
		for name, v := range map[string]float64{"class": class, "amount": amount, "proxy": math.Ceil(amount * (0.5 + r.Float64()))} {
			p.bands[name] = append(p.bands[name], v)
		}
	}
	grid := &raster.Raster{Grid: raster.Grid{Columns: columns, Rows: rows, CRS: "EPSG:32612", Transform: [6]float64{500_000, 30, 0, 4_000_000, 0, -30}}}
	for _, name := range []string{"class", "amount", "proxy"} {
		like := raster.Band{Name: name, Type: raster.Int16, NoData: -1, HasNoData: true}
		grid.Bands = append(grid.Bands, grid.Derived(like, raster.FromValues(name, columns, p.bands[name]), func(v float64) float64 { return v }))
	}
	p.file = jobtest.Written(t, "map.tif", frame.OfRaster("", grid))
	return p
}

// do runs a command line, such as "draw n=5", on a main input and perhaps a frame.
func do(t *testing.T, line string, files jobtest.Files) *job.Result {
	t.Helper()
	words, options := strings.Fields(line), job.Options{}
	for _, word := range words[1:] {
		flag, value, _ := strings.Cut(word, "=")
		options[flag] = value
	}
	return jobtest.Run(t, Commands(), words[0], files, options)
}

func (p *patchy) draw(t *testing.T, options string, legacy ...*frame.Frame) *frame.Frame {
	files := jobtest.Files{job.MainInput: p.file}
	for _, sites := range legacy {
		files["legacy"] = jobtest.Written(t, "old.csv", sites)
	}
	return do(t, "draw "+options, files).Table("sites")
}

// A tenth of the visits fail at random. The full study is `go test ./engine -run WholeChainOnARaster -rasters 400 -v`.
func TestTheWholeChainOnARasterIsUnbiasedAndCovers(t *testing.T) {
	reference.Slow(t)
	p, surveys := newPatchy(t, 400, 300), *rasterSurveys
	designs := []struct{ options, legacy string }{
		{"design=systematic", ""}, {"near=1", "stratum=class allocation=equal n=45"}, {"design=one-per-stratum", ""},
		{"design=systematic stratum=class", ""}, {"design=rss rank-by=proxy", ""}, {"design=dust gamma=0.5 simulations=100", ""},
		{"aux=proxy", "n=45"}, {"stratum=class allocation=neyman neyman=proxy", ""},
	}
	if surveys == 0 {
		designs, surveys = designs[:2], 15
	}
	for _, d := range designs {
		var sum, squares, covered float64
		r := rand.New(rand.NewPCG(3, 4))
		for survey := range surveys {
			var legacy []*frame.Frame
			if d.legacy != "" {
				legacy = append(legacy, p.draw(t, d.legacy+" seed="+strconv.Itoa(surveys+survey)))
			}
			sites := p.draw(t, d.options+" n=120 seed="+strconv.Itoa(survey), legacy...)
			statuses := make([]string, sites.Len())
			for i := range statuses {
				if statuses[i] = "sampled"; strings.HasPrefix(sites.Find("siteuse").Text(i), "Near") {
					statuses[i] = "not evaluated"
				} else if r.Float64() < 0.1 {
					statuses[i] = "no access"
				}
			}
			visited := jobtest.Written(t, "sites.csv", sites.With(frame.TextColumn("status", statuses)))
			adjusted := do(t, "adjust status=status", jobtest.Files{job.MainInput: visited}).Tables[0]
			total := do(t, "estimate var=amount", jobtest.Files{job.MainInput: jobtest.Written(t, "adjusted.csv", adjusted)}).Table("total")
			miss := total.Find("Estimate").Values[0]/p.total - 1
			if sum, squares = sum+miss, squares+miss*miss; total.Find("LCB95Pct").Values[0] <= p.total && p.total <= total.Find("UCB95Pct").Values[0] {
				covered++
			}
		}
		n := float64(surveys)
		bias, spread := sum/n, math.Sqrt((squares-sum*sum/n)/(n-1)/n)
		t.Logf("%+v: bias %.2f%% ± %.2f, coverage %.1f%%", d, 100*bias, 100*spread, 100*covered/n)
		if math.Abs(bias) > 4*spread || covered/n < 0.95-4*math.Sqrt(0.95*0.05/n) {
			t.Errorf("%+v is biased, or its intervals are too short", d)
		}
	}
}

// The same cells as a list of points are the reference.
func TestARasterServesAsItsListOfCellsDoes(t *testing.T) {
	reference.Slow(t)
	p := newPatchy(t, 400, 300)
	var list frame.Builder
	for k, class := range p.bands["class"] {
		if !math.IsNaN(class) {
			list.Row(frame.Int("x", 500_015+k%400*30), frame.Int("y", 3_999_985-k/400*30), frame.Number("class", class), frame.Number("proxy", p.bands["proxy"][k]))
		}
	}
	points, sites := jobtest.Written(t, "cells.csv", list.Frame("")), p.draw(t, "stratum=class allocation=equal n=45 seed=1")
	file := jobtest.Written(t, "sites.csv", sites.With(frame.TextColumn("status", strings.Fields(strings.Repeat("sampled ", 45)))))
	for _, c := range []struct {
		line, table, column string
		tolerance           float64
	}{
		{"estimate var=amount covariates=proxy calibration=ratio-by-stratum", "total", "Estimate", 1e-9},
		{"adjust status=status category=class", "", "wgt", 1e-9},
		// A share is measured by some 700 candidates, and ζ by 45 shares.
		{"balance stratum=class", "context", "zeta", 0.05},
		{"balance caty=class", "context", "zeta", 0.05},
		{"balance aux=proxy", "context", "zeta", 0.05},
	} {
		value := func(whole job.File) float64 {
			result := do(t, c.line, jobtest.Files{job.MainInput: file, "frame": whole})
			if c.table == "" {
				return result.Tables[0].Find(c.column).Values[0]
			}
			return result.Table(c.table).Find(c.column).Values[0]
		}
		if got, want := value(p.file), value(points); math.Abs(got/want-1) > c.tolerance {
			t.Errorf("%s gives %v, and %v from the list", c.line, got, want)
		}
	}
}

// Stratified random sampling has the variance Σ W²S²/n, whatever share of the pool each stratum has.
func TestRehearsalsOnARasterMatchTheClosedForm(t *testing.T) {
	reference.Slow(t)
	p := newPatchy(t, 400, 300)
	var counts, sums, squares [3]float64
	for k, class := range p.bands["class"] {
		if v := p.bands["amount"][k]; !math.IsNaN(class) {
			counts[int(class)], sums[int(class)], squares[int(class)] = counts[int(class)]+1, sums[int(class)]+v, squares[int(class)]+v*v
		}
	}
	var variance, noise float64
	for h, count := range counts {
		share := count / p.cells
		variance, noise = variance+share*share*(squares[h]/count-sums[h]*sums[h]/count/count)/20, noise+share*share/20
	}
	const design = " stratum=class allocation=equal n=60 seed=1"
	files := jobtest.Files{job.MainInput: p.file}
	result := do(t, "compare var=amount designs=srs,systematic trials=1000"+design, files)
	jobtest.Mentions(t, result.Methods, "were narrowed at random")
	summary := result.Table("summary")
	// From 1,000 trials a root mean square has a relative error of 2.2%, and the pool's deviations add 1.5%.
	if rmse := summary.Find("rmse").Values; math.Abs(rmse[0]/math.Sqrt(variance)-1) > 4*0.027 {
		t.Errorf("the errors are %v, want %v for the first", rmse, math.Sqrt(variance))
	}
	if bias, rmse := summary.Find("bias").Values[0], summary.Find("rmse").Values[0]; math.Abs(bias) > 4*rmse/math.Sqrt(1000) {
		t.Errorf("the bias is %v", bias)
	}
	anticipated := do(t, "anticipate designs=srs draws=10 nugget=1 psill=1e-9 range=1"+design, files).Table("summary")
	reference.Close(t, "the error from pure noise", anticipated.Find("se_mean").Values[0], math.Sqrt(noise), 1e-6)
}

// The amount is a line in its covariate, so kriging's total is that line's over the cells it is given.
func TestALargeRasterIsKrigedOnACoarserGrid(t *testing.T) {
	reference.Slow(t)
	const side = 1020
	heights, classes := make([]float64, side*side), make([]float64, side*side)
	var total, west float64
	for k := range heights {
		heights[k], classes[k] = float64(k%7+k/side%5), math.Min(1, float64(k%side/100))
		total, west = total+2+3*heights[k], west+1-classes[k]
	}
	grid := &raster.Raster{Grid: raster.Grid{Columns: side, Rows: side, CRS: "EPSG:32612", Transform: [6]float64{500_000, 30, 0, 4_000_000, 0, -30}},
		Bands: []*raster.Band{raster.FromValues("height", side, heights), raster.FromValues("part", side, classes)}}
	p := &patchy{file: jobtest.Written(t, "map.tif", frame.OfRaster("", grid))}
	sites := p.draw(t, "n=30 seed=1")
	values := make([]float64, sites.Len())
	for i, height := range sites.Find("height").Values {
		values[i] = 2 + 3*height
	}
	files := jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", sites.With(frame.NumberColumn("z", values))), "frame": p.file}
	result := do(t, "krige var=z covariates=height by=part", files)
	jobtest.Mentions(t, result.Notes, "one in 3 along each row")
	reference.Close(t, "total", result.Table("prediction").Find("Estimate").Values[0], total, 1e-3)
	reference.Close(t, "the west", result.Table("regions").Find("Estimate").Values[0], west*total/side/side, 1e-3)
	jobtest.Written(t, "predicted.tif", result.Table("sites"))
}
