//go:build !js

package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"
)

// The tutorial's steps are followed, and each sentence that it quotes must have been on screen.
func TestTheTutorialSaysWhatThePageDoes(t *testing.T) {
	p := openExample(t, "lakes")
	var seen string
	run := func() {
		t.Helper()
		p.run()
		seen += p.text(".summary")
	}
	p.set("seed", "1")
	run()
	p.press("Check balance")
	run()
	p.goTo("fieldwork", "join")
	p.press("Fill in the example’s results")
	seen += p.text(".summary")
	p.press("Give statuses and adjust weights")
	seen += p.text(".summary")
	p.press("Estimate from these weights")
	seen += p.text(".summary")
	p.shot("tutorial")
	p.set("by", "region")
	run()
	p.goTo("overview", "")
	p.press("Rename Survey 1")
	p.enter("dialog [name=name]", "2024")
	p.press("Save name")
	p.press("Plan the next survey")
	p.press("Revisit the same sites")
	seen += p.text(".summary")
	p.press("Add field results")
	p.press("Fill in the example’s results")
	p.press("Give statuses and adjust weights")
	p.press("Estimate the change")
	seen += p.text(".summary")
	p.goTo("report", "report")
	p.click("[name=appendix]")
	p.expectFile(p.download("Download as HTML"), "quadrat adjust survey.csv")
	p.press("Projects")
	p.download("Download project file")

	p.press("New project")
	p.click("[data-example=lake-census]")
	p.goTo("compare", "size")
	p.enter("[name=guess]", "var")
	p.set("var", "phosphorus")
	seen += p.text(".summary")

	quotes := 0
	for line := range strings.Lines(string(reference.Bytes(t, filepath.Join(reference.Root(t), "docs", "tutorial.md")))) {
		if quote, found := strings.CutPrefix(strings.TrimSpace(line), "> "); found {
			if quotes++; !strings.Contains(seen, quote) {
				t.Errorf("the page did not say %q", quote)
			}
		}
	}
	if quotes == 0 || t.Failed() {
		t.Errorf("the tutorial has %d quotations, and the page said %s", quotes, strings.Join(strings.Fields(seen), " "))
	}
}
