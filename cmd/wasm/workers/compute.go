//go:build js

package workers

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"syscall/js"
	"time"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/internal/browser"
)

// What a worker can be asked.
const (
	// opStart answers with the result, or with the number of parts if the work is split.
	opStart  = "start"
	opPart   = "part"
	opMerge  = "merge"
	opExport = "export"
)

// outOfMemory is what the script round a worker says when Go's runtime has given up.
const outOfMemory = "out of memory"

// Task is a seeded call, and how to run it.
type Task struct {
	// Call's files must have keys.
	Call job.Call
	// Read, unless it is nil, gives the data of a flag's file. It is called only for a worker that lacks it.
	Read func(flag string) ([]byte, error)
	// JSON asks for the result as JSON, not as package wire encodes it.
	JSON bool
	// Workers limits how many are used, unless it is 0.
	Workers int
	// Progress and Partial may be nil.
	Progress func(fraction float64)
	Partial  func(result []byte)
}

// computation is a Task under way.
type computation struct {
	Task
	pool   *Pool
	header map[string]any
	// parts stay in JavaScript's memory: the page has no use for them.
	parts js.Value
	next  int
	tally *job.Tally
	// mergeAfter is when the next early merge is due.
	mergeAfter time.Time
}

// Compute runs a task and returns its encoded result.
func (p *Pool) Compute(ctx context.Context, task Task) ([]byte, error) {
	p.calls++
	options, _ := json.Marshal(task.Call.Options) // A map of strings always encodes.
	task.Progress = seldom(task.Progress, time.Time{})
	c := &computation{Task: task, pool: p,
		header: map[string]any{"id": p.calls, "command": task.Call.Command, "options": string(options), "json": task.JSON}}
	reply, err := c.ask(ctx, map[string]any{"op": opStart}, c.Progress)
	if err == nil && reply.Get("result").IsUndefined() {
		if !reply.Get("live").Bool() {
			c.Partial = nil
		}
		reply, err = c.spread(ctx, reply.Get("parts").Int())
	}
	if err != nil {
		return nil, err
	}
	return browser.Bytes(reply.Get("result")), nil
}

func (c *computation) ask(ctx context.Context, message map[string]any, progress func(float64)) (js.Value, error) {
	maps.Copy(message, c.header)
	return c.pool.ask(ctx, message, c.Task, progress)
}

func (c *computation) spread(ctx context.Context, parts int) (js.Value, error) {
	c.parts, c.tally = js.Global().Get("Array").New(parts), job.NewTally(c.Progress, parts)
	lanes, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var running sync.WaitGroup
	for range slices.Min([]int{parts, c.pool.size, cmp.Or(c.Workers, parts)}) {
		running.Go(func() {
			if err := c.drain(lanes); err != nil {
				fail(err)
			}
		})
	}
	if running.Wait(); lanes.Err() != nil {
		return js.Value{}, context.Cause(lanes)
	}
	return c.ask(ctx, map[string]any{"op": opMerge, "parts": c.parts}, nil)
}

func (c *computation) drain(ctx context.Context) error {
	for c.next < c.parts.Length() {
		part := c.next
		c.next++
		reply, err := c.ask(ctx, map[string]any{"op": opPart, "part": part}, func(f float64) { c.tally.Set(part, f) })
		if err != nil {
			return err
		}
		c.parts.SetIndex(part, reply.Get("values"))
		c.tally.Set(part, 1)
		if c.Partial != nil && c.next < c.parts.Length() && time.Now().After(c.mergeAfter) {
			c.mergeEarly(ctx)
		}
	}
	return nil
}

// mergeEarly takes at most a twentieth of one worker's time. Its failure is not the work's: there
// may be too little done to summarise.
func (c *computation) mergeEarly(ctx context.Context) {
	start := time.Now()
	c.mergeAfter = start.Add(time.Hour)
	if reply, err := c.ask(ctx, map[string]any{"op": opMerge, "parts": c.parts}, nil); err == nil {
		c.Partial(browser.Bytes(reply.Get("result")))
	}
	c.mergeAfter = time.Now().Add(max(500*time.Millisecond, 20*time.Since(start)))
}

// seldom passes on at most five reports a second, counting from the last.
func seldom(report func(float64), last time.Time) func(float64) {
	return func(fraction float64) {
		if report != nil && time.Since(last) > 200*time.Millisecond {
			last = time.Now()
			report(fraction)
		}
	}
}

// Export writes a table in the format of the name's extension.
func (p *Pool) Export(ctx context.Context, name string, table *frame.Frame) ([]byte, error) {
	encoded := wire.EncodeResult(&job.Result{Tables: []*frame.Frame{table}})
	reply, err := p.ask(ctx, map[string]any{"op": opExport, "name": name, "table": browser.Array(encoded)}, Task{}, nil)
	if err != nil {
		return nil, err
	}
	return browser.Bytes(reply.Get("result")), nil
}
