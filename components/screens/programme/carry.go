package programme

import (
	"slices"
	"strconv"
	"strings"

	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/schema"
)

// The tools that make up a survey.
const (
	drawTool    = "draw"
	revisitTool = "revisit"
	joinTool    = "join"
	adjustTool  = "adjust"
)

// following is a survey that comes a year after another, and is named for its year if that one is.
func following(p project.Project, last project.Survey) project.Survey {
	next := project.Survey{After: last.ID, Name: "Survey " + strconv.Itoa(len(p.AllSurveys())+1)}
	if last.Year != 0 {
		next.Year = last.Year + 1
		if year := strconv.Itoa(last.Year); strings.Contains(last.Name, year) {
			next.Name = strings.Replace(last.Name, year, strconv.Itoa(next.Year), 1)
		}
	}
	for taken(p, next) {
		next.Name += "b"
	}
	return next
}

// taken reports whether another survey has the name. Change and Trend tell surveys apart by it.
func taken(p project.Project, survey project.Survey) bool {
	return slices.ContainsFunc(p.AllSurveys(), func(s project.Survey) bool { return strings.EqualFold(s.Name, survey.Name) })
}

// added puts a survey into the project, with the settings of the one before that are not about its
// own files, seed or sites.
func added(v *workbench.View, survey project.Survey) (project.Project, project.Survey) {
	p := v.Project()
	p, survey.ID = p.NewID()
	p = p.WithSurvey(survey)
	for _, tool := range []string{drawTool, joinTool, adjustTool, "estimate"} {
		step := project.StepID(tool, survey.ID)
		p = p.WithSettings(step, p.Settings[project.StepID(tool, survey.After)]).
			WithoutSettings(step, job.MainInput, "results", "results-id", "set", "seed", "legacy", "legacy-ids",
				"earlier", "finished")
	}
	return p.WithSettings(project.StepID(drawTool, survey.ID), job.Options{"first-id": strconv.Itoa(freeNumber(v))}), survey
}

// freeNumber is the first site number that no survey has given out.
func freeNumber(v *workbench.View) int {
	highest := v.Project().LastSite
	for _, survey := range v.Project().AllSurveys() {
		sites := schema.Sites.Of(v.In(survey.ID, drawTool).Result())
		for i := 0; sites != nil && i < sites.Len(); i++ {
			id := sites.Columns[0].Text(i)
			number, _ := strconv.Atoi(id[len(strings.TrimRight(id, "0123456789")):]) // Without digits it is 0.
			highest = max(highest, number)
		}
	}
	return highest + 1
}
