package draw

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/balance"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/hotspot"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

type balanceRequest struct {
	Input         job.Input `flag:"input" label:"Sites" help:"Any sites with coordinates, drawn here or elsewhere." required:"true"`
	Frame         job.Input `flag:"frame" label:"Frame" help:"The points, lines, polygons or raster that the sites should cover." required:"true"`
	Stratum       string    `flag:"stratum" label:"Strata" help:"Judge each stratum of the frame by its own sites." column:"category" of:"frame"`
	Aux           string    `flag:"aux" label:"Probabilities in proportion to" help:"The frame's column of sizes or inclusion probabilities, if they were unequal." column:"numeric" of:"frame"`
	Caty          string    `flag:"caty" label:"Or by category" help:"The frame's column of categories, if probabilities differed by category." column:"category" of:"frame"`
	AllSites      bool      `flag:"all-sites" label:"Count replacement sites too" help:"Otherwise only base and legacy sites are judged." group:"More settings"`
	UnitOptions   `group:"Sampling units"`
	hotspot.Patch `group:"Chance of finding a hot spot"`
}

// judged is one stratum's sites and their balance.
type judged struct {
	name string
	// rows are the sites' rows in their file.
	rows       []int
	x, y       []float64
	population design.Population
	frame      *balance.Frame
	shares     []float64
	// random is the mean ζ of simple random samples, and beaten the share of them that are less even.
	random, beaten float64
}

func (r *balanceRequest) Run(ctx *job.Context) (*job.Result, error) {
	sites, sitesErr := member.LoadSites(ctx, r.Input)
	data, frameErr := ctx.LoadLayer(r.Frame)
	if err := cmp.Or(sitesErr, frameErr); err != nil {
		return nil, err
	}
	if sitefile.HasSubplots(sites.Frame) {
		ctx.Say(say.Note("plots-judged", "Each cluster plot was judged as one site, at its first subplot."))
	}
	sites = wholePlots(sites)
	options := &Options{Stratum: r.Stratum, ProbabilityOptions: ProbabilityOptions{Aux: r.Aux, Caty: r.Caty}, UnitOptions: r.UnitOptions}
	population, err := options.populationFor(ctx, data,
		purpose{size: Size{N: []string{strconv.Itoa(sites.Len())}}, rule: judgingRule})
	if err != nil {
		return nil, err
	}
	places, err := data.Align(ctx, sites)
	if err != nil {
		return nil, err
	}
	places = places.Centroids()
	if err := population.refuseStrays(sites, places, job.MainInput); err != nil {
		return nil, err
	}
	j := &judge{Prepared: &Prepared{Population: population, Design: Design{traits: design.Traits{Unequal: true}}}, sites: sites.Frame, places: places}
	rows := r.judgedRows(ctx, sites.Frame)
	strata, err := j.judgeAll(ctx, rows)
	if err != nil {
		return nil, err
	}
	result := j.result(ctx, strata)
	if sentence := population.narrowing(); sentence != nil {
		ctx.Say(say.Note("raster-narrowed", "%s", sentence))
		result.Methods = append(result.Methods, sentence.String())
	}
	if r.Radius > 0 {
		_, err = addHotSpot(r.Patch, data, &frame.Frame{Geometry: data.Own(places.Take(rows))}, result)
	}
	return result, err
}

func (r *balanceRequest) judgedRows(ctx *job.Context, sites *frame.Frame) []int {
	rows, use := slice.Sequence(sites.Len()), sites.Find(sitefile.Use)
	if use == nil || r.AllSites {
		return rows
	}
	rows = slices.DeleteFunc(rows, func(i int) bool { return design.IsReplacement(use.Text(i)) })
	if left := sites.Len() - len(rows); left > 0 {
		ctx.Say(say.Note("replacements-not-judged", "%s left out.",
			say.Count(left, "replacement site was", "replacement sites were")))
	}
	return rows
}

type judge struct {
	*Prepared
	sites  *frame.Frame
	places *frame.Geometry
}

