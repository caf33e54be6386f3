package kriging

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/internal/slice"
)

type krigeRequest struct {
	Input job.Input `flag:"input" label:"Sites" help:"Every unit of the population, with the variable empty where unsampled; or just the sampled sites, with a frame." required:"true"`
	Var   string    `flag:"var" label:"Variable" help:"The column of measurements." column:"numeric" required:"true"`
	Frame job.Input `flag:"frame" label:"Frame" help:"What to predict over, when the sites' file holds only the sample. Covariates, strata, regions and weights are read from it."`
	trend
	Covariance string `flag:"covariance" label:"Covariance model" help:"How likeness fades with distance." default:"exponential"`
	By         string `flag:"by" label:"Totals by region" help:"A column of regions, each of which gets its own total from the same model." column:"category"`

	Stratum string   `flag:"stratum" label:"Separate fits by" help:"A column of strata, each fitted on its own and taken as independent of the others." column:"category" group:"Population"`
	Area    string   `flag:"area" label:"Unit area" help:"A column of areas. The variable is modelled per unit of area, and multiplied back." column:"numeric" group:"Population"`
	Weights string   `flag:"weights" label:"Weights of a sum" help:"A column by which each unit is multiplied, to predict any weighted sum." column:"numeric" group:"Population"`
	Units   bool     `flag:"units" label:"Each shape is one unit" help:"Treat the frame's lines or polygons as units to be counted, not as a surface to be predicted over a grid." when:"frame" group:"Population"`
	Per     *float64 `flag:"per" label:"The variable is per" help:"Square metres of polygons or metres of lines: 10000 for a value per hectare, 1000 for one per kilometre. By default 1." when:"frame;!units" group:"Population"`
	Grid    *int     `flag:"grid" label:"Grid points" help:"How many points stand for a frame of lines or polygons. By default 10,000, or 20 for each site if that is more." min:"100" max:"1000000" when:"frame;!units" group:"Population"`

	Detection   *float64 `flag:"detection" label:"Detection rate" help:"The share of what is present that observers count, from a separate study." min:"0.001" max:"1" group:"Detection"`
	DetectionSE float64  `flag:"detection-se" label:"Its standard error" help:"The uncertainty of the detection rate." min:"0" max:"1" when:"detection" group:"Detection"`

	Method      string   `flag:"method" label:"Likelihood" help:"How the covariance is estimated." default:"reml" group:"Fit"`
	Nugget      *float64 `flag:"nugget" label:"Fixed nugget" help:"The variance that is not spatial. Leave it empty to estimate it." min:"0" max:"1e180" group:"Fit"`
	PartialSill *float64 `flag:"psill" label:"Fixed partial sill" help:"The variance that is spatial. Leave it empty to estimate it." min:"0" max:"1e180" group:"Fit"`
	Range       *float64 `flag:"range" label:"Fixed range" help:"In metres, or map units without a coordinate system. Leave it empty to estimate it." min:"0" group:"Fit"`

	TotalsOnly bool `flag:"totals-only" label:"Skip the map" help:"Leave out the prediction of each unit, which is the slow part with thousands of sites." group:"More settings"`
	job.Confidence
}

func (r *krigeRequest) Choices(flag string) []job.Choice {
	switch flag {
	case "covariance":
		return familyChoices("Fits all five and keeps the one with the lowest AIC.")
	case "method":
		return []job.Choice{
			{Value: "reml", Label: "Restricted (REML)", Hint: "The usual choice. Its AIC compares only models with the same covariates."},
			{Value: "ml", Label: "Full (ML)", Hint: "To choose among covariates by AIC. It understates variances in small samples."},
		}
	}
	return nil
}

// analysis is one run of krige.
type analysis struct {
	*krigeRequest
	ctx *job.Context
	*population
	// sums are the quantities asked for. Each stratum adds its part.
	sums []*sum
	// predicted and errors have each unit's value, before any correction for detection, and its variance.
	predicted, errors []float64
	strata            []*stratum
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
	for h, s := range a.strata {
		s.progress = func(fraction float64) { ctx.Progress((float64(h) + fraction) / float64(len(a.strata))) }
		if err := a.krige(s); err != nil {
			return nil, s.blame(err, p.measured.Name)
		}
	}
	result := a.tables()
	a.describe(result)
	return result, nil
}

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
