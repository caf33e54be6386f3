package sampling

import (
	"math"
	"sync"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
)

// rowFrame is a frame with a row for each point, line, polygon or other unit.
type rowFrame struct {
	data *job.Dataset
	// table has its shapes on the plane, if it has any.
	table *frame.Frame
	unit  Unit
	size  func(row int) float64
}

func ofRows(data *job.Dataset, table *frame.Frame) *rowFrame {
	f := &rowFrame{data: data, table: table, unit: Unit{unit.Things(), 1}, size: func(int) float64 { return 1 }}
	if shapes := table.Geometry; shapes != nil {
		f.unit.Size = unitOfShapes(shapes.Kind, data.LengthUnit() == "m")
		f.size = shapes.Measure
	}
	return f
}

// remembering measures each line or polygon once, when a size is first wanted.
func (f *rowFrame) remembering() *rowFrame {
	if f.unit.Counts() {
		return f
	}
	measure := f.size
	sizes := sync.OnceValue(func() []float64 {
		sizes := make([]float64, f.table.Len())
		for i := range sizes {
			sizes[i] = measure(i)
		}
		return sizes
	})
	f.size = func(row int) float64 { return sizes()[row] }
	return f
}

func unitOfShapes(kind frame.Kind, inMetres bool) (size unit.Size) {
	switch {
	case kind == frame.Points:
		size = unit.Things()
	case kind == frame.Lines && inMetres:
		size, _ = unit.SizeOf("m")
	case inMetres:
		size, _ = unit.SizeOf("m2")
	case kind == frame.Lines:
		size = unit.Size{Name: "map units", Factor: 1}
	default:
		size = unit.Size{Name: "square map units", Factor: 1}
	}
	return size
}

func (f *rowFrame) Unit() Unit { return f.unit }

func (f *rowFrame) Header() *frame.Frame { return f.table }

func (f *rowFrame) Parts(_ *job.Context, query Query) (*Parts, error) {
	for _, name := range query.By {
		if name == "" {
			continue
		}
		if _, err := f.table.Column(name, query.Flag); err != nil {
			return nil, err
		}
	}
	values, err := f.numbers(query.Summed, query.Flag)
	if err != nil {
		return nil, err
	}
	nonZero, err := f.numbers(query.NonZero, query.Flag)
	if err != nil {
		return nil, err
	}
	row := func(i int) Part {
		if nonZero != nil && nonZero[i] == 0 {
			return Part{}
		}
		part := Part{Units: 1, Size: f.size(i)}
		switch {
		case values == nil:
		case math.IsNaN(values[i]):
			part.Gaps = 1
		default:
			part.Known = part.Size
			part.Mean = values[i]
		}
		return part
	}
	return &Parts{Frame: f.table, count: f.table.Len(), part: row}, nil
}

// numbers is nil for no name.
func (f *rowFrame) numbers(name, flag string) ([]float64, error) {
	if name == "" {
		return nil, nil
	}
	return f.table.Numbers(name, flag)
}

// Candidates are all the rows, whatever the plan.
func (f *rowFrame) Candidates(*job.Context, Plan) (*Candidates, error) { return AllRows(f.data), nil }
