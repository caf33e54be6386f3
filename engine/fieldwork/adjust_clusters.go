package fieldwork

import (
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// clusterSites lists the base sites of the cluster of that name, which all take a status that is set for it.
func clusterSites(file *sitefile.File, name string) []int {
	for _, c := range file.Clusters(slice.Sequence(file.Len())) {
		if c.Name == name {
			return c.Base
		}
	}
	return nil
}

// inClusters makes the evaluated sites, which are in the given rows, a two-stage sample whose statuses share
// the frame exactly.
func (a *adjustment) inClusters(sample *estimate.Sample, rows []int) {
	groups := slice.Take(a.Group, rows)
	if a.survey.Groups == nil {
		sums := make([]float64, len(a.Groups))
		for _, i := range rows {
			sums[a.Group[i]] += a.Framed[i]
		}
		strata := a.survey.Completed()
		for k, i := range rows {
			sample.Weight[k] = a.Framed[i] * strata[a.stratum.Codes[i]].Size / sums[groups[k]]
		}
	}
	a.survey.Clusters.Describe(sample, rows, nil, true)
	sample.PostStratum = nil
	// Cluster plots at the edge differ in weight, so they add up to the frame only because they were scaled to it.
	if !a.clustersAddUp() || sample.Clusters.Ultimate {
		sample.PostStratum = groups
	}
}

// clustersAddUp reports whether the weights were scaled to each stratum.
func (a *adjustment) clustersAddUp() bool { return a.survey.Groups == nil && a.survey.AddsUp() }

// clusterErrors has the relative error in the size of the target population, for each site's stratum or certain
// cluster. The estimator is that of the evaluated sites, which are in the given rows.
func (a *adjustment) clusterErrors(estimator *estimate.Estimator, rows []int) []float64 {
	place := make([]int, a.Len())
	inTarget := make([]float64, len(rows))
	for k, i := range rows {
		place[i] = k
		if a.statuses[i] != adjust.NonTarget {
			inTarget[k] = 1
		}
	}
	errors := make([]float64, a.Len())
	byCount := a.survey.Clusters.CountErrors(a.statuses, a.Clusters)
	scaled := a.clustersAddUp()
	for k, part := range a.survey.Clusters.Parts(a.statuses, a.Clusters) {
		relative := byCount[k]
		if scaled && len(part) > 0 {
			sites := slices.Sorted(slices.Values(slice.Take(place, part)))
			relative = relativeError(estimator.Domain("", sites).Share(inTarget).Units)
		}
		for _, i := range part {
			errors[i] = relative
		}
	}
	return errors
}

// withClusterErrors is withOmitted for two stages.
func (a *adjustment) withClusterErrors(sampled *frame.Frame) *frame.Frame {
	rows := a.sampledRows()
	sampled = sampled.With(frame.NumberColumn(sitefile.TargetError, slice.Take(a.sizeErrors, rows)))
	if !a.clustersAddUp() {
		return sampled
	}
	return sampled.With(sitefile.TargetColumns(estimate.Target{Group: slice.Take(a.Group, rows)}, len(rows))[1:]...)
}

// withClusterWeights puts the clusters' adjusted weights in place of those that they were drawn with.
func (a *adjustment) withClusterWeights(table *frame.Frame) *frame.Frame {
	if a.survey.Clusters == nil {
		return table
	}
	weights := make([]float64, a.Len())
	for k, c := range a.survey.Clusters {
		for _, i := range slices.Concat(c.Base, c.Over) {
			weights[i] = a.Clusters[k]
		}
	}
	return table.With(frame.NumberColumn(a.Find(sitefile.ClusterWeight).Name, weights))
}

// clusterTally is nil for a survey of one stage.
func (a *adjustment) clusterTally() say.Phrase {
	if a.survey.Clusters == nil {
		return nil
	}
	var count [adjust.NoAccess + 1]int
	for _, status := range a.survey.Clusters.Statuses(a.statuses) {
		count[status]++
	}
	cluster := "cluster"
	if sitefile.HasSubplots(a.Frame) {
		cluster = "site"
	}
	text := say.F(" The sampled %ss lie in %s", say.Words(a.noun()), say.Count(count[adjust.Sampled], cluster))
	if lost := count[adjust.NonTarget] + count[adjust.NoAccess]; lost > 0 {
		text = say.F("%s, and %s none", text, say.Count(lost, "more "+cluster+" has", "more "+cluster+"s have"))
	}
	return say.F("%s.", text)
}

func (a *adjustment) clusterMethods() []string {
	sentences := []string{"Weights were adjusted at both stages: for the clusters that were evaluated in each " +
		"stratum, and for the sites that were evaluated in each cluster."}
	switch {
	case a.count(adjust.NoAccess) == 0:
	case a.survey.Classes != nil:
		sentences = append(sentences, "Sites with no access were taken to be missing at random, and their weight was "+
			"shared among the sampled sites"+within(a.Classes)+".")
	default:
		sentences = append(sentences, "Sites with no access were taken to be missing at random. Their weight was "+
			"shared among the sampled sites of their cluster or, where it had none, of their stratum.")
	}
	return sentences
}
