package workbench

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/correction"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// corrector lets the user correct a cell. A correction is a reading option of the file that the value came in, so the
// file's bytes stay as they were, and undo, the steps that follow and the command lines need nothing more.
type corrector struct{ *View }

// flag names the file of measurements, or is "" for a step that has none.
func (c corrector) flag() string {
	switch {
	case c.field("results").Kind == job.FileField:
		return "results"
	case c.tool.Step == EstimatesStep || c.tool.Step == ModelsStep:
		return job.MainInput
	}
	return ""
}

// measured is that file, or nil.
func (c corrector) measured() *Opened {
	if c.flag() == "" {
		return nil
	}
	file := c.inputFile(c.flag())
	if dataOf(file) == nil || file.Data.Raster != nil {
		return nil
	}
	return file
}

// render has the way to any cell, and the log.
func (c corrector) render() ui.Node {
	file := c.measured()
	if file == nil {
		return nil
	}
	return h.Div(h.Class("stack"), h.Data("key", "corrections"),
		ui.Row(ui.Button("Correct a value in the data…", func() { c.browse(file.Name) })), c.log(file))
}

// mostDoubts is how many are shown at once. Each that is settled makes room for the next.
const mostDoubts = 12

// doubts lists the result's doubtful values, each with its two answers.
func (c corrector) doubts(result *job.Result) ui.Node {
	file := c.measured()
	doubts := schema.Doubts.Read(result)
	if file == nil || doubts.Frame == nil || doubts.Row == nil || c.Behind() != "" {
		return nil
	}
	var items g.Group
	for i := range min(doubts.Len(), mostDoubts) {
		row := 0
		for row < file.Data.Len() && float64(file.Data.SourceRow(row)) != doubts.Row.Values[i] {
			row++
		}
		column := file.Data.Find(doubts.Column.Text(i))
		if row == file.Data.Len() || column == nil {
			continue
		}
		cell := c.cellAt(file.Data, row, column)
		items = append(items, h.Li(h.Data("doubt", cell.ID),
			ui.Row(h.Strong(g.Text(cell.Site()+": "+cell.Column+" is "+shownValue(cell.From))),
				ui.Button("Correct…", func() { c.ask(file, cell) }),
				ui.Button("It is right", func() { c.save(file, cell) })),
			ui.Hint(doubts.Problem.Text(i))))
	}
	return g.Group{ui.Heading("Values to check"), h.Ul(h.Class("entries"), items),
		g.If(doubts.Len() > mostDoubts, ui.Hint("And "+words.Int(doubts.Len()-mostDoubts)+" more."))}
}

func shownValue(text string) string { return cmp.Or(text, "empty") }

// cellAt is the correction that would confirm a cell.
func (c corrector) cellAt(table *frame.Frame, row int, column *frame.Column) correction.Correction {
	value := strings.TrimSpace(column.Text(row))
	cell := correction.Correction{ID: strconv.Itoa(table.SourceRow(row)), Column: column.Name, From: value, To: value}
	ids, err := fieldwork.IDColumn(table, "", "", c.Option("results-id"), c.Option("id"))
	if err != nil || ids.IsMissing(row) {
		return cell
	}
	cell.Key = ids.Name
	cell.ID = strings.TrimSpace(ids.Text(row))
	if own := rowsWithID(ids, cell.ID); len(holding(column, own, value)) > 1 {
		cell.Nth = 1 + slices.Index(own, row)
	}
	return cell
}

func rowsWithID(ids *frame.Column, id string) (rows []int) {
	for i := 0; ids != nil && i < ids.Len(); i++ {
		if strings.TrimSpace(ids.Text(i)) == id {
			rows = append(rows, i)
		}
	}
	return rows
}

func holding(column *frame.Column, rows []int, value string) []int {
	return slices.DeleteFunc(slices.Clone(rows), func(i int) bool {
		return column == nil || !correction.Same(column.Text(i), value)
	})
}

// sources lists the files that a step made this one from, the field results first. Drawn sites and a crew's records
// are not corrected here.
func (c corrector) sources(file project.File) (files []project.File) {
	run, made := c.Project().Run(file.MadeBy)
	if !made || run.Draws() || run.Command == "merge" || run.Command == "revisit" {
		return nil
	}
	for _, flag := range slices.Backward(slices.Sorted(maps.Keys(run.Inputs))) {
		input := c.Project().InputNow(run, flag)
		maker, _ := c.Project().Run(input.MadeBy)
		isDesign := flag == "frame" || maker.Draws() || maker.Command == "revisit"
		if input.Name != "" && input.Name != file.Name && !isDesign {
			files = append(files, input)
		}
	}
	return files
}

