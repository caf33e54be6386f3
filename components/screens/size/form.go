package size

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

// labels say in one question's words what a flag means there.
var labels = map[string]string{
	"clusters visit-cost": "Cost of measuring one unit in it", "map stratum": "Classes of the map",
	"map strata": "Classes of the map", "margin var": "Column like it", "clusters var": "Column like it",
	"goals var": "Columns like what you will measure", "goals by": "Also a margin in each",
}

// fields keeps the flags of the chosen question, and any other that has a value, since that still counts.
func fields(v *workbench.View, all []job.Field) (kept []job.Field) {
	q := asked(v)
	shown := strings.Fields(strings.Replace(q.shown, spread, q.chosenSpread(v), 1))
	if q.name == "goals" && v.Option("frame") == "" {
		shown = strings.Fields("frame pilot-sites var margin stratum budget")
	}
	order := slices.Concat(shown, strings.Fields(q.folded+" "+everywhere))
	rank := func(f job.Field) int { return slices.Index(order, f.Flag) }
	slices.SortStableFunc(all, func(a, b job.Field) int { return cmp.Compare(uint(rank(a)), uint(rank(b))) })
	rehearses := preview(v) != ""
	for _, f := range all {
		givenByFrame := v.Option("frame") != "" && (f.Flag == "population" || f.Flag == "strata" || f.Flag == "area")
		unused := f.Flag == "patchiness" && !rehearses || f.Flag == "mean" && q.chosenSpread(v) == "var"
		if (rank(f) < 0 || givenByFrame || unused) && v.Option(f.Flag) == f.Default {
			continue
		}
		f.Label = cmp.Or(labels[q.name+" "+f.Flag], f.Label)
		switch {
		case slices.Contains(shown, f.Flag):
			f.Group = ""
		case strings.HasSuffix(f.Flag, "cost") || f.Flag == "budget":
			f.Group = "Costs and budget"
		case f.Flag == "by" || f.Flag == "by-margin":
			f.Group = "A margin in each region too"
		case f.Flag == "pilot-sites" || f.Flag == "weight":
			f.Group = "From a pilot or an earlier survey"
		case f.Group != "Panels":
			f.Group = "More settings"
		}
		switch {
		case f.Flag == "revisit" && q.name == "change":
			f.Choices = f.Choices[:2]
		case f.Flag == "area-of":
			for _, class := range strataOf(v) {
				f.Choices = append(f.Choices, job.Choice{Value: class})
			}
		case f.Of == "frame" && v.Option("pilot-sites") != "" && (f.Flag == "var" || v.Option("frame") == ""):
			f.Of = "pilot-sites"
		}
		kept = append(kept, f)
	}
	return kept
}

var controls = map[string]func(*workbench.View, job.Field) ui.Node{
	"frame": frameControl, "var": columnControl, "strata": strataControl,
	"accuracy":     func(v *workbench.View, f job.Field) ui.Node { return forEach(v, f, strataOf(v), true) },
	"stratum-cost": func(v *workbench.View, f job.Field) ui.Node { return forEach(v, f, strataOf(v), false) },
	"margin":       marginControl, "by-margin": marginControl,
}

// frameControl makes the first file the project's frame, so that Design has it too.
func frameControl(v *workbench.View, field job.Field) ui.Node {
	if v.File(workbench.TheFrame) == nil {
		return ui.FileButton("Open a frame…", v.LoadFrame, h.Data("upload", field.Flag))
	}
	return v.FileControl(field)
}

// mostListed is the most classes or strata that are offered one by one.
const mostListed = 30

