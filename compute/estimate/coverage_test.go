package estimate_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/internal/testkit/reference"
)

var studyTrials = flag.Int("trials", 0, "print the coverage study with this many trials for each cell")

var settings = []setting{
	{name: "mean", method: design.GRTS},
	{name: "mean, unequal", method: design.GRTS, unequal: true},
	{name: "total, unequal", method: design.GRTS, unequal: true, total: true},
	{name: "mean, strata", method: design.GRTS, strata: true},
	{name: "mean, post-strata", method: design.GRTS, postStratify: true},
	{name: "subpopulation mean", method: design.GRTS, scattered: true},
	{name: "subpopulation total", method: design.GRTS, scattered: true, total: true},
	{name: "median", method: design.GRTS, median: true},
	{name: "mean, SRS", method: design.SRS},
}

func (s setting) estimators() []string {
	if strings.HasSuffix(s.name, "SRS") {
		return []string{estimate.SRS, estimate.SRSCalibrated}
	}
	return []string{estimate.Local, estimate.Calibrated}
}

func simulatedWorlds(count int) []*world {
	worlds := make([]*world, count)
	for index := range worlds {
		worlds[index] = simulatedWorld(index)
	}
	return worlds
}

// TestCoverageStudy prints the tables of docs/validation/estimates.md.
func TestCoverageStudy(t *testing.T) {
	if *studyTrials == 0 {
		t.Skip("give -trials to run the coverage study")
	}
	simulated, wheat := simulatedWorlds(20), []*world{wheatWorld(t)}
	for _, n := range []int{50, 150} {
		names := slices.Concat(wheat[0].names, simulated[0].names)
		fmt.Printf("\nn = %d: coverage of spsurvey's interval → ours (ratio of median widths)\n\n| | %s |\n", n, strings.Join(names, " | "))
		for _, s := range settings {
			fmt.Print("| ", s.name, " |")
			for _, worlds := range [][]*world{wheat, simulated} {
				tallies := s.simulate(t, worlds, n, *studyTrials, s.estimators()...)
				for v := range tallies[0] {
					theirs, ours := &tallies[0][v], &tallies[1][v]
					fmt.Printf(" %.3f → %.3f (%.2f) |", theirs.coverage(), ours.coverage(), ours.medianWidth()/theirs.medianWidth())
				}
			}
			fmt.Println()
		}
	}
}

// The band that calibrated intervals are meant to cover in, widened by three Monte Carlo errors.
// A subpopulation's total is held to the lower end alone: its size is nearly all its variance, about
// 12 sites make that lumpy, and the interval runs wide.
func (s setting) checkCoverage(t *testing.T, variable string, c *tally) {
	t.Helper()
	allowance := func(p float64) float64 { return 3 * math.Sqrt(p*(1-p)/float64(len(c.widths))) }
	got, runsWide := c.coverage(), s.total && s.scattered
	if !(got >= 0.935-allowance(0.935)) || got > 0.975+allowance(0.975) && !runsWide {
		t.Errorf("%s of %s: coverage %.3f", s.name, variable, got)
	}
}

func TestCalibratedIntervalsCover(t *testing.T) {
	reference.Slow(t)
	simulated, wheat := simulatedWorlds(5), []*world{wheatWorld(t)}
	for _, s := range settings {
		s.checkCoverage(t, "wheat", &s.simulate(t, wheat, 50, 1500, s.estimators()[1])[0][0])
		tallies := s.simulate(t, simulated, 60, 1500, s.estimators()[1])[0]
		for v, name := range simulated[0].names {
			if !s.median || !strings.Contains(name, "%") {
				s.checkCoverage(t, name, &tallies[v])
			}
		}
	}
}

// The same check must reject the uncorrected interval, or it would show nothing.
func TestLocalIntervalsFallShort(t *testing.T) {
	worlds := simulatedWorlds(5)
	tallies := settings[1].simulate(t, worlds, 60, 1500, estimate.Local)[0]
	for _, name := range []string{"exponential", "5% scattered"} {
		if got := tallies[slices.Index(worlds[0].names, name)].coverage(); got > 0.91 {
			t.Errorf("%s: local coverage %.3f", name, got)
		}
	}
}
