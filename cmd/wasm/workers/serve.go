//go:build js

package workers

import (
	"encoding/json"
	"maps"
	"slices"
	"syscall/js"
	"time"

	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/formats"
	"quadrat/internal/page/browser"
)

// server is a worker's memory between messages.
type server struct {
	files map[string][]byte
	cache job.Cache
	// work is the split work last prepared, for the call with that id.
	work *job.Work
	id   int
	// waiting takes the parts of a round to the run that handed them out. It is nil between rounds.
	waiting chan [][]float64
	// ballast is never read. Without it the heap is so small that even a short command waits for a collection.
	ballast []byte
}

// Serve returns the function that answers the page's messages.
func Serve() js.Func {
	s := &server{files: map[string][]byte{}}
	return browser.Listener(func(message js.Value) {
		if waiting := s.waiting; waiting != nil && message.Get("op").String() == opMerge {
			s.waiting = nil
			waiting <- partsIn(message)
			return
		}
		go func() {
			reply, err := s.answer(message)
			if err != nil {
				fault, _ := json.Marshal(problem.From(err)) // It holds only text and numbers.
				reply = map[string]any{"fault": string(fault)}
			}
			post(reply)
		}()
	})
}

func post(reply map[string]any) { browser.Window().Call("postMessage", reply, movedWith(reply)) }

func numbers(values []float64) js.Value { return browser.Array(wire.EncodeNumbers(values)) }

// partsIn has nil for a part that is not finished.
func partsIn(message js.Value) (parts [][]float64) {
	if list := message.Get("parts"); list.Truthy() {
		parts = make([][]float64, list.Length())
		for i, part := range browser.Items(list) {
			if part.Truthy() {
				parts[i] = wire.DecodeNumbers(browser.Bytes(part))
			}
		}
	}
	return parts
}

// spread hands a round to the page. While the run waits, this worker answers for parts like any other.
func (s *server) spread(r job.Round) ([][]float64, error) {
	done := make(chan [][]float64, 1)
	s.waiting = done
	post(map[string]any{"parts": r.Parts, "from": r.From, "to": r.To})
	for i := range r.Parts {
		post(map[string]any{"part": i, "input": numbers(r.Input(i))})
	}
	return <-done, nil
}

func (s *server) answer(message js.Value) (reply map[string]any, err error) {
	defer browser.Catch(&err)
	files, op := s.receiveFiles(message), message.Get("op").String()
	if op == opExport {
		return export(message)
	}
	if input := message.Get("input"); input.Truthy() {
		return runShared(message, input)
	}
	if s.ballast == nil {
		s.ballast = make([]byte, 8<<20)
	}
	work, err := s.prepared(message, files)
	switch {
	case err != nil:
		return nil, err
	case op == opPart:
		values, err := work.RunPart(message.Get("part").Int())
		return map[string]any{"values": numbers(values)}, err
	case op == opStart && work.Parts() > 0:
		return map[string]any{"parts": work.Parts(), "live": work.Live()}, nil
	}
	result, err := work.Merge(partsIn(message))
	switch {
	case err != nil:
		return nil, err
	case message.Get("json").Bool():
		return map[string]any{"result": browser.Array(result.JSON())}, nil
	}
	return map[string]any{"result": browser.Array(wire.EncodeResult(result))}, nil
}

func (s *server) receiveFiles(message js.Value) map[string]job.File {
	held := browser.Items(message.Get("held"))
	maps.DeleteFunc(s.files, func(key string, _ []byte) bool {
		return !slices.ContainsFunc(held, func(v js.Value) bool { return v.String() == key })
	})
	entries, files := browser.Items(message.Get("files")), map[string]job.File{}
	for _, entry := range entries {
		key := entry.Get("key").String()
		if bytes := entry.Get("bytes"); bytes.Truthy() {
			s.files[key] = browser.Bytes(bytes)
		}
		files[entry.Get("flag").String()] = job.File{Name: entry.Get("name").String(), Data: s.files[key], Key: key}
	}
	return files
}

func (s *server) prepared(message js.Value, files map[string]job.File) (*job.Work, error) {
	id := message.Get("id").Int()
	if s.work != nil && s.id == id {
		return s.work, nil
	}
	command, options, err := commandOf(message)
	if err != nil {
		return nil, err
	}
	host := job.Host{
		Progress: seldom(func(fraction float64) { post(map[string]any{"progress": fraction}) }, time.Now()),
		Forecast: func(sentence string) { post(map[string]any{"forecast": sentence}) },
	}
	if message.Get("shared").Bool() {
		host.Spread = s.spread
	}
	work, err := command.PrepareOn(job.Call{Command: command.Name, Options: options, Files: files}, &s.cache, host)
	if err == nil && work.Parts() > 0 {
		s.work, s.id = work, id
	}
	return work, err
}

func commandOf(message js.Value) (command job.Command, options job.Options, err error) {
	if err = json.Unmarshal([]byte(message.Get("options").String()), &options); err == nil {
		command, err = engine.Lookup(message.Get("command").String(), options["study"])
	}
	return command, options, err
}

func runShared(message, input js.Value) (map[string]any, error) {
	command, _, err := commandOf(message)
	if err != nil {
		return nil, err
	}
	values, err := command.RunShared(wire.DecodeNumbers(browser.Bytes(input)))
	return map[string]any{"values": numbers(values)}, err
}

func export(message js.Value) (map[string]any, error) {
	result, err := wire.DecodeResult(browser.Bytes(message.Get("table")))
	if err != nil {
		return nil, err
	}
	data, err := formats.Write(message.Get("name").String(), result.Tables[0])
	return map[string]any{"result": browser.Array(data)}, err
}
