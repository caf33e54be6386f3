package engine

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func optionsOf(line string) job.Options {
	options := job.Options{}
	for _, setting := range strings.Fields(line) {
		flag, value, _ := strings.Cut(setting, "=")
		options[flag] = value
	}
	return options
}

func runLine(t *testing.T, command string, files jobtest.Files, line string) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), command, files, optionsOf(line))
}

func lastOf(table *frame.Frame, column string) float64 {
	return table.Find(column).Values[table.Len()-1]
}

func rectangle(name string, left, right, top float64) job.File {
	const table = "WKT\n\"POLYGON((%[1]v 0,%[2]v 0,%[2]v %[3]v,%[1]v %[3]v,%[1]v 0))\"\n"
	return job.File{Name: name, Data: fmt.Appendf(nil, table, left, right, top)}
}

func TestCoverageCriteriaAndOptimaMatchThePeers(t *testing.T) {
	reference.Slow(t)
	path := reference.Open(t, "mapping-designs/frame.csv")
	cells := reference.CSV(t, path)
	samples := reference.CSV(t, reference.Open(t, "mapping-designs/samples.csv"))
	withExisting := func(first, count int) jobtest.Files {
		var rows []int
		for _, id := range samples.Find("id").Values[first : first+count] {
			rows = append(rows, int(id)-1)
		}
		files := jobtest.Input(t, path)
		files["legacy"] = jobtest.Written(t, "old.csv", cells.Take(rows))
		return files
	}
	const coverage = "design=coverage crs=32756 "
	const covariates = " spread-over=elevation_m,slope_deg,cos_aspect,cti,ndvi"
	for k, want := range [][2]float64{{192267.944286, 1.67587201883}, {93916.2261082, 1.63025832292},
		{171543.05612, 1.02946367684}, {176031.161041, 1.49423277096}} {
		gaps := runLine(t, "draw", withExisting(25*k, 25), coverage+"n=26"+covariates).Table("gaps")
		reference.Close(t, "on the map", gaps.Find("mssd").Values[0], want[0], 1e-9)
		reference.Close(t, "among covariates", gaps.Find("mssd_covariates").Values[0], want[1], 1e-9)
	}
	infill := runLine(t, "draw", withExisting(0, 10), coverage+"n=25")
	among := runLine(t, "draw", jobtest.Input(t, path), coverage+"n=25"+covariates)
	ratios := []float64{lastOf(infill.Table("gaps"), "mssd") / 103838.989083,
		lastOf(among.Table("gaps"), "mssd_covariates") / 1.02946367684}
	if slices.Max(ratios) > 1.02 || infill.Table("sites").Find("siteuse").Text(9) != "Legacy" {
		t.Errorf("the ratios to the peers are %v, with the sites %v", ratios, infill.Table("sites").Find("siteuse"))
	}
}

// Two sites cover two squares best from their centres. Kept to the left tenth, they line its edge.
func TestConfinedSitesCoverTheWholeFrame(t *testing.T) {
	files := jobtest.Files{"input": rectangle("field.csv", 0, 2000, 1000)}
	free := runLine(t, "draw", files, "design=coverage n=2")
	reference.Close(t, "mean squared distance", lastOf(free.Table("gaps"), "mssd")/(1e6/6), 1, 0.01)
	files["reachable"] = rectangle("verge.csv", 0, 200, 1000)
	for _, x := range runLine(t, "draw", files, "design=coverage n=2").Table("sites").Find("x").Values {
		if x < 190 || x > 200 {
			t.Errorf("a site is at %v", x)
		}
	}
	files["reachable"] = rectangle("elsewhere.csv", 3000, 3200, 1000)
	jobtest.Refused(t, Commands(), "draw", files, optionsOf("design=coverage n=2"), "room for 0 new sites")
}

