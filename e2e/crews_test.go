//go:build !js

package e2e

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/internal/crew"
	"quadrat/internal/testkit/chromium"
	"quadrat/internal/testkit/reference"
)

// phone is a tab of 390 by 844 pixels that is worked by touch.
type phone struct {
	*tab
	taps int
}

// newPhone opens the single file, or for no address the installed app, with the network off. It stands at
// a place, or has no position.
func newPhone(in context.Context, t *testing.T, address, axe string, at *crew.Position) *phone {
	p := &phone{tab: newTab(in, t)}
	if address == "" {
		server := serve(t, appHandler)
		address = server.URL
		p.visit(address)
		p.until(`navigator.serviceWorker.controller`)
		server.CloseClientConnections()
		server.Close()
	}
	p.do(chromedp.EmulateViewport(390, 844, chromedp.EmulateMobile, chromedp.EmulateTouch))
	watchRequests(p.tab, address)
	command(p, network.EmulateNetworkConditionsByRule, network.EmulateNetworkConditionsByRuleParams{
		MatchedNetworkConditions: []*network.Conditions{{Offline: true, DownloadThroughput: -1, UploadThroughput: -1}}})
	command(p, network.OverrideNetworkState, network.OverrideNetworkStateParams{Offline: true, DownloadThroughput: -1, UploadThroughput: -1})
	setting := browser.PermissionSettingDenied
	if at != nil {
		setting = browser.PermissionSettingGranted
		command(p, emulation.SetGeolocationOverride, emulation.SetGeolocationOverrideParams{Longitude: &at.Lon, Latitude: &at.Lat, Accuracy: &at.Accuracy})
	}
	if _, err := chromedp.CallBrowser(p.ctx, browser.SetPermission, browser.SetPermissionParams{
		Permission: &browser.PermissionDescriptor{Name: "geolocation"}, Setting: setting}); err != nil {
		t.Fatal(err)
	}
	p.beforeEachPage(axe)
	p.visit(address)
	if evaluate[bool](p.tab, `return navigator.onLine`) {
		t.Fatal("the network is on")
	}
	return p
}

func command[P, R any](p *phone, method cdp.Command[P, R], parameters P) {
	p.t.Helper()
	if _, err := chromedp.Call(p.ctx, method, parameters); err != nil {
		p.t.Fatal(err)
	}
}

func (p *phone) tap(css string) {
	p.t.Helper()
	p.touch(p.reveal("$(" + quoted(css) + ")"))
}

func (p *phone) touch(at spot) {
	p.t.Helper()
	command(p, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchStart", TouchPoints: []*input.TouchPoint{{X: at.X, Y: at.Y}}})
	command(p, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}})
	p.taps++
	p.script(`await new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r)))`)
	p.settle()
}

func (p *phone) typeInto(name, text string) {
	p.t.Helper()
	// Two boxes in turn may be scrolled to one spot, where a second touch would make a double tap.
	at := p.reveal(`$("[name=` + name + `]")`)
	at.X += float64(140*(p.taps%2) - 70)
	p.touch(at)
	p.do(chromedp.KeyEvent(text))
	p.settle()
	if got := evaluate[string](p.tab, `return $("[name=`+name+`]").value`); !strings.Contains(got, text) {
		p.t.Fatalf("%q was typed into %s, which has %q", text, name, got)
	}
}

// inspect holds the screen to all of axe-core's rules, to its width, and to targets of 44 pixels.
func (p *phone) inspect(name string) {
	p.t.Helper()
	p.shot("crew-" + name)
	for _, fault := range evaluate[[]string](p.tab, `const {violations} = await axe.run({preload: false, resultTypes: ["violations"]});
		const small = $$("button, a, .button, summary, select, textarea, input:not(.unseen)").filter((e) => {
			const box = e.getBoundingClientRect();
			return e.checkVisibility() && Math.min(box.width, box.height) < 44;
		});
		return [...violations.map((v) => v.id + ": " + v.nodes[0].html + v.nodes[0].failureSummary), ...small.map((e) => "too small: " + e.outerHTML),
			...[document.documentElement, $("main")].filter((e) => e.scrollWidth > 390).map((e) => "too wide: " + e.tagName)]`) {
		p.t.Errorf("%s: %.400s", name, fault)
	}
}

// sampleTheRest gives each site that is due its number as its depth, and returns those as rows of a table.
func (p *phone) sampleTheRest() (rows string) {
	for p.count("[data-list=due] button") > 0 {
		p.tap("[data-list=due] button")
		id := p.text("h1")
		p.tap("[data-status=Sampled]")
		p.typeInto("depth", id[len("Site-"):])
		p.tap(".bar button")
		rows += id + ",Sampled," + strings.TrimLeft(id[len("Site-"):], "0") + "\n"
	}
	return rows
}

