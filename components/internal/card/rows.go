package card

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
)

const resultsFlag = "results"

// sizeFlags are the ways to say how many members each row stands for. One at most has a value.
var sizeFlags = []string{"plot-radius", "plot-area", "site-total"}

// resultIDs is the column by which the join will match the results, or nil.
func (c Card) resultIDs() *frame.Column {
	sites := c.Input(job.MainInput)
	results := c.Input(resultsFlag)
	if sites == nil || results == nil {
		return nil
	}
	_, ids, err := fieldwork.JoinKeys(sites, results, c.Option("id"), c.Option("results-id"))
	if err != nil {
		return nil
	}
	return ids
}

// repeats is empty unless so many sites have several rows that it is no slip. The join warns of those.
func (c Card) repeats() meaning.RepeatGuess {
	results := c.Input(resultsFlag)
	if results == nil || c.Input(job.MainInput) == nil {
		return meaning.RepeatGuess{}
	}
	settings := []string{c.Option(job.MainInput), c.Option("id"), c.Option("results-id")}
	return c.Memory.rows.of(results, settings, func() meaning.RepeatGuess {
		const leastSites, leastShare = 3, 0.2
		ids := c.resultIDs()
		if ids == nil {
			return meaning.RepeatGuess{}
		}
		guess := meaning.Repeats(results, ids)
		if guess.Sites < leastSites || float64(guess.Sites) < leastShare*float64(len(ids.Categories().Levels)) {
			return meaning.RepeatGuess{}
		}
		return guess
	})
}

// rowsValue guesses the size of the plot, or the sites' totals, until the user has given either.
func (c Card) rowsValue(flag string) string {
	said := c.said()
	answered := slices.ContainsFunc(sizeFlags, func(flag string) bool {
		_, given := said[flag]
		return given
	})
	switch {
	case flag == "repeats" && c.resultsHave(sitefile.MemberColumns):
		return cmp.Or(said[flag], string(meaning.Members))
	case flag == "repeats":
		return said[flag]
	case !c.hasMembers() || c.isCounted() && slices.Contains(sizeFlags, flag):
		return ""
	case answered || !slices.Contains(sizeFlags, flag):
		return said[flag]
	}
	for _, likely := range sizeFlags {
		if column := c.guessSize(likely); column != "" {
			return job.Options{likely: column}[flag]
		}
	}
	return ""
}

func (c Card) guessSize(flag string) string {
	sites := c.Input(job.MainInput)
	switch {
	case flag == "plot-radius":
		return c.repeats().PlotRadius
	case flag == "plot-area":
		return c.repeats().PlotArea
	case sites != nil && !c.resultsHave(sitefile.MemberColumns):
		return meaning.SiteTotal(sites)
	}
	return ""
}

// resultsHave tells a column by which the list of a crew file or an XLSForm describes itself.
func (c Card) resultsHave(column string) bool {
	results := c.Input(resultsFlag)
	return results != nil && results.Find(column) != nil
}

// isCounted tells members that were selected from a crew's count, which is then the site's total.
func (c Card) isCounted() bool {
	return c.resultsHave(sitefile.MemberColumns) && c.resultsHave(sitefile.ListTotal)
}

func (c Card) hasMembers() bool { return c.Option("repeats") == string(meaning.Members) }

func (c Card) memberName() string {
	results := c.Input(resultsFlag)
	if results == nil {
		return meaning.DefaultMembers
	}
	return cmp.Or(c.Option("member-name"), meaning.MemberName(results, c.Option("site-total")))
}

// kinds are the answers to what repeated rows are.
func (c Card) kinds() []answer {
	members := "Different trees, households or other members"
	if name := c.memberName(); name != meaning.DefaultMembers {
		members = "Different " + name
	}
	return []answer{
		{label: members, outcome: "Each is counted, for totals and shares. A site with none counts as zero."},
		{label: "Repeat readings", outcome: "They measure the same thing, and are averaged."},
		{label: "Visits at different times", outcome: "Each is kept, to estimate change or trend."},
	}
}

var rowKinds = []meaning.RowKind{meaning.Members, meaning.Readings, meaning.Visits}

