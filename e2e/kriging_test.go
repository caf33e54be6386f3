//go:build !js

package e2e

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/rng"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

func TestWheatIsKrigedAsThePeersDo(t *testing.T) {
	want := reference.CSV(t, reference.Open(t, "expected/wheat_kriging.csv"))
	p := openExample(t, "wheat-sample")
	p.goTo("models", "krige")
	p.shot("krige-before")
	p.run()
	p.expect(".summary", "The mean of yield over 500 units is predicted to be 3.95", "from 100 sampled units")
	p.expect("figure", "Predicted yield", "Standard error", "Semivariance", "Each site predicted from the others")
	if own := p.table("fit").Find("minus2loglik").Values[0]; own > want.Find("minus2loglik").Values[0]+0.01 {
		t.Errorf("−2 log L = %v, above spmodel's", own)
	}
	p.tallShot("krige")

	for _, flag := range []string{"nugget", "psill", "range"} {
		p.set(flag, want.Find(flag).Text(0))
	}
	p.set("by", "row")
	p.run()
	prediction := p.table("prediction")
	reference.Close(t, "total", prediction.Find("Estimate").Values[0], want.Find("total").Values[0], 1e-5)
	reference.Close(t, "its standard error", prediction.Find("StdError").Values[0], want.Find("total_se").Values[0], 1e-5)
	p.expect("figure", "Means by region")

	p.set("covariates", "col,x")
	p.click(runButton)
	p.expect("[data-flag=covariates] [role=alert]", "collinear", "Remove this covariate")
	p.tallShot("krige-refused")
}

func TestSitesAreKrigedOverAPolygonFrame(t *testing.T) {
	// The value is the longitude plus a ripple, so the mean over the state is near its middle's.
	wells := []string{"lon,lat,depth"}
	for i := range 40 {
		lon, lat := -81.5+float64(i%10)/2, 35.3+float64(i/10)/3
		wells = append(wells, fmt.Sprint(lon, ",", lat, ",", 100+lon+float64(i*7%5-2)/4))
	}
	p := openApp(t)
	p.upload("frame", reference.Open(t, "formats/nc_albers.zip"))
	p.goTo("models", "krige")
	p.upload("input", p.file("wells.csv", strings.Join(wells, "\n")))
	p.set("per", "1000000")
	p.set("covariates", "x")
	p.set("by", "NAME")
	p.run()
	p.expect(".summary", "The mean of depth over nc_albers")
	estimates := p.table("prediction").Find("Estimate").Values
	reference.Close(t, "total over mean, in km²", estimates[0]/estimates[1], 127032, 1e-4)
	reference.Close(t, "mean", estimates[1], 100-79.4, 0.01)
	p.tallShot("krige-polygons")
}

func TestCountsShowOnTheMapOfAWildlifeSurvey(t *testing.T) {
	plots := []string{"x,y,habitat,moose"}
	for i := range 300 {
		count := ""
		if i*i%11 == 3 || i%13 == 0 {
			count = fmt.Sprint(i%7 + i%20/3*(i/150))
		}
		plots = append(plots, fmt.Sprint(5000+1000*(i%20), ",", 5000+1000*(i/20), ",", []string{"low", "high"}[i/150], ",", count))
	}
	p := openApp(t)
	p.upload("frame", p.file("plots.csv", strings.Join(plots, "\n")))
	p.goTo("models", "krige")
	p.set("stratum", "habitat")
	p.set("detection", "85%")
	p.run()
	p.expect(".summary", "Totals by habitat: high, ", "a detection rate of 85%")
	p.expect(".app", "Measured moose ÷ detection")
	p.tallShot("krige-wildlife")
}

// gridOfWaves has 100 m cells, 120 to a row, of which some have a value.
func gridOfWaves(rows int, sampled float64) string {
	random, lines := rng.New(1, "waves", 0), []string{"x,y,depth"}
	for i := range 120 * rows {
		x, y, depth := float64(i%120), float64(i/120), ""
		if random.Float64() < sampled {
			depth = fmt.Sprintf("%.3f", 9+math.Sin(x/17)*math.Cos(y/11)+random.NormFloat64()/2)
		}
		lines = append(lines, fmt.Sprint(500050+100*x, ",", 4000050+100*y, ",", depth))
	}
	return strings.Join(lines, "\n")
}

