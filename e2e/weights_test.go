//go:build !js

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/internal/testkit/reference"
)

// plots is a square of 400 plots, of which the first five in each of two rows have been visited before.
func plots(p *tab) string {
	var table strings.Builder
	table.WriteString("x,y,cover,earlier\n")
	for k := range 400 {
		fmt.Fprintf(&table, "%d,%d,%d,%t\n", 1000+100*(k%20), 1000+100*(k/20), 10+k%20+k*7%11, k%20 < 5 && k < 40)
	}
	return p.file("plots.csv", table.String())
}

func TestLegacySitesChosenByHandStandOnlyForThemselves(t *testing.T) {
	p := openApp(t)
	p.upload("frame", plots(p))
	p.goTo("design", "draw")
	for _, setting := range [][2]string{{"n", "25"}, {"seed", "1"}, {"legacy-column", "earlier"}, {"legacy-design", "hand"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	p.tallShot("weights-by-hand")
	weights := slices.Sorted(slices.Values(p.table("sites").Find("wgt").Values))
	if len(weights) != 25 || weights[0] != 1 || weights[9] != 1 || weights[10] != 390/15 || floats.Sum(weights) != 400 {
		t.Errorf("ten sites should weigh 1, and fifteen share the other 390: %v", weights)
	}

	p.set("legacy-gaps", "true")
	p.run()
	p.tallShot("weights-in-the-gaps")
	weights = slices.Sorted(slices.Values(p.table("sites").Find("wgt").Values))
	if weights[9] != 1 || weights[10] >= 390/15 {
		t.Errorf("sites in the gaps should now be likelier, and so weigh less: %v", weights)
	}
}

func TestCompareRehearsesRefusals(t *testing.T) {
	p := openApp(t)
	p.upload("frame", plots(p))
	p.goTo("compare", "compare")
	for _, setting := range [][2]string{{"var", "cover"}, {"designs", "grts"}, {"n", "30"}, {"trials", "200"}, {"seed", "1"}, {"loss", "25"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	p.tallShot("weights-losses")
	p.expect(".results", "25%", "refused")
}

func TestAnUnstatedDesignIsAskedAbout(t *testing.T) {
	p := openApp(t)
	p.upload("frame", reference.Open(t, "ny_sample.csv"))
	p.goTo("estimates", "estimate")
	p.run()
	p.expect(".remarks", "does not say how the sites were drawn")
	p.tallShot("weights-unstated")
	p.press("Design: Simple random")
	if strings.Contains(p.text(".remarks"), "does not say how") {
		t.Errorf("the question stays after its answer: %s", p.text(".remarks"))
	}
}
