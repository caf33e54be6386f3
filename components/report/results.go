package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/tally"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// content is what a step's own screen draws, with its map first. Whoever prints a block takes it, and
// the appendix has the rest.
func (d *draft) content(step *workbench.View) []paper.Block {
	if blocks, read := d.contents[step]; read {
		return blocks
	}
	var blocks []paper.Block
	if !isPlanning(step) { // Such a map shows simulated values, which a reader would take for measured ones.
		blocks = paper.Read(step.MainMap())
	}
	if len(blocks) > 0 && blocks[0].Text == step.Title() {
		blocks[0].Text = mapCaption(step)
	}
	if results := step.Tool().Results; results != nil {
		blocks = append(blocks, paper.Read(results(step))...)
	}
	unkeyed := map[paper.Kind]int{}
	for k, b := range blocks {
		if b.IsFigure() {
			// Only the chart that leads its screen can be the main one.
			isChart := func(other paper.Block) bool { return other.Kind == paper.Chart }
			blocks[k].Main = b.Main && slices.IndexFunc(blocks, isChart) == k
			blocks[k].Text = ui.Capitalised(b.Text)
			if b.Key == "" {
				unkeyed[b.Kind]++
				b.Key = strconv.Itoa(unkeyed[b.Kind])
			}
			blocks[k].Key = step.Step() + "#" + b.Key
		}
		if b.Kind == paper.Map && !strings.Contains(b.Text, " ") && b.Text != step.Name() {
			blocks[k].Text = step.Name() + ": " + ui.InSentence(b.Text)
		}
		blocks[k].Grid = narrow(b.Grid)
		// A heading that only names the table or figure after it is that one's caption.
		if k > 0 && b.Kind == paper.Table && blocks[k-1].Kind == paper.Minor {
			blocks[k].Text = take(&blocks[k-1]).Text
		}
		if name := surveyName(step); name != "" && (b.IsFigure() || b.Kind == paper.Table) && !strings.Contains(blocks[k].Text, name) {
			blocks[k].Text += ", " + name
		}
	}
	d.contents[step] = blocks
	return blocks
}

func take(b *paper.Block) (taken paper.Block) {
	taken, *b = *b, paper.Block{}
	return taken
}

// mapCaption says what the top layer shows.
func mapCaption(step *workbench.View) string {
	layers := step.Tool().Layers(step)
	top := layers[len(layers)-1]
	switch {
	case top.Style == maps.Sites && top.Colour != nil && step.Uses(top.Name):
		caption := "The sites, by " + cmp.Or(step.Project().Variable(top.Name).Label, top.Name)
		if survey := schema.ChangePoints.View(top.Details).Survey; survey != nil && len(tally.Surveys(tally.Of(step))) > 1 {
			caption += ", " + survey.Text(0)
		}
		return caption
	case top.Style == maps.Sites && step.Tool().Step != workbench.ModelsStep:
		return "The sites"
	}
	for _, layer := range slices.Backward(layers) {
		// The sites only lie over a model's answer.
		if layer.Colour != nil && layer.Name != "" && (layer.Style != maps.Sites || len(layers) == 1) {
			return step.Name() + ": " + cmp.Or(step.Project().Variable(layer.Name).Label, layer.Name)
		}
	}
	return step.Name()
}

// question has the report's one table if it leads, and the clear findings about subpopulations, or all the latest
// sentences if the user has written of it. With AllFigures, and in the appendix, it is told in full.
func (d *draft) question(s section) (blocks []paper.Block) {
	latest := s.steps[0]
	if d.superseded(latest) {
		return nil
	}
	switch {
	case s.AllFigures || latest.Tool().Command == "infill" || latest.Tool().ID == "limit" ||
		isPlanning(latest) && d.planned == nil:
		for _, step := range s.steps {
			blocks = slices.Concat(blocks, paper.Texts(paper.Subheading, surveyName(step)), d.inFull(step))
			if s.appendix {
				for _, warning := range say.OfLevel(step.Result().Messages, say.WarningLevel) {
					blocks = append(blocks, d.once(paper.Caution, readable(step, warning))...)
				}
			}
		}
	case mapsLimit(latest) || latest.Tool().Command == "smallarea":
		blocks = paper.Texts(paper.Bullet, d.untold(latest)...)
		content := d.content(latest)
		for k, b := range content {
			// Of each pair of maps of areas, the second has the answer.
			if mapsLimit(latest) && b.Kind == paper.Paragraph ||
				!mapsLimit(latest) && b.Kind == paper.Map && b.Secondary {
				blocks = append(blocks, take(&content[k]))
			}
		}
	case isPlanning(latest):
		blocks = paper.Texts(paper.Paragraph, strings.Join(d.untold(latest), " "))
	case s.Text != "" || s.Title != "":
		blocks = paper.Texts(paper.Bullet, d.untold(latest)...)
	default:
		blocks = paper.Texts(paper.Bullet, d.regional(latest)...)
	}
	if designs := d.where(makesSites); isPlanning(latest) && latest.Tool().Study == "" && len(designs) > 0 {
		if sample := spoken(designs[0]); len(sample) > 0 && sample[0].Estimate != nil {
			blocks = append(blocks, paper.Texts(paper.Paragraph, "That is what was advised. The design has "+
				words.Count(int(*sample[0].Estimate), "site")+".")...)
		}
	}
	switch summary := d.summaryOf(); {
	case summary.step == latest:
		blocks = append(blocks, summary.table()...)
	case summary.step == nil && answers(latest) && d.ranked()[0] == latest:
		blocks = append(blocks, leadingTable(s.steps)...)
	}
	return blocks
}

