package estimates

import (
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/headline"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

// Description is what a survey's file does not say of itself. A request embeds it, and gives it to
// SurveyFile.Describe.
type Description struct {
	Population  string   `flag:"population" label:"What the population is called" group:"About the survey" help:"As it reads in “35% of lakes” or “35% of stream length”."`
	WeightUnits string   `flag:"wgt-units" blank:"As the file says" label:"Unit of the weights" group:"About the survey" enum:"units=They count things,m=Metres,km=Kilometres,mi=Miles,m2=Square metres,ha=Hectares,km2=Square kilometres,acres=Acres,mi2=Square miles" help:"What the weights measure. Sites drawn by Quadrat say so themselves."`
	Units       []string `flag:"units" label:"Units of the values" group:"About the survey" help:"As soc=t/ha,depth=m,fish=count. Totals are converted, and only an amount that adds up gets one in a sentence."`
	Concern     []string `flag:"concern" label:"What is of concern" group:"About the survey" help:"The class, or “high” or “low” values, that each variable's finding is about, as condition=Poor,tp=high. Guessed from the names."`
}

// Describe tells the file what its population and its values are. Call it before Survey.
func (f *SurveyFile) Describe(ctx *job.Context, d Description) error {
	f.description = d
	var err error
	if f.concerns, err = headline.ReadConcerns(f.Frame, d.Concern); err != nil {
		return err
	}
	f.units = map[string]unit.Measure{}
	for column, text := range meaning.Units(f.Frame) {
		f.units[column] = unit.Parse(text)
	}
	for _, item := range d.Units {
		name, text, found := meaning.CutUnit(item)
		if !found {
			return problem.New("%q does not name a column and its unit", item).For("units").
				Fix("Write column=unit, as in soc=t/ha.")
		}
		// One description serves all the surveys of a programme, which need not have the same columns.
		if c := f.Find(name); c != nil {
			f.units[c.Name] = unit.Parse(text)
		} else {
			ctx.Say(say.Note("unit-without-column", "There is no column %q, so its unit was not used%s.",
				say.Column(name), say.Setting("units")))
		}
	}
	for _, name := range meaning.MixedUnits(f.Frame) {
		if _, given := f.units[name]; !given && slices.ContainsFunc(f.variables, func(v string) bool {
			return f.Find(v) == f.Find(name)
		}) {
			ctx.Say(say.Question("values-in-several-units",
				"Which unit is %q in? The crews' forms had different ones. Put all its values in one unit, and say "+
					"which%s.", say.Column(name), say.Setting("units")))
		}
	}
	return nil
}

// Population is what the population is called, as it reads after "35% of".
func (f *SurveyFile) Population() say.Phrase {
	if f.description.Population == "" {
		return say.Words(meaning.DefaultPopulation)
	}
	return say.Text(f.description.Population)
}

// File is the survey's own rows of its file.
func (s *Survey) File() *SurveyFile { return s.file }
