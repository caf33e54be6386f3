package designs

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// guessSize keeps the usual 50 sites from being most of a small frame, or more than it has.
func guessSize(v *workbench.View) job.Options {
	data := v.Input(job.MainInput)
	if data == nil || data.Geometry == nil || data.Geometry.Kind != frame.Points || data.Len() >= 100 {
		return nil
	}
	return job.Options{"n": strconv.Itoa((data.Len() + 2) / 3)}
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
		if n, err := strconv.ParseFloat(number, 64); err == nil {
			total += n
		}
		if at := slices.Index(s.levels, strings.TrimSpace(item[:max(cut, 0)])); at >= 0 {
			values[at] = number
		}
	}
	return values, total
}

func (s sizes) set(value string) { s.v.SetOptions(job.Options{s.flag: value}) }

func (s sizes) setEach(values []string) {
	var items []string
	for k, value := range values {
		if value != "" {
			items = append(items, s.levels[k]+"="+value)
		}
	}
	s.set(job.JoinList(items))
}

// share starts the boxes off with equal parts of a total.
func (s sizes) share(total int) {
	values := make([]string, len(s.levels))
	for k := range values {
		values[k] = strconv.Itoa((total + len(values) - 1 - k) / len(values))
	}
	s.setEach(values)
}

func (s sizes) named() bool { return strings.Contains(s.v.Option(s.flag), "=") }

func (s sizes) line(label string) ui.Node {
	return ui.TextBox(s.v.Option(s.flag), s.set, h.Name(s.flag), h.Aria("label", label))
}

func (s sizes) boxes() ui.Node {
	values, total := s.typed()
	var boxes g.Group
	for k, level := range s.levels {
		boxes = append(boxes, ui.Labelled(level, ui.TextBox(values[k], func(value string) {
			now, _ := s.typed()
			now[k] = strings.TrimSpace(value)
			s.setEach(now)
		}, g.Attr("inputmode", "decimal"), g.Attr("size", "5"), h.Data("level", level))))
	}
	return g.Group{ui.Row(boxes), ui.Hint(words.Number(total) + " in all.")}
}

// sizeControl takes one sample size, or one for each stratum.
func sizeControl(v *workbench.View, field job.Field) ui.Node {
	s := sizes{v, field.Flag, levelsOf(v, "stratum")}
	_, total := s.typed()
	switch {
	case s.named() && (s.levels != nil || v.Option("caty") == ""):
		return g.Group{s.line(field.Label), g.If(s.levels != nil, s.boxes()),
			ui.Button("Use one total", func() { s.set(frame.FormatNumber(total)) }, ui.Quiet())}
	case s.levels != nil:
		return g.Group{s.line(field.Label), ui.Button("Set each stratum", func() { s.share(int(total)) }, ui.Quiet())}
	}
	return nil
}

// categoryControl takes the expected number of sites in each category.
func categoryControl(v *workbench.View, field job.Field) ui.Node {
	s := sizes{v, field.Flag, levelsOf(v, "caty")}
	switch {
	case s.levels == nil:
		return nil
	case s.named():
		return g.Group{s.line(field.Label), s.boxes()}
	}
	_, total := sizes{v: v, flag: "n"}.typed()
	return g.Group{s.line(field.Label), ui.Button("Set each category", func() { s.share(int(total)) }, ui.Quiet())}
}
