package rehearsal

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/compare"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/simulate"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

const dumelleCitation = "Dumelle, M., Higham, M., Ver Hoef, J. M., Olsen, A. R. and Madsen, L. (2022). A comparison of design-based " +
	"and model-based approaches for finite population spatial sampling and inference. Methods in Ecology and Evolution."

type dumelleRequest struct {
	Trials     int       `flag:"trials" label:"Trials" default:"2000" min:"2" max:"100000" help:"Trials in each scenario. The paper ran 2,000; the charts fill in as they finish."`
	Estimators []string  `flag:"estimators" label:"Estimators" default:"srs,local,calibrated,kriging" help:"The simple random sampling variances go with the random samples, other variances with GRTS, and kriging with both. Kriging takes nearly all the time."`
	N          []int     `flag:"n" label:"Sample sizes" default:"50,100,200" min:"6" max:"900" group:"Scenarios" help:"How many of the 900 units to sample."`
	Layouts    []string  `flag:"layouts" label:"Layouts" default:"random,grid" enum:"random=Scattered at random,grid=On a grid" group:"Scenarios" help:"Where the units lie in the unit square."`
	Responses  []string  `flag:"responses" label:"Responses" default:"normal,lognormal" enum:"normal=Normal,lognormal=Skewed (lognormal)" group:"Scenarios" help:"The distribution of the response, whose variance is 2."`
	Dependence []float64 `flag:"dependence" label:"Spatial shares of variance" default:"0,0.5,0.9" min:"0" max:"1" group:"Scenarios" help:"The share of the variance that is spatially correlated."`
	Interval   string    `flag:"interval" label:"Kriging's interval" default:"normal" enum:"normal=Normal (as in the paper),calibrated=Calibrated" when:"estimators=kriging" group:"More settings" help:"The calibrated one allows for the estimated covariance and for skew, as the Kriging screen does."`
	job.Confidence
	job.Random
}

func (*dumelleRequest) Choices(flag string) []job.Choice {
	if flag == "estimators" {
		return slices.DeleteFunc(estimatorChoices(), func(c job.Choice) bool { return c.Value == estimate.RankedSet })
	}
	return nil
}

func (r *dumelleRequest) Plan(ctx *job.Context) (*job.Plan, error) {
	study := &compare.Dumelle{Arms: compare.DumelleArms(ascending(r.N), slice.Distinct(r.Estimators)), Level: r.Level(), Seed: r.Seed}
	study.Calibrated = r.Interval == "calibrated"
	for _, layout := range slice.Distinct(r.Layouts) {
		for _, response := range slice.Distinct(r.Responses) {
			for _, dependence := range ascending(r.Dependence) {
				study.Scenarios = append(study.Scenarios, compare.Scenario{Gridded: layout == "grid", Family: simulate.Family(response), Dependence: dependence})
			}
		}
	}
	if len(study.Arms) == 0 || len(study.Scenarios) == 0 {
		return nil, nothingChosen("estimators")
	}
	if err := checkRoom(r.Trials, study.Arms, len(study.Scenarios)); err != nil {
		return nil, err
	}
	split := batches{r.Trials, 1}
	if !slices.Contains(r.Estimators, compare.Kriging) {
		split.size = 4
	}
	return &job.Plan{
		Parts: split.count(), Live: true,
		RunPart: func(i int) ([]float64, error) { return split.run(i, study.Trial) },
		Merge: func(parts [][]float64) (*job.Result, error) {
			return r.report(ctx, study, summarise(parts, study.Arms, len(study.Scenarios))), nil
		},
	}, nil
}

func (r *dumelleRequest) report(ctx *job.Context, study *compare.Dumelle, rows []compare.Row) *job.Result {
	var table frame.Builder
	failures := 0
	for k, row := range rows {
		scenario, layout := study.Scenarios[k*len(study.Scenarios)/len(rows)], "random"
		if scenario.Gridded {
			layout = "grid"
		}
		table.Row(append([]frame.Cell{
			frame.Text("layout", layout), frame.Text("response", string(scenario.Family)), frame.Number("dependence", scenario.Dependence),
		}, rowCells(row)...)...)
		failures += row.Failures
	}
	if failures > 0 {
		ctx.Say(say.Warning("estimates-failed", "%s failed, and are left out of the figures. The table counts them.",
			say.Count(failures, "estimate")))
	}
	scenarios := words.Count(len(study.Scenarios)*len(ascending(r.N)), "scenario")
	return &job.Result{
		Findings: r.findings(rows, scenarios),
		Tables:   []*frame.Frame{table.Frame(schema.Dumelle.Name)},
		Methods: []string{fmt.Sprintf("The simulation study of Dumelle et al. (2022) was run in %s of %s each, on populations of 900 units "+
			"in the unit square with an exponential covariance of range √2/3.", scenarios, words.Count(rows[0].Trials, "trial"))},
		Citations: []string{dumelleCitation},
	}
}

// findings gives the range over the scenarios of each design and estimator's error and coverage.
func (r *dumelleRequest) findings(rows []compare.Row, scenarios string) []say.Finding {
	findings := []say.Finding{say.Finding{Kind: say.Remark}.Said("%s in each of %s show how far each design and "+
		"estimator improves on a simple random sample, and how often its %s%% intervals hold the true mean.",
		say.Count(rows[0].Trials, "trial"), say.Text(scenarios), say.Number(r.Conf))}
	for _, first := range rows {
		var errors, coverages []float64
		for _, row := range rows {
			if row.Design == first.Design && row.Estimator == first.Estimator && !math.IsNaN(row.Relative.Value) {
				errors, coverages = append(errors, row.Relative.Value), append(coverages, row.Coverage.Value)
			}
		}
		found := say.Finding{Kind: "relative-error", Group: first.Design + " " + first.Estimator}
		if errors == nil || slices.ContainsFunc(findings, func(f say.Finding) bool { return f.Key() == found.Key() }) {
			continue
		}
		findings = append(findings, found.Said("%s: %s to %s times the error, covering %s to %s.",
			say.Words(words.Capital(methodName(first))), say.Fixed(slices.Min(errors), 2),
			say.Fixed(slices.Max(errors), 2), say.Percent(slices.Min(coverages)), say.Percent(slices.Max(coverages))))
	}
	return findings
}
