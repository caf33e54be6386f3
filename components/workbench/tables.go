package workbench

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/paper"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/correction"
	"quadrat/internal/meaning"
)

// paperRows is the longest table that a report prints whole.
const paperRows = 300

// Table shows a table that can be sorted and paged.
func (v *View) Table(data *frame.Frame) ui.Node { return v.TableWith(data, nil) }

// TableWith is Table with some cells replaced, as ui.Table describes.
func (v *View) TableWith(data *frame.Frame, cell func(row int, column *frame.Column) ui.Node) ui.Node {
	if data == nil {
		return nil
	} else if data.Raster != nil {
		return ui.Hint("This is a raster, so the map shows its cells.")
	}
	wording := v.wording(data)
	if wording != nil {
		if cell == nil { // A cell's content is found by its row.
			data = v.inUsersOrder(data)
		}
		data = withoutBookkeeping(data)
		if v.tool.Command == "accuracy" {
			// Its limits allow for what no site fell on, so they can be wide beside a standard error of 0.
			data.Columns = slices.DeleteFunc(data.Columns, func(c *frame.Column) bool {
				return c.Name == "StdError" || c.Name == "Share_se"
			})
		}
	}
	title := TableTitle(data.Name)
	if wording == nil {
		title = v.FileLabel(data.Name)
	}
	if v.OnPaper() {
		table := ui.Table{Data: data, Title: title, PaperRows: paperRows, Wording: wording}
		return paper.Marked(func() paper.Block {
			return paper.Block{Kind: paper.Table, Text: table.Title, Grid: paper.GridOf(data, table.Printed)}
		},
			func() ui.Node { return table })
	}
	if v.screen.tables[data.Name] == nil {
		v.screen.tables[data.Name] = &ui.TableState{}
	}
	return ui.Table{Data: data, Title: title, State: v.screen.tables[data.Name], Cell: cell, Wording: wording}
}

// ofMembers are the columns by which later steps read a list of members.
var ofMembers = []string{sitefile.MemberNumber, sitefile.MemberWeight, sitefile.MemberBasis, sitefile.MemberName,
	sitefile.MemberColumns}

// withoutBookkeeping drops misleading margins of error, what a sites file carries only for later steps to read,
// and the column that would only say that estimates are not split. Downloads keep both.
func withoutBookkeeping(table *frame.Frame) *frame.Frame {
	carried := []string{sitefile.FrameSize, sitefile.StratumSize, sitefile.CategorySize, sitefile.Planned, sitefile.Step, sitefile.SizeColumn,
		sitefile.WeightUnit, sitefile.CellArea, sitefile.ValueUnits, sitefile.ToVisit, sitefile.Due, sitefile.Gap,
		sitefile.OpenChecks, sitefile.Queries, sitefile.Order, sitefile.Composites, correction.Confirmed}
	shown := *table
	shown.Columns = slices.DeleteFunc(slices.Clone(table.Columns), func(c *frame.Column) bool {
		return slices.Contains(carried, c.Name) && table.Find(sitefile.ID) != nil || slices.Contains(ofMembers, c.Name) ||
			c.Name == "Type" && slices.Equal(c.Levels, []string{estimates.AllSites}) || isMisleadingMargin(table, c)
	})
	for j, c := range shown.Columns {
		if noun := meaning.Counted(table, c.Name); noun != "" {
			shown.Columns[j] = table.Find(sitefile.MemberWeight, c.Name).Renamed("Stands for (" + noun + ")")
		}
	}
	return &shown
}

