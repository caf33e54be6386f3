package compare

import (
	"math/rand/v2"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/estimate"
)

// visitClusters is visit for clusters. Their sites are refused one by one, but the subplots of a cluster plot, which is
// no unit of a list, are all refused together.
func visitClusters(survey *adjust.Survey, loss float64, r *rand.Rand) (asDrawn bool) {
	planned := len(survey.Clusters)
	survey.Clusters = slices.DeleteFunc(survey.Clusters, func(c adjust.Cluster) bool {
		return len(c.Base) > 0 && survey.Sites[c.Base[0]].Resting
	})
	refused := make([]bool, len(survey.Sites))
	for _, c := range survey.Clusters {
		for k, i := range slices.Concat(c.Base, c.Over) {
			refused[i] = r.Float64() < loss
			if k > 0 && c.Among == 0 {
				refused[i] = refused[c.Base[0]]
			}
		}
	}
	survey.Evaluate(func(i int) adjust.Status {
		if refused[i] {
			return adjust.NoAccess
		}
		return adjust.Sampled
	})
	return loss == 0 && len(survey.Clusters) == planned
}

// inClusters tells the sample of the survey's clusters, and counts those that have a sampled site.
func inClusters(sample *estimate.Sample, survey adjust.Survey, rows []int, weights []float64) (count int) {
	survey.Clusters.Describe(sample, rows, weights, true)
	isSampled := func(i int) bool { return survey.Sites[i].Status == adjust.Sampled }
	for _, c := range survey.Clusters {
		if slices.ContainsFunc(c.Base, isSampled) || slices.ContainsFunc(c.Over, isSampled) {
			count++
		}
	}
	return count
}

// inComposites makes the cores that share a number one unit of the variance.
func inComposites(sample *estimate.Sample, numbers []int) {
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	c := &estimate.Clusters{Weight: slices.Repeat([]float64{1}, len(distinct)), Ultimate: true, Interleaved: true}
	for _, number := range numbers {
		at, _ := slices.BinarySearch(distinct, number)
		c.Of = append(c.Of, int32(at))
	}
	c.X = clusterMeans(sample.X, c)
	c.Y = clusterMeans(sample.Y, c)
	sample.Clusters = c
	sample.Population = nil
	sample.PostStratum = nil
}

func clusterMeans(values []float64, c *estimate.Clusters) []float64 {
	means := make([]float64, len(c.Weight))
	counts := make([]float64, len(c.Weight))
	for i, cluster := range c.Of {
		counts[cluster]++
		means[cluster] += (values[i] - means[cluster]) / counts[cluster]
	}
	return means
}

// mix gives each core the mean of its composite, which is all that the laboratory measures.
func mix(values []float64, c *estimate.Clusters) {
	means := clusterMeans(values, c)
	for i, composite := range c.Of {
		values[i] = means[composite]
	}
}
