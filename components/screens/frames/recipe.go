package frames

import (
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/declare"
	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/base/later"
	"quadrat/internal/schema"
)

const prepareTool = "prepare"

// recipeTool shows one step of a frame's recipe at a time, with its form set into the list of them all.
func recipeTool() workbench.Tool {
	return declare.Tool(workbench.Tool{
		ID: prepareTool, Step: workbench.FrameStep, Command: "prepare", Title: "Build from layers", Action: "Apply this step",
		Purpose: "Keep only the part of the frame that you want to survey, and divide it into strata.",
		Output:  "frame.zip", Quick: true,
		Fields: stepFields, Layers: stepLayers, Results: stepResults,
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{
			"distance": distanceControl, "key": keyControl, "keep": ruleControl, "into": groupsControl,
		},
	}, declare.Hooks{
		OnEnter: followExample, OnDrop: addLayers, WrapForm: recipePanel, FormatTable: inSpokenUnits,
		BeforeRun: checkStep, OutputExtension: losslessFormat,
	})
}

// inSpokenUnits puts the table of sizes in the unit of the sentences.
func inSpokenUnits(v *workbench.View, table *frame.Frame) *frame.Frame {
	told := schema.Step.Read(v.Result())
	if table.Name != schema.StepSizes.Name || told.Per == nil {
		return table
	}
	sizes := slices.Clone(schema.StepSizes.View(table).Size.Values)
	for i := range sizes {
		sizes[i] /= told.Per.Values[0]
	}
	return table.With(frame.NumberColumn("size", sizes), told.Unit.Take(make([]int, len(sizes))))
}

// losslessFormat keeps the frame in its own coordinate system, and its table whole.
func losslessFormat(result *job.Result) string {
	const mostColumns, longestText = 255, 254
	table := result.Tables[0]
	hasLongText := func(c *frame.Column) bool {
		return slices.ContainsFunc(c.Levels, func(text string) bool { return len(text) > longestText })
	}
	switch {
	case table.Raster != nil:
		return ".tif"
	case table.Geometry == nil:
		return ".csv"
	case len(table.Columns) > mostColumns || slices.ContainsFunc(table.Columns, hasLongText):
		return ".gpkg"
	}
	return ".zip"
}

// recipeOf is the frame whose step is shown, or else the one in use.
func recipeOf(v *workbench.View) project.Frame {
	p := v.Project()
	if at := slices.IndexFunc(p.Frames, func(f project.Frame) bool { return slices.Contains(f.Steps, v.Step()) }); at >= 0 {
		return p.Frames[at]
	}
	inUse, _ := p.FrameByID(p.FrameID)
	return inUse
}

// addStep ends the recipe with a step of a kind, and shows it.
func addStep(v *workbench.View, kindID string, settings job.Options) *workbench.View {
	recipe := recipeOf(v)
	settings = settings.With(job.Options{kindSetting: kindID})
	switch kindID {
	case marginKind:
		settings["inside"] = recipe.Layer
	case optimalKind:
		settings["method"] = "optimal"
		settings["classes"] = "4"
	case "repair":
		settings["repair"] = "true"
	}
	next, id := v.Project().WithRecipeStep(recipe, len(recipe.Steps), prepareTool)
	workspace.Of(v).Change(next.WithSettings(id, settings))
	step := v.At(id)
	showStep(step)
	return step
}

func recipePanel(v *workbench.View, form ui.Node) ui.Node {
	recipe := recipeOf(v)
	var steps g.Group
	for at := range recipe.Steps {
		steps = append(steps, stepEntry(v, recipe, at, form))
	}
	return g.Group{
		startControls(v, recipe),
		g.If(steps != nil, h.Ol(h.Class("recipe"), h.Aria("label", "Steps"), steps)),
		ui.Button("Add a step…", func() { v.Ask("Add a step", func() ui.Node { return kindCards(v) }) }),
		layerList(v, recipe),
	}
}

func kindCards(v *workbench.View) ui.Node {
	return h.Div(h.Class("cards kinds"), g.Map(kinds, func(k kind) ui.Node {
		return h.Button(h.Type("button"), h.Data("kind", k.id), ui.OnClick(func() {
			v.CloseDialog()
			if step := addStep(v, k.id, nil); k.flags == nil {
				step.Run()
			}
		}), h.Strong(g.Text(k.title)), h.Span(h.Class("hint"), g.Text(k.hint)))
	}))
}

