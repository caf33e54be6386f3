package estimates

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine/job"
)

// SurveyFile is the rows of a file that belong in an analysis. Its Geometry is in plane coordinates.
type SurveyFile struct {
	*frame.Frame

	options SurveyOptions
	input   job.Input
	data    *job.Dataset
	// kept are its rows' places in data.
	kept []int
	// weight and stratum are the columns chosen or guessed, or nil.
	weight, stratum *frame.Column
	design          string
}

// WeightNames lists the usual names of a column of weights, the likeliest first.
func WeightNames() []string {
	return []string{"wgt", "weight", "weights", "design_weight", "survey_weight", "wgt_adj", "wt"}
}

// Open loads a survey file and leaves out the rows that are no part of the sample: replacements that
// were never used, and rows with neither a weight nor a value of the variables, which the setting
// flag names.
func (o *SurveyOptions) Open(ctx *job.Context, input job.Input, flag string, variables ...string) (*SurveyFile, error) {
	data, err := ctx.Load(input)
	if err != nil {
		return nil, err
	}
	plane := *data.Frame
	if plane.Geometry = data.Plane; data.Plane != nil {
		plane.Geometry = data.Plane.Centroids()
	}
	f := &SurveyFile{Frame: &plane, options: *o, input: input, data: data}
	measured, err := f.measured(flag, variables)
	if err != nil {
		return nil, err
	}
	if err := f.findWeight(ctx); err != nil {
		return nil, err
	}
	f.keepSample(ctx, measured)
	f.findDesign(ctx)
	return f, f.findStratum(ctx)
}

// measured marks the rows that have a value of any of the variables.
func (f *SurveyFile) measured(flag string, variables []string) ([]bool, error) {
	measured := make([]bool, f.Len())
	for _, name := range variables {
		c, err := f.Column(name, flag)
		if err != nil {
			return nil, err
		}
		empty := true
		for i := range measured {
			if !c.IsMissing(i) {
				measured[i], empty = true, false
			}
		}
		if empty && len(variables) == 1 {
			return nil, problem.New("no site has a value").In(f.Name).At(0, c.Name).For(flag).
				Fix("Join the field results to the sites first, or choose another column.")
		}
	}
	if !slices.Contains(measured, true) {
		return nil, problem.New("no site has a value of %s", words.Quoted(variables)).In(f.Name).For(flag).
			Fix("Join the field results to the sites first, or choose other columns.")
	}
	return measured, nil
}

func (f *SurveyFile) findWeight(ctx *job.Context) error {
	name := f.options.Weight
	if name == "" {
		guess := f.Find(WeightNames()...)
		switch {
		case guess != nil:
			name = guess.Name
			ctx.Note("Weights were taken from the column %q.", name)
		case (f.options.givesFPC() || len(f.options.KnownTotals) > 0) && f.options.Cluster == "" && !f.options.sumsWeights():
			ctx.Warn("No column of weights was found, so the sites of a stratum were given equal ones that add up to the size given.")
			return nil
		default:
			return problem.New("no column of weights was found").In(f.Name).For("weight").
				Fix("Choose the column of design weights. For a sample with equal probabilities, the number of units in the frame will do.")
		}
	}
	values, err := f.Numbers(name, "weight")
	if err == nil {
		f.weight = frame.NumberColumn(f.Find(name).Name, values)
	}
	return err
}

// keepSample drops the rows that were never part of the sample.
func (f *SurveyFile) keepSample(ctx *job.Context, measured []bool) {
	use := f.Find("siteuse")
	adjusted := f.Find("wgt_design") != nil
	isOver := func(i int) bool { return use != nil && !adjusted && isReplacement(use.Text(i)) }
	var weightless []int
	unused := 0
	for i, has := range measured {
		switch {
		case !has && isOver(i):
			unused++
		case !has && f.weight != nil && (f.weight.Values[i] == 0 || f.weight.IsMissing(i)):
			weightless = append(weightless, f.SourceRow(i))
		default:
			f.kept = append(f.kept, i)
		}
	}
	if unused > 0 {
		ctx.Note("Left out as never visited: %s without measurements.", words.Count(unused, "replacement site"))
	}
	if text := "Left out for having neither a weight nor a measurement: %s."; len(weightless) > 0 && adjusted {
		ctx.Note(text, words.Rows(weightless))
	} else if len(weightless) > 0 {
		ctx.Warn(text, words.Rows(weightless))
	}
	f.warnOfReplacements(ctx, measured, isOver)
	if len(f.kept) < f.Len() {
		f.Frame = f.Take(f.kept)
		if f.weight != nil {
			f.weight = f.weight.Take(f.kept)
		}
	}
}

func isReplacement(siteUse string) bool {
	siteUse = strings.ToLower(siteUse)
	return siteUse == "over" || strings.HasPrefix(siteUse, "near")
}

// warnOfReplacements says by how much totals are off when replacements were measured and nothing
// shows that the weights were adjusted for them.
func (f *SurveyFile) warnOfReplacements(ctx *job.Context, measured []bool, isOver func(int) bool) {
	used, planned, reached := 0, 0.0, 0.0
	for i := range measured {
		if f.weight == nil || math.IsNaN(f.weight.Values[i]) {
			continue
		}
		if !isOver(i) {
			planned += f.weight.Values[i]
		} else if measured[i] {
			used++
		}
		if measured[i] {
			reached += f.weight.Values[i]
		}
	}
	if used > 0 {
		ctx.Warn("The file has measurements from %s, and nothing shows that the weights were adjusted for that. "+
			"The measured sites' weights add up to %s, against %s for the base sites in the file. "+
			"Unless that is the size of the target population, totals are wrong: adjust the weights first.",
			words.Count(used, "replacement site"), words.Number(reached), words.Number(planned))
	}
}

// findDesign reads the column that Quadrat adds to the sites it draws.
func (f *SurveyFile) findDesign(ctx *job.Context) {
	f.design = f.options.Design
	c := f.Find("design")
	if f.design != "" || c == nil {
		return
	}
	known := []string{"srs", "irs", "grts", "lpm1", "lpm2", "scps", "bas", "one-per-stratum", "systematic", "dust", "rss"}
	names := c.Categories().Levels
	if len(names) == 1 && slices.Contains(known, strings.ToLower(names[0])) {
		f.design = strings.ToLower(names[0])
	} else if len(names) > 0 {
		ctx.Note("The column %q does not name one known design, so it was not used.", c.Name)
	}
}

func (f *SurveyFile) findStratum(ctx *job.Context) error {
	name := f.options.Stratum
	if name != "" {
		if strings.EqualFold(name, "none") && f.Find(name) == nil {
			return nil
		}
		c, err := f.Column(name, "stratum")
		if err == nil {
			f.stratum = c
		}
		return err
	}
	c := f.Find("stratum")
	if c == nil {
		return nil
	}
	switch strata := len(c.Categories().Levels); {
	case strata < 2 || strata == f.Len():
	case f.Find("siteuse") != nil && f.Find("design") != nil:
		f.stratum = c
		ctx.Note("The sites were drawn in %s, taken from the column %q.", words.Count(strata, "stratum", "strata"), c.Name)
	default:
		ctx.Note("The sample was treated as unstratified. If it was drawn within the values of the column %q, choose that as the stratum.", c.Name)
	}
	return nil
}
