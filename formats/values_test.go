package formats

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

// These tests hold each value to its own name, in the spellings that each format's specification allows.

func readCase(t *testing.T, name string, o Options) *Reading {
	t.Helper()
	return mustRead(t, name, reference.Bytes(t, "testdata/cases/"+name), o)
}

// wantTable fails unless the frame has just these columns, each given as "name: values".
func wantTable(t *testing.T, f *frame.Frame, columns ...string) {
	t.Helper()
	var got []string
	for _, c := range f.Columns {
		got = append(got, c.Name+": "+show(c))
	}
	if !slices.Equal(got, columns) {
		t.Errorf("got  %q\nwant %q", got, columns)
	}
}

// The wanted values are those that SQLite 3.40 selects from the tables.
func TestGeneratedColumnsAndDefaults(t *testing.T) {
	plots := readCase(t, "plots.gpkg.gz", Options{})
	wantTable(t, plots.Frame.Take([]int{0}), "name: 'a'", "area: 10", "depth: 101", "ph: 6.1")
	wantWarning(t, plots, "formula", `"ha"`)
	wantColumn(t, readCase(t, "defaults.gpkg.gz", Options{}).Frame, "ok2", "'true' 'true' 'true'")
	for layer, want := range map[string][]string{
		"generated": {"id: 7", "a: 1", "s1: 2", "s2: 3", "as: 'x'", "stored: 4", "generated: 'g'"},
		"defaults": {"a: 'r'", "b: 'true'", "c: 'false'", "d: 2.5", "e: -0.15", "f: 3", "g: '5'", "h: 16", "i: 'word'", "j: 'dq'",
			"k: 'it's'", "l: _", "m: _", "n: -4", "o: '9007199254740993'"},
		"descending": {"id: 40", "a: 'x'"}, "constrained": {"a: 'x'", "id: 40"}, "sized": {"id: 40", "a: 'x'"},
	} {
		wantTable(t, readCase(t, "spellings.gpkg.gz", Options{Layer: layer}).Frame, want...)
	}
	mustRefuse(t, "s.gpkg", reference.Bytes(t, "testdata/cases/spellings.gpkg.gz"), Options{Layer: "formula"}, `"b"`, "formula")
	mustRefuse(t, "region.sqlite", reference.Bytes(t, "testdata/cases/region.sqlite.gz"), Options{}, "SpatiaLite", "not a GeoPackage")
}

func TestKMLElementsOfOtherNamespacesAndDepths(t *testing.T) {
	const point = "<Point><coordinates>-79.1,35.1</coordinates></Point>"
	read := func(placemarks ...string) *frame.Frame {
		return mustRead(t, "p.kml", `<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:atom="http://www.w3.org/2005/Atom"><Document>`+
			"<Placemark>"+strings.Join(placemarks, point+"</Placemark><Placemark>")+point+"</Placemark></Document></kml>", Options{}).Frame
	}
	wantTable(t, read(
		"<name>Plot-1</name><atom:author><atom:name>Office</atom:name></atom:author>",
		`<name>Plot-2</name><name xmlns="urn:other">Other</name><Style><name>Red</name></Style><atom:description>No</atom:description>`,
		`<k:name xmlns:k="http://www.opengis.net/kml/2.2">Plot-3</k:name><LookAt><gx:TimeStamp><when>2020</when></gx:TimeStamp></LookAt>`,
	), "name: 'Plot-1' 'Plot-2' 'Plot-3'")
	wantTable(t, read(`<name>a</name><ExtendedData xmlns:c="urn:camp"><c:name>Pines</c:name><c:x><c:y>1</c:y></c:x><c:n>4</c:n></ExtendedData>`),
		"name: 'a'", "c:name: 'Pines'", "c:n: 4")
	wantTable(t, read(`<name>a</name><ExtendedData><Data name="name"><value>Pines</value></Data></ExtendedData>`, "<name>b</name>"),
		"placemark_name: 'a' 'b'", "name: 'Pines' _")
	wantTable(t, read(`<description><![CDATA[<TABLE><TR><TH>Field</TH><TH>Value</TH></TR><TR><TD><B>lake</B></TD><TD><a href="x">L&eacute;man</a></TD></TR>`+
		`<tr><td>p</td><td><0.05</td></tr><tr><td>n</td><td>&lt;Null&gt;</td></tr></TABLE>]]></description>`),
		"lake: 'Léman'", "p: '<0.05'", "n: _")
}

