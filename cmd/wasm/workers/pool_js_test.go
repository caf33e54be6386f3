package workers

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"syscall/js"
	"testing"
	"time"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/internal/page/browser"
)

// fakeWorker is the far end of a message channel, which copies and moves data as a worker's port does.
type fakeWorker struct {
	page, own js.Value
	asked     []js.Value
	ended     bool
}

func (w *fakeWorker) reply(message map[string]any) { w.own.Call("postMessage", message) }
func (w *fakeWorker) finish(result string) {
	w.reply(map[string]any{"result": browser.Array([]byte(result))})
}

// fleet is a pool of fake workers.
type fleet struct {
	*Pool
	started []*fakeWorker
}

// newFleet has each message answered in a goroutine of its own.
func newFleet(size int, answer func(w *fakeWorker, message js.Value)) *fleet {
	f := &fleet{}
	spawn := js.FuncOf(func(js.Value, []js.Value) any {
		channel := browser.Window().Get("MessageChannel").New()
		w := &fakeWorker{page: channel.Get("port1"), own: channel.Get("port2")}
		w.page.Set("terminate", browser.Listener(func(js.Value) {
			w.ended = true
			w.page.Call("close")
		}))
		w.own.Set("onmessage", browser.Listener(func(event js.Value) {
			w.asked = append(w.asked, event.Get("data"))
			go answer(w, event.Get("data"))
		}))
		f.started = append(f.started, w)
		return w.page
	})
	f.Pool = NewPool(spawn.Value, size)
	return f
}

func (f *fleet) want(t *testing.T, task Task, want string) {
	t.Helper()
	if got, err := f.Compute(t.Context(), task); err != nil || string(got) != want {
		t.Errorf("the result is %q (%v), want %q", got, err, want)
	}
}

func command(name string) Task { return Task{Call: job.Call{Command: name}} }

const alphabet = "abcdefgh"

// spell is work whose parts are the letters of the alphabet. The command "rounds" hands them out as a
// round's inputs, and any other as a plan. Earlier parts take longer.
func spell(w *fakeWorker, message js.Value) {
	letter := func(part int) js.Value { return browser.Array([]byte{alphabet[part]}) }
	switch op := message.Get("op").String(); {
	case op == opStart && message.Get("command").String() == "rounds":
		w.reply(map[string]any{"parts": len(alphabet), "from": 0, "to": 1})
		for part := range len(alphabet) {
			w.reply(map[string]any{"part": part, "input": letter(part)})
		}
	case op == opStart:
		w.reply(map[string]any{"parts": len(alphabet), "live": message.Get("command").String() == "live"})
	case op == opPart:
		part := message.Get("part").Int()
		time.Sleep(time.Duration(len(alphabet)-part) * time.Millisecond)
		values := message.Get("input")
		if values.IsUndefined() {
			values = letter(part)
		}
		w.reply(map[string]any{"values": values})
	default:
		merged := []byte(strings.Repeat("-", len(alphabet)))
		for part, values := range browser.Items(message.Get("parts")) {
			if values.Truthy() {
				merged[part] = browser.Bytes(values)[0]
			}
		}
		w.finish(string(merged))
	}
}

func TestPartsRunOnceAndAreMergedInOrder(t *testing.T) {
	for _, name := range []string{"plan", "rounds"} {
		for limit, workers := range map[int]int{0: 3, 1: 1, 2: 2, 9: 3} {
			f := newFleet(3, spell)
			task := command(name)
			task.Workers = limit
			f.want(t, task, alphabet)
			messages := 0
			for _, w := range f.started {
				messages += len(w.asked)
			}
			if len(f.started) != workers || messages != len(alphabet)+2 {
				t.Errorf("%s, limit %d: %d workers got %d messages", name, limit, len(f.started), messages)
			}
		}
	}
}

func TestRoundsFinishWhenEveryWorkerLeadsOne(t *testing.T) {
	f := newFleet(2, spell)
	var running sync.WaitGroup
	for _, name := range []string{"rounds", "rounds", "plan", "rounds"} {
		running.Go(func() { f.want(t, command(name), alphabet) })
	}
	running.Wait()
	if len(f.started) != 2 {
		t.Errorf("%d workers were started", len(f.started))
	}
}

func TestOnlyLiveWorkIsMergedEarly(t *testing.T) {
	for name, want := range map[string]string{"live": "a-------", "plan": ""} {
		first := ""
		task := command(name)
		task.Partial = func(result []byte) {
			if first == "" {
				first = string(result)
			}
		}
		newFleet(1, spell).want(t, task, alphabet)
		if first != want {
			t.Errorf("%s: the first early result is %q, want %q", name, first, want)
		}
	}
}

