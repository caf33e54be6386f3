package workbench

import (
	"cmp"
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/oldtext"
)

// resultPane draws a step's result, and sets it between the form and the map.
type resultPane struct{ *View }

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

func (r resultPane) page() ui.Node {
	key := "map share " + string(r.tool.Step)
	return h.Div(h.Class("work"), h.Data("share", cmp.Or(r.app.look.preferences[key], mapShare(r.tool.Step))),
		ui.On("split", func(e ui.Event) { r.app.look.prefer(key, frame.FormatNumber(e.X)) }), r.content())
}

// mapShare is the percent of the stage that the map starts with: most where places are the answer.
func mapShare(step Step) string {
	if step == FrameStep || step == DesignStep {
		return "54"
	}
	return "40"
}

func (r resultPane) content() ui.Node {
	if r.tool.Page != nil {
		return r.tool.Page(r.View)
	}
	mainMap := r.MainMap()
	if result := r.Result(); result != nil {
		if r.waitsForAnswer() {
			return screen(panel(r).render(), mainMap, g.Group{
				h.Div(h.Class("stack"), lead(), r.staleness(), r.question()), r.about(),
				ui.Fold("Tables, which your answer may change", r.tables(result))})
		}
		answer := h.Div(h.Class("answer"), lead(), r.staleness(), r.question(), summary(r.Sentences(), mostFindings),
			h.Div(h.Class("row spread"), r.about(), r.mainDownloads(result)))
		return screen(panel(r).render(), mainMap, g.Group{answer,
			cautions(result.Messages, mostWarnings, r.withFileLabels, mender(r).remedies),
			corrector(r).doubts(result), r.ownResults(), r.tables(result), corrector(r).render(), r.provenance(result)})
	}
	if card := r.beforeRun(); mainMap != nil || card != nil {
		return screen(panel(r).render(), mainMap, card)
	}
	return screen(panel(r).render(), nil, r.invitation())
}

// lead marks what the page shows, and gives the focus, when the user's action brings a result.
func lead() ui.Node { return g.Group{h.Data("lead", ""), h.TabIndex("-1")} }

// MainMap is the map of the tool's Layers, or nil.
func (v *View) MainMap() ui.Node {
	if v.tool.Layers == nil {
		return nil
	}
	return v.Map("main", v.mapTitle(), func() []maps.Layer { return v.tool.Layers(v) })
}

// mapTitle is empty for a map of predictions, which its first layer names better than its method does.
func (v *View) mapTitle() string {
	if v.tool.Command == "krige" && v.Result() != nil {
		return ""
	}
	if name := v.Project().Name; name != "" && !v.OnPaper() {
		return name + ": " + v.Title()
	}
	return v.Title()
}

// How many sentences and warnings are shown before the rest are folded away.
const mostFindings, mostWarnings = 2, 2

// Findings are the result's sentences, warnings, notes and charts.
func (v *View) Findings() ui.Node {
	return g.Group{remarks(v.Result(), v.OnPaper(), v.withFileLabels), v.ownResults()}
}

func (v *View) ownResults() ui.Node {
	if v.tool.Results == nil {
		return nil
	}
	return v.tool.Results(v)
}

// Remarks are a result's sentences, warnings and notes. Unless whole, long lists are folded.
func Remarks(result *job.Result, whole bool) ui.Node {
	return remarks(result, whole, func(text say.Phrase) string { return text.Plain(nil) })
}

func remarks(result *job.Result, whole bool, word func(say.Phrase) string) ui.Node {
	findings, warnings := mostFindings, mostWarnings
	if whole {
		findings, warnings = math.MaxInt32, math.MaxInt32
	}
	typed := *result
	if typed.Findings == nil && typed.Messages == nil { // A program written for an earlier release made it.
		typed.Findings = oldtext.Findings(result.Summary, nil)
		typed.Messages = oldtext.Messages(result.Warnings, result.Notes, nil)
	}
	var sentences []string
	for _, finding := range say.Spoken(typed.Findings) {
		sentences = append(sentences, word(finding.Text))
	}
	none := func(say.Message) []ui.Node { return nil }
	return g.Group{summary(sentences, findings), cautions(typed.Messages, warnings, word, none)}
}

func summary(sentences []string, shown int) ui.Node {
	return h.Div(h.Class("summary"), h.Role("status"), folded(sentences, shown, "finding", func(text string) ui.Node {
		return paper.MarkedText(paper.Paragraph, text, h.P(g.Text(text)))
	}))
}

// cautions are the warnings and notes, each with its remedies. Notes ask for no action, so a screen folds them.
func cautions(messages []say.Message, shown int, word func(say.Phrase) string,
	remedies func(say.Message) []ui.Node) ui.Node {
	all := say.OfLevel(messages, say.NoteLevel)
	notes := ui.Node(g.Map(all, func(note say.Message) ui.Node {
		return h.Div(h.Class("row note"), ui.Hint(word(note.Text)), g.Group(remedies(note)))
	}))
	if len(all) > 0 && shown < math.MaxInt32 {
		notes = ui.Fold("Notes on the method", notes)
	}
	return h.Div(h.Class("remarks"),
		folded(say.OfLevel(messages, say.WarningLevel), shown, "warning", func(warning say.Message) ui.Node {
			return ui.Warning(word(warning.Text), remedies(warning)...)
		}), notes)
}

// folded shows the first items, and folds the rest away if they are more than one.
func folded[T any](items []T, shown int, noun string, show func(T) ui.Node) ui.Node {
	if len(items)-1 <= shown {
		return g.Map(items, show)
	}
	more := words.Count(len(items)-shown, "more "+noun)
	return g.Group{g.Map(items[:shown], show), ui.Fold(more, g.Map(items[shown:], show))}
}

func (r resultPane) provenance(result *job.Result) ui.Node {
	_, ran := r.LastRun()
	if !ran || r.screen.running != nil {
		return nil
	}
	title := "Method"
	if result.Seed != "" {
		title += " (seed " + result.Seed + ")"
	}
	return ui.Fold(title, h.P(g.Text(r.relabelled(strings.Join(result.Methods, " ")))), g.Map(result.Citations, ui.Hint))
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
