package components

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"quadrat/components/ui"
	"quadrat/internal/testkit/reference"
)

func openLaboratory(t *testing.T, name string, table []byte) *page {
	p := openPage(t, newFakeStore(), "")
	p.upload("laboratory", name, table)
	return p
}

// The variable, its unit, its limit and its non-detects are said once, and reach the map.
func TestALimitLeadsFromTheFirstScreenToTheMap(t *testing.T) {
	var table strings.Builder
	results := reference.CSV(t, reference.Open(t, "nondetects-ucl/synthetic.csv"))
	table.WriteString("x,y,depth,arsenic,arsenic_flag\n")
	for i := range results.Len() {
		cell := func(name string) string { return results.Find(name).Text(i) + "," }
		table.WriteString(cell("x") + cell("y") + cell("weight") + cell("value"))
		table.WriteString(map[string]string{"1": "U"}[results.Find("nondetect").Text(i)] + "\n")
	}
	p := openLaboratory(t, "soil.csv", []byte(table.String()))
	p.send(p.one("form"), "submit", ui.Event{})
	p.expect(".panel", "No limit is given")
	p.set("threshold", "20")
	p.send(p.one("[name=unit]"), "change", ui.Event{Value: "mg/kg"})
	p.run()
	// EnvStats has 5.6731, and the detection limits taken as values give 6.36.
	p.expect(".summary", "arsenic is below the limit of 20 mg/kg", "5.67 mg/kg")
	p.expect(".results", "25 of the 60 sites", "chosen at random or on a regular grid", "Not detected")
	p.checkWording()
	p.press("They were chosen at random")
	if strings.Contains(p.one(".results").says(), "This assumes") {
		t.Error("the answer left the warning")
	}
	p.set("threshold", "3")
	p.expect(".summary", "above the limit of 3 mg/kg")
	p.checkReport()

	p.goTo(toolByID(t, "limit"))
	p.press("Where is it above?")
	p.press("Use a boundary round the sites")
	last := p.host.calls[len(p.host.calls)-1]
	for flag, want := range map[string]string{"var": "arsenic", "threshold": "3", "unit": "mg/kg",
		"nondetect-flag": "arsenic=arsenic_flag"} {
		if last.Command != "krige" || last.Options[flag] != want {
			t.Errorf("%s was given %q for %s, not %q", last.Command, last.Options[flag], flag, want)
		}
	}
}

func TestSubstancesUnderEachOtherGetNoCommonMean(t *testing.T) {
	p := openLaboratory(t, "lab.csv", []byte("analyte,result\n"+
		strings.Repeat("Lead,10\nLead,14\nLead,12\nZinc,300\nZinc,340\nZinc,310\n", 4)))
	p.set("threshold", "200")
	p.run()
	p.expect(".question", "Which substance")
	p.press("Compare them one by one")
	p.expect(".summary", "above the limit in “Zinc”; below the limit in “Lead”")
	p.expect(".results", "add columns with each place’s coordinates")
}

func TestADroppedLaboratoryTableOffersTheLimit(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.upload("frame", "wells.csv", reference.Bytes(t, reference.Open(t, "nondetects-ucl/manganese.csv")))
	p.press("Compare with a limit")
	p.set("threshold", "50")
	p.run()
	p.expect(".summary", "below the limit of 50", "19.9")
}

// A regulator sees only the report, so it must have what the screens said of doubt and of assumptions.
func TestTheCleanUpReportSaysWhereHowSureAndInWhatUnit(t *testing.T) {
	table := "Sample,Easting,Northing,Zinc (mg/kg)\n"
	for i := range 49 {
		zinc := fmt.Sprint(math.Round(40 + 20*float64(i%7) + 12*math.Sin(float64(i*i))))
		if i%7 == 0 {
			zinc = "<45"
		}
		table += fmt.Sprint("B", i, ",", 5000.5+100*float64(i%7), ",", 7000+100*(i/7), ",", zinc, "\n")
	}
	p := openLaboratory(t, "lab.csv", []byte(table))
	p.set("threshold", "100")
	p.run()
	p.press("They were chosen at random")
	p.checkWording()
	p.press("Where is it above?")
	if legend := p.one("[data-map=main]").says(); strings.Contains(legend, "others") {
		t.Errorf("numbers are coloured as classes: %s", legend)
	}
	p.press("Use a boundary round the sites")
	p.expect(".summary", "square map units")
	p.press("They are in metres")
	p.expect(".summary", " ha (")
	p.press("Place more sites")
	p.checkWording()
	p.goTo(toolByID(t, "report"))
	p.expect(".screen", "From the map:", "the map cannot tell for sure", "a boundary that Quadrat drew",
		"taken to have been chosen at random", "Sites above the limit", "B48", "5600.5", "counts each of these as 45",
		"quote the mean and the share of the samples alone", "on a local grid in metres", "Fieldwork (empty)")
	report := p.one(".screen").says()
	if strings.Count(report, "From the map:") != 1 || !strings.Contains(report, "From the samples alone:") {
		t.Errorf("the findings do not say which are the map's: %s", report)
	}
	for _, unwanted := range []string{"map unit", "B42", "More sites to decide", "Extent", "out of date"} {
		if strings.Contains(report, unwanted) {
			t.Errorf("the report has %q: %s", unwanted, report)
		}
	}
}
