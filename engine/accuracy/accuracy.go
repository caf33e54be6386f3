// Package accuracy estimates a map's accuracy, and the true area of its classes, from a labelled sample.
package accuracy

import (
	"cmp"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/estimates"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{job.NewCommand("accuracy", "Estimate a map's accuracy and the true area of each class", &request{})}
}

type request struct {
	Input     job.Input `flag:"input" label:"Labelled sites" help:"Sites with their weights, the class on the map and the true class." required:"true"`
	Map       string    `flag:"map" label:"Class on the map" column:"category" required:"true" help:"Choose the column that says what the map has at each site."`
	Reference string    `flag:"reference" label:"Reference class" column:"category" required:"true" help:"Choose the column that says what is really there, from the field or from better imagery."`
	Hectares  *float64  `flag:"hectares" label:"Hectares in one unit of weight" min:"1e-12" max:"1e12" help:"Turns areas into hectares: 0.09 if weights count cells of 30 m, and 1 if they are hectares. Sites that state their unit of area are converted by that. Without it, areas are in the units of the weights."`
	estimates.SurveyOptions
}

// assessment is one run of the command.
type assessment struct {
	*request
	ctx    *job.Context
	survey *estimates.Survey
	unit   areaUnit
	// classes has the map's, and then those that only the reference has. The codes index it.
	classes           []string
	mapped, reference []int32
}

func (r *request) Run(ctx *job.Context) (*job.Result, error) { return r.WithScript(ctx, r.run) }

func (r *request) run(ctx *job.Context) (result *job.Result, err error) {
	a := &assessment{request: r, ctx: ctx}
	if a.survey, err = r.labelledSurvey(ctx); err != nil {
		return nil, err
	}
	if err := a.readClasses(); err != nil {
		return nil, err
	}
	estimates.WarnOfRepeats(ctx, a.survey.Frame)
	a.warnOfDesign()
	a.unit = a.settleUnit()
	return a.result(), nil
}

// labelledSurvey leaves out the sites without a label. So that no area goes missing with them, the rest
// of their stratum stand for them.
func (r *request) labelledSurvey(ctx *job.Context) (*estimates.Survey, error) {
	file, err := r.Open(ctx, r.Input, "reference", r.Reference)
	if err != nil {
		return nil, err
	}
	labelled := slices.DeleteFunc(slice.Sequence(file.Len()), file.Find(r.Reference).IsMissing)
	if len(labelled) == file.Len() {
		return file.Survey(ctx, nil)
	}
	whole, err := file.Survey(&job.Context{}, nil)
	if err != nil {
		return nil, err
	}
	sample, unlabelled := whole.Design.Sample(), say.Count(file.Len()-len(labelled), "site")
	sizes, reached := make([]float64, max(1, len(sample.StratumNames))), map[int32]bool{}
	for i, weight := range sample.Weight {
		h := stratumOf(sample, i)
		sizes[h], reached[h] = sizes[h]+weight, reached[h] || !file.Find(r.Reference).IsMissing(i)
	}
	var totals []string
	for h, name := range sample.StratumNames {
		if totals = append(totals, name+"="+frame.FormatNumber(sizes[h])); !reached[int32(h)] {
			return nil, problem.New("no site of the stratum %q has a label, so nothing is known of that part of the map", name).
				In(file.Name).At(0, r.Reference).For("reference").Fix("Label at least two sites in every stratum.")
		}
	}
	if r.KnownTotals != nil || sample.Clusters != nil || hasReplacements(file.Frame) {
		ctx.Say(say.Warning("unlabelled-sites-left-out",
			"Left out for having no reference class: %s. Unless the weights allow for that, the areas are too "+
				"small%s.", unlabelled, say.Command("adjust")))
		return file.Survey(ctx, labelled)
	}
	ctx.Say(say.Warning("unlabelled-sites-stood-for",
		"There is no reference class at %s, so the others of their strata stand for them. That flatters the map if "+
			"they were left because they are hard to tell.", unlabelled))
	scaled := r.SurveyOptions
	if scaled.KnownTotals = []string{frame.FormatNumber(sizes[0])}; totals != nil {
		scaled.KnownTotals, scaled.PostStratum = totals, r.Stratum
		if r.Stratum == "" {
			scaled.PostStratum = sitefile.Strata(file.Frame).Name
		}
	}
	if file, err = scaled.Open(ctx, r.Input, "reference", r.Reference); err != nil {
		return nil, err
	}
	return file.Survey(ctx, labelled)
}

