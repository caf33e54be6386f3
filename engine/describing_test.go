package engine_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func farmFile(t *testing.T, name string) job.File {
	return jobtest.File(t, filepath.Join(reference.Root(t), "testdata/cases/per-hectare", name))
}

func drawnFrom(t *testing.T, file job.File, options job.Options) *frame.Frame {
	return jobtest.Run(t, engine.Commands(), "draw", jobtest.Files{"input": file}, options).Table("sites")
}

// Sites of releases 1.0.0 and 1.1.0 are today's without the column of the weights' unit.
func TestOldSitesFilesGetOnlyTheUnitThatTheyProve(t *testing.T) {
	road := job.File{Name: "road.geojson", Data: []byte(`{"type":"LineString",` +
		`"coordinates":[[10,50],[10.005,50.00001],[10.01,50],[10.015,50.00001]]}`)}
	rivers := jobtest.File(t, reference.Open(t, "seine_rivers.zip"))
	tracts := jobtest.File(t, reference.Open(t, "ny_tracts.csv"))
	counties := jobtest.File(t, reference.Open(t, "nc_counties.geojson"))
	for _, c := range []struct {
		file        job.File
		units, want string
	}{
		{farmFile(t, "field.geojson"), "m", "m2"}, {farmFile(t, "field.geojson"), "ha", ""},
		{farmFile(t, "field.geojson"), "acres", ""}, {counties, "m", "m2"}, {counties, "km2", ""},
		{rivers, "m", ""}, {rivers, "km", ""}, {road, "m", ""}, {tracts, "m", "units"},
	} {
		for seed := range 3 {
			options := job.Options{"n": "20", "over": "5", "seed": fmt.Sprint(seed + 1), "wgt-units": c.units}
			sites := drawnFrom(t, c.file, options)
			sites.Columns = slices.DeleteFunc(sites.Columns, func(c *frame.Column) bool {
				return c.Name == sitefile.WeightUnit
			})
			if got, _ := meaning.UnitOfWeights(sites, sites.Find(sitefile.Weight)); got.Code != c.want {
				t.Errorf("%s in %s, seed %d: the unit is %q, want %q", c.file.Name, c.units, seed+1, got.Code, c.want)
			}
		}
	}
}

func TestSurveysAreToldApartOnlyWhereTheFileShowsThem(t *testing.T) {
	survey := func(seed, prefix string, years ...float64) *frame.Frame {
		sites := drawnFrom(t, farmFile(t, "field.geojson"), job.Options{"n": "24", "seed": seed})
		ids := make([]string, sites.Len())
		for i := range ids {
			ids[i] = fmt.Sprint(prefix, i)
		}
		return sites.With(frame.TextColumn(sitefile.ID, ids), frame.NumberColumn("depth", sites.Find("x").Values),
			frame.NumberColumn("year", slices.Repeat(years, 24/len(years))))
	}
	plain := func(years ...string) *frame.Frame {
		years = slices.Repeat(years, 24/len(years))
		return frame.New("", frame.NumberColumn("weight", slices.Repeat([]float64{5}, 24)),
			frame.TextColumn("year", years), survey("1", "a", 1).Find("depth"))
	}
	for name, c := range map[string]struct {
		table *frame.Frame
		want  string
	}{
		"one year":             {survey("1", "a", 2020), "one"},
		"two field seasons":    {survey("1", "a", 2020, 2021), "one"},
		"revisited":            {frame.Stack("", survey("1", "a", 2020), survey("1", "a", 2025)), "apart"},
		"drawn twice":          {frame.Stack("", survey("1", "a", 2020), survey("2", "b", 2025)), "apart"},
		"no frame size":        {plain("2020", "2021"), "asked"},
		"a few late sites":     {plain(strings.Fields("2020 2020 2020 2020 2020 2021")...), "one"},
		"the year of planting": {plain(strings.Fields("1951 1960 1962 1970 1983 1990 1991 2004")...), "one"},
	} {
		c.table.Geometry = nil
		files := jobtest.Files{"input": jobtest.Written(t, "survey.csv", c.table)}
		result := jobtest.Run(t, engine.Commands(), "estimate", files, job.Options{"var": "depth"})
		got := "one"
		if len(say.Questions(result.Messages)) > 0 {
			got = "asked"
		} else if result.Table("mean").Find("Survey") != nil {
			got = "apart"
		}
		if got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestUnitsReachChangeAndKriging(t *testing.T) {
	sites := reference.CSV(t, filepath.Join(reference.Root(t), "testdata/cases/per-hectare/sites.csv"))
	inYear := func(year, gain float64, units string) *frame.Frame {
		carbon := slices.Clone(sites.Find("soc_t_ha").Values)
		for i := range carbon {
			carbon[i] += gain
		}
		return sites.With(frame.NumberColumn("soc_t_ha", carbon),
			frame.NumberColumn("year", slices.Repeat([]float64{year}, sites.Len())),
			frame.TextColumn(sitefile.ValueUnits, slices.Repeat([]string{"soc_t_ha=" + units}, sites.Len())))
	}
	change := func(later string) *job.Result {
		both := jobtest.Written(t, "both.csv", frame.Stack("", inYear(2020, 0, "t/ha"), inYear(2025, 2, later)))
		return jobtest.Run(t, engine.Commands(), "change", jobtest.Files{"input": both}, job.Options{"var": "soc_t_ha"})
	}
	totals := change("t/ha").Table("total")
	reference.Close(t, "2 t/ha on 100 ha", totals.Find("DiffEst").Values[0], 200, 1e-9)
	if !jobtest.Message(t, change("kg/m2"), "values-in-several-units").Question {
		t.Error("values in two units are compared")
	}

	krige := func(options job.Options) *job.Result {
		files := jobtest.Files{"input": farmFile(t, "sites.csv"), "frame": farmFile(t, "field.geojson")}
		options = options.With(job.Options{"var": "soc_t_ha", "grid": "400"})
		return jobtest.Run(t, engine.Commands(), "krige", files, options)
	}
	predicted := krige(job.Options{"unit": "t/ha"}).Table("prediction")
	reference.Close(t, "100 ha", predicted.Find("Estimate").Values[0], 100*predicted.Find("Estimate").Values[1], 1e-9)
	if units := totals.Find("Unit").Text(0) + predicted.Find("Unit").Text(0); units != "tt" {
		t.Errorf("the totals are in %s", units)
	}
	for _, text := range []string{"", "mg/kg", "t/km"} {
		findings := krige(job.Options{"unit": text}).Findings
		if slices.ContainsFunc(findings, func(f say.Finding) bool { return f.Kind == say.Total }) {
			t.Errorf("%q has a total", text)
		}
	}
}

func TestKrigingOffersToTakeValuesAsCounts(t *testing.T) {
	units := jobtest.Input(t, reference.Peer(t, "alaska_moose.csv"))
	options := job.Options{"var": "total", "x": "x", "y": "y", "totals-only": "true"}
	fix := jobtest.Message(t, jobtest.Run(t, engine.Commands(), "krige", units, options), "values-look-counted").
		Text.Fixes()[0]
	counted := jobtest.Run(t, engine.Commands(), "krige", units, options.With(job.Options{fix.Flag: *fix.Value}))
	if lead := counted.Findings[0]; lead.Kind != say.Total {
		t.Errorf("the findings lead with %+v", lead)
	}
}
