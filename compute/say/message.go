package say

import (
	"slices"
	"strconv"
	"strings"
)

// Level is how much a message matters.
type Level string

// The levels.
const (
	// WarningLevel is for something that may make the result wrong, and that the user should act on.
	WarningLevel Level = "warning"
	// NoteLevel is for what was guessed or chosen for the user.
	NoteLevel Level = "note"
)

// Message is a warning or a note.
type Message struct {
	// ID names what happened, such as "stratum-without-sites". Programs rely on it, so it never changes.
	ID    string `json:"id"`
	Level Level  `json:"level"`
	Text  Phrase `json:"text"`
	// Question marks a warning that the file can mean two things. Its fixes answer it.
	Question bool `json:"question,omitempty"`
}

// Warning is a message about something that may make the result wrong. See F for the template.
func Warning(id, template string, args ...Phrase) Message {
	return Message{ID: id, Level: WarningLevel, Text: F(template, args...)}
}

// Question is a warning that the answer depends on something that only the user knows. Its fixes are the answers.
// A result that has one keeps its tables, and has no findings. See F for the template.
func Question(id, template string, args ...Phrase) Message {
	return Message{ID: id, Level: WarningLevel, Text: F(template, args...), Question: true}
}

// Questions are the messages that wait for an answer.
func Questions(messages []Message) []Message {
	return slices.DeleteFunc(slices.Clone(messages), func(m Message) bool { return !m.Question })
}

// Note is a message about what was guessed or chosen for the user. See F for the template.
func Note(id, template string, args ...Phrase) Message {
	return Message{ID: id, Level: NoteLevel, Text: F(template, args...)}
}

// OfLevel are the warnings or the notes.
func OfLevel(messages []Message, level Level) []Message {
	return slices.DeleteFunc(slices.Clone(messages), func(m Message) bool { return m.Level != level })
}

// Texts are the messages of one level as the command line prints them.
func Texts(messages []Message, level Level) []string {
	var texts []string
	for _, message := range OfLevel(messages, level) {
		texts = append(texts, message.Text.String())
	}
	return texts
}

// Fix is what the user can do about a message: change a setting, or go to another command.
type Fix struct {
	Command string `json:"command,omitempty"`
	Flag    string `json:"flag,omitempty"`
	// Value, unless nil, is the value of Flag that mends the fault. An empty one clears the setting.
	Value *string `json:"value,omitempty"`
	// Choices are the values of Flag that could mend it, where only the user knows which does.
	Choices []string `json:"choices,omitempty"`
}

// Setting is a fix that points at a setting. Like all fixes it brings its own space and brackets, so a template
// reads "Try smaller blocks%s." Fixes that stand side by side, as in "%s%s", are alternatives.
func Setting(flag string) Phrase { return Phrase{{Role: Remedy, Fix: &Fix{Flag: flag}}} }

// Set is a fix that gives a setting a value.
func Set(flag, value string) Phrase {
	return Phrase{{Role: Remedy, Fix: &Fix{Flag: flag, Value: &value}}}
}

// Choice is a fix that offers some values of a setting.
func Choice(flag string, choices ...string) Phrase {
	return Phrase{{Role: Remedy, Fix: &Fix{Flag: flag, Choices: choices}}}
}

// Command is a fix that leads to another command.
func Command(name string) Phrase { return Phrase{{Role: Remedy, Fix: &Fix{Command: name}}} }

// String reads "--block", "--variance=local" or "quadrat adjust". A value that needs quotation marks gets them.
func (f Fix) String() string {
	switch {
	case f.Command != "":
		return "quadrat " + f.Command
	case f.Value == nil:
		return "--" + f.Flag
	case strings.ContainsAny(*f.Value, " \t\n\"'()"):
		return "--" + f.Flag + "=" + strconv.Quote(*f.Value)
	}
	return "--" + f.Flag + "=" + *f.Value
}
