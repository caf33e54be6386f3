package workbench

import (
	"maps"
	"slices"

	"quadrat/components/internal/card"
	"quadrat/components/ui"
	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
)

// bareRun names the step and its command, which is enough to ask the project for its description.
func (s *settings) bareRun() project.Run { return project.Run{Tool: s.step, Command: s.tool.Command} }

// card is the survey's description as this step sees it.
func (s *settings) card() card.Card {
	_, stacked := s.Fed(job.MainInput)
	c := card.Card{Screen: s.view, Run: s.bareRun(), Memory: &s.screen.card, Stacked: stacked != nil,
		Answer: s.describe, Change: s.app.doc.Change, Rerun: s.view.Answer,
		WeightUnits: s.field("wgt-units").Choices}
	if s.tool.Step == EstimatesStep {
		c.Frame = dataOf(s.File(TheFrame))
	}
	return c
}

// hasCard reports whether the step reads the description.
func (s *settings) hasCard() bool {
	run := s.bareRun()
	return slices.ContainsFunc(s.app.fieldsOf(s.tool), func(field job.Field) bool { return run.Describes(field.Flag) })
}

// frameHasWeights reports whether the file that was loaded as the frame is a list of sites drawn elsewhere, to which
// results can be joined.
func (s *settings) frameHasWeights() bool {
	data := dataOf(s.File(TheFrame))
	return data != nil && sitefile.WeightColumn(data) != nil
}

// describe records answers for every step. The results that rest on them are then out of date. The quick ones
// are repeated, and so is the one in view.
func (s *settings) describe(answers job.Options) {
	s.screen.fault = nil
	s.app.doc.Together(func() {
		s.app.doc.Change(s.withAnswers(s.app.doc.Project, answers))
		if !s.tool.Quick && s.view.Behind() != "" {
			s.view.Run()
		}
	})
}

func (s *settings) withAnswers(p project.Project, answers job.Options) project.Project {
	if len(answers) == 0 {
		return p
	}
	run := s.bareRun()
	run.Options = job.Options{"var": s.Option("var")}
	return p.WithoutSettings(s.step, slices.Collect(maps.Keys(answers))...).WithDescription(run, answers)
}

// shares reports whether a flag's value is an answer for all steps. The design is one, unless the file states its own.
func (s *settings) shares(flag string) bool {
	if flag != "design" || !s.bareRun().Describes(flag) {
		return card.Shares(s.bareRun(), flag)
	}
	data := s.Input(job.MainInput)
	if data == nil {
		return false
	}
	_, stated := sitefile.DesignOf(data)
	return !stated
}

// withChanges gives the description those changes that belong to it, and the step the others.
func (s *settings) withChanges(changes job.Options) project.Project {
	own := job.Options{}
	answers := job.Options{}
	for flag, value := range changes {
		if s.shares(flag) {
			answers[flag] = value
		} else {
			own[flag] = value
		}
	}
	return s.withAnswers(s.app.doc.WithSettings(s.step, own), answers)
}

// beforeRun is the card, for a step that has no result yet. It may be nil.
func (r resultPane) beforeRun() ui.Node {
	if !r.hasCard() {
		return nil
	}
	return r.card().Whole()
}

// waitsForAnswer reports whether a question stands in place of the result. A result of an earlier release is shown
// all the same.
func (r resultPane) waitsForAnswer() bool {
	run, _ := r.LastRun()
	return len(say.Questions(r.Result().Messages)) > 0 ||
		run.Version == engine.Version && r.hasCard() && r.card().Question() != nil
}

// question is the first that is open beside a result, or nil.
func (r resultPane) question() ui.Node {
	if r.screen.running != nil || r.Behind() != "" {
		return nil
	}
	if r.hasCard() {
		own := r.card().Question()
		if own == nil && r.tool.Command == "estimate" && poolsSurveys(r.Result()) {
			own = r.card().Pooled()
		}
		if own != nil {
			return own
		}
	}
	questions := say.Questions(r.Result().Messages)
	if len(questions) == 0 {
		return nil
	}
	first := questions[0]
	text := ui.Capitalised(r.withFileLabels(first.Text))
	return card.Ask(first.ID, text, nil, ui.Row(mender(r).remedies(first)...))
}

// poolsSurveys reports whether a result has findings, none of which names a survey.
func poolsSurveys(result *job.Result) bool {
	namesSurvey := func(f say.Finding) bool { return f.Survey != "" }
	return result.Findings != nil && !slices.ContainsFunc(result.Findings, namesSurvey)
}

// about is the card beside a result, or nil.
func (r resultPane) about() ui.Node {
	if !r.hasCard() {
		return nil
	}
	return r.card().Folded()
}

// unitRanWith is the unit that the step's command was given for a column, and whether it was given one.
func (s *settings) unitRanWith(column string) (text string, given bool) {
	run, _ := s.LastRun()
	if run.Describes("unit") && run.Options["var"] == column {
		return run.Options["unit"], run.Options["unit"] != ""
	}
	for _, item := range job.SplitList(run.Options["units"]) {
		if name, text, _ := meaning.CutUnit(item); name == column && run.Describes("units") {
			return text, true
		}
	}
	return "", false
}
