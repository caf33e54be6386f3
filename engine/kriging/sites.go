package kriging

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/limit"
	"quadrat/engine/internal/member"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
)

// largest bounds a value so that sums of squares cannot overflow.
const largest = 1e90

// measurements is a file of places, of which some have a value.
type measurements struct {
	*job.Dataset
	name   string
	values []float64
	// below marks the non-detects, whose values are their detection limits. It is nil if there are none.
	below []bool
	// threshold is the limit that the values are compared with, or NaN.
	threshold float64
	// rows are those with a value.
	rows []int
}

// loadMeasurements reads non-detects only if it is given the options for them.
func loadMeasurements(ctx *job.Context, in job.Input, column string, model trend,
	lab *limit.Options) (*measurements, error) {
	if lab != nil {
		in = limit.Keeping(in)
	}
	data, err := member.LoadSites(ctx, in)
	if err != nil {
		return nil, err
	}
	if err := data.Located(); err != nil {
		return nil, err
	}
	standing.Say(ctx, data)
	m := &measurements{Dataset: data}
	if err := m.read(ctx, in, column, lab); err != nil {
		return nil, err
	}
	m.name = data.Find(column).Name
	if slices.ContainsFunc(model.names(), func(name string) bool { return data.Find(name) == data.Find(column) }) {
		return nil, problem.New("the variable cannot be its own covariate").In(data.Name).At(0, m.name).
			For("covariates").Fix("Remove it from the covariates.")
	}
	for i, v := range m.values {
		switch {
		case math.IsNaN(v):
		case math.Abs(v) > largest:
			return nil, data.Fault(i, m.name, "%v is too large to work with", v).For("var").Fix("Empty the cell if it marks a missing value.")
		case data.Plane.IsEmpty(i):
			return nil, unplaced(data.Frame, i, job.MainInput)
		default:
			m.rows = append(m.rows, i)
		}
	}
	if len(m.rows) == 0 {
		return nil, problem.New("no row has a value").In(data.Name).At(0, m.name).For("var").Fix("Choose the column that holds the measurements.")
	}
	return m, nil
}

func (m *measurements) read(ctx *job.Context, in job.Input, column string, lab *limit.Options) (err error) {
	if lab == nil {
		m.values, err = m.Numbers(column, "var")
		return err
	}
	read, err := lab.Read(ctx, in, m.Frame, column)
	if err != nil {
		return err
	}
	m.values = read.Values
	m.below = read.Below
	m.threshold = read.Threshold
	return nil
}

func unplaced(f *frame.Frame, i int, flag string) error {
	return f.Fault(i, "", "the row has no coordinates").For(flag).Fix("Give it coordinates, or remove the row.")
}

// centres stands a point for each feature.
func centres(g *frame.Geometry) *frame.Geometry {
	if g.Kind == frame.Points {
		return g
	}
	return g.Centroids()
}

// distance writes a length of the plane with its unit.
func distance(data *job.Dataset, h float64) string {
	if data.LengthUnit() == "m" && h >= 2000 {
		return words.Digits(h/1000, 3) + " km"
	}
	return words.Digits(h, 3) + " " + data.LengthUnit()
}

// sourceRows numbers rows as the user's own program does.
func sourceRows(f *frame.Frame, rows []int) string {
	numbers := make([]int, len(rows))
	for k, i := range rows {
		numbers[k] = f.SourceRow(i)
	}
	return words.Rows(numbers)
}

// urgingDegrees makes a warning of the reader's note of unused longitudes, for a command whose sentences give
// distances. Sites with a frame of their own must stay in its plane, so there the note is dropped.
func urgingDegrees(in job.Input, hasFrame bool) job.Input {
	in.Revise = func(message say.Message) say.Message {
		switch {
		case message.ID != "degrees-not-used":
		case hasFrame:
			return say.Message{}
		default:
			message.Level = say.WarningLevel
		}
		return message
	}
	return in
}
