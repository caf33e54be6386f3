// Package crews has the screens of fieldwork by crews: the planner's, the crew's own, and the desk that
// their files come back to.
package crews

import (
	"cmp"
	"slices"

	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/declare"
	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/crew"
)

const deskTool = "merge"

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	o, p := &office{}, &phone{}
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: crew.PlanTool, Step: workbench.FieldworkStep, Title: "Crews and form",
		Purpose: "List what to measure, share out the sites, and hand each crew a file that works with no signal.",
		Page:    o.planner,
	}, declare.Hooks{
		ReplaceApp: p.page,
		OpenOwnFile: func(v *workbench.View, name string, data []byte) bool {
			// The crew's screen takes no other kind, which could become a frame in place of its work.
			if !crew.Is(data) && !isCrews(workspace.Of(v)) {
				return false
			}
			switch f, err := crew.Read(name, data); {
			case err != nil:
				v.Alert(err)
			case deskFor(v, f) != nil:
				desk := deskFor(v, f)
				desk.Show()
				o.receive(desk, []ui.File{ui.FileOf(name, data)})
			default:
				openOnPhone(v, name, f)
			}
			return true
		},
	}), declare.Tool(workbench.Tool{
		ID: deskTool, Step: workbench.FieldworkStep, Command: "merge", Title: "Crew results",
		Purpose: "Merge the files that crews send back, in any order and as often as you like, or type results in.",
		Sources: map[string][]string{job.MainInput: {}, "sites": {workbench.SitesFile}},
		Output:  "crew-results.csv", Quick: true,
		Fields: func(*workbench.View, []job.Field) []job.Field { return nil },
		Layers: deskLayers, Results: o.deskResults,
	}, declare.Hooks{WrapForm: o.deskControls, OnDrop: o.receive, OnEnter: o.refresh, BeforeRun: o.ensureRecords})}
}

// deskFor is the desk that a crew file has come back to: that of its own survey, or else of the chosen one,
// which will refuse it. It is nil for a file on its way out, and in a project with no sites.
func deskFor(v *workbench.View, f crew.File) *workbench.View {
	if f.Visited() == 0 || v.Sites() == nil {
		return nil
	}
	surveys := v.Project().AllSurveys()
	if at := slices.IndexFunc(surveys, func(s project.Survey) bool { return planOf(v.In(s.ID, deskTool)).Draw == f.Draw }); at >= 0 {
		return v.In(surveys[at].ID, deskTool)
	}
	return v.Of(deskTool)
}

func storedPlan(p project.Project, survey string) string {
	return p.Settings[project.StepID(crew.PlanTool, survey)][crew.PlanSetting]
}

// planOf is the survey's plan. A later survey starts with the form and crews of the one before.
func planOf(v *workbench.View) crew.Plan {
	survey := v.Survey()
	if text := storedPlan(v.Project(), survey.ID); text != "" {
		return crew.ParsePlan(text)
	}
	earlier := crew.ParsePlan(storedPlan(v.Project(), survey.After))
	return crew.Plan{Form: earlier.Form, Crews: earlier.Crews, By: earlier.By, Groups: earlier.Groups,
		Withheld: earlier.Withheld,
		Take:     earlier.Take, Background: earlier.Background}
}

func withPlan(v *workbench.View, p project.Project, plan crew.Plan) project.Project {
	return p.WithSettings(project.StepID(crew.PlanTool, v.Survey().ID), job.Options{crew.PlanSetting: plan.String()})
}

func titleOf(v *workbench.View) string {
	title := cmp.Or(v.Project().Name, "Survey")
	if len(v.Project().Surveys) > 1 {
		title += ", " + v.Survey().Name
	}
	return title
}

func needsSites(v *workbench.View) ui.Node {
	return h.Div(h.Class("stack"), ui.Notice("This survey has no sites yet.", v.Next("draw", "Draw sites")),
		ui.Hint("Were you sent a crew file? Open it here to get the crew’s screen."),
		ui.Row(ui.FileButton("Open a crew file…", v.LoadFrame, h.Data("upload", "crew-file"))))
}
