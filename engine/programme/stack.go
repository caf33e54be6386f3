package programme

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/correction"
	"quadrat/internal/schema"
)

type stackRequest struct {
	Input   job.Input `flag:"input" label:"Files" help:"Any number of tables. The second is read with the flags input2-crs and so on." required:"true"`
	Further job.FurtherInputs
	Names   []string  `flag:"names" label:"Names of the surveys" help:"One for each file, for the column “survey”."`
	Years   []float64 `flag:"years" label:"Years of the surveys" help:"One for each file, for the column “year”."`
	ID      string    `flag:"id" label:"Site ID" help:"A heading of the site IDs, if it is none of the usual ones."`
	Merge   bool      `flag:"merge" label:"One row for each site" when:"!names;!years" help:"Join a site's rows from different files where no cell disagrees, as those of a crew and a laboratory."`
	Places  bool      `flag:"places" label:"One row for each place" when:"!names;!years;!merge" help:"From the sites and statuses of earlier surveys, list each site once with its last status, for a new draw to recognise."`
}

func (r *stackRequest) Run(ctx *job.Context) (*job.Result, error) {
	var files []*job.Dataset
	for _, input := range append([]job.Input{r.Input}, r.Further...) {
		data, err := ctx.Load(input)
		if err != nil {
			return nil, err
		}
		files = append(files, data)
	}
	if err := r.check(len(files)); err != nil {
		return nil, err
	}
	if r.Places {
		return r.places(ctx, files)
	}
	table := appended(ctx, inOneUnit(ctx, r.alike(ctx, files)))
	if r.Merge {
		return r.merged(ctx, table, files)
	}
	if err := cmp.Or(refuseHalfAdjusted(files), locate(ctx, table, files)); err != nil {
		return nil, err
	}
	table.Columns = append(r.labels(ctx, table, files), table.Columns...)
	return &job.Result{Tables: []*frame.Frame{table}, Findings: []say.Finding{tally(table, files)}}, nil
}

func (r *stackRequest) check(files int) error {
	for flag, given := range map[string]int{"names": len(r.Names), "years": len(r.Years)} {
		if given > 0 && given != files {
			return problem.New("%d %s were given for %s", given, flag, words.Count(files, "file")).For(flag).Fix("Give one for each file.")
		}
	}
	for k, name := range r.Names {
		if slices.Contains(r.Names[:k], name) {
			return problem.New("two surveys are called %q", name).For("names").Fix("Give each a name of its own.")
		}
	}
	for k, year := range r.Years {
		if slices.Contains(r.Years[:k], year) {
			return problem.New("two surveys have the year %v, so their weights would add up to twice the population", year).
				For("years").Fix("Leave one out, or give it a fraction, as in 2024.5.")
		}
	}
	return nil
}

// refuseHalfAdjusted keeps unused replacements out of a table that would pass for adjusted, where they
// would count as sites with missing values.
func refuseHalfAdjusted(files []*job.Dataset) error {
	adjusted := slices.IndexFunc(files, func(f *job.Dataset) bool { return f.Find(sitefile.DesignWeight) != nil })
	for k, file := range files {
		sites, err := sitefile.Read(file.Frame)
		if adjusted >= 0 && (err != nil || !sites.Adjusted() && slices.ContainsFunc(sites.Uses, design.Use.IsReplacement)) {
			return problem.New("its weights have not been adjusted, and those of %s have", files[adjusted].Name).
				In(file.Name).For(job.InputFlag(k)).Fix("Adjust its weights too.")
		}
	}
	return nil
}

func tally(table *frame.Frame, files []*job.Dataset) say.Finding {
	counts := make([]say.Phrase, len(files))
	for k, file := range files {
		counts[k] = say.F("%s from %s", say.Int(file.Len()), say.File(file.Name))
	}
	return counted(rowsStacked, table.Len(),
		say.F("The table has %s: %s.", say.Count(table.Len(), "row"), say.List(counts)))
}

