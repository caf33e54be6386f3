//go:build !js

package e2e

import (
	"archive/zip"
	"bytes"
	"html"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"

	"quadrat/engine/project"
	"quadrat/internal/testkit/chromium"
	"quadrat/internal/testkit/reference"
)

func TestAKilledBrowserLosesNothing(t *testing.T) {
	profile, address := t.TempDir(), serve(t, appHandler).URL
	inBrowser := func(name string, work func(p *tab)) {
		browser, stop, err := chromium.Start(profile)
		if err != nil {
			t.Fatal(err)
		}
		defer stop()
		t.Run(name, func(t *testing.T) {
			p := newTab(browser, t)
			p.visit(address)
			work(p)
		})
	}
	var estimates string
	inBrowser("killed", func(p *tab) {
		p.click("[data-example=wheat]")
		surveyWheat(p)
		estimates = p.text(".results")
		p.goTo("compare", "compare")
		p.set("trials", "99999")
		p.start()
		if err := chromedp.FromContext(p.ctx).Browser.Process().Kill(); err != nil {
			t.Fatal(err)
		}
	})
	inBrowser("reopened", func(p *tab) {
		if trials := evaluate[string](p, `return $("[name=trials]").value`); trials != "99999" {
			t.Errorf("the number of trials is %q", trials)
		}
		p.goTo("estimates", "estimate")
		if p.table("mean"); p.text(".results") != estimates {
			t.Errorf("the estimates were\n%s\nand are now\n%s", estimates, p.text(".results"))
		}
	})
}

func TestACancelledRunIsFollowedByAGoodOne(t *testing.T) {
	p := openExample(t, "wheat")
	p.goTo("compare", "compare")
	p.set("trials", "99999")
	p.start()
	p.until(`root.querySelector(".actions progress[value]")`)
	p.press("Cancel")
	if p.count(".results .summary, [role=alert]") > 0 {
		t.Errorf("the cancelled run left %q", p.text(".results, [role=alert]"))
	}
	p.set("trials", "40")
	p.run()
	if trials := p.table("summary").Find("trials").Values[0]; trials != 40 {
		t.Errorf("%v trials", trials)
	}
}

func TestUndoAndTheGuardOnFieldResults(t *testing.T) {
	p := openExample(t, "wheat")
	p.click(runButton) // With no seed, each draw differs.
	first := p.text("[data-table=sites]")
	p.click(runButton)
	second := p.text("[data-table=sites]")
	p.press("Undo")
	undone := p.text("[data-table=sites]")
	p.press("Redo")
	if first == second || undone != first || p.text("[data-table=sites]") != second {
		t.Error("undo and redo do not bring back the sites that were drawn")
	}

	p.goTo("fieldwork", "join")
	p.press("Fill in the example’s results")
	p.goTo("design", "draw")
	p.click(runButton)
	p.expect("dialog", "These sites have field results")
	p.shot("guard")
	p.press("Draw as a new survey")
	// A plot that is drawn again keeps its ID, and the others carry on from Site-051.
	if sites := p.text("[data-table=sites]"); !regexp.MustCompile(`Site-0[5-9]\d`).MatchString(sites) {
		t.Errorf("the new survey has no new IDs: %.300s", sites)
	}
	p.enter("[data-choose=survey]", "")
	if p.text("[data-table=sites]") != second {
		t.Error("the sites with field results were replaced")
	}
}

func TestAProjectFileAndItsReportReproduce(t *testing.T) {
	p := openExample(t, "wheat")
	surveyWheat(p)
	sentence := p.text(".summary > p:first-child")
	p.goTo("report", "report")
	p.click("[name=appendix]")
	p.tallShot("report")
	report := p.download("Download as HTML")
	p.expectFile(p.download("Download field sheet"), "Site-50", "Measurements and notes", "<svg")
	wheat := project.Checksum(reference.Bytes(t, reference.Open(t, "wheat.csv")), nil)
	p.expectFile(report, sentence, "Stevens", "<svg", wheat+"  wheat.csv", "quadrat draw wheat.csv", "--seed 1", "wgt", "Quadrat "+app.Version)

	stored, blobs := p.downloadProject()
	if result, differing, err := project.Recompute(stored, blobs, 1e-9); err != nil || differing > 0 || len(stored.Runs) != 3 {
		t.Errorf("%v: %s", err, result.JSON())
	}
}

func (p *tab) expectFile(path string, phrases ...string) {
	p.t.Helper()
	text := html.UnescapeString(string(reference.Bytes(p.t, path)))
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			p.t.Errorf("%s lacks %q", filepath.Base(path), phrase)
		}
	}
	if strings.Contains(text, "<script") || strings.Contains(text, " src=") || strings.Contains(text, " href=") {
		p.t.Errorf("%s is not self-contained", filepath.Base(path))
	}
}

