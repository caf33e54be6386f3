package design

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/internal/base/slice"
)

// EarlierDesign is what accounts for the weights of a stratum's legacy sites. Its zero value is nothing.
type EarlierDesign struct {
	// Equal is whether the weights are all the same, and so need no column.
	Equal bool
	// Column is the one that the probabilities followed: by its classes if ByClass, and otherwise in proportion.
	Column  *frame.Column
	ByClass bool
	// Chances has each row's probability in the earlier survey, as Stratum.LegacySize takes it.
	Chances []float64
}

// ExplainLegacy looks among a frame's columns for what the legacy sites' probabilities followed, since new sites need
// theirs under that design too. It prefers the column with the fewest classes within which the weights are equal, and
// then a size that they are inverse to. Size is the count, length or area of a row.
//
// Where the rows are only a random part of the population, totals gives the stratum's true size in each class of the
// column or else, under "", its true total. Otherwise totals is nil.
func ExplainLegacy(
	s *Stratum, table *frame.Frame, size func(row int) float64,
	totals func(found EarlierDesign) (map[string]float64, error),
) (found EarlierDesign, err error) {
	if !slices.ContainsFunc(s.Legacy, func(l LegacySite) bool { return !nearly(l.Weight, s.Legacy[0].Weight) }) {
		return EarlierDesign{Equal: true}, nil
	}
	e := earlierSurvey{sites: s.Legacy, table: table, rows: s.Rows, size: size}
	if e.rows == nil {
		e.rows = slice.Sequence(table.Len())
	}
	fewest := len(s.Legacy)/2 + 1
	for _, c := range table.Columns {
		if slices.ContainsFunc(e.rows, c.IsMissing) {
			continue
		}
		if chances, classes := e.byClass(c.Categories()); classes < fewest {
			found = EarlierDesign{Column: c, ByClass: true, Chances: chances}
			fewest = classes
		} else if found.Column == nil {
			found = e.bySize(c)
		}
	}
	if found.Column == nil || totals == nil {
		return found, nil
	}
	known, err := totals(found)
	if err == nil {
		e.scale(found, known)
	}
	return found, err
}

// earlierSurvey is a stratum's legacy sites among its rows of a table.
type earlierSurvey struct {
	sites []LegacySite
	table *frame.Frame
	rows  []int
	size  func(row int) float64
}

// nearly allows for weights that were rounded to four digits.
func nearly(a, b float64) bool { return math.Abs(a-b) <= 1e-3*max(a, b) }

// byClass is each unit's probability given the number of legacy sites in its class, if the weights are equal within
// each. It also counts the classes that have any, which is MaxInt when they are not.
func (e earlierSurvey) byClass(c *frame.Column) (chances []float64, classes int) {
	weights := map[int32]float64{}
	counts := map[int32]float64{}
	for _, l := range e.sites {
		code := c.Codes[l.Unit]
		weights[code] = cmp.Or(weights[code], l.Weight)
		if !nearly(weights[code], l.Weight) {
			return nil, math.MaxInt
		}
		counts[code]++
	}
	sizes := map[int32]float64{}
	for _, i := range e.rows {
		sizes[c.Codes[i]] += e.size(i)
	}
	chances = make([]float64, e.table.Len())
	for _, i := range e.rows {
		chances[i] = counts[c.Codes[i]] / sizes[c.Codes[i]]
	}
	return chances, len(counts)
}

// bySize finds whether the weights are in inverse proportion to a column, but for units that were certain.
func (e earlierSurvey) bySize(c *frame.Column) EarlierDesign {
	if !c.IsNumeric() || slices.Min(slice.Take(c.Values, e.rows)) < 0 {
		return EarlierDesign{}
	}
	heaviest := slices.MaxFunc(e.sites, func(a, b LegacySite) int { return cmp.Compare(a.Weight, b.Weight) })
	chance := func(i int) float64 {
		ip := c.Values[i] / c.Values[heaviest.Unit] / heaviest.Weight
		if e.table.Geometry.Kind == frame.Points {
			return min(1, ip)
		}
		return ip
	}
	misfits := func(l LegacySite) bool { return !nearly(l.Weight*chance(l.Unit), 1) }
	if c.Values[heaviest.Unit] == 0 || slices.ContainsFunc(e.sites, misfits) {
		return EarlierDesign{}
	}
	chances := make([]float64, e.table.Len())
	for _, i := range e.rows {
		chances[i] = chance(i)
	}
	return EarlierDesign{Column: c, Chances: chances}
}

// scale makes the chances add up to the legacy sites over the whole population, which the rows can only estimate.
func (e earlierSurvey) scale(found EarlierDesign, totals map[string]float64) {
	of := func(i int) (class string, value float64) {
		if found.ByClass {
			return found.Column.Text(i), 1
		}
		return "", found.Column.Values[i]
	}
	counts := map[string]float64{}
	for _, l := range e.sites {
		if class, value := of(l.Unit); !found.ByClass && found.Chances[l.Unit] == 1 {
			totals[class] -= value
		} else {
			counts[class]++
		}
	}
	for _, i := range e.rows {
		class, value := of(i)
		found.Chances[i] = value * counts[class] / totals[class]
	}
}