func TestReportsReachTheTask(t *testing.T) {
	f := newFleet(1, func(w *fakeWorker, _ js.Value) {
		w.reply(map[string]any{"forecast": "A minute."})
		w.reply(map[string]any{"progress": 0.5})
		w.finish("done")
	})
	var heard []string
	f.want(t, Task{
		Forecast: func(sentence string) { heard = append(heard, sentence) },
		Progress: func(fraction float64) { heard = append(heard, fmt.Sprint(fraction)) },
	}, "done")
	if !slices.Equal(heard, []string{"A minute.", "0.5"}) {
		t.Errorf("the task heard %q", heard)
	}
	f.want(t, Task{}, "done")
}

// echoFile answers with the file's bytes, or with nothing if it was sent none.
func echoFile(w *fakeWorker, message js.Value) {
	if bytes := message.Get("files").Index(0).Get("bytes"); bytes.Truthy() {
		w.reply(map[string]any{"result": bytes})
	} else {
		w.finish("")
	}
}

// withFile is a task whose one file holds its key.
func withFile(name, key string, reads *int) Task {
	task := command(name)
	task.Call.Files = map[string]job.File{job.MainInput: {Name: "sites.csv", Key: key}}
	task.Read = func(string) ([]byte, error) {
		*reads++
		return []byte(key), nil
	}
	return task
}

func TestAFileCrossesOnceUntilItIsForgotten(t *testing.T) {
	f := newFleet(2, echoFile)
	reads := 0
	for key := range filesHeld {
		f.want(t, withFile("", fmt.Sprint(key), &reads), fmt.Sprint(key))
	}
	f.want(t, withFile("", "0", &reads), "")
	f.want(t, withFile("", "another", &reads), "another")
	f.want(t, withFile("", "0", &reads), "")
	f.want(t, withFile("", "1", &reads), "1") // It had gone unused for longest.
	asked := f.started[0].asked
	if held := asked[len(asked)-1].Get("held").Length(); reads != filesHeld+2 || held != filesHeld {
		t.Errorf("%d files were read, and %d are held", reads, held)
	}
}

func TestCancellingEndsTheWorkerAndItsFilesAreSentAgain(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	f := newFleet(1, func(w *fakeWorker, message js.Value) {
		if message.Get("command").String() == "endless" {
			cancel()
		} else {
			echoFile(w, message)
		}
	})
	reads := 0
	if _, err := f.Compute(ctx, withFile("endless", "key", &reads)); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	if !f.started[0].ended {
		t.Error("the worker runs on")
	}
	f.want(t, withFile("", "key", &reads), "key")
}

func TestAFailedPartFailsItsTaskAndNoOther(t *testing.T) {
	encoded, _ := json.Marshal(problem.New("row 3 is wrong"))
	fault := map[string]any{"fault": string(encoded)}
	for phrase, fail := range map[string]func(w *fakeWorker){
		"row 3 is wrong":    func(w *fakeWorker) { w.reply(fault) },
		"ran out of memory": func(w *fakeWorker) { w.reply(map[string]any{"died": outOfMemory}) },
		"(crash)":           func(w *fakeWorker) { w.page.Call("onerror", map[string]any{"message": "crash"}) },
	} {
		for _, name := range []string{"plan", "rounds"} {
			f := newFleet(3, func(w *fakeWorker, message js.Value) {
				if message.Get("id").Int() == 1 && message.Get("part").Equal(js.ValueOf(4)) {
					fail(w)
				} else {
					spell(w, message)
				}
			})
			if _, err := f.Compute(t.Context(), command(name)); err == nil || !strings.Contains(err.Error(), phrase) {
				t.Errorf("%s: the error is %v, and should say %q", name, err, phrase)
			}
			if len(f.turns) != 0 {
				t.Errorf("%s, %s: %d workers are still busy", name, phrase, len(f.turns))
			}
			f.want(t, command(name), alphabet)
		}
	}
}

func TestABrowserThatStartsNoWorkerIsExplainedEachTime(t *testing.T) {
	pool := NewPool(browser.Window().Call("eval", `() => { throw new DOMException("no", "SecurityError"); }`), 1)
	for range 2 {
		if _, err := pool.Compute(t.Context(), Task{}); err == nil || !strings.Contains(err.Error(), "SecurityError") {
			t.Errorf("the error is %v", err)
		}
	}
}
