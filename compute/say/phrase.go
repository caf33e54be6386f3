// Package say holds what a command tells its user, as data: findings, messages, and the phrases that word them.
//
// A phrase keeps Quadrat's own words apart from the user's names, the numbers and the fixes. Text is made from
// it last, by whoever shows it, so no code has to read a sentence to learn what is in it.
package say

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"quadrat/compute/words"
)

// Role tells what a part of a phrase is.
type Role string

// The roles. They are stored in projects, so they never change.
const (
	// Prose is Quadrat's own wording.
	Prose Role = ""
	// ColumnName, ClassName and FileName are the user's names, for which a screen may show labels.
	ColumnName Role = "column"
	ClassName  Role = "class"
	FileName   Role = "file"
	// Value is a number, or any other text that is not Quadrat's wording.
	Value Role = "value"
	// Remedy is a Fix. The command line prints it in brackets, and the page shows a control instead.
	Remedy Role = "fix"
)

// Part is one piece of a phrase.
type Part struct {
	Role Role   `json:"role,omitempty"`
	Text string `json:"text,omitempty"`
	// Quoted parts are written in quotation marks, as Go writes a string.
	Quoted bool `json:"quoted,omitempty"`
	// Common parts are written as common nouns: "Algae" reads "algae", while "pH" and "TP" stay as they are.
	Common bool `json:"common,omitempty"`
	// Fix is set on a Remedy.
	Fix *Fix `json:"fix,omitempty"`
}

// Phrase is a text in parts. It is never changed in place.
type Phrase []Part

// F fills a template. Each %s takes the next argument, %q takes it in quotation marks, and %% is a percent sign.
// Advice starts at %>.
// A template that does not match its arguments is a bug, and panics.
func F(template string, args ...Phrase) Phrase {
	var phrase Phrase
	used := 0
	for rest := template; rest != ""; {
		before, after, found := strings.Cut(rest, "%")
		phrase = append(phrase, Words(before)...)
		switch {
		case !found:
			rest = ""
			continue
		case strings.HasPrefix(after, "%"):
			phrase = append(phrase, Part{Text: "%"})
		case strings.HasPrefix(after, ">"):
			phrase = append(phrase, Part{Role: Advice})
		case used < len(args) && strings.HasPrefix(after, "s"):
			phrase = append(phrase, args[used]...)
			used++
		case used < len(args) && strings.HasPrefix(after, "q"):
			phrase = append(phrase, args[used].Quoted()...)
			used++
		default:
			panic("a bad verb or too few arguments in " + strconv.Quote(template))
		}
		rest = after[1:]
	}
	if used < len(args) {
		panic("too many arguments for " + strconv.Quote(template))
	}
	return phrase
}

// Words is Quadrat's own wording, taken as it is.
func Words(text string) Phrase {
	if text == "" {
		return nil
	}
	return Phrase{{Text: text}}
}

// Column is the name of one of the user's columns.
func Column(name string) Phrase { return Phrase{{Role: ColumnName, Text: name}} }

// Class is a value of one of the user's columns: a class, a stratum or a survey.
func Class(name string) Phrase { return Phrase{{Role: ClassName, Text: name}} }

// File is the name of a file.
func File(name string) Phrase { return Phrase{{Role: FileName, Text: name}} }

// Text is a value that is already written, such as an ID or a rounded number.
func Text(text string) Phrase { return Phrase{{Role: Value, Text: text}} }

// Number is a value rounded as words.Number rounds it.
func Number(v float64) Phrase { return Text(words.Number(v)) }

// Digits is a value with so many significant digits.
func Digits(v float64, digits int) Phrase { return Text(words.Digits(v, digits)) }

// Fixed is a value with so many decimals.
func Fixed(v float64, decimals int) Phrase { return Text(words.Fixed(v, decimals)) }

// Rows reads "row 4" or "rows 4, 9 and 12".
func Rows(rows []int) Phrase { return Text(words.Rows(rows)) }

// Percent is a share, written as words.Percent writes it.
func Percent(share float64) Phrase { return Text(words.Percent(share)) }

// Int is a whole number with its thousands grouped.
func Int(n int) Phrase { return Text(words.Int(n)) }

// Count reads "1 site" or "2,000 sites". Give the plural where adding an s is wrong.
func Count(n int, singular string, plural ...string) Phrase {
	number, noun, _ := strings.Cut(words.Count(n, singular, plural...), " ")
	return append(Text(number), Part{Text: " " + noun})
}

