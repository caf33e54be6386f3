package say

import (
	"math"
	"slices"
	"strings"

	"quadrat/internal/base/unit"
)

// Kind is what a finding is of. A command adds its own where none of these suits. Programs and stored
// projects rely on a kind, so it never changes.
type Kind string

// The kinds that several commands share.
const (
	Mean  Kind = "mean"
	Total Kind = "total"
	Ratio Kind = "ratio"
	// Share is the percentage of the population that is in a class.
	Share  Kind = "share"
	Change Kind = "change"
	Trend  Kind = "trend"
	// Remark is a sentence of the summary that estimates nothing.
	Remark Kind = "remark"
)

// Direction tells whether a clear comparison is bad news or good.
type Direction string

// The directions.
const (
	Worse  Direction = "worse"
	Better Direction = "better"
)

// Finding is one answer of a command: what was estimated, for whom and when. Fields that do not apply are empty.
type Finding struct {
	Kind Kind `json:"kind"`
	// Variable is the user's column, and Class one of its classes.
	Variable string `json:"variable,omitempty"`
	Class    string `json:"class,omitempty"`
	// Stressor is the column whose effect on Variable a risk measures.
	Stressor string `json:"stressor,omitempty"`
	// Survey names the survey or, for a change, the later one.
	Survey string `json:"survey,omitempty"`
	// Since names the earlier survey of a change, or the first year of a trend.
	Since string `json:"since,omitempty"`
	// Group is the subpopulation, and By the column that it is a value of.
	Group string `json:"group,omitempty"`
	By    string `json:"by,omitempty"`
	// Estimate, Lower and Upper are in Unit. Shares are in percent.
	Estimate *float64 `json:"estimate,omitempty"`
	Lower    *float64 `json:"lower,omitempty"`
	Upper    *float64 `json:"upper,omitempty"`
	Unit     string   `json:"unit,omitempty"`
	// Before and After are the two estimates that a change is the difference of.
	Before *float64 `json:"before,omitempty"`
	After  *float64 `json:"after,omitempty"`
	// Threshold is the limit that the variable was compared with. A mean's Verdict is "above", "below" or "undecided".
	Threshold *float64 `json:"threshold,omitempty"`
	Verdict   string   `json:"verdict,omitempty"`
	// Clear is set on a comparison, and is true if chance alone does not explain it. For a subpopulation, that
	// allows for the number of Comparisons that were searched, by Holm's adjustment.
	Clear       *bool `json:"clear,omitempty"`
	Comparisons int   `json:"comparisons,omitempty"`
	// Concern marks a finding about the class of concern. A measurement's mean or change always has it.
	Concern bool `json:"concern,omitempty"`
	// Direction is set on a clear comparison, where it is known which way is bad.
	Direction Direction `json:"direction,omitempty"`
	// Provisional is set while the survey's fieldwork is unfinished, or its checks are unresolved.
	Provisional bool `json:"provisional,omitempty"`
	// Text is its sentence. It is empty where another finding's sentence says this one too.
	Text Phrase `json:"text,omitempty"`
}

// Valued is the finding with an estimate and its bounds. One that is not a finite number is left out.
func (f Finding) Valued(estimate, lower, upper float64) Finding {
	f.Estimate = known(estimate)
	f.Lower = known(lower)
	f.Upper = known(upper)
	return f
}

// Between is the finding as a change from one estimate to another.
func (f Finding) Between(before, after float64) Finding {
	f.Before = known(before)
	f.After = known(after)
	return f
}

// IsClear reports whether the finding is a comparison, and a clear one.
func (f Finding) IsClear() bool { return f.Clear != nil && *f.Clear }

// Judged is the finding as a comparison that is clear, or is not.
func (f Finding) Judged(isClear bool) Finding {
	f.Clear = &isClear
	return f
}

// Said is the finding with its sentence. See F for the template.
func (f Finding) Said(template string, args ...Phrase) Finding {
	f.Text = F(template, args...)
	return f
}

var keyEscaper = strings.NewReplacer("%", "%25", "/", "%2F")

// Key tells what the finding is about, whatever its wording and its place in the list. It reads
// "KIND/VARIABLE/BY/GROUP/CLASS/STRESSOR/SURVEY", and ends with the last part that applies. Projects store it.
func (f Finding) Key() string {
	parts := []string{string(f.Kind), f.Variable, f.By, f.Group, f.Class, f.Stressor, f.Survey}
	for i, part := range parts {
		parts[i] = keyEscaper.Replace(part)
	}
	return strings.TrimRight(strings.Join(parts, "/"), "/")
}

// Spoken are the findings that have a sentence.
func Spoken(findings []Finding) []Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return len(f.Text) == 0 })
}

// Heading is a column's name as the finding's sentence has it. A unit at the end of the variable's name is left out
// where the numbers carry one, as in "5,300 t of soil carbon".
func (f Finding) Heading(column string) string {
	name, own := unit.Guess(column)
	isShare := f.Unit == "%" || strings.HasPrefix(f.Unit, "percent")
	if column != f.Variable || f.Unit == "" || strings.HasPrefix(f.Unit, "per ") || isShare && own != "%" {
		return column
	}
	return name
}

// Worded is the Text with each column's Heading.
func (f Finding) Worded() Phrase {
	text := slices.Clone(f.Text)
	for i, part := range text {
		if part.Role == ColumnName {
			text[i].Text = f.Heading(part.Text)
		}
	}
	return text
}

// Sentences are those of the Spoken findings, as the command line prints them.
func Sentences(findings []Finding) []string {
	var sentences []string
	for _, finding := range Spoken(findings) {
		sentences = append(sentences, finding.Worded().String())
	}
	return sentences
}

func known(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}
