package job

import (
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// Result is what a command returns.
type Result struct {
	// Summary has the sentences that a manager could read. The first leads.
	Summary []string
	// Tables are found by their Name, and the first is the default. One with a Geometry can be
	// written as a GIS file.
	Tables []*frame.Frame
	// Figures are tables that only feed the page's maps and charts.
	Figures []*frame.Frame
	// Methods has the sentences of a report's methods paragraph, and Citations its references.
	Methods, Citations []string
	// Warnings and Notes are added from the Context. Notes say what was guessed or chosen.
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
	warnings, notes []string
	table           string
	cache           *Cache
	command         Command
	host            Host
}

// Table is the one table that the caller wants, or "" for all. A command may skip the others' work.
func (c *Context) Table() string { return c.table }

// Warn adds a sentence about something that may make the result wrong. Repeats are dropped.
func (c *Context) Warn(format string, args ...any) {
	c.warnings = appendNew(c.warnings, fmt.Sprintf(format, args...))
}

// Note adds a sentence about what was guessed or chosen for the user.
func (c *Context) Note(format string, args ...any) {
	c.notes = appendNew(c.notes, fmt.Sprintf(format, args...))
}

// About runs one part of the work, and starts the warnings that it adds with that part's name.
func (c *Context) About(subject string, run func()) {
	earlier := c.warnings
	c.warnings = nil
	run()
	for _, warning := range c.warnings {
		earlier = appendNew(earlier, subject+": "+warning)
	}
	c.warnings = earlier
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

func appendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}
