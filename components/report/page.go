package report

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/paper"
	"quadrat/components/svg"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/project"
)

func page(v *workbench.View) ui.Node {
	purpose := h.P(h.Class("purpose"), g.Text("A report that leads with the findings, or before fieldwork a survey plan for approval."))
	if v.Project().Frame == "" && len(v.Project().Runs) == 0 {
		return workbench.Screen(purpose, nil, ui.Notice("There is nothing to report yet. Load a frame or a survey file first."))
	}
	d := newDraft(v, false)
	box := func(label, value, usual string, set func(*project.Report, string)) ui.Node {
		return ui.Labelled(label, ui.TextBox(value, func(text string) { d.edit(func(r *project.Report) { set(r, strings.TrimSpace(text)) }) },
			h.Name(strings.ToLower(label)), h.Placeholder(usual)))
	}
	size := map[bool]string{false: "A4", true: "US Letter"}[d.Letter]
	return workbench.Screen(g.Group{
		purpose, v.Picker("document", "Document", documents(v)), d.downloads(),
		box("Title", d.Title, d.usualTitle(), func(r *project.Report, text string) { r.Title = text }),
		box("Author", d.Author, "Your name and agency", func(r *project.Report, text string) { r.Author = text }),
		d.sectionList(),
		ui.Labelled("Paper", ui.Select(size, ui.Options("A4", "US Letter"), func(size string) {
			d.edit(func(r *project.Report) { r.Letter = size != "A4" })
		}, h.Name("paper"))),
		FieldSheetButton(v),
	}, nil, v.Kept(func() ui.Node { return g.Raw(ui.Markup(d.document().HTML(2))) }))
}

type raster = func(svg.Picture) ([]byte, error)

func (d *draft) downloads() ui.Node {
	button := func(label, ending string, write func(*draft, raster) ([]byte, error), more ...ui.Node) ui.Node {
		return ui.Button(label, func() {
			whole := newDraft(d.v, true)
			name := whole.title()
			if whole.Title == "" && whole.planned == nil {
				name += " report"
			}
			d.v.Deliver(workbench.FileName(name, ending), func(draw raster) ([]byte, error) { return write(whole, draw) })
		}, more...)
	}
	return h.Div(h.Class("stack"), h.Role("group"), h.Aria("label", "Downloads"),
		button("Download for Word", ".docx", func(d *draft, draw raster) ([]byte, error) { return d.document().Word(draw) }, ui.Primary()),
		h.Div(h.Class("row halves"),
			button("Download as HTML", ".html", func(d *draft, _ raster) ([]byte, error) {
				return document(d.title(), map[bool]string{false: "A4", true: "letter"}[d.Letter], d.document().HTML(1)), nil
			}),
			button("All tables (Excel)", "-tables.xlsx", func(d *draft, _ raster) ([]byte, error) { return d.workbook() },
				g.If(len(d.steps) == 0, h.Disabled()))))
}

// document wraps content as a file that can run no script and fetch nothing.
func document(title, pageSize string, content ui.Node) []byte {
	return []byte(ui.Markup(h.Doctype(h.HTML(h.Lang("en"),
		h.Head(h.Meta(h.Charset("utf-8")), h.Meta(h.Name("viewport"), h.Content("width=device-width, initial-scale=1")),
			h.Meta(g.Attr("http-equiv", "Content-Security-Policy"), h.Content("default-src 'none'; style-src 'unsafe-inline'; img-src data:")),
			h.TitleEl(g.Text(title)),
			h.StyleEl(g.Raw(workbench.StyleSheet()+"@page { size: "+pageSize+"; margin: 15mm; } body { margin: 0; } .quadrat { height: auto; min-height: 100vh; }"))),
		h.Body(h.Main(h.Class("quadrat"), content))))))
}

// change stores the sections after a change to one, which is found anew in case the list has changed.
func (d *draft) change(id string, change func(sections []section, at int) []section) {
	sections := newDraft(d.v, false).sections()
	if at := slices.IndexFunc(sections, func(s section) bool { return s.ID == id }); at >= 0 {
		d.arrange(change(sections, at))
	}
}

// movers are the buttons that swap an item with its neighbour. One that cannot keeps the focus.
func movers(name string, canRise, canFall bool, move func(by int)) ui.Node {
	button := func(sign, way string, can bool, by int) ui.Node {
		return ui.Button(sign, func() {
			if can {
				move(by)
			}
		}, ui.Quiet(), h.Aria("label", "Move "+name+" "+way), g.If(!can, h.Aria("disabled", "true")))
	}
	return g.Group{button("↑", "up", canRise, -1), button("↓", "down", canFall, 1)}
}

func (d *draft) showAppendix(shown bool) {
	sections := newDraft(d.v, false).sections()
	for k, s := range sections {
		if s.appendix {
			sections[k].Hidden = !shown
		}
	}
	d.arrange(sections)
}

