package sitefile

import (
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// Counted lists the rows that are part of the sample, for every analysis, and says why the others are
// not. Measured marks the rows with a value of what is analysed, and weight may be nil. A base site
// without a value counts, as a missing value.
func (f *File) Counted(ctx *job.Context, weight *frame.Column, measured []bool) (rows []int) {
	isNeedless, byHand := f.needless(weight, measured), f.ChosenByHand()
	var weightless []int
	unvisited, needless, placeless := 0, 0, 0
	for i, has := range measured {
		switch hasWeight := weight == nil || weight.Values[i] != 0 && !weight.IsMissing(i); {
		case !has && f.StandsIn(i):
			unvisited++
		case isNeedless(i):
			needless++
		case !hasWeight && byHand != nil && byHand[i]:
			placeless++
		case !has && !hasWeight:
			weightless = append(weightless, f.SourceRow(i))
		default:
			rows = append(rows, i)
		}
	}
	if unvisited > 0 {
		ctx.Say(say.Note("replacements-not-visited",
			"Quadrat left out %s without measurements, as never visited.",
			say.Count(unvisited, "replacement site")))
	}
	if needless > 0 {
		ctx.Say(say.Warning("replacements-not-needed",
			"Quadrat left out %s with measurements, because no base site needed replacing and the weights are "+
				"those of the base sample.%> To use more sites, adjust the weights first%s.",
			say.Count(needless, "replacement site"), say.Command("adjust")))
	}
	if placeless > 0 {
		ctx.Say(say.Note("hand-chosen-sites-left-out",
			"Quadrat left out %s, because a place chosen by hand stands for no length or area.",
			say.Count(placeless, "legacy site")))
	}
	if len(weightless) > 0 {
		message := say.Warning("rows-without-weight",
			"Left out for having neither a weight nor a measurement: %s.", say.Rows(weightless))
		if f.Adjusted() {
			message.Level = say.NoteLevel
		}
		ctx.Say(message)
	}
	f.warnOfMixedUnits(ctx, rows)
	f.warnOfReplacements(ctx, rows, weight, measured)
	if count := f.Part(rows).UnknownLegacy(); count > 0 {
		ctx.Say(say.Warning("legacy-origin-unknown",
			"Nothing says how %s chosen. The weights hold only if that was at random over the whole frame; sites "+
				"chosen by hand bias the estimates.%> To be sure, draw again and say how they were chosen%s.",
			say.Count(count, "legacy site was", "legacy sites were"), say.Command("draw")))
	}
	return rows
}

// needless tells the replacements that would only inflate totals: the stratum's base sites are all
// measured and, being as drawn, already weigh as much as the frame. Where rows may have been deleted
// from the file, none is needless.
func (f *File) needless(weight *frame.Column, measured []bool) func(i int) bool {
	if weight == nil || f.Adjusted() || !f.asDrawn(weight.Values) {
		return func(int) bool { return false }
	}
	strata, planned, byHand, whole := f.drawnStrata(), f.numbers(Planned), f.ChosenByHand(), f.isNumberedThrough()
	complete := make([]bool, len(strata.Levels))
	for h, rows := range strata.Groups() {
		base, gaps := 0.0, false
		for _, i := range rows {
			if !f.StandsIn(i) {
				if gaps = gaps || !measured[i]; byHand == nil || !byHand[i] {
					base++
				}
			}
		}
		complete[h] = len(rows) > 0 && !gaps && (whole || base > 0 && base == positive(planned, rows[0]))
	}
	return func(i int) bool { return f.StandsIn(i) && complete[strata.Codes[i]] }
}

// isNumberedThrough reports whether the IDs end in the numbers from 1 to their count, as drawn.
func (f *File) isNumberedThrough() bool {
	ids := f.Find(ID)
	seen := make([]bool, f.Len()+1)
	for i := 0; ids != nil && i < ids.Len(); i++ {
		id := ids.Text(i)
		n, err := strconv.Atoi(id[len(strings.TrimRight(id, "0123456789")):])
		if err != nil || n < 1 || n >= len(seen) || seen[n] {
			return false
		}
		seen[n] = true
	}
	return ids != nil
}

// warnOfReplacements says by how much totals are off when replacements were measured and nothing
// shows that the weights were adjusted for them.
func (f *File) warnOfReplacements(ctx *job.Context, rows []int, weight *frame.Column, measured []bool) {
	used, planned, reached := 0, 0.0, 0.0
	for _, i := range rows {
		if weight == nil || weight.IsMissing(i) {
			continue
		}
		if f.StandsIn(i) {
			used++
		} else {
			planned += weight.Values[i]
		}
		if measured[i] {
			reached += weight.Values[i]
		}
	}
	if used > 0 {
		ctx.Say(say.Warning("replacements-not-adjusted-for",
			"The file has measurements from %s, and nothing shows that the weights were adjusted for that. The "+
				"measured sites' weights add up to %s, against %s for the base sites in the file. Unless that is the "+
				"size of the target population, totals are wrong%>: adjust the weights first%s.",
			say.Count(used, "replacement site"), say.Number(reached), say.Number(planned), say.Command("adjust")))
	}
}
