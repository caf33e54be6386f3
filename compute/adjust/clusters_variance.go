package adjust

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/estimate"
	"quadrat/internal/base/slice"
)

// Describe tells a sample of its clusters. Rows gives the site that each of its rows is, and weights, unless nil,
// stand for the clusters' own. A cluster that was certain adds no error between clusters, so it becomes a stratum
// whose units are its sites. With corrected set, a sample from a list of clusters gets finite-population corrections.
func (cs Clusters) Describe(s *estimate.Sample, rows []int, weights []float64, corrected bool) {
	rowOf := make(map[int]int, len(rows))
	for row, site := range rows {
		rowOf[site] = row
	}
	d := description{sample: s, stratumOf: make([]int32, len(rows))}
	d.Of = make([]int32, len(rows))
	count := len(s.StratumNames)
	for _, c := range cs {
		count = max(count, c.Stratum+1)
		d.Ultimate = d.Ultimate || c.Among == 0
	}
	d.strata = make([]describedStratum, count)
	for h, name := range s.StratumNames {
		d.strata[h].name = name
	}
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
		if members != nil {
			d.add(c, members)
		}
	}
	s.Clusters = &d.Clusters
	s.Population = nil
	if corrected && !d.Ultimate {
		d.correct()
	}
	if len(d.strata) > 1 {
		s.Stratum = d.stratumOf
		s.StratumNames = nil
		for _, h := range d.strata {
			s.StratumNames = append(s.StratumNames, h.name)
		}
	}
}

// description is a sample's first stage under way.
type description struct {
	estimate.Clusters
	sample    *estimate.Sample
	stratumOf []int32
	strata    []describedStratum
}

type describedStratum struct {
	name  string
	units []int
	// squares is the sum of its sites' squared weights, and sampled that with each times its unit's probability.
	squares, sampled float64
}

func (d *description) add(c Cluster, rows []int) {
	sites := float64(len(rows))
	size := math.Inf(1)
	if c.Units > 0 {
		// The units that its sites stand for are fewer than it has if some are non-target.
		size = max(sites, min(c.Units, slice.Sum(slice.Take(d.sample.Weight, rows))/c.Weight))
	}
	switch {
	case d.Ultimate:
		d.addUnit(rows, c.Stratum, 1, size, 0)
	case sites == 1 && c.Units != 1:
		// One site shows no variance within its cluster, so none may be taken from that between them.
		d.addUnit(rows, c.Stratum, c.Weight, size, 0)
	case !c.isCertain(c.Weight):
		d.addUnit(rows, c.Stratum, c.Weight, size, min(1, 1/c.Weight))
	default:
		d.strata = append(d.strata, describedStratum{name: c.Name})
		for _, row := range rows {
			d.addUnit([]int{row}, len(d.strata)-1, d.sample.Weight[row], 1, sites/size)
		}
	}
}

// addUnit puts a unit at the centre of its sites.
func (d *description) addUnit(rows []int, stratum int, weight, size, chance float64) {
	for _, row := range rows {
		d.Of[row] = int32(len(d.Weight))
		d.stratumOf[row] = int32(stratum)
	}
	h := &d.strata[stratum]
	weights := slice.Take(d.sample.Weight, rows)
	h.units = append(h.units, len(d.Weight))
	h.squares += floats.Dot(weights, weights)
	h.sampled += chance * floats.Dot(weights, weights)
	d.Weight = append(d.Weight, weight)
	d.Size = append(d.Size, size)
	if d.sample.X != nil {
		d.X = append(d.X, slice.Sum(slice.Take(d.sample.X, rows))/float64(len(rows)))
		d.Y = append(d.Y, slice.Sum(slice.Take(d.sample.Y, rows))/float64(len(rows)))
	}
}

// leastFraction keeps the size of a population finite.
const leastFraction = 1e-12

// correct gives each stratum one sampling fraction: the mean of its units' probabilities, each counted by its sites'
// share Σw² of the variance. With equal probabilities that is n/N.
func (d *description) correct() {
	for _, h := range d.strata {
		fraction := max(leastFraction, h.sampled/cmp.Or(h.squares, 1))
		if fraction > 1-leastFraction {
			fraction = 1
		}
		d.sample.Population = append(d.sample.Population, float64(len(h.units))/fraction)
		for _, unit := range h.units {
			d.Weight[unit] = 1 / fraction
		}
	}
}

// Parts lists the evaluated sites of each certain cluster, and those of each stratum's other clusters. Weights are the
// clusters' final ones.
func (cs Clusters) Parts(statuses []Status, weights []float64) (sites [][]int) {
	for _, part := range cs.parts(weights) {
		var all []int
		for _, c := range part {
			all = append(all, c.sites()...)
		}
		sites = append(sites, slices.DeleteFunc(all, func(i int) bool { return statuses[i] == NotEvaluated }))
	}
	return sites
}

func (cs Clusters) parts(weights []float64) (parts []Clusters) {
	place := map[int]int{}
	for k, c := range cs {
		at, seen := place[c.Stratum]
		if certain := c.isCertain(weights[k]); certain || !seen {
			at = len(parts)
			parts = append(parts, nil)
			if !certain {
				place[c.Stratum] = at
			}
		}
		parts[at] = append(parts[at], c)
	}
	return parts
}

// CountErrors has, for each of the Parts, the relative error that leaving out its non-target clusters takes from a
// total: √(1/t − 1/e) when t of e are left. In a part of one cluster it is that of the sites.
func (cs Clusters) CountErrors(statuses []Status, weights []float64) (errors []float64) {
	for _, part := range cs.parts(weights) {
		fates := part.Statuses(statuses)
		if len(part) == 1 {
			fates = slice.Take(statuses, part[0].sites())
		}
		var count [NoAccess + 1]float64
		for _, fate := range fates {
			count[fate]++
		}
		target := count[Sampled] + count[NoAccess]
		errors = append(errors, math.Sqrt(1/max(1, target)-1/max(1, target+count[NonTarget])))
	}
	return errors
}
