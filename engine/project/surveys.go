package project

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// FirstSurvey is the ID of the survey that every project has.
const FirstSurvey = ""

// Plan is how a survey follows from an earlier one.
type Plan string

// The plans. The first survey has none.
const (
	Revisit   Plan = "revisit"
	NextPanel Plan = "panel"
	Legacy    Plan = "legacy"
	NewDraw   Plan = "draw"
)

// Survey is a design, its visits and its weights: the steps whose owner is its ID.
type Survey struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Year is 0 until the user gives one.
	Year int `json:"year,omitempty"`
	// Frame is the ID of the frame that its sites came from. Until there are sites it is "".
	Frame string `json:"frame,omitempty"`
	// After is the ID of the survey that Plan carried forward.
	Plan  Plan   `json:"plan,omitempty"`
	After string `json:"after,omitempty"`
	// Fixed is set once the sites have left the page. They are then never drawn again.
	Fixed bool `json:"fixed,omitempty"`
}

// Draws reports whether the survey has sites of its own, and not those of an earlier one.
func (s Survey) Draws() bool { return s.Plan != Revisit && s.Plan != NextPanel }

// AllSurveys lists the surveys, oldest first. There is always one.
func (p Project) AllSurveys() []Survey {
	if len(p.Surveys) == 0 {
		return []Survey{{ID: FirstSurvey, Name: "Survey 1"}}
	}
	return p.Surveys
}

// Survey finds a survey. For an ID that is none it gives the first.
func (p Project) Survey(id string) Survey {
	all := p.AllSurveys()
	return all[max(0, slices.IndexFunc(all, func(s Survey) bool { return s.ID == id }))]
}

// WithSurvey adds or changes a survey.
func (p Project) WithSurvey(survey Survey) Project {
	p.Surveys = put(p.AllSurveys(), survey, func(s Survey) bool { return s.ID == survey.ID })
	return p
}

// WithoutSurvey removes a later survey with all its steps and analyses. Its layers stay.
func (p Project) WithoutSurvey(id string) Project {
	next := p.withoutSteps(func(step string) bool { return p.SurveyOf(step).ID == id })
	next.Surveys = without(p.Surveys, func(s Survey) bool { return s.ID == id })
	next.Descriptions = maps.Clone(p.Descriptions)
	delete(next.Descriptions, id)
	return next
}

// FrameOf is the ID of a survey's frame.
func (p Project) FrameOf(survey Survey) string { return cmp.Or(survey.Frame, p.FrameID) }

// SurveyOf is the survey that a step belongs to. Steps of the whole project count with the first.
func (p Project) SurveyOf(step string) Survey { return p.Survey(p.Analysis(step).Survey) }

// Analysis is a kept estimate, model or comparison.
type Analysis struct {
	Step   string `json:"step"`
	Name   string `json:"name"`
	Survey string `json:"survey,omitempty"`
}

// Analysis describes a step, or the step that it is part of. A survey's first analysis with each tool
// has the survey as its owner, and no name until it is given one.
func (p Project) Analysis(step string) Analysis {
	step, _, _ = strings.Cut(step, "/")
	if listed, found := find(p.Analyses, func(a Analysis) bool { return a.Step == step }); found {
		return listed
	}
	_, owner, _ := SplitStep(step)
	return Analysis{Step: step, Survey: owner}
}

// AnalysesOf lists a survey's analyses with one tool. There is always the first.
func (p Project) AnalysesOf(tool, survey string) []Analysis {
	all := []Analysis{p.Analysis(StepID(tool, survey))}
	for _, analysis := range p.Analyses {
		if its, _, _ := SplitStep(analysis.Step); its == tool && analysis.Survey == survey && analysis.Step != all[0].Step {
			all = append(all, analysis)
		}
	}
	return all
}

// WithAnalysis adds or renames an analysis.
func (p Project) WithAnalysis(analysis Analysis) Project {
	p.Analyses = put(p.Analyses, analysis, func(a Analysis) bool { return a.Step == analysis.Step })
	return p
}

// WithDuplicate copies an analysis with its settings, parts and result, and returns the copy's step too.
func (p Project) WithDuplicate(step, name string) (Project, string) {
	p, owner := p.NewID()
	tool, _, _ := SplitStep(step)
	twin, copies := StepID(tool, owner), map[string]File{}
	runs := without(p.Runs, func(r Run) bool { return !within(r.Tool, step) })
	for _, run := range runs {
		if file, made := p.File(run.Output); made {
			file.Name, file.MadeBy = p.FreeName(file.Name), twin+strings.TrimPrefix(run.Tool, step)
			p, copies[run.Output] = p.WithFile(file), file
		}
	}
	for _, run := range runs {
		inputs := map[string]File{}
		for flag, file := range run.Inputs {
			if copied, made := copies[file.Name]; made {
				file.Name, file.MadeBy = copied.Name, copied.MadeBy
			}
			inputs[flag] = file
		}
		run.Tool, run.Inputs, run.Output = twin+strings.TrimPrefix(run.Tool, step), inputs, copies[run.Output].Name
		p = p.WithRun(run)
	}
	settings := p.Settings[step].With(nil)
	for flag, value := range settings {
		settings[flag] = cmp.Or(copies[value].Name, value)
	}
	return p.WithSettings(twin, settings).WithAnalysis(Analysis{Step: twin, Name: name, Survey: p.Analysis(step).Survey}), twin
}
