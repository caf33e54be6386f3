package job

import (
	"cmp"
	"sync"
	"sync/atomic"
)

// Host is what a front end lends to a call. Any function may be nil.
type Host struct {
	Progress func(fraction float64)
	// Forecast gets a sentence on how long the work will take, before it starts.
	Forecast func(sentence string)
	// Spread returns Command.RunShared of each of the round's inputs. Without it, the worker does them itself.
	Spread func(Round) ([][]float64, error)
}

// Round is parts that a Sharer hands out in the middle of its Run.
type Round struct {
	Parts int
	// Input may be called for several parts at once.
	Input func(part int) []float64
	// The round takes the call's progress from From to To.
	From, To float64
}

// Run computes a call on up to workers goroutines. Progress may be nil.
func (c Command) Run(call Call, workers int, progress func(fraction float64)) (*Result, error) {
	return c.RunOn(call, workers, Host{Progress: progress})
}

// RunOn is Run with a host, whose Spread it does not use.
func (c Command) RunOn(call Call, workers int, host Host) (*Result, error) {
	call, cache := c.Seeded(call), &Cache{}
	host.Spread = func(r Round) ([][]float64, error) { return c.runRound(r, workers, host.Progress) }
	first, err := c.PrepareOn(call, cache, host)
	if err != nil {
		return nil, err
	}
	parts, err := runParts(first, workers, host.Progress, func() (*Work, error) { return c.Prepare(call, cache, nil) })
	if err != nil {
		return nil, err
	}
	if first.Parts() > 0 {
		first.ctx.host.Progress = nil
	}
	return first.Merge(parts)
}

func (c Command) runRound(r Round, workers int, progress func(fraction float64)) ([][]float64, error) {
	plan := &Plan{Parts: r.Parts, RunPart: func(i int) ([]float64, error) { return c.RunShared(r.Input(i)) }}
	return runParts(&Work{plan: plan, ctx: &Context{}}, workers, r.Within(progress),
		func() (*Work, error) { return &Work{plan: plan, ctx: &Context{}}, nil })
}

// Within turns a report of the call's progress, which may be nil, into one of the round's.
func (r Round) Within(progress func(fraction float64)) func(fraction float64) {
	if progress == nil {
		return nil
	}
	return func(fraction float64) { progress(r.From + fraction*(r.To-r.From)) }
}

// runParts runs a work's parts here, and on further goroutines that each prepare another.
func runParts(first *Work, workers int, progress func(float64), another func() (*Work, error)) ([][]float64, error) {
	queue := &partQueue{parts: make([][]float64, first.Parts()), tally: NewTally(progress, first.Parts())}
	faults := make([]error, max(1, min(workers, first.Parts())))
	var helpers sync.WaitGroup
	for w := 1; w < len(faults); w++ {
		helpers.Go(func() {
			var work *Work
			if work, faults[w] = another(); faults[w] == nil {
				faults[w] = queue.drain(work)
			}
		})
	}
	faults[0] = queue.drain(first)
	helpers.Wait()
	return queue.parts, cmp.Or(faults...)
}

// partQueue hands out parts until they run out or one fails.
type partQueue struct {
	parts [][]float64
	next  atomic.Int64
	tally *Tally
}

func (q *partQueue) drain(work *Work) error {
	for i := int(q.next.Add(1)) - 1; i < len(q.parts); i = int(q.next.Add(1)) - 1 {
		work.ctx.host.Progress = func(fraction float64) { q.tally.Set(i, fraction) }
		var err error
		if q.parts[i], err = work.RunPart(i); err != nil {
			q.next.Store(int64(len(q.parts)))
			return err
		}
		q.tally.Set(i, 1)
	}
	return nil
}

// Tally adds up the progress of the parts. It is safe to share.
type Tally struct {
	lock   sync.Mutex
	done   []float64
	total  float64
	report func(fraction float64)
}

// NewTally reports the fraction done of so many parts. Report may be nil.
func NewTally(report func(fraction float64), parts int) *Tally {
	return &Tally{done: make([]float64, parts), report: report}
}

// Set records how much of one part is done.
func (t *Tally) Set(part int, fraction float64) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.total, t.done[part] = t.total+fraction-t.done[part], fraction
	if t.report != nil {
		t.report(t.total / float64(len(t.done)))
	}
}
