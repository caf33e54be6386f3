package monitoring

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/screens/estimates"
	"quadrat/components/screens/programme"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/adjust"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
)

// sourcesOf lists the files that may hold a survey's measurements, best first.
func sourcesOf(v *workbench.View, survey project.Survey) []string {
	names := []string{project.OwnName(workbench.AdjustedFile, survey.ID), project.OwnName(workbench.SurveyFile, survey.ID)}
	if _, drawn := v.Project().File(project.OwnName(workbench.SitesFile, survey.ID)); !drawn && survey.Frame != "" {
		return append(names, project.FrameSource(survey.Frame))
	}
	return names
}

// measured lists the surveys that have results. With fewer than two, the surveys come in one file.
func measured(v *workbench.View) []project.Survey {
	return slices.DeleteFunc(slices.Clone(v.Project().AllSurveys()), func(survey project.Survey) bool {
		_, found := v.Project().Source(sourcesOf(v, survey)...)
		return !found
	})
}

// chosen lists the surveys that the analysis now takes, in its order.
func chosen(v *workbench.View) (surveys []project.Survey) {
	stack, _ := v.Fed(job.MainInput)
	all := v.Project().AllSurveys()
	for k := range len(stack.Inputs) {
		follows := stack.Follows[job.InputFlag(k)]
		if at := slices.IndexFunc(all, func(s project.Survey) bool { return slices.Contains(follows, sourcesOf(v, s)[0]) }); at >= 0 {
			surveys = append(surveys, all[at])
		}
	}
	return surveys
}

func isTrend(v *workbench.View) bool { return v.Tool().Command == "trend" }

func undated(survey project.Survey) bool { return survey.Year == 0 }

// choose stacks the surveys, each with its own weights, as the analysis's input.
func choose(v *workbench.View, surveys []project.Survey) {
	stack := project.Run{Command: "stack", Inputs: map[string]project.File{}, Follows: map[string][]string{}, Output: v.Tool().ID + "-surveys.csv"}
	var names, years []string
	for k, survey := range surveys {
		flag := job.InputFlag(k)
		stack.Follows[flag] = sourcesOf(v, survey)
		stack.Inputs[flag], _ = v.Project().Source(stack.Follows[flag]...)
		names, years = append(names, survey.Name), append(years, strconv.Itoa(survey.Year))
	}
	stack.Options = job.Options{"names": job.JoinList(names)}
	if isTrend(v) && !slices.ContainsFunc(surveys, undated) {
		stack.Options["years"] = job.JoinList(years)
	}
	workspace.Of(v).Together(func() {
		if len(surveys) > 0 && v.Feed(job.MainInput, stack) && !isTrend(v) && v.Option("surveys") != stack.Options["names"] {
			v.SetOptions(job.Options{"surveys": stack.Options["names"]})
		}
	})
}

// usual is all the surveys that have results, or for change the last two.
func usual(v *workbench.View) []project.Survey {
	surveys := measured(v)
	if !isTrend(v) {
		return surveys[max(0, len(surveys)-2):]
	}
	return surveys
}

// enter takes up the chosen surveys' names and years as they now are, or makes a first choice.
func enter(v *workbench.View) {
	surveys := chosen(v)
	if len(usual(v)) > 1 && v.Result() == nil && v.Project().Settings[v.Step()][job.MainInput] == "" {
		surveys = usual(v)
	}
	choose(v, surveys)
}

func before(v *workbench.View) {
	enter(v)
	surveys := chosen(v)
	if at := slices.IndexFunc(surveys, undated); at >= 0 && isTrend(v) {
		v.Fail(problem.New("“%s” has no year", surveys[at].Name).For(job.MainInput).Fix("Type each survey's year beside it."))
	}
}

// unlessListed leaves out the settings that tell surveys apart, when the list of surveys does that.
func unlessListed(v *workbench.View, fields []job.Field) []job.Field {
	return slices.DeleteFunc(estimates.AskDesign(v, fields), func(field job.Field) bool {
		return slices.Contains([]string{"survey", "surveys", "year"}, field.Flag) && chosen(v) != nil
	})
}

