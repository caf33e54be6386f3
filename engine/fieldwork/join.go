package fieldwork

import (
	"fmt"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

type joinRequest struct {
	Input     job.Input `flag:"input" label:"Sites" help:"The sites as they were drawn, with their weights." required:"true"`
	Results   job.Input `flag:"results" label:"Field results" help:"Choose a table with a site ID and the measurements in each row." required:"true"`
	ID        string    `flag:"id" blank:"Automatic" label:"Site ID in the sites" column:"any" group:"More settings" help:"Guessed from the usual names, or from the values."`
	ResultsID string    `flag:"results-id" blank:"Automatic" label:"Site ID in the results" column:"any" of:"results" help:"Guessed from the usual names, or from the values."`
	Repeats   string    `flag:"repeats" label:"Sites with several rows" default:"omit" help:"What the rows are that share an ID."`
	Loose     bool      `flag:"loose" label:"Match IDs loosely" help:"Ignore case, punctuation and leading zeros, so that “site 1” is Site-01."`

	memberOptions `when:"repeats=members"`
}

// Choices explains the ways to treat repeated IDs.
func (*joinRequest) Choices(flag string) []job.Choice {
	if flag != "repeats" {
		return nil
	}
	return []job.Choice{
		{Value: "omit", Label: "Leave them empty", Hint: "Until you know which row is right."},
		{Value: "first", Label: "Use the first row", Hint: "When later rows are quality checks."},
		{Value: "last", Label: "Use the last row", Hint: "When later rows are corrections."},
		{Value: "mean", Label: "Average the rows", Hint: "For replicates. Text that differs is left empty."},
		{Value: "all", Label: "Keep every row", Hint: "For visits in different years, to estimate change or trend."},
		{Value: "members", Label: "Each row is a member of its site",
			Hint: "For a list of trees, households or fish. A sampled site with no row counts as having none."},
	}
}

// joining is a join under way.
type joining struct {
	*joinRequest
	ctx                *job.Context
	sites, results     *job.Dataset
	file               *sitefile.File
	siteIDs, resultIDs *frame.Column
	// listed names the columns that describe members, where the results say which those are.
	listed []string
	// rows lists each site's rows in the results.
	rows     [][]int
	problems frame.Builder
	// named lists, for each kind of problem, the IDs that have it.
	named map[string][]string
	// revisited counts the sites whose rows were kept as visits.
	revisited int
	// composites counts the rows of the results, where each was given to all the cores of a composite.
	composites int
}

// The kinds of problem.
const (
	noID           = "no ID"
	noSuchSite     = "no such site"
	looseMatch     = "matched loosely"
	repeatedID     = "repeated"
	duplicate      = "duplicate row"
	withoutRows    = "no results"
	withoutMembers = "no members"
)

func (r *joinRequest) Run(ctx *job.Context) (result *job.Result, err error) {
	j := &joining{joinRequest: r, ctx: ctx, named: map[string][]string{}}
	if j.sites, err = ctx.Load(r.Input); err != nil {
		return nil, err
	}
	if j.file, err = sitefile.Read(j.sites.Frame); err != nil {
		return nil, err
	}
	results := r.Results
	// Results are matched by ID, and a form records no position at a site that was not sampled.
	results.Revise = func(warning say.Message) say.Message {
		if warning.ID == "coordinate-missing" || warning.ID == "shape-missing" {
			return say.Message{}
		}
		return warning
	}
	if j.results, err = ctx.Load(results); err != nil {
		return nil, err
	}
	if err := j.keyToRows(); err != nil {
		return nil, err
	}
	j.readListed()
	j.results = decoded(j.results, j.sites.Frame)
	if j.siteIDs, j.resultIDs, err = JoinKeys(j.sites.Frame, j.results.Frame, r.ID, r.ResultsID); err != nil {
		return nil, err
	}
	if err := j.readSelected(); err != nil {
		return nil, err
	}
	if err := j.match(); err != nil {
		return nil, err
	}
	ctx.Say(say.Note("id-columns-matched",
		"%q in %s was matched with %q in %s.", say.Column(j.resultIDs.Name), say.File(j.results.Name),
		say.Column(j.siteIDs.Name), say.File(j.sites.Name)))
	if r.Repeats == string(meaning.Members) {
		return j.joinMembers()
	}
	survey := j.table(j.settle())
	j.suggestMembers()
	j.warn()
	result = &job.Result{Findings: []say.Finding{j.finding()}, Tables: []*frame.Frame{survey, j.problemsTable()}}
	result.Figures = []*frame.Frame{j.mapped()}
	if j.revisited > 0 {
		ctx.Say(say.Note("sites-revisited", "%s%> Each visit has its own row.", j.revisits()))
	}
	j.check(result)
	return result, nil
}

func (j *joining) match() error {
	exact, err := indexSites(j.sites.Frame, j.siteIDs)
	if err != nil {
		return err
	}
	var alike map[string][]int
	j.rows = make([][]int, j.sites.Len())
	matched, likeness := 0, ""
	for row := range j.results.Len() {
		id := idAt(j.resultIDs, row)
		site, found := exact[id]
		if !found && alike == nil {
			alike = j.looseIndex()
		}
		switch {
		case found:
		case id == "":
			j.report(noID, "row "+words.Int(j.results.SourceRow(row)), []int{row}, "Not used.")
		case len(alike[looseID(id)]) != 1:
			j.report(noSuchSite, id, []int{row}, "Not used.")
		case j.Loose:
			site, found = alike[looseID(id)][0], true
			j.report(looseMatch, id, []int{row}, "Joined to "+idAt(j.siteIDs, site)+".")
		default:
			likeness = idAt(j.siteIDs, alike[looseID(id)][0])
			j.report(noSuchSite, id, []int{row}, "Not used. Loose matching would join it to "+likeness+".")
		}
		if found {
			j.rows[site], matched = append(j.rows[site], row), matched+1
		}
	}
	if matched > 0 {
		return nil
	}
	fault := problem.New("none of its IDs is that of a site in %s", j.sites.Name).In(j.results.Name).At(0, j.resultIDs.Name)
	if likeness != "" {
		return fault.For("loose").Fix("They are written a little differently from IDs such as " + likeness + ": match them loosely.")
	}
	return fault.For("results-id").Fix("Choose the column that holds the sites' IDs, and check that the results belong to these sites.")
}

func (j *joining) looseIndex() map[string][]int {
	index := map[string][]int{}
	for i := range j.sites.Len() {
		key := looseID(idAt(j.siteIDs, i))
		index[key] = append(index[key], i)
	}
	return index
}

// settle gives each row of the joined table its site, and the rows of the results that it draws on.
func (j *joining) settle() (sites []int, sources [][]int) {
	resting := j.resting()
	for site, rows := range j.rows {
		id, groups := idAt(j.siteIDs, site), [][]int{rows}
		switch {
		case resting[site]:
		case len(rows) == 0 && !j.file.Uses[site].IsReplacement() && !LostBefore(j.sites.Frame, site):
			j.report(withoutRows, id, nil, "Kept, with empty results.")
		case len(rows) > 1 && j.identical(rows):
			groups[0] = rows[:1]
			j.report(duplicate, id, rows, "The rows are the same, and were used once.")
		case len(rows) > 1 && j.Repeats == string(meaning.Visits):
			groups = slices.Collect(slices.Chunk(rows, 1))
			j.revisited++
		case len(rows) > 1:
			groups = j.repeated(rows)
			j.report(repeatedID, id, rows, j.repeatsOutcome())
		}
		for _, group := range groups {
			sites, sources = append(sites, site), append(sources, group)
		}
	}
	return sites, sources
}

// resting marks the sites of panels that have no results at all, and so are taken not to be due yet.
func (j *joining) resting() []bool {
	statuses := slices.Repeat([]adjust.Status{adjust.NotEvaluated}, len(j.rows))
	for site, rows := range j.rows {
		if len(rows) > 0 {
			statuses[site] = adjust.Sampled
		}
	}
	resting := j.file.Resting(statuses)
	if slices.Contains(resting, true) {
		j.ctx.Say(say.Note("panels-not-due", "Panels that have no results at all were taken not to be due yet."))
	}
	return resting
}

func (j *joining) revisits() say.Phrase {
	return say.F("%s revisited.", say.Count(j.revisited, "site was", "sites were"))
}

// suggestMembers is for a list of trees or households that was joined as if its rows were visits or readings.
func (j *joining) suggestMembers() {
	isSettled := j.leftEmpty()+j.revisited == 0
	if isSettled || meaning.Repeats(j.results.Frame, j.resultIDs).Kind != meaning.Members {
		return
	}
	j.ctx.Say(say.Warning("rows-may-be-members",
		"The rows of %s look like a list of each site's %s.%> If they are, join them as members, which gives each "+
			"its right weight and counts sites with none%s.", say.File(j.results.Name),
		say.Text(meaning.MemberName(j.results.Frame, "")), say.Set("repeats", string(meaning.Members))))
}

func (j *joining) identical(rows []int) bool {
	return !slices.ContainsFunc(j.results.Columns, func(c *frame.Column) bool {
		return c != j.resultIDs && slices.ContainsFunc(rows, func(i int) bool { return c.Text(i) != c.Text(rows[0]) })
	})
}

func (j *joining) repeated(rows []int) [][]int {
	switch j.Repeats {
	case "first":
		return [][]int{rows[:1]}
	case "last":
		return [][]int{rows[len(rows)-1:]}
	case "mean":
		return [][]int{rows}
	}
	return [][]int{nil}
}

func (j *joining) repeatsOutcome() string {
	return map[string]string{
		"omit":  "The results were left empty: mend the file, or say which row to use.",
		"first": "The first row was used.",
		"last":  "The last row was used.",
		"mean":  "Numbers were averaged, and text that differs was left empty.",
		"members": "The site was submitted more than once, so its results were left empty. " +
			"Reject or delete the wrong submission, and export again.",
	}[j.Repeats]
}

func (j *joining) report(kind, id string, rows []int, outcome string) {
	numbers := make([]string, len(rows))
	for k, i := range rows {
		numbers[k] = fmt.Sprint(j.results.SourceRow(i))
	}
	j.named[kind] = append(j.named[kind], id)
	if kind == noID {
		id = ""
	}
	j.problems.Row(frame.Text("problem", kind), frame.Text("siteID", id), frame.Text("rows", strings.Join(numbers, ", ")), frame.Text("outcome", outcome))
}

func (j *joining) problemsTable() *frame.Frame {
	if j.problems.Len() > 0 {
		return j.problems.Frame(schema.Problems.Name)
	}
	empty := frame.New(schema.Problems.Name)
	for _, name := range []string{"problem", "siteID", "rows", "outcome"} {
		empty.Columns = append(empty.Columns, frame.TextColumn(name, nil))
	}
	return empty
}

func (j *joining) warn() {
	file := say.File(j.results.Name)
	for _, w := range []struct {
		kind, id      string
		opening, then say.Phrase
	}{
		{noSuchSite, "results-match-no-site",
			say.F("These IDs in %s match no site, and their rows were not used", file),
			say.F("%>Correct any that are mistyped, and join again.")},
		{noID, "results-without-id",
			say.F("These rows of %s have no ID, and were not used", file),
			say.F("%>Give each row its site's ID, and join again.")},
		{repeatedID, "results-disagree",
			say.F("These IDs have rows that disagree in %s", file), say.Words(j.repeatsOutcome())},
		{duplicate, "results-duplicated",
			say.F("These IDs have the same row more than once in %s", file),
			say.F("It was used once.")},
		{looseMatch, "results-matched-loosely", say.F("These IDs matched a site only loosely"),
			say.F("%>Check that each is the site that was meant.")},
		{withoutRows, "base-sites-without-results",
			say.F("These base sites have no row in %s", file),
			say.F("%>If their results are still to come, add those when they arrive. If the sites were lost, give " +
				"them a status and adjust the weights, or totals will be too low.")},
	} {
		ids := j.named[w.kind]
		if len(ids) == 0 {
			continue
		}
		text := say.F("%s: %s.", w.opening, say.List(say.Each(say.Text, ids)))
		message := say.Warning(w.id, "%s", say.Join(" ", text, w.then))
		if w.kind == duplicate {
			message.Level = say.NoteLevel
		}
		j.ctx.Say(message)
	}
}

func (j *joining) finding() say.Finding {
	matched := 0
	for _, rows := range j.rows {
		matched += min(len(rows), 1)
	}
	unmatched := len(j.named[noSuchSite]) + len(j.named[noID])
	repeated := len(j.named[repeatedID]) + len(j.named[duplicate])
	verdict := say.F("Every row matched a site, and no ID is repeated.")
	if j.revisited > 0 {
		verdict = say.F("Every row matched a site.")
	}
	if unmatched+repeated > 0 {
		verdict = say.F("To check: %s and %s.",
			say.Count(unmatched, "unmatched row"), say.Count(repeated, "repeated ID"))
	}
	if j.revisited > 0 {
		verdict = say.Join(" ", verdict, j.revisits())
	}
	if empty := j.emptyRows(); empty > 0 {
		verdict = say.F("%s nothing filled in. %s", say.Count(empty, "row has", "rows have"), verdict)
	}
	if j.composites > 0 {
		return say.Finding{Kind: matchedSites}.Said("%s of %s went into the %s in %s. %s", say.Int(matched),
			say.Count(j.sites.Len(), "core"), say.Count(j.composites, "composite"), say.File(j.results.Name), verdict)
	}
	return say.Finding{Kind: matchedSites}.Said("%s of %s have a row in %s. %s",
		say.Int(matched), say.Count(j.sites.Len(), sitefile.RowNoun(j.sites.Frame)), say.File(j.results.Name), verdict)
}

// emptyRows counts the rows that have only what the sites already say, as in a template that is half done.
func (j *joining) emptyRows() (count int) {
	added := slices.DeleteFunc(slices.Clone(j.results.Columns), func(c *frame.Column) bool {
		return c.Name == j.resultIDs.Name || j.sites.Find(c.Name) != nil || c.Name == sitefile.CrewShare
	})
	for _, i := range slices.Concat(j.rows...) {
		if len(added) > 0 && !slices.ContainsFunc(added, func(c *frame.Column) bool { return !c.IsMissing(i) }) {
			count++
		}
	}
	return count
}

// mapped says for the map what each site was joined to.
func (j *joining) mapped() *frame.Frame {
	outcomes := make([]string, len(j.rows))
	for site, rows := range j.rows {
		outcomes[site] = []string{"No row", "One row", "Several rows"}[min(len(rows), 2)]
	}
	return &frame.Frame{Name: schema.Matches.Name, Geometry: j.sites.Geometry,
		Columns: []*frame.Column{j.siteIDs, frame.TextColumn("results", outcomes)}}
}
