package prepare

import (
	"math"
	"slices"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/compute/say"
	"quadrat/compute/spatial"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

// readRaster takes the steps of a frame of shapes that look a raster's values up, and returns nil
// for those that need the outlines of its cells.
func (r *request) readRaster(ctx *job.Context, step string, data, layer *job.Dataset) (*change, error) {
	sizes, points := sizesOf(data.Plane, data.Len()), data.Plane.Kind == frame.Points
	if step != "attach" {
		if !points || r.Distance != 0 {
			return nil, nil
		}
		mask, err := r.maskOf(ctx, layer)
		if err != nil {
			return nil, err
		}
		values, err := layer.Raster.Values(mask, cellsAt(ctx, data, layer, data.Geometry))
		kept := make([]bool, len(values))
		for i, v := range values {
			kept[i] = !data.Plane.IsEmpty(i) && math.IsNaN(v) == (step == "outside")
		}
		return takeRows(data, sizes, kept, r.clipAction(step, layer.Name, "")), blame(err, layer)
	}
	bands, err := r.bandsToAttach(ctx, layer, data.Frame)
	if err != nil {
		return nil, err
	}
	classed, err := r.areClasses(ctx, layer, bands, points)
	if err != nil || classed && !points {
		return nil, err
	}
	values, verb := make([][]float64, len(bands)), "Attached "
	for k, b := range bands {
		if points {
			values[k], err = layer.Raster.Values(b, cellsAt(ctx, data, layer, data.Geometry))
		} else {
			values[k], err = meansOver(ctx, data, layer, b)
			verb = "Attached the mean of "
		}
		if err != nil {
			return nil, blame(err, layer)
		}
	}
	switch bare := (&kinds{bands: bands, values: values, sizes: sizes}).sizeWithout(); {
	case bare == slice.Sum(sizes):
		return nil, problem.New("none of the frame lies on a cell with a value").In(layer.Name).For("attach").
			Fix("Check that it is the right layer, and the coordinate systems of both files.")
	case bare > 0:
		ctx.Say(say.Warning("layer-covers-part",
			"%s has no value for %s of the frame, where the new columns are empty.", say.File(layer.Name),
			unitOf(data).amount(bare)))
	}
	added, table := tableOf("", bands, values), data.Frame
	for _, column := range added.Columns {
		table = table.With(column.Renamed(frame.UnusedName(column.Name, table)))
	}
	done := &change{action: say.F("%s%s from %s", say.Words(verb), columnList(table.Names()[len(data.Columns):]),
		say.File(layer.Name)), table: table, sizes: sizes}
	if classed {
		done.strata = table.Columns[len(table.Columns)-1:]
	}
	return done, nil
}

// cellsAt finds the layer's cells at points in the frame's own coordinates.
func cellsAt(ctx *job.Context, data, layer *job.Dataset, points *frame.Geometry) []raster.Cell {
	cells, toLayer := make([]raster.Cell, points.Len()), transform(ctx, data, layer)
	for i := range cells {
		cells[i] = layer.CellAt(toLayer(points.X[i], points.Y[i]))
	}
	return cells
}

// inLayer moves shapes from the frame's own coordinates to the layer's.
func inLayer(data, layer *job.Dataset, own *frame.Geometry) *frame.Geometry {
	if data.System == nil || layer.System == nil {
		return own
	}
	return crs.Move(own, data.System, layer.System)
}

// meansOver averages a band over each polygon's cell centres, by their areas, or at even steps
// along each line. A shape too small for that takes the value at its middle.
func meansOver(ctx *job.Context, data, layer *job.Dataset, b *raster.Band) ([]float64, error) {
	areas, err := layer.CellAreas()
	if err != nil {
		return nil, err
	}
	sums, weights := make([]float64, data.Len()), make([]float64, data.Len())
	add := func(feature int, value, weight float64) {
		if !math.IsNaN(value) {
			sums[feature], weights[feature] = sums[feature]+float64(value*weight), weights[feature]+weight
		}
	}
	lookUp := func(places *spatial.Places) error {
		values, err := layer.Raster.Values(b, cellsAt(ctx, data, layer, data.Own(frame.NewPoints(places.X, places.Y))))
		for k, v := range values {
			add(places.Feature[k], v, 1)
		}
		return err
	}
	if data.Plane.Kind == frame.Lines {
		const mostSteps = 4e6
		step := max(math.Sqrt(areas[len(areas)/2])/4, data.Plane.TotalMeasure()/mostSteps)
		err = lookUp(spatial.Along(data.Plane, step/2, step))
	} else {
		reader := layer.Raster.Reader(b)
		for row, spans := range spansOf(layer, inLayer(data, layer, data.Geometry)) {
			for k, values := 0, []float64(nil); k < len(spans) && err == nil; k++ {
				if values == nil {
					values, err = reader.Row(row)
				}
				for i := spans[k].from; i < spans[k].to && err == nil; i++ {
					add(int(spans[k].feature), values[i], areas[row])
				}
			}
		}
	}
	middles := &spatial.Places{}
	for i, weight := range weights {
		if weight == 0 && !data.Plane.IsEmpty(i) {
			at := spatial.Middle(spatial.ShapeOf(data.Plane, i))
			middles.X, middles.Y, middles.Feature = append(middles.X, at.X), append(middles.Y, at.Y), append(middles.Feature, i)
		}
	}
	if err == nil {
		err = lookUp(middles)
	}
	for i := range sums {
		sums[i] /= weights[i]
	}
	return sums, err
}

// The limits on the part of a raster that is turned into polygons.
const (
	mostTracedCells   = 25_000_000
	mostTracedCorners = 2_000_000
)

func tooIntricate(layer *job.Dataset, step string) error {
	return problem.New("near the frame it has over %s cells or %s corners between classes, too many to cut shapes by",
		words.Int(mostTracedCells), words.Int(mostTracedCorners)).In(layer.Name).For(step).
		Fix("Start from the raster instead, and keep what lies inside the shapes or attach their columns.")
}

// outlined is a raster layer as polygons near the frame: one for its inside or, to be attached, one for each class.
func (r *request) outlined(ctx *job.Context, step string, data, layer *job.Dataset) (*job.Dataset, error) {
	bands, err := r.bandsToAttach(ctx, layer, data.Frame)
	if step != "attach" {
		bands = make([]*raster.Band, 1)
		bands[0], err = r.maskOf(ctx, layer)
	}
	if err != nil {
		return nil, err
	}
	corner, window := windowOver(data, layer, math.Abs(r.Distance))
	if window.Columns*window.Rows > mostTracedCells {
		return nil, tooIntricate(layer, step)
	}
	seen := &kinds{values: make([][]float64, len(bands)), index: map[string]int{}}
	labels, rows := make([]int32, 0, window.Columns*window.Rows), make([][]float64, len(bands))
	var readers []*raster.Reader
	for _, b := range bands {
		readers = append(readers, layer.Raster.Reader(b).Narrow(corner.Column, corner.Column+window.Columns))
	}
	for row := range window.Rows {
		for j, reader := range readers {
			if rows[j], err = reader.Row(corner.Row + row); err != nil {
				return nil, blame(err, layer)
			}
		}
		for i, v := range rows[0] {
			if labels = append(labels, -1); !math.IsNaN(v) {
				labels[len(labels)-1] = int32(seen.add(rows, i))
			}
		}
	}
	outlined := *layer
	outlined.Frame = tableOf(layer.Name, bands, seen.values)
	if outlined.Geometry = trace(window, labels, len(seen.sizes)); outlined.Geometry == nil {
		return nil, tooIntricate(layer, step)
	}
	return &outlined, nil
}

// windowOver is the part of the layer's grid that lies within a distance of the frame, and a little more.
func windowOver(data, layer *job.Dataset, distance float64) (corner raster.Cell, window raster.Grid) {
	const steps = 32
	box, whole := padded(data.Plane.Bounds(), distance), layer.Raster.Grid
	around := frame.NewPoints(raster.Grid{Transform: [6]float64{box.MinX, box.Width(), 0, box.MinY, 0, box.Height()}}.Ring(corner, 1, 1, steps))
	around = inLayer(data, layer, data.Own(around))
	if slices.ContainsFunc(around.X, math.IsNaN) {
		return corner, whole
	}
	box = around.Mapped("", func(x, y float64) (float64, float64) {
		if middle, _ := whole.Place(float64(whole.Columns)/2, 0); layer.System != nil && layer.System.IsGeographic() {
			x += 360 * math.Round((middle-x)/360)
		}
		return whole.Position(x, y)
	}).Bounds()
	box = padded(box, 2+max(box.Width(), box.Height())/100)
	within := func(position float64, count int) int { return int(max(0, min(float64(count), position))) }
	corner = raster.Cell{Column: within(box.MinX, whole.Columns), Row: within(box.MinY, whole.Rows)}
	return corner, whole.Window(corner, within(box.MaxX, whole.Columns)-corner.Column, within(box.MaxY, whole.Rows)-corner.Row)
}

// trace makes a feature of the cells with each label, or is nil if that takes too many corners.
// Rings keep their cells on the left and are in no order, which suits the overlay but no file.
func trace(grid raster.Grid, labels []int32, count int) *frame.Geometry {
	at := func(column, row int) int32 {
		if column < 0 || row < 0 || column >= grid.Columns || row >= grid.Rows {
			return -1
		}
		return labels[row*grid.Columns+column]
	}
	// Side s of a cell starts at corners[s] and runs along headings[s]; beyond it lies headings[s+3].
	corners, headings := [4][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}}, [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	rings, walked, total := make([][][]spatial.Point, count), make([]bool, len(labels)), 0
	for k, label := range labels {
		if label < 0 || walked[k] || at(k%grid.Columns, k/grid.Columns-1) == label {
			continue
		}
		var ring []spatial.Point
		for column, row, side := k%grid.Columns, k/grid.Columns, 0; side != 0 || !walked[row*grid.Columns+column]; {
			walked[row*grid.Columns+column] = walked[row*grid.Columns+column] || side == 0
			ahead, out, turn := headings[side], headings[(side+3)%4], 1
			if at(column+ahead[0], row+ahead[1]) == label {
				if column, row, turn = column+ahead[0], row+ahead[1], 0; at(column+out[0], row+out[1]) == label {
					column, row, turn = column+out[0], row+out[1], 3
				}
			}
			if side = (side + turn) % 4; turn != 0 {
				x, y := grid.Place(float64(column+corners[side][0]), float64(row+corners[side][1]))
				ring = append(ring, spatial.Point{X: x, Y: y})
			}
		}
		if rings[label], total = append(rings[label], append(ring, ring[0])), total+len(ring); total > mostTracedCorners {
			return nil
		}
	}
	g := frame.NewShapes(frame.Polygons)
	t := grid.Transform
	for _, own := range rings {
		for _, ring := range own {
			if t[1]*t[5] < t[2]*t[4] {
				slices.Reverse(ring)
			}
			for _, p := range ring {
				g.Add(p.X, p.Y)
			}
			g.EndPart()
		}
		g.EndFeature()
	}
	g.CRS = grid.CRS
	return g
}
