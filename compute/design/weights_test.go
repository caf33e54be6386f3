package design

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/internal/testkit/reference"
)

// skewed sizes make a few units certain and many nearly so.
func skewed(g *frame.Geometry) []float64 {
	sizes := make([]float64, g.Len())
	for i := range sizes {
		sizes[i] = math.Exp(float64(i*7%12) / 3)
	}
	return sizes
}

func simulated(t *testing.T, p Population, s Stratum) *Plan {
	t.Helper()
	plan, err := NewPlan(p, []Stratum{s})
	if err == nil {
		_, err = plan.Simulate(nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// evaluated draws the sample and its first k replacements, with the probabilities that they then have.
func evaluated(t *testing.T, plan *Plan, k int) func(trial int) []Site {
	return func(trial int) []Site {
		r := rng.New(3, t.Name(), trial)
		fresh, err := plan.WithOtherLegacy(r)
		if err != nil {
			t.Fatal(err)
		}
		sites, steps, err := fresh.DrawWithSteps(r)
		if err != nil {
			t.Fatal(err)
		}
		sites = sites[:len(sites)-plan.Strata[0].Over+k]
		for i := range sites {
			sites[i].IP += float64(k) * steps[i]
		}
		return sites
	}
}

func TestStepsGiveTheProbabilitiesOfTheEvaluatedSites(t *testing.T) {
	g := lakes()
	for name, method := range map[string]Method{"srs": SRS, "grts": GRTS, "lpm2": LPM2, "one-per-stratum": OnePerStratum{}.Prepare} {
		for _, k := range []int{4, 15} {
			t.Run(name, func(t *testing.T) {
				plan := simulated(t, Population{Geometry: g, Size: skewed(g)}, Stratum{Method: method, N: 18, Over: 18})
				checkUnbiased(t, newZones(g), 18+k, 1000, evaluated(t, plan, k))
			})
		}
	}
}

func legacyOf(t *testing.T, p Population, n int) (legacy []LegacySite) {
	for _, site := range mustPlan(t, p, Stratum{Name: "earlier", Method: SRS, N: n})(0) {
		legacy = append(legacy, LegacySite{Unit: site.Unit, X: site.X, Y: site.Y, Size: 1, Weight: 1 / site.IP})
	}
	return legacy
}

func TestRandomLegacySitesCombineWithAnUnequalDesign(t *testing.T) {
	reference.Slow(t)
	for name, g := range frames() {
		for _, gaps := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				s := Stratum{Method: GRTS, N: 16, Over: 4, Legacy: legacyOf(t, Population{Geometry: g}, 6), LegacyWas: Random, FillGaps: gaps}
				plan := simulated(t, Population{Geometry: g, Size: sizes(g)}, s)
				checkUnbiased(t, newZones(g), 18, 500, evaluated(t, plan, 2))
			})
		}
	}
}

func TestSitesChosenByHandStandOnlyForThemselves(t *testing.T) {
	reference.Slow(t)
	for name, g := range frames() {
		for _, gaps := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				s := Stratum{Method: GRTS, N: 16, Legacy: legacyOf(t, Population{Geometry: g}, 5), LegacyWas: ByHand, FillGaps: gaps}
				checkUnbiased(t, newZones(g), 16, 700, evaluated(t, simulated(t, Population{Geometry: g}, s), 0))
			})
		}
	}
}

func TestWeightedLegacySitesShareTheFrameWithTheNewOnes(t *testing.T) {
	g := lattice(8, 5)
	legacy := []LegacySite{{Unit: 0, Weight: 1}, {Unit: 1, X: 1, Weight: 3}}
	sites := mustPlan(t, Population{Geometry: g}, Stratum{Method: GRTS, N: 8, Legacy: legacy, LegacyWas: Weighted})(0)
	// A quarter of the frame's 40 by their weights, and three quarters of themselves and of the other 38.
	for k, want := range []float64{2.5 + 0.75, 7.5 + 0.75, 0.75 * 38 / 6} {
		if got := 1 / sites[k].IP; math.Abs(got-want) > 1e-9 {
			t.Errorf("site %d weighs %v, want %v", k, got, want)
		}
	}
}

// crowd has half of its points in one corner.
func crowd() *frame.Geometry {
	g := lattice(8, 8)
	for k := range 64 {
		g.Add(0.1+0.3*float64(k%8), 0.1+0.3*float64(k/8))
	}
	return g
}

func TestAMinimumDistanceHasItsSimulatedProbabilities(t *testing.T) {
	for name, g := range map[string]*frame.Geometry{"crowd": crowd(), "rivers": rivers(), "islands": islands()} {
		t.Run(name, func(t *testing.T) {
			plan := simulated(t, Population{Geometry: g}, Stratum{Method: GRTS, N: 10, Over: 3, MinDistance: 0.7})
			checkUnbiased(t, newZones(g), 12, 800, evaluated(t, plan, 2))
		})
	}
}

func TestADistanceThatShutsOutACrowdIsRefused(t *testing.T) {
	reference.Slow(t)
	g := lattice(8, 8)
	for k := range 200 {
		g.Add(0.01*float64(k%15), 0.01*float64(k/15))
	}
	plan, err := NewPlan(Population{Geometry: g}, []Stratum{{Method: GRTS, N: 25, MinDistance: 0.5}})
	if err == nil {
		_, err = plan.Simulate(nil)
	}
	if err == nil || !strings.Contains(err.Error(), "next to no chance") {
		t.Errorf("got %v", err)
	}
}

func TestPanelsShareLegacySitesWhoseWeightsDiffer(t *testing.T) {
	g := lakes()
	plan := simulated(t, Population{Geometry: g, Size: sizes(g)}, Stratum{Method: GRTS, N: 12, Legacy: legacyOf(t, Population{Geometry: g}, 6), LegacyWas: Random})
	const trials = 400
	legacy := 0
	for trial := range trials {
		r := rng.New(1, "panels", trial)
		sites, _ := plan.Draw(r)
		order := plan.PanelOrder(sites, r)
		legacy += len(slices.DeleteFunc(order[:4], func(k int) bool { return sites[k].Use != Legacy }))
	}
	// The count in a panel of 4 has a standard deviation of at most 1.
	if mean := float64(legacy) / trials; math.Abs(mean-2) > 4/math.Sqrt(trials) {
		t.Errorf("the first panel has %v legacy sites, want 2", mean)
	}
}

func TestUsesAreReadByTheirParts(t *testing.T) {
	for text, want := range map[string]Use{
		"": Base, "Base": Base, "PanelOne": Base, "NLA22_Legacy": Legacy, "Over": Over, "OverSamp": Over,
		"over sample": Over, "Panel1_OverSample": Over, "Near-2nd": Near,
	} {
		if got, known := ParseUse(text); got != want || !known {
			t.Errorf("%q is %v (known: %v), want %v", text, got, known, want)
		}
	}
	for _, text := range []string{"extra", "overlook", "2"} {
		if _, known := ParseUse(text); known {
			t.Errorf("%q was understood", text)
		}
	}
}
