// Package logistic fits a binomial regression by maximum likelihood, and recognises the data for
// which no fit exists.
package logistic

import (
	"fmt"
	"math"

	"quadrat/compute/linalg"
)

const (
	mostSteps, mostHalvings = 40, 30
	// settled is the largest relative change in a linear predictor that ends the search.
	settled = 1e-7
	// certain is a linear predictor that only a diverging fit reaches in earnest.
	certain = 15
)

// SeparatedError says that the covariates predict some rows perfectly, so that the likelihood rises
// for ever as a coefficient grows (Albert and Anderson 1984).
type SeparatedError struct {
	// Rows, counted from 0, have no successes or no failures, and a fitted probability of 0 or 1.
	Rows []int
}

func (e *SeparatedError) Error() string {
	return fmt.Sprintf("the covariates predict %d rows perfectly", len(e.Rows))
}

// Probability is 1/(1 + e^−η).
func Probability(eta float64) float64 { return 1 / (1 + math.Exp(-eta)) }

// LogLikelihood is that of successes in trials at log odds η, without the binomial coefficient. It
// also returns the probability, which costs nothing more.
func LogLikelihood(successes, trials, eta float64) (logLikelihood, probability float64) {
	odds := math.Exp(-math.Abs(eta))
	if eta > 0 {
		return (successes-trials)*eta - trials*math.Log1p(odds), 1 / (1 + odds)
	}
	return successes*eta - trials*math.Log1p(odds), odds / (1 + odds)
}

// Fit returns the β of logit p = xᵀβ, by Newton's method on an orthonormal basis of x. Its errors
// are *linalg.CollinearError and *SeparatedError.
func Fit(x linalg.Matrix, successes, trials []float64) ([]float64, error) {
	qr, err := linalg.NewQR(x, nil)
	if err != nil {
		return nil, err
	}
	f := fit{qr.Basis.Transpose(), successes, trials}
	beta, eta := make([]float64, x.Cols), make([]float64, x.Rows)
	for range mostSteps {
		step, ok := f.newtonStep(eta)
		if !ok {
			break
		}
		change := f.basis.MulVec(step)
		share := f.shareThatClimbs(eta, change)
		linalg.AddScaled(beta, share, step)
		linalg.AddScaled(eta, share, change)
		if hasSettled(eta, change) {
			qr.SolveR(beta)
			return beta, nil
		}
	}
	separated := &SeparatedError{}
	for i, v := range eta {
		if math.Abs(v) > certain {
			separated.Rows = append(separated.Rows, i)
		}
	}
	if separated.Rows == nil { // only rounding kept the steps from settling
		qr.SolveR(beta)
		return beta, nil
	}
	return nil, separated
}

func hasSettled(eta, change []float64) bool {
	for i, v := range eta {
		if math.Abs(change[i]) > settled*(1+math.Abs(v)) {
			return false
		}
	}
	return true
}

type fit struct {
	basis             linalg.Matrix
	successes, trials []float64
}

func (f fit) newtonStep(eta []float64) ([]float64, bool) {
	information, score := linalg.NewMatrix(f.basis.Cols, f.basis.Cols), make([]float64, f.basis.Cols)
	for i, v := range eta {
		p, q, row := Probability(v), Probability(-v), f.basis.Row(i)
		linalg.AddScaled(score, f.successes[i]*q-(f.trials[i]-f.successes[i])*p, row)
		for j, xj := range row {
			linalg.AddScaled(information.Row(j), f.trials[i]*p*q*xj, row)
		}
	}
	var factor linalg.Cholesky
	if !factor.Factor(information) {
		return nil, false
	}
	factor.Solve(score)
	return score, true
}

func (f fit) shareThatClimbs(eta, change []float64) float64 {
	height := func(share float64) (total float64) {
		for i, v := range eta {
			term, _ := LogLikelihood(f.successes[i], f.trials[i], v+share*change[i])
			total += term
		}
		return total
	}
	start, share := height(0), 1.0
	for range mostHalvings {
		if height(share) >= start-1e-10*(1-start) {
			break
		}
		share /= 2
	}
	return share
}
