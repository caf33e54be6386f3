package report

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

// FieldSheetButton downloads the drawn sites as a page to print and fill in. It is nil before a draw.
func FieldSheetButton(v *workbench.View) ui.Node {
	design := v.Sites()
	if design == nil {
		return nil
	}
	return ui.Button("Download field sheet", func() {
		sheet, err := CrewSheet(design, "")
		if err != nil {
			v.Alert(err)
			return
		}
		design.Download(workbench.FileName(sheetTitle(design), ".html"), sheet)
	})
}

func sheetTitle(v *workbench.View) string {
	if len(v.Project().Surveys) > 1 {
		return "Field sheet: " + v.Project().Name + ", " + v.Survey().Name
	}
	return "Field sheet: " + v.Project().Name
}

// CrewSheet is the field sheet of one crew of a survey that has sites, or for "" of all crews.
func CrewSheet(v *workbench.View, name string) ([]byte, error) {
	design := v.Sites()
	plan := crew.ParsePlan(v.Project().Settings[project.StepID(crew.PlanTool, v.Survey().ID)][crew.PlanSetting])
	if plan.Draw == "" { // Shares that have not been handed out may yet change.
		plan.Crews = plan.Crews[:1]
	}
	f, err := plan.File(schema.Sites.Of(design.Result()), v.Survey().ID, "")
	if err != nil {
		return nil, err
	}
	f = f.For(name)
	v.Papers(true)
	advice := "Visit every base site, and record what became of it. " + f.Advice() + panelYears(design)
	if sitefile.CompositeOf(schema.Sites.Of(design.Result())) != nil {
		advice += " Take the same amount at every site, and put it in the bag of the composite named in its row. A " +
			"replacement goes in the bag named in its own row."
	}
	if seed := design.Result().Seed; seed != "" {
		advice += " Seed " + seed + "."
	}
	return document(sheetTitle(v), "landscape", h.Article(h.Class("sheet field"), h.H2(h.Class("title"), g.Text(sheetTitle(v))),
		h.P(g.Text("Crew: "+cmp.Or(name, "______________________")+"   Dates: ______________________")), ui.Hint(advice),
		numberedMap(design, f), formKey(f.Form), ui.Table{Data: sheetColumns(f)}, listSheet(f))), nil
}

// panelYears says when each panel is due, if the design has panels.
func panelYears(design *workbench.View) (text string) {
	schedule := schema.Schedule.Of(design.Result())
	for i := 0; schedule != nil && i < schedule.Len()-1; i++ { // The last row adds up the others.
		var years []string
		for _, c := range schedule.Columns {
			if year, isYear := strings.CutPrefix(c.Name, "year_"); isYear && c.Values[i] > 0 {
				years = append(years, year)
			}
		}
		text += " Panel “" + schedule.Columns[0].Text(i) + "” is due in " + strings.Join(years, ", ") + "."
	}
	return text
}

// listSheet is a page of empty lines for the form's list.
func listSheet(f crew.File) ui.Node {
	const lines = 20
	list := f.Form.List
	if !list.Exists() {
		return nil
	}
	advice := "Write a line for each, or “none” for a site that has none. Copy this page as needed."
	headings := []string{"Site", "No."}
	if list.Selects {
		advice = "At each site, list and number them all, and give the count to the office. It enters that under Crew " +
			"results, and tells you which numbers to visit. Copy this page as needed."
		headings = []string{"Site", "Count", "No.", "Outcome"}
	}
	for _, field := range list.Fields {
		headings = append(headings, field.Label())
	}
	sheet := frame.New(list.Name)
	for _, heading := range headings {
		sheet.Columns = append(sheet.Columns, frame.TextColumn(heading, make([]string, lines)))
	}
	return h.Section(h.Class("lines"), ui.Heading("The list of "+list.Name), ui.Hint(advice), ui.Table{Data: sheet})
}

