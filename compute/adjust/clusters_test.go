package adjust_test

import (
	"math"
	"slices"
	"testing"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/internal/testkit/reference"
)

// villages has so many base clusters and one replacement, each with three base sites and three spare ones.
func villages(base int) adjust.Survey {
	s := adjust.Survey{Strata: []adjust.Frame{{Name: "all", Size: 600 * float64(base)}}}
	for k := range base + 1 {
		c := adjust.Cluster{Weight: 10, Step: math.NaN(), Planned: 3, Units: 60, Among: 100, Drawn: base}
		if k == base {
			c.Use = design.Over
		}
		for j := range 6 {
			site := adjust.Site{Use: c.Use, Weight: 200, Step: math.NaN()}
			if j < 3 {
				c.Base = append(c.Base, len(s.Sites))
			} else {
				c.Over = append(c.Over, len(s.Sites))
				site.Use = design.Over
			}
			s.Sites = append(s.Sites, site)
		}
		s.Clusters = append(s.Clusters, c)
	}
	return s
}

// Every outcome of one cluster's six sites is listed, but for those that lose the whole cluster.
func TestReplacingWithinAClusterLeavesTheTargetsSizeUnbiased(t *testing.T) {
	const inTarget = 0.8
	expected := 0.0
	for outcome := range 1 << 6 {
		s := villages(1)
		statuses := make([]adjust.Status, len(s.Sites))
		chance := 1.0
		sampled := 0
		for j := range 6 {
			status := adjust.NonTarget
			if outcome>>j&1 == 1 {
				status = adjust.Sampled
				chance *= inTarget
			} else {
				chance *= 1 - inTarget
			}
			if sampled < 3 {
				statuses[j] = status
				s.Sites[j].Status = status
				sampled += outcome >> j & 1
			}
		}
		for _, weight := range s.Weigh().Final {
			expected += chance * weight
		}
	}
	reference.Close(t, "expected size", expected, inTarget*600, 1e-12)
}

func TestLossesAreMadeUpAtTheirOwnStage(t *testing.T) {
	s := villages(2)
	var visited []int
	s.Evaluate(func(site int) adjust.Status {
		visited = append(visited, site)
		// The first cluster loses one site, and the second all three.
		if site == 1 || site >= 6 && site < 12 {
			return adjust.NoAccess
		}
		return adjust.Sampled
	})
	if want := []int{0, 1, 2, 6, 7, 8, 3, 12, 13, 14}; !slices.Equal(visited, want) {
		t.Errorf("visited %v, want %v", visited, want)
	}
	weights := s.Weigh()
	for _, site := range []int{0, 2, 3, 12, 13, 14} {
		reference.Close(t, "weight", weights.Final[site], 200, 1e-12)
	}
	reference.Close(t, "a cluster's weight", weights.Clusters[2], 10, 1e-12)
}

func totalOf(t *testing.T, sample estimate.Sample, values []float64) estimate.Interval {
	survey, err := estimate.New(sample)
	if err != nil {
		t.Fatal(err)
	}
	estimator, err := survey.Estimator(estimate.SRS, 0.95)
	if err != nil {
		t.Fatal(err)
	}
	return estimator.All().Total(values)
}

func TestDescribedClustersMatchRWithBothCorrections(t *testing.T) {
	sites := reference.CSV(t, reference.Open(t, "two-stage/srs_srs.csv"))
	var clusters adjust.Clusters
	var sample estimate.Sample
	var rows []int
	for i, within := range sites.Find("w2").Values {
		sample.Weight = append(sample.Weight, within*sites.Find("w1").Values[i])
		rows = append(rows, i)
	}
	for _, members := range sites.Find("psu").Categories().Groups() {
		clusters = append(clusters,
			adjust.Cluster{Weight: 4.6, Base: members, Units: sites.Find("M").Values[members[0]], Among: 92})
	}
	clusters.Describe(&sample, rows, nil, true)
	reference.Close(t, "standard error", totalOf(t, sample, sites.Find("som").Values).StdError, 49419.2266622, 1e-9)
}

// The certain cluster adds M²(1 − m/M)s²/m. The others add their spread with replacement, since one site shows no
// variance within them.
func TestACertainClusterIsAStratum(t *testing.T) {
	clusters := adjust.Clusters{
		{Weight: 1, Base: []int{0, 1, 2}, Units: 30, Among: 9},
		{Weight: 4, Base: []int{3}, Units: 5, Among: 9},
		{Weight: 4, Base: []int{4}, Units: 5, Among: 9},
	}
	sample := estimate.Sample{Weight: []float64{10, 10, 10, 20, 20}}
	clusters.Describe(&sample, []int{0, 1, 2, 3, 4}, nil, true)
	total := totalOf(t, sample, []float64{100, 102, 104, 1, 2})
	reference.Close(t, "variance", total.StdError*total.StdError, 900*0.9*4/3+20*20, 1e-9)
}
