package formats

import (
	"bytes"
	"errors"
	"math"
	"runtime/metrics"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/problem"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/cells"
	"quadrat/formats/shapefile"
	"quadrat/internal/testkit/reference"
)

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// survive fails on a panic, an error not meant for users, an unsound frame, or memory out of all
// proportion to the input. It returns the reading, if there is one.
func survive(t *testing.T, name string, data []byte, o Options) *Reading {
	before := allocated()
	r, err := Read(name, data, o)
	if used := allocated() - before; used > 8<<20+10_000*uint64(len(data)) {
		t.Fatalf("%d bytes of input allocated %d", len(data), used)
	}
	if err != nil {
		if fault, ok := errors.AsType[*problem.Error](err); !ok || fault.Remedy == "" {
			t.Fatalf("error without a remedy: %v", err)
		}
		return nil
	}
	checkSound(t, r.Frame)
	return r
}

func fuzzFile(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { survive(t, name, data, Options{}) })
}

// written gives points, lines and polygons in one format.
func written(t reporter, name string) (seeds []string) {
	for _, text := range []string{"POINT(1 2)", "MULTILINESTRING((0 0,1 1),(2 2,3 4))", ringWithHole} {
		if data, err := Write(name, shapesIn(t, "4326", text, text).Frame); err == nil {
			seeds = append(seeds, string(data))
		}
	}
	return seeds
}

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{
		"Title\n\nid;lon;lat;v;date\n007;72°30'W;43,1;<0,05;31/01/2024\n008;-72,4;43,2;1.234,5;1/2/24\n\nNote: x\n",
		"\"a\",\"x\",\"y\"\r\n,m,m\r\n\"p \"\"q\"\"\",1,2\r\n'=b,-9999,NA\r\nTotal,-9998,2", "\xff\xfea\x00\t\x00b\x00\n\x001\x00\t\x002\x00",
		stationsRDB, "\"g\",\"geometry\"\n\"a \"b\", c\",list(c(0, 3, 0, 0, \n0, 0, 4, 0))\nx,c(1, 2)\n", "gps\n43.5 -72.5 1 2\n",
		"easting,northing,zone,lon,lat\n704104,5776257,30U,,\n295942,5777369,31U,1.5,2.5\n",
		"sep=|\nyear|caf\xe9\nFY2015|Good\n'16|good\n",
	} {
		f.Add([]byte(seed), uint8(0))
	}
	settings := []Options{{}, {Decimal: "comma", Nondetects: "half", MergeSpellings: true}, {HeaderRow: 2, NA: []string{"1"}}, {HeaderRow: -1, Delimiter: "space"}}
	f.Fuzz(func(t *testing.T, data []byte, setting uint8) {
		if r := survive(t, "f.csv", data, settings[int(setting)%len(settings)]); r != nil {
			for _, name := range []string{"f.csv", "f.geojson", "f.kml", "f.gpx"} {
				_, _ = Write(name, r.Frame) // A format may refuse a frame, but not panic.
			}
		}
	})
}

// FuzzCell holds the reading of numbers to strconv's, and sends the same text through the readers
// of dates and degrees.
func FuzzCell(f *testing.F) {
	for _, seed := range []string{"-12.5", "1.234,5", "1e-7", "12345678901234567890", "79°30'00\"W", "N 35 12.5", "Jan 31, 2024 2:05 PM", "2024-01-31T10:00:00+01:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := cells.ParseNumber(text)
		if want, err := strconv.ParseFloat(text, 64); err == nil && strings.Trim(text, "0123456789.+-eE") == "" && (!ok || got != want) {
			t.Fatalf("%q = %v, %v; want %v", text, got, ok, want)
		}
		if v, axis := parseCoordinate(text); (axis == unreadable) != math.IsNaN(v) {
			t.Fatalf("coordinate %q = %v as notation %d", text, v, axis)
		}
		cell := strconv.Quote(text)
		survive(t, "f.geojson", []byte(`{"properties":{"date":`+cell+`,"year":`+cell+`,"lon":`+cell+`,"lat":`+cell+`},"geometry":null}`), Options{})
	})
}

