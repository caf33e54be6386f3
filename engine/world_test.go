package engine

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

// numberedColumns is a GeoTIFF whose cells hold the number of their column.
func numberedColumns(t *testing.T, grid raster.Grid, foreignCRS string) job.File {
	values := make([]float64, grid.Columns*grid.Rows)
	for k := range values {
		values[k] = float64(k%grid.Columns + 1)
	}
	f := frame.OfRaster("", &raster.Raster{Grid: grid, Bands: []*raster.Band{raster.FromValues("v",
		grid.Columns, values)}})
	f.Geometry.ForeignCRS = foreignCRS
	data, err := formats.Write("grid.tif", f)
	if err != nil {
		t.Fatal(err)
	}
	return job.File{Name: "grid.tif", Data: data}
}

func runOnFiles(t *testing.T, command string, options job.Options, files map[string]job.File) *job.Result {
	t.Helper()
	result, err := Run(job.Call{Command: command, Options: options, Files: files})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestWorldGridsMayTouchOrPassThePoles(t *testing.T) {
	// The area of the WGS 84 ellipsoid in square metres, and the length of a degree on its equator.
	const earth, degree = 5.10065621724e14, 111319.49079327357
	points := job.File{Name: "p.csv", Data: []byte("id,lon,lat\na,0.3,45.1\nb,-100.5,-89.9\n")}
	for name, c := range map[string]struct {
		rows      int
		system    string
		transform [6]float64
		columns   [2]float64
	}{
		"touching":             {18, "EPSG:4326", [6]float64{-180, 10, 0, 90, 0, -10}, [2]float64{19, 8}},
		"passing by a hair":    {18, "EPSG:4326", [6]float64{-180.00014, 10, 0, 89.99986, 0, -10}, [2]float64{19, 8}},
		"centred on the poles": {19, "EPSG:4326", [6]float64{-5, 10, 0, 95, 0, -10}, [2]float64{1, 27}},
		"centred beyond them":  {19, "EPSG:4326", [6]float64{-185, 10, 0, -95.0001, 0, 10.00001}, [2]float64{19, 9}},
		"equirectangular": {19, "EPSG:4087", [6]float64{-180 * degree, 10 * degree, 0, 95 * degree, 0, -10 * degree},
			[2]float64{19, 8}},
	} {
		t.Run(name, func(t *testing.T) {
			grid := numberedColumns(t, raster.Grid{Columns: 36, Rows: c.rows, CRS: c.system,
				Transform: c.transform}, "")
			attached := runOnFiles(t, "prepare", nil, map[string]job.File{job.MainInput: points, "attach": grid})
			if got := [2]float64(attached.Tables[0].Find("value").Values); got != c.columns {
				t.Errorf("the points are in columns %v, want %v", got, c.columns)
			}
			sites := runOnFiles(t, "draw", job.Options{"n": "40", "seed": "1"},
				map[string]job.File{job.MainInput: grid}).Tables[0]
			var area float64
			for _, weight := range sites.Find("wgt").Values {
				area += weight
			}
			reference.Close(t, "the weights' sum over the Earth's area", area/earth, 1, 1e-4)
		})
	}
}

// SoilGrids' extent has its corners, and the gaps between the lobes, off the Earth.
func TestAWorldGridInHomolosineServesAsALayer(t *testing.T) {
	grid := numberedColumns(t, raster.Grid{
		Columns: 40, Rows: 17, CRS: "ESRI:54052", Transform: [6]float64{-20e6, 1e6, 0, 8.5e6, 0, -1e6},
	}, "")
	// PROJ puts 20° E, 40° N at x = 2,486,828.
	for _, file := range []job.File{
		{Name: "p.csv", Data: []byte("id,lon,lat\na,20,40\n")},
		{Name: "a.geojson", Data: []byte(`{"type":"Polygon","coordinates":[[[20,40],[20.1,40],[20.1,40.1],[20,40]]]}`)},
	} {
		attached := runOnFiles(t, "prepare", nil, map[string]job.File{job.MainInput: file, "attach": grid})
		if got := attached.Tables[0].Find("value").Text(0); got != "23" {
			t.Errorf("%s is in column %s", file.Name, got)
		}
	}
	described := runOnFiles(t, "inspect", nil, map[string]job.File{job.MainInput: grid})
	if math.IsNaN(described.Table("frame").Find("size").Values[0]) {
		t.Error("its cells have no area")
	}
}

func TestCellsThatLeaveTheMapStillCutShapes(t *testing.T) {
	arctic := job.File{Name: "a.json",
		Data: []byte(`{"type":"Polygon","coordinates":[[[10,70],[30,70],[30,80],[10,70]]]}`)}
	whole := runOnFiles(t, "inspect", nil,
		map[string]job.File{job.MainInput: arctic}).Table("frame").Find("size").Values[0]
	// Each grid's top lies just beyond the pole.
	for system, top := range map[string]float64{"EPSG:6933": 7_342_240, "ESRI:54009": 9_030_000,
		"ESRI:54052": 8_700_000} {
		transform := [6]float64{-17e6, 1e6, 0, top, 0, -top / 18}
		grid := numberedColumns(t, raster.Grid{Columns: 34, Rows: 36, CRS: system, Transform: transform}, "")
		cut := runOnFiles(t, "prepare", nil, map[string]job.File{job.MainInput: arctic, "attach": grid})
		data, err := formats.Write("cut.gpkg", cut.Tables[0])
		if err != nil {
			t.Fatal(err)
		}
		pieces := runOnFiles(t, "inspect", nil, map[string]job.File{job.MainInput: {Name: "cut.gpkg", Data: data}})
		reference.Close(t, system, pieces.Table("frame").Find("size").Values[0]/whole, 1, 1e-6)
		if values := cut.Tables[0].Find("value"); slices.ContainsFunc(values.Values, math.IsNaN) {
			t.Errorf("in %s part of the shape has no value: %v", system, values.Values)
		}
	}
}

func TestResultsCarryASystemThatCannotBeUsed(t *testing.T) {
	const system = "EPSG:6247"
	grid := numberedColumns(t, raster.Grid{Columns: 4, Rows: 4, Transform: [6]float64{9e4, 30, 0, 1e5, 0, -30}}, system)
	for command, options := range map[string]job.Options{"draw": {"n": "3", "seed": "1"},
		"prepare": {"keep": "value > 1"}} {
		sent := runOnFiles(t, command, options, map[string]job.File{job.MainInput: grid})
		result, err := wire.DecodeResult(wire.EncodeResult(sent))
		if err != nil {
			t.Fatal(err)
		}
		if g := result.Tables[0].Geometry; g.ForeignCRS != system || g.CRS != "" {
			t.Errorf("%s gives the systems %q and %q", command, g.CRS, g.ForeignCRS)
		}
	}
}
