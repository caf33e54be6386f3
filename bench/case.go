// Bench measures speed and memory natively and in Chromium. Run it from the project's root:
//
//	go run ./bench [-only native|browser] [-against VERSION] [PART OF A CASE'S NAME]
package main

import (
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"
	"time"

	"quadrat/compute/words"
)

// inBrowser tells a case which of its targets apply.
const inBrowser = runtime.GOOS == "js"

// benchCase is run natively and in Chromium, each time in a fresh program on one thread.
type benchCase struct {
	name string
	run  func()
	// A case with a rival has against in place of run.
	rival   *rival
	against func(rivalSeconds float64)
}

var cases []benchCase

// add is called from the init function of each area's file.
func add(name string, run func()) { cases = append(cases, benchCase{name: name, run: run}) }

// fastest is the least time, in seconds, of at least two runs that take about a second in all. Work
// that takes over two seconds is run once.
func fastest(work func()) float64 {
	best := math.Inf(1)
	for runs, begun := 0, time.Now(); time.Since(begun) < time.Second || runs < 2 && best < 2; runs++ {
		// A browser's clock ticks in tenths of a millisecond, so short work is timed in batches.
		start, calls := time.Now(), 0
		for ; calls == 0 || time.Since(start) < 20*time.Millisecond; calls++ {
			work()
		}
		best = min(best, time.Since(start).Seconds()/float64(calls))
	}
	return best
}

// peakMegabytes is all the memory that the program has taken from the system so far.
func peakMegabytes() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys) / 1e6
}

// report prints a figure that has no target.
func report(what string, value float64, unit string) { line(what, value, unit, "") }

// atLeast prints a figure with its target. A target of 0 is none.
func atLeast(what string, value float64, unit string, target float64) {
	line(what, value, unit, verdict("at least", target, value >= target))
}

// atMost is atLeast for a figure that should be small.
func atMost(what string, value float64, unit string, target float64) {
	line(what, value, unit, verdict("at most", target, value <= target))
}

// target is the one of two that holds where the case is running.
func target(browser, native float64) float64 {
	if inBrowser {
		return browser
	}
	return native
}

func verdict(relation string, target float64, met bool) string {
	switch {
	case target == 0:
		return ""
	case met:
		return relation + " " + words.Number(target) + ": met"
	}
	return relation + " " + words.Number(target) + ": SHORT"
}

func line(what string, value float64, unit, remark string) {
	fmt.Printf("  %-72s %9s %-4s %s\n", what, words.Digits(value, 3), unit, remark)
}

// check stops the case on an error, since its figures would mean nothing.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

// runCase is the whole of a fresh program. The order is a case's name and, after a tab, its rival's seconds.
func runCase(order string) {
	runtime.GOMAXPROCS(1)
	name, given, _ := strings.Cut(order, "\t")
	rivalSeconds, _ := strconv.ParseFloat(given, 64)
	for _, c := range cases {
		if c.name == name && c.rival != nil {
			c.against(rivalSeconds)
		} else if c.name == name {
			c.run()
		}
	}
}
