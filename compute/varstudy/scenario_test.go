package varstudy

import (
	"math"
	"testing"

	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

func TestTrueVarianceByHand(t *testing.T) {
	// Two strata, {1, 3} and {2, 8}: the means are 1.5, 4.5, 2.5 and 5.5, of which the systematic
	// samples are the first and the last.
	s := Scenario{Population: Population{Rows: 1, Columns: 4, Values: []float64{1, 3, 2, 8}}, StratumRows: 1, StratumColumns: 2}
	reference.Close(t, "one per stratum", s.TrueVariance(), 2.5, 1e-12)
	s.Systematic = true
	reference.Close(t, "systematic", s.TrueVariance(), 4, 1e-12)
}

func TestAnticipatedVarianceIsTheMeanOverFields(t *testing.T) {
	const fields = 4000
	p := Population{Rows: 8, Columns: 12, Model: &variogram.Model{Family: variogram.Exponential, PartialSill: 1, Range: 3}}
	x, y := p.Places()
	field, err := simulate.NewField(x, y, p.Model.Family, p.Model.Range)
	if err != nil {
		t.Fatal(err)
	}
	for _, systematic := range []bool{false, true} {
		s := Scenario{p, systematic, 2, 4}
		anticipated, sum, squares := s.AnticipatedVariance(), 0.0, 0.0
		for k := range fields {
			s.Population.Values = field.Draw(rng.New(1, "fields", k))
			miss := s.TrueVariance() - anticipated
			sum, squares = sum+miss, squares+miss*miss
		}
		if z := sum / math.Sqrt(squares); math.Abs(z) > 4 {
			t.Errorf("systematic %v: the anticipated variance is off by %.1f standard errors", systematic, z)
		}
	}
}
