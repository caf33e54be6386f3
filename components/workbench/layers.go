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
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/schema"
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
	add := a.intake.unlessTaken(clash, func(file *Opened, data []byte) {
		a.intake.addLayer(file, data)
		if then != nil {
			then(file.Name)
		}
	})
	a.intake.uploadEach(files, add, add)
}

func (in *intake) addLayer(file *Opened, data []byte) {
	next := in.withOpened(file, data)
	next.Name = cmp.Or(next.Name, nameparts.Stem(file.Name))
	in.doc.Change(next)
}

// unlessTaken settles a clash of names before a file is used.
func (in *intake) unlessTaken(clash Clash, then use) use {
	return func(file *Opened, data []byte) {
		old, taken := in.doc.File(file.Name)
		keepBoth := func() {
			in.admit(file.Renamed(in.doc.FreeName(file.Name)), data, then)
		}
		// A corrected file is read as the one before it was.
		replace := func() {
			corrected := file.File
			corrected.Reading = old.Reading.With(file.Reading)
			in.admit(corrected, data, then)
		}
		switch {
		case in.reserved(file.Name):
			in.admit(file.Renamed("my-"+file.Name), data, in.unlessTaken(clash, then))
		case !taken:
			then(file, data)
		case old.Checksum == file.Checksum || clash == Replace:
			replace()
		case clash == KeepBoth:
			keepBoth()
		default:
			in.dialog = func() ui.Node { return in.askToReplace(old, keepBoth, replace) }
		}
	}
}

// reserved reports whether a step has made a file of that name, or may come to.
func (in *intake) reserved(name string) bool {
	if file, _ := in.doc.File(name); file.MadeBy != "" {
		return true
	}
	if cut := strings.LastIndex(nameparts.Stem(name), "-"); cut >= 0 {
		if id, err := strconv.Atoi(nameparts.Stem(name)[cut+1:]); err == nil && id <= in.doc.LastID {
			name = name[:cut] + path.Ext(name)
		}
	}
	return in.isOutput(name)
}

func (in *intake) askToReplace(old project.File, keepBoth, replace func()) ui.Node {
	text := "The file that you chose has the same name, but other contents."
	if slices.ContainsFunc(in.doc.Frames, func(f project.Frame) bool { return f.Layer == old.Name }) {
		text += " The one in the project is a frame."
	}
	if readers := len(in.doc.Readers(old.Name)); readers > 0 {
		text += " " + words.Count(readers, "step reads", "steps read") + " it."
	}
	return in.modal(old.Name+" is already in this project", h.P(g.Text(text)),
		ui.Hint("Replace it only if this is a corrected copy. Results then follow the correction, and drawn sites stay."),
		ui.Row(ui.Button("Keep both", keepBoth, ui.Primary(), h.AutoFocus()), ui.Button("Replace it", replace)))
}

