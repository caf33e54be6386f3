//go:build !js

package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"time"

	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/internal/build/site"
)

// exceedanceFile is a grid of 100,000 cells, of which 500 have a lognormal value.
func exceedanceFile() []byte {
	const columns, rows, sites = 400, 250, 500
	random := rng.New(1, "bench exceedance", 0)
	file := []byte("x,y,z\n")
	for i, rank := range random.Perm(columns * rows) {
		x := float64(i % columns)
		y := float64(i / columns)
		file = fmt.Appendf(file, "%v,%v,", 1000+10*x, 1000+10*y)
		if rank < sites {
			file = fmt.Appendf(file, "%.4g", math.Exp(math.Sin(x/50)*math.Cos(y/50)+random.NormFloat64()/2))
		}
		file = append(file, '\n')
	}
	return file
}

// exceedanceMap sets 500 simulations beside the plain map, in a tab that is told of 16 processors.
func exceedanceMap() {
	files := site.Files{"input.csv": exceedanceFile()}
	server := today.serve(files)
	defer server.Close()
	profile := must(os.MkdirTemp("", "quadrat-bench"))
	defer func() { _ = os.RemoveAll(profile) }()
	p := openBrowser(profile)
	defer p.stop()
	p.beforeEachPage(`Object.defineProperty(navigator, "hardwareConcurrency", {value: 16})`)
	p.ready(server.URL, job.Options{"var": "z"}, files)
	time.Sleep(4 * rest)
	idle := largestProcess(profile)

	// Memory is weighed first, while the tab holds no other result.
	evaluate[bool](p, `Object.assign(options, {log: true, threshold: "1.5"}); return true`)
	same := sameResults()
	p.time("krige", 16)
	if peak := largestProcess(profile); peak > 0 {
		report("the idle tab's memory", idle, "MB")
		atMost("what a run on 16 workers adds at its peak, with the result", peak-idle, "MB", 1000)
	}
	same(p)
	evaluate[bool](p, `window.limited = options; window.options = {input: options.input, var: "z"}; return true`)
	plain := min(p.time("krige", 1), p.time("krige", 1))
	report("the plain map", plain, "s")
	evaluate[bool](p, `window.options = limited; return true`)
	for _, workers := range []int{1, 2} {
		seconds := p.time("krige", workers)
		same(p)
		report(fmt.Sprint("with a limit and 500 simulations, workers: ", workers), seconds, "s")
		atMost("times the plain map", seconds/plain, "×", 10)
	}

	// It is cancelled among the simulations, which are the last 70% of the progress.
	watched := evaluate[[]float64](p, `const stop = new AbortController(), seen = new Set();
		let asked;
		const onProgress = (fraction) => { seen.add(fraction); if (fraction > 0.5) asked ??= performance.now(), stop.abort() };
		const fault = await quadrat.run("krige", options, {signal: stop.signal, onProgress}).then(() => "", (e) => e.name);
		return fault == "AbortError" ? [seen.size, performance.now() - asked] : []`)
	if len(watched) == 0 {
		check(errors.New("the run was not cancelled"))
	}
	atLeast("steps of progress in the first half", watched[0], "", 10)
	atMost("time to cancel", watched[1], "ms", 500)
}
