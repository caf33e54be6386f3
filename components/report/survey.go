package report

import (
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/tally"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

func (d *draft) stepsOf(stage workbench.Step) []*workbench.View {
	return d.where(func(step *workbench.View) bool { return step.Tool().Step == stage && !inRecipe(step) })
}

func makesSites(step *workbench.View) bool { return step.Tool().Output == workbench.SitesFile }

// hasResults reports whether the document answers a question. Its account of the survey is then short, and leaves
// the tables to the appendix.
func (d *draft) hasResults() bool { return slices.ContainsFunc(d.steps, answers) }

// told is a paragraph for each survey, of what tell says of its steps.
func (d *draft) told(steps []*workbench.View, tell func(*workbench.View) []string) (blocks []paper.Block) {
	for len(steps) > 0 {
		name := surveyName(steps[0])
		var sentences []string
		for ; len(steps) > 0 && surveyName(steps[0]) == name; steps = steps[1:] {
			sentences = append(sentences, tell(steps[0])...)
		}
		b := paper.Block{Kind: paper.Paragraph, Text: strings.Join(sentences, " ")}
		if name != "" && d.planned == nil {
			b.Lead = name + "."
		}
		if last := len(blocks) - 1; last >= 0 && blocks[last].Text == b.Text && b.Lead != "" {
			blocks[last].Lead = strings.TrimSuffix(blocks[last].Lead, ".") + ", " + b.Lead
		} else if b.Text != "" {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// usedFrame is one that a survey was drawn from, or else the one in use.
type usedFrame struct {
	project.Frame
	file  *workbench.Opened
	drawn bool
}

func (d *draft) frames() (used []usedFrame) {
	p := d.v.Project()
	for _, recipe := range p.Frames {
		drawn := slices.ContainsFunc(d.where(makesSites), func(step *workbench.View) bool {
			return p.FrameOf(step.Survey()) == recipe.ID
		})
		file := d.v.File(p.FrameFile(recipe.ID))
		if (drawn || recipe.ID == p.FrameID && d.planned == nil) && file != nil && file.Data != nil {
			used = append(used, usedFrame{recipe, file, drawn})
		}
	}
	return used
}

// describes reports whether a step built one of the document's frames.
func (d *draft) describes(step *workbench.View) bool {
	return slices.ContainsFunc(d.frames(), func(f usedFrame) bool { return slices.Contains(f.Steps, step.Step()) })
}

func (d *draft) population() (blocks []paper.Block) {
	var opening string
	if step := d.summaryOf().step; step != nil && tally.Population(step) != meaning.DefaultPopulation {
		opening = "The results describe " + tally.Population(step) + ". "
	}
	for _, frame := range d.frames() {
		// A prepared frame's file has a name that the user never chose.
		name := d.v.FileLabel(frame.file.Name)
		text := strings.Replace(strings.Join(frame.file.About.Methods, " "), frame.file.Name, name, 1)
		if frame.drawn {
			text = "Sites were drawn from a frame, the list or map that stands for the population. " + text
		}
		blocks = append(blocks, paper.Texts(paper.Paragraph, opening+text)...)
		opening = ""
		// Any other map shows the frame too.
		if data := frame.file.Data; data.Geometry != nil && !d.hasResults() &&
			!slices.ContainsFunc(d.steps, (*workbench.View).InSurvey) {
			blocks = append(blocks, paper.Read(workbench.PaperMap("The frame",
				maps.Layer{Name: name, Geometry: data.Geometry, Details: data}))...)
		}
		blocks = append(blocks, recipeSection(frame.Frame, d.steps, d.hasResults())...)
	}
	blocks = append(blocks, d.notes(paper.Paragraph, "boundary-round-sites")...)
	if example, found := d.v.Example(); found {
		blocks = append(blocks, paper.Texts(paper.Note, "Example data: "+example.Credit+".")...)
	}
	return append(blocks, d.told(d.stepsOf(workbench.FrameStep), d.untold)...)
}

func (d *draft) design() []paper.Block {
	designs := d.where(makesSites)
	if !d.hasResults() {
		tell := func(step *workbench.View) []string { return append(designOptions(step), d.untold(step)...) }
		blocks := slices.Concat(d.told(d.stepsOf(workbench.DesignStep), tell),
			shortTables(designs, schema.Strata.Name, "Sites in each stratum"))
		for _, step := range designs {
			content := d.content(step)
			for j, b := range content {
				if j == 0 && b.Kind == paper.Map || b.Kind == paper.Table && b.Grid.Len() <= mostBodyRows {
					blocks = append(blocks, take(&content[j]))
				}
			}
		}
		return blocks
	}
	if s := d.summaryOf(); len(designs) == 0 && s.step != nil {
		return paper.Texts(paper.Paragraph, statedDesign(s.step)+"Each site counts in the estimates by its weight, "+
			"which is how much of the population it stands for. "+tally.Sites(s.step, s.entries)+revisits(s.step))
	}
	return append(d.told(designs, func(step *workbench.View) []string {
		return slices.Concat(d.untoldBut(step, detailKinds), designOptions(step), allocation(step))
	}), d.notes(paper.Paragraph, "places-weighted-equally")...)
}

// statedDesign is a sentence on the design that the user or the file gave for sites drawn elsewhere, or "".
func statedDesign(step *workbench.View) string {
	traits, stated := design.Named(step.RanOption("design"))
	if data := step.RanWith(job.MainInput); !stated && data != nil {
		traits, stated = sitefile.DesignOf(data)
	}
	switch {
	case !stated:
		return ""
	case traits.Balanced:
		return "The sites were drawn by the design “" + traits.Label + "”, which spreads them evenly. "
	}
	return "The sites were drawn by the design “" + traits.Label + "”. "
}

// revisits is a sentence on the sites that a change found in both surveys, or "".
func revisits(step *workbench.View) string {
	for _, message := range step.Result().Messages {
		if message.ID == "revisits-found" {
			return " " + readable(step, message)
		}
	}
	return ""
}

// designOptions are the methods of a draw that its findings do not tell, such as how the strata shared the sites.
func designOptions(step *workbench.View) []string {
	result := step.Result()
	if !makesSites(step) || len(result.Methods) == 0 {
		return nil
	}
	// The first is the leading finding again, with the seed.
	return slices.DeleteFunc(slices.Clone(result.Methods[1:]), func(s string) bool { return slices.Contains(result.Summary, s) })
}

// allocation gives the sites of each stratum in a sentence, if the strata are few.
func allocation(step *workbench.View) []string {
	const mostNamed = 8
	strata := schema.Strata.Read(step.Result())
	if strata.Frame == nil || strata.Len() < 2 || strata.Len() > mostNamed {
		return nil
	}
	var counts []string
	for h := range strata.Len() {
		counts = append(counts, words.Number(strata.Base.Values[h]+strata.Legacy.Values[h])+" in “"+strata.Stratum.Text(h)+"”")
	}
	return []string{"The sites were " + words.List(counts) + "."}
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
	// How the rows were gathered and matched is no news once the statuses are told.
	all := d.stepsOf(workbench.FieldworkStep)
	steps := slices.DeleteFunc(slices.Clone(all), func(step *workbench.View) bool {
		return step.Tool().Output != workbench.AdjustedFile && step.Of("adjust").Result() != nil
	})
	blocks := d.told(steps, func(step *workbench.View) []string { return d.untoldBut(step, detailKinds) })
	for _, step := range all {
		for _, message := range step.Result().Messages {
			if message.ID == "sites-revisited" && !slices.Contains(steps, step) {
				blocks = append(blocks, paper.Texts(paper.Paragraph, readable(step, message))...)
			}
		}
	}
	if !d.hasResults() {
		adjusted := d.where(func(step *workbench.View) bool { return step.Tool().Output == workbench.AdjustedFile })
		blocks = append(blocks, shortTables(adjusted, schema.Progress.Name, "What became of the sites")...)
	}
	return blocks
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
	if d.hasResults() {
		for _, frame := range d.frames() {
			blocks = append(blocks, recipeSection(frame.Frame, d.steps, false)...)
		}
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
	case isPlanning(step):
		return "Planning"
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
		} else if weights := sites.Find(sitefile.Weight); weights != nil {
			list = list.With(weights)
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