func planCrews(desk *tab) (files [2]string) {
	ponds := "lon,lat,owner\n"
	for i := range 120 {
		ponds += fmt.Sprintf("%.2f,%.2f,%s\n", -93+float64(i%12)/50, 45+float64(i/12)/100, []string{"County", "<i>Private</i>"}[i%2])
	}
	desk.upload("frame", desk.file("ponds.csv", ponds))
	desk.goTo("design", "draw")
	for _, setting := range [][2]string{{"n", "6"}, {"over", "6"}, {"seed", "1"}} {
		desk.set(setting[0], setting[1])
	}
	desk.run()
	desk.press("Prepare crews")
	desk.press("Add a crew")
	for k, boxes := range [][]string{{"Name", "depth", "Unit", "m", "From", "0", "To", "20"}, {"Name", "bottle", "Kind", "text"},
		{"Name", "water", "Kind", "choice", "Choices", "clear, brown"}, {"Name", "filtered", "Kind", "date"}} {
		desk.press("Add a measurement")
		for ; len(boxes) > 0; boxes = boxes[2:] {
			desk.enter(fmt.Sprintf(`[data-measurement="%d"] [name^=%s]`, k+1, boxes[0]), boxes[1])
		}
	}
	desk.inspectScreen("crews-planned")
	desk.download("Field sheet for all crews")
	return [2]string{desk.download("Crew file for Crew A"), desk.download("Crew file for Crew B")}
}

