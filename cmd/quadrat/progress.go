package main

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// progressEvery is how often long work reports. Shorter work says nothing.
const progressEvery = 3 * time.Second

// showProgress reports by the clock, so that work which cannot tell how far it has got shows life too.
// Nothing else may write to stderr until stop has returned.
func showProgress(stderr io.Writer) (report func(fraction float64), stop func()) {
	var percent atomic.Int32
	var ticking sync.WaitGroup
	start, done := time.Now(), make(chan struct{})
	ticking.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(progressEvery):
				state := "working"
				if p := percent.Load(); p > 0 && p < 100 {
					state = fmt.Sprint(p, "%")
				}
				say(stderr, fmt.Sprintf("progress: %s, %.0f s", state, time.Since(start).Seconds()))
			}
		}
	})
	return func(fraction float64) { percent.Store(int32(100 * fraction)) }, func() { close(done); ticking.Wait() }
}
