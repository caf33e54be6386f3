package areas

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/logistic"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/smallarea"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/engine/terms"
)

type smallAreaRequest struct {
	Input job.Input `flag:"input" label:"Table or map of counts" help:"A row for each area. Those without a count are predicted." required:"true"`
	CountOptions
	Covariates []string `flag:"covariates" label:"Covariates" help:"Columns known for every area that help to predict its rate." column:"any"`
	Threshold  *float64 `flag:"threshold" label:"Threshold" help:"Each area gets its probability of lying above this rate, given as the tables show rates. Empty means the overall rate." min:"0"`
	Spatial    string   `flag:"spatial" label:"Borrow from neighbours" help:"Whether an area's estimate leans on those next to it." default:"none"`

	adjacency.Options `group:"Neighbours" when:"spatial=bym2"`

	Frame job.Input `flag:"frame" label:"Map of the areas" help:"Every area with its shape, when the counts are in a table of their own."`
	ID    string    `flag:"id" label:"Match by" blank:"Automatic" help:"The counts' column that names the areas. The map's is found by its values." column:"any" when:"frame"`

	priorOptions `group:"Priors"`

	Categorical []string `flag:"categorical" label:"Numbers that are categories" help:"Covariates whose numbers are codes." column:"numeric" group:"More settings"`
	Draws       *int     `flag:"draws" label:"Draws per chain" help:"More draws take longer and give steadier results. Empty means 2,500, or 1,000 for over 5,000 areas." min:"20" max:"200000" group:"More settings"`
	Warmup      int      `flag:"warmup" label:"Warm-up draws" help:"Draws that tune each chain and are then dropped." default:"300" min:"0" max:"200000" group:"More settings"`
	job.Confidence
	job.Random
}

type priorOptions struct {
	Shape         *float64 `flag:"prior-shape" label:"Precision: shape" help:"With this or the rate, the precision of the area effects has a Gamma prior, and the other is 0.01. With neither, their standard deviation is half-normal." min:"0.000001" max:"1000000"`
	Rate          *float64 `flag:"prior-rate" label:"Precision: rate" help:"The rate of that Gamma prior." min:"0.000001" max:"1000000"`
	CoefficientSD *float64 `flag:"prior-sd" label:"Coefficients: standard deviation" help:"Gives each coefficient a normal prior about 0 with this spread. Empty means flat." min:"0.000001"`
	InterceptMean float64  `flag:"prior-intercept" label:"Intercept: mean" help:"The centre of the intercept's normal prior, as a log rate or log odds." default:"0" min:"-30" max:"30" when:"prior-sd"`
	SpatialA      float64  `flag:"prior-spatial-a" label:"Spatial share: a" help:"The spatial share of the variance has a Beta(a, b) prior. Both 1 is uniform." default:"1" min:"0.1" max:"1000" when:"spatial=bym2"`
	SpatialB      float64  `flag:"prior-spatial-b" label:"Spatial share: b" help:"The second parameter of that Beta prior." default:"1" min:"0.1" max:"1000" when:"spatial=bym2"`
}

func (o priorOptions) priors() smallarea.Priors {
	priors := smallarea.HalfNormalPriors()
	if papers := smallarea.DefaultPriors(); o.Shape != nil || o.Rate != nil {
		priors = smallarea.Priors{Shape: *cmp.Or(o.Shape, &papers.Shape), Rate: *cmp.Or(o.Rate, &papers.Rate)}
	}
	priors.InterceptMean, priors.SpatialA, priors.SpatialB = o.InterceptMean, o.SpatialA, o.SpatialB
	if o.CoefficientSD != nil {
		priors.CoefficientSD = *o.CoefficientSD
	}
	return priors
}

// Choices explains the spatial effect and the families.
func (r *smallAreaRequest) Choices(flag string) []job.Choice {
	if flag != "spatial" {
		return r.CountOptions.Choices(flag)
	}
	return []job.Choice{
		{Value: "none", Label: "No", Hint: "Areas differ independently. Needs no map."},
		{Value: "bym2", Label: "Yes (BYM2)", Hint: "Choose it when neighbours are alike even after the covariates. It takes longer."},
	}
}

// areaFit is a request with its data loaded.
type areaFit struct {
	*smallAreaRequest
	ctx *job.Context
	// areas has a row for every area, and counts follows its order.
	areas *job.Dataset
	counts
	// source has the counts as the user gave them, area i's in row sourceRow[i].
	source    *frame.Frame
	sourceRow []int
	// key is the column of areas that the counts were matched by, or nil.
	key *frame.Column

	terms      *terms.Design
	neighbours *adjacency.Map
	model      smallarea.Model
	// threshold is a fraction, or NaN for the overall rate.
	threshold float64
}

func (r *smallAreaRequest) Plan(ctx *job.Context) (*job.Plan, error) {
	fit := &areaFit{smallAreaRequest: r, ctx: ctx}
	for _, step := range []func() error{fit.loadCounts, fit.buildModel, fit.weighAreas, fit.chooseThreshold} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	sampler, err := smallarea.Prepare(fit.model, smallarea.Settings{Draws: fit.draws(), Warmup: r.Warmup, Seed: r.Seed, Threshold: fit.threshold})
	if err != nil {
		return nil, fit.explain(err)
	}
	return &job.Plan{
		Parts:   smallarea.Chains,
		RunPart: func(i int) ([]float64, error) { return sampler.RunChain(i, ctx.Progress), nil },
		Merge: func(chains [][]float64) (*job.Result, error) {
			return fit.result(sampler.Summarise(chains, r.Level())), nil
		},
	}, nil
}

const usualDraws, largeMap, largeMapDraws = 2500, 5000, 1000

