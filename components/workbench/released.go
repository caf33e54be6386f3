package workbench

import (
	"quadrat/components/internal/hooks"
	"quadrat/components/ui"
	"quadrat/engine/project"
)

// hooks reads the deprecated fields, under the names that the rest of the package uses.
func (t *Tool) hooks() hooks.Set[*View] {
	return hooks.Set[*View]{
		OnEnter: t.Enter, OnDrop: t.Drop, WrapForm: t.Around, FormatTable: t.Shown,
		BeforeRun: t.Before, InsteadOfRedraw: t.WhenFixed, OutputExtension: t.OutputAs, FallbackTable: t.Fallback,
		OpenOwnFile: t.Opens, ReplaceApp: t.Alone,
	}
}

// Change makes next the project, as one step that can be undone.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).
func (v *View) Change(next project.Project) { v.app.doc.Change(next) }

// ChangeForGood is Change for what others now depend on. Undo goes no further back.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).
func (v *View) ChangeForGood(next project.Project) { v.app.doc.ChangeForGood(next) }

// Together makes all that an action changes one step of undo.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).
func (v *View) Together(action func()) { v.app.doc.Together(action) }

// Contents is the bytes of one of the project's files.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).
func (v *View) Contents(file project.File) []byte { return v.app.doc.Contents(file) }

// WithContents is the project with a layer of these bytes, to be given to Change at once.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).
func (v *View) WithContents(name string, data []byte) project.Project {
	return v.app.doc.WithContents(name, data)
}

// Session is random, and new each time that a project is opened.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).Key.
func (v *View) Session() string { return v.app.doc.Key() }

// SaveStatus says in a word or two whether the project is stored.
//
// Deprecated: it still works. The bundled screens use workspace.Of(v).
func (v *View) SaveStatus() string { return v.app.doc.SaveStatus() }

// BackgroundControls choose the maps' background.
//
// Deprecated: every map has them in its menu of layers.
func (v *View) BackgroundControls() ui.Node {
	return ui.Fold("Map background", v.app.look.backgroundControls())
}
