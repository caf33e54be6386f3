package workbench

import (
	"cmp"
	"context"
	"maps"
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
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
	forecast string
	partial  *job.Result
}

// Run computes the tool's command with its settings as they stand, and waits for the result.
func (v *View) Run() {
	if v.tool.draws() && v.Fixed() {
		v.app.dialog = v.confirmRedraw
		return
	}
	v.app.dialog = nil
	v.work(func(ctx context.Context, state *running) error {
		d := v.app.doc
		if v.tool.Before != nil {
			if v.tool.Before(v); v.screen.fault != nil {
				return v.screen.fault
			}
		}
		if err := v.app.catchUpWith(ctx, d, v.request()); err != nil {
			return err
		}
		// Guesses need the inputs' columns.
		for _, file := range v.request().Inputs {
			v.app.await(file)
		}
		done, err := v.compute(ctx, d, v.request(), state)
		if err != nil {
			return err
		}
		v.app.change(d, v.withFrameNoted(done.into(d), done.run))
		v.app.announce(v.tool, done.result)
		return nil
	})
}

// work runs a task under the step's progress bar, in place of any other, and shows its error there.
func (v *View) work(task func(ctx context.Context, state *running) error) {
	screen := v.screen
	screen.cancel()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	mine := &running{stop: stop, fraction: -1}
	screen.fault, screen.running = nil, mine
	v.app.host.Redraw()
	err := task(ctx, mine)
	if screen.running == mine {
		screen.running = nil
	}
	if err != nil && ctx.Err() == nil {
		screen.fault = problem.From(err)
	}
	v.app.changes++
}

// outcome is a finished run that is not in the project yet.
type outcome struct {
	run    project.Run
	result *job.Result
	made   []project.File
	blobs  project.Blobs
}

func (o *outcome) into(d *document) project.Project {
	maps.Copy(d.blobs, o.blobs)
	d.results[o.run.Result] = o.result
	for _, file := range o.made {
		d.causes[file.Name] = d.cause(o.run.Tool)
	}
	return d.WithResult(o.run, o.made...)
}

// compute runs the step or one of its parts. The first table becomes the file run.Output.
func (v *View) compute(ctx context.Context, d *document, run project.Run, state *running) (*outcome, error) {
	a := v.app
	command, err := engine.Lookup(run.Command, run.Options["study"])
	if err != nil {
		return nil, err
	}
	run.Options, run.Version = command.Seeded(job.Call{Options: run.Options}).Options, engine.Version
	// The run keeps its inputs, even if the project lets go of them meanwhile.
	blobs := project.Blobs{}
	for _, file := range run.Inputs {
		blobs[file.Checksum] = d.blobs[file.Checksum]
	}
	encoded, err := a.host.Compute(ctx, run.Call(blobs), a.watch(state))
	if err != nil && ctx.Err() == nil && run.Tool == v.step && v.tool.Fallback != "" {
		run.Options["table"] = v.tool.Fallback
		encoded, err = a.host.Compute(ctx, run.Call(blobs), a.watch(state))
	}
	if err != nil {
		return nil, err
	}
	run.Result = project.Checksum(encoded, a.host.Pause)
	blobs[run.Result] = encoded
	done := &outcome{run: run, blobs: blobs}
	if done.result, err = wire.DecodeResult(encoded); err != nil {
		return nil, err
	}
	if run.Tool == v.step && v.tool.OutputAs != nil {
		done.run.Output = strings.TrimSuffix(run.Output, path.Ext(run.Output)) + v.tool.OutputAs(done.result)
	}
	err = a.writeOutput(ctx, d, done, done.run.Output, done.result.Tables[0])
	if done.made == nil {
		done.run.Output = ""
	}
	for _, table := range slices.Sorted(maps.Keys(run.Also)) {
		err = cmp.Or(err, a.writeOutput(ctx, d, done, run.Also[table], done.result.Table(table)))
	}
	return done, cmp.Or(err, ctx.Err())
}

