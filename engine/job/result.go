package job

import (
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
)

// Result is what a command returns.
type Result struct {
	// Findings are the answers, the most important first. Messages are the warnings and notes, to which those of
	// the Context are added. While one of them is a question, there are no findings.
	Findings []say.Finding
	Messages []say.Message
	// Summary has the sentences of the Findings, as the command line prints them. The first leads.
	Summary []string
	// Tables are found by their Name, and the first is the default. One with a Geometry can be
	// written as a GIS file.
	Tables []*frame.Frame
	// Figures are tables that only feed the page's maps and charts.
	Figures []*frame.Frame
	// Methods has the sentences of a report's methods paragraph, and Citations its references.
	Methods, Citations []string
	// Warnings and Notes are the Messages of each level, as the command line prints them.
	Warnings, Notes []string
	// Seed is the seed of a random command, else "".
	Seed string
}

// Table returns the table or figure of that name, or nil.
func (r *Result) Table(name string) *frame.Frame {
	for _, table := range slices.Concat(r.Tables, r.Figures) {
		if table.Name == name {
			return table
		}
	}
	return nil
}

// Context is a running request's link to its caller.
type Context struct {
	messages []say.Message
	// provisional has the reasons why the result is not final.
	provisional []say.Message
	table       string
	cache       *Cache
	command     Command
	host        Host
	// foreignCRS is that of the first file to have one.
	foreignCRS string
}

// Table is the one table that the caller wants, or "" for all. A command may skip the others' work.
func (c *Context) Table() string { return c.table }

// Say adds warnings and notes to the result. Repeats are dropped.
func (c *Context) Say(messages ...say.Message) { c.messages = appendNew(c.messages, messages...) }

// Warn adds a warning that has no ID of its own and no fixes. Quadrat's own commands use Say.
func (c *Context) Warn(format string, args ...any) {
	c.Say(untyped(say.WarningLevel, fmt.Sprintf(format, args...))...)
}

// Note adds a note that has no ID of its own and no fixes. Quadrat's own commands use Say.
func (c *Context) Note(format string, args ...any) {
	c.Say(untyped(say.NoteLevel, fmt.Sprintf(format, args...))...)
}

// About is Within for a subject in plain words.
func (c *Context) About(subject string, run func()) { c.Within(say.Text(subject), run) }

// Within runs one part of the work, and starts the warnings that it adds with that part's name.
func (c *Context) Within(subject say.Phrase, run func()) {
	earlier := c.messages
	c.messages = nil
	run()
	for _, message := range c.messages {
		if message.Level == say.WarningLevel {
			message.Text = say.F("%s: %s", subject, message.Text)
		}
		earlier = appendNew(earlier, message)
	}
	c.messages = earlier
}

// WithinEach runs the same work for each subject. A message that all of them give is said once. Any other starts
// with its subject's name.
func (c *Context) WithinEach(subjects []say.Phrase, run func(k int) error) error {
	earlier := c.messages
	progress := c.host.Progress
	defer func() {
		c.messages = earlier
		c.host.Progress = progress
	}()
	said := make([][]say.Message, len(subjects))
	for k := range subjects {
		c.messages = nil
		share := 1 / float64(len(subjects))
		c.host.Progress = Round{From: float64(k) * share, To: float64(k+1) * share}.Within(progress)
		if err := run(k); err != nil {
			return err
		}
		said[k] = c.messages
	}
	for k, messages := range said {
		for _, message := range messages {
			if slices.ContainsFunc(said, func(others []say.Message) bool { return !has(others, message) }) {
				message.Text = say.F("%s: %s", subjects[k], message.Text)
			}
			earlier = appendNew(earlier, message)
		}
	}
	return nil
}

// Progress reports the fraction done of a long Run or, inside RunPart, of that part.
func (c *Context) Progress(fraction float64) {
	if c.host.Progress != nil {
		c.host.Progress(fraction)
	}
}

// Forecast tells the user, before long work starts, how long it will take. It is no part of the result.
func (c *Context) Forecast(sentence string) {
	if c.host.Forecast != nil {
		c.host.Forecast(sentence)
	}
}

// Spread returns a Sharer's RunPart of each input, from as many workers as there are. If one of them fails,
// the Run ends there with its error.
func (c *Context) Spread(r Round) [][]float64 {
	spread := c.host.Spread
	if spread == nil || r.Parts == 1 {
		spread = func(r Round) ([][]float64, error) { return c.command.runRound(r, 1, c.host.Progress) }
	}
	parts, err := spread(r)
	if err != nil {
		panic(problem.From(err))
	}
	return parts
}

// finish adds a context's messages, and writes the released strings from the typed findings and messages.
// A command of another program may have set only the strings, which then become typed.
func (r *Result) finish(messages []say.Message) {
	r.Messages = appendNew(slices.Clone(messages),
		slices.Concat(r.Messages, untyped(say.WarningLevel, r.Warnings...), untyped(say.NoteLevel, r.Notes...))...)
	r.Warnings = say.Texts(r.Messages, say.WarningLevel)
	r.Notes = say.Texts(r.Messages, say.NoteLevel)
	if r.Findings == nil {
		for _, sentence := range r.Summary {
			r.Findings = append(r.Findings, say.Finding{Kind: say.Remark, Text: say.Words(sentence)})
		}
	}
	if len(say.Questions(r.Messages)) > 0 {
		r.Findings = nil
	}
	r.Summary = say.Sentences(r.Findings)
}

func untyped(level say.Level, texts ...string) []say.Message {
	messages := make([]say.Message, len(texts))
	for i, text := range texts {
		messages[i] = say.Message{ID: "other", Level: level, Text: say.Words(text)}
	}
	return messages
}

func appendNew(list []say.Message, messages ...say.Message) []say.Message {
	for _, message := range messages {
		if !has(list, message) {
			list = append(list, message)
		}
	}
	return list
}

func has(list []say.Message, message say.Message) bool {
	return slices.ContainsFunc(list, func(other say.Message) bool {
		return other.ID == message.ID && other.Level == message.Level && other.Text.String() == message.Text.String()
	})
}
