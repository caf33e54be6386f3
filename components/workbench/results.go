package workbench

import (
	"cmp"
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/charts"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// Screen lays out a tool's own Page as the others are: controls, a map and what goes under it.
func Screen(controls, mainMap, below ui.Node) ui.Node {
	return screen(h.Div(h.Class("panel"), h.Div(h.Class("controls"), controls)), mainMap, below)
}

func screen(panel, mainMap, below ui.Node) ui.Node {
	return g.Group{panel, h.Div(h.Class("stage"), h.TabIndex("0"), h.Role("group"), h.Aria("label", "Map and results"),
		mainMap, g.If(below != nil, h.Div(h.Class("results"), h.Data("key", "results"), below)))}
}

func (v *View) page() ui.Node {
	if v.tool.Page != nil {
		return v.tool.Page(v)
	}
	mainMap := v.MainMap()
	if result := v.Result(); result != nil {
		return screen(v.panel(), mainMap, g.Group{v.staleness(), v.Findings(), v.tables(result), v.provenance(result)})
	}
	if mainMap != nil {
		return screen(v.panel(), mainMap, nil)
	}
	return screen(v.panel(), nil, v.invitation())
}

// MainMap is the map of the tool's Layers, or nil.
func (v *View) MainMap() ui.Node {
	if v.tool.Layers == nil {
		return nil
	}
	return v.Map("main", "Map: "+v.tool.Title, func() []maps.Layer { return v.tool.Layers(v) })
}

// How many sentences and warnings are shown before the rest are folded away.
const mostFindings, mostWarnings = 4, 3

// Findings are the result's sentences, warnings, notes and charts.
func (v *View) Findings() ui.Node {
	var own ui.Node
	if v.tool.Results != nil {
		own = v.tool.Results(v)
	}
	if v.OnPaper() {
		return g.Group{Remarks(v.Result(), true), own}
	}
	return g.Group{remarks(v.Result(), false, v.remedies), own}
}

// Remarks are a result's sentences, warnings and notes. Unless whole, long lists are folded.
func Remarks(result *job.Result, whole bool) ui.Node {
	return remarks(result, whole, func(string) []ui.Node { return nil })
}

func remarks(result *job.Result, whole bool, remedies func(text string) []ui.Node) ui.Node {
	findings, warnings := mostFindings, mostWarnings
	if whole {
		findings, warnings = math.MaxInt32, math.MaxInt32
	}
	return g.Group{
		h.Div(h.Class("summary"), h.Role("status"),
			folded(result.Summary, findings, "finding", func(text string) ui.Node { return h.P(g.Text(WithoutFlags(text))) })),
		h.Div(h.Class("remarks"),
			folded(result.Warnings, warnings, "warning", func(text string) ui.Node {
				return ui.Warning(WithoutFlags(text), remedies(text)...)
			}),
			folded(result.Notes, warnings, "note", func(text string) ui.Node {
				return h.Div(h.Class("row note"), ui.Hint(WithoutFlags(text)), g.Group(remedies(text)))
			})),
	}
}

// folded shows the first texts, and folds the rest away if they are more than one.
func folded(texts []string, shown int, noun string, show func(string) ui.Node) ui.Node {
	if len(texts)-1 <= shown {
		return g.Map(texts, show)
	}
	return g.Group{g.Map(texts[:shown], show), ui.Fold(words.Count(len(texts)-shown, "more "+noun), g.Map(texts[shown:], show))}
}

// TableTitle is a table's name in words.
func TableTitle(name string) string {
	titles := map[string]string{"mean": "Means", "total": "Totals", "cat": "Categories", "cdf": "Distribution", "pct": "Percentiles",
		"cdftest": "Tests of distributions", "relrisk": "Relative risk", "attrisk": "Attributable risk", "diffrisk": "Risk difference",
		"extent": "Target population", "problems": "IDs to check"}
	return cmp.Or(titles[name], ui.Capitalised(strings.NewReplacer("_", " ", "-", " ").Replace(name)))
}

func (v *View) tables(result *job.Result) ui.Node {
	var tabs []ui.Option
	for _, table := range result.Tables {
		if table.Len() > 0 {
			tabs = append(tabs, ui.Option{Value: table.Name, Label: TableTitle(table.Name)})
		}
	}
	if len(tabs) == 0 {
		return nil
	}
	table := result.Table(v.Picked("table", tabs))
	return h.Div(h.Class("tables"), h.Data("key", "tables"),
		h.Div(h.Class("row spread"),
			h.Div(h.Class("tabs"), h.Role("group"), h.Aria("label", "Tables"), g.Map(tabs, func(tab ui.Option) ui.Node {
				return ui.Button(tab.Label, func() { v.SetLocal("table", tab.Value) }, h.Data("tab", tab.Value), g.If(tab.Value == table.Name, h.Aria("current", "true")))
			})),
			v.Downloads(table)),
		v.Table(table))
}

func (v *View) provenance(result *job.Result) ui.Node {
	run, ran := v.LastRun()
	if !ran || v.screen.running != nil {
		return nil
	}
	title := "Method and command line"
	if result.Seed != "" {
		title += " (seed " + result.Seed + ")"
	}
	return ui.Fold(title, h.P(g.Text(strings.Join(result.Methods, " "))), g.Map(result.Citations, ui.Hint), h.Pre(g.Text(run.CommandLine())))
}

// IntervalsOf reads rows of a result table for a chart: the estimate's column, and the bounds
// LCB…Pct and UCB…Pct followed by the suffix. What the table lacks is missing.
func IntervalsOf(table *frame.Frame, estimate, suffix string) func(row int) charts.Interval {
	bound := func(side string) *frame.Column {
		at := slices.IndexFunc(table.Columns, func(c *frame.Column) bool {
			return strings.HasPrefix(c.Name, side) && strings.HasSuffix(c.Name, "Pct"+suffix)
		})
		if at < 0 {
			return nil
		}
		return table.Columns[at]
	}
	value := func(c *frame.Column, row int) float64 {
		if c == nil || !c.IsNumeric() {
			return math.NaN()
		}
		return c.Values[row]
	}
	middle, low, high := table.Find(estimate), bound("LCB"), bound("UCB")
	return func(row int) charts.Interval {
		return charts.Interval{Estimate: value(middle, row), Low: value(low, row), High: value(high, row)}
	}
}