func TestCoverageSitesAreKrigedButNeverWeighted(t *testing.T) {
	reference.Slow(t)
	field := rectangle("field.csv", 1000, 2000, 1000)
	measured := func(options string) job.File {
		sites := runLine(t, "draw", jobtest.Files{"input": field}, options).Table("sites")
		results := "siteID,status,zinc,kind\n"
		for i, x := range sites.Find("x").Values {
			results += fmt.Sprintf("%s,Sampled,%.0f,%d\n", sites.Find("siteID").Text(i), x/10+float64(i%3), i%2)
		}
		files := jobtest.Files{"input": jobtest.Written(t, "sites.csv", sites),
			"results": {Name: "results.csv", Data: []byte(results)}}
		return jobtest.Written(t, options[:8]+".csv", runLine(t, "join", files, "").Tables[0])
	}
	placed := measured("design=coverage n=20")
	random := measured("design=grts n=20 prefix=Old-")
	mixed := runLine(t, "stack", jobtest.Files{"input": random, job.InputFlag(1): placed}, "").Tables[0]
	for _, file := range []job.File{placed, jobtest.Written(t, "mixed.csv", mixed)} {
		for command, options := range map[string]string{
			"estimate": "var=zinc weight=zinc", "adjust": "", "change": "var=zinc survey=kind", "revisit": "",
			"trend": "var=zinc year=kind", "accuracy": "map=kind reference=kind", "rate": "cases=kind size=zinc",
			"risk": "var=kind stressor=status",
		} {
			jobtest.Refused(t, Commands(), command, jobtest.Files{"input": file}, optionsOf(options),
				"not a probability sample")
		}
		jobtest.Refused(t, Commands(), "draw", jobtest.Files{"input": field, "legacy": file}, optionsOf("n=60"),
			"not a probability sample")
		kriged := runLine(t, "krige", jobtest.Files{"input": file, "frame": field}, "var=zinc grid=400")
		reference.Close(t, "the kriged mean", kriged.Table("prediction").Find("Estimate").Values[1], 151, 0.02)
	}
}

func TestInfillGoesWhereTheVerdictIsUnsureAndSitesAreFew(t *testing.T) {
	// The doubt is greatest along x = 1,500, whose lower half has sites already.
	places := "x,y,Estimate,PAbove\n"
	for k := range 2500 {
		x := 1010 + 20*float64(k%50)
		places += fmt.Sprint(x, ",", 1010+20*(k/50), ",1,", 1/(1+math.Exp((1500-x)/40)), "\n")
	}
	files := jobtest.Text("map.csv", places)
	files["legacy"] = job.File{Name: "old.csv",
		Data: []byte("id,x,y\nExtra-7,1500,1060\nb,1500,1190\nc,1500,1310\nd,1500,1440\n")}
	sites := runLine(t, "infill", files, "n=4").Table("sites")
	for k, y := range slices.Sorted(slices.Values(sites.Find("y").Values)) {
		if x := sites.Find("x").Values[k]; math.Abs(x-1500) > 30 || math.Abs(y-1562-125*float64(k)) > 30 {
			t.Errorf("the sites are at %v, %v", sites.Find("x").Values, sites.Find("y").Values)
		}
	}
	if sites.Find("siteID").Text(0) != "Extra-08" || sites.Find("Estimate") != nil {
		t.Errorf("the first ID is %s, and the columns are %v", sites.Find("siteID").Text(0), sites.Names())
	}
	sure := jobtest.Text("map.csv", "x,y,PAbove\n1000,1000,0\n1000,2000,1\n2000,1000,0\n")
	jobtest.Refused(t, Commands(), "infill", sure, optionsOf("n=1"), "sure everywhere")
}

