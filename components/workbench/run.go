package workbench

import (
	"cmp"
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"quadrat/components/internal/workspace"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/engine/wire"
	"quadrat/internal/base/unit"
)

// runner computes a step, and puts what comes of that into the project.
type runner struct{ *settings }

// running is a computation under way.
type running struct {
	stop context.CancelFunc
	// fraction is negative until the work reports any.
	fraction float64
	forecast string
	partial  *job.Result
}

// Run computes the tool's command with its settings as they stand, and waits for the result.
func (r *runner) Run() {
	if r.tool.draws() && r.Fixed() {
		r.app.dialog = r.confirmRedraw
		return
	}
	r.app.dialog = nil
	if r.awaitsFrame() {
		return
	}
	r.work(func(ctx context.Context, state *running) error {
		d := r.app.doc
		if before := r.tool.hooks().BeforeRun; before != nil {
			if before(r.view); r.screen.fault != nil {
				return r.screen.fault
			}
		}
		if err := r.app.refresher.catchUpWith(ctx, d, r.request()); err != nil {
			return err
		}
		// Guesses need the inputs' columns.
		for _, file := range r.request().Inputs {
			r.app.await(file)
		}
		if err := r.preview(ctx, d, state); err != nil {
			return err
		}
		done, err := r.compute(ctx, d, r.request(), state)
		if err != nil {
			return err
		}
		d.Change(r.withFrameNoted(d.WithOutcome(done), done.Run))
		r.announce(done.Result)
		return nil
	})
}

// preview shows the tool's first answer, if it has one, as the result so far.
func (r *runner) preview(ctx context.Context, d *workspace.Document, state *running) error {
	if r.tool.Preview == nil || r.tool.Preview(r.view) == "" {
		return nil
	}
	run := r.request()
	run.Options["table"] = r.tool.Preview(r.view)
	done, err := r.compute(ctx, d, run, state)
	if err == nil {
		state.partial = done.Result
		r.app.changes++
		r.app.host.Redraw()
	}
	return err
}

// work runs a task under the step's progress bar, in place of any other, and shows its error there.
func (r *runner) work(task func(ctx context.Context, state *running) error) {
	screen := r.screen
	screen.cancel()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	mine := &running{stop: stop, fraction: -1}
	screen.fault, screen.running = nil, mine
	r.app.host.Redraw()
	err := task(ctx, mine)
	if screen.running == mine {
		screen.running = nil
	}
	if err != nil && ctx.Err() == nil {
		screen.fault = problem.From(err)
	}
	if ctx.Err() == nil {
		r.app.look.runs++
	}
	r.app.changes++
}

// compute runs the step or one of its parts. The first table becomes the file run.Output.
func (r *runner) compute(ctx context.Context, d *workspace.Document, run project.Run,
	state *running) (*workspace.Outcome, error) {
	host, hooks := r.app.host, r.tool.hooks()
	command, err := engine.Lookup(run.Command, run.Options["study"])
	if err != nil {
		return nil, err
	}
	run.Options, run.Version = command.Seeded(job.Call{Options: run.Options}).Options, engine.Version
	// The run keeps its inputs, even if the project lets go of them meanwhile.
	blobs := project.Blobs{}
	for _, file := range run.Inputs {
		blobs[file.Checksum] = d.Contents(file)
	}
	encoded, err := host.Compute(ctx, run.Call(blobs), r.watch(state))
	if err != nil && ctx.Err() == nil && run.Tool == r.step && hooks.FallbackTable != "" {
		run.Options["table"] = hooks.FallbackTable
		encoded, err = host.Compute(ctx, run.Call(blobs), r.watch(state))
	}
	if err != nil {
		return nil, err
	}
	run.Result = project.Checksum(encoded, host.Pause)
	blobs[run.Result] = encoded
	done := &workspace.Outcome{Run: run, Blobs: blobs}
	if done.Result, err = wire.DecodeResult(encoded); err != nil {
		return nil, err
	}
	if run.Tool == r.step && hooks.OutputExtension != nil {
		done.Run.Output = strings.TrimSuffix(run.Output, path.Ext(run.Output)) + hooks.OutputExtension(done.Result)
	}
	err = r.writeOutput(ctx, d, done, done.Run.Output, done.Result.Tables[0])
	if done.Made == nil {
		done.Run.Output = ""
	}
	for _, table := range slices.Sorted(maps.Keys(run.Also)) {
		err = cmp.Or(err, r.writeOutput(ctx, d, done, run.Also[table], done.Result.Table(table)))
	}
	return done, cmp.Or(err, ctx.Err())
}

func (r *runner) watch(state *running) Watch {
	return Watch{
		Progress: func(fraction float64) {
			state.fraction = fraction
			r.app.host.Redraw()
		},
		Forecast: func(sentence string) {
			state.forecast = sentence
			r.app.host.Redraw()
		},
		Partial: func(encoded []byte) {
			if result, err := wire.DecodeResult(encoded); err == nil {
				state.partial = result
				r.app.changes++
				r.app.host.Redraw()
			}
		},
	}
}

