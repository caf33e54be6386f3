package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/internal/crew"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func step(t *testing.T, command string, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, Commands(), command, files, options)
}

func passedOn(t *testing.T, result *job.Result) jobtest.Files {
	return only(jobtest.Written(t, "survey.csv", result.Tables[0]))
}

func wantSaid(t *testing.T, result *job.Result, id string, phrases ...string) {
	t.Helper()
	jobtest.Mentions(t, []string{jobtest.Message(t, result, id).Text.String()}, phrases...)
}

func wantProvisional(t *testing.T, result *job.Result, want bool) {
	t.Helper()
	for _, found := range result.Findings {
		if found.Provisional != want {
			t.Errorf("%s: provisional is %v, with %q", found.Key(), found.Provisional, result.Warnings)
		}
	}
	if strings.HasPrefix(result.Summary[0], "Provisional") != want {
		t.Errorf("the headline is %q", result.Summary[0])
	}
}

func TestHalfASurveyIsProvisionalInEveryAnalysis(t *testing.T) {
	field := only(frameCase(t, "half-a-survey/field.csv"))
	adjusted := passedOn(t, step(t, "adjust", field, nil))
	for _, files := range []jobtest.Files{field, adjusted} {
		result := step(t, "estimate", files, job.Options{"var": "tp"})
		wantProvisional(t, result, true)
		wantSaid(t, result, "fieldwork-unfinished", "13 of 30 sites", "together in the east")
		if result.Table("mean").Find("Provisional") == nil {
			t.Error("the table of means is not marked")
		}
	}
	wantProvisional(t, step(t, "krige", adjusted, job.Options{"var": "tp"}), true)
	wantProvisional(t, step(t, "regress", adjusted, job.Options{"var": "tp", "covariates": "x"}), true)
	both := withFile(adjusted[job.MainInput], "input2", adjusted[job.MainInput])
	stacked := passedOn(t, step(t, "stack", both, job.Options{"names": "2025,2026"}))
	change := step(t, "change", stacked, job.Options{"var": "tp"})
	wantProvisional(t, change, true)
	jobtest.Mentions(t, change.Warnings, "fieldwork of 2026")

	ended := step(t, "estimate", passedOn(t, step(t, "adjust", field, job.Options{"finished": "true"})),
		job.Options{"var": "tp"})
	wantProvisional(t, ended, false)
	wantSaid(t, ended, "unvisited-sites-lie-together", "east")
}

// pondSites draws from 100 ponds on a grid.
func pondSites(t *testing.T, options job.Options, more jobtest.Files) *frame.Frame {
	ponds := "pond,x,y\n"
	for i := range 100 {
		ponds += fmt.Sprintf("P%d,%d,%d\n", i, 1000+i%10*500, 1000+i/10*500)
	}
	files := jobtest.Text("ponds.csv", ponds)
	for flag, file := range more {
		files[flag] = file
	}
	return step(t, "draw", files, job.Options{"n": "20", "over": "20", "seed": "1"}.With(options)).Tables[0]
}

func pondResults(rows int, change map[int]string) job.File {
	text := "siteID,status,tp,cover_pct,fish_count\n"
	for i := 1; i <= rows; i++ {
		row := fmt.Sprintf("Sampled,%.1f,%d,%d", 35.2+float64(i*7%20), i*4, i%5)
		if other, found := change[i]; found {
			row = other
		}
		text += fmt.Sprintf("Site-%02d,%s\n", i, row)
	}
	return job.File{Name: "results.csv", Data: []byte(text)}
}

