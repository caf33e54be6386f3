package workbench

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
	"quadrat/formats"
)

// Opened is a project's file as a worker has read it.
type Opened struct {
	project.File
	// Data has plane geometry. It and About are nil while the file is being read, or if that failed.
	Data *frame.Frame
	// About is the result of inspect.
	About *job.Result
	Fault error
}

func fileKey(file project.File) string {
	return fmt.Sprint(file.Name, " ", file.Checksum, file.Reading)
}

// open returns the file at once, and reads it in the background if that is still to do.
func (a *App) open(file project.File) *Opened {
	d := a.doc
	opened := d.opened[fileKey(file)]
	if opened == nil {
		opened = &Opened{File: file}
		d.opened[fileKey(file)] = opened
		a.host.Go(func() {
			*opened = *a.read(context.Background(), file, d.blobs[file.Checksum])
			a.changes++
		})
	}
	return opened
}

// await is open, but waits for the file.
func (a *App) await(file project.File) {
	d := a.doc
	if opened := d.opened[fileKey(file)]; opened == nil || opened.Data == nil {
		d.opened[fileKey(file)] = a.read(context.Background(), file, d.blobs[file.Checksum])
		a.changes++
	}
}

func (a *App) read(ctx context.Context, file project.File, data []byte) *Opened {
	run := project.Run{Command: "inspect", Inputs: map[string]project.File{job.MainInput: file}}
	opened := &Opened{File: file}
	encoded, err := a.host.Compute(ctx, run.Call(project.Blobs{file.Checksum: data}), Watch{})
	if err == nil {
		opened.About, err = wire.DecodeResult(encoded)
	}
	if opened.Fault = err; err == nil {
		opened.Data = opened.About.Table("plane")
		opened.Data.Name = file.Name
	}
	return opened
}

// use puts a file that has been read into the project.
type use func(file *Opened, data []byte)

// upload takes what the user chose or dropped. Several files are the parts of one, such as a shapefile.
func (a *App) upload(files []ui.File, then use) {
	if len(files) == 0 {
		return
	}
	defer a.while("Reading " + files[0].Name)()
	name, data, err := contents(files)
	if err != nil {
		a.fail(err)
		return
	}
	a.receive(project.File{Name: name}, data, then)
}

func contents(files []ui.File) (name string, data []byte, err error) {
	var names []string
	var parts [][]byte
	for _, file := range files {
		if err := formats.CheckSize(file.Name, int(file.Size)); err != nil {
			return "", nil, err
		}
		if data, err = file.Read(); err != nil {
			return "", nil, err
		}
		names, parts = append(names, file.Name), append(parts, data)
	}
	if len(files) > 1 {
		return formats.Bundle(names, parts)
	}
	return names[0], data, nil
}

func (a *App) receive(file project.File, data []byte, then use) {
	if strings.EqualFold(path.Ext(file.Name), project.Extension) {
		a.openProjectFile(file.Name, data)
		return
	}
	// A tool's output must never overwrite the user's own file.
	if slices.ContainsFunc(a.tools, func(t *Tool) bool { return t.Output == file.Name }) {
		file.Name = "my-" + file.Name
	}
	a.admit(file, data, then)
}

// inSystem is the reading options for a coordinate system, which may be "".
func inSystem(crs string) job.Options {
	if crs == "" {
		return nil
	}
	return job.Options{"crs": crs}
}

// admit reads a file and only then uses it, so that a bad one leaves the project as it was.
func (a *App) admit(file project.File, data []byte, then use) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer a.while("Reading " + file.Name)()
	a.cancelBusy = cancel
	if file.Checksum == "" {
		file.Checksum = project.Checksum(data, a.host.Pause)
	}
	opened := a.read(ctx, file, data)
	switch {
	case ctx.Err() != nil:
	case opened.Fault != nil:
		a.dialog = func() ui.Node { return a.askAbout(opened, data, then) }
	default:
		a.dialog, a.notice = nil, nil
		then(opened, data)
	}
}

// withOpened adds a file that has been read to the open project's blobs and files.
func (a *App) withOpened(file *Opened, data []byte) project.Project {
	a.doc.blobs[file.Checksum], a.doc.opened[fileKey(file.File)] = data, file
	return a.doc.WithFile(file.File)
}

// useAsFrame starts a new project if the open one has results, since they belong to its own frame.
func (a *App) useAsFrame(file *Opened, data []byte) {
	title := strings.TrimSuffix(file.Name, path.Ext(file.Name))
	if old := a.doc; len(old.Runs) > 0 || old.Example != "" {
		a.beginWith(project.Project{Name: title}, file, data)
		a.tell(file.Name + " starts a new project. “" + old.title() + "” is kept under Projects.")
		return
	}
	next := a.withOpened(file, data)
	if next.Frame != file.Name {
		next.Files = slices.DeleteFunc(next.Files, func(f project.File) bool { return f.Name == next.Frame })
		next.Settings = nil
	}
	if next.Name == "" || next.Name == strings.TrimSuffix(next.Frame, path.Ext(next.Frame)) {
		next.Name = title
	}
	next.Frame = file.Name
	a.change(a.doc, next)
	if a.current.Step == FrameStep {
		a.show(a.tools[0])
	}
}

// reread tries a file with a changed reading option. An empty value goes back to guessing.
func (a *App) reread(file project.File, data []byte, option, value string, then use) {
	if file.Reading = file.Reading.With(job.Options{option: value}); value == "" {
		delete(file.Reading, option)
	}
	a.admit(file, data, then)
}
