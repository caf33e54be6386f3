package components

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"
	"testing"

	"quadrat/internal/schema"
	"quadrat/internal/testkit/reference"
)

func (p *page) withAppendix() {
	p.t.Helper()
	p.visit("report")
	p.change("true", "[name=appendix]")
}

func inOrder(t *testing.T, e *element, texts ...string) {
	t.Helper()
	rest := e.says()
	for _, text := range texts {
		_, after, found := strings.Cut(rest, text)
		if rest = after; !found || strings.Index(e.says(), text) < strings.Index(e.says(), texts[0]) {
			t.Errorf("%q are out of order in %.400q", texts, e.says())
		}
	}
}

func TestChangeLeadsWithAFigureThatStandsAlone(t *testing.T) {
	p := twoYears(t, newFakeStore())
	p.visit("change")
	lead := p.one(".chart")
	inOrder(t, lead, "Good", "Fair", "Poor")
	file := parse(t, string(p.downloaded(lead.all("button")[1].attributes["aria-label"]))).says()
	for _, text := range []string{"Percent of lakes", "95% confidence", "n = 80", "Survey 1", "Survey 2", "Source: "} {
		if !strings.Contains(file, text) {
			t.Errorf("the file lacks %q: %s", text, file)
		}
	}
}

func TestASectionWithNothingToSayIsMarkedEmpty(t *testing.T) {
	p := openPage(t, newFakeStore(), "allotment")
	p.visit("report")
	p.expect("[data-section=limits]", "(empty)")
}

func TestTheSitesInAClassAreCountedOutOfAll(t *testing.T) {
	p := openFinished(t, newFakeStore(), "open-data/ny_sample.csv")
	p.set("var", "owners")
	p.set("by", "stratum")
	p.run()
	counts := p.lastTable(schema.Classes.Name).Find("nResp")
	total := slices.Index(p.lastTable(schema.Classes.Name).Find("Category").Levels, "Total")
	all := p.lastTable(schema.Classes.Name).Find("Category").Groups()[total][0]
	p.expect(".results", "("+counts.Text(0)+" of "+counts.Text(all)+" sites)")
}

// Release 1.1.0 stored these settings, with the figures' captions, after the sections had been rearranged.
const storedReport = `"format": 2, "reports": {"report": {"title": "Our lakes", "author": "The agency", "letter": true,
	"map": "none", "chart": "Mean of phosphorus by region, 2024", "sections": [
	{"id": "findings"}, {"id": "introduction", "title": "Why", "text": "Because."}, {"id": "fieldwork"},
	{"id": "result estimate@3", "text": "Regions differ."}, {"id": "result change", "allFigures": true},
	{"id": "population", "hidden": true}, {"id": "design"}, {"id": "methods"}, {"id": "sites", "hidden": true},
	{"id": "details", "hidden": true}, {"id": "commands"}]}},`

func TestTheReportSettingsOfFormat2StillApply(t *testing.T) {
	reference.Slow(t)
	store := newFakeStore()
	openProject(t, store, "format2.quadrat")
	for id, saved := range store.saved {
		saved.Manifest = bytes.Replace(saved.Manifest, []byte(`"format": 3,`), []byte(storedReport), 1)
		store.saved[id] = saved
	}
	p := openPage(t, store, "")
	p.visit("report")
	same(t, "the headings", p.sayings(".Heading1"), "Key findings", "Why", "Fieldwork", "Limits", "By region",
		"What has changed?", "Survey design", "Appendix A. Methods", "Appendix B. How to reproduce this")
	p.expect(".report", "Our lakes", "The agency", "Because.", "Regions differ.", "Change in phosphorus")
	p.expect(".Chart", "Figure 1. Mean of phosphorus by region, 2024")
	if stored, _ := store.stored(t); stored.Reports["report"].Chart != "estimate@3#estimate/phosphorus" {
		t.Errorf("the chart is stored as %q", stored.Reports["report"].Chart)
	}
	p.visit("variables")
	p.change("total P", "[data-variable=phosphorus]", "[name=label]")
	p.visit("report")
	p.expect(".Chart", "Figure 1. Mean of total P")
}

// Format 1 had no settings for its report.
func TestAFormat1ProjectGetsTheShortReport(t *testing.T) {
	p := openProject(t, newFakeStore(), "format1.quadrat")
	p.visit("report")
	same(t, "the headings", p.sayings(".Heading1"), "Key findings", "What is the state of the population?",
		"The population", "Survey design", "Fieldwork", "Limits")
}

func TestAPlanGivesOneSampleSizeAndNoPrompts(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "lakes")
	p.visit("size")
	p.set("frame", "")
	p.set("proportion", "2%")
	formula := p.one(".summary", "p").says()
	p.expect(".remarks", "Try it in simulated")
	p.visit("draw")
	p.run()
	p.withAppendix()
	if p.expect(".report", formula, "The design has 80 sites"); strings.Contains(p.one(".report").says(), "Try it in simulated") {
		t.Error("the plan has a prompt")
	}
	p.visit("compare")
	p.set("trials", "10")
	p.run()
	p.visit("report")
	for _, text := range []string{formula, "simulated population", "continuous surface"} {
		if strings.Contains(p.one(".report").says(), text) {
			t.Errorf("after a rehearsal the plan says %q", text)
		}
	}
}

func TestZippedDownloadsHaveRealDates(t *testing.T) {
	p, _ := eightDepths(t, newFakeStore(), slowEstimates())
	p.visit("report")
	files := [][]byte{p.downloaded("Download for Word"), p.downloaded("All tables (Excel)")}
	p.press("Projects")
	for _, file := range append(files, p.downloaded("Download project file")) {
		archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
		if err != nil {
			t.Fatal(err)
		}
		for _, entry := range archive.File {
			if entry.Modified.Year() < 2000 {
				t.Errorf("%s is dated %v", entry.Name, entry.Modified)
			}
		}
	}
}

func TestAReportSaysWhatIsProvisionalAndWhatWasCorrected(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "ponds.csv", pondFrame())
	p.visit("draw")
	p.set("n", "20")
	p.run()
	p.visit("join")
	p.upload("results", "results.csv", slippedResults(func(int) string { return "" }))
	for _, tool := range []string{"adjust", "estimate"} {
		p.visit(tool)
		p.run()
	}
	p.visit("report")
	p.expect(".Subtitle", "Provisional")
	inOrder(t, p.one(".report"), "Key findings", "These results are provisional", "Provisional: ", "Limits")
	p.visit("estimate")
	p.click("[data-fix=correct]")
	p.correctTo("41.2", "A slip of the pen")
	p.visit("report")
	same(t, "the corrections", p.sayings("[data-table=corrections]", "td"),
		"results.csv", "Site-07", "tp", "412", "41.2", "A slip of the pen")
	if text := p.one(".report").says(); strings.Contains(text, "rovisional") {
		t.Errorf("the corrected report says %q", text)
	}
}
