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
	sites, _, sample, err := a.sample(r)
	return sites, sample, err
}

// sample also gives the description that takes no account of a cube's balance.
func (a Arm) sample(r *rand.Rand) (sites []design.Site, plain, balanced estimate.Sample, err error) {
	if a.Fieldwork == nil {
		sites, err = a.Draw(r)
		sites = slices.DeleteFunc(sites, func(s design.Site) bool { return s.Use.IsReplacement() })
		plain = a.Describe(sites)
		return sites, plain, plain, err
	}
	sites, survey, err := a.Fieldwork(r)
	if err != nil {
		return nil, plain, plain, err
	}
	asDrawn := visit(survey, a.Loss, r)
	var weights []float64
	if !asDrawn {
		weights = survey.Weigh().Final
	}
	var rows []int
	for i := range survey.Sites {
		site := &survey.Sites[i]
		if !asDrawn {
			site.Weight = weights[i]
		}
		if site.Status == adjust.Sampled && site.Weight > 0 {
			rows = append(rows, i)
		}
	}
	sites, sampled := slice.Take(sites, rows), slice.Take(survey.Sites, rows)
	sample := a.Describe(sites)
	sample.Thinned, sample.Lost = !asDrawn, survey.LostShare()
	sample.PassedOver = a.PassesOver && !survey.BySize
	sizes := make([]float64, len(sites))
	for k, site := range sampled {
		sample.Weight[k], sizes[k] = site.Weight, survey.Strata[site.Stratum].Size
		sample.Fixed, sample.Scattered = append(sample.Fixed, site.ByHand), append(sample.Scattered, site.Scattered)
	}
	if asDrawn && len(sites) > 0 {
		sample.SizeCV = sample.CountErrors(sizes)
	} else {
		sample.PostStratum = adjust.ScaledGroups(sampled, survey.Strata)
	}
	return sites, sample, a.withBalance(sample, sites, survey), nil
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
func visit(survey adjust.Survey, loss float64, r *rand.Rand) (asDrawn bool) {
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
