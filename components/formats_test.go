package components

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/engine/project"
	"quadrat/internal/testkit/reference"
)

// withChoices is a stored project as release 1.1.0 would have saved it after these choices of sentences.
func withChoices(t *testing.T, name, choices string) []byte {
	data := reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", name))
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	changed := zip.NewWriter(&out)
	for _, file := range archive.File {
		content, _ := fs.ReadFile(archive, file.Name)
		if file.Name == "project.json" {
			content = append([]byte(`{"reports": {"report": {"findings": {`+choices+`}}},`), content[1:]...)
		}
		entry, _ := changed.Create(file.Name)
		_, _ = entry.Write(content)
	}
	if err := changed.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func (p *page) chosenOf(step string) (keys []string) {
	p.t.Helper()
	p.visit("report")
	p.click("[data-section=findings]", "button")
	for _, ticked := range p.keyFindings() {
		if key, found := strings.CutPrefix(ticked, step+" "); found {
			keys = append(keys, key)
		}
	}
	p.press("Done")
	return keys
}

// expectChosen compares the starts of the keys, since a finding may come to say more of what it is about.
func (p *page) expectChosen(step string, starts ...string) {
	p.t.Helper()
	keys := p.chosenOf(step)
	for k := range min(len(keys), len(starts)) {
		keys[k] = keys[k][:min(len(keys[k]), len(starts[k]))]
	}
	same(p.t, "the key findings of "+step, keys, starts...)
}

func TestEarlierFormatsKeepTheirChosenFindingsThroughANewRun(t *testing.T) {
	reference.Slow(t)
	// The summary was: the shares of condition, the mean of phosphorus, and then each of those by region.
	file := withChoices(t, "format1.quadrat", `"estimate#0": false, "estimate#3": true`)
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "chosen.quadrat", file)
	p.expectChosen("estimate", "mean/phosphorus", "mean/phosphorus/region")
	p.visit("estimate")
	p.set("var", "phosphorus")
	p.run()
	p.expectChosen("estimate", "mean/phosphorus", "mean/phosphorus/region")

	// The browser's own copy is migrated too. This analysis has the same four sentences.
	store := newFakeStore()
	openProject(t, store, "format2.quadrat")
	for id, saved := range store.saved {
		const old = `"format": 2, "reports": {"report": {"findings": {"estimate@3#0": false, "estimate@3#2": true}}},`
		saved.Manifest = bytes.Replace(saved.Manifest, []byte(`"format": 3,`), []byte(old), 1)
		store.saved[id] = saved
	}
	p = openPage(t, store, "")
	p.expectChosen("estimate@3", "mean/phosphorus", "share/condition/region")
	p.visit("overview")
	p.click("[data-entry=estimate@3]", "button")
	p.set("var", "condition")
	p.run()
	p.expectChosen("estimate@3", "share/condition/region")
}

// The file has two surveys of the lakes, with a description, estimates, a change and a choice of key findings.
func TestFormat3OpensWholeWithItsChoicesAndRecomputes(t *testing.T) {
	reference.Slow(t)
	data := reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", "format3.quadrat"))
	stored, blobs, err := project.Unpack("format3.quadrat", data, nil)
	if err != nil || stored.Format != 3 || len(stored.Surveys) != 2 || len(stored.Behind()) > 0 {
		t.Fatalf("%v: it opened as %s", err, stored.Marshal())
	}
	// The file was saved while intervals still had the fault of 1.1.0 with refusals. That excuses no estimate.
	for k, run := range stored.Runs {
		if run.Command == "estimate" || run.Command == "change" {
			stored.Runs[k].Version = "1.1.0"
		}
	}
	if result, differing, err := project.Recompute(stored, blobs, 1e-9); err != nil || differing > 0 {
		t.Errorf("%v: %d tables differ: %+v", err, differing, result)
	}
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "format3.quadrat", data)
	p.expectChosen("estimate", "mean/phosphorus/region")
	p.expectChosen("change", "change/phosphorus")
	p.expect(".report", "total phosphorus", "upland lakes", "µg/L")
}
