package draw

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// hamlets has five villages of 1, 3, 4, 6 and 16 houses.
func hamlets() jobtest.Files {
	text := "x,y,village,house,people\n"
	for v, size := range []int{1, 3, 4, 6, 16} {
		for k := range size {
			text += fmt.Sprintf("%d,%d,V%d,V%d-%d,%d\n", 1000+500*v+10*(k%4), 1000+10*(k/4), v, v, k, 5-v)
		}
	}
	return jobtest.Text("houses.csv", text)
}

func TestClusterProbabilitiesMatchR(t *testing.T) {
	expected := reference.CSV(t, reference.Open(t, "two-stage/expected_pps.csv"))
	var text strings.Builder
	text.WriteString("x,y,psu\n")
	for k, size := range expected.Find("M").Values {
		for unit := range int(size) {
			fmt.Fprintf(&text, "%d,%d,%s\n", 1000+250*k+unit%10, 1000+unit/10, expected.Find("psu").Text(k))
		}
	}
	for n, certain := range map[int]int{20: 0, 85: 66} {
		result := drawFrom(t, jobtest.Text("frame.csv", text.String()), fmt.Sprint("cluster=psu per-cluster=5 n=", n))
		clusters := result.Table("clusters")
		for k, chance := range clusters.Find("ip").Values {
			row := where(expected, "psu", clusters.Find(sitefile.Cluster).Text(k))[0]
			reference.Close(t, "probability", chance, expected.Find(fmt.Sprint("pi_n", n)).Values[row], 1e-9)
		}
		expect(t, "clusters, sites and certain ones", []int{clusters.Len(), result.Tables[0].Len(),
			len(where(clusters, "ip", "1"))}, n, 5*n, certain)
		reference.Close(t, "sum of the weights", weight(result.Tables[0]), 7514, 1e-9)
	}
}

func TestUnitsComeUpAsOftenAsTheirTwoStageProbabilitiesSay(t *testing.T) {
	const draws = 500
	for _, options := range []string{"design=grts", "design=srs cluster-chance=equal", "design=lpm2 aux=people"} {
		counts := map[string]float64{}
		chances := map[string]float64{}
		for seed := range draws {
			sites := sampled(drawFrom(t, hamlets(),
				fmt.Sprint(options, " cluster=village n=2 over=1 per-cluster=2 per-cluster-over=1 seed=", seed+1)))
			for i, chance := range sites.Find("ip").Values {
				counts[sites.Find("house").Text(i)]++
				chances[sites.Find("house").Text(i)] = chance
			}
		}
		expect(t, "houses that came up", []int{len(counts)}, 30)
		for house, chance := range chances {
			if math.Abs(counts[house]-draws*chance) > 4*math.Sqrt(draws*chance*(1-chance)) {
				t.Errorf("%s: %s came up %v times with a probability of %v", options, house, counts[house], chance)
			}
		}
	}
}

func TestReplacementsMoveNoClusterAndNoSite(t *testing.T) {
	const options = "crs=32618 cluster-grid=8000 stratum=zone n=12 per-cluster=2"
	plain := drawFrom(t, openFile(t, "ny_tracts.csv"), options)
	more := drawFrom(t, openFile(t, "ny_tracts.csv"), options+" over=3 per-cluster-over=2")
	expect(t, "base sites", sampled(more).Find("x").Values, sampled(plain).Find("x").Values...)
	reference.Close(t, "sum of the weights", weight(sampled(more)), 281, 1e-9)
	expect(t, "replacement clusters", []int{len(where(more.Table("clusters"), sitefile.ClusterUse, "Over"))}, 6)
}

func TestClustersAreCutFromEveryKindOfFrame(t *testing.T) {
	const halves = "name,wkt\nwest,\"POLYGON((900 900,1020 900,1020 1200,900 1200,900 900))\"\n" +
		"east,\"POLYGON((1020 900,1400 900,1400 1200,1020 1200,1020 900))\"\n"
	road := jobtest.Text("road.csv", "wkt\n\"LINESTRING(1000 1000,1300 1000)\"\n")
	for _, c := range []struct {
		files   jobtest.Files
		options string
		sizes   []float64
	}{
		{fields(), "", []float64{8400, 10000}},
		{fields(), "cluster=crop", []float64{8400, 10000}},
		{fields(), "cluster-grid=250", []float64{5000, 13400}},
		{with(fields(), "cluster-layer", "halves.csv", halves), "", []float64{2000, 16400}},
		{road, "cluster-grid=200", []float64{100, 200}},
		{with(road, "cluster-layer", "halves.csv", halves), "", []float64{20, 280}},
		{with(hamlets(), "cluster-layer", "halves.csv", halves[:strings.Index(halves, "east")]+
			"rest,\"POLYGON((1020 900,2600 900,2600 1200,1020 1200,1020 900))\"\n"), "skip-missing=true", []float64{1, 13}},
	} {
		result := drawFrom(t, c.files, c.options+" n=2 per-cluster=4")
		for k, size := range slices.Sorted(slices.Values(result.Table("clusters").Find(sitefile.ClusterSize).Values)) {
			reference.Close(t, c.options+" size", size, c.sizes[k], 1e-6)
		}
		reference.Close(t, c.options+" weights", weight(result.Tables[0]), slice.Sum(c.sizes), 1e-6)
	}
}

