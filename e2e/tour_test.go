//go:build !js

package e2e

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"quadrat/components"
	"quadrat/engine/job"
	"quadrat/internal/testkit/reference"
)

// stop is one screen of the tour. An example of "" carries on with the project before.
type stop struct {
	example, tool string
	settings      job.Options
}

var few = job.Options{"trials": "20"}

var tour = []stop{
	{example: "lakes", tool: "frame"}, {tool: "study-area"}, {tool: "draw", settings: job.Options{"seed": "1"}}, {tool: "balance"},
	{tool: "crews"}, {tool: "merge"}, {tool: "join"}, {tool: "adjust"}, {tool: "estimate"}, {tool: "report"},
	{tool: "variables"}, {tool: "overview"}, {tool: "revisit"},
	{example: "lake-surveys", tool: "change"}, {tool: "risk"},
	{example: "allotment", tool: "prepare"},
	{example: "panel", tool: "trend"}, {tool: "size"},
	{example: "zion", tool: "draw"}, {tool: "labels"}, {tool: "join"}, {tool: "accuracy"},
	{example: "wheat-sample", tool: "krige", settings: job.Options{"threshold": "4"}}, {tool: "infill"},
	{tool: "variogram"},
	{example: "limit", tool: "limit"},
	{example: "new-york", tool: "regress"},
	{example: "county-sample", tool: "smallarea"}, {tool: "rate"},
	{example: "north-carolina", tool: "autocorrelation"},
	{example: "wheat", tool: "compare", settings: few}, {tool: "anticipate"},
	{tool: "dumelle", settings: few}, {tool: "balance-study", settings: few}, {tool: "benedetti", settings: few},
	{tool: "wang-zhu", settings: few}, {tool: "tadayon-torabi", settings: few},
}

// Every screen is opened and run with the settings that it suggests, and checked by axe-core in both
// themes. With SHOTS set it is also photographed at four sizes.
func TestEveryScreenWorksAndIsAccessible(t *testing.T) {
	axe, err := os.ReadFile(filepath.Join(reference.Root(t), ".tools", "axe.min.js"))
	if err != nil {
		missing(t, "axe-core (tools/setup.sh fetches it)")
	}
	p := newTab(firstTab, t)
	p.beforeEachPage(string(axe))
	p.visit(serve(t, appHandler).URL)
	p.inspectScreen("welcome")
	p.press("Projects")
	p.inspectScreen("projects")
	p.press("Close")
	p.press("Help")
	p.click(".manual [data-place=tutorial]")
	p.inspectScreen("manual")
	p.press("Close the manual")
	steps := map[string]string{}
	for _, tool := range components.Tools() {
		steps[tool.ID] = string(tool.Step)
	}
	unvisited := maps.Clone(steps)
	for _, at := range tour {
		if at.example != "" {
			p.press("Projects")
			p.press("New project")
			p.click("[data-example=" + at.example + "]")
		}
		if at.tool == "revisit" {
			p.press("Plan the next survey")
			p.inspectScreen("plan")
			p.press("Revisit the same sites")
		}
		if at.tool == "infill" {
			p.press("Place more sites")
		}
		p.goTo(steps[at.tool], at.tool)
		delete(unvisited, at.tool)
		for flag, value := range at.settings {
			p.set(flag, value)
		}
		if at.tool == "join" {
			p.press("Fill in the example’s results")
		} else if p.count(runButton) > 0 {
			p.run()
		}
		p.inspectScreen(at.tool)
	}
	if len(unvisited) > 0 {
		t.Errorf("the tour leaves out %v", unvisited)
	}
}

func (p *tab) inspectScreen(name string) {
	p.t.Helper()
	p.script(`$$(".panel details.fold, .tasks details").forEach((fold) => { fold.wasOpen = fold.open; fold.open = true; })`)
	for _, theme := range []string{"dark", "light"} {
		p.theme(theme)
		// Only colours differ between the themes.
		rules := map[string]string{"light": `["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]`, "dark": `["color-contrast"]`}[theme]
		if faults := evaluate[[]string](p, `const {violations} = await axe.run({exclude: "tbody tr:nth-child(n+4)"}, {runOnly: `+rules+`, resultTypes: ["violations"], preload: false});
			return violations.map((v) => v.id + ": " + v.nodes[0].html.slice(0, 200) + " " + v.nodes[0].failureSummary)`); len(faults) > 0 {
			p.t.Errorf("%s, %s: %s", name, theme, strings.Join(faults, "\n"))
		}
		if theme == "dark" && os.Getenv("SHOTS") != "" {
			p.resize(1920, 1080)
			p.shot("tour-" + name + "-wide-dark")
			p.resize(1366, 768)
		}
	}
	p.script(`$$(".panel details.fold, .tasks details").forEach((fold) => { fold.open = fold.wasOpen; }); $$(".controls").forEach((e) => e.scrollTop = 0)`)
	p.shot("tour-" + name)
	for device, size := range smallScreens {
		p.resize(size[0], size[1])
		if evaluate[bool](p, `return [document.documentElement, ...$$(".app, .stage, .controls")].some((e) => e.scrollWidth > e.clientWidth + 1)`) {
			p.t.Errorf("%s scrolls sideways at a %s's width", name, device)
		}
		p.shot("tour-" + name + "-" + device)
	}
	p.resize(1366, 768)
}

func TestTheMainJobByKeyboardAlone(t *testing.T) {
	p := openApp(t)
	reach := func(css string) {
		t.Helper()
		for presses := 0; !evaluate[bool](p, `return document.activeElement.matches(`+quoted(css)+`)`); presses++ {
			if presses > 150 {
				t.Fatalf("Tab never reaches %s", css)
			}
			p.do(chromedp.KeyEvent(kb.Tab))
		}
	}
	use := func(css, keys string) {
		t.Helper()
		reach(css)
		p.do(chromedp.KeyEvent(keys))
		p.settle()
	}
	use("details:has([data-example=wheat]) > summary", kb.Enter)
	use("[data-example=wheat]", kb.Enter)
	use("[name=n]", "12"+kb.Enter)
	if sites := p.table("sites").Len(); sites != 12 {
		t.Errorf("%d sites", sites)
	}
	fitted := p.text(".map .fixed")
	if use(".surface", "++"+kb.ArrowLeft); p.text(".map .fixed") == fitted {
		t.Errorf("the keys did not zoom: the map still says %q", fitted)
	}
	use("[data-step=fieldwork]", kb.Enter)
	use("[data-flag=results] button", " ")
	use("[data-step=estimates]", kb.Enter)
	use(runButton, kb.Enter)
	p.expect(".summary", "yield")
	reach("[data-step=estimates]")
	p.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	if p.settle(); p.count(".summary") > 0 {
		t.Error("Ctrl+Z did not undo the estimate")
	}
}
