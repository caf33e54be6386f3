package components

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

// twoYears is the lakes, surveyed twice, with each year's estimates and the change.
func twoYears(t *testing.T, store *fakeStore) *page {
	reference.Slow(t)
	p := openPage(t, store, "lakes")
	p.set("seed", "1")
	p.run()
	for year := range 2 {
		if year > 0 {
			p.plan(project.Revisit)
		}
		p.fieldSeason()
		p.visit("estimate")
		p.set("by", "region")
		p.run()
	}
	p.visit("change")
	p.run()
	p.visit("report")
	return p
}

func (e *element) sayings(selectors ...string) (texts []string) {
	for _, found := range e.all(selectors...) {
		texts = append(texts, found.says())
	}
	return texts
}

// wordText checks that each part of a Word file is strict XML, and returns its body.
func wordText(t *testing.T, file []byte) (body *element) {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range archive.File {
		if path.Ext(part.Name) == ".png" {
			continue
		}
		data, err := fs.ReadFile(archive, part.Name)
		for decoder := xml.NewDecoder(bytes.NewReader(data)); err == nil; {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Fatalf("%s: %v", part.Name, err)
		}
		if part.Name == "word/document.xml" {
			body = parse(t, strings.ReplaceAll(string(data), "<w:br/>", "\n"))
		}
	}
	return body
}

func styled(body *element, style string) (texts []string) {
	for _, paragraph := range body.all("p") {
		if paragraph.all("[val="+style+"]") != nil {
			texts = append(texts, paragraph.says())
		}
	}
	return texts
}

func same(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s are %q, want %q", what, got, want)
	}
}

func TestAReportLeadsWithFindingsAndIsTheSameInEveryFormat(t *testing.T) {
	p := twoYears(t, newFakeStore())
	headings := p.sayings(".Heading1")
	same(t, "the headings", headings, "Key findings", "What is the state of the population?", "What has changed?", "The population",
		"Survey design", "Fieldwork", "Methods", "Appendix A. Sites", "Appendix B. Further charts and tables", "Appendix C. How to reproduce this")
	findings := p.one(".report", "ul").sayings("li")
	if len(findings) != 4 || !strings.HasPrefix(findings[0], "Survey 2: ") || !strings.HasSuffix(findings[3], "a fall.") {
		t.Errorf("the key findings are %q", findings)
	}
	if chart := p.one(".Chart").says(); strings.Index(chart, "Good") > strings.Index(chart, "Fair") {
		t.Errorf("the key chart has %s", chart)
	}
	// The table of means has both surveys' own values.
	means, estimate := p.one("[data-table=mean]").all("tbody", "tr"), 0
	for _, result := range slices.Backward(p.host.results) {
		if table := result.Table("mean"); table != nil && table.Find("Estimate") != nil {
			for i := range table.Len() {
				cells := means[estimate].sayings("td")
				printed, _ := strconv.ParseFloat(cells[4], 64)
				if estimate++; cells[1] != table.Find("Subpopulation").Text(i) || math.Abs(printed-table.Find("Estimate").Values[i]) > 0.05 {
					t.Errorf("%q is printed for %v", cells, table.Find("Estimate").Values[i])
				}
			}
		}
	}
	if estimate != 8 {
		t.Errorf("%d means were compared", estimate)
	}

	word, html := wordText(t, p.downloaded("Download for Word")), parse(t, string(p.downloaded("Download as HTML")))
	same(t, "Word's headings", styled(word, "Heading1"), headings...)
	same(t, "Word's captions", styled(word, "Caption"), html.sayings("figcaption")...)
	same(t, "Word's cells", slices.DeleteFunc(styled(word, "TableText"), func(s string) bool { return s == "" }),
		slices.DeleteFunc(html.sayings("td"), func(s string) bool { return s == "" })...)
	if drawn := len(word.all("drawing")); drawn != len(html.all(".Chart"))+len(html.all(".Map")) || drawn < 10 {
		t.Errorf("Word has %d figures", drawn)
	}

	workbook := p.downloaded("All tables (Excel)")
	contents := readSheet(t, workbook, "Contents")
	last := contents.Len() - 1
	change := readSheet(t, workbook, contents.Find("Sheet").Text(last))
	if !slices.Equal(change.Find("DiffEst.P").Values, p.lastTable("cat").Find("DiffEst.P").Values) || contents.Find("Step").Text(last) != "Change" {
		t.Errorf("the last sheet has %v", change.Find("DiffEst.P").Values)
	}
}

