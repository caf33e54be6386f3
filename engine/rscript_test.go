package engine

import (
	"archive/zip"
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

type scriptCase struct {
	name, command string
	files         jobtest.Files
	options       job.Options
	// verdicts are those that the script must reach, in order of the alphabet.
	verdicts string
}

const (
	allAgree     = "estimate and se_srs agree"
	someErrors   = "estimate agrees, " + allAgree
	someEstimate = allAgree + ", not checked"
)

// awkwardSurvey has two visits to 12 villages of 4 sites in 2 strata. The other columns make further designs of it.
func awkwardSurvey(keep func(year, site int) bool) jobtest.Files {
	var table frame.Builder
	random := rng.New(7, "script", 0)
	classes := []string{`say "no"`, "NA", "=1+1", "湖 a,b", `back\slash'); stop("x`, "two\nlines"}
	for year := range 2 {
		for site := range 48 {
			village := site / 4
			value := float64(village+site%3+year) + 3*random.Float64()
			if !keep(year, site) {
				continue
			}
			gappy := value
			if (site+year)%7 == 0 {
				gappy = math.NaN()
			}
			table.Row(frame.Int("siteID", site+1), frame.Int("year", 2020+year), frame.Int("zone", village/6),
				frame.Int("village", village), frame.Int("lone", min(site, 2)), frame.Int("wgt", 10+village+site%2+year),
				frame.Int("steady", 10+village), frame.Number("value", value), frame.Number("gappy", gappy),
				frame.Int("size", site%5), frame.Int("signed", site%5-1), frame.Number(".weight", 2*value),
				frame.Number("pH `of` \"вода\" #1", value/3), frame.Text("-class é", classes[(site+year*village)%6]),
				frame.Text("y", []string{"near", "far"}[site%2]))
		}
	}
	data, _ := formats.Write("a.csv", table.Frame(""))
	return jobtest.Text(`it's "my" 調査.csv`, string(data))
}

// remeasured has the trees again a year later, when they are thicker and some have died.
func remeasured(t *testing.T, members jobtest.Files) jobtest.Files {
	trees := reference.CSV(t, reference.Open(t, "trees-in-plots/trees.csv"))
	var living []int
	for i := range trees.Len() {
		trees.Find("dbh_cm").Values[i] += float64(i%4) / 2
		if i%9 > 0 {
			living = append(living, i)
		}
	}
	later := joinedTrees(t, jobtest.Written(t, "trees.csv", trees.Take(living)))
	both := withFile(members[job.MainInput], "input2", later[job.MainInput])
	return passedOn(t, runLine(t, "stack", both, "names=2020,2021"))
}

func joinedTrees(t *testing.T, trees job.File) jobtest.Files {
	plots := jobtest.File(t, reference.Open(t, "trees-in-plots/plots.csv"))
	return passedOn(t, runLine(t, "join", withFile(plots, "results", trees), "repeats=members plot-radius=radius_m"))
}

func scriptCases(t *testing.T) (cases []scriptCase) {
	open := func(name string) job.File { return jobtest.File(t, reference.Open(t, name)) }
	add := func(name, command string, files jobtest.Files, line, verdicts string) {
		cases = append(cases, scriptCase{name, command, files, optionsOf(line), verdicts})
	}
	drawn := func(line string) jobtest.Files {
		return passedOn(t, runLine(t, "draw", only(open("ny_tracts.csv")), "crs=32618 "+line))
	}
	ny := only(open("ny_sample.csv"))
	add("strata", "estimate", ny, "var=PCTAGE65P,owners by=owners stratum=stratum ratio-to=PEXPOSURE", allAgree)
	add("post-strata", "estimate", ny, "var=PCTAGE65P post-stratum=stratum known-totals=north=150,south=131", allAgree)
	add("limit", "estimate", ny, "var=PEXPOSURE threshold=2 fpc=281 size-weight=PCTAGE65P", allAgree)
	add("non-detects", "estimate", only(open("nondetects-ucl/manganese.csv")), "var=value nondetects=km", "not checked")
	withFrame := withFile(open("ny_sample.csv"), "frame", open("ny_tracts.csv"))
	add("regression", "estimate", withFrame, "var=PEXPOSURE by=stratum covariates=PCTAGE65P,owners", allAgree)
	add("raking", "estimate", withFrame, "var=owners covariates=PCTAGE65P calibration=raked bounds=0.8,1.2", allAgree)
	add("negative-weights", "estimate", ny, "var=x covariates=PCTAGE65P known-totals=281,PCTAGE65P=70", allAgree)
	add("two-stages", "estimate", only(open("two-stage/srs_srs.csv")),
		"var=som,high cluster=psu weight1=w1 weight=w2 fpc=N cluster-size=M", allAgree)
	add("by-size", "estimate", drawn("n=30 aux=POP8"), "var=POP8,PCTAGE65P", allAgree)
	add("drawn-clusters", "estimate", drawn("cluster-grid=8000 n=20 per-cluster=3"), "var=PCTAGE65P", allAgree)
	add("cube", "estimate", drawn("design=cube balance-on=POP8,zone n=40"), "var=PCTAGE65P by=zone", allAgree)
	square := only(rectangle("farm.csv", 0, 1000, 1000))
	for name, line := range map[string]string{"subplots": "n=12 subplots=fia", "composites": "n=24 composites=6"} {
		sites := runLine(t, "draw", square, line).Tables[0]
		sites = sites.With(frame.NumberColumn("east", sites.Geometry.X))
		add(name, "estimate", only(jobtest.Written(t, "sites.csv", sites)), "var=east", allAgree)
	}
	members := joinedTrees(t, open("trees-in-plots/trees.csv"))
	const basalArea = "stratum=stratum formula=ba=pi*(dbh_cm/200)^2 units=ba=m2 "
	add("members", "estimate", members, basalArea+"var=ba,dbh_cm,species ratio-to=members", allAgree)
	add("members-crossed", "estimate", members, basalArea+"var=ba by=species,stratum cross=true", allAgree)
	add("members-change", "change", remeasured(t, members), basalArea+"var=ba,dbh_cm,species", allAgree)

	both := awkwardSurvey(func(int, int) bool { return true })
	first := awkwardSurvey(func(year, _ int) bool { return year == 0 })
	partly := awkwardSurvey(func(year, site int) bool { return site/4%6 != year })
	apart := awkwardSurvey(func(year, site int) bool { return site/4%2 == year })
	add("names", "estimate", both, "survey=year", someErrors)
	cases[len(cases)-1].options["var"] = ".weight,pH `of` \"вода\" #1,y"
	cases[len(cases)-1].options["by"] = "-class é,lone"
	add("lone-strata", "estimate", first, "var=gappy,y stratum=lone fpc=0=9,1=9,2=900", allAgree)
	add("ratio", "estimate", first, "var=gappy by=y ratio-to=size known-totals=size=1500", allAgree)
	add("ratio-by-stratum", "estimate", first,
		"var=value stratum=zone covariates=size calibration=ratio-by-stratum known-totals=0=600,1=900", allAgree)
	add("ratio-signed", "estimate", first, "var=value ratio-to=signed known-totals=signed=700", "not checked")
	add("change", "change", partly, "var=gappy,y stratum=zone by=y", allAgree)
	add("change-calibrated", "change", both, "var=value post-stratum=y known-totals=near=400,far=350 by=zone", allAgree)
	add("change-same-weights", "change", partly, "var=value weight=steady variance=srs revisit-weights=true", allAgree)
	add("change-finite", "change", both, "var=value stratum=zone fpc=0=100,1=200 by=y", allAgree)
	add("change-clusters", "change", both, "var=value stratum=zone cluster=village fpc=0=20,1=30", allAgree)
	add("change-new-clusters", "change", apart, "var=value cluster=village", allAgree)
	add("change-some-clusters", "change", partly, "var=value cluster=village", someErrors)
	panel := only(open("simulated_panel.csv"))
	years := reference.CSV(t, reference.Open(t, "simulated_panel.csv"))
	classes := func(name, of string, limit float64) *frame.Column {
		var texts []string
		for _, v := range years.Find(of).Values {
			texts = append(texts, strconv.FormatBool(v > limit))
		}
		return frame.TextColumn(name, texts)
	}
	years = years.With(classes("high", "index", 50), classes("east", "x", 20000))
	add("trend", "trend", only(jobtest.Written(t, "years.csv", years)), "var=index,high by=east model=slr", allAgree)
	add("trend-weighted", "trend", panel, "var=index model=wlr variance=srs", allAgree)
	add("trend-weighted-default", "trend", panel, "var=index model=wlr design=grts", someEstimate)
	add("trend-panel", "trend", panel, "var=index", someErrors)
	add("trend-mixed", "trend", panel, "var=index model=lmm", someEstimate)
	lakes := jobtest.Input(t, filepath.Join(reference.Root(t), "testdata", "simulated_lake_surveys.csv"))
	add("risk", "risk", lakes, "var=condition stressor=nutrients survey=year", allAgree)
	add("accuracy", "accuracy", only(open("map-accuracy/stehman2014.csv")),
		"map=map reference=reference stratum=stratum fpc=stratum_pixels hectares=0.09", allAgree)
	return cases
}

// unzipScript puts a case's files in a folder.
func unzipScript(t *testing.T, c scriptCase, folder string) {
	result := step(t, c.command, c.files, c.options.With(job.Options{"r-script": "true"}))
	zipped := jobtest.Written(t, "check.zip", result.Tables[0]).Data
	archive, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	if err == nil {
		err = os.CopyFS(folder, archive)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// runScripts leaves in each folder the script's verdicts, and what it printed.
const runScripts = `suppressMessages(library(survey))
for (folder in list.dirs(recursive = FALSE)) {
  own <- new.env()
  said <- capture.output(fault <- tryCatch({ source(file.path(folder, "check.R"), own, chdir = TRUE); "" },
                                           condition = conditionMessage))
  writeLines(c(said, fault), file.path(folder, "said"))
  verdicts <- sort(unique(as.character(own$checks$verdict)), method = "radix")
  writeLines(paste(c(verdicts, fault[fault != ""]), collapse = ", "), file.path(folder, "verdicts"))
}
`

func TestRSurveyReproducesTheEstimates(t *testing.T) {
	reference.Slow(t)
	if _, err := exec.LookPath("Rscript"); err != nil && os.Getenv("CI") == "" {
		t.Skip("R is not installed (Debian and Ubuntu: r-base-core and r-cran-survey)")
	}
	root := t.TempDir()
	cases := scriptCases(t)
	// The check must be able to fail: here R gets one other weight than Quadrat had.
	tampered := cases[0]
	tampered.name = "tampered"
	tampered.verdicts = "DIFFERS"
	underSRS := cases[0]
	underSRS.name = "under srs"
	underSRS.options = underSRS.options.With(job.Options{"variance": "srs"})
	cases = append(cases, tampered, underSRS)
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { unzipScript(t, c, filepath.Join(root, c.name)) })
	}
	path := filepath.Join(root, tampered.name, "sites.csv")
	changed := bytes.Replace(reference.Bytes(t, path), []byte("1.913"), []byte("1.923"), 1)
	if err := os.WriteFile(path, changed, 0o600); err != nil {
		t.Fatal(err)
	}
	r := exec.CommandContext(t.Context(), "Rscript", "-")
	r.Dir = root
	r.Stdin = strings.NewReader(runScripts)
	if out, err := r.CombinedOutput(); err != nil {
		if os.Getenv("CI") == "" && bytes.Contains(out, []byte("no package called")) {
			t.Skip("R has no survey package (Debian and Ubuntu: r-cran-survey)")
		}
		t.Fatalf("%v\n%s", err, out)
	}
	for _, c := range cases {
		got := strings.TrimSpace(string(reference.Bytes(t, filepath.Join(root, c.name, "verdicts"))))
		if got != c.verdicts && (c.name != tampered.name || !strings.HasPrefix(got, c.verdicts)) {
			said := reference.Bytes(t, filepath.Join(root, c.name, "said"))
			t.Errorf("%s: %s, want %s\n%s", c.name, got, c.verdicts, said)
		}
	}
	// The reasons for a difference are printed when, and only when, the published error is not R's.
	for name, differs := range map[string]bool{cases[0].name: true, underSRS.name: false} {
		said := strings.Join(strings.Fields(string(reference.Bytes(t, filepath.Join(root, name, "said")))), " ")
		for phrase, want := range map[string]bool{"R did not check confidence intervals": true,
			"R did not confirm":   differs,
			"with its neighbours": differs, "are the same as R's": !differs} {
			if strings.Contains(said, phrase) != want {
				t.Errorf("%s: %q should be printed: %v\n%s", name, phrase, want, said)
			}
		}
	}
}

// What R is compared with must be what the user can see: in the result, and in the same with the variance srs.
func TestTheScriptsAnswersAreThoseOfTheTables(t *testing.T) {
	reference.Slow(t)
	numbers := func(c scriptCase, changes job.Options) (all []float64) {
		for _, table := range step(t, c.command, c.files, c.options.With(changes)).Tables {
			for _, column := range table.Columns {
				all = append(all, column.Values...)
			}
		}
		return all
	}
	for _, c := range scriptCases(t) {
		folder := filepath.Join(t.TempDir(), c.name)
		unzipScript(t, c, folder)
		answers := reference.CSV(t, filepath.Join(folder, "quadrat.csv"))
		reported := numbers(c, nil)
		sources := map[string][]float64{"estimate": reported, "se_reported": reported}
		if c.name != "cube" {
			sources["se_srs"] = numbers(c, job.Options{"variance": "srs"})
		}
		for column, shown := range sources {
			for i, v := range answers.Find(column).Values {
				if !math.IsNaN(v) && !slices.Contains(shown, v) {
					t.Errorf("%s: no table has the %s %v of row %d", c.name, column, v, i+1)
				}
			}
		}
	}
}
