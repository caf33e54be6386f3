package workbench

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/internal/base/nameparts"
)

// Clash is what to do with a file that has the name, but not the contents, of one in the project.
type Clash uint8

// The answers to a clash.
const (
	AskUser Clash = iota
	KeepBoth
	Replace
)

// AddLayers adds what the user chose or dropped to the project, and calls then, which may be nil, with
// each new layer's name.
func (v *View) AddLayers(files []ui.File, clash Clash, then func(name string)) {
	a := v.app
	add := a.unlessTaken(clash, func(file *Opened, data []byte) {
		a.addLayer(file, data)
		if then != nil {
			then(file.Name)
		}
	})
	a.uploadEach(files, add, add)
}

func (a *App) addLayer(file *Opened, data []byte) {
	next := a.withOpened(file, data)
	next.Name = cmp.Or(next.Name, nameparts.Stem(file.Name))
	a.change(a.doc, next)
}

// unlessTaken settles a clash of names before a file is used.
func (a *App) unlessTaken(clash Clash, then use) use {
	return func(file *Opened, data []byte) {
		old, taken := a.doc.File(file.Name)
		keepBoth := func() {
			a.admit(file.Renamed(a.doc.FreeName(file.Name)), data, then)
		}
		// A corrected file is read as the one before it was.
		replace := func() {
			corrected := file.File
			corrected.Reading = old.Reading.With(file.Reading)
			a.admit(corrected, data, then)
		}
		switch {
		case a.reserved(file.Name):
			a.admit(file.Renamed("my-"+file.Name), data, a.unlessTaken(clash, then))
		case !taken:
			then(file, data)
		case old.Checksum == file.Checksum || clash == Replace:
			replace()
		case clash == KeepBoth:
			keepBoth()
		default:
			a.dialog = func() ui.Node { return a.askToReplace(old, keepBoth, replace) }
		}
	}
}

// reserved reports whether a step has made a file of that name, or may come to.
func (a *App) reserved(name string) bool {
	if file, _ := a.doc.File(name); file.MadeBy != "" {
		return true
	}
	if cut := strings.LastIndex(nameparts.Stem(name), "-"); cut >= 0 {
		if id, err := strconv.Atoi(nameparts.Stem(name)[cut+1:]); err == nil && id <= a.doc.LastID {
			name = name[:cut] + path.Ext(name)
		}
	}
	return a.isOutput(name)
}

func (a *App) askToReplace(old project.File, keepBoth, replace func()) ui.Node {
	text := "The file that you chose has the same name, but other contents."
	if slices.ContainsFunc(a.doc.Frames, func(f project.Frame) bool { return f.Layer == old.Name }) {
		text += " The one in the project is a frame."
	}
	if readers := len(a.doc.Readers(old.Name)); readers > 0 {
		text += " " + words.Count(readers, "step reads", "steps read") + " it."
	}
	return a.modal(old.Name+" is already in this project", h.P(g.Text(text)),
		ui.Hint("Replace it only if this is a corrected copy. Results then follow the correction, and drawn sites stay."),
		ui.Row(ui.Button("Keep both", keepBoth, ui.Primary(), h.AutoFocus()), ui.Button("Replace it", replace)))
}

// indexes are the extensions of files that GIS programs leave beside a layer, and that say nothing
// that Quadrat needs. DatabaseParts are those of the files in a File Geodatabase's folder.
var (
	indexes       = strings.Fields(".sbn .sbx .qix .qpj .qmd .xml .ovr")
	databaseParts = strings.Fields(". .gdbtable .gdbtablx .cdf .sdc .gdbindexes .freelist .spx .atx .horizon .lock")
)

// layersOf sorts files that were chosen together into the parts of each layer.
func layersOf(files []ui.File) (layers [][]ui.File) {
	extension := func(name string) string { return cmp.Or(strings.ToLower(path.Ext(name)), ".") }
	names, companions := make([]string, len(files)), map[string]bool{}
	for k, file := range files {
		names[k] = file.Name
	}
	for _, name := range names {
		for _, companion := range formats.Companions(name, names) {
			companions[companion] = true
		}
	}
	hasDatabase := slices.ContainsFunc(names, func(name string) bool { return extension(name) == ".gdbtable" })
	var database []ui.File
	for _, file := range files {
		switch kind := extension(file.Name); {
		case hasDatabase && slices.Contains(databaseParts, kind):
			database = append(database, file)
		case !companions[file.Name] && (len(files) == 1 || !slices.Contains(indexes, kind)):
			layer := []ui.File{file}
			for _, companion := range formats.Companions(file.Name, names) {
				layer = append(layer, files[slices.Index(names, companion)])
			}
			layers = append(layers, layer)
		}
	}
	if database != nil {
		layers = append(layers, database)
	}
	return layers
}

