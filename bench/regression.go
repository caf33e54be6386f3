package main

import (
	"math"
	"runtime"
	"time"

	"quadrat/compute/linalg"
	"quadrat/compute/regress"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

func init() {
	add("regression speed", func() {
		survey := newErosionSurvey(6000)
		fast, plain := survey.race()
		report("16 block sizes × 1,000 replicates × region and 4 halves, 6,000 sites", fast, "s")
		atLeast("  against refitting each resample from its rows", plain/fast, "×", target(30, 0))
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

// erosionSizes is the number of the paper's block sizes, which run from 0.15 to 0.9.
const erosionSizes = 16

// searcher returns a function that tries block size i, and gives the seconds that it took.
func (s erosionSurvey) searcher() func(i int, refit bool) float64 {
	model, region := s.fit(regress.Loss{})
	search := regress.NewSearch(model, s.x, s.y, region)
	return func(i int, refit bool) float64 {
		start := time.Now()
		_, err := search.Try(regress.Trial{Size: 0.15 + 0.05*float64(i), Replicates: 1000, Refit: refit})
		check(err)
		return time.Since(start).Seconds()
	}
}

func (s erosionSurvey) search() {
	try := s.searcher()
	for i := range erosionSizes {
		try(i, false)
	}
}

// race times both paths size by size in turn, so that other work on the machine slows them alike.
func (s erosionSurvey) race() (fast, plain float64) {
	const repeats = 8
	try := s.searcher()
	for i := range erosionSizes {
		plain += try(i, true)
		for range repeats {
			fast += try(i, false) / repeats
		}
	}
	return fast, plain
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
	s.search()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / 1e6
}
