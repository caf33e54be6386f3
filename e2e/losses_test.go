//go:build !js

package e2e

import (
	"bytes"
	"errors"
	"net/http"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"quadrat/engine/project"
	"quadrat/internal/build/release"
	"quadrat/internal/testkit/reference"
	"quadrat/web"
)

func (p *tab) downloadProject() (project.Project, project.Blobs) {
	p.t.Helper()
	p.press("Projects")
	saved := p.download("Download project file")
	p.press("Close")
	stored, blobs, err := project.Unpack(saved, reference.Bytes(p.t, saved), nil)
	if err != nil {
		p.t.Fatal(err)
	}
	return stored, blobs
}

func TestSitesResultsAndFramesAreNeverReplacedUnasked(t *testing.T) {
	p := openApp(t)
	ids := fieldworkSites(p)
	waypoints := func() []string {
		sites := reference.CSV(t, p.download("CSV"))
		rows := make([]string, sites.Len())
		for i := range rows {
			rows[i] = sites.Find("siteID").Text(i) + " " + sites.Find("x").Text(i) + " " + sites.Find("y").Text(i)
		}
		return rows
	}
	handedOut := strings.Join(waypoints(), "\n")
	p.press("Undo")
	p.set("over", "6")
	p.click(runButton)
	p.expect("dialog", "have been downloaded")
	p.shot("fixed")
	p.press("Add sites or replacements")
	p.enter("[name=add-over]", "3")
	p.enter("[name=add-sites]", "north=2")
	p.press("Add them")
	p.expect(".summary", "15 sites and 12 replacements")
	p.shot("extended")
	if now := waypoints(); len(now) != 27 || !strings.HasPrefix(strings.Join(now, "\n"), handedOut) {
		t.Errorf("the sites were\n%s\nand are now %q", handedOut, now)
	}

	sheet := func(depth string) string {
		return "siteID,status,depth\n" + strings.Join(ids["north Base"], ",Sampled,"+depth+"\n") + ",Sampled," + depth + "\n"
	}
	p.goTo("fieldwork", "join")
	p.upload("results", p.file("ponds.csv", sheet("111")))
	p.run()
	p.expect(".summary", "ponds (2).csv")
	p.upload("results", p.file("ponds.csv", sheet("222")))
	p.shot("second-results")
	p.press("Results of the next survey")
	p.run()
	for survey, depth := range map[string]float64{"2": 222, "": 111} {
		p.enter("[data-choose=survey]", survey)
		reference.Close(t, "depth in survey "+survey, p.table("survey").Find("depth").Values[0], depth, 0)
	}

	p.goTo("overview", "")
	p.upload("layers", p.file("ponds.csv", "x,y\n1,2\n"))
	p.expect("dialog", "ponds.csv is already in this project", "is a frame")
	p.press("Keep both")
	p.press("ponds.csv")
	p.expect(".summary", "120 points")
}

func TestFourGISFilesAreFourLayers(t *testing.T) {
	p := openApp(t)
	p.upload("frame", reference.Open(t, "nc_counties.geojson"), reference.Open(t, "formats/nc.gpkg"),
		reference.Open(t, "seine_rivers.zip"), reference.Open(t, "formats/nc_albers.zip"))
	p.expect(".summary", "nc_counties.geojson has 100 polygons")
	p.goTo("overview", "")
	if p.expect("[data-layers]", "nc.gpkg", "seine_rivers.zip", "nc_albers.zip"); p.count("[data-layers] li") != 4 {
		t.Errorf("the layers are %q", p.text("[data-layers]"))
	}
}

func TestNoTabDeletesWhatAnotherShowsAsSaved(t *testing.T) {
	for name, script := range map[string]string{"with locks": "", "without locks": `delete Navigator.prototype.locks`} {
		t.Run(name, func(t *testing.T) {
			address, first, second := serve(t, appHandler).URL, newTab(firstTab, t), newTab(firstTab, t)
			first.beforeEachPage(script)
			first.visit(address)
			first.click("[data-example=wheat]")
			first.set("seed", "11")
			second.beforeEachPage(script)
			second.visit(address)
			second.press("Projects")
			second.press("New project")
			second.press("Projects")
			second.press("Delete Wheat field")
			if script == "" {
				second.expect("dialog", "is open in another tab")
			} else {
				second.press("Delete for good")
				first.until(`root.querySelector(".banners").textContent.includes("saved again")`)
				first.settle()
			}
			if first.reload(); evaluate[string](first, `return $("[name=seed]").value`) != "11" {
				t.Error("the project did not come back")
			}
		})
	}
}

