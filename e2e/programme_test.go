//go:build !js

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/project"
	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/build/site"
	"quadrat/internal/testkit/reference"
)

// desk is a folder of the user's files, and the command line working in it.
type desk struct {
	t               *testing.T
	folder, program string
}

func newDesk(t *testing.T) desk {
	if _, err := site.Compile("..", "./cmd/quadrat", runtime.GOOS, runtime.GOARCH); err != nil {
		t.Fatal(err)
	}
	return desk{t, t.TempDir(), filepath.Join(reference.Root(t), "bin", runtime.GOOS+"-"+runtime.GOARCH, "quadrat")}
}

func (d desk) write(name string, data []byte) string {
	d.t.Helper()
	path := filepath.Join(d.folder, name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		d.t.Fatal(err)
	}
	return path
}

func (d desk) table(name string, table *frame.Frame) string {
	d.t.Helper()
	data, err := formats.Write(name, table)
	if err != nil {
		d.t.Fatal(err)
	}
	return d.write(name, data)
}

func (d desk) run(script string) {
	d.t.Helper()
	for line := range strings.Lines(strings.TrimSpace(script)) {
		command := exec.Command(d.program, strings.Fields(line)...)
		command.Dir = d.folder
		if said, err := command.CombinedOutput(); err != nil {
			d.t.Fatalf("quadrat %s: %s", line, said)
		}
	}
}

func rowsWhere(table *frame.Frame, keep func(i int) bool) *frame.Frame {
	var rows []int
	for i := range table.Len() {
		if keep(i) {
			rows = append(rows, i)
		}
	}
	return table.Take(rows)
}

// lakeCrew visits the sites as they stand in a downloaded file, when so many surveys have gone before.
func lakeCrew(t *testing.T, sites *frame.Frame, surveys int) *frame.Frame {
	lakes, _ := examples.Find("lakes")
	results, err := lakes.After(surveys).Results(sites)
	if err != nil {
		t.Fatal(err)
	}
	return rowsWhere(results, func(i int) bool { return results.Find("status").Text(i) != "Not evaluated" })
}

// Two years of a lake programme, in the page alone and from files, against the command line.
func TestTwoSurveysTheirChangeAndACorrection(t *testing.T) {
	d, p := newDesk(t), openApp(t)
	p.follow("lakes")
	lakes, _ := examples.Find("lakes")
	p.upload("frame", d.write("lakes.csv", lakes.Data()))
	p.press("Choose sites")
	for _, setting := range [][2]string{{"stratum", "region"}, {"n", "60"}, {"over", "15"}, {"seed", "1"}} {
		p.set(setting[0], setting[1])
	}
	p.run()
	first := lakeCrew(t, reference.CSV(t, p.download("CSV")), 0)
	if !slices.Contains(first.Find("status").Levels, "No access") {
		t.Fatal("nobody refused")
	}
	p.press("Add field results")
	p.upload("results", d.table("north.csv", rowsWhere(first, func(i int) bool { return i%2 == 0 })),
		d.table("south.csv", rowsWhere(first, func(i int) bool { return i%2 == 1 })))
	p.run()
	p.shot("programme-crews")
	p.press("Give statuses and adjust weights")
	p.run()

	p.goTo("overview", "")
	p.press("Rename Survey 1")
	p.enter("dialog [name=name]", "2024")
	p.press("Save name")
	p.press("Plan the next survey")
	p.shot("programme-plan")
	p.press("Keep some, and draw new ones")
	p.set("seed", "2")
	p.run()
	p.shot("programme-legacy")
	sites := reference.CSV(t, p.download("CSV"))
	// The crew does not go back to lakes that were dry or refused, and the laboratory has a limit.
	lost, second := map[string]bool{}, lakeCrew(t, sites, 1)
	for i := range first.Len() {
		lost[first.Columns[0].Text(i)] = first.Find("status").Text(i) != "Sampled"
	}
	second = rowsWhere(second, func(i int) bool { return !lost[second.Columns[0].Text(i)] })
	readings := make([]string, second.Len())
	for i, value := range second.Find("phosphorus").Values {
		if readings[i] = second.Find("phosphorus").Text(i); value < 10 {
			readings[i] = "<10"
		}
	}
	p.press("Add field results")
	p.upload("results", d.write("2025.csv", []byte(strings.ReplaceAll(
		string(reference.Bytes(t, d.table("2025.csv", second.With(frame.TextColumn("phosphorus", readings))))), `"`, ""))))
	p.run()
	p.press("Use the limit")
	p.press("Give statuses and adjust weights")
	p.run()
	p.expect(".remarks", "carried over from the last survey")

	p.goTo("estimates", "change")
	p.set("var", "phosphorus")
	p.run()
	p.expect(".summary", "From 2024 to 2025")
	p.expect(".remarks", "Both surveys visited 32 sites") // Thirty were kept, and two were drawn again.
	p.shot("programme-change")
	d.run(`draw lakes.csv --stratum region --n 60 --over 15 --seed 1 --out sites.csv
		stack north.csv south.csv --out 2024.csv
		join sites.csv --results 2024.csv --out survey1.csv
		adjust survey1.csv --table weights --out statuses.csv
		revisit sites.csv --statuses statuses.csv --share 50 --as-legacy --out legacy.csv
		stack sites.csv statuses.csv --places --out places.csv
		draw lakes.csv --stratum region --n 60 --over 15 --seed 2 --legacy legacy.csv --legacy-ids --first-id 106 ` +
		`--earlier places.csv --out sites2.csv`)
	agree := func(nondetects string) float64 {
		t.Helper()
		d.run(`join sites2.csv --results 2025.csv --results-nondetects ` + nondetects + ` --out survey2.csv
			stack survey1.csv survey2.csv --names 2024,2025 --out both.csv
			adjust both.csv --survey survey --out adjusted.csv
			change adjusted.csv --var phosphorus --table mean --out change.csv`)
		p.table("mean")
		got, want := reference.CSV(t, p.download("CSV")), reference.CSV(t, filepath.Join(d.folder, "change.csv"))
		for _, column := range []string{"DiffEst", "StdError", "Estimate_1", "Estimate_2", "nResp_1", "nResp_2"} {
			reference.Close(t, column, got.Find(column).Values[0], want.Find(column).Values[0], 1e-9)
		}
		return got.Find("DiffEst").Values[0]
	}
	before := agree("limit")

	p.goTo("overview", "")
	p.press("2025.csv")
	p.set("nondetects", "half")
	p.goTo("overview", "")
	p.tallShot("programme-overview")
	p.press("Open Change")
	if after := agree("half"); after >= before || p.count("[data-behind]") > 0 {
		t.Errorf("the change went from %v to %v, and the page says %q", before, after, p.text("[data-behind]"))
	}

	p.goTo("report", "report")
	p.click("[name=appendix]")
	p.expectFile(p.download("Download as HTML"), "2025: Statuses and weights", "quadrat stack north.csv south.csv", "quadrat revisit sites.csv")
	stored, blobs := p.downloadProject()
	if result, differing, err := project.Recompute(stored, blobs, 1e-9); err != nil || differing > 0 || len(result.Warnings) > 0 {
		t.Errorf("%v: %s", err, result.JSON())
	}
}
