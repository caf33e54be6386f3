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
	queue := &partQueue{parts: make([][]float64, first.Parts()), progress: first.ctx.Progress}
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
	return first.Merge(queue.parts)
}

// partQueue hands out parts until they run out or one fails.
type partQueue struct {
	parts    [][]float64
	next     atomic.Int64
	counting sync.Mutex
	done     int
	progress func(fraction float64)
}

func (q *partQueue) drain(work *Work) error {
	for i := int(q.next.Add(1)) - 1; i < len(q.parts); i = int(q.next.Add(1)) - 1 {
		var err error
		if q.parts[i], err = work.RunPart(i); err != nil {
			q.next.Store(int64(len(q.parts)))
			return err
		}
		q.counting.Lock()
		q.done++
		q.progress(float64(q.done) / float64(len(q.parts)))
		q.counting.Unlock()
	}
	return nil
}
