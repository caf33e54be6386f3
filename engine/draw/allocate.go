package draw

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// allocate returns each stratum's sample size. Without n, it is the sum over the categories.
func (p *Prepared) allocate(ctx *job.Context, size Size, categories []string) ([]int, error) {
	if size.NColumn != "" {
		return p.countsInColumn(size.NColumn)
	}
	n := size.N
	if n == nil && categories != nil {
		counts, err := p.categories().counts(categories, "n")
		return []int{slice.Sum(counts)}, err
	}
	counts, err := p.strata.counts(n, "n")
	if err != nil {
		return nil, err
	}
	if slice.Sum(counts) == 0 {
		return nil, problem.New("the sample size is 0").For("n").Fix("Ask for at least one site.")
	}
	if isNamed(n) {
		typed, _ := p.strata.numbers(n, "n")
		p.allocation = say.Words("with a set number of sites in each")
		return counts, p.strata.complete(typed, "n")
	}
	if p.strata.column == "" {
		return counts, nil
	}
	return p.share(ctx, counts[0])
}

// countsInColumn reads each stratum's sample size from its rows, which must agree.
func (p *Prepared) countsInColumn(name string) ([]int, error) {
	values, err := p.Numbers(name, "n-column")
	if err != nil {
		return nil, err
	}
	counts := make([]int, len(p.members))
	for h := range counts {
		rows := p.rowsOf(h)
		for _, i := range rows {
			if v := values[i]; !(v >= 0 && v <= mostSites && v == math.Trunc(v)) {
				return nil, p.Fault(i, name, "the number of sites is missing or not a whole number").For("n-column").
					Fix("Give a whole number, or 0 to leave the stratum out.")
			} else if counts[h] = int(v); v != values[rows[0]] {
				return nil, p.Fault(i, name, "stratum %q has both %v and %v sites", p.strata.names[h], values[rows[0]], v).For("n-column").
					Fix("Give every row of a stratum the same number, or make each row a stratum.")
			}
		}
	}
	if slice.Sum(counts) == 0 {
		return nil, problem.New("every number of sites is 0").At(0, name).For("n-column").Fix("Choose another column.")
	}
	p.allocation = say.F("with the number of sites in %q", say.Column(name))
	return counts, nil
}

// share allocates n sites, giving each stratum its floor, or else the two that a variance needs if there are enough.
func (p *Prepared) share(ctx *job.Context, n int) ([]int, error) {
	if err := p.units.Check(n); err != nil {
		return nil, err
	}
	if n < len(p.members) && p.options.Cells != "own" {
		return nil, problem.New("%s cannot cover %s", words.Count(n, "site"), words.Count(len(p.members), "stratum", "strata")).
			At(0, p.strata.column).For("n").Fix("Ask for at least one site for each stratum, or choose a column with fewer values.")
	}
	n = max(n, len(p.members))
	shares, err := p.shares(ctx)
	if err != nil {
		return nil, err
	}
	capacity := make([]int, len(shares))
	for h, rows := range p.members {
		capacity[h] = p.units.Take(rows).Capacity()
	}
	least := min(2, n/len(shares))
	if floor := p.options.MinN; floor != nil {
		needed := 0
		for _, most := range capacity {
			needed += min(most, *floor)
		}
		if least = *floor; n < needed {
			return nil, problem.New("%s cannot give each of %s %s", words.Count(n, "site"), words.Count(len(shares), "stratum", "strata"), words.Int(least)).
				For("min-n").Fix("Ask for at least " + words.Count(needed, "site") + ", or lower the floor.")
		}
	}
	counts := design.Allocate(n, shares, least, capacity)
	var listed []say.Phrase
	var raised, full []string
	for h, count := range counts {
		listed = append(listed, say.F("%s %s", say.Class(p.strata.names[h]), say.Text(strconv.Itoa(count))))
		if due := float64(n) * shares[h] / slice.Sum(shares); count == least && math.Round(due) < float64(least) {
			raised = append(raised, p.strata.names[h])
		} else if count == capacity[h] && math.Round(due) > float64(count) {
			full = append(full, p.strata.names[h])
		}
	}
	ctx.Say(say.Note("sites-allocated", "The %s were allocated to strata %s: %s.", say.Count(n, "site"), p.allocation,
		say.List(listed)))
	if raised != nil {
		ctx.Say(say.Note("strata-raised-to-floor",
			"Every stratum gets at least %s, which is more than the share of %s.", say.Count(least, "site"),
			say.QuotedList(say.Each(say.Class, raised))))
	}
	if full != nil {
		ctx.Say(say.Note("strata-taken-whole",
			"Every unit of %s is in the sample, and the rest of that share went to the other strata.",
			say.QuotedList(say.Each(say.Class, full))))
	}
	return counts, nil
}

func (p *Prepared) shares(ctx *job.Context) ([]float64, error) {
	shares := p.extents()
	switch p.options.Allocation {
	case "equal":
		p.allocation = say.Words("equally")
		return slices.Repeat([]float64{1}, len(shares)), nil
	case "neyman":
		p.allocation = say.F("by Neyman allocation on %q", say.Column(p.options.Neyman))
		return shares, p.scaleByDeviation(ctx, shares)
	}
	p.allocation = say.Words("proportionally to their size")
	return shares, nil
}

// scaleByDeviation multiplies each stratum's size by its standard deviation (Neyman 1934), which on
// lines and polygons weights each feature by its length or area.
func (p *Prepared) scaleByDeviation(ctx *job.Context, shares []float64) error {
	name := p.options.Neyman
	values, err := p.Numbers(name, "neyman")
	if err != nil {
		return err
	}
	exact := map[string][]part{}
	if p.partial() {
		parts, err := p.parts(ctx, "", name, "neyman")
		if err != nil {
			return err
		}
		for _, part := range parts {
			exact[part.stratum] = append(exact[part.stratum], part)
		}
	}
	for h, rows := range p.members {
		var weight, mean, squares float64
		add := func(w, value, within float64) {
			if step := value - mean; !math.IsNaN(step) && w > 0 {
				weight += w
				mean += w / weight * step
				squares += w*step*(value-mean) + within
			}
		}
		for _, part := range exact[p.strata.names[h]] {
			value, within := part.Moments()
			add(part.Known.Measure, value, within)
		}
		for k := 0; !p.partial() && k < len(rows); k++ {
			add(p.measure(rows[k]), values[rows[k]], 0)
		}
		if weight == 0 {
			return problem.New("stratum %q has no values", p.strata.names[h]).At(0, name).For("neyman").Fix("Fill in some values, or allocate another way.")
		}
		if p.Finite() {
			weight = max(1, weight-1)
		}
		shares[h] *= math.Sqrt(max(0, squares) / weight)
	}
	if slice.Sum(shares) == 0 {
		return problem.New("the values do not vary within any stratum").At(0, name).For("neyman").Fix("Choose another column, or allocate in proportion to size.")
	}
	return nil
}
