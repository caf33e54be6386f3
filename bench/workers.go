//go:build !js

package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"quadrat/engine/job"
	"quadrat/internal/build/site"
)

// krigingWorkers times an approximate fit and its map on one worker and on two, in turn in one tab. Then it
// weighs a fresh tab that is told of as many processors as the app will use.
func krigingWorkers() {
	files := site.Files{"input.csv": krigingFile(100_000, 200_000)}
	server := today.serve(files)
	defer server.Close()
	requireSame := sameResults()
	open := func(profile string, processors int) page {
		p := openBrowser(profile)
		p.beforeEachPage(fmt.Sprintf(`Object.defineProperty(navigator, "hardwareConcurrency", {value: %d})`, processors))
		p.ready(server.URL, job.Options{"var": "z"}, files)
		time.Sleep(4 * rest)
		return p
	}

	p := open("", 2)
	var one, two timings
	for range 2 {
		two = append(two, p.time("krige", 2))
		requireSame(p)
		one = append(one, p.time("krige", 1))
		requireSame(p)
	}
	p.stop()
	report("one worker, least", one.least(), "s")
	report("two workers, least", two.least(), "s")
	// A fifth of the work is not shared, and messages take a tenth.
	atLeast("speed of two workers against one", one.least()/two.least(), "×", 1.5)

	profile := must(os.MkdirTemp("", "quadrat-bench"))
	defer func() { _ = os.RemoveAll(profile) }()
	p = open(profile, 16)
	defer p.stop()
	idle := largestProcess(profile)
	p.time("krige", 16)
	if peak := largestProcess(profile); peak > 0 {
		report("the idle tab's memory", idle, "MB")
		atMost("what a run on 16 workers adds at its peak, with the result", peak-idle, "MB", 1000)
	}
	requireSame(p)
}

// sameResults gives a function that stops the case if a page's result differs from the first that it saw.
func sameResults() func(p page) {
	var first string
	return func(p page) {
		digest := evaluate[string](p, `const text = new TextEncoder().encode(JSON.stringify(result));
			return new Uint8Array(await crypto.subtle.digest("SHA-256", text)).join()`)
		if first = cmp.Or(first, digest); digest != first {
			check(errors.New("the result depends on the number of workers"))
		}
	}
}

// largestProcess is the greatest resident size, in megabytes, that any of a browser's processes has reached.
// It is 0 except on Linux.
func largestProcess(profile string) (peak float64) {
	for _, process := range must(filepath.Glob("/proc/[0-9]*")) {
		// A process that has ended meanwhile has no files.
		if line, _ := os.ReadFile(process + "/cmdline"); bytes.Contains(line, []byte(profile)) {
			status, _ := os.ReadFile(process + "/status")
			_, size, _ := bytes.Cut(status, []byte("VmHWM:"))
			var kibibytes float64
			_, _ = fmt.Sscan(string(size), &kibibytes)
			peak = max(peak, kibibytes*1024/1e6)
		}
	}
	return peak
}
