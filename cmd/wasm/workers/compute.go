//go:build js

package workers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"sync"
	"syscall/js"
	"time"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/internal/page/browser"
)

// What a worker can be asked.
const (
	// opStart and opMerge answer with the result, or with a number of parts. Those of a job.Round are followed
	// by their inputs, and the worker then waits in the middle of its run for their merge.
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
	// Progress, Forecast and Partial may be nil.
	Progress func(fraction float64)
	Forecast func(sentence string)
	Partial  func(result []byte)
}

// computation is a Task under way.
type computation struct {
	Task
	pool   *Pool
	header map[string]any
	// parts and inputs stay in JavaScript's memory: the page has no use for them.
	parts js.Value
	// inputs is nil unless the parts are a round's.
	inputs chan js.Value
	// next is the first part that no worker has taken, and allTaken is called when there is none.
	next     int
	allTaken func()
	tally    *job.Tally
	// mergeAfter is when the next early merge is due.
	mergeAfter time.Time
}

// Compute runs a task and returns its encoded result.
func (p *Pool) Compute(ctx context.Context, task Task) ([]byte, error) {
	p.calls++
	options, _ := json.Marshal(task.Call.Options) // A map of strings always encodes.
	task.Progress = seldom(task.Progress, time.Time{})
	task.Workers = min(cmp.Or(task.Workers, p.size), p.size)
	c := &computation{Task: task, pool: p, header: map[string]any{"id": p.calls, "command": task.Call.Command,
		"options": string(options), "json": task.JSON, "shared": task.Workers > 1}}
	reply, err := c.lead(ctx)
	if err == nil && reply.Get("result").IsUndefined() {
		if !reply.Get("live").Bool() {
			c.Partial = nil
		}
		if err = c.spread(ctx, nil, reply.Get("parts").Int(), c.Progress); err == nil {
			reply, err = c.merge(ctx)
		}
	}
	if err != nil {
		return nil, err
	}
	return browser.Bytes(reply.Get("result")), nil
}

// lead starts the work, and keeps that worker for as long as it hands out rounds.
func (c *computation) lead(ctx context.Context) (js.Value, error) {
	w, err := c.pool.acquire(ctx)
	if err != nil {
		return js.Value{}, err
	}
	defer c.pool.release(w)
	reply, err := c.pool.ask(ctx, w, c.headed(map[string]any{"op": opStart}), c.Task)
	for err == nil && !reply.Get("from").IsUndefined() {
		round := job.Round{From: reply.Get("from").Float(), To: reply.Get("to").Float()}
		if err := c.spread(ctx, w, reply.Get("parts").Int(), round.Within(c.Progress)); err != nil {
			c.pool.end(w)
			return js.Value{}, err
		}
		reply, err = c.pool.ask(ctx, w, c.headed(map[string]any{"op": opMerge, "parts": c.parts}), c.Task)
	}
	return reply, err
}

func (c *computation) headed(message map[string]any) map[string]any {
	maps.Copy(message, c.header)
	return message
}

func (c *computation) merge(ctx context.Context) (js.Value, error) {
	return c.pool.askAny(ctx, c.headed(map[string]any{"op": opMerge, "parts": c.parts}), Task{Call: c.Call, Read: c.Read})
}

// spread runs the parts of a plan, or those of a round if a worker leads one.
func (c *computation) spread(ctx context.Context, leader *worker, parts int, progress func(float64)) error {
	c.parts, c.inputs, c.next, c.tally = js.Global().Get("Array").New(parts), nil, 0, job.NewTally(progress, parts)
	lanes, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	// No lane waits for a worker longer than there are parts: all the others may be leading rounds too.
	wanted, allTaken := context.WithCancel(lanes)
	defer allTaken()
	if c.allTaken = allTaken; leader != nil {
		c.inputs = make(chan js.Value, parts)
	}
	var running sync.WaitGroup
	for lane := range min(parts, c.Workers) {
		running.Go(func() {
			var err error
			if lane == 0 && leader != nil {
				err = c.feed(lanes, leader)
			} else {
				err = c.drain(lanes, wanted)
			}
			if err != nil {
				fail(err)
			}
		})
	}
	running.Wait()
	return context.Cause(lanes)
}

// feed passes on a round's inputs as its leader makes them, and then has the leader do parts too.
func (c *computation) feed(ctx context.Context, leader *worker) error {
	for range c.parts.Length() {
		reply, err := c.pool.await(ctx, leader, Task{})
		if err != nil {
			return err
		}
		c.inputs <- reply
	}
	for c.next < c.parts.Length() {
		if err := c.runNext(ctx, leader); err != nil {
			return err
		}
	}
	return nil
}

// drain gives its worker back after each part, so that other tasks get their turn.
func (c *computation) drain(ctx, wanted context.Context) error {
	for wanted.Err() == nil {
		w, err := c.pool.acquire(wanted)
		if err == nil {
			err = c.runNext(ctx, w)
			c.pool.release(w)
		}
		if err != nil && !errors.Is(err, context.Canceled) {
			return err
		}
		if c.Partial != nil && c.inputs == nil && wanted.Err() == nil && time.Now().After(c.mergeAfter) {
			c.mergeEarly(ctx)
		}
	}
	return nil
}

// runNext runs a part, if any is left.
func (c *computation) runNext(ctx context.Context, w *worker) error {
	part := c.next
	if c.next++; c.next >= c.parts.Length() {
		c.allTaken()
	}
	if part >= c.parts.Length() {
		return nil
	}
	message := c.headed(map[string]any{"op": opPart, "part": part})
	task := Task{Call: c.Call, Read: c.Read, Progress: func(f float64) { c.tally.Set(part, f) }}
	if c.inputs != nil {
		select {
		case fed := <-c.inputs:
			part, message["input"], task = fed.Get("part").Int(), fed.Get("input"), Task{}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	reply, err := c.pool.ask(ctx, w, message, task)
	if err == nil {
		c.parts.SetIndex(part, reply.Get("values"))
		c.tally.Set(part, 1)
	}
	return err
}

// mergeEarly takes at most a twentieth of one worker's time. Its failure is not the work's: there
// may be too little done to summarise.
func (c *computation) mergeEarly(ctx context.Context) {
	start := time.Now()
	c.mergeAfter = start.Add(time.Hour)
	if reply, err := c.merge(ctx); err == nil {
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
	reply, err := p.askAny(ctx, map[string]any{"op": opExport, "name": name, "table": browser.Array(encoded)}, Task{})
	if err != nil {
		return nil, err
	}
	return browser.Bytes(reply.Get("result")), nil
}
