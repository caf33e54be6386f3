package design

import (
	"math"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
	"quadrat/internal/testkit/reference"
)

type methodCase struct {
	name    string
	method  Method
	unequal bool
	// size is "exact", "mean" when only its average is n, or "near" when that is not promised.
	size string
}

func methodCases() []methodCase {
	return []methodCase{
		{"srs", SRS, true, "exact"},
		{"grts", GRTS, true, "exact"},
		{"lpm1", LPM1, true, "exact"},
		{"lpm2", LPM2, true, "exact"},
		{"lpm2 with a covariate", withCovariate(LPM2), true, "exact"},
		{"scps", SCPS, true, "exact"},
		{"scps with a covariate", withCovariate(SCPS), false, "exact"},
		{"bas", BAS, true, "exact"},
		{"square", Systematic{}.Prepare, false, "mean"},
		{"triangular", Systematic{Triangular: true}.Prepare, false, "mean"},
		{"compact", OnePerStratum{}.Prepare, false, "exact"},
		{"compact, equal units", OnePerStratum{EqualUnits: true}.Prepare, false, "exact"},
		{"compact, normal", OnePerStratum{Spread: 0.5}.Prepare, false, "exact"},
		{"compact, spreads", withSpreads, false, "exact"},
		{"grid", OnePerStratum{Layout: Grid}.Prepare, false, "near"},
		{"grid, normal", OnePerStratum{Layout: Grid, Spread: 0.5, EqualUnits: true}.Prepare, false, "near"},
		{"shifted", OnePerStratum{Layout: ShiftedGrid}.Prepare, false, "near"},
		{"shifted, normal", OnePerStratum{Layout: ShiftedGrid, Spread: 0.4}.Prepare, false, "near"},
		{"features", OnePerStratum{Layout: Given}.Prepare, false, "near"},
		{"groups", inGroups, false, "near"},
		{"polygons", OnePerStratum{Layout: Given, Polygons: districts(), Spreads: []float64{0.6, 0, 0.8}}.Prepare, false, "near"},
	}
}

func withCovariate(m Method) Method {
	return func(p Population, n int) (Sampler, error) {
		p.Covariates = [][]float64{sizes(p.Geometry)}
		return m(p, n)
	}
}

func withSpreads(p Population, n int) (Sampler, error) {
	o := OnePerStratum{}
	for i := range p.Geometry.Len() {
		o.Spreads = append(o.Spreads, 0.5+float64(i%2))
	}
	return o.Prepare(p, n)
}

func inGroups(p Population, n int) (Sampler, error) {
	o := OnePerStratum{Layout: Given}
	for i := range p.Geometry.Len() {
		o.Groups = append(o.Groups, int32(i%16/2))
	}
	return o.Prepare(p, n)
}

// districts cover the test frames: a concave polygon with a hole, what fills the hole, and the rest.
func districts() *frame.Geometry {
	return shapes(frame.Polygons,
		[][]float64{{-1, -1, 11, -1, 11, 3, 5, 5, 7, 11, -1, 11}, {2, 2, 2, 5, 4, 5, 4, 2}},
		[][]float64{{2, 2, 4, 2, 4, 5, 2, 5}},
		[][]float64{{11, 3, 11, 11, 7, 11, 5, 5}})
}

func TestEveryMethodDrawsWithItsStatedProbabilities(t *testing.T) {
	reference.Slow(t)
	for name, g := range frames() {
		z := newZones(g)
		for _, c := range methodCases() {
			t.Run(c.name+"/"+name, func(t *testing.T) { checkMethod(t, c, Population{Geometry: g}, z) })
			if c.unequal && (c.name != "bas" || g.Kind != frame.Points) {
				t.Run(c.name+"/"+name+"/unequal", func(t *testing.T) { checkMethod(t, c, Population{Geometry: g, Size: sizes(g)}, z) })
			}
		}
	}
}

func checkMethod(t *testing.T, c methodCase, p Population, z zones) {
	const n = 9
	sampler, err := c.method(p, n)
	if err != nil {
		t.Fatal(err)
	}
	if all, ok := sampler.(cells); ok && p.Geometry.Kind == frame.Polygons && all[0].bell.deviation > 0 {
		checkBellFrequencies(t, all, z)
		return
	}
	mean, draws := n, 4000
	if c.size == "near" {
		mean = 0
	}
	if !p.finite() {
		draws = 1000
	}
	checkUnbiased(t, z, mean, draws, func(trial int) []Site {
		sites := sampler.Draw(rng.New(1, t.Name(), trial))
		if c.size == "exact" && len(sites) != n {
			t.Fatalf("%d sites, want %d", len(sites), n)
		}
		if trial < 100 {
			checkPlaces(t, p.Geometry, sites)
		}
		return sites
	})
}

// checkBellFrequencies counts hits against the stated density, summed over a fine grid. A bell's
// tails are hit too seldom for their huge weights to average out, so weights cannot be tested there.
func checkBellFrequencies(t *testing.T, all cells, z zones) {
	const draws = 3000
	places, expected, hits := spatial.Grid(z.g, 50_000), map[int]float64{}, map[int]float64{}
	for _, c := range all {
		integral := 0.0
		for k, feature := range places.Feature {
			for _, piece := range c.pieces {
				if p := (spatial.Point{X: places.X[k], Y: places.Y[k]}); piece.Feature == feature && piece.Contains(p) {
					chance := c.bell.height(p) / c.total * z.g.TotalMeasure() / float64(places.Len())
					expected[z.of(Site{Unit: feature, X: p.X, Y: p.Y})] += draws * chance
					integral += chance
				}
			}
		}
		reference.Close(t, "the integral of a cell's density", integral, 1, 0.02)
	}
	for trial := range draws {
		for k, s := range all.Draw(rng.New(1, t.Name(), trial)) {
			hits[z.of(s)]++
			reference.Close(t, "a site's density", s.IP, all[k].bell.height(spatial.Point{X: s.X, Y: s.Y})/all[k].total, 1e-12)
		}
	}
	for id, want := range expected {
		if math.Abs(hits[id]-want) > limit*math.Sqrt(want+1) {
			t.Errorf("zone %d was hit %v times, want %.1f", id, hits[id], want)
		}
	}
}