// origins lists the files in which the measurements of this one first came.
func (c corrector) origins(file project.File, seen map[string]bool) (files []project.File) {
	if seen[file.Name] {
		return nil
	}
	seen[file.Name] = true
	sources := c.sources(file)
	if sources == nil {
		return []project.File{file}
	}
	for _, source := range sources {
		files = append(files, c.origins(source, seen)...)
	}
	return files
}

// origin finds the cell in the file that it first came in, so that every step after that sees the correction. Where
// that is not certain, as for a mean of several rows, the cell stays in the file at hand.
func (c corrector) origin(file *Opened, cell correction.Correction) (*Opened, correction.Correction) {
	found := file
	own := cell
	matches := 0
	for _, source := range c.origins(file.File, map[string]bool{}) {
		if source.Name == file.Name || cell.Key == "" {
			break
		}
		c.app.await(source)
		opened := c.File(source.Name)
		if dataOf(opened) == nil {
			continue
		}
		column := opened.Data.Find(cell.Column)
		ids, _ := fieldwork.IDColumn(opened.Data, "", "", cell.Key) // It is nil where there are none.
		for _, row := range holding(column, rowsWithID(ids, cell.ID), cell.From) {
			found = opened
			own.Key = ids.Name
			own.Nth = c.cellAt(opened.Data, row, column).Nth
			matches++
		}
	}
	if matches != 1 {
		return file, cell
	}
	return found, own
}

// ask is the dialog for one cell.
func (c corrector) ask(file *Opened, cell correction.Correction) {
	fault := ""
	submit := func(ui.Event) {
		column := file.Data.Find(cell.Column)
		_, bad := frame.TextColumn("", []string{cell.To}).AsNumbers()
		switch {
		case column != nil && column.IsNumeric() && bad >= 0:
			fault = "Type a number, with a point for decimals, or nothing for a missing value."
		case cell.Reason == "" && !cell.Confirms():
			fault = "Say why, so that the report can list it."
		default:
			c.CloseDialog()
			c.save(file, cell)
		}
	}
	c.Ask("Correct "+cell.Column+" at "+cell.Site(), func() ui.Node {
		return h.Form(h.Class("stack"), ui.On("submit", submit),
			h.P(g.Text("It is now "+shownValue(cell.From)+". Your file stays as it is: the correction is kept beside "+
				"it, and listed in the report.")),
			ui.Labelled("Right value", ui.TextBox(cell.To, func(text string) { cell.To = strings.TrimSpace(text) },
				h.Name("right-value"))),
			ui.Labelled("Reason", ui.TextBox(cell.Reason, func(text string) { cell.Reason = strings.TrimSpace(text) },
				h.Name("reason"), h.Placeholder("Such as: the field sheet says 41.2"))),
			g.If(fault != "", ui.Alert(fault)),
			ui.Row(h.Button(h.Type("submit"), ui.Primary(), g.Text("Save correction")),
				ui.Button("It is right", func() {
					c.CloseDialog()
					cell.To = cell.From
					c.save(file, cell)
				})))
	})
}

func (c corrector) save(file *Opened, cell correction.Correction) {
	file, cell = c.origin(file, cell)
	c.rewrite(file, append(job.SplitList(file.Reading[correction.Option]), cell.String()))
}

// rewrite gives a file its corrections, and brings this step up to date, as one step of undo.
func (c corrector) rewrite(file *Opened, items []string) {
	c.app.doc.Together(func() {
		c.SetReading(file, correction.Option, job.JoinList(items))
		if c.app.dialog == nil && !c.tool.draws() && c.Result() != nil {
			c.Run()
		}
	})
}

// browse is the dialog in which any cell of the measurements can be chosen.
func (c corrector) browse(name string) {
	files := c.origins(c.File(name).File, map[string]bool{})
	var options []ui.Option
	for _, file := range files {
		c.app.await(file)
		options = append(options, ui.Option{Value: file.Name, Label: c.FileLabel(file.Name)})
	}
	if options == nil {
		options = ui.Options(name)
	}
	shown := options[0].Value
	search := ""
	state := &ui.TableState{}
	choose := func(to *string) func(string) {
		return func(value string) {
			*to = value
			state = &ui.TableState{}
		}
	}
	c.Ask("Choose the value to correct", func() ui.Node {
		chooser := ui.Labelled("File", ui.Select(shown, options, choose(&shown), h.Name("file")))
		return g.Group{
			ui.Hint("Find the site’s row, then press the value that is wrong."),
			ui.Row(g.If(len(options) > 1, chooser),
				ui.Labelled("Find a site", ui.SearchBox(search, choose(&search), h.Name("find-site")))),
			c.cells(c.File(shown), strings.ToLower(strings.TrimSpace(search)), state)}
	})
}

