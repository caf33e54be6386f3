//go:build !js

package main

import (
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/chromedp"

	"quadrat/internal/build/site"
)

// repeatVisit is timed in a browser that has just started, from asking for the page until the app is
// idle and so answers the user.
type repeatVisit struct {
	name string
	// example is opened on the first visit, and so reopened on the later ones. It may be "".
	example string
	single  bool
}

var repeatVisits = []repeatVisit{
	{name: "repeat visit: with no project"},
	{name: "repeat visit: reopening the lakes", example: "lakes"},
	{name: "repeat visit: the single file", single: true},
}

// noteIdle runs ahead of the page, since polling from outside would slow it. It also notes when the browser
// has read and checked the program, none of which has run by then.
const noteIdle = `new MutationObserver(() => {
	if (document.querySelector(".app") && !document.querySelector("[data-pending]")) window.idleAt ??= performance.now();
}).observe(document, {subtree: true, childList: true, attributeFilter: ["data-pending"]});
const instantiate = WebAssembly.instantiate;
WebAssembly.instantiate = (...args) => instantiate(...args).finally(() => { window.loadedAt ??= performance.now(); })`

func (v repeatVisit) measure() {
	var visits []func() float64
	apps := editions(0)
	loading := make([]timings, len(apps))
	for k, e := range apps {
		folder := must(os.MkdirTemp("", "quadrat-bench"))
		defer func() { _ = os.RemoveAll(folder) }()
		address := (&url.URL{Scheme: "file", Path: filepath.Join(folder, "quadrat.html")}).String()
		if v.single {
			check(site.Files{"quadrat.html": e.single()}.Write(folder))
		} else {
			server := e.serve(nil)
			defer server.Close()
			address = server.URL
		}
		profile := filepath.Join(folder, "profile")
		v.first(profile, address)
		visits = append(visits, func() float64 {
			loaded, idle := v.again(profile, address)
			loading[k] = append(loading[k], loaded)
			return idle
		})
	}
	taken := inTurn(visits)
	report("median", 1000*taken[0].median(), "ms")
	report("least", 1000*taken[0].least(), "ms")
	report("least until the program is loaded", 1000*loading[0].least(), "ms")
	for k := 1; k < len(apps); k++ {
		apps[k].reportBeside(taken[0], taken[k])
	}
}

// rest lets a browser finish starting, or storing.
const rest = time.Second

func (v repeatVisit) first(profile, address string) {
	p := openBrowser(profile)
	defer p.stop()
	p.visit(address)
	if !v.single {
		evaluate[bool](p, `await until(() => navigator.serviceWorker.controller); return true`)
	}
	if v.example != "" {
		evaluate[bool](p, `document.querySelector("[data-example=`+v.example+`]").click();
			await until(() => idle() && document.querySelector(".saved")?.textContent.includes("Saved")); return true`)
	}
	time.Sleep(2 * rest)
	check(chromedp.Cancel(p.tab)) // Unlike stop, it lets the browser write its profile.
}

func (v repeatVisit) again(profile, address string) (loaded, idle float64) {
	p := openBrowser(profile)
	defer p.stop()
	p.beforeEachPage(noteIdle)
	time.Sleep(rest)
	p.visit(address)
	seconds := evaluate[[2]float64](p, `if (!document.querySelector("[data-example]") !== `+literal(v.example != "")+`) {
			throw new Error("the visit did not end on the screen that it should");
		}
		return [loadedAt / 1000, idleAt / 1000]`)
	check(chromedp.Cancel(p.tab))
	return seconds[0], seconds[1]
}
