package report

import (
	"slices"
	"strings"

	"quadrat/components/internal/paper"
	"quadrat/components/internal/tally"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine/estimates"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// mostBodyRows is the longest table outside the appendices.
const mostBodyRows = 26

// leadingTable is a question's first table, or its rows for all sites together, if that is short.
func leadingTable(steps []*workbench.View) []paper.Block {
	if len(steps[0].Result().Tables) == 0 {
		return nil
	}
	name := steps[0].Result().Tables[0].Name
	for _, overall := range []bool{false, true} {
		tables := together(steps, func(step *workbench.View) *frame.Frame {
			table := schema.Totals.View(step.ResultTable(name))
			if overall && table.Type != nil {
				return schema.Totals.Where(table.Frame, table.Type, estimates.AllSites).Frame
			}
			return table.Frame
		})
		if len(tables) > 0 && tables[0].Grid.Len()+tables[0].Grid.Omitted <= mostBodyRows {
			b := tables[0]
			// A method's name tells a report's reader nothing.
			title := steps[0].Name()
			isMethod := steps[0].Tool().Command == "krige" && title == steps[0].Tool().Title
			if !isMethod && !strings.Contains(strings.ToLower(title), strings.ToLower(b.Text)) {
				b.Text = strings.TrimSuffix(title, "?") + ": " + ui.InSentence(b.Text)
			}
			b.Grid = b.Grid.Fitted()
			return []paper.Block{b}
		}
	}
	return nil
}

// together prints a table of each step, as one with a column of surveys where their columns agree.
func together(steps []*workbench.View, of func(*workbench.View) *frame.Frame) (blocks []paper.Block) {
	for _, step := range steps {
		table := of(step)
		if table == nil || table.Len() == 0 {
			continue
		}
		b := paper.Read(step.Table(inSuitedUnit(forReaders(step, table))))[0]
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

// forReaders has no variable split by itself, and says which means are per member.
func forReaders(step *workbench.View, table *frame.Frame) *frame.Frame {
	table = tally.WithoutOwnSplits(table)
	if means := schema.Means.View(table); table.Name == schema.Means.Name && means.Type != nil {
		for k, name := range means.Indicator.Levels {
			means.Indicator.Levels[k] = tally.Averaged(step, name)
		}
	}
	return table
}

// inSuitedUnit gives the sizes of strata in the unit of the sentences. Any other table stays as it is.
func inSuitedUnit(table *frame.Frame) *frame.Frame {
	strata := schema.Strata.View(table)
	if table.Name != schema.Strata.Name || strata.Size == nil || strata.Units == nil {
		return table
	}
	from, known := unit.SizeNamed(strata.Units.Text(0))
	if !known || from.Counts() {
		return table
	}
	to := meaning.Suited(from, slice.Sum(strata.Size.Values))
	suited := frame.New(table.Name)
	for _, c := range table.Columns {
		switch {
		case c == strata.Units:
			c = frame.TextColumn(c.Name, slices.Repeat([]string{to.Name}, table.Len()))
		case c == strata.Size || c.Name == "sum_wgt":
			c = frame.NumberColumn(c.Name, slices.Clone(c.Values))
			for h := range c.Values {
				c.Values[h] *= from.Factor / to.Factor
			}
		}
		suited.Columns = append(suited.Columns, c)
	}
	return suited
}

// brief keeps the columns that a manager needs.
func brief(grid paper.Grid) paper.Grid {
	has := func(part string) bool {
		return slices.ContainsFunc(grid.Columns, func(c paper.Column) bool { return strings.Contains(c.Name, part) })
	}
	return narrow(grid.Without(func(c paper.Column) bool {
		same := len(slices.Compact(slices.Clone(c.Cells))) == 1
		return strings.Contains(c.Name, ".U") && has(".P") ||
			c.Name == "MoreSites" && same && c.Cells[0] == "" ||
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
