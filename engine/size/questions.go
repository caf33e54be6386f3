package size

import "quadrat/engine/job"

// questions has an entry for each kind of question. The first that the settings ask is answered.
var questions = []struct {
	asked  func(*request) bool
	answer func(*request, *job.Context) (*job.Result, error)
}{
	{func(r *request) bool { return r.Patch.Radius > 0 }, (*request).hotSpotGrid},
	{(*request).asksForClusters, (*request).forClusters},
	{func(r *request) bool { return r.Rehearse }, (*request).rehearsed},
	{(*request).asksForAllocation, (*request).allocate},
	{func(*request) bool { return true }, (*request).fromGuesses},
}

func (r *request) Run(ctx *job.Context) (*job.Result, error) {
	at := 0
	for !questions[at].asked(r) {
		at++
	}
	return questions[at].answer(r, ctx)
}
