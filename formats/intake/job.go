package intake

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
)

// Guess is one thing that the reader detected or guessed.
type Guess struct {
	// Flag is the option that corrects it, or "".
	Flag  string `json:"flag"`
	Value string `json:"value"`
	// Note says it in a sentence.
	Note string `json:"note"`
	// Choices are the values of Flag that the file offers, such as its sheets. A guess with choices
	// and no Value is still open: its Note is one of the warnings.
	Choices []string `json:"choices,omitempty"`
}

// Job is the reading of one file: the options going in, and the account coming out.
type Job struct {
	Options
	// Projection and CodePage are the texts of a .prj and a .cpg file beside the one that is read.
	Projection, CodePage string

	// Warnings are the Messages, other than notes, as the command line prints them.
	Messages   []say.Message
	Warnings   []string
	Understood []Guess
	Offers     []Guess
}

// Say records a warning or a note. One about a column names that column first. The values that its fixes give or offer
// are also kept among the Offers.
func (j *Job) Say(warning say.Message) {
	text := warning.Text.String()
	j.Messages = append(j.Messages, warning)
	if warning.Level != say.NoteLevel {
		j.Warnings = append(j.Warnings, text)
	}
	for _, fix := range warning.Text.Fixes() {
		if fix.Value != nil && *fix.Value != "" {
			fix.Choices = []string{*fix.Value}
		}
		if fix.Choices != nil {
			j.Offers = append(j.Offers, Guess{Flag: fix.Flag, Note: text, Choices: fix.Choices})
		}
	}
}

// Warn records a warning that has no ID of its own and no fixes. Quadrat's own readers use Say.
func (j *Job) Warn(format string, args ...any) {
	j.Say(say.Warning("other", "%s", say.Words(fmt.Sprintf(format, args...))))
}

// Offer is Warn for a warning that one of the choices for a flag would settle.
func (j *Job) Offer(flag string, choices []string, format string, args ...any) {
	j.Warn(format, args...)
	j.Offers = append(j.Offers, Guess{Flag: flag, Note: j.Warnings[len(j.Warnings)-1], Choices: choices})
}

// Note records a guess, unless the same was already made.
func (j *Job) Note(flag, value, note string, choices ...string) {
	if !slices.ContainsFunc(j.Understood, func(g Guess) bool { return g.Flag == flag && g.Note == note }) {
		j.Understood = append(j.Understood, Guess{flag, value, note, choices})
	}
}

// Choose returns the index among names, the file's layers or sheets, of the one that wanted gives by
// name or by number from 1. With none wanted it takes the only likely one, or else asks.
func (j *Job) Choose(flag, wanted string, names, likely []string) (int, error) {
	if wanted == "" && len(likely) != 1 {
		return 0, problem.New("the file has %s: %s", words.Count(len(likely), flag), words.Quoted(likely)).
			For(flag, likely...).Fix("Choose the one to read.")
	}
	if wanted == "" {
		wanted = likely[0]
	}
	at := slices.Index(names, wanted)
	if at < 0 {
		at = slices.IndexFunc(names, func(name string) bool {
			return strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(wanted))
		})
	}
	if number, err := strconv.Atoi(wanted); at < 0 && err == nil && number <= len(names) {
		at = number - 1
	}
	if at < 0 {
		return 0, problem.New("there is no %s %q", flag, wanted).For(flag, names...).
			Fix("Choose one of " + words.Quoted(names) + ".")
	}
	if len(names) > 1 {
		j.Note(flag, names[at], fmt.Sprintf("Read the %s %q, one of %d.", flag, names[at], len(names)), names...)
	}
	return at, nil
}

// Damaged is the error for a file that breaks its format's rules.
func Damaged(format string, args ...any) *problem.Error {
	return problem.New(format, args...).Fix("The file is damaged or cut short: copy, download or export it again.")
}

// Quote is Excerpt as a part of a phrase.
func Quote(text string) say.Phrase { return say.Text(Excerpt(text)) }

// Excerpt quotes the start of a text, for a message.
func Excerpt(text string) string {
	const shown = 40
	count := 0
	for at := range text {
		if count++; count > shown {
			return strconv.Quote(text[:at] + "…")
		}
	}
	return strconv.Quote(text)
}