// columnControl offers one variable as a column of numbers or a class, and several as the usual checklist.
func columnControl(v *workbench.View, field job.Field) ui.Node {
	data := v.Input("frame")
	if !asked(v).guesses() || data == nil {
		return nil
	}
	set := func(value string) { v.Answer(job.Options{field.Flag: job.JoinList([]string{value})}) }
	if data.Raster != nil {
		field.List = false
		return v.ColumnControl(field, "Choose one", set)
	}
	options := []ui.Option{{Label: "Choose one"}}
	for _, c := range data.Columns {
		if c.IsNumeric() {
			options = append(options, ui.Option{Value: c.Name, Label: c.Name})
		}
		for k := 0; len(c.Levels) <= mostListed && k < len(c.Levels); k++ {
			options = append(options, ui.Option{Value: c.Name + "=" + c.Levels[k], Label: c.Name + " is " + c.Levels[k]})
		}
	}
	chosen := cmp.Or(job.SplitList(v.Option(field.Flag))...)
	return ui.Select(chosen, options, set, h.Name(field.Flag), h.Aria("label", field.Label))
}

func marginControl(v *workbench.View, field job.Field) ui.Node {
	return forEach(v, field, job.SplitList(v.Option("var")), true)
}

// strataOf names the strata of the last answer.
func strataOf(v *workbench.View) (names []string) {
	strata := schema.Allocation.Read(v.Result())
	for i := 0; strata.Exact != nil && i < strata.Len(); i++ {
		names = append(names, strata.Stratum.Text(i))
	}
	return names
}

// forEach shows a list such as a=1,b=2 as a box for each name, under a box for all if one value may stand for all.
func forEach(v *workbench.View, field job.Field, names []string, orAll bool) ui.Node {
	if len(names) < 2 || len(names) > mostListed {
		return nil
	}
	values := func() map[string]string {
		typed := map[string]string{}
		for _, item := range job.SplitList(v.Option(field.Flag)) {
			cut := strings.LastIndex(item, "=")
			typed[item[:max(cut, 0)]] = item[cut+1:]
		}
		for _, name := range names {
			typed[name] = cmp.Or(typed[name], typed["*"], typed[""])
		}
		return typed
	}
	set := func(text string) { v.Answer(job.Options{field.Flag: text}) }
	now := values()
	boxes := g.Map(names, func(name string) ui.Node {
		return box(name, name, now[name], func(text string) {
			typed := values()
			typed[name] = strings.TrimSpace(text)
			var items []string
			for _, name := range names {
				if typed[name] != "" {
					items = append(items, name+"="+typed[name])
				}
			}
			set(job.JoinList(items))
		})
	})
	all := ui.TextBox(now[""], set, h.Name(field.Flag), h.Aria("label", field.Label), h.Placeholder("The same for all"))
	return g.Group{g.If(orAll, all), h.Div(h.Class("row boxes"), boxes)}
}

func box(label, level, value string, set func(text string)) ui.Node {
	return ui.Labelled(label, ui.TextBox(value, set, g.Attr("inputmode", "decimal"), g.Attr("size", "7"),
		h.Data("level", level)))
}

// strataControl takes a count or names, and then offers a box for each stratum's number of units.
func strataControl(v *workbench.View, field job.Field) ui.Node {
	var names, units []string
	for _, item := range job.SplitList(v.Option(field.Flag)) {
		name, size, _ := strings.Cut(item, "=")
		names = append(names, strings.TrimSpace(name))
		units = append(units, strings.TrimSpace(size))
	}
	set := func(text string) { v.Answer(job.Options{field.Flag: text}) }
	var boxes g.Group
	for k := 0; len(names) > 1 && k < len(names); k++ {
		boxes = append(boxes, box("Possible sites in "+names[k], names[k], units[k], func(text string) {
			items := job.SplitList(v.Option(field.Flag))
			items[k] = strings.TrimSuffix(names[k]+"="+strings.TrimSpace(text), "=")
			set(job.JoinList(items))
		}))
	}
	return g.Group{
		ui.TextBox(job.JoinList(names), set, h.Name(field.Flag), h.Aria("label", field.Label),
			h.Placeholder("How many, or their names")),
		g.If(boxes != nil, h.Div(h.Class("row boxes"), boxes)),
	}
}
