package sitefile_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// A field of 4 ha, as a polygon, as its edge and as cells of 50 m.
var (
	field     = jobtest.Text("field.csv", "wkt\n\"POLYGON((500000 0,500200 0,500200 200,500000 200,500000 0))\"\n")
	fieldEdge = jobtest.Text("edge.csv", "wkt\n\"LINESTRING(500000 0,500200 0)\"\n")
)

func fieldGrid(t *testing.T) jobtest.Files {
	ones := raster.Computed(raster.Band{Name: "value", Type: raster.Uint8, StripeRows: 4}, 4,
		func() func(int, []float64) error {
			return func(_ int, into []float64) error {
				copy(into, []float64{1, 1, 1, 1})
				return nil
			}
		})
	grid := raster.Grid{Columns: 4, Rows: 4, Transform: [6]float64{500000, 50, 0, 200, 0, -50}}
	cells := frame.OfRaster("", &raster.Raster{Grid: grid, Bands: []*raster.Band{ones}})
	return jobtest.Files{job.MainInput: jobtest.Written(t, "grid.tif", cells)}
}

func wantUnit(t *testing.T, step string, sites *frame.Frame, code string) {
	t.Helper()
	if size, _ := sitefile.UnitOf(sites); size.Code != code {
		t.Errorf("after %s the weights are in %q, want %q", step, size.Code, code)
	}
}

func TestTheUnitOfTheWeightsTravelsWithTheSites(t *testing.T) {
	for _, c := range []struct {
		files          jobtest.Files
		settings, code string
	}{
		{field, "crs=32633", "m2"},
		{field, "crs=32633 wgt-units=acres", "acres"},
		{field, "crs=none", ""},
		{field, "crs=32633 units=squares unit-size=50", "units"},
		{fieldEdge, "crs=32633", "m"},
		{fieldEdge, "crs=32633 wgt-units=mi", "mi"},
		{fieldGrid(t), "crs=32633", "cells"},
		{fieldGrid(t), "crs=32633 wgt-units=ha", "ha"},
	} {
		sites := run(t, "draw", c.files, "n=4 "+c.settings).Tables[0]
		wantUnit(t, "draw "+c.settings, sites, c.code)
		files := next(t, sites)
		files["results"] = job.File{Name: "results.csv",
			Data: []byte("siteID,depth\nSite-1,1\nSite-2,2\nSite-3,4\nSite-4,3\n")}
		joined := run(t, "join", files, "").Tables[0]
		wantUnit(t, "join", joined, c.code)
		wantUnit(t, "adjust", run(t, "adjust", next(t, refuse(joined, 0, 1)), "").Tables[0], c.code)
		wantUnit(t, "revisit", run(t, "revisit", next(t, sites), "").Tables[0], c.code)
		wantUnit(t, "revisit as legacy", run(t, "revisit", next(t, sites), "as-legacy=true").Tables[0], c.code)
	}
}

func TestStackingPutsWeightsInOneUnit(t *testing.T) {
	files := next(t, run(t, "draw", field, "n=4 crs=32633 wgt-units=ha").Tables[0])
	files["input2"] = jobtest.Written(t, "m2.csv", run(t, "draw", field, "n=5 crs=32633").Tables[0])
	files["input3"] = jobtest.Written(t, "cells.csv", run(t, "draw", fieldGrid(t), "n=8 crs=32633").Tables[0])
	result := run(t, "stack", files, "years=1,2,3")
	stacked := result.Tables[0]
	jobtest.Message(t, result, "weights-converted")
	wantUnit(t, "stack", stacked, "ha")
	weights := stacked.Find(sitefile.Weight)
	reference.Close(t, "three surveys of 4 ha", floats.Sum(weights.Values), 12, 1e-9)
	reference.Close(t, "least frame", floats.Min(stacked.Find(sitefile.FrameSize).Values), 4, 1e-9)
	reference.Close(t, "largest frame", floats.Max(stacked.Find(sitefile.FrameSize).Values), 4, 1e-9)
	file, err := sitefile.Read(stacked)
	if _, known := file.Unit(weights); err != nil || !known {
		t.Errorf("the weights are no longer the reciprocals of the probabilities (%v)", err)
	}
	files["input3"] = jobtest.Written(t, "edge.csv", run(t, "draw", fieldEdge, "n=4 crs=32633").Tables[0])
	mixed := run(t, "stack", files, "years=1,2,3")
	jobtest.Message(t, mixed, "weights-in-other-units")
	wantUnit(t, "stacking lengths on areas", mixed.Tables[0], "")
	jobtest.Message(t, run(t, "change", next(t, mixed.Tables[0].Take([]int{0, 1, 2, 3, 9, 10, 11, 12})),
		"var=x survey=year"),
		"weights-in-several-units")
}

func TestRescaledWeightsHaveNoKnownUnit(t *testing.T) {
	sites := refuse(run(t, "draw", field, "n=4 crs=32633 wgt-units=ha").Tables[0], 0, 1)
	for typed, code := range map[string]string{"3.8": "ha", "40000": "", "9.884": ""} {
		wantUnit(t, "typing the size "+typed, run(t, "adjust", next(t, sites), "sizes="+typed).Tables[0], code)
	}
	edited := frame.NumberColumn(sitefile.Weight, []float64{1e4, 1e4, 1e4, 1e4})
	file, err := sitefile.Read(sites.With(edited))
	if size, known := file.Unit(edited); err != nil || known {
		t.Errorf("weights that were multiplied by hand are said to be in %q (%v)", size.Code, err)
	}
}
