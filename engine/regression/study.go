package regression

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/regress/wangzhu"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// Study is the simulation behind Tables 2 and 3 of Wang and Zhu.
type Study struct {
	N          []int     `flag:"n" label:"Sample sizes" help:"Square numbers. The paper has 400 and 900, and one run of 6400." default:"400,900" min:"100" max:"10000"`
	Ranges     []float64 `flag:"ranges" label:"Ranges of correlation" help:"The distance at which errors become independent. Strata are 1.2 wide." default:"1,2" min:"0.1" max:"10"`
	Designs    []string  `flag:"designs" label:"Designs" help:"How sites are placed. Independent sites are always simulated as the yardstick of efficiency." default:"uniform,normal" enum:"uniform=One per stratum: uniform,normal=One per stratum: near the centre,independent=Independent sites"`
	Trials     int       `flag:"trials" label:"Trials" help:"Samples drawn for each scenario." default:"1000" min:"10" max:"100000"`
	Replicates int       `flag:"replicates" label:"Replicates" help:"Bootstrap resamples of each sample." default:"1000" min:"50" max:"100000"`
	Automatic  bool      `flag:"default-blocks" label:"Choose blocks as an analysis does" help:"Offer each trial the default sizes of a regression in place of the paper's." group:"More settings"`
	Blocks     []float64 `flag:"blocks" label:"Block sizes" help:"Leave empty for the paper's: 2 and 3 for 400 sites, 3 and 4 for 900, 10 for 6400." min:"0.5" when:"!default-blocks" group:"More settings"`
	Conf       float64   `flag:"conf" label:"Confidence level (%)" help:"The paper's intervals are at 90%." default:"90" min:"50" max:"99.999" group:"More settings"`
	job.Random
}

// trialsPerPart keeps a part of the paper's scenarios near a tenth of a second.
const trialsPerPart = 10

var studyTerms = []string{"intercept", "slope"}

// Plan deals the trials out scenario by scenario in turn, so that all the results fill in together.
func (s *Study) Plan(*job.Context) (*job.Plan, error) {
	experiments, err := s.experiments()
	if err != nil {
		return nil, err
	}
	return &job.Plan{
		Parts: len(experiments) * ((s.Trials + trialsPerPart - 1) / trialsPerPart),
		Live:  true,
		RunPart: func(i int) (records []float64, err error) {
			first := i / len(experiments) * trialsPerPart
			for trial := first; trial < min(first+trialsPerPart, s.Trials) && err == nil; trial++ {
				records, err = experiments[i%len(experiments)].Trial(trial, records)
			}
			return records, err
		},
		Merge: func(parts [][]float64) (*job.Result, error) {
			records := make([][]float64, len(experiments))
			for i, part := range parts {
				records[i%len(experiments)] = append(records[i%len(experiments)], part...)
			}
			return s.result(experiments, records), nil
		},
	}, nil
}

// experiments lists the scenarios, with the independent design first for each size and range.
func (s *Study) experiments() (all []*wangzhu.Experiment, err error) {
	for _, n := range slice.Distinct(s.N) {
		for _, reach := range slice.Distinct(s.Ranges) {
			for _, design := range slice.Distinct(append([]string{string(wangzhu.Independent)}, s.Designs...)) {
				scenario := wangzhu.Scenario{Design: wangzhu.Design(design), N: n, Range: reach, Replicates: s.Replicates, Level: s.Conf / 100}
				switch {
				case !slices.Contains(s.Designs, design):
				case s.Automatic:
					scenario.DefaultBlocks = true
				case len(s.Blocks) > 0:
					scenario.Blocks = slice.Distinct(s.Blocks)
				default:
					scenario.Blocks = wangzhu.PaperBlocks(n)
				}
				experiment, err := wangzhu.Prepare(scenario, s.Seed)
				if err != nil {
					return nil, err
				}
				all = append(all, experiment)
			}
		}
	}
	return all, nil
}

