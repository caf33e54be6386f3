package programme

import (
	"cmp"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/card"
	"quadrat/components/internal/workspace"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/schema"
)

// naming is a survey's name and year as they are typed.
type naming struct {
	survey project.Survey
	fault  string
}

func (n *naming) controls(p project.Project) ui.Node {
	date := func(year int) { n.survey = card.Dated(p, n.survey, year) }
	return g.Group{ui.Row(
		ui.Labelled("Name", ui.TextBox(n.survey.Name, n.rename, h.Name("name"))),
		ui.Labelled("Year", YearBox(n.survey, date, h.Name("year")))),
		g.If(n.fault != "", ui.Alert(n.fault))}
}

// rename lets the year follow a name that has one.
func (n *naming) rename(name string) {
	n.survey.Name, n.fault = strings.TrimSpace(name), ""
	for word := range strings.FieldsSeq(name) {
		if year, err := strconv.Atoi(word); err == nil && year >= 1800 && year < 2200 {
			n.survey.Year = year
		}
	}
}

// YearBox takes a survey's year. What is not a year clears it.
func YearBox(survey project.Survey, set func(year int), more ...ui.Node) ui.Node {
	text := ""
	if survey.Year != 0 {
		text = strconv.Itoa(survey.Year)
	}
	return ui.TextBox(text, func(text string) {
		year, _ := strconv.Atoi(strings.TrimSpace(text))
		set(year)
	}, g.Attr("inputmode", "numeric"), g.Attr("size", "5"), g.Group(more))
}

// settled checks the name.
func (n *naming) settled(p project.Project, was string) bool {
	switch {
	case n.survey.Name == "":
		n.fault = "Give the survey a name."
	case !strings.EqualFold(n.survey.Name, was) && taken(p, n.survey):
		n.fault = "Another survey is called “" + n.survey.Name + "”. Give this one a name of its own."
	}
	return n.fault == ""
}

func renameSurvey(v *workbench.View, survey project.Survey) {
	n := &naming{survey: survey}
	v.Ask("Name this survey", func() ui.Node {
		return h.Form(h.Class("stack"), ui.On("submit", func(ui.Event) {
			if n.settled(v.Project(), survey.Name) {
				v.CloseDialog()
				Redefine(v, n.survey)
			}
		}), n.controls(v.Project()), ui.Row(h.Button(h.Type("submit"), ui.Primary(), g.Text("Save name"))))
	})
}

// Redefine changes a survey's name or year, and has the analyses that span surveys take that up.
func Redefine(v *workbench.View, survey project.Survey) {
	workspace.Of(v).Together(func() {
		workspace.Of(v).Change(v.Project().WithSurvey(survey))
		for _, run := range v.Project().Runs {
			step := v.At(run.Tool)
			if step != nil && run.Tool == project.PartID(step.Step(), job.MainInput) && step.Tool().Enter != nil {
				step.Tool().Enter(step)
			}
		}
	})
}

// PlanButton opens the dialog that plans the survey after the last.
func PlanButton(v *workbench.View) ui.Node {
	return g.If(!v.OnPaper(), ui.Button("Plan the next survey", func() { planNext(v) }))
}

// planning is the dialog's state.
type planning struct {
	naming
	v *workbench.View
	// share is the percentage of the last survey's sites to keep as legacy sites.
	share string
	// lastYear is typed for the survey before, if that has no year.
	lastYear int
}

func planNext(v *workbench.View) {
	all := v.Project().AllSurveys()
	d := &planning{v: v, naming: naming{survey: following(v.Project(), all[len(all)-1])}, share: "50"}
	v.Ask("Plan the next survey", d.content)
}

func (d *planning) content() ui.Node {
	v, p := d.v, d.v.Project()
	last := p.Survey(d.survey.After)
	option := func(plan project.Plan, label, about string, more ...ui.Node) ui.Node {
		return h.Li(h.Div(h.Class("row"), ui.Button(label, func() { d.start(plan) }, h.Data("plan", string(plan))), g.Group(more)), ui.Hint(about))
	}
	var options g.Group
	if panels := panelsDue(v, last); panels != nil {
		options = append(options, option(project.NextPanel, "Visit the next panel", "As the schedule says: "+words.List(panels)+"."))
	}
	if v.In(last.ID, drawTool).Sites() != nil {
		options = append(options,
			option(project.Revisit, "Revisit the same sites", "All the sites of "+last.Name+", or a share of them. Best for seeing change."),
			option(project.Legacy, "Keep some, and draw new ones",
				"The sites kept show change, and the new ones improve the picture of the whole. You draw the new ones "+
					"next. The sites of "+last.Name+" do not change.",
				h.Label(h.Class("chooser"), g.Text("Keep (%)"), ui.TextBox(d.share, func(share string) { d.share = share }, h.Name("share"), g.Attr("size", "3")))))
	}
	var after ui.Node
	if len(p.Surveys) > 1 {
		var surveys []ui.Option
		for _, survey := range p.Surveys {
			surveys = append(surveys, ui.Option{Value: survey.ID, Label: survey.Name})
		}
		after = ui.Labelled("It follows", ui.Select(last.ID, surveys, func(id string) { d.survey.After = id }, h.Name("after")))
	}
	lastYear := g.If(last.Year == 0, ui.Row(ui.Labelled("Year of the last survey, “"+last.Name+"”",
		YearBox(project.Survey{Year: d.lastYear}, func(year int) { d.lastYear = year }, h.Name("last-year")))))
	return g.Group{lastYear, d.controls(p), after, h.Ul(h.Class("entries"), options,
		option(project.NewDraw, "Draw new sites", "With the same design settings, and site IDs that carry on."),
		h.Li(ui.Row(ui.FileButton("Add a finished survey…", d.addFinished, h.Data("upload", "survey"))),
			ui.Hint("A file of sites that already has weights and results.")))}
}