func FuzzXLSX(f *testing.F) {
	f.Add(sampleRows, sampleStrings, sampleStyles, `<mergeCells><mergeCell ref="A2:A3"/></mergeCells>`)
	f.Fuzz(func(t *testing.T, rows, shared, styles, after string) {
		survive(t, "f.xlsx", workbook(t, "", shared, styles, "<sheetData>"+rows+"</sheetData>"+after), Options{})
	})
}

func FuzzGeoJSON(f *testing.F) {
	fuzzFile(f, "f.geojson", append(written(f, "f.geojson"), mixedGeoJSON, reorderedGeoJSON)...)
}

func FuzzKML(f *testing.F) { fuzzFile(f, "f.kml", append(written(f, "f.kml"), earthKML)...) }

func FuzzGPX(f *testing.F) { fuzzFile(f, "f.gpx", append(written(f, "f.gpx"), receiverGPX)...) }

func FuzzASCIIGrid(f *testing.F) { fuzzFile(f, "f.asc", smallGrid) }

func FuzzGeoPackage(f *testing.F) {
	fuzzFile(f, "f.gpkg", string(reference.Bytes(f, "testdata/small.gpkg")))
}

func FuzzTableDefinition(f *testing.F) {
	whole, _ := archive.Gunzip(reference.Bytes(f, "testdata/cases/spellings.gpkg.gz"))
	const definition = "id integer(8) primary key, a"
	f.Add("a as(1)stored,b default -.5")
	f.Add("b default(x'0'),primary key(b)")
	f.Fuzz(func(t *testing.T, columns string) {
		columns = (columns + strings.Repeat(" ", len(definition)))[:len(definition)]
		survive(t, "f.gpkg", bytes.ReplaceAll(whole, []byte(definition), []byte(columns)), Options{Layer: "sized"})
	})
}

func FuzzDBF(f *testing.F) {
	fuzzFile(f, "f.dbf", string(dBase(0x30, "12345678ab\x01", dBaseField{"t", 'T', 8, 2}, dBaseField{"v", 'V', 2, 2}, dBaseField{"n", '0', 1, 5})))
}

func FuzzArchive(f *testing.F) {
	seeds := append(written(f, "f.zip"), written(f, "f.kmz")[0], written(f, "f.xlsx")[0], string(zipped(f, "a/g.asc", smallGrid, "a/g.prj", "EPSG:5070")))
	fuzzFile(f, "f.zip", seeds...)
}

func FuzzShapefile(f *testing.F) {
	for _, text := range []string{"POINT(1 2)", "LINESTRING(0 0,1 1)", ringWithHole} {
		parts, err := shapefile.Write(shapes(f, text, "").Frame)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(parts.SHP, parts.SHX, parts.DBF, parts.CPG)
	}
	f.Fuzz(func(t *testing.T, shp, shx, dbf, cpg []byte) {
		survive(t, "f.zip", zipped(t, "f.shp", string(shp), "f.shx", string(shx), "f.dbf", string(dbf), "f.cpg", string(cpg)), Options{})
	})
}

func FuzzWKT(f *testing.F) {
	f.Add(ringWithHole, "SRID=4326;MULTIPOLYGON Z(((170 0 1,-170 0 1,-170 5 1,170 5 1)),EMPTY)")
	f.Add("GEOMETRYCOLLECTION(POINT(1 2),MULTIPOINT(1 2,(3 4)))", "POINT EMPTY")
	f.Fuzz(func(t *testing.T, a, b string) {
		if r := survive(t, "f.csv", []byte("id\twkt\n1\t"+a+"\n2\t"+b+"\n"), Options{WKT: "wkt", Delimiter: "tab"}); r != nil {
			_, _ = Write("f.geojson", r.Frame) // A format may refuse a frame, but not panic.
		}
	})
}
