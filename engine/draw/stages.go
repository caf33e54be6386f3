package draw

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// stages is a two-stage design. The first stage is an ordinary draw from a list of the clusters, and the second a
// draw whose strata are the clusters that came up.
type stages struct {
	clusters []cluster
	first    *Prepared
	within   design.Method
	// spare counts the replacement sites in each cluster.
	spare int
}

// candidatesPerSite is how many candidates a cluster needs for each of its sites, where a raster was narrowed.
const candidatesPerSite = 4

func (p *Population) prepareStages(ctx *job.Context, d Design, size Size) (*Prepared, error) {
	o := p.options
	if err := p.refuseForStages(d, size); err != nil {
		return nil, err
	}
	s := &stages{clusters: p.listClusters(ctx), within: design.GRTS, spare: o.ClusterOver}
	if !d.Balanced {
		s.within = design.SRS
	}
	if size.Loss > 0 && o.PerCluster > 1 {
		s.spare = replacementsFor(o.PerCluster, size.Loss)
	}
	size.Loss = math.Pow(size.Loss, float64(o.PerCluster))
	if p.candidates.Narrowed && p.Len() < len(s.clusters)*candidatesPerSite*o.PerCluster {
		return nil, problem.New("the clusters are too small for so large a raster").In(p.Name).For(o.clusterFlags()[0]).
			Fix("Use larger clusters, fewer sites in each, or a raster with fewer cells.")
	}
	list, sizes, err := p.firstStage(ctx, s.clusters, size)
	if err == nil {
		err = list.settle(ctx, size, sizes)
	}
	if err == nil {
		s.first, err = list.Prepare(ctx, d.Name, size)
	}
	if err != nil {
		return nil, inFile(err, p.Name)
	}
	d.extend = nil
	ready := &Prepared{Population: p, Plan: s.first.Plan, Design: d, allocated: s.first.allocated, stages: s}
	ready.units = design.Population{Geometry: p.Geometry, Size: p.Stands(), Stands: p.Stands()}
	ready.sizes = p.extents()
	for h := range ready.sizes {
		for _, k := range list.rowsOf(h) {
			if sizes[k] == 0 {
				ready.sizes[h] -= s.clusters[k].size
			}
		}
	}
	return ready, nil
}

func (p *Population) refuseForStages(d Design, size Size) error {
	o := p.options
	switch {
	case !d.traits.Unequal:
		return problem.New("%s cannot draw clusters", InSentence(d.Name)).For("design").
			Fix("Choose GRTS, or another design that can draw in proportion to size.")
	case o.Caty != "":
		return problem.New("clusters cannot be drawn by category").For("caty").Fix("Make the categories the strata.")
	case p.legacy.sites != nil:
		return problem.New("legacy sites cannot be part of a two-stage design").For("legacy").
			Fix("Visit the earlier sites again as a survey of their own, or draw all the clusters afresh.")
	case o.MinDistance != nil:
		return problem.New("a two-stage design cannot keep a minimum distance").For("mindis").
			Fix("Clear it. GRTS spreads both the clusters and the sites within them.")
	case slices.ContainsFunc(size.Near, func(count string) bool { return count != "0" }):
		return problem.New("a two-stage design has no nearest replacements").For("near").
			Fix("Ask for replacement sites in each cluster instead.")
	case o.ClusterOver > 0 && o.PerCluster == 1:
		return problem.New("a cluster's only site cannot be replaced within it without bias").For("per-cluster-over").
			Fix("Draw at least 2 sites in each cluster, or ask for replacement clusters instead.")
	}
	return nil
}

