package estimates

import (
	"math"
	"strconv"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// keepSample drops the rows that were never part of the sample.
func (f *SurveyFile) keepSample(ctx *job.Context, measured []bool) {
	adjusted := f.Find("wgt_design") != nil
	replacement := make([]bool, f.Len())
	if use := f.Find("siteuse"); use != nil && !adjusted {
		for i := range replacement {
			replacement[i] = design.IsReplacement(use.Text(i))
		}
	}
	isNeedless := f.needless(measured, replacement)
	var weightless []int
	unvisited, needless := 0, 0
	for i, has := range measured {
		switch {
		case !has && replacement[i]:
			unvisited++
		case isNeedless(i):
			needless++
		case !has && f.weight != nil && (f.weight.Values[i] == 0 || f.weight.IsMissing(i)):
			weightless = append(weightless, f.SourceRow(i))
		default:
			f.kept = append(f.kept, i)
		}
	}
	if unvisited > 0 {
		ctx.Note("Left out as never visited: %s without measurements.", words.Count(unvisited, "replacement site"))
	}
	if needless > 0 {
		ctx.Warn("Left out because no base site needed replacing: %s with measurements. The weights are those of the base sample; "+
			"to use more sites, adjust the weights first.", words.Count(needless, "replacement site"))
	}
	if text := "Left out for having neither a weight nor a measurement: %s."; len(weightless) > 0 && adjusted {
		ctx.Note(text, words.Rows(weightless))
	} else if len(weightless) > 0 {
		ctx.Warn(text, words.Rows(weightless))
	}
	f.warnOfReplacements(ctx, measured, replacement)
	if len(f.kept) < f.Len() {
		f.Frame = f.Take(f.kept)
		if f.weight != nil {
			f.weight = f.weight.Take(f.kept)
		}
	}
}

// needless tells the replacements that would only inflate totals: the stratum's base sites are all
// measured and, being as drawn, already weigh as much as the frame. Where rows may have been deleted
// from the file, none is needless.
func (f *SurveyFile) needless(measured, replacement []bool) func(i int) bool {
	ip, strata, ids := f.Find("ip"), f.Find("stratum"), f.Find("siteID")
	if f.weight == nil || ip == nil || !ip.IsNumeric() || strata == nil || ids == nil || !isNumberedThrough(ids) {
		return func(int) bool { return false }
	}
	hasGap := map[string]bool{}
	for i, has := range measured {
		asDrawn := math.Abs(f.weight.Values[i]*ip.Values[i]-1) < 1e-6
		if !asDrawn || !has && !replacement[i] {
			hasGap[strata.Text(i)] = true
		}
	}
	return func(i int) bool { return replacement[i] && !hasGap[strata.Text(i)] }
}

// isNumberedThrough reports whether the IDs end in the numbers from 1 to their count, as drawn.
func isNumberedThrough(ids *frame.Column) bool {
	seen := make([]bool, ids.Len()+1)
	for i := range ids.Len() {
		id := ids.Text(i)
		n, err := strconv.Atoi(id[len(strings.TrimRight(id, "0123456789")):])
		if err != nil || n < 1 || n >= len(seen) || seen[n] {
			return false
		}
		seen[n] = true
	}
	return true
}

// warnOfReplacements says by how much totals are off when replacements were measured and nothing
// shows that the weights were adjusted for them.
func (f *SurveyFile) warnOfReplacements(ctx *job.Context, measured, replacement []bool) {
	used, planned, reached := 0, 0.0, 0.0
	for _, i := range f.kept {
		if f.weight == nil || f.weight.IsMissing(i) {
			continue
		}
		if replacement[i] {
			used++
		} else {
			planned += f.weight.Values[i]
		}
		if measured[i] {
			reached += f.weight.Values[i]
		}
	}
	if used > 0 {
		ctx.Warn("The file has measurements from %s, and nothing shows that the weights were adjusted for that. "+
			"The measured sites' weights add up to %s, against %s for the base sites in the file. "+
			"Unless that is the size of the target population, totals are wrong: adjust the weights first.",
			words.Count(used, "replacement site"), words.Number(reached), words.Number(planned))
	}
}
