package draw

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

func (p *Population) categories() levels {
	c := p.Find(p.options.Caty).Categories()
	return levels{"category", c.Name, c.Levels}
}

// sizeByCategory gives each category of each stratum its expected number of sites.
func (p *Prepared) sizeByCategory(ctx *job.Context, counts []int, typed []string) error {
	if p.options.Caty == "" || !p.Design.traits.Unequal {
		return nil
	}
	categories, codes := p.categories(), p.Find(p.options.Caty).Categories().Codes
	shared, own := p.splitByStratum(categories, typed)
	p.units.Size = make([]float64, p.Len())
	for h, n := range counts {
		if n == 0 {
			continue
		}
		extents := make([]float64, len(categories.names))
		for _, i := range p.rowsOf(h) {
			extents[codes[i]] += p.measure(i)
		}
		split := categorySplit{p, categories, h, n, extents}
		expected, err := split.expected(ctx, shared, own[h])
		if err != nil {
			return err
		}
		for _, i := range p.rowsOf(h) {
			p.units.Size[i] = expected[codes[i]] / extents[codes[i]]
		}
	}
	return nil
}

// splitByStratum parts the items for all strata from those written stratum/category=n.
func (p *Prepared) splitByStratum(categories levels, typed []string) (shared []string, own [][]string) {
	own = make([][]string, len(p.members))
next:
	for _, item := range typed {
		name := item[:max(0, strings.LastIndex(item, "="))]
		for cut, letter := range name {
			if h := p.strata.index(strings.TrimSpace(name[:cut])); letter == '/' && h >= 0 && categories.index(name) < 0 {
				own[h] = append(own[h], item[cut+1:])
				continue next
			}
		}
		shared = append(shared, item)
	}
	return shared, own
}

// categorySplit is the sharing of one stratum's n sites among categories of the given extents.
type categorySplit struct {
	*Prepared
	levels
	stratum, n int
	extents    []float64
}

func (s categorySplit) where() say.Phrase {
	if s.strata.column == "" {
		return nil
	}
	return say.F(" in stratum %q", say.Class(s.strata.names[s.stratum]))
}

func (s categorySplit) expected(ctx *job.Context, shared, own []string) ([]float64, error) {
	items := own
	if own == nil {
		if items = shared; shared == nil {
			items = []string{"1"}
			ctx.Say(say.Note("categories-equal", "Each category of %q has the same expected number of sites%s.",
				say.Column(s.column), s.where()))
		}
	}
	expected, err := s.numbers(items, "caty-n")
	if err != nil {
		return nil, err
	}
	for c, extent := range s.extents {
		if extent == 0 && expected[c] > 0 && isNamed(items) {
			ctx.Say(say.Warning("category-absent",
				"Category %q does not occur%s, so its sites went to the other categories%s.", say.Class(s.names[c]),
				s.where(), say.Setting("caty-n")))
		}
	}
	typed := slice.Sum(slices.DeleteFunc(slices.Clone(expected), math.IsNaN))
	for c, extent := range s.extents {
		if extent == 0 {
			expected[c] = 0
		}
	}
	if err := s.complete(expected, "caty-n"); err != nil {
		return nil, err
	}
	mustAddUp := isNamed(items) && (own != nil || s.strata.column == "")
	if differs := math.Abs(typed-float64(s.n)) > 1e-6; differs && mustAddUp || slice.Sum(expected) == 0 {
		return nil, problem.New("the categories' sites add up to %s%s, not to the sample size of %d", words.Number(slice.Sum(expected)), s.where(), s.n).
			For("caty-n").Fix("Change one or the other so that they agree.")
	} else if differs && isNamed(items) {
		ctx.Say(say.Note("category-sizes-as-proportions",
			"The sizes typed for the categories were taken as proportions of each stratum's sample."))
	}
	return expected, s.scale(ctx, expected)
}

// scale makes the expected numbers add up to n, and refuses more than a category has.
func (s categorySplit) scale(ctx *job.Context, expected []float64) error {
	total := slice.Sum(expected)
	for c := range expected {
		switch expected[c] *= float64(s.n) / total; {
		case s.Finite() && expected[c] > s.extents[c]*(1+1e-9):
			return problem.New("category %q has %s%s, fewer than its %s expected sites", s.names[c], words.Count(int(s.extents[c]), "unit"), s.where(), words.Number(expected[c])).
				At(0, s.column).For("caty-n").Fix("Type a smaller expected number for it, and more for another category.")
		case expected[c] == 0 && s.extents[c] > 0:
			ctx.Say(say.Warning("category-gets-no-sites",
				"Category %q gets no sites%s, so estimates will not cover it%s.", say.Class(s.names[c]), s.where(),
				say.Setting("caty-n")))
		}
	}
	return nil
}
