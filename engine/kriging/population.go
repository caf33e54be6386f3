package kriging

import (
	"bytes"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
)

// population is the units that are summed, and what was measured at some of them. A frame of lines
// or polygons becomes the points of a grid. Sites that are no part of the frame follow, as units of no size.
type population struct {
	measured *measurements
	// unit is that of the values, and perIsUnits says that it gave the size which each value is for.
	unit       unit.Measure
	perIsUnits bool
	// source is the file whose rows and coordinates the units have.
	source *job.Dataset
	units  *frame.Frame
	x, y   []float64
	// values are as measured, and NaN where unsampled.
	values []float64
	// below marks the non-detects, and is nil if there are none.
	below []bool
	// density is what is modelled, and a unit counts in a total as size times its density.
	density, size []float64
	// grid is the number of grid points, or 0 for a finite population.
	grid int
	// listed is the number of units that are the frame's, and cell their spacing if they are a regular grid.
	listed int
	cell   float64
	// footprint is the area or length that a size of 1 stands for. It is 0 where the units are only counted.
	footprint float64
}

func (p *population) isNondetect(unit int) bool { return p.below != nil && p.below[unit] }

func (r *krigeRequest) population(ctx *job.Context) (*population, error) {
	measured, err := loadMeasurements(ctx, urgingDegrees(r.Input, r.separateFrame()), r.Var, r.trend, &r.Options)
	if err != nil {
		return nil, err
	}
	p := &population{measured: measured, source: measured.Dataset, values: measured.values, unit: r.measure(measured)}
	p.below = measured.below
	var sites *frame.Geometry
	var cells *cells
	sourceFlag := job.MainInput
	if r.separateFrame() || r.AroundSites {
		sourceFlag = "frame"
		if p.source, cells, err = r.frameFor(ctx, measured); err != nil {
			return nil, err
		}
		if sites, err = p.source.Align(ctx, measured.Dataset); err != nil {
			return nil, err
		}
		sites = centres(sites)
		if err := r.perFromUnit(p, cells != nil); err != nil {
			return nil, err
		}
		if cells != nil {
			p.cell = float64(cells.step) * math.Sqrt(cells.largest)
			p.footprint = cells.mean
		}
		switch {
		case r.Units && (cells == nil || cells.step == 1):
		case cells != nil && (r.Per != nil || cells.step > 1 || slices.Min(cells.areas) < cells.largest):
			return p, r.overRaster(ctx, p, sites, cells)
		case p.source.Plane.Kind != frame.Points:
			return p, r.overGrid(ctx, p, sites)
		}
	}
	if r.Per != nil || r.Grid != nil {
		ctx.Say(say.Warning("grid-not-used",
			"The grid's settings were not used, because the population is a list of units."))
	}
	places := centres(p.source.Plane)
	p.units, p.x, p.y, p.listed = p.source.Frame, places.X, places.Y, places.Len()
	for i := range places.Len() {
		if places.IsEmpty(i) {
			return nil, unplaced(p.units, i, sourceFlag)
		}
	}
	if sites != nil {
		switch err := p.match(sites); {
		case err == nil:
		case r.Units:
			return nil, err
		case cells != nil:
			return p, r.overRaster(ctx, p, sites, cells)
		default:
			return p, r.overPoints(ctx, p, sites, err)
		}
	}
	p.size, err = r.areas(p.units)
	p.density = ratios(p.values, p.size)
	return p, err
}

// separateFrame is false when the sites' file is given as its own frame, as the page does by default.
func (r *krigeRequest) separateFrame() bool {
	return r.Frame.Given() && (r.Frame.File.Name != r.Input.File.Name || r.Frame.File.Key != r.Input.File.Key || !bytes.Equal(r.Frame.File.Data, r.Input.File.Data))
}

func ratios(values, areas []float64) []float64 {
	density := make([]float64, len(areas))
	for i, area := range areas {
		density[i] = values[i] / area
	}
	return density
}

// areas reads the unit areas, which are 1 unless a column is named.
func (r *krigeRequest) areas(rows *frame.Frame) ([]float64, error) {
	if r.Area == "" {
		return slices.Repeat([]float64{1}, rows.Len()), nil
	}
	areas, err := rows.Numbers(r.Area, "area")
	if bad := slices.IndexFunc(areas, func(v float64) bool { return !(v > 1/largest && v < largest) }); bad >= 0 {
		return nil, rows.Fault(bad, r.Area, "the area is missing or not positive").For("area").Fix("Give every unit an area above zero.")
	}
	return areas, err
}

// slack is how far a site may lie from its unit, as a share of the frame's diagonal. It allows for
// coordinates that were rounded or read from a GPS.
const slack = 1e-3

// match gives each measurement to the frame's unit at its place. Where units share a place, sites
// there take them in order.
func (p *population) match(sites *frame.Geometry) error {
	box := p.source.Plane.Bounds()
	reach := slack * frame.Distance(box.Width(), box.Height())
	locate := p.locator()
	p.values = slices.Repeat([]float64{math.NaN()}, len(p.x))
	p.below = make([]bool, len(p.x))
	for _, i := range p.measured.rows {
		candidates, gap := locate(sites.X[i], sites.Y[i])
		if !(gap <= reach) {
			return p.measured.Fault(i, "", "the site is %s from the nearest unit of %s", distance(p.source, gap), p.source.Name).
				For("frame").Fix("Use the frame that the sites were drawn from, and check both coordinate systems.")
		}
		free := slices.IndexFunc(candidates, func(unit int) bool { return math.IsNaN(p.values[unit]) })
		if free < 0 {
			return p.measured.Fault(i, p.measured.name, "an earlier row already measures this unit (row %d of %s)", p.units.SourceRow(candidates[0]), p.source.Name).
				For(job.MainInput).Fix("Keep one value for each unit: choose one visit, or average them.")
		}
		p.values[candidates[free]] = p.measured.values[i]
		p.below[candidates[free]] = p.measured.below != nil && p.measured.below[i]
	}
	return nil
}

// locator returns a function that lists the units nearest a place, and their distance from it.
func (p *population) locator() func(x, y float64) ([]int, float64) {
	tree := spatial.NewTree(p.x, p.y)
	var shapes *spatial.Finder
	if p.source.Plane.Kind != frame.Points {
		shapes = new(spatial.NewFinder(p.source.Plane))
	}
	return func(x, y float64) ([]int, float64) {
		closest := tree.Closest(x, y)
		if closest.Row < 0 {
			return nil, math.Inf(1)
		}
		// A shape's centre stands for it even when it lies outside the shape.
		if shapes != nil && closest.Squared > 1e-12*p.source.Plane.Measure(closest.Row) {
			unit, gap := shapes.Nearest(x, y)
			return []int{unit}, gap
		}
		var units []int
		for _, same := range tree.Within(p.x[closest.Row], p.y[closest.Row], 0, nil) {
			units = append(units, same.Row)
		}
		return units, math.Sqrt(closest.Squared)
	}
}
