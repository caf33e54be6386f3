package report

import (
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/estimates"
	"quadrat/internal/schema"
)

// mostBodyRows is the longest table outside the appendices.
const mostBodyRows = 26

// tableOfKind names the table that findings of a kind come from.
var tableOfKind = map[say.Kind]string{say.Share: "cat", say.Ratio: "ratio", say.Total: "total"}

// mainTables are the first, that of the classes, and those that the findings are from.
func mainTables(steps []*workbench.View) (blocks []paper.Block) {
	result := steps[0].Result()
	for k, table := range result.Tables {
		isSource := func(f say.Finding) bool { return tableOfKind[f.Kind] == table.Name }
		if k > 0 && table.Name != tableOfKind[say.Share] && !slices.ContainsFunc(result.Findings, isSource) {
			continue
		}
		for _, overall := range []bool{false, true} {
			tables := together(steps, func(step *workbench.View) *frame.Frame { return mainRows(step.ResultTable(table.Name), overall) })
			if !slices.ContainsFunc(tables, func(b paper.Block) bool { return b.Grid.Len()+b.Grid.Omitted > mostBodyRows }) {
				for _, b := range tables {
					if name := steps[0].Name(); !strings.Contains(strings.ToLower(name), strings.ToLower(b.Text)) {
						b.Text = strings.TrimSuffix(name, "?") + ": " + ui.InSentence(b.Text)
					}
					b.Grid = b.Grid.Fitted()
					blocks = append(blocks, b)
				}
				break
			}
		}
	}
	return blocks
}

// mainRows drops the lines that total the classes, and with overall the subpopulations too.
func mainRows(table *frame.Frame, overall bool) *frame.Frame {
	columns := schema.Classes.View(table)
	if columns.Type == nil {
		return table
	}
	class := columns.Category
	percent := columns.Percent
	var rows []int
	for i := range table.Len() {
		totals := class != nil && percent != nil && class.Text(i) == "Total" && percent.Values[i] > 99.999
		if !totals && (!overall || columns.Type.Text(i) == estimates.AllSites) {
			rows = append(rows, i)
		}
	}
	return table.Take(rows)
}

// together prints a table of each step, as one with a column of surveys where their columns agree.
func together(steps []*workbench.View, of func(*workbench.View) *frame.Frame) (blocks []paper.Block) {
	for _, step := range steps {
		table := of(step)
		if table == nil || table.Len() == 0 {
			continue
		}
		b := paper.Read(step.Table(table))[0]
		if b.Grid = brief(b.Grid); surveyName(step) != "" {
			b.Grid.Columns = slices.Insert(b.Grid.Columns, 0, paper.Column{Title: "Survey", Cells: slices.Repeat([]string{surveyName(step)}, b.Grid.Len())})
		}
		alike := func(a, b paper.Column) bool { return a.Title == b.Title }
		if n := len(blocks); n == 0 || !slices.EqualFunc(blocks[n-1].Grid.Columns, b.Grid.Columns, alike) {
			blocks = append(blocks, b)
			continue
		}
		for j, c := range b.Grid.Columns {
			above := &blocks[len(blocks)-1].Grid.Columns[j]
			above.Cells = append(above.Cells, c.Cells...)
		}
	}
	return blocks
}

// brief keeps the columns that a manager needs.
func brief(grid paper.Grid) paper.Grid {
	has := func(part string) bool {
		return slices.ContainsFunc(grid.Columns, func(c paper.Column) bool { return strings.Contains(c.Name, part) })
	}
	for _, c := range grid.Columns {
		// The two surveys of a change are named in the headings, and not in every row.
		if wave, names := strings.CutPrefix(c.Name, "Survey_"); names && len(slices.Compact(slices.Clone(c.Cells))) == 1 {
			for j, other := range grid.Columns {
				if name, found := strings.CutSuffix(other.Name, "_"+wave); found && other.Numeric {
					grid.Columns[j].Title = c.Cells[0] + ": " + ui.InSentence(ui.ColumnTitle(grid.Name, name))
				}
			}
		}
	}
	return narrow(grid.Without(func(c paper.Column) bool {
		ofOneSurvey := c.Numeric && (strings.HasSuffix(c.Name, "_1") || strings.HasSuffix(c.Name, "_2")) && !strings.HasPrefix(c.Name, "Estimate")
		same := len(slices.Compact(slices.Clone(c.Cells))) == 1
		return strings.Contains(c.Name, ".U") && has(".P") ||
			has("DiffEst") && (ofOneSurvey || c.Name == "nRevisits") || strings.HasPrefix(c.Name, "Survey_") && same ||
			c.Name == "Subpopulation" && same && !has("Type") ||
			grid.Name == "strata" && (c.Name == "sum_wgt" || same && (c.Cells[0] == "0" || c.Cells[0] == "units"))
	}))
}

// narrow gives an interval one column, and drops the margin of error, the crews' next sites, and the name of
// the split where there is only one.
func narrow(grid paper.Grid) paper.Grid {
	grid = grid.Without(func(c paper.Column) bool {
		return strings.Contains(c.Name, "MarginofError") || strings.HasPrefix(c.Name, "next_") ||
			c.Name == "Type" && len(slices.Compact(slices.Sorted(slices.Values(c.Cells)))) == 2 &&
				slices.Contains(c.Cells, ui.ValueTitle(c.Name, estimates.AllSites))
	})
	for j := len(grid.Columns) - 2; j >= 0; j-- {
		low, high := grid.Columns[j], grid.Columns[j+1]
		if !strings.Contains(low.Name, "LCB") || high.Name != strings.Replace(low.Name, "LCB", "UCB", 1) {
			continue
		}
		low.Title = ui.ColumnTitle(grid.Name, strings.Replace(low.Name, "LCB", "INT", 1))
		for i := range low.Cells {
			switch from, to := low.Cells[i], high.Cells[i]; {
			case from != "" && to != "":
				low.Cells[i] = from + " to " + to
			case from != "":
				low.Cells[i] = from + " or more"
			case to != "":
				low.Cells[i] = "up to " + to
			}
		}
		grid.Columns = slices.Replace(grid.Columns, j, j+2, low)
	}
	return grid
}
