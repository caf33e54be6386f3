// Package convergence judges Markov chains by the rank-normalised split R-hat and the bulk and tail
// effective sample sizes of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
package convergence

import (
	"math"

	"quadrat/compute/dist"
	"quadrat/compute/linalg"
)

// The limits that those authors advise for four chains.
const (
	LargestRhat = 1.01
	LeastESS    = 400
)

// Diagnosis says how far the draws of one quantity can be trusted.
type Diagnosis struct {
	// Rhat is the larger of the split R-hats of the ranks and of the ranks folded about the median.
	Rhat float64
	// BulkESS is the effective sample size of the ranks. TailESS is the smaller of those of the 5%
	// and 95% quantiles.
	BulkESS, TailESS float64
}

// Converged reports whether R-hat and both sample sizes are within the advised limits.
func (d Diagnosis) Converged() bool {
	return d.Rhat <= LargestRhat && min(d.BulkESS, d.TailESS) >= LeastESS
}

// Judge diagnoses one quantity after another in the same memory. One Judge serves one goroutine.
type Judge struct {
	halves, half int
	// scores[a+b] is the normal score of a value tied over the sorted places a to b.
	scores        []float64
	sorter        sorter
	folded        []ranked
	series, means []float64
}

// NewJudge prepares for a count of chains with an even number of draws each, at least 8.
func NewJudge(chains, draws int) *Judge {
	total := chains * draws
	j := &Judge{
		halves: 2 * chains, half: draws / 2, scores: make([]float64, 2*total-1), sorter: newSorter(total),
		folded: make([]ranked, total), series: make([]float64, total), means: make([]float64, 2*chains),
	}
	for twice := range total {
		j.scores[twice] = dist.NormalQuantile((float64(twice)/2 + 1 - 0.375) / (float64(total) + 0.25))
		j.scores[len(j.scores)-1-twice] = -j.scores[twice]
	}
	return j
}

// Diagnose takes each chain's finite draws of one quantity. Chains that never move have an infinite
// R-hat and one effective draw.
func (j *Judge) Diagnose(chains [][]float64) Diagnosis {
	sorted := j.sorter.sort(chains)
	j.score(sorted)
	d := Diagnosis{Rhat: j.rhat(), BulkESS: j.ess()}
	j.score(j.fold(sorted))
	d.Rhat = max(d.Rhat, j.rhat())
	d.TailESS = min(j.tailESS(sorted, 0.05), j.tailESS(sorted, 0.95))
	return d
}

// Quantile interpolates between the draws last diagnosed, as R's type 7 does.
func (j *Judge) Quantile(p float64) float64 {
	sorted := j.sorter.sorted
	place := p * float64(len(sorted)-1)
	below := min(int(place), len(sorted)-2)
	return sorted[below].value + (place-float64(below))*(sorted[below+1].value-sorted[below].value)
}

// score makes the series the normal scores of the draws' ranks, averaged over ties.
func (j *Judge) score(sorted []ranked) {
	var last int
	for first := 0; first < len(sorted); first = last + 1 {
		for last = first; last+1 < len(sorted) && sorted[last+1].value == sorted[first].value; {
			last++
		}
		for _, draw := range sorted[first : last+1] {
			j.series[draw.at] = j.scores[first+last]
		}
	}
	j.centreHalves()
}

// fold orders the draws by distance from their median, merging outward from it.
func (j *Judge) fold(sorted []ranked) []ranked {
	median, up := j.Quantile(0.5), len(sorted)/2
	down := up - 1
	for k := range j.folded {
		if down < 0 || up < len(sorted) && sorted[up].value-median < median-sorted[down].value {
			j.folded[k] = ranked{sorted[up].value - median, sorted[up].at}
			up++
		} else {
			j.folded[k] = ranked{median - sorted[down].value, sorted[down].at}
			down--
		}
	}
	return j.folded
}

func (j *Judge) tailESS(sorted []ranked, p float64) float64 {
	clear(j.series)
	limit := j.Quantile(p)
	for _, draw := range sorted {
		if draw.value > limit {
			break
		}
		j.series[draw.at] = 1
	}
	j.centreHalves()
	return j.ess()
}

func (j *Judge) centreHalves() {
	for h := range j.halves {
		half, total := j.series[h*j.half:(h+1)*j.half], 0.0
		for _, v := range half {
			total += v
		}
		j.means[h] = total / float64(j.half)
		for t := range half {
			half[t] -= j.means[h]
		}
	}
}

// autocovariance is the mean over half-chains, each with divisor n.
func (j *Judge) autocovariance(lag int) float64 {
	total := 0.0
	for h := range j.halves {
		half := j.series[h*j.half : (h+1)*j.half]
		total += linalg.Dot(half[lag:], half)
	}
	return total / float64(len(j.series))
}

// variances are W, within half-chains, and var⁺, which adds the variance between them.
func (j *Judge) variances() (within, pooled float64) {
	mean, between, n := 0.0, 0.0, float64(j.half)
	for _, m := range j.means {
		mean += m / float64(j.halves)
	}
	for _, m := range j.means {
		between += (m - mean) * (m - mean) / float64(j.halves-1)
	}
	spread := j.autocovariance(0)
	return spread * n / (n - 1), spread + between
}

func (j *Judge) rhat() float64 {
	within, pooled := j.variances()
	if within == 0 {
		return math.Inf(1)
	}
	return math.Sqrt(pooled / within)
}

// ess sums autocorrelations in pairs while the pairs stay positive, and makes them decline (Geyer 1992).
func (j *Judge) ess() float64 {
	within, pooled := j.variances()
	if within == 0 {
		return 1
	}
	correlation := func(lag int) float64 { return 1 - (within-j.autocovariance(lag))/pooled }
	even, pair := 1.0, 1+correlation(1)
	time, least := -1.0, pair
	for lag := 2; pair > 0 && lag < j.half-3; lag += 2 {
		least = min(least, pair)
		time += 2 * least
		even = correlation(lag)
		pair = even + correlation(lag+1)
	}
	if even > 0 || pair >= 0 {
		time += even
	}
	total := float64(len(j.series))
	return total / max(time, 1/math.Log10(total))
}
