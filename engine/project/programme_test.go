package project

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"

	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestFormat1BecomesOneFrameAndOneFixedSurvey(t *testing.T) {
	_, p, _ := format1(t)
	frames, surveys := []Frame{{ID: "1", Name: "simulated_lakes", Layer: p.Frame}}, []Survey{{Name: "Survey 1", Frame: "1", Fixed: true}}
	if !cmp.Equal(p.Frames, frames) || !cmp.Equal(p.Surveys, surveys) || len(p.Behind()) > 0 {
		t.Errorf("it opened as %s", p.Marshal())
	}
}

func behind(p Project) []string { return slices.Sorted(maps.Keys(p.Behind())) }

func corrected(p Project, name string) Project {
	file, _ := p.File(name)
	file.Checksum += "'"
	return p.WithFile(file)
}

func TestACorrectionReachesAllThatRestsOnItButNoDraw(t *testing.T) {
	_, p, _ := format1(t)
	for file, want := range map[string][]string{
		"simulated_field_results.csv": {"adjust", "estimate", "join"}, "adjusted.csv": {"estimate"}, p.Frame: {"balance"},
	} {
		if got := behind(corrected(p, file)); !slices.Equal(got, want) {
			t.Errorf("after a change to %s, %q are behind", file, got)
		}
	}
}

// step adds a run that reads the files and makes one of its own name.
func step(p Project, id string, reads ...string) Project {
	run := Run{Tool: id, Inputs: map[string]File{}, Output: id + ".csv"}
	for k, name := range reads {
		run.Inputs[job.InputFlag(k)], _ = p.File(name)
	}
	return p.WithResult(run, File{Name: run.Output, Checksum: id, MadeBy: id})
}

// Each step reads the two before it, so a search without a memory would take 2^60 turns.
func TestLongChainsAndLoopsAreTraced(t *testing.T) {
	p := Project{Files: []File{{Name: "0.csv"}, {Name: "1.csv"}}}
	for k := 2; k < 90; k++ {
		p = step(p, strconv.Itoa(k), strconv.Itoa(k-1)+".csv", strconv.Itoa(k-2)+".csv")
	}
	if n := len(corrected(p, "0.csv").Behind()); n != 88 || len(p.Behind()) > 0 {
		t.Errorf("%d steps are behind", n)
	}
	if looped := step(p, "2", "89.csv"); len(looped.Behind()) > 0 {
		t.Errorf("%q are behind", behind(looped))
	}
}

func TestAFrameFollowsItsRecipe(t *testing.T) {
	p := Project{Files: []File{{Name: "land.gpkg", Checksum: "land"}}}.WithNewFrame("land.gpkg")
	p = step(p, "krige", p.Frame)
	p.Runs[0].Follows = map[string][]string{job.MainInput: {FrameSource(p.FrameID)}}
	p, clip := p.WithRecipeStep(p.Frames[0], 0, "prepare")
	if p.Frame != "land.gpkg" || len(p.Behind()) > 0 {
		t.Errorf("a step that has not run made the frame %s", p.Frame)
	}
	p, keep := step(p, clip, "land.gpkg").WithRecipeStep(p.Frames[0], 1, "prepare")
	if p = step(p, keep, clip+".csv"); p.Frame != keep+".csv" || !slices.Equal(behind(p), []string{"krige"}) {
		t.Errorf("the frame is %s, and %q are behind", p.Frame, behind(p))
	}
	swapped := p.Frames[0]
	swapped.Steps = []string{keep, clip}
	if q := p.WithFrame(swapped); q.Frame != clip+".csv" || len(q.Behind()) != 3 {
		t.Errorf("with the steps swapped the frame is %s, and %q are behind", q.Frame, behind(q))
	}
	if q := p.WithoutStep(clip); !slices.Equal(behind(q), []string{"krige", keep}) || len(q.Files) != len(p.Files)-1 || len(p.Frames[0].Steps) != 2 {
		t.Errorf("without the first step: %s", q.Marshal())
	}
}

