package fieldwork

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

func statusOptions() (options []ui.Option) {
	for _, s := range fieldwork.Statuses() {
		options = append(options, ui.Option{Value: fieldwork.StatusFlag(s), Label: s.String()})
	}
	return options
}

// mostValues bounds the values of a column of statuses. More are notes or IDs.
const mostValues = 30

// statusControl chooses the column of statuses, and has a list for the meaning of each of its values.
func statusControl(v *workbench.View, field job.Field) ui.Node {
	sites := v.Input(job.MainInput)
	if sites == nil {
		return nil
	}
	chooser := v.ColumnControl(field, "None: set them in the table", func(name string) { v.SetOptions(job.Options{field.Flag: name}) })
	c := sites.Find(v.Option(field.Flag))
	if c == nil {
		return chooser
	}
	c = c.Categories()
	if len(c.Levels) > mostValues {
		return g.Group{chooser, ui.Warning("This column has " + words.Int(len(c.Levels)) + " different values, too many to be statuses.")}
	}
	nodes := g.Group{chooser}
	for code, rows := range c.Groups() {
		value, options := c.Levels[code], statusOptions()
		meaning := meaningOf(v, value)
		if meaning == "" {
			options = append([]ui.Option{{Label: "Choose…"}}, options...)
		}
		if numbers := sites.Find(sitefile.MemberNumber); numbers != nil { // A site has a row for each member.
			rows = slices.DeleteFunc(rows, func(i int) bool { return numbers.Text(i) != "1" && !numbers.IsMissing(i) })
		}
		nodes = append(nodes, ui.Labelled("“"+value+"” ("+words.Count(len(rows), sitefile.RowNoun(sites))+") means",
			ui.Select(meaning, options, func(flag string) { v.SetOptions(withMeaning(v, value, flag)) }, h.Name("means "+value))))
	}
	return nodes
}

// meaningOf is the flag of the status that a value stands for, or "" when that is not known.
func meaningOf(v *workbench.View, value string) string {
	for _, option := range statusOptions() {
		if slices.ContainsFunc(job.SplitList(v.Option(option.Value)), func(listed string) bool { return strings.EqualFold(listed, value) }) {
			return option.Value
		}
	}
	if status, known := fieldwork.Recognise(value); known {
		return fieldwork.StatusFlag(status)
	}
	return ""
}

// withMeaning moves a value to the list of one status.
func withMeaning(v *workbench.View, value, flag string) job.Options {
	changes := job.Options{}
	for _, option := range statusOptions() {
		values := slices.DeleteFunc(job.SplitList(v.Option(option.Value)), func(listed string) bool { return strings.EqualFold(listed, value) })
		if option.Value == flag {
			values = append(values, value)
		}
		changes[option.Value] = job.JoinList(values)
	}
	return changes
}

// statusEditor is the table of weights with a list in each status's place. A change runs at once.
func statusEditor(v *workbench.View) ui.Node {
	if v.OnPaper() {
		return nil
	}
	table := *schema.Weights.Of(v.Result())
	table.Name = "statuses"
	ids, options := schema.Weights.View(&table).ID, statusOptions()
	return g.Group{
		ui.Heading("Every site’s status and weight"),
		ui.Hint("Change a status here and the weights follow. The last weight also allows for sites with no access."),
		v.TableWith(&table, func(row int, c *frame.Column) ui.Node {
			if c.Name != "status" {
				return nil
			}
			id := ids.Text(row)
			status, _ := fieldwork.Recognise(c.Text(row))
			return ui.Select(fieldwork.StatusFlag(status), options, func(flag string) {
				others := slices.DeleteFunc(job.SplitList(v.Option("set")), func(item string) bool { return item[:max(0, strings.LastIndex(item, "="))] == id })
				v.SetOptions(job.Options{"set": job.JoinList(append(others, id+"="+flag))})
				v.Run()
			}, h.Name("status of "+id), h.Aria("label", "Status of "+id))
		}),
	}
}

func handSetNotice(v *workbench.View) ui.Node {
	count := len(job.SplitList(v.Option("set")))
	if count == 0 {
		return nil
	}
	return ui.Notice(words.Count(count, "status", "statuses")+" set in the table.", ui.Button("Clear", func() {
		v.SetOptions(job.Options{"set": ""})
		v.Run()
	}))
}