func (d *draft) sectionList() ui.Node {
	sections := d.sections()
	hasAppendix := slices.ContainsFunc(sections, func(s section) bool { return s.appendix && !s.Hidden })
	var items g.Group
	for k, s := range sections {
		beside := func(at int) bool { return at >= 0 && at < len(sections) && sections[at].appendix == s.appendix }
		if s.appendix && !beside(k-1) {
			items = append(items, h.Li(h.Class("appendix"), ui.Checkbox("Technical appendix", hasAppendix, d.showAppendix,
				h.Name("appendix"))))
		}
		if s.appendix && !hasAppendix {
			continue
		}
		action := "Edit"
		name := s.title()
		if !s.Hidden && len(d.body(s)) == 0 {
			action = "Write"
			name += " (empty)"
		}
		items = append(items, h.Li(h.Data("section", s.ID),
			ui.Checkbox(name, !s.Hidden, func(shown bool) {
				d.change(s.ID, func(all []section, at int) []section { all[at].Hidden = !shown; return all })
			}),
			ui.Button(action, func() { d.askAbout(s) }, ui.Quiet(), h.Aria("label", action+" "+s.title())),
			movers(s.title(), beside(k-1), beside(k+1), func(by int) {
				d.change(s.ID, func(all []section, at int) []section {
					to := max(0, min(at+by, len(all)-1))
					all[at], all[to] = all[to], all[at]
					return all
				})
			})))
	}
	return h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text("Sections")), h.Ul(h.Class("ordered"), items),
		ui.Button("Add a section of your own", func() {
			id := "own"
			for slices.ContainsFunc(sections, func(s section) bool { return s.ID == id }) {
				id += "+"
			}
			own := section{Section: project.Section{ID: id, Title: "Discussion"}}
			at := slices.IndexFunc(sections, func(s section) bool { return s.ID == "population" })
			d.arrange(slices.Insert(sections, at, own))
			d.askAbout(own)
		}))
}

// askAbout opens a section's dialog. Each change is stored at once, so closing it loses nothing.
func (d *draft) askAbout(s section) {
	var figures [2][]ui.Option
	for k, kind := range []paper.Kind{paper.Map, paper.Chart} {
		if s.ID == findingsID {
			figures[k] = []ui.Option{{Label: "Let Quadrat choose"}, {Value: noFigure, Label: "None"}}
			for _, b := range newDraft(d.v, true).keyFigures(kind) {
				figures[k] = append(figures[k], ui.Option{Value: b.Key, Label: b.Text})
			}
		}
	}
	set := func(change func(*project.Section)) {
		d.change(s.ID, func(all []section, at int) []section {
			change(&all[at].Section)
			if s.Section = all[at].Section; s.write == nil {
				all[at].Title = s.title() // Without one, an empty section would go.
			}
			return all
		})
	}
	// The box keeps the text that it opened with: the browser holds what is typed.
	text := s.Text
	d.v.Ask(s.title(), func() ui.Node {
		return h.Div(h.Class("stack"),
			ui.Labelled("Heading", ui.TextBox(s.Title, func(title string) { set(func(s *project.Section) { s.Title = strings.TrimSpace(title) }) },
				h.Name("heading"), h.Placeholder(s.usual))),
			ui.Labelled("Your text", h.Textarea(h.Name("text"), h.Rows("7"), h.AutoFocus(), g.Text("\n"+text),
				ui.OnChange(func(text string) { set(func(s *project.Section) { s.Text = strings.TrimSpace(text) }) }))),
			ui.Hint("It opens the section. Each line is a paragraph, or a bullet if it starts with a dash and a space."),
			g.If(s.steps != nil && !s.appendix, ui.Checkbox("Put all its sentences and charts here", s.AllFigures, func(all bool) {
				set(func(s *project.Section) { s.AllFigures = all })
			})),
			g.Iff(s.ID == findingsID, func() ui.Node { return newDraft(d.v, false).findingControls(figures[0], figures[1]) }),
			ui.Row(ui.Button("Done", d.v.CloseDialog, ui.Primary()), g.If(s.write == nil, ui.Button("Remove this section", func() {
				d.v.CloseDialog()
				d.change(s.ID, func(all []section, at int) []section { return slices.Delete(all, at, at+1) })
			}))))
	})
}

func (d *draft) findingControls(mapOptions, chartOptions []ui.Option) ui.Node {
	return g.Group{
		h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text("Sentences")),
			h.Div(h.Class("checklist sentences"), h.Role("group"), h.Aria("label", "Sentences"), g.Map(d.candidates(), func(f finding) ui.Node {
				return ui.Checkbox(strings.TrimSpace(d.source(f.sentence)+" "+f.text()), f.set, func(chosen bool) {
					d.edit(func(r *project.Report) {
						*r = r.WithChoice(f.step.Step(), spoken(f.step), f.at, chosen, f.usual)
					})
				}, h.Data("finding", f.step.Step()+" "+f.finding().Key()))
			}))),
		ui.Labelled("Map", ui.Select(d.Map, mapOptions, func(key string) { d.edit(func(r *project.Report) { r.Map = key }) }, h.Name("map"))),
		ui.Labelled("Chart", ui.Select(d.Chart, chartOptions, func(key string) { d.edit(func(r *project.Report) { r.Chart = key }) }, h.Name("chart"))),
	}
}
