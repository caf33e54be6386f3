package components

import (
	"slices"
	"strings"
	"testing"
)

// The figures are those of trees-in-plots/expected.csv.
func TestBasalAreaBySpeciesLeadsTheScreenAndTheReport(t *testing.T) {
	p := openPage(t, newFakeStore(), "")
	p.drop(forestFiles(t))
	for _, label := range []string{"Join the two files", "Different trees", "Skip to estimates", "cm"} {
		p.press(label)
	}
	p.set("by", "species")
	p.run()
	const chart = "Mean of basal area per ha (m²) by species"
	totals := []string{"28,300 m² in all", "14,100 m² for “oak”", "12,000 m² for “pine”"}
	first := strings.Join(p.sayings(".answer", ".summary", "p")[:2], " ")
	for _, total := range totals {
		if !strings.Contains(first, total) {
			t.Errorf("%q is not in the first sentences, %q", total, first)
		}
	}
	if got := p.sayings(".results", ".chart", "figcaption")[0]; !strings.HasPrefix(got, chart) {
		t.Errorf("the first chart is %q", got)
	}
	p.expect(".summary", "of the 667,000 trees were of the species “oak”")
	p.expect("[data-flag=var]", "Chosen: basal_area, Number of trees, species")
	lacks := func(texts ...string) {
		t.Helper()
		for _, text := range texts {
			if strings.Contains(strings.ToLower(p.says()), text) {
				t.Errorf("the page says %q", text)
			}
		}
	}
	lacks("species by species")

	p.visit("report")
	p.expect(".report", append(totals, chart, "count as sampled sites with no trees",
		"They compare only basal area (m²) per tree and dbh_cm per tree.")...)
	p.expect("[data-table=summary]", "Basal area per ha (m²)", "Basal area per tree (m²)")
	p.withAppendix()
	p.expect("[data-table=mean]", "Basal area per tree (m²)", "dbh_cm per tree")
	p.expect("[data-table=cat]", "birch")
	lacks("species by species", "give it a status")
	for _, row := range p.all("[data-table=cat]", "tbody", "tr") {
		if !strings.Contains(strings.ToLower(row.says()), "all sites") {
			t.Errorf("the table of classes has the row %q", row.sayings("td"))
		}
	}
	if !slices.Contains(p.lastTable("cat").Find("Subpopulation").Levels, "oak") ||
		!slices.Contains(p.lastTable("mean").Find("Indicator").Levels, "basal_area") {
		t.Error("the result's own tables were changed")
	}
}
