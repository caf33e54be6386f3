package formats

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/archive"
	"quadrat/formats/xlsx"
	"quadrat/internal/base/linked"
	"quadrat/internal/base/nameparts"
)

// collector is a tool that exports a form's submissions as one table, and each of its repeats as another.
type collector struct {
	// key is a row's own key, and parent that of the row which it lies under.
	key, parent string
	// own lists the tool's other columns.
	own string
}

var collectors = []collector{
	{"KEY", "PARENT_KEY", "SubmissionDate SubmitterID AttachmentsPresent AttachmentsExpected ReviewState DeviceID " +
		"Edits FormVersion meta-instanceID meta-instanceName"}, // ODK Central
	{"_index", "_parent_index", "meta/rootUuid __version__"},                        // KoboToolbox
	{"GlobalID", "ParentGlobalID", "ObjectID CreationDate Creator EditDate Editor"}, // Survey123
}

// answers are a table's columns without the tool's own.
func (c collector) answers(table *frame.Frame) []*frame.Column {
	var own []*frame.Column
	for _, name := range append(strings.Fields(c.own), c.key, c.parent) {
		own = append(own, table.Find(name))
	}
	return slices.DeleteFunc(slices.Clone(table.Columns), func(column *frame.Column) bool {
		return slices.Contains(own, column) || strings.HasPrefix(column.Name, "_") ||
			strings.HasPrefix(column.Name, "SET-OF-") ||
			// Central's own Status is empty unless a submission is encrypted.
			c.key == "KEY" && strings.HasPrefix(column.Name, "Status") && len(column.Categories().Levels) == 0
	})
}

// exported is one table of an export, with the account of its reading.
type exported struct {
	*frame.Frame
	name string
	job  *intake.Job
}

// withRepeat joins the names of two tables into the choice of reading them together.
const withRepeat = " + "

// readLinked answers the question which sheet or layer to read, if they are a form's submissions and its repeats. It
// gives a row for each row of a repeat, and one for each submission that has none. Any other question stands.
func readLinked(data []byte, question *problem.Error, job *intake.Job) (*frame.Frame, error) {
	wanted := map[string]string{"sheet": job.Sheet, "layer": job.Layer}[question.Flag]
	if question.Flag != "sheet" && question.Flag != "layer" || wanted != "" && !strings.Contains(wanted, withRepeat) {
		return nil, question
	}
	tool, tables := readExport(data, question, job.Options)
	at := slices.IndexFunc(tables, func(t exported) bool { return t.Find(tool.parent) == nil })
	if at < 0 {
		return nil, question
	}
	main := tables[at]
	var pairs []string
	tables = slices.DeleteFunc(tables, func(t exported) bool { return !tool.liesUnder(t, main, question.Choices) })
	for _, t := range tables {
		pairs = append(pairs, main.name+withRepeat+t.name)
	}
	if pairs == nil {
		return nil, question
	}
	at, err := job.Choose(question.Flag, wanted, slices.Concat(pairs, question.Choices), pairs)
	if err != nil || at >= len(tables) {
		return nil, cmp.Or[error](err, question)
	}
	for _, t := range []exported{main, tables[at]} {
		for _, message := range t.job.Messages {
			job.Say(message)
		}
		for _, guess := range t.job.Understood {
			if guess.Flag != question.Flag {
				job.Note(guess.Flag, guess.Value, guess.Note, guess.Choices...)
			}
		}
	}
	return tool.link(main, tables[at], job)
}

// readExport reads the tables of a workbook or of zipped CSV files. It stops at the first that no tool has keyed.
func readExport(data []byte, question *problem.Error, o Options) (tool collector, tables []exported) {
	a, err := archive.Open(data)
	if err != nil {
		return tool, nil
	}
	for _, name := range question.Choices {
		isCSV := func(member string) bool { return strings.EqualFold(path.Base(member), name+".csv") }
		if question.Flag == "layer" && !slices.ContainsFunc(a.Names, isCSV) || strings.HasSuffix(name, " - audit") {
			continue
		}
		t := exported{name: name, job: &intake.Job{Options: o}}
		if question.Flag == "sheet" && xlsx.Is(data) {
			t.job.Sheet = name
		} else {
			t.job.Layer = name
		}
		if t.Frame, err = readAny("", data, t.job); err != nil {
			continue
		}
		at := slices.IndexFunc(collectors, func(c collector) bool { return t.Find(c.key, c.parent) != nil })
		if at < 0 {
			break
		}
		if t.Find(collectors[at].parent) != nil {
			tool = collectors[at]
		}
		tables = append(tables, t)
	}
	return tool, tables
}

