package varstudy

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func score(t *testing.T, summary *frame.Frame, design, population string, n float64, estimator string) (bias, rmse float64) {
	t.Helper()
	for i := range summary.Len() {
		if summary.Find("design").Text(i) == design && summary.Find("population").Text(i) == population &&
			summary.Find("n").Values[i] == n && summary.Find("estimator").Text(i) == estimator {
			return summary.Find("relative_bias").Values[i], summary.Find("relative_rmse").Values[i]
		}
	}
	t.Fatalf("no row for %s, %s, %v, %s", design, population, n, estimator)
	return 0, 0
}

// The expected figures are from an independent replication in R, to two decimals. With 4,000 trials
// here and as many there, a difference of 0.03 is four Monte Carlo standard errors.
func TestWheatFiguresReplicate(t *testing.T) {
	result := jobtest.Run(t, Commands(), "compare", nil, job.Options{"study": "benedetti", "populations": "MH", "trials": "4000", "seed": "1"})
	reference.Close(t, "one per stratum", result.Table("variances").Find("true_variance").Values[0], 0.0063771, 1e-5)
	reference.Close(t, "systematic", result.Table("variances").Find("true_variance").Values[1], 0.0076821, 1e-5)
	for _, want := range []struct {
		design, estimator string
		n, bias, rmse     float64
	}{
		{"one-per-stratum", "srs", 25, 0.26, 0.42}, {"one-per-stratum", "geary", 25, 0.13, 0.37},
		{"one-per-stratum", "moran", 25, -0.29, 0.54}, {"one-per-stratum", "variogram", 25, -0.06, 0.35},
		{"systematic", "srs", 20, 0.33, 0.46}, {"systematic", "variogram", 20, -0.06, 0.40},
	} {
		bias, rmse := score(t, result.Table("summary"), want.design, "MH", want.n, want.estimator)
		least, most := want.rmse-0.03, want.rmse+0.03
		if want.estimator == "variogram" {
			// The weights of the fit are ours to choose. Over 10,000 trials they do better by 0.03 and 0.05.
			least, most = want.rmse-0.05-0.03, want.rmse
		}
		if !(math.Abs(bias-want.bias) <= 0.03 && rmse >= least && rmse <= most) {
			t.Errorf("%+v: got a bias of %.3f and an RMSE of %.3f", want, bias, rmse)
		}
	}
}

func TestVariogramBeatsIgnoringTheDesignAsInThePaper(t *testing.T) {
	summary := jobtest.Run(t, Commands(), "compare", nil, job.Options{"study": "benedetti", "trials": "300", "seed": "1"}).Table("summary")
	if summary.Len() != 14*6 {
		t.Errorf("%d rows, want 14 scenarios by 6 estimators", summary.Len())
	}
	for _, population := range []string{"QT", "GRF1", "GRF2"} {
		for _, n := range []float64{16, 25} {
			_, own := score(t, summary, "one-per-stratum", population, n, "variogram")
			_, geary := score(t, summary, "one-per-stratum", population, n, "geary")
			_, simple := score(t, summary, "one-per-stratum", population, n, "srs")
			if own >= min(geary, simple) {
				t.Errorf("%s at %v: the RMSE is %.2f, against %.2f for Geary and %.2f for SRS", population, n, own, geary, simple)
			}
		}
	}
}

func TestAnticipatedSimpleSampleHasItsClosedForm(t *testing.T) {
	for file, reach := range map[string]string{"wheat.csv": "8", "seine_rivers.zip": "30000"} {
		summary := jobtest.Run(t, Commands(), "anticipate", jobtest.Input(t, reference.Open(t, file)),
			job.Options{"psill": "2", "nugget": "0.5", "range": reach, "mean": "7", "n": "40", "seed": "1"}).Table("summary")
		effect, variance := summary.Find("design_effect").Values, summary.Find("variance_total").Values
		if tolerance := 4 * summary.Find("variance_total_se").Values[0] / variance[0]; math.Abs(effect[0]-1) > tolerance || effect[1] > 0.75 {
			t.Errorf("%s: the design effects of SRS and GRTS are %v", file, effect)
		}
	}
}

func TestAnticipatedPureNuggetIsTheTextbookVariance(t *testing.T) {
	wheat := jobtest.Input(t, reference.Open(t, "wheat.csv"))
	summary := jobtest.Run(t, Commands(), "anticipate", wheat, job.Options{"psill": "0", "nugget": "3", "range": "1", "n": "50", "designs": "grts"}).Table("summary")
	reference.Close(t, "standard error", summary.Find("se_mean").Values[0], math.Sqrt(3*(1-50./500)/50), 1e-9)
	jobtest.Refused(t, Commands(), "anticipate", wheat, job.Options{"psill": "0", "range": "1"}, "zero everywhere")
	jobtest.Refused(t, Commands(), "anticipate", wheat, job.Options{"var": "yield", "n": "501"}, "501 sites")
}

// A systematic sample's size varies, which costs its total dearly but not its mean.
func TestAnticipatedMeanDoesNotDependOnTheLevel(t *testing.T) {
	var totals, means []float64
	for _, level := range []string{"1", "1000"} {
		summary := jobtest.Run(t, Commands(), "anticipate", jobtest.Input(t, reference.Open(t, "wheat.csv")),
			job.Options{"psill": "1", "range": "8", "mean": level, "n": "25", "designs": "systematic", "draws": "50", "seed": "1"}).Table("summary")
		totals, means = append(totals, summary.Find("se_total").Values[0]), append(means, summary.Find("se_mean").Values[0])
	}
	reference.Close(t, "the mean's standard error", means[1], means[0], 1e-9)
	if totals[1] < 10*totals[0] {
		t.Errorf("the total's standard errors are %v", totals)
	}
}
