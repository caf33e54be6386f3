package monitor

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

func TestMixedModelMatchesLme4(t *testing.T) {
	panel := reference.CSV(t, reference.Open(t, "simulated_panel.csv"))
	visits := make([]Visit, panel.Len())
	for i := range visits {
		visits[i] = Visit{Site: int(panel.Find("site").Codes[i]), Time: panel.Find("year").Values[i] - 2015, Value: panel.Find("index").Values[i]}
	}
	m, err := FitMixed(visits)
	if err != nil || !m.Converged {
		t.Fatal(err, m.Converged)
	}
	want := reference.CSV(t, reference.Open(t, "expected/panel_trend_lmm.csv"))
	for name, got := range map[string]float64{
		"Trend_Estimate": m.Slope.Estimate, "Trend_Std_Error": m.Slope.StdError, "Trend_p_Value": m.Slope.P(),
		"Intercept_Estimate": m.Intercept.Estimate, "Intercept_Std_Error": m.Intercept.StdError,
		"Var_SiteID_Int": m.SiteIntercept, "Var_SiteID_Trend": m.SiteSlope, "Corr_SiteID_Int_Trend": m.SiteCorrelation,
		"Var_YearID": m.Year, "Var_Residual": m.Residual, "AIC": m.AIC,
	} {
		reference.Close(t, name, got, want.Find(name).Values[0], 1e-2)
	}
}

// rotatingPanel visits each of 30 sites in two strata in about half of seven uneven years.
func rotatingPanel(trial int) []Visit {
	random := rng.New(1, "panel", trial)
	years := []float64{0, 1, 2, 4, 5, 8, 9}
	shocks := make([]float64, len(years))
	for k := range shocks {
		shocks[k] = random.NormFloat64()
	}
	var visits []Visit
	for site := range 30 {
		level, slope := 3*random.NormFloat64()+float64(site%2), 0.5+0.3*random.NormFloat64()
		for k, year := range years {
			if random.Float64() < 0.55 {
				visits = append(visits, Visit{site, site % 2, year, 1e6 + level + slope*year + shocks[k] + random.NormFloat64()})
			}
		}
	}
	return visits
}

// denseFit is generalised least squares on the whole covariance matrix, with its REML criterion.
func denseFit(visits []Visit, m Mixed) (beta *mat.VecDense, covariance *mat.Dense, criterion float64) {
	n := len(visits)
	v, x, y := mat.NewSymDense(n, nil), mat.NewDense(n, 3, nil), mat.NewVecDense(n, nil)
	both := m.SiteCorrelation * math.Sqrt(m.SiteIntercept*m.SiteSlope)
	for i, a := range visits {
		x.SetRow(i, []float64{1, a.Time, float64(a.Stratum)})
		y.SetVec(i, a.Value)
		for j, b := range visits[:i+1] {
			c := 0.0
			if a.Site == b.Site {
				c += m.SiteIntercept + both*(a.Time+b.Time) + m.SiteSlope*a.Time*b.Time
			}
			if a.Time == b.Time {
				c += m.Year
			}
			if i == j {
				c += m.Residual
			}
			v.SetSym(i, j, c)
		}
	}
	var precision, information mat.Dense
	var score, residual mat.VecDense
	beta, covariance = &mat.VecDense{}, &mat.Dense{}
	_ = precision.Inverse(v)
	information.Product(x.T(), &precision, x)
	_ = covariance.Inverse(&information)
	residual.MulVec(&precision, y)
	score.MulVec(x.T(), &residual)
	beta.MulVec(covariance, &score)
	residual.MulVec(x, beta)
	residual.SubVec(y, &residual)
	logV, _ := mat.LogDet(v)
	logInformation, _ := mat.LogDet(&information)
	return beta, covariance, logV + logInformation + mat.Inner(&residual, &precision, &residual)
}

func TestUnbalancedStratifiedFitIsTheDenseOptimum(t *testing.T) {
	visits := rotatingPanel(0)
	m, err := FitMixed(visits)
	if err != nil {
		t.Fatal(err)
	}
	beta, covariance, best := denseFit(visits, m)
	for k, c := range []Coefficient{m.Intercept, m.Slope, m.Strata[0]} {
		reference.Close(t, "coefficient", c.Estimate, beta.AtVec(k), 1e-6)
		reference.Close(t, "standard error", c.StdError, math.Sqrt(covariance.At(k, k)), 1e-6)
	}
	for k, term := range []*float64{&m.SiteIntercept, &m.SiteSlope, &m.SiteCorrelation, &m.Year, &m.Residual} {
		fitted := *term
		for _, factor := range []float64{0.99, 1.01} {
			*term = fitted * factor
			if _, _, criterion := denseFit(visits, m); criterion < best {
				t.Errorf("term %d times %v fits better", k, factor)
			}
		}
		*term = fitted
	}
}

func TestMixedModelRefusesWhatItCannotFit(t *testing.T) {
	for name, change := range map[string]func(i int, v *Visit){
		"no revisits": func(i int, v *Visit) { v.Site = i },
		"two years":   func(i int, v *Visit) { v.Time = float64(i % 2) },
		"constant":    func(_ int, v *Visit) { v.Value = 0.1 },
		"exact line":  func(_ int, v *Visit) { v.Value = 3 * v.Time },
	} {
		visits := rotatingPanel(1)
		for i := range visits {
			change(i, &visits[i])
		}
		if _, err := FitMixed(visits); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
