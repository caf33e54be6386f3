package crews

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/internal/workspace"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/internal/crew"
	"quadrat/internal/schema"
)

// office keeps a survey's visits in one crew file of the project, its records. Each file that comes back is
// folded into it, without the crews' positions.
type office struct {
	// file and fault were made from what key names.
	key   string
	file  crew.File
	fault error
	// draft is what is being typed, and drafted names the site and the visits that it was begun from.
	draft   crew.Visit
	drafted string
	member  string
}

func recordsOf(v *workbench.View) (project.File, bool) {
	return v.Project().File(v.Project().Settings[project.StepID(deskTool, v.Survey().ID)][job.MainInput])
}

// current is the survey's sites under the plan as it stands, with all their visits.
func (o *office) current(v *workbench.View) (crew.File, error) {
	if v.Sites() == nil {
		return crew.File{}, problem.New("this survey has no sites yet").Fix("Draw them first.")
	}
	plan := planOf(v)
	records, kept := recordsOf(v)
	drawn, _ := v.Sites().LastRun()
	if key := strings.Join([]string{v.Survey().ID, titleOf(v), plan.String(), drawn.Result, records.Checksum}, " "); key != o.key {
		o.key = key
		o.file, o.fault = plan.File(schema.Sites.Of(v.Sites().Result()), v.Survey().ID, titleOf(v))
		if o.fault == nil && kept {
			o.file, o.fault = folded(o.file, records.Name, workspace.Of(v).Contents(records))
		}
	}
	return o.file, o.fault
}

func folded(all crew.File, name string, data []byte) (crew.File, error) {
	f, err := crew.Read(name, data)
	if err == nil {
		err = f.Within(all.Sites)
	}
	if err == nil {
		f.Edition = all.Edition // The planner's own form and shares hold.
		f, err = crew.Merge(all, f.WithoutPlaces())
	}
	if err != nil {
		return all, problem.From(err).In(name)
	}
	return f, nil
}

// store makes a file the survey's records. From then on the plan is binding.
func store(v *workbench.View, f crew.File) error {
	if err := f.Form.Check(); err != nil {
		return err
	}
	records, _ := recordsOf(v)
	name, plan := cmp.Or(records.Name, v.Project().FreeName(v.Own("crew-records.csv"))), planOf(v).HandedOut(f, time.Now())
	f.Edition = plan.Edition
	workspace.Of(v).Change(withPlan(v, workspace.Of(v).WithContents(name, f.Bytes()), plan).WithSettings(v.Step(), job.Options{job.MainInput: name}))
	return nil
}

// record stores a file, and sets its results flowing to the weights.
func record(v *workbench.View, f crew.File) (stored bool) {
	workspace.Of(v).Together(func() {
		err := store(v, f)
		if stored = err == nil; stored {
			passOn(v)
		} else {
			v.Alert(err)
		}
	})
	return stored
}

// passOn runs each step from the records to the weights that has not run yet. The others follow unasked.
func passOn(v *workbench.View) {
	if v.Result() == nil {
		v.Run()
	}
	run, ran := v.LastRun()
	join := v.Of("join")
	if names := fieldwork.ResultsFiles(join); ran && !slices.Contains(names, run.Output) {
		fieldwork.UseResults(join, append(names, run.Output))
	}
	for _, next := range []*workbench.View{join, v.Of("adjust")} {
		if ran && next.Result() == nil {
			next.Run()
		}
	}
}

func (o *office) ensureRecords(v *workbench.View) {
	if _, kept := recordsOf(v); kept {
		return
	}
	f, err := o.current(v)
	if err == nil {
		err = store(v, f)
	}
	if err != nil {
		v.Fail(err)
	}
}

// refresh brings the records up to a plan that was handed out again, as with more replacements.
func (o *office) refresh(v *workbench.View) {
	records, kept := recordsOf(v)
	if f, err := o.current(v); kept && err == nil && f.Form.Check() == nil {
		if data := f.Bytes(); !slices.Equal(data, workspace.Of(v).Contents(records)) {
			workspace.Of(v).Change(workspace.Of(v).WithContents(records.Name, data))
		}
	}
}

// offerToJoin takes results that came in any other form on to the screen that reads them.
func offerToJoin(v *workbench.View, tables []ui.File) {
	v.Ask("Add to Field results?", func() ui.Node {
		return g.Group{
			h.P(g.Text(tables[0].Name + " did not come from Quadrat’s crew screen. Spreadsheets, and " +
				"exports from ODK, Kobo or Survey123, are read under Field results. After that, “Statuses and " +
				"weights” shows each crew’s progress.")),
			ui.Row(ui.Button("Add to Field results", func() {
				v.CloseDialog()
				join := v.Of("join")
				join.Show()
				fieldwork.TakeResults(join, tables)
			}, ui.Primary()))}
	})
}

// receive merges every file that it can, and says which it could not.
func (o *office) receive(v *workbench.View, files []ui.File) {
	before, err := o.current(v)
	if err != nil {
		v.Alert(err)
		return
	}
	all := before
	var merged, refusals []string
	var tables []ui.File
	for _, file := range files {
		var data []byte
		err := formats.CheckSize(file.Name, int(file.Size))
		if err == nil {
			data, err = file.Read()
		}
		if err == nil {
			all, err = folded(all, file.Name, data)
		}
		switch {
		case err == nil:
			merged = append(merged, file.Name)
		case problem.From(err).ID == crew.NotCrewFile:
			tables = append(tables, ui.FileOf(file.Name, data))
		default:
			refusals = append(refusals, err.Error())
		}
	}
	if tables != nil {
		offerToJoin(v, tables)
	}
	if merged == nil && refusals == nil {
		return
	}
	news := 0
	for i, s := range all.Sites {
		if !crew.SameVisits(s.Visits, before.Sites[i].Visits) {
			news++
		}
	}
	if news > 0 && !record(v, all) {
		return
	}
	said := fmt.Sprintf("%s brought news of %s.", words.List(merged), words.Count(news, all.RowNoun()))
	if news == 0 {
		said = "There was nothing new in " + words.List(merged) + "."
	}
	if v.Tell(said); refusals != nil {
		if merged != nil {
			refusals = append(refusals, said)
		}
		v.Alert(problem.New("%s", strings.TrimSuffix(strings.Join(refusals, " "), ".")))
	}
}