func (a *App) watch(state *running) Watch {
	return Watch{
		Progress: func(fraction float64) {
			state.fraction = fraction
			a.host.Redraw()
		},
		Forecast: func(sentence string) {
			state.forecast = sentence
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
func (a *App) writeOutput(ctx context.Context, d *document, done *outcome, name string, table *frame.Frame) error {
	if name == "" || table == nil || table.Len() == 0 {
		return nil
	}
	data, err := a.host.Export(ctx, name, table)
	if err != nil {
		return err
	}
	// What the user has said of how to read it still holds.
	old, _ := d.File(name)
	file := project.File{Name: name, Checksum: project.Checksum(data, a.host.Pause), MadeBy: done.run.Tool, Reading: old.Reading}
	if path.Ext(name) == ".csv" && table.Geometry != nil && table.Geometry.CRS != "" && table.Find("x") != nil && table.Find("y") != nil {
		file.Reading = old.Reading.With(inSystem(table.Geometry.CRS))
	}
	done.made, done.blobs[file.Checksum] = append(done.made, file), data
	return nil
}

// withFrameNoted ties a survey to its frame, so that choosing another for later surveys leaves it be.
func (v *View) withFrameNoted(p project.Project, run project.Run) project.Project {
	survey := p.SurveyOf(v.step)
	if !v.tool.inSurvey() || survey.Frame != "" && !run.Draws() {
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

func (a *App) announce(tool *Tool, result *job.Result) {
	switch {
	case tool.draws():
		a.host.Announce("quadrat-drawn", tool.Command, result)
	case tool.Step == EstimatesStep || tool.Step == ModelsStep:
		a.host.Announce("quadrat-estimated", tool.Command, result)
	}
}

// Feed runs a command as a part of the step, and gives its first table to a file's flag under a name
// like part.Output. From then on corrections flow through it. It reports whether that worked.
func (v *View) Feed(flag string, part project.Run) bool {
	d := v.app.doc
	part.Tool = project.PartID(v.step, flag)
	old, ran := d.Run(part.Tool)
	if ran && v.Option(flag) == old.Output && maps.Equal(old.Options, part.Options) && sameNames(old.Inputs, part.Inputs) {
		return true
	}
	_, owner, _ := project.SplitStep(v.step)
	part.Output = cmp.Or(old.Output, d.FreeName(project.OwnName(part.Output, owner)))
	done, err := v.compute(context.Background(), d, part, &running{})
	if err != nil {
		v.Fail(err)
		return false
	}
	v.screen.fault = nil
	v.app.change(d, done.into(d).WithSettings(v.step, job.Options{flag: done.run.Output}))
	return true
}

// Fed is the part whose table a file's flag now has, with its result. The result is nil without one.
func (v *View) Fed(flag string) (project.Run, *job.Result) {
	run, ran := v.app.doc.Run(project.PartID(v.step, flag))
	if !ran || v.Option(flag) != run.Output {
		return project.Run{}, nil
	}
	return run, v.app.doc.result(run)
}

// TableFile makes one more table of the step's result a file of the project, for another step to read.
// It is made again whenever the step is.
func (v *View) TableFile(table, name string) (project.File, error) {
	d := v.app.doc
	run, _ := v.LastRun()
	if file, made := d.File(run.Also[table]); made {
		return file, nil
	}
	_, owner, _ := project.SplitStep(v.step)
	name = d.FreeName(project.OwnName(name, owner))
	run.Also = job.Options(run.Also).With(job.Options{table: name})
	done := &outcome{run: run, blobs: project.Blobs{}}
	if err := v.app.writeOutput(context.Background(), d, done, name, v.ResultTable(table)); err != nil || done.made == nil {
		return project.File{}, cmp.Or(err, error(problem.New("“%s” has no result yet", v.Title()).Fix("Run it first.")))
	}
	maps.Copy(d.blobs, done.blobs)
	v.app.become(d, d.WithFile(done.made[0]).WithRun(run))
	return done.made[0], nil
}
