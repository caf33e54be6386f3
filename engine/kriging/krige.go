package kriging

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/krige"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/internal/limit"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

type krigeRequest struct {
	Input job.Input `flag:"input" label:"Sites" help:"Every unit of the population, with the variable empty where unsampled; or just the sampled sites, with a frame." required:"true"`
	Var   string    `flag:"var" label:"Variable" help:"The column of measurements." column:"numeric" required:"true"`
	Unit  string    `flag:"unit" label:"Unit of the variable" help:"As count, kg, t/ha or none. Only an amount that adds up gets a total in a sentence."`
	Frame job.Input `flag:"frame" label:"Frame" help:"What to predict over: units, shapes, a grid of points or a raster, when the sites' file holds only the sample. Covariates, strata, regions and weights are read from it."`
	Log   bool      `flag:"log" label:"Use the log scale" help:"For skewed values, such as concentrations: most are low and a few are very high. Results are still in the variable's own unit."`
	limit.Options
	trend
	Covariance string `flag:"covariance" label:"Covariance model" help:"How likeness fades with distance." default:"exponential"`
	Anisotropy bool   `flag:"anisotropy" label:"Likeness depends on direction" help:"Also fit a direction in which likeness reaches further, as along a valley, a coast or the wind." group:"Fit"`
	Stratum    string `flag:"stratum" label:"Strata" help:"A column of strata, each fitted on its own and taken as independent of the others." column:"category" group:"Population"`
	By         string `flag:"by" label:"Totals by region" help:"A column of regions, each of which gets its own total from the same model." column:"category"`

	AroundSites bool `flag:"around-sites" label:"Use a boundary round the sites" help:"For sites with no frame. Quadrat joins the outermost sites, and adds a margin of half the distance between sites." group:"Population"`

	Area    string   `flag:"area" label:"Unit area" help:"A column of areas. The variable is modelled per unit of area, and multiplied back." column:"numeric" group:"Population"`
	Weights string   `flag:"weights" label:"Weights of a sum" help:"A column by which each unit is multiplied, to predict any weighted sum." column:"numeric" group:"Population"`
	Units   bool     `flag:"units" label:"Each shape is one unit" help:"Treat the frame's lines, polygons or cells as units to be counted, not as a surface to be predicted over a grid." when:"frame" group:"Population"`
	Per     *float64 `flag:"per" label:"Area or length that one value is for" help:"Square metres of polygons or of a raster, or metres of lines: 10000 for a value per hectare, 1000 for one per kilometre. By default what the unit says, else 1, or one cell of a raster." when:"frame|around-sites;!units" group:"Population"`
	Grid    *int     `flag:"grid" label:"Grid points" help:"How many points stand for a frame of lines or polygons. By default 10,000, or 20 for each site if that is more." min:"100" max:"1000000" when:"frame|around-sites;!units" group:"Population"`

	Detection   string `flag:"detection" label:"Detection rate" help:"The share of what is present that observers count, from a separate study: 0.85 or 85%, or one for each stratum, as in high=90%,low=75%." group:"Detection"`
	DetectionSE string `flag:"detection-se" label:"Its standard error" help:"The uncertainty of the detection rate, typed in the same way." when:"detection" group:"Detection"`

	Method      string   `flag:"method" label:"Likelihood" help:"How the covariance is estimated." default:"reml" group:"Fit"`
	Fitting     string   `flag:"fitting" label:"Fitting" help:"Whether every pair of sites enters the likelihood, or only near ones. Automatic is exact up to 3,000 sites; an exact fit of 8,000 takes minutes." default:"auto" group:"Fit"`
	Nugget      *float64 `flag:"nugget" label:"Fixed nugget" help:"The variance that is not spatial. Leave it empty to estimate it." min:"0" max:"1e180" group:"Fit"`
	PartialSill *float64 `flag:"psill" label:"Fixed partial sill" help:"The variance that is spatial. Leave it empty to estimate it." min:"0" max:"1e180" group:"Fit"`
	Range       *float64 `flag:"range" label:"Fixed range" help:"In metres, or map units without a coordinate system. Leave it empty to estimate it." min:"0" group:"Fit"`

	Interval   string `flag:"interval" label:"Intervals" help:"How the bounds of totals and means are set. Estimates and standard errors are the same either way." default:"calibrated" group:"More settings"`
	TotalsOnly bool   `flag:"totals-only" label:"Skip the map" help:"Leave out the prediction of each unit, which is the slow part with thousands of sites." group:"More settings"`
	job.Confidence
}