func (f *areaFit) draws() int {
	switch {
	case f.Draws != nil:
		return *f.Draws
	case f.areas.Len() > largeMap:
		return largeMapDraws
	}
	return usualDraws
}

func (f *areaFit) loadCounts() (err error) {
	if f.areas, err = member.LoadSites(f.ctx, f.Input); err != nil {
		return err
	}
	f.source, f.sourceRow = f.areas.Frame, rowsWhere(f.areas.Len(), func(int) bool { return true })
	if f.counts, err = f.read(f.ctx, f.source, false); err != nil || !f.Frame.Given() {
		return err
	}
	if f.areas, err = f.ctx.Load(f.Frame); err != nil {
		return err
	}
	return f.spreadOverFrame()
}

func (f *areaFit) buildModel() (err error) {
	if f.terms, err = terms.Build(f.areas.Frame, f.Covariates, f.Categorical); err != nil {
		return err
	}
	if err = f.terms.RequireComplete(); err != nil {
		return err
	}
	if sampled := f.sampled(); f.CoefficientSD == nil && len(sampled) > 1 {
		if err = f.terms.Estimable(sampled); err != nil {
			return err
		}
	}
	f.model = smallarea.Model{Cases: f.cases, Size: f.size, X: f.terms.X, Priors: f.priors()}
	if f.poisson {
		f.model.Family = smallarea.Poisson
	}
	if f.Spatial == "bym2" {
		if f.neighbours, err = f.Find(f.ctx, f.areas); err != nil {
			return err
		}
		f.model.Neighbours = f.neighbours.Neighbours
	}
	return nil
}

// weighAreas finds the populations that weight the overall rate.
func (f *areaFit) weighAreas() (err error) {
	if f.Population != "" {
		f.model.Population, err = f.readPopulation(f.areas.Frame, f.Population, rowsWhere(f.areas.Len(), func(int) bool { return true }))
		return err
	}
	if unknown := rowsWhere(len(f.size), func(i int) bool { return math.IsNaN(f.size[i]) }); len(unknown) > 0 {
		f.ctx.Say(say.Warning("population-unknown",
			"There is no overall %s, because %s has no %q in %s.%> Choose a population column that covers every area%s.",
			say.Words(f.noun()), say.File(f.areas.Name), say.Column(f.sizeName),
			say.Text(adjacency.Rows(f.areas.Frame, unknown)), say.Setting("population")))
		return nil
	}
	if empty := rowsWhere(len(f.size), func(i int) bool { return f.size[i] == 0 }); len(empty) > 0 {
		f.ctx.Say(say.Warning("population-is-zero",
			"The overall %s leaves out %s of %s, where %q is 0.%> If people live there, choose a population column%s.",
			say.Words(f.noun()), say.Text(adjacency.Rows(f.areas.Frame, empty)), say.File(f.areas.Name),
			say.Column(f.sizeName), say.Setting("population")))
	}
	f.ctx.Say(say.Note("weighted-by-size",
		"The overall %s weights areas by %q.%> If that is only a sample of their people, choose a population "+
			"column.",
		say.Words(f.noun()), say.Column(f.sizeName)))
	f.model.Population = f.size
	return nil
}

func (f *areaFit) chooseThreshold() error {
	switch cases, size := f.totals(); {
	case f.Threshold != nil:
		f.threshold = *f.Threshold / f.Per
	case f.model.Population == nil:
		f.threshold = cases / size
		f.ctx.Say(say.Note("threshold-guessed", "The threshold is the pooled %s of the sampled areas.",
			say.Words(f.noun())))
	default:
		f.threshold = math.NaN()
	}
	if !f.poisson && f.threshold > 1 {
		return problem.New("the threshold %s is a proportion above 1", frame.FormatNumber(*f.Threshold)).For("threshold").
			Fix("Give it as the tables show rates: as a fraction, unless you chose percent or a rate per thousand.")
	}
	return nil
}

const informativePriors = "Give the coefficients a standard deviation and the precision a shape of at least 1 under Priors, or estimate only the overall rate."

// explain says in the user's terms why the posterior does not exist.
func (f *areaFit) explain(err error) error {
	if tooFew, ok := errors.AsType[*smallarea.TooFewError](err); ok {
		kind := "at least one case"
		if !f.poisson {
			kind = "both cases and non-cases"
		}
		return f.source.Fault(f.sourceRow[f.sampled()[0]], f.casesName, "from this row on, %s %s, and the model needs %d to tell how much areas differ",
			words.Count(tooFew.Informative, "area has", "areas have"), kind, tooFew.Needed).For("cases").
			Fix("Sample more areas, use fewer covariates, or add individuals up by area. Or: " + informativePriors)
	}
	separated, ok := errors.AsType[*logistic.SeparatedError](err)
	if !ok {
		return f.terms.Explain(err)
	}
	rows := make([]int, len(separated.Rows))
	for k, i := range separated.Rows {
		rows[k] = f.sourceRow[i]
	}
	slices.Sort(rows)
	switch cases, size := f.totals(); {
	case cases == 0:
		return f.source.Fault(rows[0], f.casesName, "every count is 0 (%s), so nothing says how low the %s is", adjacency.Rows(f.source, rows), f.noun()).
			For("cases").Fix(informativePriors)
	case cases == size && !f.poisson:
		return f.source.Fault(rows[0], f.casesName, "everyone examined is a case (%s), so nothing says how near 100%% the proportion is", adjacency.Rows(f.source, rows)).
			For("cases").Fix(informativePriors)
	}
	return f.source.Fault(rows[0], f.casesName, "the covariates pick out areas with no cases, or nothing but cases (%s), so a coefficient would be infinite (separation)",
		adjacency.Rows(f.source, rows)).For("covariates").
		Fix("Drop that covariate, merge its categories, or give the coefficients a standard deviation under Priors.")
}
