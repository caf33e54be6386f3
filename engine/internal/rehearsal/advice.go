package rehearsal

import (
	"math"
	"slices"

	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/internal/schema"
)

// advise puts the advice in words.
func (h *rehearsal) advise(a compare.Advice, rows []compare.Row) (findings []say.Finding) {
	add := func(found say.Finding) { findings = append(findings, found) }
	row := a.Row
	choice := say.F("%s by %s", say.Count(row.N, h.drawn()), say.Words(h.methodName(row)))
	advised := say.Finding{Kind: "advised-sites", Group: row.Design, Estimate: new(float64(row.N)), Unit: h.drawn() + "s"}
	coverage := say.Finding{Kind: "coverage", Group: row.Design, Unit: "%"}.
		Valued(100*row.Coverage.Value, math.NaN(), math.NaN())
	coverage.Text = say.F("Its %s%% intervals held the true value in %s of %s, and its error is %s.",
		say.Number(h.Conf), say.Percent(row.Coverage.Value), say.Count(row.Trials-row.Failures, "trial"),
		say.Text(againstSimple(row.Relative.Value)))
	margin := h.margin(row.Margin())
	next := say.Finding{Kind: "next-step"}
	switch a.Verdict {
	case compare.NoneHonest:
		remedy := say.F("%> Try more sites, or a calibrated variance.")
		if row.Biased() {
			remedy = say.F(" It is biased: %s.%> More sites would not mend that, so change the design or the estimator.",
				h.bias(row))
		}
		add(say.Finding{Kind: "none-honest"}.Said(
			"None of these has honest intervals, which hold the true value at least %s of the time and seldom fail.",
			say.Percent(compare.LeastCoverage(h.Level()))))
		add(coverage.Said("The nearest is %s, at %s.%s", choice, say.Percent(row.Coverage.Value), remedy))
		return findings
	case compare.Narrowest:
		add(advised.Said("The narrowest honest margin of error is %s, from %s.", margin, choice))
		add(coverage)
		add(next.Said("%>Set a target margin of error to find the fewest sites that reach it."))
	case compare.Beyond:
		add(say.Finding{Kind: "target-not-reached"}.Said(
			"None of these honestly reaches %s. The nearest is %s, from %s.", h.margin(h.target), margin, choice))
		advised.Kind = "extrapolated-sites"
		advised.Estimate = new(float64(a.Enough))
		add(advised.Said("By extrapolation it would take about %s.%> Rehearse that size to check.",
			say.Count(a.Enough, h.drawn())))
		add(coverage)
	case compare.Reached:
		add(advised.Said("For a margin of error of %s, survey %s: it typically gives %s.", h.margin(h.target), choice,
			margin))
		add(coverage)
		if fewer := row.NextSmaller(rows); fewer.Margin() > h.target {
			add(next.Said("With %s it falls short. Half of all surveys come out wider than the typical margin.",
				say.Count(fewer.N, h.drawn())))
		} else if fewer.N == 0 && row.Margin() < 0.95*h.target {
			add(next.Said("That is the smallest size tried, so fewer sites may do."))
		}
	}
	return append(findings, h.cautions(a, rows)...)
}

// cautions names a tempting row that was passed over, and says when the trials leave doubt.
func (h *rehearsal) cautions(a compare.Advice, rows []compare.Row) (findings []say.Finding) {
	tempting := func(r compare.Row) bool {
		if a.Verdict == compare.Reached {
			return !r.Honest(h.Level()) && r.N < a.Row.N && r.Margin() <= h.target
		}
		return !r.Honest(h.Level()) && r.Margin() < a.Row.Margin()
	}
	least := compare.LeastCoverage(h.Level())
	if at := slices.IndexFunc(rows, tempting); at >= 0 {
		r := rows[at]
		flaw := say.F("its intervals held the true value only %s of the time", say.Percent(r.Coverage.Value))
		if r.Coverage.Value >= least {
			flaw = say.F("it failed in %s", say.Count(r.Failures, "trial"))
		}
		findings = append(findings, say.Finding{Kind: "passed-over", Group: r.Design}.Said(
			"%s claims %s from %s, but %s.", say.Words(words.Capital(h.methodName(r))), h.margin(r.Margin()),
			say.Count(r.N, h.drawn()), flaw))
	}
	if a.Row.Biased() {
		findings = append(findings, say.Finding{Kind: "bias"}.Said("It is biased, though: %s.", h.bias(a.Row)))
	}
	if c := a.Row.Coverage; c.Value-c.Error < least {
		findings = append(findings, say.Finding{Kind: "coverage-unsettled"}.Said("The advised coverage is within "+
			"Monte Carlo error of %s, the least that counts as honest.%> More trials would settle it.",
			say.Percent(least)))
	}
	return findings
}

func (h *rehearsal) bias(row compare.Row) say.Phrase {
	side := "high"
	if row.Bias.Value < 0 {
		side = "low"
	}
	return say.F("on average its estimate is too %s by %s", say.Words(side),
		h.source.Amount(math.Abs(row.Bias.Value), false))
}

func (h *rehearsal) margin(value float64) say.Phrase {
	return say.F("±%s", h.source.Amount(value, false))
}

func againstSimple(relative float64) string {
	switch {
	case math.IsNaN(relative):
		return "that of a census"
	case relative < 0.95:
		return words.Fixed(100*(1-relative), 0) + "% below that of a simple random sample"
	case relative > 1.05:
		return words.Fixed(100*(relative-1), 0) + "% above that of a simple random sample"
	}
	return "about that of a simple random sample"
}

func (h *rehearsal) adviceTable(a compare.Advice) *frame.Frame {
	verdict := [...]string{compare.NoneHonest: "none honest", compare.Narrowest: "narrowest", compare.Reached: "reached", compare.Beyond: "not reached"}[a.Verdict]
	if a.Verdict == compare.Reached && a.Enough == 0 {
		a.Enough = a.Row.N
	}
	var table frame.Builder
	table.Row(frame.Text("verdict", verdict), frame.Text("design", a.Row.Design), frame.Text("estimator", a.Row.Estimator), frame.Int("n", a.Row.N),
		frame.Number("margin", a.Row.Margin()), frame.Number("coverage", a.Row.Coverage.Value),
		frame.Number("target", positive(h.target)), frame.Number("n_for_target", positive(float64(a.Enough))), frame.Text("units", h.Units))
	return table.Frame(schema.RehearsalAdvice.Name)
}

// positive leaves a cell empty in place of 0.
func positive(v float64) float64 {
	if v > 0 {
		return v
	}
	return math.NaN()
}