// indexes are the extensions of files that GIS programs leave beside a layer, and that say nothing
// that Quadrat needs. DatabaseParts are those of the files in a File Geodatabase's folder.
var (
	indexes       = strings.Fields(".sbn .sbx .qix .qpj .qmd .xml .ovr .aux .rrd .clr .lyr .qml")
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
func (in *intake) useAsFrame(file *Opened, data []byte) {
	if old := in.doc; len(old.Runs) > 0 && len(old.Files) > 0 || old.Example != "" {
		in.projects.beginEmpty()
		in.tell(file.Name + " starts a new project. “" + old.Title() + "” is kept under Projects.")
	}
	in.unlessTaken(AskUser, func(file *Opened, data []byte) {
		next := in.withOpened(file, data)
		if old, _ := next.FrameByID(next.FrameID); old.Layer != file.Name {
			if next.Name == "" || next.Name == old.Name {
				next.Name = nameparts.Stem(file.Name)
			}
			if next = next.WithoutFrame(old.ID).WithNewFrame(file.Name); len(in.doc.Files) > 0 {
				next.Settings = nil
			}
		}
		in.doc.Change(next)
		switch in.navigator.current.Step {
		case FrameStep:
			in.navigator.show(in.tools[0])
		case CompareStep: // A plan follows its frame.
			in.navigator.show(in.navigator.current)
		}
	})(file, data)
}

// useFor gives a file to one of a step's flags.
func (in *intake) useFor(v *View, flag string) use {
	return in.unlessTaken(AskUser, func(file *Opened, data []byte) {
		next := in.withOpened(file, data).WithSettings(v.step, job.Options{flag: file.Name})
		if next.Frame == "" && flag == job.MainInput {
			next = next.WithNewFrame(file.Name)
			next.Name = cmp.Or(next.Name, file.Name)
		}
		v.screen.fault = nil
		in.doc.Change(next)
	})
}

// dropped gives files dropped anywhere to the screen's empty required input, or else to its main
// input. In the steps before fieldwork one file is a frame, unless it has the results of the sites,
// and several are layers.
func (in *intake) dropped(files []ui.File) {
	v := in.navigator.shown()
	isProject := len(files) == 1 && strings.EqualFold(path.Ext(files[0].Name), project.Extension)
	early := v.tool.Page != nil || v.tool.Step == DesignStep && v.tool.Output != "" || v.tool.Step == CompareStep
	switch {
	case in.doc.Frame == "" || isProject:
		v.LoadFrame(files)
	case v.screen.maps[blindMap] != nil && len(files) > 0 && isPicture(files[0].Name):
		in.look.takeBackground(files)
	case v.tool.hooks().OnDrop != nil:
		v.tool.hooks().OnDrop(v, files)
	case early && len(layersOf(files)) > 1:
		var names []string
		v.AddLayers(files, AskUser, func(name string) {
			names = append(names, name)
			in.tell("Added as layers: " + words.List(names) + ".")
		})
	case early:
		in.upload(files, func(file *Opened, data []byte) {
			if join := in.awaiting(v, file); join != nil {
				join.Show()
				join.tool.hooks().OnDrop(join, files)
			} else {
				in.useAsFrame(file, data)
			}
		})
	default:
		flag := job.MainInput
		for _, field := range in.fieldsOf(v.tool) {
			if field.Kind == job.FileField && field.Required && len(v.tool.sources(field.Flag)) == 0 {
				flag = field.Flag
			}
		}
		in.upload(files, in.useFor(v, flag))
	}
}

// awaiting is the step that joins field results, if the survey has none yet and the file names its sites.
func (in *intake) awaiting(v *View, file *Opened) *View {
	at := slices.IndexFunc(in.tools, func(t *Tool) bool { return t.Output == SurveyFile && t.hooks().OnDrop != nil })
	if at < 0 || !in.shows(in.tools[at].Step) || v.Sites() == nil || v.File(v.Own(SurveyFile)) != nil {
		return nil
	}
	drawn := schema.Sites.Of(v.Sites().Result())
	ids := file.Data.Find(sitefile.ID)
	if drawn == nil || ids == nil {
		return nil
	}
	isDrawn := func(id string) bool { return slices.Contains(ids.Levels, id) }
	if !slices.ContainsFunc(drawn.Find(sitefile.ID).Levels, isDrawn) {
		return nil
	}
	return v.Of(in.tools[at].ID)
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
	take := func(files []ui.File) { v.app.intake.upload(files, v.app.intake.useFor(v, field.Flag)) }
	var remark ui.Node
	if file := v.inputFile(field.Flag); file != nil && file.Fault != nil && v.screen.fault == nil {
		remark = ui.Alert(v.explained(file.Fault))
	}
	return h.Div(ui.On("drop", func(e ui.Event) { take(e.Files) }),
		h.Div(h.Class("row file"),
			ui.Select(v.Option(field.Flag), options, func(name string) { v.SetOptions(job.Options{field.Flag: name}) },
				h.Name(field.Flag), h.Aria("label", field.Label)),
			ui.FileButton("Add…", take, h.Data("upload", field.Flag), h.Aria("label", "Add a file for "+field.Label))),
		remark)
}
