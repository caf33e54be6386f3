package report

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/tally"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

const limitsID = "limits"

// readable is a message as a reader needs it: with the user's labels, and without its fixes and advice.
func readable(step *workbench.View, message say.Message) string {
	return ui.Capitalised(step.Say("%s", message.Text.ForReaders()))
}

func outOfDate(step *workbench.View) string {
	if changed := step.Behind(); changed != "" {
		return "“" + step.Title() + "” is out of date: " + changed + " has changed since it was made."
	}
	return ""
}

// once is a block of the text, unless the document has it already.
func (d *draft) once(kind paper.Kind, text string) []paper.Block {
	if d.said[text] {
		return nil
	}
	d.said[text] = true
	return paper.Texts(kind, text)
}

// notes are those of the given IDs that the leading steps made. A reader needs them outside the appendix.
func (d *draft) notes(kind paper.Kind, ids ...string) (blocks []paper.Block) {
	latest, _ := d.leads()
	for _, step := range latest {
		for _, message := range step.Result().Messages {
			if slices.Contains(ids, message.ID) {
				blocks = append(blocks, d.once(kind, readable(step, message))...)
			}
		}
	}
	return blocks
}

// warnings are all that a reader must know before trusting the results, each once. One that holds for only some
// surveys names them.
func (d *draft) warnings() (blocks []paper.Block) {
	surveys := map[string][]string{}
	var texts []string
	add := func(survey, text string) {
		if text == "" || d.said[text] {
			return
		}
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
		if survey != "" && !slices.Contains(surveys[text], survey) {
			surveys[text] = append(surveys[text], survey)
		}
	}
	for _, used := range d.frames() {
		for _, warning := range say.OfLevel(used.file.About.Messages, say.WarningLevel) {
			add("", readable(d.v, warning))
		}
	}
	for _, step := range d.shownSteps() {
		if inRecipe(step) && !d.describes(step) || d.planned == nil && isPlanning(step) {
			continue
		}
		add("", outOfDate(step))
		if other := d.bypassing(step); other != nil {
			add("", "“"+other.Title()+"” uses the weights as they were before “"+step.Title()+"” adjusted them.")
			continue
		}
		for _, warning := range say.OfLevel(step.Result().Messages, say.WarningLevel) {
			add(surveyName(step), readable(step, warning))
		}
		add(surveyName(step), step.KeptSites())
	}
	for _, text := range texts {
		// A step that takes surveys in turn gives the same warning, after the survey's name.
		if slices.ContainsFunc(texts, func(other string) bool { return strings.HasSuffix(other, ": "+text) }) {
			continue
		}
		b := paper.Block{Kind: paper.Bullet, Text: text}
		if n := len(surveys[text]); n > 0 && n < len(d.v.Project().Surveys) && d.planned == nil {
			b.Lead = words.List(surveys[text]) + ":"
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// bypassing is the step of the key findings that read an adjustment's input, where none read its output. The
// adjustment's warnings are then not about the results. It is otherwise nil.
func (d *draft) bypassing(adjustment *workbench.View) (other *workbench.View) {
	run, ran := adjustment.LastRun()
	if !ran || adjustment.Tool().Output != workbench.AdjustedFile {
		return nil
	}
	latest, _ := d.leads()
	for _, step := range slices.DeleteFunc(latest, func(step *workbench.View) bool { return !answers(step) }) {
		if step.RanOption(job.MainInput) != run.Inputs[job.MainInput].Name {
			return nil
		}
		other = step
	}
	return other
}

// restsOnSample is false for counts by area, which may be complete, unless the areas were drawn.
func restsOnSample(step *workbench.View) bool {
	command := step.Tool().Command
	return makesSites(step) || answers(step) && command != "rate" && command != "smallarea"
}

// limits says what an interval means, how many comparisons were searched, and all that was warned of or corrected.
func (d *draft) limits() (blocks []paper.Block) {
	latest, _ := d.leads()
	if at := slices.IndexFunc(latest, answers); at >= 0 {
		text := "The results are estimates from a sample. A " + tally.Level(latest[at]) + " interval is the range " +
			"in which the true value is likely to lie. It does not allow for mistakes in measurement, or for any " +
			"part of the population that could not be sampled."
		if !slices.ContainsFunc(d.steps, restsOnSample) {
			text = "The results are estimates, because counts vary by chance even when they are complete. A " +
				tally.Level(latest[at]) + " interval is the range in which the underlying rate is likely to lie. " +
				"It does not allow for cases that were missed or wrongly recorded."
		}
		if slices.ContainsFunc(latest, func(step *workbench.View) bool { return step.Tool().Across }) {
			text += " “No clear change” means that the surveys cannot tell a change from chance, and not that " +
				"nothing has changed."
		}
		blocks = paper.Texts(paper.Paragraph, text)
	} else if d.planned != nil {
		blocks = paper.Texts(paper.Paragraph, "The results will describe only the frame, and will say nothing about "+
			"anything that it leaves out. They will be estimates from a sample. Their margins of error will not allow "+
			"for mistakes in measurement, or for any part of the frame that crews cannot sample.")
	}
	for _, step := range latest {
		// A file of several surveys has one for each, and the first is the latest survey's.
		at := slices.IndexFunc(spoken(step), func(f say.Finding) bool { return f.Kind == comparisonsKind })
		if s := (sentence{step, at}); at >= 0 && !d.printed[s] {
			d.printed[s] = true
			blocks = append(blocks, paper.Block{Kind: paper.Bullet, Lead: step.Name() + ":", Text: s.text()})
		}
	}
	return slices.Concat(blocks, d.warnings(), d.notes(paper.Bullet, "nondetects-counted", "nondetects-imputed"),
		d.corrections())
}

// corrections lists the cells that were changed, or looked at and found right. A plan rests on no results.
func (d *draft) corrections() []paper.Block {
	var table frame.Builder
	for _, c := range d.v.Project().CellCorrections() {
		if len(d.v.Project().Readers(c.File)) == 0 { // The file was left out.
			continue
		}
		now := cmp.Or(c.To, "(empty)")
		if c.Confirms() {
			now = "confirmed"
		}
		table.Row(frame.Text("File", c.File), frame.Text("Site", c.Site()), frame.Text("Column", c.Column),
			frame.Text("Was", cmp.Or(c.From, "(empty)")), frame.Text("Now", now), frame.Text("Reason", c.Reason))
	}
	if d.planned != nil || table.Len() == 0 {
		return nil
	}
	return plainTable("Corrections to the data", table.Frame("corrections"))
}
