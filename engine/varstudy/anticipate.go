package varstudy

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/nonmeasurable"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
	"quadrat/engine/draw"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

type anticipateRequest struct {
	Input      job.Input `flag:"input" label:"Frame" help:"The population to be sampled." required:"true"`
	Var        string    `flag:"var" label:"Pilot values" column:"numeric" help:"A column with earlier measurements, of some units or all, to fit the variogram to. Or leave it empty and type the variogram."`
	Covariance string    `flag:"covariance" label:"Variogram model" default:"exponential" enum:"exponential=Exponential,spherical=Spherical,gaussian=Gaussian,matern=Matérn 3/2" help:"How correlation falls with distance."`
	Nugget     float64   `flag:"nugget" label:"Nugget" min:"0" when:"!var" help:"The variance that is not spatial."`
	Psill      float64   `flag:"psill" label:"Partial sill" min:"0" when:"!var" required:"true" help:"Give the variance that is spatial, or choose pilot values."`
	Range      float64   `flag:"range" label:"Range" min:"1e-300" when:"!var" required:"true" help:"Give the model's range, in metres or map units."`
	Mean       float64   `flag:"mean" label:"Mean" when:"!var" help:"The expected value. It matters when weights are unequal or the number of sites varies."`
	Designs    []string  `flag:"designs" label:"Designs" default:"srs,grts" help:"The designs to anticipate."`
	N          []int     `flag:"n" label:"Numbers of sites" default:"25,50,100" min:"1" max:"2500" help:"The sample sizes to anticipate."`
	Draws      int       `flag:"draws" label:"Draws" default:"500" min:"10" max:"100000" group:"More settings" help:"How many samples of each design the anticipated error is averaged over."`
	draw.Options
	job.Random
	job.Confidence
}

// Choices lists the designs.
func (*anticipateRequest) Choices(flag string) []job.Choice {
	if flag != "designs" {
		return nil
	}
	return draw.DesignChoices()
}

const (
	// mostUnits bounds a frame, all of whose pairs are summed over.
	mostUnits = 50_000
	// leastCells stand for a large raster.
	leastCells = 10_000
	// A continuous frame's total is taken over a grid of at least leastGrid places, gridPerSite for each site.
	leastGrid, gridPerSite = 4000, 20
	// leastPilot and mostPilot bound the values that a variogram is fitted to.
	leastPilot, mostPilot = 20, 5000
)

func (r *anticipateRequest) Run(ctx *job.Context) (*job.Result, error) {
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	}
	population, err := r.Rehearsed(ctx, data, r.Designs, slices.Max(append(r.N, 1)), leastCells, mostUnits/2, r.Seed)
	if err != nil {
		return nil, err
	}
	model, mean, err := r.model(ctx, population.Data())
	if err != nil {
		return nil, err
	}
	forecast, err := r.forecast(population, model, mean)
	if err != nil {
		return nil, err
	}
	var table frame.Builder
	size := population.Geometry.TotalMeasure()
	if stands := population.Stands(); stands != nil {
		size = slice.Sum(stands)
	}
	for _, name := range r.Designs {
		for _, n := range r.N {
			ready, err := population.Prepare(ctx, name, draw.Size{N: []string{strconv.Itoa(n)}})
			if err != nil {
				return nil, err
			}
			found, err := r.average(ready, forecast, size)
			if err != nil {
				return nil, err
			}
			effect := 1.0 // a census has no error under any design
			if simple := forecast.Simple(float64(n)); simple > 0 {
				effect = found.Scaled / simple
			}
			se := math.Sqrt(found.Scaled) / size
			table.Row(frame.Text("design", name), frame.Int("n", n), frame.Number("se_mean", se),
				frame.Number("margin_mean", dist.Critical(r.Level(), math.Inf(1))*se), frame.Number("design_effect", effect),
				frame.Number("se_total", math.Sqrt(found.Total)), frame.Number("variance_total", found.Total), frame.Number("variance_total_se", found.Uncertainty))
			ctx.Progress(float64(table.Len()) / float64(len(r.Designs)*len(r.N)))
		}
	}
	result := r.result(table.Frame(schema.Anticipated.Name), model, mean)
	if sentence := population.Narrowing(); sentence != "" {
		result.Methods = append(result.Methods, sentence)
	}
	return result, nil
}

func (r *anticipateRequest) model(ctx *job.Context, data *job.Dataset) (model variogram.Model, mean float64, err error) {
	model = variogram.Model{Family: variogram.Family(r.Covariance), Nugget: r.Nugget, PartialSill: r.Psill, Range: r.Range}
	mean = r.Mean
	if r.Var != "" {
		x, y, z, err := pilot(data, r.Var)
		if err != nil {
			return model, 0, err
		}
		if model, _, err = variogram.Fit(variogram.Empirical(x, y, z, variogram.Options{}), model.Family, variogram.Cressie); err != nil {
			return model, 0, problem.From(err).In(data.Name).For("var").Fix("Choose pilot values from many different places.")
		}
		mean = stat.Mean(z, nil)
		ctx.Say(say.Note("variogram-fitted", "The variogram was fitted to %s of %q.", say.Count(len(z), "value"),
			say.Column(r.Var)))
	} else if mean == 0 && (r.Aux+r.Caty != "" || slices.Contains(r.Designs, "systematic")) {
		ctx.Say(say.Warning("mean-taken-as-zero", "The mean is taken to be 0. With unequal probabilities or a "+
			"varying number of sites, a total's error grows with the mean, so give the one that you expect%s.",
			say.Setting("mean")))
	}
	if model.Sill() == 0 {
		return model, 0, problem.New("the variogram is zero everywhere").For("var").Fix("Choose pilot values that vary, or type a nugget or partial sill above zero.")
	}
	return model, mean, nil
}

