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
	sample.PostStratum = nil
	if a.survey.Groups != nil || !a.survey.AddsUp() {
		sample.PostStratum = groups
	}
	// Spare sites are visited until enough are sampled, so the second stage is no simple sample of the statuses.
	a.survey.Clusters.Describe(sample, rows, a.Weights.Clusters, false)
}

// withClusterWeights puts the clusters' adjusted weights in place of those that they were drawn with.
func (a *adjustment) withClusterWeights(table *frame.Frame) *frame.Frame {
	if a.survey.Clusters == nil {
		return table
	}
	weights := make([]float64, a.Len())
	for k, c := range a.survey.Clusters {
		for _, i := range slices.Concat(c.Base, c.Over) {
			weights[i] = a.Weights.Clusters[k]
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
	text := say.F(" The sampled sites lie in %s", say.Count(count[adjust.Sampled], "cluster"))
	if lost := count[adjust.NonTarget] + count[adjust.NoAccess]; lost > 0 {
		text = say.F("%s, and %s none", text, say.Count(lost, "more cluster has", "more clusters have"))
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
