package monitoring

import (
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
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

// phrase reads "the mean of depth" or "the share with condition “Good” (region = north)".
func (s subject) phrase() say.Phrase {
	text := say.F("the mean of %s", say.Column(s.indicator))
	if s.category != "" {
		text = say.F("the share with %s “%s”", say.Column(s.indicator), say.Class(s.category))
	}
	if s.Type != estimates.AllSites {
		text = say.F("%s (%s)", text, label(s.Subpopulation))
	}
	return text
}

// label reads "region = north", and is empty for all sites.
func label(p estimates.Subpopulation) say.Phrase {
	if p.Type == estimates.AllSites {
		return nil
	}
	return say.F("%s = %s", say.Column(p.Type), say.Class(p.Name))
}

// finding is the subject's, and is clear if the interval leaves out the value of no effect.
func (s subject) finding(kind say.Kind, v estimate.Interval, none float64) say.Finding {
	found := say.Finding{Kind: kind, Variable: s.indicator, Class: s.category}
	if s.category != "" {
		found.Unit = points
	}
	if s.Type != estimates.AllSites {
		found.By = s.Type
		found.Group = s.Name
	}
	return found.Valued(v.Estimate, v.Lower, v.Upper).Judged(v.Lower > none || v.Upper < none)
}

// points is the unit of a change in a share.
const points = "percentage points"

// amount reads "3.1 percentage points (95% interval 1.0 to 5.2)".
func (s subject) amount(v estimate.Interval, conf float64) say.Phrase {
	if s.category != "" {
		return bounded(" "+points, v, conf)
	}
	return bounded("", v, conf)
}

func bounded(unit string, v estimate.Interval, conf float64) say.Phrase {
	return say.Text(estimates.PhraseIn(unit, v, conf))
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

// findings collects a result's findings, those about all sites first. Each element is one sentence's: its first
// has the text.
type findings struct{ overall, parts [][]say.Finding }

func (f *findings) add(sentence ...say.Finding) {
	if sentence[0].By == "" {
		f.overall = append(f.overall, sentence)
	} else {
		f.parts = append(f.parts, sentence)
	}
}

// list keeps its order, since leading with the clear results would lead with the lucky ones. After the first few
// sentences, it has only the findings for all sites, without their texts.
func (f *findings) list() []say.Finding {
	var listed []say.Finding
	all := slices.Concat(f.overall, f.parts)
	clearOnes := 0
	for k, sentence := range all {
		if k >= mostSentences {
			sentence[0].Text = nil
			if *sentence[0].Clear {
				clearOnes++
			}
		}
		if k < max(mostSentences, len(f.overall)) {
			listed = append(listed, sentence...)
		}
	}
	if more := len(all) - mostSentences; more > 0 {
		listed = append(listed, say.Finding{Kind: say.Remark}.Said("The tables have %s, with %s.",
			say.Count(more, "more result"), say.Count(clearOnes, "clear finding")))
	}
	return listed
}

// verdict says whether an interval leaves out the value of no effect.
func verdict(v estimate.Interval, none float64, above, below, unclear string) say.Phrase {
	switch {
	case v.Lower > none:
		return say.Words(above)
	case v.Upper < none:
		return say.Words(below)
	}
	return say.Words(unclear)
}
