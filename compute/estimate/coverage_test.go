package estimate_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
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
