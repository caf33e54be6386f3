package adjust

import (
	"math"
	"slices"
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
// about (1 − p)/m. That share is then (m − 1)/(e − 1), the unbiased estimate of inverse sampling.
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