// cells is a file's table with a button in each cell, cut down to the sites whose IDs contain a text.
func (c corrector) cells(file *Opened, search string, state *ui.TableState) ui.Node {
	if dataOf(file) == nil {
		return ui.Hint("The file could not be read.")
	}
	data := file.Data
	ids, _ := fieldwork.IDColumn(data, "", "", c.Option("results-id"), c.Option("id")) // It is nil where there are none.
	var rows []int
	for i := range data.Len() {
		if ids == nil || strings.Contains(strings.ToLower(ids.Text(i)), search) {
			rows = append(rows, i)
		}
	}
	shown := frame.New(data.Name)
	for _, column := range c.measuredFirst(data, ids) {
		shown.Columns = append(shown.Columns, column.Take(rows))
	}
	table := ui.Table{Data: shown, Title: data.Name, State: state, Cell: func(k int, column *frame.Column) ui.Node {
		correct := func() { c.ask(file, c.cellAt(data, rows[k], data.Find(column.Name))) }
		return ui.Button(cmp.Or(column.Text(k), "–"), correct, ui.Quiet(), h.Data("cell", column.Name),
			h.Title("Correct this value"))
	}}
	return h.Div(g.If(ids != nil, h.Class("by-site")), table)
}

// measuredFirst orders the columns that can be corrected: the IDs, which may be nil, the step's variables, other
// measurements, and then the rest.
func (c corrector) measuredFirst(data *frame.Frame, ids *frame.Column) []*frame.Column {
	first := slices.Concat(job.SplitList(c.Option("var")), meaning.Measurements(data))
	if ids != nil {
		first = slices.Insert(first, 0, ids.Name)
	}
	columns := slices.DeleteFunc(withoutBookkeeping(data).Columns, func(column *frame.Column) bool {
		return sitefile.Reserved(column.Name)
	})
	slices.SortStableFunc(columns, func(a, b *frame.Column) int {
		// As a uint, the −1 of a column that is not listed comes last.
		return cmp.Compare(uint(slices.Index(first, a.Name)), uint(slices.Index(first, b.Name)))
	})
	return columns
}

// log lists the corrections that the step's measurements rest on.
func (c corrector) log(file *Opened) ui.Node {
	upstream := map[string]bool{}
	c.origins(file.File, upstream)
	var items g.Group
	for _, entry := range c.Project().CellCorrections() {
		if !upstream[entry.File] {
			continue
		}
		text := shownValue(entry.From) + " was corrected to " + shownValue(entry.To)
		if entry.Confirms() {
			text = shownValue(entry.From) + " was confirmed as right"
		}
		items = append(items, h.Li(h.Data("correction", entry.ID),
			ui.Row(g.Text(entry.Site()+", "+entry.Column+": "+text+"."),
				ui.Button("Take back", func() { c.takeBack(entry.File, entry.Correction) }, ui.Quiet())),
			ui.Hint(strings.TrimSpace("In "+entry.File+". "+entry.Reason))))
	}
	if items == nil {
		return nil
	}
	return ui.Fold("Corrections to the data ("+words.Int(len(items))+")", h.Ul(h.Class("entries"), items))
}

func (c corrector) takeBack(name string, cell correction.Correction) {
	file := c.File(name)
	c.rewrite(file, slices.DeleteFunc(job.SplitList(file.Reading[correction.Option]), func(item string) bool {
		logged, _ := correction.Parse(item)
		return logged == cell
	}))
}

// remedy is the control for a message's fix. One that names no cell has the list of doubts, or the log, below it.
func (c corrector) remedy(file *Opened, fix say.Fix) ui.Node {
	if fix.Value == nil || dataOf(file) == nil {
		return nil
	}
	cell, ok := correction.Parse(*fix.Value)
	if !ok {
		return nil
	}
	return ui.Button("Check this value…", func() { c.ask(file, cell) }, h.Data("fix", correction.Option))
}