// siteNumbers are the numbers that end the IDs, or where those are not distinct, the IDs.
func siteNumbers(f crew.File) *frame.Column {
	var numbers []string
	if at := slices.Index(f.Attributes, sitefile.SubplotPlace); at > 0 {
		// A cluster plot has one label, at its first subplot.
		for _, s := range f.Sites {
			label := ""
			if s.Attribute(at-1) == "1" {
				label = endNumber(s.ID[:max(0, strings.LastIndex(s.ID, "-"))])
			}
			numbers = append(numbers, label)
		}
		return frame.TextColumn(sitefile.ID, numbers)
	}
	for _, s := range f.Sites {
		numbers = append(numbers, endNumber(s.ID))
	}
	if c := frame.TextColumn(sitefile.ID, numbers); len(c.Levels) == len(f.Sites) {
		return c
	}
	return f.IDs()
}

func endNumber(id string) string {
	return strings.TrimLeft(id[len(strings.TrimRight(id, "0123456789")):], "0")
}

func numberedMap(design *workbench.View, f crew.File) ui.Node {
	var layers []maps.Layer
	if whole := design.File(workbench.TheFrame); whole != nil {
		layers = append(layers, workbench.Backdrop(whole.Data))
	}
	sites := f.Listing()
	layers = append(layers, maps.Layer{Name: "Sites", Geometry: sites.Geometry, Style: maps.Sites, Colour: sites.Find(sitefile.Use),
		Details: frame.New("", siteNumbers(f))})
	m := maps.Map{Title: "Sites", Layers: layers, Labels: maps.LabelsWhereTheyFit, State: maps.NewState("", 1000, 520)}
	return h.Figure(h.Class("printed"), h.FigCaption(g.Text("Sites, by the number in their ID")), m.Picture())
}

// formKey says what may be written in each column.
func formKey(form crew.Form) ui.Node {
	outcomes := []string{crew.Sampled}
	for _, r := range form.Reasons {
		outcomes = append(outcomes, r.Label+" ("+strings.ToLower(r.Status)+")")
	}
	lines := []string{"Outcome: " + strings.Join(outcomes, "; ") + "."}
	for _, f := range slices.Concat(form.Fields, form.List.Fields) {
		if allowed := cmp.Or(f.Range(), strings.Join(f.Choices, "; ")); allowed != "" {
			lines = append(lines, f.Label()+": "+allowed+".")
		}
	}
	return ui.Hint(strings.Join(lines, " "))
}

// mostAttributes leaves room to write.
const mostAttributes = 6

// sheetColumns are those that find a site, and empty ones to write in.
func sheetColumns(f crew.File) *frame.Frame {
	f.Attributes = f.Attributes[:min(len(f.Attributes), mostAttributes)]
	sheet, listing := frame.New("Sites"), f.Listing().Columns
	for j, c := range listing {
		switch {
		case j >= len(listing)-len(f.Attributes) && !sitefile.Reserved(c.Name): // These keep their names.
		case c.Name == sitefile.Use:
			c = &frame.Column{Name: "Use", Codes: c.Codes, Levels: slices.Clone(c.Levels)}
			for k, use := range c.Levels {
				c.Levels[k] = ui.ValueTitle(sitefile.Use, use)
			}
		case c.Name == sitefile.CrewShare && len(c.Levels) == 1:
			continue
		case c.Name == sitefile.CrewShare:
			c = c.Renamed("Crew")
		case c.Name == sitefile.Latitude || c.Name == sitefile.Longitude:
			c = degrees(ui.FileColumnTitle(c.Name), c)
		default:
			c = c.Renamed(ui.FileColumnTitle(c.Name))
		}
		sheet.Columns = append(sheet.Columns, c)
	}
	blanks, last := []string{"Visited on", "Outcome"}, "Measurements and notes"
	for _, field := range f.Form.Fields {
		blanks, last = append(blanks, field.Label()), "Notes"
	}
	for _, name := range append(blanks, last) {
		sheet.Columns = append(sheet.Columns, frame.TextColumn(name, make([]string, len(f.Sites))))
	}
	return sheet
}

// degrees has six decimals, as a GPS receiver does.
func degrees(name string, c *frame.Column) *frame.Column {
	texts := make([]string, c.Len())
	for i, v := range c.Values {
		texts[i] = words.Fixed(v, 6)
	}
	return frame.TextColumn(name, texts)
}