func TestADuplicateOwnsItsPartsAndASurveyItsAnalyses(t *testing.T) {
	p, survey := Project{Files: []File{{Name: "a-2.csv"}}}.NewID()
	if survey != "3" {
		t.Errorf("the ID %s could give a file the name of a layer", survey)
	}
	p = p.WithSurvey(Survey{ID: survey, Name: "2025"})
	first := StepID("estimate", survey)
	gathered := PartID(first, "input") + ".csv"
	p = step(step(p, PartID(first, "input"), "a-2.csv"), first, gathered).WithSettings(first, job.Options{"input": gathered})
	p, twin := p.WithDuplicate(first, "Copy")
	alone := p.WithoutStep(first)
	if _, found := alone.File(alone.Settings[twin]["input"]); !found || len(alone.Behind()) > 0 || len(p.AnalysesOf("estimate", survey)) != 2 {
		t.Errorf("the copy needs its original: %s", alone.Marshal())
	}
	if got := behind(corrected(alone, "a-2.csv")); !slices.Equal(got, []string{twin, PartID(twin, "input")}) {
		t.Errorf("%q are behind", got)
	}
	if left := p.WithoutSurvey(survey); len(left.Runs)+len(left.Settings)+len(left.Analyses) > 0 || len(left.Files) != 1 || len(left.Surveys) != 1 {
		t.Errorf("the survey left %s", left.Marshal())
	}
}

func TestOnlyAMatchingCorrectionExplainsADifference(t *testing.T) {
	_, p, blobs := format1(t)
	run, _ := p.Run("join")
	stored, _ := wire.DecodeResult(blobs[run.Result])
	stored.Tables[0].Find("wgt").Values[0], stored.Tables[0].Find("ip").Values[0] = 1, 1
	p.Runs, blobs[run.Result] = []Run{run}, wire.EncodeResult(stored)
	fitting := correction{wrongIn: first, commands: []string{"join"}, when: "results", columns: []string{"wg?", "ip"}, what: "the weights"}
	result, differing, err := recompute(p, blobs, 1e-9, []correction{fitting})
	if err != nil || differing > 0 {
		t.Fatalf("%v: %s", err, result.JSON())
	}
	jobtest.Mentions(t, result.Warnings, "stored by Quadrat 1.0.0, because this release corrects the weights")
	for name, alter := range map[string]func(*correction){
		"release": func(c *correction) { c.wrongIn = []string{"0.9.0"} }, "command": func(c *correction) { c.commands = []string{"draw"} },
		"setting": func(c *correction) { c.when = "loose" }, "columns": func(c *correction) { c.columns = c.columns[:1] },
		"table": func(c *correction) { c.tables = []string{"total"} },
	} {
		other := fitting
		alter(&other)
		if _, differing, _ := recompute(p, blobs, 1e-9, []correction{other}); differing == 0 {
			t.Errorf("a correction of another %s explained it", name)
		}
	}
}

// format2 was saved by the workbench: a prepared frame of the simulated lakes; a draw that was added to,
// with results from two files and two estimates; a revisit; a draw with legacy sites; and a change.
func TestFormat2OpensWholeAndRecomputes(t *testing.T) {
	data := reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", "format2.quadrat"))
	p, blobs, err := Unpack("format2.quadrat", data, nil)
	if err != nil {
		t.Fatal(err)
	}
	var plans []Plan
	for _, survey := range p.Surveys {
		plans = append(plans, survey.Plan)
	}
	analyses := p.AnalysesOf("estimate", FirstSurvey)
	if !slices.Equal(plans, []Plan{"", Revisit, Legacy}) || !p.Surveys[0].Fixed || p.Surveys[1].Year != 2025 || len(p.Runs) != 15 ||
		len(p.Frames[0].Steps) != 1 || p.Frame == p.Frames[0].Layer || len(analyses) != 2 || analyses[1].Name != "By region" || len(p.Behind()) > 0 {
		t.Fatalf("it opened as %s", p.Marshal())
	}
	if got := behind(corrected(p, "laboratory.csv")); !slices.Contains(got, "change") || slices.Contains(got, "draw") {
		t.Errorf("after a correction %q are behind", got)
	}
	if result, differing, err := Recompute(p, blobs, 1e-9); err != nil || differing > 0 {
		t.Errorf("%v: %s", err, result.JSON())
	}
}
