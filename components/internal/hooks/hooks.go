// Package hooks names the points at which a few screens depart from the usual form, run and result.
package hooks

import (
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/engine/job"
)

// Set is one tool's hooks, of which any may be nil. V is *workbench.View, whose package imports this one.
type Set[V any] struct {
	// OnEnter is called when the screen is opened, and OnDrop takes the files that are dropped on it.
	OnEnter func(v V)
	OnDrop  func(v V, files []ui.File)

	// WrapForm sets the form among other controls.
	WrapForm func(v V, form ui.Node) ui.Node
	// FormatTable gives a table of the result as the tabs show it.
	FormatTable func(v V, table *frame.Frame) *frame.Frame

	// BeforeRun is called ahead of each run, which View.Fail stops.
	BeforeRun func(v V)
	// InsteadOfRedraw has the buttons that are offered instead of drawing a fixed design again.
	InsteadOfRedraw func(v V) ui.Node
	// OutputExtension gives the tool's Output another extension, such as ".tif", to suit the result.
	OutputExtension func(result *job.Result) string
	// FallbackTable is a table that the command can give even when it refuses its first, for the screen to show.
	FallbackTable string

	// OpenOwnFile takes a file of the tool's own kind, wherever that is loaded, and reports whether it did.
	OpenOwnFile func(v V, name string, data []byte) bool
	// ReplaceApp is the whole page while a project of the tool's own kind is open. Otherwise it returns nil.
	ReplaceApp func(v V, banners ui.Node) ui.Node
}
