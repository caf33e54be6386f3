package prepare

import (
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
)

// shapeStep takes a step that depends on where things are: inside, outside, attach or repair.
func (r *request) shapeStep(ctx *job.Context, step string, data *job.Dataset) (*change, error) {
	if err := data.Located(); err != nil {
		return nil, err
	}
	if step == "repair" || data.Plane.Kind != frame.Points || r.Distance != 0 {
		return nil, problem.New("this step takes points, and no distance").For(step).Fix("Choose a frame of points.")
	}
	layer, err := ctx.Load(map[string]job.Input{"inside": r.Inside, "outside": r.Outside, "attach": r.Attach}[step])
	if err != nil {
		return nil, err
	}
	shapes, err := data.Align(ctx, layer)
	if err != nil {
		return nil, err
	}
	if shapes.Kind != frame.Polygons {
		return nil, problem.New("the layer has no polygons").In(layer.Name).For(step).Fix("Choose one that has.")
	}
	locator, sizes := spatial.NewLocator(shapes), sizesOf(data.Plane, data.Len())
	rows, kept := make([]int, data.Len()), make([]bool, data.Len())
	for i := range rows {
		rows[i] = locator.Locate(data.Plane.X[i], data.Plane.Y[i])
		kept[i] = (rows[i] >= 0) == (step == "inside")
	}
	if step == "attach" {
		table := withColumns(ctx, data.Frame, layer.Name, layer.Columns, rows)
		return &change{action: "Attached " + layer.Name, table: table, sizes: sizes}, nil
	}
	return takeRows(data, sizes, kept, "Kept what lies "+step+" "+layer.Name), nil
}
