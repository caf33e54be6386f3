package workbench

import (
	"slices"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// Step is a stage of the job, shown along the top.
type Step string

// The steps. Their values are what an embedding page lists. CompareStep is shown as Plan.
const (
	FrameStep     Step = "frame"
	DesignStep    Step = "design"
	FieldworkStep Step = "fieldwork"
	EstimatesStep Step = "estimates"
	ModelsStep    Step = "models"
	ReportStep    Step = "report"
	CompareStep   Step = "compare"
	OverviewStep  Step = "overview"
)

// Steps lists the steps in order.
func Steps() []Step {
	return []Step{FrameStep, CompareStep, DesignStep, FieldworkStep, EstimatesStep, ModelsStep, ReportStep, OverviewStep}
}

func (s Step) label() string {
	if s == CompareStep {
		return "Plan"
	}
	return ui.Capitalised(string(s))
}

// The files that flow from tool to tool, for Tool.Sources and Tool.Output. Each survey has its own: see
// View.Own.
const (
	// TheFrame stands for the file of the survey's frame.
	TheFrame     = "<frame>"
	SitesFile    = "sites.csv"
	SurveyFile   = "survey.csv"
	AdjustedFile = "adjusted.csv"
)

// SurveySources are the files that an analysis reads, best first.
func SurveySources() []string { return []string{AdjustedFile, SurveyFile, TheFrame} }

// Tool is one screen: a command's form on the left, and its map and results on the right. The form,
// the leading sentences, warnings, tables and downloads are made for it. Every function may be nil,
// and must be quick, since it is called on every rendering.
type Tool struct {
	// ID is stored in projects, so it never changes. Use the command's or the study's name.
	ID   string
	Step Step
	// Title is the tab's label, and Purpose says in one line when to use the tool.
	Title, Purpose string
	// Command and Study name what it runs, and Action is the label of the button that runs it.
	Command, Study, Action string

	// Sources lists, for each file's flag, the files to use until the user picks one, best first.
	// The main input is TheFrame unless it is listed.
	Sources map[string][]string
	// Output is the file that the first table becomes, for later tools to read.
	Output string
	// Quick steps are repeated unasked when what they read changes. Others wait for the user.
	Quick bool
	// Instant steps answer at once, and so run whenever a setting is changed.
	Instant bool
	// Preview names a table that the command gives at once, or is "". Its result is shown while the rest is computed.
	Preview func(v *View) string
	// Across is set on an analysis of several surveys, which therefore belongs to none.
	Across bool
	// Offered hides the tool from surveys that it does not suit.
	Offered func(v *View) bool
	// Guess suggests settings from the inputs. The form marks them as guesses.
	Guess func(v *View) job.Options

	// Controls replace the form's control for a flag. Label and errors are still added.
	Controls map[string]func(v *View, field job.Field) ui.Node
	// Fields narrows or rewords the form's fields.
	Fields func(v *View, fields []job.Field) []job.Field
	// Extras go under the form.
	Extras func(v *View) ui.Node
	// Layers make the main map, before and after a run. With none there is no map.
	Layers func(v *View) []maps.Layer
	// Results go between the sentences and the tables. It is only called when there is a result.
	Results func(v *View) ui.Node

	// Page replaces the whole screen, for a tool without a command. See Screen.
	Page func(v *View) ui.Node

	// These hooks still work. The bundled screens set them through package declare.

	// Deprecated: they run when the screen is opened, and ahead of each run.
	Enter, Before func(v *View)
	// Deprecated: it takes the files that are dropped on the screen.
	Drop func(v *View, files []ui.File)
	// Deprecated: it sets the form among other controls.
	Around func(v *View, form ui.Node) ui.Node
	// Deprecated: it gives a table of the result as the tabs show it.
	Shown func(v *View, table *frame.Frame) *frame.Frame
	// Deprecated: it has the buttons that are offered instead of drawing a fixed design again.
	WhenFixed func(v *View) ui.Node
	// Deprecated: it gives Output another extension to suit the result.
	OutputAs func(result *job.Result) string
	// Deprecated: it names a table to show when the command refuses its first.
	Fallback string
	// Deprecated: it takes a file of the tool's own kind, and reports whether it did.
	Opens func(v *View, name string, data []byte) bool
	// Deprecated: what it returns, unless nil, replaces the whole app.
	Alone func(v *View, banners ui.Node) ui.Node
}

func (t *Tool) sources(flag string) []string {
	if sources, listed := t.Sources[flag]; listed || flag != job.MainInput {
		return sources
	}
	return []string{TheFrame}
}

// inSurvey reports whether each survey has a step of its own with the tool.
func (t *Tool) inSurvey() bool {
	return !t.Across && slices.Contains([]Step{DesignStep, FieldworkStep, EstimatesStep, ModelsStep}, t.Step)
}

// isAnalysis reports whether several of the tool's results can be kept side by side.
func (t *Tool) isAnalysis() bool {
	return t.Page == nil && t.Study == "" && slices.Contains([]Step{EstimatesStep, ModelsStep, CompareStep}, t.Step)
}

// inRecipe reports whether the tool's steps stand in the recipes of frames.
func (t *Tool) inRecipe() bool { return t.Step == FrameStep && t.Command != "" }

func (t *Tool) draws() bool { return project.Run{Command: t.Command}.Draws() }

// toolbox has an app's tools, in the order of the steps.
type toolbox struct {
	tools  []*Tool
	fields map[*Tool][]job.Field
	// steps are those to show, or nil for all.
	steps []Step
}

func newToolbox(tools []Tool, steps []Step) toolbox {
	b := toolbox{fields: map[*Tool][]job.Field{}, steps: steps}
	for _, step := range Steps() {
		for _, tool := range tools {
			if tool.Step == step {
				b.tools = append(b.tools, &tool)
			}
		}
	}
	return b
}

func (b *toolbox) shows(step Step) bool {
	return b.steps == nil || slices.Contains(b.steps, step)
}

func (b *toolbox) tool(id string) *Tool {
	if at := slices.IndexFunc(b.tools, func(t *Tool) bool { return t.ID == id }); at >= 0 {
		return b.tools[at]
	}
	return nil
}

// fieldsOf reads a tool's flags when they are first needed, since reading all would delay the start.
func (b *toolbox) fieldsOf(tool *Tool) []job.Field {
	if _, known := b.fields[tool]; !known {
		b.fields[tool] = nil
		if command, err := engine.Lookup(tool.Command, tool.Study); err == nil {
			for _, field := range command.Fields() {
				field.Label = ui.PlainTerm(field.Label)
				field.Group = ui.PlainTerm(field.Group)
				b.fields[tool] = append(b.fields[tool], field)
			}
		}
	}
	return b.fields[tool]
}

func (b *toolbox) isOutput(name string) bool {
	return slices.ContainsFunc(b.tools, func(t *Tool) bool { return t.Output == name })
}