// alike gives the files' IDs, weights and statuses the headings that they have in the first.
func (r *stackRequest) alike(ctx *job.Context, files []*job.Dataset) []*frame.Frame {
	roles := []func(*frame.Frame) *frame.Column{
		r.siteIDs, fieldwork.StatusColumn, sitefile.WeightColumn,
	}
	tables, names := make([]*frame.Frame, len(files)), make([]string, len(roles))
	for k, file := range files {
		tables[k] = frame.New(file.Name, slices.Clone(file.Columns)...)
		for j, role := range roles {
			switch c := role(file.Frame); {
			case c == nil:
			case names[j] == "":
				names[j] = c.Name
			case file.Find(names[j]) == nil:
				tables[k].Columns[slices.Index(file.Columns, c)] = c.Renamed(names[j])
				ctx.Say(say.Note("column-matched", "%q in %s was put under %q.",
					say.Column(c.Name), say.File(file.Name), say.Column(names[j])))
			}
		}
	}
	return tables
}

func (r *stackRequest) siteIDs(table *frame.Frame) *frame.Column {
	ids, _ := fieldwork.IDColumn(table, "", "", r.ID) // It is nil where there are none.
	if ids == nil && r.Merge {
		// A laboratory's table may name composites, which join then gives to their cores.
		return table.Find(sitefile.Composite, "sample")
	}
	return ids
}

// appended matches the tables' columns whatever their case.
func appended(ctx *job.Context, tables []*frame.Frame) *frame.Frame {
	for k, table := range tables {
		for j, c := range table.Columns {
			at := slices.IndexFunc(tables[:k], func(earlier *frame.Frame) bool { return earlier.Find(c.Name) != nil })
			if at < 0 || table.Find(tables[at].Find(c.Name).Name) != c {
				continue
			}
			table.Columns[j] = c.Renamed(tables[at].Find(c.Name).Name)
			warnOfText(ctx, c.Name, tables[at], table)
			warnOfText(ctx, c.Name, table, tables[at])
		}
	}
	return frame.Stack("stacked", tables...)
}

func warnOfText(ctx *job.Context, name string, numbers, texts *frame.Frame) {
	c, other := numbers.Find(name), texts.Find(name)
	if _, bad := other.AsNumbers(); bad >= 0 && c.IsNumeric() && len(c.Categories().Levels) > 0 {
		ctx.Say(say.Warning("numbers-stacked-with-text",
			"Column %q has numbers in %s, but text such as %q in %s, so all of it is text.",
			say.Column(c.Name), say.File(numbers.Name), say.Text(other.Text(bad)), say.File(texts.Name)))
	}
}

// locate gives the table the columns x and y in the first file's system, if all the files are points.
func locate(ctx *job.Context, table *frame.Frame, files []*job.Dataset) error {
	if slices.ContainsFunc(files, func(f *job.Dataset) bool { return f.Geometry == nil || f.Geometry.Kind != frame.Points }) {
		return nil
	}
	first := files[0]
	all := &frame.Geometry{Kind: frame.Points, CRS: first.Geometry.CRS}
	for _, file := range files {
		own := file.Geometry
		if own.CRS != all.CRS {
			plane, err := first.Align(ctx, file)
			if err != nil {
				return err
			}
			own = first.Own(plane)
		}
		all.X, all.Y = append(all.X, own.X...), append(all.Y, own.Y...)
	}
	table.Columns, table.Geometry = table.With(frame.NumberColumn("x", all.X), frame.NumberColumn("y", all.Y)).Columns, all
	return nil
}

// labels are the columns that tell the files apart. Any of the table's own that has such a name gives way.
func (r *stackRequest) labels(ctx *job.Context, table *frame.Frame, files []*job.Dataset) (columns []*frame.Column) {
	var source []int
	for k, file := range files {
		source = append(source, slices.Repeat([]int{k}, file.Len())...)
	}
	if r.Names != nil {
		columns = append(columns, frame.TextColumn("survey", r.Names).Take(source))
	}
	if r.Years != nil {
		columns = append(columns, frame.NumberColumn("year", r.Years).Take(source))
	}
	for _, label := range columns {
		if at := slices.Index(table.Columns, table.Find(label.Name)); at >= 0 {
			table.Columns[at] = table.Columns[at].Renamed(frame.UnusedName(label.Name+"_field", table))
			ctx.Say(say.Note("column-renamed", "The files' own column %q is now %q.",
				say.Column(label.Name), say.Column(table.Columns[at].Name)))
		}
	}
	return columns
}

