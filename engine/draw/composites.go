package draw

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// unevenCores is how far the weights of cores may differ, as those of compact cells do by a unit or two. Equal
// amounts are mixed, so a composite is the plain mean of its cores.
const unevenCores = 1.1

// mix numbers each site's composite from 0, with count of them in each stratum.
//
// A composite is a run of sites in the order of the draw, so it is a small sample of the same design. Sites that
// were not spread must not be sorted into well-spread composites: those would agree with each other better than
// their mean agrees with the truth. Replacements join the composites in turn.
func (p *Prepared) mix(count int, sites []design.Site, r *rand.Rand) ([]int, error) {
	order := p.PanelOrder(sites, r)
	if !p.Design.traits.Balanced {
		r.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
	}
	cores := make([][]int, len(p.Strata))
	for _, k := range order {
		cores[sites[k].Stratum] = append(cores[sites[k].Stratum], k)
	}
	of := make([]int, len(sites))
	firsts := make([]int, len(cores))
	used := 0
	for h, own := range cores {
		if own == nil {
			continue
		}
		if err := p.checkCores(count, sites, own); err != nil {
			return nil, err
		}
		firsts[h] = used
		used += count
		for place, k := range own {
			of[k] = firsts[h] + place*count/len(own)
		}
	}
	turns := make([]int, len(cores))
	for k, site := range sites {
		switch site.Use {
		case design.Over:
			of[k] = firsts[site.Stratum] + turns[site.Stratum]%count
			turns[site.Stratum]++
		case design.Near:
			of[k] = of[site.Origin]
		}
	}
	return of, nil
}

func (p *Prepared) checkCores(count int, sites []design.Site, own []int) error {
	var chances []float64
	for _, k := range own {
		chances = append(chances, sites[k].IP)
	}
	where := "the sample"
	if p.strata.column != "" {
		where = "stratum " + strconv.Quote(p.stratumName(sites[own[0]].Stratum))
	}
	switch {
	case len(own) < count:
		return problem.New("%s has %s, too few for %d composites", where, words.Count(len(own), "site"), count).
			For("composites").Fix("Ask for fewer composites, or more sites. Each site is one core.")
	case !(slices.Max(chances) <= unevenCores*slices.Min(chances)):
		return problem.New("the sites of %s have unequal weights, but a composite mixes equal amounts of each", where).
			For("composites").Fix("Give every place the same chance, as GRTS does, or use strata for the differences.")
	}
	return nil
}

// fewComposites leave so few degrees of freedom that t is over 3 at 95%.
const fewComposites = 4

// composites names each site's composite, and lists the composites for the laboratory. It is nil without any.
func (s *sample) composites(ctx *job.Context, result *job.Result) (tableChange, error) {
	each := s.request.Composites
	if each == 0 {
		return nil, nil
	}
	of, err := s.mix(each, s.sites, rng.New(s.request.Seed, "composites", 0))
	if err != nil {
		return nil, err
	}
	count := slices.Max(of) + 1
	name := func(c int) string { return fmt.Sprintf("C%0*d", len(strconv.Itoa(count)), c+1) }
	names := make([]string, len(of))
	cores := make([]int, count)
	strata := make([]string, count)
	for k, site := range s.sites {
		names[k] = name(of[k])
		strata[of[k]] = s.stratumName(site.Stratum)
		if !site.Use.IsReplacement() {
			cores[of[k]]++
		}
	}
	var table frame.Builder
	for c, n := range cores {
		table.Row(frame.Text(sitefile.Composite, name(c)), frame.Text(sitefile.Stratum, strata[c]), frame.Int("cores", n))
	}
	result.Tables = append(result.Tables, table.Frame(schema.Composites.Name))
	size := say.Count(slices.Max(cores), "core")
	if slices.Min(cores) < slices.Max(cores) {
		size = say.F("%s to %s", say.Int(slices.Min(cores)), size)
	}
	whole := "the whole area"
	if s.strata.column != "" {
		whole = "its stratum"
	}
	describeMethod(result, compositesKind, say.F("Equal amounts from the sites are mixed into %s of %s, each drawn "+
		"from all over %s.", say.Count(count, "composite"), size, say.Words(whole)))
	if freedom := count - count/each; freedom < fewComposites-1 {
		ctx.Say(say.Warning("few-composites", "The interval will rest on only %s, and so be very wide.%> Use at "+
			"least %s, and better 8%s.", say.Count(count, "measurement"), say.Int(fewComposites), say.Setting("composites")))
	}
	return func(table *frame.Frame, sites []int) *frame.Frame {
		table = withLeading(ctx, table, frame.TextColumn(sitefile.Composite, slice.Take(names, sites)))
		return table.With(frame.NumberColumn(sitefile.Composites, slices.Repeat([]float64{float64(each)}, len(sites))))
	}, nil
}

// withLeading puts columns after the sites' IDs, where a crew sees them first.
func withLeading(ctx *job.Context, sites *frame.Frame, columns ...*frame.Column) *frame.Frame {
	wider := *sites
	wider.Columns = slices.Clone(sites.Columns)
	for j, c := range wider.Columns {
		if frame.New("", columns...).Find(c.Name) != nil {
			wider.Columns[j] = clearOf(ctx, []*frame.Column{c}, columns)[0]
		}
	}
	wider.Columns = slices.Insert(wider.Columns, 1, columns...)
	return &wider
}
