package simulate

import (
	"testing"

	"quadrat/compute/rng"
)

// Two units at one place share the spatial part alone, so their covariance is the partial sill.
func TestFromMomentsGivesTheVariogramOnTheResponsesScale(t *testing.T) {
	for _, c := range []struct {
		family                    Family
		mean, nugget, partialSill float64
	}{{Normal, -3, 1, 2}, {Lognormal, 10, 20, 30}, {Counts, 4, 6, 5}, {Binary, 0.2, 0.1, 0.06}} {
		m, err := FromMoments(c.family, c.mean, c.nugget, c.partialSill)
		if err != nil {
			t.Fatal(err)
		}
		p, err := NewPopulation(m)
		if err != nil {
			t.Fatal(err)
		}
		r := rng.New(1, "moments", 0)
		var products, halfSquares []float64
		for range 200_000 {
			field := []float64{r.NormFloat64()}
			a, b := p.At(field, 0, r), p.At(field, 0, r)
			products, halfSquares = append(products, (a-c.mean)*(b-c.mean)), append(halfSquares, (a-b)*(a-b)/2)
		}
		checkMean(t, string(c.family)+" partial sill", products, c.partialSill)
		checkMean(t, string(c.family)+" nugget", halfSquares, c.nugget)
	}
}
