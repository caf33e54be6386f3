package designs

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/screens/accuracy"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/engine/job"
)

// guessSize keeps the usual 50 sites from being most of a small frame, or more than it has. Among
// points it prefers equal chances, whose weights vary less.
func guessSize(v *workbench.View) job.Options {
	data := v.Input(job.MainInput)
	if data != nil && data.Raster != nil {
		return accuracy.GuessFloor(v)
	}
	if data == nil || data.Geometry == nil || data.Geometry.Kind != frame.Points {
		return nil
	}
	guesses := job.Options{"point-chance": "equal"}
	if data.Len() < 100 {
		guesses["n"] = strconv.Itoa((data.Len() + 2) / 3)
	}
	return guesses
}

// sayForWhat tells the number that is shared among the strata from the one that each of them gets.
func sayForWhat(v *workbench.View, fields []job.Field) []job.Field {
	hasPanels := v.Option("revisit") == "alternating" || v.Option("revisit") == "rotating"
	for k, field := range fields {
		switch {
		case v.Option("design") == design.Coverage().Name:
			fields[k] = forCoverage(field)
		case field.Flag == "n" && hasPanels:
			fields[k].Label += " in all panels together"
		case v.Option("stratum") == "":
		case field.Flag == "min-n" && v.Option("min-n") != "":
			fields[k].Group = "" // A guess or a plan has set it, and it limits the number of sites.
		case field.Flag == "over":
			fields[k].Label += " in each stratum"
		case field.Flag == "n" && !(sizes{v, field.Flag, levelsOf(v, "stratum")}).boxed():
			fields[k].Label += " in all groups (strata)"
		}
	}
	return clusterFields(v, fields)
}

// forCoverage rewords the settings that mean something else without probabilities.
func forCoverage(field job.Field) job.Field {
	switch field.Flag {
	case "n":
		field.Label += ", existing ones included"
		field.Help = "The number of existing and new sites together."
	case "legacy":
		field.Label = "Existing sites"
		field.Help = "Sites that stay where they are. The new ones fill the gaps between them."
		field.Group = ""
	case "legacy-column":
		field.Label = "A column that marks existing sites"
		field.Group = "More settings"
	case "spread-over":
		field.Label = "Cover these columns instead of the map"
		field.Help = "The sites then leave the smallest gaps among the values of these columns."
	}
	return field
}

const (
	// mostBoxes is how many strata or categories get a box each.
	mostBoxes = 40
	// mostSorted is how many numbers can be sorted into categories while the form is drawn.
	mostSorted = 50_000
)

// levelsOf lists the values of the column that a flag names, or is nil when there are too many.
func levelsOf(v *workbench.View, flag string) []string {
	data := v.Input(job.MainInput)
	if data == nil || v.Option(flag) == "" {
		return nil
	}
	c := data.Find(v.Option(flag))
	if c != nil && c.IsNumeric() && c.Len() <= mostSorted {
		c = c.Categories()
	}
	if c == nil || len(c.Levels) > mostBoxes {
		return nil
	}
	return slices.Sorted(slices.Values(c.Levels))
}

// sizes is a list such as low=10,high=20, shown as a box for each level.
type sizes struct {
	v      *workbench.View
	flag   string
	levels []string
}

// typed returns each level's number, and the total of all that is typed.
func (s sizes) typed() (values []string, total float64) {
	values = make([]string, len(s.levels))
	for _, item := range job.SplitList(s.v.Option(s.flag)) {
		cut := strings.LastIndex(item, "=")
		number := strings.TrimSpace(item[cut+1:])
		total += sum(number)
		if at := slices.Index(s.levels, strings.TrimSpace(item[:max(cut, 0)])); at >= 0 {
			values[at] = number
		}
	}
	return values, total
}

// sum adds up those of the texts that are numbers. The engine explains any that is not.
func sum(texts ...string) (total float64) {
	for _, text := range texts {
		if n, err := strconv.ParseFloat(text, 64); err == nil {
			total += n
		}
	}
	return total
}

func (s sizes) set(value string) { s.v.SetOptions(job.Options{s.flag: value}) }

// list is the flag's value that gives each level its number.
func (s sizes) list(values []string) string {
	var items []string
	for k, value := range values {
		if value != "" {
			items = append(items, s.levels[k]+"="+value)
		}
	}
	return job.JoinList(items)
}

// equalParts splits a total into whole numbers.
func equalParts(total float64, parts int) []string {
	values := make([]string, parts)
	for k := range values {
		values[k] = strconv.Itoa((int(total) + parts - 1 - k) / parts)
	}
	return values
}

// boxed reports whether boxes can show all that the flag says.
func (s sizes) boxed() bool {
	values, _ := s.typed()
	filled := len(slices.DeleteFunc(values, func(value string) bool { return value == "" }))
	return filled > 0 && filled == len(job.SplitList(s.v.Option(s.flag)))
}

// line is the box for one number. It also takes a whole list, typed or pasted.
func (s sizes) line(label, shown string, more ...ui.Node) ui.Node {
	return ui.TextBox(shown, s.set, h.Name(s.flag), h.Aria("label", label), g.Group(more))
}

func box(label, level, value string, set func(value string)) ui.Node {
	return ui.Labelled(label, ui.TextBox(value, func(value string) { set(strings.TrimSpace(value)) },
		g.Attr("inputmode", "decimal"), g.Attr("size", "5"), h.Data("level", level)))
}

func (s sizes) boxes() ui.Node {
	values, _ := s.typed()
	var boxes g.Group
	for k, level := range s.levels {
		boxes = append(boxes, box(level, level, values[k], func(value string) {
			now, _ := s.typed()
			now[k] = value
			s.set(s.list(now))
		}))
	}
	return h.Div(h.Class("row boxes"), boxes)
}

// sizeControl takes one sample size, or one for each stratum.
func sizeControl(v *workbench.View, field job.Field) ui.Node {
	s := sizes{v, field.Flag, levelsOf(v, "stratum")}
	_, total := s.typed()
	switch {
	case s.levels == nil:
		return nil
	case s.boxed():
		return g.Group{s.boxes(), ui.Row(
			h.Label(h.Class("inline"), g.Text("In all"), s.line("Number of sites in all", frame.FormatNumber(total))),
			ui.Button("Use one total", func() { s.set(frame.FormatNumber(total)) }, ui.Quiet()))}
	}
	return g.Group{s.line(field.Label, v.Option(s.flag)),
		ui.Button("Set each stratum", func() { s.set(s.list(equalParts(total, len(s.levels)))) }, ui.Quiet())}
}

// eachStratumControl takes one number that holds in every stratum, or one for each.
func eachStratumControl(v *workbench.View, field job.Field) ui.Node {
	s := sizes{v, field.Flag, levelsOf(v, "stratum")}
	_, one := s.typed()
	switch {
	case s.levels == nil:
		return nil
	case s.boxed():
		return g.Group{s.boxes(), s.line(field.Label, "", h.Placeholder("Or one number for every stratum"))}
	}
	return g.Group{s.line(field.Label, v.Option(s.flag)), g.If(v.Option(s.flag) != "", ui.Button("Vary by stratum", func() {
		s.set(s.list(slices.Repeat([]string{frame.FormatNumber(one)}, len(s.levels))))
	}, ui.Quiet()))}
}