// regional are a step's clear findings about subpopulations in its latest survey, and its amounts of members in each,
// unless the document has them.
func (d *draft) regional(step *workbench.View) (texts []string) {
	findings := spoken(step)
	for at, f := range findings {
		s := sentence{step, at}
		isAmount := f.Kind == "per-hectare" || f.Kind == "per-site"
		if f.Group != "" && (f.IsClear() || isAmount) && f.Survey == findings[0].Survey && !d.printed[s] {
			d.printed[s] = true
			texts = append(texts, strings.TrimSpace(d.source(s)+" "+s.text()))
		}
	}
	return texts
}

// inFull is what the document does not have yet of a step's sentences and of what its screen draws.
func (d *draft) inFull(step *workbench.View) []paper.Block {
	blocks := paper.Texts(paper.Bullet, d.untold(step)...)
	content := d.content(step)
	for k, b := range content {
		if b.Kind != "" && !b.Spare {
			blocks = append(blocks, take(&content[k]))
		}
	}
	return blocks
}

// longestSideTable is the most rows of a table other than a step's first. Longer ones belong in the workbook.
const longestSideTable = 30

// details has what the sections left out, but for the figures of a question's earlier surveys. A question
// that is hidden stays out.
func (d *draft) details() (blocks []paper.Block) {
	_, earlier := d.leads()
	for _, step := range d.shownSteps() {
		if inRecipe(step) {
			continue
		}
		own := slices.DeleteFunc(d.inFull(step), func(b paper.Block) bool {
			// Each step on the way to an estimate maps the same sites again.
			repeats := b.Kind == paper.Map && step.Tool().Output != "" && step.Tool().Command != "draw"
			return b.IsFigure() && (repeats || slices.Contains(earlier, step))
		})
		for _, note := range say.OfLevel(step.Result().Messages, say.NoteLevel) {
			if note.Text.Fixes() == nil { // One that offers a setting is for the screen.
				own = append(own, d.once(paper.Note, readable(step, note))...)
			}
		}
		for k, table := range step.Result().Tables {
			table = forReaders(step, table)
			printed := slices.ContainsFunc(own, func(b paper.Block) bool { return b.Grid.Name == table.Name })
			if n := table.Len(); n > 0 && (k == 0 || n <= longestSideTable) && !printed && worthPrinting(table) &&
				(d.hasResults() || table.Name != schema.Strata.Name && table.Name != schema.Progress.Name) {
				b := paper.Read(step.Table(inSuitedUnit(table)))[0]
				b.Grid = narrow(b.Grid)
				own = append(own, b)
			}
		}
		if own != nil {
			blocks = append(blocks, paper.Texts(paper.Subheading, step.Title())...)
		}
		blocks = append(blocks, own...)
	}
	return blocks
}

// worthPrinting is false for the sites, which have their own appendix, for variance estimators that were not used,
// for a count of missing values where there are none, and for a rehearsal's advice, which its sentences give.
func worthPrinting(table *frame.Frame) bool {
	missing := schema.Missing.View(table).NMissing
	return table.Find(sitefile.Use) == nil && schema.Variances.View(table).Chosen == nil &&
		schema.RehearsalAdvice.View(table).NForTarget == nil &&
		(missing == nil || slices.Max(missing.Values) > 0)
}

// shownSteps are all but those of the questions that are hidden or superseded.
func (d *draft) shownSteps() []*workbench.View {
	return slices.DeleteFunc(d.stepsBut(func(s section) bool { return s.Hidden }), d.superseded)
}

func (d *draft) stepsBut(leftOut func(section) bool) []*workbench.View {
	sections := d.sections()
	return d.where(func(step *workbench.View) bool {
		return !slices.ContainsFunc(sections, func(s section) bool { return leftOut(s) && slices.Contains(s.steps, step) })
	})
}
