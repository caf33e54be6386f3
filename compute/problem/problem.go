// Package problem is the error that users read: what is wrong, where, and what to do about it.
package problem

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Error is a fault in the user's data or settings. Each layer fills in the places it knows.
type Error struct {
	// Cause says what is wrong, in lower case and without a full stop.
	Cause string `json:"cause"`
	// Remedy is a sentence saying what to do. It names no flag: the page shows it too.
	Remedy string `json:"remedy,omitempty"`
	File   string `json:"file,omitempty"`
	// Row is the row as the user's own program numbers it, or 0.
	Row    int    `json:"row,omitempty"`
	Column string `json:"column,omitempty"`
	// Flag is the setting that mends the fault. The page shows the error beside its control.
	Flag string `json:"flag,omitempty"`
	// Choices are values of Flag that would settle an ambiguity. The page asks them as a question.
	Choices []string `json:"choices,omitempty"`
	// ID is set on the faults that other code must know, so that none has to read their words.
	ID string `json:"id,omitempty"`
}

// New returns an Error with a formatted cause.
func New(format string, args ...any) *Error {
	return &Error{Cause: fmt.Sprintf(format, args...)}
}

// From returns a copy of the Error inside err, or a new one with err's text as its cause.
func From(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		clone := *known
		return &clone
	}
	return &Error{Cause: err.Error()}
}

// Fix sets the remedy.
func (e *Error) Fix(remedy string) *Error { e.Remedy = remedy; return e }

// Named sets the ID.
func (e *Error) Named(id string) *Error { e.ID = id; return e }

// In names the file.
func (e *Error) In(file string) *Error { e.File = file; return e }

// At names the row and the column; 0 and "" leave them out.
func (e *Error) At(row int, column string) *Error { e.Row, e.Column = row, column; return e }

// For names the setting that mends the fault, and any values that would do.
func (e *Error) For(flag string, choices ...string) *Error {
	e.Flag, e.Choices = flag, choices
	return e
}

// Error reads `lakes.csv, row 7, column "wgt": the weight is zero. Give every site a positive weight.`
func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Row > 0 {
		place = append(place, "row "+strconv.Itoa(e.Row))
	}
	if e.Column != "" {
		place = append(place, "column "+strconv.Quote(e.Column))
	}
	text := e.Cause + "."
	if len(place) > 0 {
		text = strings.Join(place, ", ") + ": " + text
	}
	return strings.TrimSpace(text + " " + e.Remedy)
}
