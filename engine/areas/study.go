package areas

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"quadrat/compute/areastudy"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/engine/terms"
	"quadrat/internal/schema"
)

type studyRequest struct {
	Trials      int      `flag:"trials" label:"Trials" help:"Trials in each scenario. The paper ran 4,000 to 5,000; the charts fill in as they finish." default:"500" min:"2" max:"20000"`
	Experiments []string `flag:"experiments" label:"Experiments" help:"Which of the paper's experiments to run." default:"proportions,ranked-sets,small-proportions,rates,small-rates,limits" when:"!input" enum:"proportions=Proportions known in each area,ranked-sets=Ranked sets of individuals,small-proportions=Proportions from a few people in each area,rates=Rates known in each area,small-rates=Rates from a few people in each area,limits=Where DUST cannot help"`

	Input      job.Input `flag:"input" label:"Areas" help:"A map with a count for every area. The experiment is then run on it, as the paper does on Georgia's counties." group:"On your own map"`
	Cases      string    `flag:"cases" label:"Cases" help:"Each area's true count." column:"numeric" when:"input" group:"On your own map"`
	Size       string    `flag:"size" label:"Out of" help:"Each area's people at risk." column:"numeric" when:"input" group:"On your own map"`
	Covariates []string  `flag:"covariates" label:"Covariates" help:"The terms of the small-area model." column:"any" when:"input" group:"On your own map"`
	N          []int     `flag:"n" label:"Areas sampled" help:"One or more sample sizes." default:"15" min:"2" when:"input" group:"On your own map"`
	job.Confidence
	job.Random
}

// trialsPerPart keeps a part near half a second in a browser.
const trialsPerPart = 4

func (r *studyRequest) Plan(ctx *job.Context) (*job.Plan, error) {
	scenarios, err := r.scenarios(ctx)
	if err != nil {
		return nil, err
	}
	if len(scenarios) == 0 {
		return nil, problem.New("there is nothing to run").For("experiments").Fix("Choose at least one experiment or sample size.")
	}
	return &job.Plan{
		Parts: (r.Trials + trialsPerPart - 1) / trialsPerPart, Live: true,
		RunPart: func(i int) (record []float64, _ error) {
			for trial := i * trialsPerPart; trial < min((i+1)*trialsPerPart, r.Trials); trial++ {
				record = append(record, areastudy.Trial(scenarios, r.Level(), r.Seed, trial)...)
			}
			return record, nil
		},
		Merge: func(parts [][]float64) (*job.Result, error) {
			return r.report(ctx, areastudy.Summarise(scenarios, parts)), nil
		},
	}, nil
}

func (r *studyRequest) scenarios(ctx *job.Context) ([]areastudy.Scenario, error) {
	if !r.Input.Given() {
		return areastudy.Scenarios(r.Experiments), nil
	}
	data, err := ctx.Load(r.Input)
	if err != nil {
		return nil, err
	}
	census, poisson, err := r.census(ctx, data.Frame)
	if err != nil {
		return nil, err
	}
	neighbours, err := adjacency.Options{}.Find(ctx, data)
	if err != nil {
		return nil, err
	}
	var scenarios []areastudy.Scenario
	for _, n := range r.N {
		if n >= data.Len() {
			return nil, problem.New("sampling %d of %s leaves nothing to estimate", n, words.Count(data.Len(), "area")).For("n").Fix("Sample fewer areas.")
		}
		survey := areastudy.Survey{Centres: data.Plane.Centroids(), Neighbours: neighbours.Neighbours, N: n, Share: 1, Poisson: poisson, Model: true}
		scenarios = append(scenarios, survey.Scenario(data.Name, words.Count(n, "area"), func(*rand.Rand) areastudy.Census { return census }))
	}
	return scenarios, nil
}

