package draw

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rankedset"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// ranking is a score for every unit.
type ranking struct {
	// source says what the scores are.
	source say.Phrase
	scores []float64
	// model has the pilot regression's coefficients, or is nil.
	model *frame.Frame
}

func rankedSetMethod(ctx *job.Context, p *Prepared, s *design.Stratum) (design.Method, error) {
	if err := cmp.Or(p.refuseReplacements(s), p.prepareRanking(ctx)); err != nil {
		return nil, err
	}
	o, rows, name := p.options, p.unitsOf(s), s.Name
	if o.Cycles != nil {
		s.N = *o.Cycles * o.SetSize
		ctx.Say(say.Note("cycles-set-size", "%s with sets of %s set the sample size, at %s for each stratum.",
			say.Count(*o.Cycles, "cycle"), say.Int(o.SetSize), say.Int(s.N)))
	}
	if s.N%o.SetSize != 0 {
		ctx.Say(say.Note("last-cycle-partial", "The sample size is not a multiple of the set size, so the last cycle "+
			"has only some ranks, chosen at random."))
	}
	if s.N < 2*o.SetSize {
		ctx.Say(say.Warning("under-two-cycles", "With under two cycles, the variance cannot show what ranking "+
			"gained.%> Use smaller sets or more cycles%s%s.", say.Setting("set-size"), say.Setting("cycles")))
	}
	return func(units design.Population, n int) (design.Sampler, error) {
		d := rankedset.Design{Scores: slice.Take(p.areas.ranking.scores, rows), SetSize: o.SetSize, Repulsion: dust.None(len(rows)), Simulation: p.simulation(ctx)}
		if p.areas.spread != nil {
			d.Repulsion = p.areas.spread.among(rows, units.Geometry)
		}
		sampler, err := rankedset.New(units.Geometry, d, n)
		if err != nil {
			return nil, err
		}
		p.areas.include(rows, sampler.Inclusion)
		p.areas.samplers[name] = sampler
		return sampler, nil
	}, nil
}

func (p *Prepared) prepareRanking(ctx *job.Context) (err error) {
	if p.areas != nil {
		return nil
	}
	o := p.options
	if p.areas = newAreaDraw(p.Len()); o.Pilot.Given() {
		p.areas.ranking, err = p.rankByPilot(ctx)
	} else {
		p.areas.ranking, err = p.rankByColumn(cmp.Or(o.RankBy, o.Aux))
	}
	if err != nil {
		return err
	}
	if scores := p.areas.ranking.scores; slices.Min(scores) == slices.Max(scores) {
		ctx.Say(say.Warning("scores-all-equal",
			"Every unit has the same score, so ranking gains nothing over simple random sampling%s.",
			say.Setting("rank-by")))
	}
	if o.Sets == "dust" || o.Sets != "srs" && (o.Gamma != nil || o.GammaFrom != "") {
		p.areas.spread, err = p.newSpread(ctx, p.areas.ranking)
	}
	return err
}

func (p *Prepared) rankByColumn(name string) (*ranking, error) {
	if name == "" {
		return nil, problem.New("ranked sets need something to rank by").For("rank-by").Fix("Choose a column that is known for every unit, or give pilot data.")
	}
	scores, err := p.Numbers(name, "rank-by")
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(scores, math.IsNaN); i >= 0 {
		return nil, p.Fault(i, name, "there is no value to rank by").For("rank-by").Fix("Fill it in, even roughly: a poor rank costs precision but adds no bias.")
	}
	return &ranking{source: say.Column(name), scores: scores}, nil
}

// numberedSet is a set whose units are rows of the frame. Sets are numbered from 1 through all strata.
type numberedSet struct {
	rankedset.Set
	stratum, number int
}

func (p *Prepared) setsOf(sites []design.Site) (sets []numberedSet) {
	for h := range p.Strata {
		at := slices.IndexFunc(sites, func(site design.Site) bool { return site.Stratum == h })
		if at < 0 {
			continue
		}
		rows := p.unitsOf(&p.Strata[h])
		for _, set := range p.areas.samplers[p.Strata[h].Name].SetsOf(sites[at]) {
			set.Units = slice.Take(rows, set.Units)
			sets = append(sets, numberedSet{set, h, len(sets) + 1})
		}
	}
	return sets
}

func extendRankedSets(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column {
	sets, ranked, drawnBy, how := p.setsOf(sites), p.areas.ranking, "srs", "at random"
	if p.areas.spread != nil {
		drawnBy, how = "dust", "by DUST"
	}
	sentence := say.F("Each was chosen from a set of %s, drawn %s and ranked by %s.", say.Int(p.options.SetSize),
		say.Words(how), ranked.source)
	result.Findings = append(result.Findings,
		say.Finding{Kind: "ranked-sets"}.Said("%s The table of sets says which unit to measure in each.", sentence))
	result.Methods = append(result.Methods, sentence.String())
	result.Tables = append(result.Tables, p.fieldList(ctx, sets))
	if ranked.model != nil {
		result.Tables = append(result.Tables, ranked.model)
	}
	if p.areas.spread != nil {
		p.areas.spread.report(result)
	}
	setOf := make(map[int]numberedSet, len(sets))
	for _, set := range sets {
		setOf[set.Measured()] = set
	}
	var columns frame.Builder
	for _, site := range sites {
		set := setOf[site.Unit]
		columns.Row(frame.Int(sitefile.Cycle, set.Cycle), frame.Int(sitefile.Set, set.number),
			frame.Int(sitefile.Rank, set.Rank), frame.Text(sitefile.Sets, drawnBy))
	}
	return append(columns.Frame("").Columns, p.reportInclusion(ctx, sites, result))
}

// fieldList has a row for every unit of every set, from the lowest score to the highest.
func (p *Prepared) fieldList(ctx *job.Context, sets []numberedSet) *frame.Frame {
	var table frame.Builder
	var rows []int
	for _, set := range sets {
		for place, i := range set.Units {
			action := "Rank only"
			if place+1 == set.Rank {
				action = "Measure"
			}
			table.Row(frame.Text("stratum", p.stratumName(set.stratum)), frame.Int("cycle", set.Cycle), frame.Int("set", set.number),
				frame.Int("rank", place+1), frame.Text("action", action), frame.Number("score", p.areas.ranking.scores[i]), frame.Int("row", p.SourceRow(i)))
			rows = append(rows, i)
		}
	}
	units := p.Take(rows)
	own := p.data.Own(units.Geometry)
	lon, lat := p.data.LonLat(own)
	first := append(table.Frame("").Columns, frame.NumberColumn("lon_WGS84", lon), frame.NumberColumn("lat_WGS84", lat))
	return &frame.Frame{Name: "sets", Columns: slices.Concat(first, clearOf(ctx, units.Columns, first)), Geometry: own}
}
