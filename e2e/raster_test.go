//go:build !js

package e2e

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestZionLandCoverFromRasterToSites(t *testing.T) {
	p := openExample(t, "zion")
	p.shot("raster-example")
	p.goTo("frame", "frame")
	p.expect(".summary", "a raster of 1,073 by 1,359 cells", "covering 144,")
	p.expect(".map .fixed", "Evergreen forest")
	p.tallShot("raster-frame")
	p.goTo("design", "draw")
	p.set("seed", "7")
	p.run()
	p.expect(".summary", "140 sites were drawn", "144,943 ha in 14 groups (strata)")
	p.tallShot("raster-sites")
	zion, _ := examples.Find("zion")
	native := jobtest.Run(t, engine.Commands(), "draw", jobtest.Files{job.MainInput: {Name: zion.File, Data: zion.Data()}},
		job.Options(zion.Settings["draw"]).With(job.Options{"seed": "7"}))
	reference.Match(t, reference.CSV(t, p.download("CSV")), native.Table("sites"), 1e-12)

	p.goTo("compare", "compare")
	for _, setting := range [][2]string{{"designs", "grts,systematic"}, {"n", "60"}, {"trials", "40"}, {"seed", "1"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	p.expect(".remarks", "1,458,207 cells were narrowed at random")
	p.tallShot("raster-compare")
}

func TestASystematicGridIsLaidOnARaster(t *testing.T) {
	p := openApp(t)
	cover := reference.Open(t, "zion/nlcd2011.tif")
	p.upload("frame", cover)
	p.goTo("design", "draw")
	options := job.Options{"design": "systematic", "n": "80", "seed": "7"}
	for _, flag := range []string{"design", "n", "seed"} {
		p.set(flag, options[flag])
	}
	p.run()
	p.expect(".summary", "systematic sampling", "Each stands for 18,228 cells")
	p.tallShot("raster-lattice")
	native := jobtest.Run(t, engine.Commands(), "draw", jobtest.Input(t, cover), options)
	reference.Match(t, reference.CSV(t, p.download("CSV")), native.Table("sites"), 1e-12)
}

func TestARasterIsClippedGroupedAndSampled(t *testing.T) {
	p := openApp(t)
	p.drop(reference.Open(t, "zion/nlcd2011.tif"), reference.Open(t, "zion/zion.gpkg"))
	p.press("Build the frame from layers")
	p.choose("Start from", "nlcd2011.tif")
	p.press("Keep inside zion.gpkg")
	// gdalwarp -cutline keeps as many.
	reference.Close(t, "cells", p.table("sizes").Find("rows").Values[2], 605_466, 0)
	p.shot("raster-clipped")
	p.press("Add a step…")
	p.click("[data-kind=group]")
	p.set("group", "value")
	for _, class := range []string{"41", "42", "43"} {
		p.choose(class, "Forest")
	}
	p.run()
	p.expect(".map .fixed", "Forest", "52")
	p.shot("raster-grouped")
	park, err := formats.Read("park.tif", reference.Bytes(t, p.download("GeoTIFF")), formats.Options{})
	if err != nil || len(park.Frame.Raster.Bands) != 2 {
		t.Fatalf("the download is %v, %v", park, err)
	}
	p.press("Choose sites by stratum")
	p.press("Set each stratum")
	p.enter("[data-level=Forest]", "10")
	p.run()
	p.expect(".summary", "55 sites were drawn", "605,466 cells in 10 groups (strata)")
	p.shot("raster-park-sites")
}

func TestAGeodatabaseFolderCanBeDroppedOrItsFilesChosen(t *testing.T) {
	zipped, err := zip.OpenReader(filepath.Join(reference.Root(t), "formats", "testdata", "plots.gdb.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = zipped.Close() }()
	folder := t.TempDir()
	if err := os.CopyFS(folder, zipped); err != nil {
		t.Fatal(err)
	}
	p := openApp(t)
	p.drop(filepath.Join(folder, "plots.gdb"))
	p.expect(".summary", "plots.gdb.zip has 2 polygons", "UTM zone 12N")
	parts, _ := filepath.Glob(filepath.Join(folder, "plots.gdb", "*")) // The pattern is sound.
	p = openApp(t)
	p.upload("frame", parts...)
	p.expect(".summary", "has 2 polygons", "UTM zone 12N")
	p.shot("geodatabase-chosen")
}