// Each turns names into phrases, as in List(Each(Column, names)).
func Each(as func(name string) Phrase, names []string) []Phrase {
	phrases := make([]Phrase, len(names))
	for i, name := range names {
		phrases[i] = as(name)
	}
	return phrases
}

// mostListed is how many items List shows before it counts the rest, as words.List does.
const mostListed = 8

// List reads "a, b and c", and ends "and 12 more" when it is long.
func List(items []Phrase) Phrase {
	switch n := len(items); {
	case n == 0:
		return Words("none")
	case n == 1:
		return items[0]
	case n > mostListed:
		return F("%s and %s more", Join(", ", items[:mostListed]...), Int(n-mostListed))
	default:
		return F("%s and %s", Join(", ", items[:n-1]...), items[n-1])
	}
}

// QuotedList is List with each item in quotation marks.
func QuotedList(items []Phrase) Phrase {
	quoted := make([]Phrase, len(items))
	for i, item := range items {
		quoted[i] = item.Quoted()
	}
	return List(quoted)
}

// Join puts a separator between the phrases that are not empty.
func Join(separator string, phrases ...Phrase) Phrase {
	var joined Phrase
	for _, phrase := range phrases {
		if len(joined) > 0 && len(phrase) > 0 {
			joined = append(joined, Words(separator)...)
		}
		joined = append(joined, phrase...)
	}
	return joined
}

// Quoted is the phrase in quotation marks.
func (p Phrase) Quoted() Phrase {
	if len(p) != 1 {
		return F(`"%s"`, p)
	}
	part := p[0]
	part.Quoted = true
	return Phrase{part}
}

// Common is the phrase with the user's columns as common nouns, as in "38% of lakes had some algae".
func (p Phrase) Common() Phrase {
	common := slices.Clone(p)
	for i := range common {
		common[i].Common = common[i].Role == ColumnName
	}
	return common
}

// Capital raises the first letter, unless the phrase starts with one of the user's names.
func (p Phrase) Capital() Phrase {
	if len(p) == 0 || p[0].Role != Prose {
		return p
	}
	first := p[0]
	first.Text = words.Capital(first.Text)
	return append(Phrase{first}, p[1:]...)
}

// Names lists the texts of the parts that have a role.
func (p Phrase) Names(role Role) []string {
	var names []string
	for _, part := range p {
		if part.Role == role {
			names = append(names, part.Text)
		}
	}
	return names
}

// Fixes lists the phrase's fixes, in order.
func (p Phrase) Fixes() []Fix {
	var fixes []Fix
	for _, part := range p {
		if part.Fix != nil {
			fixes = append(fixes, *part.Fix)
		}
	}
	return fixes
}

// String is the phrase as the command line prints it, with its fixes in brackets: "Try smaller blocks (--block)."
func (p Phrase) String() string {
	var text strings.Builder
	for i, part := range p {
		switch {
		case part.Fix == nil:
			text.WriteString(part.written(part.Text))
			continue
		case i > 0 && p[i-1].Fix != nil:
			text.WriteString(" or ")
		default:
			text.WriteString(" (")
		}
		text.WriteString(part.Fix.String())
		if i+1 == len(p) || p[i+1].Fix == nil {
			text.WriteString(")")
		}
	}
	return text.String()
}

// Plain is the phrase without its fixes. Label, unless nil, gives the text of each of the user's names.
func (p Phrase) Plain(label func(name Part) string) string {
	var text strings.Builder
	for _, part := range p {
		switch {
		case part.Fix != nil:
		case label == nil || part.Role == Prose || part.Role == Value:
			text.WriteString(part.written(part.Text))
		default:
			text.WriteString(part.written(label(part)))
		}
	}
	return text.String()
}

func (part Part) written(text string) string {
	if part.Quoted {
		return strconv.Quote(text)
	}
	if part.Common && isCapitalised(text) {
		return strings.ToLower(text)
	}
	return text
}

// isCapitalised is true of plain words whose only capital is the first letter. "Zn" and "E coli" are too short.
func isCapitalised(text string) bool {
	const leastLetters = 4
	first, _, _ := strings.Cut(text, " ")
	isOdd := func(r rune) bool { return !unicode.IsLower(r) && r != ' ' }
	return len([]rune(first)) >= leastLetters && !slices.ContainsFunc([]rune(text)[1:], isOdd)
}
