package areas

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
)

type structureRequest struct {
	Input job.Input `flag:"input" label:"Areas" help:"Polygons, or points, with a value for each." required:"true"`
	Var   string    `flag:"var" label:"Variable" help:"The value whose pattern is measured." column:"numeric" required:"true"`
	Size  string    `flag:"size" label:"Divide by" help:"Turns a count into a rate or a proportion." column:"numeric"`
	Zone  string    `flag:"zone" label:"Zones" help:"Adds Moran's I within each zone, and the share of the variance that zones explain (q)." column:"category"`

	adjacency.Options `group:"Neighbours"`

	Lags   int `flag:"lags" label:"Lags" help:"How many steps between neighbours the correlogram covers." default:"6" min:"1" max:"50" group:"More settings"`
	Window int `flag:"window" label:"Window size" help:"How many areas each moving window holds." default:"25" min:"8" max:"500" group:"More settings"`
	job.Random
}

// significance is the level at which the sentences call something more than chance.
const significance = 0.05

// pattern is a variable on the rows that have it.
type pattern struct {
	name       string
	y          []float64
	rows       *frame.Frame
	plane      *frame.Geometry
	neighbours *adjacency.Map
}

func (r *structureRequest) Run(ctx *job.Context) (*job.Result, error) {
	p, err := r.load(ctx)
	if err != nil {
		return nil, err
	}
	nb := p.neighbours.Neighbours
	moran, geary, lags := autocorrelation.Moran(p.y, nb), autocorrelation.Geary(p.y, nb), autocorrelation.Correlogram(p.y, nb, r.Lags)
	if math.IsNaN(moran.P) {
		ctx.Warn("With these neighbours Moran's I is the same however the values are arranged, so it has no test. Use fewer neighbours (--neighbours).")
	}
	result := &job.Result{
		Summary: []string{p.verdict(moran, geary)},
		Tables:  []*frame.Frame{p.globalTable(moran, geary), correlogramTable(lags, moran.Statistic)},
		Methods: []string{fmt.Sprintf("Spatial autocorrelation of %s was measured by Moran's I and Geary's c with binary weights, "+
			"neighbours being %s, and tested against their variances under randomisation.", p.name, p.neighbours.Phrase)},
		Citations: []string{citeMoran},
	}
	if moran.Z > 0 && moran.P < significance {
		result.Summary = append(result.Summary, reachSentence(lags))
	}
	r.addWindows(ctx, p, result)
	if r.Zone != "" {
		err = r.addZones(ctx, p, result)
	}
	return result, err
}

func (r *structureRequest) load(ctx *job.Context) (*pattern, error) {
	data, err := ctx.Load(r.Input)
	if err != nil {
		return nil, err
	}
	name, values, err := adjacency.Ratio(data.Frame, r.Var, "var", r.Size, "size")
	if err != nil {
		return nil, err
	}
	m, err := r.Find(ctx, data)
	if err != nil {
		return nil, err
	}
	p := &pattern{name: name, rows: data.Frame, plane: data.Plane, neighbours: m}
	kept, y, nb := adjacency.Observed(ctx, data.Frame, name, values, m.Neighbours)
	if p.y, m.Neighbours = y, nb; len(kept) < data.Len() {
		p.rows, p.plane = data.Take(kept), data.Plane.Take(kept)
	}
	fault := problem.New("").In(data.Name).At(0, r.Var).For("var")
	switch {
	case len(y) < 4:
		fault.Cause = fmt.Sprintf("only %s a value, and the tests need 4", words.Count(len(y), "row has", "rows have"))
	case slices.Min(y) == slices.Max(y):
		fault.Cause = "every area has the same value, so there is no pattern to measure"
	case nb.Links() == 0:
		fault.Cause = "no two neighbours both have a value"
	default:
		return p, nil
	}
	return nil, fault.Fix("Choose a variable that is known for most areas and differs between them.")
}

func pText(p float64) string {
	switch {
	case math.IsNaN(p):
		return "no test"
	case p < 0.001:
		return "p < 0.001"
	}
	return "p = " + words.Digits(p, 2)
}

func (p *pattern) verdict(moran, geary autocorrelation.Test) string {
	finding := "are not clearly more alike in %s than any two areas"
	if moran.P < significance {
		if finding = "are alike in %s"; moran.Z < 0 {
			finding = "contrast in %s"
		}
	}
	return fmt.Sprintf("Neighbouring areas "+finding+": Moran's I is %s (%s) and Geary's c is %s (%s).",
		p.name, words.Fixed(moran.Statistic, 2), pText(moran.P), words.Fixed(geary.Statistic, 2), pText(geary.P))
}

func reachSentence(lags []autocorrelation.Lag) string {
	reach := slices.IndexFunc(lags, func(lag autocorrelation.Lag) bool { return !(lag.Moran.Z > 0 && lag.Moran.P < significance) })
	if reach < 0 {
		return fmt.Sprintf("The likeness is still clear %s away, the furthest measured.", words.Count(len(lags), "step"))
	}
	return fmt.Sprintf("The likeness is clear up to %s away.", words.Count(reach, "step"))
}

func testCells(name string, t autocorrelation.Test) []frame.Cell {
	return []frame.Cell{
		frame.Number(name, t.Statistic), frame.Number(name+"_expected", t.Expected), frame.Number(name+"_variance", t.Variance),
		frame.Number(name+"_z", t.Z), frame.Number(name+"_p", t.P),
	}
}

func (p *pattern) globalTable(moran, geary autocorrelation.Test) *frame.Frame {
	var table frame.Builder
	table.Row(slices.Concat([]frame.Cell{
		frame.Text("contiguity", p.neighbours.Rule), frame.Int("areas", len(p.y)), frame.Int("links", p.neighbours.Links()),
		frame.Int("islands", len(p.neighbours.Islands())),
	}, testCells("moran", moran), testCells("geary", geary))...)
	return table.Frame("autocorrelation")
}

// correlogramTable sets each lag beside γ^lag, which is what DUST assumes.
func correlogramTable(lags []autocorrelation.Lag, gamma float64) *frame.Frame {
	var table frame.Builder
	for _, lag := range lags {
		table.Row(slices.Concat([]frame.Cell{frame.Int("lag", lag.Order), frame.Int("links", lag.Links)}, testCells("moran", lag.Moran),
			[]frame.Cell{frame.Number("geary", lag.Geary), frame.Number("dust_assumes", math.Pow(max(gamma, 0), float64(lag.Order)))})...)
	}
	return table.Frame("correlogram")
}
