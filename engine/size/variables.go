package size

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/allocation"
)

// subject is a mean or a share that the survey must estimate.
type subject struct {
	allocation.Goal
	// name is what a list of margins calls it.
	name            string
	variable, class string
	said            say.Phrase
	// relative takes a margin as a percentage of what is estimated, and not in points or in its units.
	relative bool
}

// variableIn reads "depth", "condition" or "condition=Poor".
func variableIn(table *frame.Frame, item string) (column *frame.Column, class string, err error) {
	if table.Find(item) == nil {
		item, class, _ = strings.Cut(item, "=")
	}
	column, err = table.Column(strings.TrimSpace(item), "var")
	return column, strings.TrimSpace(class), err
}

// mostShares is more classes than a report gives the shares of.
const mostShares = 30

// readVariables finds the subjects in the columns of the frame or of the pilot.
func (a *allocating) readVariables() error {
	rows := a.rows
	if a.pilot != nil {
		rows = a.pilot
	}
	for _, item := range slices.Compact(a.Var) {
		column, class, err := variableIn(rows.Frame, item)
		if err != nil {
			return err
		}
		var y []float64
		var classes []string
		if class == "" && (column.IsNumeric() || column.MostlyNumbers()) {
			y, err = rows.Numbers(column.Name, "var")
		} else {
			y, classes, err = rows.classCodes(column.Name, class)
		}
		if err != nil {
			return err
		}
		variable, err := a.variable(rows, column.Name, y)
		if err != nil {
			return err
		}
		s := subject{Goal: allocation.Goal{Variable: variable}, name: item, variable: column.Name}
		s.said = say.F("the mean of %s", say.Column(column.Name))
		if classes == nil {
			a.subjects = append(a.subjects, s)
			a.warnOfFewExtremes(variable, column.Name)
		}
		for k, name := range classes {
			s.Statistic = allocation.Share
			s.Class = float64(k + 1)
			s.class = name
			s.said = say.F("the share with %s %q", say.Column(column.Name), say.Class(name))
			if class == "" || k == indexOf(classes, class) {
				a.subjects = append(a.subjects, s)
			}
		}
	}
	if a.pilot == nil {
		a.ctx.Say(say.Warning("predictions-understate-variance", "This plan takes the values in the frame for the "+
			"truth. Predicted values, as from a model or a satellite, vary less within strata than measurements do, "+
			"so a survey planned on them has too few sites.%> If these are predictions, plan from a pilot or an earlier "+
			"survey%s.", say.Setting("pilot-sites")))
	}
	return nil
}

// fewExtremes is the number of sites that carry a pilot's variance, below which its standard error is about half of it.
const fewExtremes = 4

// warnOfFewExtremes counts those sites as (Σr²)²/Σr⁴, where r is a weighted departure from the stratum's mean.
func (a *allocating) warnOfFewExtremes(v *allocation.Variable, name string) {
	if a.pilot == nil {
		return
	}
	var squares, fourths float64
	for h, values := range v.Values {
		mean := 0.0
		for _, value := range values {
			mean += value.Y * value.Weight / a.strata[h].Size
		}
		for _, value := range values {
			square := math.Pow(value.Weight*(value.Y-mean), 2)
			squares += square
			fourths += square * square
		}
	}
	if squares*squares < fewExtremes*fourths {
		a.ctx.Say(say.Warning("variance-rests-on-few-sites", "A few sites hold most of the variation in %q, so this "+
			"plan is very uncertain. A small survey usually misses the largest values, and the real margin can then "+
			"be twice the planned one.%> Use a larger survey if there is one, or draw spare sites and check the margin "+
			"during fieldwork.", say.Column(name)))
	}
}

// classCodes is classes with NaN for none. Wanted is one that must be among them, or "" if all are wanted.
func (s *source) classCodes(column, wanted string) (y []float64, classes []string, err error) {
	codes, classes, err := s.classes(column, "var")
	switch {
	case err != nil:
		return nil, nil, err
	case wanted != "" && indexOf(classes, wanted) < 0:
		return nil, nil, problem.New("no row has the class %q", wanted).In(s.Name).At(0, column).For("var").
			Fix("Its classes are " + words.Quoted(classes) + ".")
	case wanted == "" && len(classes) > mostShares:
		return nil, nil, problem.New("there are %d classes", len(classes)).In(s.Name).At(0, column).For("var").
			Fix("Choose a column of numbers, or name one class, as in " + column + "=" + classes[0] + ".")
	}
	y = slices.Repeat([]float64{math.NaN()}, len(codes))
	for i, code := range codes {
		if code > 0 {
			y[i] = float64(code)
		}
	}
	return y, classes, nil
}

