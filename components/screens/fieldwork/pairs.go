package fieldwork

import (
	"slices"

	"quadrat/components/internal/workspace"
	"quadrat/components/workbench"
	"quadrat/engine/job"
)

// joinFiles opens the join of two of the user's files, and runs it unless it has them already.
func joinFiles(v *workbench.View, sites, results string) {
	join := v.Of("join")
	join.Show()
	names := ResultsFiles(join)
	if slices.Contains(names, results) && join.Option(job.MainInput) == sites {
		return
	}
	if join.Option(job.MainInput) != sites {
		join.SetOptions(job.Options{job.MainInput: sites})
	}
	if !slices.Contains(names, results) {
		names = append(names, results)
	}
	UseResults(join, names)
}

// followJoin lets the estimates turn to the joined table, if the user had pointed them at one of its parts.
func followJoin(join *workbench.View, results []string) {
	next := join.Of("estimate")
	if next == nil || results == nil {
		return
	}
	picked := join.Project().Settings[next.Step()][job.MainInput]
	if picked != "" && (slices.Contains(results, picked) || picked == join.Option(job.MainInput)) {
		workspace.Of(join).Change(join.Project().WithoutSettings(next.Step(), job.MainInput))
	}
}
