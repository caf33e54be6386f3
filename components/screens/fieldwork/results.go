package fieldwork

import (
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/screens/programme"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/schema"
)

const resultsFlag = "results"

// ResultsFiles lists the files that a survey's results come from. The view is that of its join.
func ResultsFiles(v *workbench.View) (names []string) {
	stack, _ := v.Fed(resultsFlag)
	for k := range len(stack.Inputs) {
		names = append(names, stack.Inputs[job.InputFlag(k)].Name)
	}
	if name := v.Option(resultsFlag); names == nil && name != "" {
		return []string{name}
	}
	return names
}

// UseResults makes these files the survey's results, and joins them to its sites.
func UseResults(v *workbench.View, names []string) {
	stack := project.Run{Command: "stack", Options: job.Options{"merge": "true"}, Inputs: map[string]project.File{}, Output: "all-results.csv"}
	if heading := v.Option("results-id"); heading != "" {
		stack.Options["id"] = heading
	}
	for k, name := range names {
		stack.Inputs[job.InputFlag(k)], _ = v.Project().File(name)
	}
	switch {
	case len(names) < 2:
		p := v.Project().WithoutStep(project.PartID(v.Step(), resultsFlag))
		workspace.Of(v).Change(p.WithSettings(v.Step(), job.Options{resultsFlag: append(names, "")[0]}))
	case !v.Feed(resultsFlag, stack):
		return
	}
	followJoin(v, names)
	if len(names) > 0 && (v.Result() != nil || v.Option(job.MainInput) != "") {
		v.Run()
	}
}

// addResults adds files to the survey's results. One named by instead, if any, makes way.
func addResults(v *workbench.View, files []ui.File, instead string) {
	clash := workbench.KeepBoth
	if len(files) == 1 && files[0].Name == instead {
		clash = workbench.Replace
	}
	v.AddLayers(files, clash, func(name string) {
		names := ResultsFiles(v)
		if at := slices.Index(names, instead); at >= 0 && !slices.Contains(names, name) {
			names[at] = name
		} else if !slices.Contains(names, name) {
			names = append(names, name)
		}
		UseResults(v, names)
	})
}

// TakeResults gives files to the view of a join. It never lets new results push out old ones unasked.
func TakeResults(v *workbench.View, files []ui.File) {
	names := ResultsFiles(v)
	if len(files) == 0 || names == nil {
		addResults(v, files, "")
		return
	}
	option := func(label, about string, do func()) ui.Node {
		return h.Li(ui.Row(ui.Button(label, func() {
			v.CloseDialog()
			workspace.Of(v).Together(do)
		})), ui.Hint(about))
	}
	v.Ask(v.Survey().Name+" already has results", func() ui.Node {
		return g.Group{h.P(g.Text("What is " + files[0].Name + "?")), h.Ul(h.Class("entries"),
			option("More results of this survey", "From another crew, or a laboratory. All the files are joined together.", func() { addResults(v, files, "") }),
			g.Map(names, func(name string) ui.Node {
				return option("A correction of "+v.FileLabel(name), "It takes that file's place, and the weights and estimates follow.", func() { addResults(v, files, name) })
			}),
			g.Map(waiting(v), func(other *workbench.View) ui.Node {
				return option("Results of "+other.Survey().Name, "That survey has none yet.", func() {
					other.Show()
					addResults(other, files, "")
				})
			}),
			g.If(v.Sites() != nil && waiting(v) == nil, option("Results of the next survey", "A later visit to these sites. This survey's results are kept.", func() {
				next := v.In(programme.NextSurvey(v), v.Tool().ID)
				next.Show()
				addResults(next, files, "")
			})))}
	})
}

// waiting views the joins of the surveys that have sites but no results.
func waiting(v *workbench.View) (joins []*workbench.View) {
	for _, survey := range v.Project().AllSurveys() {
		if join := v.In(survey.ID, v.Tool().ID); join.Sites() != nil && ResultsFiles(join) == nil {
			joins = append(joins, join)
		}
	}
	return joins
}

// resultsControl lists the survey's files of results, and takes more.
func resultsControl(v *workbench.View, field job.Field) ui.Node {
	names := ResultsFiles(v)
	var others []ui.Option
	for _, file := range v.Project().Layers() {
		if !slices.Contains(names, file.Name) && file.Name != v.Project().Frame && len(v.Project().Readers(file.Name)) == 0 {
			others = append(others, ui.Option{Value: file.Name, Label: file.Name})
		}
	}
	take := func(files []ui.File) { TakeResults(v, files) }
	return h.Div(h.Class("stack"), ui.On("drop", func(e ui.Event) { take(e.Files) }),
		g.If(names != nil, h.Ul(h.Class("entries"), g.Map(names, func(name string) ui.Node {
			return h.Li(h.Class("row spread"), ui.Button(v.FileLabel(name), func() { v.ShowFile(name) }, ui.Quiet(), h.Title("See how it was read")),
				ui.Button("Leave out", func() {
					UseResults(v, slices.DeleteFunc(ResultsFiles(v), func(other string) bool { return other == name }))
				}, ui.Quiet(), h.Aria("label", "Leave out "+v.FileLabel(name))))
		}))),
		h.Div(h.Class("row file"),
			ui.FileButton("Add files…", take, h.Data("upload", field.Flag), h.Aria("label", "Add files of results")),
			g.If(others != nil, ui.Select("", append([]ui.Option{{Label: "or a layer…"}}, others...), func(name string) {
				UseResults(v, append(ResultsFiles(v), name))
			}, h.Name(field.Flag), h.Aria("label", "Add a layer as results")))),
		g.If(names == nil, exampleResults(v)))
}

// gathered shows what was found in each of several files, and where they disagree.
func gathered(v *workbench.View) ui.Node {
	_, stacked := v.Fed(resultsFlag)
	if stacked == nil || v.OnPaper() {
		return nil
	}
	var parts g.Group
	for _, name := range ResultsFiles(v) {
		if file := v.File(name); file != nil && file.About != nil && len(file.About.Warnings) > 0 {
			parts = append(parts, ui.Heading("To check in "+v.FileLabel(name)), v.FileWarnings(file))
		}
	}
	if disputes := schema.Disagreements.Of(stacked); disputes != nil {
		parts = append(parts, ui.Heading("Where the files disagree"), v.Table(disputes))
	}
	said := func(finding say.Finding) ui.Node { return ui.Hint(v.Say("%s", finding.Text)) }
	return g.Group{g.Map(say.Spoken(stacked.Findings), said), parts}
}