// fewValues give a standard deviation that is often a third too small.
const fewValues = 5

// variable gives each cell the values of its rows. One with fewer than two takes those of its stratum, or else all.
func (a *allocating) variable(rows *source, name string, y []float64) (*allocation.Variable, error) {
	cellOf, err := a.cellsOf(rows)
	if err != nil {
		return nil, err
	}
	inCell := map[cell][]allocation.Value{}
	inStratum := make([][]allocation.Value, len(a.names))
	gaps := 0
	for i, weight := range rows.weights {
		switch {
		case weight == 0:
		case math.IsNaN(y[i]):
			gaps++
		default:
			value := allocation.Value{Y: y[i], Weight: weight}
			inCell[cellOf[i]] = append(inCell[cellOf[i]], value)
			inStratum[cellOf[i].stratum] = append(inStratum[cellOf[i].stratum], value)
		}
	}
	all := slices.Concat(inStratum...)
	if len(all) < 2 {
		return nil, problem.New("fewer than two rows have a value").In(rows.Name).At(0, name).For("var").
			Fix("Choose another column.")
	}
	if gaps > 0 && a.pilot == nil {
		a.ctx.Say(say.Note("values-missing", "%q has no value in %s, so the rest of their strata stand for them.",
			say.Column(name), say.Count(gaps, "row")))
	}
	isSample := a.pilot != nil || gaps > 0
	v := a.variableOf(func(c cell) []allocation.Value {
		for _, values := range [][]allocation.Value{inCell[c], inStratum[c.stratum]} {
			if len(values) >= 2 || !isSample {
				return values
			}
		}
		return all
	})
	v.Listed = !isSample && a.rows.units != nil
	var thin []string
	for h, values := range inStratum {
		var sum, squares float64
		for _, value := range values {
			sum += value.Weight
			squares += value.Weight * value.Weight
		}
		v.Listed = v.Listed && float64(len(values)) == a.strata[h].Units && squares == sum
		if len(values) > 1 && (isSample || a.rows.units != nil) {
			v.Correction[h] = 1 / (1 - squares/(sum*sum))
		}
		if isSample && len(values) < fewValues && float64(len(values)) < a.strata[h].Units {
			thin = append(thin, a.names[h])
		}
	}
	if thin != nil {
		a.ctx.Say(say.Warning("few-values-in-strata", "%q has fewer than five values in %s, so the sites needed "+
			"there are a rough guess. A stratum with fewer than two was taken to vary as the whole population does.%> "+
			"Merge small strata, or give each more sites than it seems to need%s.",
			say.Column(name), say.QuotedList(say.Each(say.Class, thin)), say.Setting("min-n")))
	}
	return v, nil
}

// variableOf scales each cell's values to its size.
func (a *allocating) variableOf(valuesIn func(cell) []allocation.Value) *allocation.Variable {
	v := &allocation.Variable{Values: make([][]allocation.Value, len(a.strata))}
	v.Correction = slices.Repeat([]float64{1}, len(a.strata))
	for _, c := range a.cells {
		values := valuesIn(c)
		sum := 0.0
		for _, value := range values {
			sum += value.Weight
		}
		v.Values[c.stratum] = slices.Grow(v.Values[c.stratum], len(values))
		for _, value := range values {
			value.Weight *= a.sizes[c] / sum
			value.Group = c.group
			v.Values[c.stratum] = append(v.Values[c.stratum], value)
		}
	}
	return v
}

// cellsOf finds the cell of each of a pilot's sites in the frame's layout. A pilot need not have the groups.
func (a *allocating) cellsOf(rows *source) ([]cell, error) {
	if rows == a.rows {
		return a.cellOf, nil
	}
	if a.Stratum != "" && rows.Find(a.Stratum) == nil {
		return nil, problem.New("there is no column %q, so the sites cannot be put in the frame's strata", a.Stratum).
			In(rows.Name).For("stratum").Fix("Attach that column to the sites from the frame.")
	}
	cells := make([]cell, rows.Len())
	nameOf := stratumNames(rows.Frame, a.Stratum)
	for i, weight := range rows.weights {
		cells[i].stratum = indexOf(a.names, nameOf(i))
		if cells[i].stratum < 0 && weight > 0 {
			return nil, rows.Fault(i, a.Stratum, "the frame has no stratum %q", nameOf(i)).For("stratum").
				Fix("Use the frame's names: " + words.Quoted(a.names) + ".")
		}
		if a.groups != nil && rows.Find(a.By) != nil {
			cells[i].group = indexOf(a.groups, rows.Find(a.By).Text(i)) + 1
		}
	}
	return cells, nil
}
