package main

import (
	"math"
	"runtime"

	"quadrat/compute/linalg"
	"quadrat/compute/regress"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

func init() {
	add("regression", func() {
		survey := newErosionSurvey(6000)
		fast := fastest(func() { survey.search(false) })
		report("16 block sizes × 1,000 replicates × region and 4 halves, 6,000 sites", fast, "s")
		atLeast("  against refitting each resample from its rows", fastest(func() { survey.search(true) })/fast, "×", target(30, 0))
		report("1,000 Huber replicates, 6,000 sites", fastest(survey.huber), "s")
	})
	add("regression memory", func() {
		small, large := newErosionSurvey(24_000).allocated(), newErosionSurvey(240_000).allocated()
		report("allocated by a search of 240,000 sites, freed or not", large, "MB")
		atMost("  against 24,000 sites", large/small, "×", 11)
		report("peak", peakMegabytes(), "MB")
	})
}

// erosionSurvey is like the application of Wang and Zhu: one covariate, on a region of about Iowa's
// shape and size in degrees.
type erosionSurvey struct {
	x, y, erosion []float64
	covariates    linalg.Matrix
}

func newErosionSurvey(n int) erosionSurvey {
	s, r := erosionSurvey{covariates: linalg.NewMatrix(n, 2)}, rng.New(1, "erosion", 0)
	for len(s.x) < n {
		x, y := 6.5*r.Float64(), 3*r.Float64()
		if x < 0.8-0.27*y || x > 6.5-0.9*math.Abs(y-1.4) {
			continue
		}
		slope := r.NormFloat64() + math.Sin(5*x)
		copy(s.covariates.Row(len(s.x)), []float64{1, slope})
		s.x, s.y, s.erosion = append(s.x, x), append(s.y, y), append(s.erosion, slope+r.NormFloat64()+math.Sin(9*x)*math.Cos(9*y))
	}
	return s
}

func (s erosionSurvey) fit(loss regress.Loss) (*regress.Model, *regress.Region) {
	model, err := regress.Fit(s.covariates, s.erosion, loss)
	check(err)
	region, err := regress.NewRegion(spatial.Hull(s.x, s.y))
	check(err)
	return model, region
}

// search tries the paper's block sizes, 0.15 to 0.9, from the fit onwards.
func (s erosionSurvey) search(refit bool) {
	model, region := s.fit(regress.Loss{})
	search := regress.NewSearch(model, s.x, s.y, region)
	for i := range 16 {
		_, err := search.Try(regress.Trial{Size: 0.15 + 0.05*float64(i), Replicates: 1000, Refit: refit})
		check(err)
	}
}

func (s erosionSurvey) huber() {
	model, region := s.fit(regress.Loss{Psi: regress.Huber})
	grid, err := regress.NewGrid(region, 0.35, 0)
	check(err)
	regress.NewBootstrap(model, s.x, s.y, grid, 1).Replicates(0, 1000)
}

// allocated is the megabytes that a search takes from the heap, which bounds what it holds at once.
func (s erosionSurvey) allocated() float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s.search(false)
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / 1e6
}
