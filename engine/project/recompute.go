package project

import (
	"fmt"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/wire"
)

// Recompute repeats every run from its stored inputs and compares each stored table with the new
// one. Numbers agree when they are within a relative tolerance. It also returns how many differ.
func Recompute(p Project, blobs Blobs, tolerance float64) (result *job.Result, differing int, err error) {
	var report frame.Builder
	result = &job.Result{}
	for _, run := range p.Runs {
		stored, err := wire.DecodeResult(blobs[run.Result])
		if err != nil {
			return nil, 0, err
		}
		if changed := p.Outdated(run); changed != "" {
			result.Warnings = append(result.Warnings, fmt.Sprintf("The result of %s was made before %s last changed.", run.Tool, changed))
		}
		fresh, failure := engine.Run(run.Call(blobs))
		for _, table := range stored.Tables {
			difference, status := comparison{largest: math.NaN()}, "same"
			if failure != nil {
				difference.first = "it could not be recomputed: " + failure.Error()
			} else {
				difference = compareTables(table, fresh.Table(table.Name), tolerance)
			}
			if difference.first != "" {
				status, differing = "differs", differing+1
			}
			report.Row(frame.Text("step", run.Tool), frame.Text("table", table.Name), frame.Text("status", status),
				frame.Number("largest_relative_difference", difference.largest), frame.Text("first_difference", difference.first),
				frame.Text("stored_by", run.Version), frame.Text("command", run.CommandLine()))
		}
	}
	result.Tables = []*frame.Frame{report.Frame("check")}
	result.Summary = []string{fmt.Sprintf("Recomputed %s of %s: %d of %s differ from those stored.",
		words.Count(len(p.Runs), "step"), p.Name, differing, words.Count(report.Len(), "table"))}
	return result, differing, nil
}

type comparison struct {
	largest float64
	// first describes the first difference, or is "".
	first string
}

// compareTables lets the fresh table have columns that a later release added.
func compareTables(stored, fresh *frame.Frame, tolerance float64) comparison {
	switch {
	case fresh == nil:
		return comparison{math.NaN(), "the table is no longer made"}
	case fresh.Len() != stored.Len():
		return comparison{math.NaN(), fmt.Sprintf("%d rows were stored, and now there are %d", stored.Len(), fresh.Len())}
	}
	var found comparison
	for _, then := range stored.Columns {
		now := fresh.Find(then.Name)
		if now == nil {
			return comparison{math.NaN(), fmt.Sprintf("the column %q is no longer made", then.Name)}
		}
		for i := range then.Len() {
			gap := cellGap(then, now, i)
			found.largest = max(found.largest, gap)
			if gap > tolerance && found.first == "" {
				found.first = fmt.Sprintf("row %d, column %q: %q was stored, and now it is %q", i+1, then.Name, then.Text(i), now.Text(i))
			}
		}
	}
	return found
}

// roundingOfZero is what arithmetic leaves of a quantity that is exactly zero.
const roundingOfZero = 1e-12

// cellGap is the relative difference of two numbers, and 1 for any other difference.
func cellGap(then, now *frame.Column, i int) float64 {
	if then.Text(i) == now.Text(i) {
		return 0
	}
	if !then.IsNumeric() || !now.IsNumeric() {
		return 1
	}
	size := max(math.Abs(then.Values[i]), math.Abs(now.Values[i]))
	switch gap := math.Abs(then.Values[i]-now.Values[i]) / size; {
	case math.IsNaN(gap):
		return 1
	case size < roundingOfZero:
		return 0
	default:
		return gap
	}
}
