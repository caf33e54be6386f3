package draw

import (
	"slices"
	"strconv"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestSitesHaveSpsurveysColumns(t *testing.T) {
	sites := drawFrom(t, plots(), "n=8 over=2 near=1 crs=EPSG:32618").Table("sites")
	expect(t, "columns", sites.Names(), "siteID", "siteuse", "replsite", "lon_WGS84", "lat_WGS84", "x", "y", "stratum", "wgt", "ip", "caty",
		"id", "side", "kind", "size", "old", "fpcsize", "design", "frame_size", "strat_size", "n_base", "wgt_unit")
	for row, want := range map[int][3]string{0: {"Site-01", "Base", "None"}, 9: {"Site-10", "Over", "Next"}, 11: {"Site-12", "Near-1st", "Site-02"}} {
		expect(t, "role", []string{sites.Columns[0].Text(row), sites.Columns[1].Text(row), sites.Columns[2].Text(row)}, want[:]...)
	}
	for i := range sites.Len() {
		k, _ := strconv.Atoi(sites.Find("id").Text(i)[1:])
		expect(t, "place and weight", []float64{sites.Find("x").Values[i], sites.Find("y").Values[i], sites.Find("wgt").Values[i]},
			float64(1000+100*(k%6)), float64(5000+100*(k/6)), 7.5)
	}
}

func TestWeightsSumToTheLengthOrArea(t *testing.T) {
	for name, want := range map[string]float64{"seine_rivers.zip": 1218381.76, "formats/nc_albers.zip": 127031514322} {
		for _, d := range []string{"grts", "srs", "lpm1", "lpm2", "scps", "bas", "one-per-stratum"} {
			reference.Close(t, name+" "+d, weight(sampled(drawFrom(t, openFile(t, name), "n=40 over=5 design="+d))), want, 5e-9)
		}
	}
	reference.Close(t, "kilometres", weight(sampled(drawFrom(t, openFile(t, "seine_rivers.zip"), "wgt-units=km"))), 1218.38176, 5e-9)
	reference.Close(t, "hectares", weight(sampled(drawFrom(t, fields(), "wgt-units=ha crs=EPSG:5070"))), 1.84, 1e-9)
}

func TestSitesInDegreesLieInTheirCounties(t *testing.T) {
	files := openFile(t, "nc_counties.geojson")
	counties, err := formats.Read("nc.geojson", files[job.MainInput].Data, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	sites, locator := drawFrom(t, files, "n=200").Table("sites"), spatial.NewLocator(counties.Frame.Geometry)
	for i, x := range sites.Find("x").Values {
		at := locator.Locate(sites.Find("lon_WGS84").Values[i], sites.Find("lat_WGS84").Values[i])
		if at < 0 || counties.Frame.Find("NAME").Text(at) != sites.Find("NAME").Text(i) || x != sites.Find("lon_WGS84").Values[i] {
			t.Errorf("site %d is not in %s", i+1, sites.Find("NAME").Text(i))
		}
	}
}

func TestASeedRepeatsItsSitesAndStrataAreIndependent(t *testing.T) {
	x := func(options string) []float64 { return drawFrom(t, fields(), options).Table("sites").Find("x").Values }
	expect(t, "the same seed", x("n=9"), x("n=9")...)
	expect(t, "an unchanged stratum", x("stratum=crop n=oats=4,rye=3")[:4], x("stratum=crop n=oats=4,rye=9")[:4]...)
	if slices.Equal(x("n=9"), x("n=9 seed=2")) {
		t.Error("another seed gave the same sites")
	}
}

func TestAllocation(t *testing.T) {
	for options, want := range map[string][]float64{
		"n=12": {4, 8}, "n=12 allocation=equal": {6, 6}, "n=50 allocation=equal": {20, 30}, "n=West=3,east=7": {7, 3}, "n=west=3,east=0": {0, 3},
		// The east has 20 units with a deviation of 5.13, and the west 40 with 0.840.
		"n=20 allocation=neyman neyman=size": {15, 5},
	} {
		expect(t, options, drawFrom(t, plots(), "stratum=side "+options).Table("strata").Find("base").Values, want...)
	}
	jobtest.Mentions(t, drawFrom(t, plots(), "stratum=side n=12").Notes, "proportionally", "east 4 and west 8")
	jobtest.Mentions(t, drawFrom(t, plots(), "stratum=side n=12 min-n=6").Methods, "but with at least 6 sites in each")
}

func TestUnequalProbabilitiesAreAsAskedAndAsStated(t *testing.T) {
	for options, want := range map[string]func(side, kind string, size float64) float64{
		"n=12 caty=kind caty-n=big=9,small=3": func(_, kind string, _ float64) float64 {
			return map[string]float64{"big": 9.0 / 18, "small": 3.0 / 42}[kind]
		},
		"n=big=9,small=3 caty=kind": func(_, kind string, _ float64) float64 {
			return map[string]float64{"big": 9.0 / 18, "small": 3.0 / 42}[kind]
		},
		"n=east=4,west=8 stratum=side caty=kind caty-n=big=1,small=1,east/big=3,east/small=1": func(side, kind string, _ float64) float64 {
			return map[string]float64{"eastbig": 3.0 / 6, "eastsmall": 1.0 / 14, "westbig": 4.0 / 12, "westsmall": 4.0 / 28}[side+kind]
		},
		// Ten units of size 30 are certain, and 10 sites are left for sizes that add up to 270.
		"n=20 aux=size": func(_, _ string, size float64) float64 { return min(1, size*10/270) },
	} {
		sites := drawFrom(t, plots(), options).Table("sites")
		for i, ip := range sites.Find("ip").Values {
			reference.Close(t, options, ip, want(sites.Find("side").Text(i), sites.Find("kind").Text(i), sites.Find("size").Values[i]), 1e-12)
		}
	}
}

// runner lets a test use a request's options as Compare does.
type runner struct {
	Input  job.Input `flag:"input"`
	Design string    `flag:"design" default:"grts"`
	Size
	Options
	job.Random
}

// Run counts each unit's weight over many draws.
func (r *runner) Run(ctx *job.Context) (*job.Result, error) {
	data, _ := ctx.Load(r.Input)
	population, err := r.Population(ctx, data)
	if err != nil {
		return nil, err
	}
	ready, err := population.Prepare(ctx, r.Design, r.Size)
	if err != nil {
		return nil, err
	}
	const draws = 3000
	mean, square := make([]float64, population.Len()), make([]float64, population.Len())
	for trial := range draws {
		sites, _ := ready.Draw(rng.New(r.Seed, "frequencies", trial))
		for _, s := range sites {
			mean[s.Unit], square[s.Unit] = mean[s.Unit]+1/s.IP/draws, square[s.Unit]+1/s.IP/s.IP/draws
		}
	}
	for i, m := range mean {
		// The square of a z-score.
		square[i] = (m - 1) * (m - 1) / ((square[i] - m*m + 1e-9) / draws)
	}
	return &job.Result{Tables: []*frame.Frame{frame.New("z", frame.NumberColumn("squared", square))}}, nil
}

func TestEveryUnitsMeanWeightIsOneUnderEveryOption(t *testing.T) {
	for options, files := range map[string]jobtest.Files{
		"n=12 stratum=side allocation=neyman neyman=size design=srs":                      plots(),
		"n=12 stratum=side caty=kind caty-n=big=2,small=1":                                plots(),
		"n=20 aux=size design=lpm1 spread-over=kind,size":                                 plots(),
		"design=one-per-stratum stratum=side cells=own cell-column=kind":                  plots(),
		"n=8 design=one-per-stratum stratum=side cells=grid density=normal spread=west=1": plots(),
		"n=1 units=list": fields(),
		"n=6 units=squares unit-size=30 stratum=crop":      fields(),
		"n=6 units=hexagons unit-size=30 design=scps":      fields(),
		"n=6 units=squares unit-size=25 design=systematic": fields(),
	} {
		result := jobtest.Run(t, []job.Command{job.NewCommand("count", "", &runner{})}, "count", files, settings(options))
		if worst := slices.Max(result.Tables[0].Columns[0].Values); !(worst < 4.5*4.5) {
			t.Errorf("%s: a unit's squared z-score is %v", options, worst)
		}
	}
}

func TestCellsAsUnitsTileTheFrame(t *testing.T) {
	for _, shape := range []string{"squares", "hexagons"} {
		result := drawFrom(t, fields(), "n=5 unit-size=17 units="+shape)
		units := result.Table("units")
		reference.Close(t, shape, slice.Sum(units.Find("unit_size").Values), 18400, 1e-9)
		reference.Close(t, shape+" outlines", units.Geometry.TotalMeasure(), 18400, 1e-9)
		reference.Close(t, shape+" weights", weight(sampled(result)), float64(units.Len()), 1e-9)
	}
}

func TestOnePerStratumDrawsItsStrata(t *testing.T) {
	halves := `spread,wkt
0.1,"POLYGON((900 900,1400 900,1400 1050,900 1050,900 900))"
0,"POLYGON((900 1050,1400 1050,1400 1200,900 1200,900 1050))"`
	for options, count := range map[string]int{"n=7": 7, "cells=own": 2, "cells=grid cell-side=50": 8} {
		result := drawFrom(t, fields(), "design=one-per-stratum "+options)
		cells, sites := result.Table("cells"), result.Table("sites")
		reference.Close(t, options, cells.Geometry.TotalMeasure(), 18400, 1e-9)
		for k, x := range sites.Geometry.X {
			if spatial.NewLocator(cells.Geometry).Locate(x, sites.Geometry.Y[k]) != k || sites.Len() != count {
				t.Errorf("%s: site %d of %d is not in its stratum", options, k+1, sites.Len())
			}
		}
	}
	sites := drawFrom(t, with(fields(), "cell-file", "halves.csv", halves), "design=one-per-stratum cells=own density=normal spread-column=spread").Table("sites")
	for k, w := range sites.Find("wgt").Values {
		if uniform := sites.Geometry.Y[k] > 1050; uniform != (w == 9200) || sites.Len() != 2 {
			t.Errorf("a weight of %v: only the uniform half should weigh its area of 9,200", w)
		}
	}
}

func TestLegacySites(t *testing.T) {
	marked := drawFrom(t, plots(), "n=10 legacy-column=old")
	expect(t, "legacy rows", where(sampled(marked), "old", "yes"), 0, 1, 2)
	reference.Close(t, "weights", weight(sampled(marked)), 60, 1e-12)
	jobtest.Mentions(t, marked.Warnings, "approximate", "legacy sites")

	// One is a plot of the frame, and one is new.
	joined := sampled(drawFrom(t, with(plots(), "legacy", "old.csv", "code,x,y,side\nA,1000,5000,\nB,1450,5450,east\n"), "n=east=3,west=4 stratum=side"))
	reference.Close(t, "weights", weight(joined), 61, 1e-12)
	expect(t, "legacy sites", []string{joined.Find("legacy_code").Text(0), joined.Find("stratum").Text(0), joined.Find("legacy_code").Text(1), joined.Find("id").Text(1)}, "B", "east", "A", "p0")

	onFields := sampled(drawFrom(t, with(fields(), "legacy", "old.csv", "x,y\n1250,1050\n"), "n=oats=2,rye=4 stratum=crop"))
	expect(t, "a legacy site on a polygon", []float64{onFields.Find("x").Values[0], onFields.Find("wgt").Values[0], float64(onFields.Len())}, 1250, 2500, 6)
}

func TestPanels(t *testing.T) {
	for options, want := range map[string][][]float64{
		"revisit=always years=2":                        {{24, 24}, {24, 24}},
		"revisit=alternating cycle=2 years=3 annual=25": {{6, 9, 0, 15}, {6, 0, 9, 15}, {6, 9, 0, 15}},
		"revisit=rotating stay=2 years=3":               {{6, 6, 0, 0, 12}, {0, 6, 6, 0, 12}, {0, 0, 6, 6, 12}},
	} {
		result := drawFrom(t, plots(), "n=24 over=2 stratum=side first-year=2030 "+options)
		for k, column := range want {
			year, visits := strconv.Itoa(2030+k), result.Table("visits")
			expect(t, options+" "+year, result.Table("schedule").Find("year_"+year).Values, column...)
			reference.Close(t, "a year's weights", weight(visits.Take(where(visits, "year", year))), 60, 1e-12)
		}
		expect(t, "replacements", where(result.Table("sites"), "panel", "OverSamp"), 24, 25, 26, 27)
	}
}
