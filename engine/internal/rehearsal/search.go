package rehearsal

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
		arm, err := h.quietArm(like.Design, n)
		if err != nil {
			break // The design cannot have that size, so the advice stays with those that it can.
		}
		arm.Estimators = []string{like.Estimator}
		h.automatic[armKey{like.Design, n}] = h.automatic[armKey{like.Design, like.N}]
		tried = append(tried, h.rowOf(arm, h.Trials))
	}
	slices.SortFunc(tried, func(a, b compare.Row) int { return cmp.Compare(a.N, b.N) })
	return tried
}

// quietArm readies a size that the user did not ask for, of which nothing need be said.
func (h *rehearsal) quietArm(design string, n int) (compare.Arm, error) {
	ready, err := h.frame.Prepare(&job.Context{}, design, draw.Size{N: []string{strconv.Itoa(n)}, Loss: h.Loss / 100})
	if err != nil {
		return compare.Arm{}, err
	}
	return h.arm(&job.Context{}, ready, n)
}

// rowOf surveys the population so many times with an arm that has one estimator.
func (h *rehearsal) rowOf(arm compare.Arm, trials int) compare.Row {
	var record compare.Record
	for trial := range trials {
		record = h.survey(record, trial, arm)
	}
	return summarise([][]float64{record}, []compare.Arm{arm}, 1)[0]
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