func (s *Study) result(experiments []*wangzhu.Experiment, records [][]float64) *job.Result {
	var summary, efficiency frame.Builder
	yardsticks := make([]wangzhu.Summary, len(studyTerms))
	for i, e := range experiments {
		for term, name := range studyTerms {
			found := e.Summarise(records[i], term)
			key := []frame.Cell{frame.Text("design", string(e.Design)), frame.Int("n", e.N), frame.Number("range", e.Range), frame.Text("term", name)}
			if e.Design == wangzhu.Independent {
				yardsticks[term] = found
			}
			if found.Trials == 0 {
				continue
			}
			addPerformance(&summary, key, e.Scenario, term, found)
			if yardstick := yardsticks[term]; e.Design != wangzhu.Independent && yardstick.Trials > 0 {
				efficiency.Row(append(key, frame.Int("trials", found.Trials), frame.Number("variance", found.Variance),
					frame.Number("independent_variance", yardstick.Variance), frame.Number("efficiency", found.Variance/yardstick.Variance),
					frame.Number("observed_efficiency", found.Observed/yardstick.Observed), frame.Number("paper_efficiency", e.PaperEfficiency(term)))...)
			}
		}
	}
	result := &job.Result{Tables: []*frame.Frame{summary.Frame(schema.WangZhu.Name),
		efficiency.Frame(schema.WangZhuEfficiency.Name)}, Citations: []string{wangZhu, hall}}
	result.Findings = s.findings(result.Tables[0], result.Tables[1])
	result.Messages = []say.Message{say.Note("reading-the-study", "A cell is empty where it does not apply or the "+
		"paper gives no figure. The paper prints RMSE times 100; here it is as it is.")}
	result.Methods = []string{fmt.Sprintf("The model Y = 1 + log(1 + |x|) + Z, with Z a Gaussian field of spherical covariance, was simulated %s "+
		"for each design, sample size and range, and each sample was resampled %s by blocks (Wang and Zhu). "+
		"True variances are the mean over samples of the exact variance given the sites.", words.Count(s.Trials, "time"), words.Count(s.Replicates, "time"))}
	return result
}

// The values of the summary's method column.
const (
	fixedMethod = "bootstrap"
	hallMethod  = "hall"
	naiveMethod = "naive"
)

func addPerformance(table *frame.Builder, key []frame.Cell, s wangzhu.Scenario, term int, found wangzhu.Summary) {
	add := func(method string, block, share float64, p wangzhu.Performance) {
		if p.Trials == 0 {
			return
		}
		paper := s.Paper(block, term)
		table.Row(slices.Concat(key, []frame.Cell{
			frame.Text("method", method), frame.Number("block", block), frame.Int("trials", found.Trials),
			frame.Number("rmse", p.RMSE), frame.Number("relative_bias", p.RelativeBias),
			frame.Number("coverage", p.Coverage), frame.Number("normal_coverage", p.NormalCoverage), frame.Number("chosen", share),
			frame.Number("paper_rmse", paper.RMSE), frame.Number("paper_relative_bias", paper.RelativeBias), frame.Number("paper_coverage", paper.Coverage),
			frame.Int("failures", found.Trials-p.Trials), frame.Int("dropped_replicates", p.Dropped),
		})...)
	}
	none := math.NaN()
	for b, size := range s.Blocks {
		share := found.Blocks[b].Share
		if len(s.Blocks) == 1 {
			share = none
		}
		add(fixedMethod, size, share, found.Blocks[b])
	}
	add(hallMethod, none, none, found.Chosen)
	add("hall-unscaled", none, none, found.Printed)
	if len(found.Blocks) > 0 {
		add(naiveMethod, none, none, found.Naive)
	}
}

func (s *Study) findings(summary, efficiency *frame.Frame) []say.Finding {
	if summary.Len() == 0 {
		return []say.Finding{{Kind: say.Remark, Text: say.Words("The first trials are running.")}}
	}
	methods, coverage := summary.Find("method"), summary.Find("coverage").Values
	var bootstrap, naive, gaps []float64
	for i, paper := range summary.Find("paper_coverage").Values {
		switch methods.Text(i) {
		case fixedMethod, hallMethod:
			bootstrap = append(bootstrap, coverage[i])
		case naiveMethod:
			naive = append(naive, coverage[i])
		}
		if !math.IsNaN(paper) {
			gaps = append(gaps, math.Abs(coverage[i]-paper))
		}
	}
	findings := []say.Finding{say.Finding{Kind: "coverage"}.Said(
		"Block-bootstrap %s%% intervals held the true coefficient in %s of trials, and naive intervals in %s.",
		say.Digits(s.Conf, 8), say.Text(percentSpan(bootstrap)), say.Text(percentSpan(naive)))}
	if efficiency.Len() > 0 {
		findings = append(findings, say.Finding{Kind: "efficiency"}.Said(
			"One site per stratum gave %s of the variance of independent sites.",
			say.Text(percentSpan(efficiency.Find("efficiency").Values))))
	}
	if len(gaps) > 0 {
		level, trials := s.Conf/100, slices.Min(summary.Find("trials").Values)
		findings = append(findings, say.Finding{Kind: "agreement-with-paper"}.Said("Coverage is within %s of the "+
			"paper's in all %s cells that it reports; the standard error of each difference is about %s.",
			say.Fixed(slices.Max(gaps), 3), say.Int(len(gaps)),
			say.Fixed(math.Sqrt(level*(1-level)*(1/trials+1.0/1000)), 3)))
	}
	return findings
}

// percentSpan reads "82% to 90%".
func percentSpan(shares []float64) string {
	if len(shares) == 0 {
		return "none"
	}
	low, high := words.Fixed(100*slices.Min(shares), 0), words.Fixed(100*slices.Max(shares), 0)
	if low == high {
		return low + "%"
	}
	return low + "% to " + high + "%"
}
