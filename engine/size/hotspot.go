package size

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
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

func (r *request) searchedArea(ctx *job.Context) (float64, error) {
	if r.Area > 0 {
		return r.Area, nil
	}
	unknown := problem.New("the area to search is not known").For("area").
		Fix("Give it in square metres, or give a frame of polygons or a raster that has a coordinate system.")
	if !r.Frame.Given() {
		return 0, unknown
	}
	data, err := ctx.LoadLayer(r.Frame)
	if err != nil {
		return 0, err
	}
	if data.LengthUnit() != "m" || data.Raster == nil && data.Plane.Kind != frame.Polygons {
		return 0, unknown
	}
	whole, err := sampling.Of(data)
	if err != nil {
		return 0, err
	}
	parts, err := whole.Parts(ctx, sampling.Query{})
	if err != nil {
		return 0, err
	}
	return parts.Extent().Size * whole.Unit().InPlane, nil
}

// hotSpotGrid answers "Which grid finds a patch of this size?"
func (r *request) hotSpotGrid(ctx *job.Context) (*job.Result, error) {
	if r.Margin+r.Change+r.Trend != "" {
		return nil, problem.New("a hot spot and a margin, change or trend are different questions").For("hot-spot").
			Fix("Ask one of them at a time.")
	}
	area, err := r.searchedArea(ctx)
	if err != nil {
		return nil, err
	}
	triangular := r.Lattice == "triangular"
	// cell is the area of one site in a grid of spacing 1.
	cell := 1.0
	if triangular {
		cell = math.Sqrt(3) / 2
	}
	spacing := r.Spacing
	if spacing == 0 {
		spacing = r.Patch.Spacing(r.Chance/100, triangular)
	}
	n := math.Ceil(area / (cell * spacing * spacing) * (1 - 1e-12))
	chance := r.OnGrid(spacing, triangular)
	var size, curve frame.Builder
	size.Row(frame.Number("n", n), frame.Number("spacing", spacing), frame.Number("chance", 100*chance))
	for step := 1.0; step <= 40; step++ {
		sites := math.Ceil(n * step / 25)
		curve.Row(frame.Number("n", sites),
			frame.Number("chance", 100*r.OnGrid(math.Sqrt(area/sites/cell), triangular)))
	}
	squareMetres, _ := unit.SizeOf("m2")
	answer := say.Finding{Kind: "hot-spot-grid", Estimate: &n, Unit: "sites"}.Said(
		"A %s grid with sites %s m apart takes %s to cover %s. Its chance of finding %s is %s.",
		say.Words(r.Lattice), say.Digits(spacing, 3), say.Count(int(min(n, 1e15)), "site"),
		say.Text(meaning.Amount(squareMetres, area, area)), r.Describe("m"), hotspot.Percent(chance))
	ctx.Say(say.Note("hot-spot-assumptions", "This assumes that a sample inside the hot spot always shows it. Near "+
		"the edge of the area a hot spot is missed more often, so check the chance of the sites that you draw."))
	return &job.Result{
		Findings: []say.Finding{answer},
		Methods: []string{"The hot spot was taken to be an ellipse that is equally likely to lie anywhere, in any " +
			"direction, on an endless grid. It is found if a site lies inside it."},
		Tables:  []*frame.Frame{size.Frame(schema.Size.Name)},
		Figures: []*frame.Frame{curve.Frame(schema.HotSpotCurve.Name)},
	}, nil
}
