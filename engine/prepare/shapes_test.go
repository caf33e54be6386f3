package prepare

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// shapeFile is a CSV file with a name and a shape in each row.
func shapeFile(column string, namesAndShapes ...string) job.File {
	text := column + ",wkt\n"
	for k := 0; k < len(namesAndShapes); k += 2 {
		text += fmt.Sprintf("%s,%q\n", namesAndShapes[k], namesAndShapes[k+1])
	}
	return job.File{Name: column + ".csv", Data: []byte(text)}
}

func rectangle(west, south, east, north float64) string {
	return fmt.Sprintf("POLYGON ((%[1]v %[2]v, %[3]v %[2]v, %[3]v %[4]v, %[1]v %[4]v, %[1]v %[2]v))", west, south, east, north)
}

func sizeAfter(result *job.Result) float64 { return result.Table("sizes").Find("size").Values[2] }

// The areas are from sf in EPSG:5070. The layers are in three systems, and so is each step's result.
func TestAllotment(t *testing.T) {
	file := func(name string) job.File {
		return jobtest.File(t, filepath.Join(reference.Root(t), "examples", "data", "allotment", name))
	}
	for _, format := range []string{"frame.zip", "frame.geojson"} {
		for _, order := range [][2]string{{"allotment.gpkg", "veg.gpkg"}, {"veg.gpkg", "allotment.gpkg"}} {
			result := run(t, jobtest.Files{"input": file(order[0]), "inside": file(order[1])}, nil)
			next := func(step, layer string, options job.Options, hectares float64) {
				result = run(t, jobtest.Files{"input": jobtest.Written(t, format, result.Table("frame")), step: file(layer)}, options)
				reference.Close(t, layer, sizeAfter(result)/1e4, hectares, 2e-3)
				if len(result.Warnings) > 0 && order[0] == "allotment.gpkg" {
					t.Errorf("%s: %v", layer, result.Warnings)
				}
			}
			reference.Close(t, "allotment", sizeAfter(result)/1e4, 12810.1, 2e-3)
			next("outside", "private.gpkg", nil, 11509.1)
			next("outside", "roads.geojson", job.Options{"distance": "100"}, 11138.6)
			jobtest.Mentions(t, result.Methods, "Left out what lies within 100 m of roads.geojson. That removed 37")
			next("attach", "veg.gpkg", nil, 11138.6)
			same(t, "strata", cells(result, "sizes", "value"), "|||Juniper|Low sage|Riparian|Wyoming big sage")
			for k, want := range []float64{1595.3, 1776.6, 1685.2, 6081.4} {
				reference.Close(t, "stratum", result.Table("sizes").Find("size").Values[3+k]/1e4, want, 2e-3)
			}
		}
	}
}

func TestSliversAreReportedAndAreNoStrata(t *testing.T) {
	ranch := shapeFile("ranch", "ours", rectangle(0, 0, 4000, 4000))
	veg := shapeFile("veg", "sage", rectangle(0, 0, 3000, 4000), "verge", rectangle(3000, 0, 3003, 4000),
		"grass", rectangle(3003, 0, 3998, 4000), "pine", rectangle(3998, 0, 6000, 4000))
	result := run(t, jobtest.Files{"input": ranch, "attach": veg}, nil)
	same(t, "strata", cells(result, "sizes", "value")+" "+cells(result, "sizes", "size"),
		"|||grass|sage|verge 16000000|0|16000000|3988000|12000000|12000")
	same(t, "slivers", cells(result, "slivers", "size"), "8000")
	jobtest.Mentions(t, result.Warnings, "1 sliver", "joined to a neighbouring piece")
	if g := result.Table("frame").Geometry; len(g.Parts)-1 != 3 {
		t.Errorf("the sliver and its neighbour are not one ring: %d in all", len(g.Parts)-1)
	}
	same(t, "with slivers", cells(run(t, jobtest.Files{"input": ranch, "attach": veg}, job.Options{"sliver": "0"}), "frame", "veg"), "verge|grass|pine|sage")

	wider := jobtest.Files{"input": ranch, "attach": shapeFile("veg", "sage", rectangle(0, 0, 3988, 4000), "pine", rectangle(3988, 0, 9000, 4000))}
	jobtest.Mentions(t, run(t, wider, nil).Warnings, "1 long, thin piece, up to 12", "(--sliver=20)")
	same(t, "under a wider limit", cells(run(t, wider, job.Options{"sliver": "20"}), "frame", "veg"), "sage")

	result = run(t, jobtest.Files{"input": veg, "inside": ranch}, nil)
	same(t, "inside", cells(result, "frame", "veg")+" "+cells(result, "slivers", "row"), "sage|verge|grass 5")

	streams := shapeFile("stream", "a", "LINESTRING (2000 0, 4000 3000)", "b", "LINESTRING (2000 4000, 3002 4000)")
	result = run(t, jobtest.Files{"input": streams, "attach": veg}, job.Options{"sliver": "5"})
	same(t, "streams", cells(result, "frame", "veg"), "verge|grass|sage|verge|sage")
	reference.Close(t, "length", sizeAfter(result), math.Hypot(2000, 3000)+1002, 1e-12)
}

func TestAttachPrefersTheSmallerPolygonAndTellsOfGaps(t *testing.T) {
	owners := shapeFile("owner", "state", rectangle(0, 0, 800, 1000), "private", rectangle(100, 100, 200, 200))
	result := run(t, jobtest.Files{"input": shapeFile("park", "p", rectangle(0, 0, 1000, 1000)), "attach": owners}, nil)
	same(t, "areas", cells(result, "sizes", "value")+" "+cells(result, "sizes", "size"), "|||private|state| 1000000|0|1000000|10000|790000|200000")
	jobtest.Mentions(t, result.Warnings, "does not cover 200,000", "Polygons overlap (rows 2 and 3) in owner.csv. They were read as repaired")
	wells := shapeFile("well", "a", "POINT (150 150)", "b", "POINT (800 500)", "c", "POINT (900 500)")
	same(t, "wells", cells(run(t, jobtest.Files{"input": wells, "attach": owners}, nil), "frame", "owner"), "private|state|")
}

