// Package wangzhu is the simulation in section 5.2 of Wang and Zhu, "Resampling method for
// generalized one-per-stratum sampling designs": how efficient one-per-stratum samples are for a
// regression (its Table 2), and how well the block bootstrap measures their error (Table 3).
//
// The model is Y = 1 + log(1 + |x|) + Z on a square about the origin, where Z is Gaussian with a
// spherical covariance of unit sill.
package wangzhu

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/regress"
	"quadrat/compute/rng"
)

// Design is how sites are placed.
type Design string

// The paper's designs.
const (
	// Uniform puts one site anywhere in each square stratum.
	Uniform Design = "uniform"
	// Normal draws it from a truncated normal density about the stratum's centre.
	Normal Design = "normal"
	// Independent puts every site anywhere in the region.
	Independent Design = "independent"
)

const (
	stratumSide = 1.2
	normalSD    = 0.15
	// terms are the intercept and the slope, and both have the value truth.
	terms = 2
	truth = 1.0
)

// Scenario is one cell of the paper's tables.
type Scenario struct {
	Design Design
	// N is a square number.
	N     int
	Range float64
	// Blocks are the block sizes to compare. Anchors are 1 apart, or as near that as divides the block.
	Blocks []float64
	// DefaultBlocks replaces them in each trial by the sizes and anchors that an analysis would use.
	DefaultBlocks bool
	Replicates    int
	// Level is that of the intervals, such as 0.9.
	Level float64
}

// PaperBlocks are the paper's block sizes for n of 400, 900 and 6,400, and the same rule for other n.
func PaperBlocks(n int) []float64 {
	if n == 6400 {
		return []float64{10}
	}
	size := max(1, math.Round(stratumSide*math.Sqrt(float64(n))/12))
	return []float64{size, size + 1}
}

// Experiment is a scenario made ready to run. Goroutines may share it.
type Experiment struct {
	Scenario
	seed    uint64
	region  *regress.Region
	sampler design.Sampler
}

// Prepare checks a scenario.
func Prepare(s Scenario, seed uint64) (*Experiment, error) {
	across := int(math.Round(math.Sqrt(float64(s.N))))
	if across*across != s.N {
		return nil, problem.New("%d sites do not fill a square of strata", s.N).For("n").Fix("Use a square number, such as 400 or 900.")
	}
	half, square := stratumSide*float64(across)/2, frame.NewShapes(frame.Polygons)
	for _, corner := range [][2]float64{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}} {
		square.Add(half*corner[0], half*corner[1])
	}
	square.EndPart()
	square.EndFeature()
	region, err := regress.NewRegion(square)
	if err != nil {
		return nil, err
	}
	for _, size := range s.Blocks {
		if _, err := regress.NewGrid(region, size, steps(size)); err != nil {
			return nil, problem.From(err).For("blocks")
		}
	}
	sampler, err := s.method()(design.Population{Geometry: square}, s.N)
	return &Experiment{s, seed, region, sampler}, err
}

func steps(size float64) int { return max(1, int(math.Round(size))) }

func (s Scenario) method() design.Method {
	strata := design.OnePerStratum{Layout: design.Grid, Side: stratumSide}
	switch s.Design {
	case Independent:
		return design.SRS
	case Normal:
		strata.Spread = normalSD / stratumSide
	}
	return strata.Prepare
}

// sites draws a sample, in order of y.
func (e *Experiment) sites(r *rand.Rand) (x, y []float64) {
	sites := e.sampler.Draw(r)
	slices.SortFunc(sites, func(a, b design.Site) int { return cmp.Compare(a.Y, b.Y) })
	x, y = make([]float64, len(sites)), make([]float64, len(sites))
	for i, site := range sites {
		x[i], y[i] = site.X, site.Y
	}
	return x, y
}

// A trial's record has, for each term, the values of a head; then for each block size its two
// criteria, its dropped replicates, and for each term the values of a cell.
const (
	headExact = iota // the estimate's variance given the sites
	headError
	headNaiveVariance
	headNaiveCovers
	headSize
)