func (p *page) write(section, heading, text string) {
	p.t.Helper()
	p.click("[data-section="+section+"]", "button")
	p.change(heading, "dialog", "[name=heading]")
	p.change(text, "dialog", "textarea")
	p.press("Done")
}

func TestTheUserWritesChoosesAndOrdersSections(t *testing.T) {
	store := newFakeStore()
	p, sheet := eightDepths(t, store, slowEstimates())
	p.visit("report")
	p.write("introduction", "Why we did this", "First.\n\n- one\n- two")
	p.change("false", "[data-section=methods]", "input")
	p.press("Move Fieldwork up")
	p.press("Move Sites up") // An appendix stays one.
	p.press("Add a section of your own")
	p.change("So far so good.", "dialog", "textarea")
	p.press("Done")
	p.write("result estimate", "", "Depth matters.")
	p.click("[data-section=findings]", "button")
	p.change("none", "dialog", "[name=map]")
	p.press("Done")

	p = openWith(t, store, "", slowEstimates())
	p.visit("report")
	same(t, "the headings", p.sayings(".Heading1")[:7], "Key findings", "Why we did this", "What is the state of the population?", "Discussion",
		"The population", "Fieldwork", "Survey design")
	same(t, "the bullets", p.all(".report", "ul")[1].sayings("li"), "one", "two")
	if p.one(".report", "figure").is(".Map") || strings.Contains(p.one(".report").says(), "References") {
		t.Error("a map or the methods are still there")
	}

	p.correct("depths.csv", sheet("9"))
	p.visit("report")
	p.expect(".Caution", "“Population estimates” is out of date: depths.csv has changed")
	p.visit("estimate")
	p.press("Duplicate this analysis")
	p.visit("report")
	same(t, "the headings", p.sayings(".Heading1")[2:5], "What is the state of the population?", "Population estimates 2", "Discussion")
	p.visit("estimate")
	p.change("estimate", "[data-choose=analysis]")
	p.press("Remove this analysis")
	p.visit("report")
	p.expect(".report", "Depth matters.")
}

func TestADesignAloneGivesASurveyPlan(t *testing.T) {
	p := openPage(t, newFakeStore(), "lakes")
	p.run()
	p.visit("report")
	same(t, "the headings", p.sayings(".Heading1")[:7], "The plan in brief", "The population", "Survey design", "Fieldwork and analysis",
		"Methods", "Approval", "Appendix A. Sites")
	p.expect(".report", "Survey plan: ", "80 sites were drawn", "next unused replacement", "Approved by")
	if listed := len(p.all("[data-table=sites]", "tbody", "tr")); listed != 155 {
		t.Errorf("%d sites are listed", listed)
	}
	p.change("Plan A", "[name=title]")
	p.fieldSeason()
	p.visit("report")
	p.expect(".report", "Key findings", "80 sampled")
	p.change("plan", ".controls", "select")
	if p.expect(".Title", "Plan A"); strings.Contains(p.one(".report").says(), "80 sampled") {
		t.Error("the plan tells of the fieldwork")
	}
}

