package sitefile

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/engine/job"
)

// BalanceTerms is a column of numbers as it is, or an indicator for each category that occurs but the last.
func BalanceTerms(c *frame.Column) (terms [][]float64) {
	if c.IsNumeric() {
		return [][]float64{c.Values}
	}
	groups := slices.DeleteFunc(c.Categories().Groups(), func(rows []int) bool { return len(rows) == 0 })
	// A design refuses many more than this in its own words.
	const most = 100
	for _, rows := range groups[:max(0, min(len(groups)-1, most))] {
		indicator := make([]float64, c.Len())
		for _, i := range rows {
			indicator[i] = 1
		}
		terms = append(terms, indicator)
	}
	return terms
}

// Balance has a row for each site of the terms that the sample was balanced on. It has no columns where
// the sample was not, or no longer is because sites were lost, or a term is gone from the file.
func (f *File) Balance() (none linalg.Matrix) {
	listed := f.Find(BalancedOn)
	if listed == nil || len(present(listed)) != 1 || f.Thinned() {
		return none
	}
	var terms [][]float64
	for _, name := range job.SplitList(present(listed)[0]) {
		// Drawing and joining both rename a column of the frame whose name is needed.
		c := f.Find("sframe_"+name, name+"_frame", name)
		if c == nil || slices.ContainsFunc(c.Values, math.IsNaN) {
			return none
		}
		terms = append(terms, BalanceTerms(c)...)
	}
	return linalg.Matrix{Rows: len(terms), Cols: f.Len(), Data: slices.Concat(terms...)}.Transpose()
}