func TestAHotSpotsChanceIsThePlansOnTheSitesOfThatGrid(t *testing.T) {
	reference.Slow(t)
	plan := runLine(t, "size", nil, "hot-spot=10 area=1000000").Table("size")
	reference.Close(t, "spacing", lastOf(plan, "spacing"), 16.6929740762, 1e-6)
	reference.Close(t, "sites", lastOf(plan, "n"), math.Ceil(1e6/16.6929740762/16.6929740762), 0)
	jobtest.Refused(t, Commands(), "size", nil, optionsOf("hot-spot=10"), "area to search")

	grid := "x,y\n"
	for k := range 400 {
		grid += fmt.Sprint(1025+50*(k%20), ",", 25+50*(k/20), "\n")
	}
	files := jobtest.Text("grid.csv", grid)
	files["frame"] = rectangle("field.csv", 1000, 2000, 1000)
	raster := "ncols 10\nnrows 10\nxllcorner 1000\nyllcorner 0\ncellsize 100\n" + strings.Repeat("1 ", 100)
	points := job.File{Name: "field.asc", Data: []byte(raster)}
	rows := runLine(t, "inspect", jobtest.Files{"input": points}, "rows=true").Table("rows")
	cells := jobtest.Written(t, "field.tif", rows)
	for _, field := range []job.File{files["frame"], points, cells} {
		files["frame"] = field
		for options, want := range map[string]float64{"hot-spot=25": 78.54, "hot-spot=25 hot-spot-shape=0.5": 39.27} {
			if got := runLine(t, "balance", files, options).Findings[1]; math.Abs(*got.Estimate-want) > 0.5 {
				t.Errorf("%s on %s: %v", options, field.Name, got.Text)
			}
		}
	}
	// A small patch is hit by one site at most, and replacements do not count.
	drawn := runLine(t, "draw", jobtest.Files{"input": files["frame"]}, "n=20 over=20 hot-spot=30")
	reference.Close(t, "drawn sites", *drawn.Findings[1].Estimate/(100*20*math.Pi*900/1e6), 1, 0.04)
}

func TestAGridThatWasPlannedOnAFrameHasItsChanceWhenDrawn(t *testing.T) {
	reference.Slow(t)
	shape := func(rings string) job.File {
		const layer = `{"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:32618"}},
			"features": [{"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [%s]}}]}`
		return job.File{Name: "field.geojson", Data: fmt.Appendf(nil, layer, rings)}
	}
	square := shape("[[0,0],[1000,0],[1000,1000],[0,1000],[0,0]]")
	raster := "ncols 100\nnrows 100\nxllcorner 0\nyllcorner 0\ncellsize 5\n" + strings.Repeat("1 ", 10000)
	cells := runLine(t, "inspect", jobtest.Text("field.asc", raster), "rows=true crs=32618").Table("rows")
	for name, c := range map[string]struct {
		field job.File
		line  string
	}{
		"square": {square, "hot-spot=25 lattice=triangular chance=95"},
		"strip":  {shape("[[0,0],[2000,0],[2000,45],[0,45],[0,0]]"), "hot-spot=15 lattice=triangular chance=90"},
		"holed": {shape("[[0,0],[600,40],[250,500],[0,0]],[[200,100],[350,100],[270,300],[200,100]]"),
			"hot-spot=20 hot-spot-shape=0.5 lattice=triangular chance=99"},
		"raster": {jobtest.Written(t, "field.tif", cells), "hot-spot=20 chance=95"},
	} {
		plan := runLine(t, "size", jobtest.Files{"frame": c.field}, c.line+" frame-crs=32618").Table("size")
		for seed := 1; seed <= *gridSeeds; seed++ {
			drawn := runLine(t, "draw", jobtest.Files{"input": c.field},
				fmt.Sprint(c.line, " crs=32618 design=systematic n=", lastOf(plan, "n"), " seed=", seed))
			chance := *drawn.Findings[1].Estimate
			t.Log(name, lastOf(plan, "n"), chance)
			// A start that the plan did not try may be a little worse than all that it did.
			if goal := lastOf(plan, "chance"); chance < goal-0.5 || jobtest.Says(drawn, "hot-spot-chance-low") {
				t.Errorf("%s, seed %d: the chance is %v, and %v was planned", name, seed, chance, goal)
			}
		}
	}
	// The closed form's number falls short, and the warning's fix mends that.
	const line = "hot-spot=10 lattice=triangular chance=95 design=systematic seed=1 n="
	files := jobtest.Files{"input": square}
	fix := jobtest.Message(t, runLine(t, "draw", files, line+"3039"), "hot-spot-chance-low").Text.Fixes()[0]
	if mended := runLine(t, "draw", files, line+*fix.Value); *mended.Findings[1].Estimate < 95 {
		t.Errorf("after the fix: %q", mended.Summary)
	}
}

var gridSeeds = flag.Int("grid-seeds", 3, "how many times each planned grid is drawn")
