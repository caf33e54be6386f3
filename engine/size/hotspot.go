package size

import (
	"cmp"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/draw"
	"quadrat/engine/internal/hotspot"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

type forHotSpot struct {
	hotspot.Patch
	Area    float64 `flag:"area" label:"Area to search (m²)" min:"0" max:"1e15" when:"hot-spot" help:"A hectare is 10,000 m². If you leave it empty, it is the area of the frame."`
	Chance  float64 `flag:"chance" label:"Chance of finding it (%)" default:"95" min:"1" max:"100" when:"hot-spot;!spacing" help:"How sure you want to be that at least one site falls in the hot spot."`
	Lattice string  `flag:"lattice" label:"Pattern" default:"square" enum:"square=Square,triangular=Triangular" when:"hot-spot" help:"A triangular grid needs somewhat fewer sites than a square one."`
	Spacing float64 `flag:"spacing" label:"Or a distance between sites (m)" min:"0.001" max:"1e7" when:"hot-spot" help:"If the grid is already decided, the result is its chance of finding the hot spot."`
}

// searchedArea gives the frame too, unless the area was typed.
func (r *request) searchedArea(ctx *job.Context) (float64, *job.Dataset, error) {
	if r.Area > 0 {
		return r.Area, nil, nil
	}
	unknown := problem.New("the area to search is not known").For("area").
		Fix("Give it in square metres, or give a frame of polygons or a raster that has a coordinate system.")
	if !r.Frame.Given() {
		return 0, nil, unknown
	}
	data, err := ctx.LoadLayer(r.Frame)
	if err != nil {
		return 0, nil, err
	}
	if data.LengthUnit() != "m" || data.Raster == nil && data.Plane.Kind != frame.Polygons {
		return 0, nil, unknown
	}
	whole, err := sampling.Of(data)
	if err != nil {
		return 0, nil, err
	}
	parts, err := whole.Parts(ctx, sampling.Query{})
	if err != nil {
		return 0, nil, err
	}
	return parts.Extent().Size * whole.Unit().InPlane, data, nil
}

// mostOnFrame is the largest grid that is tried on the frame.
const mostOnFrame = 500_000

// grid has so many sites, each with a cell of so many squared spacings.
type grid struct {
	n, cell, spacing, chance float64
	withEdges                bool
}

// gridFor starts from the closed form. On a frame it adds the sites that the edges need.
func (r *request) gridFor(lattice string, area float64, data *job.Dataset) (grid, error) {
	triangular := lattice == "triangular"
	g := grid{cell: 1, spacing: cmp.Or(r.Spacing, r.Patch.Spacing(r.Chance/100, triangular))}
	if triangular {
		g.cell = math.Sqrt(3) / 2
	}
	g.n = math.Ceil(area / (g.cell * g.spacing * g.spacing) * (1 - 1e-12))
	g.chance = r.OnGrid(g.spacing, triangular)
	if g.withEdges = data != nil && g.n <= mostOnFrame; !g.withEdges {
		return g, nil
	}
	wanted := r.Chance / 100
	if r.Spacing > 0 {
		wanted = 0
	}
	n, least, err := draw.GridFor(r.Patch, data, lattice, int(g.n), wanted)
	if err != nil {
		return g, problem.New("no grid that can be drawn on this frame has that chance").For("hot-spot").
			Fix("Accept a larger hot spot or a lower chance. A raster has only one site in a cell, so polygons do better.")
	}
	g.n = float64(n)
	g.chance = cmp.Or(wanted, math.Floor(100*least)/100)
	g.spacing = cmp.Or(r.Spacing, math.Sqrt(area/g.n/g.cell))
	return g, nil
}

// hotSpotGrid answers "Which grid finds a patch of this size?"
func (r *request) hotSpotGrid(ctx *job.Context) (*job.Result, error) {
	if r.Margin+r.Change+r.Trend != "" {
		return nil, problem.New("a hot spot and a margin, change or trend are different questions").For("hot-spot").
			Fix("Ask one of them at a time.")
	}
	area, data, err := r.searchedArea(ctx)
	if err != nil {
		return nil, err
	}
	g, err := r.gridFor(r.Lattice, area, data)
	if err != nil {
		return nil, err
	}
	var size, curve frame.Builder
	size.Row(frame.Number("n", g.n), frame.Number("spacing", g.spacing), frame.Number("chance", 100*g.chance))
	for step := 1.0; step <= 40; step++ {
		sites := math.Ceil(g.n * step / 25)
		curve.Row(frame.Number("n", sites),
			frame.Number("chance", 100*r.OnGrid(math.Sqrt(area/sites/g.cell), r.Lattice == "triangular")))
	}
	chance := say.F("%s away from the edges, and less near them", hotspot.Percent(g.chance))
	ground := "on an endless grid"
	if g.withEdges {
		chance = say.F("%s or more, edges included", asked(g.chance))
		ground = "in the frame, and the grid was tried there from several random starts"
	}
	squareMetres, _ := unit.SizeOf("m2")
	findings := []say.Finding{say.Finding{Kind: "hot-spot-grid", Estimate: &g.n, Unit: "sites"}.Said(
		"A %s grid with sites %s m apart takes about %s to cover %s. Its chance of finding %s is %s.",
		say.Words(r.Lattice), say.Digits(g.spacing, 3), say.Count(int(min(g.n, 1e15)), "site"),
		say.Text(meaning.Amount(squareMetres, area, area)), r.Describe("m"), chance)}
	if r.Lattice == "square" && r.Spacing == 0 {
		if other, err := r.gridFor("triangular", area, data); err == nil && other.n < 0.99*g.n {
			findings = append(findings, valued(otherPlans, other.n).Said("A triangular grid does as well with %s, "+
				"which is %s fewer.", say.Count(int(min(other.n, 1e15)), "site"), say.Percent(1-other.n/g.n)))
		}
	}
	ctx.Say(say.Note("hot-spot-assumptions", "This assumes that a sample inside the hot spot always shows it."))
	return &job.Result{
		Findings: findings,
		Methods: []string{"The hot spot was taken to be an ellipse that is equally likely to lie anywhere, in any " +
			"direction, " + ground + ". It is found if a site lies inside it."},
		Tables:  []*frame.Frame{size.Frame(schema.Size.Name)},
		Figures: []*frame.Frame{curve.Frame(schema.HotSpotCurve.Name)},
	}, nil
}
