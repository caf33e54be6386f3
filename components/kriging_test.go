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
	p.expect(".summary", "Totals by habitat: high, ", "85% (standard error 0%) in high and 70% (standard error 0%) in low")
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
