//go:build !js

package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// describe changes a control of the survey's card, which it first unfolds.
func (p *tab) describe(name, value string) {
	p.t.Helper()
	if p.count("[data-card=folded]") > 0 {
		p.click("[data-card=folded] button")
	}
	p.enter("[data-about="+quoted(name)+"]", value)
}

func (p *tab) expectQuestion(id string, phrases ...string) {
	p.t.Helper()
	p.expect("[data-question="+id+"]", phrases...)
	if p.count(".summary, .chart") > 0 {
		p.t.Errorf("there is a result beside the question: %s", p.text(".summary"))
	}
}

// cellOf is a table's number in the first row that has all these texts.
func cellOf(t testing.TB, table *frame.Frame, column string, texts ...string) float64 {
	t.Helper()
	for i := range table.Len() {
		row := "|"
		for _, c := range table.Columns {
			row += c.Text(i) + "|"
		}
		matches := true
		for _, text := range texts {
			matches = matches && strings.Contains(row, "|"+text+"|")
		}
		if matches {
			return table.Find(column).Values[i]
		}
	}
	t.Fatalf("no row of %s has %q", table.Name, texts)
	return 0
}

// The field has 100 ha. Its 24 cores are mixed into four composites, in each of two surveys.
func TestSoilCarbonInTonnesFromCompositesAndItsChange(t *testing.T) {
	first := []float64{58.2, 66.9, 61.4, 70.1}
	gains := []float64{3, -1, 2, 0.5}
	p := openApp(t)
	laboratory := func(name string, times float64) string {
		sheet := "siteID,composite,soc_t_ha\n"
		for i := range 24 {
			sheet += fmt.Sprintf("Site-%02d,C%d,%.1f\n", i+1, i/6+1, first[i/6]+times*gains[i/6])
		}
		return p.file(name, sheet)
	}
	p.upload("frame", filepath.Join(reference.Root(t), "testdata", "cases", "per-hectare", "field.geojson"))
	p.goTo("design", "draw")
	p.set("n", "24")
	p.run()
	p.goTo("fieldwork", "join")
	p.upload("results", laboratory("lab.csv", 0))
	p.run()
	p.goTo("estimates", "estimate")
	p.expectQuestion("composites", "C1", "58.2")
	p.shot("soil-question")
	p.press("Yes, they were mixed")
	p.describe("population", "the field")
	p.describe("year", "2021")
	p.describe("label soc_t_ha", "soil carbon")
	p.shot("soil-card")
	p.run()
	p.expect(".summary", "2021", "soil carbon", "t/ha", "6,4")
	p.shot("soil-estimate")
	reference.Close(t, "tonnes", p.table("total").Find("Estimate").Values[0], 100*stat.Mean(first, nil), estimatesOnScreen)

	p.goTo("overview", "")
	p.press("Plan the next survey")
	p.press("Revisit the same sites")
	p.goTo("fieldwork", "join")
	p.upload("results", laboratory("lab2.csv", 1))
	p.run()
	p.goTo("estimates", "change")
	p.run()
	p.expect(".summary", "soil carbon", "no clear")
	p.shot("soil-change")
	gain, deviation := stat.MeanStdDev(gains, nil)
	change := p.table("mean")
	reference.Close(t, "change", change.Find("DiffEst").Values[0], gain, estimatesOnScreen)
	// Counted as 24 cores, the standard error would be 0.4 times that of four composites.
	if got := change.Find("StdError").Values[0]; math.Abs(got/(deviation/2)-1) > 0.2 {
		t.Errorf("the change has a standard error of %v, and four paired composites give %v", got, deviation/2)
	}
}

