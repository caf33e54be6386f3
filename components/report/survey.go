package report

import (
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

func (d *draft) stepsOf(stage workbench.Step) []*workbench.View {
	return d.where(func(step *workbench.View) bool { return step.Tool().Step == stage && !inRecipe(step) })
}

func makesSites(step *workbench.View) bool { return step.Tool().Output == workbench.SitesFile }

// told is a paragraph for each survey, of its steps' sentences, with their cautions.
func (d *draft) told(steps []*workbench.View) (blocks []paper.Block) {
	for len(steps) > 0 {
		name := surveyName(steps[0])
		var sentences []string
		var warnings []paper.Block
		for ; len(steps) > 0 && surveyName(steps[0]) == name; steps = steps[1:] {
			sentences, warnings = append(sentences, steps[0].Sentences()...), append(warnings, cautions(steps[0])...)
		}
		b := paper.Block{Kind: paper.Paragraph, Text: strings.Join(sentences, " ")}
		if name != "" && d.planned == nil {
			b.Lead = name + "."
		}
		blocks = append(append(blocks, b), warnings...)
	}
	return blocks
}

// population describes each frame that a survey was drawn from, or else the one in use.
func (d *draft) population() (blocks []paper.Block) {
	p, designs := d.v.Project(), d.where(makesSites)
	for _, recipe := range p.Frames {
		drawn := slices.ContainsFunc(designs, func(step *workbench.View) bool { return p.FrameOf(step.Survey()) == recipe.ID })
		file := d.v.File(p.FrameFile(recipe.ID))
		if (drawn || recipe.ID == p.FrameID && d.planned == nil) && file != nil && file.Data != nil {
			// A prepared frame's file has a name that the user never chose.
			name := d.v.FileLabel(file.Name)
			text := strings.Replace(strings.Join(file.About.Methods, " "), file.Name, name, 1)
			if drawn {
				text = "Sites were drawn from a frame, the list or map that stands for the population. " + text
			}
			blocks = append(blocks, paper.Texts(paper.Paragraph, text)...)
			for _, warning := range say.OfLevel(file.About.Messages, say.WarningLevel) {
				blocks = append(blocks, paper.Texts(paper.Caution, warning.Text.Plain(nil))...)
			}
			// Any other map shows the frame too.
			if file.Data.Geometry != nil && !slices.ContainsFunc(d.steps, func(step *workbench.View) bool { return step.InSurvey() || answers(step) }) {
				blocks = append(blocks, paper.Read(workbench.PaperMap("The frame", maps.Layer{Name: name, Geometry: file.Data.Geometry, Details: file.Data}))...)
			}
		}
		if drawn || d.planned == nil {
			blocks = append(blocks, recipeSection(recipe, d.steps)...)
		}
	}
	if example, found := d.v.Example(); found {
		blocks = append(blocks, paper.Texts(paper.Note, "Example data: "+example.Credit+".")...)
	}
	return append(blocks, d.told(d.stepsOf(workbench.FrameStep))...)
}

func (d *draft) design() []paper.Block {
	blocks, designs := d.told(d.stepsOf(workbench.DesignStep)), d.where(makesSites)
	blocks = append(blocks, shortTables(designs, "strata", "Sites in each stratum")...)
	for k, step := range designs {
		content := d.content(step)
		for j, b := range content {
			if k == 0 && j == 0 && b.Kind == paper.Map || b.Kind == paper.Table && b.Grid.Len() <= mostBodyRows {
				blocks = append(blocks, take(&content[j]))
			}
		}
	}
	return blocks
}

// shortTables are the steps' tables of one name. One row would only repeat the sentences.
func shortTables(steps []*workbench.View, name, caption string) (blocks []paper.Block) {
	for _, b := range together(steps, func(step *workbench.View) *frame.Frame { return step.ResultTable(name) }) {
		if b.Text = caption; b.Grid.Len() > 1 && b.Grid.Len() <= mostBodyRows {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

func (d *draft) fieldwork() []paper.Block {
	// That every row found its site is no news once the statuses are told.
	steps := slices.DeleteFunc(d.stepsOf(workbench.FieldworkStep), func(step *workbench.View) bool {
		return step.Tool().Output == workbench.SurveyFile && step.Of("adjust").Result() != nil && cautions(step) == nil
	})
	adjusted := d.where(func(step *workbench.View) bool { return step.Tool().Output == workbench.AdjustedFile })
	return append(d.told(steps), shortTables(adjusted, "progress", "What became of the sites")...)
}

// methods has a paragraph for each step. Steps whose methods are the same share one.
func (d *draft) methods() (blocks []paper.Block) {
	var texts, citations []string
	titles := map[string][]string{}
	for _, step := range d.shownSteps() {
		result := step.Result()
		citations = append(citations, result.Citations...)
		text := strings.Join(slices.DeleteFunc(slices.Clone(result.Methods), func(s string) bool { return slices.Contains(result.Summary, s) }), " ")
		if text == "" {
			continue
		}
		if titles[text] == nil {
			texts = append(texts, text)
		}
		title := strings.TrimSuffix(methodTitle(step)+", "+surveyName(step), ", ")
		if !slices.Contains(titles[text], title) {
			titles[text] = append(titles[text], title)
		}
	}
	for _, text := range texts {
		lead := titles[text][0]
		for _, title := range titles[text][1:] {
			subject, _, _ := strings.Cut(lead, ", ")
			lead += " and " + strings.TrimPrefix(title, subject+", ")
		}
		blocks = append(blocks, paper.Block{Kind: paper.Paragraph, Lead: lead + ".", Text: text})
	}
	if slices.Sort(citations); len(citations) > 0 {
		blocks = slices.Concat(blocks, paper.Texts(paper.Subheading, "References"), paper.Texts(paper.Reference, slices.Compact(citations)...))
	}
	return blocks
}

func methodTitle(step *workbench.View) string {
	switch {
	case inRecipe(step):
		return "Frame"
	case makesSites(step):
		return "Design"
	}
	return step.Name()
}

// mostSitesListed keeps a document to a size that a word processor opens quickly.
const mostSitesListed = 1000

// siteLists has each survey's sites, with what became of them where that is known.
func (d *draft) siteLists() (blocks []paper.Block) {
	for _, step := range d.where(makesSites) {
		sites := step.Result().Tables[0]
		list := frame.New("sites")
		for _, name := range []string{sitefile.ID, sitefile.Use, sitefile.Stratum, sitefile.Panel, sitefile.Longitude, sitefile.Latitude} {
			if c := sites.Find(name); c != nil && (len(c.Levels) != 1 || name == sitefile.ID) {
				list.Columns = append(list.Columns, c)
			}
		}
		if sites.Find(sitefile.Longitude) == nil && sites.Find(sitefile.X) != nil {
			list = list.With(sites.Find(sitefile.X), sites.Find(sitefile.Y))
		}
		caption := "The sites as drawn"
		adjusted := step.Of("adjust")
		if d.planned == nil && adjusted.Behind() == "" && schema.Weights.Of(adjusted.Result()) != nil {
			list = withOutcomes(list, schema.Weights.Of(adjusted.Result()))
			caption = "The sites that were evaluated"
		} else {
			list = list.With(sites.Find(sitefile.Weight))
		}
		grid := paper.GridOf(list, ui.Table{Data: list, PaperRows: mostSitesListed, Wording: &ui.Wording{}}.Printed)
		blocks = append(blocks, paper.Block{Kind: paper.Table, Text: strings.TrimSuffix(caption+", "+surveyName(step), ", "), Grid: grid})
	}
	return blocks
}

// withOutcomes keeps the sites that were evaluated, and adds their statuses and final weights.
func withOutcomes(list, table *frame.Frame) *frame.Frame {
	weights := schema.Weights.View(table)
	rowOf := map[string]int{}
	for i := range list.Len() {
		rowOf[list.Find(sitefile.ID).Text(i)] = i
	}
	var listed, weighed []int
	for i := range weights.Len() {
		row, found := rowOf[weights.ID.Text(i)]
		if found && !strings.EqualFold(weights.Status.Text(i), "not evaluated") {
			listed, weighed = append(listed, row), append(weighed, i)
		}
	}
	return list.Take(listed).With(weights.Status.Take(weighed), weights.Wgt.Take(weighed))
}

// fieldRules are what a plan promises, so that the estimates will hold.
func (d *draft) fieldRules() []paper.Block {
	rules := []string{"Crews visit every base site. Where one cannot be sampled they record why, and never move it to a handier place."}
	if uses := d.planned.Result().Tables[0].Find(sitefile.Use); uses != nil && slices.Contains(uses.Levels, "Over") {
		rules = append(rules, "A site that is lost is replaced by the next unused replacement of its stratum, in the order listed.")
	} else {
		rules = append(rules, "There is no list of replacements to take in order, so a site that is lost may leave the sample smaller.")
	}
	var measured []string
	for _, field := range crew.ParsePlan(d.v.Project().Settings[project.StepID(crew.PlanTool, d.planned.Survey().ID)][crew.PlanSetting]).Form.Fields {
		measured = append(measured, field.Label())
	}
	if measured != nil {
		rules = append(rules, "At each site they record "+words.List(measured)+".")
	}
	return paper.Texts(paper.Bullet, append(rules,
		"After fieldwork the weights are adjusted for sites that were outside the target population or could not be reached. "+
			"Each estimate is then given with its confidence interval.")...)
}

func approval() []paper.Block {
	blank := func(name string) *frame.Column { return frame.TextColumn(name, make([]string, 3)) }
	blocks := plainTable("Approval before fieldwork", frame.New("approval",
		frame.TextColumn("Role", []string{"Prepared by", "Reviewed by", "Approved by"}), blank("Name"), blank("Signature"), blank("Date")))
	blocks[0].Grid.Blank = true
	return blocks
}
