package workbench

import (
	"strings"
	"testing"

	"quadrat/components/ui"
)

func TestFilesChosenTogetherAreSortedIntoLayers(t *testing.T) {
	for chosen, want := range map[string]string{
		"a.gpkg b.gpkg c.geojson d.kml":                       "a.gpkg | b.gpkg | c.geojson | d.kml",
		"a.csv A.DBF a.prj a.shp a.shp.xml ab.dbf ab.shp":     "a.csv | a.shp A.DBF a.prj | ab.shp ab.dbf",
		"m.tif.msk m.tif.vat.cpg m.tif.vat.dbf m.tif m.rrd":   "m.tif m.tif.msk m.tif.vat.dbf m.tif.vat.cpg",
		"P.TIFW P.TIF q.tiffw q.tiff q.tiff.msk.ovr q.aux":    "P.TIF P.TIFW | q.tiff q.tiffw",
		"g.prj g.asc lab.dbf":                                 "g.asc g.prj | lab.dbf",
		"n.tif.aux.xml n.tif n.tif.vat.dbf n.tfw":             "n.tif n.tif.aux.xml n.tif.vat.dbf n.tfw",
		"a01.gdbtable a01.gdbtablx gdb timestamps roads.gpkg": "roads.gpkg | a01.gdbtable a01.gdbtablx gdb timestamps",
		"r.shp r.dbf r.v2.shp r.v2.dbf":                       "r.shp r.dbf | r.v2.shp r.v2.dbf",
	} {
		var files []ui.File
		for name := range strings.FieldsSeq(chosen) {
			files = append(files, ui.File{Name: name})
		}
		var got []string
		for _, layer := range layersOf(files) {
			for _, part := range layer {
				got = append(got, part.Name)
			}
			got = append(got, "|")
		}
		if strings.Join(got, " ") != want+" |" {
			t.Errorf("%s became %q", chosen, got)
		}
	}
}
