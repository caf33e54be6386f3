package estimates

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// findClusters takes the clusters that the sites were drawn in, unless the user has named others.
func (f *SurveyFile) findClusters() {
	if c := cmp.Or(sitefile.ClusterOf(f.Frame), sitefile.CompositeOf(f.Frame)); c != nil && f.options.Cluster == "" {
		f.options.Cluster = c.Name
	}
}

// followsDraw reports whether the clusters are those of the file's own column, with nothing else said of them.
func (f *SurveyFile) followsDraw() bool {
	o := &f.options
	return strings.EqualFold(o.Cluster, sitefile.Cluster) && !o.givesFPC() &&
		o.Weight1+o.X1+o.Y1+o.SizeWeight1 == ""
}

// addDrawnClusters reads both stages from the file. As with one stage, spsurvey's estimators go without the
// finite-population correction. So do other strata, and unscaled weights once non-target sites are gone.
func (f *SurveyFile) addDrawnClusters(ctx *job.Context, s *estimate.Sample) {
	o := &f.options
	rows := slice.Sequence(f.Len())
	strata := [][]int{rows}
	if s.Stratum != nil {
		strata = (&frame.Column{Codes: s.Stratum, Levels: s.StratumNames}).Groups()
	}
	asDrawn := !o.followsSpsurvey() && o.Stratum == "" && f.weight != nil && f.weight.Name == sitefile.Weight
	scaled := asDrawn && o.SizeWeight == "" && f.sites.ScaledInStages(f.weight)
	corrected := asDrawn && len(o.FPC) == 0 && !f.repeatsSites() && (scaled || f.Find(sitefile.TargetError) == nil)
	clusters := f.sites.Clusters(strata...)
	clusters.Describe(s, rows, nil, corrected)
	s.Clusters.Scaled = scaled
	ctx.Say(say.Note("clusters-as-drawn", "The sites were drawn in %s, and the intervals allow for that.",
		say.Count(len(clusters), "cluster")))
}

// describeClusters continues a sentence that counts the sites.
func (s *Survey) describeClusters() (text string) {
	sample := s.Design.Sample()
	strata := len(sample.StratumNames)
	if f := s.file; f.followsDraw() && f.sites.InStages() {
		text = " in " + words.Count(len(f.sites.Clusters(slice.Sequence(f.Len()))), "cluster")
		if strata = 0; f.stratum != nil {
			strata = len(f.stratum.Categories().Levels)
		}
	} else if sample.Clusters != nil {
		text = " in " + words.Count(len(sample.Clusters.Weight), "cluster")
	}
	if strata > 1 {
		text += " in " + words.Count(strata, "stratum", "strata")
	}
	if certain := len(sample.StratumNames) - max(1, strata); certain > 0 {
		text += ", with " + words.Count(certain, "certainty cluster") + " taken as strata"
	}
	return text
}

func (f *SurveyFile) addClusters(ctx *job.Context, s *estimate.Sample) error {
	o := &f.options
	drawn := sitefile.ClusterOf(f.Frame)
	switch {
	case f.saysRowsAreSites() && drawn != nil:
		ctx.Say(say.Warning("clusters-ignored", "The sites were drawn in clusters, but each was taken as a site of its "+
			"own, so the intervals are likely to be too narrow%s.", say.Set("cluster", "")))
		return nil
	case o.Cluster == "" || f.saysRowsAreSites():
		return nil
	case f.followsDraw() && drawn == nil && f.Find(sitefile.Cluster) != nil:
		// This survey had one stage, and another in the same file had two.
		return nil
	case o.Cluster == sitefile.Composite && f.Find(sitefile.Composites) != nil && sitefile.CompositeOf(f.Frame) == nil:
		// Likewise, only another survey's cores were mixed.
		return nil
	case f.followsDraw() && f.sites.InStages():
		f.addDrawnClusters(ctx, s)
		return nil
	}
	of, count, err := f.numberClusters(s)
	if err != nil {
		return err
	}
	s.Clusters = &estimate.Clusters{Of: of}
	// Composites that lost cores differ in weight, but the frame's size is still known.
	s.Clusters.Scaled = sitefile.CompositeOf(f.Frame) != nil && o.Cluster == sitefile.Composite &&
		o.Stratum+o.Weight1+o.SizeWeight == "" && !o.followsSpsurvey() && f.sites.ScaledInStages(f.weight)
	if err := f.addFirstStage(ctx, s, count); err != nil {
		return err
	}
	sites := sumBy(slices.Repeat([]float64{1}, len(of)), of, count)
	if err := f.addClusterSizes(s.Clusters, sites); err != nil {
		return err
	}
	if s.X == nil {
		return nil
	}
	if o.X1 != "" || o.Y1 != "" {
		return f.readClusterPlaces(ctx, s.Clusters)
	}
	s.Clusters.X, s.Clusters.Y = sumBy(s.X, of, count), sumBy(s.Y, of, count)
	for k, n := range sites {
		s.Clusters.X[k], s.Clusters.Y[k] = s.Clusters.X[k]/n, s.Clusters.Y[k]/n
	}
	s.Clusters.Interleaved = s.Clusters.Ultimate && areInterleaved(s, sites)
	return nil
}

