package workbench

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/examples"
	"quadrat/formats"
	"quadrat/internal/base/later"
	"quadrat/internal/base/nameparts"
)

// intake takes the files that the user chooses or drops, asks what it must, and puts them into a project.
type intake struct {
	*desk
	navigator *navigator
	projects  *projects
}

// use puts a file that has been read into the project.
type use func(file *Opened, data []byte)

// upload takes what the user chose or dropped. The first layer is used, and the rest are only added.
func (in *intake) upload(files []ui.File, then use) {
	in.uploadEach(files, then, in.unlessTaken(AskUser, in.addLayer))
	if layers := layersOf(files); len(layers) > 1 && in.notice == nil && in.dialog == nil && in.questions == nil {
		in.tell(fmt.Sprintf("%d layers were added, beginning with %s. The Overview lists them all.", len(layers), layers[0][0].Name))
	}
}

// uploadEach reads every layer that it can, and keeps its questions about the others for afterwards.
func (in *intake) uploadEach(files []ui.File, first, rest use) {
	var questions []func() ui.Node
	var fault error
	for _, parts := range layersOf(files) {
		in.dialog = nil
		done := in.while("Reading " + parts[0].Name)
		file, data, err := bundled(parts, in.host.Pause)
		if fault = cmp.Or(fault, err); err == nil {
			in.receive(file, data, first)
		}
		if done(); in.dialog != nil {
			questions, in.dialog = append(questions, in.dialog), nil
		}
		first = rest
	}
	if in.questions = questions; fault != nil {
		in.fail(fault)
	}
}

// bundled reads a layer's files. Several become one, which remembers them for the report's commands.
func bundled(files []ui.File, pause func()) (file project.File, data []byte, err error) {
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
		file.Sources = append(file.Sources, project.Source{Name: name, Checksum: project.Checksum(parts[k], pause)})
	}
	return file, data, err
}

func (in *intake) receive(file project.File, data []byte, then use) {
	if strings.EqualFold(path.Ext(file.Name), project.Extension) {
		in.projects.openProjectFile(file.Name, data)
		return
	}
	if !in.claimed(file.Name, data) {
		in.admit(file, data, then)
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
func (in *intake) admit(file project.File, data []byte, then use) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer in.while("Reading " + file.Name)()
	in.cancelBusy = cancel
	if file.Checksum == "" {
		file.Checksum = project.Checksum(data, in.host.Pause)
	}
	opened := in.read(ctx, file, data)
	switch {
	case ctx.Err() != nil:
	case opened.Fault != nil:
		in.dialog = func() ui.Node { return in.askAbout(opened, data, then) }
	default:
		in.dialog, in.notice = nil, nil
		then(opened, data)
	}
}

// reread tries a file with a changed reading option. An empty value goes back to guessing.
func (in *intake) reread(file project.File, data []byte, option, value string, then use) {
	if file.Reading = file.Reading.With(job.Options{option: value}); value == "" {
		delete(file.Reading, option)
	}
	in.admit(file, data, then)
}

// claimed offers a file to the tools that open a kind of their own.
func (in *intake) claimed(name string, data []byte) bool {
	return slices.ContainsFunc(in.tools, func(t *Tool) bool {
		open := t.hooks().OpenOwnFile
		return open != nil && open(in.navigator.view(t), name, data)
	})
}

func (in *intake) openExample(id string) {
	example, found := examples.Find(id)
	if !found {
		in.fail(problem.New("there is no example %q", id).Fix("Choose one from the first screen."))
		return
	}
	if err := later.Wait(); err != nil {
		in.fail(err)
		return
	}
	in.admit(project.File{Name: example.File, Reading: inSystem(example.CRS)}, example.Data(), func(opened *Opened, data []byte) {
		in.projects.beginWith(project.Project{Name: example.Title, Example: example.ID}, opened, data)
		// An example that is named after a screen starts there.
		if at := slices.IndexFunc(in.tools, func(t *Tool) bool { return t.Command == example.Start && t.Study == "" }); at >= 0 {
			in.navigator.show(cmp.Or(in.tool(example.ID), in.tools[at]))
		}
	})
}

// UseTable adds a table to the project as the file of its Name, and gives it to a file's flag.
func (v *View) UseTable(flag string, table *frame.Frame) {
	data, err := v.app.host.Export(context.Background(), table.Name, table)
	if err != nil {
		v.Fail(err)
		return
	}
	v.app.intake.receive(project.File{Name: table.Name}, data, v.app.intake.useFor(v, flag))
}

// LoadFrame makes the first of the files the project's frame and the rest layers, or opens a project file.
func (v *View) LoadFrame(files []ui.File) { v.app.intake.upload(files, v.app.intake.useAsFrame) }

// OpenExample starts a new project from an example.
func (v *View) OpenExample(id string) { v.app.intake.openExample(id) }