func TestAnEmptyNameStaysEmptyThroughAnExport(t *testing.T) {
	sites := mustRead(t, "s.csv", "siteID,name,lon,lat\nS1,Pines,-79.1,35.1\nS2,,-79.2,35.2\n", Options{}).Frame
	for _, name := range []string{"s.kml", "s.gpx"} {
		wantTable(t, mustRead(t, name, mustWrite(t, name, sites), Options{}).Frame,
			"siteID: 'S1' 'S2'", "name: 'Pines' _", "lon: -79.1 -79.2", "lat: 35.1 35.2")
	}
}

func TestGPXElementsOfOtherNamespacesAndDepths(t *testing.T) {
	wantTable(t, mustRead(t, "p.gpx", `<gpx xmlns="http://www.topografix.com/GPX/1/0" xmlns:g="urn:g"><wpt g:lat="9" lat="1" lon="2">`+
		`<g:name>Cache</g:name><name>a</name><extensions><line><color>red</color><width>2</width></line><depth>3</depth></extensions></wpt>`+
		`<extensions><wpt lat="5" lon="5"/></extensions></gpx>`, Options{}).Frame, "depth: 3", "name: 'a'")
}

func TestGeoJSONMembersOfOtherObjects(t *testing.T) {
	const point = `{"type":"Point","crs":{"type":"name","properties":{"name":"EPSG:32618"}},"coordinates":[400000,4700000]}`
	f := mustRead(t, "p.geojson", `[{"type":"FeatureCollection","properties":{"id":"all"},"geometry":{"type":"Point","coordinates":[1,1]},"features":[`+
		`{"type":"Feature","id":"f1","attributes":{},"properties":{"id":"a"},"geometry":`+point+`},{"id":"f2","geometry":`+point+`}]}]`, Options{}).Frame
	if wantTable(t, f, "id: 'a' _", "feature_id: 'f1' 'f2'"); f.Geometry.CRS != "EPSG:32618" {
		t.Errorf("the system is %q", f.Geometry.CRS)
	}
	mustRefuse(t, "p.geojson", point+strings.Replace(point, "32618", "32619", 1), Options{}, "earlier ones", "row 2")
}

func TestWorkbookDurationsAndEscapes(t *testing.T) {
	durations := readCase(t, "dur.xlsx", Options{})
	wantTable(t, durations.Frame, "id: 'a' 'b' 'c'", "soak: 0.5 1.5 2.25", "hm: '12:00:00' '06:00:00' '18:00:00'",
		"month: '2024-01-31' '2024-03-01' '2024-04-01'", "dms: 35.5 35.6 35.7", "pct: 0.25 0.5 0.1")
	wantWarning(t, durations, "column B", "days")
	escapes := readCase(t, "a.xlsx", Options{}).Frame
	wantColumn(t, escapes, "txt", "'rich' 'x_x0041_y 😀' 'p\nq'")
	wantColumn(t, escapes, "iso", "'2024-01-31' '2024-02-01' '2024-02-02'")
	// A clock's format that holds more than a day, and cells out of order.
	wantTable(t, mustRead(t, "w.xlsx", workbook(t, "", "", `<cellXfs><xf numFmtId="0"/><xf numFmtId="20"/></cellXfs>`, `<sheetData>`+
		`<row><c t="str"><v>t</v></c><c t="str"><v>n</v></c></row><row><c r="B2"><v>7</v></c><c r="a2" s="1"><v>0.5</v></c></row>`+
		`<row><c s="1"><v>1.25</v></c><c><v>8</v></c></row></sheetData>`), Options{}).Frame, "t: 0.5 1.25", "n: 7 8")
}

