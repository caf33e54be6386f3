package adjust

import (
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// weighStages is weigh for two stages. Each stage's weight follows from what was evaluated at that stage.
func (s Survey) weighStages() Weights {
	s.Strata = s.Completed()
	statuses := s.statuses()
	var w Weights
	w.Clusters = s.firstStage(statuses).trueWeights()
	framed := make([]float64, len(s.Sites))
	scaled := s
	scaled.Sites = slices.Clone(s.Sites)
	for k, c := range s.Clusters {
		for i, factor := range c.secondStage(statuses) {
			framed[i] = s.Sites[i].Weight / c.Weight * w.Clusters[k] * factor
			// A cluster that stands for itself has its exact size already.
			scaled.Sites[i].ByHand = c.isCertain(w.Clusters[k])
		}
	}
	names, sizes := s.Groups, s.Sizes
	if names == nil {
		names, sizes = s.ownGroups()
	}
	scaled.BySize = !s.AddsUp()
	w.Group, w.Groups = numbered(names)
	w.Framed = scaled.toFrame(framed, w.Group, w.Groups, sizes)
	w.Class, w.Classes = numbered(s.classes(names))
	if s.Classes != nil {
		w.Final = s.forNonResponse(w.Framed, w.Class, w.Classes)
		return w
	}
	w.Final = s.forLossesInStages(statuses, w.Framed, w.Clusters)
	for i, status := range statuses {
		if class := &w.Classes[w.Class[i]]; status == Sampled {
			class.Carriers++
			class.Carried += w.Framed[i]
			class.Size += w.Final[i]
		}
	}
	for i, status := range statuses {
		if class := &w.Classes[w.Class[i]]; status == NoAccess && class.Carriers == 0 {
			class.Size += w.Framed[i]
		}
	}
	return w
}

// AddsUp reports whether the base sites' weights add up to each stratum, as they do whichever clusters are drawn in
// proportion to their size. Other two-stage weights are not scaled to the frame.
func (s Survey) AddsUp() bool {
	sums := make([]float64, len(s.Strata))
	for _, site := range s.Sites {
		if !site.Use.IsReplacement() {
			sums[site.Stratum] += site.Weight
		}
	}
	for h, stratum := range s.Completed() {
		if sums[h] > 0 && math.Abs(sums[h]/stratum.Size-1) > 1e-6 {
			return false
		}
	}
	return true
}

// firstStage is the survey whose sites are the clusters.
func (s Survey) firstStage(statuses []Status) Survey {
	first := Survey{Strata: make([]Frame, len(s.Strata))}
	for _, c := range s.Clusters {
		first.Finite = c.Among > 0
		first.Strata[c.Stratum].Planned = c.Drawn
		first.Sites = append(first.Sites,
			Site{Use: c.Use, Status: c.status(statuses), Weight: c.Weight, Step: c.Step, Stratum: c.Stratum})
	}
	first.Strata = first.Completed()
	return first
}

// secondStage is what the weight of each evaluated site is multiplied by: m/e, when e were evaluated in place of m.
// But a crew that goes on until it has m sampled sites always ends on one, which would overstate their share by
// about (1 − p)/m. That share is then (m − 1)/(e − 1), which is unbiased (Haldane 1945).
func (c Cluster) secondStage(statuses []Status) map[int]float64 {
	evaluated := slices.DeleteFunc(c.sites(), func(i int) bool { return statuses[i] == NotEvaluated })
	sampled := 0
	for _, i := range evaluated {
		if statuses[i] == Sampled {
			sampled++
		}
	}
	m := float64(c.Planned)
	e := float64(len(evaluated))
	stoppedWhenFull := sampled == c.Planned && sampled > 1 && statuses[evaluated[len(evaluated)-1]] == Sampled
	factors := make(map[int]float64, len(evaluated))
	for _, i := range evaluated {
		switch {
		case !stoppedWhenFull:
			factors[i] = m / e
		case statuses[i] == Sampled:
			factors[i] = (m - 1) / (e - 1)
		default:
			factors[i] = m / (e - 1)
		}
	}
	return factors
}

// forLossesInStages gives the weight of a site with no access to the sampled sites of its cluster. That of a cluster
// with none goes to the stratum's other clusters, whose weights it updates: a certain cluster's to the certain ones,
// and another's to the others, where both kinds have some.
func (s Survey) forLossesInStages(statuses []Status, framed, clusterWeights []float64) []float64 {
	type rate struct{ asked, answered float64 }
	rates := make([][2]rate, len(s.Strata))
	within := make([]rate, len(s.Clusters))
	kinds := make([]int, len(s.Clusters))
	for k, c := range s.Clusters {
		for _, i := range c.sites() {
			if statuses[i] == Sampled {
				within[k].answered += framed[i]
			}
			if statuses[i] == Sampled || statuses[i] == NoAccess {
				within[k].asked += framed[i]
			}
		}
		if c.isCertain(clusterWeights[k]) {
			kinds[k] = 1
		}
		share := within[k].asked
		if s.BySize && share > 0 {
			share = 1
		}
		rates[c.Stratum][kinds[k]].asked += share
		if within[k].answered > 0 {
			rates[c.Stratum][kinds[k]].answered += share
		}
	}
	final := make([]float64, len(framed))
	for k, c := range s.Clusters {
		if within[k].answered == 0 {
			continue
		}
		between := rates[c.Stratum][kinds[k]]
		if other := rates[c.Stratum][1-kinds[k]]; other.answered == 0 {
			between.asked += other.asked
		}
		factor := between.asked / between.answered
		clusterWeights[k] *= factor
		for _, i := range c.sites() {
			if statuses[i] == Sampled {
				final[i] = framed[i] * within[k].asked / within[k].answered * factor
			}
		}
	}
	return final
}

// mostLone is the share of clusters that may have a single site out of several. Such a cluster shows no variance
// within it, which a finite-population correction would then take away.
const mostLone = 0.1

// Describe tells a sample of its clusters. Rows gives the site that each of its rows is, and weights, unless nil,
// stand for the clusters' own. A cluster that was certain adds no error between clusters, so it becomes a stratum
// whose units are its sites. With corrected set, the sample gets the finite-population corrections that hold.
func (cs Clusters) Describe(s *estimate.Sample, rows []int, weights []float64, corrected bool) {
	rowOf := make(map[int]int, len(rows))
	for row, site := range rows {
		rowOf[site] = row
	}
	d := description{Sample: s, Clusters: estimate.Clusters{Of: make([]int32, len(rows))}}
	d.strata = make([]int32, len(rows))
	d.names = slices.Clone(s.StratumNames)
	for _, c := range cs {
		for len(d.population) <= c.Stratum || len(d.population) < len(d.names) {
			d.population = append(d.population, 0)
		}
		d.population[c.Stratum] = c.Among
		corrected = corrected && c.Among > 0
	}
	d.names = append(d.names, make([]string, len(d.population)-len(d.names))...)
	lone := 0.0
	for k, c := range cs {
		var members []int
		for _, site := range c.sites() {
			if row, kept := rowOf[site]; kept {
				members = append(members, row)
			}
		}
		if weights != nil {
			c.Weight = weights[k]
		}
		if c.Among == 0 {
			// Its weight is then a length or area, in any unit.
			d.Ultimate = true
			c.Weight = 1
		}
		if c.Units == 0 {
			c.Units = math.Inf(1)
		}
		if len(members) == 1 && c.Units > 1 {
			lone++
		}
		d.add(c, members)
	}
	s.Clusters = &d.Clusters
	s.Population = nil
	if corrected && lone <= mostLone*float64(len(cs)) {
		s.Population = d.population
	}
	if len(d.names) > 1 {
		s.Stratum = d.strata
		s.StratumNames = d.names
	}
}

// description is a sample's first stage under way.
type description struct {
	Sample *estimate.Sample
	estimate.Clusters
	strata     []int32
	names      []string
	population []float64
}

func (d *description) add(c Cluster, rows []int) {
	switch {
	case len(rows) == 0:
	case !c.isCertain(c.Weight) || len(rows) == 1 && c.Units > 1:
		d.addUnit(rows, c.Stratum, c.Weight, c.Units)
	default:
		d.population[c.Stratum]--
		for _, row := range rows {
			d.addUnit([]int{row}, len(d.names), d.Sample.Weight[row], 1)
		}
		d.names = append(d.names, c.Name)
		d.population = append(d.population, max(c.Units, float64(len(rows))))
	}
}

// addUnit puts a unit at the centre of its sites.
func (d *description) addUnit(rows []int, stratum int, weight, size float64) {
	for _, row := range rows {
		d.Of[row] = int32(len(d.Weight))
		d.strata[row] = int32(stratum)
	}
	d.Weight = append(d.Weight, weight)
	d.Size = append(d.Size, size)
	if d.Sample.X != nil {
		d.X = append(d.X, slice.Sum(slice.Take(d.Sample.X, rows))/float64(len(rows)))
		d.Y = append(d.Y, slice.Sum(slice.Take(d.Sample.Y, rows))/float64(len(rows)))
	}
}

// SizeErrors is, for each site, the relative error that leaving out the non-target clusters takes from its stratum's
// total: √(1/t − 1/e) when t of e are left. In a certain cluster, which is a stratum, it is that of the sites.
func (cs Clusters) SizeErrors(statuses []Status, weights []float64) []float64 {
	type tally struct{ target, evaluated float64 }
	count := func(t *tally, status Status) {
		if status != NotEvaluated {
			t.evaluated++
		}
		if status == Sampled || status == NoAccess {
			t.target++
		}
	}
	strata := map[int]*tally{}
	tallies := make([]*tally, len(cs))
	for k, c := range cs {
		if c.isCertain(weights[k]) {
			tallies[k] = &tally{}
			for _, i := range c.sites() {
				count(tallies[k], statuses[i])
			}
			continue
		}
		if strata[c.Stratum] == nil {
			strata[c.Stratum] = &tally{}
		}
		tallies[k] = strata[c.Stratum]
		count(tallies[k], c.status(statuses))
	}
	errors := make([]float64, len(statuses))
	for k, c := range cs {
		for _, i := range c.sites() {
			errors[i] = math.Sqrt(1/max(1, tallies[k].target) - 1/max(1, tallies[k].evaluated))
		}
	}
	return errors
}
