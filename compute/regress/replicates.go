package regress

import (
	"math"
	"slices"
)

// Replicates are bootstrap estimates of Terms coefficients. Data is flat so that it can travel
// between workers, and the Data of several Replicates may be joined end to end.
type Replicates struct {
	Terms int
	Data  []float64
}

// A replicate's coefficients are followed by a status: 0 if it is kept, else 1 + its singular term
// or 1 + unsolved.
const unsolved = -2

func newReplicates(count, terms int) Replicates {
	return Replicates{terms, make([]float64, count*(terms+1))}
}

func (r Replicates) row(i int) []float64 { return r.Data[i*(r.Terms+1):][:r.Terms] }
func (r Replicates) status(i int) int    { return int(r.Data[i*(r.Terms+1)+r.Terms]) }
func (r Replicates) drop(i, fault int)   { r.Data[i*(r.Terms+1)+r.Terms] = float64(1 + fault) }

// Len is the number drawn, dropped or not.
func (r Replicates) Len() int { return len(r.Data) / (r.Terms + 1) }

// Dropped counts the replicates that have no estimate.
type Dropped struct {
	// Singular counts, for each term, the resamples in which it is zero or follows from earlier terms.
	Singular []int
	// Unsolved counts the resamples whose robust equation has no solution.
	Unsolved, Total int
}

// Dropped counts the replicates that every summary leaves out.
func (r Replicates) Dropped() Dropped {
	d := Dropped{Singular: make([]int, r.Terms)}
	for i := range r.Len() {
		switch status := r.status(i); status {
		case 0:
			continue
		case 1 + unsolved:
			d.Unsolved++
		default:
			d.Singular[status-1]++
		}
		d.Total++
	}
	return d
}

// Usable reports whether at least half the replicates were kept.
func (r Replicates) Usable() bool { return 2*r.Dropped().Total <= r.Len() && r.Len() >= 4 }

// Distribution is the values of one statistic over the kept replicates.
type Distribution []float64

// Term is the distribution of coefficient j.
func (r Replicates) Term(j int) Distribution {
	values := make(Distribution, 0, r.Len())
	for i := range r.Len() {
		if r.status(i) == 0 {
			values = append(values, r.row(i)[j])
		}
	}
	return values
}

// Fitted is the distribution of xᵀβ.
func (r Replicates) Fitted(x []float64) Distribution {
	values := make(Distribution, 0, r.Len())
	for i := range r.Len() {
		if r.status(i) == 0 {
			sum := 0.0
			for j, beta := range r.row(i) {
				sum += x[j] * beta
			}
			values = append(values, sum)
		}
	}
	return values
}

// Variance has the divisor n − 1.
func (d Distribution) Variance() float64 {
	var mean, squares float64
	for _, v := range d {
		mean += v
	}
	mean /= float64(len(d))
	for _, v := range d {
		squares += (v - mean) * (v - mean)
	}
	return squares / float64(len(d)-1)
}

// Interval is the percentile interval at a level such as 0.95.
func (d Distribution) Interval(level float64) (lower, upper float64) {
	sorted := slices.Clone(d)
	slices.Sort(sorted)
	return quantile(sorted, (1-level)/2), quantile(sorted, (1+level)/2)
}

// quantile interpolates at rank p(n + 1), so that on average a share p of the distribution lies below it.
func quantile(sorted []float64, p float64) float64 {
	rank := max(0, p*float64(len(sorted)+1)-1)
	low := int(math.Floor(rank))
	if low >= len(sorted)-1 {
		return sorted[len(sorted)-1]
	}
	return sorted[low] + (rank-float64(low))*(sorted[low+1]-sorted[low])
}
