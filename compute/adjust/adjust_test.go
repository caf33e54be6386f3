package adjust

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"quadrat/compute/design"
	"quadrat/compute/rng"
)

func TestWeightsByHand(t *testing.T) {
	statuses := []Status{Sampled, NonTarget, NoAccess, Sampled, NotEvaluated, Sampled, NoAccess, NotEvaluated}
	category := []int32{0, 0, 0, 0, 0, 1, 1, 2}
	near := cmpopts.EquateApprox(1e-14, 0)
	framed, groups := ToFrame([]float64{10, 20, 30, 40, 50, 5, 5, 7}, statuses, category, []float64{50, 30, 7})
	if diff := cmp.Diff([]float64{5, 10, 15, 20, 0, 15, 15, 0}, framed, near); diff != "" {
		t.Error(diff)
	}
	if groups[2] != (Group{Size: 7}) || groups[2].Factor() != 0 {
		t.Errorf("the unvisited category is %+v", groups[2])
	}
	// Class 0 holds 5 + 15 + 15 on one sampled site; class 1 holds 20 + 15 with none lost.
	final, _ := ForNonResponse(framed, statuses, []int32{0, -1, 0, 1, -1, 1, 0, -1}, 2)
	if diff := cmp.Diff([]float64{35, 0, 0, 20, 0, 15, 0, 0}, final, near); diff != "" {
		t.Error(diff)
	}
}

// Private land both refuses more often and has higher values, so only the adjustment by class
// recovers the total.
func TestAdjustedTotalIsUnbiased(t *testing.T) {
	const units, evaluated, trials = 600, 90, 4000
	truth := 0.0
	value := func(unit int) float64 { return float64(1 + unit%7 + 10*(unit%2)) }
	for unit := range units {
		if unit%5 != 0 {
			truth += value(unit)
		}
	}
	var sum, squares [2]float64
	for trial := range trials {
		random := rng.New(1, "adjust", trial)
		order := random.Perm(units)[:evaluated]
		weights, statuses := make([]float64, evaluated), make([]Status, evaluated)
		none, private := make([]int32, evaluated), make([]int32, evaluated)
		for i, unit := range order {
			weights[i], statuses[i], private[i] = units/60, Sampled, int32(unit%2)
			if unit%5 == 0 {
				statuses[i] = NonTarget
			} else if random.Float64() < 0.05+0.35*float64(private[i]) {
				statuses[i] = NoAccess
			}
		}
		framed, _ := ToFrame(weights, statuses, none, []float64{units})
		for k, class := range [][]int32{private, none} {
			final, _ := ForNonResponse(framed, statuses, class, 2)
			miss := -truth
			for i, unit := range order {
				miss += final[i] * value(unit)
			}
			sum[k], squares[k] = sum[k]+miss, squares[k]+miss*miss
		}
	}
	if z := sum[0] / math.Sqrt(squares[0]); math.Abs(z) > 4 {
		t.Errorf("by class the bias is %.1f standard errors", z)
	}
	if z := sum[1] / math.Sqrt(squares[1]); z > -20 {
		t.Errorf("without classes the bias is only %.1f standard errors", z)
	}
}

// Over every pattern of dry sites and dry neighbours, the target's size must average its true value.
func TestNeighboursLeaveTheTargetsSizeUnbiased(t *testing.T) {
	const patterns = 16
	mean := 0.0
	for pattern := range patterns {
		s := Survey{Strata: []Frame{{Name: "all", Size: 30, Planned: 3}}, Near: map[int][]int{0: {3}, 1: {4}}}
		status := func(bit int) Status { return []Status{Sampled, NonTarget}[pattern>>bit&1] }
		// The third site lies in the wet part of the frame. The rest is half dry.
		for _, base := range []Status{status(0), status(1), Sampled} {
			s.Sites = append(s.Sites, Site{Status: base, Weight: 10, Step: math.NaN()})
		}
		for k := range 2 {
			s.Sites = append(s.Sites, Site{Use: design.Near, Weight: 10, Step: math.NaN()})
			if status(k) == NonTarget {
				s.Sites[3+k].Status = status(2 + k)
			}
		}
		for _, w := range s.Weigh().Final {
			mean += w / patterns
		}
	}
	if math.Abs(mean-20) > 1e-12 {
		t.Errorf("the target's size averages %g, want 20", mean)
	}
}

func TestProgress(t *testing.T) {
	const o, s, n, a = NotEvaluated, Sampled, NonTarget, NoAccess
	list := Stratum{Base: []int{0, 1, 2}, Over: []int{3, 4, 5}}
	near := Stratum{Base: []int{0, 1}, Near: map[int][]int{0: {2, 3}, 1: {4, 5}}}
	for name, c := range map[string]struct {
		stratum  Stratum
		statuses []Status
		want     Progress
	}{
		"in order":  {list, []Status{s, n, a, s, o, o}, Progress{Count: [4]int{2, 2, 1, 1}, Needed: 1, Next: 4, Replacements: 1}},
		"skipped":   {list, []Status{s, o, a, o, o, s}, Progress{Count: [4]int{3, 2, 0, 1}, Pending: []int{1}, Next: 3, Skipped: []int{3, 4}, Replacements: 1}},
		"none left": {list, []Status{s, n, a, n, n, s}, Progress{Count: [4]int{0, 2, 3, 1}, Needed: 1, Next: -1, Replacements: 3}},
		"neighbour": {near, []Status{a, a, s, o, a, o}, Progress{Count: [4]int{2, 1, 0, 3}, Needed: 1, Next: 5, Replacements: 2}},
		"dry site":  {near, []Status{s, n, o, o, o, o}, Progress{Count: [4]int{4, 1, 1, 0}, Needed: 1, Next: -1}},
	} {
		if diff := cmp.Diff(c.want, c.stratum.Progress(c.statuses), cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
