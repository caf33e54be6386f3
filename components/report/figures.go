package report

import (
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/workspace"
	"quadrat/components/workbench"
	"quadrat/engine/project"
)

// noFigure stands for a key when the user wants none.
const noFigure = "none"

// tallestKeyChart is the pixels that leave the findings and their chart on one page.
const tallestKeyChart = 480

// ranked are the steps of the key findings, and then their earlier surveys. One that spans surveys comes first,
// since its chart and table say more than those of the latest alone.
func (d *draft) ranked() []*workbench.View {
	latest, earlier := d.leads()
	rank := map[bool]int{false: 1}
	slices.SortStableFunc(latest, func(a, b *workbench.View) int { return rank[a.Tool().Across] - rank[b.Tool().Across] })
	return append(latest, earlier...)
}

// keyFigures are the maps or the charts that could stand with the key findings, the best first.
func (d *draft) keyFigures(kind paper.Kind) (figures []*paper.Block) {
	steps := d.ranked()
	if kind == paper.Map {
		latest, earlier := d.leads()
		// A map of where the limit is passed says more than one of the sites that pass it.
		last := map[string]int{"limit": 1}
		slices.SortStableFunc(latest, func(a, b *workbench.View) int { return last[a.Tool().ID] - last[b.Tool().ID] })
		steps = append(latest, earlier...)
	}
	for _, step := range steps {
		content := d.content(step)
		for k := range content {
			if content[k].Kind == kind {
				figures = append(figures, &content[k])
			}
		}
	}
	return figures
}

// figureSetting is where a report stores its key map or chart.
func figureSetting(r *project.Report, kind paper.Kind) *string {
	if kind == paper.Map {
		return &r.Map
	}
	return &r.Chart
}

// chosenFigure is the user's, or nil. Format 2 stored its caption, to which more words may since have been added.
func (d *draft) chosenFigure(kind paper.Kind) *paper.Block {
	stored := *figureSetting(&d.Report, kind)
	if stored == "" || stored == noFigure {
		return nil
	}
	figures := d.keyFigures(kind)
	for _, matches := range []func(*paper.Block) bool{
		func(b *paper.Block) bool { return b.Key == stored },
		func(b *paper.Block) bool { return b.Text == stored },
		func(b *paper.Block) bool { return strings.HasPrefix(b.Text, stored+", ") },
	} {
		if at := slices.IndexFunc(figures, matches); at >= 0 {
			return figures[at]
		}
	}
	return nil
}

// keyFigure is the map or the chart of the key findings, or nil.
func (d *draft) keyFigure(kind paper.Kind) *paper.Block {
	if chosen := d.chosenFigure(kind); chosen != nil || *figureSetting(&d.Report, kind) == noFigure {
		return chosen
	}
	figures := slices.DeleteFunc(d.keyFigures(kind), func(b *paper.Block) bool { return b.Spare })
	switch {
	case len(figures) == 0 || kind == paper.Chart && d.planned != nil:
		return nil
	case kind == paper.Map && len(figures) > 1 && figures[1].Secondary:
		return figures[1] // Of two maps side by side, the first has the data and the second the answer.
	case kind == paper.Map:
		return figures[0]
	}
	at := slices.IndexFunc(figures, func(b *paper.Block) bool { return b.Main })
	if at < 0 {
		at = slices.IndexFunc(figures, func(b *paper.Block) bool { return !b.Secondary && b.Draw().Height <= tallestKeyChart })
	}
	if at < 0 {
		at = slices.IndexFunc(figures, func(b *paper.Block) bool { return !b.Secondary })
	}
	if at < 0 {
		return nil
	}
	return figures[at]
}

// storeFigureKeys replaces the captions that format 2 stored, before a new label can change them. Only the screens
// know the captions, so opening the project cannot do it.
func storeFigureKeys(v *workbench.View) {
	for _, document := range documents(v) {
		stored := v.Project().Reports[document.Value]
		keyed := stored
		for _, kind := range []paper.Kind{paper.Map, paper.Chart} {
			setting := figureSetting(&keyed, kind)
			if *setting == "" || *setting == noFigure {
				continue
			}
			if figure := draftOf(v, document.Value, true).chosenFigure(kind); figure != nil {
				*setting = figure.Key
			}
		}
		if keyed.Map != stored.Map || keyed.Chart != stored.Chart {
			workspace.Of(v).Amend(v.Project().WithReport(document.Value, keyed))
		}
	}
}
