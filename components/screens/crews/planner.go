package crews

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	atlas "quadrat/components/maps"
	"quadrat/components/report"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

// planning is one rendering of the planner's screen.
type planning struct {
	*workbench.View
	office *office
	plan   crew.Plan
	file   crew.File
	sites  *frame.Frame
}

func (o *office) planner(v *workbench.View) ui.Node {
	purpose := h.P(h.Class("purpose"), g.Text(v.Tool().Purpose))
	if v.Sites() == nil {
		return workbench.Screen(g.Group{purpose, needsSites(v)}, nil, nil)
	}
	f, err := o.current(v)
	p := planning{v, o, planOf(v), f, schema.Sites.Of(v.Sites().Result())}
	if err == nil {
		err = f.Form.Check()
	}
	handing := p.handing()
	if err != nil {
		handing = ui.Warning(err.Error())
	}
	return workbench.Screen(g.Group{purpose, p.crews(), p.sharing(), p.contents(), p.backgroundChoice()},
		v.Map("main", titleOf(v)+": crews", p.layers),
		g.Group{p.measurements(), p.reasons(), ui.Heading("Hand out"), handing, p.moves()})
}

// edit changes the plan as it is stored now, which two quick events may have moved on from this rendering's.
func (p planning) edit(change func(plan *crew.Plan)) {
	plan := planOf(p.View)
	change(&plan)
	workspace.Of(p).Change(withPlan(p.View, p.Project(), plan))
}

func (p planning) isOut() bool { return p.plan.Draw != "" }

func (p planning) layers() []atlas.Layer {
	planned := p.file.For("")
	planned.Sites = slices.DeleteFunc(planned.Sites, func(s crew.Site) bool { return !s.Planned() })
	table := withCrews(planned)
	return []atlas.Layer{backdrop(p.View), {Name: "Crew", Geometry: planned.Places(), Style: atlas.Sites,
		Colour: table.Find(crewColumn), Details: table}}
}

const crewColumn = "crew"

func withCrews(f crew.File) *frame.Frame {
	var table frame.Builder
	for _, s := range f.Sites {
		table.Row(frame.Text(sitefile.ID, s.ID), frame.Text("role", role(s)), frame.Text(crewColumn, s.Crew))
	}
	return table.Frame("shares")
}

func (p planning) crews() ui.Node {
	var rows g.Group
	for k, name := range p.plan.Crews {
		isOut := p.isOut() && slices.Contains(slices.Collect(maps.Values(p.plan.Given)), name)
		rows = append(rows, h.Div(h.Class("row file"), h.Data("key", strconv.Itoa(k)),
			ui.TextBox(name, func(text string) { p.rename(k, strings.TrimSpace(text)) }, h.Aria("label", "Name of crew "+strconv.Itoa(k+1)),
				g.If(isOut, h.ReadOnly())),
			g.If(len(p.plan.Crews) > 1 && !isOut, ui.Button("Remove", func() {
				p.edit(func(plan *crew.Plan) { plan.Crews = slices.Delete(plan.Crews, k, k+1) })
			}, ui.Quiet(), h.Aria("label", "Remove "+name)))))
	}
	return h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text("Crews")), rows, ui.Row(ui.Button("Add a crew", func() {
		p.edit(func(plan *crew.Plan) {
			name := "Crew A"
			for k := 1; slices.Contains(plan.Crews, name); k++ {
				if name = "Crew " + string(rune('A'+k)); k >= 26 {
					name = "Crew " + strconv.Itoa(k+1)
				}
			}
			plan.Crews = append(plan.Crews, name)
		})
	})))
}

func (p planning) rename(k int, name string) {
	if name == "" || slices.ContainsFunc(p.plan.Crews, func(other string) bool { return other != p.plan.Crews[k] && strings.EqualFold(other, name) }) {
		p.Alert(problem.New("each crew needs a name of its own"))
		return
	}
	p.edit(func(plan *crew.Plan) {
		for _, choices := range []map[string]string{plan.Groups, plan.Given} {
			for key, chosen := range choices {
				if chosen == plan.Crews[k] {
					choices[key] = name
				}
			}
		}
		plan.Crews[k] = name
	})
}

