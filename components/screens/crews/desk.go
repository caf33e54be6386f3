package crews

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/maps"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

func (o *office) deskControls(v *workbench.View, _ ui.Node) ui.Node {
	if v.Sites() == nil {
		return needsSites(v)
	}
	f, err := o.current(v)
	if err != nil {
		return ui.Alert(err.Error())
	}
	q, groups := f.Queue(), []ui.OptionGroup{{Label: "To visit"}, {Label: "Recorded"}, {Label: "Others"}}
	for _, s := range f.Sites {
		k := 2
		if s.Own().Status != "" {
			k = 1
		} else if q.Due[s.ID] {
			k = 0
		}
		groups[k].Options = append(groups[k].Options, ui.Option{Value: s.ID, Label: s.ID})
	}
	groups = slices.DeleteFunc(groups, func(group ui.OptionGroup) bool { return group.Options == nil })
	return h.Div(h.Class("stack"),
		h.Div(h.Class("dropzone"), h.Strong(g.Text("Drop crew files here")),
			ui.FileButton("Add crew files…", func(files []ui.File) { o.receive(v, files) }, h.Data("upload", "crew-files"))),
		ui.Labelled("Type or correct a site’s results", ui.GroupedSelect("", groups, func(id string) { o.edit(v, id) }, h.Name("site"))),
		g.If(len(f.Form.Fields) == 0 && !f.Form.List.Exists(),
			ui.Notice("The form has no measurements yet.", v.Next(crew.PlanTool, "List them"))))
}

func deskLayers(v *workbench.View) []maps.Layer {
	layers := []maps.Layer{backdrop(v)}
	if states := schema.States.Read(v.Result()); states.Frame != nil {
		layers = append(layers, maps.Layer{Name: "Status", Geometry: states.Geometry, Style: maps.Sites,
			Colour: states.Status, Details: states.Frame})
	}
	return layers
}

func backdrop(v *workbench.View) maps.Layer {
	if whole := v.File(workbench.TheFrame); whole != nil {
		return workbench.Backdrop(whole.Data)
	}
	return maps.Layer{}
}

func (o *office) deskResults(v *workbench.View) ui.Node {
	var parts g.Group
	if f, err := o.current(v); err == nil && !v.OnPaper() {
		for _, s := range f.Sites {
			if accounts := f.Form.Accounts(s); len(accounts) > 1 {
				parts = append(parts, o.sideBySide(v, f.Form, s, accounts))
			}
		}
		parts = append(parts, fieldwork.Standings(f, planOf(v).Crews))
	}
	parts = append(parts, ui.Row(v.Next("adjust", "See the weights"), v.Next("estimate", "Estimate")))
	for _, table := range []ui.Option{{Value: schema.Checks.Name, Label: "To check"},
		{Value: schema.StrataProgress.Name, Label: "Progress by stratum"},
		{Value: schema.CrewsProgress.Name, Label: "Each crew’s outlook"}} {
		if data := v.ResultTable(table.Value); data != nil {
			parts = append(parts, ui.Heading(table.Label), v.Table(data))
		}
	}
	return parts
}

// sideBySide has a column for each account of a site, and marks where they differ.
func (o *office) sideBySide(v *workbench.View, form crew.Form, s crew.Site, accounts []crew.Visit) ui.Node {
	row := func(heading string, differs bool, cell func(account crew.Visit) ui.Node) ui.Node {
		return h.Tr(g.If(differs, h.Class("differs")), h.Th(g.Attr("scope", "row"), g.Text(heading), g.If(differs, g.Text(" ≠"))),
			g.Map(accounts, func(account crew.Visit) ui.Node { return h.Td(cell(account)) }))
	}
	rows := g.Group{row("Entered by", false, func(a crew.Visit) ui.Node { return h.Strong(g.Text(a.By)) }),
		row("Recorded", false, func(a crew.Visit) ui.Node { return g.Text(circumstances(a)) })}
	for j, name := range form.Headings() {
		differs := slices.ContainsFunc(accounts, func(a crew.Visit) bool { return form.Cells(a)[j] != form.Cells(accounts[0])[j] })
		rows = append(rows, row(name, differs, func(a crew.Visit) ui.Node { return g.Text(form.Cells(a)[j]) }))
	}
	rows = append(rows, row("Settle it", false, func(a crew.Visit) ui.Node {
		return ui.Button("Keep this one", func() { o.save(v, s, a) }, h.Aria("label", "Keep this one: "+s.ID+" by "+a.By))
	}))
	return h.Section(h.Class("stack dispute"), h.Data("dispute", s.ID), ui.Heading("The entries for "+s.ID+" disagree"),
		h.Table(h.TBody(rows)), ui.Row(ui.Button("Type the right entry…", func() { o.edit(v, s.ID) })))
}

// save makes a visit the office's word on a site, over all those that it had when the user saw it.
func (o *office) save(v *workbench.View, seen crew.Site, visit crew.Visit) bool {
	f, err := o.current(v)
	if err != nil {
		v.Alert(err)
		return false
	}
	editor := crew.Editor{Name: "Office", Session: workspace.Of(v).Key()}
	before := f.Queue()
	if f = f.With(f.Find(seen.ID), editor.Revise(visit, time.Now(), seen.Visits...)); !record(v, f) {
		return false
	}
	said, after := seen.ID+" was saved.", f.Queue()
	for _, s := range f.Sites {
		if after.Due[s.ID] && !before.Due[s.ID] {
			said += " " + s.Crew + " is now to visit " + s.ID + "."
		}
	}
	v.Tell(said)
	return true
}

// edit opens the crew's form for one site.
func (o *office) edit(v *workbench.View, id string) {
	f, err := o.current(v)
	if err != nil || f.Find(id) < 0 {
		return
	}
	s, q := f.Sites[f.Find(id)], f.Queue()
	// A draft outlasts a dialog that was closed by mistake, but not news of the site.
	if key := fmt.Sprint(workspace.Of(v).Key(), v.Step(), id, s.Own().Edits); key != o.drafted {
		o.draft, o.drafted = s.Own(), key
	}
	save := func() bool {
		v.CloseDialog()
		return o.save(v, s, o.draft)
	}
	next := slices.IndexFunc(f.Sites, func(other crew.Site) bool { return q.Due[other.ID] && other.ID != id })
	v.Ask(id, func() ui.Node {
		e := entry{header: f.Header, site: s, visit: o.draft, outOfOrder: q.OutOfOrder(s), member: &o.member,
			change: func(apply func(crew.Visit) crew.Visit) { o.draft = apply(o.draft) }}
		return g.Group{ui.Hint(role(s) + " · " + cmp.Or(s.Crew, "no crew")), e.statuses(), e.fields(),
			ui.Row(ui.Button("Save", func() { save() }, ui.Primary()), g.If(next >= 0, ui.Button("Save and go to the next", func() {
				if save() {
					o.edit(v, f.Sites[next].ID)
				}
			})))}
	})
}
