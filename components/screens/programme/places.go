package programme

import (
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// recallPlaces tells a new draw of the earlier surveys' sites and of what became of them, so that a unit which is
// drawn again keeps its ID.
func recallPlaces(design *workbench.View) {
	inputs := map[string]project.File{}
	for _, survey := range design.Project().AllSurveys() {
		sites, drawn := design.Project().File(project.OwnName(workbench.SitesFile, survey.ID))
		if !drawn || survey.ID == design.Survey().ID {
			continue
		}
		inputs[job.InputFlag(len(inputs))] = sites
		if statuses, known := statusesOf(design, survey.ID); known {
			inputs[job.InputFlag(len(inputs))] = statuses
		}
	}
	if len(inputs) > 0 {
		design.Feed("earlier", project.Run{Command: "stack", Options: job.Options{"places": "true"}, Inputs: inputs,
			Output: "places.csv"})
	}
}
