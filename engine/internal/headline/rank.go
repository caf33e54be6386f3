package headline

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/say"
	"quadrat/internal/meaning"
)

// Searched is the kind of the finding that says how many comparisons were made.
const Searched say.Kind = "comparisons"

// The most sentences of each sort. A clear finding about the whole population always has one.
const (
	MostVariables      = 6
	MostSubpopulations = 3
)

// Comparison is a change, a trend or a risk, before it is known whether it gets a sentence.
type Comparison struct {
	// Finding is Judged by its own interval, and has Concern set.
	Finding say.Finding
	// P is NaN where nothing could be tested.
	P float64
	// Harm is positive if the estimate is bad news, negative if it is good news, and 0 if that is unknown.
	Harm float64
	// Candidate is set where the comparison may lead: it is about the class of concern, or its variable has none.
	Candidate bool
	// Word makes the sentence, and Also has findings that go with this one.
	Word func() say.Phrase
	Also []say.Finding
}

// DirectionOf is the direction of a clear comparison.
func DirectionOf(harm float64) say.Direction {
	switch {
	case harm > 0:
		return say.Worse
	case harm < 0:
		return say.Better
	}
	return ""
}

// Rank gives a finding for every comparison, unless its variable is split by itself, in this order:
//   - each variable's leading one for the whole population, if it is clear, the strongest evidence first;
//   - the strongest among subpopulations, if they survive Holm's adjustment;
//   - the leading ones that are not clear, in the order given;
//   - how many comparisons were made, and the sentences of other classes;
//   - those without a sentence.
func Rank(comparisons []Comparison, level float64) []say.Finding {
	var whole, parts []*Comparison
	for k := range comparisons {
		if c := &comparisons[k]; c.Finding.By == "" {
			whole = append(whole, c)
		} else if !meaning.SplitsItself(c.Finding.Variable, c.Finding.By) {
			parts = append(parts, c)
		}
	}
	// The other classes are judged among all comparisons, and the candidates then among themselves.
	adjust(parts, level)
	candidates := where(parts, func(c *Comparison) bool { return c.Candidate })
	adjust(candidates, level)
	otherParts := where(parts, func(c *Comparison) bool { return !c.Candidate })
	survivors := strongestFirst(where(candidates, (*Comparison).isClear))
	leads := leading(whole)
	clearLeads := strongestFirst(where(leads, (*Comparison).isClear))
	unclear := where(leads, (*Comparison).isUnclear)
	others := where(whole, func(c *Comparison) bool {
		// Stored projects may have chosen any of the first few.
		isEarly := slices.Contains(whole[:min(MostVariables, len(whole))], c)
		return (isEarly || c.isClear()) && !slices.Contains(leads, c) && !meaning.Unassessed(c.Finding.Class)
	})

	var ranked, besides []say.Finding
	spoken := map[*Comparison]bool{}
	speak := func(some []*Comparison, most int) {
		for _, c := range some[:min(most, len(some))] {
			spoken[c] = true
			ranked = append(ranked, c.finding().Said("%s", c.Word()))
			besides = append(besides, c.Also...)
		}
	}
	speak(clearLeads, len(clearLeads))
	speak(leading(survivors), MostSubpopulations)
	speak(unclear, MostVariables)
	ranked = append(ranked, Tally(tested(whole), findingsOf(candidates), findingsOf(otherParts), level)...)
	speak(strongestFirst(where(others, (*Comparison).isClear)), MostVariables)
	speak(where(others, (*Comparison).isUnclear), MostVariables)
	ranked = append(ranked, besides...)
	for _, c := range slices.Concat(whole, parts) {
		if spoken[c] {
			continue
		}
		ranked = append(ranked, c.finding())
		for _, beside := range c.Also {
			beside.Text = nil
			ranked = append(ranked, beside)
		}
	}
	return ranked
}

func (c *Comparison) isClear() bool { return c.Finding.IsClear() }

func (c *Comparison) isUnclear() bool { return !c.isClear() }

func (c *Comparison) isTested() bool { return !math.IsNaN(c.P) }

