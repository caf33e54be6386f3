package monitoring

import (
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
)

// subject is what a row of a table is about: a variable, or one of its classes, in a subpopulation.
type subject struct {
	estimates.Subpopulation
	indicator, category string
	// variable is nil for a risk.
	variable *estimates.Variable
}

func (s subject) cells() []frame.Cell {
	cells := []frame.Cell{frame.Text("Type", s.Type), frame.Text("Subpopulation", s.Name), frame.Text("Indicator", s.indicator)}
	if s.category != "" {
		cells = append(cells, frame.Text("Category", s.category))
	}
	return cells
}

// point is a row of the table that charts draw: the subject in one survey.
func (s subject) point(occasion frame.Cell, sites int, v estimate.Interval, level job.Confidence) []frame.Cell {
	cells := []frame.Cell{frame.Text("Type", s.Type), frame.Text("Subpopulation", s.Name), frame.Text("Indicator", s.indicator),
		frame.Text("Category", s.category), occasion, frame.Int("nResp", sites)}
	return append(cells, intervalCells("Estimate", "", v, level)...)
}

// intervalCells are spsurvey's five columns for an estimate, with a suffix such as ".P_1".
func intervalCells(name, suffix string, v estimate.Interval, level job.Confidence) []frame.Cell {
	lower, upper := level.Bounds()
	return []frame.Cell{
		frame.Number(name+suffix, v.Estimate), frame.Number("StdError"+suffix, v.StdError), frame.Number("MarginofError"+suffix, v.Margin),
		frame.Number(lower+suffix, v.Lower), frame.Number(upper+suffix, v.Upper),
	}
}

// withRows drops the empty tables, so that the default table has rows.
func withRows(tables ...*frame.Frame) []*frame.Frame {
	return slices.DeleteFunc(tables, func(t *frame.Frame) bool { return t.Len() == 0 })
}
