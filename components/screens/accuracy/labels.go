package accuracy

import (
	"cmp"
	"hash/fnv"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/base/slice"
	"quadrat/internal/schema"
)

const labelColumn = "reference"

// sheet is the sites to label, with nothing of what the map has there, and in no order that would tell.
type sheet struct {
	*frame.Frame
	// keys are the settings that hold the labels. They name places, so a new draw inherits no label.
	keys     []string
	labelled int
}

func sheetOf(v *workbench.View, sites *frame.Frame) sheet {
	order, ranks := slice.Sequence(sites.Len()), make([]uint32, sites.Len())
	place := func(i int) string { return sites.Find(sitefile.X).Text(i) + " " + sites.Find(sitefile.Y).Text(i) }
	for i := range ranks {
		hash := fnv.New32a()
		_, _ = hash.Write([]byte(place(i))) // A hash takes all that it is given.
		ranks[i] = hash.Sum32()
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	var s sheet
	labels := make([]string, len(order))
	for k, i := range order {
		s.keys = append(s.keys, place(i))
		if labels[k] = v.Option(s.keys[k]); labels[k] != "" {
			s.labelled++
		}
	}
	s.Frame = frame.New("sites to label", sites.Find(sitefile.ID).Take(order), frame.TextColumn(labelColumn, labels))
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
	options := append([]ui.Option{{Label: "Not labelled"}}, ui.Options(classesOf(v).names...)...)
	controls := g.Group{purpose,
		ui.Heading("Here"), ui.Hint(words.Int(s.labelled) + " of " + words.Count(s.Len(), "site") + " labelled in the table. " +
			"They count once you use them. To go to a site, type its ID in the map’s search box."),
		g.If(s.labelled > 0, ui.Row(ui.Button("Use these labels →", func() { useSheet(v, sheetOf(v, sites)) }, ui.Primary()))),
		ui.Heading("Or elsewhere"), ui.Hint("Download the sites, fill in their reference classes in a spreadsheet or a GIS, and bring the file back."),
		v.Downloads(s.Frame),
		ui.Row(ui.FileButton("Load labels…", func(files []ui.File) { useFiles(v, files, workbench.AskUser) }, h.Data("upload", "labels")),
			g.If(join.Result() != nil && s.labelled == 0, ui.Button("See the error matrix →", func() { assess(v) }))),
		g.If(fieldwork.ResultsFiles(join) == nil, exampleLabels(v, sites)),
	}
	table := v.TableWith(s.Frame, func(row int, c *frame.Column) ui.Node {
		if c.Name != labelColumn {
			return nil
		}
		return ui.Select(c.Text(row), options, func(class string) {
			v.SetOptions(job.Options{s.keys[row]: class})
		}, h.Data("label", s.Columns[0].Text(row)), h.Aria("label", "Reference class of "+s.Columns[0].Text(row)))
	})
	return workbench.Screen(controls, v.Map("main", "Sites to label", func() []maps.Layer {
		shown := sheetOf(v, cmp.Or(v.File(v.Own(workbench.SitesFile)).Data, sites))
		return []maps.Layer{{Name: "Reference class", Geometry: shown.Geometry, Style: maps.Sites, Colour: shown.Columns[1], Details: shown.Frame}}
	}), table)
}

// useSheet makes the table's labels a file of results, so that they flow on as any others do.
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
