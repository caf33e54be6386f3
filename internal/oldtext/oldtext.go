// Package oldtext reads the sentences that releases 1.0.0 and 1.1.0 stored in place of typed results.
//
// It is the only code that reads Quadrat's English. It knows the wording of those releases, which is fixed,
// so rewording a message never touches it. Renaming a finding's kind does.
package oldtext

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"quadrat/compute/say"
	"quadrat/internal/base/lazy"
)

// change reads "the mean of depth" or "the share with state “Good” (region = North)".
const change = `the (mean of|share with) (?P<variable>\S+)( “(?P<class>.*)”)?( \((?P<by>\S+) = (?P<group>.*)\))?`

// sentences are those that a report looks for, or could have among its key findings.
// The first that matches gives the kind.
// A column's name has no spaces here.
var sentences = []struct {
	kind    say.Kind
	pattern func() *regexp.Regexp
}{
	{say.Change, lazy.Regexp(`^From .*, ` + change + ` went from .*: (?P<verdict>.*)`)},
	{say.Trend, lazy.Regexp(`^The yearly change in ` + change + ` is .*: (?P<verdict>.*)`)},
	{"relative-risk", lazy.Regexp(`^Where (?P<stressor>\S+) is poor( \((.*, )?(?P<by>\S+) = (?P<group>.*)\)|.*), ` +
		`poor (?P<variable>\S+) is .* is good: (?P<verdict>[^.]*)`)},
	{say.Ratio, lazy.Regexp(`^The ratio of (?P<variable>\S+) to `)},
	{say.Mean, lazy.Regexp(`^The (robust )?mean of (?P<variable>\S+) is .*?((?P<total>, and its total).*)?$`)},
	{say.Mean, lazy.Regexp(`^(By|Where) (?P<by>\S+)( is “.*”)?, the mean of (?P<variable>\S+) `)},
	{say.Share, lazy.Regexp(`^(By|Where) (?P<by>\S+)( is “.*”)?, the share with (?P<variable>\S+) `)},
	{say.Share, lazy.Regexp(`^\S+ of the population has (?P<variable>\S+) “`)},
	{"gain", lazy.Regexp(`^The covariates `)},
	{say.Mean, lazy.Regexp(`^The mean of \S+ over |^Means by `)},
	{say.Total, lazy.Regexp(`^The total of |^Totals by |^(Taking|If) .* its total is |nothing is predicted`)},
	{"spatial-share", lazy.Regexp(`variation in |too few bins`)},
	{"cross-validation-coverage", lazy.Regexp(`^Predicted from the other sites`)},
	{"coefficient", lazy.Regexp(`^Where (?P<by>\S+) .*, (?P<variable>\S+) is (higher|lower) by `)},
	{"naive-intervals", lazy.Regexp(`^Naive intervals`)},
	{"class-sizes", lazy.Regexp(`^By (?P<by>\S+): `)},
	{"block-size", lazy.Regexp(`^The search chose blocks `)},
	{"accuracy", lazy.Regexp(`^The map is right over `)},
	{"area", lazy.Regexp(`^Class ".*" covers `)},
	{"rate", lazy.Regexp(`^The overall \S+ of `)},
	{"highest-area", lazy.Regexp(` is highest, at `)},
	{"areas-above-threshold", lazy.Regexp(` likely to be above `)},
	{"areas-unsampled", lazy.Regexp(` predicted without a count`)},
	{"sample-size", lazy.Regexp(`^It rests on `)},
	{"pattern-varies", lazy.Regexp(`^Moving windows `)},
	{"moran-i", lazy.Regexp(`^Neighbouring areas `)},
	{"reach", lazy.Regexp(`^The likeness is `)},
	{"advised-sites", lazy.Regexp(`^The narrowest honest margin |^For a margin of error of .*, survey `)},
	{"coverage", lazy.Regexp(` intervals held the true value in `)},
	{"next-step", lazy.Regexp(`^Set a target margin |^That is the smallest size| it falls short\. `)},
	{"coverage-unsettled", lazy.Regexp(`^The advised coverage `)},
	{"margin", lazy.Regexp(` should estimate the mean to within `)},
	{"sites-needed", lazy.Regexp(`^Measure `)},
	{"sites-affordable", lazy.Regexp(`^A budget of |\. The budget of `)},
	{"sites-to-draw", lazy.Regexp(`^Draw .*, replacements included`)},
	{"cost", lazy.Regexp(`^It costs `)},
	{"sample", lazy.Regexp(` sites? (was|were) drawn by `)},
	{"weights", lazy.Regexp(`^(Each|A site) stands for `)},
	{"extra-sites", lazy.Regexp(`^The sample (includes|comes with) `)},
	{"evaluated-sites", lazy.Regexp(`^Of .* evaluated: `)},
	{"target-size", lazy.Regexp(`^The target population is `)},
}

// Findings types a summary. Columns are the names that the run's settings gave.
func Findings(summary, columns []string) (findings []say.Finding) {
	for _, sentence := range summary {
		findings = append(findings, findingsIn(Phrase(sentence, columns))...)
	}
	return findings
}

