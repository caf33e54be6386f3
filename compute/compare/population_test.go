package compare

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
	"quadrat/internal/testkit/reference"
)

func TestSimpleVarianceIsThatOfAllPossibleSamples(t *testing.T) {
	values := []float64{1, 2, 4, 8, 20}
	p := NewSupport(frame.NewPoints(values, values), 0).Known(values)
	want := 0.0
	for i := range values {
		for j := range i {
			want += math.Pow((values[i]+values[j])/2-7, 2) / 10
		}
	}
	reference.Close(t, "variance of the mean of two", p.SimpleVariance(2), want, 1e-12)
	if v := p.SimpleVariance(5); v != 0 {
		t.Errorf("a census has variance %v", v)
	}
}

func TestKnownLinesCountByTheirLength(t *testing.T) {
	lines := frame.NewShapes(frame.Lines)
	for y, length := range []float64{1, 3} {
		lines.Add(0, float64(y))
		lines.Add(length, float64(y))
		lines.EndPart()
		lines.EndFeature()
	}
	support := NewSupport(lines, 100)
	p := support.Known([]float64{10, 2})
	reference.Close(t, "mean", p.Mean, 4, 1e-12)
	reference.Close(t, "variance of the mean of 6", p.SimpleVariance(6), (36.0/4+4*3.0/4)/6, 1e-12)
	onGrid, _ := support.Moments(p.Values)
	reference.Close(t, "mean over the grid", onGrid, 4, 1e-9)
}

func TestPilotRecoversTheModelThatMadeIt(t *testing.T) {
	reference.Slow(t)
	for _, sites := range []int{400, mostREML + 500} {
		const repeats = 12
		r := rng.New(1, "pilot", sites)
		x, y := make([]float64, sites), make([]float64, sites)
		for i := range x {
			x[i], y[i] = r.Float64(), r.Float64()
		}
		field, err := simulate.NewField(x, y, variogram.Spherical, 0.25)
		if err != nil {
			t.Fatal(err)
		}
		model, err := simulate.NewPopulation(simulate.Model{Family: simulate.Lognormal, Mean: 50, Nugget: 0.2, PartialSill: 0.4})
		if err != nil {
			t.Fatal(err)
		}
		var means, nuggets, sills []float64
		for range repeats {
			p, err := FitPilot(x, y, model.Draw(field.Draw(r), r), simulate.Lognormal, variogram.Spherical)
			if err != nil || p.REML != (sites <= mostREML) {
				t.Fatal(p, err)
			}
			means, nuggets, sills = append(means, p.Model.Mean), append(nuggets, p.Model.Nugget), append(sills, p.Model.PartialSill)
		}
		for want, fitted := range map[float64][]float64{50: means, 0.2: nuggets, 0.4: sills} {
			if got := mean(fitted); math.Abs(got.Value-want) > 4*got.Error {
				t.Errorf("%d sites: fitted %v, want %v", sites, got, want)
			}
		}
	}
}