func stratumOf(sample estimate.Sample, site int) int32 {
	if sample.Stratum == nil {
		return 0
	}
	return sample.Stratum[site]
}

// hasReplacements reports whether weights as drawn include those of sites that stand in for others.
func hasReplacements(sites *frame.Frame) bool {
	use := sites.Find(sitefile.Use)
	return use != nil && sites.Find(sitefile.DesignWeight) == nil &&
		slices.ContainsFunc(slice.Sequence(use.Len()), func(i int) bool { return design.IsReplacement(use.Text(i)) })
}

// mostClasses bounds the error matrix. More are measurements or IDs.
const mostClasses = 200

// readClasses codes both columns alike, whatever their capitals.
func (a *assessment) readClasses() (err error) {
	codes := map[string]int32{}
	read := func(name, flag string) ([]int32, error) {
		column, err := a.survey.Column(name, flag)
		if err != nil {
			return nil, err
		}
		column = column.Categories()
		if i := slices.Index(column.Codes, frame.Missing); i >= 0 {
			return nil, a.survey.Fault(i, column.Name, "the class is missing").For(flag).Fix("Give every labelled site its class on the map.")
		}
		coded := make([]int32, column.Len())
		for level, rows := range column.Groups() {
			key := strings.ToLower(strings.TrimSpace(column.Levels[level]))
			if _, known := codes[key]; !known && len(rows) > 0 {
				codes[key], a.classes = int32(len(a.classes)), append(a.classes, column.Levels[level])
			}
			for _, i := range rows {
				coded[i] = codes[key]
			}
		}
		if len(a.classes) > mostClasses {
			return nil, problem.New("there are over %d classes", mostClasses).In(a.survey.Name).At(0, column.Name).For(flag).Fix("Choose a column of classes.")
		}
		return coded, nil
	}
	if a.mapped, err = read(a.Map, "map"); err != nil {
		return err
	}
	onMap := len(a.classes)
	if a.reference, err = read(a.Reference, "reference"); err != nil {
		return err
	}
	switch {
	case a.survey.Find(a.Map) == a.survey.Find(a.Reference):
		return problem.New("the map would be compared with itself").In(a.survey.Name).At(0, a.Reference).For("reference").
			Fix("Choose the column of labels that were made without the map.")
	case int(slices.Min(a.reference)) >= onMap:
		return problem.New("none of its classes (%s) is among the map's (%s)", words.Quoted(a.classes[onMap:]), words.Quoted(a.classes[:onMap])).
			In(a.survey.Name).At(0, a.Reference).For("map").Fix("Use the same names or codes in both columns.")
	case len(a.classes) > onMap:
		a.ctx.Say(say.Warning("class-only-in-reference",
			"Only the reference has %s, so every such site counts as an error of the map.%> Check the spelling.",
			say.QuotedList(say.Each(say.Class, a.classes[onMap:]))))
	}
	return nil
}

// fewSites in a stratum leave its errors to luck.
const fewSites = 20

func (a *assessment) warnOfDesign() {
	sample := a.survey.Design.Sample()
	counts, weights, followsMap := map[int32]int{}, map[int32]float64{}, true
	for i, weight := range sample.Weight {
		counts[stratumOf(sample, i)]++
		weights[a.mapped[i]] = cmp.Or(weights[a.mapped[i]], weight)
		followsMap = followsMap && weights[a.mapped[i]] == weight
	}
	if a.Stratum == "" && sample.Stratum == nil && followsMap && slices.Min(sample.Weight) < slices.Max(sample.Weight) {
		a.ctx.Say(say.Warning("weights-follow-map-classes",
			"The weights follow the map's classes, but no strata are set. "+
				"If the sites were drawn class by class, these intervals are too wide%s.", say.Set("stratum", a.Map)))
	}
	var sparse []string
	for h, name := range sample.StratumNames {
		if n := counts[int32(h)]; n < fewSites && (sample.Population == nil || float64(n) < sample.Population[h]) {
			sparse = append(sparse, name)
		}
	}
	if sparse != nil {
		a.ctx.Say(say.Warning("few-labels-in-stratum",
			"Fewer than %s sites are labelled in %s, so accuracy there is known only roughly.%> To learn how often "+
				"the map is right where it shows a class, about 50 sites in that class are usual.",
			say.Int(fewSites), say.QuotedList(say.Each(say.Class, sparse))))
	}
}
