//go:build !js

package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"quadrat/compute/spatial"
	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

// drop drags files from the desktop onto the page.
func (p *tab) drop(paths ...string) {
	p.t.Helper()
	p.actions++
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, kind := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		if _, err := chromedp.Call(p.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{Type: kind, X: 600, Y: 300, Data: data}); err != nil {
			p.t.Fatal(err)
		}
	}
	p.until(`!root.querySelector(".welcome")`)
	p.settle()
}

// The areas are from sf in EPSG:5070, and hold to 0.2% in the allotment's own system.
func TestAllotmentFromFourFilesToSites(t *testing.T) {
	p := openApp(t)
	p.follow("rangeland")
	path := func(name string) string {
		return filepath.Join(reference.Root(t), "examples", "data", "allotment", name)
	}
	p.drop(path("veg.gpkg"), path("roads.geojson"), path("allotment.gpkg"), path("private.gpkg"))
	p.press("Build the frame from layers")
	p.choose("Start from", "allotment.gpkg")
	p.shot("prepare-layers")
	hectares := func(row int, want float64) {
		t.Helper()
		reference.Close(t, "hectares", p.table("sizes").Find("size").Values[row], want, 2e-3)
	}
	p.press("Leave out private.gpkg")
	hectares(0, 12810.1)
	hectares(2, 11509.1)
	p.press("Keep away from roads.geojson")
	p.set("distance", "100")
	p.run()
	hectares(2, 11138.6)
	p.shot("prepare-roads")
	p.press("Attach veg.gpkg")
	for k, want := range []float64{1595.3, 1776.6, 1685.2, 6081.4} {
		hectares(3+k, want)
	}
	p.shot("prepare-strata")
	p.reload()
	p.expect("[data-recipe-step='2']", "within 100 m of roads.geojson", "Removed 371.2 ha")

	p.press("Choose sites by VEG")
	p.run()
	p.shot("prepare-sites")
	read := func(path string) *formats.Reading {
		reading, err := formats.Read(filepath.Base(path), reference.Bytes(t, path), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return reading
	}
	sites := read(p.download("Shapefile")).Frame
	allotment, private := spatial.NewLocator(read(path("allotment.gpkg")).Frame.Geometry), spatial.NewLocator(read(path("private.gpkg")).Frame.Geometry)
	for i, x := range sites.Geometry.X {
		if y := sites.Geometry.Y[i]; !allotment.Contains(x, y) || private.Contains(x, y) {
			t.Errorf("site %d is at %v, %v", i, x, y)
		}
	}
	weights := 0.0
	for _, w := range sites.Find("wgt").Values {
		weights += w
	}
	reference.Close(t, "hectares that the sites stand for", weights/1e4, 11138.6, 2e-3)
	if strata := sites.Find("stratum").Levels; len(strata) != 4 {
		t.Errorf("the strata are %v", strata)
	}

	p.goTo("report", "")
	p.expect(".sheet", "Started from allotment.gpkg", "12,800 ha", "1. Left out what lies inside private.gpkg", "11,500 ha", "11,129 ha")
	p.tallShot("prepare-report")
	stored, blobs := p.downloadProject()
	if result, differing, err := project.Recompute(stored, blobs, 1e-9); err != nil || differing > 0 || len(stored.Runs) != 4 {
		t.Errorf("the command line differs from the page: %v: %s", err, result.JSON())
	}
}

func TestALongStepShowsProgressAndIsCancelled(t *testing.T) {
	var wells strings.Builder
	wells.WriteString("x,y\n")
	for k := range 40_000 {
		fmt.Fprintf(&wells, "%.1f,%.1f\n", 1000+300*float64(k%200)+90*math.Sin(float64(k)), 1000+300*float64(k/200))
	}
	p := openApp(t)
	p.drop(p.file("field.csv", "name,wkt\na,\"POLYGON ((0 0, 70000 0, 70000 70000, 0 70000, 0 0))\"\n"), p.file("wells.csv", wells.String()))
	p.press("Build the frame from layers")
	p.press("Keep away from wells.csv")
	p.set("distance", "120")
	p.start()
	p.until(`root.querySelector(".actions progress")?.value > 0`)
	p.press("Cancel")
	p.expect("[data-recipe-step='1']", "Not applied yet")
}
