package monitoring

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/meaning"
)

// wave is one survey of a file that holds several.
type wave struct {
	*estimates.Survey
	name string
	// rows are its sites' rows in the file.
	rows []int
}

// OccasionColumn returns the column that has one of the usual names for a year or a survey, or nil.
func OccasionColumn(table *frame.Frame) *frame.Column {
	return cmp.Or(table.Find("year", "survey", "surveyID", "yearID", "survey_year", "cycle", "wave"),
		meaning.NamedSurveyColumn(table))
}

// occasions reads the column that says which survey each row belongs to.
func occasions(ctx *job.Context, file *estimates.SurveyFile, name, flag string) (*frame.Column, error) {
	if name == "" {
		guess := OccasionColumn(file.Frame)
		if guess == nil {
			guess = meaning.Surveys(file.Frame, nil).Column
		}
		if guess == nil {
			return nil, problem.New("no column says when each site was visited").In(file.Name).For(flag).
				Fix("Choose the column from " + words.Quoted(file.Names()) + ".")
		}
		name = guess.Name
		ctx.Say(say.Note("survey-column-guessed", "The surveys were told apart by the column %q.", say.Column(name)))
	}
	if err := file.RefuseMembers(flag, name); err != nil {
		return nil, err
	}
	c, err := file.Column(name, flag)
	if err != nil {
		return nil, err
	}
	c = meaning.SurveysIn(c)
	if i := slices.Index(c.Codes, frame.Missing); i >= 0 {
		return nil, file.Fault(i, c.Name, "the %s is missing", flag).For(flag).Fix("Fill it in, or remove the row.")
	}
	return c, nil
}

func newWave(ctx *job.Context, file *estimates.SurveyFile, name string, rows []int) (*wave, error) {
	survey, err := file.Survey(ctx, rows)
	if err != nil && name != "" {
		fault := problem.From(err)
		fault.Cause = "in " + name + ", " + fault.Cause
		return nil, fault
	}
	if err != nil {
		return nil, err
	}
	survey.Name = name
	return &wave{survey, name, rows}, nil
}

// take picks the wave's values out of the file's.
func (w *wave) take(values []float64) []float64 {
	return frame.NumberColumn("", values).Take(w.rows).Values
}

// domain is nil when the wave has no site in the subpopulation.
func (w *wave) domain(p estimates.Subpopulation) *estimate.Domain {
	for _, own := range w.Subpopulations {
		if own.Type == p.Type && own.Name == p.Name {
			return w.Domain(own)
		}
	}
	return nil
}

// subpopulations lists those found in any wave, in the order of estimate's tables.
func subpopulations(file *estimates.SurveyFile, waves []*wave) []estimates.Subpopulation {
	var all []estimates.Subpopulation
	for _, p := range waves[0].Subpopulations {
		switch {
		case slices.ContainsFunc(all, func(q estimates.Subpopulation) bool { return q.Type == p.Type }):
		case p.Type == estimates.AllSites:
			all = append(all, estimates.Subpopulation{Type: p.Type, Name: p.Name})
		default:
			for _, name := range file.Classes(p.Type).Levels {
				all = append(all, estimates.Subpopulation{Type: p.Type, Name: name})
			}
		}
	}
	return all
}

// measures are the variables of a request.
type measures struct {
	Var         []string `flag:"var" label:"Variables" column:"any" required:"true" help:"Choose what to follow: numbers give means, and text gives proportions."`
	Categorical []string `flag:"categorical" label:"Numbers that are classes" column:"any" group:"More settings" help:"Variables whose numbers are codes, to be estimated as proportions."`
}

func (m *measures) read(ctx *job.Context, file *estimates.SurveyFile) ([]*estimates.Variable, error) {
	var coded []*frame.Column
	for _, name := range m.Categorical {
		c, err := file.Column(name, "categorical")
		if err != nil {
			return nil, err
		}
		coded = append(coded, c)
	}
	var variables []*estimates.Variable
	for _, name := range m.Var {
		c := file.Find(name)
		v, err := file.Variables(c, slices.Contains(coded, c))
		if err != nil {
			return nil, err
		}
		variables = append(variables, v...)
		warnOfMissing(ctx, c)
	}
	return variables, nil
}

