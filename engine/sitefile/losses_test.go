package sitefile_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// patterned is a population with a value, and a limit that half of it is above.
type patterned struct {
	files   jobtest.Files
	reading string
	// places has the units of a list, or a fine grid over an area.
	places *frame.Frame
	value  func(places *frame.Frame, i int) float64
}

func patternedList(path, column string) func(*testing.T) patterned {
	return func(t *testing.T) patterned {
		points := population(t, reference.Open(t, path))
		points = points.With(points.Find(column).Renamed("measured"))
		value := func(places *frame.Frame, i int) float64 { return places.Find("measured").Values[i] }
		return patterned{next(t, points), "x=x y=y", points, value}
	}
}

func smoothArea(t *testing.T) patterned {
	files, _ := raggedArea()
	grid := spatial.Grid(readFile(t, files).Geometry, 100_000)
	value := func(places *frame.Frame, i int) float64 {
		x := places.Geometry.X[i] - 500000
		y := places.Geometry.Y[i] - 4500000
		return 100 + x/20 + 15*math.Sin(y/150)
	}
	return patterned{files, "crs=32618", &frame.Frame{Geometry: frame.NewPoints(grid.X, grid.Y)}, value}
}

// lossCell is a population and what happens in the field.
type lossCell struct {
	name string
	load func(*testing.T) patterned
	n    int
	// field is "replaced", "not replaced", "non-target" for a tenth of the units beside the refusals, or "blank" for
	// values that are missing without a status.
	field string
	quick bool
}

const refusalRate = 0.2

func lossCells() (cells []lossCell) {
	for _, p := range []lossCell{
		{name: "tracts", load: patternedList("ny_tracts.csv", "PEXPOSURE"), n: 180, quick: true},
		{name: "tracts", load: patternedList("ny_tracts.csv", "PEXPOSURE"), n: 50},
		{name: "all tracts", load: patternedList("ny_tracts.csv", "PEXPOSURE"), n: 281},
		{name: "unpatterned tracts", load: patternedList("ny_tracts.csv", "POP8"), n: 180},
		{name: "Boston", load: patternedList("populations/boston.csv", "NOX"), n: 250},
		{name: "smooth area", load: smoothArea, n: 60},
	} {
		for _, field := range []string{"replaced", "not replaced", "non-target", "blank"} {
			isCensus := p.name == "all tracts"
			if field == "replaced" && isCensus || field == "non-target" && p.name == "smooth area" {
				continue
			}
			cell := p
			cell.field = field
			cell.quick = p.quick && (field == "replaced" || field == "non-target")
			cells = append(cells, cell)
		}
	}
	return cells
}

// isTarget scatters the non-target units by their coordinates.
func (c lossCell) isTarget(places *frame.Frame, i int) bool {
	return c.field != "non-target" || int(places.Find("x").Values[i]/10)%10 != 0
}

func (c lossCell) draw(t *testing.T, p patterned, seed int) *frame.Frame {
	settings := fmt.Sprintf("%s n=%d seed=%d", p.reading, c.n, seed)
	if c.field == "replaced" {
		settings += " over=" + strconv.Itoa(c.n/2)
	}
	return run(t, "draw", p.files, settings).Tables[0]
}

// visit measures the sites, of which some refuse, and adjusts their weights.
func (c lossCell) visit(t *testing.T, p patterned, sites *frame.Frame, seed int, value func(int) float64) *frame.Frame {
	r := rng.New(uint64(seed), "blanks", 0)
	values := make([]float64, sites.Len())
	truly := slices.Repeat([]string{"Sampled"}, sites.Len())
	for i := range values {
		values[i] = value(i)
		if c.field == "blank" && r.Float64() < refusalRate {
			values[i] = math.NaN()
		}
		if !c.isTarget(sites, i) {
			truly[i] = "Non-target"
		}
	}
	sites = sites.With(frame.NumberColumn("v", values), frame.TextColumn("truly", truly))
	if c.field == "blank" {
		return sites
	}
	return run(t, "adjust", next(t, evaluate(sites, refusalRate, seed)), p.reading).Tables[0]
}