// accept checks the new survey's name, and then gives the survey before it the year that was typed.
func (d *planning) accept() bool {
	p := d.v.Project()
	last := p.Survey(d.survey.After)
	dates := last.Year == 0 && d.lastYear != 0
	if dates {
		last = card.Dated(p, last, d.lastYear)
	}
	d.fault = ""
	if d.settled(p.WithSurvey(last), "") && dates {
		Redefine(d.v, last)
	}
	return d.fault == ""
}

func (d *planning) start(plan project.Plan) {
	if share, err := strconv.ParseFloat(strings.TrimSpace(d.share), 64); plan == project.Legacy && (err != nil || !(share > 0 && share <= 100)) {
		d.fault = "The share of sites to keep must be above 0 and at most 100."
		return
	}
	if d.accept() {
		d.v.CloseDialog()
		d.survey.Plan = plan
		workspace.Of(d.v).Together(func() { begin(d.v, d.survey, strings.TrimSpace(d.share)) })
	}
}

func (d *planning) addFinished(files []ui.File) {
	if !d.accept() {
		return
	}
	v, survey := d.v, d.survey
	v.AddLayers(files, workbench.KeepBoth, func(name string) {
		p := withFramesKept(v.Project())
		inUse := p.FrameID
		p, survey.ID = p.NewID()
		p = p.WithNewFrame(name)
		survey.Frame, survey.After = p.FrameID, ""
		workspace.Of(v).Change(p.UsingFrame(cmp.Or(inUse, p.FrameID)).WithSurvey(survey))
		survey = following(v.Project(), survey)
	})
}

// withFramesKept ties the first survey to its frame, in case it is a file that nothing has read yet.
func withFramesKept(p project.Project) project.Project {
	first := p.Survey(project.FirstSurvey)
	first.Frame = p.FrameOf(first)
	return p.WithSurvey(first)
}

// NextSurvey begins the survey after the view's, on the same sites or the panels due, and returns its ID.
func NextSurvey(v *workbench.View) string {
	survey := following(v.Project(), v.Survey())
	if survey.Plan = project.Revisit; panelsDue(v, v.Survey()) != nil {
		survey.Plan = project.NextPanel
	}
	return begin(v, survey, "")
}

// begin adds a planned survey and goes to its design. Sites that are carried forward are listed at once.
func begin(v *workbench.View, survey project.Survey, share string) (id string) {
	last := v.Project().Survey(survey.After)
	if !survey.Draws() {
		survey.Frame = last.Frame
	}
	p, survey := added(v, survey)
	workspace.Of(v).Change(p)
	design := v.In(survey.ID, drawTool)
	if !survey.Draws() {
		design = v.In(survey.ID, revisitTool)
	}
	design.Show()
	if survey.Draws() {
		recallPlaces(design)
	}
	if survey.Plan == project.NewDraw {
		return survey.ID
	}
	from := last
	if survey.Plan == project.NextPanel {
		from, _ = scheduled(p, last)
	}
	sites, _ := p.File(project.OwnName(workbench.SitesFile, from.ID))
	if survey.Plan == project.Legacy {
		part := project.Run{Command: "revisit", Inputs: map[string]project.File{job.MainInput: sites},
			Options: job.Options{"share": share, "as-legacy": "true"}, Output: "legacy.csv"}
		if statuses, known := lastStatuses(design); known {
			part.Inputs["statuses"] = statuses
		}
		if design.Feed("legacy", part) {
			design.SetOptions(job.Options{"legacy-ids": "true"})
		}
		return survey.ID
	}
	settings := job.Options{job.MainInput: sites.Name}
	if survey.Plan == project.NextPanel {
		settings["panels"] = job.JoinList(panelsDue(v, last))
	}
	design.SetOptions(settings)
	design.Run()
	return survey.ID
}

// lastStatuses is the file of what became of the sites in the survey before, once that is known.
func lastStatuses(v *workbench.View) (project.File, bool) {
	return statusesOf(v, v.Survey().After)
}

func statusesOf(v *workbench.View, survey string) (project.File, bool) {
	adjusted := v.In(survey, adjustTool)
	if adjusted.Result() == nil {
		return project.File{}, false
	}
	file, err := adjusted.TableFile("weights", "statuses.csv")
	if err != nil {
		v.Fail(err)
	}
	return file, err == nil
}

// scheduled finds the survey whose draw made the schedule, and how many of its years have been planned.
func scheduled(p project.Project, survey project.Survey) (drawn project.Survey, years int) {
	years = 1
	for range p.Surveys { // No chain is longer than this.
		if survey.Draws() {
			break
		}
		if survey.Plan == project.NextPanel {
			years++
		}
		survey = p.Survey(survey.After)
	}
	return survey, years
}

// panelsDue lists the panels of the schedule's year after a survey. It is nil without one.
func panelsDue(v *workbench.View, last project.Survey) (panels []string) {
	const leading = 2 // The panel's name and size come before the years.
	drawn, years := scheduled(v.Project(), last)
	schedule := schema.Schedule.Of(v.In(drawn.ID, drawTool).Result())
	if schedule == nil || leading+years >= len(schedule.Columns) {
		return nil
	}
	for i, sites := range schedule.Columns[leading+years].Values[:schedule.Len()-1] { // The last row is the sum.
		if sites > 0 {
			panels = append(panels, schedule.Columns[0].Text(i))
		}
	}
	return panels
}