func warnOfMissing(ctx *job.Context, c *frame.Column) {
	missing := 0
	for i := range c.Len() {
		if c.IsMissing(i) {
			missing++
		}
	}
	if missing > 0 {
		ctx.Say(say.Warning("values-missing",
			"The column %q is empty in %s, which its estimates leave out. If those sites differ from the "+
				"others, the results are biased.%> Fill in any values that you have.", say.Column(c.Name),
			say.Count(missing, "row")))
	}
}

// identify numbers the site of each row of the file, or returns nil when no column of IDs is named or
// found. Separate draws reuse IDs, so rows far apart are different sites whatever they are called.
func identify(ctx *job.Context, file *estimates.SurveyFile, name string, perWave int) (sites []int, ids *frame.Column, err error) {
	if ids, err = fieldwork.IDColumn(file.Frame, name, "id"); err != nil {
		if name == "" {
			err = nil
		}
		return nil, nil, err
	}
	apart := func(int, int) bool { return false }
	if g := file.Geometry; g != nil {
		box := g.Bounds()
		spacing := frame.Distance(box.Width(), box.Height()) / math.Sqrt(float64(2*perWave))
		apart = func(i, j int) bool { return frame.Distance(g.X[i]-g.X[j], g.Y[i]-g.Y[j]) > spacing/2 }
	}
	sites, firstRows := make([]int, file.Len()), map[string][]int{}
	var moved []string
	for i := range sites {
		id := ids.Text(i)
		if id == "" {
			return nil, nil, file.Fault(i, ids.Name, "the site has no ID").For("id").Fix("Give every site an ID, the same at each visit.")
		}
		if at := slices.IndexFunc(firstRows[id], func(j int) bool { return !apart(i, j) }); at >= 0 {
			sites[i] = firstRows[id][at]
			continue
		}
		if sites[i], firstRows[id] = i, append(firstRows[id], i); len(firstRows[id]) == 2 {
			moved = append(moved, id)
		}
	}
	if len(moved) > 0 {
		ctx.Say(say.Warning("ids-far-apart",
			"Some IDs stand for places far apart, which were treated as different sites: %s.%> If they are the "+
				"same sites, correct their coordinates. If not, choose another column of IDs%s.",
			say.List(say.Each(say.Text, moved)), say.Setting("id")))
	}
	return sites, ids, nil
}

// places maps each of the wave's sites to its place in the wave, and refuses a second visit.
func (w *wave) places(file *estimates.SurveyFile, sites []int, ids *frame.Column) (map[int]int, error) {
	places := make(map[int]int, len(w.rows))
	for k, i := range w.rows {
		if _, twice := places[sites[i]]; twice {
			return nil, file.Fault(i, ids.Name, "the site %q appears twice in %s", ids.Text(i), w.name).For("id").
				Fix("Keep one row for each site in each survey: the first visit, or the mean of the visits.")
		}
		places[sites[i]] = k
	}
	return places, nil
}

// link follows places through the waves. Sites numbers the place of each row of the file; if it is nil, no place
// was visited twice.
func link(file *estimates.SurveyFile, waves []*wave, sites []int) *estimate.Places {
	if sites == nil {
		sites = slice.Sequence(file.Len())
	}
	var surveys []*estimate.Estimator
	var keys [][]int
	for _, w := range waves {
		surveys = append(surveys, w.Estimator)
		keys = append(keys, slice.Take(sites, w.rows))
	}
	places := estimate.NewPlaces(surveys, keys)
	if !slices.ContainsFunc(waves, func(w *wave) bool { return w.panels() == nil }) {
		for _, w := range waves {
			places.Panels = append(places.Panels, w.panels())
		}
	}
	return places
}

// panels names each site's panel, or is nil if the sites were not drawn in panels.
func (w *wave) panels() []string {
	column := w.Find(sitefile.Panel)
	if column == nil {
		return nil
	}
	names := make([]string, w.Len())
	for i := range names {
		names[i] = column.Text(i)
	}
	if !slices.ContainsFunc(names, func(name string) bool { return name != "" }) {
		return nil
	}
	return names
}

// report adds the waves' warnings and methods to a result. Their sentences on the design would differ
// only in the number of sites, so the last wave's stand for all.
func report(ctx *job.Context, result *job.Result, waves []*wave) {
	last := waves[len(waves)-1]
	for _, w := range waves[:len(waves)-1] {
		w.Report(ctx, &job.Result{})
	}
	last.Report(ctx, result)
	if len(waves) > 1 {
		result.Methods[0] = "Each survey was estimated by itself; the last is " + last.name + ". " + result.Methods[0]
	}
}