func TestVariablesAreDescribedOnceForEveryScreen(t *testing.T) {
	p := twoYears(t, newFakeStore())
	p.visit("estimate")
	p.press("Labels and colours")
	p.change("total phosphorus", "[data-variable=phosphorus]", "[name=label]")
	p.change("µg/L", "[data-variable=phosphorus]", "[name=unit]")
	p.change("ecological state", "[data-variable=condition]", "[name=label]")
	p.change("#123456", "[aria-label=Colour of Good]")
	for _, move := range []string{"Poor up", "Poor up", "Forest down"} {
		p.press("Move " + move)
	}
	inOrder := func(e *element, texts ...string) {
		t.Helper()
		rest := e.says()
		for _, text := range texts {
			_, after, found := strings.Cut(rest, text)
			if rest = after; !found || strings.Index(e.says(), text) < strings.Index(e.says(), texts[0]) {
				t.Errorf("%q are out of order in %.400q", texts, e.says())
			}
		}
	}
	p.visit("estimate")
	p.expect(".summary", "The mean of total phosphorus (µg/L) is", "has ecological state “Fair”")
	p.expect(".chart", "Ecological state by region")
	inOrder(p.one(".chart"), "Poor", "Good", "Fair", "Plains", "Forest", "Uplands")
	inOrder(p.one(".fixed"), "Ecological state", "Poor", "Good", "Fair")
	p.one(".chart", "[fill=#123456]")
	p.one(".map", "[fill=#123456]")
	p.expect(".tables", "Total phosphorus (µg/L)")
	p.click("[data-tab=cat]")
	inOrder(p.one(".tables", "tbody"), "Plains", "Poor", "Good", "Fair", "Total", "Forest")
	if csv := string(p.downloaded("CSV")); !strings.Contains(csv, ",phosphorus,") {
		t.Errorf("the download has %s", csv)
	}
	p.visit("change")
	inOrder(p.one(".chart"), "Poor", "Good", "Fair")
	p.click("[data-step=design]")
	p.change("", "[data-choose=survey]")
	p.visit("draw")
	inOrder(p.one(".fixed"), "Plains", "Forest")
	inOrder(p.one(".chart"), "Plains", "Forest")
	p.visit("report")
	p.expect(".report", "the mean of total phosphorus (µg/L) went from")

	// Another variable with the same classes keeps its own colours, and a change of none has no stray digits.
	p.visit("change")
	p.set("var", "condition,shoreline")
	p.run()
	p.change("shoreline", ".results", ".field", "select")
	if p.expect(".chart", "shoreline"); p.all(".chart", "[fill=#123456]") != nil {
		t.Error("shoreline has the colours of condition")
	}
	for _, cell := range p.sayings(".tables", "td") {
		if strings.Contains(cell, "0.000") {
			t.Errorf("the table has %s", cell)
		}
	}
}

func TestUsersTextStaysTextInEveryDocument(t *testing.T) {
	const hostile = `</w:t></text><script>alert("&amp;")</script>=1+1 %s ]]>`
	p, _ := eightDepths(t, newFakeStore(), slowEstimates())
	p.visit("variables")
	p.change(hostile, "[name=label]")
	p.change(hostile, "[name=unit]")
	p.visit("report")
	p.change(hostile, "[name=title]")
	p.change(hostile, "[name=author]")
	p.write("introduction", hostile, hostile)
	word, html := wordText(t, p.downloaded("Download for Word")), parse(t, string(p.downloaded("Download as HTML")))
	for name, document := range map[string]*element{"the page": p.one(".report"), "HTML": html, "Word": word} {
		if document.all("script") != nil || !strings.Contains(document.says(), hostile+hostile) ||
			!strings.Contains(document.says(), "The mean of "+hostile+" ("+hostile+") is 4.5") {
			t.Errorf("%s has %.600q", name, document.says())
		}
	}
	if label := readSheet(t, p.downloaded("All tables (Excel)"), "Key").Find("Meaning").Text(0); label != hostile {
		t.Errorf("the workbook has %q", label)
	}
}

func readSheet(t *testing.T, workbook []byte, sheet string) *frame.Frame {
	t.Helper()
	read, err := formats.Read("tables.xlsx", workbook, formats.Options{Sheet: sheet})
	if err != nil {
		t.Fatal(err)
	}
	return read.Frame
}

// checkReport fails the test unless the report has every sentence of the screen that is shown.
func (p *page) checkReport() {
	p.t.Helper()
	sentences := p.sayings(".answer", ".summary", "p")
	p.visit("report")
	word := wordText(p.t, p.downloaded("Download for Word")).says()
	for _, sentence := range sentences {
		if !strings.Contains(word, sentence) {
			p.t.Errorf("the report lacks %q", sentence)
		}
	}
}