const (
	blockXi = iota
	blockPrinted
	blockDropped
	blockCells
)

const (
	cellVariance = iota
	cellPercentileCovers
	cellNormalCovers
	cellSize
)

const blockSize = blockCells + terms*cellSize

func (s Scenario) recordSize() int { return terms*headSize + s.slots()*blockSize }

// slots is the number of block sizes that a record has room for.
func (s Scenario) slots() int {
	if s.DefaultBlocks {
		return regress.MostSizes
	}
	return len(s.Blocks)
}

// Trial runs trial i and appends its record, for Summarise to read.
func (e *Experiment) Trial(i int, records []float64) ([]float64, error) {
	r := rng.New(e.seed, fmt.Sprint("wang-zhu ", e.Design, " ", e.N, " ", e.Range), i)
	x, y := e.sites(r)
	covariates := linalg.NewMatrix(e.N, terms)
	for k := range x {
		copy(covariates.Row(k), []float64{1, math.Log1p(math.Abs(x[k]))})
	}
	covariance := sphericalCovariance(x, y, e.Range)
	exact, err := exactVariances(covariates, covariance)
	if err != nil {
		return nil, err
	}
	response := covariance.draw(r)
	linalg.AddScaled(response, 1, covariates.MulVec([]float64{truth, truth}))
	model, err := regress.Fit(covariates, response, regress.Loss{})
	if err != nil {
		return nil, err
	}
	for j, beta := range model.Coefficients {
		naive := model.Naive.At(j, j)
		records = append(records, exact[j], beta-truth, naive, covers(beta, naive, dist.Critical(e.Level, float64(e.N-terms))))
	}
	if e.slots() == 0 {
		return records, nil
	}
	return e.resample(records, model, x, y, r.Uint64())
}

func (e *Experiment) resample(records []float64, model *regress.Model, x, y []float64, seed uint64) ([]float64, error) {
	search, sizes := regress.NewSearch(model, x, y, e.region), e.Blocks
	if e.DefaultBlocks {
		sizes = regress.DefaultSizes(e.region, e.N, model.Dependence(x, y, e.region).Reach)
	}
	for _, size := range sizes {
		trial := regress.Trial{Size: size, Replicates: e.Replicates, Seed: seed}
		if !e.DefaultBlocks {
			trial.Steps = steps(size)
		}
		outcome, err := search.Try(trial)
		if err != nil {
			return nil, err
		}
		records = e.record(records, model, outcome)
	}
	for range e.slots() - len(sizes) {
		records = e.record(records, model, regress.Outcome{Replicates: regress.Replicates{Terms: terms}, Xi: math.NaN(), Printed: math.NaN()})
	}
	return records, nil
}

func (e *Experiment) record(records []float64, model *regress.Model, outcome regress.Outcome) []float64 {
	records = append(records, outcome.Xi, outcome.Printed, float64(outcome.Replicates.Dropped().Total))
	for j, beta := range model.Coefficients {
		if !outcome.Replicates.Usable() {
			records = append(records, math.NaN(), 0, 0)
			continue
		}
		values := outcome.Replicates.Term(j)
		lower, upper := values.Interval(e.Level)
		variance := values.Variance()
		records = append(records, variance, indicator(lower <= truth && truth <= upper),
			covers(beta, variance, dist.Critical(e.Level, math.Inf(1))))
	}
	return records
}

// exactVariances is the diagonal of (XᵀX)⁻¹XᵀΣX(XᵀX)⁻¹. Its mean over samples is the variance of
// the estimates, with a small part of the Monte Carlo error that their own spread has.
func exactVariances(x linalg.Matrix, covariance band) ([]float64, error) {
	qr, err := linalg.NewQR(x, nil)
	if err != nil {
		return nil, err
	}
	inverse, variances := qr.Inverse(), make([]float64, x.Cols)
	for j := range variances {
		variances[j] = covariance.quadratic(x.MulVec(inverse.Row(j)))
	}
	return variances, nil
}

func covers(estimate, variance, critical float64) float64 {
	return indicator(math.Abs(estimate-truth) <= critical*math.Sqrt(variance))
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