func TestOnlyReplacementsThatAreNeededAreUnfinishedWork(t *testing.T) {
	sites := jobtest.Written(t, "sites.csv", pondSites(t, nil, nil))
	refusal := map[int]string{3: "No access,,,"}
	for _, c := range []struct {
		results job.File
		want    string
	}{
		{pondResults(20, nil), ""}, {pondResults(21, refusal), ""},
		{pondResults(20, refusal), "1 of 21 sites has"}, {pondResults(16, nil), "4 of 20 sites have"},
	} {
		joined := passedOn(t, step(t, "join", withFile(sites, "results", c.results), nil))
		result := step(t, "estimate", passedOn(t, step(t, "adjust", joined, nil)), job.Options{"var": "tp"})
		if wantProvisional(t, result, c.want != ""); c.want != "" {
			wantSaid(t, result, "fieldwork-unfinished", c.want+" no results yet (")
		}
	}
	joined := passedOn(t, step(t, "join", withFile(sites, "results", pondResults(16, nil)), nil))
	wantProvisional(t, step(t, "estimate", joined, job.Options{"var": "tp"}), true)
	lost := job.Options{"set": "Site-17=sampled,Site-18=sampled,Site-19=sampled,Site-20=sampled"}
	wantProvisional(t, step(t, "estimate", passedOn(t, step(t, "adjust", joined, lost)), job.Options{"var": "tp"}), false)
}

func TestDoubtfulValuesAreListedUntilCorrectedOrConfirmed(t *testing.T) {
	sites := jobtest.Written(t, "sites.csv", pondSites(t, nil, nil))
	files := withFile(sites, "results", pondResults(20, map[int]string{7: "Sampled,412,28,2", 9: "Sampled,40,140,-3"}))
	estimate := func(corrections ...string) (joined, estimated *job.Result) {
		joined = step(t, "join", files, job.Options{"results-correct": job.JoinList(corrections)})
		return joined, step(t, "estimate", passedOn(t, step(t, "adjust", passedOn(t, joined), nil)), job.Options{"var": "tp"})
	}
	joined, slipped := estimate()
	wantSaid(t, joined, "values-doubtful", "tp 412 at Site-07", "cover_pct 140 at Site-09", "fish_count -3 at Site-09")
	wantProvisional(t, slipped, true)
	wantSaid(t, slipped, "checks-unresolved", "3 checks")
	wantSaid(t, slipped, "one-site-decides", "Site-07", "412")

	others := []string{"siteID=Site-09|cover_pct|140|14|Sheet, page 2", "row 10|fish_count|-3||Unreadable"}
	joined, mended := estimate(append(others, "siteID=Site-07|tp|412|41.2|Decimal point")...)
	wantProvisional(t, mended, false)
	reference.Close(t, "the fall in the mean", figure(slipped, "mean", "Estimate", 0)-figure(mended, "mean", "Estimate", 0),
		(412-41.2)/20, 1e-9)
	if joined.Table("checks") != nil || jobtest.Says(mended, "one-site-decides") {
		t.Errorf("after correcting: %q", append(joined.Warnings, mended.Warnings...))
	}

	_, confirmed := estimate(append(others, "siteID=Site-07|tp|412|412|A bloom")...)
	wantProvisional(t, confirmed, false)
	if jobtest.Message(t, confirmed, "one-site-decides").Level != say.NoteLevel {
		t.Error("a confirmed value is still warned of")
	}
	joined, _ = estimate(append(others, "siteID=Site-07|tp|411|41.1|For another copy of the file")...)
	wantSaid(t, joined, "correction-not-applied", "Site-07")
	wantSaid(t, joined, "values-doubtful", "412")
	for _, bad := range []string{"Site-07 is 41.2", "siteID=Site-07|tp|412|forty|"} {
		if _, err := jobtest.Try(t, Commands(), "join", files, job.Options{"results-correct": bad}); err == nil {
			t.Errorf("%q was taken", bad)
		}
	}
}

