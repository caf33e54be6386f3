package smallarea

import (
	"errors"
	"fmt"

	"quadrat/compute/logistic"
)

// TooFewError says that the counts cannot tell how much areas differ, so that the posterior is
// improper or little more than a vague prior.
type TooFewError struct {
	// Informative counts the sampled areas with some cases and, if binomial, some non-cases.
	Informative, Needed int
}

func (e *TooFewError) Error() string {
	return fmt.Sprintf("%d areas have informative counts and the model needs %d", e.Informative, e.Needed)
}

// identify refuses data that leave the posterior improper. An area with no cases bounds its θ from
// one side only, so each of the k others adds one to the power by which the posterior of σ falls
// away, σ^−(k − p + 2·shape + 1), and p flat coefficients take one each.
func (s *Sampler) identify() error {
	sides, two := make([]float64, len(s.sampled)), make([]float64, len(s.sampled))
	informative := 0
	for k, i := range s.sampled {
		two[k] = 2
		switch cases := s.model.Cases[i]; {
		case cases == 0:
		case s.model.Family == Binomial && cases == s.model.Size[i]:
			sides[k] = 2
		default:
			sides[k] = 1
			informative++
		}
	}
	needed := 1 - int(2*min(s.model.Priors.Shape, 1e6))
	least := 1
	if s.model.Priors.CoefficientSD == 0 {
		needed, least = needed+s.x.Cols, s.x.Cols
		if len(s.sampled) >= least {
			if err := s.separation(sides, two); err != nil {
				return err
			}
		}
	}
	if informative < needed || len(s.sampled) < least {
		return &TooFewError{informative, max(needed, least)}
	}
	return nil
}

// separation depends only on which side of each area's likelihood is open, so a logistic regression
// on 0, 1 or 2 successes in 2 trials finds it for both families.
func (s *Sampler) separation(sides, two []float64) error {
	_, err := logistic.Fit(s.x, sides, two)
	if separated, ok := errors.AsType[*logistic.SeparatedError](err); ok {
		for k, row := range separated.Rows {
			separated.Rows[k] = s.sampled[row]
		}
	}
	return err
}
