package monitoring_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/base/slice"
	"quadrat/internal/testkit/reference"
)

const years = 6

// variable is something measured at every unit of a population in every year.
type variable struct {
	surface, kind string
	values        [years][]float64
	// yearSD is that of good and bad years, which are drawn anew for each programme.
	yearSD float64
}

// The kinds of variable.
const (
	unchanging = "unchanging"
	ownTrends  = "own trends"
	badYears   = "good and bad years"
	class      = "class"
	cleared    = "5% cleared"
)

func (v *variable) column() string { return v.surface + " " + v.kind }

// truths are the change from the first year to the second, and the slope of the population's own yearly means.
func (v *variable) truths() (change, slope float64) {
	var times, means []float64
	for year, values := range v.values {
		times = append(times, float64(year))
		means = append(means, stat.Mean(values, nil))
		if v.kind == class {
			means[year] *= 100
		}
	}
	_, slope = stat.LinearRegression(times, means, nil, false)
	if v.kind == unchanging {
		slope = 0
	}
	return means[1] - means[0], slope
}

// population is real places, with made-up histories on three surfaces.
type population struct {
	// frame has x, y, the unit's row, and a size that makes weights differ up to fourfold.
	frame     *frame.Frame
	variables []*variable
}

// newPopulation has every third US county, or Boston's tracts. The noisy surface is a real one. So is Boston's skewed
// one, its crime rate.
func newPopulation(t *testing.T, name string) *population {
	table := reference.CSV(t, reference.Open(t, "populations/"+name+".csv"))
	noisy, size := "CMEDV", "LSTAT"
	if name == "elect80" {
		noisy, size = "turnout", "income"
		table = table.Take(slices.DeleteFunc(slice.Sequence(table.Len()), func(i int) bool { return i%3 > 0 }))
	}
	n := table.Len()
	r := rng.New(1, name, 0)
	x := standard(table.Find("x").Values)
	y := standard(table.Find("y").Values)
	each := func(value func(i int) float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = value(i)
		}
		return values
	}
	sizes := standard(table.Find(size).Values)
	p := &population{frame: frame.New("", table.Find("x"), table.Find("y"),
		frame.NumberColumn("unit", each(func(i int) float64 { return float64(i) })),
		frame.NumberColumn("size", each(func(i int) float64 { return math.Exp2(max(-1, min(1, sizes[i]))) })))}

	smooth := standard(each(func(i int) float64 { return math.Sin(1.3*x[i]) + math.Cos(1.1*y[i]) + 0.5*x[i] }))
	drift := standard(each(func(i int) float64 { return math.Cos(1.2*x[i]+1) + 0.7*y[i] }))
	skewed := each(func(i int) float64 { return math.Exp(0.5*smooth[i] + 0.87*r.NormFloat64()) })
	if crime := table.Find("CRIM"); crime != nil {
		skewed = crime.Values
	}
	real := standard(table.Find(noisy).Values)
	own := each(func(int) float64 { return r.NormFloat64() })
	p.add("smooth", r, smooth, func(i int, year float64) float64 {
		return smooth[i] + year*(0.05+0.1*drift[i]) + 0.05*r.NormFloat64()
	})
	p.add("noisy", r, real, func(i int, year float64) float64 {
		return real[i] + year*(0.05+0.15*own[i]) + 0.4*r.NormFloat64()
	})
	p.add("skewed", r, skewed, func(i int, year float64) float64 {
		return skewed[i] * math.Exp(year*(0.03+0.05*own[i])+0.2*r.NormFloat64())
	})
	return p
}

func standard(values []float64) []float64 {
	mean, sd := stat.MeanStdDev(values, nil)
	scores := make([]float64, len(values))
	for i, v := range values {
		scores[i] = (v - mean) / sd
	}
	return scores
}

func (p *population) add(surface string, r *rand.Rand, level []float64, history func(i int, year float64) float64) {
	kinds := map[string]*variable{}
	for _, kind := range []string{unchanging, ownTrends, badYears, class, cleared} {
		kinds[kind] = &variable{surface: surface, kind: kind}
		p.variables = append(p.variables, kinds[kind])
	}
	sd := stat.StdDev(level, nil)
	kinds[badYears].yearSD = 0.15 * sd
	sorted := slices.Sorted(slices.Values(level))
	for i := range level {
		isCleared := r.Float64() < 0.05
		for year := range years {
			value := history(i, float64(year))
			values := map[string]float64{unchanging: level[i], ownTrends: value, badYears: value, cleared: value}
			if value > sorted[len(sorted)*7/10] {
				values[class] = 1
			}
			if isCleared && year > 0 {
				values[cleared] -= 3 * sd
			}
			for kind, v := range kinds {
				v.values[year] = append(v.values[year], math.Round(1e4*values[kind])/1e4)
			}
		}
	}
}

// measure adds the values of each visit.
func (p *population) measure(visits *frame.Frame, r *rand.Rand) *frame.Frame {
	units := visits.Find("unit").Values
	var columns []*frame.Column
	for _, v := range p.variables {
		var effects [years]float64
		for year := range effects {
			effects[year] = v.yearSD * r.NormFloat64()
		}
		var values []float64
		var classes []string
		for i, year := range visits.Find("year").Values {
			value := v.values[int(year)-1][int(units[i])] + effects[int(year)-1]
			values = append(values, math.Round(1e4*value)/1e4)
			classes = append(classes, map[bool]string{false: "low", true: "high"}[value == 1])
		}
		if v.kind == class {
			columns = append(columns, frame.TextColumn(v.column(), classes))
		} else {
			columns = append(columns, frame.NumberColumn(v.column(), values))
		}
	}
	return visits.With(columns...)
}
