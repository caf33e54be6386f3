package draw

import (
	"math"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

const (
	usualCells = 2000
	mostCells  = 1_000_000
)

// SuitUnits takes lines or polygons as a list, with a note, if one of the designs draws only whole
// units and the user has not said what they are. Call it before Population.
func (o *Options) SuitUnits(ctx *job.Context, data *job.Dataset, designs ...string) {
	for _, name := range designs {
		if d, _ := lookup(name); d.traits.Areas && o.Units == "continuous" && data.Raster == nil && data.Plane != nil && data.Plane.Kind != frame.Points {
			o.Units = "list"
			ctx.Say(say.Note("features-as-units", "%s draws whole units, so each of the %s is one unit.",
				say.Words(d.Label), say.Words(data.Plane.Kind.String())))
		}
	}
}

// makeUnits turns lines or polygons into a list of units, each placed at its middle.
func (p *Population) makeUnits(ctx *job.Context) error {
	how := p.options.Units
	switch {
	case how == "" || how == "continuous":
		return nil
	case p.Finite() && how == "list":
		return nil
	case p.Finite():
		return problem.New("points cannot be cut into cells").In(p.Name).For("units").Fix("Use a frame of lines or polygons, or draw the points as they are.")
	case how == "list":
		p.list()
		return nil
	}
	return p.cutIntoCells(ctx)
}

func (p *Population) list() {
	middles := &frame.Geometry{Kind: frame.Points, CRS: p.Geometry.CRS}
	for i := range p.Len() {
		at := spatial.Middle(spatial.ShapeOf(p.Geometry, i))
		middles.Add(at.X, at.Y)
	}
	p.Outlines, p.Geometry = p.Geometry, middles
}

// spacingFor is the distance between the centres of cells that cut the frame into about count.
func (p *Population) spacingFor(count float64) float64 {
	if p.Geometry.Kind == frame.Lines {
		return p.Geometry.TotalMeasure() / count
	}
	return math.Sqrt(p.Geometry.TotalMeasure() / count)
}

// cutIntoCells makes a unit of each cell, with the columns of the feature that has most of it.
func (p *Population) cutIntoCells(ctx *job.Context) error {
	g, spacing := p.Geometry, p.options.UnitSize
	if spacing == 0 {
		spacing, _ = strconv.ParseFloat(strconv.FormatFloat(p.spacingFor(usualCells), 'g', 2, 64), 64)
	}
	if least := p.spacingFor(mostCells); spacing < least {
		return problem.New("cells %s %s apart would number over %s", words.Number(spacing), p.data.LengthUnit(), words.Int(mostCells)).
			For("unit-size").Fix("Give a distance of at least " + words.Digits(least*1.01, 3) + ".")
	}
	cut := spatial.Squares
	if p.options.Units == "hexagons" {
		cut = spatial.Hexagons
	}
	middles, outlines := &frame.Geometry{Kind: frame.Points, CRS: g.CRS}, frame.NewShapes(g.Kind)
	var rows []int
	var numbers, sizes []float64
	for k, pieces := range cut(spatial.Shapes(g), spacing) {
		largest, size := pieces[0], 0.0
		for _, piece := range pieces {
			if size += piece.Measure(); piece.Measure() > largest.Measure() {
				largest = piece
			}
		}
		at := spatial.Middle(pieces...)
		middles.Add(at.X, at.Y)
		spatial.AddFeature(outlines, pieces...)
		rows, numbers, sizes = append(rows, largest.Feature), append(numbers, float64(k+1)), append(sizes, size)
	}
	p.Geometry, outlines.CRS = nil, g.CRS
	p.keep(rows)
	p.Frame = p.With(frame.NumberColumn(frame.UnusedName("unit", p.Frame), numbers), frame.NumberColumn(frame.UnusedName("unit_size", p.Frame), sizes))
	p.Geometry, p.Outlines = middles, outlines
	ctx.Say(say.Note("frame-cut-into-cells", "The frame was cut into %s with centres %s %s apart. Each has the "+
		"columns of the feature that covers most of it.", say.Count(len(rows), "cell"), say.Number(spacing),
		say.Words(p.data.LengthUnit())))
	return nil
}
