package sitefile

import (
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/estimate"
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
	_, columns := f.balancedColumns()
	if columns == nil || f.Thinned() {
		return none
	}
	var terms [][]float64
	for _, c := range columns {
		terms = append(terms, BalanceTerms(c)...)
	}
	return f.bySite(terms)
}

func (f *File) bySite(terms [][]float64) linalg.Matrix {
	return linalg.Matrix{Rows: len(terms), Cols: f.Len(), Data: slices.Concat(terms...)}.Transpose()
}

// balancedColumns has the frame's names for them too. It is nil unless the file has them all, without gaps.
func (f *File) balancedColumns() (names []string, columns []*frame.Column) {
	listed := f.Find(BalancedOn)
	if listed == nil || len(present(listed)) != 1 {
		return nil, nil
	}
	names = job.SplitList(present(listed)[0])
	for _, name := range names {
		// Drawing and joining both rename a column of the frame whose name is needed.
		c := f.Find("sframe_"+name, name+"_frame", name)
		if c == nil || slices.ContainsFunc(c.Values, math.IsNaN) {
			return nil, nil
		}
		columns = append(columns, c)
	}
	return names, columns
}

// ClassTerm names one class of a column in BalanceMeans. A column of numbers goes by its own name.
func ClassTerm(column, class string) string { return column + " = " + class }

// WriteMeans is a cell of BalanceMeans, for a stratum with those totals and that size. Means, unlike totals, stay
// true when the weights change their unit.
func WriteMeans(totals map[string]float64, size float64) string {
	means := map[string]float64{}
	for term, total := range totals {
		means[term] = total / size
	}
	text, _ := json.Marshal(means) // A mean that is no number leaves the cell empty, and the totals unknown.
	return string(text)
}

// BalanceTotals is what the sample was balanced on, with the frame's totals. Those are known only if the file
// carries them, and its weights stand for all of the strata that it has sites in.
func (f *File) BalanceTotals(weight *frame.Column) (b estimate.Balance, known bool) {
	names, columns := f.balancedColumns()
	if columns == nil || f.Find(BalanceMeans) == nil || !f.standsForFrame(weight) {
		return b, false
	}
	strata := f.drawnStrata()
	b = estimate.Balance{Stratum: strata.Codes, Sizes: make([]float64, len(strata.Levels)), BySize: f.BySize()}
	totals := map[string]float64{}
	sizes := f.StratumSizes()
	for h, rows := range strata.Groups() {
		if len(rows) == 0 {
			continue
		}
		var means map[string]float64
		if json.Unmarshal([]byte(f.Find(BalanceMeans).Text(rows[0])), &means) != nil {
			return b, false
		}
		b.Sizes[h] = positive(sizes, rows[0])
		for term, mean := range means {
			totals[term] += mean * b.Sizes[h]
		}
	}
	var terms [][]float64
	for j, c := range columns {
		keys := []string{names[j]}
		if _, isNumber := totals[names[j]]; !isNumber || !c.IsNumeric() {
			c = c.Categories()
			keys = present(c)
			for k, class := range keys {
				keys[k] = ClassTerm(names[j], class)
			}
		}
		for k, term := range BalanceTerms(c) {
			total, carried := totals[keys[k]]
			if !carried {
				return b, false
			}
			terms = append(terms, term)
			b.Totals = append(b.Totals, total)
		}
	}
	b.X = f.bySite(terms)
	return b, true
}

// standsForFrame is false once rows or non-target sites are gone. Weights that follow a size have no sum to show
// that by, so they count only while every planned site is there.
func (f *File) standsForFrame(weight *frame.Column) bool {
	size := f.Extent(weight).Strata
	if size == 0 || f.Find(TargetError) != nil {
		return false
	}
	if f.Adjusted() && !f.BySize() {
		return sameWeight(floats.Sum(weight.Values), size)
	}
	return !f.Thinned() && f.Len() <= f.plannedSites()
}

func (f *File) plannedSites() (count int) {
	planned := f.numbers(Planned)
	for _, rows := range f.drawnStrata().Groups() {
		if len(rows) > 0 {
			count += int(positive(planned, rows[0]))
		}
	}
	return count
}
