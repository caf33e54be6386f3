package report

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// content is what a step's own screen draws, with its map first. Whoever prints a block takes it, and
// the appendix has the rest.
func (d *draft) content(step *workbench.View) []paper.Block {
	if blocks, read := d.contents[step]; read {
		return blocks
	}
	blocks := paper.Read(step.MainMap())
	if len(blocks) > 0 && blocks[0].Text == step.Title() {
		blocks[0].Text = mapCaption(step)
	}
	if results := step.Tool().Results; results != nil {
		blocks = append(blocks, paper.Read(results(step))...)
	}
	for k, b := range blocks {
		if b.IsFigure() {
			blocks[k].Text = ui.Capitalised(b.Text)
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
		return "The sites, by " + cmp.Or(step.Project().Variable(top.Name).Label, top.Name)
	case top.Style == maps.Sites && step.Tool().Step != workbench.ModelsStep:
		return "The sites"
	}
	for _, layer := range slices.Backward(layers) {
		if layer.Colour != nil && layer.Name != "" {
			return step.Name() + ": " + cmp.Or(step.Project().Variable(layer.Name).Label, layer.Name)
		}
	}
	return step.Name()
}

// said are a step's warnings or its notes, without their fixes.
func said(step *workbench.View, level say.Level) (texts []string) {
	for _, message := range say.OfLevel(step.Result().Messages, level) {
		texts = append(texts, message.Text.Plain(nil))
	}
	return texts
}

// cautions are all that a reader must know before trusting a step's result.
func cautions(step *workbench.View) (blocks []paper.Block) {
	if changed := step.Behind(); changed != "" {
		blocks = paper.Texts(paper.Caution, "This result is out of date: "+changed+" has changed since it was made.")
	}
	for _, warning := range said(step, say.WarningLevel) {
		blocks = append(blocks, paper.Texts(paper.Caution, ui.Capitalised(warning))...)
	}
	return append(blocks, paper.Texts(paper.Note, step.KeptSites())...)
}

// figureRoom is the pixels that a question's figures may take, about a page.
const figureRoom = 1100

// question has each survey's sentences and leading figures, and then tables that set the surveys together.
func (d *draft) question(s section) (blocks []paper.Block) {
	room := float64(figureRoom)
	for _, step := range s.steps {
		full := false
		blocks = append(blocks, paper.Texts(paper.Subheading, surveyName(step))...)
		if sentences := step.Sentences(); len(sentences) > 1 {
			blocks = append(blocks, paper.Texts(paper.Bullet, sentences...)...)
		} else {
			blocks = append(blocks, paper.Texts(paper.Paragraph, sentences...)...)
		}
		blocks = append(blocks, cautions(step)...)
		content := d.content(step)
		for k, b := range content {
			// A design-based estimate's map only shows where the sites are.
			leading := b.Kind == paper.Chart && !b.Secondary || b.Kind == paper.Map && step.Tool().Step == workbench.ModelsStep
			if leading && !s.AllFigures {
				height := b.Draw().Height
				if leading = height <= room; leading {
					room -= height
				}
				full = full || !leading
			}
			if leading || b.Kind == paper.Caution || s.AllFigures && b.Kind != "" {
				blocks = append(blocks, take(&content[k]))
			}
		}
		if full { // An earlier survey's figure never comes before one of a later survey.
			room = 0
		}
	}
	tables := mainTables(s.steps)
	if len(s.steps) > 1 && tables != nil {
		blocks = append(blocks, paper.Texts(paper.Subheading, "The surveys together")...)
	}
	return append(blocks, tables...)
}

// longestSideTable is the most rows of a table other than a step's first. Longer ones belong in the workbook.
const longestSideTable = 60

// details has what the sections left out, but for the figures of a question's earlier surveys. A question
// that is hidden stays out.
func (d *draft) details() (blocks []paper.Block) {
	_, earlier := d.leads()
	for _, step := range d.shownSteps() {
		if inRecipe(step) {
			continue
		}
		own := paper.Texts(paper.Note, said(step, say.NoteLevel)...)
		for _, b := range d.content(step) {
			// Each step on the way to an estimate maps the same sites again.
			repeats := b.Kind == paper.Map && step.Tool().Output != "" && step.Tool().Command != "draw" || slices.Contains(earlier, step)
			if b.Kind != "" && (!b.IsFigure() || !repeats) {
				own = append(own, b)
			}
		}
		for k, table := range step.Result().Tables {
			printed := slices.ContainsFunc(own, func(b paper.Block) bool { return b.Grid.Name == table.Name })
			if n := table.Len(); n > 0 && (k == 0 || n <= longestSideTable) && !printed && worthPrinting(table) {
				b := paper.Read(step.Table(table))[0]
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

// worthPrinting is false for the sites, which have their own appendix, for variance estimators that were
// not used, and for a count of missing values where there are none.
func worthPrinting(table *frame.Frame) bool {
	missing := schema.Missing.View(table).NMissing
	return table.Find(sitefile.Use) == nil && schema.Variances.View(table).Chosen == nil &&
		(missing == nil || slices.Max(missing.Values) > 0)
}

// shownSteps are all but those of the questions that the user has hidden.
func (d *draft) shownSteps() []*workbench.View {
	sections := d.sections()
	return d.where(func(step *workbench.View) bool {
		return !slices.ContainsFunc(sections, func(s section) bool { return s.Hidden && slices.Contains(s.steps, step) })
	})
}
