// Package declare is how the bundled screens give their tools hooks.
package declare

import (
	"quadrat/components/internal/hooks"
	"quadrat/components/workbench"
)

// Hooks are those of a workbench.Tool.
type Hooks = hooks.Set[*workbench.View]

// Tool is the tool with its hooks. They travel in the released fields, where a program that takes a bundled tool may
// still read, wrap or replace them.
//
//nolint:staticcheck // This is the forwarder to the deprecated fields.
func Tool(tool workbench.Tool, with Hooks) workbench.Tool {
	tool.Enter = with.OnEnter
	tool.Drop = with.OnDrop
	tool.Around = with.WrapForm
	tool.Shown = with.FormatTable
	tool.Before = with.BeforeRun
	tool.WhenFixed = with.InsteadOfRedraw
	tool.OutputAs = with.OutputExtension
	tool.Fallback = with.FallbackTable
	tool.Opens = with.OpenOwnFile
	tool.Alone = with.ReplaceApp
	return tool
}
