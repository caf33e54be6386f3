package components

import (
	"fmt"
	"strings"
	"testing"

	"quadrat/components/ui"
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
	p.expect(".summary", "right over 75%")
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
	p.expect(".summary", "right over 75%", `"Forest" covers 0.36`)

	p.press("Label the sites")
	for site := range 4 {
		p.change(fmt.Sprint(site+1), "[name=seek]")
		p.key("1")
	}
	p.press("Use these labels")
	p.expect(".summary", "right over 25%")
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
	p.expect(".summary", "right over 75%")
}