// truth has the target population's values in order.
func (c lossCell) truth(p patterned) (values []float64) {
	for i := range p.places.Len() {
		if c.isTarget(p.places, i) {
			values = append(values, p.value(p.places, i))
		}
	}
	slices.Sort(values)
	return values
}

func (c lossCell) String() string { return fmt.Sprint(c.name, " ", c.n, " ", c.field) }

func TestRefusalsInABalancedSampleAreCovered(t *testing.T) {
	for _, c := range lossCells() {
		t.Run(c.String(), func(t *testing.T) {
			n := trials(t, c.quick) / 2
			p := c.load(t)
			values := c.truth(p)
			limit := values[len(values)/2]
			below, _ := slices.BinarySearch(values, limit)
			mean := tally{truth: stat.Mean(values, nil)}
			share := tally{truth: 100 * float64(below) / float64(len(values))}
			for seed := range n {
				drawn := c.draw(t, p, seed+1)
				sites := c.visit(t, p, drawn, seed, func(i int) float64 { return p.value(drawn, i) })
				classes := make([]string, sites.Len())
				for i, v := range sites.Find("v").Values {
					if !math.IsNaN(v) {
						classes[i] = map[bool]string{true: "low", false: "more"}[v < limit]
					}
				}
				files := next(t, sites.With(frame.TextColumn("class", classes)))
				result := run(t, "estimate", files, p.reading+" statistics=mean,cat var=v,class")
				mean.add(result.Table("mean"), 0)
				share.add(percentages(result.Table("cat")), 0)
			}
			mean.check(t, "mean", 0.95, 1.5)
			share.check(t, "share", 0.95, 1.5)
		})
	}
}

func percentages(classes *frame.Frame) *frame.Frame {
	for _, name := range []string{"Estimate", "LCB95Pct", "UCB95Pct"} {
		classes = classes.With(classes.Find(name + ".P").Renamed(name))
	}
	return classes
}

// Every value grows by half, so the change is as patterned as the values.
func TestAChangeWithRefusalsIsCovered(t *testing.T) {
	for _, c := range lossCells() {
		for _, refusers := range []string{"same", "other"} {
			t.Run(c.String()+" "+refusers, func(t *testing.T) {
				n := trials(t, c.n == 281 && c.field != "not replaced" && refusers == "same") / 4
				p := c.load(t)
				change := tally{truth: stat.Mean(c.truth(p), nil) / 2}
				for seed := range n {
					drawn := c.draw(t, p, seed+1)
					var years []*frame.Frame
					for year, growth := range []float64{1, 1.5} {
						luck := 2 * seed
						if refusers == "other" {
							luck += year
						}
						sites := c.visit(t, p, drawn, luck, func(i int) float64 { return growth * p.value(drawn, i) })
						named := slices.Repeat([]float64{float64(2020 + year)}, sites.Len())
						years = append(years, sites.With(frame.NumberColumn("year", named)))
					}
					files := next(t, frame.Stack("", years...))
					means := run(t, "change", files, p.reading+" survey=year table=mean var=v").Table("mean")
					change.add(means.With(means.Find("DiffEst").Renamed("Estimate")), 0)
				}
				change.check(t, "change", 0.95, 1.5)
			})
		}
	}
}

// When every unit is visited, those that answer are a simple random sample, however strong the pattern.
func TestACensusWithRefusalsIsASimpleRandomSample(t *testing.T) {
	p := patternedList("ny_tracts.csv", "PEXPOSURE")(t)
	for _, field := range []string{"not replaced", "non-target", "blank"} {
		c := lossCell{n: 281, field: field}
		drawn := c.draw(t, p, 1)
		sites := c.visit(t, p, drawn, 1, func(i int) float64 { return p.value(drawn, i) })
		measured := slices.DeleteFunc(slices.Clone(sites.Find("v").Values), math.IsNaN)
		m := float64(len(measured))
		want := stat.StdDev(measured, nil) * math.Sqrt(1/m-1/float64(len(c.truth(p))))
		result := run(t, "estimate", next(t, sites), p.reading+" table=mean var=v")
		reference.Close(t, field, first(result, "mean", "StdError")/want, 1, 1e-3)
		cdf := run(t, "estimate", next(t, sites), p.reading+" table=cdf var=v").Table("cdf")
		share := cdf.Find("Estimate.P").Values[cdf.Len()/3]
		want = math.Sqrt(share * (100 - share) * m / (m - 1) * (1/m - 1/float64(len(c.truth(p)))))
		reference.Close(t, field+", CDF", cdf.Find("StdError.P").Values[cdf.Len()/3]/want, 1, 1e-3)
	}
}

