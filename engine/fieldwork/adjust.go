package fieldwork

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

type adjustRequest struct {
	Input job.Input `flag:"input" label:"Sites" help:"Every site that was drawn, replacements included, with any field results." required:"true"`
	statusOptions
	Class []string `flag:"class" label:"Non-response classes" column:"category" help:"Sites with no access hand their weight to sampled sites like them in these columns. By default, to those of their stratum."`

	Sizes    []string  `flag:"sizes" label:"Size of the frame" group:"Size of the frame" help:"One number, or one for each stratum as north=120,south=85. By default, the sum of the base sites' weights."`
	Frame    job.Input `flag:"frame" label:"Frame" when:"!sizes" group:"Size of the frame" help:"The frame that the sites were drawn from, to measure its size."`
	Category string    `flag:"category" label:"Sizes are by" column:"category" group:"Size of the frame" help:"The groups whose weights must add up to their size in the frame. By default, the strata."`

	ID      string `flag:"id" blank:"Automatic" label:"Site ID" column:"any" group:"More settings" help:"Guessed from the usual names. Replacements are used in the order of their IDs."`
	Weight  string `flag:"weight" blank:"Automatic" label:"Weight" column:"numeric" group:"More settings" help:"The design weights. Guessed from the usual names."`
	Stratum string `flag:"stratum" label:"Stratum" column:"category" group:"More settings" help:"By default, the column “stratum”."`
	job.Confidence
}

// adjustment is the weights after each of the two steps.
type adjustment struct {
	*roster
	category, class     *frame.Column
	framed, final       []float64
	categories, classes []adjust.Group
	// sizeErrors has, for each stratum, the relative standard error of its target population's size.
	sizeErrors []float64
}

func (r *adjustRequest) Run(ctx *job.Context) (*job.Result, error) {
	sites, err := r.roster(ctx)
	if err != nil {
		return nil, err
	}
	a, err := r.adjust(ctx, sites)
	if err != nil {
		return nil, err
	}
	progress, next := sites.progress(ctx)
	result := &job.Result{Tables: []*frame.Frame{a.sampledTable(), a.weightsTable(), progress, a.factorsTable()}}
	if sites.count(adjust.NotEvaluated) == sites.Len() {
		result.Summary = []string{"No site has been evaluated yet."}
		ctx.Warn("No site has a status, so there are no weights to adjust. Choose the column of statuses, or set them site by site.")
		return result, nil
	}
	a.warnOfGaps(ctx)
	extent, size, err := r.extent(ctx, a)
	if err != nil {
		return nil, err
	}
	result.Tables = append(result.Tables, extent)
	result.Tables[0] = a.withSizeErrors(result.Tables[0])
	result.Summary = slices.DeleteFunc([]string{a.tally(), size, a.explanation(), next}, func(s string) bool { return s == "" })
	result.Methods = []string{a.tally(), fmt.Sprintf("Design weights of the evaluated sites were scaled to the size of the frame%s.", within(a.category))}
	if sites.count(adjust.NoAccess) > 0 {
		result.Methods = append(result.Methods, fmt.Sprintf("Sites with no access were taken to belong to the target population and to be missing at random, "+
			"and their weight was shared among the sampled sites%s.", within(a.class)))
	}
	return result, nil
}

func within(groups *frame.Column) string {
	if len(groups.Levels) < 2 {
		return ""
	}
	return " within each " + groups.Name
}

func (r *adjustRequest) adjust(ctx *job.Context, sites *roster) (a *adjustment, err error) {
	a = &adjustment{roster: sites, category: sites.stratum, class: sites.stratum}
	if r.Category != "" {
		if a.category, err = sites.classes([]string{r.Category}, "category", func(int) bool { return true }); err != nil {
			return nil, err
		}
	}
	if len(r.Class) > 0 {
		inTarget := func(i int) bool { return sites.statuses[i] == adjust.Sampled || sites.statuses[i] == adjust.NoAccess }
		if a.class, err = sites.classes(r.Class, "class", inTarget); err != nil {
			return nil, err
		}
	}
	sizes, err := r.frameSizes(ctx, sites, a.category)
	if err != nil {
		return nil, err
	}
	a.framed, a.categories = adjust.ToFrame(sites.weight.Values, sites.statuses, a.category.Codes, sizes)
	a.final, a.classes = adjust.ForNonResponse(a.framed, sites.statuses, a.class.Codes, len(a.class.Levels))
	return a, nil
}

// heavyFactor is the non-response factor beyond which few sites speak for many.
const heavyFactor = 2

func (a *adjustment) warnOfGaps(ctx *job.Context) {
	for c, g := range a.categories {
		if g.Carriers == 0 {
			ctx.Warn("No site of %q has been evaluated, so every estimate leaves out that part of the frame, of size %s.", a.category.Levels[c], words.Number(g.Size))
		}
	}
	for c, g := range a.classes {
		switch {
		case g.Carriers == 0 && g.Size > 0:
			ctx.Warn("No site of %q was sampled, so estimates from these weights leave out its %s of the target population. "+
				"Sample one, or use broader non-response classes.", a.class.Levels[c], words.Number(g.Size))
		case g.Factor() > heavyFactor:
			ctx.Warn("More than half of %q had no access, so its weights were multiplied by %s. Estimates there rest on the sampled sites being like the others.",
				a.class.Levels[c], words.Digits(g.Factor(), 3))
		}
	}
}