// showStep brings the step's form into view, at its first empty setting.
func showStep(step *workbench.View) {
	step.Show()
	if flags := kindOf(step).flags; flags != nil {
		step.PointAt(flags[max(0, slices.IndexFunc(flags[:min(2, len(flags))], func(flag string) bool { return step.Option(flag) == "" }))])
	}
}

func startControls(v *workbench.View, recipe project.Frame) ui.Node {
	var layers, frames []ui.Option
	for _, file := range v.Project().Layers() {
		layers = append(layers, ui.Option{Value: file.Name, Label: file.Name})
	}
	for _, f := range v.Project().Frames {
		frames = append(frames, ui.Option{Value: f.ID, Label: f.Name})
	}
	return g.Group{
		g.If(len(frames) > 1, ui.Labelled("Frame for new sites", ui.Select(recipe.ID, frames, func(id string) {
			workspace.Of(v).Change(v.Project().UsingFrame(id))
			v.At(prepareTool).Show()
		}))),
		ui.Labelled("Start from", ui.Select(recipe.Layer, layers, func(layer string) {
			workspace.Of(v).Change(v.Project().WithFrameFrom(recipe, layer))
		}, h.Name("start"))),
	}
}

func stepEntry(v *workbench.View, recipe project.Frame, at int, form ui.Node) ui.Node {
	step, number := v.At(recipe.Steps[at]), strconv.Itoa(at+1)
	open, title, outcome := step.Step() == v.Step(), kindOf(step).title, ""
	if told := schema.Step.Read(step.Result()); told.Frame != nil {
		title, outcome = told.Action.Text(0), told.After.Text(0)+" left"
		if removed := told.Removed.Text(0); removed != "" {
			outcome = "Removed " + removed + "; " + outcome
		}
	}
	button := func(label string, possible bool, do func()) ui.Node {
		return ui.Button(label, do, ui.Quiet(), g.If(!possible, h.Disabled()))
	}
	swapWith := func(other int) func() {
		return func() {
			recipe.Steps = slices.Clone(recipe.Steps)
			recipe.Steps[at], recipe.Steps[other] = recipe.Steps[other], recipe.Steps[at]
			workspace.Of(v).Change(v.Project().WithFrame(recipe))
			step.Show()
		}
	}
	badge := func(text string) ui.Node { return h.Span(h.Class("guess stale"), g.Text(text)) }
	warns := step.Result() != nil && len(step.Result().Warnings) > 0
	return h.Li(h.Data("key", step.Step()), h.Data("recipe-step", number), g.If(open, h.Aria("current", "step")),
		h.Button(h.Type("button"), h.Class("heading"), ui.OnClick(func() { showStep(step) }), h.Aria("expanded", strconv.FormatBool(open)),
			h.Strong(g.Text(number+". "+title)),
			h.Span(h.Class("hint"), g.Text(outcome), g.If(outcome == "", badge("Not applied yet")),
				g.If(step.Behind() != "", badge("out of date")),
				g.If(warns, badge("warning")))),
		g.If(open, g.Group{form, ui.Row(
			button("Move up", at > 0, swapWith(at-1)),
			button("Move down", at+1 < len(recipe.Steps), swapWith(at+1)),
			button("Remove", true, func() { workspace.Of(v).Change(v.Project().WithoutStep(step.Step())) }))}))
}

// followExample gives an example that was just opened its layers, and takes its steps.
func followExample(v *workbench.View) {
	example, _ := v.Example()
	if p := v.Project(); len(p.Files) > 1 || p.LastID > 0 || later.Wait() != nil {
		return
	}
	for _, step := range example.Recipe() {
		// The user may have moved on to another project meanwhile.
		if v.Project().Example == example.ID {
			addLayers(v, []ui.File{ui.FileOf(step.Name, step.Data)})
			addStep(v, step.Flag, job.Options{step.Flag: step.Name}.With(job.Options(step.Settings))).Run()
		}
	}
}