// useAsFrame starts a new project if the open one has results, since they belong to its own frame.
// What was worked out without any file, such as a sample size, goes on with the first frame.
func (a *App) useAsFrame(file *Opened, data []byte) {
	if old := a.doc; len(old.Runs) > 0 && len(old.Files) > 0 || old.Example != "" {
		a.switchTo(newDocument(project.Project{}, nil))
		a.tell(file.Name + " starts a new project. “" + old.title() + "” is kept under Projects.")
	}
	a.unlessTaken(AskUser, func(file *Opened, data []byte) {
		next := a.withOpened(file, data)
		if old, _ := next.FrameByID(next.FrameID); old.Layer != file.Name {
			if next.Name == "" || next.Name == old.Name {
				next.Name = nameparts.Stem(file.Name)
			}
			if next = next.WithoutFrame(old.ID).WithNewFrame(file.Name); len(a.doc.Files) > 0 {
				next.Settings = nil
			}
		}
		a.change(a.doc, next)
		if a.current.Step == FrameStep {
			a.show(a.tools[0])
		}
	})(file, data)
}

func (v *View) useFor(flag string) use {
	a := v.app
	return a.unlessTaken(AskUser, func(file *Opened, data []byte) {
		next := a.withOpened(file, data).WithSettings(v.step, job.Options{flag: file.Name})
		if next.Frame == "" && flag == job.MainInput {
			next = next.WithNewFrame(file.Name)
			next.Name = cmp.Or(next.Name, file.Name)
		}
		v.screen.fault = nil
		a.change(a.doc, next)
	})
}

// dropped gives files dropped anywhere to the screen's empty required input, or else to its main
// input. In the steps before fieldwork one file is a frame, and several are layers.
func (a *App) dropped(files []ui.File) {
	v := a.view(a.current)
	isProject := len(files) == 1 && strings.EqualFold(path.Ext(files[0].Name), project.Extension)
	early := v.tool.Page != nil || v.tool.Step == DesignStep && v.tool.Output != "" || v.tool.Step == CompareStep
	switch {
	case a.doc.Frame == "" || isProject:
		v.LoadFrame(files)
	case v.tool.Drop != nil:
		v.tool.Drop(v, files)
	case early && len(layersOf(files)) > 1:
		var names []string
		v.AddLayers(files, AskUser, func(name string) {
			names = append(names, name)
			a.tell("Added as layers: " + words.List(names) + ".")
		})
	case early:
		v.LoadFrame(files)
	default:
		flag := job.MainInput
		for _, field := range a.fieldsOf(v.tool) {
			if field.Kind == job.FileField && field.Required && len(v.tool.sources(field.Flag)) == 0 {
				flag = field.Flag
			}
		}
		a.upload(files, v.useFor(flag))
	}
}

// FileControl picks one of the project's files, or takes a new one by its button or by a drop.
func (v *View) FileControl(field job.Field) ui.Node {
	var options []ui.Option
	if !field.Required {
		options = append(options, ui.Option{Label: "None"})
	}
	for _, file := range v.app.doc.Files {
		// What a step gathers for itself is of no use to others.
		_, _, part := project.SplitStep(file.MadeBy)
		if file.MadeBy != v.step && part == "" || file.Name == v.Option(field.Flag) {
			options = append(options, ui.Option{Value: file.Name, Label: v.FileLabel(file.Name)})
		}
	}
	take := func(files []ui.File) { v.app.upload(files, v.useFor(field.Flag)) }
	var remark ui.Node
	if file := v.inputFile(field.Flag); file != nil && file.Fault != nil {
		remark = ui.Alert(file.Fault.Error())
	}
	return h.Div(ui.On("drop", func(e ui.Event) { take(e.Files) }),
		h.Div(h.Class("row file"),
			ui.Select(v.Option(field.Flag), options, func(name string) { v.SetOptions(job.Options{field.Flag: name}) },
				h.Name(field.Flag), h.Aria("label", field.Label)),
			ui.FileButton("Add…", take, h.Data("upload", field.Flag), h.Aria("label", "Add a file for "+field.Label))),
		remark)
}
