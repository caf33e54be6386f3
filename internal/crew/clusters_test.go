package crew

import (
	"fmt"
	"testing"

	"quadrat/compute/frame"
)

// Clusters A to D are planned, and E and F replace them. Each has two sites and one replacement.
func TestReplacementsWorkAtBothStages(t *testing.T) {
	var table frame.Builder
	for k, cluster := range "ABCDEF" {
		for number := 1; number <= 3; number++ {
			use := map[bool]string{true: "Base", false: "Over"}[k < 4 && number < 3]
			table.Row(frame.Text("siteID", fmt.Sprintf("%c%d", cluster, number)), frame.Text("siteuse", use),
				frame.Text("clus_id", string(cluster)), frame.Int("clus_no", number), frame.Int("per_clus", 2),
				frame.Int("x", k+3*number), frame.Int("y", 0))
		}
	}
	f := shared(t, table.Frame("sites"), "West", "East").For("West")
	if got := fmt.Sprint(ids(f, func(Site) bool { return true })); got != "[A1 A2 A3 B1 B2 B3 E1 E2 E3]" {
		t.Fatalf("the crew has %s", got)
	}
	for _, step := range []struct{ site, status, replacement, due string }{
		{"A1", Sampled, "", "[A2 B1 B2]"}, {"A2", NoAccess, "A3", "[A3 B1 B2]"}, {"A3", Sampled, "", "[B1 B2]"},
		{"B1", NoAccess, "B3", "[B2 B3]"}, {"B2", NonTarget, "E1", "[E1 E2]"}, {"E1", NoAccess, "E3", "[E2 E3]"},
		{"E2", Sampled, "", "[E3]"}, {"E3", NoAccess, "", "[]"},
	} {
		f = visited(f, "West", step.site, Visit{Status: step.status})
		q := f.Queue()
		due := fmt.Sprint(ids(f, func(s Site) bool { return q.Due[s.ID] }))
		if due != step.due || q.Replacement[step.site] != step.replacement {
			t.Errorf("after %s, %s are due, and the replacements are %v", step.site, due, q.Replacement)
		}
	}
}
