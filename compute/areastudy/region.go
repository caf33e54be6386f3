package areastudy

import (
	"math"
	"math/rand/v2"
	"sync"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/linalg"
	"quadrat/compute/rng"
	"quadrat/compute/simulate"
	"quadrat/compute/variogram"
)

// fieldRange is the paper's φ in the correlation exp(−h/φ).
const fieldRange = 3

// region is a square grid of areas with places scattered over it. The places and their covariates
// are the same in every trial.
type region struct {
	side   int
	places *frame.Geometry
	area   []int
	// covariates has the paper's x₁, 0 or 1, and x₂, from 1 to 4.
	covariates linalg.Matrix
	field      func() *simulate.Field
}

// newRegion puts a place in every area before scattering the rest, so that each area has a rate.
func newRegion(side, places int) *region {
	r := rng.New(0, "region", places)
	g := &region{side: side, places: frame.NewPoints(nil, nil), covariates: linalg.NewMatrix(places, 2)}
	for i := range places {
		area := i
		if i >= side*side {
			area = r.IntN(side * side)
		}
		g.area = append(g.area, area)
		g.places.Add(float64(area%side)+r.Float64(), float64(area/side)+r.Float64())
		copy(g.covariates.Row(i), []float64{float64(r.IntN(2)), float64(1 + r.IntN(4))})
	}
	g.field = sync.OnceValue(func() *simulate.Field {
		return must(simulate.NewField(g.places.X, g.places.Y, variogram.Exponential, fieldRange))
	})
	return g
}

// must is for settings that are fixed in this package and cannot be refused.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// trend is the paper's 0.5·x₁ + 0.8·x₂.
func (g *region) trend() []float64 { return g.covariates.MulVec([]float64{0.5, 0.8}) }

// edge is 1 in the outermost ring of areas.
func (g *region) edge() []float64 {
	edge := make([]float64, len(g.area))
	for i, area := range g.area {
		if last := g.side - 1; area%g.side%last == 0 || area/g.side%last == 0 {
			edge[i] = 1
		}
	}
	return edge
}

// responses returns a function that draws a value for each place.
func (g *region) responses(model simulate.Model) func(r *rand.Rand) []float64 {
	population := must(simulate.NewPopulation(model))
	return func(r *rand.Rand) []float64 { return population.Draw(g.field().Draw(r), r) }
}

// census adds responses up by area. Its terms are an intercept and the areas' mean covariates.
func (g *region) census(model simulate.Model, peoplePerPlace float64) func(r *rand.Rand) Census {
	areas := g.side * g.side
	people, x := make([]float64, areas), linalg.NewMatrix(areas, 3)
	for _, area := range g.area {
		people[area] += peoplePerPlace
		x.Set(area, 0, 1)
	}
	for i, area := range g.area {
		linalg.AddScaled(x.Row(area)[1:], peoplePerPlace/people[area], g.covariates.Row(i))
	}
	draw := g.responses(model)
	return func(r *rand.Rand) Census {
		cases := make([]float64, areas)
		for i, y := range draw(r) {
			cases[g.area[i]] += math.Min(y, peoplePerPlace)
		}
		return Census{cases, people, x}
	}
}

// survey draws n areas of the grid, whose neighbours are those that touch.
func (g *region) survey(n int, share float64) Survey {
	centres := frame.NewPoints(nil, nil)
	for area := range g.side * g.side {
		centres.Add(float64(area%g.side)+0.5, float64(area/g.side)+0.5)
	}
	return Survey{Centres: centres, Neighbours: autocorrelation.Lattice(g.side, g.side, autocorrelation.Queen), N: n, Share: share, Model: share < 1}
}
