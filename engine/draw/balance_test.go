package draw

import (
	"testing"

	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func judgeSites(t *testing.T, sites, population job.File, options string) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "balance", jobtest.Files{job.MainInput: sites, "frame": population}, settings(options))
}

func TestBalanceMatchesSpsurvey(t *testing.T) {
	result := judgeSites(t, openFile(t, "ny_sample.csv")[job.MainInput], openFile(t, "ny_tracts.csv")[job.MainInput], "")
	reference.Match(t, result.Tables[0].Take(slice.Sequence(7)), reference.CSV(t, reference.Open(t, "expected/ny_balance.csv")), 1e-6)
	expect(t, "the last metric", where(result.Tables[0], "metric", "zeta"), 7)
}

func TestBalanceOfADownloadedSampleIsPutInContext(t *testing.T) {
	files := openFile(t, "formats/nc_albers.zip")
	// GeoJSON is in degrees, so the sites come back in another system than the frame's.
	data, err := formats.Write("sites.geojson", drawFrom(t, files, "n=60 over=9 design=lpm2").Table("sites"))
	if err != nil {
		t.Fatal(err)
	}
	result := judgeSites(t, job.File{Name: "sites.geojson", Data: data}, files[job.MainInput], "")
	jobtest.Mentions(t, result.Summary, "The 60 sites are", "times more even than a random sample")
	jobtest.Mentions(t, result.Notes, "9 replacement sites")
	cells := result.Table("voronoi")
	for k, share := range cells.Find("share").Values {
		reference.Close(t, "a polygon's area", cells.Geometry.Measure(k), share*127031514322, 1e-8)
	}
}

func TestBalanceByStratumAndSize(t *testing.T) {
	population := job.File{Name: "frame.csv", Data: []byte("x,y,zone,size\n1000,0,a,1\n1001,0,a,1\n1002,0,a,1\n1009,0,a,3\n1000,5,b,1\n1009,5,b,1\n")}
	sites := job.File{Name: "sites.csv", Data: []byte("x,y,stratum\n1001,0,a\n1009,0,a\n1000,5,b\n1009,5,b\n")}
	for options, want := range map[string][]float64{"stratum=zone": {0.25, 0}, "stratum=zone aux=size": {0, 0}} {
		for h, zeta := range judgeSites(t, sites, population, options).Table("context").Find("zeta").Values {
			reference.Close(t, options, 1+zeta, 1+want[h], 1e-12)
		}
	}
	sites.Data = []byte("x,y,stratum\n1001,0,c\n")
	jobtest.Refused(t, Commands(), "balance", jobtest.Files{job.MainInput: sites, "frame": population}, settings("stratum=zone"), "row 2", `no stratum "c"`)
}

// The values are means of independent runs in R. Trials are as many as keep each mean's standard
// error near a third of the 5% allowed.
func TestBalanceStudyMatchesTheReplicatedTable(t *testing.T) {
	reference.Slow(t)
	for options, want := range map[string][]float64{
		"n=25 trials=500":  {0.315, 0.114, 0.069, 0.074, 0.073},
		"n=100 trials=120": {0.304, 0.102, 0.064, 0.061, 0.062},
		"n=400 trials=40":  {0.287, 0.090, 0.062, 0.056, 0.059},
	} {
		table := jobtest.Run(t, Commands(), "compare", nil, settings("study=balance "+options)).Table("summary")
		for k, zeta := range table.Find("zeta").Values {
			reference.Close(t, options+" "+table.Find("design").Text(k), zeta, want[k], 0.05)
		}
	}
}
