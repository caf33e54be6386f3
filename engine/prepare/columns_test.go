package prepare

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

const plots = `id,slope,limit,veg type,code,day
a,5,10,Low sage,007,2024-01-05
b,20,10,Juniper,012,2024-03-01
c,30,40,"Salt and pepper",007,2023-12-31
d,,10,Juniper,100,
e,45,45,,020,2024-02-02
`

func run(t *testing.T, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), "prepare", files, options)
}

func refused(t *testing.T, files jobtest.Files, options job.Options, phrases ...string) string {
	t.Helper()
	return jobtest.Refused(t, Commands(), "prepare", files, options, phrases...)
}

// cells is a column of the result's table, joined by |.
func cells(result *job.Result, table, column string) string {
	c := result.Table(table).Find(column)
	texts := make([]string, c.Len())
	for i := range texts {
		texts[i] = c.Text(i)
	}
	return strings.Join(texts, "|")
}

func same(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func TestRulesKeepRows(t *testing.T) {
	for rule, want := range map[string]string{
		"slope < 30": "a|b", "slope<=30": "a|b|c", "slope >= 30 & slope != 45": "c", "not slope > 5": "a",
		"veg type = Low sage": "a", `"veg type" == 'juniper'`: "b|d", "veg_type <> Juniper": "a|c",
		`veg type in (Low sage, "Salt and pepper")`: "a|c", "veg type not in (Juniper, Low sage)": "c",
		"slope is missing or slope > 40": "d|e", "veg type is not null and slope between 20 and 30": "b|c",
		"id = a or id = b and slope > 10": "a|b", "(id = a or id = b) and slope > 10": "b",
		"not (slope < 10 and veg type = Low sage)": "b|c|d|e", "slope >= limit": "b|e",
		"veg type contains SAGE": "a", "code = 007": "a|c", "code > 15": "d|e", "day >= 2024-02-01": "b|e",
		"slope > -1e1 and veg type is Juniper": "b",
	} {
		same(t, rule, cells(run(t, jobtest.Text("plots.csv", plots), job.Options{"keep": rule}), "frame", "id"), want)
	}
	result := run(t, jobtest.Text("plots.csv", plots), job.Options{"keep": "slope < 30 or veg type = Pine"})
	jobtest.Mentions(t, result.Warnings, "2 rows with no value to test (rows 5 and 6)", `No row has the veg type "Pine"`)
	same(t, "sizes", cells(result, "sizes", "size"), "5|3|2")
}

func TestFaultyStepsAreRefused(t *testing.T) {
	files := jobtest.Text("plots.csv", plots)
	for rule, phrase := range map[string]string{
		"slop < 3": `no column "slop"`, "slope <": "ends where a value", "slope < steep": `"steep" is not a number`,
		"(slope < 3": "closing bracket", "slope < 3)": `has ")"`, "id = 'a": "quote", "id > 3": `row 2, column "id"`,
		"slope > 99": "leaves nothing", "slope": "a comparison", strings.Repeat("(", 500): "too deeply", "slope < NaN": "not a number",
	} {
		same(t, rule, refused(t, files, job.Options{"keep": rule}, phrase), "keep")
	}
	refused(t, files, nil, "no step")
	refused(t, files, job.Options{"keep": "slope < 9", "repair": "true"}, "separate steps")
	refused(t, files, job.Options{"keep": "slope < 9", "distance": "5"}, "widens only")
	refused(t, files, job.Options{"classify": "slope"}, "number of classes")
	refused(t, files, job.Options{"classify": "slope,limit", "breaks": "3"}, "one column")
	refused(t, files, job.Options{"cross": "id,code", "name": "Slope"}, "already a column")
	refused(t, files, job.Options{"group": "id", "into": "a=x,a=y"}, "in both")
}

func FuzzRule(f *testing.F) {
	f.Add(`not (slope between 1 and 9 or "veg type" in (a, 'b')) && day is not missing`)
	f.Add("code ≥ 7 | id contains “a”")
	table := frame.New("plots", frame.NumberColumn("slope", []float64{1, math.NaN()}))
	for _, name := range []string{"id", "veg type", "code", "day"} {
		table = table.With(frame.TextColumn(name, []string{"7", ""}))
	}
	f.Fuzz(func(t *testing.T, rule string) {
		if _, err := applyRule(&job.Context{}, rule, table); err != nil && problem.From(err).Remedy == "" {
			t.Errorf("no remedy: %v", err)
		}
	})
}

func TestJoinListsWhatDidNotMatch(t *testing.T) {
	files := jobtest.Text("plots.csv", plots)
	files["join"] = job.File{Name: "owners.csv", Data: []byte("parcel,owner,slope\n7,BLM,1\n100,State,2\n55,Private,3\n12,BLM,4\n")}
	for _, key := range []string{"code=parcel", "", "code=", "=parcel"} {
		result := run(t, files, job.Options{"key": key})
		same(t, "owner", cells(result, "frame", "owner"), "BLM|BLM|BLM|State|")
		same(t, "second slope", cells(result, "frame", "slope_2"), "1|4|1|2|")
		same(t, "unmatched", cells(result, "unmatched", "file")+" "+cells(result, "unmatched", "key"), "plots.csv|owners.csv 020|55")
		jobtest.Mentions(t, result.Notes, "leading zeros")
	}
	refused(t, files, job.Options{"key": "id=parcel"}, "no key matches")
	files["join"] = job.File{Name: "twice.csv", Data: []byte("id,v\na,1\nb,2\na,3\n")}
	refused(t, files, job.Options{"key": "id"}, "twice.csv, row 4", "also in row 2")
}

func TestCountsJoinCountiesByKey(t *testing.T) {
	folder := filepath.Join(reference.Root(t), "testdata", "cases", "counts-by-key")
	files := jobtest.Input(t, filepath.Join(folder, "counties.zip"))
	files["join"] = jobtest.File(t, filepath.Join(folder, "counts.csv"))
	counts, births := reference.CSV(t, filepath.Join(folder, "counts.csv")), map[string]float64{}
	for i, v := range counts.Find("births").Values {
		births[counts.Find("county_fips").Text(i)] = v
	}
	for _, key := range []string{"FIPS=county_fips", ""} {
		result := run(t, files, job.Options{"key": key})
		joined := result.Table("frame")
		if joined.Len() != 100 || joined.Geometry.Kind != frame.Polygons || result.Table("unmatched").Len() != 0 {
			t.Fatalf("key %q: %v", key, result.Summary)
		}
		for i, got := range joined.Find("births").Values {
			reference.Close(t, joined.Find("NAME").Text(i), got, births[joined.Find("FIPS").Text(i)], 0)
		}
	}
}

func TestStrataFromColumns(t *testing.T) {
	for want, options := range map[string]job.Options{
		"1: under 20|2: 20 to under 40|2: 20 to under 40||3: 40 or more": {"classify": "slope", "breaks": "40,20"},
		"1: under 30|1: under 30|2: 30 or more||2: 30 or more":           {"classify": "slope", "classes": "2"},
		"class 1|class 1|class 2||class 2":                               {"classify": "slope,limit", "classes": "2"},
		"Shrub|Juniper|Shrub|Juniper|":                                   {"group": "veg type", "into": "low sage=Shrub,Salt and pepper=Shrub"},
		"Other|Tree|Other|Tree|Other":                                    {"group": "veg type", "into": "Juniper=Tree,*=Other"},
		"Low sage × 10|Juniper × 10|Salt and pepper × 40|Juniper × 10|":  {"cross": "veg type,limit"},
	} {
		same(t, fmt.Sprint(options), cells(run(t, jobtest.Text("plots.csv", plots), options), "frame", "stratum"), want)
	}
}

func TestQuantilesShareTheLengthAndNotTheRows(t *testing.T) {
	lines := "v,wkt\n"
	for v, length := range []int{1, 1, 1, 1, 4} {
		lines += fmt.Sprintf("%d,\"LINESTRING (1000 %d, %d %d)\"\n", v, 1000+v, 1000+length, 1000+v)
	}
	result := run(t, jobtest.Text("lines.csv", lines), job.Options{"classify": "v", "classes": "2"})
	same(t, "sizes", cells(result, "sizes", "size"), "8|0|8|4|4")
}

func TestKMeansFindsGroupsWhateverTheUnits(t *testing.T) {
	random, text, want := rng.New(1, "groups", 0), "height,wetness\n", []string{}
	for i := range 300 {
		centre := [][2]float64{{0, 0}, {10, 10}, {20, 0}}[i%3]
		text += fmt.Sprintf("%v,%v\n", 1e4*(centre[0]+random.NormFloat64()), 1e-3*(centre[1]+random.NormFloat64()))
		want = append(want, fmt.Sprint("class ", 1+i%3))
	}
	result := run(t, jobtest.Text("cells.csv", text), job.Options{"classify": "height,wetness", "classes": "3"})
	same(t, "classes", cells(result, "frame", "stratum"), strings.Join(want, "|"))
}
