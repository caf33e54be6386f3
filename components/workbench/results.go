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

func (v *View) invitation() ui.Node {
	text := "Check the settings, then press “" + cmp.Or(v.tool.Action, "Run") + "”. The results will appear here."
	var start ui.Node
	if field := v.field(job.MainInput); field.Required && v.Option(job.MainInput) == "" {
		text = "This step needs a file. Add one under “" + field.Label + "”, or begin with a frame or an example."
		start = v.Next(v.app.tools[0].ID, "Go to the start")
	}
	return h.Div(h.Class("invitation"), h.H2(g.Text(v.tool.Title)), h.P(g.Text(text)), start)
}

// staleness keeps an old result from being taken for the answer to what the form now says.
func (v *View) staleness() ui.Node {
	run, ran := v.LastRun()
	switch again := " Press “" + cmp.Or(v.tool.Action, "Run") + "” to bring it up to date."; {
	case v.screen.running != nil && v.screen.running.partial != nil:
		return ui.Notice("These are the results so far. They fill in as the work goes on.")
	case !ran || v.screen.running != nil:
		return nil
	case v.app.doc.Outdated(run) != "":
		return ui.Warning("This result is out of date: " + v.app.doc.Outdated(run) + " has changed since. Repeat the steps that use it.")
	case v.screen.fault != nil:
		return ui.Warning("The last run failed. This is the result from before it.")
	case v.settingsChanged(run):
		return ui.Notice("This result is from earlier settings." + again)
	}
	return nil
}

// mostWarnings is how many are shown before the rest are folded away.
const mostWarnings = 3

// Findings are the result's sentences, warnings, notes and charts.
func (v *View) Findings() ui.Node {
	var own ui.Node
	if v.tool.Results != nil {
		own = v.tool.Results(v)
	}
	return g.Group{Remarks(v.Result(), v.OnPaper()), own}
}

// Remarks are a result's sentences, warnings and notes. Unless whole, long lists are folded.
func Remarks(result *job.Result, whole bool) ui.Node {
	fold := func(texts []string, shown int, noun string, show func(string) ui.Node) ui.Node {
		if whole || len(texts) <= shown+1 {
			return g.Map(texts, show)
		}
		return g.Group{g.Map(texts[:shown], show), ui.Fold(words.Count(len(texts)-shown, "more "+noun), g.Map(texts[shown:], show))}
	}
	return g.Group{
		h.Div(h.Class("summary"), h.Role("status"), fold(result.Summary, 4, "finding", func(text string) ui.Node { return h.P(g.Text(text)) })),
		h.Div(h.Class("remarks"),
			fold(result.Warnings, mostWarnings, "warning", func(text string) ui.Node { return ui.Warning(WithoutFlags(text)) }),
			fold(result.Notes, mostWarnings, "note", ui.Hint)),
	}
}

// WithoutFlags drops the "(--flag)" by which a warning speaks to the command line.
func WithoutFlags(text string) string {
	before, rest, found := strings.Cut(text, " (--")
	_, after, closed := strings.Cut(rest, ")")
	if !found || !closed {
		return text
	}
	return before + WithoutFlags(after)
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