// firstStage is the clusters as a list of units, each at its centre, and their sizes: the total of the column that
// chances follow, or else their count, length or area.
func (p *Population) firstStage(ctx *job.Context, clusters []cluster, size Size) (*Population, []float64, error) {
	o := *p.options
	o.ClusterOptions = ClusterOptions{}
	table := &frame.Frame{Name: p.Name, Geometry: frame.NewPoints(nil, nil)}
	sizes := make([]float64, len(clusters))
	firsts := make([]int, len(clusters))
	for k, c := range clusters {
		table.Geometry.Add(c.centre.X, c.centre.Y)
		table.SourceRows = append(table.SourceRows, int32(p.SourceRow(c.rows[0])))
		sizes[k] = c.size
		firsts[k] = c.rows[0]
	}
	for _, name := range []string{o.Stratum, size.NColumn} {
		if c := p.Find(name); name != "" && c != nil {
			table = table.With(c.Take(firsts))
		}
	}
	for _, use := range []struct {
		flag  string
		names []string
	}{{"neyman", []string{o.Neyman}}, {"spread-over", o.SpreadOver}, {"balance-on", o.BalanceOn}} {
		for _, name := range slices.DeleteFunc(slices.Clone(use.names), func(name string) bool { return name == "" }) {
			c, err := p.ofClusters(clusters, name, use.flag)
			if err != nil {
				return nil, nil, err
			}
			table = table.With(c)
		}
	}
	if o.Aux != "" {
		totals, err := p.ofClusters(clusters, o.Aux, "aux")
		if err != nil {
			return nil, nil, err
		}
		sizes = totals.Values
		table = table.With(totals)
	} else if p.options.ClusterChance != "equal" {
		o.Aux = frame.UnusedName("size", table)
		table = table.With(frame.NumberColumn(o.Aux, sizes))
	}
	list := &Population{Frame: table, Rows: firsts, options: &o, data: p.data, candidates: sampling.AllRows(p.data),
		areClusters: true}
	return list, sizes, list.stratify(ctx)
}

// meanOver weights the rows by their count, length or area, and leaves out those without a value.
func (p *Population) meanOver(rows []int, values []float64) float64 {
	var sum, size float64
	for _, i := range rows {
		if measure := p.measure(i); !math.IsNaN(values[i]) {
			sum += float64(measure * values[i])
			size += measure
		}
	}
	return sum / size
}

// ofClusters gives each cluster its value of a column: the total for a size or a balance, the mean of other numbers,
// and the class that all its rows share.
func (p *Population) ofClusters(clusters []cluster, name, flag string) (*frame.Column, error) {
	c, err := p.Column(name, flag)
	if err != nil {
		return nil, err
	}
	if !c.IsNumeric() && flag != "aux" {
		var firsts []int
		for _, one := range clusters {
			firsts = append(firsts, one.rows[0])
			if at := slices.IndexFunc(one.rows, func(i int) bool { return c.Text(i) != c.Text(one.rows[0]) }); at >= 0 {
				return nil, p.Fault(one.rows[at], c.Name, "cluster %q has more than one class", one.name).For(flag).
					Fix("Choose a column of numbers, or one that is the same throughout each cluster.")
			}
		}
		return c.Take(firsts), nil
	}
	values, err := p.Numbers(name, flag)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(values, func(v float64) bool { return v < 0 }); i >= 0 && flag == "aux" {
		return nil, p.Fault(i, c.Name, "the size is %s", frame.FormatNumber(values[i])).For(flag).
			Fix("Give every row a size of zero or more, or choose another column.")
	}
	shares := p.rowShares()
	found := make([]float64, len(clusters))
	for k, one := range clusters {
		if flag != "aux" && flag != "balance-on" {
			found[k] = p.meanOver(one.rows, values)
			continue
		}
		for _, i := range one.rows {
			found[k] += float64(values[i] * shares[i])
		}
	}
	return frame.NumberColumn(c.Name, found), nil
}

// rowShares is how many of the file's features each row stands for. A piece of a shape has its share of the whole.
func (p *Population) rowShares() []float64 {
	if stands := p.Stands(); stands != nil {
		return stands
	}
	shares := slices.Repeat([]float64{1}, p.Len())
	if p.Finite() {
		return shares
	}
	wholes := make([]float64, p.data.Len())
	for i, feature := range p.Rows {
		shares[i] = p.measure(i)
		wholes[feature] += shares[i]
	}
	for i, feature := range p.Rows {
		shares[i] /= wholes[feature]
	}
	return shares
}