func (c *Comparison) finding() say.Finding {
	found := c.Finding
	if c.isClear() {
		found.Direction = DirectionOf(c.Harm)
	}
	return found
}

func where(all []*Comparison, keep func(*Comparison) bool) []*Comparison {
	return slices.DeleteFunc(slices.Clone(all), func(c *Comparison) bool { return !keep(c) })
}

func tested(all []*Comparison) int { return len(where(all, (*Comparison).isTested)) }

func strongestFirst(all []*Comparison) []*Comparison {
	slices.SortStableFunc(all, func(a, b *Comparison) int { return cmp.Compare(a.P, b.P) })
	return all
}

// adjust judges a family of comparisons together.
func adjust(family []*Comparison, level float64) {
	family = where(family, (*Comparison).isTested)
	p := make([]float64, len(family))
	for k, c := range family {
		p[k] = c.P
	}
	for k, survives := range Holm(p, 1-level) {
		family[k].Finding = family[k].Finding.Judged(survives)
		family[k].Finding.Comparisons = len(family)
	}
}

// findingsOf are those of the comparisons that were tested.
func findingsOf(all []*Comparison) (found []say.Finding) {
	for _, c := range where(all, (*Comparison).isTested) {
		found = append(found, c.Finding)
	}
	return found
}

// leading keeps, of the candidates that differ only in their class, the one with the strongest evidence.
func leading(all []*Comparison) (leads []*Comparison) {
	places := map[string]int{}
	for _, c := range all {
		about := c.Finding
		about.Class = ""
		at, seen := places[about.Key()]
		switch {
		case !c.Candidate:
		case !seen:
			places[about.Key()] = len(leads)
			leads = append(leads, c)
		case c.P < leads[at].P:
			leads[at] = c
		}
	}
	return leads
}

// scope names the classes that the comparisons keep to. It is nil where none is of a class.
func scope(parts []say.Finding) say.Phrase {
	var classes []string
	var means say.Phrase
	for _, f := range parts {
		if f.Class == "" {
			means = say.Words("means and ")
		} else if !slices.Contains(classes, f.Class) {
			classes = append(classes, f.Class)
		}
	}
	if classes == nil {
		return nil
	}
	noun := map[bool]string{true: "class", false: "classes"}[len(classes) == 1]
	quoted := func(class string) say.Phrase { return say.F("“%s”", say.Class(class)) }
	return say.F(" (only %sthe %s %s)", means, say.Words(noun), say.List(say.Each(quoted, classes)))
}

func howManyClear(parts []say.Finding) say.Phrase {
	survivors := len(slices.DeleteFunc(slices.Clone(parts), func(f say.Finding) bool { return !f.IsClear() }))
	if survivors == 0 {
		return say.Words("none is")
	}
	return say.Count(survivors, "is", "are")
}

// Tally says how many comparisons were made for the whole population and for subpopulations, and how many of the
// latter survived. Others are of classes that cannot lead. It says nothing of a single one for the whole population.
func Tally(whole int, parts, others []say.Finding, level float64) []say.Finding {
	var ofParts, ofOthers, ofWhole say.Phrase
	if len(others) > 0 {
		ofOthers = say.F(" Of %s more for the other classes, %s clear.", say.Int(len(others)), howManyClear(others))
	}
	switch {
	case len(parts) == 1:
		ofParts = say.F("One comparison was made for subpopulations%s.%s", scope(parts), ofOthers)
	case len(parts) > 1:
		ofParts = say.F("Of %s comparisons for subpopulations%s, %s clear.%s The test is stricter than for one "+
			"comparison, because among many a few look clear by chance.", say.Int(len(parts)), scope(parts),
			howManyClear(parts), ofOthers)
	}
	if whole > 1 {
		ofWhole = say.F("For the whole population, %s comparisons were made; chance alone makes about one in %s "+
			"look clear.", say.Int(whole), say.Fixed(1/(1-level), 0))
	}
	if ofParts == nil && ofWhole == nil {
		return nil
	}
	return []say.Finding{{Kind: Searched, Comparisons: whole + len(parts), Text: say.Join(" ", ofParts, ofWhole)}}
}