func TestDamagedAndNewerFilesLeaveTheOpenProjectAlone(t *testing.T) {
	path := filepath.Join(reference.Root(t), "testdata", "format1.quadrat")
	p := openApp(t)
	p.upload("frame", path)
	shown, whole := p.text(".results"), reference.Bytes(t, path)
	p.expect(".summary", "95%")

	var newer bytes.Buffer
	archive := zip.NewWriter(&newer)
	if entry, err := archive.Create("project.json"); err == nil {
		_, _ = io.WriteString(entry, `{"format": 99, "version": "2.0.0"}`)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	for phrase, contents := range map[string]string{"damaged": string(whole[:len(whole)/2]), "newer Quadrat (2.0.0": newer.String()} {
		p.press("Projects")
		p.uploadTo("dialog [type=file]", p.file("other.quadrat", contents))
		if p.expect(".banners [role=alert]", "other.quadrat", phrase); p.text(".results") != shown {
			t.Errorf("the %s file changed the open project", phrase)
		}
	}
}

func TestASecondTabSavesIntoACopy(t *testing.T) {
	for name, script := range map[string]string{"with locks": "", "without locks": `delete Navigator.prototype.locks`} {
		t.Run(name, func(t *testing.T) {
			address, first := serve(t, appHandler).URL, newTab(firstTab, t)
			first.beforeEachPage(script)
			first.visit(address)
			first.click("[data-example=wheat]")
			second := newTab(firstTab, t)
			second.beforeEachPage(script)
			if second.visit(address); script == "" {
				second.expect(".banners", "open in another tab")
			}
			first.set("seed", "11")
			second.set("seed", "22")
			second.expect(".banners", "another tab", "Wheat field (copy)")
			// Each tab comes back to its own, whichever saved last.
			for tab, seed := range map[*tab]string{first: "11", second: "22"} {
				if tab.reload(); evaluate[string](tab, `return $("[name=seed]").value`) != seed {
					t.Errorf("after a reload the tab of seed %s shows %q", seed, tab.text(".project .name"))
				}
			}
			second.press("Projects")
			second.press("Open Wheat field")
			second.goTo("design", "draw")
			if seed := evaluate[string](second, `return $("[name=seed]").value`); seed != "11" {
				t.Errorf("the first tab's seed became %q", seed)
			}
		})
	}
}

func TestFullOrBlockedStorageLosesNothing(t *testing.T) {
	for phrase, hinder := range map[string]func(p *tab, origin string){
		"storage is full": func(p *tab, origin string) {
			if _, err := chromedp.Call(p.ctx, storage.OverrideQuotaForOrigin, storage.OverrideQuotaForOriginParams{Origin: origin, QuotaSize: new(1.0)}); err != nil {
				p.t.Fatal(err)
			}
		},
		"does not let Quadrat store": func(p *tab, _ string) {
			p.beforeEachPage(`indexedDB.open = () => { throw new DOMException("denied", "SecurityError") }`)
		},
	} {
		t.Run(phrase, func(t *testing.T) {
			p, address := newTab(firstTab, t), serve(t, appHandler).URL
			hinder(p, address)
			p.visit(address)
			p.click("[data-example=wheat]")
			p.run()
			p.expect(".banners [role=alert]", phrase, "Download the project file")
			p.shot("storage")
			p.press("Projects")
			p.press("New project")
			p.press("Projects")
			p.press("Open Wheat field")
			saved := p.download("Download project file")
			if stored, _, err := project.Unpack(saved, reference.Bytes(t, saved), nil); err != nil || len(stored.Runs) != 1 {
				t.Errorf("%d runs were kept: %v", len(stored.Runs), err)
			}
		})
	}
}

func TestAWorkerOutOfMemoryLeavesTheProjectIntact(t *testing.T) {
	p := newTab(firstTab, t)
	// Each worker's memory refuses to grow past 100 MB, as the browser's own limit would at 4 GB.
	p.beforeEachPage(limitWorkerMemory)
	p.visit(serve(t, appHandler).URL)
	p.click("[data-example=wheat]")
	p.run()
	sites := p.text("[data-table=sites]")
	p.upload("input", p.file("huge.csv", "x,y,a,b,c,d,e,f\n"+strings.Repeat("1,2,3,4,5,6,7,8\n", 1_900_000)))
	p.expect("dialog", "ran out of memory", "intact")
	p.press("Close")
	if p.text("[data-table=sites]") != sites {
		t.Error("the sites changed")
	}
	p.run()
}

// limitWorkerMemory gives the program's memory a maximum of 1,600 pages, by rewriting its section 5.
const limitWorkerMemory = `{
	const compile = WebAssembly.compile, post = Worker.prototype.postMessage;
	let limited;
	WebAssembly.compile = async (bytes) => {
		let at = 8;
		const number = () => { let n = 0; for (let shift = 0; ; shift += 7) { n |= (bytes[at] & 127) << shift; if (bytes[at++] < 128) return n; } };
		let start, size;
		for (; start = at++, size = number(), bytes[start] !== 5; at += size);
		const section = [5, size + 2, 1, 1, ...bytes.subarray(at + 2, at + size), 1600 & 127 | 128, 1600 >> 7];
		limited = await compile(await new Blob([bytes.subarray(0, start), new Uint8Array(section), bytes.subarray(at + size)]).arrayBuffer());
		return compile(bytes);
	};
	Worker.prototype.postMessage = function (message, moved) { post.call(this, message.module ? {module: limited} : message, moved); };
}`
