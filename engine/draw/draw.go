package draw

import (
	"gonum.org/v1/gonum/floats"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/engine/internal/hotspot"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

type request struct {
	Input  job.Input `flag:"input" label:"Frame" help:"The points, lines, polygons or raster to draw from." required:"true"`
	Design string    `flag:"design" label:"Design" help:"The method that chooses the sites. GRTS spreads them evenly over the frame, and suits most surveys." default:"grts"`
	Plots  `group:"Subplots or composite samples" trait:"!Purposive"`
	Size
	Options
	Revisits      `group:"Revisits" trait:"!Purposive"`
	reach         `trait:"Purposive"`
	hotspot.Patch `group:"Chance of finding a hot spot"`
	Chance        float64   `flag:"chance" label:"Planned chance of finding it (%)" help:"You get a warning if the sites fall short of it." min:"1" max:"100" when:"hot-spot" group:"Chance of finding a hot spot"`
	WeightUnits   string    `flag:"wgt-units" label:"Units of the weights" help:"Metres for lines, square metres for polygons and cells for a raster, unless you choose otherwise." enum:"m=Metres or square metres,km=Kilometres,mi=Miles,km2=Square kilometres,ha=Hectares,acres=Acres,mi2=Square miles" default:"m" group:"More settings" trait:"!Purposive"`
	Prefix        string    `flag:"prefix" label:"Site IDs start with" help:"The text before each site's number." default:"Site-" group:"More settings"`
	FirstID       int       `flag:"first-id" label:"First site number" help:"Continue the numbers of an earlier survey." default:"1" min:"0" group:"More settings"`
	Earlier       job.Input `flag:"earlier" label:"Sites of earlier surveys" help:"A unit that is drawn again keeps its ID, and its status if it was lost. The same units are drawn either way." group:"More settings" trait:"!Purposive"`
	job.Random
	extension `hidden:"true" trait:"!Purposive"`

	// fewCandidates, unless 0, replaces the usual number for each site on a raster, so that tests can see rare events.
	fewCandidates float64
}

// Choices lists the designs.
func (*request) Choices(flag string) []job.Choice {
	if flag == "design" {
		return append(DesignChoices(), coverageDesign())
	}
	return nil
}

func (r *request) Run(ctx *job.Context) (*job.Result, error) {
	choose := r.atRandom
	if r.Design == design.Coverage().Name {
		if r.PerCluster > 0 || r.clusterFlags() != nil {
			return nil, problem.New("sites that are placed for coverage cannot be in clusters").For("design").
				Fix("Choose GRTS, or draw in one stage.")
		}
		choose = r.cover
	}
	result, err := choose(ctx)
	if err != nil || r.Radius == 0 {
		return result, err
	}
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	}
	chance, err := addHotSpot(r.Patch, data, result.Tables[0], result)
	if err == nil {
		r.warnOfLowChance(ctx, data, chance)
	}
	return result, err
}

func (r *request) atRandom(ctx *job.Context) (*job.Result, error) {
	s, err := r.draw(ctx)
	switch {
	case err != nil:
		return nil, err
	case r.Extend.Given():
		return r.extended(ctx, s)
	}
	return s.result(ctx)
}

func (r *request) draw(ctx *job.Context) (*sample, error) {
	population, err := r.population(ctx)
	if err != nil {
		return nil, err
	}
	s := &sample{request: r}
	if s.Prepared, err = population.Prepare(ctx, r.Design, r.Size); err != nil {
		return nil, err
	}
	if s.unit, err = population.weightUnit(ctx, r.WeightUnits); err != nil {
		return nil, err
	}
	if s.drawn, err = s.drawBy(s.Plan, rng.New(r.Seed, "draw", 0)); err != nil {
		return nil, err
	}
	if len(s.sites) == 0 {
		return nil, problem.New("no site fell on the frame this time").In(population.Name).For("n").
			Fix("The number of sites varies under this design: ask for more, or choose GRTS.")
	}
	if err := s.recognise(ctx); err != nil {
		return nil, err
	}
	return s, s.name()
}

// sample is a draw on its way to becoming tables.
type sample struct {
	*Prepared
	drawn
	request *request
	ids     []string
	// known is nil without earlier surveys.
	known *knownPlaces
	unit  weightUnit
}

func (s *sample) result(ctx *job.Context) (*job.Result, error) {
	result := &job.Result{}
	s.describe(ctx, result)
	panels, err := s.request.assign(s.Prepared, s.sites, rng.New(s.request.Seed, "panels", 0))
	if err != nil {
		return nil, err
	}
	var extra []*frame.Column
	if s.Design.extend != nil {
		extra = s.Design.extend(ctx, s.Prepared, s.sites, result)
	}
	if errors := frame.New("", extra...).Find(sitefile.ChanceError); errors != nil {
		floats.Scale(s.unit.size, errors.Values)
	}
	if panels != nil {
		extra = append(extra, panels.column())
	}
	sites := s.withEarlier(ctx, s.sitesTable(ctx, extra))
	tables := []*frame.Frame{sites, s.strataTable()}
	if panels != nil {
		tables = append(tables, panels.schedule(), panels.visits(ctx, sites))
		panels.describe(result)
	}
	if s.stages != nil {
		tables = append(tables, s.clustersTable())
	}
	if s.Outlines != nil {
		tables = append(tables, s.unitsTables(sites, result)...)
	}
	result.Tables = append(tables, result.Tables...)
	if err := s.withPlots(ctx, result); err != nil {
		return nil, err
	}
	return result, nil
}
