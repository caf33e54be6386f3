package areas

import (
	"fmt"
	"math"
	"slices"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/internal/member"
	"quadrat/engine/job"
	"quadrat/internal/schema"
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
	name string
	// subject is the name in parts: a column, or one over another.
	subject    say.Phrase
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
		ctx.Say(say.Warning("moran-untested", "With these neighbours Moran's I is the same however the values are "+
			"arranged, so it has no test.%> Use fewer neighbours%s.", say.Setting("neighbours")))
	}
	result := &job.Result{
		Findings: p.verdict(moran, geary),
		Tables:   []*frame.Frame{p.globalTable(moran, geary), correlogramTable(lags, moran.Statistic)},
		Methods: []string{fmt.Sprintf("Spatial autocorrelation of %s was measured by Moran's I and Geary's c with binary weights, "+
			"neighbours being %s, and tested against their variances under randomisation.", p.name, p.neighbours.Phrase)},
		Citations: []string{citeMoran},
	}
	if moran.Z > 0 && moran.P < significance {
		result.Findings = append(result.Findings, p.reach(lags))
	}
	r.addWindows(ctx, p, result)
	if r.Zone != "" {
		err = r.addZones(ctx, p, result)
	}
	return result, err
}

func (r *structureRequest) load(ctx *job.Context) (*pattern, error) {
	data, err := member.LoadSites(ctx, r.Input)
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
	p := &pattern{name: name, rows: data.Frame, plane: data.Plane, neighbours: m, subject: say.Column(name)}
	if r.Size != "" {
		p.subject = say.F("%s/%s", say.Column(r.Var), say.Column(r.Size))
	}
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

// tested gives a finding its statistic and, where there is a test, its outcome.
func tested(found say.Finding, statistic, p float64) say.Finding {
	if !math.IsNaN(p) {
		found = found.Judged(p < significance)
	}
	return found.Valued(statistic, math.NaN(), math.NaN())
}

func (p *pattern) verdict(moran, geary autocorrelation.Test) []say.Finding {
	name := p.subject
	likeness := say.F("are not clearly more alike in %s than any two areas", name)
	if moran.P < significance {
		if likeness = say.F("are alike in %s", name); moran.Z < 0 {
			likeness = say.F("contrast in %s", name)
		}
	}
	first := tested(say.Finding{Kind: "moran-i", Variable: p.name}, moran.Statistic, moran.P)
	first.Text = say.F("Neighbouring areas %s: Moran's I is %s (%s) and Geary's c is %s (%s).", likeness,
		say.Fixed(moran.Statistic, 2), say.Text(pText(moran.P)), say.Fixed(geary.Statistic, 2),
		say.Text(pText(geary.P)))
	return []say.Finding{first, tested(say.Finding{Kind: "geary-c", Variable: p.name}, geary.Statistic, geary.P)}
}

func (p *pattern) reach(lags []autocorrelation.Lag) say.Finding {
	found := say.Finding{Kind: "reach", Variable: p.name, Unit: "steps", Estimate: new(float64(len(lags)))}
	reach := slices.IndexFunc(lags, func(lag autocorrelation.Lag) bool { return !(lag.Moran.Z > 0 && lag.Moran.P < significance) })
	if reach < 0 {
		return found.Said("The likeness is still clear %s away, the furthest measured.", say.Count(len(lags), "step"))
	}
	found.Estimate = new(float64(reach))
	return found.Said("The likeness is clear up to %s away.", say.Count(reach, "step"))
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
	return table.Frame(schema.Correlogram.Name)
}