func TestWhatACrewWasWarnedOfIsACheckUntilItIsConfirmed(t *testing.T) {
	drawn := pondSites(t, job.Options{"n": "4", "over": "0"}, nil)
	depth := crew.Field{Name: "depth", Kind: crew.Number, Max: new(20.0)}
	form := crew.Form{Fields: []crew.Field{depth}, Reasons: []crew.Reason{{Label: "Dry", Status: crew.NonTarget}}}
	file, err := crew.Plan{Crews: []string{"A"}, Form: form}.File(drawn, "", "")
	if err != nil {
		t.Fatal(err)
	}
	for row, typed := range []string{"3", "25,50", "4", "5"} {
		visit := crew.Visit{Status: crew.Sampled}.WithValue("depth", typed)
		file = file.With(row, crew.Editor{Name: "A", Session: "a"}.Revise(visit, time.Unix(1, 0)))
	}
	merged := passedOn(t, step(t, "merge", only(job.File{Name: "a.csv", Data: file.Bytes()}), nil))
	files := withFile(jobtest.Written(t, "sites.csv", drawn), "results", merged[job.MainInput])
	for settled, open := range map[string]bool{"": true, "siteID=Site-2|depth|25.5|25.5|": false} {
		joined := step(t, "join", files, job.Options{"results-correct": settled})
		wantProvisional(t, step(t, "estimate", passedOn(t, joined), job.Options{"var": "depth"}), open)
		if open {
			jobtest.Mentions(t, joined.Table("checks").Find("problem").Levels, "outside the expected range")
		}
	}
}

// visitsWith has 30 ponds in each year, whose values fall by 2 a year.
func visitsWith(seed, years int, sigma float64, slip bool) jobtest.Files {
	r := rng.New(1, "visits", seed)
	text := "siteID,year,wgt,x,y,tp\n"
	for i := range 30 {
		level := 45 * math.Exp(sigma*r.NormFloat64())
		for year := range years {
			value := level*math.Exp(sigma/3*r.NormFloat64()) - 2*float64(year)
			if slip && i == 6 && year == years-1 {
				value *= 10
			}
			text += fmt.Sprintf("S%d,%d,10,%d,%d,%.1f\n", i, 2020+year, 1000+i%6*500, 1000+i/6*500, value)
		}
	}
	return jobtest.Text("visits.csv", text)
}

func TestASiteIsNamedOnlyIfItDecidesTheResult(t *testing.T) {
	const trials = 60
	for command, years := range map[string]int{"estimate": 1, "change": 2, "trend": 6} {
		options := job.Options{"var": "tp", "design": "srs"}
		wantSaid(t, step(t, command, visitsWith(0, years, 0.2, true), options), "one-site-decides", "S6")
		for sigma, most := range map[float64]int{0.2: 1, 1: trials / 5} {
			named := 0
			for seed := range trials {
				if jobtest.Says(step(t, command, visitsWith(seed, years, sigma, false), options), "one-site-decides") {
					named++
				}
			}
			if t.Logf("%s, lognormal %v: named in %d of %d", command, sigma, named, trials); named > most {
				t.Errorf("%s names a site too often", command)
			}
		}
	}
	// What is said of the other sites is what they give by themselves.
	slipped := visitsWith(0, 2, 0.2, true)
	lines := slices.DeleteFunc(strings.SplitAfter(string(slipped[job.MainInput].Data), "\n"), func(line string) bool {
		return strings.HasPrefix(line, "S6,")
	})
	options := job.Options{"var": "tp", "design": "srs"}
	rest := figure(step(t, "change", jobtest.Text("rest.csv", strings.Join(lines, "")), options), "mean", "DiffEst", 0)
	wantSaid(t, step(t, "change", slipped, options), "one-site-decides", "without it "+say.Number(rest).String())
}

func TestPlacesThatCoincideArePairedOnRequest(t *testing.T) {
	check := func(t *testing.T, file job.File, variable string, want int) {
		options := job.Options{"var": variable}
		warning := jobtest.Message(t, step(t, "change", only(file), options), "places-coincide")
		jobtest.Mentions(t, []string{warning.Text.String()}, fmt.Sprint(want, " places"), "--match-within=1)")
		paired := step(t, "change", only(file), options.With(job.Options{"match-within": "1"}))
		if got := figure(paired, "mean", "nRevisits", 0); got != float64(want) || jobtest.Says(paired, "places-coincide") {
			t.Errorf("%v revisits, with %q", got, paired.Warnings)
		}
	}
	check(t, frameCase(t, "two-years-one-file/survey.csv"), "TP", 15)
	t.Run("EPA", func(t *testing.T) { check(t, jobtest.File(t, reference.Peer(t, "nrsa_epa7.csv")), "BMMI", 81) })

	// New IDs every year give what the same IDs gave.
	same := visitsWith(1, 4, 0.3, false)
	lines := strings.SplitAfter(string(same[job.MainInput].Data), "\n")
	for k := 1; k < len(lines)-1; k++ {
		lines[k] = fmt.Sprint("V", k, lines[k])
	}
	renamed := jobtest.Text("visits.csv", strings.Join(lines, ""))
	for command, table := range map[string]string{"change": "mean", "trend": "trend"} {
		reference.Match(t, step(t, command, renamed, job.Options{"var": "tp", "match-within": "600"}).Table(table),
			step(t, command, same, job.Options{"var": "tp"}).Table(table), 1e-12)
	}
}

