package project

import (
	"encoding/json"
	"maps"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/examples"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestAChoiceFollowsItsFindingAndNoOther(t *testing.T) {
	share := func(variable, class string) say.Finding {
		return say.Finding{Kind: say.Share, Variable: variable, Class: class}
	}
	change := func(class string) say.Finding { return say.Finding{Kind: say.Change, Variable: "a", Class: class} }
	remark := say.Finding{Kind: say.Remark}
	before := []say.Finding{share("a", "Good"), share("a/", "Good"), change("Good"), change("Poor"), remark, remark}
	after := []say.Finding{remark, change("Fair"), change("Good"), share("a/", "Good"), remark, share("a", "Poor")}
	for at, want := range []map[int]bool{{5: true}, {3: true}, {2: true}, {}, {0: true}, {4: true}} {
		report := Report{}.WithChoice("step", before, at, true, false)
		if got := report.Chosen("step", after); !maps.Equal(got, want) || len(report.Chosen("ste", after)) > 0 {
			t.Errorf("%v chooses %v, want %v", report.Findings, got, want)
		}
		if left := report.WithChoice("step", before, at, false, false).Findings; len(left) > 0 {
			t.Errorf("%v is left of a choice that was taken back", left)
		}
	}
}

// storedSummary is what release 1.1.0 said of an example, with how the key of each sentence's finding now starts.
// It is "none" for a subpopulation's change that does not survive Holm's adjustment, and so has no sentence.
type storedSummary struct {
	Example, Command string
	Options          job.Options
	Sentences        [][2]string
}

// A kind that is renamed fails this test, and has to be renamed in internal/oldtext and in the test's file too.
func TestSentencesChosenInRelease110AreChosenAfterANewRun(t *testing.T) {
	reference.Slow(t)
	var summaries []storedSummary
	if err := json.Unmarshal(reference.Bytes(t, "testdata/sentences-1.1.0.json"), &summaries); err != nil {
		t.Fatal(err)
	}
	for _, stored := range summaries {
		old := &job.Result{}
		for _, sentence := range stored.Sentences {
			old.Summary = append(old.Summary, sentence[1])
		}
		var files jobtest.Files
		if example, found := examples.Find(stored.Example); found {
			files = jobtest.Files{job.MainInput: {Name: example.File, Data: example.Data()}}
		}
		now := say.Spoken(jobtest.Run(t, engine.Commands(), stored.Command, files, stored.Options).Findings)
		for place, sentence := range stored.Sentences {
			p := Project{}.WithRun(Run{Tool: "step", Options: stored.Options, Result: "old"}).
				WithReport("report", Report{Findings: map[string]bool{"step#" + strconv.Itoa(place): true}})
			report := p.Migrated(Blobs{"old": wire.EncodeResult(old)}).Reports["report"]
			// A new first sentence would mislead a choice by place.
			findings := append([]say.Finding{{Kind: "new"}}, now...)
			key := "none"
			for at := range report.Chosen("step", findings) {
				key = findings[at].Key()
			}
			if !strings.HasPrefix(key, sentence[0]) {
				t.Errorf("%q became %v, which chooses %q and not %q", sentence[1], report.Findings, key, sentence[0])
			}
		}
	}
}