// settle shares the clusters among strata by what those hold, and not by their number of clusters.
func (p *Population) settle(ctx *job.Context, size Size, sizes []float64) (err error) {
	units := design.Population{Geometry: p.Geometry, Size: sizes}
	if _, total := largest(size.N); size.NColumn == "" && units.Capacity() > 0 && total > float64(units.Capacity()) {
		return problem.New("the frame has only %s", words.Count(units.Capacity(), "cluster")).For("n").
			Fix("The sample size counts clusters: ask for at most " + words.Int(units.Capacity()) + ".")
	}
	held := *p
	held.stratumSizes = nil
	for h := range p.members {
		held.stratumSizes = append(held.stratumSizes, slice.Sum(slice.Take(sizes, p.rowsOf(h))))
	}
	if p.settled, err = held.allocate(ctx, size, nil, units); err != nil {
		return err
	}
	over, err := p.strata.counts(size.Over, "over")
	for h := 0; err == nil && h < len(over); h++ {
		n := p.settled.counts[h]
		if room := units.Take(p.rowsOf(h)).Capacity(); n > 0 && n+over[h] > room {
			fault := problem.New("%s and %s cannot be drawn from %s", words.Count(n, "cluster"),
				words.Count(over[h], "replacement"), words.Int(room)).For("over")
			if p.strata.column != "" {
				fault.Cause += " in stratum " + words.Quoted(p.strata.names[h:h+1])
			}
			return fault.Fix("Ask for fewer, or use smaller clusters.")
		}
	}
	return err
}

// drawn is one sample of a design.
type drawn struct {
	sites []design.Site
	steps []float64
	// clusters is nil for one stage, and chosen has each one's place in the list that it came from.
	clusters adjust.Clusters
	chosen   []int
}

// Draw gives the sites of one sample. With two stages, those of each cluster are together.
func (p *Prepared) Draw(r *rand.Rand) ([]design.Site, error) {
	sites, _, err := p.DrawWithSteps(r)
	return sites, err
}

// DrawWithSteps is as the Plan's. With two stages the steps belong to the clusters, and the sites' are 0.
func (p *Prepared) DrawWithSteps(r *rand.Rand) ([]design.Site, []float64, error) {
	d, err := p.drawBy(p.Plan, r)
	return d.sites, d.steps, err
}

func (p *Prepared) drawBy(plan *design.Plan, r *rand.Rand) (d drawn, err error) {
	if d.sites, d.steps, err = plan.DrawWithSteps(r); err != nil || p.stages == nil {
		return d, err
	}
	s := p.stages
	strata := make([]design.Stratum, len(d.sites))
	for k, chosen := range d.sites {
		c := s.clusters[chosen.Unit]
		room := math.MaxInt
		if p.Finite() {
			room = len(c.rows)
		}
		m := min(p.options.PerCluster, room)
		strata[k] = design.Stratum{Name: c.name, Rows: c.rows, Method: s.within, N: m, Over: min(s.spare, room-m)}
		d.chosen = append(d.chosen, chosen.Unit)
		d.clusters = append(d.clusters, adjust.Cluster{Name: c.name, Use: chosen.Use, Stratum: chosen.Stratum,
			Weight: 1 / chosen.IP, Step: d.steps[k], Planned: m, Among: s.first.sizes[chosen.Stratum],
			Drawn: plan.Strata[chosen.Stratum].N})
		if p.whole.Unit().Counts() {
			d.clusters[k].Units = c.size
		}
	}
	second, err := design.NewPlan(p.units, strata)
	if err == nil {
		d.sites, err = second.Draw(r)
	}
	if err != nil {
		return d, err
	}
	slices.SortStableFunc(d.sites, func(a, b design.Site) int { return cmp.Compare(a.Stratum, b.Stratum) })
	for i := range d.sites {
		site := &d.sites[i]
		c := &d.clusters[site.Stratum]
		if site.Use == design.Over {
			c.Over = append(c.Over, i)
		} else {
			c.Base = append(c.Base, i)
		}
		site.IP /= c.Weight
		site.Stratum = c.Stratum
		site.Use = max(site.Use, c.Use)
	}
	d.steps = make([]float64, len(d.sites))
	return d, nil
}

// noun is what the sample size counts.
func (p *Population) noun() string {
	if p.areClusters || p.listed {
		return "cluster"
	}
	return "site"
}
