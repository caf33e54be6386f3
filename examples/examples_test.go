package examples

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/internal/testkit/reference"
)

func table(t *testing.T, id string) (Example, *frame.Frame) {
	t.Helper()
	e, found := Find(id)
	if !found {
		t.Fatalf("no example %q", id)
	}
	path := filepath.Join(t.TempDir(), e.File)
	if err := os.WriteFile(path, e.Data(), 0o600); err != nil {
		t.Fatal(err)
	}
	return e, reference.CSV(t, path)
}

func TestBundledFilesAreTheOpenData(t *testing.T) {
	for _, id := range []string{"wheat", "new-york", "seine", "new-york-sample", "panel", "wheat-sample"} {
		e, _ := Find(id)
		if !bytes.Equal(e.Data(), reference.Bytes(t, reference.Open(t, e.File))) {
			t.Errorf("%s differs from the open data", e.File)
		}
	}
}

func TestSimulatedExamplesSaySoAndRepeat(t *testing.T) {
	for _, e := range All() {
		labelled := strings.Contains(e.Title, "simulated") && strings.HasPrefix(e.File, "simulated_")
		if labelled != e.Simulated || e.Credit == "" || e.Settings[e.Start] == nil {
			t.Errorf("%s lacks its label, credit or first settings", e.ID)
		}
		if !bytes.Equal(e.Data(), e.Data()) {
			t.Errorf("%s differs from one call to the next", e.ID)
		}
	}
}

func TestCountySampleCarriesTheCounts(t *testing.T) {
	e, _ := Find("county-sample")
	var collection struct {
		Features []struct {
			Properties struct {
				Name  string
				Cases *float64
			}
		}
	}
	if err := json.Unmarshal(e.Data(), &collection); err != nil {
		t.Fatal(err)
	}
	var got frame.Builder
	for _, f := range collection.Features {
		cells := []frame.Cell{frame.Text("NAME", f.Properties.Name)}
		if f.Properties.Cases != nil {
			cells = append(cells, frame.Number("cases", *f.Properties.Cases))
		}
		got.Row(cells...)
	}
	want := reference.CSV(t, reference.Open(t, "nc_binomial.csv"))
	reference.Match(t, got.Frame(""), frame.New("counts", want.Find("NAME"), want.Find("cases")), 0)
}

func TestCrewReplacesEveryLostLakeInOrder(t *testing.T) {
	e, lakes := table(t, "lakes")
	const base, all = 60, 120
	rows, use := make([]int, all), make([]string, all)
	for i := range rows {
		rows[i], use[i] = i, "Over"
		if i < base {
			use[i] = "Base"
		}
	}
	sites := lakes.Take(rows)
	results, err := e.Results(sites.With(sites.Find("lakeID").Renamed("siteID"), frame.TextColumn("siteuse", use)))
	if err != nil {
		t.Fatal(err)
	}
	count := map[string]int{}
	for i := range all {
		status := results.Find("status").Text(i)
		if status != notEvaluated && count[notEvaluated] > 0 {
			t.Errorf("site %d was visited out of order", i)
		}
		if results.Find("phosphorus").IsMissing(i) == (status == sampled) {
			t.Errorf("site %d is %q, with phosphorus %q", i, status, results.Find("phosphorus").Text(i))
		}
		count[status]++
	}
	if count[sampled] != base || count[nonTarget] == 0 || count[noAccess] == 0 || results.Name != "simulated_field_results.csv" {
		t.Errorf("%s has the statuses %v", results.Name, count)
	}
}

func TestWheatResultsAreTheRealYields(t *testing.T) {
	e, plots := table(t, "wheat")
	sites := plots.Take([]int{0, 2})
	if _, err := e.Results(sites); err == nil {
		t.Error("sites without IDs were accepted")
	}
	results, err := e.Results(sites.With(frame.TextColumn("siteID", []string{"a", "b"})))
	if err != nil || !slices.Equal(results.Find("yield").Values, []float64{3.63, 4.06}) {
		t.Errorf("got %v, %v", results, err)
	}
}
