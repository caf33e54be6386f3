//go:build !js

package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// patience is how long any one wait may take, on a slow and busy machine.
const patience = 2 * time.Minute

// tab is a page under test. Every action waits until the app has nothing left to do.
type tab struct {
	t   testing.TB
	ctx context.Context
	// root is a JavaScript expression for the document or shadow root that holds the app.
	root string
	// tolerated are parts of console errors that the test brings about on purpose.
	tolerated []string
	// labels collects those that the page has shown, while a guide is being followed.
	labels *strings.Builder
	// actions counts the clicks, entries and drops. Opening a fold or a menu is one, and choosing a file is two.
	actions int
}

// newTab opens an empty tab in the browser of another. An error on its console fails the test.
func newTab(browser context.Context, t testing.TB) *tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(browser)
	p := &tab{t: t, ctx: ctx, root: "document"}
	p.do(chromedp.EmulateViewport(1366, 768))
	var errors []string
	messages, drained := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(drained)
		for message, err := range messages {
			if err == nil && (message.Type == "error" || message.Type == chromedp.ConsoleException || strings.Contains(message.Text, "panic")) {
				errors = append(errors, message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		if t.Failed() {
			p.photograph("failed-" + strings.ReplaceAll(t.Name(), "/", "-"))
		}
		closeTab()
		<-drained
		for _, text := range errors {
			if !slices.ContainsFunc(p.tolerated, func(part string) bool { return strings.Contains(text, part) }) {
				t.Errorf("the console says: %s", text)
			}
		}
	})
	return p
}

func act[T any](p *tab, action chromedp.Action[T]) T {
	p.t.Helper()
	if err := chromedp.Do(p.ctx); err != nil { // The tab must not be created under the deadline below.
		p.t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		p.t.Fatal(err)
	}
	return value
}

func (p *tab) do(action chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	act(p, action)
}

// evaluate runs the body of an async function that can use root, $ and $$, and decodes what it returns.
func evaluate[T any](p *tab, body string) (value T) {
	p.t.Helper()
	text := act(p, chromedp.Evaluate[string](fmt.Sprintf(`(async (root) => {
		const $$ = (css) => [...root.querySelectorAll(css)];
		const $ = (css) => root.querySelector(css) ?? fail("nothing matches " + css);
		const fail = (why) => { throw new Error(why + ". The page says: " + (root ? $$("dialog, .notice, .summary").map((e) => e.textContent) : "")); };
		return JSON.stringify(await (async () => { %s })() ?? null);
	})(%s)`, body, p.root), chromedp.EvalAwaitPromise))
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		p.t.Fatalf("%s: %v", text, err)
	}
	return value
}

func (p *tab) script(body string) {
	p.t.Helper()
	evaluate[json.RawMessage](p, body)
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text) // A string always encodes.
	return string(encoded)
}

// until waits for a JavaScript condition.
func (p *tab) until(condition string) {
	p.t.Helper()
	p.script(fmt.Sprintf(`for (const end = Date.now() + %d; root = %s, !(root && (%s)); await new Promise((r) => setTimeout(r, 25))) {
		if (Date.now() > end) fail("waited in vain for " + %s);
	}`, (patience - 10*time.Second).Milliseconds(), p.root, condition, quoted(condition)))
}

// settle waits until the app is idle, and fails if it shows a fault of its own or a NaN.
func (p *tab) settle() {
	p.t.Helper()
	p.until(`root.querySelector(".app") && !root.querySelector("[data-pending]")`)
	p.script(`if (/fault of its own|could not draw this screen|\bNaN\b|%!/.test($(".app").textContent)) fail("the page shows a fault")`)
	if p.labels != nil {
		p.labels.WriteString(p.text("button, .button, label, summary, option, h2, h3, figcaption, .label") + "\n")
	}
}

// beforeEachPage runs a script ahead of the page's own, to stand in for a browser's fault.
func (p *tab) beforeEachPage(script string) {
	p.t.Helper()
	if _, err := chromedp.Call(p.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script}); err != nil {
		p.t.Fatal(err)
	}
}

func (p *tab) visit(address string) {
	p.t.Helper()
	p.do(chromedp.Navigate(address))
	p.settle()
}

func (p *tab) reload() {
	p.t.Helper()
	p.do(chromedp.Reload())
	p.settle()
}

// tallShot is shot in a window high enough to show the results under the map.
func (p *tab) tallShot(name string) {
	p.t.Helper()
	if os.Getenv("SHOTS") != "" {
		p.resize(1366, 1700)
		p.shot(name)
		p.resize(1366, 768)
	}
}

func (p *tab) resize(width, height int64) {
	p.t.Helper()
	p.do(chromedp.EmulateViewport(width, height))
	p.script(`await new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r)))`)
	p.settle()
}

func (p *tab) theme(name string) {
	p.t.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}}
	if _, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}); err != nil {
		p.t.Fatal(err)
	}
}

var smallScreens = map[string][2]int64{"tablet": {820, 1180}, "phone": {390, 844}}

// shot keeps a screenshot, if SHOTS names a folder. A guide's job is also shown on small screens, in the dark theme.
func (p *tab) shot(name string) {
	p.photograph(name)
	if p.labels != nil && os.Getenv("SHOTS") != "" {
		p.theme("dark")
		for device, size := range smallScreens {
			p.resize(size[0], size[1])
			p.photograph(name + "-" + device)
		}
		p.theme("light")
		p.resize(1366, 768)
	}
}

func (p *tab) photograph(name string) {
	folder := os.Getenv("SHOTS")
	if folder == "" {
		return
	}
	ctx, cancel := context.WithTimeout(p.ctx, time.Minute)
	defer cancel()
	picture, err := chromedp.Run(ctx, chromedp.CaptureScreenshot())
	if err == nil && os.MkdirAll(folder, 0o755) == nil {
		err = os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o644)
	}
	if err != nil {
		p.t.Logf("no screenshot: %v", err)
	}
}
