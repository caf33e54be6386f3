package project

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"quadrat/engine/job"
	"quadrat/internal/base/lazy"
	"quadrat/internal/meaning"
)

// TheDescription stands in place of a file's name, in Behind and Outdated, when it is the description of the survey
// that has changed.
const TheDescription = "the survey’s description"

// describedFlags has, for each command, the flags that take their values from the description.
var describedFlags = map[string][]string{
	"join": {"repeats", "plot-area", "plot-radius", "site-total", "member-name"},
	"estimate": {"population", "wgt-units", "units", "concern", "formula", "cluster", "survey", "survey-name",
		"threshold", "nondetect-flag", "design"},
	"risk":   {"population", "wgt-units", "units", "concern", "formula", "cluster", "survey", "design"},
	"change": {"population", "wgt-units", "units", "concern", "formula", "cluster", "survey", "design"},
	"trend":  {"population", "wgt-units", "units", "concern", "formula", "cluster", "design"},
	"krige":  {"unit", "threshold", "nondetect-flag"},
}

// Describes reports whether a flag of the run's command takes its value from the survey's description.
func (r Run) Describes(flag string) bool { return slices.Contains(describedFlags[r.Command], flag) }

// spansSurveys reports whether the run's file may hold all the surveys of the programme.
func (r Run) spansSurveys() bool { return r.Command == "change" || r.Command == "trend" }

// Description is what the user has said of a run's survey, as flags of its command. A survey inherits each answer
// from those before it. Units and concerns are given for the variables that the run's options name.
func (p Project) Description(run Run) job.Options {
	if describedFlags[run.Command] == nil {
		return nil
	}
	said := job.Options{}
	own := p.SurveyOf(run.Tool)
	for _, survey := range p.AllSurveys() {
		for flag, value := range p.Descriptions[survey.ID] {
			// What one survey has, such as composites, the file of all surveys has too.
			if !run.spansSurveys() || said[flag] == "" || value != "" && value != "none" {
				said[flag] = value
			}
		}
		if survey.ID == own.ID && !run.spansSurveys() {
			break
		}
	}
	delete(said, "design")
	if design, answered := p.designOf(run); answered {
		said["design"] = design
	}
	if name := own.nameInSentences(); name != "" {
		said["survey-name"] = name
	}
	lists := map[string][]string{}
	for _, name := range run.Variables() {
		variable := p.Variable(name)
		if variable.Unit != "" || variable.Unitless {
			lists["units"] = append(lists["units"], name+"="+variable.Unit)
			said["unit"] = variable.Unit
		}
		for flag, text := range variable.answers() {
			if *text != "" {
				lists[flag] = append(lists[flag], name+"="+*text)
			}
		}
	}
	for flag, items := range lists {
		said[flag] = job.JoinList(items)
	}
	maps.DeleteFunc(said, func(flag, _ string) bool { return !run.Describes(flag) })
	return said
}

// designOf is what was said of how a run's sites were drawn. Only a survey of the same sites inherits that, and a run
// that spans surveys has it if they all agree.
func (p Project) designOf(run Run) (design string, answered bool) {
	designs := map[string]string{}
	for _, survey := range p.AllSurveys() {
		if own, said := p.Descriptions[survey.ID]["design"]; said {
			designs[survey.ID] = own
		} else if earlier, said := designs[survey.After]; said && !survey.Draws() {
			designs[survey.ID] = earlier
		}
	}
	design, answered = designs[p.SurveyOf(run.Tool).ID]
	differs := func(s Survey) bool { return designs[s.ID] != design }
	if run.spansSurveys() && slices.ContainsFunc(p.AllSurveys(), differs) {
		return "", false
	}
	return design, answered
}

// answers has what is said of a variable besides its unit, by flag.
func (v *Variable) answers() map[string]*string {
	return map[string]*string{"concern": &v.Concern, "threshold": &v.Threshold, "nondetect-flag": &v.NondetectFlag}
}

// Variables names the columns that the run analyses.
func (r Run) Variables() []string {
	names := slices.Concat(job.SplitList(r.Options["var"]), job.SplitList(r.Options["stressor"]))
	if divisor := r.Options["ratio-to"]; divisor != "" && !slices.Contains(names, divisor) {
		names = append(names, divisor)
	}
	return names
}

var yearInName = lazy.Regexp(`\b(19|20)\d\d\b`)

// nameInSentences reads well after "In", as "2026" or "spring 2026" do and "Survey 2" does not.
func (s Survey) nameInSentences() string {
	year := yearInName().FindString(s.Name)
	switch {
	case year != "" && (s.Year == 0 || year == strconv.Itoa(s.Year)):
		return s.Name
	case s.Year != 0:
		return strconv.Itoa(s.Year)
	}
	return ""
}

// WithDescription records answers, given as flags of a run's command. The population's name and what is said of
// variables hold for the whole programme. The others hold for the run's survey and those after it, or for all surveys where
// the run spans them.
func (p Project) WithDescription(run Run, answers job.Options) Project {
	descriptions := map[string]job.Options{}
	for survey, said := range p.Descriptions {
		descriptions[survey] = said.With(nil)
	}
	for _, flag := range slices.Sorted(maps.Keys(answers)) {
		survey := p.SurveyOf(run.Tool).ID
		switch {
		case flag == "unit":
			p = p.withVariablesDescribed("units", []string{run.Options["var"] + "=" + answers[flag]})
			continue
		case flag == "units" || flag == "concern":
			p = p.withVariablesDescribed(flag, job.SplitList(answers[flag]))
			continue
		case flag == "threshold" || flag == "nondetect-flag":
			// An answer that names no variable is for all those of the run.
			items := job.SplitList(answers[flag])
			if !strings.Contains(answers[flag], "=") {
				items = nil
				for _, name := range job.SplitList(run.Options["var"]) {
					items = append(items, name+"="+answers[flag])
				}
			}
			p = p.withVariablesDescribed(flag, items)
			continue
		case flag == "design" && run.spansSurveys():
			for _, each := range p.AllSurveys() {
				descriptions[each.ID] = descriptions[each.ID].With(job.Options{flag: answers[flag]})
			}
		case flag == "population" || run.spansSurveys():
			survey = FirstSurvey
			for _, said := range descriptions {
				delete(said, flag)
			}
		}
		descriptions[survey] = descriptions[survey].With(job.Options{flag: answers[flag]})
	}
	p.Descriptions = descriptions
	return p
}

func (p Project) withVariablesDescribed(flag string, items []string) Project {
	for _, item := range items {
		name, text, found := meaning.CutUnit(item)
		if !found {
			continue
		}
		// A class may itself have the sign in it, as ">=5" does.
		if first, rest, _ := strings.Cut(item, "="); flag == "concern" {
			name = first
			text = rest
		}
		variable := p.Variable(name)
		if flag == "units" {
			variable.Unit = text
			variable.Unitless = text == ""
		} else {
			*variable.answers()[flag] = text
		}
		p = p.WithVariable(variable)
	}
	return p
}

// withRunsAsDescribed keeps the results of a format that had no description from being out of date. Its units were
// only labels.
func (p Project) withRunsAsDescribed() Project {
	for k, run := range p.Runs {
		if said := p.Description(run); len(said) > 0 {
			p.Runs[k].Described = said
		}
	}
	return p
}