func findingsIn(text say.Phrase) []say.Finding {
	const space = "\x1f"
	joined := text.Plain(func(name say.Part) string { return strings.ReplaceAll(name.Text, " ", space) })
	for _, sentence := range sentences {
		match := sentence.pattern().FindStringSubmatch(joined)
		if match == nil {
			continue
		}
		part := func(name string) string {
			if at := sentence.pattern().SubexpIndex(name); at >= 0 {
				return strings.ReplaceAll(match[at], space, " ")
			}
			return ""
		}
		finding := say.Finding{Kind: sentence.kind, Variable: part("variable"), Class: part("class"), By: part("by"),
			Group: part("group"), Stressor: part("stressor"), Text: text}
		if verdict := part("verdict"); verdict != "" {
			finding = finding.Judged(!strings.HasPrefix(verdict, "no clear"))
		}
		if part("total") != "" {
			return []say.Finding{finding, {Kind: say.Total, Variable: finding.Variable}}
		}
		return []say.Finding{finding}
	}
	return []say.Finding{{Kind: say.Remark, Text: text}}
}

// Messages types the warnings and notes. What happened was not recorded, so they share one ID.
func Messages(warnings, notes, columns []string) (messages []say.Message) {
	for _, text := range warnings {
		messages = append(messages, say.Message{ID: "other", Level: say.WarningLevel, Text: Phrase(text, columns)})
	}
	for _, text := range notes {
		messages = append(messages, say.Message{ID: "other", Level: say.NoteLevel, Text: Phrase(text, columns)})
	}
	return messages
}

// Phrase finds a text's fixes, and the columns that it names: those listed, and any that it calls a column.
func Phrase(text string, columns []string) (phrase say.Phrase) {
	columns = slices.SortedStableFunc(slices.Values(columns), func(a, b string) int { return len(b) - len(a) })
	prose := 0
	for at := 0; at < len(text); {
		parts, rest := partsAt(text, at, columns)
		if parts == nil {
			at++
			continue
		}
		phrase = slices.Concat(phrase, say.Words(text[prose:at]), parts)
		at = len(text) - len(rest)
		prose = at
	}
	return append(phrase, say.Words(text[prose:])...)
}

// partsAt reads the column or the fixes that start at a place, if any do.
func partsAt(text string, at int, columns []string) (parts say.Phrase, rest string) {
	if quoted, err := strconv.QuotedPrefix(text[at:]); err == nil && quoted[0] == '"' {
		name, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it.
		if strings.HasSuffix(text[:at], "olumn ") || slices.Contains(columns, name) {
			return say.Column(name).Quoted(), text[at+len(quoted):]
		}
	}
	for _, name := range columns {
		if namesAt(text, at, name) {
			return say.Column(name), text[at+len(name):]
		}
	}
	if inside, opens := strings.CutPrefix(text[at:], " ("); opens {
		return fixes(inside)
	}
	return nil, ""
}

// namesAt tells a column's name from a part of a longer word, from a quoted category, from a number,
// and from the same word in Quadrat's own prose. That follows an article or a count, as "population"
// does in "the mean of population in the population".
func namesAt(text string, at int, name string) bool {
	before := text[:at]
	after, starts := strings.CutPrefix(text[at:], name)
	if !starts || !strings.ContainsFunc(name, unicode.IsLetter) ||
		strings.Count(before, "“") > strings.Count(before, "”") {
		return false
	}
	inWord := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-'’", r)
	}
	last, _ := utf8.DecodeLastRuneInString(before)
	next, _ := utf8.DecodeRuneInString(strings.TrimPrefix(after, "."))
	if inWord(last) || last == '.' || inWord(next) {
		return false
	}
	before = strings.TrimSuffix(before, " ")
	word := strings.ToLower(before[strings.LastIndexAny(before, " (")+1:])
	counts := word != "" && strings.Trim(word, "0123456789,.%") == "" && !strings.ContainsAny(word[len(word)-1:], ",.")
	return !counts && !slices.Contains([]string{"the", "its", "a", "an", "each", "all", "clear", "per"}, word)
}

// fixes reads "--block)", "--a=1 or --b)" or "quadrat adjust)". It gives none for any other aside.
func fixes(text string) (parts say.Phrase, rest string) {
	for {
		var fix say.Fix
		if after, found := strings.CutPrefix(text, "quadrat "); found {
			fix.Command, text = cutAt(after, " )")
		} else if after, found := strings.CutPrefix(text, "--"); found {
			fix.Flag, text = cutAt(after, "= )")
		}
		// "(quadrat 1)" is a plot, and no command.
		if !strings.ContainsFunc(fix.Command+fix.Flag, unicode.IsLower) {
			return nil, ""
		}
		if after, valued := strings.CutPrefix(text, "="); valued {
			fix.Value = new(string)
			*fix.Value, text = cutValue(after)
		}
		parts = append(parts, say.Part{Role: say.Remedy, Fix: &fix})
		if after, closed := strings.CutPrefix(text, ")"); closed {
			return parts, after
		}
		text = strings.TrimPrefix(text, " or ")
	}
}

func cutAt(text, stops string) (before, rest string) {
	if at := strings.IndexAny(text, stops); at >= 0 {
		return text[:at], text[at:]
	}
	return text, ""
}

func cutValue(text string) (value, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil {
		value, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it.
		return value, text[len(quoted):]
	}
	depth := 0
	for at, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')' && depth > 0:
			depth--
		case r == ')' || strings.HasPrefix(text[at:], " or --") || strings.HasPrefix(text[at:], " or quadrat "):
			return text[:at], text[at:]
		}
	}
	return text, ""
}