func TestAMarginIsMeasuredFromTheOuterEdge(t *testing.T) {
	fields := shapeFile("field", "west", rectangle(0, 0, 500, 1000), "east", rectangle(500, 0, 1000, 1000))
	reference.Close(t, "area", sizeAfter(run(t, jobtest.Files{"input": fields, "inside": fields}, job.Options{"distance": "-50"})), 900*900, 1e-12)
	wells := shapeFile("well", "a", "POINT (500 500)", "b", "POINT (49 500)", "c", "POINT (51 51)")
	same(t, "wells", cells(run(t, jobtest.Files{"input": wells, "inside": fields}, job.Options{"distance": "-50"}), "frame", "well"), "a|c")
}

func TestRepairSaysWhatChanged(t *testing.T) {
	stands := shapeFile("stand", "tie", "POLYGON ((0 0, 1000 1000, 1000 0, 0 1000, 0 0))", "big", rectangle(2000, 0, 3000, 1000),
		"small", rectangle(2900, 0, 3100, 100), "twin", rectangle(2900, 0, 3100, 100), "flat", "POLYGON ((0 0, 5 5, 9 9, 0 0))")
	result := run(t, jobtest.Files{"input": stands}, job.Options{"repair": "true"})
	same(t, "kept", cells(result, "frame", "stand"), "tie|big|small")
	same(t, "changes", cells(result, "repairs", "row")+" "+cells(result, "repairs", "area_change"), "2|3|5|5|6 500000|-10000|-20000|0|0")
	jobtest.Mentions(t, result.Summary, "1 untangled, 1 trimmed of overlaps and 2 left out")
	again := run(t, jobtest.Files{"input": jobtest.Written(t, "again.zip", result.Table("frame"))}, job.Options{"repair": "true"})
	reread := run(t, jobtest.Files{"input": jobtest.Written(t, "again.zip", result.Table("frame"))}, job.Options{"keep": "stand is not missing"})
	if strings.Contains(fmt.Sprint(result.Warnings, reread.Warnings), "Polygons") || again.Table("repairs").Len() > 0 {
		t.Errorf("faults remain: %v %v", again.Summary, reread.Warnings)
	}
	clipped := run(t, jobtest.Files{"input": stands, "inside": shapeFile("half", "h", rectangle(0, 0, 1000, 500))}, nil)
	reference.Close(t, "half a bow-tie", sizeAfter(clipped), 250_000, 1e-12)
	jobtest.Mentions(t, clipped.Warnings, "cross themselves (row 2)", "without any size, in row 6")
}

func TestFarFeaturesOfALayerDoNoHarm(t *testing.T) {
	files := jobtest.Files{
		"input":  shapeFile("site", "a", rectangle(520_000, 4_700_000, 521_000, 4_701_000)),
		"attach": shapeFile("state", "far", rectangle(-30, -5, 70, 5), "near", rectangle(-118, 42, -116, 43)),
	}
	result := run(t, files, job.Options{"crs": "26911", "attach-crs": "4269"})
	same(t, "state", cells(result, "frame", "state"), "near")
	if g := result.Table("frame").Geometry; g.CRS != "EPSG:26911" || g.Bounds() != (frame.Box{MinX: 520_000, MinY: 4_700_000, MaxX: 521_000, MaxY: 4_701_000}) {
		t.Errorf("the frame moved to %v in %s", g.Bounds(), g.CRS)
	}
}

func TestLayersThatCannotServeAreRefused(t *testing.T) {
	park, road := shapeFile("park", "p", rectangle(0, 0, 1000, 1000)), shapeFile("road", "r", "LINESTRING (0 0, 900 900)")
	far, table := shapeFile("far", "f", rectangle(5000, 0, 6000, 1000)), jobtest.Text("plots.csv", plots)["input"]
	same(t, "flag", refused(t, jobtest.Files{"input": park, "outside": road}, nil, "road.csv: lines have no inside"), "distance")
	refused(t, jobtest.Files{"input": park, "attach": road}, nil, "from polygons")
	refused(t, jobtest.Files{"input": park, "inside": far}, nil, "far.csv: none of the frame")
	refused(t, jobtest.Files{"input": park, "attach": far}, nil, "far.csv: none of the frame")
	refused(t, jobtest.Files{"input": park, "outside": park}, nil, "leaves nothing")
	refused(t, jobtest.Files{"input": park, "inside": park}, job.Options{"distance": "-600"}, "none of the frame")
	refused(t, jobtest.Files{"input": park, "inside": table}, nil, "plots.csv: no coordinates")
	refused(t, jobtest.Files{"input": road}, job.Options{"repair": "true"}, "only polygons")
	for _, input := range []job.File{park, road, shapeFile("well", "w", "POINT (500 500)")} {
		for _, layer := range []job.File{far, shapeFile("nest", "n", "POINT (9000 9000)"), shapeFile("rail", "r", "LINESTRING (9000 0, 9000 9)")} {
			result := run(t, jobtest.Files{"input": input, "outside": layer}, job.Options{"distance": "10"})
			if !strings.Contains(strings.Join(result.Warnings, " "), "does not reach") || result.Table("frame").Len() != 1 {
				t.Errorf("%s outside %s: %v", input.Name, layer.Name, result.Warnings)
			}
		}
	}
}
