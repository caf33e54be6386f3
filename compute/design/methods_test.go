package design

import (
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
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
	}
}

func TestEveryMethodDrawsWithItsStatedProbabilities(t *testing.T) {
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
