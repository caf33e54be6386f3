package compare

import (
	"math/rand/v2"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/linalg"
	"quadrat/internal/base/slice"
)

// Sample draws the arm's sites and takes them through fieldwork. It returns those that were measured,
// and what a design-based estimator is told of them.
func (a Arm) Sample(r *rand.Rand) ([]design.Site, estimate.Sample, error) {
	if a.Fieldwork == nil {
		sites, err := a.Draw(r)
		sites = slices.DeleteFunc(sites, func(s design.Site) bool { return s.Use.IsReplacement() })
		return sites, a.Describe(sites), err
	}
	sites, survey, err := a.Fieldwork(r)
	if err != nil {
		return nil, estimate.Sample{}, err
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
	if a.Balance != nil && asDrawn {
		x := linalg.NewMatrix(len(sites), len(a.Balance))
		for k, site := range sites {
			for j, column := range a.Balance {
				x.Set(k, j, column[site.Unit])
			}
		}
		sample = sample.Balanced(x)
	}
	return sites, sample, nil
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