// mostGroups bounds the columns that sites can be shared by.
const mostGroups = 40

func (p planning) sharing() ui.Node {
	if len(p.plan.Crews) < 2 {
		return nil
	}
	if p.isOut() {
		return ui.Hint("The shares have been handed out, so a site now changes crew only if you move it.")
	}
	options := []ui.Option{{Label: "Area, in equal parts"}}
	for _, name := range append([]string{sitefile.Stratum}, crew.Attributes(p.sites)...) {
		if c := p.sites.Find(name); c != nil && len(c.Categories().Levels) > 1 && len(c.Categories().Levels) <= min(mostGroups, c.Len()/2) {
			options = append(options, ui.Option{Value: name, Label: ui.FileColumnTitle(name)})
		}
	}
	nodes := g.Group{ui.Labelled("Share the sites by", ui.Select(p.plan.By, options, func(by string) {
		p.edit(func(plan *crew.Plan) { plan.By, plan.Groups = by, nil })
	}, h.Name("by")))}
	if by := p.sites.Find(p.plan.By); p.plan.By != "" && by != nil {
		for _, group := range by.Categories().Levels {
			nodes = append(nodes, ui.Labelled(group, ui.Select(p.plan.Groups[group], append([]ui.Option{{Label: "Automatic"}}, ui.Options(p.plan.Crews...)...),
				func(name string) { p.edit(func(plan *crew.Plan) { plan.Groups = with(plan.Groups, group, name) }) })))
		}
	}
	return append(nodes, ui.Hint("A crew’s replacements may lie anywhere in the stratum, which keeps the sample fair. Sharing by stratum keeps them near."))
}

func with(choices map[string]string, key, value string) map[string]string {
	if choices == nil {
		choices = map[string]string{}
	}
	choices[key] = value
	return choices
}

// contents chooses the panels and the frame's columns that crews get.
func (p planning) contents() ui.Node {
	boxes := func(names []string, left func(plan *crew.Plan) *[]string) ui.Node {
		return h.Div(h.Class("checklist"), g.Map(names, func(name string) ui.Node {
			return ui.Checkbox(name, !slices.Contains(*left(&p.plan), name), func(on bool) {
				p.edit(func(plan *crew.Plan) { *left(plan) = toggled(*left(plan), name, !on) })
			})
		}))
	}
	var panels []string
	for i, c := 0, p.sites.Find(sitefile.Panel); c != nil && i < c.Len(); i++ {
		if !design.IsReplacement(p.sites.Find(sitefile.Use).Text(i)) && !slices.Contains(panels, c.Text(i)) {
			panels = append(panels, c.Text(i))
		}
	}
	attributes := crew.Attributes(p.sites)
	return g.Group{
		g.If(len(panels) > 1, h.Div(h.Class("field"), h.Span(h.Class("label"), g.Text("Panels that are due")),
			boxes(panels, func(plan *crew.Plan) *[]string { return &plan.Resting }))),
		g.If(attributes != nil, ui.Fold("The frame’s columns that crews see", boxes(attributes, func(plan *crew.Plan) *[]string { return &plan.Withheld }))),
		ui.Labelled("Flag samples further from the site than (m)",
			ui.TextBox(frame.FormatNumber(p.plan.Form.Far), func(text string) {
				if far, ok := crew.ParseNumber(text); ok && far > 0 {
					p.edit(func(plan *crew.Plan) { plan.Form.Far = far })
				} else {
					p.Alert(problem.New("“%s” is not a distance", text).Fix("Type a number of metres, such as 100."))
				}
			}, h.Name("far"))),
	}
}

func (p planning) handing() ui.Node {
	return h.Div(h.Class("stack"), h.Ul(h.Class("entries"), g.Map(p.plan.Crews, p.crewEntry)),
		directions(addressOf(p.View)),
		ui.Fold("If the crews use KoboToolbox, ODK or Survey123", h.P(g.Text("Download the XLSForm. In KoboToolbox, "+
			"make a new project by uploading it, and deploy it. In ODK Central, upload it as a new form, and publish "+
			"it. For Survey123, open it in Survey123 Connect. Try the form on a phone before the fieldwork. "+
			"Afterwards, export the data and add that file under Field results."))),
		ui.Hint("After a change, hand the files out again: crews keep what they have recorded."),
		g.If(len(p.plan.Crews) > 1, ui.Row(h.Span(g.Text("All crews:")), p.exports(""))),
		ui.Row(p.Next(deskTool, "Merge crew files"), p.Next("join", "Add spreadsheets or form exports")))
}

