package project

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/wire"
)

// Recompute repeats every run from its stored inputs and compares each stored table with the new
// one. Numbers agree when they are within a relative tolerance. It also returns how many differ, not
// counting those that differ because an earlier release's fault has been corrected.
func Recompute(p Project, blobs Blobs, tolerance float64) (result *job.Result, differing int, err error) {
	return recompute(p, blobs, tolerance, corrections)
}

func recompute(p Project, blobs Blobs, tolerance float64, known []correction) (*job.Result, int, error) {
	var report frame.Builder
	result, count := &job.Result{}, map[string]int{}
	warn := func(warning say.Message) {
		if text := warning.Text.String(); !slices.Contains(result.Warnings, text) {
			result.Messages = append(result.Messages, warning)
			result.Warnings = append(result.Warnings, text)
		}
	}
	for _, run := range p.Runs {
		stored, err := wire.DecodeResult(blobs[run.Result])
		if err != nil {
			return nil, 0, err
		}
		if changed := p.Outdated(run); changed != "" {
			warn(say.Warning("result-out-of-date", "The result of %s was made before %s last changed.",
				say.Text(run.Tool), say.File(changed)))
		}
		fresh, failure := engine.Run(run.Call(blobs))
		known := slices.Concat(possible(known, run, blobs), inputCorrections(run, blobs), frameCorrections(run, blobs))
		for _, table := range stored.Tables {
			var difference comparison
			var causes []string
			if failure != nil {
				difference, causes = wholly("it could not be recomputed: "+failure.Error()), explainRefusal(known, run, failure)
			} else {
				difference = compareTables(table, fresh.Table(table.Name), tolerance)
				causes = explain(known, run, table, difference)
			}
			status := "same"
			if causes != nil {
				status = "corrected"
			} else if difference.first != "" {
				status = "differs"
			}
			for _, cause := range causes {
				warn(say.Warning("result-corrected",
					"The result of %s differs from that stored by Quadrat %s, because this release corrects %s.",
					say.Text(run.Tool), say.Text(run.Version), say.Words(cause)))
			}
			count[status]++
			report.Row(frame.Text("step", run.Tool), frame.Text("table", table.Name), frame.Text("status", status),
				frame.Number("largest_relative_difference", difference.largest), frame.Text("first_difference", difference.first),
				frame.Text("stored_by", run.Version), frame.Text("command", run.CommandLine()),
				frame.Text("correction", strings.Join(causes, "; ")), frame.Text("survey", p.SurveyOf(run.Tool).Name))
		}
	}
	result.Tables = []*frame.Frame{report.Frame("check")}
	result.Findings = []say.Finding{say.Finding{Kind: "recomputed"}.Said(
		"Recomputed %s of %s: %s of %s differ from those stored.", say.Count(len(p.Runs), "step"), say.Text(p.Name),
		say.Int(count["differs"]+count["corrected"]), say.Count(report.Len(), "table"))}
	if count["corrected"] > 0 {
		result.Findings = append(result.Findings, say.Finding{Kind: "corrected"}.Said(
			"In %s of them the difference comes from a correction.", say.Int(count["corrected"])))
	}
	result.Summary = say.Sentences(result.Findings)
	return result, count["differs"], nil
}

type comparison struct {
	largest float64
	// first describes the first difference, or is "".
	first string
	// columns are those that differ. A difference of the whole table is the column "".
	columns []string
	// mostRows is the number of rows that differ in the column that has most.
	mostRows int
}

func wholly(first string) comparison { return comparison{math.NaN(), first, []string{""}, math.MaxInt} }

// compareTables lets the fresh table have columns that a later release added.
func compareTables(stored, fresh *frame.Frame, tolerance float64) comparison {
	switch {
	case fresh == nil:
		return wholly("the table is no longer made")
	case fresh.Len() != stored.Len():
		return wholly(fmt.Sprintf("%d rows were stored, and now there are %d", stored.Len(), fresh.Len()))
	case stored.Raster != nil || fresh.Raster != nil:
		return compareRasters(stored.Raster, fresh.Raster, tolerance)
	}
	var found comparison
	for _, then := range stored.Columns {
		now := fresh.Find(then.Name)
		if now == nil {
			return wholly(fmt.Sprintf("the column %q is no longer made", then.Name))
		}
		rows := 0
		for i := range then.Len() {
			gap := cellGap(then, now, i)
			if found.largest = max(found.largest, gap); gap > tolerance {
				rows++
				found.mostRows = max(found.mostRows, rows)
			}
			if gap <= tolerance || slices.Contains(found.columns, then.Name) {
				continue
			}
			if found.columns = append(found.columns, then.Name); found.first == "" {
				found.first = fmt.Sprintf("row %d, column %q: %q was stored, and now it is %q", i+1, then.Name, then.Text(i), now.Text(i))
			}
		}
	}
	return found
}

// compareRasters goes through every cell of every stored band. A class is the same if its name is.
func compareRasters(stored, fresh *raster.Raster, tolerance float64) (found comparison) {
	if stored == nil || fresh == nil || stored.Columns != fresh.Columns || stored.Rows != fresh.Rows || len(stored.Bands) > len(fresh.Bands) ||
		!slices.EqualFunc(stored.Transform[:], fresh.Transform[:], func(a, b float64) bool { return numberGap(a, b) <= roundingOfZero }) {
		return wholly("the raster's grid or bands have changed")
	}
	for k, band := range stored.Bands {
		then, now, cells := stored.Reader(band), fresh.Reader(fresh.Bands[k]), 0
		if slices.ContainsFunc(band.Classes, func(c raster.Class) bool { return c.Name != fresh.Bands[k].Class(c.Value).Name }) {
			return wholly(fmt.Sprintf("the classes of band %q have changed", band.Name))
		}
		for row := range stored.Rows {
			was, storedErr := then.Row(row)
			is, freshErr := now.Row(row)
			if err := cmp.Or(storedErr, freshErr); err != nil {
				return wholly("its cells could not be read: " + err.Error())
			}
			for column, v := range was {
				gap := numberGap(v, is[column])
				if found.largest = max(found.largest, gap); gap <= tolerance {
					continue
				}
				if cells++; found.first == "" {
					both := frame.NumberColumn("", []float64{v, is[column]})
					found.first = fmt.Sprintf("row %d, column %d of band %q: %q was stored, and now it is %q", row+1, column+1, band.Name, both.Text(0), both.Text(1))
				}
			}
		}
		if cells > 0 {
			found.columns, found.mostRows = append(found.columns, band.Name), max(found.mostRows, cells)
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
	return numberGap(then.Values[i], now.Values[i])
}

func numberGap(then, now float64) float64 {
	if then == now || math.IsNaN(then) && math.IsNaN(now) {
		return 0
	}
	size := max(math.Abs(then), math.Abs(now))
	switch gap := math.Abs(then-now) / size; {
	case math.IsNaN(gap):
		return 1
	case size < roundingOfZero:
		return 0
	default:
		return gap
	}
}
