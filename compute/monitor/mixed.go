package monitor

import (
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/search"
)

// Visit is one measurement of one site.
type Visit struct {
	// Site and Stratum count from 0. Every stratum up to the greatest must have a visit.
	Site, Stratum int
	Time, Value   float64
}

// Mixed is the trend model of Piepho and Ogutu (2002), fitted by restricted maximum likelihood:
//
//	value = intercept + slope·time + stratum + (a + b·time)[site] + c[year] + error
//
// where a and b are correlated, and a, b, c and the error are normal with mean zero.
type Mixed struct {
	Intercept, Slope Coefficient
	// Strata are the differences of the later strata from the first.
	Strata []Coefficient
	// The variances of a, b, c and the error.
	SiteIntercept, SiteSlope, Year, Residual float64
	// SiteCorrelation is that of a and b, or NaN where either has no variance.
	SiteCorrelation float64
	// AIC comes from a second fit, by unrestricted maximum likelihood.
	AIC          float64
	Sites, Years int
	Converged    bool
}

const (
	// varianceTerms counts the variances and the correlation.
	varianceTerms = 5
	// maxYears bounds the dense part of the equations. More suggests dates in place of years.
	maxYears = 200
	// negligible is a standard deviation, relative to the error's, that is zero for all purposes.
	negligible = 1e-3
)

// FitMixed fits the model. Each step of the search costs Σ(visits to a site)² + years³.
func FitMixed(visits []Visit) (Mixed, error) {
	eq, err := newEquations(visits)
	if err != nil {
		return Mixed{}, err
	}
	restricted := eq.minimise(true, []float64{1, 0, 1, 1}, []float64{0.3, 0, 0.1, 0.1})
	if math.IsInf(restricted.Value, 0) || math.IsNaN(restricted.Value) {
		return Mixed{}, problem.New("the mixed model cannot tell the trend from the strata, or the values leave no error to estimate").
			For("model").Fix("Use simple regression.")
	}
	m := eq.model(restricted.X)
	m.Converged = restricted.Converged
	m.AIC = eq.minimise(false, restricted.X).Value + 2*float64(eq.fixed+varianceTerms)
	return m, nil
}

// minimise searches the deviance from each start, against local minima on the boundary.
func (eq *equations) minimise(restricted bool, starts ...[]float64) search.Result {
	var best search.Result
	for i, start := range starts {
		deviance := func(theta []float64) float64 { return eq.deviance(theta, restricted) }
		if found := search.NelderMead(deviance, slices.Clone(start), 0.3, 1e-9, 4000); i == 0 || found.Value < best.Value {
			best = found
		}
	}
	return best
}

// model reads off the fit at theta, and undoes the centring and scaling of time.
func (eq *equations) model(theta []float64) Mixed {
	eq.deviance(theta, true)
	variance := eq.residual / float64(eq.n-eq.fixed)
	inverse := eq.factor.Inverse()
	// combine is the coefficient Σ weights[k]·β[k].
	combine := func(weights ...float64) Coefficient {
		c := Coefficient{DF: float64(eq.n - eq.fixed - varianceTerms)}
		for j, wj := range weights {
			c.Estimate += wj * eq.solution[eq.years+j]
			for k, wk := range weights {
				c.StdError += wj * wk * variance * inverse.At(eq.years+j, eq.years+k)
			}
		}
		c.StdError = math.Sqrt(c.StdError)
		return c
	}
	zero := -eq.timeCentre / eq.timeScale
	m := Mixed{Intercept: combine(1, zero), Slope: combine(0, 1/eq.timeScale), Residual: variance, Sites: len(eq.sites), Years: eq.years}
	m.Intercept.Estimate += eq.valueCentre
	for k := 2; k < eq.fixed; k++ {
		m.Strata = append(m.Strata, combine(append(make([]float64, k), 1)...))
	}
	a := [2]float64{theta[0] + zero*theta[1], zero * theta[2]}
	b := [2]float64{theta[1], theta[2]}
	sdA, sdB := snap(math.Hypot(a[0], a[1])), snap(math.Hypot(b[0], b[1]))
	m.SiteIntercept, m.SiteSlope = variance*sdA*sdA, variance*sdB*sdB/(eq.timeScale*eq.timeScale)
	m.Year, m.SiteCorrelation = variance*snap(theta[3])*snap(theta[3]), math.NaN()
	if sdA*sdB > 0 {
		m.SiteCorrelation = max(-1, min(1, (a[0]*b[0]+a[1]*b[1])/(sdA*sdB)))
	}
	return m
}

func snap(sd float64) float64 {
	if math.Abs(sd) < negligible {
		return 0
	}
	return sd
}
