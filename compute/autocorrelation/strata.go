package autocorrelation

import "quadrat/compute/dist"

// Heterogeneity says how much of a variable's variance lies between zones.
type Heterogeneity struct {
	// Q is 1 − Σ N_h σ_h² / (N σ²) (Wang, Zhang and Fu 2016): 0 when zones explain nothing, 1 when
	// they explain everything.
	Q float64
	// F and P are the analysis-of-variance test of q = 0, which takes units to be independent.
	F, P float64
}

// QStatistic takes the units of each zone; no zone is empty and every unit is in one. Q is NaN when
// y is constant, and the test when there is one zone or each unit has its own.
func QStatistic(y []float64, zones [][]int) Heterogeneity {
	z, all := centre(y)
	between := 0.0
	for _, units := range zones {
		total := 0.0
		for _, i := range units {
			total += z[i]
		}
		between += total * total / float64(len(units))
	}
	q := min(between/all.z2, 1)
	df1, df2 := float64(len(zones)-1), float64(len(y)-len(zones))
	f := q / df1 / ((1 - q) / df2)
	return Heterogeneity{Q: q, F: f, P: dist.FSurvival(f, df1, df2)}
}
