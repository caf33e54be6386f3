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
	"quadrat/engine/project"
)

// Screen lays out a tool's own Page as the others are: controls, results and a map.
func Screen(controls, mainMap, below ui.Node) ui.Node {
	return screen(h.Div(h.Class("panel"), h.Div(h.Class("controls"), controls)), mainMap, below)
}

// screen puts the results beside the map, so that neither hides the other and only the results scroll.
func screen(panel, mainMap, results ui.Node) ui.Node {
	split := mainMap != nil && results != nil
	return g.Group{panel, h.Div(h.Class("stage"), h.TabIndex("0"), h.Role("group"), h.Aria("label", "Results and map"),
		g.If(split, h.Data("split", "")),
		g.If(results != nil, h.Div(h.Class("results"), h.Data("key", "results"),
			g.If(split, g.Group{h.TabIndex("0"), h.Role("group"), h.Aria("label", "Results")}), results)),
		g.If(split, h.Div(h.Class("splitter"), h.Role("separator"), h.TabIndex("0"), h.Aria("orientation", "vertical"),
			h.Aria("label", "Width of the map"), h.Title("Drag to widen the map or the results"))),
		mainMap)}
}

func (v *View) page() ui.Node {
	key := "map share " + string(v.tool.Step)
	return h.Div(h.Class("work"), h.Data("share", cmp.Or(v.app.look.preferences[key], mapShare(v.tool.Step))),
		ui.On("split", func(e ui.Event) { v.app.look.prefer(key, frame.FormatNumber(e.X)) }), v.content())
}

// mapShare is the percent of the stage that the map starts with: most where places are the answer.
func mapShare(step Step) string {
	if step == FrameStep || step == DesignStep {
		return "54"
	}
	return "40"
}

func (v *View) content() ui.Node {
	if v.tool.Page != nil {
		return v.tool.Page(v)
	}
	mainMap := v.MainMap()
	if result := v.Result(); result != nil {
		answer := h.Div(h.Class("answer"), v.staleness(), summary(v.Sentences(), mostFindings), v.mainDownloads(result))
		return screen(panel{v}.render(), mainMap, g.Group{answer, cautions(result, mostWarnings, v.remedies), v.ownResults(),
			v.tables(result), v.provenance(result)})
	}
	if mainMap != nil {
		return screen(panel{v}.render(), mainMap, nil)
	}
	return screen(panel{v}.render(), nil, v.invitation())
}

// MainMap is the map of the tool's Layers, or nil.
func (v *View) MainMap() ui.Node {
	if v.tool.Layers == nil {
		return nil
	}
	return v.Map("main", v.mapTitle(), func() []maps.Layer { return v.tool.Layers(v) })
}

func (v *View) mapTitle() string {
	if name := v.Project().Name; name != "" && !v.OnPaper() {
		return name + ": " + v.Title()
	}
	return v.Title()
}

// How many sentences and warnings are shown before the rest are folded away.
const mostFindings, mostWarnings = 3, 3

// Findings are the result's sentences, warnings, notes and charts.
func (v *View) Findings() ui.Node { return g.Group{Remarks(v.Result(), v.OnPaper()), v.ownResults()} }

func (v *View) ownResults() ui.Node {
	if v.tool.Results == nil {
		return nil
	}
	return v.tool.Results(v)
}

// Remarks are a result's sentences, warnings and notes. Unless whole, long lists are folded.
func Remarks(result *job.Result, whole bool) ui.Node {
	findings, warnings := mostFindings, mostWarnings
	if whole {
		findings, warnings = math.MaxInt32, math.MaxInt32
	}
	return g.Group{summary(result.Summary, findings), cautions(result, warnings, func(string) []ui.Node { return nil })}
}

func summary(sentences []string, shown int) ui.Node {
	return h.Div(h.Class("summary"), h.Role("status"),
		folded(sentences, shown, "finding", func(text string) ui.Node { return h.P(g.Text(WithoutFlags(text))) }))
}

// cautions are the warnings and notes, each with its remedies.
func cautions(result *job.Result, shown int, remedies func(text string) []ui.Node) ui.Node {
	return h.Div(h.Class("remarks"),
		folded(result.Warnings, shown, "warning", func(text string) ui.Node {
			return ui.Warning(WithoutFlags(text), remedies(text)...)
		}),
		folded(result.Notes, shown, "note", func(text string) ui.Node {
			return h.Div(h.Class("row note"), ui.Hint(WithoutFlags(text)), g.Group(remedies(text)))
		}))
}

// folded shows the first texts, and folds the rest away if they are more than one.
func folded(texts []string, shown int, noun string, show func(string) ui.Node) ui.Node {
	if len(texts)-1 <= shown {
		return g.Map(texts, show)
	}
	return g.Group{g.Map(texts[:shown], show), ui.Fold(words.Count(len(texts)-shown, "more "+noun), g.Map(texts[shown:], show))}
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
	return ui.Fold(title, h.P(g.Text(strings.Join(result.Methods, " "))), g.Map(result.Citations, ui.Hint),
		h.Pre(g.Text(v.Project().CommandLines(run, project.Unix)[0])))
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
