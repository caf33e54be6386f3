//go:build !js

package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing/fstest"
	"time"

	cdp "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"quadrat/engine/job"
	"quadrat/internal/build/release"
	"quadrat/internal/build/site"
	"quadrat/internal/testkit/chromium"
	"quadrat/web"
)

// edition is today's app or a release's, in the two forms that are handed out.
type edition struct {
	served func() fs.FS
	single func() []byte
	// A release has a version, and the least speed that today's app must reach as a multiple of its own.
	version string
	reach   float64
}

var (
	todaysApp = sync.OnceValue(func() *site.App { return must(site.Build(".")).Packed() })

	today = edition{
		served: func() fs.FS { return asFS(todaysApp().Served()) },
		single: func() []byte { return todaysApp().Single() },
	}

	against = flag.String("against", "", "the one release to set beside today's app, 1.1.0 or later; all by default")
)

// baseline is the release that the targets are set against.
const baseline = "1.1.0"

// editions is today's app, and then the releases from the baseline on. Reach is the target against the baseline,
// or 0 for none. Against later ones the target is to be no slower.
func editions(reach float64) []edition {
	all := []edition{today}
	for k, r := range releasesFrom(baseline) {
		if k > 0 {
			reach = min(reach, noSlower)
		}
		if *against == "" || *against == r.Version {
			all = append(all, edition{
				served:  func() fs.FS { return must(r.Site(".")) },
				single:  func() []byte { return must(r.Single(".")) },
				version: r.Version,
				reach:   reach,
			})
		}
	}
	return all
}

func releasesFrom(version string) []release.Release {
	all := release.All()
	first := slices.IndexFunc(all, func(r release.Release) bool { return version == "" || r.Version == version })
	if first < 0 {
		log.Fatalf("%s is not among the releases, %v", version, all)
	}
	return all[first:]
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func asFS(files site.Files) fs.FS {
	held := fstest.MapFS{}
	for name, data := range files {
		held[name] = &fstest.MapFile{Data: data}
	}
	return held
}

// serve hands out the app as `make run` does, and the files under /files/.
func (e edition) serve(files site.Files) *httptest.Server {
	routes := http.NewServeMux()
	routes.Handle("/", must(web.NewServer(e.served(), "")))
	routes.Handle("/files/", http.StripPrefix("/files", http.FileServerFS(asFS(files))))
	return httptest.NewServer(routes)
}

// page is a tab in a browser of its own.
type page struct {
	tab  context.Context
	stop func()
}

func openBrowser(profile string) page {
	tab, stop, err := chromium.Start(profile)
	check(err)
	return page{tab, stop}
}

// visit waits until the app is idle.
func (p page) visit(address string) {
	check(chromedp.Do(p.tab, chromedp.Navigate(address)))
	evaluate[bool](p, `await until(idle); return true`)
}

// evaluate runs the body of an async function, which may wait until(condition).
func evaluate[T any](p page, body string) T {
	tab, cancel := context.WithTimeout(p.tab, 10*time.Minute)
	defer cancel()
	return must(chromedp.Run(tab, chromedp.Evaluate[T](`(async () => {
		const idle = () => document.querySelector(".app") && !document.querySelector("[data-pending]");
		const until = async (holds) => { while (!holds()) await new Promise((resolve) => setTimeout(resolve, 20)); };
		`+body+`})()`, chromedp.EvalAwaitPromise)))
}

func literal[T any](value T) string { return string(must(json.Marshal(value))) }

// timings are seconds, in the order that they were taken.
type timings []float64

func (t timings) least() float64  { return slices.Min(t) }
func (t timings) median() float64 { return slices.Sorted(slices.Values(t))[len(t)/2] }

// inTurn takes each timing in turn, so that all meet the same load: 5 to 25 times, as ten seconds allow.
func inTurn(takes []func() float64) []timings {
	taken := make([]timings, len(takes))
	for begun := time.Now(); len(taken[0]) < 5 || len(taken[0]) < 25 && time.Since(begun) < 10*time.Second; {
		for k, take := range takes {
			taken[k] = append(taken[k], take())
		}
	}
	return taken
}

func (e edition) reportBeside(now, then timings) {
	report("release "+e.version+", least", 1000*then.least(), "ms")
	report("speed against "+e.version+", by the medians", then.median()/now.median(), "×")
	atLeast("speed against "+e.version+", by the least times", then.least()/now.least(), "×", e.reach)
}

func (p page) beforeEachPage(script string) {
	must(chromedp.Call(p.tab, cdp.AddScriptToEvaluateOnNewDocument, cdp.AddScriptToEvaluateOnNewDocumentParams{Source: script}))
}

// ready opens the app, and makes the options and the files of a command for it to run.
func (p page) ready(address string, options job.Options, files site.Files) {
	p.visit(address)
	evaluate[bool](p, `await until(() => navigator.serviceWorker.controller);
		window.options = `+literal(options)+`;
		for (const name of `+literal(slices.Collect(maps.Keys(files)))+` ?? []) {
			options[name.split(".")[0]] = new File([await (await fetch("files/" + name)).blob()], name);
		}
		return true`)
}

// time runs the command, and leaves its result in the page.
func (p page) time(command string, workers int) (seconds float64) {
	return evaluate[float64](p, `options.workers = `+literal(workers)+`;
		const start = performance.now();
		window.result = await quadrat.run(`+literal(command)+`, options);
		return (performance.now() - start) / 1000`)
}

func (c wholeCommand) measure() {
	var files site.Files
	if c.files != nil {
		files = c.files()
	}
	apps := editions(c.reach)
	var pages []page
	var runs []func() float64
	for _, e := range apps {
		server, p := e.serve(files), openBrowser("")
		defer server.Close()
		defer p.stop()
		p.ready(server.URL, c.options, files)
		pages, runs = append(pages, p), append(runs, func() float64 { return p.time(c.command, 1) })
	}
	time.Sleep(4 * rest)
	report("the first run, with the reading of any files", 1000*runs[0](), "ms")
	for _, run := range runs[1:] {
		run()
	}
	taken := inTurn(runs)
	report("later runs, median", 1000*taken[0].median(), "ms")
	report("later runs, least", 1000*taken[0].least(), "ms")
	for k := 1; k < len(apps); k++ {
		apps[k].reportBeside(taken[0], taken[k])
		c.compare(pages[0], pages[k], apps[k].version)
	}
}

// rounding allows for a fit's finite differences, which magnify an error in the last bit a million times.
const rounding = 1e-6

// compare stops the benchmark if the results differ, since their times would then mean nothing.
func (c wholeCommand) compare(now, then page, version string) {
	for _, column := range c.columns {
		// Text counts as the sum of its characters' codes by their places.
		read := `const {columns, rows} = result.tables[` + literal(c.table) + `], at = columns.indexOf(` + literal(column) + `);
			if (at < 0) throw new Error("the table has only " + columns);
			return rows.map((row) => typeof row[at] === "number" ? row[at] : [...String(row[at])].reduce((sum, c, k) => sum + (k + 1) * c.charCodeAt(), 0))`
		if !slices.EqualFunc(evaluate[[]float64](now, read), evaluate[[]float64](then, read), func(a, b float64) bool {
			return math.Abs(a-b) <= (rounding+c.searched)*math.Abs(b)
		}) {
			check(fmt.Errorf("%s: the column %s differs from that of %s", c.name, column, version))
		}
	}
}
