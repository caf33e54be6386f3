package components

import (
	"archive/zip"
	"bytes"
	"cmp"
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
	body := []string{"Key findings", "What is the state of the population?", "What has changed?",
		"The population", "Survey design", "Fieldwork", "Limits"}
	same(t, "the headings", p.sayings(".Heading1"), body...)
	findings := p.one(".report", "ul").sayings("li")
	if len(findings) != 4 || !strings.HasPrefix(findings[0], "From “Survey 1” to “Survey 2”") {
		t.Errorf("the key findings are %q", findings)
	}
	if got := [3]int{len(p.all(".Chart")), len(p.all(".Map")), len(p.all(".Table"))}; got != [3]int{1, 1, 1} {
		t.Errorf("the charts, maps and tables are %v", got)
	}
	inOrder(t, p.one(".Chart"), "Good", "Fair", "Poor")
	// The table has each survey's own means, with all the digits that the sentences have.
	rows := p.one("[data-table=summary]").all("tbody", "tr")
	means := slices.DeleteFunc(rows, func(row *element) bool { return !strings.HasPrefix(row.sayings("td")[1], "Mean") })
	survey := 0
	for _, result := range p.host.results {
		if table := result.Table("mean"); table == nil || table.Find("Estimate") == nil || table.Len() != len(means) {
			continue
		}
		table := result.Table("mean")
		for _, row := range means {
			cells := row.sayings("td")
			region := cmp.Or(strings.TrimPrefix(cells[1][len("Mean"):], ": "), "All Sites")
			want := table.Find("Estimate").Values[slices.Index(table.Find("Subpopulation").Codes,
				int32(slices.Index(table.Find("Subpopulation").Levels, region)))]
			number, _, _ := strings.Cut(cells[2+survey], " ")
			if printed, _ := strconv.ParseFloat(number, 64); math.Abs(printed-want) > 0.05 {
				t.Errorf("%q is printed for %v", cells, want)
			}
			if survey == 1 && cells[1] == "Mean" && !strings.Contains(strings.Join(findings, " "), number) {
				t.Errorf("%s is in none of %q", number, findings)
			}
		}
		survey++
	}
	if survey != 2 || len(means) != 4 {
		t.Errorf("%d means were compared in %d surveys", len(means), survey)
	}

	p.withAppendix()
	headings := append(body, "Appendix A. Methods", "Appendix B. Sites", "Appendix C. Further charts and tables",
		"Appendix D. How to reproduce this")
	word, html := wordText(t, p.downloaded("Download for Word")), parse(t, string(p.downloaded("Download as HTML")))
	same(t, "Word's headings", styled(word, "Heading1"), headings...)
	captions := html.sayings("figcaption")
	for k, caption := range html.all("figcaption") {
		captions[k] = strings.TrimSuffix(captions[k], strings.Join(caption.sayings(".Note"), ""))
	}
	same(t, "Word's captions", styled(word, "Caption"), captions...)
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
	p.withAppendix()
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
	same(t, "the sections", p.sayings("[data-section]", "label")[2:5], "What is the state of the population?",
		"Population estimates 2 (empty)", "Discussion")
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
	same(t, "the headings", p.sayings(".Heading1"), "The plan in brief", "The population", "Survey design",
		"Fieldwork and analysis", "Limits", "Approval")
	p.withAppendix()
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
	p.visit("estimate")
	p.expect(".summary", "The mean of total phosphorus across lakes is", "in poor ecological state")
	p.expect(".chart", "Ecological state by region")
	inOrder(t, p.one(".chart"), "Poor", "Good", "Fair")
	inOrder(t, p.one(".chart"), "Plains", "Forest", "Uplands")
	inOrder(t, p.one(".fixed"), "Ecological state", "Poor", "Good", "Fair")
	p.one(".chart", "[fill=#123456]")
	p.one(".map", "[fill=#123456]")
	p.expect(".tables", "Total phosphorus (µg/L)")
	p.click("[data-tab=cat]")
	inOrder(t, p.one(".tables", "tbody"), "Plains", "Poor", "Good", "Fair", "Total", "Forest")
	if csv := string(p.downloaded("CSV")); !strings.Contains(csv, ",phosphorus,") {
		t.Errorf("the download has %s", csv)
	}
	p.visit("change")
	inOrder(t, p.one(".chart"), "Poor", "Good", "Fair")
	p.click("[data-step=design]")
	p.change("", "[data-choose=survey]")
	p.visit("draw")
	inOrder(t, p.one(".fixed"), "Plains", "Forest")
	inOrder(t, p.one(".chart"), "Plains", "Forest")
	p.visit("report")
	p.expect(".report", "the mean of total phosphorus across lakes fell from")

	// Another variable with the same classes keeps its own colours, and a change of none has no stray digits.
	p.visit("change")
	p.set("var", "shoreline")
	p.run()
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

// checkReport fails the test unless the report, with its appendix, has every sentence of the screen that is shown.
func (p *page) checkReport() {
	p.t.Helper()
	sentences := p.sayings(".answer", ".summary", "p")
	p.withAppendix()
	p.sectionsAppearOrAreMarked()
	p.checkFileNames()
	word := wordText(p.t, p.downloaded("Download for Word")).says()
	for _, sentence := range sentences {
		// What follows may be advice, which a report leaves out.
		if opening, _, _ := strings.Cut(sentence, ". "); !strings.Contains(word, opening) {
			p.t.Errorf("the report lacks %q", sentence)
		}
	}
}