func TestTwoCrewsWorkOneSurveyWithNoSignal(t *testing.T) {
	axe, err := os.ReadFile(filepath.Join(reference.Root(t), ".tools", "axe.min.js"))
	if err != nil {
		missing(t, "axe-core (tools/setup.sh fetches it)")
	}
	desk := newTab(firstTab, t)
	desk.beforeEachPage(string(axe))
	desk.visit(serve(t, appHandler).URL)
	files, address := planCrews(desk), "file://"+desk.file("quadrat.html", string(packedApp().Single()))
	given, err := crew.Read("a.csv", reference.Bytes(t, files[0]))
	if err != nil {
		t.Fatal(err)
	}
	// Crew A stands 0.00271828° south of its third site, which is 302 m.
	third := given.Sites[2]
	here := crew.Position{Lon: third.X, Lat: third.Y - 0.00271828, Accuracy: 8}
	results, sent, profile := "siteID,status,depth\n", [2]string{}, t.TempDir()
	onPhone := func(name, profile, address string, at *crew.Position, work func(p *phone)) {
		in, stop, err := chromium.Start(profile)
		if err != nil {
			t.Fatal(err)
		}
		defer stop()
		if !t.Run(name, func(t *testing.T) { work(newPhone(in, t, address, string(axe), at)) }) {
			t.FailNow()
		}
	}
	keep := func(path string) string { return desk.file(filepath.Base(path), string(reference.Bytes(t, path))) }

	onPhone("A is killed", profile, address, &here, func(p *phone) {
		p.shot("crew-welcome")
		p.upload("frame", files[0])
		p.until(`root.querySelector(".way").textContent`)
		p.expect("[data-list=due] li:first-child", third.ID, "302 m N 0°")
		p.inspect("list")
		// The tap's click is held back until the card is drawn, as on a slow phone, and must not press what is there.
		p.script(`addEventListener("click", (e) => e.stopPropagation(), {capture: true, once: true})`)
		p.tap(".surface")
		p.expect("h1", "Site-")
		p.script(`$("[data-status=Sampled]").dispatchEvent(new MouseEvent("click", {bubbles: true, detail: 1}))`)
		if p.settle(); strings.Contains(p.text(".bar"), "Send 1") {
			p.t.Fatal("a tap on the map gave the site a status")
		}
		p.tap(".bar button")
		for k, replacement := range []string{"Site-07", "Site-08"} {
			p.taps = 0
			p.tap("[data-site=" + given.Sites[k].ID + "]")
			p.tap("[data-status=Refused]")
			p.reveal(`$(".next strong")`)
			if p.expect(".next", "Its replacement is "+replacement); p.taps > 3 {
				p.t.Errorf("that took %d taps", p.taps)
			}
			results += given.Sites[k].ID + ",No access,\n"
			if k == 0 {
				p.inspect("refused")
			}
			p.tap(".bar button")
		}
		p.tap("[data-site=" + third.ID + "]")
		p.expect(".place", fmt.Sprintf("%.6f, %.6f", third.Y, third.X))
		p.tap("[data-status=Sampled]")
		p.until(`root.querySelector(".far")`)
		p.expect(".far", "302 m from "+third.ID)
		p.typeInto("bottle", "007")
		p.typeInto("notes", "=1+1 <b>half a sent")
		if err := chromedp.FromContext(p.ctx).Browser.Process().Kill(); err != nil {
			p.t.Fatal(err)
		}
	})
	onPhone("A goes on", profile, address, &here, func(p *phone) {
		if typed := evaluate[string](p.tab, `return $("[name=bottle]").value + $("[name=notes]").value`); typed != "007=1+1 <b>half a sent" {
			p.t.Fatalf("the card has %q", typed)
		}
		p.typeInto("depth", "4,5")
		p.inspect("card")
		p.tap(".bar button")
		results += third.ID + ",Sampled,4.5\n" + p.sampleTheRest()
		p.tap("[data-send]")
		p.inspect("send")
		sent[0] = keep(p.download("Download the file"))
	})
	onPhone("B has no position", "", "", nil, func(p *phone) {
		p.beforeEachPage(`navigator.canShare = () => true; navigator.share = async ({files}) => { window.shared = await files[0].text(); }`)
		p.reload()
		p.upload("frame", files[1])
		p.until(`root.querySelector("[data-position]").textContent.includes("not allowed")`)
		p.tap("[data-site=Site-11]")
		p.inspect("out-of-order")
		p.tap(".bar button")
		results += p.sampleTheRest()
		p.tap("[data-send]")
		p.tap("dialog .primary")
		sent[1] = desk.file("b.csv", evaluate[string](p.tab, `return window.shared`))
	})

	desk.goTo("fieldwork", "merge")
	desk.enter("[name=site]", third.ID)
	desk.click("[data-status=Unsafe]")
	desk.inspectScreen("crews-typed")
	desk.press("Save")
	desk.expect(".banners", "Crew A is now to visit Site-07")
	desk.upload("crew-files", sent[0], sent[1])
	desk.inspectScreen("crews-disputed")
	desk.press("Keep this one: " + third.ID + " by Crew A")
	desk.upload("crew-files", sent[1], sent[0])
	desk.expect(".banners", "nothing new")
	desk.expect(".summary", "6 of 6 planned sites, with 2 lost", "complete")
	desk.inspectScreen("crews-merged")
	desk.press("See the weights")
	if strings.Contains(desk.text(".remarks"), "order") {
		t.Errorf("the weights come with %q", desk.text(".remarks"))
	}
	desk.goTo("estimates", "estimate")
	desk.set("var", "depth")
	desk.run()
	shown := desk.table("mean")

	stored, blobs := desk.downloadProject()
	if result, differing, err := project.Recompute(stored, blobs, 1e-9); err != nil || differing > 0 {
		t.Errorf("%v: %s", err, result.JSON())
	}
	position := fmt.Sprint(here.Lat)[:9]
	if !strings.Contains(string(reference.Bytes(t, sent[0])), position) {
		t.Errorf("the crew's file lacks its position, %s", position)
	}
	for _, file := range stored.Files {
		if strings.Contains(string(blobs[file.Checksum]), position) {
			t.Errorf("%s has the crew's position", file.Name)
		}
	}
	adjusted, _ := stored.File("adjusted.csv")
	if text := string(blobs[adjusted.Checksum]); !strings.Contains(text, `"007"`) || !strings.Contains(text, "'=1+1 <b>half a sent") {
		t.Errorf("typed text has not stayed text: %s", text)
	}

	// The command line gets the same results twice: as a plain table that this test kept, and as the crews' files.
	folder, program := t.TempDir(), filepath.Join(t.TempDir(), "quadrat")
	run := func(program string, args ...string) {
		command := exec.CommandContext(t.Context(), program, args...)
		if program != "go" {
			command.Dir = folder
		}
		if out, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%q: %v\n%s", args, err, out)
		}
	}
	run("go", "build", "-o", program, "../cmd/quadrat")
	drawn, _ := stored.File("sites.csv")
	sites := desk.file("sites.csv", string(blobs[drawn.Checksum]))
	run(program, "merge", sent[1], sent[0], sent[1], "--sites", sites, "--out", "merged.csv")
	for _, table := range []string{desk.file("typed.csv", results), "merged.csv"} {
		run(program, "join", sites, "--results", table, "--out", "survey.csv", "--crs", drawn.Reading["crs"])
		run(program, "adjust", "survey.csv", "--out", "adjusted.csv", "--crs", drawn.Reading["crs"])
		run(program, "estimate", "adjusted.csv", "--var", "depth", "--out", "mean.csv", "--crs", drawn.Reading["crs"])
		mean, err := formats.Read("mean.csv", reference.Bytes(t, filepath.Join(folder, "mean.csv")), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"Estimate", "StdError"} {
			if got, want := shown.Find(name).Values[0], mean.Frame.Find(name).Values[0]; !(math.Abs(got/want-1) < 1e-5) {
				t.Errorf("%s is %v in the page, and %v from %s", name, got, want, table)
			}
		}
	}
}
