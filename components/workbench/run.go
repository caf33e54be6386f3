package workbench

import (
	"context"
	"maps"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
)

// running is a computation under way.
type running struct {
	stop context.CancelFunc
	// fraction is negative until the work reports any.
	fraction float64
	partial  *job.Result
}

// Run computes the tool's command with its settings as they stand, and waits for the result.
func (v *View) Run() {
	a, tool := v.app, v.tool
	if tool.Step == DesignStep && tool.Output != "" && a.hasFieldResults(tool) {
		a.dialog = func() ui.Node { return a.confirmRedraw(tool) }
		return
	}
	a.run(tool)
}

// hasFieldResults reports whether fieldwork or estimates rest on the tool's sites.
func (a *App) hasFieldResults(design *Tool) bool {
	sites, drawn := a.doc.File(design.Output)
	return drawn && slices.ContainsFunc(a.doc.Runs, func(run project.Run) bool {
		user := a.tool(run.Tool)
		return user != nil && user.Step != DesignStep && slices.ContainsFunc(slices.Collect(maps.Values(run.Inputs)), sites.Same)
	})
}

func (a *App) confirmRedraw(tool *Tool) ui.Node {
	return a.modal("These sites have field results",
		h.P(g.Text("A new draw gives the same site IDs to other places, so the results you attached would no longer belong to them.")),
		ui.Row(ui.Button("Keep these sites", func() { a.dialog = nil }, ui.Primary(), h.AutoFocus()),
			ui.Button("Draw in a new project", func() {
				a.begin(a.designOnly(), maps.Clone(a.doc.blobs))
				a.show(tool)
				a.run(tool)
			})))
}

// designOnly is the open project without its sites or anything made from them.
func (a *App) designOnly() project.Project {
	old := a.doc.Project
	fresh := project.Project{Name: a.doc.title() + " (new draw)", Example: old.Example, Frame: old.Frame}
	fresh.Files = slices.DeleteFunc(slices.Clone(old.Files), func(f project.File) bool { return f.MadeBy != "" })
	for id, settings := range old.Settings {
		if tool := a.tool(id); tool != nil && (tool.Step == DesignStep || tool.Step == CompareStep) {
			fresh = fresh.WithSettings(id, settings)
		}
	}
	return fresh
}

func (a *App) run(tool *Tool) {
	d, v := a.doc, a.view(tool)
	screen := v.screen
	screen.cancel()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	mine := &running{stop: stop, fraction: -1}
	a.dialog, screen.fault, screen.running = nil, nil, mine
	a.host.Redraw()
	// Guesses need the inputs' columns.
	for _, file := range v.request().Inputs {
		a.await(file)
	}
	err := a.compute(ctx, d, tool, a.view(tool).request(), mine)
	if screen.running == mine {
		screen.running = nil
	}
	if err != nil && ctx.Err() == nil {
		screen.fault = problem.From(err)
	}
	a.changes++
}

func (a *App) compute(ctx context.Context, d *document, tool *Tool, run project.Run, state *running) error {
	command, err := engine.Lookup(tool.Command, tool.Study)
	if err != nil {
		return err
	}
	run.Options = command.Seeded(job.Call{Options: run.Options}).Options
	encoded, err := a.host.Compute(ctx, run.Call(d.blobs), a.watch(state))
	if err != nil {
		return err
	}
	result, err := wire.DecodeResult(encoded)
	if err != nil {
		return err
	}
	output, err := a.writeOutput(ctx, d, tool, result)
	if err != nil {
		return err
	}
	run.Result, run.Output, run.Version = a.keep(d, encoded), output.Name, engine.Version
	if ctx.Err() != nil {
		return ctx.Err()
	}
	next := d.WithRun(run)
	if output.Name != "" {
		next = next.WithFile(output)
	} else {
		next.Files = slices.DeleteFunc(slices.Clone(next.Files), func(f project.File) bool { return f.MadeBy == tool.ID })
	}
	d.results[run.Result] = result
	a.change(d, next)
	a.announce(tool, result)
	return nil
}

func (a *App) watch(state *running) Watch {
	return Watch{
		Progress: func(fraction float64) {
			state.fraction = fraction
			a.host.Redraw()
		},
		Partial: func(encoded []byte) {
			if result, err := wire.DecodeResult(encoded); err == nil {
				state.partial = result
				a.changes++
				a.host.Redraw()
			}
		},
	}
}

// writeOutput makes the file that --out would, so that the page and the command line agree.
// A table without rows makes none.
func (a *App) writeOutput(ctx context.Context, d *document, tool *Tool, result *job.Result) (project.File, error) {
	if tool.Output == "" || result.Tables[0].Len() == 0 {
		return project.File{}, nil
	}
	table := result.Tables[0]
	data, err := a.host.Export(ctx, tool.Output, table)
	if err != nil {
		return project.File{}, err
	}
	file := project.File{Name: tool.Output, Checksum: a.keep(d, data), MadeBy: tool.ID}
	if table.Geometry != nil && table.Find("x") != nil && table.Find("y") != nil {
		file.Reading = inSystem(table.Geometry.CRS)
	}
	return file, nil
}

func (a *App) announce(tool *Tool, result *job.Result) {
	switch {
	case tool.Output == SitesFile:
		a.host.Announce("quadrat-drawn", tool.Command, result)
	case tool.Step == EstimatesStep || tool.Step == ModelsStep:
		a.host.Announce("quadrat-estimated", tool.Command, result)
	}
}
