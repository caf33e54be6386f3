package accuracy

import (
	"cmp"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/screens/fieldwork"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/base/blind"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

const labelColumn = "reference"

// sheet is the sites to label, with nothing of what the map has there. IDs and their order would tell, so each site
// goes by a code that join knows, and they are in the order of those.
type sheet struct {
	*frame.Frame
	// keys are the settings that hold the labels. They name places, so a new draw inherits no label.
	keys             []string
	labelled, unsure int
}

func sheetOf(v *workbench.View, sites *frame.Frame) sheet {
	ids, x, y := sites.Find(sitefile.ID), sites.Find(sitefile.X), sites.Find(sitefile.Y)
	codes := make([]string, sites.Len())
	for i := range codes {
		codes[i] = blind.Code(ids.Text(i), x.Text(i), y.Text(i))
	}
	order := slice.Sequence(sites.Len())
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(codes[a], codes[b]) })
	var s sheet
	labels := make([]string, len(order))
	sorted := make([]string, len(order))
	for k, i := range order {
		sorted[k] = codes[i]
		s.keys = append(s.keys, x.Text(i)+" "+y.Text(i))
		if label := v.Option(s.keys[k]); label == unsure {
			s.unsure++
		} else if label != "" {
			labels[k] = label
			s.labelled++
		}
	}
	s.Frame = frame.New("sites to label", frame.TextColumn(sitefile.ID, sorted), frame.TextColumn(labelColumn, labels))
	for _, name := range []string{sitefile.Use, sitefile.Latitude, sitefile.Longitude} {
		if c := sites.Find(name); c != nil && len(c.Levels) != 1 {
			s.Columns = append(s.Columns, c.Take(order))
		}
	}
	s.Geometry = sites.Geometry.Take(order)
	return s
}

func labelsPage(v *workbench.View) ui.Node {
	purpose := h.P(h.Class("purpose"), g.Text("Say what is really at each site, from the field or from imagery better than the map’s. "+
		"The map’s own class is hidden, so that it cannot sway you."))
	var sites *frame.Frame
	if step := v.Sites(); step != nil {
		sites = schema.Sites.Of(step.Result())
	}
	if sites == nil || sites.Geometry == nil {
		return workbench.Screen(purpose, nil, ui.Notice("There are no sites to label yet.", start(v, drawLabel)))
	}
	s, join := sheetOf(v, sites), v.Of("join")
	l := labelling{v, s, classesOf(v).names}
	isDone := s.labelled == s.Len()
	controls := g.Group{g.If(s.labelled+s.unsure == 0, purpose), l.controls(),
		g.If(s.labelled > 0, ui.Row(ui.Button("Use these labels →", func() { useSheet(v, sheetOf(v, sites)) },
			g.If(isDone, ui.Primary())))),
		l.settings(), ui.Heading("Or label them elsewhere"),
		ui.Hint("Fill in the reference classes in a spreadsheet, a GIS or Collect Earth, and bring the file back. " +
			"Keep its column of codes, which stand for the sites’ IDs."),
		v.Downloads(s.Frame),
		ui.Row(ui.FileButton("Load labels…", func(files []ui.File) { useFiles(v, files, workbench.AskUser) }, h.Data("upload", "labels")),
			g.If(join.Result() != nil && s.labelled == 0, ui.Button("See the error matrix →", func() { assess(v) }))),
		g.If(fieldwork.ResultsFiles(join) == nil, exampleLabels(v, sites)),
	}
	return workbench.Screen(controls, l.closeUp(), nil)
}

// useSheet makes the labels a file of results, so that they flow on as any others do.
func useSheet(v *workbench.View, s sheet) {
	useTable(v, frame.New("labels-typed.csv", s.Columns[:2]...))
}

func useTable(v *workbench.View, table *frame.Frame) {
	name := project.OwnName(table.Name, v.Survey().ID)
	data, err := formats.Write(name, table)
	if err != nil {
		v.Fail(err)
		return
	}
	useFiles(v, []ui.File{ui.FileOf(name, data)}, workbench.Replace)
}

// useFiles adds files to the survey's results, joins them to the sites, and goes on to the estimates.
func useFiles(v *workbench.View, files []ui.File, clash workbench.Clash) {
	join := v.Of("join")
	join.AddLayers(files, clash, func(name string) {
		names := fieldwork.ResultsFiles(join)
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		if fieldwork.UseResults(join, names); join.Result() == nil {
			join.Run()
		}
		// What went wrong, or matched no site, is explained where results are joined.
		if !fieldwork.JoinedCleanly(join) {
			join.Show()
			return
		}
		assess(v)
	})
}

func assess(v *workbench.View) {
	screen := v.Of(accuracyTool)
	screen.Show()
	screen.Run()
}

// exampleLabels offers to play the interpreter, in a project that began with an example.
func exampleLabels(v *workbench.View, sites *frame.Frame) ui.Node {
	example, found := v.Example()
	if !found {
		return nil
	}
	return ui.Row(ui.Button("Fill in simulated labels", func() {
		if labels, err := example.Results(sites); err != nil {
			v.Fail(err)
		} else {
			useTable(v, labels)
		}
	}))
}