func TestAUnitDrawnAgainKeepsItsIDAndItsRefusal(t *testing.T) {
	first := pondSites(t, nil, nil)
	sites := jobtest.Written(t, "sites.csv", first)
	refusals := map[int]string{}
	for i := 11; i <= 20; i++ {
		refusals[i] = "No access,,,"
	}
	joined := step(t, "join", withFile(sites, "results", pondResults(20, refusals)), nil)
	statuses := jobtest.Written(t, "statuses.csv", step(t, "adjust", passedOn(t, joined), nil).Table("weights"))
	places := passedOn(t, step(t, "stack", withFile(sites, "input2", statuses), job.Options{"places": "true"}))
	kept := passedOn(t, step(t, "revisit", withFile(sites, "statuses", statuses), job.Options{"share": "25", "as-legacy": "true"}))
	options := job.Options{"seed": "2", "legacy-ids": "true", "first-id": "41"}
	files := jobtest.Files{"legacy": kept[job.MainInput]}
	blind := pondSites(t, options, files)
	files["earlier"] = places[job.MainInput]
	second := pondSites(t, options, files)
	files["extend"] = jobtest.Written(t, "second.csv", second)
	longer := pondSites(t, options.With(job.Options{"add-over": "20"}), files)

	idOf := map[string]string{}
	for i := range first.Len() {
		idOf[first.Find("pond").Text(i)] = first.Find("siteID").Text(i)
	}
	again := 0
	refused := 0
	for i := range longer.Len() {
		pond := longer.Find("pond").Text(i)
		id := longer.Find("siteID").Text(i)
		if i < blind.Len() && (blind.Find("pond").Text(i) != pond || blind.Find("wgt").Text(i) != second.Find("wgt").Text(i)) {
			t.Fatalf("row %d is another pond, or has another weight", i)
		}
		if was, known := idOf[pond]; known && id != was || !known && id <= "Site-40" && len(id) == len("Site-40") {
			t.Errorf("%s is %s, and was %q", pond, id, was)
		} else if known && i >= 5 {
			again++
		}
		wasRefused := idOf[pond] >= "Site-11" && idOf[pond] <= "Site-20"
		if wasRefused {
			refused++
		}
		if wasRefused != (longer.Find("last_status").Text(i) == "No access") || longer.Find("draw_order").Values[i] != float64(i+1) {
			t.Errorf("%s has the last status %q, or is out of order", id, longer.Find("last_status").Text(i))
		}
	}
	if again < 5 || refused == 0 || len(longer.Find("siteID").Levels) != longer.Len() {
		t.Errorf("%d ponds came back, %d of them refusals, under %d IDs", again, refused, len(longer.Find("siteID").Levels))
	}

	// Replacements are still used as drawn, although an old ID would sort first.
	progress := step(t, "adjust", only(files["extend"]), job.Options{"otherwise": "sampled"}).Table("progress")
	if next := progress.Find("next_replacement").Text(0); next != second.Find("siteID").Text(20) {
		t.Errorf("the next replacement is %s", next)
	}
	office, err := crew.Plan{Crews: []string{"A"}}.File(second, "", "")
	if err != nil || !slices.Equal(office.IDs().Levels, second.Find("siteID").Levels) ||
		office.Sites[20].ID != second.Find("siteID").Text(20) {
		t.Errorf("the crews have another order, or %v", err)
	}
}