// wording is nil for a file's own rows, which are shown as they were read.
func (v *View) wording(table *frame.Frame) *ui.Wording {
	if _, isFile := v.Project().File(table.Name); isFile {
		return nil
	}
	var inputs []*frame.Frame
	for _, field := range v.app.fieldsOf(v.tool) {
		if field.Kind == job.FileField && v.RanWith(field.Flag) != nil {
			inputs = append(inputs, v.RanWith(field.Flag))
		}
	}
	listsPlaces := table.Geometry != nil || table.Find(sitefile.ID) != nil
	return &ui.Wording{Value: v.InWords, Label: v.label, Own: func(column string) bool {
		// A plain word such as "size" is the user's only where a table hands back the user's rows.
		mayBe := listsPlaces || ui.ColumnTitle(table.Name, column) != ui.Capitalised(column) && len(column) > 1
		return mayBe && slices.ContainsFunc(inputs, func(input *frame.Frame) bool { return slices.Contains(input.Names(), column) })
	}}
}

// InWords is a value of a result's column as the form calls it: the label of the choice that it
// names, in the setting of the column's name. The tool's own settings come first.
func (v *View) InWords(column, value string) string {
	if slices.Contains(namingColumns, column) && v.label(value) != value {
		return v.label(value)
	}
	if label := v.FileLabel(value); label != value {
		return label
	}
	flag := strings.ToLower(column)
	for _, tool := range append([]*Tool{v.tool}, v.app.tools...) {
		for _, field := range v.app.fieldsOf(tool) {
			if field.Choices != nil && (field.Flag == flag || field.Flag == flag+"s") && choiceOf(field, value).Label != "" {
				return choiceOf(field, value).Label
			}
		}
	}
	return ui.ValueTitle(column, value)
}

// OptionsOf lists the values of a result's column in words, for a Picker.
func (v *View) OptionsOf(column *frame.Column) (options []ui.Option) {
	for _, value := range column.Levels {
		options = append(options, ui.Option{Value: value, Label: v.InWords(column.Name, value)})
	}
	return options
}

// TableTitle is a table's name in words.
func TableTitle(name string) string {
	if strings.Contains(name, ".") { // It is a file's.
		return name
	}
	titles := map[string]string{"mean": "Means", "total": "Totals", "cat": "Categories", "cdf": "Distribution", "pct": "Percentiles",
		"cdftest": "Tests of distributions", "relrisk": "Relative risk", "attrisk": "Attributable risk", "diffrisk": "Risk difference",
		"threshold": "Against the limit", "extent": "Target population", "problems": "IDs to check", "first": "By formula"}
	return cmp.Or(titles[name], ui.Capitalised(strings.NewReplacer("_", " ", "-", " ").Replace(name)))
}

// tableTabs lists the tables that have rows.
func tableTabs(result *job.Result) (tabs []ui.Option) {
	for _, table := range result.Tables {
		if table.Len() > 0 {
			tabs = append(tabs, ui.Option{Value: table.Name, Label: TableTitle(table.Name)})
		}
	}
	return tabs
}

func (r resultPane) tables(result *job.Result) ui.Node {
	tabs := tableTabs(result)
	if len(tabs) == 0 {
		return nil
	}
	table := result.Table(r.Picked("table", tabs))
	if format := r.tool.hooks().FormatTable; format != nil {
		table = format(r.View, table)
	}
	return h.Div(h.Class("tables"), h.Data("key", "tables"),
		h.Div(h.Class("row spread"),
			h.Div(h.Class("tabs"), h.Role("group"), h.Aria("label", "Tables"), g.Map(tabs, func(tab ui.Option) ui.Node {
				return ui.Button(tab.Label, func() { r.SetLocal("table", tab.Value) }, h.Data("tab", tab.Value),
					g.If(tab.Value == table.Name, h.Aria("current", "true")))
			})),
			g.If(table.Name != tabs[0].Value, r.Downloads(table))),
		r.Table(table))
}

// mainDownloads stand with the answer, where no scrolling is needed to find them.
func (r resultPane) mainDownloads(result *job.Result) ui.Node {
	tabs := tableTabs(result)
	if len(tabs) == 0 {
		return nil
	}
	return ui.Row(r.Downloads(result.Table(tabs[0].Value)), r.scriptDownload())
}
