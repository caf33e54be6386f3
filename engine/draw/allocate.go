package draw

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// allocation is each stratum's sample size, and in words how the sample was shared among them.
type allocation struct {
	counts []int
	how    say.Phrase
}

// allocate shares the sample among the strata. Without n, it is the sum over the categories. Units says which rows
// can be drawn.
func (p *Population) allocate(
	ctx *job.Context, size Size, categories []string, units design.Population,
) (*allocation, error) {
	if size.NColumn != "" {
		counts, err := p.countsInColumn(size.NColumn)
		return &allocation{counts, say.F("with the number of sites in %q", say.Column(size.NColumn))}, err
	}
	n := size.N
	if n == nil && categories != nil {
		counts, err := p.categories().counts(categories, "n")
		return &allocation{counts: []int{slice.Sum(counts)}}, err
	}
	counts, err := p.strata.counts(n, "n")
	switch {
	case err != nil:
		return nil, err
	case slice.Sum(counts) == 0:
		return nil, problem.New("the sample size is 0").For("n").Fix("Ask for at least one site.")
	case isNamed(n):
		typed, _ := p.strata.numbers(n, "n")
		return &allocation{counts, say.Words("with a set number of sites in each")}, p.strata.complete(typed, "n")
	case p.strata.column == "":
		return &allocation{counts: counts}, nil
	}
	return p.share(ctx, counts[0], units)
}

// countsInColumn reads each stratum's sample size from its rows, which must agree.
func (p *Population) countsInColumn(name string) ([]int, error) {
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
	return counts, nil
}

// share allocates n sites, giving each stratum its floor, or else the two that a variance needs if there are enough.
func (p *Population) share(ctx *job.Context, n int, units design.Population) (*allocation, error) {
	if err := units.Check(n); err != nil {
		return nil, err
	}
	if n < len(p.members) && p.options.Cells != "own" {
		return nil, problem.New("%s cannot cover %s", words.Count(n, p.noun()), words.Count(len(p.members), "stratum", "strata")).
			At(0, p.strata.column).For("n").
			Fix("Ask for at least one " + p.noun() + " for each stratum, or choose a column with fewer values.")
	}
	n = max(n, len(p.members))
	shares, how, err := p.shares(ctx)
	if err != nil {
		return nil, err
	}
	capacity := make([]int, len(shares))
	for h, rows := range p.members {
		capacity[h] = units.Take(rows).Capacity()
	}
	least := min(2, n/len(shares))
	if floor := p.options.MinN; floor != nil {
		needed := 0
		for _, most := range capacity {
			needed += min(most, *floor)
		}
		if least = *floor; n < needed {
			return nil, problem.New("the sample of %s is too small to have at least %s in each of the %s",
				words.Count(n, p.noun()), words.Count(least, p.noun()), words.Count(len(shares), "stratum", "strata")).
				For("min-n").Fix("Ask for at least " + words.Count(needed, p.noun()) +
				", or lower “Fewest sites in a stratum” to " + words.Int(n/len(shares)) + ".")
		}
	}
	counts := design.Allocate(n, shares, least, capacity)
	var listed []say.Phrase
	var raised, full []string
	for h, count := range counts {
		listed = append(listed, say.F("%s %s", say.Class(p.strata.names[h]), say.Text(strconv.Itoa(count))))
		if exact := float64(n) * shares[h] / slice.Sum(shares); count == least && math.Round(exact) < float64(least) {
			raised = append(raised, p.strata.names[h])
		} else if count == capacity[h] && math.Round(exact) > float64(count) {
			full = append(full, p.strata.names[h])
		}
	}
	if raised != nil {
		how = say.F("%s, but with at least %s in each", how, say.Count(least, p.noun()))
	}
	if full != nil {
		how = say.F("%s, except that every unit of %s was taken", how, say.QuotedList(say.Each(say.Class, full)))
	}
	ctx.Say(say.Note("sites-allocated", "The %s were allocated to strata %s: %s.", say.Count(n, p.noun()), how,
		say.List(listed)))
	if raised != nil {
		ctx.Say(say.Note("strata-raised-to-floor",
			"Every stratum gets at least %s, which is more than the share of %s.", say.Count(least, p.noun()),
			say.QuotedList(say.Each(say.Class, raised))))
	}
	if full != nil {
		ctx.Say(say.Note("strata-taken-whole",
			"Every unit of %s is in the sample, and the rest of that share went to the other strata.",
			say.QuotedList(say.Each(say.Class, full))))
	}
	return &allocation{counts, how}, nil
}

// shares are in proportion to each stratum's part of the sample.
func (p *Population) shares(ctx *job.Context) (shares []float64, how say.Phrase, err error) {
	switch p.options.Allocation {
	case "equal":
		return slices.Repeat([]float64{1}, len(p.members)), say.Words("equally"), nil
	case "neyman":
		shares, err = p.neymanShares(ctx)
		return shares, say.F("by Neyman allocation on %q", say.Column(p.options.Neyman)), err
	}
	return p.extents(), say.Words("proportionally to their size"), nil
}

// neymanShares is each stratum's size times its standard deviation (Neyman 1934), which on lines and polygons
// weights each feature by its length or area.
func (p *Population) neymanShares(ctx *job.Context) ([]float64, error) {
	name := p.options.Neyman
	parts, err := p.parts(ctx, sampling.Query{Summed: name, Flag: "neyman"})
	if err != nil {
		return nil, err
	}
	strata := make([]sampling.Part, len(p.members))
	for h, part := range parts {
		strata[h].AddMoments(part.Part)
	}
	shares := p.extents()
	for h, stratum := range strata {
		if stratum.Known == 0 {
			return nil, problem.New("stratum %q has no values", p.strata.names[h]).At(0, name).For("neyman").
				Fix("Fill in some values, or allocate another way.")
		}
		freedom := stratum.Known
		if p.Finite() {
			freedom = max(1, freedom-1)
		}
		shares[h] *= math.Sqrt(max(0, stratum.Squares) / freedom)
	}
	if slice.Sum(shares) == 0 {
		return nil, problem.New("the values do not vary within any stratum").At(0, name).For("neyman").
			Fix("Choose another column, or allocate in proportion to size.")
	}
	return shares, nil
}
