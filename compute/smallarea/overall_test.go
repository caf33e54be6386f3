package smallarea

import (
	"math"
	"testing"

	"quadrat/compute/linalg"
)

// On the log scale the shift has a closed form: the sampled areas' rates over their predictions.
func TestTheOverallRateScalesPredictionsToTheSampledAreas(t *testing.T) {
	const areas, sampled = 30, 10
	m := Model{Family: Poisson, X: linalg.NewMatrix(areas, 2), Priors: HalfNormalPriors()}
	for i := range areas {
		copy(m.X.Row(i), []float64{1, float64(i % 7)})
		cases := float64(i%7/2 + i%3)
		if i >= sampled {
			cases = math.NaN()
		}
		m.Cases, m.Size, m.Population = append(m.Cases, cases), append(m.Size, 100), append(m.Population, float64(1000+100*i))
	}
	sampler, err := Prepare(m, Settings{Draws: 500, Warmup: 100, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	p := sampler.Fit(0.95)
	var own, fitted, cases, predicted, people float64
	for i, area := range p.Areas {
		rate := math.Exp(p.Coefficients[0].Median + p.Coefficients[1].Median*m.X.At(i, 1))
		if people += m.Population[i]; i < sampled {
			own, fitted, cases = own+area.Estimate, fitted+rate, cases+m.Population[i]*area.Estimate
		} else {
			predicted += m.Population[i] * rate
		}
	}
	if want := (cases + predicted*own/fitted) / people; !p.Smeared || math.Abs(p.Overall.Estimate/want-1) > 1e-9 {
		t.Errorf("the overall rate is %v, want %v", p.Overall.Estimate, want)
	}
}
