package components

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

func (p *page) key(name string) { p.send(p.one("[data-on-key]"), "key", ui.Event{Value: name}) }

func TestLabellingTakesOneKeyForEachSiteAndTellsNothing(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "cover.tif", landCover(t))
	p.press("Assess this map’s accuracy")
	p.run()
	p.press("Label the sites")
	for k, key := range []string{"2", "u", "1", "2"} {
		p.expect("[data-map=blind]", fmt.Sprintf("Site %d of 4", k+1))
		if text := p.one("[data-map=blind]").says(); strings.Contains(text, "Forest") ||
			strings.Contains(text, "cover.tif") ||
			strings.Contains(p.one(".work").says(), "Site-") {
			t.Errorf("the screen gives the map away: %s", p.one(".work").says())
		}
		p.key("9") // There is no ninth class.
		p.key(key)
	}
	p.expect(".labelling", "3 of 4 sites labelled, 1 unsure", "flatters")
	p.key("backspace")
	p.key("backspace")
	p.expect("[aria-pressed=true]", "Water")
	p.key("2")
	p.press("Next unsure site")
	p.expect("[data-map=blind]", "Site 2 of 4")
	p.key("2")
	p.press("Use these labels")
	p.expect(".summary", "right for 75%")
}

func TestLabelsTypedInThePageGiveTheErrorMatrix(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "cover.tif", landCover(t))
	p.press("Assess this map’s accuracy")
	p.run()
	p.press("Label the sites")
	for range 4 {
		p.click("[data-label=Forest]")
	}
	p.press("Use these labels")
	p.expect(".summary", "right for 75%", `"Forest" covers 0.36`)

	p.press("Label the sites")
	for site := range 4 {
		p.change(fmt.Sprint(site+1), "[name=seek]")
		p.key("1")
	}
	p.press("Use these labels")
	p.expect(".summary", "right for 25%")
}

func TestTheDownloadedSheetComesBackAsLabels(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "cover.tif", landCover(t))
	p.press("Assess this map’s accuracy")
	p.run()
	p.press("Label the sites")
	p.press("CSV")
	sheet := string(p.host.downloads["cover-sites-to-label.csv"])
	if strings.Contains(sheet, "Forest") || strings.Contains(sheet, "Site-") {
		t.Errorf("the sheet gives the map's classes away: %s", sheet)
	}
	p.upload("labels", "filled.csv", []byte(strings.ReplaceAll(sheet, ",,", ",forest,")))
	p.expect(".summary", "right for 75%")
}

// photograph is 300 m square, with its corner at the easting. The land cover starts at 630,000.
func photograph(t *testing.T, easting float64) []byte {
	picture := &raster.Raster{Grid: raster.Grid{Columns: 10, Rows: 10, CRS: "EPSG:32612",
		Transform: [6]float64{easting, 30, 0, 4272100, 0, -30}}}
	for _, name := range []string{"red", "green", "blue"} {
		values := make([]float64, 100)
		for i := range values {
			values[i] = float64(i)
		}
		picture.Bands = append(picture.Bands, raster.FromValues(name, 10, values))
	}
	file, err := formats.Write("photo.tif", frame.OfRaster("photo", picture))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestImageryAppearsBehindTheSiteOrThePageSaysWhyNot(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "cover.tif", landCover(t))
	p.press("Assess this map’s accuracy")
	p.expect("[data-flag=min-n]", "Fewest sites in a stratum")
	if p.all("details", "[data-flag=min-n]") != nil {
		t.Error("the preset's fewest sites are folded away")
	}
	p.run()
	p.press("Label the sites")
	shows := func(advice string) {
		t.Helper()
		p.expect("[data-map=blind]", advice)
		hasImage := p.all("[data-map=blind]", ".tiles", "image") != nil
		if hasImage != (advice == "") || hasImage && p.all("[data-map=blind]", ".notice") != nil {
			t.Errorf("image %v with advice %q: %s", hasImage, advice, p.one("[data-map=blind]").says())
		}
	}
	shows("There is no imagery yet")
	p.upload("context", "cover.tif", landCover(t))
	shows("cover.tif is the map that you are judging")
	p.upload("context", "photo.png", []byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00"))
	p.expect("[role=alert]", "does not say where it lies", "GeoTIFF")
	p.upload("context", "photo.tif", photograph(t, 629900))
	shows("")
	p.upload("imagery", "far.tif", photograph(t, 650000))
	shows("far.tif does not cover this site")
	p.send(p.one(".app"), "drop", ui.Event{Files: []ui.File{ui.FileOf("photo.tif", photograph(t, 629900))}})
	shows("")
}

func TestASmallCheckOfAMapFromItsPresetToItsReport(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "nlcd2011.tif", reference.Bytes(t, reference.Open(t, "zion/nlcd2011.tif")))
	p.press("Assess this map’s accuracy")
	for _, c := range [][2]string{{"2000", "50"}, {"1000", "50"}, {"300", "15"}, {"20", "1"}, {"42", "2"}} {
		p.set("n", c[0])
		if got := p.one("[name=min-n]").attributes["value"]; got != c[1] {
			t.Errorf("%s sites have a floor of %q, want %s", c[0], got, c[1])
		}
	}
	p.run()
	if floor := p.lastCall("draw")["min-n"]; floor != "2" {
		t.Errorf("the draw had a floor of %q", floor)
	}
	sites := p.lastTable("sites")
	labels := "siteID,truth\n"
	for i := range sites.Len() {
		class := sites.Find("value").Text(i)
		if i%7 == 0 {
			class = "42"
		}
		labels += sites.Find("siteID").Text(i) + "," + class + "\n"
	}
	p.press("Label the sites")
	p.upload("labels", "labels.csv", []byte(labels))
	if table := p.one(".tables").says(); strings.Contains(table, "Standard error") || !strings.Contains(table, "95%") {
		t.Error(table)
	}
	p.visit("report")
	if strings.Contains(p.one(".work").says(), "Standard error") {
		t.Error("the report has standard errors beside limits that do not follow from them")
	}
	p.expectChosen("accuracy", "accuracy", "area/truth///42", "area", "area")
}

func TestRightAndWrongHaveTheColoursOfGoodAndPoor(t *testing.T) {
	var symbols maps.Symbols
	got := symbols.Colours([]string{"Right", "Wrong"})
	if want := symbols.Colours([]string{"Good", "Poor"}); !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}
