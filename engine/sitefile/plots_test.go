package sitefile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// raggedCells is 10 m cells with holes and spurs, in two zones, as points and as a raster.
func raggedCells(side int) (points, raster job.File, count int) {
	csv := "x,y,value\n"
	grid := fmt.Sprintf("ncols %d\nnrows %d\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -9\n", side, side)
	var rows, cells strings.Builder
	for row := range side {
		for column := range side {
			zone := 1 + (column+row/3)/(side*2/3)%2
			if (row*row+3*column*column+row*column)%7 < 2 {
				zone = -9
			} else {
				fmt.Fprintf(&rows, "%d,%d,%d\n", 10*column+5, 10*(side-row)-5, zone)
				count++
			}
			fmt.Fprint(&cells, zone, " ")
		}
		cells.WriteString("\n")
	}
	return textFile("cells.csv", csv+rows.String()), textFile("cells.asc", grid+cells.String()), count
}

// With a site in every cell, the weights that reach a cell are its expected weight in any sample.
func TestSubplotsGiveEveryCellTheSameWeight(t *testing.T) {
	points, raster, count := raggedCells(12)
	for _, file := range []job.File{points, raster} {
		for _, pattern := range []job.Options{
			{"subplots": "fia"}, {"subplots": "l", "subplot-spacing": "15"},
			{"subplots": "square", "subplot-spacing": "20", "stratum": "value"},
			{"subplots": "own", "subplot-offsets": "0 0, -25 5, 30@200"},
		} {
			pattern["n"] = fmt.Sprint(count)
			result := jobtest.Run(t, engine.Commands(), "draw", jobtest.Files{job.MainInput: file}, pattern)
			sites := result.Tables[0]
			weights := map[[2]float64]float64{}
			for i, w := range sites.Find(sitefile.Weight).Values {
				weights[[2]float64{math.Floor(sites.Geometry.X[i] / 10), math.Floor(sites.Geometry.Y[i] / 10)}] += w
			}
			if len(weights) != count || !slices.Contains(result.Table("subplots").Find("inside").Levels, "no") {
				t.Fatalf("%s, %v: subplots are in %d cells of %d", file.Name, pattern, len(weights), count)
			}
			for cell, w := range weights {
				reference.Close(t, fmt.Sprint(file.Name, pattern, cell), w, 1, 1e-9)
			}
		}
	}
}

// A large raster is read where the subplots fall. A subplot's share is found here by looking at the cells.
func TestSubplotsOnALargeRaster(t *testing.T) {
	points, raster, count := raggedCells(400)
	cells := map[[2]float64]string{}
	for _, line := range strings.Fields(string(points.Data))[1:] {
		var x, y float64
		var zone string
		if _, err := fmt.Sscanf(line, "%f,%f,%s", &x, &y, &zone); err != nil {
			t.Fatal(err)
		}
		cells[[2]float64{x, y}] = zone
	}
	result := run(t, "draw", jobtest.Files{job.MainInput: raster}, "n=30 subplots=line subplot-count=3 subplot-spacing=20")
	sites := result.Tables[0]
	var scaled []float64
	sum := 0.0
	for i, w := range sites.Find(sitefile.Weight).Values {
		x := sites.Geometry.X[i]
		y := sites.Geometry.Y[i]
		if got := sites.Find("value").Text(i); got != cells[[2]float64{x, y}] {
			t.Fatalf("the subplot at %v, %v has the value %q", x, y, got)
		}
		ways := 0.0
		for _, south := range []float64{0, 20, 40} {
			ways += float64(len(cells[[2]float64{x, y - south}]))
		}
		scaled = append(scaled, w*ways)
		sum += w
	}
	reference.Close(t, "weight times ways", slices.Max(scaled), slices.Min(scaled), 1e-9)
	reference.Close(t, "sum of weights", sum, float64(count), 1e-9)
}

