package prepare

import (
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/job"
)

// clip keeps what is inside or outside a layer's shapes, which are in the frame's plane.
func (r *request) clip(ctx *job.Context, data *job.Dataset, step, layer string, shapes *frame.Geometry) (*change, error) {
	if err := r.checkMask(layer, shapes); err != nil {
		return nil, err
	}
	inside, action := step == "inside", r.clipAction(step, layer, data.LengthUnit())
	var done *change
	var reached bool
	if data.Plane.Kind == frame.Points {
		kept, err := overlay.Near(data.Plane, shapes, r.Distance, ctx.Progress)
		if err != nil {
			return nil, err
		}
		var empty []int
		for i, near := range kept {
			if reached, kept[i] = reached || near, near == inside; data.Plane.IsEmpty(i) {
				empty, kept[i] = append(empty, i), false
			}
		}
		warnOfEmpty(ctx, data, empty)
		done = takeRows(data, sizesOf(data.Plane, data.Len()), kept, action)
	} else {
		all, err := overlay.Clip(data.Plane, shapes, r.Distance, ctx.Progress)
		if err != nil {
			return nil, err
		}
		warnOfFaults(ctx, data, all.List)
		// A widened layer is no second drawing of the frame's boundaries, so what it leaves is no sliver.
		slivers, layerWidth := r.newSlivers(data), meanWidth(shapes, 0, shapes.Len())
		var kept []overlay.Piece
		for _, piece := range all.List {
			reached = reached || piece.Cover == 0
			switch {
			case (piece.Cover == 0) != inside:
			case r.Distance == 0 && slivers.isSliver(piece, func() float64 { return layerWidth }):
				slivers.found = append(slivers.found, piece)
			default:
				kept = append(kept, piece)
			}
		}
		done = withPieces(data, all, kept, action)
		done.reports = slivers.report(ctx, "left out")
	}
	switch {
	case !reached && inside:
		return nil, problem.New("none of the frame lies inside it").In(layer).For(step).
			Fix("Check that it is the right layer, the distance, and the coordinate systems of both files.")
	case !reached:
		ctx.Say(say.Warning("layer-misses-frame",
			"%s does not reach the frame.%> Check that it is the right layer, and the coordinate systems of both files.",
			say.File(layer)))
	}
	return done, nil
}

func (r *request) checkMask(layer string, shapes *frame.Geometry) error {
	if shapes.Kind != frame.Polygons && r.Distance <= 0 {
		return problem.New("%s have no inside", shapes.Kind).In(layer).For("distance").
			Fix("Give the distance round them that counts, such as 100.")
	}
	return nil
}

func (r *request) clipAction(step, layer, lengthUnit string) say.Phrase {
	verb := say.Words("Kept")
	if step == "outside" {
		verb = say.Words("Left out")
	}
	distance := say.F("%s %s", say.Digits(math.Abs(r.Distance), 8), say.Words(lengthUnit))
	switch {
	case r.Distance > 0:
		return say.F("%s what lies within %s of %s", verb, distance, say.File(layer))
	case r.Distance < 0:
		return say.F("%s what lies at least %s inside %s", verb, distance, say.File(layer))
	}
	return say.F("%s what lies inside %s", verb, say.File(layer))
}
