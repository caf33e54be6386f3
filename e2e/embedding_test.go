//go:build !js

package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/chromedp/chromedp"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// intranet serves one page and the open data, from an origin that is not the app's.
func intranet(t testing.TB, page string) string {
	files := fstest.MapFS{"index.html": {Data: []byte(`<!doctype html><html lang="en"><title>Intranet</title><link rel="icon" href="data:,">` + page)}}
	for _, name := range []string{"wheat.csv", "seine_rivers.zip", "nc_counties.geojson"} {
		files[name] = &fstest.MapFile{Data: reference.Bytes(t, reference.Open(t, name))}
	}
	return serve(t, http.FileServerFS(files)).URL
}

func inElement(id string) string { return fmt.Sprintf("document.getElementById(%q)?.shadowRoot", id) }

func TestTwoAppsShareAPageWithHostileStyles(t *testing.T) {
	p := newTab(firstTab, t)
	p.root = inElement("a")
	p.visit(intranet(t, `<style>
		* { color: #f0f !important; font: italic 40px/3 cursive !important; letter-spacing: 9px !important; text-transform: uppercase !important; }
		button, select, input, svg, table, .panel { display: none !important; }
		body { direction: rtl; text-align: center; white-space: pre; --accent: red; --ink: red; margin: 0; }</style>
		<script>heard = []; before = new Set(Object.keys(window));
			for (const type of ["quadrat-drawn", "quadrat-estimated"]) addEventListener(type, (e) => heard.push([e.target.id, type, Object.keys(e.detail.tables)[0]].join(" ")));</script>
		<script src="`+serve(t, appHandler).URL+`/quadrat.js"></script>`+
		`<quadrat-app id="a" example="wheat" accent="#1d6b4f"></quadrat-app><quadrat-app id="b" frame="seine_rivers.zip" steps="frame,design"></quadrat-app><p class="quadrat hint notice">Host</p>`))
	surveyWheat(p)
	p.shot("embedded")
	look := evaluate[string](p, `const s = getComputedStyle($(".purpose"));
		return [s.fontSize, s.fontStyle, s.letterSpacing, s.textTransform, s.direction, getComputedStyle($(".actions .primary")).borderTopColor,
			getComputedStyle(document.querySelector("p")).backgroundColor, Object.keys(window).filter((name) => !before.has(name))].join(" ")`)
	if want := "13px normal normal none ltr rgb(29, 107, 79) rgba(0, 0, 0, 0) before,quadrat"; look != want {
		t.Errorf("something leaked: %q, want %q", look, want)
	}

	p.root = inElement("b")
	p.settle()
	p.expect(".summary", "3 lines")
	if steps := p.text("[data-step]"); steps != "Frame\nDesign" {
		t.Errorf("the second app shows the steps %q", steps)
	}
	p.goTo("design", "draw")
	p.run()
	if heard, want := evaluate[[]string](p, `return heard`), []string{"a quadrat-drawn sites", "a quadrat-estimated mean", "b quadrat-drawn sites"}; !slices.Equal(heard, want) {
		t.Errorf("the page heard %q", heard)
	}
	p.reload()
	p.expect(".project .name", "seine_rivers")
	p.expect("[data-table=sites]", "Site-01")
}

func TestTheExamplePageWorksUnderItsPolicy(t *testing.T) {
	p := newTab(firstTab, t)
	p.root = inElement("lakes")
	p.visit(serve(t, &plainHost{files: app.Static()}).URL + subPath + "embed.html")
	p.run()
	p.download("PNG")
	p.root = "document"
	p.expect("#heard", "sites, with the seed")
}

