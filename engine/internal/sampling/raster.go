package sampling

import (
	"cmp"
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/engine/internal/sampling/cells"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
)

// cellFrame is the cells of a raster that have a value in its first band. It is measured in cells where they are
// equal, and otherwise in square metres. It never has a row for each cell.
type cellFrame struct {
	data   *job.Dataset
	raster *raster.Raster
	unit   Unit
	// sizes has that of a cell in each row.
	sizes []float64
	// needed are further bands without a value in which a cell is no part of the frame.
	needed []*raster.Band
	// answered spares reading the raster twice for one query.
	answered map[string]*Parts
}

func ofCells(data *job.Dataset) (Frame, error) {
	areas, err := data.CellAreas()
	if err != nil {
		return nil, err
	}
	f := &cellFrame{data: data, raster: data.Raster, sizes: areas, answered: map[string]*Parts{}}
	if !data.EqualCells() {
		f.unit = Unit{unitOfShapes(frame.Polygons, true), 1}
		return f, nil
	}
	f.unit = Unit{unit.Cells(0), areas[0]}
	if data.LengthUnit() == "m" {
		f.unit.Size = unit.Cells(areas[0])
	}
	f.sizes = slices.Repeat([]float64{1}, len(areas))
	return f, nil
}

func (f *cellFrame) Unit() Unit { return f.unit }

func (f *cellFrame) Header() *frame.Frame {
	header, _ := frame.OfCells(f.data.Name, f.raster, nil) // No cell is read.
	return header
}

func (f *cellFrame) Parts(ctx *job.Context, query Query) (*Parts, error) {
	query.By = slices.DeleteFunc(slices.Clone(query.By), func(name string) bool { return name == "" })
	key := fmt.Sprintf("%q %q %q", query.By, query.Summed, query.NonZero)
	if f.answered[key] == nil {
		parts, err := f.count(ctx, query)
		if err != nil {
			return nil, f.blame(err)
		}
		f.answered[key] = parts
	}
	return f.answered[key], nil
}

func (f *cellFrame) blame(err error) error {
	fault := problem.From(err)
	return fault.In(cmp.Or(fault.File, f.data.Name))
}

func (f *cellFrame) count(ctx *job.Context, query Query) (*Parts, error) {
	counted := cells.Frame{Raster: f.raster, Measures: f.sizes, Needed: f.needed}
	for _, name := range query.By {
		b, _, err := f.band(name, query.Flag)
		if err != nil {
			return nil, err
		}
		counted.GroupBy = append(counted.GroupBy, b)
	}
	if query.Summed != "" {
		b, numeric, err := f.band(query.Summed, query.Flag)
		if err != nil {
			return nil, err
		} else if !numeric {
			return nil, problem.New("it holds names, not numbers").At(0, query.Summed).For(query.Flag).
				Fix("Choose a column of numbers.")
		}
		counted.Summed = b
	}
	if query.NonZero != "" {
		b, _, err := f.band(query.NonZero, query.Flag)
		if err != nil {
			return nil, err
		}
		counted.Needed = append(slices.Clone(f.needed), f.raster.Masked(b, b))
	}
	census, err := counted.Count(ctx.Progress)
	if err != nil {
		return nil, err
	}
	parts := partsOf(f.data.Name, census)
	unclassed := func(b *raster.Band) bool { return census.Missing[b] > 0 && !slices.Contains(f.needed, b) }
	if !slices.ContainsFunc(counted.GroupBy, unclassed) {
		return parts, nil
	}
	whole, err := f.Parts(ctx, Query{NonZero: query.NonZero, Flag: query.Flag})
	if err != nil {
		return nil, err
	}
	return parts.withRest(whole.Extent()), nil
}

func partsOf(name string, census *cells.Census) *Parts {
	table := census.Table(name)
	// A group is in no row that the user could look up.
	table.SourceRows = make([]int32, len(census.Groups))
	parts := make([]Part, len(census.Groups))
	for k, g := range census.Groups {
		part := Part{Units: g.Drawable.Cells + g.Idle.Cells, Size: g.Measure(), Known: g.Known.Measure,
			Codes: g.Values}
		if census.Summed != nil {
			part.Gaps = part.Units - g.Known.Cells
		}
		if g.Known.Cells > 0 {
			part.Mean, part.Squares = g.Moments()
		}
		parts[k] = part
	}
	return &Parts{Frame: table, count: len(parts), part: func(i int) Part { return parts[i] }}
}

// withRest adds the cells that lack a class as a part with missing values, which is how a table shows them.
func (p *Parts) withRest(whole Part) *Parts {
	classed := p.Extent()
	rest := Part{Units: whole.Units - classed.Units, Size: whole.Size - classed.Size}
	if rest.Units <= 0 {
		return p
	}
	rest.Gaps = rest.Units
	table := &frame.Frame{Name: p.Name, SourceRows: make([]int32, p.count+1)}
	for _, c := range p.Columns {
		table.Columns = append(table.Columns, c.Take(append(slice.Sequence(p.count), -1)))
	}
	return &Parts{Frame: table, count: p.count + 1, part: func(i int) Part {
		if i == p.count {
			return rest
		}
		return p.At(i)
	}}
}

// band is the one that gives a column of the cells. It is made for a column that gives their position.
func (f *cellFrame) band(name, flag string) (b *raster.Band, numeric bool, err error) {
	header := f.Header()
	c, err := header.Column(name, flag)
	if err != nil {
		return nil, false, err
	}
	if b = frame.BandOf(f.raster, c.Name); b != nil {
		return b, c.IsNumeric(), nil
	}
	at := slices.Index(header.Columns, c)
	fill := func(row int, into []float64) error {
		for column := range into {
			x, y := f.raster.Centre(raster.Cell{Column: column, Row: row})
			into[column] = [...]float64{float64(row + 1), float64(column + 1), x, y}[at]
		}
		return nil
	}
	like := raster.Band{Name: c.Name, Type: raster.Float64, StripeRows: 32}
	return raster.Computed(like, f.raster.Columns, func() func(int, []float64) error { return fill }), true, nil
}
