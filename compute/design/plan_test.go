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

func mustPlan(t *testing.T, p Population, strata ...Stratum) func(trial int) []Site {
	t.Helper()
	plan, err := NewPlan(p, strata)
	if err != nil {
		t.Fatal(err)
	}
	return func(trial int) []Site {
		sites, err := plan.Draw(rng.New(2, t.Name(), trial))
		if err != nil {
			t.Fatal(err)
		}
		return sites
	}
}

func only(sites []Site, uses ...Use) []Site {
	return slices.DeleteFunc(slices.Clone(sites), func(s Site) bool { return !slices.Contains(uses, s.Use) })
}

// twoStrata alternates the features between them.
func twoStrata(g *frame.Geometry, template Stratum) []Stratum {
	strata := []Stratum{template, template}
	strata[0].Name, strata[1].Name, strata[1].N = "even", "odd", template.N-2
	for i := range g.Len() {
		strata[i%2].Rows = append(strata[i%2].Rows, i)
	}
	return strata
}

func TestStrataAndReplacementsLeaveTheBaseSampleUnbiased(t *testing.T) {
	reference.Slow(t)
	methods := map[string]Method{"srs": SRS, "grts": GRTS, "lpm2": LPM2, "one-per-stratum": OnePerStratum{}.Prepare}
	for name, g := range frames() {
		z := newZones(g)
		for methodName, method := range methods {
			t.Run(name+"/"+methodName, func(t *testing.T) {
				draw := mustPlan(t, Population{Geometry: g, Size: sizes(g)}, twoStrata(g, Stratum{Method: method, N: 6, Over: 3, Near: 1})...)
				checkUnbiased(t, z, 10, 1000, func(trial int) []Site {
					sites := draw(trial)
					if len(only(sites, Over)) != 6 || len(only(sites, Near)) != 10 {
						t.Fatalf("%d over and %d near sites, want 6 and 10", len(only(sites, Over)), len(only(sites, Near)))
					}
					if trial < 50 {
						checkPlaces(t, g, sites)
					}
					return only(sites, Base)
				})
			})
		}
	}
}

// A crew that stops early, a panel, and a crew that uses replacements all have a probability sample.
func TestEveryRunOfConsecutiveSitesIsAProbabilitySample(t *testing.T) {
	for name, g := range frames() {
		z := newZones(g)
		for methodName, method := range map[string]Method{"srs": SRS, "grts": GRTS, "bas": BAS} {
			for _, run := range [][2]int{{0, 3}, {4, 7}, {0, 12}} {
				t.Run(name+"/"+methodName, func(t *testing.T) {
					draw := mustPlan(t, Population{Geometry: g}, Stratum{Method: method, N: 7, Over: 8})
					checkUnbiased(t, z, 0, 1500, func(trial int) []Site {
						sites := draw(trial)[run[0]:run[1]]
						for k := range sites {
							sites[k].IP *= float64(len(sites)) / 7
						}
						return sites
					})
				})
			}
		}
	}
}

func TestReplacementsDoNotChangeTheBaseSites(t *testing.T) {
	for name, g := range frames() {
		for _, method := range []Method{SRS, GRTS, LPM2, BAS} {
			without := mustPlan(t, Population{Geometry: g}, Stratum{Method: method, N: 9})(1)
			with := mustPlan(t, Population{Geometry: g}, Stratum{Method: method, N: 9, Over: 31})(1)
			if checkPlaces(t, g, with); len(with) != 40 || !slices.Equal(with[:9], without) {
				t.Errorf("%s: the base sites changed, or there are %d sites", name, len(with))
			}
		}
	}
}

func TestACensusTakesEveryUnit(t *testing.T) {
	for _, c := range methodCases() {
		if c.size == "exact" {
			sites := mustPlan(t, Population{Geometry: lakes()}, Stratum{Method: c.method, N: 60})(0)
			if checkPlaces(t, lakes(), sites); len(sites) != 60 || slices.ContainsFunc(sites, func(s Site) bool { return s.IP != 1 }) {
				t.Errorf("%s: %d sites, or one that is not certain", c.name, len(sites))
			}
		}
	}
}

func TestProbabilitiesAreCappedAndTheExcessShared(t *testing.T) {
	p := Population{Geometry: lattice(6, 1), Size: []float64{100, 20, 4, 3, 3, 0}}
	for i, want := range []float64{1, 1, 0.4, 0.3, 0.3, 0} {
		reference.Close(t, "probability", p.Probabilities(3)[i], want, 1e-12)
	}
}