func keyAt(c *frame.Column, i int) string { return strings.ToLower(strings.Trim(c.Text(i), "{} ")) }

func rowsByKey(keys *frame.Column) map[string][]int {
	rows := map[string][]int{}
	for i := range keys.Len() {
		rows[keyAt(keys, i)] = append(rows[keyAt(keys, i)], i)
	}
	return rows
}

// liesUnder tells a repeat of the main table from one within another repeat.
func (c collector) liesUnder(t, main exported, names []string) bool {
	parents := t.Find(c.parent)
	keys := main.Find(c.key)
	if parents == nil || keys == nil {
		return false
	}
	// Kobo numbers each table's rows from 1, so only this column tells.
	if above := t.Find("_parent_table_name"); above != nil && t.Len() > 0 {
		return above.Text(0) == main.name || !slices.Contains(names, above.Text(0))
	}
	under := rowsByKey(parents)
	for i := range keys.Len() {
		if under[keyAt(keys, i)] != nil {
			return true
		}
	}
	return t.Len() == 0
}

func (c collector) link(main, repeat exported, job *intake.Job) (*frame.Frame, error) {
	keys := main.Find(c.key)
	review := main.Find("ReviewState", "_validation_status")
	under := rowsByKey(repeat.Find(c.parent))
	seen := map[string]bool{}
	var mainRows, repeatRows, rejected, orphans []int
	for i := range main.Len() {
		key := keyAt(keys, i)
		if key == "" || seen[key] {
			return nil, main.Fault(i, keys.Name, "a submission in %q has no key of its own", main.name).
				Fix("Export the data again, and leave this column as it is.")
		}
		seen[key] = true
		rows := under[key]
		if review != nil && isRejection(review.Text(i)) {
			rejected = append(rejected, main.SourceRow(i))
			continue
		}
		if rows == nil {
			rows = []int{-1}
		}
		mainRows = append(mainRows, slices.Repeat([]int{i}, len(rows))...)
		repeatRows = append(repeatRows, rows...)
	}
	for i := range repeat.Len() {
		if !seen[keyAt(repeat.Find(c.parent), i)] {
			orphans = append(orphans, repeat.SourceRow(i))
		}
	}
	if rejected != nil {
		job.Say(say.Warning("submissions-rejected", "Submissions that were rejected in review are left out (%s).",
			say.Rows(rejected)))
	}
	if orphans != nil {
		job.Say(say.Warning("repeats-without-submission",
			"In %q, %s belong to no submission, and were not used. Export all the tables together.",
			say.Text(repeat.name), say.Rows(orphans)))
	}
	table := main.Take(mainRows)
	table.Columns = c.answers(table)
	if c.key == "GlobalID" { // Survey123 adds where the device stood, which is not the site's x and y.
		for _, column := range table.Columns {
			column.Name = cmp.Or(map[string]string{"x": "visit_lon", "y": "visit_lat"}[column.Name], column.Name)
		}
	}
	noun := repeatName(main.name, repeat.name)
	var names []string
	for _, column := range c.answers(repeat.Frame) {
		taken := column.Take(repeatRows)
		taken.Name = frame.UnusedName(strings.TrimPrefix(column.Name, noun+"/"), table)
		table.Columns = append(table.Columns, taken)
		names = append(names, strings.ReplaceAll(taken.Name, ",", `\,`))
	}
	constant := func(name, text string) *frame.Column {
		return frame.TextColumn(name, slices.Repeat([]string{text}, len(mainRows)))
	}
	return table.With(keys.Take(mainRows).Categories().Renamed(linked.Submission),
		constant(linked.Name, strings.ReplaceAll(noun, "_", " ")), constant(linked.Columns, strings.Join(names,
			","))), nil
}

func isRejection(state string) bool {
	parts := nameparts.Words(state)
	return slices.Contains(parts, "rejected") || slices.Contains(parts, "not") && slices.Contains(parts, "approved")
}

// repeatName is "trees" for Central's "plots-trees" and Survey123's "trees_1".
func repeatName(main, repeat string) string {
	name := strings.TrimPrefix(repeat, main+"-")
	if bare := strings.TrimRight(name, "0123456789"); bare != name && strings.HasSuffix(bare, "_") {
		return strings.TrimSuffix(bare, "_")
	}
	return name
}
