package sitefile

import "quadrat/compute/frame"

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
