// Package size has the screen that says how many sites are needed, from guesses alone.
package size

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/declare"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
)

const toolID = "size"

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: toolID, Step: workbench.CompareStep, Title: "How many sites?", Command: "size", Action: "Work it out",
		Purpose: "The sites needed for a margin of error, a change or a trend. Replace the guesses with your own: no file is needed.",
		Instant: true, Fields: fields, Results: results,
		Guess:    func(*workbench.View) job.Options { return job.Options{"sd": starts["sd"], "margin": starts["margin"]} },
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"strata": strataControl},
	}, declare.Hooks{
		WrapForm: func(v *workbench.View, form ui.Node) ui.Node { return g.Group{goals.list(v), spreads.list(v), form} },
	})}
}

// alternatives are flags of which one is given.
type alternatives struct {
	name, label string
	flags       []ui.Option
}

var (
	goals = alternatives{"goal", "What must the survey show?", []ui.Option{
		{Value: "margin", Label: "A mean or a share, to a margin of error"},
		{Value: "change", Label: "A change between two surveys"},
		{Value: "trend", Label: "A trend over the years"},
	}}
	spreads = alternatives{"guess", "What can you guess?", []ui.Option{
		{Value: "sd", Label: "A standard deviation"},
		{Value: "between", Label: "A plausible range of values"},
		{Value: "proportion", Label: "A proportion (yes or no)"},
	}}
	// starts fill each box when it first appears, and startsInPoints those of a proportion's target.
	starts         = job.Options{"sd": "10", "between": "10,50", "proportion": "50%", "margin": "2", "change": "5", "trend": "0.5"}
	startsInPoints = job.Options{"margin": "5%", "change": "10%", "trend": "1%"}
)

// chosen is the flag that has a value or, while its box is empty, the one last picked.
func (a alternatives) chosen(v *workbench.View) string {
	if at := slices.IndexFunc(a.flags, func(o ui.Option) bool { return v.Option(o.Value) != "" }); at >= 0 {
		return a.flags[at].Value
	}
	return v.Picked(a.name, a.flags)
}

func (a alternatives) list(v *workbench.View) ui.Node {
	return ui.Labelled(a.label, ui.Select(a.chosen(v), a.flags, func(flag string) { a.choose(v, flag) }, h.Name(a.name)))
}

func (a alternatives) choose(v *workbench.View, flag string) {
	v.SetLocal(a.name, flag)
	changes, goal, spread := job.Options{}, goals.chosen(v), spreads.chosen(v)
	if a.chosen(v) != flag {
		for _, other := range a.flags {
			changes[other.Value] = ""
		}
		changes[flag] = starts[flag]
		inPoints := spread == "proportion"
		if a.name == goals.name {
			goal, changes["revisit"] = flag, ""
		} else if inPoints != (flag == "proportion") { // The target and the variation between years were in other units.
			inPoints, changes[goal], changes["year-sd"] = !inPoints, starts[goal], ""
		}
		if inPoints {
			changes[goal] = startsInPoints[goal]
		}
	}
	v.Answer(changes)
}

// fields leaves out the alternatives that were not chosen, and panels where there are only two surveys.
func fields(v *workbench.View, all []job.Field) []job.Field {
	for _, a := range []alternatives{goals, spreads} {
		chosen := a.chosen(v)
		all = slices.DeleteFunc(all, func(f job.Field) bool {
			return f.Flag != chosen && slices.ContainsFunc(a.flags, func(o ui.Option) bool { return o.Value == f.Flag })
		})
	}
	if at := slices.IndexFunc(all, func(f job.Field) bool { return f.Flag == "revisit" }); at >= 0 && v.Option("change") != "" {
		all[at].Choices = all[at].Choices[:2]
	}
	return all
}

// strataControl takes a count or names, and then offers a box for each stratum's number of units.
func strataControl(v *workbench.View, field job.Field) ui.Node {
	var names, units []string
	for _, item := range job.SplitList(v.Option(field.Flag)) {
		name, size, _ := strings.Cut(item, "=")
		names, units = append(names, strings.TrimSpace(name)), append(units, strings.TrimSpace(size))
	}
	set := func(text string) { v.Answer(job.Options{field.Flag: text}) }
	var boxes g.Group
	for k := 0; len(names) > 1 && k < len(names); k++ {
		boxes = append(boxes, ui.Labelled("Units in "+names[k], ui.TextBox(units[k], func(text string) {
			items := job.SplitList(v.Option(field.Flag))
			items[k] = strings.TrimSuffix(names[k]+"="+strings.TrimSpace(text), "=")
			set(job.JoinList(items))
		}, g.Attr("inputmode", "decimal"), g.Attr("size", "7"), h.Data("level", names[k]))))
	}
	return g.Group{
		ui.TextBox(job.JoinList(names), set, h.Name(field.Flag), h.Aria("label", field.Label), h.Placeholder("How many, or their names")),
		g.If(boxes != nil, h.Div(h.Class("row boxes"), boxes)),
	}
}

// Invitation puts the question on the first screen. Each button goes straight to an answer.
func Invitation(v *workbench.View) ui.Node {
	if v.Next(toolID, "") == nil {
		return nil
	}
	labels := job.Options{"margin": "For a margin of error", "change": "To detect a change", "trend": "To detect a trend"}
	return g.Map(goals.flags, func(goal ui.Option) ui.Node {
		return ui.Button(labels[goal.Value]+" →", func() {
			screen := v.Of(toolID)
			screen.Show()
			goals.choose(screen, goal.Value)
		})
	})
}