func TestSpsurveysVarianceOfACensusWithBlanksHasNoBounds(t *testing.T) {
	p := patternedList("ny_tracts.csv", "PEXPOSURE")(t)
	c := lossCell{n: 281, field: "blank"}
	drawn := c.draw(t, p, 1)
	sites := c.visit(t, p, drawn, 1, func(i int) float64 { return p.value(drawn, i) })
	result := run(t, "estimate", next(t, sites), p.reading+" table=mean var=v variance=srs fpc=281")
	jobtest.Message(t, result, "missing-values-counted-as-sampled")
	if se := first(result, "mean", "StdError"); se != 0 || !math.IsNaN(first(result, "mean", "LCB95Pct")) {
		t.Errorf("the standard error is %v, with the lower bound %v", se, first(result, "mean", "LCB95Pct"))
	}
}

// Five values may all lie below the mean of a skewed population, so the largest of them is no limit to a total.
func TestTheLargestValueSeenDoesNotCapATotal(t *testing.T) {
	points := population(t, reference.Open(t, "populations/boston.csv"))
	points = withTarget(points, "scattered", 0.1)
	files := next(t, points)
	capped := 0
	for seed := range 30 {
		drawn := run(t, "draw", files, "x=x y=y n=4 over=8 seed="+strconv.Itoa(seed+1)).Tables[0]
		sites := run(t, "adjust", next(t, evaluate(drawn, 0, seed)), "").Tables[0]
		result := run(t, "estimate", next(t, sites), "statistics=mean,total var=CRIM")
		frameSize := float64(points.Len())
		uncut := first(result, "total", "Estimate") + first(result, "total", "MarginofError")
		want := min(uncut, frameSize*first(result, "mean", "UCB95Pct"))
		if sites.Find(sitefile.TargetError) != nil && want > frameSize*slices.Max(sites.Find("CRIM").Values) {
			capped++
		}
		if got := first(result, "total", "UCB95Pct"); got < want*(1-1e-9) {
			t.Errorf("seed %d: the upper bound is %v, want at least %v", seed+1, got, want)
		}
	}
	if capped < 3 {
		t.Errorf("only %d samples had a bound beyond their largest value", capped)
	}
}

func TestLostSubplotsLeaveTheFrameWhole(t *testing.T) {
	files, _ := raggedArea()
	sites := next(t, run(t, "draw", files, "crs=32618 subplots=fia n=20 over=3 seed=1").Tables[0])
	for _, lost := range []string{"Site-03=no-access", "Site-03-1=no-access", "Site-03=non-target"} {
		result := run(t, "adjust", sites, "crs=32618 otherwise=sampled set="+lost)
		if upper := first(result, "extent", "UCB95Pct.U"); upper > first(result, "sites", sitefile.FrameSize)*(1+1e-9) {
			t.Errorf("%s: the target population may measure %v, which is more than the frame", lost, upper)
		}
		isSubplot := lost == "Site-03-1=no-access"
		if needed := first(result, "progress", "replacements_needed"); (needed == 0) != isSubplot {
			t.Errorf("%s: %v replacements are needed", lost, needed)
		}
	}
}

func TestGridsAndCellsSayWhereTheirIntervalsMiss(t *testing.T) {
	for _, c := range []struct {
		file, settings, id string
		said               bool
	}{
		{"ny_tracts.csv", "design=one-per-stratum", "cell-weights-uneven", true},
		{"wheat.csv", "design=one-per-stratum", "cell-weights-uneven", false},
		{"wheat.csv", "design=systematic", "grid-interval-approximate", true},
	} {
		sites := run(t, "draw", open(t, c.file), "n=50 seed=1 "+c.settings).Tables[0]
		if result := run(t, "estimate", next(t, sites), "table=mean var=x"); jobtest.Says(result, c.id) != c.said {
			t.Errorf("%s with %s: %v", c.file, c.settings, result.Warnings)
		}
	}
}
