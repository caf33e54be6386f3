package estimate

import (
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/linalg"
)

// TestKind is a statistic for the test between two CDFs.
type TestKind uint8

// The statistics: Wald's (Koch, Freeman and Freeman 1975), also with its adjustment for few degrees
// of freedom, and Pearson's with Rao and Scott's (1984) first- and second-order corrections.
const (
	AdjustedWald TestKind = iota
	Wald
	RaoScottFirst
	RaoScottSecond
)

// Test is the outcome of a test. All of it is NaN when the sites cannot support one.
type Test struct {
	// DF2 is infinite for RaoScottFirst, whose reference is a chi-square.
	Statistic, DF1, DF2, P float64
}

// Pair is two subpopulations that share no site.
type Pair struct {
	both  *Domain
	first []bool
}

// Pair prepares the comparison of two subpopulations. The label names it in warnings.
func (e *Estimator) Pair(label string, first, second []int) *Pair {
	p := &Pair{both: e.Domain(label, slices.Concat(first, second)), first: make([]bool, len(e.survey.sites))}
	for _, i := range first {
		p.first[i] = true
	}
	return p
}

// ClassBounds gives the upper bounds of classes that hold equal numbers of the values that are not
// missing. Ties can leave fewer classes than were asked for.
func ClassBounds(y []float64, classes int) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(y), math.IsNaN)
	slices.Sort(sorted)
	var bounds []float64
	for k := 1; k <= classes; k++ {
		if at := k * len(sorted) / classes; at > 0 {
			bounds = append(bounds, sorted[at-1])
		}
	}
	return slices.Compact(bounds)
}

// table is a pair's weights by subpopulation and class, as shares of their sum.
type table struct {
	domain *Domain
	first  []bool
	class  []int
	// cells[0] is the first subpopulation; rows and columns are the margins.
	cells   [2][]float64
	rows    [2]float64
	columns []float64
}

// Test asks whether y has the same distribution in both, over the classes that the ascending bounds
// close. Classes that hold no site of the pair are left out.
func (p *Pair) Test(y, bounds []float64, kind TestKind) Test {
	t := p.tabulate(y, bounds)
	test, ok := Test{}, false
	if len(t.columns) > 1 && t.sitesInSmaller() > 1 {
		if kind == Wald || kind == AdjustedWald {
			test, ok = t.wald(kind)
		} else {
			test, ok = t.raoScott(kind)
		}
	}
	if !ok {
		p.both.estimator.warn(noTest, p.both.label)
		return Test{math.NaN(), math.NaN(), math.NaN(), math.NaN()}
	}
	return test
}

func (p *Pair) tabulate(y, bounds []float64) *table {
	d := p.both.Observed(y)
	t := &table{domain: d, first: p.first, class: make([]int, len(d.sites))}
	for k, i := range d.sites {
		t.class[k], _ = slices.BinarySearch(bounds, y[i])
	}
	held := make([]int, len(bounds)+1)
	for _, class := range t.class {
		held[class] = 1
	}
	classes := 0
	for class, isHeld := range held {
		held[class], classes = classes, classes+isHeld
	}
	t.cells, t.columns = [2][]float64{make([]float64, classes), make([]float64, classes)}, make([]float64, classes)
	for k, i := range d.sites {
		t.class[k] = held[t.class[k]]
		share := d.weight[i] / d.size
		t.cells[t.row(i)][t.class[k]] += share
		t.rows[t.row(i)] += share
		t.columns[t.class[k]] += share
	}
	return t
}

func (t *table) row(site int) int {
	if t.first[site] {
		return 0
	}
	return 1
}

func (t *table) sitesInSmaller() int {
	var counts [2]int
	for _, i := range t.domain.sites {
		counts[t.row(i)]++
	}
	return min(counts[0], counts[1])
}

// df is spsurvey's for its own estimators: the whole sample's units less its strata.
func (t *table) df() float64 {
	if e := t.domain.estimator; e.method.interval == normalInterval {
		return e.all.designDF()
	}
	return t.domain.calibration(true).df
}

