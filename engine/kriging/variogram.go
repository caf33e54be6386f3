package kriging

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/linalg"
	"quadrat/compute/problem"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/variogram"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

const (
	// mostSites give 200 million pairs, which take a few seconds. More would not change the picture.
	mostSites = 20000
	// A fit needs leastBins to find a shape.
	leastBins, mostBins = 3, 1000
	// fewPairs is the usual least count of pairs for a bin to be trusted.
	fewPairs = 30
)

type variogramRequest struct {
	Input      job.Input `flag:"input" label:"Sites" help:"Places with measurements. Rows without a value are left out." required:"true"`
	Var        string    `flag:"var" label:"Variable" help:"The column of measurements." column:"numeric" required:"true"`
	Estimators []string  `flag:"estimator" label:"Estimators" help:"How the pairs in a bin give its semivariance." default:"moments"`
	Covariance string    `flag:"covariance" label:"Model" help:"The curve fitted to the bins." default:"exponential"`
	trend
	Cutoff     *float64  `flag:"cutoff" label:"Greatest distance" help:"In metres, or map units without a coordinate system. By default half the sites' diagonal." group:"Bins and directions"`
	Width      *float64  `flag:"width" label:"Width of a bin" help:"By default a fifteenth of the greatest distance." group:"Bins and directions"`
	Directions []float64 `flag:"directions" label:"Directions" help:"Bearings in degrees clockwise from north, such as 0,45,90,135, each with a variogram of its own." min:"0" max:"360" group:"Bins and directions"`
	Tolerance  *float64  `flag:"tolerance" label:"Tolerance (degrees)" help:"How far a pair may lie from a direction. By default 90 divided by the number of directions, and at most 45." min:"0.1" max:"90" when:"directions" group:"Bins and directions"`
	Bandwidth  *float64  `flag:"bandwidth" label:"Kernel bandwidth" help:"Half the width of the kernel estimator's window. By default a third of the greatest distance." group:"Bins and directions"`
	Weighting  string    `flag:"weighting" label:"Weights of the fit" help:"How much each bin counts in the least-squares fit." default:"cressie" group:"Fit"`
}

func (r *variogramRequest) Choices(flag string) []job.Choice {
	switch flag {
	case "covariance":
		return familyChoices("Fits all five and keeps the one nearest the bins.")
	case "estimator":
		return []job.Choice{
			{Value: string(variogram.Moments), Label: "Ordinary", Hint: "The usual choice: half the mean squared difference."},
			{Value: string(variogram.Robust), Label: "Robust", Hint: "When a few wild values would dominate."},
			{Value: string(variogram.Kernel), Label: "Local-linear kernel", Hint: "A smooth curve that assumes no model."},
		}
	case "weighting":
		return []job.Choice{
			{Value: string(variogram.Cressie), Label: "By precision", Hint: "The usual choice: each bin counts by its precision."},
			{Value: string(variogram.Near), Label: "Pairs over squared distance", Hint: "Favours short distances, as gstat does."},
			{Value: string(variogram.Pairs), Label: "Pairs", Hint: "Each pair of sites counts alike."},
			{Value: string(variogram.Equal), Label: "Equal", Hint: "Each bin counts alike."},
		}
	}
	return nil
}

// series is one empirical variogram and its model.
type series struct {
	options variogram.Options
	bins    []variogram.Bin
	model   variogram.Model
	loss    float64
}

func (r *variogramRequest) Run(ctx *job.Context) (*job.Result, error) {
	data, err := loadMeasurements(ctx, urgingDegrees(r.Input, false), r.Var, r.trend, nil)
	if err != nil {
		return nil, err
	}
	sites, z, err := r.residuals(ctx, data)
	if err != nil {
		return nil, err
	}
	settings, err := r.settings(sites)
	if err != nil {
		return nil, err
	}
	all := make([]series, len(settings))
	for k, o := range settings {
		all[k] = series{options: o, bins: variogram.Empirical(sites.X, sites.Y, z, o)}
		if err := r.fit(ctx, &all[k]); err != nil {
			return nil, err
		}
		ctx.Progress(float64(k+1) / float64(len(all)))
	}
	shown := frame.New(schema.Measured.Name, frame.NumberColumn("value", z))
	shown.Geometry = data.Own(frame.NewPoints(sites.X, sites.Y))
	result := variogramTables(all, data.LengthUnit())
	result.Figures = append(result.Figures, shown)
	r.describe(ctx, result, data, all, len(z))
	return result, nil
}

