package designs

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// mostCells is how many pairs of a stratum and a category get a box each.
const mostCells = 150

// categoryControl takes the expected number of sites in each category, in all strata alike or in each.
func categoryControl(v *workbench.View, field job.Field) ui.Node {
	s := sizes{v, field.Flag, levelsOf(v, "caty")}
	if s.levels == nil {
		return nil
	}
	cells := crossed(s, levelsOf(v, "stratum"))
	if cells.boxed() {
		return g.Group{cells.rows(), ui.Hint("Each stratum’s sample size follows its row."),
			ui.Button("Use the same shares in every stratum", func() { s.set("") }, ui.Quiet())}
	}
	byStratum := g.If(cells.levels != nil, ui.Button("Set categories in each stratum", cells.start, ui.Quiet()))
	if s.boxed() {
		return g.Group{s.boxes(), g.If(cells.levels != nil, ui.Hint("These are shares of each stratum’s sites.")),
			ui.Button("Use equal numbers", func() { s.set("") }, ui.Quiet()), byStratum}
	}
	_, total := sizes{v: v, flag: "n"}.typed()
	return g.Group{s.line(field.Label, v.Option(s.flag), h.Placeholder("Equal numbers")),
		ui.Button("Set each category", func() { s.set(s.list(equalParts(total, len(s.levels)))) }, ui.Quiet()), byStratum}
}

// grid is sizes whose levels are stratum/category, stratum by stratum.
type grid struct {
	sizes
	strata, categories []string
}

func crossed(categories sizes, strata []string) grid {
	cells := grid{sizes{v: categories.v, flag: categories.flag}, strata, categories.levels}
	if len(strata)*len(categories.levels) > mostCells {
		return cells
	}
	for _, stratum := range strata {
		for _, category := range categories.levels {
			cells.levels = append(cells.levels, stratum+"/"+category)
		}
	}
	return cells
}

func (c grid) row(values []string, stratum int) []string {
	return values[stratum*len(c.categories) : (stratum+1)*len(c.categories)]
}

// setAll sets the strata's sample sizes too, since each must equal its categories' sum.
func (c grid) setAll(values []string) {
	totals := make([]string, len(c.strata))
	for k := range totals {
		totals[k] = strings.ReplaceAll(words.Digits(sum(c.row(values, k)...), 9), ",", "")
	}
	c.v.SetOptions(job.Options{c.flag: c.list(values), "n": sizes{levels: c.strata}.list(totals)})
}

// start shares each stratum's sites equally among the categories that occur in it.
func (c grid) start() {
	n := sizes{c.v, "n", c.strata}
	totals, total := n.typed()
	if !n.boxed() {
		totals = equalParts(total, len(c.strata))
	}
	values, occurs := slices.Repeat([]string{"0"}, len(c.levels)), c.occurring()
	for k := range c.strata {
		var places []int
		for at := k * len(c.categories); at < (k+1)*len(c.categories); at++ {
			if occurs[c.levels[at]] {
				places = append(places, at)
			}
		}
		for j, part := range equalParts(sum(totals[k]), len(places)) {
			values[places[j]] = part
		}
	}
	c.setAll(values)
}

func (c grid) occurring() map[string]bool {
	data, occurs := c.v.Input(job.MainInput), map[string]bool{}
	column := func(flag string) *frame.Column { return data.Find(c.v.Option(flag)).Categories() }
	strata, categories := column("stratum"), column("caty")
	for i := range data.Len() {
		occurs[strata.Text(i)+"/"+categories.Text(i)] = true
	}
	return occurs
}

func (c grid) rows() ui.Node {
	values, _ := c.typed()
	var nodes g.Group
	for k, stratum := range c.strata {
		boxes := g.Group{h.P(h.Strong(g.Text(stratum)), g.Text(": "+words.Number(sum(c.row(values, k)...))+" in all"))}
		for j, category := range c.categories {
			at := k*len(c.categories) + j
			boxes = append(boxes, box(category, c.levels[at], values[at], func(value string) {
				now, _ := c.typed()
				now[at] = value
				c.setAll(now)
			}))
		}
		nodes = append(nodes, h.Div(h.Class("row boxes"), h.Role("group"), h.Aria("label", stratum), boxes))
	}
	return nodes
}
