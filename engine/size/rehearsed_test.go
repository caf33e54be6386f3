package size

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/accuracy"
	"quadrat/engine/draw"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/prepare"
	"quadrat/internal/schema"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

var draws = flag.Int("draws", 25, "how many surveys to draw from each planned allocation")

// stratified is the frame with a column "cut" of optimal strata.
func stratified(t *testing.T, name, column string, classes int) job.File {
	settings := flags(fmt.Sprintf("classify=%s classes=%d method=optimal name=cut", column, classes))
	result := jobtest.Run(t, prepare.Commands(), "prepare", jobtest.Input(t, reference.Open(t, name)), settings)
	return jobtest.Written(t, "frame.csv", result.Tables[0])
}

// The standard error is for Neyman's allocation of 100 sites, as the package stratification gives it.
func TestOptimalStrataAreAsGoodAsKozaks(t *testing.T) {
	for _, classes := range []int{3, 5} {
		files := jobtest.Files{"frame": stratified(t, "optimal-strata/frame.csv", "slope_deg", classes)}
		result := allocate(t, files, "stratum=cut var=slope_deg budget=100 visit-cost=1 interval=normal")
		got := schema.Goals.Read(result).Margin.Values[0] / 1.959964
		want := expectedStrata(t)[fmt.Sprintf("Kozak slope_deg n=100 L=%d se", classes)]
		reference.Close(t, "standard error", got, want, 0.01)
		t.Logf("%d strata: %.4f times Kozak's standard error", classes, got/want)
	}
}

// rehearse draws the plan as it is, again and again, and holds each goal's mean margin to the planned one.
func rehearse(t *testing.T, file job.File, line string, margins func(sites *frame.Frame, goal int) float64) {
	planned := allocate(t, jobtest.Files{"frame": file}, line)
	checkGoalsAreMet(t, planned)
	settings := job.Options{"design": "srs", "n": planned.Table("size").Find("allocation").Text(0)}
	for _, name := range []string{"stratum", "x", "y"} {
		settings[name] = cmp.Or(flags(line)[name], flags(line)["frame-"+name])
	}
	want := schema.Goals.Read(planned).Margin.Values
	for j, expected := range schema.Goals.Read(planned).Expected.Values {
		if planned.Table("goals").Find("unit").Text(j) == "% of expected" {
			want[j] *= expected / 100
		}
	}
	sums := make([]float64, len(want))
	squares := make([]float64, len(want))
	for seed := range *draws {
		settings["seed"] = strconv.Itoa(seed + 1)
		sites := jobtest.Run(t, draw.Commands(), "draw", jobtest.Files{job.MainInput: file}, settings).Tables[0]
		reference.Close(t, "sites", float64(sites.Len()), schema.Size.Read(planned).N.Values[0], 0)
		for j := range want {
			ratio := margins(sites, j) / want[j]
			sums[j] += ratio
			squares[j] += ratio * ratio
		}
	}
	for j := range want {
		mean := sums[j] / float64(*draws)
		chance := math.Sqrt((squares[j]/float64(*draws) - mean*mean) / float64(*draws-1))
		textbook := schema.Size.Read(allocate(t, jobtest.Files{"frame": file}, line+" interval=normal")).N.Values[0]
		t.Logf("goal %d: %v sites (textbook %v) give %.3f ± %.3f times the planned margin",
			j, schema.Size.Read(planned).N.Values[0], textbook, mean, chance)
		if math.Abs(mean-1) > max(0.1, 4*chance) {
			t.Errorf("goal %d: the margin is %.3f ± %.3f times the planned one", j, mean, chance)
		}
	}
}

func halfWidth(table *frame.Frame, row int) float64 {
	return (table.Find("UCB95Pct").Values[row] - table.Find("LCB95Pct").Values[row]) / 2
}

