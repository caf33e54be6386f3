package prepare

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// shapeStep takes a step that depends on where things are: inside, outside, attach or repair.
func (r *request) shapeStep(ctx *job.Context, step string, data *job.Dataset) (*change, error) {
	if err := data.Located(); err != nil {
		return nil, err
	}
	if step == "repair" {
		return repair(ctx, data)
	}
	layer, err := ctx.LoadLayer(r.layer(step))
	if err != nil {
		return nil, err
	}
	if layer.Raster != nil {
		if done, err := r.readRaster(ctx, step, data, layer); done != nil || err != nil {
			return done, err
		}
	}
	table, shapes, err := r.shapesOfLayer(ctx, step, data, layer)
	if err != nil {
		return nil, err
	}
	if step != "attach" {
		return r.clip(ctx, data, step, layer.Name, shapes)
	}
	if layer.Raster != nil {
		// Its table has just the bands that were asked for, and each is a class, if only a number.
		chosen := *r
		chosen.Columns = table.Names()
		r = &chosen
	}
	return r.attach(ctx, data, table, shapes)
}

func (r *request) layer(step string) job.Input {
	return map[string]job.Input{"inside": r.Inside, "outside": r.Outside, "attach": r.Attach}[step]
}

// shapesOfLayer is the part of a layer that is near the frame, with its shapes in the frame's plane.
func (r *request) shapesOfLayer(ctx *job.Context, step string, data, layer *job.Dataset) (_ *frame.Frame, shapes *frame.Geometry, err error) {
	if layer.Raster == nil {
		layer = nearby(layer, data, math.Abs(r.Distance))
	} else if layer, err = r.outlined(ctx, step, data, layer); err != nil {
		return nil, nil, err
	}
	shapes, err = data.Align(ctx, layer)
	return layer.Frame, shapes, err
}

// nearby is the layer without the features that are far from the frame. A national layer would cost
// time, and its far side may have no place in the frame's plane.
func nearby(layer, data *job.Dataset, distance float64) *job.Dataset {
	const steps = 8
	bounds := data.Plane.Bounds()
	if layer.Geometry == nil || !(bounds.Width() >= 0) {
		return layer
	}
	bounds = padded(bounds, distance)
	probes := frame.NewPoints(nil, nil)
	for k := range (steps + 1) * (steps + 1) {
		probes.Add(bounds.MinX+bounds.Width()*float64(k%(steps+1))/steps, bounds.MinY+bounds.Height()*float64(k/(steps+1))/steps)
	}
	if probes = data.Own(probes); data.System != nil && layer.System != nil {
		probes = crs.Move(probes, data.System, layer.System)
	}
	bounds = probes.Bounds()
	bounds = padded(bounds, max(bounds.Width(), bounds.Height())/10)
	shifts := []float64{0}
	if system := cmp.Or(layer.System, data.System); system != nil && system.IsGeographic() {
		if shifts = []float64{0, -360, 360}; bounds.Width() > 180 {
			return layer
		}
	}
	if slices.ContainsFunc(probes.X, math.IsNaN) {
		return layer
	}
	rows := slices.DeleteFunc(slice.Sequence(layer.Len()), func(i int) bool {
		b := featureBounds(layer.Geometry, i)
		return !slices.ContainsFunc(shifts, func(shift float64) bool {
			return b.MinX+shift <= bounds.MaxX && b.MaxX+shift >= bounds.MinX && b.MinY <= bounds.MaxY && b.MaxY >= bounds.MinY
		})
	})
	if len(rows) == layer.Len() {
		return layer
	}
	near := *layer
	near.Frame = layer.Take(rows)
	return &near
}

func padded(b frame.Box, by float64) frame.Box {
	return frame.Box{MinX: b.MinX - by, MinY: b.MinY - by, MaxX: b.MaxX + by, MaxY: b.MaxY + by}
}

func featureBounds(g *frame.Geometry, i int) frame.Box {
	first, end := int32(i), int32(i+1)
	if g.Kind != frame.Points {
		first, end = g.Parts[g.Features[i]], g.Parts[g.Features[i+1]]
	}
	return frame.BoxOf(g.X[first:end], g.Y[first:end])
}

// smallestFirst orders polygons by their claim to ground that they share. The smaller has it, so
// that an inholding drawn on top of its surroundings is not lost.
func smallestFirst(polygons *frame.Geometry) []int {
	order, areas := slice.Sequence(polygons.Len()), sizesOf(polygons, polygons.Len())
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(areas[a]), math.Abs(areas[b])) })
	return order
}

// withPieces is the change that makes a row of each piece, with the columns of its feature.
func withPieces(data *job.Dataset, all *overlay.Pieces, pieces []overlay.Piece, action say.Phrase) *change {
	rows := make([]int, len(pieces))
	for k, piece := range pieces {
		rows[k] = piece.Feature
	}
	columns, plane := *data.Frame, all.Geometry(pieces)
	columns.Geometry, plane.CRS, plane.Ruler = nil, data.Plane.CRS, data.Plane.Ruler
	table := columns.Take(rows)
	table.Geometry = data.Own(plane)
	return &change{action: action, table: table, sizes: sizesOf(plane, len(rows))}
}

// wholeSizes adds up the pieces of each feature.
func wholeSizes(pieces []overlay.Piece, features int) []float64 {
	sizes := make([]float64, features)
	for _, piece := range pieces {
		sizes[piece.Feature] += piece.Size
	}
	return sizes
}

// tangled reports whether polygon i covers another area than its rings add up to, as a bow-tie does.
func tangled(g *frame.Geometry, i int, covered float64) bool {
	b := featureBounds(g, i)
	hairline := 1e-9 * (b.Width()*b.Width() + b.Height()*b.Height())
	return g.Kind == frame.Polygons && math.Abs(covered-g.Measure(i)) > 1e-5*covered+hairline
}

// warnOfFaults tells of the features that cutting found to be empty or tangled, and of columns that
// no longer fit the features that it made smaller.
func warnOfFaults(ctx *job.Context, data *job.Dataset, pieces []overlay.Piece) {
	var empty, crossed []int
	for i, size := range wholeSizes(pieces, data.Len()) {
		if size == 0 {
			empty = append(empty, i)
		} else if tangled(data.Plane, i, size) {
			crossed = append(crossed, i)
		}
	}
	warnOfEmpty(ctx, data, empty)
	if len(crossed) > 0 {
		ctx.Say(say.Warning("polygons-untangled",
			"Polygons of %s cross themselves (%s). They were untangled first, which changed their area.",
			say.File(data.Name), rowsOf(data.Frame, crossed)))
	}
	var numeric []string
	for _, c := range data.Columns {
		if c.IsNumeric() {
			numeric = append(numeric, c.Name)
		}
	}
	if len(numeric) > 0 && len(pieces) > data.Len()-len(empty) {
		ctx.Say(say.Note("values-not-shared-out",
			"Shapes that were cut keep their values of %s: a count, length or area among those is not shared out.",
			say.List(say.Each(say.Column, numeric))))
	}
}

func warnOfEmpty(ctx *job.Context, data *job.Dataset, rows []int) {
	if len(rows) > 0 {
		ctx.Say(say.Warning("empty-shapes-left-out",
			"%s has no shape, or one without any size, in %s. Such rows were left out.", say.File(data.Name),
			rowsOf(data.Frame, rows)))
	}
}
