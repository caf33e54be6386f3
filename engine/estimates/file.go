package estimates

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/headline"
	"quadrat/engine/internal/member"
	"quadrat/engine/internal/standing"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// SurveyFile is the rows of a file that belong in an analysis. Its Geometry is in plane coordinates.
type SurveyFile struct {
	*frame.Frame

	sites   *sitefile.File
	options SurveyOptions
	input   job.Input
	data    *job.Dataset
	// kept are its rows' places in data.
	kept []int
	// members is nil unless the file has a row for each member of a site. The Frame then has each site's first.
	members *member.List
	// crossedWith has the sites' columns that a class of members was crossed with, by the name of the crossing.
	crossedWith map[string][]*frame.Column
	// weight and stratum are the columns chosen or guessed, or nil.
	weight, stratum *frame.Column
	design          string
	// calibration is nil without covariates.
	calibration *calibrating
	description Description
	concerns    headline.Concerns
	// variables are the names that Open was given.
	variables []string
	// allUnits is set where the rows are the whole population, and only the measured ones are the sample.
	allUnits bool
	// unweighted is set where the rows count equally, and nothing says how much they stand for.
	unweighted bool
	// units has those of the columns whose unit is known.
	units map[string]unit.Measure
}

// WeightNames lists the usual names of a column of weights, the likeliest first.
func WeightNames() []string { return sitefile.WeightNames() }

// Open loads a survey file and keeps the rows that count. Whether a replacement was used shows by its
// values of the variables, which the setting flag names.
func (o *SurveyOptions) Open(ctx *job.Context, input job.Input, flag string, variables ...string) (*SurveyFile, error) {
	data, err := ctx.Load(input)
	if err != nil {
		return nil, err
	}
	if err := sitefile.RefuseChosen(data.Frame); err != nil {
		return nil, err
	}
	plane := *data.Frame
	if plane.Geometry = data.Plane; data.Plane != nil {
		plane.Geometry = data.Plane.Centroids()
	}
	f := &SurveyFile{Frame: &plane, options: *o, input: input, data: data, variables: variables}
	if err := f.readRows(ctx, flag, variables); err != nil {
		return nil, err
	}
	measured, err := f.measured(flag, variables)
	if err != nil {
		return nil, err
	}
	if f.allUnits = f.listsAllUnits(variables, measured); !f.allUnits {
		if err := f.findWeight(ctx); err != nil {
			return nil, err
		}
	}
	if f.sites, err = sitefile.Read(f.Frame); err != nil {
		return nil, err
	}
	if f.members == nil {
		standing.SayOfStatuses(ctx, data, measured)
	}
	standing.Say(ctx, data)
	if f = f.take(f.sites.Counted(ctx, f.weight, measured)); f.design == "" && f.Find(sitefile.Design) != nil {
		ctx.Say(say.Note("design-not-recognised",
			"The column %q does not name one known design for all sites.", say.Column(f.Find(sitefile.Design).Name)))
	}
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
		guess, choice := sitefile.WeightColumn(f.Frame), sitefile.WhichWeights(f.Frame)
		switch {
		case choice != nil:
			return choice
		case guess != nil:
			name = guess.Name
			ctx.Say(say.Note("weight-column-guessed", "Weights were taken from the column %q.", say.Column(name)))
		case (f.options.givesFPC() || len(f.options.KnownTotals) > 0) && (f.options.Cluster == "" || f.saysRowsAreSites()) && !f.options.sumsWeights():
			ctx.Say(say.Warning("equal-weights-assumed",
				"No column of weights was found, so the sites of a stratum were given equal ones that add up to the "+
					"size given%s.", say.Setting("weight")))
			return nil
		case f.options.mayLackWeights && !f.options.sumsWeights() && f.Find(sitefile.Design) == nil:
			f.unweighted = true
			return nil
		default:
			return problem.New("no column of weights was found").In(f.Name).For("weight").
				Fix("Choose the column of design weights. If they are in a file of the sites, join the two files first. " +
					"For a sample with equal probabilities, the number of units in the frame will do.")
		}
	}
	values, err := f.Numbers(name, "weight")
	if err == nil {
		f.weight = frame.NumberColumn(f.Find(name).Name, values)
	}
	return err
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
	if f.stratum = sitefile.Strata(f.Frame); f.stratum != nil {
		ctx.Say(say.Note("strata-as-drawn",
			"The sites were drawn in strata, which were taken from the column %q.", say.Column(f.stratum.Name)))
	} else if c := f.Find(sitefile.Stratum); dividesSites(c) {
		ctx.Say(say.Note("strata-not-assumed",
			"The sample was treated as unstratified.%> If it was drawn within the values of the column %q, "+
				"choose that as the stratum%s.", say.Column(c.Name), say.Set("stratum", c.Name)))
	}
	return nil
}

// DrawnStrata is sitefile.Strata.
func DrawnStrata(f *frame.Frame) *frame.Column { return sitefile.Strata(f) }

func dividesSites(c *frame.Column) bool {
	if c == nil {
		return false
	}
	groups := len(c.Categories().Levels)
	return groups > 1 && groups < c.Len()
}