func TestWorkersShareAnApproximateFit(t *testing.T) {
	p := newTab(firstTab, t)
	p.beforeEachPage(`Object.defineProperty(navigator, "hardwareConcurrency", {value: 3});
		window.sharers = new Set();
		const post = Worker.prototype.postMessage;
		Worker.prototype.postMessage = function (message, moved) {
			if (message.input) sharers.add(this), window.onShare?.();
			post.call(this, message, moved);
		};`)
	p.visit(serve(t, appHandler).URL)
	p.script(`const input = new File([` + quoted(gridOfWaves(45, 0.8)) + `], "waves.csv");
		window.krige = async (workers, watch) => JSON.stringify(await quadrat.run("krige", {input, var: "depth", workers}, watch));`)
	if fault := evaluate[string](p, `const stop = new AbortController();
		window.onShare = () => sharers.size > 1 && stop.abort();
		return await krige(3, {signal: stop.signal}).then(() => "none", (fault) => fault.name)`); fault != "AbortError" {
		t.Errorf("cancelling in the middle of a round gives %s", fault)
	}
	// Three runs at once leave no worker to help at first, and must not wait for each other.
	results := evaluate[[]string](p, `window.onShare = null; return await Promise.all([krige(1), krige(2), krige(3)])`)
	results = append(results, evaluate[string](p, `sharers.clear(); return await krige(3)`))
	if len(slices.Compact(results)) != 1 || !strings.Contains(results[0], "fitted approximately") {
		t.Errorf("the results differ, or are not approximate: %.300s", results)
	}
	if used := evaluate[int](p, `return sharers.size`); used != 3 {
		t.Errorf("%d workers took part", used)
	}
}

func TestManySitesAreForecastAndMappedToAGeoTIFF(t *testing.T) {
	p := openApp(t)
	p.upload("frame", p.file("waves.csv", gridOfWaves(80, 0.4)))
	p.goTo("models", "krige")
	p.set("fitting", "exact")
	p.start()
	p.until(`/Exact kriging will take about \d+ to/.test(root.querySelector(".actions").textContent)`)
	p.shot("krige-forecast")
	p.press("Cancel")

	p.set("fitting", "auto")
	p.run()
	p.expect(".results", "were fitted approximately")
	if strings.Contains(p.text("figure"), "Sampled") {
		t.Error("thousands of sites hide the map of standard errors")
	}
	sites := p.table("sites")
	p.tallShot("krige-many")
	saved, err := formats.Read("sites.tif", reference.Bytes(t, p.download("GeoTIFF")), formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	cells, err := saved.Frame.Listed()
	if err != nil || cells.Len() != 120*80 {
		t.Fatalf("the raster has the wrong size, or %v", err)
	}
	// The raster starts in the north, and the table in the south.
	for _, band := range []string{"Estimate", "StdError"} {
		reference.Close(t, band, cells.Find(band).Values[120*79+1], sites.Find(band).Values[1], 1e-5)
	}
}

func TestVariogramShowsGstatsBins(t *testing.T) {
	want := reference.CSV(t, reference.Open(t, "expected/wheat_variogram.csv"))
	p := openExample(t, "wheat")
	p.goTo("models", "variogram")
	p.set("cutoff", "40")
	p.set("width", "4")
	p.run()
	bins := p.table("bins")
	for k := range 10 {
		reference.Close(t, "γ", bins.Find("gamma").Values[k], want.Find("gamma").Values[k], 1e-5)
	}
	p.expect(".chart", "Variogram of yield", "Model")
	p.tallShot("variogram")
	p.set("directions", "0,90")
	p.set("estimator", "moments,robust,kernel")
	p.run()
	p.expect(".chart", "robust, 0°", "kernel, 90°")
	p.tallShot("variogram-directions")
}
