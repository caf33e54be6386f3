package compare

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestCoverageIntervalHoldsTheTrueCoverage(t *testing.T) {
	const trials = 200
	for _, truth := range []float64{0.5, 0.8, 0.9, 0.95} {
		held := 0.0
		for hits := range trials + 1 {
			if low, high := CoverageInterval(float64(hits)/trials, trials); low <= truth && truth <= high {
				held += distuv.Binomial{N: trials, P: truth}.Prob(float64(hits))
			}
		}
		if held < 0.94 || held > 0.97 {
			t.Errorf("a coverage of %v is held with probability %.3f", truth, held)
		}
	}
	if low, high := CoverageInterval(1, trials); low > 0.99 || high != 1 {
		t.Errorf("when every trial covers, the interval is %v to %v", low, high)
	}
}