// When the legacy sites were themselves drawn at random, the stated probabilities are exact.
func TestLegacySitesFromARandomSampleAreUnbiased(t *testing.T) {
	for name, g := range frames() {
		t.Run(name, func(t *testing.T) {
			p := Population{Geometry: g}
			earlier := mustPlan(t, p, Stratum{Name: "earlier", Method: SRS, N: 3})
			checkUnbiased(t, newZones(g), 8, 1000, func(trial int) []Site {
				s := Stratum{Method: []Method{SRS, LPM2}[trial%2], N: 8, Over: 2}
				if trial%10 == 0 {
					s.Method = GRTS
				}
				for _, site := range earlier(trial) {
					s.Legacy = append(s.Legacy, LegacySite{Unit: site.Unit, X: site.X, Y: site.Y})
				}
				sites := mustPlan(t, p, s)(trial)
				if checkPlaces(t, g, sites); len(only(sites, Legacy)) != 3 || sites[2].X != s.Legacy[2].X {
					t.Fatalf("the legacy sites are not first in %+v", sites)
				}
				return only(sites, Legacy, Base)
			})
		})
	}
}

func TestLegacySitesLeaveCertaintyUnitsCertain(t *testing.T) {
	g := lattice(8, 1)
	p := Population{Geometry: g, Size: []float64{3, 1, 1, 1, 1, 1, 1, 1}}
	draw := mustPlan(t, p, Stratum{Method: GRTS, N: 4, Legacy: []LegacySite{{Unit: 6, X: 6}, {Unit: 7, X: 7}}})
	for trial := range 200 {
		if !slices.ContainsFunc(draw(trial), func(s Site) bool { return s.Unit == 0 && s.IP == 1 }) {
			t.Fatal("a unit of probability 1 was left out")
		}
	}
}

func TestMinimumDistanceHoldsAcrossStrataAndReplacements(t *testing.T) {
	for name, g := range frames() {
		for _, method := range []Method{SRS, GRTS, LPM1, SCPS, BAS} {
			draw := mustPlan(t, Population{Geometry: g}, twoStrata(g, Stratum{Method: method, N: 4, Over: 1, MinDistance: 0.8})...)
			for trial := range 30 {
				sites := draw(trial)
				checkPlaces(t, g, sites)
				for k, a := range sites {
					for _, b := range sites[:k] {
						if math.Hypot(a.X-b.X, a.Y-b.Y) < 0.8 || len(sites) != 8 {
							t.Fatalf("%s: %d sites, with %+v near %+v", name, len(sites), a, b)
						}
					}
				}
			}
		}
	}
}

// On an even frame, a distance well under the sites' spacing leaves the probabilities all but exact.
func TestAMildMinimumDistanceIsNearlyUnbiased(t *testing.T) {
	g := lattice(15, 15)
	draw := mustPlan(t, Population{Geometry: g}, Stratum{Method: GRTS, N: 9, MinDistance: 1.5})
	checkUnbiased(t, newZones(g), 9, 4000, draw)
}

func TestNearSitesAreTheNearestFreeUnits(t *testing.T) {
	g := lakes()
	sites := mustPlan(t, Population{Geometry: g}, Stratum{Method: GRTS, N: 6, Near: 3})(0)
	checkPlaces(t, g, sites)
	for _, near := range only(sites, Near) {
		serves := sites[near.Origin]
		for i := range g.X {
			free := !slices.ContainsFunc(sites, func(s Site) bool { return s.Unit == i })
			if free && math.Hypot(g.X[i]-serves.X, g.Y[i]-serves.Y) < math.Hypot(near.X-serves.X, near.Y-serves.Y) {
				t.Errorf("unit %d is free and nearer to site %d than its stand-in", i, near.Origin)
			}
		}
	}
}

func TestPlansThatCannotBeMetSayWhy(t *testing.T) {
	for want, s := range map[string]Stratum{
		"61 sites cannot be drawn from 60 units":   {N: 61},
		"leave only 10 units for 11 replacements":  {N: 50, Over: 11},
		"2 legacy sites but the sample has only 1": {N: 1, Legacy: make([]LegacySite, 2)},
		"could be placed 5 apart":                  {N: 20, MinDistance: 5},
		"too few units are left":                   {N: 31, Near: 1},
	} {
		s.Method, s.Name = GRTS, "north"
		plan, err := NewPlan(Population{Geometry: lakes()}, []Stratum{s})
		if err == nil {
			_, err = plan.Draw(rng.New(1, "fail", 0))
		}
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `stratum "north"`) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAllocate(t *testing.T) {
	for _, c := range []struct {
		n, least       int
		shares         []float64
		capacity, want []int
	}{
		{10, 1, []float64{5, 3, 2}, []int{99, 99, 99}, []int{5, 3, 2}},
		{10, 1, []float64{1, 1, 1}, []int{99, 99, 99}, []int{4, 3, 3}},
		{10, 1, []float64{46, 37, 17}, []int{99, 99, 99}, []int{4, 4, 2}},
		{20, 2, []float64{90, 9, 1}, []int{99, 99, 99}, []int{16, 2, 2}},
		{20, 2, []float64{8, 1, 1}, []int{4, 99, 99}, []int{4, 8, 8}},
		{9, 2, []float64{1, 0, 0}, []int{3, 1, 99}, []int{3, 1, 5}},
	} {
		if got := Allocate(c.n, c.shares, c.least, c.capacity); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
