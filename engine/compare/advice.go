package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/compare"
	"quadrat/compute/frame"
	"quadrat/compute/words"
)

// advise puts the advice in words.
func (h *rehearsal) advise(a compare.Advice, rows []compare.Row) []string {
	row := a.Row
	choice := fmt.Sprintf("%s by %s", words.Count(row.N, "site"), h.methodName(row))
	record := fmt.Sprintf("Its %s%% intervals held the true value in %s of %s, and its error is %s.",
		words.Number(h.Conf), percent(row.Coverage.Value), words.Count(row.Trials-row.Failures, "trial"), againstSimple(row.Relative.Value))
	var sentences []string
	switch a.Verdict {
	case compare.NoneHonest:
		remedy := "Try more sites, or a calibrated variance."
		if row.Biased() {
			remedy = "It is biased: " + h.bias(row) + ". More sites would not mend that, so change the design or the estimator."
		}
		return []string{
			fmt.Sprintf("None of these has honest intervals, which hold the true value at least %s of the time and seldom fail.", percent(compare.LeastCoverage(h.Level()))),
			fmt.Sprintf("The nearest is %s, at %s. %s", choice, percent(row.Coverage.Value), remedy),
		}
	case compare.Narrowest:
		sentences = []string{
			fmt.Sprintf("The narrowest honest margin of error is %s, from %s.", h.margin(row.Margin()), choice), record,
			"Set a target margin of error to find the fewest sites that reach it.",
		}
	case compare.Beyond:
		sentences = []string{
			fmt.Sprintf("None of these honestly reaches %s. The nearest is %s, from %s.", h.margin(h.target), h.margin(row.Margin()), choice),
			fmt.Sprintf("By extrapolation it would take about %s. Rehearse that size to check.", words.Count(a.Enough, "site")), record,
		}
	case compare.Reached:
		sentences = []string{fmt.Sprintf("For a margin of error of %s, survey %s: it typically gives %s.", h.margin(h.target), choice, h.margin(row.Margin())), record}
		if fewer := row.NextSmaller(rows); fewer.Margin() > h.target {
			sentences = append(sentences, fmt.Sprintf("With %s it falls short. Half of all surveys come out wider than the typical margin.",
				words.Count(fewer.N, "site")))
		} else if fewer.N == 0 && row.Margin() < 0.95*h.target {
			sentences = append(sentences, "That is the smallest size tried, so fewer sites may do.")
		}
	}
	return append(sentences, h.cautions(a, rows)...)
}

// cautions names a tempting row that was passed over, and says when the trials leave doubt.
func (h *rehearsal) cautions(a compare.Advice, rows []compare.Row) (sentences []string) {
	tempting := func(r compare.Row) bool {
		if a.Verdict == compare.Reached {
			return !r.Honest(h.Level()) && r.N < a.Row.N && r.Margin() <= h.target
		}
		return !r.Honest(h.Level()) && r.Margin() < a.Row.Margin()
	}
	least := compare.LeastCoverage(h.Level())
	if at := slices.IndexFunc(rows, tempting); at >= 0 {
		r, flaw := rows[at], "its intervals held the true value only "+percent(rows[at].Coverage.Value)+" of the time"
		if r.Coverage.Value >= least {
			flaw = "it failed in " + words.Count(r.Failures, "trial")
		}
		sentences = append(sentences, fmt.Sprintf("%s claims %s from %s, but %s.", words.Capital(h.methodName(r)), h.margin(r.Margin()), words.Count(r.N, "site"), flaw))
	}
	if a.Row.Biased() {
		sentences = append(sentences, "It is biased, though: "+h.bias(a.Row)+".")
	}
	if c := a.Row.Coverage; c.Value-c.Error < least {
		sentences = append(sentences, fmt.Sprintf("The advised coverage is within Monte Carlo error of %s, the least that counts as honest. More trials would settle it.", percent(least)))
	}
	return sentences
}

func (h *rehearsal) bias(row compare.Row) string {
	side := "high"
	if row.Bias.Value < 0 {
		side = "low"
	}
	return "on average its estimate is too " + side + " by " + strings.TrimPrefix(h.margin(math.Abs(row.Bias.Value)), "±")
}

func (h *rehearsal) margin(value float64) string {
	if h.source.proportion {
		return "±" + words.Digits(100*value, 3) + " percentage points"
	}
	text := "±" + words.Digits(value, 3)
	if share := value / math.Abs(h.source.mean); share < 1 {
		text += " (" + words.Digits(100*share, 2) + "% of the mean)"
	}
	return text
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
	return table.Frame("advice")
}

// positive leaves a cell empty in place of 0.
func positive(v float64) float64 {
	if v > 0 {
		return v
	}
	return math.NaN()
}
