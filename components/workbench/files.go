package workbench

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"strings"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
	"quadrat/formats"
	"quadrat/internal/base/nameparts"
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
		data := d.blobs[file.Checksum]
		a.host.Go(func() {
			*opened = *a.read(context.Background(), file, data)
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

// upload takes what the user chose or dropped. The first layer is used, and the rest are only added.
func (a *App) upload(files []ui.File, then use) {
	a.uploadEach(files, then, a.unlessTaken(AskUser, a.addLayer))
	if layers := layersOf(files); len(layers) > 1 && a.notice == nil && a.dialog == nil && a.questions == nil {
		a.tell(fmt.Sprintf("%d layers were added, beginning with %s. The Overview lists them all.", len(layers), layers[0][0].Name))
	}
}

// uploadEach reads every layer that it can, and keeps its questions about the others for afterwards.
func (a *App) uploadEach(files []ui.File, first, rest use) {
	var questions []func() ui.Node
	var fault error
	for _, parts := range layersOf(files) {
		a.dialog = nil
		done := a.while("Reading " + parts[0].Name)
		file, data, err := a.contents(parts)
		if fault = cmp.Or(fault, err); err == nil {
			a.receive(file, data, first)
		}
		if done(); a.dialog != nil {
			questions, a.dialog = append(questions, a.dialog), nil
		}
		first = rest
	}
	if a.questions = questions; fault != nil {
		a.fail(fault)
	}
}

// contents reads a layer's files. Several become one, which remembers them for the report's commands.
func (a *App) contents(files []ui.File) (file project.File, data []byte, err error) {
	var names []string
	var parts [][]byte
	for _, part := range files {
		if err := formats.CheckSize(part.Name, int(part.Size)); err != nil {
			return file, nil, err
		}
		if data, err = part.Read(); err != nil {
			return file, nil, err
		}
		names, parts = append(names, part.Name), append(parts, data)
	}
	if len(files) == 1 {
		return project.File{Name: names[0]}, data, nil
	}
	file.Name, data, err = formats.Bundle(names, parts)
	if folder := nameparts.Stem(file.Name); path.Ext(folder) == ".gdb" {
		file.Sources = []project.Source{{Name: folder}}
		return file, data, err
	}
	for k, name := range names {
		file.Sources = append(file.Sources, project.Source{Name: name, Checksum: project.Checksum(parts[k], a.host.Pause)})
	}
	return file, data, err
}

func (a *App) receive(file project.File, data []byte, then use) {
	if strings.EqualFold(path.Ext(file.Name), project.Extension) {
		a.openProjectFile(file.Name, data)
		return
	}
	if !a.claimed(file.Name, data) {
		a.admit(file, data, then)
	}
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

// reread tries a file with a changed reading option. An empty value goes back to guessing.
func (a *App) reread(file project.File, data []byte, option, value string, then use) {
	if file.Reading = file.Reading.With(job.Options{option: value}); value == "" {
		delete(file.Reading, option)
	}
	a.admit(file, data, then)
}
