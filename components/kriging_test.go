package components

import (
	"fmt"
	"strings"
	"testing"

	"quadrat/components/ui"
)

func TestWildlifeSurveyHasADetectionRateForEachStratum(t *testing.T) {
	plots := []string{"x,y,habitat,moose"}
	for i := range 120 {
		count := ""
		if i%3 == i/12%3 {
			count = fmt.Sprint(i * i % 7 * (1 + i/60))
		}
		plots = append(plots, fmt.Sprint(5000+1000*(i%12), ",", 5000+1000*(i/12), ",", []string{"low", "high"}[i/60], ",", count))
	}
	p := openPage(t, newFakeStore(), "wheat-sample")
	p.goTo(toolByID(t, "krige"))
	p.upload("frame", "plots.csv", []byte(strings.Join(plots, "\n")))
	p.upload("input", "plots.csv", []byte(strings.Join(plots, "\n")))
	p.set("var", "moose")
	p.set("stratum", "habitat")
	p.set("detection", "85%")
	p.send(p.one("[name=detection-low]"), "change", ui.Event{Value: "70%"})
	p.run()
	p.expect(".summary", "Totals by habitat: high, ", "85% in high and 70% in low")
}

func TestSkewedResultsWithALimitLeadToAMapOfChances(t *testing.T) {
	p := openPage(t, newFakeStore(), "limit")
	p.goTo(toolByID(t, "krige"))
	p.press("Use a boundary round the sites")
	p.expect(".summary", "is exceeded in an estimated", "of the area", "almost surely below", "logarithm of")
	p.expect("main", "Chance of exceeding 200", "≤5% almost surely below", "Above the limit", "Upper bound of")
	p.goTo(toolByID(t, "report"))
	p.expect("main", "is exceeded in an estimated", "Extent", "Chance of exceeding 200")
}

// flownUnits lists 200 units in km and in degrees. Half of the high ones were counted, and a seventh of the low.
func flownUnits() ui.File {
	units := "x,y,lon,lat,strat,total\n"
	for i := range 200 {
		class := "low"
		count := ""
		if i >= 140 {
			class = "high"
		}
		if i >= 140 && i%2 == 0 || i < 140 && i%7 == 0 {
			count = fmt.Sprint(i * i % 5 * (1 + i/140))
		}
		x := float64(i % 20)
		y := float64(i / 20)
		units += fmt.Sprintf("%v,%v,%.5f,%.5f,%s,%s\n", 300+x, 200+y, -148+x/55.6, 60+y/111.2, class, count)
	}
	return ui.FileOf("units.csv", []byte(units))
}

func TestACountLeadsToItsTotalAndSaysWhetherItAllowsForDetection(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.drop(flownUnits())
	p.press("Predict the total")
	if p.all("[data-flag=detection]") == nil || p.all(".fold", "[data-flag=detection]") != nil {
		t.Error("the detection rate is not in plain view")
	}
	p.run()
	if p.all(".summary") != nil {
		t.Errorf("before the question is answered, the page says %s", p.one(".summary").says())
	}
	p.press("No, they do not add up")
	p.expect(".summary", "The mean of total over 200 units")
	p.press("About this survey…")
	p.send(p.one("[data-about=unit total]"), "change", ui.Event{Value: "count"})
	p.expect(".summary", "The total over 200 units is predicted to be", "95% interval",
		"does not allow for any that observers missed", "Totals by strat")
	p.set("detection", "85%")
	p.run()
	p.expect(".summary", "sampled units. This allows for a detection rate of 85%.")

	p.expect(".remarks", "Distances are in “map units”")
	p.press("Use longitude and latitude")
	said := p.one(".results").says()
	if strings.Contains(said, "map units") || !strings.Contains(said, "Distance (km)") {
		t.Errorf("with longitude and latitude, the page says %s", said)
	}
	if caption := p.one("[data-map=main]", "figcaption").says(); caption != "Predicted total" {
		t.Errorf("the map is called %q", caption)
	}
	p.goTo(toolByID(t, "report"))
	if said := p.one("main").says(); strings.Contains(said, "Kriging:") || !strings.Contains(said, "Predicted total") {
		t.Errorf("the report says %s", said)
	}
}

func TestNondetectsBringNoWarningUntilAnAnalysisCannotUseThem(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.drop(ui.FileOf("lab.csv", []byte("x,y,zinc\n500,500,3.5\n600,500,<0.5\n500,600,7.1\n600,600,2.2\n700,600,9.4\n")))
	if said := p.one(".remarks").says(); strings.Contains(said, "below a detection limit") {
		t.Errorf("the file's screen says %s", said)
	}
	p.goTo(toolByID(t, "variogram"))
	p.send(p.one(".panel"), "submit", ui.Event{})
	p.expect("[role=alert]", "Use half the limit")
}

func TestAnAnalysisSaysTheSameEachTime(t *testing.T) {
	var said []string
	for range 2 {
		p := openPage(t, newFakeStore(), "north-carolina")
		p.goTo(toolByID(t, "smallarea"))
		p.set("draws", "200")
		p.send(p.one(".panel"), "submit", ui.Event{})
		p.expect(".summary", "per 1,000 BIR74 (95% interval")
		p.expect("[data-map=direct]", "Rate per 1,000 BIR74, as observed")
		p.expect(".results", "Method (seed 1)")
		said = append(said, p.one(".summary").says())
	}
	if said[0] != said[1] {
		t.Errorf("two runs differ:\n%s\n%s", said[0], said[1])
	}
}
