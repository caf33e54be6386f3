package prepare

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/job"
)

// attach gives each place the columns of the layer's polygon that it is in. The shapes are the
// layer's, in the frame's plane.
func (r *request) attach(ctx *job.Context, data *job.Dataset, layer *frame.Frame, shapes *frame.Geometry) (*change, error) {
	columns, err := r.columnsToAttach(layer, shapes)
	if err != nil {
		return nil, err
	}
	order := smallestFirst(shapes)
	done, covers, err := r.cut(ctx, data, shapes.Take(order))
	if err != nil {
		return nil, err
	}
	var bare extent
	for k, cover := range covers {
		if cover >= 0 {
			covers[k] = order[cover]
		} else {
			bare = extent{bare.rows + 1, bare.size + done.sizes[k]}
		}
	}
	if bare.rows == len(covers) {
		return nil, problem.New("none of the frame lies in its polygons").In(layer.Name).For("attach").
			Fix("Check that it is the right layer, and the coordinate systems of both files.")
	}
	if bare.rows > 0 {
		ctx.Say(say.Warning("layer-covers-part", "%s does not cover %s of the frame, where the new columns are "+
			"empty.%> To leave that out, keep inside it too.", say.File(layer.Name), unitOf(data).amount(bare.size)))
	}
	done.table = withColumns(ctx, done.table, layer.Name, columns, covers)
	added := done.table.Columns[len(data.Columns):]
	done.action = attached(frame.New("", added...).Names(), layer.Name)
	// Numbers are mostly measurements, unless they were asked for by name.
	done.strata = slices.DeleteFunc(slices.Clone(added), func(c *frame.Column) bool {
		return c.IsNumeric() && len(r.Columns) == 0 && len(added) > 1
	})
	return done, nil
}

func attached(columns []string, layer string) say.Phrase {
	return say.F("Attached %s from %s", columnList(columns), say.File(layer))
}

func (r *request) columnsToAttach(layer *frame.Frame, shapes *frame.Geometry) ([]*frame.Column, error) {
	columns, err := columnsNamed(layer, r.Columns, "columns")
	if len(r.Columns) == 0 {
		columns = layer.Columns
	}
	switch {
	case err != nil:
		return nil, err
	case shapes.Kind != frame.Polygons:
		return nil, problem.New("columns are attached from polygons, and these are %s", shapes.Kind).In(layer.Name).For("attach").
			Fix("Choose a layer of polygons, or join the table by a key.")
	case len(columns) == 0:
		return nil, problem.New("there are no columns to attach").In(layer.Name).For("attach").Fix("Choose another layer.")
	}
	return columns, nil
}

// cut makes a row of each feature's part in each polygon, and says which polygon that is, or -1.
func (r *request) cut(ctx *job.Context, data *job.Dataset, polygons *frame.Geometry) (*change, []int, error) {
	if data.Plane.Kind == frame.Points {
		covers, err := overlay.Locate(data.Plane, polygons, ctx.Progress)
		return &change{table: data.Frame, sizes: sizesOf(data.Plane, data.Len())}, covers, err
	}
	all, err := overlay.Cut(data.Plane, polygons, ctx.Progress)
	if err != nil {
		return nil, nil, err
	}
	warnOfFaults(ctx, data, all.List)
	slivers := r.newSlivers(data)
	pieces := slivers.absorb(all, polygons)
	done, covers := withPieces(data, all, pieces, nil), make([]int, len(pieces))
	for k, piece := range pieces {
		covers[k] = piece.Cover
	}
	done.reports = slivers.report(ctx, "joined to a neighbouring piece")
	return done, covers, nil
}
