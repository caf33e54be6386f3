package varstudy

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/varstudy"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/schema"
)

type studyRequest struct {
	Populations []string `flag:"populations" label:"Populations" default:"MH,QT,GRF1,GRF2" enum:"MH=Mercer and Hall's wheat,QT=Quadratic trend,GRF1=Field with exponential correlation,GRF2=Field with Gaussian correlation" help:"The last three are simulated afresh from the seed."`
	Trials      int      `flag:"trials" label:"Trials" default:"1000" min:"10" max:"1000000" help:"Samples of one unit per stratum in each scenario. Every possible systematic sample is used."`
	job.Random
}

// trialsPerPart makes parts of about a tenth of a second.
const trialsPerPart = 500

// part is a run of one scenario's samples.
type part struct{ scenario, first, end int }

func (r *studyRequest) Plan(*job.Context) (*job.Plan, error) {
	scenarios, err := r.scenarios()
	if err != nil {
		return nil, err
	}
	var parts []part
	for k, s := range scenarios {
		for first := 0; first < s.Samples(r.Trials); first += trialsPerPart {
			parts = append(parts, part{k, first, min(first+trialsPerPart, s.Samples(r.Trials))})
		}
	}
	return &job.Plan{
		Parts: len(parts), Live: true,
		RunPart: func(i int) ([]float64, error) {
			return scenarios[parts[i].scenario].Trials(r.Seed, parts[i].first, parts[i].end), nil
		},
		Merge: func(done [][]float64) (*job.Result, error) {
			trials := make([][]float64, len(scenarios))
			for i, values := range done {
				trials[parts[i].scenario] = append(trials[parts[i].scenario], values...)
			}
			return studyResult(scenarios, trials), nil
		},
	}, nil
}

func (r *studyRequest) scenarios() ([]varstudy.Scenario, error) {
	wheat, _ := examples.Find("wheat")
	reading, err := formats.Read(wheat.File, wheat.Data(), formats.Options{})
	if err != nil {
		return nil, err
	}
	plots, yields := reading.Frame, make([]float64, reading.Frame.Len())
	for i, yield := range plots.Find("yield").Values {
		yields[int(plots.Find("row").Values[i]-1)*varstudy.WheatColumns+int(plots.Find("col").Values[i]-1)] = yield
	}
	scenarios, err := varstudy.Scenarios(yields, r.Seed)
	return slices.DeleteFunc(scenarios, func(s varstudy.Scenario) bool { return !slices.Contains(r.Populations, s.Population.Name) }), err
}

func designName(s varstudy.Scenario) string {
	if s.Systematic {
		return "systematic"
	}
	return "one-per-stratum"
}

func studyResult(scenarios []varstudy.Scenario, trials [][]float64) *job.Result {
	var summary, variances frame.Builder
	names := varstudy.Estimators()
	gains, finished := make([]float64, len(names)), 0
	var findings []say.Finding
	for k, s := range scenarios {
		keys := []frame.Cell{frame.Text("design", designName(s)), frame.Text("population", s.Population.Name), frame.Int("n", s.Sites())}
		variances.Row(append(keys, frame.Number("true_variance", s.TrueVariance()), frame.Number("anticipated_variance", s.AnticipatedVariance()))...)
		if len(trials[k]) == 0 {
			continue
		}
		scores := s.Scores(trials[k])
		for e, score := range scores {
			summary.Row(append(keys, frame.Text("estimator", names[e]), frame.Int("trials", len(trials[k])/len(names)),
				frame.Number("relative_bias", score.Bias), frame.Number("relative_bias_se", score.BiasError),
				frame.Number("relative_rmse", score.RMSE), frame.Number("efficiency_gain", score.Gain))...)
			gains[e] += score.Gain
		}
		if finished++; s.Population.Name == "MH" && !s.Systematic {
			own, simple := scores[0], scores[len(scores)-1]
			found := say.Finding{Kind: "relative-bias", Group: s.Population.Name}.Valued(own.Bias, math.NaN(),
				math.NaN())
			findings = append(findings, found.Said("With one wheat plot per stratum, the variogram estimator has a "+
				"relative bias of %s and a relative RMSE of %s. Ignoring the design gives %s and %s.",
				say.Fixed(own.Bias, 2), say.Fixed(own.RMSE, 2), say.Fixed(simple.Bias, 2), say.Fixed(simple.RMSE, 2)))
		}
	}
	if best := slices.Index(gains, slices.Max(gains)); finished > 0 {
		found := say.Finding{Kind: "efficiency-gain", Group: names[best], Unit: "%"}.
			Valued(gains[best]/float64(finished), math.NaN(), math.NaN())
		findings = append(findings, found.Said(
			"Over %s, %q gains most on the simple random sampling estimator: its RMSE is on average %s%% lower.",
			say.Count(finished, "scenario"), say.Text(names[best]), say.Fixed(gains[best]/float64(finished), 0)))
	}
	return &job.Result{
		Findings: findings,
		Tables:   []*frame.Frame{summary.Frame(schema.Benedetti.Name), variances.Frame("variances")},
		Figures:  rasters(scenarios),
		Messages: []say.Message{say.Note("reading-the-study", "Only the Gaussian fields have a known model, and so "+
			"an anticipated variance. Each simulated population is one realisation: compare its ranking with the "+
			"paper's, not its figures.")},
		Methods:   []string{"Variance estimators were compared with the exact design variance of the mean on the populations of Benedetti, Espa and Taufer (2017)."},
		Citations: []string{estimates.BenedettiCitation},
	}
}

// rasters has a figure of each population, for the map.
func rasters(scenarios []varstudy.Scenario) (figures []*frame.Frame) {
	for _, s := range scenarios {
		p := s.Population
		if !slices.ContainsFunc(figures, func(f *frame.Frame) bool { return f.Name == p.Name }) {
			figures = append(figures, &frame.Frame{Name: p.Name, Geometry: frame.NewPoints(p.Places()), Columns: []*frame.Column{frame.NumberColumn("value", p.Values)}})
		}
	}
	return figures
}
