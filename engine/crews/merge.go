// Package crews has the command that merges crew files.
package crews

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{job.NewCommand("merge", "Merge crew files into one table of results, and show progress", &mergeRequest{})}
}

type mergeRequest struct {
	Input   job.Input `flag:"input" label:"Crew files" help:"Any number, in any order. A file may be given twice." required:"true"`
	Further job.FurtherInputs
	Sites   job.Input `flag:"sites" label:"Sites" help:"The sites as they were drawn. A crew file from any other draw is refused."`
}

func (r *mergeRequest) Run(ctx *job.Context) (*job.Result, error) {
	all, err := r.merged(ctx)
	if err != nil {
		return nil, err
	}
	disagreements, disputed := disagreementsOf(all)
	checks := checksOf(all)
	strata, shares := progressOf(all)
	result := &job.Result{Findings: []say.Finding{strata.tally(all.RowNoun()), strata.outlook(all.RowNoun())},
		Tables: []*frame.Frame{withQueries(all.WithMembers(all.Results().With(all.Units()...)), all),
			strata.table(schema.StrataProgress.Name), shares.table(schema.CrewsProgress.Name), disagreements, checks, visitsOf(all)},
		Figures: []*frame.Frame{statesOf(all)}}
	result.Tables = slices.DeleteFunc(result.Tables, func(table *frame.Frame) bool { return table.Len() == 0 })
	if disputed != nil {
		ctx.Say(say.Warning("entries-disagree",
			"The entries for %s disagree. Weights cannot be adjusted until that is settled.",
			say.List(say.Each(say.Text, disputed))))
	}
	if checks.Len() > 0 {
		ctx.Say(say.Warning("entries-to-check", "%s a look, and nothing was changed: see the table of checks.",
			say.Count(checks.Len(), "entry needs", "entries need")))
	}
	return result, nil
}

func (r *mergeRequest) merged(ctx *job.Context) (all crew.File, err error) {
	var drawn crew.File
	if r.Sites.Given() {
		sites, err := ctx.Load(r.Sites)
		if err != nil {
			return all, err
		}
		if drawn, err = crew.SitesOf(sites.Frame, nil); err != nil {
			return all, problem.From(err).For("sites")
		}
	}
	for k, input := range append([]job.Input{r.Input}, r.Further...) {
		f, err := crew.Read(input.File.Name, input.File.Data)
		if err == nil && r.Sites.Given() {
			err = f.Within(drawn.Sites)
		}
		if err == nil && k > 0 {
			f, err = crew.Merge(all, f)
		}
		if all = f; err != nil {
			return all, problem.From(err).In(input.File.Name).For(job.MainInput)
		}
	}
	if absent := len(drawn.Sites) - len(all.Sites); absent > 0 {
		ctx.Say(say.Note("sites-in-no-file", "No file has %s of the survey, so progress leaves them out.",
			say.Count(absent, all.RowNoun())))
	}
	return all, nil
}

// disagreementsOf has a row for each entry's value in each column that is disputed.
func disagreementsOf(f crew.File) (_ *frame.Frame, disputed []string) {
	var table frame.Builder
	for _, s := range f.Sites {
		accounts := f.Form.Accounts(s)
		if len(accounts) < 2 {
			continue
		}
		disputed = append(disputed, s.ID)
		for j, name := range f.Form.Headings() {
			if !slices.ContainsFunc(accounts, func(v crew.Visit) bool { return f.Form.Cells(v)[j] != f.Form.Cells(accounts[0])[j] }) {
				continue
			}
			for _, v := range accounts {
				table.Row(frame.Text(sitefile.ID, s.ID), frame.Text("column", name), frame.Text("entered_by", v.By), frame.Text("value", f.Form.Cells(v)[j]))
			}
		}
	}
	return table.Frame("disagreements"), disputed
}

// checksOf lists what a crew was warned of and kept, and what was entered but is in no result.
func checksOf(f crew.File) *frame.Frame {
	var table frame.Builder
	for _, s := range f.Sites {
		for _, v := range f.Form.Accounts(s) {
			var queries []string
			for _, field := range f.Form.Fields {
				if query := field.Query(v.Value(field)); query != "" {
					queries = append(queries, field.Name+": "+query)
				}
			}
			queries = append(queries, f.Form.List.Queries(v)...)
			if lacking := f.Form.Lacking(v); lacking != nil {
				queries = append(queries, "Still needed: "+strings.Join(lacking, ", ")+".")
			}
			for _, query := range append(queries, visitQueries(f.Form, s, v)...) {
				table.Row(frame.Text(sitefile.ID, s.ID), frame.Text("entered_by", v.By), frame.Text("problem", query))
			}
		}
		for _, v := range s.Visits {
			for _, remark := range f.Form.Unused(v) {
				table.Row(frame.Text(sitefile.ID, s.ID), frame.Text("entered_by", v.By), frame.Text("problem", remark))
			}
		}
	}
	return table.Frame(schema.Checks.Name)
}

func visitsOf(f crew.File) *frame.Frame {
	var table frame.Builder
	for _, s := range f.Sites {
		for _, v := range s.Visits {
			distance := math.NaN()
			if v.Distance != nil {
				distance = *v.Distance
			}
			table.Row(frame.Text(sitefile.ID, s.ID), frame.Text("entered_by", v.By), frame.Text("status", v.Status),
				frame.Text("time", v.Time), frame.Number("metres_from_site", distance))
		}
	}
	return table.Frame("visits")
}

// statesOf maps the sites that are in play. Fixed levels keep each state's colour through the season.
func statesOf(f crew.File) *frame.Frame {
	q, states := f.Queue(), &frame.Column{Name: "status", Levels: []string{crew.Sampled, crew.NonTarget, crew.NoAccess, "To visit", sitefile.Disputed}}
	f.Sites = slices.DeleteFunc(slices.Clone(f.Sites), func(s crew.Site) bool { return s.Status() == "" && !q.Due[s.ID] })
	for _, s := range f.Sites {
		state := s.Status()
		if len(f.Form.Accounts(s)) > 1 {
			state = sitefile.Disputed
		} else if state == "" {
			state = "To visit"
		}
		states.Codes = append(states.Codes, int32(slices.Index(states.Levels, state)))
	}
	return &frame.Frame{Name: schema.States.Name, Geometry: f.Places(), Columns: []*frame.Column{f.IDs(), states}}
}
