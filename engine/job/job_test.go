package job_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

type echo struct {
	Input  job.Input `flag:"input" label:"File"`
	Other  job.Input `flag:"other"`
	Method string    `flag:"method" enum:"a=First,b" default:"a"`
	Sizes  []int     `flag:"sizes" min:"1" max:"9"`
	Names  []string  `flag:"names"`
	Spread *float64  `flag:"spread" when:"method=b" required:"true" label:"Spread" help:"Give the spread."`
	Crash  bool      `flag:"crash"`
}

func (e *echo) Run(ctx *job.Context) (*job.Result, error) {
	if e.Crash {
		panic("a bug")
	}
	if e.Other.Given() {
		if _, err := ctx.Load(e.Other); err != nil {
			return nil, err
		}
	}
	return &job.Result{Summary: []string{fmt.Sprintf("%s %v %q %v", e.Method, e.Sizes, e.Names, e.Spread != nil)}}, nil
}

type sums struct{ job.Random }

func (s *sums) Plan(ctx *job.Context) (*job.Plan, error) {
	return &job.Plan{Parts: 40, Live: true,
		RunPart: func(i int) ([]float64, error) { return []float64{rng.New(s.Seed, "part", i).Float64()}, nil },
		Merge: func(parts [][]float64) (*job.Result, error) {
			if parts[0] == nil {
				ctx.Warn("Not finished.")
			}
			return &job.Result{Tables: []*frame.Frame{frame.New("all", frame.NumberColumn("v", slices.Concat(parts...)))}}, nil
		}}, nil
}

// squares hands out two rounds, and squares in the second what came of the first.
type squares struct {
	Last float64 `flag:"last" default:"9"`
}

func (*squares) RunPart(input []float64) []float64 {
	if input[0] < 0 {
		panic("a bug")
	}
	return []float64{input[0] * input[0]}
}

func (s *squares) Run(ctx *job.Context) (*job.Result, error) {
	parts := [][]float64{{1}, {2}, {3}, {s.Last}}
	for _, from := range []float64{0, 0.5} {
		parts = ctx.Spread(job.Round{Parts: len(parts), Input: func(i int) []float64 { return parts[i] }, From: from, To: from + 0.5})
	}
	return &job.Result{Summary: []string{fmt.Sprint(parts)}}, nil
}

func TestRoundsComeBackInOrderOrFailTheRun(t *testing.T) {
	command := job.NewCommand("squares", "", &squares{})
	for _, workers := range []int{1, 3} {
		var seen []float64
		result, err := command.Run(job.Call{}, workers, func(fraction float64) { seen = append(seen, 8*fraction) })
		if err != nil || result.Summary[0] != "[[1] [16] [81] [6561]]" || !slices.Equal(seen, []float64{1, 2, 3, 4, 5, 6, 7, 8}) {
			t.Errorf("%d workers: %v, %v, with progress %v", workers, result, err, seen)
		}
		_, err = command.Run(job.Call{Options: job.Options{"last": "-1"}}, workers, nil)
		if err == nil || strings.Count(err.Error(), "a fault of its own") != 1 {
			t.Errorf("%d workers: got %v", workers, err)
		}
	}
}

var commands = []job.Command{job.NewCommand("echo", "", &echo{}), job.NewSplitCommand("sums", "", &sums{})}

func TestOptionsFillTheRequest(t *testing.T) {
	result := jobtest.Run(t, commands, "echo", nil, job.Options{"method": "B", "sizes": "2, 3", "names": `x\,y,z`, "spread": "0", "seed": "1"})
	jobtest.Mentions(t, result.Summary, `b [2 3] ["x,y" "z"] true`)
}

func TestASettingThatDoesNotApplyIsReported(t *testing.T) {
	result := jobtest.Run(t, commands, "echo", nil, job.Options{"spread": "2"})
	jobtest.Mentions(t, result.Summary, "false")
	jobtest.Mentions(t, result.Warnings, `"spread" was not used`)
}

func TestBadOptionsNameTheirFlag(t *testing.T) {
	for _, c := range []struct{ flag, value, blamed, phrase string }{
		{"method", "c", "method", "a, b"}, {"sizes", "1.5", "sizes", "whole"}, {"sizes", "10", "sizes", "at most 9"},
		{"sizes", "NaN", "sizes", "not a number"}, {"method", "b", "spread", "needed"}, {"colour", "red", "", `no setting "colour"`},
		{"other", "a.csv", "other", "must be a file"},
	} {
		if blamed := jobtest.Refused(t, commands, "echo", nil, job.Options{c.flag: c.value}, c.phrase); blamed != c.blamed {
			t.Errorf("--%s %s blames %q", c.flag, c.value, blamed)
		}
	}
}

func TestASecondFileHasItsOwnReadingFlags(t *testing.T) {
	files := jobtest.Files{"other": {Name: "b.csv", Data: []byte("x,y\n1,2\n")}}
	if blamed := jobtest.Refused(t, commands, "echo", files, job.Options{"other-x": "east"}, "b.csv", "east"); blamed != "other-x" {
		t.Errorf("blames %q", blamed)
	}
}

func TestAPanicBecomesAMessage(t *testing.T) {
	if _, err := jobtest.Try(t, commands, "echo", nil, job.Options{"crash": "true"}); err == nil || !strings.Contains(err.Error(), "a bug") {
		t.Errorf("got %v", err)
	}
}

func TestAPickedSeedRepeatsOnAnyNumberOfWorkers(t *testing.T) {
	done := 0.0
	first, err := commands[1].Run(job.Call{}, 5, func(fraction float64) { done = fraction })
	if err != nil || first.Seed == "" || done != 1 {
		t.Fatalf("progress %v, error %v", done, err)
	}
	again, err := commands[1].Run(job.Call{Options: job.Options{"seed": first.Seed}}, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	reference.Match(t, again.Tables[0], first.Tables[0], 0)
}

func TestAnEarlyMergeLeavesNoWarningBehind(t *testing.T) {
	work, err := commands[1].Prepare(job.Call{Options: job.Options{"seed": "1"}}, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	early, _ := work.Merge(make([][]float64, 40))
	late, _ := work.Merge(slices.Repeat([][]float64{{1}}, 40))
	if len(early.Warnings) != 1 || len(late.Warnings) != 0 {
		t.Errorf("early %q, late %q", early.Warnings, late.Warnings)
	}
}

func TestJSONHasNullForMissingValues(t *testing.T) {
	result := job.Result{Seed: "7", Tables: []*frame.Frame{frame.New("t",
		frame.NumberColumn("n", []float64{0.1, math.NaN(), math.Inf(1)}), frame.TextColumn("s", []string{`a"`, "", "007"}))}}
	const want = `{"tables":{"t":{"columns":["n","s"],"rows":[[0.1,"a\""],[null,null],[null,"007"]]}},"summary":[],"notes":[],"warnings":[],"findings":[],"messages":[],"seed":7}`
	if got := result.JSON(); string(got) != want || !json.Valid(got) {
		t.Errorf("got %s", got)
	}
}