func (a *adjustment) tally() string {
	return fmt.Sprintf("Of %s evaluated: %s sampled, %s non-target and %s with no access.",
		words.Count(a.Len()-a.count(adjust.NotEvaluated), "site"), words.Int(a.count(adjust.Sampled)),
		words.Int(a.count(adjust.NonTarget)), words.Int(a.count(adjust.NoAccess)))
}

// explanation says in one sentence why the weights changed, or is "" when no site has one.
func (a *adjustment) explanation() string {
	var before, after float64
	planned := 0
	for i, status := range a.statuses {
		if status == adjust.Sampled {
			before, after = before+a.weight.Values[i], after+a.final[i]
		}
		if !isReplacement(a.Frame, i) {
			planned++
		}
	}
	sampled, evaluated := float64(a.count(adjust.Sampled)), a.Len()-a.count(adjust.NotEvaluated)
	rescaled := slices.ContainsFunc(a.categories, func(g adjust.Group) bool { return g.Carriers > 0 && math.Abs(g.Factor()-1) > 1e-9 })
	var reasons []string
	switch {
	case rescaled && evaluated != planned:
		reasons = append(reasons, fmt.Sprintf("the frame is shared among %s instead of the %s planned", words.Count(evaluated, "evaluated site"), words.Int(planned)))
	case rescaled:
		reasons = append(reasons, "the evaluated sites' weights were scaled to add up to the frame")
	}
	if lost := a.count(adjust.NoAccess); lost > 0 {
		reasons = append(reasons, "sampled sites also stand for the "+words.Count(lost, "site")+" with no access")
	}
	switch {
	case sampled == 0:
		return ""
	case len(reasons) == 0:
		return "The weights are unchanged, because the evaluated sites already add up to the frame and none was inaccessible."
	}
	return fmt.Sprintf("A sampled site's mean weight went from %s to %s, because %s.", words.Number(before/sampled), words.Number(after/sampled), strings.Join(reasons, ", and "))
}

func (a *adjustment) statusColumn(name string) *frame.Column {
	texts := make([]string, a.Len())
	for i, status := range a.statuses {
		texts[i] = status.String()
	}
	return frame.TextColumn(name, texts)
}

// sampledTable is the file to estimate from: the sampled sites with all their columns. The adjusted
// weights stand in the column of the design weights.
func (a *adjustment) sampledTable() *frame.Frame {
	var rows []int
	for i, status := range a.statuses {
		if status == adjust.Sampled {
			rows = append(rows, i)
		}
	}
	table := a.With(frame.NumberColumn(a.weight.Name, a.final), a.weight.Renamed(designWeight))
	if a.status != nil || a.Find("status") == nil {
		table = table.With(a.statusColumn(cmp.Or(a.status, &frame.Column{Name: "status"}).Name))
	}
	table = table.Take(rows)
	table.Name = "sites"
	return table
}

// withSizeErrors adds the column target_cv to the sampled sites. Once the non-target sites are gone,
// nothing else shows that the population's size is an estimate, and totals' intervals would run narrow.
func (a *adjustment) withSizeErrors(sampled *frame.Frame) *frame.Frame {
	if a.count(adjust.NonTarget) == 0 {
		return sampled
	}
	var errors []float64
	for i, status := range a.statuses {
		if status == adjust.Sampled {
			errors = append(errors, a.sizeErrors[a.stratum.Codes[i]])
		}
	}
	return sampled.With(frame.NumberColumn("target_cv", errors))
}

// weightsTable has every site, with its weight before and after each step.
func (a *adjustment) weightsTable() *frame.Frame {
	table := &frame.Frame{Name: "weights", Geometry: a.Geometry, Columns: []*frame.Column{a.ids.Renamed("siteID")}}
	if use := a.Find("siteuse"); use != nil {
		table = table.With(use.Renamed("siteuse"))
	}
	return table.With(a.stratum.Renamed("stratum"), a.statusColumn("status"), a.weight.Renamed(designWeight),
		frame.NumberColumn("wgt_frame", a.framed), frame.NumberColumn("wgt", a.final))
}

func (a *adjustment) factorsTable() *frame.Frame {
	var table frame.Builder
	add := func(step string, names []string, groups []adjust.Group) {
		for c, g := range groups {
			table.Row(frame.Text("step", step), frame.Text("group", names[c]), frame.Int("sites", g.Carriers),
				frame.Number("sum_before", g.Carried), frame.Number("sum_after", g.Carried*g.Factor()), frame.Number("factor", g.Factor()))
		}
	}
	add("frame", a.category.Levels, a.categories)
	add("non-response", a.class.Levels, a.classes)
	return table.Frame("factors")
}