func TestAnIframeTalksOnlyToTheOriginsThatAreNamed(t *testing.T) {
	p, appAddress := newTab(firstTab, t), serve(t, appHandler).URL
	p.do(chromedp.Navigate(intranet(t, `<body>`)))
	replies := evaluate[[]string](p, `
		const heard = [], app = `+quoted(appAddress)+`, file = new File([await (await fetch("wheat.csv")).blob()], "wheat.csv");
		addEventListener("message", ({data, source}) => heard.push([source === named ? "named" : "stranger", data.type, data.result?.tables.sites.rows.length].join(" ").trim()));
		const open = (origins) => new Promise((resolve) => {
			const frame = Object.assign(document.createElement("iframe"), {src: app + "/?origins=" + origins, onload: () => resolve(frame.contentWindow)});
			document.body.append(frame);
		});
		const until = async (count) => { while (heard.length < count) await new Promise((r) => setTimeout(r, 25)); };
		const ask = (frame) => frame.postMessage({type: "quadrat-run", id: 1, command: "draw", options: {input: file, n: 7}}, app);
		var named;
		const stranger = await open("*,`+url.QueryEscape("https://other.example")+`");
		ask(stranger);
		named = await open(location.origin);
		await until(1);
		ask(stranger);
		ask(named);
		await until(2);
		await new Promise((r) => setTimeout(r, 1000));
		return heard;`)
	if want := []string{"named quadrat-ready", "named quadrat-result 7"}; !slices.Equal(replies, want) {
		t.Errorf("the page heard %q", replies)
	}
}

// scriptPage has only the script, and fileAt(name) to fetch a File.
func scriptPage(t testing.TB) *tab {
	p := newTab(firstTab, t)
	p.do(chromedp.Navigate(intranet(t, `<script src="`+serve(t, appHandler).URL+`/quadrat.js"></script>
		<script>fileAt = async (name) => new File([await (await fetch(name)).blob()], name)</script>`)))
	return p
}

func TestASeedGivesTheSameSitesInTheBrowserAndNatively(t *testing.T) {
	p := scriptPage(t)
	for _, name := range []string{"wheat.csv", "seine_rivers.zip", "nc_counties.geojson"} {
		for _, design := range []string{"grts", "srs", "lpm2", "one-per-stratum"} {
			native := jobtest.Run(t, engine.Commands(), "draw", jobtest.Input(t, reference.Open(t, name)), job.Options{"design": design, "n": "30", "seed": "7"}).Tables[0]
			columns := evaluate[[][]float64](p, fmt.Sprintf(`const {columns, rows} = (await quadrat.run("draw", {input: await fileAt(%q), design: %q, n: 30, seed: 7})).tables.sites;
				return ["x", "y", "wgt"].map((name) => rows.map((row) => row[columns.indexOf(name)]))`, name, design))
			// A projection's last bit can differ between processors; 1e-12 of a degree is a hundredth of a millimetre.
			reference.Match(t, native, frame.New(name+" "+design,
				frame.NumberColumn("x", columns[0]), frame.NumberColumn("y", columns[1]), frame.NumberColumn("wgt", columns[2])), 1e-12)
		}
	}
}

func TestAScriptGetsErrorsAndCanCancel(t *testing.T) {
	outcomes := evaluate[[]string](scriptPage(t), `const input = await fileAt("wheat.csv"), stop = new AbortController();
		const refused = await quadrat.run("draw", {input, n: 5, stratum: "soil"}).catch((e) => [e.flag, e.file, e.message].join(" "));
		const cancelled = await quadrat.run("compare", {input, var: "yield", n: [50], trials: 100000}, {signal: stop.signal, onProgress: () => stop.abort()}).catch((e) => e.name);
		const dates = new File(["n,day\n1,01/02/2024\n2,03/04/2024\n"], "dates.csv");
		const {findings, messages} = await quadrat.run("inspect", {input: dates});
		return [refused, cancelled, (await quadrat.run("inspect", {input})).summary[0],
			[findings[0].kind, messages[0].id, messages[0].fixes[0].flag].join(" ")]`)
	if outcomes[3] != "contents date-order-unknown date-order" {
		t.Errorf("the findings and messages gave %q", outcomes[3])
	}
	if !strings.HasPrefix(outcomes[0], `stratum wheat.csv wheat.csv: there is no column "soil"`) || outcomes[1] != "AbortError" || !strings.Contains(outcomes[2], "500 points") {
		t.Errorf("got %q", outcomes)
	}
}