// pilot returns the rows that have a place and a value, thinned evenly when they are very many.
func pilot(data *job.Dataset, name string) (x, y, z []float64, err error) {
	values, err := data.Numbers(name, "var")
	if err != nil {
		return nil, nil, nil, err
	}
	places := data.Plane.Centroids()
	var rows []int
	for i, v := range values {
		if !math.IsNaN(v) && !places.IsEmpty(i) {
			rows = append(rows, i)
		}
	}
	if len(rows) < leastPilot {
		return nil, nil, nil, problem.New("%s cannot show a variogram", words.Count(len(rows), "value")).In(data.Name).At(0, name).For("var").
			Fix("Give at least " + words.Int(leastPilot) + ", or type the variogram.")
	}
	for k := 0; k < len(rows); k += (len(rows)-1)/mostPilot + 1 {
		x, y, z = append(x, places.X[rows[k]]), append(y, places.Y[rows[k]]), append(z, values[rows[k]])
	}
	return x, y, z, nil
}

func (r *anticipateRequest) forecast(population *draw.Population, model variogram.Model, mean float64) (*nonmeasurable.Forecast, error) {
	g := population.Geometry
	if stands := population.Stands(); stands != nil {
		return nonmeasurable.NewWeightedForecast(g.X, g.Y, stands, model, mean), nil
	}
	if !population.Finite() {
		count := leastGrid
		for _, n := range r.N {
			count = max(count, gridPerSite*n)
		}
		grid := spatial.Grid(g, count)
		return nonmeasurable.NewForecast(grid.X, grid.Y, g.TotalMeasure(), model, mean), nil
	}
	if g.Len() > mostUnits {
		return nil, problem.New("it has %s, and a variance is anticipated for at most %s", words.Count(g.Len(), "unit"), words.Int(mostUnits)).
			In(population.Name).For(job.MainInput).Fix("Use the region's outline as the frame, or compare designs by simulation.")
	}
	return nonmeasurable.NewForecast(g.X, g.Y, 0, model, mean), nil
}

func (r *anticipateRequest) average(ready *draw.Prepared, forecast *nonmeasurable.Forecast, size float64) (nonmeasurable.Anticipation, error) {
	return forecast.Average(r.Draws, size, func(trial int) (x, y, weights []float64, err error) {
		sites, err := ready.Draw(rng.New(r.Seed, "anticipate", trial))
		if err == nil && len(sites) == 0 {
			err = problem.New("some %s samples have no site", ready.Design.Name).For("n").Fix("Ask for more sites.")
		}
		for _, site := range sites {
			x, y, weights = append(x, site.X), append(y, site.Y), append(weights, 1/site.IP)
		}
		return x, y, weights, err
	})
}

func (r *anticipateRequest) result(table *frame.Frame, model variogram.Model, mean float64) *job.Result {
	best, sizes, margins := 0, table.Find("n").Values, table.Find("margin_mean").Values
	for i, n := range sizes {
		if n > sizes[best] || n == sizes[best] && margins[i] < margins[best] {
			best = i
		}
	}
	var fit frame.Builder
	fit.Row(frame.Text("covariance", r.Covariance), frame.Number("nugget", model.Nugget), frame.Number("psill", model.PartialSill),
		frame.Number("range", model.Range), frame.Number("mean", mean))
	margin := say.Finding{Kind: "margin", Variable: r.Var, Group: table.Find("design").Text(best)}.
		Valued(margins[best], math.NaN(), math.NaN())
	return &job.Result{
		Findings: []say.Finding{margin.Said("With %s, %s should estimate the mean to within ±%s (%s%% interval), "+
			"with %s times the variance of a simple random sample.", say.Count(int(sizes[best]), "site"),
			say.Words(draw.InSentence(table.Find("design").Text(best))), say.Digits(margins[best], 3),
			say.Digits(r.Conf, 6), say.Digits(table.Find("design_effect").Values[best], 2))},
		Tables: []*frame.Frame{table, fit.Frame("model")},
		Methods: []string{fmt.Sprintf("The variance of the Horvitz–Thompson total was anticipated (Benedetti, Espa and Taufer 2017) for a stationary field "+
			"with a variogram of the %s family (nugget %s, partial sill %s, range %s), averaged over %s of each design.",
			r.Covariance, words.Number(model.Nugget), words.Number(model.PartialSill), words.Number(model.Range), words.Count(r.Draws, "sample"))},
		Citations: []string{estimates.BenedettiCitation},
	}
}
