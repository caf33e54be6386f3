package estimates

import (
	"cmp"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/problem"
	"quadrat/compute/say"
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
func (f *SurveyFile) Describe(_ *job.Context, d Description) error {
	f.description = d
	f.units = map[string]unit.Measure{}
	for _, item := range d.Units {
		at := strings.LastIndex(item, "=")
		if at < 0 {
			return problem.New("%q does not name a column and its unit", item).For("units").
				Fix("Write column=unit, as in soc=t/ha.")
		}
		c, err := f.Column(strings.TrimSpace(item[:at]), "units")
		if err != nil {
			return err
		}
		f.units[c.Name] = unit.Parse(item[at+1:])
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

// UnitOf is the unit of a column's values as a sentence writes it. It is empty for a count, and where it is unknown.
func (f *SurveyFile) UnitOf(column string) string { return f.units[column].Name }

// File is the survey's own rows of its file.
func (s *Survey) File() *SurveyFile { return s.file }

// Scale turns a sum over the weights into a quantity with a unit.
type Scale struct {
	Factor float64
	// Unit is empty for a count.
	Unit string
	// Known is false where the sum means nothing, or nobody has said what it means. Factor is then 1.
	Known bool
}

// Of converts an estimate.
func (s Scale) Of(sum estimate.Interval) estimate.Interval { return sum.Scaled(s.Factor) }

// TotalScale converts the total of a column: that of t/ha over square metres becomes tonnes.
func (s *Survey) TotalScale(column string) Scale {
	factor, name, known := s.file.units[column].Total(s.weightUnit)
	return Scale{factor, name, known}
}

// ExtentScale converts a sum of weights, such as the extent of a class, to hectares or kilometres as suits it.
func (s *Survey) ExtentScale() Scale {
	from := s.weightUnit
	if from.Dimension == unit.Count {
		return Scale{Factor: 1, Known: from.Factor > 0}
	}
	to := meaning.Suited(from, s.Estimator.All().Size())
	return Scale{from.Factor / to.Factor, to.Name, true}
}

func (f *SurveyFile) findWeightUnit() unit.Size {
	stated, _ := f.sites.Unit(f.weight)
	given, _ := meaning.WeightUnit(f.description.WeightUnits)
	return cmp.Or(given, stated)
}
