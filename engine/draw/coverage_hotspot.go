package draw

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/internal/hotspot"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// hotSpotCentres is about how many places a hot spot is tried at, which gives its chance to about 0.002.
const hotSpotCentres = 1 << 17

// addHotSpot says how likely the sites are to hit a patch whose centre may be anywhere on the frame. The sites are in
// the frame's own coordinates, and replacements do not count.
func addHotSpot(ctx *job.Context, patch hotspot.Patch, data *job.Dataset, sites *frame.Frame, to *job.Result) error {
	placed, err := data.WithCells(sites)
	if err != nil {
		return err
	}
	var visited spatial.Places
	for i, x := range placed.Plane.X {
		if use := sites.Find(sitefile.Use); use == nil || !design.IsReplacement(use.Text(i)) {
			visited.X = append(visited.X, x)
			visited.Y = append(visited.Y, placed.Plane.Y[i])
		}
	}
	p, err := new(Options).populationFor(&job.Context{}, data,
		purpose{size: Size{N: []string{"1"}}, rule: candidateRule{least: hotSpotCentres, most: hotSpotCentres}})
	if err != nil {
		return err
	}
	centres, sizes := p.ground(hotSpotCentres)
	cells := p.cellAreas(sizes)
	where := "on the frame's " + p.Geometry.Kind.String()
	repeats := 1
	if cells != nil {
		where = "anywhere in the frame"
		repeats += hotSpotCentres / centres.Len()
	} else {
		cells = make([]float64, len(sizes))
	}
	hits := patch.Among(&visited)
	random := rng.New(0, "hot spot", 0)
	var found, whole float64
	for i, size := range sizes {
		// A centre may be anywhere in its cell. That also keeps the centres out of step with a grid of sites.
		side := math.Sqrt(cells[i])
		for range repeats {
			found += size * hits(centres.X[i]+side*(random.Float64()-0.5), centres.Y[i]+side*(random.Float64()-0.5))
			whole += size
		}
	}
	chance := found / whole
	finding := say.Finding{Kind: "hot-spot-chance", Estimate: new(100 * chance), Unit: "%"}.Said(
		"The chance that these sites find %s is %s, if its centre may be %s.", patch.Describe(data.LengthUnit()),
		hotspot.Percent(chance), say.Words(where))
	// It was asked for, so it follows the leading sentence.
	to.Findings = slices.Insert(to.Findings, min(1, len(to.Findings)), finding)
	return nil
}

// cellAreas is the ground round each place that has these sizes. It is nil for lines, and for points off any grid.
func (p *Population) cellAreas(sizes []float64) []float64 {
	if p.candidates.AreCells() || p.Geometry.Kind == frame.Polygons {
		areas := p.candidates.Own()
		if areas == nil {
			areas = slices.Clone(sizes)
		}
		floats.Scale(p.whole.Unit().InPlane, areas)
		return areas
	}
	if grid, _, regular := p.Lattice(); regular && p.Finite() {
		return slices.Repeat([]float64{-grid.Transform[1] * grid.Transform[5]}, len(sizes))
	}
	return nil
}
