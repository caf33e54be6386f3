package areas

import (
	"cmp"
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/rate"
	"quadrat/compute/say"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

type rateRequest struct {
	Input job.Input `flag:"input" label:"Sampled areas" help:"The drawn areas or individuals, with their counts." required:"true"`
	CountOptions
	Estimator string `flag:"estimator" label:"Estimator" help:"Whether areas are weighted by their chance of being drawn." default:"weighted"`
	Weight    string `flag:"weight" label:"Weight" help:"How many areas each one stands for. Empty means the column wgt, if there is one." column:"numeric" group:"Design"`
	Stratum   string `flag:"stratum" label:"Stratum" help:"The strata that were sampled separately. Empty means those of a sample drawn here." column:"category" group:"Design"`
	Rank      string `flag:"rank" label:"Rank" help:"Each unit's rank in its set, in a ranked set sample. Empty means that of a sample drawn here." column:"category" group:"Design"`
	job.Confidence
}

const weighted, unweighted = "weighted", "unweighted"

// Choices explains the estimators and the families.
func (r *rateRequest) Choices(flag string) []job.Choice {
	if flag != "estimator" {
		return r.CountOptions.Choices(flag)
	}
	return []job.Choice{
		{Value: weighted, Label: "Weighted", Hint: "Allows for unequal chances of being drawn. Use this for reports."},
		{Value: unweighted, Label: "Unweighted", Hint: "Pools the counts. Biased under DUST if edges differ from the centre."},
	}
}

func (r *rateRequest) Run(ctx *job.Context) (*job.Result, error) {
	s, err := r.load(ctx)
	if err != nil {
		return nil, err
	}
	groups, err := s.groups(ctx)
	if err != nil {
		return nil, err
	}
	sample := s.sample(ctx, groups)
	if r.Estimator == unweighted {
		equalise(ctx, sample)
	}
	v := sample.Estimate(r.Level())
	cases, size := s.totals()
	if v.StdError == 0 && v.Upper > v.Lower {
		ctx.Say(say.Warning("no-variation", "The sample shows no variation, so the interval is the exact one for a "+
			"simple random sample of %s. It is too narrow if cases cluster in areas that were not sampled.",
			say.Number(size)))
	}
	var table frame.Builder
	table.Row(slices.Concat([]frame.Cell{frame.Text("Method", s.combination()), frame.Text("Estimator", r.Estimator)},
		intervalCells(r.Confidence, r.Per, v.Estimate, v.StdError, v.Lower, v.Upper),
		[]frame.Cell{frame.Number("Per", r.Per), frame.Int("Units", len(s.sampled())), frame.Number("Cases", cases), frame.Number("Size", size)})...)
	shown := readableScale(r.Per, cmp.Or(v.Estimate, v.Upper), s.poisson)
	return &job.Result{
		Findings: []say.Finding{
			s.overall(shown, v.Estimate, v.Lower, v.Upper, r.Confidence),
			say.Finding{Kind: "sample-size"}.Said("It rests on %s among %s in %s (%s).", say.Count(int(cases), "case"),
				say.Number(size), say.Count(len(s.sampled()), "sampled unit"), say.Text(s.combination())),
		},
		Tables:    []*frame.Frame{table.Frame(schema.OverallRate.Name), r.directTable(s)},
		Figures:   []*frame.Frame{s.scaleFigure(shown, r.Per)},
		Methods:   []string{r.methods(s)},
		Citations: []string{citePaper, citeKorn},
	}, nil
}

func (r *rateRequest) methods(s *survey) string {
	weighting, groups := "weighted by the reciprocals of the inclusion probabilities", ""
	if r.Estimator == unweighted {
		weighting = "without design weights, as in Tadayon and Torabi"
	}
	if s.rank != nil {
		groups = " of the same rank"
	}
	return fmt.Sprintf("The overall %s was estimated as a ratio of totals, %s (%s). Its variance combines the jackknife between units%s "+
		"with the variance within them, and its interval is Korn and Graubard's.", s.noun(), weighting, s.combination(), groups)
}

func (r *rateRequest) directTable(s *survey) *frame.Frame {
	var table frame.Builder
	names, ids := adjacency.Names(s.Frame, nil)
	sampled := s.sampled()
	lowerName, upperName := r.Bounds()
	for _, i := range sampled {
		lower, upper := rate.Exact(s.cases[i], s.size[i], r.Level(), s.poisson)
		table.Row(frame.Text("Area", names.Text(i)), frame.Number("Cases", s.cases[i]), frame.Number("Size", s.size[i]),
			frame.Number("Estimate", s.cases[i]/s.size[i]*r.Per), frame.Number(lowerName, lower*r.Per), frame.Number(upperName, upper*r.Per))
	}
	direct := table.Frame(schema.DirectRates.Name)
	if ids != nil {
		direct = direct.With(ids.Take(sampled).Renamed("ID"))
	}
	if s.Geometry != nil {
		direct.Geometry = s.Geometry.Take(sampled)
	}
	return direct
}
