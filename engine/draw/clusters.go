package draw

import (
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/meaning"
)

// clusterRule takes many of a raster's cells, since they have to fill every cluster. It is as frozen as the others.
var clusterRule = candidateRule{perSite: 64, least: 1e6, most: 1e6}

// clusterFlags lists the settings that say what the clusters are, of those that were given.
func (o *ClusterOptions) clusterFlags() (flags []string) {
	if o.Cluster != "" {
		flags = append(flags, "cluster")
	}
	if o.ClusterLayer.Given() {
		flags = append(flags, "cluster-layer")
	}
	if o.ClusterGrid > 0 {
		flags = append(flags, "cluster-grid")
	}
	return flags
}

// InStages reports whether sites are drawn within clusters. They are not where the clusters' units are listed only
// in the field.
func (p *Population) InStages() bool { return p.clusterOf != nil }

// readClusterOptions settles whether the rows are clusters themselves, with units that only the crews can list.
func (p *Population) readClusterOptions(ctx *job.Context) error {
	o := *p.options
	flags := o.clusterFlags()
	switch {
	case len(flags) > 1:
		return problem.New("the clusters are given in more than one way").For(flags[1]).
			Fix("Choose a column, a file of polygons or a grid, and clear the others.")
	case o.PerCluster == 0 && flags != nil:
		return problem.New("it is not said how many sites each cluster gets").For("per-cluster").
			Fix("Give a number, such as 5.")
	case o.PerCluster == 0:
		return nil
	case o.Aux != "" && o.ClusterChance == "equal":
		return problem.New("clusters cannot have both the same chance and one that follows %q", o.Aux).For("aux").
			Fix("Keep one of them.")
	case p.candidates.AreCells() && flags == nil:
		return problem.New("it is not said what the clusters are").For("cluster-grid").
			Fix("Give the side of a square cluster, a file of polygons, or a band that names them.")
	}
	areUnits := p.Finite() || o.Units == "list"
	if c := p.Find(o.Cluster); o.Cluster != "" && c != nil && areUnits && !p.candidates.AreCells() {
		p.listed = (c.IsNumeric() || len(c.Levels) >= p.Len()) && len(c.Categories().Levels) == p.Len()
	} else if flags == nil {
		p.listed = areUnits || o.Aux != "" || o.Units == "squares" || o.Units == "hexagons"
	}
	if !p.listed {
		return nil
	}
	if !p.Finite() && o.Units == "continuous" {
		o.Units = "list"
	}
	if o.Aux == "" && o.Caty == "" && o.ClusterChance != "equal" {
		o.Aux = meaning.SiteTotal(p.Frame)
		if o.Aux == "" {
			ctx.Say(say.Warning("cluster-sizes-unknown", "Each row is a cluster, and no column was found that counts "+
				"its units, so all have the same chance.%> Choose such a column%s, or keep equal chances%s.",
				say.Setting("aux"), say.Set("cluster-chance", "equal")))
		}
	}
	p.options = &o
	return nil
}

// findClusters names each row's cluster. Lines and polygons are first cut where they cross from one to another.
func (p *Population) findClusters(ctx *job.Context) (err error) {
	switch o := p.options; {
	case o.PerCluster == 0 || p.listed:
	case o.Cluster != "":
		if p.clusterOf = p.Find(o.Cluster); p.clusterOf.IsNumeric() {
			p.clusterOf = p.clusterOf.Categories()
		}
	case o.ClusterLayer.Given():
		err = p.clustersOfLayer(ctx)
	case o.ClusterGrid > 0:
		err = p.clustersOfGrid()
	default:
		p.clusterOf = featureNames(p.Frame)
	}
	return err
}

// featureNames is the first column of text that tells all the rows apart, or else their numbers.
func featureNames(features *frame.Frame) *frame.Column {
	for _, c := range features.Columns {
		if !c.IsNumeric() && len(c.Categories().Levels) == c.Len() {
			return c.Categories()
		}
	}
	names := make([]string, features.Len())
	for i := range names {
		names[i] = fmt.Sprint("Cluster ", i+1)
	}
	return frame.TextColumn("", names)
}

// keepPieces makes a row of each piece, with the columns of the row that it was cut from.
func (p *Population) keepPieces(rows []int, pieces *frame.Geometry) {
	pieces.CRS = p.Geometry.CRS
	p.Geometry = nil
	p.keep(rows)
	p.Geometry = pieces
}

func (p *Population) clustersOfGrid() error {
	side := p.options.ClusterGrid
	box := p.Geometry.Bounds()
	least := max(box.Width(), box.Height()) / mostCells
	if !p.Finite() {
		least = max(least, p.spacingFor(mostCells))
	}
	if side < least {
		return problem.New("clusters with a side of %s %s are too small", words.Number(side), p.data.LengthUnit()).
			For("cluster-grid").Fix("Give a side of at least " + words.Digits(least*1.01, 3) + ".")
	}
	mesh := spatial.Mesh{Origin: spatial.Point{X: box.MinX, Y: box.MinY}, Width: side, Height: side}
	p.clusterOf = &frame.Column{Codes: make([]int32, 0, p.Len())}
	type square struct{ east, north, code int32 }
	codes := map[[2]int32]int32{}
	// Looking up every unit in the map would take longer than the draw.
	recent := make([]square, 1<<16)
	add := func(i, j int) {
		s := &recent[i&255<<8|j&255]
		if key := [2]int32{int32(i + 1), int32(j + 1)}; s.east != key[0] || s.north != key[1] {
			code, seen := codes[key]
			if !seen {
				code = int32(len(codes))
				codes[key] = code
				p.clusterOf.Levels = append(p.clusterOf.Levels, fmt.Sprintf("E%d-N%d", key[0], key[1]))
			}
			*s = square{key[0], key[1], code}
		}
		p.clusterOf.Codes = append(p.clusterOf.Codes, s.code)
	}
	if p.Finite() {
		for i, x := range p.Geometry.X {
			add(mesh.Index(x, p.Geometry.Y[i]))
		}
		return nil
	}
	var rows []int
	pieces := frame.NewShapes(p.Geometry.Kind)
	mesh.Cut(spatial.Shapes(p.Geometry), func(east, north int, shapes []spatial.Shape) {
		for _, piece := range shapes {
			add(east, north)
			spatial.AddFeature(pieces, piece)
			rows = append(rows, piece.Feature)
		}
	})
	p.keepPieces(rows, pieces)
	return nil
}

