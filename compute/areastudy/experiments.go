package areastudy

import (
	"fmt"
	"slices"

	"quadrat/compute/simulate"
)

// The experiments. The first five are the paper's tables 2, 3, 4, 5, and 6 with 7. Limits adds the
// populations on which DUST can gain nothing, or on which ignoring its weights misleads.
const (
	KnownProportions   = "proportions"
	RankedSets         = "ranked-sets"
	SampledProportions = "small-proportions"
	KnownRates         = "rates"
	SampledRates       = "small-rates"
	Limits             = "limits"
)

const (
	// examinedShare is the paper's share of an area's people who are examined when its rate is unknown.
	examinedShare = 0.05
	// atRisk is the people at each place of a rate experiment, which the paper does not state.
	atRisk = 1000
)

// Scenarios returns those of the named experiments.
func Scenarios(experiments []string) []Scenario {
	people, places := newRegion(10, 3500), newRegion(10, 500)
	var all []Scenario
	for _, experiment := range experiments {
		switch experiment {
		case KnownProportions:
			for _, p := range []float64{0.35, 0.65} {
				census := people.census(simulate.Model{Family: simulate.Binary, Mean: p, PartialSill: 1}, 1)
				all = append(all, people.survey(20, 1).Scenario(experiment, fmt.Sprint("P = ", p), census))
			}
		case RankedSets:
			all = append(all, rankedScenarios(people)...)
		case SampledProportions:
			town := newRegion(5, 20_000)
			census := town.census(simulate.Model{Family: simulate.Binary, Mean: 0.3, PartialSill: 0.1, Trend: town.trend()}, 1)
			all = append(all, town.survey(6, examinedShare).Scenario(experiment, "P = 0.3", census))
		case KnownRates:
			all = append(all, rateScenarios(places, experiment, 1, nil, 0.019, 0.022)...)
		case SampledRates:
			all = append(all, rateScenarios(places, experiment, examinedShare, places.trend(), 0.02, 0.032)...)
		case Limits:
			independent := people.census(simulate.Model{Family: simulate.Binary, Mean: 0.35, Nugget: 1}, 1)
			edged := people.census(simulate.Model{Family: simulate.Binary, Mean: 0.35, Nugget: 0.5, PartialSill: 0.5, Trend: people.edge()}, 1)
			all = append(all, people.survey(20, 1).Scenario(experiment, "no autocorrelation", independent),
				people.survey(20, 1).Scenario(experiment, "a high edge", edged))
		}
	}
	return all
}

func rankedScenarios(g *region) (all []Scenario) {
	for _, setSize := range []int{3, 6} {
		survey := newRankedSurvey(g, setSize)
		for _, p := range []float64{0.35, 0.65} {
			responses := g.responses(simulate.Model{Family: simulate.Binary, Mean: p, PartialSill: 1, Trend: g.trend()})
			all = append(all, survey.scenario(fmt.Sprintf("P = %v, m = %d", p, setSize), responses))
		}
	}
	return all
}

func rateScenarios(g *region, experiment string, share float64, trend []float64, rates ...float64) (all []Scenario) {
	survey, sizes := g.survey(15, share), slices.Repeat([]float64{atRisk}, len(g.area))
	survey.Poisson = true
	for _, rate := range rates {
		census := g.census(simulate.Model{Family: simulate.Counts, Mean: rate, PartialSill: 1, Trend: trend, Size: sizes}, atRisk)
		all = append(all, survey.Scenario(experiment, fmt.Sprint("rate = ", rate), census))
	}
	return all
}
