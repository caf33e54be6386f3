package report

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// finding is a sentence that could be a key finding.
type finding struct {
	step *workbench.View
	// at is its place among the step's spoken findings.
	at         int
	text       string
	usual, set bool
}

// The bounds that keep the key findings to one page.
const mostFindings, tallestKeyChart = 6, 300

// leads are the steps that key findings come from, each question's latest first.
func (d *draft) leads() (latest, earlier []*workbench.View) {
	if d.planned != nil {
		latest = append(latest, d.planned)
	}
	for _, s := range d.sections() {
		if s.steps != nil && !s.Hidden && s.steps[0].Tool().Study == "" && (d.planned != nil || answers(s.steps[0])) {
			latest, earlier = append(latest, s.steps[0]), append(earlier, s.steps[1:]...)
		}
	}
	if latest == nil {
		latest = d.where(func(step *workbench.View) bool { return step.Tool().Output == workbench.AdjustedFile })
	}
	return latest, earlier
}

// spoken are the findings of a step's Sentences, in the same order.
func spoken(step *workbench.View) []say.Finding { return say.Spoken(step.Result().Findings) }

// headlines picks a step's finding for each of its variables: the first, or the first clear change or trend.
func headlines(step *workbench.View) (picked []int) {
	findings := spoken(step)
	variables := job.SplitList(step.RanOption("var"))
	// A tool that does not take its variables in turn has put its answer first.
	if len(findings) > 0 && !slices.Contains(variables, findings[0].Variable) {
		return []int{0}
	}
	for _, name := range variables {
		about := func(f say.Finding) bool { return f.Variable == name }
		at := slices.IndexFunc(findings, func(f say.Finding) bool {
			return about(f) && (f.Kind == say.Change || f.Kind == say.Trend) && f.Clear != nil && *f.Clear
		})
		if at < 0 {
			at = slices.IndexFunc(findings, about)
		}
		if at >= 0 && !slices.Contains(picked, at) {
			picked = append(picked, at)
		}
	}
	return picked
}

// candidates lists every sentence. The questions take turns at the usual ones, so each is heard.
func (d *draft) candidates() (all []finding) {
	latest, earlier := d.leads()
	usual := map[*workbench.View][]int{}
	count := 0
	for turn := range mostFindings {
		for _, step := range latest {
			if picked := headlines(step); turn < len(picked) && count < mostFindings {
				usual[step] = append(usual[step], picked[turn])
				count++
			}
		}
	}
	for _, step := range slices.Concat(latest, earlier) {
		choices := d.Chosen(step.Step(), spoken(step))
		for at, text := range step.Sentences() {
			f := finding{step: step, at: at, text: text, usual: slices.Contains(usual[step], at)}
			chosen, overruled := choices[at]
			f.set = chosen || f.usual && !overruled
			all = append(all, f)
		}
	}
	return all
}

// source says whose finding it is, where that could be mistaken.
func (d *draft) source(step *workbench.View) string {
	if d.planned != nil {
		return ""
	}
	name := step.Project().Analysis(step.Step()).Name
	if latest, _ := d.leads(); !step.Tool().Across && slices.ContainsFunc(latest, func(other *workbench.View) bool {
		return !other.Tool().Across && other.Name() != step.Name()
	}) {
		name = step.Name()
	}
	if name = strings.Trim(surveyName(step)+", "+name, ", "); name == "" {
		return ""
	}
	return name + ":"
}

func (d *draft) findings() (blocks []paper.Block) {
	var sources []*workbench.View
	for _, f := range d.candidates() {
		if f.set {
			blocks = append(blocks, paper.Block{Kind: paper.Bullet, Lead: d.source(f.step), Text: f.text})
			sources = append(sources, f.step)
		}
	}
	warnings := 0
	for _, step := range slices.Compact(sources) { // A step's findings stand together.
		warnings += len(said(step, say.WarningLevel))
		if changed := step.Behind(); changed != "" {
			blocks = append(blocks, paper.Texts(paper.Caution, "“"+step.Title()+"” is out of date: "+changed+" has changed since it was made.")...)
		}
	}
	if warnings > 0 {
		blocks = append(blocks, paper.Texts(paper.Caution, "These findings come with "+words.Count(warnings, "caution")+", given with the full results.")...)
	}
	for _, key := range []struct {
		kind   paper.Kind
		chosen string
	}{{paper.Map, d.Map}, {paper.Chart, d.Chart}} {
		figures := d.keyFigures(key.kind)
		if len(figures) == 0 || key.chosen == noFigure {
			continue
		}
		at := slices.IndexFunc(figures, func(b *paper.Block) bool { return b.Text == key.chosen })
		if at < 0 && key.kind == paper.Chart {
			at = slices.IndexFunc(figures, func(b *paper.Block) bool { return b.Draw().Height <= tallestKeyChart })
		} else if at < 0 && len(figures) > 1 && figures[1].Secondary {
			at = 1 // Of two maps side by side, the first has the data and the second the answer.
		}
		blocks = append(blocks, take(figures[max(at, 0)]))
	}
	return blocks
}

// noFigure stands for a caption when the user wants none.
const noFigure = "none"

// keyFigures are the maps or the charts that could stand with the key findings, the best first: a chart
// of several surveys says more than one of the latest.
func (d *draft) keyFigures(kind paper.Kind) (figures []*paper.Block) {
	latest, earlier := d.leads()
	if kind == paper.Chart {
		rank := map[bool]int{false: 1}
		slices.SortStableFunc(latest, func(a, b *workbench.View) int { return cmp.Compare(rank[a.Tool().Across], rank[b.Tool().Across]) })
	}
	for _, step := range slices.Concat(latest, earlier) {
		content := d.content(step)
		for k := range content {
			if content[k].Kind == kind {
				figures = append(figures, &content[k])
			}
		}
	}
	return figures
}
