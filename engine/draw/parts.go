package draw

import (
	"iter"
	"slices"

	"quadrat/compute/frame"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
)

// partial is whether the rows are only a random part of the population, so that sums over them are estimates.
func (p *Population) partial() bool { return p.candidates.Partial() }

// part is some of the population that lies in one stratum.
type part struct {
	sampling.Part
	by  []*frame.Column
	row int
}

// class is the part's value in the kth of the columns that the population was divided by.
func (p part) class(k int) string { return p.by[k].Text(p.row) }

// parts divides the whole population, whatever its rows, by stratum and as the query asks. It gives each part with
// the number of its stratum.
func (p *Population) parts(ctx *job.Context, query sampling.Query) (iter.Seq2[int, part], error) {
	asked := query.By
	query.By = append([]string{p.strata.column}, asked...)
	all, err := p.whole.Parts(ctx, query)
	if err != nil {
		return nil, err
	}
	var by []*frame.Column
	for _, name := range asked {
		by = append(by, all.Find(name).Categories())
	}
	stratumOf := func(int) int { return 0 }
	if p.strata.column != "" {
		numbered := make(map[string]int, len(p.strata.names))
		for h, name := range p.strata.names {
			numbered[name] = h
		}
		strata := all.Find(p.strata.column).Categories()
		stratumOf = func(row int) int { return numbered[strata.Text(row)] }
	}
	return func(yield func(int, part) bool) {
		for row := range all.Len() {
			if !yield(stratumOf(row), part{all.At(row), by, row}) {
				return
			}
		}
	}, nil
}

// drawableParts is parts less what has no chance, for its stratum, its category or its size.
func (p *Prepared) drawableParts(ctx *job.Context, query sampling.Query) (iter.Seq2[int, part], error) {
	category := p.category()
	if category != nil {
		query.By = append(slices.Clone(query.By), category.Name)
	}
	if p.BySize() && p.Design.traits.Unequal {
		query.NonZero = p.options.Aux
	}
	all, err := p.parts(ctx, query)
	return func(yield func(int, part) bool) {
		for h, part := range all {
			excluded := p.Strata[h].N == 0 || part.Units == 0 ||
				category != nil && p.categorySizes[h][part.class(len(query.By)-1)] == 0
			if !excluded && !yield(h, part) {
				return
			}
		}
	}, err
}
