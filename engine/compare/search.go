package compare

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/engine/draw"
	"quadrat/engine/job"
)

// search rehearses further sizes of the advised design and estimator, each in all the trials, to find
// the smallest that honestly meets the target. Each size follows from the last, so it runs on one worker.
func (h *rehearsal) search(rows []compare.Row, units float64) (tried []compare.Row) {
	advice, _ := compare.Advise(rows, h.Level(), h.target, units)
	if advice.Verdict != compare.Reached && advice.Verdict != compare.Beyond {
		return nil
	}
	like := advice.Row
	own := slices.DeleteFunc(slices.Clone(rows), func(r compare.Row) bool { return r.Design != like.Design || r.Estimator != like.Estimator })
	s := compare.Search{Level: h.Level(), Target: h.target, Units: units, Least: max(h.Composites, min(fewestSearched, h.N[0])),
		Most: int(math.Min(units, float64(furthestSearched*slices.Max(h.N))))}
	for range mostSearches {
		n, more := s.Next(slices.Concat(own, tried))
		if !more {
			break
		}
		// What was noted of the sizes asked for need not be said again of each that is searched.
		ready, err := h.frame.Prepare(&job.Context{}, like.Design, draw.Size{N: []string{strconv.Itoa(n)}, Loss: h.Loss / 100})
		if err != nil {
			break // The design cannot have that size, so the advice stays with those that it can.
		}
		arm, err := h.arm(&job.Context{}, ready, n)
		if err != nil {
			break
		}
		arm.Estimators = []string{like.Estimator}
		h.automatic[armKey{like.Design, n}] = h.automatic[armKey{like.Design, like.N}]
		var record compare.Record
		for trial := range h.Trials {
			record = h.survey(record, trial, arm)
		}
		tried = append(tried, summarise([][]float64{record}, []compare.Arm{arm}, 1)...)
	}
	slices.SortFunc(tried, func(a, b compare.Row) int { return cmp.Compare(a.N, b.N) })
	return tried
}

// The search tries so many sizes at most, from fewestSearched up to a multiple of the largest asked for.
const mostSearches, fewestSearched, furthestSearched = 5, 10, 4

// rowsTable has the rows' figures, and whether each is honest.
func (h *rehearsal) rowsTable(name string, rows []compare.Row) *frame.Frame {
	var table frame.Builder
	for _, row := range rows {
		honest := "no"
		if row.Honest(h.Level()) {
			honest = "yes"
		}
		table.Row(append(rowCells(row), frame.Text("honest", honest))...)
	}
	return table.Frame(name)
}
