package prepare

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
)

// group merges a column's values. Like cross and classify, it returns the strata and what it did.
func (r *request) group(ctx *job.Context, table *frame.Frame, _ []float64) (*frame.Column, say.Phrase, error) {
	column, err := table.Column(r.Group, "group")
	if err != nil {
		return nil, nil, err
	}
	column = column.Categories()
	groups, rest := make([]string, len(column.Levels)), ""
	var said []say.Phrase
	for _, item := range r.Into {
		cut := strings.LastIndex(item, "=")
		value, group := strings.TrimSpace(item[:max(cut, 0)]), strings.TrimSpace(item[cut+1:])
		moved := say.Class(value)
		switch at := findLevel(column.Levels, value); {
		case value == "" || group == "":
			return nil, nil, problem.New("%q is not a value and its group", item).For("into").
				Fix("Write each as Pine=Forest.")
		case value == "*":
			rest = group
			moved = say.Words("all others")
		case at < 0:
			warnOfAbsent(ctx, column, value)
			continue
		case groups[at] != "" && groups[at] != group:
			return nil, nil, problem.New("%q is in both %q and %q", value, groups[at], group).For("into").
				Fix("Give it one group.")
		default:
			groups[at] = group
		}
		said = append(said, say.F("%s into %s", moved, say.Class(group)))
	}
	texts := make([]string, column.Len())
	for i, code := range column.Codes {
		switch {
		case code != frame.Missing && groups[code] != "":
			texts[i] = groups[code]
		case rest != "":
			texts[i] = rest
		default:
			texts[i] = column.Text(i)
		}
	}
	warnOfNoStratum(ctx, table, texts)
	return frame.TextColumn("", texts), say.F("Grouped %s (%s)", say.Column(column.Name), say.Join("; ", said...)), nil
}

// cross makes a stratum of each combination that occurs.
func (r *request) cross(ctx *job.Context, table *frame.Frame, _ []float64) (*frame.Column, say.Phrase, error) {
	if len(r.Cross) < 2 {
		return nil, nil, problem.New("crossing needs two columns or more").For("cross").Fix("Choose another.")
	}
	columns, err := columnsNamed(table, r.Cross, "cross")
	if err != nil {
		return nil, nil, err
	}
	texts, values := make([]string, table.Len()), make([]string, len(columns))
	for i := range texts {
		for k, c := range columns {
			values[k] = c.Text(i)
		}
		if !slices.Contains(values, "") {
			texts[i] = strings.Join(values, " × ")
		}
	}
	warnOfNoStratum(ctx, table, texts)
	strata := frame.TextColumn("", texts)
	return strata, say.F("Crossed %s into %s", columnList(r.Cross),
		say.Count(len(strata.Levels), "stratum", "strata")), nil
}

func columnsNamed(table *frame.Frame, names []string, flag string) ([]*frame.Column, error) {
	columns := make([]*frame.Column, len(names))
	for k, name := range names {
		var err error
		if columns[k], err = table.Column(name, flag); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

func warnOfNoStratum(ctx *job.Context, table *frame.Frame, strata []string) {
	var rows []int
	for i, stratum := range strata {
		if stratum == "" {
			rows = append(rows, i)
		}
	}
	if len(rows) > 0 {
		ctx.Say(say.Warning("rows-without-stratum", "A value is missing in %s (%s), so there is no stratum there.%> "+
			"Leave such rows out by a rule, or group them.", say.Count(len(rows), "row"), rowsOf(table, rows)))
	}
}
