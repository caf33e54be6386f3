package draw

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"quadrat/compute/balance"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

// study is section 5.1 of Wang and Zhu: the balance of designs on a square grid of points.
type study struct {
	Designs []string `flag:"designs" label:"Designs" help:"The paper compares one per stratum with GRTS and the local pivotal method." default:"srs,grts,one-per-stratum,lpm1,lpm2"`
	N       []int    `flag:"n" label:"Sample sizes" help:"The paper uses 25, 100 and 400." default:"25,100,400" min:"2"`
	Trials  int      `flag:"trials" label:"Trials" help:"Samples drawn for each design and size. The paper uses 1,000." default:"1000" min:"2" max:"1000000"`
	Side    int      `flag:"side" label:"Points along a side" help:"The paper's population is 100 by 100." default:"100" min:"2" max:"1000" group:"More settings"`
	job.Random
}

// Choices lists the designs that need no data of their own.
func (*study) Choices(flag string) []job.Choice {
	if flag == "designs" {
		return DesignChoices()[:len(spatialDesigns())]
	}
	return nil
}

// trialsInPart takes about a tenth of a second.
const trialsInPart = 20

type scenario struct {
	*Prepared
	n int
}

func (s *study) Plan(ctx *job.Context) (*job.Plan, error) {
	grid := frame.NewPoints(nil, nil)
	for k := range s.Side * s.Side {
		grid.Add(float64(k%s.Side), float64(k/s.Side))
	}
	population, err := (&Options{}).Population(ctx, &job.Dataset{Frame: &frame.Frame{Name: "the grid", Geometry: grid}, Plane: grid})
	if err != nil {
		return nil, err
	}
	var scenarios []scenario
	for _, n := range s.N {
		for _, name := range s.Designs {
			ready, err := population.Prepare(ctx, name, Size{N: []string{strconv.Itoa(n)}})
			if err != nil {
				return nil, err
			}
			scenarios = append(scenarios, scenario{ready, n})
		}
	}
	judge := balance.New(grid, nil)
	// Scenarios take turns, so that an early result has some trials of each.
	return &job.Plan{
		Parts: len(scenarios) * ((s.Trials + trialsInPart - 1) / trialsInPart),
		RunPart: func(i int) ([]float64, error) {
			return s.run(judge, scenarios[i%len(scenarios)], i/len(scenarios)*trialsInPart)
		},
		Merge: func(parts [][]float64) (*job.Result, error) { return s.result(scenarios, parts), nil },
		Live:  true,
	}, nil
}

func (s *study) run(judge *balance.Frame, c scenario, first int) (zetas []float64, err error) {
	for trial := first; trial < min(first+trialsInPart, s.Trials); trial++ {
		sites, err := c.Draw(rng.New(s.Seed, "balance "+c.Design.Name+" "+strconv.Itoa(c.n), trial))
		if err != nil {
			return nil, err
		}
		if len(sites) > 0 {
			zetas = append(zetas, balance.Zeta(judge.Shares(coordinates(sites))))
		}
	}
	return zetas, nil
}

// meanAndError is NaN where there are too few values.
func meanAndError(values []float64) (mean, stdError float64) {
	n := float64(len(values))
	mean = slice.Sum(values) / n
	for _, v := range values {
		stdError += (v - mean) * (v - mean)
	}
	return mean, math.Sqrt(stdError / (n - 1) / n)
}

func (s *study) result(scenarios []scenario, parts [][]float64) *job.Result {
	zetas, means, errors := make([][]float64, len(scenarios)), make([]float64, len(scenarios)), make([]float64, len(scenarios))
	for i, part := range parts {
		zetas[i%len(scenarios)] = append(zetas[i%len(scenarios)], part...)
	}
	for k := range scenarios {
		means[k], errors[k] = meanAndError(zetas[k])
	}
	var table frame.Builder
	var findings []say.Finding
	for k, c := range scenarios {
		cells := []frame.Cell{frame.Text("design", c.Design.Name), frame.Int("n", c.n), frame.Int("trials", len(zetas[k])),
			frame.Number("zeta", means[k]), frame.Number("zeta_se", errors[k])}
		row := means[k-k%len(s.Designs):][:len(s.Designs)]
		for _, name := range []string{"grts", "srs"} {
			if at := slices.Index(s.Designs, name); at >= 0 && row[at] > perfect {
				cells = append(cells, frame.Number("ratio_to_"+name, means[k]/row[at]))
			}
		}
		if table.Row(cells...); k%len(s.Designs) == slices.Index(row, slices.Min(row)) {
			findings = append(findings, s.verdict(c, row))
		}
	}
	return &job.Result{
		Findings: findings,
		Tables:   []*frame.Frame{table.Frame(schema.BalanceStudy.Name)},
		Methods: []string{fmt.Sprintf("Each design drew %s of each size from a grid of %d by %d points with equal probabilities (seed %d). "+
			"Balance was measured by ζ, the variance of the inclusion probability summed over each site's Voronoi polygon.", words.Count(s.Trials, "sample"), s.Side, s.Side, s.Seed)},
		Citations: []string{onePerStratumSource},
	}
}

func (s *study) verdict(best scenario, means []float64) say.Finding {
	least := slices.Min(means)
	sentence := say.F("With %s, %s is the most even, with a mean ζ of %s", say.Count(best.n, "site"),
		say.Words(best.Design.phrase), say.Digits(least, 2))
	if at := slices.Index(s.Designs, "srs"); at >= 0 && best.Design.Name != "srs" {
		sentence = say.F("%s against %s for a random sample", sentence, say.Digits(means[at], 2))
	}
	finding := say.Finding{Kind: spatialSpreadKind, By: "n", Group: strconv.Itoa(best.n)}
	return finding.Valued(least, math.NaN(), math.NaN()).Said("%s.", sentence)
}
