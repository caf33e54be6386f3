package workers

import (
	"errors"
	"fmt"
	"syscall/js"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/page/browser"
)

// servedFleet has one worker, which Serve answers for.
func servedFleet(t *testing.T) *fleet {
	serve := Serve()
	f := newFleet(1, func(_ *fakeWorker, message js.Value) { serve.Invoke(message) })
	window := browser.Window()
	original := window.Get("postMessage")
	t.Cleanup(func() { window.Set("postMessage", original) })
	port := f.started[0].own
	window.Set("postMessage", port.Get("postMessage").Call("bind", port))
	return f
}

func plots() map[string]job.File {
	text := []byte("x,y,yield\n")
	for i := range 100 {
		text = fmt.Appendf(text, "%d,%d,%d\n", 1000+i%10, 1000+i/10, i*i%17)
	}
	return map[string]job.File{job.MainInput: {Name: "plots.csv", Key: "plots", Data: text}}
}

func TestAWorkerGivesWhatTheEngineGives(t *testing.T) {
	f := servedFleet(t)
	for name, options := range map[string]job.Options{
		"draw":    {"n": "5", "seed": "1"},
		"compare": {"var": "yield", "n": "10", "designs": "srs,grts", "trials": "40", "seed": "1"},
	} {
		call := job.Call{Command: name, Options: options, Files: plots()}
		direct, err := engine.Lookup(name, "")
		if err != nil {
			t.Fatal(err)
		}
		result, err := direct.Run(call, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		f.want(t, Task{Call: call, JSON: true}, string(result.JSON()))
	}
}

func TestARefusalCrossesWithItsSettingAndKeepsTheWorker(t *testing.T) {
	f := servedFleet(t)
	call := job.Call{Command: "draw", Options: job.Options{"n": "5", "stratum": "absent", "seed": "1"}, Files: plots()}
	_, err := f.Compute(t.Context(), Task{Call: call})
	if fault, ok := errors.AsType[*problem.Error](err); !ok || fault.Flag != "stratum" || f.started[0].ended {
		t.Errorf("the error is %#v", err)
	}
}

func TestATableIsExportedByItsExtension(t *testing.T) {
	f := servedFleet(t)
	table := frame.New("totals", frame.NumberColumn("total", []float64{1.5}))
	got, err := f.Export(t.Context(), "totals.csv", table)
	want, _ := formats.Write("totals.csv", table)
	if err != nil || len(got) == 0 || string(got) != string(want) {
		t.Errorf("the file is %q (%v), want %q", got, err, want)
	}
	if _, err := f.Export(t.Context(), "totals.unknown", table); err == nil {
		t.Error("an unknown format was written")
	}
}
