package fieldwork

import (
	"math"
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

type adjustRequest struct {
	Input job.Input `flag:"input" label:"Sites" help:"Every site that was drawn, replacements included, with any field results." required:"true"`
	statusOptions
	Survey string   `flag:"survey" label:"Surveys" column:"category" group:"More settings" help:"For a table that stacks several surveys, such as years: each value of this column is adjusted by itself. It is guessed where sites were revisited."`
	Class  []string `flag:"class" label:"Non-response classes" column:"category" help:"The weight of a site with no access is shared among the sampled sites that have the same values in these columns, such as the same kind of owner. If you choose none, it is shared within the stratum and category."`

	Finished bool `flag:"finished" label:"Fieldwork has ended" group:"More settings" help:"No more sites will be visited, so estimates are not marked as provisional."`

	Sizes    []string  `flag:"sizes" label:"Size of the frame" group:"Size of the frame" help:"One number, or one for each stratum as north=120,south=85. Sites drawn by Quadrat bring their own. For others the default is the sum of the base sites' weights."`
	Frame    job.Input `flag:"frame" label:"Frame" when:"!sizes" group:"Size of the frame" help:"The frame that the sites were drawn from, to measure its size."`
	Category string    `flag:"category" label:"Sizes are by" column:"category" group:"Size of the frame" help:"In each group of this column, the weights are made to add up to the size of the group in the frame. If you choose none, the groups are the strata."`

	ID      string `flag:"id" blank:"Automatic" label:"Site ID" column:"any" group:"More settings" help:"Guessed from the usual names. Replacements are used in the order of their IDs."`
	Weight  string `flag:"weight" blank:"Automatic" label:"Weight" column:"numeric" group:"More settings" help:"The design weights. Guessed from the usual names."`
	Stratum string `flag:"stratum" label:"Stratum" column:"category" group:"More settings" help:"By default, the column “stratum”."`
	job.Confidence
}

// The kinds of finding.
const (
	evaluatedSites say.Kind = "evaluated-sites"
	targetSize     say.Kind = "target-size"
	weightChange   say.Kind = "weight-change"
	nextVisits     say.Kind = "next-visits"
	matchedSites   say.Kind = "matched-sites"
)

// adjustment is the weights after each of the two steps.
type adjustment struct {
	*roster
	survey adjust.Survey
	adjust.Weights
	// frameSize is the whole frame's, and sizeIsKnown says that it was not taken from the weights.
	frameSize   float64
	sizeIsKnown bool
	// sizeErrors has, for each stratum, the relative standard error of its target population's size. With two
	// stages it has one for each site.
	sizeErrors []float64
	// omitted describes the evaluated sites that were not sampled, once some are known to be non-target.
	omitted estimate.Target
}

func (r *adjustRequest) Run(ctx *job.Context) (*job.Result, error) {
	data, err := ctx.Load(r.Input)
	if err != nil {
		return nil, err
	}
	return bySite(data, func(sites *job.Dataset) (*job.Result, error) {
		if guessed := r.withSurveyGuessed(ctx, sites.Frame); guessed.Survey != "" {
			return guessed.eachSurvey(ctx, sites)
		}
		return r.one(ctx, sites)
	})
}

func (r *adjustRequest) one(ctx *job.Context, data *job.Dataset) (*job.Result, error) {
	sites, err := r.roster(ctx, data)
	if err != nil {
		return nil, err
	}
	if err := sites.refuseUnsampled(ctx); err != nil {
		return nil, err
	}
	a, err := r.adjust(ctx, sites)
	if err != nil {
		return nil, err
	}
	var work standing.Fieldwork
	if sites.count(adjust.NotEvaluated) < sites.Len() {
		work = sites.standing(ctx, r.Finished)
	}
	progress, next := sites.progress(ctx)
	result := &job.Result{Tables: []*frame.Frame{a.sampledTable(), a.weightsTable(), progress, a.factorsTable()}}
	if sites.count(adjust.NotEvaluated) == sites.Len() {
		result.Findings = []say.Finding{say.Finding{Kind: evaluatedSites}.Said("No site has been evaluated yet.")}
		return result, nil
	}
	result.Tables[0] = work.Stamp(withLateCores(result.Tables[0]))
	a.warnOfGaps(ctx)
	extent, size, err := r.extent(ctx, a)
	if err != nil {
		return nil, err
	}
	result.Tables = append(result.Tables, extent)
	result.Tables[0] = a.withOmitted(result.Tables[0])
	if lost, sampled := a.survey.LostShare(), result.Tables[0]; lost > 0 {
		result.Tables[0] = sampled.With(frame.NumberColumn(sitefile.Lost, slices.Repeat([]float64{lost}, sampled.Len())))
	}
	tally := a.tally()
	if work.ToVisit > 0 {
		tally = say.F("%s %s still to be visited.", tally, say.Count(work.ToVisit, "more is", "more are"))
	}
	result.Findings = slices.DeleteFunc([]say.Finding{
		{Kind: evaluatedSites, Text: tally}, size,
		{Kind: weightChange, Text: a.explanation()}, {Kind: nextVisits, Text: next},
	}, func(f say.Finding) bool { return f.Text == nil })
	result.Methods = append([]string{a.tally().String()}, a.methods()...)
	return result, nil
}

// refuseUnsampled lets the season's progress be followed before there is anything to estimate from.
func (s *roster) refuseUnsampled(ctx *job.Context) error {
	switch {
	case s.count(adjust.Sampled) > 0 || ctx.Table() == "progress" || ctx.Table() == "weights":
		return nil
	case s.status == nil:
		return problem.New("no site was sampled, since no column of statuses was found").In(s.Name).
			Named("none-sampled").For("otherwise", "sampled").
			Fix("Choose the column of statuses, or take the base sites as sampled and mark those that were not.")
	}
	return problem.New("no site was sampled, so there are no weights to adjust").In(s.Name).At(0, s.status.Name).
		Named("none-sampled").For("status").
		Fix("Check that this is the column of statuses, and which of its values means sampled.")
}

func (a *adjustment) methods() []string {
	if a.survey.Clusters != nil {
		return a.clusterMethods()
	}
	sentences := []string{"Design weights of the evaluated sites were scaled to the size of the frame" + within(a.Groups) + "."}
	if a.unscaled() {
		sentences[0] = "Each evaluated site was weighted by its probability of being among the sites evaluated."
	}
	if a.count(adjust.NoAccess) > 0 {
		sentences = append(sentences, "Sites with no access were taken to belong to the target population and to be missing at random, "+
			"and their weight was shared among the sampled sites"+within(a.Classes)+".")
	}
	if a.usedNeighbours() {
		sentences = append(sentences, "A site for which a nearest neighbour was sampled gave its weight to that neighbour instead.")
	}
	return sentences
}

func (a *adjustment) usedNeighbours() bool {
	for i, use := range a.file.Uses {
		if use == design.Near && a.counts(i) {
			return true
		}
	}
	return false
}

// unscaled is whether the weights are left as the probabilities give them.
func (a *adjustment) unscaled() bool { return a.survey.BySize && a.survey.Groups == nil }

func within(groups []adjust.Group) string {
	if len(groups) < 2 {
		return ""
	}
	var names []string
	for _, g := range groups {
		names = append(names, g.Name)
	}
	return " within each of " + words.Quoted(names)
}

func (r *adjustRequest) adjust(ctx *job.Context, sites *roster) (*adjustment, error) {
	a := &adjustment{roster: sites, survey: sites.file.Fieldwork(sites.weight.Values, sites.stratum, sites.statuses)}
	a.survey.Near = sites.neighbours()
	if len(r.Class) > 0 {
		inTarget := func(i int) bool { return sites.statuses[i] == adjust.Sampled || sites.statuses[i] == adjust.NoAccess }
		class, err := sites.classes(r.Class, "class", inTarget)
		if err != nil {
			return nil, err
		}
		a.survey.Classes = textsOf(class)
	}
	if err := r.sizeFrame(ctx, a); err != nil {
		return nil, err
	}
	a.Weights = a.survey.Weigh()
	return a, nil
}

func textsOf(c *frame.Column) []string {
	all := make([]string, c.Len())
	for i := range all {
		all[i] = c.Text(i)
	}
	return all
}

// heavyFactor is the non-response factor beyond which few sites speak for many.
const heavyFactor = 2

// counts tells the sampled sites, but for the neighbours of non-target ones.
func (a *adjustment) counts(i int) bool {
	return a.statuses[i] == adjust.Sampled && (a.Final[i] > 0 || a.file.Uses[i] != design.Near)
}

func (a *adjustment) warnOfGaps(ctx *job.Context) {
	var idle []int
	for i, status := range a.statuses {
		if status == adjust.Sampled && !a.counts(i) {
			idle = append(idle, i)
		}
	}
	if idle != nil {
		ctx.Say(say.Warning("neighbours-of-non-target-left-out",
			"These sites were left out of the estimates: %s. Each replaced a neighbour that was non-target, and "+
				"counting it would bias the estimates.%> Replace non-target sites from the common list.",
			a.list(idle)))
	}
	for _, g := range a.Groups {
		if g.Carriers == 0 {
			ctx.Say(say.Warning("group-not-evaluated",
				"No site of %q has been evaluated, so every estimate leaves out that part of the frame, of size "+
					"%s.%> Evaluate its sites, or say in your report that it is not covered.", say.Class(g.Name),
				say.Number(g.Size)))
		}
	}
	for _, g := range a.Classes {
		switch {
		case g.Carriers == 0 && g.Size > 0:
			ctx.Say(say.Warning("class-not-sampled",
				"No site of %q was sampled, so estimates from these weights leave out its %s of the target "+
					"population.%> Sample one, or use broader non-response classes%s.", say.Class(g.Name),
				say.Number(g.Size), say.Setting("class")))
		case g.Factor() > heavyFactor:
			ctx.Say(say.Warning("class-mostly-without-access",
				"More than half of %q had no access, so its weights were multiplied by %s. Estimates there are "+
					"right only if the sampled sites are like the others.%> Try to reach more sites, or use broader "+
					"non-response classes%s.", say.Class(g.Name), say.Digits(g.Factor(), 3), say.Setting("class")))
		}
	}
}

func (a *adjustment) tally() say.Phrase {
	return say.F("Of %s evaluated: %s sampled, %s non-target and %s with no access.%s",
		say.Count(a.Len()-a.count(adjust.NotEvaluated), a.noun()), say.Int(a.count(adjust.Sampled)),
		say.Int(a.count(adjust.NonTarget)), say.Int(a.count(adjust.NoAccess)), a.clusterTally())
}

// explanation says in one sentence why the weights changed, or is nil when no site has one.
func (a *adjustment) explanation() say.Phrase {
	var before, after, sampled float64
	planned, evaluated := 0, 0
	for i, status := range a.statuses {
		if a.counts(i) {
			before, after, sampled = before+a.weight.Values[i], after+a.Final[i], sampled+1
		}
		if status != adjust.NotEvaluated && a.file.Uses[i] != design.Near {
			evaluated++
		}
		if !a.file.StandsIn(i) {
			planned++
		}
	}
	rescaled := slices.ContainsFunc(a.Groups, func(g adjust.Group) bool { return g.Carriers > 0 && math.Abs(g.Factor()-1) > 1e-9 })
	var reasons []say.Phrase
	switch {
	case (rescaled || a.survey.Clusters != nil) && evaluated != planned:
		reasons = append(reasons, say.F("the frame is shared among %s instead of the %s planned",
			say.Count(evaluated, "evaluated "+a.noun()), say.Int(planned)))
	case rescaled && !a.unscaled():
		reasons = append(reasons, say.F("the evaluated sites' weights were scaled to add up to the frame"))
	}
	if lost := a.count(adjust.NoAccess); lost > 0 {
		reasons = append(reasons,
			say.F("sampled %ss also stand for the %s with no access", say.Words(a.noun()), say.Count(lost, a.noun())))
	}
	switch {
	case sampled == 0:
		return nil
	case len(reasons) == 0 && (a.unscaled() || a.survey.Clusters != nil):
		return say.F("The weights are unchanged, because the planned sites were evaluated and none was inaccessible.")
	case len(reasons) == 0:
		return say.F("The weights are unchanged, because the evaluated sites already add up to the frame " +
			"and none was inaccessible.")
	}
	return say.F("A sampled %s's mean weight went from %s to %s, because %s.", say.Words(a.noun()),
		say.Digits(before/sampled, 3), say.Digits(after/sampled, 3), say.Join(", and ", reasons...))
}
