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
	"quadrat/internal/browser"
)

// server is a worker's memory between messages.
type server struct {
	files map[string][]byte
	cache job.Cache
	// work is the split work last prepared, for the call with that id.
	work *job.Work
	id   int
}

// Serve returns the function that answers the page's messages.
func Serve() js.Func {
	s := &server{files: map[string][]byte{}}
	return browser.Listener(func(message js.Value) {
		reply, err := s.answer(message)
		if err != nil {
			fault, _ := json.Marshal(problem.From(err)) // It holds only text and numbers.
			reply = map[string]any{"fault": string(fault)}
		}
		var moved []any
		if result, ok := reply["result"].(js.Value); ok {
			moved = append(moved, result.Get("buffer"))
		}
		browser.Window().Call("postMessage", reply, moved)
	})
}

func (s *server) answer(message js.Value) (reply map[string]any, err error) {
	defer browser.Catch(&err)
	files, op := s.receiveFiles(message), message.Get("op").String()
	if op == opExport {
		return export(message)
	}
	work, err := s.prepared(message, files)
	switch {
	case err != nil:
		return nil, err
	case op == opPart:
		values, err := work.RunPart(message.Get("part").Int())
		return map[string]any{"values": browser.Array(wire.EncodeNumbers(values))}, err
	case op == opStart && work.Parts() > 0:
		return map[string]any{"parts": work.Parts(), "live": work.Live()}, nil
	}
	parts := make([][]float64, work.Parts())
	for i := range parts {
		if part := message.Get("parts").Index(i); part.Truthy() {
			parts[i] = wire.DecodeNumbers(browser.Bytes(part))
		}
	}
	result, err := work.Merge(parts)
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
	call := job.Call{Command: message.Get("command").String(), Files: files}
	if err := json.Unmarshal([]byte(message.Get("options").String()), &call.Options); err != nil {
		return nil, err
	}
	command, err := engine.Lookup(call.Command, call.Options["study"])
	if err != nil {
		return nil, err
	}
	work, err := command.Prepare(call, &s.cache, seldom(func(fraction float64) {
		browser.Window().Call("postMessage", map[string]any{"progress": fraction})
	}, time.Now()))
	if err == nil && work.Parts() > 0 {
		s.work, s.id = work, id
	}
	return work, err
}

func export(message js.Value) (map[string]any, error) {
	result, err := wire.DecodeResult(browser.Bytes(message.Get("table")))
	if err != nil {
		return nil, err
	}
	data, err := formats.Write(message.Get("name").String(), result.Tables[0])
	return map[string]any{"result": browser.Array(data)}, err
}
