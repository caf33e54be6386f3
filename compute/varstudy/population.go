// Package varstudy runs the experiments of Benedetti, Espa and Taufer (2017), which set estimators
// of the variance of one-per-stratum and systematic samples against the exact variance.
package varstudy

import (
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
)

// Population is a raster of values, row by row. As in the paper, distances are counted in cells.
type Population struct {
	Name          string
	Rows, Columns int
	Values        []float64
	// Model is the field that the values were drawn from, or nil.
	Model *variogram.Model
}

// WheatColumns is the number of plots in a row of the wheat field.
const WheatColumns = 25

// side is the number of rows and of columns in the simulated populations.
const side = 20

// Places are the cells' columns and rows, counted from 1.
func (p Population) Places() (x, y []float64) {
	for i := range p.Rows * p.Columns {
		x, y = append(x, float64(i%p.Columns+1)), append(y, float64(i/p.Columns+1))
	}
	return x, y
}

// quadraticTrend is (i₁ − 10)² + (i₂ − 10)² + 3, plus noise of variance 4.
func quadraticTrend(seed uint64) Population {
	p, random := Population{Name: "QT", Rows: side, Columns: side}, rng.New(seed, "quadratic trend", 0)
	x, y := p.Places()
	for i := range x {
		p.Values = append(p.Values, (x[i]-10)*(x[i]-10)+(y[i]-10)*(y[i]-10)+3+2*random.NormFloat64())
	}
	return p
}

// gaussianField has mean 5, variance 1 and range 3.
func gaussianField(name string, family variogram.Family, seed uint64) (Population, error) {
	p := Population{Name: name, Rows: side, Columns: side, Model: &variogram.Model{Family: family, PartialSill: 1, Range: 3}}
	x, y := p.Places()
	field, err := simulate.NewField(x, y, family, p.Model.Range)
	if err != nil {
		return p, err
	}
	p.Values = field.Draw(rng.New(seed, name, 0))
	for i := range p.Values {
		p.Values[i] += 5
	}
	return p, nil
}

// Scenarios lists the rows of the paper's Table 1 and then those of its Table 2. Wheat holds Mercer
// and Hall's yields in 20 rows of 25. The other populations are one realisation each, from the seed.
func Scenarios(wheat []float64, seed uint64) ([]Scenario, error) {
	exponential, err := gaussianField("GRF1", variogram.Exponential, seed)
	if err != nil {
		return nil, err
	}
	smooth, err := gaussianField("GRF2", variogram.Gaussian, seed)
	if err != nil {
		return nil, err
	}
	field := Population{Name: "MH", Rows: len(wheat) / WheatColumns, Columns: WheatColumns, Values: wheat}
	var scenarios []Scenario
	for _, systematic := range []bool{false, true} {
		// The paper's wheat figures match strata of 4 × 5 plots in Table 1, and of 5 × 5 in Table 2.
		rows := 4
		if systematic {
			rows = 5
		}
		scenarios = append(scenarios, Scenario{field, systematic, rows, 5})
		for _, p := range []Population{quadraticTrend(seed), exponential, smooth} {
			scenarios = append(scenarios, Scenario{p, systematic, 5, 5}, Scenario{p, systematic, 4, 4})
		}
	}
	return scenarios, nil
}
