package compare

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/linalg"
	"quadrat/internal/base/slice"
)

// Sample draws the arm's sites and takes them through fieldwork. It returns those that were measured,
// and what a design-based estimator is told of them.
func (a Arm) Sample(r *rand.Rand) ([]design.Site, estimate.Sample, error) {
	v, err := a.sample(r)
	return v.sites, v.balanced, err
}

// visited is a sample after fieldwork. Plain describes it without regard to a cube's balance.
type visited struct {
	sites           []design.Site
	plain, balanced estimate.Sample
	// clusters counts those that have a measured site.
	clusters int
}

func (a Arm) sample(r *rand.Rand) (v visited, err error) {
	if a.Fieldwork == nil {
		v.sites, err = a.Draw(r)
		v.sites = slices.DeleteFunc(v.sites, func(s design.Site) bool { return s.Use.IsReplacement() })
		v.plain = a.Describe(v.sites)
		v.balanced = v.plain
		return v, err
	}
	drawn, survey, err := a.Fieldwork(r)
	if err != nil {
		return v, err
	}
	asDrawn := visit(&survey, a.Loss, r)
	var weights adjust.Weights
	if !asDrawn {
		weights = survey.Weigh()
	}
	var rows []int
	for i := range survey.Sites {
		site := &survey.Sites[i]
		if !asDrawn {
			site.Weight = weights.Final[i]
		}
		if site.Status == adjust.Sampled && site.Weight > 0 {
			rows = append(rows, i)
		}
	}
	v.sites = slice.Take(drawn, rows)
	v.plain = a.describeVisited(v.sites, slice.Take(survey.Sites, rows), survey, asDrawn)
	switch {
	case survey.Clusters != nil:
		v.clusters = inClusters(&v.plain, survey, rows, weights.Clusters)
	case a.Composites != nil:
		composites, err := a.Composites(drawn, r)
		if err != nil {
			return v, err
		}
		inComposites(&v.plain, slice.Take(composites, rows))
	}
	v.balanced = v.plain
	if v.plain.Clusters == nil {
		v.balanced = a.withBalance(v.plain, v.sites, survey)
	}
	return v, nil
}

func (a Arm) describeVisited(
	sites []design.Site, sampled []adjust.Site, survey adjust.Survey, asDrawn bool,
) estimate.Sample {
	sample := a.Describe(sites)
	sample.Thinned, sample.Lost = !asDrawn, survey.LostShare()
	sample.PassedOver = a.PassesOver && !survey.BySize
	sizes := make([]float64, len(sites))
	for k, site := range sampled {
		sample.Weight[k], sizes[k] = site.Weight, survey.Strata[site.Stratum].Size
		sample.Fixed, sample.Scattered = append(sample.Fixed, site.ByHand), append(sample.Scattered, site.Scattered)
	}
	switch {
	case survey.Clusters != nil:
	case asDrawn && len(sites) > 0:
		sample.SizeCV = sample.CountErrors(sizes)
	default:
		sample.PostStratum = adjust.ScaledGroups(sampled, survey.Strata)
	}
	return sample
}

// withBalance uses a cube's balance where the estimate command does: not for weights that follow a size once
// sites are lost, nor for weights that leave out part of the frame.
func (a Arm) withBalance(sample estimate.Sample, sites []design.Site, survey adjust.Survey) estimate.Sample {
	if a.Balance == nil || len(sites) == 0 {
		return sample
	}
	balance := estimate.Balance{X: linalg.NewMatrix(len(sites), len(a.Balance)), Totals: a.BalanceTotals,
		Stratum: sample.Stratum, BySize: survey.BySize}
	for k, site := range sites {
		for j, column := range a.Balance {
			balance.X.Set(k, j, column[site.Unit])
		}
	}
	size := 0.0
	for h, stratum := range survey.Strata {
		balance.Sizes = append(balance.Sizes, stratum.Size)
		if slices.ContainsFunc(survey.Sites, func(site adjust.Site) bool { return site.Stratum == h }) {
			size += stratum.Size
		}
	}
	switch {
	case sample.Thinned && (a.BalanceTotals == nil || survey.BySize || floats.Sum(sample.Weight) < size*(1-1e-6)):
	case a.BalanceTotals == nil:
		sample = sample.Balanced(balance.X)
	default:
		sample, _ = sample.Rebalanced(balance)
	}
	return sample
}

// visit gives each site its status. Every visit is refused with the same chance, and each stratum's
// replacements are taken in order until its losses are made up. It reports whether the sample needs no
// adjusting, as no site can be lost and all are due.
func visit(survey *adjust.Survey, loss float64, r *rand.Rand) (asDrawn bool) {
	if survey.Clusters != nil {
		return visitClusters(survey, loss, r)
	}
	owed := make([]int, len(survey.Strata))
	asDrawn = loss == 0
	for i := range survey.Sites {
		site := &survey.Sites[i]
		switch asDrawn = asDrawn && !site.Resting; {
		case site.Resting, site.Use == design.Near, site.Use == design.Over && owed[site.Stratum] == 0:
			continue
		case site.Use == design.Over:
			owed[site.Stratum]--
		}
		if site.Status = adjust.Sampled; loss > 0 && r.Float64() < loss {
			site.Status = adjust.NoAccess
			owed[site.Stratum]++
		}
	}
	return asDrawn
}
