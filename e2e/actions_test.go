//go:build !js

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

type spot struct{ X, Y float64 }

// reveal opens the folds round an element, scrolls to it and returns its middle, for an action on it.
func (p *tab) reveal(element string) spot {
	p.t.Helper()
	found := evaluate[struct {
		spot
		Opened int
	}](p, `const e = `+element+`;
		let Opened = 0;
		for (let fold = e.closest("details.fold"); fold; fold = fold.parentElement.closest("details.fold")) {
			if (!fold.open && !e.matches("summary")) fold.open = true, Opened++;
		}
		e.scrollIntoView({block: "nearest", inline: "nearest"});
		const box = e.getBoundingClientRect(), X = box.x + box.width / 2, Y = box.y + box.height / 2;
		if (!e.contains(root.elementFromPoint(X, Y))) fail("something covers " + e.outerHTML.slice(0, 200));
		return {X, Y, Opened};`)
	p.actions += found.Opened + 1
	return found.spot
}

func (p *tab) mouse(element string) {
	p.t.Helper()
	at := p.reveal(element)
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// click clicks what a CSS selector finds, with the mouse.
func (p *tab) click(css string) {
	p.t.Helper()
	p.mouse("$(" + quoted(css) + ")")
	p.settle()
}

func buttonSaying(label string) string {
	return fmt.Sprintf(`($$("dialog").length ? $$("dialog button") : [...$$(".tables .downloads button"), ...$$("button")]).find((b) => b.textContent.replace(" →", "") === %[1]s || b.ariaLabel === %[1]s) ?? fail("no button says " + %[1]s)`, quoted(label))
}

// press clicks the first button with that text or that label.
func (p *tab) press(label string) {
	p.t.Helper()
	p.mouse(buttonSaying(label))
	p.settle()
}

// goTo opens a step, and then a tool of it if one is named.
func (p *tab) goTo(step, tool string) {
	p.t.Helper()
	p.click("[data-step=" + step + "]")
	if tool != "" && evaluate[bool](p, `return $(".screen").dataset.tool !== `+quoted(tool)) {
		if p.count("[data-tool-tab="+tool+"]") == 0 {
			p.click("[data-studies]")
		}
		p.click("[data-tool-tab=" + tool + "]")
	}
}

// set fills in a flag's control: a list, a box of text, a switch, or checkboxes from "a,b".
func (p *tab) set(flag, value string) {
	p.t.Helper()
	css := fmt.Sprintf("[data-flag=%q] [name=%q]", flag, flag)
	boxes := evaluate[[]string](p, `$(`+quoted(css)+`); return $$(`+quoted(css)+`).filter((e) => e.type === "checkbox" && e.checked !==
		(e.hasAttribute("value") ? `+quoted(value)+`.split(",").includes(e.value) : `+quoted(value)+` === "true")).map((e) => e.getAttribute("value") ?? "")`)
	for _, box := range boxes {
		if box == "" {
			p.click(css)
		} else {
			p.click(css + "[value=" + quoted(box) + "]")
		}
	}
	if evaluate[bool](p, `return $(`+quoted(css)+`).type !== "checkbox"`) {
		p.enter(css, value)
	}
}

// enter gives a list or a box of text a value.
func (p *tab) enter(css, value string) {
	p.t.Helper()
	p.enterInto("$("+quoted(css)+")", value)
}

// choose gives a value to the control inside the label that starts with that text.
func (p *tab) choose(label, value string) {
	p.t.Helper()
	p.enterInto(`($$("label").find((l) => l.textContent.startsWith(`+quoted(label)+`)) ?? fail("no such label")).control`, value)
}

func (p *tab) enterInto(element, value string) {
	p.t.Helper()
	p.reveal(element)
	p.script(`const e = ` + element + `; e.value = ` + quoted(value) + `;
		if (e.value !== ` + quoted(value) + `) fail("not on offer: " + ` + quoted(value) + `);
		e.dispatchEvent(new Event("change", {bubbles: true}));`)
	p.settle()
}

// upload gives files to a flag's button, or to the first screen's with "frame".
func (p *tab) upload(flag string, paths ...string) {
	p.t.Helper()
	p.uploadTo("[data-upload="+flag+"]", paths...)
}

func (p *tab) uploadTo(css string, paths ...string) {
	p.t.Helper()
	p.script("$(" + quoted(css) + ")")
	p.actions += 2
	p.do(chromedp.SetUploadFiles(chromedp.JSPath(p.root+".querySelector("+quoted(css)+")"), paths))
	p.settle()
}

// file writes a file to upload, and returns its path.
func (p *tab) file(name, contents string) string {
	p.t.Helper()
	path := filepath.Join(p.t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o644); err != nil {
		p.t.Fatal(err)
	}
	return path
}

const runButton = ".actions [type=submit]"

// seed fills in a blank seed, so that a test meets the same sample on every run.
func (p *tab) seed() {
	p.t.Helper()
	p.script(`const box = root.querySelector("[name=seed]");
		if (box?.value === "") box.value = "1", box.dispatchEvent(new Event("change", {bubbles: true}));`)
	p.settle()
}

// run seeds the tool and presses its button, and fails if an error appears. Use click(runButton) to expect one.
func (p *tab) run() {
	p.t.Helper()
	p.seed()
	p.click(runButton)
	if faults := evaluate[[]string](p, `return $$(".panel [role=alert]").map((e) => e.innerText)`); len(faults) > 0 {
		p.t.Fatalf("the run failed: %q", faults)
	}
}

// start presses the tool's button and returns once the work is under way.
func (p *tab) start() {
	p.t.Helper()
	p.mouse("$(" + quoted(runButton) + ")")
	p.until(`root.querySelector(".actions progress")`)
}

// download presses a button and returns the path of the file that it gives. SHOTS gets a copy.
func (p *tab) download(label string) string {
	p.t.Helper()
	folder := p.t.TempDir()
	if _, err := chromedp.CallBrowser(p.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder}); err != nil {
		p.t.Fatal(err)
	}
	p.press(label)
	for end := time.Now().Add(time.Minute); time.Now().Before(end); time.Sleep(25 * time.Millisecond) {
		if files, _ := os.ReadDir(folder); len(files) == 1 && !strings.HasSuffix(files[0].Name(), ".crdownload") && files[0].Name()[0] != '.' {
			path := filepath.Join(folder, files[0].Name())
			if shots := os.Getenv("SHOTS"); shots != "" {
				_ = os.WriteFile(filepath.Join(shots, files[0].Name()), reference.Bytes(p.t, path), 0o644)
			}
			return path
		}
	}
	p.t.Fatalf("%q gave no file. The page says: %s", label, p.text(".app"))
	return ""
}

