//go:build js

// Package workers runs the engine in Web Workers: Pool is the page's end, and Serve a worker's.
package workers

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"syscall/js"

	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/internal/page/browser"
)

// Pool starts workers as they are needed, up to its size.
type Pool struct {
	size    int
	spawn   js.Value
	workers []*worker
	// turns holds a token for each busy worker. Those who wait are served in order.
	turns chan struct{}
	calls int
}

type worker struct {
	port     js.Value
	messages chan js.Value
	busy     bool
	// files are the keys of those it holds, the last used first.
	files []string
}

// filesHeld is how many files a worker keeps, so that each crosses to it once.
const filesHeld = 6

// NewPool starts the first worker. Spawn is a JavaScript function that returns a new one.
func NewPool(spawn js.Value, size int) *Pool {
	p := &Pool{size: size, spawn: spawn, turns: make(chan struct{}, size)}
	_ = p.start() // If it fails now it will again when it is needed, where the user can be told.
	return p
}

func (p *Pool) start() (err error) {
	defer browser.Catch(&err)
	w := &worker{port: p.spawn.Invoke(), messages: make(chan js.Value, 16)}
	w.port.Set("onmessage", browser.Listener(func(e js.Value) { w.messages <- e.Get("data") }))
	w.port.Set("onerror", browser.Listener(func(e js.Value) {
		w.messages <- js.ValueOf(map[string]any{"died": browser.Text(e.Get("message"))})
	}))
	p.workers = append(p.workers, w)
	return nil
}

// acquire prefers the earliest worker, which is the likeliest to have the files read already.
func (p *Pool) acquire(ctx context.Context) (*worker, error) {
	select {
	case p.turns <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	idle := func(w *worker) bool { return !w.busy }
	if !slices.ContainsFunc(p.workers, idle) {
		if err := p.start(); err != nil {
			<-p.turns
			return nil, stopped(err.Error())
		}
	}
	w := p.workers[slices.IndexFunc(p.workers, idle)]
	w.busy = true
	return w, nil
}

func (p *Pool) release(w *worker) {
	w.busy = false
	<-p.turns
}

func (p *Pool) end(w *worker) {
	w.port.Call("terminate")
	p.workers = slices.DeleteFunc(p.workers, func(other *worker) bool { return other == w })
}

func stopped(why string) error {
	if why == outOfMemory {
		return problem.New("the computation ran out of memory").
			Fix("Your project is intact. Use a smaller file or fewer sites, or run it on the command line, which can use all the computer's memory.")
	}
	return problem.New("the computation could not run (%s)", cmp.Or(why, "the browser refused to start a worker")).
		Fix("Your project is intact. If Quadrat is inside another page, its content security policy must allow “worker-src blob:”.")
}

func (p *Pool) askAny(ctx context.Context, message map[string]any, task Task) (js.Value, error) {
	w, err := p.acquire(ctx)
	if err != nil {
		return js.Value{}, err
	}
	defer p.release(w)
	return p.ask(ctx, w, message, task)
}

// ask sends one message, with the files of a task, and waits for the answer.
func (p *Pool) ask(ctx context.Context, w *worker, message map[string]any, task Task) (js.Value, error) {
	files, err := w.filesOf(task)
	if err != nil {
		return js.Value{}, err
	}
	w.post(message, files)
	return p.await(ctx, w, task)
}

// await passes a worker's reports to a task until it answers. Cancelling ends the worker.
func (p *Pool) await(ctx context.Context, w *worker, task Task) (js.Value, error) {
	for {
		select {
		case <-ctx.Done():
			p.end(w)
			return js.Value{}, ctx.Err()
		case reply := <-w.messages:
			switch {
			case !reply.Get("died").IsUndefined():
				p.end(w)
				return js.Value{}, stopped(reply.Get("died").String())
			case !reply.Get("fault").IsUndefined():
				fault := &problem.Error{}
				_ = json.Unmarshal([]byte(reply.Get("fault").String()), fault) // The worker wrote it from the same type.
				return js.Value{}, fault
			case !reply.Get("forecast").IsUndefined():
				if task.Forecast != nil {
					task.Forecast(reply.Get("forecast").String())
				}
			case reply.Get("progress").IsUndefined():
				return reply, nil
			case task.Progress != nil:
				task.Progress(reply.Get("progress").Float())
			}
		}
	}
}

// filesOf reads those of a task's files that the worker lacks, if they are not read yet.
func (w *worker) filesOf(task Task) (files map[string]job.File, err error) {
	files = maps.Clone(task.Call.Files)
	for flag, file := range files {
		if task.Read != nil && !slices.Contains(w.files, file.Key) {
			if file.Data, err = task.Read(flag); err != nil {
				return nil, err
			}
			files[flag] = file
		}
	}
	return files, nil
}

// post adds the files that the worker lacks, and tells it which to forget.
func (w *worker) post(message map[string]any, files map[string]job.File) {
	var list, held []any
	moved := movedWith(message)
	for flag, file := range files {
		entry := map[string]any{"flag": flag, "name": file.Name, "key": file.Key}
		if !slices.Contains(w.files, file.Key) {
			array := browser.Array(file.Data)
			entry["bytes"], moved = array, append(moved, array.Get("buffer"))
		}
		w.files = slices.Insert(slices.DeleteFunc(w.files, func(key string) bool { return key == file.Key }), 0, file.Key)
		list = append(list, entry)
	}
	w.files = w.files[:min(len(w.files), max(filesHeld, len(files)))]
	for _, key := range w.files {
		held = append(held, key)
	}
	message["files"], message["held"] = list, held
	w.port.Call("postMessage", message, moved)
}

// movedWith lists the bytes that a message gives away, which spares a copy.
func movedWith(message map[string]any) (moved []any) {
	for _, key := range []string{"input", "values", "result"} {
		if array, ok := message[key].(js.Value); ok {
			moved = append(moved, array.Get("buffer"))
		}
	}
	return moved
}
