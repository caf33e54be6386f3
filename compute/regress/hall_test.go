package regress

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
)

// searched is every number that a search with default sizes gives, with lengths in units of unit.
func (s survey) searched(unit float64) (values []float64) {
	model, region := must(Fit(s.covariates, s.response, Loss{})), must(NewRegion(s.outline))
	search := NewSearch(model, s.x, s.y, region)
	for _, size := range DefaultSizes(region, len(s.x), model.Dependence(s.x, s.y, region).Reach) {
		outcome := must(search.Try(Trial{Size: size, Replicates: 40, Seed: 1}))
		values = append(append(values, size/unit, outcome.Xi), outcome.Replicates.Data...)
	}
	return values
}

// lattice puts a survey's sites on a square grid, where they fall on the edges of cells and halves.
func (s survey) lattice(across int) survey {
	s.x, s.y = make([]float64, len(s.x)), make([]float64, len(s.x))
	for i := range s.x {
		s.x[i], s.y[i] = float64(i%across)*100, float64(i/across)*100
	}
	s.outline = spatial.Hull(s.x, s.y)
	return s
}

func TestResultsDoNotDependOnUnitOrOrigin(t *testing.T) {
	scattered := newSurvey(5, notched(), 625, 2)
	for _, s := range []survey{scattered, scattered.lattice(25)} {
		want := s.searched(1)
		for _, move := range [][3]float64{{0.001, 0, 0}, {1, 412345.678, -4662168.32}, {1000, -0.1, 7.3}} {
			moved := s
			apply := func(x, y float64) (float64, float64) { return x*move[0] + move[1], y*move[0] + move[2] }
			moved.x, moved.y, moved.outline = slices.Clone(s.x), slices.Clone(s.y), s.outline.Mapped("", apply)
			for i := range s.x {
				moved.x[i], moved.y[i] = apply(s.x[i], s.y[i])
			}
			agree(t, "search", moved.searched(move[0]), want, 1e-9)
		}
	}
}

func TestCriterionDoesNotDependOnACovariatesUnit(t *testing.T) {
	s := newSurvey(6, notched(), 400, 2)
	xi := func() []float64 {
		search := NewSearch(must(Fit(s.covariates, s.response, Loss{})), s.x, s.y, must(NewRegion(s.outline)))
		return []float64{must(search.Try(Trial{Size: 3, Replicates: 100})).Xi}
	}
	want := xi()
	for i := range s.x {
		s.covariates.Row(i)[1] *= 1e6
	}
	agree(t, "Xi", xi(), want, 1e-9)
}

// On independent noise every half has twice the whole's variance V, so the scaled criterion is near
// 0 and the printed one near 4V². Each ratio has a standard error of about 0.07 here.
func TestCriterionOnNoise(t *testing.T) {
	s, r := newSurvey(7, polygon([]float64{0, 0, 60, 0, 60, 60, 0, 60}), 10000, 1), rng.New(7, "noise", 0)
	for i := range s.response {
		s.response[i] = r.NormFloat64()
	}
	search := NewSearch(must(Fit(s.covariates, s.response, Loss{})), s.x, s.y, must(NewRegion(s.outline)))
	outcome := must(search.Try(Trial{Size: 1.5, Replicates: 2000}))
	v := outcome.Replicates.Term(0).Variance()
	if math.Abs(v*10000-1) > 0.2 || outcome.Xi > 0.1 || math.Abs(outcome.Printed/(4*v*v)-1) > 0.6 {
		t.Errorf("variance %v, Xi %v, printed %v", v, outcome.Xi, outcome.Printed)
	}
}

func TestFirstOrderReplicatesTrackRobustOnes(t *testing.T) {
	b := newSurvey(8, notched(), 3000, 2).bootstrap(Loss{Psi: Huber}, 3, 0)
	exact, quick := b.Replicates(0, 200).Term(1), b.linear(0, 200).Term(1)
	linalg.AddScaled(quick, -1, exact)
	if ratio := quick.Variance() / exact.Variance(); ratio > 0.01 {
		t.Errorf("their difference has %v of the variance", ratio)
	}
}

func TestReachFollowsTheFieldAndRaisesTheSizes(t *testing.T) {
	s := newSurvey(9, polygon([]float64{0, 0, 60, 0, 60, 60, 0, 60}), 900, 1)
	region, field := must(NewRegion(s.outline)), must(simulate.NewField(s.x, s.y, variogram.Spherical, 4))
	reaches := make([]float64, 21)
	for i := range reaches {
		reaches[i] = must(Fit(s.covariates, field.Draw(rng.New(9, "field", i)), Loss{})).Dependence(s.x, s.y, region).Reach
	}
	slices.Sort(reaches)
	// The spherical correlation is 0.05 at 0.81 of its range; a bin is 0.9 wide.
	if median := reaches[10]; math.Abs(median-0.81*4) > 0.9 {
		t.Errorf("median reach %v", median)
	}
	plain, raised := DefaultSizes(region, 900, 0), DefaultSizes(region, 900, 4)
	if len(plain) != MostSizes || plain[0] != 4.38 || raised[0] != 8 || raised[MostSizes-1] != 15 {
		t.Errorf("sizes %v and %v", plain, raised)
	}
}

func TestGridRefusals(t *testing.T) {
	region := must(NewRegion(notched()))
	for size, phrase := range map[float64]string{1e300: "does not fit", 30: "does not fit", 11: "too little room", 0.01: "too small", 1e-300: "too small"} {
		if _, err := NewGrid(region, size, 0); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("size %v: got %v", size, err)
		}
	}
	if _, err := NewRegion(spatial.Hull([]float64{0, 0.1, 0.2, 0.3}, []float64{0, 0.3, 0.6, 0.9})); err == nil {
		t.Error("a line was taken as a region")
	}
}

func BenchmarkSearch(b *testing.B) {
	s := newSurvey(1, polygon([]float64{0, 0, 50, 3, 56, 17, 47, 33, -3, 31}), 6000, 2)
	region := must(NewRegion(s.outline))
	search := NewSearch(must(Fit(s.covariates, s.response, Loss{})), s.x, s.y, region)
	for b.Loop() {
		for i := range 16 {
			must(search.Try(Trial{Size: 1.5 + 0.5*float64(i), Replicates: 1000}))
		}
	}
}
