package engine

import (
	"archive/zip"
	"bytes"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func frameCase(t *testing.T, path string) job.File {
	return jobtest.File(t, filepath.Join(reference.Root(t), "testdata", "cases", path))
}

// withFile is a main input and one more file.
func withFile(input job.File, flag string, other job.File) jobtest.Files {
	return jobtest.Files{job.MainInput: input, flag: other}
}

func only(input job.File) jobtest.Files { return jobtest.Files{job.MainInput: input} }

func figure(result *job.Result, table, column string, row int) float64 {
	return result.Table(table).Find(column).Values[row]
}

// squareKilometre is a raster of so many cells a side, whose corner is that of the cases' areas. It has a band
// for each function.
func squareKilometre(t *testing.T, name string, side int, values ...func(column, row int) float64) job.File {
	width := 1000 / float64(side)
	grid := &raster.Raster{Grid: raster.Grid{
		Columns: side, Rows: side, CRS: "EPSG:32633", Transform: [6]float64{500_000, width, 0, 5_001_000, 0, -width},
	}}
	for b, value := range values {
		cells := make([]float64, side*side)
		for k := range cells {
			cells[k] = value(k%side, k/side)
		}
		grid.Bands = append(grid.Bands, raster.FromValues([]string{"value", "second"}[b], side, cells))
	}
	return jobtest.Written(t, name, frame.OfRaster("", grid))
}

func TestBandsAttachedToAClippedRasterCountOnlyWithinIt(t *testing.T) {
	in := func(name string) job.File { return frameCase(t, "bands-outside-frame/"+name) }
	prepared := func(line string, files jobtest.Files) job.File {
		return jobtest.Written(t, "frame.tif", do(t, line, files).Table("frame"))
	}
	park := prepared("prepare", withFile(in("cover.tif"), "inside", in("park.geojson")))
	heights := prepared("prepare name=height", withFile(park, "attach", in("height.tif")))
	for _, sites := range []string{"sites.csv", "sites_ha.csv"} {
		result := do(t, "estimate var=bio covariates=height", withFile(in(sites), "frame", heights))
		reference.Close(t, sites+": known total", figure(result, "calibration", "Known", 1), 1435, 1e-9)
		reference.Close(t, sites+": mean", figure(result, "mean", "Estimate", 0), 68.59, 1e-4)
	}
	zones := do(t, "prepare name=zone", withFile(park, "attach", in("zone.tif"))).Table("frame")
	classes := do(t, "inspect", only(jobtest.Written(t, "frame.tif", zones))).Table("classes")
	if sizes := classes.Find("size").Values; !slices.Equal(sizes, []float64{110e4, 100e4, 155e4, 55e4}) {
		t.Errorf("the park's covers and zones measure %v", sizes)
	}
	// A GIS knows nothing of the first band's role, so the file itself must be empty outside.
	written, err := zones.Raster.Summarise(zones.Raster.Bands[1], make([]float64, zones.Raster.Rows), nil)
	if err != nil || written.Cells != 210 {
		t.Errorf("the new band has values in %d cells (%v)", written.Cells, err)
	}
}

// Release 1.1.0 wrote such files, and so may any GIS.
func TestValuesBeyondTheFirstBandAreNoPartOfTheFrame(t *testing.T) {
	west := func(column, _ int) float64 { return []float64{1, math.NaN()}[column/5] }
	file := squareKilometre(t, "old.tif", 10, west, func(column, _ int) float64 { return float64(column) })
	reference.Close(t, "inspect's mean", figure(do(t, "inspect", only(file)), "columns", "mean", 1), 2, 1e-12)
	sites := jobtest.Written(t, "sites.csv", do(t, "draw n=20", only(file)).Table("sites"))
	result := do(t, "estimate var=row covariates=second", withFile(sites, "frame", file))
	reference.Close(t, "known total", figure(result, "calibration", "Known", 1), 100, 1e-12)

	north := func(_, row int) float64 { return []float64{1, math.NaN()}[row/9] }
	gaps := squareKilometre(t, "gaps.tif", 10, west, north)
	options := job.Options{"var": "row", "covariates": "second"}
	jobtest.Refused(t, Commands(), "estimate", withFile(sites, "frame", gaps), options, "its total is not known")
}

func TestAFrameIsMeasuredInTheUnitOfTheWeights(t *testing.T) {
	in := func(name string) job.File { return frameCase(t, "covariates-in-hectares/"+name) }
	for _, sites := range []string{"sites_m2.csv", "sites_ha.csv"} {
		result := do(t, "estimate crs=32633 var=bio covariates=value", withFile(in(sites), "frame", in("index.tif")))
		reference.Close(t, sites, figure(result, "mean", "Estimate", 0), 59.98, 1e-4)
	}
	area := frameCase(t, "empty-mask/area.geojson")
	ramp := squareKilometre(t, "ramp.tif", 20, func(column, _ int) float64 { return float64(column) })
	sizes := map[string]float64{"m": 1e6, "ha": 100, "km2": 1, "acres": 247.10538147, "mi2": 0.38610215854}
	for code, size := range sizes {
		stated := do(t, "draw n=20 wgt-units="+code, only(area)).Table("sites")
		stated = stated.With(frame.TextColumn("status", slices.Repeat([]string{"Sampled"}, 20)))
		unstated := *stated
		unstated.Columns = slices.DeleteFunc(slices.Clone(stated.Columns),
			func(c *frame.Column) bool { return c.Name == sitefile.WeightUnit })
		for _, table := range []*frame.Frame{stated, &unstated} {
			sites := jobtest.Written(t, "sites.zip", table)
			result := do(t, "estimate var=y covariates=value", withFile(sites, "frame", ramp))
			reference.Close(t, code+": total", figure(result, "calibration", "Known", 1), 9.5*size, 1e-6)
			for _, whole := range []job.File{area, ramp} {
				adjusted := do(t, "adjust category=caty", withFile(sites, "frame", whole)).Tables[0]
				reference.Close(t, code+" on "+whole.Name, floats.Sum(adjusted.Find("wgt").Values), size, 1e-6)
			}
		}
	}
}

func TestAccuracyConvertsAreasOnce(t *testing.T) {
	cover := squareKilometre(t, "cover.tif", 20, func(column, _ int) float64 { return float64(column / 10) })
	for _, c := range []struct {
		units, typed, message, unit string
		size                        float64
	}{
		{"ha", "", "", "ha", 100},
		{"ha", "hectares=0.25", "hectares-not-used", "ha", 100},
		{"acres", "hectares=1", "hectares-not-used", "ha", 100},
		{"m", "hectares=0.25", "", "ha", 100},
		{"m", "", "areas-in-stated-unit", "cells", 400},
		{"km2", "", "areas-in-stated-unit", "km²", 1},
	} {
		sites := do(t, "draw n=40 stratum=value wgt-units="+c.units, only(cover)).Table("sites")
		labelled := jobtest.Written(t, "labels.csv", sites.With(sites.Find("value").Renamed("truth")))
		result := do(t, "accuracy map=value reference=truth "+c.typed, only(labelled))
		reference.Close(t, c.units+" "+c.typed, floats.Sum(result.Table("area").Find("Estimate").Values), c.size, 1e-9)
		if got := result.Findings[1].Unit; got != c.unit ||
			jobtest.Says(result, "hectares-not-used") != (c.message == "hectares-not-used") {
			t.Errorf("%+v: areas in %q, with the warnings %q", c, got, result.Warnings)
		}
		if c.message != "" {
			jobtest.Message(t, result, c.message)
		}
	}
	old := frameCase(t, "bands-outside-frame/sites_ha.csv")
	jobtest.Message(t, do(t, "accuracy map=row reference=col hectares=9", only(old)), "weights-are-not-cells")
}

func TestCodesOfClassesAreNotAveraged(t *testing.T) {
	area := frameCase(t, "class-codes-averaged/area.geojson")
	bare := frameCase(t, "class-codes-averaged/types.tif")
	zipped := zipOf(t, "types.zip", bare, frameCase(t, "class-codes-averaged/types.tif.vat.dbf"))
	few := squareKilometre(t, "slope.tif", 10, func(column, _ int) float64 { return float64(column) })
	for _, c := range []struct {
		layer             job.File
		settings, message string
		rows              int
		first             float64
	}{
		{zipped, "", "band-taken-as-classes", 100, 7000},
		{zipped, "as=measurements", "", 1, 7049.5},
		{bare, "", "whole-numbers-averaged", 1, 7049.5},
		{bare, "as=classes", "", 100, 7000},
		{few, "", "band-taken-as-classes", 10, 0},
		{few, "as=measurements", "", 1, 4.5},
	} {
		result := do(t, "prepare "+c.settings, withFile(area, "attach", c.layer))
		values := result.Table("frame").Find("value").Values
		if len(values) != c.rows || slices.Min(values) != c.first {
			t.Errorf("%s %s gives %d rows from %v", c.layer.Name, c.settings, len(values), slices.Min(values))
		}
		if c.message != "" {
			jobtest.Message(t, result, c.message)
		}
	}
	// On a raster, what was said of the band stays with it.
	both := do(t, "prepare as=classes name=type", withFile(few, "attach", bare)).Table("frame")
	if classes := do(t, "inspect", only(jobtest.Written(t, "f.tif", both))).Table("classes"); classes.Len() != 10+100 {
		t.Errorf("inspect lists %d classes", classes.Len())
	}
}

func zipOf(t *testing.T, name string, files ...job.File) job.File {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, file := range files {
		entry, err := archive.Create(file.Name)
		if err == nil {
			_, err = entry.Write(file.Data)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return job.File{Name: name, Data: data.Bytes()}
}

func TestAMaskWithNothingInItHasNoInside(t *testing.T) {
	cells := squareKilometre(t, "cells.tif", 10, func(_, _ int) float64 { return 7 })
	points := jobtest.Written(t, "points.zip", do(t, "inspect rows=true", only(cells)).Table("rows"))
	halves := func(west, east float64) job.File {
		value := func(column, _ int) float64 { return []float64{west, east}[column/5] }
		return squareKilometre(t, "mask.tif", 10, value)
	}
	for _, c := range []struct {
		mask     job.File
		settings string
		// inside is the share of the frame that is.
		inside float64
	}{
		{frameCase(t, "empty-mask/no_water.tif"), "", 0},
		{frameCase(t, "empty-mask/no_water.tif"), "distance=30", 0},
		{halves(0, math.NaN()), "", 0},
		{halves(0, math.NaN()), "mask=values", 0.5},
		{halves(0, 255), "", 0.5},
		{halves(0, 1), "", 0.5},
		{halves(0, 3), "mask=non-zero", 0.5},
	} {
		for _, whole := range []job.File{frameCase(t, "empty-mask/area.geojson"), cells, points} {
			left := do(t, "prepare "+c.settings, withFile(whole, "outside", c.mask))
			share := figure(left, "sizes", "size", 2) / figure(left, "sizes", "size", 0)
			reference.Close(t, whole.Name+" outside "+c.settings, share, 1-c.inside, 1e-9)
			if c.inside == 0 {
				jobtest.Message(t, left, "mask-empty")
				jobtest.Refused(t, Commands(), "prepare", withFile(whole, "inside", c.mask), nil)
			}
		}
	}
}