func (r *krigeRequest) Choices(flag string) []job.Choice {
	switch flag {
	case "covariance":
		return familyChoices("Fits all five and keeps the one with the lowest AIC.")
	case "interval":
		return []job.Choice{
			{Value: calibrated, Label: "Calibrated", Hint: "Allows for the estimated covariance and for skew."},
			{Value: "normal", Label: "Normal", Hint: "As sptotal gives. Too narrow with few sites or a long tail."},
		}
	case "fitting":
		return []job.Choice{
			{Value: "auto", Label: "Automatic", Hint: "Exact up to " + words.Int(mostExact) + " sites in a fit, and approximate beyond."},
			{Value: "exact", Label: "Exact", Hint: "Takes about " + exactTime(mostExact) + " for " + words.Int(mostExact) + " sites, " +
				exactTime(5000) + " for 5,000, and " + exactTime(krige.MaxSites) + " for its limit of " + words.Int(krige.MaxSites) + "."},
			{Value: "approximate", Label: "Approximate", Hint: "Uses only near pairs of sites, and takes seconds for tens of thousands of sites."},
		}
	case "method":
		return []job.Choice{
			{Value: "reml", Label: "Restricted (REML)", Hint: "The usual choice. Its AIC compares only models with the same covariates."},
			{Value: "ml", Label: "Full (ML)", Hint: "To choose among covariates by AIC. It understates variances in small samples."},
		}
	}
	return nil
}

const calibrated = "calibrated"

// mostExact is the largest sample that is fitted exactly unless the user asks.
const mostExact = 3000

// analysis is one run of krige.
type analysis struct {
	*krigeRequest
	ctx *job.Context
	*population
	// sums are the quantities asked for. Each stratum adds its part.
	sums []*sum
	// predicted and errors have each unit's value, corrected for detection, and its variance.
	predicted, errors []float64
	// bounds are those of each unit, in a run that simulates.
	bounds []place
	strata []*stratum
	// regions is the column that the request's By names.
	regions *frame.Column
	// detection is the rate that all strata share.
	detection detection
	// nonNegative says that no measurement is below zero.
	nonNegative bool
	progress
}

func (r *krigeRequest) Run(ctx *job.Context) (*job.Result, error) {
	p, err := r.population(ctx)
	if err != nil {
		return nil, err
	}
	a := &analysis{krigeRequest: r, ctx: ctx, population: p, predicted: make([]float64, len(p.size)), errors: make([]float64, len(p.size))}
	if err := a.listSums(); err != nil {
		return nil, err
	}
	if err := a.listStrata(); err != nil {
		return nil, err
	}
	if err := a.readDetection(); err != nil {
		return nil, err
	}
	a.nonNegative = !slices.ContainsFunc(a.values, isNegative)
	if err := a.checkScale(); err != nil {
		return nil, err
	}
	if a.simulates() {
		a.bounds = make([]place, len(a.size))
	}
	a.forecast()
	for h, s := range a.strata {
		a.finished = h
		if err := a.krige(s); err != nil {
			return nil, s.blame(err, p.measured.Name)
		}
	}
	result := a.tables()
	a.describe(result)
	return result, nil
}

// RunPart does a share of an approximate fit or of a simulation, on any worker.
func (*krigeRequest) RunPart(input []float64) []float64 { return krige.RunPart(input) }

func (r *krigeRequest) options() krige.Options {
	return krige.Options{ML: r.Method == "ml", Nugget: r.Nugget, PartialSill: r.PartialSill, Range: r.Range, Anisotropic: r.Anisotropy}
}

func (a *analysis) approximates(s *stratum) bool {
	return a.Fitting == "approximate" || a.Fitting == "auto" && len(s.sampled) > mostExact
}

func isNegative(v float64) bool { return v < 0 }

// groups reads a column of categories that every unit must have.
func (a *analysis) groups(name, flag string) (*frame.Column, error) {
	c, err := a.units.Column(name, flag)
	if err != nil {
		return nil, err
	}
	for i := range c.Len() {
		if c.IsMissing(i) {
			return nil, a.units.Fault(i, c.Name, "the cell is empty").For(flag).Fix("Give every row a category, sampled or not.")
		}
	}
	return c.Categories(), nil
}

func (a *analysis) listStrata() error {
	names, members := []string{""}, [][]int{slice.Sequence(len(a.size))}
	if a.Stratum != "" {
		c, err := a.groups(a.Stratum, "stratum")
		if err != nil {
			return err
		}
		names, members = c.Levels, c.Groups()
	}
	for h, rows := range members {
		s := &stratum{name: names[h], rows: rows}
		for k, i := range rows {
			if math.IsNaN(a.values[i]) {
				s.unsampled = append(s.unsampled, k)
			} else {
				s.sampled = append(s.sampled, k)
			}
		}
		if len(s.sampled) == 0 {
			return a.units.Fault(rows[0], a.Stratum, "no site was sampled in stratum %q", s.name).For("stratum").
				Fix("Merge it with a similar stratum, or use the column for totals by region instead.")
		}
		a.strata = append(a.strata, s)
	}
	return nil
}

// blame adds the file and the stratum to an error.
func (s *stratum) blame(err error, file string) error {
	fault := problem.From(err)
	if fault.File == "" {
		fault.File = file
	}
	if s.name != "" {
		fault.Cause = "in stratum \"" + s.name + "\", " + fault.Cause
	}
	return fault
}