// surveysControl lists the project's surveys, or takes a file that holds several.
func surveysControl(v *workbench.View, field job.Field) ui.Node {
	all, picked := measured(v), chosen(v)
	if picked == nil {
		var offer ui.Node = g.Group{ui.Hint("Or keep each survey in this project, with its own weights."), ui.Row(programme.PlanButton(v))}
		if len(all) > 1 {
			offer = g.Group{unadjusted(v, usual(v)), ui.Row(ui.Button("Use this project's surveys", func() { choose(v, usual(v)) }))}
		}
		return g.Group{v.FileControl(field), offer}
	}
	list := yearList(v, all, picked)
	if !isTrend(v) && len(picked) == 2 {
		list = fromAndTo(v, all, picked)
	}
	// The readers' warnings come again with the result, where they can be mended.
	_, stacked := v.Fed(job.MainInput)
	unfixable := slices.DeleteFunc(slices.Clone(stacked.Messages),
		func(m say.Message) bool { return m.Text.Fixes() != nil })
	warn := func(m say.Message) ui.Node { return ui.Warning(v.Say("%s", m.Text)) }
	return g.Group{list, g.Map(say.OfLevel(unfixable, say.WarningLevel), warn), unadjusted(v, picked),
		ui.Row(ui.Button("Use one file instead", func() {
			p := v.Project().WithoutStep(project.PartID(v.Step(), job.MainInput)).WithoutSettings(v.Step(), "surveys")
			workspace.Of(v).Change(p.WithSettings(v.Step(), job.Options{job.MainInput: p.Frame}))
		}, ui.Quiet()))}
}

func fromAndTo(v *workbench.View, all, picked []project.Survey) ui.Node {
	var options []ui.Option
	for _, survey := range all {
		options = append(options, ui.Option{Value: survey.ID, Label: survey.Name})
	}
	end := func(k int, label string) ui.Node {
		return ui.Labelled(label, ui.Select(picked[k].ID, options, func(id string) {
			pair := slices.Clone(picked)
			if pair[k] = v.Project().Survey(id); pair[0].ID == pair[1].ID {
				pair[1-k] = picked[k]
			}
			choose(v, pair)
		}, h.Data("end", label)))
	}
	return ui.Row(end(0, "From"), end(1, "To"))
}

func yearList(v *workbench.View, all, picked []project.Survey) ui.Node {
	return g.Map(all, func(survey project.Survey) ui.Node {
		return h.Div(h.Class("row spread"),
			ui.Checkbox(survey.Name, slices.Contains(picked, survey), func(on bool) {
				choose(v, slices.DeleteFunc(slices.Clone(all), func(s project.Survey) bool {
					return s == survey && !on || s != survey && !slices.Contains(picked, s)
				}))
			}, h.Data("survey", survey.Name)),
			programme.YearBox(survey, func(year int) {
				survey.Year = year
				programme.Redefine(v, survey)
			}, h.Placeholder("Year"), h.Aria("label", "Year of "+survey.Name)))
	})
}

func unadjusted(v *workbench.View, surveys []project.Survey) ui.Node {
	uses := func(survey project.Survey, kind string) bool {
		file, _ := v.Project().Source(sourcesOf(v, survey)...)
		return file.Name == project.OwnName(kind, survey.ID)
	}
	someAdjusted := slices.ContainsFunc(surveys, func(s project.Survey) bool { return uses(s, workbench.AdjustedFile) })
	return g.Map(surveys, func(survey project.Survey) ui.Node {
		if !uses(survey, workbench.SurveyFile) {
			return nil
		}
		why := ", and those of another survey have."
		if departsFromDraw(v.File(project.OwnName(workbench.SurveyFile, survey.ID)), job.SplitList(v.Option("var"))) {
			why = " for sites that were lost or replaced, or have no results yet."
		} else if !someAdjusted {
			return nil
		}
		return ui.Warning("The weights of "+survey.Name+" have not been adjusted"+why,
			v.In(survey.ID, "join").Next("adjust", "Adjust them"))
	})
}

// departsFromDraw reports whether the sampled sites of a joined file may be other than just its base sites.
// Without statuses, a site was sampled if it has a value of one of the variables.
func departsFromDraw(joined *workbench.Opened, variables []string) bool {
	if joined == nil || joined.Data == nil { // It is still being read.
		return false
	}
	status := joined.Data.Find("status")
	sites, err := sitefile.Read(joined.Data)
	if err != nil {
		return true
	}
	for i := range sites.Len() {
		sampled := slices.ContainsFunc(variables, func(name string) bool {
			c := joined.Data.Find(name)
			return c != nil && !c.IsMissing(i)
		})
		if status != nil && !status.IsMissing(i) {
			sampled = strings.EqualFold(status.Text(i), adjust.Sampled.String())
		}
		if sampled == sites.StandsIn(i) {
			return true
		}
	}
	return false
}
