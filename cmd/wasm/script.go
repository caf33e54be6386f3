//go:build js

package main

import (
	"context"
	"encoding/json"
	"sync"
	"syscall/js"

	"quadrat/cmd/wasm/workers"
	"quadrat/components/dom"
	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/page/browser"
)

// runForScript is quadrat.run. The request is {command, options, files, workers, signal, onProgress},
// and the promise gives the result as JSON bytes.
func runForScript(pool *workers.Pool, request js.Value) js.Value {
	return browser.Promise(func() (value, rejection js.Value) {
		result, err := compute(pool, request)
		if err == nil {
			return browser.Array(result), js.Undefined()
		}
		fault := problem.From(err)
		details, _ := json.Marshal(fault) // It holds only text and numbers.
		return js.Undefined(), js.ValueOf(map[string]any{"message": fault.Error(), "details": string(details)})
	})
}

func compute(pool *workers.Pool, request js.Value) (result []byte, err error) {
	defer browser.Catch(&err)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if signal := request.Get("signal"); signal.Truthy() {
		abort := browser.Listener(func(js.Value) { cancel() })
		signal.Call("addEventListener", "abort", abort)
		defer abort.Release()
		defer signal.Call("removeEventListener", "abort", abort)
	}
	call := job.Call{Command: request.Get("command").String(), Options: job.Options{}, Files: map[string]job.File{}}
	for _, option := range browser.Items(request.Get("options")) {
		call.Options[option.Index(0).String()] = option.Index(1).String()
	}
	readers := map[string]func() ([]byte, error){}
	for _, entry := range browser.Items(request.Get("files")) {
		flag, file := entry.Get("flag").String(), dom.File(entry.Get("file"))
		call.Files[flag], readers[flag] = job.File{Name: file.Name, Key: entry.Get("key").String()}, sync.OnceValues(file.Read)
	}
	command, err := engine.Lookup(call.Command, call.Options["study"])
	if err != nil {
		return nil, err
	}
	return pool.Compute(ctx, workers.Task{Call: command.Seeded(call), JSON: true, Workers: request.Get("workers").Int(),
		Read:     func(flag string) ([]byte, error) { return readers[flag]() },
		Progress: func(fraction float64) { request.Call("onProgress", fraction) }})
}
