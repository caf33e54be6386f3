package components

import (
	"strings"
	"testing"

	"quadrat/components/ui"
)

func TestLabelsTypedInThePageGiveTheErrorMatrix(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "cover.tif", landCover(t))
	p.press("Assess this map’s accuracy")
	p.run()
	p.press("Label the sites")
	label := func(site, class string) { p.send(p.one("[data-label="+site+"]"), "change", ui.Event{Value: class}) }
	for _, site := range []string{"Site-1", "Site-2", "Site-3", "Site-4"} {
		label(site, "Forest")
	}
	p.press("Use these labels")
	p.expect(".summary", "right over 75%", `"Forest" covers 0.36`)

	p.press("Label the sites")
	for _, site := range []string{"Site-1", "Site-2", "Site-3", "Site-4"} {
		label(site, "Water")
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
	if strings.Contains(sheet, "Forest") {
		t.Errorf("the sheet gives the map's classes away: %s", sheet)
	}
	p.upload("labels", "filled.csv", []byte(strings.ReplaceAll(sheet, ",,", ",forest,")))
	p.expect(".summary", "right over 75%")
}
