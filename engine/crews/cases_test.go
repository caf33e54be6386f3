package crews_test

import (
	"path/filepath"
	"slices"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func mergeCase(t *testing.T, name string) *job.Result {
	path := filepath.Join(reference.Root(t), "testdata", "cases", "crew-files", name)
	return jobtest.Run(t, commands, "merge", jobtest.Input(t, path), nil)
}

// rowsOf joins some of a table's columns, row by row.
func rowsOf(table *frame.Frame, names ...string) (rows []string) {
	for i := 0; table != nil && i < table.Len(); i++ {
		row := table.Find(names[0]).Text(i)
		for _, name := range names[1:] {
			row += " " + table.Find(name).Text(i)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestSwappedDaysAndMonthsAreDisagreements(t *testing.T) {
	got := rowsOf(mergeCase(t, "swap.csv").Table("disagreements"), "siteID", "column", "value")
	want := []string{"Site-03 filtered 2026-03-04", "Site-03 filtered 2026-04-03",
		"Site-06 filtered 2026-11-02", "Site-06 filtered 2026-02-11"}
	if !slices.Equal(got, want) {
		t.Errorf("the disagreements are %q", got)
	}
}

func TestSavingAsAWorkbookChangesNoResult(t *testing.T) {
	columns := []string{"siteID", "status", "depth", "bottle", "water", "filtered", "conc", "notes"}
	got := rowsOf(mergeCase(t, "A1.xlsx").Tables[0], columns...)
	if want := rowsOf(mergeCase(t, "A1.csv").Tables[0], columns...); !slices.Equal(got, want) {
		t.Errorf("the results are\n%q, want\n%q", got, want)
	}
}

func TestEntriesThatReachNoResultAreListed(t *testing.T) {
	jobtest.Mentions(t, rowsOf(mergeCase(t, "typed.csv").Table("checks"), "siteID", "problem"),
		"Site-08 The reason “Refused” is not used", "Site-10 depth: “5” is not used")
}
