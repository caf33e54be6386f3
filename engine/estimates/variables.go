package estimates

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// Variable is a column to estimate from. One that holds only 0 and 1 is both a number and a class.
type Variable struct {
	Name string
	// Values is nil for text, and Classes is nil for a measurement.
	Values  []float64
	Classes *frame.Column

	// present is NaN where the variable is missing, and some number elsewhere.
	present []float64
	// distinct lists the values in ascending order.
	distinct []float64
	// members is nil unless the values sum up those of each site's members.
	members *ofMembers
	// below marks the values that are only detection limits, and threshold is the limit. Either may be nil.
	below     []bool
	threshold *float64
}

// mostClasses bounds the classes of a variable, beyond which it is free text or an ID.
const mostClasses = 200

func (r *request) readVariables(ctx *job.Context, s *Survey) ([]*Variable, error) {
	// Whoever asks for proportions alone means whole numbers as classes.
	onlyClasses, coded := slices.Equal(r.Statistics, []string{"cat"}), map[string]bool{}
	for _, name := range r.Categorical {
		c, err := s.Column(name, "categorical")
		if err != nil && slices.Contains(r.Covariates, name) {
			continue // It is a band of the raster.
		} else if err != nil {
			return nil, err
		}
		coded[c.Name] = true
	}
	var variables []*Variable
	read := map[*frame.Column]bool{}
	for _, name := range r.Var {
		c := s.Find(name)
		if read[c] {
			continue
		}
		read[c] = true
		isCoded := coded[c.Name] || onlyClasses && fewCodes(cmp.Or(s.file.members.Own(name), c))
		if !isCoded {
			if v, err := r.readMeasurement(ctx, s, c); err != nil {
				return nil, err
			} else if v != nil {
				variables = append(variables, v)
				continue
			}
		}
		v, err := s.file.Variables(c, isCoded)
		if err != nil {
			return nil, err
		}
		variables = append(variables, v...)
	}
	if len(r.Threshold) > 0 && !slices.ContainsFunc(variables, func(v *Variable) bool { return v.threshold != nil }) {
		ctx.Say(say.Warning("threshold-not-used",
			"The limit was not used, because it is for none of the chosen measurements%s.", say.Setting("threshold")))
	}
	warnOfMissing(ctx, s, variables)
	return variables, nil
}

// ReadVariable reads a column of f as a measurement, or as classes when it holds text or is coded.
func ReadVariable(f *frame.Frame, c *frame.Column, coded bool) (*Variable, error) {
	v := &Variable{Name: c.Name}
	values, bad := c.AsNumbers()
	if bad < 0 && !coded {
		if i := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) > 1e100 }); i >= 0 {
			return nil, f.Fault(i, c.Name, "%s is too large to be a measurement", c.Text(i)).For("var").Fix("Correct it, or leave the cell empty.")
		}
		v.Values, v.present, v.distinct = values, values, distinctValues(values)
		if len(v.distinct) > 0 && !slices.ContainsFunc(v.distinct, func(v float64) bool { return v != 0 && v != 1 }) {
			v.Classes = frame.NumberColumn(c.Name, values).Categories()
		}
		return v, nil
	}
	v.Classes = c.Categories()
	if !coded && c.MostlyNumbers() {
		return nil, f.Fault(bad, c.Name, "%q is not a number, although most of the column is", c.Text(bad)).
			Named("text-among-numbers").For("categorical").
			Fix("Replace it with a number or leave the cell empty. If the values are codes, list the column among the numbers that are classes.")
	}
	if n := len(v.Classes.Levels); n > mostClasses {
		return nil, problem.New("it has %s different values, too many to be classes", words.Int(n)).In(f.Name).At(0, c.Name).For("var").
			Fix("Choose a measurement, or a column with at most " + words.Int(mostClasses) + " classes.")
	}
	v.present = v.Indicator(0, make([]float64, c.Len()))
	return v, nil
}

func fewCodes(c *frame.Column) bool {
	distinct := distinctValues(c.Values)
	return c.IsNumeric() && len(distinct) <= mostClasses && !slices.ContainsFunc(distinct, func(v float64) bool { return v != math.Trunc(v) })
}

func distinctValues(values []float64) []float64 {
	distinct := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(distinct)
	return slices.Compact(distinct)
}

// Indicator fills in with 1 where the variable is in the class, NaN where it is missing, else 0.
func (v *Variable) Indicator(class int, in []float64) []float64 {
	if v.members != nil {
		return v.classShares(class)
	}
	for i, code := range v.Classes.Codes {
		switch code {
		case frame.Missing:
			in[i] = math.NaN()
		case int32(class):
			in[i] = 1
		default:
			in[i] = 0
		}
	}
	return in
}

func warnOfMissing(ctx *job.Context, s *Survey, variables []*Variable) {
	all := s.Estimator.All()
	var gaps []say.Phrase
	for _, v := range variables {
		observed := all.Observed(v.present)
		if missing := s.Len() - len(observed.Sites()); missing > 0 && v.Summed() != "" {
			share := say.Digits(100*(1-observed.Size()/all.Size()), 2)
			gaps = append(gaps, say.F("%s at %s (%s%% of the population)", say.Column(v.Summed()),
				say.Count(missing, sitefile.RowNoun(s.file.Frame)), share))
		}
	}
	if len(gaps) > 0 {
		ctx.Say(say.Warning("values-missing",
			"Values are missing: %s. Means and shares describe only the sites that have a value, and totals are "+
				"too low.%> To correct the totals, adjust the weights for non-response%s.", say.List(gaps),
			say.Command("adjust")))
	}
}

// readSizes gives each subpopulation's known size, or NaN. It is nil when none is known.
func (r *request) readSizes(s *Survey) ([]float64, error) {
	sizes := slices.Repeat([]float64{math.NaN()}, len(s.Subpopulations))
	sample, last := s.Design.Sample(), len(sizes)-1
	hasAll := s.Subpopulations[last].Type == AllSites
	countsSites := r.givesFPC() && sample.Population != nil && sample.Clusters == nil && r.SizeWeight == "" &&
		!r.sumsWeights()
	// The frame is the population only if no site turned out to be outside it.
	drawnFrom, isWhole := s.extent.Strata, s.covered() == 1 && s.Find(sitefile.TargetError) == nil && sample.Clusters == nil && r.SizeWeight == ""
	switch {
	case hasAll && countsSites:
		sizes[last] = sumBy(sample.Population, nil, 1)[0]
	case hasAll && isWhole && drawnFrom > 0 && len(r.KnownTotals) == 0 && math.Abs(s.Estimator.All().Size()/drawnFrom-1) > 1e-6:
		sizes[last] = drawnFrom
	case len(r.PopulationSize) == 0:
		return nil, nil
	}
	for _, item := range r.PopulationSize {
		name, size, err := parseSize(item, "population-size")
		if err != nil {
			return nil, err
		}
		var matches []int
		for k, p := range s.Subpopulations {
			if p.Name == name || p.Type+"="+p.Name == name || name == "" && p.Type == AllSites {
				matches = append(matches, k)
			}
		}
		if len(matches) != 1 {
			return nil, problem.New("%q does not name exactly one subpopulation", item).For("population-size").
				Fix("Give one number for the whole population, name=size for a subpopulation, or column=name=size.")
		}
		sizes[matches[0]] = size
	}
	return sizes, nil
}