// merged joins a site's rows of one survey if they nowhere disagree. Otherwise they
// stay apart, for join to list, so the order of the files settles nothing.
func (r *stackRequest) merged(ctx *job.Context, table *frame.Frame, files []*job.Dataset) (*job.Result, error) {
	var source []int
	for k, file := range files {
		if _, err := fieldwork.IDColumn(file.Frame, "", "id", r.ID); err != nil && r.siteIDs(file.Frame) == nil {
			return nil, problem.From(err).Fix("Say which column holds the site IDs, or head it “siteID”.")
		}
		source = append(source, slices.Repeat([]int{k}, file.Len())...)
	}
	ids := table.Find(r.siteIDs(files[0].Frame).Name)
	table = withSurveys(ctx, table, ids, files, source)
	keys := visitKeys(table, ids)
	rowsOf := map[string][]int{}
	for i, key := range keys {
		rowsOf[key] = append(rowsOf[key], i)
	}
	var groups [][]int
	var disputes frame.Builder
	joined, disputed := 0, []string{}
	for i := range table.Len() {
		id := strings.TrimSpace(ids.Text(i))
		rows := rowsOf[keys[i]]
		apart := disagreeing(table, rows, ids)
		switch {
		case id != "" && apart == nil && i == rows[0]:
			groups, joined = append(groups, rows), joined+min(1, len(rows)-1)
		case id == "" || apart != nil:
			groups = append(groups, []int{i})
		}
		if id == "" || apart == nil || source[rows[0]] == source[rows[len(rows)-1]] {
			continue
		}
		if i == rows[0] {
			disputed = append(disputed, id)
		}
		for _, c := range apart {
			disputes.Row(frame.Text("siteID", id), frame.Text("column", c.Name), frame.Text("file", files[source[i]].Name), frame.Text("value", c.Text(i)))
		}
	}
	result := &job.Result{Tables: []*frame.Frame{firstValues(table, groups)}}
	result.Findings = []say.Finding{tally(table, files)}
	if joined > 0 {
		result.Findings = append(result.Findings, counted(sitesMerged, joined,
			say.F("The rows of %s agree, and were made one.", say.Count(joined, "site"))))
	}
	if len(disputed) > 0 {
		ctx.Say(say.Warning("files-disagree", "The files disagree about %s, whose rows were kept apart.",
			say.List(say.Each(say.Text, disputed))))
		result.Tables = append(result.Tables, disputes.Frame(schema.Disagreements.Name))
	}
	return result, nil
}

// disagreeing lists the columns in which the rows have more than one value.
func disagreeing(table *frame.Frame, rows []int, ids *frame.Column) (columns []*frame.Column) {
	for _, c := range table.Columns {
		given := slices.DeleteFunc(slices.Clone(rows), c.IsMissing)
		if c != ids && c.Name != correction.Confirmed && slices.ContainsFunc(given, func(i int) bool { return c.Text(i) != c.Text(given[0]) }) {
			columns = append(columns, c)
		}
	}
	return columns
}

// firstValues has a row for each group, with each column's first value that is not missing.
func firstValues(table *frame.Frame, groups [][]int) *frame.Frame {
	out := frame.New(table.Name)
	for _, c := range table.Columns {
		picked := make([]int, len(groups))
		for k, rows := range groups {
			picked[k] = rows[max(0, slices.IndexFunc(rows, func(i int) bool { return !c.IsMissing(i) }))]
		}
		if c.Name == correction.Confirmed {
			out.Columns = append(out.Columns, allConfirmed(c, groups))
			continue
		}
		out.Columns = append(out.Columns, c.Take(picked))
	}
	return out
}

// allConfirmed keeps what was confirmed in any of a group's rows.
func allConfirmed(c *frame.Column, groups [][]int) *frame.Column {
	texts := make([]string, len(groups))
	for k, rows := range groups {
		var columns []string
		for _, i := range rows {
			columns = append(columns, correction.Split(c.Text(i))...)
		}
		texts[k] = correction.Join(columns...)
	}
	return frame.TextColumn(c.Name, texts)
}
