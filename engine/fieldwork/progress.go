package fieldwork

import (
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// progress returns the table of each stratum's counts and next replacement, and a sentence on where
// to go next, or nil. It warns of sites that were passed over.
func (s *roster) progress(ctx *job.Context) (*frame.Frame, say.Phrase) {
	var table frame.Builder
	var visits []say.Phrase
	var next, pending []int
	resting, shares := s.file.Resting(s.statuses), s.shares()
	if s.count(adjust.NotEvaluated) == s.Len() {
		clear(resting)
	} else if slices.Contains(resting, true) {
		ctx.Say(say.Note("panels-not-due",
			"Some panels have no evaluated site. Quadrat took them as not due this year, so the other panels "+
				"stand for the whole frame."))
	}
	for h, rows := range s.stratum.Groups() {
		plan := s.plan(rows, resting)
		plan.Shares = shares
		plan.Clusters = s.file.Clusters(rows)
		p := plan.Progress(s.statuses)
		var where say.Phrase
		if len(s.stratum.Levels) > 1 {
			where = say.F(" in %s", say.Class(s.stratum.Levels[h]))
		}
		table.Row(frame.Text("stratum", s.stratum.Levels[h]), frame.Int("planned", len(plan.Base)),
			frame.Int("sampled", p.Count[adjust.Sampled]), frame.Int("non_target", p.Count[adjust.NonTarget]),
			frame.Int("no_access", p.Count[adjust.NoAccess]), frame.Int("base_pending", len(p.Pending)),
			frame.Int("replacements_used", p.Replacements), frame.Int("replacements_needed", p.Needed))
		next, pending = append(next, p.Next), append(pending, p.Pending...)
		switch {
		case p.Needed > 0 && p.Next >= 0:
			visits = append(visits,
				say.F("%s%s (%s short)", say.Text(idAt(s.ids, p.Next)), where, say.Count(p.Needed, s.noun())))
		case p.Needed > 0 && p.Replacements > 0:
			ctx.Say(say.Note("no-replacement-left",
				"No replacement is left%s, and the sample is %s short.", where, say.Count(p.Needed, s.noun())))
		}
		if len(p.Late) > 0 {
			ctx.Say(say.Warning("replacements-still-to-visit",
				"These replacements are still to be visited%s, although later ones have been: %s.%> Visit them "+
					"before the season ends, or the estimates can be biased.", where, s.list(p.Late)))
		}
		if len(p.Skipped) > 0 {
			ctx.Say(say.Warning("replacements-out-of-order",
				"Replacements were used out of order%s: later ones were evaluated before %s. Choosing among "+
					"replacements can bias the estimates.%> Evaluate these, or record why they were passed over.",
				where, s.list(p.Skipped)))
		}
	}
	if len(pending) > 0 && s.count(adjust.NotEvaluated) < s.Len() {
		ctx.Say(say.Warning("base-sites-not-evaluated",
			"The adjusted weights leave out %s with no status (%s). That can bias the estimates, unless the sites "+
				"were visited in the order of the list.%> Visit them, or give them a status.",
			say.Count(len(pending), "base "+s.noun()), s.list(pending)))
	}
	progress := table.Frame(schema.Progress.Name).With(s.ids.Take(next).Renamed("next_replacement"))
	for _, name := range []string{sitefile.Longitude, sitefile.Latitude, sitefile.X, sitefile.Y} {
		if c := s.Find(name); c != nil {
			progress = progress.With(c.Take(next).Renamed("next_" + name))
		}
	}
	if len(visits) == 0 {
		return progress, nil
	}
	return progress, say.F("Visit next: %s.", say.List(visits))
}