// residuals returns the sites to use, and their values less any least-squares trend.
func (r *variogramRequest) residuals(ctx *job.Context, data *measurements) (krige.Units, []float64, error) {
	places := centres(data.Plane).Take(data.rows)
	sites, z := krige.Units{X: places.X, Y: places.Y}, slice.Take(data.values, data.rows)
	design, err := r.design(data.Take(data.rows), sites.X, sites.Y)
	if err != nil {
		return sites, nil, err
	}
	var rows, dropped []int
	for k, i := range data.rows {
		if design.Complete(k) {
			rows = append(rows, k)
		} else {
			dropped = append(dropped, i)
		}
	}
	if len(dropped) > 0 {
		ctx.Say(say.Warning("covariate-missing", "A covariate is missing in %s, which the variogram leaves out.",
			say.Text(sourceRows(data.Frame, dropped))))
	}
	if len(rows) < 3 {
		return sites, nil, problem.New("a variogram needs at least 3 sites with a value, and there are %d", len(rows)).
			In(data.Name).At(0, data.name).For("var").Fix("Add sites, or choose another column.")
	}
	if len(rows) > mostSites {
		ctx.Say(say.Note("sites-thinned", "The variogram uses a fixed random %s of the %s sites.", say.Int(mostSites),
			say.Int(len(rows))))
		rows = thinned(rows)
	}
	sites, z = sites.Take(rows), slice.Take(z, rows)
	if len(design.Names) == 1 {
		return sites, z, nil
	}
	if err := design.Estimable(rows); err != nil {
		return sites, nil, err
	}
	x := design.X.Take(rows)
	beta, err := linalg.LeastSquares(x, z, nil)
	if err == nil {
		linalg.AddScaled(z, -1, x.MulVec(beta))
	}
	return sites, z, design.Explain(err)
}

func thinned(rows []int) []int {
	rng.New(0, "variogram sites", 0).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	slices.Sort(rows[:mostSites])
	return rows[:mostSites]
}

// settings lists the options of each estimator in each direction.
func (r *variogramRequest) settings(sites krige.Units) ([]variogram.Options, error) {
	var o variogram.Options
	for _, length := range []struct {
		flag     string
		from, to *float64
	}{{"cutoff", r.Cutoff, &o.Cutoff}, {"width", r.Width, &o.Width}, {"bandwidth", r.Bandwidth, &o.Bandwidth}} {
		if length.from == nil {
			continue
		}
		if *length.to = *length.from; *length.to <= 0 || *length.to > largest {
			return nil, problem.New("%v is not a usable distance", *length.to).For(length.flag).Fix("Give a distance above zero, or leave it empty.")
		}
	}
	if o = o.Resolved(sites.X, sites.Y); o.Cutoff > mostBins*o.Width {
		return nil, problem.New("that width makes more than %s bins", words.Int(mostBins)).For("width").
			Fix("Give a width of at least " + words.Number(1.001*o.Cutoff/mostBins) + ", or a smaller greatest distance.")
	}
	directions := []float64{0}
	if len(r.Directions) > 0 {
		directions, o.Tolerance = r.Directions, min(45, 90/float64(len(r.Directions)))
	}
	if r.Tolerance != nil {
		o.Tolerance = *r.Tolerance
	}
	if len(r.Estimators) == 0 {
		r.Estimators = []string{string(variogram.Moments)}
	}
	var settings []variogram.Options
	for _, estimator := range r.Estimators {
		for _, o.Direction = range directions {
			if o.Estimator = variogram.Estimator(estimator); !slices.Contains(settings, o) {
				settings = append(settings, o)
			}
		}
	}
	return settings, nil
}

