package report

import (
	"cmp"
	"slices"

	"quadrat/components/internal/paper"
	"quadrat/components/workbench"
	"quadrat/engine/project"
	"quadrat/internal/schema"
)

// section is a part of a document: what the user gave it, and what Quadrat writes under that.
type section struct {
	project.Section
	usual    string
	appendix bool
	// steps are the analyses of a question, the latest survey first.
	steps []*workbench.View
	// write is nil for a section of the user's own.
	write func(section) []paper.Block
}

func (s section) title() string { return cmp.Or(s.Title, s.usual, "Notes") }

const findingsID = "findings"

// usualSections are in the order in which a manager wants them. The appendices are off until one is chosen.
func (d *draft) usualSections() []section {
	part := func(id, title string, write func() []paper.Block) section {
		return section{Section: project.Section{ID: id}, usual: title, write: func(section) []paper.Block { return write() }}
	}
	onlyText := func() []paper.Block { return nil }
	survey := []section{part("population", "The population", d.population), part("design", "Survey design", d.design)}
	limits := part(limitsID, "Limits", d.limits)
	planning := d.questions(isPlanning)
	appendices := []section{part("methods", "Methods", d.methods), part("sites", "Sites", d.siteLists),
		part("details", "Further charts and tables", d.details), part("commands", "How to reproduce this", d.reproduction)}
	var body []section
	if d.planned != nil {
		body = slices.Concat([]section{part(findingsID, "The plan in brief", d.findings),
			part("introduction", "Purpose", onlyText)}, survey, planning,
			[]section{part("fieldwork", "Fieldwork and analysis", d.fieldRules), limits, part("approval", "Approval", approval)})
	} else {
		body = slices.Concat([]section{part(findingsID, "Key findings", d.findings),
			part("introduction", "Introduction", onlyText)}, d.questions(answers), survey,
			[]section{part("fieldwork", "Fieldwork", d.fieldwork), limits})
		if !slices.ContainsFunc(d.steps, func(step *workbench.View) bool { return afterFieldwork(step) || makesSites(step) }) {
			body = append(body, planning...) // They are all that there is to tell.
		} else {
			appendices = slices.Insert(appendices, 1, planning...)
		}
	}
	chosen := slices.ContainsFunc(d.Sections, func(stored project.Section) bool {
		return !stored.Hidden && slices.ContainsFunc(appendices, func(s section) bool { return s.ID == stored.ID })
	})
	for k := range appendices {
		appendices[k].appendix = true
		appendices[k].Hidden = !chosen
	}
	return append(body, appendices...)
}

func isPlanning(step *workbench.View) bool { return step.Tool().Step == workbench.CompareStep }

// superseded reports whether a step gives a number of sites for a margin of error, and the other planning step
// gives a better one. The document has only one answer, unless the user hides it.
func (d *draft) superseded(step *workbench.View) bool {
	shown := func(tool string) *workbench.View {
		for _, s := range d.sections() {
			if s.steps != nil && s.steps[0].Tool().ID == tool && !s.Hidden {
				return s.steps[0]
			}
		}
		return nil
	}
	tool := step.Tool().ID
	if tool != "size" && tool != "compare" {
		return false
	}
	size := shown("size")
	compare := shown("compare")
	if size == nil || compare == nil || size.RanOption("change")+size.RanOption("trend")+size.RanOption("strata") != "" {
		return false
	}
	// A comparison of designs beats a formula that knew no frame, and any answer that the design did not follow.
	comparisonLeads := size.RanOption("frame") == "" && schema.SizeCurve.Of(size.Result()) != nil
	if designs := d.where(makesSites); len(designs) > 0 && sitesOf(compare) != sitesOf(size) {
		drawn := sitesOf(designs[0])
		comparisonLeads = drawn == sitesOf(compare) || comparisonLeads && drawn != sitesOf(size)
	}
	if comparisonLeads {
		return tool == "size"
	}
	return tool == "compare" && sitesOf(step) != sitesOf(size)
}

// sitesOf is the number of sites that a step's first sentence gives, or 0.
func sitesOf(step *workbench.View) float64 {
	if findings := spoken(step); len(findings) > 0 && findings[0].Estimate != nil {
		return *findings[0].Estimate
	}
	return 0
}

// shows reports whether a section is in the document.
func (d *draft) shows(id string) bool {
	return slices.ContainsFunc(d.sections(), func(s section) bool { return s.ID == id && !s.Hidden })
}

// questionTitles head the analyses that the user has not named. A tool that is not here has its own title.
var questionTitles = map[string]string{
	"estimate": "What is the state of the population?", "change": "What has changed?", "trend": "What is the trend?",
	"risk": "Which stressors go with poor condition?", "rate": "How common is it?", "smallarea": "How do the areas differ?",
	"krige": "How much is there, and where?", "variogram": "How alike are nearby places?", "regress": "What goes with the response?",
	"limit":    "Is it above the limit?",
	"infill":   "Where should the next samples go?",
	"accuracy": "How large is each class, and how accurate is the map?",
	"size":     "How many sites are needed?", "compare": "Which design will do?", "anticipate": "What precision can be expected?",
}

// questions gathers the analyses of one tool and name, over the surveys.
func (d *draft) questions(asked func(*workbench.View) bool) (sections []section) {
	for _, step := range d.where(asked) {
		at := slices.IndexFunc(sections, func(s section) bool { return s.steps[0].Tool() == step.Tool() && s.steps[0].Name() == step.Name() })
		if at < 0 || sections[at].steps[0].Survey() == step.Survey() {
			at = len(sections)
			sections = append(sections, section{Section: project.Section{ID: "result " + step.Step()}, write: d.question,
				usual: cmp.Or(step.Project().Analysis(step.Step()).Name, questionTitles[step.Tool().ID], step.Name())})
		}
		sections[at].steps = slices.Insert(sections[at].steps, 0, step)
	}
	return sections
}

// sections are in the user's order. A new one follows the one that it usually follows, and the user's
// text outlives the analysis that it was about.
func (d *draft) sections() []section {
	if d.outline == nil {
		d.outline = d.arranged()
	}
	return slices.Clone(d.outline)
}

func (d *draft) arranged() (sections []section) {
	usual := d.usualSections()
	place := func(list []section, id string) int {
		return slices.IndexFunc(list, func(s section) bool { return s.ID == id })
	}
	for _, stored := range d.Sections {
		var s section
		if at := place(usual, stored.ID); at >= 0 {
			s = usual[at]
		}
		if s.Section = stored; (s.write != nil || s.Text != "" || s.Title != "") && place(sections, s.ID) < 0 {
			sections = append(sections, s)
		}
	}
	after := -1
	for _, s := range usual {
		if place(sections, s.ID) < 0 {
			sections = slices.Insert(sections, after+1, s)
		}
		after = place(sections, s.ID)
	}
	last := map[bool]int{true: 1}
	slices.SortStableFunc(sections, func(a, b section) int { return last[a.appendix] - last[b.appendix] })
	return sections
}

// arrange stores the sections as they are listed.
func (d *draft) arrange(sections []section) {
	d.edit(func(r *project.Report) {
		r.Sections = nil
		for _, s := range sections {
			r.Sections = append(r.Sections, s.Section)
		}
	})
}
