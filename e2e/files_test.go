//go:build !js

package e2e

import (
	"archive/zip"
	"io"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

// filesFieldSheet is as a European spreadsheet saves it: Windows-1252, semicolons, decimal commas.
const filesFieldSheet = "Lake survey 2024;;;;;;\r\n\r\n" +
	"Site;Lake;Latitude;Longitude;Nitrate;Depth;Condition\r\n" +
	"007;L\xe9man;46\xb027'N;6\xb030'E;0,12;310,5;Good\r\n" +
	"008;<b>Joux</b>;46\xb038'N;6\xb017'E;<0,05;-9999;good\r\n" +
	"009;Morat;46\xb056'N;7\xb005'E;0,3;45;Good\r\n" +
	"010;Bienne;47\xb005'N;7\xb010'E;0,45;74;Poor\r\n\r\nSource: field office;;;;;;\r\n"

func filesWantCell(p *tab, table, column string, row int, want string) {
	p.t.Helper()
	if c := p.table(table).Find(column); c == nil || c.Text(row) != want {
		p.t.Errorf("%s is %+v, want %q in row %d", column, c, want, row)
	}
}

func TestPreviewShowsWhatWasUnderstoodAndMendsIt(t *testing.T) {
	p := openApp(t)
	p.upload("frame", p.file("lakes.csv", filesFieldSheet))
	p.expect(".summary", "4 points", "WGS 84")
	p.expect(".understood", "windows-1252", "semicolons", "Row 3 names the columns", "decimal comma")
	p.expect(".remarks", "row 9 as notes", "-9999 (row 5)", `"good" beside "Good"`)
	p.expect(`[data-table="lakes.csv"]`, "007", "Léman", "<b>Joux</b>")
	filesWantCell(p, "lakes.csv", "Row in file", 1, "5")
	filesWantCell(p, "lakes.csv", "Latitude", 0, "46.45")
	p.tallShot("files-preview")

	p.set("nondetects", "half")
	p.press("“-9999” means missing")
	p.press("Merge spellings")
	p.reload()
	filesWantCell(p, "lakes.csv", "Nitrate", 1, "0.025")
	filesWantCell(p, "lakes.csv", "Depth", 1, "")
	filesWantCell(p, "lakes.csv", "Condition", 1, "Good")
	p.set("crs", "EPSG:4230")
	p.expect(".summary", "ED50")
	p.tallShot("files-mended")
}

func TestAmbiguousFilesAreQuestionsAndBadOnesChangeNothing(t *testing.T) {
	p := openApp(t)
	p.upload("frame", p.file("counts.csv", "site;count\nA;1,234\nB;2,345\n"))
	p.expect("dialog", "row 2", "thousands if the file has decimal points")
	p.shot("files-question")
	p.press("Decimal comma")
	filesWantCell(p, "counts.csv", "count", 0, "1.234")

	p.upload("another", p.file("mixed.geojson", `{"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"n":1},"geometry":{"type":"Point","coordinates":[6,46]}},
		{"type":"Feature","properties":{"n":2},"geometry":{"type":"LineString","coordinates":[[6,46],[6.1,46]]}}]}`))
	p.press("Lines")
	p.expect(".summary", "1 line")
	p.choose("Shapes", "points")
	p.expect(".summary", "1 point")

	rivers := reference.Bytes(t, reference.Open(t, "seine_rivers.zip"))
	p.upload("another", p.file("cut.zip", string(rivers[:len(rivers)/2])))
	p.expect("dialog", "cut.zip", "cut short")
	p.expect(".summary", "mixed.geojson has 1 point")
}

func TestLooseShapefilePartsAndPastedCells(t *testing.T) {
	p := openApp(t)
	p.script(`const cells = new DataTransfer(); cells.setData("text/plain", "plot\tx\ty\r\n1\t2,5\t3\r\n2\t5\t6,5\r\n");
		$(".dropzone input[type=text]").dispatchEvent(new ClipboardEvent("paste", {clipboardData: cells, bubbles: true, cancelable: true}));`)
	p.settle()
	filesWantCell(p, "pasted.tsv", "y", 1, "6.5")

	rivers, err := zip.OpenReader(reference.Open(t, "seine_rivers.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rivers.Close() }()
	var parts []string
	for _, entry := range rivers.File {
		var contents strings.Builder
		r, err := entry.Open()
		if err == nil {
			_, err = io.Copy(&contents, r)
		}
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, p.file(strings.ToUpper(entry.Name), contents.String()))
	}
	p.upload("another", parts...)
	p.expect(".summary", "3 lines", "1,218 km", "Lambert-93")
	p.shot("files-rivers")
}

// The page has no tables for these code pages: it borrows the browser's.
func TestAnAsianCodePageIsOfferedAndRead(t *testing.T) {
	p := openApp(t)
	p.upload("frame", p.file("lakes.csv", "lake,lon,lat\n\x94\xfa\x94\x69\x8c\xce,136.1,35.3\n\x90\x7a\x96\x4b\x8c\xce,138.1,36.05\n"))
	p.expect(".remarks", "琵琶湖")
	p.tallShot("files-encoding")
	p.set("encoding", "shift_jis")
	filesWantCell(p, "lakes.csv", "lake", 1, "諏訪湖")
}