func TestTreesJoinBySiteAndSubplot(t *testing.T) {
	area, _ := raggedArea()
	sites := run(t, "draw", area, "crs=32618 n=20 over=2 subplots=fia wgt-units=ha").Tables[0]
	list := "plot,subplot,dbh_cm\n"
	var trees, ground float64
	for i, w := range sites.Find(sitefile.Weight).Values {
		if sites.Find(sitefile.Use).Text(i) == "Base" {
			line := sites.Find(sitefile.Cluster).Text(i) + "," + sites.Find(sitefile.Subplot).Text(i) + ",20\n"
			list += strings.Repeat(line, i%4)
			trees += w * float64(i%4) * 50
			ground += w
		}
	}
	files := next(t, sites)
	files["results"] = textFile("trees.csv", list)
	survey := run(t, "join", files, "repeats=members plot-area=200").Tables[0]
	result := run(t, "estimate", next(t, survey), "var=members")
	reference.Close(t, "per ha", cellOf(t, result.Table("mean"), "Estimate", "members per ha"), trees/ground, 1e-9)
	reference.Close(t, "in all", cellOf(t, result.Table("total"), "Estimate", "members"), trees, 1e-9)
	reference.Close(t, "hectares", ground, sites.Find(sitefile.FrameSize).Values[0], 1e-9)

	// A replacement that has trees on one subplot was visited, so its other subplots have none.
	files["results"] = textFile("trees.csv", list+"Site-21,1,20\n")
	survey = run(t, "join", files, "repeats=members plot-area=200").Tables[0]
	for i, stands := range survey.Find(sitefile.MemberWeight).Values {
		if plot := survey.Find(sitefile.Cluster).Text(i); math.IsNaN(stands) != (plot == "Site-22") {
			t.Errorf("a row of %s stands for %v trees", plot, stands)
		}
	}

	files["results"] = textFile("trees.csv", "plot,dbh_cm\nSite-01,20\nSite-02,30\n")
	jobtest.Refused(t, engine.Commands(), "join", files, job.Options{"repeats": "members"}, "name whole sites")
}

// The mean and its standard error are those of the laboratory's four values. A replacement core that was joined
// before it was known to be taken gets its composite's result too.
func TestLaboratoryResultsJoinByComposite(t *testing.T) {
	area, _ := raggedArea()
	sites := run(t, "draw", area, "crs=32618 n=24 over=3 composites=4").Tables[0]
	files := next(t, sites)
	files["results"] = textFile("lab.csv", "sample,soc\nC1,10\nc2,12\nC03,17\nC4,13\n")
	joined := next(t, run(t, "join", files, "").Tables[0])
	lost := sites.Find(sitefile.ID).Text(0)
	adjusted := run(t, "adjust", joined, "otherwise=sampled set="+lost+"=no-access,Site-25=sampled").Tables[0]

	// A crew's statuses and the laboratory's results may come as two files.
	crew := "siteID,status\nSite-01,no access\nSite-25,sampled\nSite-26,\n"
	for k := 2; k <= 24; k++ {
		crew += fmt.Sprintf("Site-%02d,sampled\n", k)
	}
	both := jobtest.Files{job.MainInput: textFile("crew.csv", crew), job.InputFlag(1): files["results"]}
	files["results"] = jobtest.Written(t, "both.csv", run(t, "stack", both, "merge=true").Tables[0])
	withCrew := run(t, "adjust", next(t, run(t, "join", files, "").Tables[0]), "").Tables[0]

	for _, survey := range []jobtest.Files{joined, next(t, adjusted), next(t, withCrew)} {
		result := run(t, "estimate", survey, "var=soc")
		reference.Close(t, "mean", first(result, "mean", "Estimate"), 13, 1e-9)
		reference.Close(t, "standard error", first(result, "mean", "StdError"), math.Sqrt(26.0/3/4), 1e-9)
		// Student's bound on 3 degrees of freedom passes the largest of the four.
		size := sites.Find(sitefile.FrameSize).Values[0]
		reference.Close(t, "upper bound", first(result, "total", "UCB95Pct")/size, 13+3.182446*math.Sqrt(26.0/3/4), 1e-6)
	}
	files["results"] = textFile("lab.csv", "composite,soc\n1,10\n2,12\n3,17\n9,13\n")
	jobtest.Message(t, run(t, "join", files, ""), "results-match-no-site")
}

func TestEachCompositeCoversTheArea(t *testing.T) {
	square := jobtest.Text("field.geojson", `{"type":"Polygon","coordinates":`+
		`[[[500000,4500000],[500400,4500000],[500400,4500400],[500000,4500400],[500000,4500000]]]}`)
	// Eight cores at random leave 0.4 of the four quarters empty on average, and a strip would leave two.
	for _, design := range []string{"grts", "lpm2", "one-per-stratum", "systematic"} {
		empty, composites := 0, 0
		for seed := range 10 {
			sites := run(t, "draw", square, fmt.Sprint("crs=32618 n=64 composites=8 design=", design, " seed=", seed+1))
			places := sites.Tables[0].Geometry
			for _, cores := range sites.Tables[0].Find(sitefile.Composite).Groups() {
				quarters := map[[2]bool]bool{}
				for _, i := range cores {
					quarters[[2]bool{places.X[i] < 500200, places.Y[i] < 4500200}] = true
				}
				empty += 4 - len(quarters)
				composites++
			}
		}
		if mean := float64(empty) / float64(composites); mean > 0.2 {
			t.Errorf("with %s, a composite misses %.2f quarters", design, mean)
		}
	}
}

