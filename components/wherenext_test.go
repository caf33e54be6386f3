package components

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/components/ui"
)

// krigingOfBareSites has measured points with neither a boundary nor a coordinate system. Zinc rises to the east.
func krigingOfBareSites(t *testing.T) *page {
	table := "x,y,zinc\n"
	for i := range 49 {
		zinc := math.Round(40 + 20*float64(i%7) + 12*math.Sin(float64(i*i)))
		table += fmt.Sprint(5000+100*(i%7), ",", 7000+100*(i/7), ",", zinc, "\n")
	}
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "soil.csv", []byte(table))
	p.goTo(toolByID(t, "krige"))
	return p
}

func TestABoundaryIsDrawnOverSitesWithoutACoordinateSystem(t *testing.T) {
	p := krigingOfBareSites(t)
	p.press("Draw the boundary")
	for _, corner := range []ui.Event{{X: 200, Y: 100}, {X: 300, Y: 100}, {X: 300, Y: 200}} {
		p.send(p.one(".surface"), "tap", corner)
	}
	p.expect(".panel", "square map units within 3 corners")
	p.choose("Corners", "4950 6950\n5650 6950\n5650 7650\n4950 7650")
	p.expect(".panel", "490,000 square map units")
	p.press("Use this boundary")
	p.expect(".summary", "zinc over boundary.csv")
	if len(p.all("[data-boundary]")) > 0 {
		t.Error("a boundary is still offered")
	}
}

func TestMoreSitesGoOnTheExceedanceMapAndIntoTheReport(t *testing.T) {
	p := krigingOfBareSites(t)
	p.set("threshold", "100")
	p.press("Use a boundary round the sites")
	p.send(p.one("[name=more-sites]"), "change", ui.Event{Value: "6"})
	p.press("Place more sites")
	p.expect("[data-infill]", "6 new sites were placed where the map is least sure", "not a probability sample")
	p.expect("[data-map=main]", "New site")
	p.checkWording()
	p.goTo(toolByID(t, "report"))
	p.expect(".screen", "Where should the next samples go?", "6 new sites were placed", "Extra-6")

	// Sites for another limit must not stay on the map.
	p.goTo(toolByID(t, "krige"))
	p.set("threshold", "130")
	p.run()
	if strings.Contains(p.one("[data-map=main]").says(), "New site") {
		t.Error("the sites of the earlier map are still shown")
	}
}

func TestCoverageSitesLeadFromFieldworkToKriging(t *testing.T) {
	p := openPage(t, newFakeStore(), "wheat")
	p.try(toolByID(t, "draw"), []string{"design=coverage", "n=20", "hot-spot=5"})
	p.expect(".summary", "20 sites were placed", "round hot spot", "not a probability sample")
	p.goTo(toolByID(t, "crews"))
	p.try(toolByID(t, "join"), nil)
	p.press("Map the results")
	p.run()
	p.checkReport()
}