// slightlyOutside is the share of a frame that may lie between two layers' outlines of the same boundary.
const slightlyOutside = 0.001

func (p *Population) clustersOfLayer(ctx *job.Context) error {
	layer, err := ctx.Load(p.options.ClusterLayer)
	if err != nil {
		return err
	}
	polygons, err := p.data.Align(ctx, layer)
	if err != nil {
		return err
	}
	if polygons.Kind != frame.Polygons {
		return problem.New("clusters must be polygons, not %s", polygons.Kind).In(layer.Name).For("cluster-layer").
			Fix("Choose a file of polygons.")
	}
	covers, err := p.coveredBy(polygons, ctx.Progress)
	if err != nil {
		return problem.From(err).In(layer.Name).For("cluster-layer")
	}
	inside := slices.DeleteFunc(slice.Sequence(p.Len()), func(i int) bool { return covers[i] < 0 })
	if len(inside) < p.Len() {
		outside := 1 - p.Geometry.Take(inside).TotalMeasure()/p.Geometry.TotalMeasure()
		if len(inside) == 0 || !p.options.SkipMissing && (p.Finite() || outside > slightlyOutside) {
			return problem.New("%s%% of the frame lies in none of its polygons", words.Digits(100*outside, 2)).
				In(layer.Name).For("skip-missing").
				Fix("Use polygons that cover the whole frame, or choose to leave out rows with missing values.")
		}
		ctx.Say(say.Warning("outside-clusters", "The population and the weights leave out %s%% of the frame, which "+
			"lies in no polygon of %s.", say.Digits(100*outside, 2), say.File(layer.Name)))
		p.keepCovered(inside)
	}
	p.clusterOf = featureNames(layer.Frame).Take(slice.Take(covers, inside))
	return nil
}

func (p *Population) keepCovered(rows []int) {
	p.keep(rows)
	p.candidates = p.candidates.Only(rows)
	if p.Outlines != nil {
		p.Outlines = p.Outlines.Take(rows)
	}
}

// coveredBy gives each row the polygon that holds it, or -1.
func (p *Population) coveredBy(polygons *frame.Geometry, progress overlay.Progress) (covers []int, err error) {
	if p.Finite() {
		return overlay.Locate(p.Geometry, polygons, progress)
	}
	cut, err := overlay.Cut(p.Geometry, polygons, progress)
	if err != nil {
		return nil, err
	}
	pieces := slices.DeleteFunc(cut.List, func(piece overlay.Piece) bool { return !(piece.Size > 0) })
	var rows []int
	for _, piece := range pieces {
		rows = append(rows, piece.Feature)
		covers = append(covers, piece.Cover)
	}
	p.keepPieces(rows, cut.Geometry(pieces))
	return covers, nil
}

// cluster is a unit of the first stage.
type cluster struct {
	name string
	rows []int
	// size is its count, length or area, and centre the mean place of that.
	size   float64
	centre spatial.Point
}

// listClusters groups the rows. A cluster that crosses strata gives one in each.
func (p *Population) listClusters(ctx *job.Context) (clusters []cluster) {
	measures := p.Stands()
	middles := p.Geometry
	if !p.Finite() {
		middles = middles.Centroids()
		for i := range p.Len() {
			measures = append(measures, p.measure(i))
		}
	}
	var codes []int32
	var strata []string
	var counts []int
	parts := make([]int, len(p.clusterOf.Levels))
	// latest is the last cluster of each name, counted from 1.
	latest := make([]int, len(parts))
	of := make([]int32, p.Len())
	for h := range p.members {
		earlier := len(clusters)
		for _, i := range p.rowsOf(h) {
			code := p.clusterOf.Codes[i]
			if latest[code] <= earlier {
				clusters = append(clusters, cluster{name: p.clusterOf.Levels[code]})
				codes = append(codes, code)
				strata = append(strata, p.strata.names[h])
				counts = append(counts, 0)
				latest[code] = len(clusters)
				parts[code]++
			}
			k := latest[code] - 1
			measure := 1.0
			if measures != nil {
				measure = measures[i]
			}
			of[i] = int32(k)
			counts[k]++
			c := &clusters[k]
			c.size += measure
			c.centre.X += float64(measure * middles.X[i])
			c.centre.Y += float64(measure * middles.Y[i])
		}
	}
	room := make([]int, p.Len())
	for k, count := range counts {
		c := &clusters[k]
		c.centre = spatial.Point{X: c.centre.X / c.size, Y: c.centre.Y / c.size}
		c.rows = room[:0:count]
		room = room[count:]
	}
	for i, k := range of {
		clusters[k].rows = append(clusters[k].rows, i)
	}
	for k, code := range codes {
		if parts[code] > 1 {
			clusters[k].name += " (" + strata[k] + ")"
		}
	}
	if split := len(slices.DeleteFunc(parts, func(n int) bool { return n < 2 })); split > 0 {
		ctx.Say(say.Note("clusters-split", "%s in more than one stratum. Each part is a cluster of its own.",
			say.Count(split, "cluster lies", "clusters lie")))
	}
	return clusters
}
