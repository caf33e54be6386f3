//go:build !js

package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// follow fails the test unless every control that a guide names in bold has been on screen by its end.
func (p *tab) follow(guide string) {
	p.labels = &strings.Builder{}
	p.settle()
	text := string(reference.Bytes(p.t, filepath.Join(reference.Root(p.t), "docs", "guides", guide+".md")))
	p.t.Cleanup(func() {
		for _, bold := range regexp.MustCompile(`\*\*([^*]+)\*\*`).FindAllStringSubmatch(text, -1) {
			if label := strings.Join(strings.Fields(bold[1]), " "); !strings.Contains(p.labels.String(), label) {
				p.t.Errorf("the guide names %q, which the page never showed", label)
			}
		}
	})
}

// The moose are simulated on 20 by 15 survey units, so their true number is known.
func TestAMooseSurveyFromUnitsToItsTotal(t *testing.T) {
	units, moose, truth := "unit,lon,lat,density\n", map[string]int{}, 0.0
	for i := range 300 {
		column, row, class := float64(i%20), float64(i/20), "Low"
		habitat := math.Sin(column/3) + math.Cos(row/2.5)
		if habitat > 0.6 {
			class = "High"
		}
		name := fmt.Sprintf("U%03d", i+1)
		moose[name] = int(math.Exp(0.9 + 0.7*habitat + 0.4*rng.New(1, "moose", i).NormFloat64()))
		truth += float64(moose[name])
		units += fmt.Sprintf("%s,%.4f,%.4f,%s\n", name, -148+column/12, 63.7+row/30, class)
	}
	p := openApp(t)
	p.follow("moose")
	p.drop(p.file("units.csv", units))
	p.shot("moose-frame")
	p.press("Choose sites")
	p.set("stratum", "density")
	p.set("n", "80")
	p.set("seed", "1")
	p.run()
	p.shot("moose-sites")
	sites, counts := reference.CSV(t, p.download("CSV")), "siteID,moose\n"
	for i := range sites.Len() {
		counts += fmt.Sprintf("%s,%d\n", sites.Find("siteID").Text(i), moose[sites.Find("unit").Text(i)])
	}
	p.press("Add field results")
	p.upload("results", p.file("counts.csv", counts))
	p.run()
	p.shot("moose-counts")

	p.goTo("models", "krige")
	p.shot("moose-form")
	p.set("stratum", "density")
	p.run()
	p.press("Yes, they are counts")
	p.expect(".summary", "total of moose", "300 units", "80 sampled units", "observers missed", "High")
	counted := p.table("prediction")
	total, se := counted.Find("Estimate").Values[0], counted.Find("StdError").Values[0]
	if math.Abs(total-truth) > 3*se || se > 0.1*truth {
		t.Errorf("the total is %v ± %v, and there are %v moose", total, se, truth)
	}
	p.set("detection", "85%")
	p.set("detection-se", "3%")
	p.resize(390, 844)
	p.run()
	if top := evaluate[float64](p, `return $(".answer").getBoundingClientRect().top`); top < 0 || top > 100 {
		t.Errorf("on a phone the answer is %v pixels down", top)
	}
	p.photograph("moose-run-on-a-phone")
	if keys := strings.Count(p.text(".stage > .atlas .fixed"), " or more"); keys != 1 {
		t.Errorf("the counts and the predictions share a scale, which the legend gives %d times", keys)
	}
	p.resize(1366, 768)
	p.shot("moose-total")
	reference.Close(t, "the total with those unseen", p.table("prediction").Find("Estimate").Values[0], total/0.85, 2e-5)
	p.goTo("report", "report")
	p.expect(".stage", "moose")
}
