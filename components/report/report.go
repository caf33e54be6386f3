// Package report writes a project as one HTML file that needs nothing else and prints well.
package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine"
	"quadrat/engine/project"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{{ID: "report", Step: workbench.ReportStep, Title: "Report", Page: page}}
}

func page(v *workbench.View) ui.Node {
	empty := v.Project().Frame == "" && len(v.Project().Runs) == 0
	controls := g.Group{
		h.P(h.Class("purpose"), g.Text("One file with the frame, the design, every result and its warnings, the methods, and all that is needed to reproduce it. Open it in a browser to print it.")),
		ui.Button("Download report", func() {
			title := v.Project().Name
			v.Download(workbench.FileName(title+" report", ".html"), document(title, "portrait", content(v, v.Papers(true))))
		}, ui.Primary(), g.If(empty, h.Disabled())),
		FieldSheetButton(v),
	}
	if empty {
		return workbench.Screen(controls, nil, ui.Notice("There is nothing to report yet. Load a frame or a survey file first."))
	}
	return workbench.Screen(controls, nil, v.Kept(func() ui.Node { return g.Raw(ui.Markup(content(v, v.Papers(false)))) }))
}

// document wraps content as a file that can run no script and fetch nothing.
func document(title, orientation string, content ui.Node) []byte {
	return []byte(ui.Markup(h.Doctype(h.HTML(h.Lang("en"),
		h.Head(h.Meta(h.Charset("utf-8")), h.Meta(h.Name("viewport"), h.Content("width=device-width, initial-scale=1")),
			h.Meta(g.Attr("http-equiv", "Content-Security-Policy"), h.Content("default-src 'none'; style-src 'unsafe-inline'")),
			h.TitleEl(g.Text(title)),
			h.StyleEl(g.Raw(workbench.StyleSheet()+"@page { size: "+orientation+"; margin: 15mm; } body { margin: 0; } .quadrat { height: auto; min-height: 100vh; }"))),
		h.Body(h.Main(h.Class("quadrat"), content))))))
}

func content(v *workbench.View, papers []*workbench.View) ui.Node {
	return h.Article(h.Class("sheet"),
		h.Header(h.H2(h.Class("title"), g.Text(cmp.Or(v.Project().Name, "Survey report"))),
			ui.Hint("Made with Quadrat "+engine.Version+" on "+time.Now().Format("2 January 2006")+".")),
		frameSection(v), g.Map(v.Project().Frames, func(f project.Frame) ui.Node { return recipeSection(f, papers) }),
		g.Map(slices.DeleteFunc(slices.Clone(papers), inRecipe), resultSection), methodsSection(papers), reproductionSection(v.Project(), papers))
}

func section(title string, children ...ui.Node) ui.Node {
	return h.Section(h.H2(g.Text(title)), g.Group(children))
}

func frameSection(v *workbench.View) ui.Node {
	file := v.File(workbench.TheFrame)
	if file == nil || file.Data == nil {
		return nil
	}
	var origin, picture ui.Node
	if example, found := v.Example(); found {
		origin = ui.Hint("Example data: " + example.Credit + ".")
	}
	// A prepared frame's file has a name that the user never chose.
	about, name := *file.About, v.FileLabel(file.Name)
	about.Summary = []string{strings.Replace(strings.Join(about.Summary, " "), file.Name, name, 1)}
	if file.Data.Geometry != nil {
		picture = workbench.PaperMap("The frame", maps.Layer{Name: name, Geometry: file.Data.Geometry})
	}
	return section("Frame", workbench.Remarks(&about, true), origin, picture)
}

func resultSection(paper *workbench.View) ui.Node {
	changed := paper.Behind()
	var tables g.Group
	for i, table := range paper.Result().Tables {
		// Long tables that are not the main one belong in a download, not on paper.
		if n := table.Len(); n > 0 && (i == 0 || n <= longestSideTable) {
			tables = append(tables, ui.Heading(workbench.TableTitle(table.Name)), g.Map(pieces(table), paper.Table))
		}
	}
	return section(paper.Title(),
		g.If(changed != "", ui.Warning("This result is out of date: "+changed+" has changed since it was made.")),
		ui.Hint(paper.KeptSites()), paper.Findings(), paper.MainMap(), tables)
}

func methodsSection(papers []*workbench.View) ui.Node {
	var sentences, citations []string
	for _, paper := range papers {
		for _, sentence := range paper.Result().Methods {
			if !slices.Contains(sentences, sentence) {
				sentences = append(sentences, sentence)
			}
		}
		citations = append(citations, paper.Result().Citations...)
	}
	slices.Sort(citations)
	return g.If(len(sentences) > 0, section("Methods", h.P(g.Text(strings.Join(sentences, " "))),
		h.Ul(h.Class("citations"), g.Map(slices.Compact(citations), func(text string) ui.Node { return h.Li(g.Text(text)) }))))
}
