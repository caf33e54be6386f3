package main

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"quadrat/engine/job"
)

// progressEvery is how often long work reports. Shorter work says nothing.
const progressEvery = 3 * time.Second

// showProgress reports by the clock, so that work which cannot tell how far it has got shows life too.
// Nothing else may write to stderr until stop has returned.
func showProgress(stderr io.Writer) (host job.Host, stop func()) {
	var percent atomic.Int32
	var ticking sync.WaitGroup
	start, forecasts, done := time.Now(), make(chan string), make(chan struct{})
	ticking.Go(func() {
		for {
			select {
			case <-done:
				return
			case sentence := <-forecasts:
				say(stderr, "progress: "+sentence)
			case <-time.After(progressEvery):
				state := "working"
				if p := percent.Load(); p > 0 && p < 100 {
					state = fmt.Sprint(p, "%")
				}
				say(stderr, fmt.Sprintf("progress: %s, %.0f s", state, time.Since(start).Seconds()))
			}
		}
	})
	host.Progress = func(fraction float64) { percent.Store(int32(100 * fraction)) }
	host.Forecast = func(sentence string) { forecasts <- sentence }
	return host, func() { close(done); ticking.Wait() }
}
