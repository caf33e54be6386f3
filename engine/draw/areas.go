package draw

import (
	"math"
	"slices"

	"quadrat/compute/design"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rankedset"
	"quadrat/compute/say"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// AreaOptions are the settings of the designs for areas with counts.
type AreaOptions struct {
	RankedSetOptions `trait:"Ranked"`
	DustOptions      `trait:"Areas"`
}

// DustOptions say how strongly a drawn unit holds back those near it.
type DustOptions struct {
	GammaFrom string   `flag:"gamma-from" label:"Spread like" help:"A column with the same spatial pattern as what you will measure, such as an earlier count. Its Moran's I becomes γ." column:"numeric"`
	GammaSize string   `flag:"gamma-size" label:"Divided by" help:"Turns that count into a rate first." column:"numeric"`
	Gamma     []string `flag:"gamma" label:"Or type how alike neighbours are" help:"From 0, a simple random sample, to 0.99, the widest spread. With zones it may be typed for each: east=0.2,west=0.6."`

	Zone        string `flag:"zone" label:"Zones" help:"Each value of this column gets its own γ, and zones with less autocorrelation get more of the sample." column:"category" group:"DUST settings"`
	Distance    string `flag:"distance" label:"Measure distance by" help:"Automatic is neighbour order for polygons and centroids otherwise." default:"auto" enum:"auto=Automatic,order=Neighbour order,centroids=Distance between centroids" group:"DUST settings"`
	Simulations *int   `flag:"simulations" label:"Simulated samples" help:"How many samples are drawn to find the inclusion probabilities. Empty means as many as are quick." min:"50" max:"10000000" group:"DUST settings"`

	adjacency.Options `group:"DUST settings"`
}

// RankedSetOptions say how sets are made and ranked.
type RankedSetOptions struct {
	RankBy  string `flag:"rank-by" label:"Rank by" help:"A column, known for every unit, that rises or falls with what you will measure." column:"numeric" when:"!pilot"`
	SetSize int    `flag:"set-size" label:"Set size" help:"How many units are ranked to choose each one that is measured." default:"3" min:"2" max:"20"`
	Cycles  *int   `flag:"cycles" label:"Cycles" help:"Each cycle measures one unit of every rank. When given, it replaces the number of sites." min:"1" max:"100000"`
	Sets    string `flag:"sets" label:"Draw the sets by" help:"Automatic is DUST when γ is typed or has a column, and otherwise simple random sampling." default:"auto" enum:"auto=Automatic,srs=Simple random sampling,dust=DUST"`

	PilotOptions `group:"Rank by a model of pilot data"`
}

// PilotOptions rank units by a logistic regression.
type PilotOptions struct {
	Pilot           job.Input `flag:"pilot" label:"Pilot data" help:"Earlier results, with covariates that the frame has too."`
	PilotCases      string    `flag:"pilot-cases" label:"Cases" help:"1 or 0 for each individual, or a count for each area." column:"numeric" of:"pilot" required:"true" when:"pilot"`
	PilotSize       string    `flag:"pilot-size" label:"Out of" help:"How many were examined, when the cases are counts." column:"numeric" of:"pilot" when:"pilot"`
	PilotCovariates []string  `flag:"pilot-covariates" label:"Covariates" help:"The columns that predict a case." column:"any" of:"pilot" required:"true" when:"pilot"`
}

const citeDust = "Arbia, G. (1993). The use of GIS in spatial statistical surveys. International Statistical Review 61, 339–359."

func areaDesigns() []Design {
	return []Design{{
		Name: "dust", method: dustMethod, extend: extendDust,
		When:     "For districts whose neighbours are alike: each one drawn makes those near it less likely.",
		phrase:   "the dependent unit sequential technique (DUST)",
		citation: citeDust,
	}, {
		Name: "rss", method: rankedSetMethod, extend: extendRankedSets,
		When:     "When measuring is costly but units can be ranked cheaply, by a column or a model.",
		phrase:   "ranked set sampling",
		citation: "McIntyre, G. (1952). A method for unbiased selective sampling, using ranked sets. Australian Journal of Agricultural Research 3, 385–390.",
	}}
}

// areaDraw is what the strata of a DUST or ranked set design share, and what its tables need.
type areaDraw struct {
	// spread is nil when sets are drawn at random, and ranking under DUST alone.
	spread  *spread
	ranking *ranking
	// all has every unit's inclusion probability, with the fewest Runs of any stratum.
	all dust.Inclusion
	// samplers are those of ranked sets, by stratum name.
	samplers map[string]*rankedset.Sampler
}

func newAreaDraw(units int) *areaDraw {
	return &areaDraw{
		all:      dust.Inclusion{Probability: make([]float64, units), StdError: make([]float64, units)},
		samplers: map[string]*rankedset.Sampler{},
	}
}

func (a *areaDraw) include(rows []int, in dust.Inclusion) {
	for k, i := range rows {
		a.all.Probability[i], a.all.StdError[i] = in.Probability[k], in.StdError[k]
	}
	if in.Runs > 0 && (a.all.Runs == 0 || in.Runs < a.all.Runs) {
		a.all.Runs = in.Runs
	}
}

func (p *Prepared) unitsOf(s *design.Stratum) []int {
	if s.Rows == nil {
		return slice.Sequence(p.Len())
	}
	return s.Rows
}

// simulation has a fixed seed, so that a design's probabilities are the same whichever sample it gives.
func (p *Prepared) simulation(ctx *job.Context) dust.Simulation {
	sim := dust.Simulation{Progress: ctx.Progress}
	if runs := p.options.Simulations; runs != nil {
		sim.Runs = *runs
	}
	return sim
}

func (p *Prepared) refuseReplacements(s *design.Stratum) error {
	flag := "over"
	if s.Near > 0 {
		flag = "near"
	}
	if s.Over+s.Near == 0 {
		return nil
	}
	return problem.New("%s has no replacement sites", p.Design.phrase).For(flag).Fix("Draw a larger sample to allow for losses, or choose GRTS.")
}

func siteRows(sites []design.Site) []int {
	rows := make([]int, len(sites))
	for k, site := range sites {
		rows[k] = site.Unit
	}
	return rows
}

// roughProbability is the relative error of an inclusion probability that is worth a warning.
const roughProbability = 0.1

// reportInclusion adds the table of every unit's probability, and returns the sites' errors.
func (p *Prepared) reportInclusion(ctx *job.Context, sites []design.Site, result *job.Result) *frame.Column {
	all, worst := p.areas.all, 0.0
	all.Probability, all.StdError = slices.Clone(all.Probability), slices.Clone(all.StdError)
	for i, stands := range p.units.Stands {
		all.Probability[i], all.StdError[i] = all.Probability[i]/stands, all.StdError[i]/stands
	}
	rows := make([]float64, p.Len())
	for i, ip := range all.Probability {
		if rows[i] = float64(p.SourceRow(i)); ip > 0 {
			worst = math.Max(worst, all.StdError[i]/ip)
		}
	}
	errors, shapes := frame.NumberColumn(sitefile.ChanceError, all.StdError), p.Geometry
	if p.Outlines != nil {
		shapes = p.Outlines
	}
	columns := []*frame.Column{frame.NumberColumn("row", rows), frame.NumberColumn("ip", all.Probability), errors}
	result.Tables = append(result.Tables, &frame.Frame{Name: "probabilities", Columns: columns, Geometry: p.data.Own(shapes)})
	if all.Runs > 0 {
		result.Figures = append(result.Figures, &frame.Frame{Name: schema.Chances.Name, Columns: columns,
			Geometry: shapes})
		describeMethod(result, probabilityKind, say.F("Inclusion probabilities run from %s to %s. They come from %s "+
			"simulated samples, with a standard error of at most %s%% of their value.",
			say.Digits(slices.Min(all.Probability), 2), say.Digits(slices.Max(all.Probability), 2), say.Int(all.Runs),
			say.Digits(100*worst, 2)))
	}
	if worst > roughProbability {
		ctx.Say(say.Warning("few-simulations", "Some inclusion probabilities are rough, with a standard error of "+
			"%s%%.%> Raise the number of simulated samples%s.", say.Digits(100*worst, 2), say.Setting("simulations")))
	}
	return errors.Take(siteRows(sites))
}
