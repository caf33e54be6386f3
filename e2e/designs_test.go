//go:build !js

package e2e

import (
	"encoding/base64"
	"fmt"
	"slices"
	"testing"

	"quadrat/engine/draw"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestDesignStrataReplacementsPanelsAndBalance(t *testing.T) {
	p := openApp(t)
	tracts := reference.Open(t, "ny_tracts.csv")
	p.upload("frame", tracts)
	p.goTo("design", "draw")
	p.set("n", "300")
	p.click(runButton)
	p.expect("[data-flag=n] [role=alert]", "300 sites cannot be drawn from 281 units")

	p.set("n", "40")
	p.set("stratum", "zone")
	p.press("Set each stratum")
	p.enter("[data-level=south]", "12")
	p.set("over", "3")
	p.set("seed", "11")
	p.run()
	p.expect(".summary", "32 sites were drawn", "281 possible sites in 2 groups (strata)", "6 replacement sites")
	p.expect(".map .fixed", "Main (base)", "Replacement", "north")
	p.tallShot("designs-draw")

	p.set("revisit", "alternating")
	p.set("cycle", "4")
	p.run()
	p.expect(".summary", "4 panels take turns: 8 sites a year")
	if got := p.table("schedule").Find("year_1").Values; !slices.Equal(got, []float64{8, 0, 0, 0, 8}) {
		t.Errorf("the first year's visits are %v", got)
	}
	p.tallShot("designs-panels")
	// A download fixes the design, so it comes after the last draw.
	native := jobtest.Run(t, draw.Commands(), "draw", jobtest.Input(t, tracts), job.Options{"stratum": "zone", "n": "north=20,south=12", "over": "3",
		"seed": "11", "revisit": "alternating", "cycle": "4"})
	p.table("sites")
	reference.Match(t, reference.CSV(t, p.download("CSV")), native.Table("sites"), 0)

	p.press("Check balance")
	p.run()
	p.expect(".summary", "The 32 sites are", "more even than a random sample", "In north")
	if rows := p.table("balance").Len(); rows != 16 {
		t.Errorf("%d metrics for two strata, want 16", rows)
	}
	p.tallShot("designs-balance")
}

func TestDesignCellsOnPolygons(t *testing.T) {
	p := openExample(t, "north-carolina")
	p.goTo("design", "draw")
	p.set("design", "one-per-stratum")
	p.set("n", "20")
	p.run()
	p.expect(".summary", "20 sites were drawn by one-per-stratum", "Each stands for 6,352 km²")
	p.tallShot("designs-cells")
	p.press("Check balance")
	p.run()
	p.choose("Voronoi cells", "load")
	p.expect(".map .fixed", "1 is fair")
	p.tallShot("designs-voronoi")

	p.goTo("design", "draw")
	p.set("design", "lpm2")
	p.set("units", "hexagons")
	p.set("unit-size", "20000")
	p.uploadTo("[data-upload=legacy]", p.file("earlier.csv", "lon,lat\n-79.1,35.5\n-81.2,35.9\n"))
	p.run()
	p.expect(".summary", "20 sites were drawn", "2 sites kept from before (legacy) and 18 drawn afresh")
	p.expect(".remarks", "approximate", "20,000 m apart")
	p.tallShot("designs-hexagons")

	p.goTo("compare", "balance-study")
	p.set("n", "25")
	p.set("trials", "20")
	p.set("side", "30")
	p.run()
	if zeta := p.table("summary").Find("zeta").Values; len(zeta) != 5 || zeta[0] < 1.5*slices.Max(zeta[1:]) {
		t.Errorf("ζ of the random design and the four balanced ones = %v", zeta)
	}
	p.tallShot("designs-study")
}

func TestDesignOneSeedGivesTheSameSitesInTheBrowser(t *testing.T) {
	p := openApp(t)
	for _, name := range []string{"ny_tracts.csv", "seine_rivers.zip", "nc_counties.geojson"} {
		files := jobtest.Input(t, reference.Open(t, name))
		p.script(fmt.Sprintf(`window.frameFile = new File([Uint8Array.from(atob(%q), (c) => c.charCodeAt(0))], %q)`,
			base64.StdEncoding.EncodeToString(files[job.MainInput].Data), name))
		for _, design := range []string{"srs", "grts", "lpm1", "lpm2", "scps", "bas", "one-per-stratum", "systematic"} {
			native := jobtest.Run(t, draw.Commands(), "draw", files, job.Options{"design": design, "n": "30", "over": "5", "seed": "5"}).Table("sites")
			places := evaluate[[][2]float64](p, fmt.Sprintf(`const {columns, rows} = (await quadrat.run("draw", {input: frameFile, design: %q, n: 30, over: 5, seed: 5})).tables.sites;
				return rows.map((row) => [row[columns.indexOf("x")], row[columns.indexOf("y")]])`, design))
			if len(places) != native.Len() {
				t.Fatalf("%s, %s: %d sites, and %d natively", name, design, len(places), native.Len())
			}
			for k, place := range places {
				// A projection's last digit may differ between processors.
				reference.Close(t, name+" "+design+" x", place[0], native.Geometry.X[k], 1e-11)
				reference.Close(t, name+" "+design+" y", place[1], native.Geometry.Y[k], 1e-11)
			}
		}
	}
}
