package draw

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func countyMap(t *testing.T) jobtest.Files {
	return jobtest.Input(t, reference.Open(t, "nc_counties.geojson"))
}

// twoHalves is a 10 × 10 grid, smooth in the west and a chequerboard in the east.
func twoHalves() jobtest.Files {
	var text strings.Builder
	text.WriteString("x,y,half,v,kind\n")
	for i := range 100 {
		half, v := "west", i/10
		if i%10 >= 5 {
			half, v = "east", (i+i/10)%2*9
		}
		fmt.Fprintf(&text, "%d,%d,%s,%d,%c\n", i%10, i/10, half, v, 'a'+i%2)
	}
	return jobtest.Text("grid.csv", text.String())
}

func TestDustTakesGammaFromMoransI(t *testing.T) {
	result := jobtest.Run(t, Commands(), "draw", countyMap(t), job.Options{"design": "dust", "n": "15", "aux": "SID74", "gamma-size": "BIR74", "seed": "1"})
	spdep := reference.CSV(t, reference.Open(t, "expected/nc_autocorrelation.csv"))
	reference.Close(t, "γ", result.Table("gamma").Find("gamma").Values[0], spdep.Find("moran").Values[0], 1e-9)
	all := result.Table("probabilities").Find("ip").Values
	reference.Close(t, "sum of probabilities", slice.Sum(all), 15, 1e-9)
	for _, ip := range result.Table("sites").Find("ip").Values {
		if !slices.Contains(all, ip) {
			t.Errorf("a site's probability %v is no county's", ip)
		}
	}
}

func TestDustSamplesIrregularZonesMoreIntensely(t *testing.T) {
	result := jobtest.Run(t, Commands(), "draw", twoHalves(), job.Options{"design": "dust", "n": "20", "gamma-from": "v", "zone": "half", "simulations": "500", "seed": "1"})
	jobtest.Mentions(t, result.Warnings, `not alike in v in zone "east"`)
	east := 0.0
	for i, ip := range result.Table("probabilities").Find("ip").Values {
		east += ip * float64(i%10/5)
	}
	if east < 12 {
		t.Errorf("the east expects %.1f of 20 sites", east)
	}
}

func TestFieldListNamesTheMeasuredUnits(t *testing.T) {
	for _, sets := range []string{"srs", "dust"} {
		result := jobtest.Run(t, Commands(), "draw", twoHalves(), job.Options{
			"design": "rss", "aux": "v", "cycles": "4", "sets": sets, "gamma": "0.4", "stratum": "half", "simulations": "500", "seed": "1",
		})
		list, sites := result.Table("sets"), result.Table("sites")
		if list.Len() != 72 || sites.Len() != 24 {
			t.Fatalf("%d units in the sets, and %d sites", list.Len(), sites.Len())
		}
		for k := range sites.Len() {
			start := 3 * int(sites.Find("set").Values[k]-1)
			i := start + int(sites.Find("rank").Values[k]-1)
			same := func(column string) bool { return list.Find(column).Text(i) == sites.Find(column).Text(k) }
			if list.Find("action").Text(i) != "Measure" || !same("x") || !same("y") || !same("stratum") || !slices.IsSorted(list.Find("v").Values[start:start+3]) {
				t.Errorf("sets by %s: site %d is not row %d of the field list", sets, k, i)
			}
			if wgt := sites.Find("wgt").Values[k]; sets == "srs" && math.Abs(wgt-50.0/12) > 1e-12 {
				t.Errorf("weight %v", wgt)
			}
		}
	}
}

func TestPilotModelScoresTheUnits(t *testing.T) {
	files := twoHalves()
	files["pilot"] = job.File{Name: "pilot.csv", Data: []byte("kind,ill,seen\nb,6,8\na,1,5\na,1,5\n")}
	options := job.Options{"design": "rss", "n": "9", "pilot-cases": "ill", "pilot-size": "seen", "pilot-covariates": "kind", "seed": "1"}
	list := jobtest.Run(t, Commands(), "draw", files, options).Table("sets")
	for i := range list.Len() {
		reference.Close(t, "score", list.Find("score").Values[i], map[string]float64{"a": 0.2, "b": 0.75}[list.Find("kind").Text(i)], 1e-6)
	}
	files["pilot"] = job.File{Name: "pilot.csv", Data: []byte("kind,ill,seen\nb,8,8\na,1,5\na,1,5\n")}
	jobtest.Refused(t, Commands(), "draw", files, options, "pilot.csv, row 2", "separation")
}

func TestAreaDesignsSayWhatTheyLack(t *testing.T) {
	for phrase, options := range map[string]job.Options{
		"how alike neighbours are": {"design": "dust"},
		"γ is 1.5":                 {"design": "dust", "gamma": "1.5"},
		`zone "west"`:              {"design": "dust", "gamma": "east=0.2", "zone": "half"},
		"no replacement sites":     {"design": "dust", "gamma": "0.2", "over": "3"},
		"something to rank by":     {"design": "rss"},
		"takes 110 units":          {"design": "rss", "rank-by": "v", "set-size": "10", "n": "20"},
	} {
		jobtest.Refused(t, Commands(), "draw", twoHalves(), options, phrase)
	}
}