func (p planning) crewEntry(name string) ui.Node {
	planned, reserve, total := map[string]int{}, map[string]int{}, 0
	own := p.file.For(name).Sites
	for _, s := range own {
		if s.Planned() {
			planned[s.Stratum]++
			total++
		} else {
			reserve[s.Stratum]++
		}
	}
	var bare []string
	for _, stratum := range slices.Sorted(maps.Keys(planned)) {
		if reserve[stratum] == 0 {
			bare = append(bare, cmp.Or(stratum, "its share"))
		}
	}
	return h.Li(h.Class("stack"), h.Data("crew", name),
		h.P(h.Strong(g.Text(name+": ")), g.Text(words.Count(total, p.file.RowNoun())+" and "+
			words.Count(len(own)-total, "replacement"))),
		g.If(bare != nil, ui.Warning(name+" has no replacement in "+words.List(bare)+". You can draw more under Design.")),
		g.If(len(own) > 0, ui.Row(ui.Button("Crew file", func() {
			p.handOut(name, ".csv", p.crewFile)
		}, ui.Primary(), h.Aria("label", "Crew file for "+name)), p.exports(name))))
}

// exports are for crews with other tools.
func (p planning) exports(name string) ui.Node {
	button := func(label, extension string, write func(f crew.File) ([]byte, error)) ui.Node {
		return ui.Button(label, func() { p.handOut(name, extension, write) }, h.Aria("label", label+" for "+cmp.Or(name, "all crews")))
	}
	return g.Group{
		g.If(p.file.OnEarth, button("GPX", ".gpx", func(f crew.File) ([]byte, error) { return formats.Write("sites.gpx", f.Listing()) })),
		button("GeoPackage", ".gpkg", func(f crew.File) ([]byte, error) { return formats.Write("sites.gpkg", f.Layer()) }),
		button("Excel template", ".xlsx", crew.File.Template),
		button("XLSForm (ODK, Kobo, Survey123)", " form.xlsx", crew.File.XLSForm),
		button("Field sheet", ".html", func(f crew.File) ([]byte, error) { return report.CrewSheet(p.View, f.Crew) }),
	}
}

// handOut makes the plan binding before anything that rests on it leaves the page.
func (p planning) handOut(name, ending string, write func(f crew.File) ([]byte, error)) {
	f, err := p.office.current(p.View)
	if err != nil {
		p.Alert(err)
		return
	}
	plan := planOf(p.View).HandedOut(f, time.Now())
	f.Edition = plan.Edition
	workspace.Of(p).ChangeForGood(withPlan(p.View, p.Project(), plan))
	p.Fix()
	data, err := write(f.For(name))
	if err != nil {
		p.Alert(err)
		return
	}
	kind, extension, _ := strings.Cut(ending, ".")
	p.Download(workbench.FileName(f.Title+" "+name+kind, "."+extension), data)
}

func (p planning) moves() ui.Node {
	if len(p.plan.Crews) < 2 {
		return nil
	}
	f := p.file.For("")
	return ui.Fold("Move a site to another crew", ui.Hint("Replacements stay where they were dealt, since choosing them would bias the sample."),
		p.TableWith(withCrews(f), func(row int, c *frame.Column) ui.Node {
			s := f.Sites[row]
			if c.Name != "crew" || !s.Planned() || len(s.Visits) > 0 {
				return nil
			}
			return ui.Select(s.Crew, ui.Options(p.plan.Crews...), func(name string) {
				p.edit(func(plan *crew.Plan) {
					for _, other := range f.Sites {
						if other.ID == s.ID || s.Cluster != "" && other.Cluster == s.Cluster &&
							other.Stratum == s.Stratum {
							plan.Given = with(plan.Given, other.ID, name)
						}
					}
				})
			}, h.Aria("label", "Crew of "+s.ID))
		}))
}
