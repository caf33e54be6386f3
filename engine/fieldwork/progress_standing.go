package fieldwork

import (
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/say"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
)

// unvisited lists the sites that are due and not evaluated: base sites, and as many replacements as are needed and
// left. A site that was lost in the last survey needs no visit.
func (s *roster) unvisited() (rows []int) {
	resting := s.file.Resting(s.statuses)
	waits := func(i int) bool { return s.statuses[i] == adjust.NotEvaluated && !LostBefore(s.Frame, i) }
	for _, stratum := range s.stratum.Groups() {
		plan := s.plan(stratum, resting)
		plan.Shares = s.shares()
		plan.Clusters = s.file.Clusters(stratum)
		p := plan.Progress(s.statuses)
		for _, i := range p.Pending {
			if waits(i) {
				rows = append(rows, i)
			}
		}
		reserve := plan.Over
		if plan.Clusters != nil {
			reserve = p.Due
		}
		if p.Next >= 0 && s.file.Uses[p.Next] == design.Near {
			reserve = append([]int{p.Next}, reserve...)
		}
		reserve = slices.DeleteFunc(slices.Clone(reserve), func(i int) bool { return !waits(i) })
		rows = append(rows, reserve[:min(p.Needed, len(reserve))]...)
	}
	return rows
}

// standing is what remains of the fieldwork. Once that has ended nothing remains, but a gap still matters.
func (s *roster) standing(ctx *job.Context, ended bool) standing.Fieldwork {
	var visited []int
	for i, status := range s.statuses {
		if status != adjust.NotEvaluated {
			visited = append(visited, i)
		}
	}
	work := standing.Of(s.Plane, visited, s.unvisited())
	work.Noun = s.noun()
	switch {
	case work.ToVisit == 0:
	case ended:
		ctx.Say(say.Note("fieldwork-ended", "Fieldwork has ended, with %s never visited%s.",
			say.Count(work.ToVisit, s.noun()), say.Setting("finished")))
		work = standing.Fieldwork{Gap: work.Gap}
		work.Say(ctx, nil)
	default:
		ctx.Say(say.Warning("fieldwork-unfinished",
			"%s. Estimates are marked as provisional until fieldwork has ended%s.",
			work.Remaining(), say.Set("finished", "true")))
	}
	return work
}