func TestSurveysReachThePlannedMargins(t *testing.T) {
	reference.Slow(t)
	open := func(name string) job.File { return jobtest.File(t, reference.Open(t, name)) }
	const brus = " frame-x=s1 frame-y=s2"
	for _, c := range []struct {
		name, plan, statistic string
		file                  job.File
	}{
		{"Voorst", "var=z stratum=stratum margin=10%" + brus, "mean", open("brus/grdVoorst.csv")},
		{"Voorst's strata", "var=z stratum=stratum by=stratum margin=12% by-margin=25%" + brus, "mean",
			open("brus/grdVoorst.csv")},
		{"shares", "var=cut margin=10", "cat", stratified(t, "populations/boston.csv", "NOX", 3)},
		{"Boston", "var=CRIM margin=60%", "mean", open("populations/boston.csv")},
		{"Boston's strata", "var=CRIM,CMEDV stratum=cut margin=CRIM=35%,CMEDV=6%", "mean",
			stratified(t, "populations/boston.csv", "LSTAT", 4)},
		{"Kandahar", "var=poppy margin=60%" + brus, "mean", open("brus/grdKandahar.csv")},
		{"Kandahar's strata", "var=poppy stratum=cut margin=50%" + brus, "mean",
			stratified(t, "brus/grdKandahar.csv", "agri", 4)},
		{"groups across strata", "var=cti stratum=cut by=region margin=8% by-margin=10%", "mean",
			stratified(t, "optimal-strata/frame.csv", "slope_deg", 3)},
	} {
		t.Run(c.name, func(t *testing.T) {
			asked := flags(c.plan)
			goals := schema.Goals.Read(allocate(t, jobtest.Files{"frame": c.file}, c.plan))
			var table *frame.Frame
			rehearse(t, c.file, c.plan, func(sites *frame.Frame, j int) float64 {
				if j == 0 {
					files := jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", sites)}
					settings := job.Options{"var": asked["var"], "by": asked["by"], "statistics": c.statistic}
					table = jobtest.Run(t, estimates.Commands(), "estimate", files, settings).Table(c.statistic)
				}
				for i := range table.Len() {
					if c.statistic == "cat" && table.Find("Category").Text(i) == goals.Class.Text(j) {
						return (table.Find("UCB95Pct.P").Values[i] - table.Find("LCB95Pct.P").Values[i]) / 2
					}
					if c.statistic == "mean" && table.Find("Indicator").Text(i) == goals.Variable.Text(j) &&
						table.Find("Subpopulation").Text(i) == cmp.Or(goals.Group.Text(j), "All Sites") {
						return halfWidth(table, i)
					}
				}
				t.Fatalf("no estimate for goal %d in %v", j, table.Names())
				return 0
			})
		})
	}
}

// The truth is the map moved by one cell, as when it is badly registered. The guesses are its real accuracies, but
// where it misses a class is not what the plan assumes.
func TestAMapOfZionReachesThePlannedMargins(t *testing.T) {
	reference.Slow(t)
	file := jobtest.File(t, reference.Open(t, "zion/nlcd2011.tif"))
	data, err := new(job.Context).LoadLayer(job.Input{File: file})
	if err != nil {
		t.Fatal(err)
	}
	var cells [][]float64
	reader := data.Raster.Reader(data.Raster.Bands[0])
	for row := range data.Raster.Rows {
		values, _ := reader.Row(row)
		cells = append(cells, slices.Clone(values))
	}
	truth := func(row, column int) float64 { return cells[row][(column+1)%len(cells[0])] }
	mapped := map[float64]float64{}
	right := map[float64]float64{}
	for row, values := range cells {
		for column, class := range values {
			mapped[class]++
			if truth(row, column) == class {
				right[class]++
			}
		}
	}
	line := "stratum=value accuracy="
	for class := range mapped {
		line += fmt.Sprintf("%v=%v%%,", class, max(1, 100*right[class]/mapped[class]))
	}
	assess := func(sites *frame.Frame) *job.Result {
		seen := make([]float64, sites.Len())
		for i := range seen {
			seen[i] = truth(int(sites.Find("row").Values[i])-1, int(sites.Find("col").Values[i])-1)
		}
		sites = sites.With(frame.NumberColumn("seen", seen))
		files := jobtest.Files{job.MainInput: jobtest.Written(t, "sites.csv", sites)}
		return jobtest.Run(t, accuracy.Commands(), "accuracy", files, flags("map=value reference=seen"))
	}
	t.Run("overall", func(t *testing.T) {
		rehearse(t, file, line+" margin=3 min-n=20", func(sites *frame.Frame, _ int) float64 {
			found := assess(sites).Findings[0]
			return (*found.Upper - *found.Lower) / 2
		})
	})
	for _, class := range []string{"31", "41"} {
		t.Run("area of "+class, func(t *testing.T) {
			rehearse(t, file, line+" margin=25 min-n=20 area-of="+class, func(sites *frame.Frame, _ int) float64 {
				areas := schema.ClassAreas.Read(assess(sites))
				areas = schema.ClassAreas.Where(areas.Frame, areas.Class, class)
				relative := halfWidth(areas.Frame, 0) / areas.Find("Estimate").Values[0]
				return 100 * relative * areas.Find("Share").Values[0]
			})
		})
	}
}