func (j *judge) judgeAll(ctx *job.Context, rows []int) ([]judged, error) {
	if len(rows) == 0 {
		return nil, problem.New("there are no sites to judge").In(j.sites.Name).For("all-sites").Fix("Count the replacement sites too, or choose another file.")
	}
	j.units.Geometry = j.Geometry
	groups, err := j.group(rows, j.strata, "stratum")
	if err = cmp.Or(err, j.sizeByColumn(ctx)); err != nil {
		return nil, err
	}
	j.weighRows()
	var strata []judged
	for h, rows := range groups {
		if rows == nil {
			ctx.Say(say.Warning("stratum-without-sites", "Stratum %q has no sites.", say.Class(j.stratumName(h))))
			continue
		}
		s := judged{name: j.stratumName(h), rows: rows, x: slice.Take(j.places.X, rows), y: slice.Take(j.places.Y, rows), population: j.units}
		if j.members[h] != nil {
			s.population = j.units.Take(j.members[h])
		}
		if err := j.weigh(ctx, &s, h); err != nil {
			return nil, err
		}
		s.measure()
		strata = append(strata, s)
	}
	return strata, nil
}

// group parts the sites by the frame's column of that name, or else by the one that a draw writes.
func (j *judge) group(rows []int, l levels, flag string) ([][]int, error) {
	if l.column == "" {
		return [][]int{rows}, nil
	}
	c := j.sites.Find(l.column, flag)
	if c == nil {
		return nil, problem.New("the sites have no column %q or %q", l.column, flag).In(j.sites.Name).For(flag).Fix("Add a column with each site's " + l.kind + ".")
	}
	groups := make([][]int, len(l.names))
	for _, i := range rows {
		at := l.index(c.Text(i))
		if at < 0 {
			return nil, j.sites.Fault(i, c.Name, "the frame has no %s %q", l.kind, c.Text(i)).For(flag).Fix("Its values are " + words.Quoted(l.names) + ".")
		}
		groups[at] = append(groups[at], i)
	}
	return groups, nil
}

// weigh sets the probabilities that a stratum's sites are judged against.
func (j *judge) weigh(ctx *job.Context, s *judged, h int) error {
	switch o := j.options; {
	case o.Aux != "":
		if s.population.Capacity() == 0 {
			return problem.New("every size in stratum %q is zero", s.name).In(j.Name).At(0, o.Aux).For("aux").Fix("Choose another column.")
		}
		s.population.Size = s.population.Probabilities(min(len(s.rows), s.population.Capacity()))
	case o.Caty != "":
		groups, err := j.group(s.rows, j.categories(), "caty")
		if err != nil {
			return err
		}
		codes, extents := slice.Take(j.Find(o.Caty).Categories().Codes, j.rowsOf(h)), make([]float64, len(groups))
		rows := j.rowsOf(h)
		for k, code := range codes {
			extents[code] += j.measure(rows[k])
		}
		s.population.Size = make([]float64, len(codes))
		for k, code := range codes {
			if s.population.Size[k] = float64(len(groups[code])) / extents[code]; s.population.Stands != nil {
				s.population.Size[k] *= s.population.Stands[k]
			}
		}
		if s.population.Capacity() == 0 {
			return problem.New("the sites of stratum %q are in none of its categories", s.name).In(j.sites.Name).For("caty").Fix("Check that the sites come from this frame.")
		}
	default:
		if c := j.sites.Find("wgt"); c != nil && c.IsNumeric() {
			if w := slice.Take(c.Values, s.rows); slices.Max(w) > 1.5*slices.Min(w) {
				ctx.Say(say.Note("judged-against-even-cover", "The sites have unequal weights, but were judged "+
					"against an even cover of the frame.%> Name their strata, sizes or categories to judge them "+
					"against their design."))
			}
		}
	}
	return nil
}

// measure finds the balance of the sites, and of as many random samples as a second's work allows.
func (s *judged) measure() {
	g, n := s.population.Geometry, len(s.rows)
	s.frame = balance.New(g, s.population.Size)
	s.shares, s.random, s.beaten = s.frame.Shares(s.x, s.y), math.NaN(), math.NaN()
	sampler, err := design.SRS(s.population, n)
	if err != nil || n < 2 {
		return
	}
	trials, zeta := min(max(2_000_000/(len(g.X)+40*n), 4), 1000), balance.Zeta(s.shares)
	s.random, s.beaten = 0, 0
	for trial := range trials {
		random := balance.Zeta(s.frame.Shares(coordinates(sampler.Draw(rng.New(0, "balance", trial)))))
		if s.random += random / float64(trials); random > zeta {
			s.beaten += 1 / float64(trials)
		}
	}
}

func coordinates(sites []design.Site) (x, y []float64) {
	x, y = make([]float64, len(sites)), make([]float64, len(sites))
	for k, s := range sites {
		x[k], y[k] = s.X, s.Y
	}
	return x, y
}