func TestStorageIsAskedToPersistAndARefusalIsShown(t *testing.T) {
	p := newTab(firstTab, t)
	p.beforeEachPage(`StorageManager.prototype.persist = async () => { return location.search === "?granted"; }`)
	address := serve(t, appHandler).URL
	p.visit(address)
	p.click("[data-example=wheat]")
	p.run()
	p.download("CSV")
	p.expect(".banners", "this browser may clear it")
	p.shot("persistence")
	p.press("Projects")
	p.expect("dialog", "has not agreed to keep", "has not been downloaded yet")
	p.download("Download project file")
	p.visit(address + "?granted")
	p.press("Projects")
	if p.expect("dialog", "has agreed to keep", "was last downloaded on"); strings.Contains(p.text("dialog"), "changed since") {
		t.Errorf("nothing changed, but the dialog says %q", p.text("dialog"))
	}
	p.choose("Name of this project", "Rothamsted")
	p.expect("dialog", "changed since")
}

// sameTables fails unless every result and file of the old project is in the new, byte for byte.
func sameTables(t *testing.T, old project.Project, oldBlobs project.Blobs, now project.Project, blobs project.Blobs) {
	t.Helper()
	for _, run := range old.Runs {
		if kept, _ := now.Run(run.Tool); !bytes.Equal(blobs[kept.Result], oldBlobs[run.Result]) {
			t.Errorf("the result of %s has changed", run.Tool)
		}
	}
	for _, file := range old.Files {
		if kept, _ := now.File(file.Name); !kept.Same(file) || !bytes.Equal(blobs[kept.Checksum], oldBlobs[file.Checksum]) {
			t.Errorf("%s has changed", file.Name)
		}
	}
	if len(old.Runs) < 3 || len(now.Surveys) != 1 || len(now.Frames) != 1 || now.Format != 3 {
		t.Errorf("%d runs opened as %s", len(old.Runs), now.Marshal())
	}
}

func TestWhatEachReleaseStoredOpensWhole(t *testing.T) {
	for _, earlier := range release.All() {
		t.Run(earlier.Version, func(t *testing.T) { reopenWhatWasStored(t, earlier) })
	}
}

func reopenWhatWasStored(t *testing.T, earlier release.Release) {
	files, err := earlier.Site("..")
	if errors.Is(err, release.ErrNoHistory) {
		missing(t, "the history back to "+earlier.Commit)
	} else if err != nil {
		t.Fatal(err)
	}
	released, err := web.NewServer(files, "")
	if err != nil {
		t.Fatal(err)
	}
	var upgraded atomic.Bool
	address := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if upgraded.Load() {
			appHandler.ServeHTTP(w, r)
		} else {
			released.ServeHTTP(w, r)
		}
	})).URL
	p := newTab(firstTab, t)
	// Without a service worker, the next visit gets the new program at once.
	p.beforeEachPage(`delete Navigator.prototype.serviceWorker`)
	p.visit(address)
	p.click("[data-example=lakes]")
	p.run()
	p.press("Add field results")
	p.press("Fill in the example’s results")
	p.press("Give statuses and adjust weights")
	p.run()
	p.press("Estimate from these weights")
	p.run()
	finding := p.text(".summary > p:first-child")
	old, oldBlobs := p.downloadProject()
	if old.Version != earlier.Version {
		t.Fatalf("the store was written by %s", old.Version)
	}

	upgraded.Store(true)
	p.visit(address)
	p.expect(".summary", finding)
	now, blobs := p.downloadProject()
	sameTables(t, old, oldBlobs, now, blobs)
	showsEveryTable(p, now)
}

func TestAProjectFileOfFormat1OpensWhole(t *testing.T) {
	path := filepath.Join(reference.Root(t), "testdata", "format1.quadrat")
	old, oldBlobs, err := project.Unpack(path, reference.Bytes(t, path), nil)
	if err != nil {
		t.Fatal(err)
	}
	p := openApp(t)
	p.press("Projects")
	p.uploadTo("dialog [type=file]", path)
	now, blobs := p.downloadProject()
	sameTables(t, old, oldBlobs, now, blobs)
	showsEveryTable(p, now)

	// The old survey can be carried forward.
	p.goTo("overview", "")
	p.press("Plan the next survey")
	p.press("Revisit the same sites")
	p.expect(".summary", "80 sites", "22 sites were non-target or had no access")
}

func showsEveryTable(p *tab, stored project.Project) {
	p.t.Helper()
	for _, run := range stored.Runs {
		p.goTo("overview", "")
		p.click("[data-entry=" + run.Tool + "] button")
		if p.count(".results table") == 0 || p.count("[data-behind]") > 0 {
			p.t.Errorf("%s shows %.300q", run.Tool, p.text(".results"))
		}
	}
}
