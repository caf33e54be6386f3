package components

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/internal/testkit/reference"
)

// sectionsAppearOrAreMarked compares the ticked sections with the document's headings.
func (p *page) sectionsAppearOrAreMarked() {
	p.t.Helper()
	headings := p.sayings(".Heading1")
	for _, item := range p.all("[data-section]") {
		title, marked := strings.CutSuffix(item.sayings("label")[0], " (empty)")
		appears := slices.ContainsFunc(headings, func(heading string) bool { return strings.HasSuffix(heading, title) })
		if item.all("[checked]") != nil && appears == marked {
			p.t.Errorf("%q appears: %v, and is marked as empty: %v", title, appears, marked)
		}
	}
}

func TestAReportOfCompleteCountsSaysWhichAreasAreHigh(t *testing.T) {
	reference.Slow(t)
	p := openPage(t, newFakeStore(), "")
	for _, name := range []string{"counties.zip", "counts.csv"} {
		data, err := os.ReadFile(filepath.Join(reference.Root(t), "testdata", "cases", "counts-by-key", name))
		if err != nil {
			t.Fatal(err)
		}
		p.drop(ui.FileOf(name, data))
	}
	p.click("[data-onward]", ".primary")
	p.run()
	p.expect("[data-map=uncertainty]", "Standard error")
	p.visit("report")
	p.sectionsAppearOrAreMarked()
	p.expect(".report", "How do the areas differ?", "the chance of being above 2.02", "even when they are complete")
	if report := p.one(".report").says(); strings.Contains(report, "sample") {
		t.Errorf("complete counts are called a sample: %s", report)
	}
	findings := p.one(".report", "ul").sayings("li")
	if len(findings) != 3 || !strings.Contains(findings[2], "Its observed rate is 9.55") { // 15 deaths in 1,570 births
		t.Fatalf("the key findings are %q", findings)
	}
	p.expect(".Chart", "as modelled", "modelled from the counts of 100 areas")
	// The chart's first group has just the areas that the sentence calls high.
	_, names, _ := strings.Cut(findings[0], "likely to be above the overall rate: ")
	names, _, _ = strings.Cut(names, ".")
	want := strings.Split(strings.Replace(names, " and ", ", ", 1), ", ")
	labels := p.sayings(".Chart", "text")
	group := labels[slices.Index(labels, "At least 90% likely to be above the line")+1:]
	group = group[:slices.IndexFunc(group, func(label string) bool { return strings.Contains(label, "90% likely") })]
	isFigure := func(label string) bool { return strings.ContainsAny(label, "0123456789") }
	same(t, "the high areas", slices.DeleteFunc(group, isFigure), want...)
}

// The key findings and the table of changes leave the estimates nothing to add.
func TestAQuestionWithNothingLeftToSayIsMarkedAsEmpty(t *testing.T) {
	p := twoYears(t, newFakeStore())
	p.visit("estimate")
	p.set("by", "")
	p.run()
	p.visit("report")
	p.sectionsAppearOrAreMarked()
	p.expect(".screen", "What is the state of the population? (empty)")
}