// fit keeps the family that is nearest the bins.
func (r *variogramRequest) fit(ctx *job.Context, s *series) error {
	if len(s.bins) == 0 && s.options.Tolerance > 0 {
		return problem.New("no pair of sites within the greatest distance lies in direction %v°", s.options.Direction).
			For("directions").Fix("Remove that direction, or raise the tolerance or the greatest distance.")
	}
	for k, family := range families(r.Covariance) {
		model, loss, err := variogram.Fit(s.bins, family, variogram.Weighting(r.Weighting))
		if err != nil {
			return err
		}
		if k == 0 || loss < s.loss {
			s.model, s.loss = model, loss
		}
	}
	if len(s.bins) < leastBins {
		ctx.Say(say.Warning("too-few-bins", "Fewer than 3 bins hold any pairs, which cannot show a shape, so the "+
			"model is a nugget alone.%> Use narrower bins or a greater distance%s%s.", say.Setting("width"),
			say.Setting("cutoff")))
	} else if !slices.ContainsFunc(s.bins, func(bin variogram.Bin) bool { return bin.Pairs >= fewPairs }) {
		ctx.Say(say.Warning("few-pairs",
			"Every bin has fewer than %s pairs, so the variogram is rough.%> Use wider bins, or fewer directions%s%s.",
			say.Int(fewPairs), say.Setting("width"), say.Setting("directions")))
	}
	return nil
}

// label names a series in a legend.
func (s series) label() string {
	if s.options.Tolerance == 0 {
		return string(s.options.Estimator)
	}
	return fmt.Sprintf("%s, %v°", s.options.Estimator, s.options.Direction)
}

// key is the cells that tell a series from the others.
func (s series) key() []frame.Cell {
	cells := []frame.Cell{frame.Text("estimator", string(s.options.Estimator))}
	if s.options.Tolerance > 0 {
		cells = append(cells, frame.Number("direction", s.options.Direction))
	}
	return cells
}

func variogramTables(all []series, unit string) *job.Result {
	var bins, fits frame.Builder
	chart := variogramChart{unit: unit}
	for _, s := range all {
		for _, bin := range s.bins {
			bins.Row(append(s.key(), frame.Int("np", bin.Pairs), frame.Number("dist", bin.Distance),
				frame.Number("gamma", bin.Gamma), frame.Number("model", s.model.Gamma(bin.Distance)))...)
		}
		fits.Row(slices.Concat(s.key(), modelCells(s.model), []frame.Cell{frame.Number("wss", s.loss)})...)
		chart.add(s.label(), s.bins, s.model)
	}
	return &job.Result{Tables: []*frame.Frame{bins.Frame("bins"), fits.Frame("fit")},
		Figures: []*frame.Frame{chart.Frame(schema.VariogramChart.Name)}}
}

// modelCells are a model's columns. Without a spatial part nothing reaches any distance.
func modelCells(m variogram.Model) []frame.Cell {
	if m.PartialSill == 0 {
		m.Range = 0
	}
	return []frame.Cell{
		frame.Text("covariance", string(m.Family)), frame.Number("nugget", m.Nugget), frame.Number("psill", m.PartialSill),
		frame.Number("range", m.Range), frame.Number("effective_range", m.Range*m.Family.Reach()),
	}
}

// variogramChart gathers the figure of bins and models. Each row is a bin, or a point on a model's curve.
type variogramChart struct {
	frame.Builder
	unit string
}

func (c *variogramChart) add(label string, bins []variogram.Bin, model variogram.Model) {
	const curvePoints = 60
	row := func(h, bin, curve float64) {
		c.Row(frame.Text("series", label), frame.Text("unit", c.unit), frame.Number("dist", h), frame.Number("gamma", bin), frame.Number("model", curve))
	}
	for _, bin := range bins {
		row(bin.Distance, bin.Gamma, math.NaN())
	}
	for k := 0; k <= curvePoints && len(bins) > 0; k++ {
		h := bins[len(bins)-1].Distance * float64(k) / curvePoints
		row(h, math.NaN(), model.Gamma(h))
	}
}
