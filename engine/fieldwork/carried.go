package fieldwork

import (
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// LastStatus is what became of a site in the survey before, if the file says.
func LastStatus(sites *frame.Frame, i int) (status adjust.Status) {
	if c := sites.Find(sitefile.LastStatus); c != nil {
		status, _ = Recognise(c.Text(i))
	}
	return status
}

// LostBefore tells a site that was non-target or had no access in the survey before.
func LostBefore(sites *frame.Frame, i int) bool {
	status := LastStatus(sites, i)
	return status == adjust.NonTarget || status == adjust.NoAccess
}

// carryStatuses gives sites that were lost in the last survey, and have no status now, the one they had.
// Crews do not go back to a dry lake, but leaving it out would make the target population the whole frame.
// It reaches only as far down each stratum's order as this survey did, so that the lost sites stay in
// proportion when only the first part is revisited.
func (s *roster) carryStatuses(ctx *job.Context) {
	if s.Find(sitefile.LastStatus) == nil {
		return
	}
	was := func(i int) adjust.Status { return LastStatus(s.Frame, i) }
	evaluated := func(i int) bool { return s.statuses[i] != adjust.NotEvaluated }
	carriable := func(i int) bool { return !evaluated(i) && LostBefore(s.Frame, i) }
	var carried, skipped []int
	resting := s.file.Resting(s.statuses)
	for _, rows := range s.stratum.Groups() {
		plan := s.plan(rows, resting)
		order, reach := slices.Concat(plan.Base, plan.Over), 0
		for k, i := range order {
			if evaluated(i) {
				reach = k + 1
			}
		}
		// Lost base sites at the end of the list belong to it too.
		if reach > 0 && reach < len(plan.Base) && !slices.ContainsFunc(plan.Base[reach:], func(i int) bool { return !carriable(i) }) {
			reach = len(plan.Base)
		}
		for _, i := range order[:reach] {
			if carriable(i) {
				s.statuses[i], carried = was(i), append(carried, i)
			} else if !evaluated(i) && was(i) == adjust.Sampled {
				skipped = append(skipped, i)
			}
		}
	}
	if carried != nil {
		ctx.Say(say.Note("statuses-carried-over",
			"Statuses were carried over from the last survey for %s: %s.", say.Count(len(carried), "lost site"),
			s.list(carried)))
	}
	if carried != nil && skipped != nil {
		ctx.Say(say.Warning("revisits-without-status",
			"These sites were sampled last time and have no status now: %s. So the lost sites weigh too much, and "+
				"totals are too low.%> Give them a status, such as no access.", s.list(skipped)))
	}
}
