package workbench

import (
	"context"
	"slices"
	"sync"
	"weak"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
	"quadrat/formats"
)

// Downloads is the menu that saves a table, with the GIS formats if it has a geometry.
func (v *View) Downloads(table *frame.Frame) ui.Node {
	kinds := []ui.Option{{Value: ".csv", Label: "CSV"}, {Value: ".xlsx", Label: "Excel"}}
	geoTIFF := ui.Option{Value: ".tif", Label: "GeoTIFF"}
	if table.Raster != nil {
		kinds = []ui.Option{geoTIFF}
	} else if table.Geometry != nil {
		kinds = append(kinds, ui.Option{Value: ".geojson", Label: "GeoJSON"}, ui.Option{Value: ".gpkg", Label: "GeoPackage"},
			ui.Option{Value: ".zip", Label: "Shapefile"})
		// KML and GPX hold only longitude and latitude.
		onEarth := table.Geometry.CRS != ""
		if onEarth {
			kinds = append(kinds, ui.Option{Value: ".kml", Label: "KML"})
		}
		if onEarth && table.Geometry.Kind == frame.Points {
			kinds = append(kinds, ui.Option{Value: ".gpx", Label: "GPX"})
		}
		if isGrid(table) {
			kinds = append(kinds, geoTIFF)
		}
	}
	title := TableTitle(table.Name)
	return h.Div(h.Class("downloads"), menu("Download “"+title+"”", g.Map(kinds, func(kind ui.Option) ui.Node {
		return ui.Button(kind.Label, func() {
			name := v.downloadName(title, kind.Value)
			defer v.app.while("Writing " + name)()
			data, err := v.app.host.Export(context.Background(), name, table)
			if kind.Value == ".csv" {
				data = formats.ForSpreadsheets(data)
			}
			v.deliver(name, data, err)
		}, ui.Quiet())
	})))
}

const scriptFlag = "r-script"

// scriptDownload repeats the step's run with the R script, if its command has one. The project keeps nothing of it.
func (v *View) scriptDownload() ui.Node {
	run, ran := v.LastRun()
	command, err := engine.Lookup(run.Command, "")
	hasScript := func(field job.Field) bool { return field.Flag == scriptFlag }
	if !ran || err != nil || v.OnPaper() || !slices.ContainsFunc(command.Fields(), hasScript) {
		return nil
	}
	return ui.Button("Check in R", func() {
		name := v.downloadName(v.Name()+" check in R", ".zip")
		defer v.app.while("Writing " + name)()
		data, err := v.script(run, name)
		v.deliver(name, data, err)
	}, h.Title("Download the data, with a script that repeats these estimates in the survey package of R"))
}

func (v *View) script(run project.Run, name string) ([]byte, error) {
	blobs := project.Blobs{}
	for _, file := range run.Inputs {
		blobs[file.Checksum] = v.app.doc.Contents(file)
	}
	call := run.Call(blobs)
	call.Options = call.Options.With(job.Options{scriptFlag: "true", "table": formats.FilesTable})
	encoded, err := v.app.host.Compute(context.Background(), call, Watch{})
	if err != nil {
		return nil, err
	}
	result, err := wire.DecodeResult(encoded)
	if err != nil {
		return nil, err
	}
	return v.app.host.Export(context.Background(), name, result.Table(formats.FilesTable))
}

// grids remembers which tables lie on a grid, since finding out sorts them.
var grids sync.Map

func isGrid(table *frame.Frame) bool {
	key := weak.Make(table)
	if known, found := grids.Load(key); found {
		return known == true
	}
	_, _, gridded := table.Lattice()
	grids.Store(key, gridded)
	return gridded
}
