package job

import (
	"cmp"
	"sync"
	"sync/atomic"
)

// Run computes a call on up to workers goroutines. Progress may be nil.
func (c Command) Run(call Call, workers int, progress func(fraction float64)) (*Result, error) {
	call, cache := c.Seeded(call), &Cache{}
	first, err := c.Prepare(call, cache, progress)
	if err != nil {
		return nil, err
	}
	queue := &partQueue{parts: make([][]float64, first.Parts()), tally: NewTally(progress, first.Parts())}
	faults := make([]error, max(1, min(workers, first.Parts())))
	var helpers sync.WaitGroup
	for w := 1; w < len(faults); w++ {
		helpers.Go(func() {
			var work *Work
			if work, faults[w] = c.Prepare(call, cache, nil); faults[w] == nil {
				faults[w] = queue.drain(work)
			}
		})
	}
	faults[0] = queue.drain(first)
	helpers.Wait()
	if err := cmp.Or(faults...); err != nil {
		return nil, err
	}
	if first.Parts() > 0 {
		first.ctx.progress = nil
	}
	return first.Merge(queue.parts)
}

// partQueue hands out parts until they run out or one fails.
type partQueue struct {
	parts [][]float64
	next  atomic.Int64
	tally *Tally
}

func (q *partQueue) drain(work *Work) error {
	for i := int(q.next.Add(1)) - 1; i < len(q.parts); i = int(q.next.Add(1)) - 1 {
		work.ctx.progress = func(fraction float64) { q.tally.Set(i, fraction) }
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