// linear makes a statistic of a function of each site's row and class.
func (t *table) linear(influence func(row, class int) float64, centred bool) Linear {
	d := t.domain
	values := make([]float64, len(d.weight))
	for k, i := range d.sites {
		values[i] = influence(t.row(i), t.class[k])
		if !centred {
			values[i] *= d.weight[i] / d.size
		}
	}
	if centred {
		return d.LinearMean(values)
	}
	return Linear{Residuals: values, Centred: true}
}

func indicator(is bool) float64 {
	if is {
		return 1
	}
	return 0
}

// wald tests that the second row's cells, all but the first, equal the products of their margins.
func (t *table) wald(kind TestKind) (Test, bool) {
	var departures []float64
	var statistics []Linear
	for c := 1; c < len(t.columns); c++ {
		departures = append(departures, t.cells[1][c]-t.rows[1]*t.columns[c])
		statistics = append(statistics, t.linear(func(row, class int) float64 {
			return (float64(row) - t.rows[1]) * (indicator(class == c) - t.columns[c])
		}, false))
	}
	var factor linalg.Cholesky
	if !factor.Factor(t.domain.Covariances(statistics...)) {
		return Test{}, false
	}
	factor.SolveLower(departures)
	test := Test{DF1: float64(len(departures)), DF2: t.df()}
	test.Statistic = linalg.Dot(departures, departures) / test.DF1
	if kind == AdjustedWald {
		test.Statistic *= (test.DF2 - test.DF1 + 1) / test.DF2
		test.DF2 -= test.DF1 - 1
	}
	test.P = dist.FSurvival(test.Statistic, test.DF1, test.DF2)
	return test, !math.IsNaN(test.P)
}

// raoScott corrects Pearson's statistic by the design effects of the table's log odds ratios: the
// eigenvalues of Δ, their covariance over what it would be under simple random sampling.
func (t *table) raoScott(kind TestKind) (Test, bool) {
	n, df := float64(len(t.domain.estimator.survey.sites)), len(t.columns)-1
	pearson := 0.0
	for row, cells := range t.cells {
		for c, cell := range cells {
			expected := t.rows[row] * t.columns[c]
			pearson += n * (cell - expected) * (cell - expected) / expected
		}
	}
	delta, ok := t.designEffects(n)
	if !ok {
		return Test{}, false
	}
	trace, squares := 0.0, linalg.Dot(delta.Data, delta.Transpose().Data)
	for c := range df {
		trace += delta.At(c, c)
	}
	if kind == RaoScottFirst {
		return Test{pearson, float64(df), math.Inf(1), dist.ChiSquareSurvival(pearson*float64(df)/trace, float64(df))}, trace > 0
	}
	df1 := trace * trace / squares
	return Test{pearson / trace, df1, df1 * t.df(), dist.FSurvival(pearson/trace, df1, df1*t.df())}, trace > 0
}

func (t *table) designEffects(n float64) (delta linalg.Matrix, ok bool) {
	inverse := func(row, class int) float64 {
		if t.cells[row][class] == 0 {
			return 0
		}
		return 1 / t.cells[row][class]
	}
	df := len(t.columns) - 1
	statistics, underSRS := make([]Linear, df), linalg.NewMatrix(df, df)
	for c := range df {
		statistics[c] = t.linear(func(row, class int) float64 {
			return float64(2*row-1) * (indicator(class == c+1) - indicator(class == 0)) * inverse(row, class)
		}, true)
		for other := range df {
			underSRS.Set(c, other, (inverse(0, 0)+inverse(1, 0)+indicator(c == other)*(inverse(0, c+1)+inverse(1, c+1)))/n)
		}
	}
	var factor linalg.Cholesky
	if !factor.Factor(underSRS) {
		return delta, false
	}
	return factor.Inverse().Mul(t.domain.Covariances(statistics...)), true
}
