package components

import (
	"strings"
	"testing"

	"quadrat/components/ui"
)

// choose gives a value to the control inside the label that starts with that text.
func (p *page) choose(label, value string) {
	p.t.Helper()
	for _, e := range p.all("label") {
		if controls := e.all("[data-on-change]"); strings.HasPrefix(e.says(), label) && controls != nil {
			p.send(controls[0], "change", ui.Event{Value: value})
			return
		}
	}
	p.t.Fatalf("no label says %q", label)
}

func TestOpenStreetMapIsNotUsedFromADisk(t *testing.T) {
	p := openPage(t, newFakeStore(), "north-carolina")
	p.choose("Background", "osm")
	p.host.fromDisk = true
	p.settle()
	if p.all("image") != nil {
		t.Error("its tiles are asked for, since it was chosen earlier")
	}
	for _, option := range p.all("option") {
		if option.attributes["value"] == "osm" {
			t.Error("it is offered")
		}
	}
	if p.choose("Background", "usgs-topo"); p.all("image") == nil {
		t.Error("no other server is used either")
	}
}

// No browser is here, so the addresses are only read, and never fetched.
func TestOnlineBackgroundsAreOffUntilChosenAndCarryTheirCredit(t *testing.T) {
	store := newFakeStore()
	p := openPage(t, store, "north-carolina")
	if p.all("image") != nil {
		t.Fatal("a background is on unasked")
	}
	// Raleigh is in column 18 and row 25 of zoom 6.
	for choice, want := range map[string][2]string{
		"usgs-topo":    {"/USGSTopo/MapServer/tile/6/25/18", "USGS The National Map"},
		"usgs-imagery": {"/USGSImageryOnly/MapServer/tile/6/25/18", "USDA, USGS"},
		"osm":          {"openstreetmap.org/6/18/25.png", "© OpenStreetMap contributors"},
	} {
		p.choose("Background", choice)
		found := false
		for _, image := range p.all("image") {
			found = found || strings.HasSuffix(image.attributes["href"], want[0])
		}
		if p.expect(".fixed", want[1]); !found {
			t.Errorf("%s has no tile %s, but %v", choice, want[0], p.one("image").attributes)
		}
	}
	p.choose("Title", "Counties of 1974")
	p.press("SVG of Counties of 1974")
	if file := string(p.host.downloads["north-carolina-counties-counties-of-1974.svg"]); !strings.Contains(file, ">Counties of 1974</text>") ||
		strings.Contains(file, "https:") || !strings.Contains(file, "Natural Earth") {
		t.Errorf("the export must have its title and credit, and no server's address: %.300s", file)
	}
	if again := openPage(t, store, ""); again.all("image") == nil {
		t.Error("the choice of background was forgotten")
	}
}

func TestAnAddressStoredByTheFirstReleaseStaysInUse(t *testing.T) {
	store := newFakeStore()
	store.Remember("tiles", "http://localhost/{z}/{x}/{y}.png")
	if href := openPage(t, store, "seine").one("image").attributes["href"]; !strings.HasPrefix(href, "http://localhost/") {
		t.Error(href)
	}
}

func TestADrawnShapeMustBeSimpleAndBecomesALayer(t *testing.T) {
	p := openPage(t, newFakeStore(), "north-carolina")
	p.goTo(toolByID(t, "study-area"))
	for corners, fault := range map[string]string{
		"-80 35\n-79 36\n-79 35\n-80 36":          "corner 1 crosses the side from corner 3",
		"-80 35\n-78 35\n-78 36\n-79 35\n-80 36":  "crosses", // A corner lies on another side.
		"-80 35\n-79 35\n-78 35":                  "in a line",
		"179 35\n-179 35\n-179 36":                "180th meridian",
		"-80 35\n-79 35\n-79 36\n-80 thirty-six.": "thirty-six",
	} {
		p.choose("Corners", corners)
		if p.expect("[role=alert]", fault); len(p.all(".panel", "[disabled]")) != 2 {
			t.Errorf("%q can be used", corners)
		}
	}
	// At the equator a degree is 111.319 km across and 110.574 km high.
	p.choose("Corners", "0 0\n0 0.01\n0.01 0.01\n0.01 0\n0 0")
	p.expect(".panel", "123.1 ha (304.2 acres) within 4 corners")
	p.choose("Name", "Exclosure")
	p.press("Add as a layer")
	p.expect(".fixed", "exclosure")
}

func TestADrawnShapeIsLeftOutOfTheFrame(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.press("Draw a study area")
	p.choose("Corners", "0 0\n0 0.1\n0.1 0.1\n0.1 0")
	p.press("Use as the frame")
	p.visit("study-area")
	p.choose("Corners", "-0.1 -0.1\n-0.1 0.05\n0.05 0.05\n0.05 -0.1")
	p.press("Add as a layer")
	p.press("Build the frame")
	p.press("Leave out drawn-area.geojson")
	p.expect(".summary", "left 9,232 ha") // Three quarters of 11.1319 by 11.0574 km.
}
