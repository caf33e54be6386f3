package smallarea

import (
	"quadrat/compute/autocorrelation"
	"quadrat/compute/linalg"
)

// graph is the prior of the spatial effect u. Following Freni-Sterrantino, Ventrucci and Rue (2018),
// each connected part of the map sums to zero and is scaled by itself, and an island's u is an
// independent standard normal. Q below is that prior's precision.
type graph struct {
	neighbours autocorrelation.Neighbours
	parts      []part
	// partOf is each area's part, and slotOf its place among the sampled areas, or −1.
	partOf, slotOf []int
	// rank is the number of free directions of u.
	rank float64
	// within is X less its mean in each part, D; rough is QD; roughness is DᵀQD; and between sums, over
	// sampled areas, the outer product of their part's mean.
	within, rough, roughness, between linalg.Matrix
}

type part struct {
	// scale makes the geometric mean of the variances of u equal 1.
	scale float64
	// share is 1/size, or 0 for an island, which is under no constraint.
	share   float64
	sampled float64
	meanX   []float64
}

func newGraph(nb autocorrelation.Neighbours, x linalg.Matrix, sampled []int) *graph {
	g := &graph{neighbours: nb, partOf: make([]int, len(nb)), slotOf: make([]int, len(nb)), rank: float64(len(nb))}
	for at, areas := range nb.Components() {
		p := part{scale: 1, meanX: make([]float64, x.Cols)}
		if len(areas) > 1 {
			p.scale, p.share = typicalVariance(nb.Among(areas)), 1/float64(len(areas))
			g.rank--
		}
		for _, i := range areas {
			g.partOf[i], g.slotOf[i] = at, -1
			linalg.AddScaled(p.meanX, p.share, x.Row(i))
		}
		g.parts = append(g.parts, p)
	}
	g.between = linalg.NewMatrix(x.Cols, x.Cols)
	for k, i := range sampled {
		p := &g.parts[g.partOf[i]]
		g.slotOf[i] = k
		p.sampled++
		for j, mean := range p.meanX {
			linalg.AddScaled(g.between.Row(j), mean, p.meanX)
		}
	}
	g.measureCovariates(x)
	return g
}

func (g *graph) measureCovariates(x linalg.Matrix) {
	g.within, g.rough = linalg.NewMatrix(x.Rows, x.Cols), linalg.NewMatrix(x.Rows, x.Cols)
	for i, around := range g.neighbours {
		p := g.parts[g.partOf[i]]
		copy(g.within.Row(i), x.Row(i))
		linalg.AddScaled(g.within.Row(i), -1, p.meanX)
		linalg.AddScaled(g.rough.Row(i), p.scale*float64(max(len(around), 1)), x.Row(i))
		for _, j := range around {
			linalg.AddScaled(g.rough.Row(i), -p.scale, x.Row(j))
		}
	}
	g.roughness = g.within.Transpose().Mul(g.rough)
}

// conditional returns Q's diagonal cell for area i and the i-th element of Q·effect.
func (g *graph) conditional(i int, effect []float64) (diagonal, product float64) {
	around, scale := g.neighbours[i], g.parts[g.partOf[i]].scale
	total := 0.0
	for _, j := range around {
		total += effect[j]
	}
	diagonal = scale * float64(max(len(around), 1))
	return diagonal, diagonal*effect[i] - scale*total
}
