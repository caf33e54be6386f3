package workbench

import (
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/engine/project"
)

func TestFilesChosenTogetherAreSortedIntoLayers(t *testing.T) {
	for chosen, want := range map[string]string{
		"a.gpkg b.gpkg c.geojson d.kml":                       "a.gpkg | b.gpkg | c.geojson | d.kml",
		"a.csv A.DBF a.prj a.shp a.shp.xml ab.dbf ab.shp":     "a.csv | a.shp A.DBF a.prj | ab.shp ab.dbf",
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

func TestBytesAreFreedWhenNoStepOrUndoNeedsThem(t *testing.T) {
	holding := func(sum string) project.Project { return project.Project{Files: []project.File{{Checksum: sum}}} }
	d := newDocument(holding("now"), project.Blobs{"now": nil, "undo": nil, "redo": nil, "gone": nil})
	d.undo, d.redo = []project.Project{holding("undo")}, []project.Project{holding("redo")}
	d.forgetUnused()
	if _, kept := d.blobs["gone"]; kept || len(d.blobs) != 3 {
		t.Errorf("it kept %v", d.blobs)
	}
	d.redo = nil
	d.forgetUnused()
	if _, kept := d.blobs["redo"]; kept || len(d.blobs) != 2 {
		t.Errorf("without the redo it kept %v", d.blobs)
	}
}