func TestSubplotsAndCompositesRefuseWhatTheyCannotWeigh(t *testing.T) {
	points, _, _ := raggedCells(12)
	files := jobtest.Files{job.MainInput: points}
	for _, c := range []struct{ settings, flag, cause string }{
		{"composites=4 aux=value", "composites", "unequal"},
		{"composites=1", "composites", "no interval"},
		{"composites=9 n=8", "composites", "too few"},
		{"composites=4 subplots=fia", "composites", "subplots"},
		{"subplots=fia near=1", "subplots", "nearest"},
		{"subplots=own subplot-offsets=10,20", "subplot-offsets", "not an offset"},
		{"subplots=own subplot-offsets=10@0,10@360", "subplot-offsets", "two subplots"},
		{"subplots=line subplot-spacing=0", "subplot-spacing", "one place"},
	} {
		if flag := jobtest.Refused(t, engine.Commands(), "draw", files, options(c.settings), c.cause); flag != c.flag {
			t.Errorf("%s is blamed on %q", c.settings, flag)
		}
	}
}

func TestEachYearsSubplotsStandForTheFrame(t *testing.T) {
	area, _ := raggedArea()
	visits := run(t, "draw", area, "crs=32618 n=30 subplots=square revisit=alternating cycle=3 years=3").Table("visits")
	for _, rows := range visits.Find("year").Categories().Groups() {
		year := visits.Take(rows)
		sum := 0.0
		for _, w := range year.Find(sitefile.Weight).Values {
			sum += w
		}
		reference.Close(t, "a year's weights", sum, year.Find(sitefile.FrameSize).Values[0], 1e-9)
		if plots := len(year.Find(sitefile.Cluster).Levels); plots != 10 {
			t.Errorf("a year has %d plots", plots)
		}
	}
}

// A change is that of each site's own difference, so its standard error is the one of an estimate of those.
func TestChangeOfSubplotsAndCompositesNeedsNoSettings(t *testing.T) {
	area, _ := raggedArea()
	for _, design := range []string{"subplots=cross", "composites=6"} {
		sites := run(t, "draw", area, "crs=32618 n=24 design=srs "+design).Tables[0]
		key := sites.Find(sitefile.Composite, sitefile.ID)
		both := key.Name + ",year,soc\n"
		differences := key.Name + ",soc\n"
		for k, name := range key.Levels {
			both += fmt.Sprintf("%s,2025,%d\n%s,2030,%d\n", name, k*k%17, name, k*k%17+k%5)
			differences += fmt.Sprintf("%s,%d\n", name, k%5)
		}
		files := next(t, sites)
		files["results"] = textFile("both.csv", both)
		got := run(t, "change", next(t, run(t, "join", files, "repeats=all").Tables[0]), "var=soc variance=srs")
		files["results"] = textFile("differences.csv", differences)
		want := run(t, "estimate", next(t, run(t, "join", files, "").Tables[0]), "var=soc variance=srs")
		reference.Close(t, design, first(got, "mean", "DiffEst"), first(want, "mean", "Estimate"), 1e-9)
		reference.Close(t, design, first(got, "mean", "StdError"), first(want, "mean", "StdError"), 1e-9)
		jobtest.Mentions(t, want.Methods, "clusters")
	}
}

func TestCompositesOfCompactCellsAndSitesDrawnAgain(t *testing.T) {
	voorst := open(t, "brus/grdVoorst.csv")
	run(t, "draw", voorst, "x=s1 y=s2 n=48 composites=4 design=one-per-stratum point-chance=equal")
	before := run(t, "draw", voorst, "x=s1 y=s2 n=20 subplots=fia seed=3").Tables[0]
	voorst["earlier"] = jobtest.Written(t, "earlier.csv", before)
	again := run(t, "draw", voorst, "x=s1 y=s2 n=20 subplots=fia seed=3").Tables[0]
	if got, want := again.Find(sitefile.ID).Levels, before.Find(sitefile.ID).Levels; !slices.Equal(got, want) {
		t.Errorf("drawn again, the subplots are %q, not %q", got, want)
	}
}