// writeOutput makes the file that --out would, so that the page and the command line agree.
// A table without rows makes none.
func (r *runner) writeOutput(ctx context.Context, d *workspace.Document, done *workspace.Outcome, name string,
	table *frame.Frame) error {
	if name == "" || table == nil || table.Len() == 0 {
		return nil
	}
	data, err := r.app.host.Export(ctx, name, table)
	if err != nil {
		return err
	}
	// What the user has said of how to read it still holds.
	old, _ := d.File(name)
	file := project.File{Name: name, Checksum: project.Checksum(data, r.app.host.Pause), MadeBy: done.Run.Tool, Reading: old.Reading}
	if path.Ext(name) == ".csv" && table.Geometry != nil && table.Geometry.CRS != "" &&
		table.Find(sitefile.X) != nil && table.Find(sitefile.Y) != nil {
		file.Reading = old.Reading.With(inSystem(table.Geometry.CRS))
	} else if path.Ext(name) == ".csv" && table.Geometry != nil && table.Geometry.ForeignCRS == unit.LocalGrid {
		file.Reading = old.Reading.With(inSystem(unit.Metres))
	}
	done.Made, done.Blobs[file.Checksum] = append(done.Made, file), data
	return nil
}

// withFrameNoted ties a survey to its frame, so that choosing another for later surveys leaves it be.
func (r *runner) withFrameNoted(p project.Project, run project.Run) project.Project {
	survey := p.SurveyOf(r.step)
	if !r.tool.inSurvey() || survey.Frame != "" && !run.Draws() {
		return p
	}
	survey.Frame = p.FrameID
	if from := run.Inputs[job.MainInput]; run.Draws() && from.Name != p.Frame {
		if at := slices.IndexFunc(p.Frames, func(f project.Frame) bool { return p.FrameFile(f.ID) == from.Name }); at >= 0 {
			survey.Frame = p.Frames[at].ID
		} else if from.MadeBy == "" {
			p = p.WithNewFrame(from.Name)
			survey.Frame = p.FrameID
		}
	}
	return p.WithSurvey(survey)
}

func (r *runner) announce(result *job.Result) {
	switch tool := r.tool; {
	case tool.draws():
		r.app.host.Announce("quadrat-drawn", tool.Command, result)
	case tool.Step == EstimatesStep || tool.Step == ModelsStep:
		r.app.host.Announce("quadrat-estimated", tool.Command, result)
	}
}

// Feed runs a command as a part of the step, and gives its first table to a file's flag under a name
// like part.Output. From then on corrections flow through it. It reports whether that worked.
func (r *runner) Feed(flag string, part project.Run) bool {
	d := r.app.doc
	part.Tool = project.PartID(r.step, flag)
	old, ran := d.Run(part.Tool)
	if ran && r.Option(flag) == old.Output && maps.Equal(old.Options, part.Options) && sameNames(old.Inputs, part.Inputs) {
		return true
	}
	_, owner, _ := project.SplitStep(r.step)
	part.Output = cmp.Or(old.Output, d.FreeName(project.OwnName(part.Output, owner)))
	done, err := r.compute(context.Background(), d, part, &running{})
	if err != nil {
		r.Fail(err)
		return false
	}
	r.screen.fault = nil
	d.Change(d.WithOutcome(done).WithSettings(r.step, job.Options{flag: done.Run.Output}))
	return true
}

// TableFile makes one more table of the step's result a file of the project, for another step to read.
// It is made again whenever the step is.
func (r *runner) TableFile(table, name string) (project.File, error) {
	d := r.app.doc
	run, _ := r.LastRun()
	if file, made := d.File(run.Also[table]); made {
		return file, nil
	}
	_, owner, _ := project.SplitStep(r.step)
	name = d.FreeName(project.OwnName(name, owner))
	run.Also = job.Options(run.Also).With(job.Options{table: name})
	done := &workspace.Outcome{Run: run, Blobs: project.Blobs{}}
	if err := r.writeOutput(context.Background(), d, done, name, r.ResultTable(table)); err != nil || done.Made == nil {
		return project.File{}, cmp.Or(err, error(problem.New("“%s” has no result yet", r.Title()).Fix("Run it first.")))
	}
	d.AddTable(done)
	return done.Made[0], nil
}

// Answer changes settings and runs with them, as one step that can be undone.
func (r *runner) Answer(changes job.Options) {
	r.app.doc.Together(func() {
		r.SetOptions(changes)
		r.Run()
	})
}

// repeat computes a stored run again. That is no step of undo: it belongs to the change that caused it.
func (r *runner) repeat(ctx context.Context, d *workspace.Document, old project.Run) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	run := old
	if old.Tool == r.step {
		again := r.At(r.step)
		again.repeating = &old
		if r.hasCard() { // The description's guesses need the inputs' columns.
			for _, file := range again.request().Inputs {
				r.app.await(file)
			}
		}
		run = again.request()
	} else {
		run.Inputs = d.InputsNow(old)
	}
	state := &running{stop: stop, fraction: -1}
	if screen := r.screen; screen.running == nil {
		screen.running = state
		defer func() {
			if screen.running == state {
				screen.running = nil
			}
		}()
	}
	r.app.host.Redraw()
	done, err := r.compute(ctx, d, run, state)
	if ctx.Err() != nil || d.Overtaken(old, run) {
		return nil
	}
	if err != nil {
		return err
	}
	r.screen.fault = nil
	d.Amend(d.WithOutcome(done))
	if r.step == r.app.navigator.rendered {
		r.app.look.runs++
	}
	if old.Tool == r.step {
		r.announce(done.Result)
	}
	return nil
}
