package crew

import (
	"bytes"
	stdcsv "encoding/csv"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"quadrat/compute/frame"
	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

func TestMain(m *testing.M) { reference.RunSeeded(m) }

var (
	noon = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	form = Form{Far: 100, Reasons: []Reason{{"Refused", NoAccess}, {"Dry", NonTarget}}, Fields: []Field{
		{Name: "depth", Kind: Number, Unit: "m", Min: new(0.0), Max: new(50.0)}, {Name: "colour", Kind: Choice, Choices: []string{"clear", "brown"}},
		{Name: "bottle", Kind: Text}, {Name: "filtered", Kind: Date}}}
)

// drawn has base sites from west to east, and then replacements.
func drawn(base, over int) *frame.Frame {
	var table frame.Builder
	for i := range base + over {
		use := map[bool]string{true: "Base", false: "Over"}[i < base]
		table.Row(frame.Text("siteID", fmt.Sprint("S", i+1)), frame.Text("siteuse", use), frame.Text("stratum", "None"),
			frame.Number("lon_WGS84", -93+float64(i%base)/100), frame.Number("lat_WGS84", 45+float64(i)/1e4), frame.Text("lake", fmt.Sprint("Étang ", i+1)))
	}
	return table.Frame("sites")
}

func shared(t testing.TB, sites *frame.Frame, crews ...string) File {
	f, err := Plan{Form: form, Crews: crews}.File(sites, "", "Lakes")
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// visited corrects a site's visit as one editor would, a minute later each time.
func visited(f File, by, id string, change Visit) File {
	row := f.Find(id)
	change.Edits, change.Time = f.Sites[row].Own().Edits, noon.Add(time.Duration(f.Visited())*time.Minute).Format(time.RFC3339)
	return f.With(row, Editor{by, by}.Revise(change, noon))
}

func merged(t testing.TB, files ...File) (all File) {
	all = files[0]
	for _, f := range files[1:] {
		var err error
		if all, err = Merge(all, f); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

func ids(f File, keep func(Site) bool) (list []string) {
	for _, s := range f.Sites {
		if keep(s) {
			list = append(list, s.ID)
		}
	}
	return list
}

func TestSharesAreProportionalRunsOfTheOrder(t *testing.T) {
	plan := Plan{Form: form, Crews: []string{"A", "B"}}
	f, _ := plan.File(drawn(8, 8), "", "")
	if got := strings.Join(ids(f, func(s Site) bool { return s.Crew == "A" }), " "); got != "S1 S2 S3 S4 S9 S10 S11 S12" {
		t.Errorf("A has %s, want the west and the first half of the order", got)
	}
	// More replacements and a moved site leave what was handed out where it is.
	plan = plan.HandedOut(f, noon)
	plan.Given["S5"], plan.Given["S6"] = "A", "A"
	longer, _ := plan.File(drawn(8, 24), "", "")
	for i, s := range f.Sites[8:] {
		if longer.Sites[8+i].Crew != s.Crew || longer.Draw != f.Draw {
			t.Errorf("%s went from %s to %s", s.ID, s.Crew, longer.Sites[8+i].Crew)
		}
	}
	if n := len(ids(longer, func(s Site) bool { return s.Crew == "B" && !s.Planned() })); n != 6 {
		t.Errorf("the crew with a quarter of the sites has %d of 24 replacements", n)
	}
}

func TestLosingASiteNamesTheCrewsOwnReplacement(t *testing.T) {
	f := shared(t, drawn(8, 6), "A", "B").For("A") // Its replacements are S9, S10 and S11.
	step := func(id, status string, want map[string]string, due string) {
		t.Helper()
		f = visited(f, "A", id, Visit{Status: status})
		q := f.Queue()
		if got := strings.Join(ids(f, func(s Site) bool { return q.Due[s.ID] }), " "); got != due || !maps.Equal(q.Replacement, want) {
			t.Errorf("after %s: %v with %s due, want %v with %s", id, q.Replacement, got, want, due)
		}
	}
	step("S3", NoAccess, map[string]string{"S3": "S9"}, "S1 S2 S4 S9")
	if q := f.Queue(); q.OutOfOrder(f.Sites[f.Find("S9")]) || !q.OutOfOrder(f.Sites[f.Find("S10")]) {
		t.Error("only S10 is out of order")
	}
	step("S1", NonTarget, map[string]string{"S3": "S9", "S1": "S10"}, "S2 S4 S9 S10")
	step("S9", NoAccess, map[string]string{"S3": "S9", "S1": "S10", "S9": "S11"}, "S2 S4 S10 S11")
	step("S2", NoAccess, map[string]string{"S3": "S9", "S1": "S10", "S9": "S11", "S2": ""}, "S4 S10 S11")
	step("S2", Sampled, map[string]string{"S3": "S9", "S1": "S10", "S9": "S11"}, "S4 S10 S11")
}

func TestNeighboursComeFirstAndLastYearsReplacementsStay(t *testing.T) {
	sites := drawn(3, 5).With(frame.TextColumn("siteuse", strings.Fields("Base Base Base Over Over Over Over Near-1st")),
		frame.TextColumn("replsite", strings.Fields("None None None Next Next Next Next S3")),
		frame.TextColumn("last_status", []string{"Non-target", "Sampled", "Sampled", "", "No access", "Sampled", "", ""}))
	f := shared(t, sites, "A")
	due := func() string {
		q := f.Queue()
		return strings.Join(ids(f, func(s Site) bool { return q.Due[s.ID] }), " ")
	}
	if due() != "S2 S3 S6" {
		t.Errorf("%s are due, want those that were sampled", due())
	}
	if f = visited(f, "A", "S3", Visit{Status: NoAccess}); due() != "S2 S6 S8" {
		t.Errorf("%s are due, want the neighbour", due())
	}
	if f = visited(f, "A", "S8", Visit{Status: NoAccess}); due() != "S2 S4 S6" {
		t.Errorf("%s are due, want the first unused replacement", due())
	}
}

func TestCorrectionsReplaceAndDisagreementsStay(t *testing.T) {
	office := shared(t, drawn(4, 2), "A", "B")
	depth := func(text string) Visit {
		return Visit{Status: Sampled}.WithValue("depth", text).WithValue("bottle", "007")
	}
	monday := visited(office.For("A"), "A", "S1", depth("3"))
	tuesday := visited(monday, "A", "S1", depth("3,5"))
	cells := func(f File) string { return strings.Join(form.Agreed(f.Sites[0]), "|") }
	if got := cells(merged(t, office, tuesday, monday)); got != "Sampled||3.5||007||" {
		t.Errorf("an old file after a new one gives %s", got)
	}
	typed := visited(merged(t, office, monday), "Office", "S1", depth("4"))
	disputed := merged(t, typed, tuesday)
	if got := cells(disputed); got != "Disputed||||007||" {
		t.Errorf("two corrections of one entry give %s", got)
	}
	settled := disputed.With(0, Editor{"Office", "Office"}.Revise(depth("4"), noon, disputed.Sites[0].Visits...))
	if got := cells(merged(t, settled, monday, tuesday)); got != "Sampled||4||007||" {
		t.Errorf("merging again after settling gives %s", got)
	}
	if got := cells(merged(t, settled, visited(tuesday, "A", "S1", depth("5")))); !strings.HasPrefix(got, "Disputed") {
		t.Errorf("news after settling gives %s", got)
	}
	if got := cells(merged(t, tuesday, visited(office, "Office", "S1", depth("3.50")))); got != "Sampled||3.5||007||" {
		t.Errorf("two entries that agree give %s", got)
	}
}

func TestOrderAndRepeatsDoNotAlterAMerge(t *testing.T) {
	office := shared(t, drawn(4, 2), "A", "B")
	rapid.Check(t, func(r *rapid.T) {
		held, sent := []File{office.For("A"), office.For("B"), office}, []File{office}
		for range rapid.IntRange(1, 10).Draw(r, "steps") {
			k := rapid.IntRange(0, 2).Draw(r, "editor")
			if k == 2 {
				held[k] = merged(t, held[k], rapid.SampledFrom(sent).Draw(r, "received"))
			}
			visit := Visit{Status: Sampled}.WithValue("depth", fmt.Sprint(rapid.IntRange(1, 3).Draw(r, "depth")))
			held[k] = visited(held[k], fmt.Sprint(k), held[k].Sites[rapid.IntRange(0, 1).Draw(r, "site")].ID, visit)
			sent = append(sent, held[k])
		}
		again := merged(t, rapid.Permutation(slices.Concat(sent, sent)).Draw(r, "order")...)
		if diff := cmp.Diff(merged(t, sent...), again); diff != "" {
			r.Fatal(diff)
		}
	})
}

func TestWhateverIsTypedComesBack(t *testing.T) {
	blank := shared(t, drawn(2, 1), "A").For("A")
	text := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"007", "NA", "=1+1", "1,234", "1.234", "<2", "1e5", "3/4", "'x", "a\nb", "Total", "-", ";;;"}))
	rapid.Check(t, func(r *rapid.T) {
		f := blank
		for _, s := range blank.Sites {
			visit := Visit{Status: Sampled, Notes: text.Draw(r, "notes")}
			for _, field := range form.Fields {
				visit = visit.WithValue(field.Name, text.Draw(r, field.Name))
			}
			f = visited(f, "A", s.ID, visit)
		}
		back, err := Read("a.csv", f.Bytes())
		if err != nil || !Is(f.Bytes()) {
			r.Fatal(err)
		}
		if diff := cmp.Diff(f, back); diff != "" {
			r.Fatal(diff)
		}
	})
}

// testdata/format1.csv is never rewritten: every later Quadrat must read it.
func TestFormatOneOpens(t *testing.T) {
	f, err := Read("format1.csv", reference.Bytes(t, "testdata/format1.csv"))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(form, f.Form); diff != "" || f.Crew != "Crew A" || f.Title != "Lakes" || !f.OnEarth || f.Sites[1].Attributes[0] != "Étang 2" {
		t.Errorf("the header is %+v %s", f.Header, diff)
	}
	want := "siteID,crew_share,status,reason,depth,colour,bottle,filtered,notes\n" +
		"S1,Crew A,Sampled,,3.5,brown,\"007\",2026-06-02,\"'=SUM(A1), près du pont\"\nS2,Crew A,No access,Refused,,,,,\nS3,Crew A,,,,,,,\n" +
		"S7,Crew A,,,,,,,\nS8,Crew A,Sampled,,61,,,,\n"
	if got, _ := formats.Write("results.csv", f.Results()); string(got) != want {
		t.Errorf("the results are\n%s", got)
	}
	// A thousandth of a degree of latitude is 111 m.
	first := f.Sites[0].Own()
	if first.Place.Lat != 45.001 || *first.Distance != 111 || first.Time != "2026-06-01T12:00:00Z" || !f.Form.IsFar(first) || f.Sites[4].Own().Why != "Road closed" {
		t.Errorf("the first visit is %+v", first)
	}
}

func TestASpreadsheetMayResaveButNotRewrite(t *testing.T) {
	data := reference.Bytes(t, "testdata/format1.csv")
	whole, _ := Read("a.csv", data)
	resaved := func(change func(rows [][]string) [][]string) (File, error) {
		rows, err := stdcsv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff")))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		w := stdcsv.NewWriter(&out)
		w.Comma, w.UseCRLF = ';', true
		_ = w.WriteAll(change(rows))
		return Read("a.csv", out.Bytes())
	}
	f, err := resaved(func(rows [][]string) [][]string {
		rows[1][3], rows[1][5], rows[1][6] = "3,5", "7", "02.06.2026"
		slices.Reverse(rows[1:])
		return rows
	})
	if diff := cmp.Diff(whole, f); err != nil || diff != "" {
		t.Errorf("sorted and saved in German: %v %s", err, diff)
	}
	for date, same := range map[string]bool{"6/2/26": true, "02-Jun-26": true, "June 2, 2026": true, "46175": true, "3/6/2026": false, "": false} {
		f, err := resaved(func(rows [][]string) [][]string { rows[1][6] = date; return rows })
		if err != nil || cmp.Equal(whole, f) != same {
			t.Errorf("%q is misjudged: %v", date, err)
		}
	}
	f, err = resaved(func(rows [][]string) [][]string { rows[1][3] = "4,5"; return rows })
	if err != nil || form.Agreed(f.Sites[0])[0] != "Disputed" || len(form.Accounts(f.Sites[0])) != 2 {
		t.Errorf("a changed depth gives %+v: %v", f.Sites, err)
	}
	for phrase, change := range map[string]func(rows [][]string) [][]string{
		"4 of its 5 sites":  func(rows [][]string) [][]string { return rows[:5] },
		"S8 is there twice": func(rows [][]string) [][]string { return append(rows, rows[5]) },
		"is not a status":   func(rows [][]string) [][]string { rows[3][1] = "maybe"; return rows },
		"format 3": func(rows [][]string) [][]string {
			last := &rows[1][len(rows[1])-1]
			*last = strings.Replace(*last, `"format":1`, `"format":3`, 1)
			return rows
		},
	} {
		if _, err := resaved(change); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestNumbersAndBearings(t *testing.T) {
	for text, want := range map[string]float64{"3,5": 3.5, " 0,125": 0.125, "−2": -2, "1.234": 1.234, "1,2340": 1.234, "1,234": math.NaN(),
		"Inf": math.NaN(), "1e999": math.NaN(), "0x10": math.NaN(), "1_0": math.NaN(), "": math.NaN()} {
		if got, ok := ParseNumber(text); ok == math.IsNaN(want) || ok && got != want {
			t.Errorf("%q is %v", text, got)
		}
	}
	// A degree of a great circle is 111.195 km, here westward across the antimeridian.
	if metres, bearing := (Position{Lon: -179.5}).Toward(Site{X: 179.5}); math.Abs(metres-111_195) > 1 || math.Abs(bearing-270) > 1e-9 {
		t.Errorf("%v m at %v°", metres, bearing)
	}
}