func (c Card) rowsQuestion() ui.Node {
	guess := c.repeats()
	_, answered := c.said()["repeats"]
	_, isSet := c.Project().Settings[c.Run.Tool]["repeats"]
	if guess.Sites == 0 || answered || isSet || c.resultsHave(sitefile.MemberColumns) {
		return nil
	}
	answers := c.kinds()
	for k, kind := range rowKinds {
		answers[k].likely = kind == guess.Kind
		answers[k].give = func() {
			if kind == meaning.Members { // The size of the plot is only a guess so far.
				c.Open()
			}
			c.Rerun(job.Options{"repeats": string(kind)})
		}
	}
	columns := []*frame.Column{c.resultIDs()}
	for _, column := range c.Input(resultsFlag).Columns {
		if column != columns[0] && len(columns) < exampleColumns {
			columns = append(columns, column)
		}
	}
	return Ask("rows", words.Count(guess.Sites, "site has", "sites have")+" several rows, like these. What are they?",
		example(columns, guess.Example), buttons(answers...))
}

// rowLines let that answer be changed, and ask what else members need.
func (c Card) rowLines() g.Group {
	kind := c.Option("repeats")
	at := slices.Index(rowKinds, meaning.RowKind(kind))
	isLoaded := c.Input(resultsFlag) != nil && c.Input(job.MainInput) != nil
	if at < 0 || !isLoaded || c.repeats().Sites == 0 && !c.hasMembers() {
		return nil
	}
	var options []ui.Option
	for k, answer := range c.kinds() {
		options = append(options, ui.Option{Value: string(rowKinds[k]), Label: strings.ToLower(answer.label)})
	}
	list := ui.Select(kind, options, c.answering("repeats"), named("repeats"))
	lines := g.Group{line("A site’s rows are", list, "")}
	if !c.hasMembers() {
		return lines
	}
	return append(lines, g.If(!c.isCounted(), c.size()),
		line("They are called", ui.TextBox(c.memberName(), c.answering("member-name"), named("member-name")), ""))
}

// sizeFlag is the way that is in use, or "" for a full count.
func (c Card) sizeFlag() string {
	if at := slices.IndexFunc(sizeFlags, func(flag string) bool { return c.Option(flag) != "" }); at >= 0 {
		return sizeFlags[at]
	}
	return ""
}

// pendingKey has a way that was chosen, and still waits for its value.
const pendingKey = "card size"

func (c Card) size() ui.Node {
	chosen := cmp.Or(c.Local(pendingKey), c.sizeFlag())
	give := func(flag, value string) {
		if value = strings.TrimSpace(value); flag != "" && value == "" {
			c.SetLocal(pendingKey, flag)
			return
		}
		answers := job.Options{}
		for _, other := range sizeFlags {
			answers[other] = job.Options{flag: value}[other]
		}
		c.SetLocal(pendingKey, "")
		c.Rerun(answers)
	}
	ways := []ui.Option{{Value: "plot-radius", Label: "all in a round plot"},
		{Value: "plot-area", Label: "all in a plot of known area"},
		{Value: "site-total", Label: "a sample of those at the site"}, {Label: "all that the site has"}}
	way := line("The list holds", ui.Select(chosen, ways, func(flag string) {
		if flag == "" {
			give("", "")
		} else {
			give(flag, c.guessSize(flag))
		}
	}, named("size")), "")
	set := func(value string) { give(chosen, value) }
	numbers := numberColumns(c.Input(job.MainInput))
	switch chosen {
	case "":
		return way
	case "site-total":
		return g.Group{way, line("The site’s total", ui.Select(c.Option(chosen), ui.Options(numbers...), set,
			named(chosen)), "A column of the sites")}
	}
	label := "Plot radius, in m"
	if chosen == "plot-area" {
		label = "Plot area, in m²"
	}
	const list = "card-plot-columns"
	box := ui.TextBox(c.Option(chosen), set, named(chosen), h.List(list))
	return g.Group{way, line(label, box, "A number or a column"),
		h.DataList(h.ID(list), g.Map(append(numberColumns(c.Input(resultsFlag)), numbers...), func(name string) ui.Node {
			return h.Option(h.Value(name))
		}))}
}

func numberColumns(table *frame.Frame) []string {
	return slices.DeleteFunc(meaning.Measurements(table), func(name string) bool { return !table.Find(name).IsNumeric() })
}

func (c Card) rowsGist() []string {
	if c.rowLines() == nil {
		return nil
	}
	kind := c.kinds()[slices.Index(rowKinds, meaning.RowKind(c.Option("repeats")))]
	gist := []string{"a site’s rows are " + strings.ToLower(kind.label)}
	switch flag := c.sizeFlag(); {
	case flag != "":
		gist = append(gist, strings.ReplaceAll(flag, "-", " ")+": "+c.Option(flag))
	case c.isCounted():
		gist = append(gist, "selected from the crew’s count")
	case c.hasMembers():
		gist = append(gist, "all were counted")
	}
	return gist
}
