package crew

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"quadrat/engine/sitefile"
)

var households = List{Name: "households", Fields: []Field{
	{Name: "has net", Kind: Choice, Choices: []string{"yes", "no"}, Required: true},
	{Name: "people", Kind: Number, Min: new(1.0), Max: new(30.0)}}}

func villages(t testing.TB, take int, crews ...string) File {
	plan := Plan{Form: form, Crews: crews, Take: take}
	plan.Form.List = households
	f, err := plan.File(drawn(4, 2), "", "Nets")
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestEverySelectionIsEquallyLikely(t *testing.T) {
	const subsets, trials = 56, 28_000 // There are 56 ways to choose 3 of 8.
	seen := map[string]float64{}
	for k := range trials {
		v := Header{Draw: fmt.Sprint(k / 40)}.Counted(Site{ID: fmt.Sprint("Site-", k%40), Take: 3}, Visit{}, 8)
		seen[fmt.Sprint(v.Selected)]++
	}
	chiSquare := 0.0
	for _, n := range seen {
		chiSquare += (n - trials/subsets) * (n - trials/subsets) / (trials / subsets)
	}
	if p := (distuv.ChiSquared{K: subsets - 1}).Survival(chiSquare); len(seen) != subsets || p < 0.001 {
		t.Errorf("%d selections were made, with a p-value of %v", len(seen), p)
	}
}

func TestACorrectedCountIsNoNewDraw(t *testing.T) {
	f := villages(t, 5, "A")
	s := f.Sites[0]
	var before []int
	for count := range 300 {
		now := f.Counted(s, Visit{}, count).Selected
		kept := slices.DeleteFunc(slices.Clone(before), func(n int) bool { return !slices.Contains(now, n) })
		if len(now) != min(5, count) || len(kept) < len(before)-1 || len(now) > len(kept) && !slices.Contains(now,
			count) {
			t.Fatalf("a count of %d turns %v into %v", count, before, now)
		}
		before = now
	}
	first := f.Counted(s, Visit{Status: Sampled}, 80)
	again := f.Counted(s, f.Counted(s, f.Counted(s, first, 80), 8), 80)
	if !slices.Equal(again.Selected, first.Selected) || !slices.Equal(again.Counts, []int{80, 8, 80}) {
		t.Errorf("%v became %+v", first.Selected, again)
	}
	settled := Editor{"Office", "desk"}.Revise(first, noon, first, f.Counted(s, Visit{}, 79))
	if !slices.Equal(settled.Counts, []int{79, 80}) {
		t.Errorf("after a disagreement the counts are %v", settled.Counts)
	}
}

func TestAMemberThatIsNoLongerSelectedIsKeptButNotCounted(t *testing.T) {
	f := villages(t, 2, "A")
	v := f.Counted(f.Sites[0], Visit{Status: Sampled}, 2).WithMember("2", "has net", "yes")
	v = f.Counted(f.Sites[0], v, 1).WithMember("1", "has net", "no").WithMember("1", sitefile.ListStatus, Refused)
	if cell := f.Form.List.cell(v); cell != "1 listed; no. 1: Refused" || len(f.Form.Unused(v)) != 1 {
		t.Errorf("the list is %q, with the remarks %q", cell, f.Form.Unused(v))
	}
	if cell := f.Form.List.cell(f.Counted(f.Sites[0], v, 2)); cell != "2 listed; no. 1: Refused; no. 2: yes," {
		t.Errorf("with the first count again the list is %q", cell)
	}
}