func (r *studyRequest) census(ctx *job.Context, f *frame.Frame) (census areastudy.Census, poisson bool, err error) {
	c, err := CountOptions{Cases: r.Cases, Size: r.Size, Family: "auto"}.read(ctx, f, false)
	if err != nil {
		return census, false, err
	}
	if i := slices.IndexFunc(c.cases, math.IsNaN); i >= 0 {
		return census, false, f.Fault(i, c.casesName, "the study needs the true rate of every area").For("cases").Fix("Fill in its cases and size, or remove the area.")
	}
	model, err := terms.Build(f, r.Covariates, nil)
	if err == nil {
		err = model.RequireComplete()
	}
	if err != nil {
		return census, false, err
	}
	return areastudy.Census{Cases: c.cases, People: c.size, X: model.X}, c.poisson, nil
}

func (r *studyRequest) report(ctx *job.Context, rows []areastudy.Row) *job.Result {
	var table frame.Builder
	failures := 0
	for _, row := range rows {
		target := "overall"
		if row.OneArea {
			target = "one area"
		}
		table.Row(frame.Text("experiment", row.Scenario.Experiment), frame.Text("scenario", row.Scenario.Name), frame.Text("target", target),
			frame.Text("method", row.Method), frame.Text("design", row.Design), frame.Text("estimator", row.Estimator),
			frame.Int("n", row.Scenario.N), frame.Int("trials", row.Trials), frame.Number("bias", row.Bias.Value), frame.Number("rmse", row.RMSE.Value),
			frame.Number("coverage", row.Coverage.Value), frame.Number("width", row.Width.Value), frame.Int("failures", row.Failures),
			frame.Number("relative_rmse", row.Relative.Value), frame.Number("gamma", row.Gamma), frame.Number("bias_se", row.Bias.Error),
			frame.Number("coverage_se", row.Coverage.Error), frame.Number("relative_rmse_se", row.Relative.Error))
		failures += row.Failures
	}
	if failures > 0 {
		ctx.Say(say.Warning("estimates-failed", "%s failed because the sample had too few cases for the model, and "+
			"are left out of the figures. The table counts them.", say.Count(failures, "estimate")))
	}
	return &job.Result{
		Findings: findings(rows),
		Tables:   []*frame.Frame{table.Frame(schema.TadayonTorabi.Name)},
		Methods: []string{fmt.Sprintf("The experiments of Tadayon and Torabi were run with %s in each scenario. DUST's γ was Moran's I of the true values, "+
			"and errors were measured from each population's own proportion or rate.", words.Count(rows[0].Trials, "trial"))},
		Citations: []string{citePaper},
	}
}

// findings says, for each method, how its error compares and where it clearly gains.
func findings(rows []areastudy.Row) []say.Finding {
	all := []say.Finding{say.Finding{Kind: say.Remark}.Said("Over %s of each scenario, this is how each method's "+
		"error compares with that of a simple random sample (SRS-SRS).", say.Count(rows[0].Trials, "trial"))}
	for _, method := range []string{"DUST-SRS", "DUST-SRS unweighted", "SRS-RSS", "DUST-RSS", "DUST-SAE", "DUST-SAE sampled areas"} {
		var ratios []float64
		gains := 0
		for _, row := range rows {
			if row.Method == method && !row.OneArea && !math.IsNaN(row.Relative.Value) {
				if ratios = append(ratios, row.Relative.Value); row.Relative.Value+2*row.Relative.Error < 1 {
					gains++
				}
			}
		}
		if len(ratios) == 0 {
			continue
		}
		span := words.Fixed(slices.Min(ratios), 2)
		if len(ratios) > 1 {
			span += " to " + words.Fixed(slices.Max(ratios), 2)
		}
		found := say.Finding{Kind: "relative-error", Group: method}.Judged(gains > 0)
		all = append(all, found.Said("%s has %s times that error, a clear gain in %s of %s.", say.Text(method),
			say.Text(span), say.Int(gains), say.Count(len(ratios), "scenario")))
	}
	return all
}
