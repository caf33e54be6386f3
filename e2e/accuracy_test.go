//go:build !js

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/floats"

	"quadrat/internal/testkit/reference"
)

func TestLandCoverFromRasterToErrorMatrix(t *testing.T) {
	p := openApp(t)
	p.follow("land-cover")
	p.press("Assess a map")
	p.upload("map", reference.Open(t, "zion/nlcd2011.tif"))
	p.shot("accuracy-path")
	p.press("Choose sites by class")
	p.set("seed", "3")
	p.run()
	p.expect(".summary", "1,000 sites were drawn", "144,943 ha in 14 groups (strata)")
	p.shot("accuracy-sites")
	sites := reference.CSV(t, p.download("CSV"))

	p.press("Label the sites")
	p.do(chromedp.KeyEvent("7a7u1"))
	p.settle()
	p.expect(".panel", "4 of 1,000 sites labelled, 1 unsure", "Use these labels", "Name the classes")
	p.do(chromedp.KeyEvent("\b"))
	p.settle()
	p.expect("[data-map=blind]", "Site 5 of 1,000")
	p.expect(".labelling [aria-pressed=true]", "11")
	p.shot("accuracy-labels")

	// Every fifth site is said to be evergreen forest, so the estimates are sums that can be made here.
	labels, forest, right := strings.Builder{}, 0.0, 0.0
	labels.WriteString("siteID,truth\n")
	weights := sites.Find("wgt").Values
	for i, class := range sites.Find("value").Values {
		if i%5 != 0 || class == 42 {
			right += weights[i]
		}
		if i%5 == 0 || class == 42 {
			class, forest = 42, forest+weights[i]
		}
		fmt.Fprintf(&labels, "%s,%v\n", sites.Find("siteID").Text(i), class)
	}
	p.upload("labels", p.file("labels.csv", labels.String()))
	p.expect("[data-tool=accuracy] .summary",
		fmt.Sprintf("The map is right for %.0f%%", 100*right/floats.Sum(weights)), " ha ")
	p.expect(".matrix", "On the map", "Total")
	p.shot("accuracy-matrix")
	area := p.table("area")
	reference.Close(t, "hectares in all", floats.Sum(area.Find("Estimate").Values), 144_943, 1e-5)
	reference.Close(t, "hectares of forest", floats.Max(area.Find("Estimate").Values), forest, 1e-5)
}
