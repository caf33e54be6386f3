package size

import (
	"math"
	"testing"

	"quadrat/compute/dist"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestClustersAgreeWithThePlanningRowsOfVoorst(t *testing.T) {
	files := jobtest.Files{"frame": jobtest.File(t, reference.Open(t, "two-stage/frame.csv"))}
	size := jobtest.Run(t, Commands(), "size", files,
		flags("var=som cluster=psu cluster-cost=10 visit-cost=1 per-cluster=5 budget=300")).Table("size")
	reference.Close(t, "clusters", size.Find("clusters").Values[0], 20, 0)
	columns := map[string]string{"S2_between": "between", "S2_within": "within", "icc": "likeness",
		"se_n20_m5_ppswr": "std_error", "m_opt_c1_10_c2_1": "optimum"}
	expected := reference.CSV(t, reference.Open(t, "two-stage/expected.csv"))
	for i := range expected.Len() {
		quantity := expected.Find("quantity").Text(i)
		if column, planned := columns[quantity]; planned {
			reference.Close(t, quantity, size.Find(column).Values[0], expected.Find("value").Values[i], 1e-6)
			delete(columns, quantity)
		}
	}
	if len(columns) > 0 {
		t.Errorf("these were not checked: %v", columns)
	}
}

// Kish's design effect, 1 + (m − 1)ρ, and a search of every m, stand in for a peer.
func TestAGuessedLikenessGivesTheCheapestClusters(t *testing.T) {
	for line, likeness := range map[string]float64{"likeness=0.02": 0.02, "likeness=0.2": 0.2, "likeness=1": 1} {
		size := run(t, line+" proportion=30% margin=5% cluster-cost=500 visit-cost=20").Table("size")
		variance := func(m float64) float64 { return 0.21 * (1 + (m-1)*likeness) / m }
		var best, n float64
		least := math.Inf(1)
		for m := 1.0; m < 100; m++ {
			clusters := 2.0
			for dist.Critical(0.95, clusters-1)*math.Sqrt(variance(m)/clusters) > 0.05 {
				clusters++
			}
			if cost := clusters * (500 + 20*m); cost < least {
				least = cost
				best = m
				n = clusters
			}
		}
		reference.Close(t, line+": units in each", size.Find("per_cluster").Values[0], best, 0)
		reference.Close(t, line+": clusters", size.Find("clusters").Values[0], n, 0)
	}
	jobtest.Message(t, run(t, "likeness=0.05 sd=1 margin=0.4 per-cluster=10"), "few-clusters-planned")
	for line, flag := range map[string]string{"margin=1 likeness=0.1": "cluster-cost", "margin=1 per-cluster=4": "likeness",
		"likeness=0.1 cluster-cost=9 visit-cost=1 budget=10": "budget", "likeness=0.1 change=1": "margin"} {
		if got := jobtest.Refused(t, Commands(), "size", nil, flags(line+" sd=1")); got != flag {
			t.Errorf("%s is refused for %q", line, got)
		}
	}
}
