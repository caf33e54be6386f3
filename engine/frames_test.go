package engine_test

import (
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func rowsWhere(table *frame.Frame, column, value string) (rows []int) {
	for i := range table.Len() {
		if table.Find(column).Text(i) == value {
			rows = append(rows, i)
		}
	}
	return rows
}

// halves reads a frame, and puts its rows in turn into the two strata of a column "half".
func halves(t *testing.T, name string, o formats.Options) *frame.Frame {
	reading, err := formats.Read(name, reference.Bytes(t, reference.Open(t, name)), o)
	if err != nil {
		t.Fatal(err)
	}
	strata := make([]string, reading.Frame.Len())
	for i := range strata {
		strata[i] = "h" + strconv.Itoa(i%2)
	}
	return reading.Frame.With(frame.TextColumn("half", strata))
}

func TestEveryKindOfFrameDrawsWithStrataReplacementsAndLegacySites(t *testing.T) {
	reference.Slow(t)
	for _, population := range []*frame.Frame{
		halves(t, "ny_tracts.csv", formats.Options{CRS: "EPSG:32618"}),
		halves(t, "seine_rivers.zip", formats.Options{}),
		halves(t, "formats/nc_albers.zip", formats.Options{}),
	} {
		files := jobtest.Files{job.MainInput: jobtest.Written(t, "frame.zip", population)}
		earlier := jobtest.Run(t, engine.Commands(), "draw", files, job.Options{"n": "5", "seed": "7"})
		files["legacy"] = jobtest.Written(t, "earlier.zip", earlier.Table("sites"))
		for _, design := range []string{"grts", "srs", "lpm1", "lpm2", "scps", "bas"} {
			t.Run(population.Geometry.Kind.String()+"/"+design, func(t *testing.T) {
				options := job.Options{"n": "40", "allocation": "equal", "over": "6", "near": "1", "stratum": "half", "design": design}
				checkSites(t, jobtest.Run(t, engine.Commands(), "draw", files, options).Table("sites"), population)
			})
		}
	}
}

func checkSites(t *testing.T, sites, population *frame.Frame) {
	legacy := rowsWhere(sites, "siteuse", "Legacy")
	base := sites.Take(append(rowsWhere(sites, "siteuse", "Base"), legacy...))
	got := [4]int{len(legacy), base.Len(), len(rowsWhere(sites, "siteuse", "Over")), sites.Len()}
	if got != [4]int{5, 40, 12, 92} {
		t.Errorf("the legacy sites, sample, replacements and rows number %v", got)
	}
	for _, stratum := range population.Find("half").Levels {
		extent := 0.0
		for _, i := range rowsWhere(population, "half", stratum) {
			extent += population.Geometry.Measure(i)
		}
		weights := base.Find("wgt").Take(rowsWhere(base, "stratum", stratum))
		reference.Close(t, "the weights of "+stratum, floats.Sum(weights.Values), extent, 1e-9)
	}
	if population.Geometry.Kind == frame.Points {
		return
	}
	finder := spatial.NewFinder(population.Geometry)
	for k, x := range sites.Geometry.X {
		i, distance := finder.Nearest(x, sites.Geometry.Y[k])
		if distance > 0.02 || population.Find("half").Text(i) != sites.Find("stratum").Text(k) {
			t.Errorf("site %d is %v m from the frame, or in another stratum", k+1, distance)
		}
	}
}

func TestLegacySitesOffTheListCountOnceInTheFrameSize(t *testing.T) {
	tracts := reference.CSV(t, reference.Open(t, "ny_tracts.csv"))
	var listed []int
	for row := 5; row < tracts.Len(); row++ {
		listed = append(listed, row)
	}
	files := jobtest.Files{
		job.MainInput: jobtest.Written(t, "frame.csv", tracts.Take(listed)),
		"legacy":      jobtest.Written(t, "old.csv", tracts.Take([]int{0, 1, 2, 3, 4})),
	}
	sites := jobtest.Run(t, engine.Commands(), "draw", files,
		job.Options{"crs": "32618", "legacy-crs": "32618", "stratum": "zone", "caty": "owners", "n": "40", "over": "15"}).Table("sites")
	survey := jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", sites)}
	for range 2 { // The second time with the frame.
		adjusted := jobtest.Run(t, engine.Commands(), "adjust", survey,
			job.Options{"otherwise": "sampled", "set": "Site-08=no-access,Site-30=no-access"})
		reference.Close(t, "weights", floats.Sum(adjusted.Tables[0].Find("wgt").Values), float64(tracts.Len()), 1e-9)
		survey["frame"] = files[job.MainInput]
	}
}
