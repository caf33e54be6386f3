package draw

import (
	"math/rand/v2"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// Rehearsal draws a design's samples as the first year's fieldwork would find them.
type Rehearsal struct {
	Fieldwork func(r *rand.Rand) ([]design.Site, adjust.Survey, error)
	// Composites numbers the composite of each site of such a sample. It is nil without composites.
	Composites func(sites []design.Site, r *rand.Rand) ([]int, error)
	// Each is the number of places that a cluster has, or 1.
	Each int
}

// Rehearsal is Rehearse with any subplots or composites.
func (p *Prepared) Rehearsal(ctx *job.Context, o Plots, revisits Revisits) (Rehearsal, error) {
	rehearse := func(r *rand.Rand) ([]design.Site, adjust.Survey, error) { return p.Rehearse(r, revisits) }
	plain := Rehearsal{Fieldwork: rehearse, Each: 1}
	if p.InStages() {
		plain.Each = p.options.PerCluster
	}
	if err := o.check(p, revisits); err != nil {
		return plain, err
	}
	if o.Composites > 0 {
		plain.Composites = func(sites []design.Site, r *rand.Rand) ([]int, error) { return p.mix(o.Composites, sites, r) }
	}
	if o.HasSubplots() && p.candidates.Narrowed {
		return plain, problem.New("subplots cannot be rehearsed on so large a raster").In(p.Name).For("subplots").
			Fix("Rehearse on the polygons of the area, or on a part of the raster.")
	}
	l, err := o.layoutOn(ctx, p)
	if l == nil || err != nil {
		return plain, err
	}
	return Rehearsal{Each: len(l.offsets), Fieldwork: func(r *rand.Rand) ([]design.Site, adjust.Survey, error) {
		sites, survey, err := rehearse(r)
		if err != nil || len(sites) == 0 {
			return sites, survey, err
		}
		return l.rehearse(sites, survey)
	}}, nil
}

// rehearse makes each site a cluster of subplots, as spreadOut does in the sites file.
func (l *layout) rehearse(sites []design.Site, whole adjust.Survey) ([]design.Site, adjust.Survey, error) {
	laid, err := l.lay(sites)
	if err != nil {
		return nil, whole, err
	}
	survey := adjust.Survey{Strata: slices.Clone(whole.Strata), Finite: whole.Finite}
	for _, site := range whole.Sites {
		survey.Clusters = append(survey.Clusters, adjust.Cluster{Use: site.Use, Stratum: site.Stratum,
			Weight: site.Weight, Step: site.Step, Drawn: whole.Strata[site.Stratum].Planned})
	}
	stratum := func(k int) string { return l.stratumName(sites[k].Stratum) }
	var places []design.Site
	for i, subplot := range laid.inside(sites, slice.Sequence(len(sites)), stratum) {
		place := sites[subplot.from]
		place.Unit = laid.rows[subplot.at]
		place.X = laid.places.X[subplot.at]
		place.Y = laid.places.Y[subplot.at]
		place.IP /= subplot.share
		places = append(places, place)

		site := whole.Sites[subplot.from]
		site.Weight *= subplot.share
		survey.Sites = append(survey.Sites, site)
		survey.Strata[site.Stratum].Planned = int(subplot.planned)
		cluster := &survey.Clusters[subplot.from]
		cluster.Base = append(cluster.Base, i)
		cluster.Planned++
	}
	return places, survey, nil
}