func TestBasalAreaBySpeciesFromAListOfTrees(t *testing.T) {
	p := openApp(t)
	p.upload("frame", reference.Open(t, "trees-in-plots/plots.csv"))
	p.goTo("fieldwork", "join")
	p.upload("results", reference.Open(t, "trees-in-plots/trees.csv"))
	p.expectQuestion("rows", "pine", "16.3")
	p.shot("forest-question")
	p.press("Different trees")
	p.expect("[data-card=open]", "Plot radius")
	p.shot("forest-join")
	p.goTo("estimates", "estimate")
	p.describe("formula-name", "ba")
	p.describe("formula", "pi * (dbh_cm / 200)^2")
	p.press("Add column")
	p.describe("label ba", "basal area")
	p.describe("unit ba", "m2")
	p.shot("forest-card")
	p.set("var", "ba")
	p.set("by", "species")
	p.set("variance", "srs")
	p.run()
	p.expect(".summary", "basal area", "11.3", "m²")
	p.shot("forest-estimate")
	expected := reference.CSV(t, reference.Open(t, "trees-in-plots/expected.csv"))
	totals := p.table("total")
	for _, species := range []string{"oak", "pine", "birch"} {
		for column, quantity := range map[string]string{"Estimate": "total", "StdError": "total_se"} {
			reference.Close(t, species+" "+quantity, cellOf(t, totals, column, species),
				cellOf(t, expected, "value", "ba_"+species, quantity), estimatesOnScreen)
		}
	}
	p.table("mean")
	p.shot("forest-table")
}

// nationalSurvey is a finished file of several cycles, each with its own weights.
type nationalSurvey struct {
	path, cycle, weight, region, condition string
}

func TestConditionByRegionAndCycleFromAFinishedSurvey(t *testing.T) {
	t.Run("ponds", func(t *testing.T) {
		path := filepath.Join(reference.Root(t), "testdata", "cases", "two-years-one-file", "survey.csv")
		nationalSurvey{path, "YEAR", "WEIGHT", "REGION", "COND"}.publish(t, "ponds", "units")
	})
	t.Run("streams", func(t *testing.T) {
		path := reference.Peer(t, "nrsa_epa7.csv")
		nationalSurvey{path, "YEAR", "WEIGHT", "STATE", "PHOS_COND"}.publish(t, "stream length", "km")
	})
}

func (s nationalSurvey) publish(t *testing.T, population, weightUnit string) {
	file := reference.CSV(t, s.path)
	cycles := file.Find(s.cycle).Categories().Levels
	region := file.Find(s.region).Levels[0]
	// poor is the extent in poor condition and its percent, in one cycle, and in one region unless that is "".
	poor := func(cycle, region string) (extent, percent float64) {
		all := 0.0
		for i, w := range file.Find(s.weight).Values {
			if file.Find(s.cycle).Text(i) != cycle || region != "" && file.Find(s.region).Text(i) != region {
				continue
			}
			all += w
			if file.Find(s.condition).Text(i) == "Poor" {
				extent += w
			}
		}
		return extent, 100 * extent / all
	}
	shot := "national-" + strings.Fields(population)[0]

	p := openApp(t)
	p.upload("frame", s.path)
	p.goTo("estimates", "estimate")
	p.expectQuestion("surveys", cycles...)
	p.shot(shot + "-question")
	p.press("Yes, separate surveys")
	p.set("var", s.condition)
	p.describe("population", population)
	p.describe("wgt-units", weightUnit)
	p.set("by", s.region)
	p.shot(shot + "-card")
	p.run()
	_, before := poor(cycles[0], "")
	_, after := poor(cycles[1], "")
	p.expect(".summary", cycles[1], fmt.Sprintf("%.0f%% of %s", after, population))
	p.shot(shot + "-estimate")
	p.table("cat")
	p.shot(shot + "-table")
	shares := reference.CSV(t, p.download("CSV"))
	for _, cycle := range cycles {
		extent, _ := poor(cycle, region)
		reference.Close(t, "poor in "+cycle, cellOf(t, shares, "Estimate.U", cycle, region, "Poor"), extent, 1e-9)
	}

	p.goTo("estimates", "change")
	p.run()
	p.shot(shot + "-change")
	p.expect(".summary", population, fmt.Sprintf("%.0f%%", before), fmt.Sprintf("%.0f%%", after))
}
