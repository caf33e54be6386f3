package workbench

import (
	"slices"

	"quadrat/compute/say"
	"quadrat/internal/oldtext"
)

// WithoutFlags drops the "(--flag)" by which a warning speaks to the command line.
//
// Deprecated: it takes a user's own brackets for a fix. Use the Plain text of a result's Messages.
func WithoutFlags(text string) string { return oldtext.Phrase(text, nil).Plain(nil) }

// Mentions reports whether one of Quadrat's sentences names the column.
//
// Deprecated: it can only guess. Use the Variable of a result's Findings, or the Names in their Text.
func Mentions(text, column string) bool {
	return slices.Contains(oldtext.Phrase(text, []string{column}).Names(say.ColumnName), column)
}