func TestWhatExcelCannotHoldIsRefused(t *testing.T) {
	for phrase, c := range map[string]*frame.Column{
		"1,048,575":  frame.NumberColumn("v", make([]float64, 1<<20)),
		"32,767":     frame.TextColumn("v", []string{strings.Repeat("😀", 1<<14)}),
		"the name":   frame.NumberColumn(strings.Repeat("v", 1<<15), []float64{1}),
		"any number": frame.NumberColumn("v", []float64{1e308}),
	} {
		if _, err := Write("t.xlsx", frame.New("", c)); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%.200v, want %q", err, phrase)
		}
	}
}

// dBase builds a table of one row. A field is its name, type, width and flags.
func dBase(version byte, record string, fields ...dBaseField) []byte {
	out := make([]byte, 32)
	out[0], out[4] = version, 1
	binary.LittleEndian.PutUint16(out[8:], uint16(33+32*len(fields)))
	binary.LittleEndian.PutUint16(out[10:], uint16(1+len(record)))
	for _, f := range fields {
		block := [32]byte{11: f.kind, 16: byte(f.width), 17: byte(f.width >> 8), 18: f.flags}
		copy(block[:], f.name)
		out = append(out, block[:]...)
	}
	return append(out, "\r "+record...)
}

type dBaseField struct {
	name  string
	kind  byte
	width int
	flags byte
}

func TestLoneDBFTables(t *testing.T) {
	lab := readCase(t, "lab.dbf.gz", Options{}).Frame
	wantTable(t, lab.Take([]int{0, 1}), "siteID: 'P1' 'P2'", "siteuse: 'Base' 'Base'", "wgt: '10' '10'", "status: 'Sampled' 'NonTarget'", "depth: '2' _")
	clipper := dBase(3, "long"+strings.Repeat(" ", 296)+" 42", dBaseField{"note", 'C', 300, 0}, dBaseField{"n", 'N', 3, 0})
	for name, data := range map[string][]byte{"t.dbf": clipper, "download": clipper, "t.zip": zipped(t, "t.dbf", string(clipper))} {
		wantTable(t, mustRead(t, name, data, Options{}).Frame, "note: 'long'", "n: 42")
	}
	foxPro := mustRead(t, "t.dbf", dBase(0x30, "\x00\x00\x00\x00"+"\xa8\x61\x00\x00\x00\x00\x00\x00"+"\xb5\x8a\x25\x00\x00\x2e\x93\x02"+"\x08\x00\x00\x00"+"\x01",
		dBaseField{"count", 'I', 4, 2}, dBaseField{"cost", 'Y', 8, 2}, dBaseField{"seen", 'T', 8, 0}, dBaseField{"memo", 'M', 4, 0},
		dBaseField{"_NullFlags", '0', 1, 5}), Options{})
	wantTable(t, foxPro.Frame, "count: _", "cost: 2.5", "seen: '2024-01-31T12:00:00'")
	wantWarning(t, foxPro, `"memo"`, "left out")
	mustRefuse(t, "t.dbf", clipper[:200], Options{}, "cut short")
}

func TestAsianCodePages(t *testing.T) {
	for encoding, c := range map[string][2]string{
		"cp932": {"\x94\xfa\x94\x69\x8c\xce", "琵琶湖"}, "EUC-JP": {"\xc8\xfc\xc7\xca\xb8\xd0", "琵琶湖"}, "GBK": {"\xcc\xab\xba\xfe", "太湖"},
		"950": {"\xa4\xe9\xa4\xeb\xbc\xe6", "日月潭"}, "windows-949": {"\xc7\xd1\xb0\xad", "한강"},
	} {
		text := "lake,v\n" + c[0] + ",1\n"
		wantColumn(t, mustRead(t, "t.csv", text, Options{Encoding: encoding}).Frame, "lake", "'"+c[1]+"'")
		wantColumn(t, mustRead(t, "t.zip", zipped(t, "t.csv", text, "t.cpg", encoding), Options{}).Frame, "lake", "'"+c[1]+"'")
		wantWarning(t, mustRead(t, "t.csv", text, Options{}), c[1], "--encoding")
	}
}