// addFirstStage multiplies the weights by those of the clusters. Without any, the weights are the final ones.
func (f *SurveyFile) addFirstStage(ctx *job.Context, s *estimate.Sample, clusters int) (err error) {
	o := &f.options
	if o.Weight1 == "" {
		if o.sumsWeights() {
			return problem.New("the final weights do not add up to the number of clusters").For("fpc").
				Fix("Give the number of clusters in the frame, or choose the clusters' own weights.")
		}
		s.Clusters.Weight = slices.Repeat([]float64{1}, clusters)
		s.Clusters.Ultimate = true
		return nil
	}
	if s.Clusters.Weight, err = f.perGroup(o.Weight1, "weight1", "cluster", s.Clusters.Of, clusters); err != nil {
		return err
	}
	if f.weight != nil && f.Find(o.Weight1).Name == f.weight.Name {
		ctx.Say(say.Question("weight-used-once",
			"Are the rows all that each cluster holds? The column %q is both the cluster's weight and the row's, so "+
				"it was used once, which is right if they are%s. If only some were examined, join them as members with "+
				"each site's total%s, or choose the weights within clusters%s.",
			say.Column(f.weight.Name), say.Set("weight1", ""), say.Command("join"), say.Setting("weight")))
		return nil
	}
	for i, cluster := range s.Clusters.Of {
		s.Weight[i] *= s.Clusters.Weight[cluster]
	}
	return nil
}

// areInterleaved reports whether, within strata, the sites lie further from their cluster's centre than the centres
// lie from the nearest other one, in mean square.
func areInterleaved(s *estimate.Sample, sites []float64) bool {
	c := s.Clusters
	strata := make([]int32, len(sites))
	within := 0.0
	for i, k := range c.Of {
		strata[k] = codeAt(s.Stratum, i)
		distance := frame.Distance(s.X[i]-c.X[k], s.Y[i]-c.Y[k])
		within += distance * distance / sites[k]
	}
	between := 0.0
	for k := 0; k < len(sites) && between < within; k++ {
		nearest := math.Inf(1)
		for other := range sites {
			if other != k && strata[other] == strata[k] {
				nearest = min(nearest, frame.Distance(c.X[other]-c.X[k], c.Y[other]-c.Y[k]))
			}
		}
		if !math.IsInf(nearest, 1) {
			between += nearest * nearest
		}
	}
	return between < within
}

// numberClusters numbers them in order of stratum and name. Names may start afresh in each stratum.
func (f *SurveyFile) numberClusters(s *estimate.Sample) (of []int32, count int, err error) {
	c, err := f.Column(f.options.Cluster, "cluster")
	if err == nil {
		c, err = f.classes(c, "cluster", "cluster")
	}
	if err != nil {
		return nil, 0, err
	}
	keys := make([]int64, f.Len())
	for i, code := range c.Codes {
		keys[i] = int64(codeAt(s.Stratum, i))<<32 | int64(code)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(keys)))
	for _, key := range keys {
		at, _ := slices.BinarySearch(distinct, key)
		of = append(of, int32(at))
	}
	return of, len(distinct), nil
}

func (f *SurveyFile) addClusterSizes(c *estimate.Clusters, sites []float64) (err error) {
	name := f.options.ClusterSize
	if name == "" {
		return nil
	}
	if c.Size, err = f.perGroup(name, "cluster-size", "cluster", c.Of, len(sites)); err != nil {
		return err
	}
	for i, cluster := range c.Of {
		if c.Size[cluster] < sites[cluster] {
			return f.Fault(i, name, "%v sites were sampled from a cluster of only %v", sites[cluster], c.Size[cluster]).
				For("cluster-size").Fix("Give the number of units that the cluster's sites were drawn from.")
		}
	}
	return nil
}

// readClusterPlaces reads the file again with the clusters' coordinates, so that they are projected
// as the sites' are.
func (f *SurveyFile) readClusterPlaces(ctx *job.Context, c *estimate.Clusters) error {
	o, input := &f.options, f.input
	if o.X1 == "" || o.Y1 == "" {
		return problem.New("only one of the clusters' coordinates is chosen").For("x1").Fix("Choose both x and y, or neither.")
	}
	for _, column := range [][2]string{{o.X1, "x1"}, {o.Y1, "y1"}} {
		values, err := f.Numbers(column[0], column[1])
		if err == nil {
			_, err = f.constantWithin(values, column[0], column[1], "cluster", c.Of, len(c.Weight))
		}
		if err != nil {
			return err
		}
	}
	input.Reading.X, input.Reading.Y, input.Reading.CRS = o.X1, o.Y1, f.data.Geometry.CRS
	clusters, err := ctx.Load(input)
	if err != nil {
		return err
	}
	g, err := f.data.Align(ctx, clusters)
	if err != nil {
		return err
	}
	g = g.Centroids()
	c.X, c.Y = make([]float64, len(c.Weight)), make([]float64, len(c.Weight))
	for i, cluster := range c.Of {
		c.X[cluster], c.Y[cluster] = g.X[f.kept[i]], g.Y[f.kept[i]]
	}
	return nil
}
