package draw

import (
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

func useName(use design.Use) string {
	if use == design.Over {
		return "Over"
	}
	return "Base"
}

// clusterColumns write down the first stage, or how many units to choose where they are listed in the field.
func (s *sample) clusterColumns() []*frame.Column {
	if s.listed {
		counts := slices.Repeat([]float64{float64(s.options.PerCluster)}, len(s.sites))
		return []*frame.Column{frame.NumberColumn(sitefile.ToChoose, counts)}
	}
	hasSteps := slices.ContainsFunc(s.Strata, func(h design.Stratum) bool { return h.Over > 0 })
	var table frame.Builder
	for k, c := range s.clusters {
		for number := range len(c.Base) + len(c.Over) {
			cells := []frame.Cell{
				frame.Text(sitefile.Cluster, c.Name), frame.Text(sitefile.ClusterUse, useName(c.Use)),
				frame.Int(sitefile.InCluster, number+1), frame.Int(sitefile.PerCluster, c.Planned),
				frame.Number(sitefile.ClusterSize, s.stages.clusters[s.chosen[k]].size/s.unit.size),
				frame.Number(sitefile.ClusterWeight, c.Weight), frame.Number(sitefile.Clusters, c.Among),
				frame.Int(sitefile.PlannedClusters, c.Drawn),
			}
			if hasSteps {
				cells = append(cells, frame.Number(sitefile.ClusterStep, c.Step))
			}
			table.Row(cells...)
		}
	}
	return table.Frame("").Columns
}

// clustersTable has a row for each cluster that was drawn, with its shapes, or the outline round its points.
func (s *sample) clustersTable() *frame.Frame {
	shapes := s.Outlines
	if !s.Finite() {
		shapes = s.Geometry
	}
	outlines := frame.NewShapes(frame.Polygons)
	if shapes != nil {
		outlines = frame.NewShapes(shapes.Kind)
	}
	var table frame.Builder
	for k, c := range s.clusters {
		own := s.stages.clusters[s.chosen[k]]
		table.Row(frame.Text(sitefile.Cluster, c.Name), frame.Text(sitefile.ClusterUse, useName(c.Use)),
			frame.Text(sitefile.Stratum, s.stratumName(c.Stratum)),
			frame.Number(sitefile.ClusterSize, own.size/s.unit.size), frame.Number(sitefile.Chance, 1/c.Weight),
			frame.Int("base", len(c.Base)), frame.Int("over", len(c.Over)))
		if shapes != nil {
			spatial.AddFeature(outlines, spatial.Shapes(shapes.Take(own.rows))...)
			continue
		}
		hull := spatial.Hull(slice.Take(s.Geometry.X, own.rows), slice.Take(s.Geometry.Y, own.rows))
		spatial.AddFeature(outlines, spatial.Shapes(hull)...)
	}
	outlines.CRS = s.Geometry.CRS
	clusters := table.Frame(schema.DrawnClusters.Name)
	clusters.Geometry = s.data.Own(outlines)
	return clusters
}

// chances says how the clusters' probabilities were set, or is nil if that is said elsewhere.
func (s *sample) chances() say.Phrase {
	switch o := s.options; {
	case o.Aux != "" && s.Design.traits.Unequal:
		return say.F(", in proportion to %q", say.Column(o.Aux))
	case s.stages == nil:
		return nil
	case o.ClusterChance == "equal":
		return say.F(", with equal chances")
	}
	return say.F(", in proportion to their size")
}

// clusterLead is the first sentence about a design with clusters, up to its full stop.
func (s *sample) clusterLead(sites int, how say.Phrase) say.Phrase {
	drawn := sites
	among := s.Len()
	if s.stages != nil {
		drawn = slice.Sum(s.allocated.counts)
		among = len(s.stages.clusters)
	}
	first := say.F("%s of %s%s were drawn %s%s", say.Int(drawn), say.Count(among, "cluster"), s.inStrata(), how,
		s.chances())
	m := s.options.PerCluster
	if s.stages == nil {
		units := strings.Replace(meaning.MemberName(frame.New(""), s.options.Aux), meaning.DefaultMembers, "units", 1)
		return say.F("%s. In each, the crew makes a list, from which %s %s are chosen at random", first, say.Int(m),
			say.Text(units))
	}
	each := say.Count(m, "site")
	if sites < drawn*m {
		each = say.F("up to %s", each)
	}
	return say.F("%s, and then %s in each. That makes %s from %s", first, each, say.Count(sites, "site"),
		s.amount(s.size()/s.unit.size))
}

// fewClusters is where intervals on skewed values start to fall short.
const fewClusters = 10

// describeStages says what the lead does not.
func (s *sample) describeStages(ctx *job.Context, result *job.Result) {
	o := s.options
	var certain, small, spare int
	for _, c := range s.clusters {
		switch {
		case c.Use == design.Over:
			spare++
			continue
		case c.Weight == 1:
			certain++
		}
		if c.Planned < o.PerCluster {
			small++
		}
	}
	var extras []say.Phrase
	if spare > 0 {
		extras = append(extras, say.Count(spare, "replacement cluster"))
	}
	if o.ClusterOver > 0 {
		extras = append(extras, say.F("%s in each cluster", say.Count(o.ClusterOver, "replacement site")))
	}
	if extras != nil {
		describeMethod(result, extrasKind, say.F("The sample comes with %s, to use in order. A lost site is replaced "+
			"within its cluster, and a cluster where no site can be sampled by the next cluster.", say.List(extras)))
	}
	source := say.F("the frame's features")
	switch {
	case o.Cluster != "":
		source = say.F("the values of %q", say.Column(o.Cluster))
	case o.ClusterLayer.Given():
		source = say.F("the polygons of %s", say.File(o.ClusterLayer.File.Name))
	case o.ClusterGrid > 0:
		source = say.F("squares with a side of %s %s", say.Number(o.ClusterGrid), say.Words(s.data.LengthUnit()))
	}
	within := "grts"
	if !s.Design.Balanced {
		within = "srs"
	}
	result.Methods = append(result.Methods, say.F("The clusters were %s. Within each, sites were drawn with equal "+
		"chances by %s.", source, say.Words(InSentence(within))).String())
	if certain > 0 {
		ctx.Say(say.Note("certainty-clusters", "%s certain to be drawn. The estimates treat each as a stratum.",
			say.Count(certain, "cluster was", "clusters were")))
	}
	if small > 0 {
		ctx.Say(say.Note("clusters-taken-whole", "%s fewer than %s, so all of those are in the sample.",
			say.Count(small, "cluster has", "clusters have"), say.Count(o.PerCluster, "unit")))
	}
	if base := len(s.clusters) - spare; base < fewClusters && certain < base {
		ctx.Say(say.Warning("few-clusters", "The precision depends mostly on the number of clusters, and with only %s "+
			"the intervals will be wide.%> Draw more clusters, with fewer sites in each%s.", say.Int(base),
			say.Setting("n")))
	}
}
