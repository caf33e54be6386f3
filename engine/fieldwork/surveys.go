package fieldwork

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
)

// withSurveyGuessed names the column of surveys where sites were revisited, unless one was chosen.
func (r *adjustRequest) withSurveyGuessed(ctx *job.Context, sites *frame.Frame) *adjustRequest {
	ids, err := IDColumn(sites, r.ID, "id")
	if r.Survey != "" || err != nil {
		return r
	}
	guessed := *r
	if surveys := meaning.Revisits(sites, ids); surveys != nil {
		guessed.Survey = surveys.Name
		ctx.Say(say.Note("survey-column-guessed", "The surveys were told apart by the column %q%s.",
			say.Column(surveys.Name), say.Setting("survey")))
	}
	return &guessed
}

// eachSurvey adjusts every survey of a stacked table by itself, and stacks the tables again.
func (r *adjustRequest) eachSurvey(ctx *job.Context, data *job.Dataset) (*job.Result, error) {
	surveys, err := data.Column(r.Survey, "survey")
	if err != nil {
		return nil, err
	}
	c := surveys.Categories()
	if err := r.refuseUndated(ctx, data.Frame, c); err != nil {
		return nil, err
	}
	all, parts, set := &job.Result{}, map[string][]*frame.Frame{}, map[string]bool{}
	var order []string
	for code, rows := range c.Groups() {
		name, part, one := c.Levels[code], *data, *r
		if part.Frame = data.Take(rows); data.Plane != nil {
			part.Plane = data.Plane.Take(rows)
		}
		one.Set = r.setAmong(part.Frame, set)
		var result *job.Result
		subject := say.F("%s %s", say.Column(words.Capital(c.Name)), say.Class(name))
		ctx.Within(subject, func() { result, err = one.one(ctx, &part) })
		if err != nil {
			fault := problem.From(err)
			fault.Cause = "in " + c.Name + " " + name + ", " + fault.Cause
			return nil, fault
		}
		all.Findings = append(all.Findings, ofSurvey(result.Findings, name, subject)...)
		all.Methods = append(all.Methods, subject.String()+": "+strings.Join(result.Methods, " "))
		for _, table := range result.Tables {
			if parts[table.Name] == nil {
				order = append(order, table.Name)
			}
			if table.Name != "sites" {
				table.Columns = slices.Insert(table.Columns, 0, surveys.Take(slices.Repeat(rows[:1], table.Len())))
			}
			parts[table.Name] = append(parts[table.Name], table)
		}
	}
	if at := slices.IndexFunc(r.Set, func(item string) bool { return !set[item] }); at >= 0 {
		return nil, problem.New("%q names no site", r.Set[at]).In(data.Name).For("set").Fix("Check the ID, or clear the statuses set by hand.")
	}
	for _, name := range order {
		all.Tables = append(all.Tables, frame.Stack(name, parts[name]...))
	}
	return all, nil
}

// ofSurvey marks findings as those of one survey, and gives the first the sentences of them all.
func ofSurvey(findings []say.Finding, name string, subject say.Phrase) []say.Finding {
	var sentences []say.Phrase
	for k := range findings {
		sentences = append(sentences, findings[k].Text)
		findings[k].Survey = name
		findings[k].Text = nil
	}
	findings[0] = findings[0].Said("%s: %s", subject, say.Join(" ", sentences...))
	return findings
}

// setAmong keeps the statuses set by hand whose sites are in one survey, and records them as used.
func (r *adjustRequest) setAmong(sites *frame.Frame, used map[string]bool) (items []string) {
	ids, err := IDColumn(sites, r.ID, "id")
	for _, item := range r.Set {
		id := strings.TrimSpace(item[:max(0, strings.LastIndex(item, "="))])
		if err != nil || slices.Contains(ids.Categories().Levels, id) {
			items, used[item] = append(items, item), true
		}
	}
	return items
}

// refuseUndated allows rows of no survey only where they have no status, as unused replacements have not.
func (r *adjustRequest) refuseUndated(ctx *job.Context, sites *frame.Frame, c *frame.Column) error {
	status, err := r.column(ctx, sites)
	var undated []int
	for i := 0; err == nil && i < c.Len(); i++ {
		if !c.IsMissing(i) {
			continue
		}
		if undated = append(undated, sites.SourceRow(i)); status != nil && !status.IsMissing(i) {
			return sites.Fault(i, c.Name, "the site has a status but no survey").For("survey").Fix("Fill it in, or remove the row.")
		}
	}
	if len(undated) == c.Len() {
		return problem.New("the column is empty").In(sites.Name).At(0, c.Name).For("survey").Fix("Choose the column that tells the surveys apart.")
	} else if undated != nil {
		ctx.Say(say.Note("rows-without-survey",
			"Rows that belong to no survey were left out: %s.", say.Rows(undated)))
	}
	return err
}
