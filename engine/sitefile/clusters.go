package sitefile

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/internal/base/slice"
)

// Cluster names the rows that were drawn together, such as the sites of one village. They are one unit of the
// variance. Weight is still each row's own, over all stages.
const Cluster = "clus_id"

// The further columns of a two-stage sample.
const (
	// ClusterUse is Base or Over for the cluster as a whole. A site's Use is Base only if both it and its cluster are.
	ClusterUse = "clus_use"
	// InCluster numbers a cluster's sites in their order of use. The first PerCluster are its sample, and the
	// others replace those.
	InCluster  = "clus_no"
	PerCluster = "per_clus"
	// ClusterSize is in the units of the weights.
	ClusterSize = "clus_size"
	// ClusterWeight is how many clusters it stands for, and ClusterStep is the first stage's Step.
	ClusterWeight = "clus_wgt"
	ClusterStep   = "clus_step"
	// Clusters counts those that could be drawn in the stratum, and PlannedClusters the base ones.
	Clusters        = "clus_all"
	PlannedClusters = "clus_base"
)

// ToChoose marks sites that are clusters themselves, such as villages, whose units are listed only in the field. It
// says how many of those to choose at random. They come back as members of the site.
const ToChoose = "n_choose"

func describesClusters(name string) bool {
	return among(name, Cluster, ClusterUse, InCluster, PerCluster, ClusterSize, ClusterWeight, ClusterStep, Clusters,
		PlannedClusters, ToChoose)
}

// ClusterOf is the column that says which rows form a cluster, or nil if none do.
func ClusterOf(sites *frame.Frame) *frame.Column {
	if c := sites.Find(Cluster); c != nil && len(present(c)) > 0 {
		return c
	}
	return nil
}

// ListedInField has each site's ToChoose, or is nil if the sites have no units to list.
func ListedInField(sites *frame.Frame) []float64 { return (&File{Frame: sites}).numbers(ToChoose) }

// InStages reports whether every row says what its cluster stands for, as those of a two-stage draw do.
func (f *File) InStages() bool {
	c := ClusterOf(f.Frame)
	weights := f.numbers(ClusterWeight)
	for i, weight := range weights {
		if c == nil || c.IsMissing(i) || !(weight > 0) {
			return false
		}
	}
	return weights != nil
}

// Clusters sorts the rows of each stratum into their clusters, in the order in which those first come. It is nil
// unless the file is InStages.
func (f *File) Clusters(strata ...[]int) (clusters adjust.Clusters) {
	if !f.InStages() {
		return nil
	}
	names := ClusterOf(f.Frame)
	uses := f.Find(ClusterUse)
	column := map[string][]float64{}
	for _, name := range []string{InCluster, PerCluster, ClusterWeight, ClusterStep, Clusters, PlannedClusters} {
		column[name] = f.numbers(name)
	}
	if f.numbers(Units) != nil {
		column[ClusterSize] = f.numbers(ClusterSize)
	}
	at := func(name string, i int) float64 { return positive(column[name], i) }
	inOrder := func(i, j int) int { return cmp.Compare(at(InCluster, i), at(InCluster, j)) }
	for h, rows := range strata {
		known := map[string]int{}
		for _, i := range rows {
			k, seen := known[names.Text(i)]
			if !seen {
				k = len(clusters)
				known[names.Text(i)] = k
				clusters = append(clusters, adjust.Cluster{Name: names.Text(i), Stratum: h, Step: math.NaN(),
					Weight: at(ClusterWeight, i), Planned: int(at(PerCluster, i)), Units: at(ClusterSize, i),
					Among: at(Clusters, i), Drawn: int(at(PlannedClusters, i))})
			}
			c := &clusters[k]
			if uses != nil && design.IsReplacement(uses.Text(i)) {
				c.Use = design.Over
			}
			if steps := column[ClusterStep]; steps != nil {
				c.Step = steps[i]
			}
			if c.Planned > 0 && at(InCluster, i) > float64(c.Planned) {
				c.Over = append(c.Over, i)
			} else {
				c.Base = append(c.Base, i)
			}
		}
	}
	for k := range clusters {
		c := &clusters[k]
		c.Planned = cmp.Or(c.Planned, len(c.Base))
		slices.SortStableFunc(c.Base, inOrder)
		slices.SortStableFunc(c.Over, inOrder)
	}
	return clusters
}

// ScaledInStages reports whether the weights of a two-stage sample add up to the size of each stratum, or were scaled
// to it before non-target sites were left out.
func (f *File) ScaledInStages(weight *frame.Column) bool {
	sizes := f.StratumSizes()
	if sizes == nil || !f.ownWeights(weight) || f.BySize() {
		return false
	}
	if f.Find(TargetError) != nil {
		return f.codes(FrameGroup) != nil
	}
	return !slices.ContainsFunc(f.drawnStrata().Groups(), func(rows []int) bool {
		return len(rows) > 0 && !sameWeight(slice.Sum(slice.Take(weight.Values, rows)), sizes[rows[0]])
	})
}