// text is all that the matching elements say, SVG and folded text included.
func (p *tab) text(css string) string {
	p.t.Helper()
	return evaluate[string](p, `return $$(`+quoted(css)+`).map((e) => e.textContent).join("\n")`)
}

func (p *tab) count(css string) int {
	p.t.Helper()
	return evaluate[int](p, `return $$(`+quoted(css)+`).length`)
}

// expect fails the test unless the matching elements say all the phrases.
func (p *tab) expect(css string, phrases ...string) {
	p.t.Helper()
	text := p.text(css)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			p.t.Errorf("%s does not say %q, but %.1500q", css, phrase, text)
		}
	}
}

// table opens a table's tab if it has one, and reads the rows on screen with the names that downloads
// use. Numbers have the six digits that show under the pointer.
func (p *tab) table(name string) *frame.Frame {
	p.t.Helper()
	if tab := "[data-tab=" + quoted(name) + "]"; p.count(tab) > 0 {
		p.click(tab)
	}
	rows := evaluate[[][]string](p, `return [...$$(`+quoted("[data-table="+quoted(name)+"] table")+`).at(-1)?.rows ?? fail("no such table")].map((r) => [...r.cells].map((c) => c.dataset.column ?? (c.title || c.textContent)))`)
	table := frame.New(name)
	for j, heading := range rows[0] {
		var texts []string
		for _, row := range rows[1:] {
			if _, err := strconv.ParseFloat(strings.ReplaceAll(row[j], ",", ""), 64); err == nil {
				row[j] = strings.ReplaceAll(row[j], ",", "")
			}
			texts = append(texts, row[j])
		}
		column := frame.TextColumn(heading, texts)
		if values, bad := column.AsNumbers(); bad < 0 {
			column = frame.NumberColumn(heading, values)
		}
		table.Columns = append(table.Columns, column)
	}
	return table
}
