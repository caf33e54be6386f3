package formats

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

// namesOf lists a raster's named classes as "1=Forest 2=Grass".
func namesOf(r *Reading) string {
	var names []string
	for _, c := range r.Frame.Raster.Bands[0].Classes {
		if c.Name != "" {
			names = append(names, fmt.Sprintf("%v=%s", c.Value, c.Name))
		}
	}
	return strings.Join(names, " ")
}

// attributeXML is GDAL's table of fields given as "name:type:usage", and of rows given as "a,b".
func attributeXML(attributes, fields string, rows ...string) string {
	var text strings.Builder
	for j, field := range strings.Fields(fields) {
		parts := strings.Split(field, ":")
		fmt.Fprintf(&text, `<FieldDefn index="%d"><Name>%s</Name><Type>%s</Type><Usage>%s</Usage></FieldDefn>`,
			j, parts[0], parts[1], parts[2])
	}
	for i, row := range rows {
		fmt.Fprintf(&text, `<Row index="%d"><F>%s</F></Row>`, i, strings.ReplaceAll(row, ",", "</F><F>"))
	}
	return "<GDALRasterAttributeTable " + attributes + ">" + text.String() + "</GDALRasterAttributeTable>"
}

// withBandXML has GDAL write a GeoTIFF of bytes whose band is described by some XML.
func withBandXML(t *testing.T, band string) string {
	source := saved(t, "in.tif", mustWrite(t, "in.tif", rowOf(1, 2, 3, 41)))
	virtual := `<VRTDataset rasterXSize="4" rasterYSize="1"><SRS>EPSG:32612</SRS>
		<GeoTransform>300000,30,0,4150000,0,-30</GeoTransform><VRTRasterBand dataType="Byte" band="1">` + band +
		`<SimpleSource><SourceFilename>` + source + `</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>`
	path := filepath.Join(t.TempDir(), "out.tif")
	gdal(t, "gdal_translate", "-q", saved(t, "in.vrt", []byte(virtual)), path)
	return path
}

func TestNamesAreGDALs(t *testing.T) {
	reference.Slow(t)
	for _, band := range []string{
		"<CategoryNames><Category/><Category>Forêt</Category><Category/><Category>湿地 &amp; bog</Category></CategoryNames>",
		attributeXML("", "n:0:1 what:2:2 code:0:5", "7,Wasser,41", "9,Lövskog,2"),
	} {
		path := withBandXML(t, band)
		var info struct {
			Bands []struct{ Categories []string }
			Rat   struct {
				Row []struct{ F [3]json.RawMessage }
			}
		}
		if err := json.Unmarshal([]byte(gdal(t, "gdalinfo", "-json", path)), &info); err != nil {
			t.Fatal(err)
		}
		want := map[string]string{}
		for value, name := range info.Bands[0].Categories {
			want[fmt.Sprint(value)] = name
		}
		for _, row := range info.Rat.Row {
			want[string(row.F[2])] = strings.Trim(string(row.F[1]), `"`)
		}
		maps.DeleteFunc(want, func(_, name string) bool { return name == "" })
		got := map[string]string{}
		for _, c := range readBeside(t, path, Options{}).Frame.Raster.Bands[0].Classes {
			got[fmt.Sprint(c.Value)] = c.Name
		}
		if len(want) != 2 || !maps.Equal(got, want) {
			t.Errorf("the names are %v, want %v", got, want)
		}
	}
}

func TestEveryFormOfTableGivesItsOwnCodes(t *testing.T) {
	reference.Slow(t)
	for table, want := range map[string]string{
		attributeXML("", "OID:0:0 VALUE:0:0 COUNT:0:0 Class:0:0 Cover:2:0", "0,3,1,9,a", "1,41,1,8,b"): "3=a 41=b",
		attributeXML("", "lc:1:0 year:2:0", "41,2001",
			"2,2005"): "2=2005 41=2001",
		attributeXML("", "cover:2:0 gridcode:0:0", "a,41", "b,2"):                              "2=b 41=a",
		attributeXML(`Row0Min="2" BinSize="1"`, "Histogram:1:1 Class_Names:2:2", "5,a", "6,b"): "2=a 3=b",
		attributeXML(`Row0Min="0" BinSize="2"`, "Name:2:2", "a",
			"b"): "0=a 1=a 2=b 3=b",
		attributeXML("", "from:0:3 to:0:4 Name:2:2", "1,2,low",
			"2,3,high"): "1=low 2=low 3=high",
		attributeXML("", "Count:0:0 Name:2:2", "1,a", "2,b"): "",
		attributeXML("", "Name:2:0", "a", "b"):               "",
	} {
		r := readBeside(t, withBandXML(t, table), Options{})
		if got := namesOf(r); got != want || said(r, "classes-without-codes") != (want == "") {
			t.Errorf("%s gives %q and %q, want %q", table, got, r.Warnings, want)
		}
	}
}

func TestTerrasAndEsrisTables(t *testing.T) {
	for name, want := range map[string]string{
		"t2.tif": "1=Forest 2=Grass 3=Water", "t3.tif": "41=Forest 71=Grass 311=Water", "cpg.tif": "1=Лес 2=Луг 3=Вода",
	} {
		if got := namesOf(readBeside(t, "testdata/rasters/"+name, Options{})); got != want {
			t.Errorf("%s has %q, want %q", name, got, want)
		}
	}
}
