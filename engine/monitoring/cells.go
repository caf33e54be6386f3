package monitoring

import (
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
)

// subject is what a row of a table is about: a variable, or one of its classes, in a subpopulation.
type subject struct {
	estimates.Subpopulation
	indicator, category string
}

func (s subject) cells() []frame.Cell {
	cells := []frame.Cell{frame.Text("Type", s.Type), frame.Text("Subpopulation", s.Name), frame.Text("Indicator", s.indicator)}
	if s.category != "" {
		cells = append(cells, frame.Text("Category", s.category))
	}
	return cells
}

// String reads "the mean of depth" or "the share with condition “Good” (region = north)".
func (s subject) String() string {
	text := "the mean of " + s.indicator
	if s.category != "" {
		text = "the share with " + s.indicator + " “" + s.category + "”"
	}
	if s.Label() != "" {
		text += " (" + s.Label() + ")"
	}
	return text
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

// mostSentences bounds a summary.
const mostSentences = 6

// findings collects the sentences of a summary, those about all sites first.
type findings struct{ overall, parts []finding }

// finding is clear when its interval leaves out "no difference".
type finding struct {
	sentence string
	isClear  bool
}

func (f *findings) add(p estimates.Subpopulation, isClear bool, sentence string) {
	if p.Type == estimates.AllSites {
		f.overall = append(f.overall, finding{sentence, isClear})
	} else {
		f.parts = append(f.parts, finding{sentence, isClear})
	}
}

// summary keeps its order, since leading with the clear results would lead with the lucky ones.
func (f *findings) summary() (sentences []string) {
	all, clearOnes := slices.Concat(f.overall, f.parts), 0
	for k, found := range all {
		if k < mostSentences {
			sentences = append(sentences, found.sentence)
		} else if found.isClear {
			clearOnes++
		}
	}
	if more := len(all) - mostSentences; more > 0 {
		sentences = append(sentences, "The tables have "+words.Count(more, "more result")+", with "+words.Count(clearOnes, "clear finding")+".")
	}
	return sentences
}

func excludes(v estimate.Interval, none float64) bool { return v.Lower > none || v.Upper < none }

// verdict says whether an interval leaves out the value of no effect.
func verdict(v estimate.Interval, none float64, above, below, unclear string) string {
	switch {
	case v.Lower > none:
		return above
	case v.Upper < none:
		return below
	}
	return unclear
}
