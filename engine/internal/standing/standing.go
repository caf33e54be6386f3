// Package standing says how far a survey's fieldwork and checks have come. Join and adjust write that into the
// survey's file, and every analysis reads it there.
package standing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// Fieldwork is what remains of a survey's visits. Its zero value is a finished survey.
type Fieldwork struct {
	// ToVisit counts the sites that are due and not evaluated, and Due those with the evaluated ones.
	ToVisit, Due int
	// Gap is "" unless the unvisited sites lie together. It is then a point of the compass, or "together".
	Gap string
	// Noun is what a site is called, if not that.
	Noun string
}

// Of describes the fieldwork at the given rows of some places, which may be nil.
func Of(places *frame.Geometry, visited, unvisited []int) Fieldwork {
	if len(unvisited) == 0 {
		return Fieldwork{}
	}
	return Fieldwork{ToVisit: len(unvisited), Due: len(visited) + len(unvisited), Gap: gap(places, visited, unvisited)}
}

// OfSites describes sites whose weights are not adjusted. Only base sites can be said to be due before that.
func OfSites(sites *sitefile.File, places *frame.Geometry, isVisited func(i int) bool) Fieldwork {
	statuses := make([]adjust.Status, sites.Len())
	for i := range statuses {
		if isVisited(i) {
			statuses[i] = adjust.Sampled
		}
	}
	var visited, unvisited []int
	for i, resting := range sites.Resting(statuses) {
		switch {
		case statuses[i] != adjust.NotEvaluated:
			visited = append(visited, i)
		case !resting && !sites.StandsIn(i):
			unvisited = append(unvisited, i)
		}
	}
	work := Of(places, visited, unvisited)
	work.Noun = sitefile.RowNoun(sites.Frame)
	return work
}

// Stamp writes the fieldwork into a table, in place of what that said of it.
func (w Fieldwork) Stamp(table *frame.Frame) *frame.Frame {
	table = without(table, sitefile.ToVisit, sitefile.Due, sitefile.Gap)
	if w.ToVisit > 0 {
		table = table.With(repeated(table, sitefile.ToVisit, w.ToVisit), repeated(table, sitefile.Due, w.Due))
	}
	if w.Gap != "" {
		table = table.With(frame.TextColumn(sitefile.Gap, slices.Repeat([]string{w.Gap}, table.Len())))
	}
	return table
}

// StampChecks adds to the number of unresolved checks that a table carries.
func StampChecks(table *frame.Frame, checks int) *frame.Frame {
	if checks == 0 || table.Len() == 0 {
		return table
	}
	return table.With(repeated(table, sitefile.OpenChecks, checks+countAt(table.Find(sitefile.OpenChecks), 0)))
}

func without(table *frame.Frame, names ...string) *frame.Frame {
	rest := *table
	rest.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
		return slices.Contains(names, c.Name)
	})
	return &rest
}

func repeated(table *frame.Frame, name string, count int) *frame.Column {
	return frame.NumberColumn(name, slices.Repeat([]float64{float64(count)}, table.Len()))
}

func countAt(c *frame.Column, i int) int {
	if c == nil || !c.IsNumeric() || !(c.Values[i] > 0) {
		return 0
	}
	return int(math.Min(c.Values[i], math.MaxInt32))
}

func textAt(c *frame.Column, i int) string {
	if c == nil {
		return ""
	}
	return c.Text(i)
}

// Say marks an analysis as provisional for each survey of the table that is unfinished or has unresolved checks.
func Say(ctx *job.Context, data *job.Dataset) {
	toVisit := data.Find(sitefile.ToVisit)
	due := data.Find(sitefile.Due)
	gaps := data.Find(sitefile.Gap)
	checks := data.Find(sitefile.OpenChecks)
	if toVisit == nil && gaps == nil && checks == nil {
		return
	}
	surveys := data.Find("survey", "year")
	type state struct {
		Fieldwork
		checks int
		survey string
	}
	seen := map[state]bool{}
	for i := range data.Len() {
		work := Fieldwork{countAt(toVisit, i), countAt(due, i), textAt(gaps, i), sitefile.RowNoun(data.Frame)}
		s := state{work, countAt(checks, i), textAt(surveys, i)}
		if seen[s] {
			continue
		}
		seen[s] = true
		var of say.Phrase
		if s.survey != "" {
			of = say.F(" of %s", say.Class(s.survey))
		}
		s.Say(ctx, of)
		if s.checks > 0 {
			ctx.SayProvisional(say.Warning("checks-unresolved",
				"These results are provisional: %s of the field results%s %s not been resolved%s.",
				say.Count(s.checks, "check"), of, verb(s.checks, "has", "have"), say.Command("join")))
		}
	}
}

// SayOfStatuses is Say for a file of drawn sites that was filled in by hand, and neither joined nor adjusted. A site
// with no status is unvisited, unless it is measured.
func SayOfStatuses(ctx *job.Context, data *job.Dataset, measured []bool) {
	status := data.Find("status")
	sites, err := sitefile.Read(data.Frame)
	if status == nil || err != nil || sites.Adjusted() || data.Find(sitefile.Use) == nil ||
		data.Find(sitefile.ToVisit) != nil {
		return
	}
	last := data.Find(sitefile.LastStatus)
	OfSites(sites, data.Plane, func(i int) bool {
		lost := textAt(last, i) == adjust.NonTarget.String() || textAt(last, i) == adjust.NoAccess.String()
		return measured[i] || lost ||
			!status.IsMissing(i) && !strings.EqualFold(status.Text(i), adjust.NotEvaluated.String())
	}).Say(ctx, nil)
}

// Say warns an analysis of unfinished fieldwork, or of the gap that it left. Of names the survey, as in " of 2026".
func (w Fieldwork) Say(ctx *job.Context, of say.Phrase) {
	switch {
	case w.ToVisit > 0:
		ctx.SayProvisional(say.Warning("fieldwork-unfinished",
			"These results are provisional, because the fieldwork%s is not finished: %s%s.",
			of, w.Remaining(), say.Command("adjust")))
	case w.Gap != "":
		ctx.Say(say.Warning("unvisited-sites-lie-together",
			"The fieldwork%s ended with some sites unvisited. They lie %s, so the estimates may not hold there.",
			of, w.where()))
	}
}

// Remaining reads "13 of 30 sites have no results yet", and goes on if they lie together.
func (w Fieldwork) Remaining() say.Phrase {
	count := say.F("%s of %s %s no results yet", say.Int(w.ToVisit), say.Count(w.Due, cmp.Or(w.Noun, "site")),
		verb(w.ToVisit, "has", "have"))
	if w.Gap == "" {
		return count
	}
	return say.F("%s. They lie %s, so the estimates describe the rest and may not hold for the whole", count, w.where())
}

func (w Fieldwork) where() say.Phrase {
	if slices.Contains(compass[:], w.Gap) {
		return say.F("together in the %s", say.Words(w.Gap))
	}
	return say.Words("together")
}

func verb(count int, singular, plural string) say.Phrase {
	if count == 1 {
		return say.Words(singular)
	}
	return say.Words(plural)
}
