package workbench

import (
	"context"
	"sync"
	"weak"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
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
			ui.Option{Value: ".zip", Label: "Shapefile"}, ui.Option{Value: ".kml", Label: "KML"})
		if table.Geometry.Kind == frame.Points {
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