func TestClustersOfARasterHoldTheirSites(t *testing.T) {
	sites := drawFrom(t, cover(t), "cluster-grid=600 n=30 per-cluster=6 wgt-units=ha").Tables[0]
	reference.Close(t, "sum of the weights", weight(sites), 9900, 1e-9)
	for _, rows := range sitefile.ClusterOf(sites).Groups() {
		box := sites.Geometry.Take(rows).Bounds()
		if len(rows) != 6 || max(box.Width(), box.Height()) > 600 {
			t.Errorf("a cluster has %d sites within %v", len(rows), box)
		}
	}
}

func TestClustersOfANarrowedRasterHaveUnbiasedWeights(t *testing.T) {
	reference.Slow(t)
	const runs = 60
	commands := []job.Command{job.NewCommand("draw", "", &meagre{})}
	files := cover(t)
	var areas []float64
	for seed := range runs {
		options := settings(fmt.Sprint("cluster-grid=2100 n=20 per-cluster=1 design=srs seed=", seed+1))
		sites := jobtest.Run(t, commands, "draw", files, options).Tables[0]
		areas = append(areas, weight(sites.Take(where(sites, "value", "1"))))
	}
	if mean, deviation := stat.MeanStdDev(areas, nil); math.Abs(mean-20_000) > 3.5*deviation/math.Sqrt(runs) {
		t.Errorf("the class of 20,000 cells has %v on average", mean)
	}
	jobtest.Refused(t, commands, "draw", files, settings("cluster-grid=90 per-cluster=4"), "too small")
}

func TestRowsThatAreClustersSayHowManyToChoose(t *testing.T) {
	text := "x,y,village,households\n"
	for k := range 30 {
		text += fmt.Sprintf("%d,%d,V%d,%d\n", 1000+100*k, 1000+k*k, k, 20+3*k)
	}
	villages := jobtest.Text("villages.csv", text)
	oneStage := drawFrom(t, villages, "n=6 aux=households").Tables[0]
	for _, options := range []string{"aux=households", "cluster=village", ""} {
		sites := drawFrom(t, villages, options+" n=6 per-cluster=8").Tables[0]
		expect(t, "numbers to choose", sitefile.ListedInField(sites), 8, 8, 8, 8, 8, 8)
		reference.Match(t, frame.New("", sites.Columns[:len(oneStage.Columns)]...), oneStage, 0)
	}
}

func TestWhatCannotGoWithTwoStagesIsRefused(t *testing.T) {
	for options, flag := range map[string]string{
		"per-cluster=0":                    "per-cluster",
		"cluster-grid=100":                 "cluster-grid",
		"n=6":                              "n",
		"over=4":                           "over",
		"design=systematic":                "design",
		"design=coverage":                  "design",
		"caty=people":                      "caty",
		"mindis=5":                         "mindis",
		"near=1":                           "near",
		"revisit=rotating":                 "revisit",
		"aux=people cluster-chance=equal":  "aux",
		"per-cluster=1 per-cluster-over=1": "per-cluster-over",
		"design=lpm2 spread-over=house":    "spread-over",
	} {
		got := jobtest.Refused(t, Commands(), "draw", hamlets(), settings("cluster=village n=2 per-cluster=2 "+options))
		expect(t, options+" blames", []string{got}, flag)
	}
	drawn := jobtest.Written(t, "old.csv", drawFrom(t, hamlets(), "cluster=village n=2 per-cluster=2").Tables[0])
	files := jobtest.Files{job.MainInput: hamlets()[job.MainInput], "legacy": drawn}
	jobtest.Refused(t, Commands(), "draw", files, settings("n=10"), "drawn in clusters")
}
