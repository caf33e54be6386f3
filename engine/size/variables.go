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
	"quadrat/engine/internal/target"
	"quadrat/internal/base/slice"
)

// subject is a mean or a share that the survey must estimate.
type subject struct {
	allocation.Goal
	// name is what a list of margins calls it.
	name            string
	variable, class string
	said            say.Phrase
	// relative takes a share's margin as a percentage of that share, and not in points.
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
			"truth. Predicted values, as from a model or a satellite, vary less within strata than measurements do, so "+
			"a survey planned on them has too few sites.%> If these are predictions, plan from a pilot or an earlier "+
			"survey%s.", say.Setting("pilot-sites")))
	}
	return nil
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
	var all []allocation.Value
	gaps := 0
	for i, weight := range rows.weights {
		switch {
		case weight == 0:
		case math.IsNaN(y[i]):
			gaps++
		default:
			value := allocation.Value{Y: y[i], Weight: weight}
			all = append(all, value)
			inCell[cellOf[i]] = append(inCell[cellOf[i]], value)
			inStratum[cellOf[i].stratum] = append(inStratum[cellOf[i].stratum], value)
		}
	}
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

// yesOrNo are the values of something that is 1 with this chance, and otherwise 0.
func yesOrNo(chance float64) []allocation.Value {
	return []allocation.Value{{Y: 1, Weight: chance}, {Y: 0, Weight: 1 - chance}}
}

// readGuess takes the guessed proportion, or normal values with the guessed spread, to hold everywhere.
func (a *allocating) readGuess() error {
	guessed := &plan{request: a.request}
	if err := guessed.readSpread(); err != nil {
		return err
	}
	s := subject{said: say.Words("the proportion")}
	s.Statistic = allocation.Share
	s.Class = 1
	values := yesOrNo(guessed.guess.Proportion)
	if !guessed.scale.Proportion {
		s = subject{said: say.Words("the mean")}
		values = normalValues(guessed.scale.Mean, guessed.guess.SD)
		a.meanUnknown = math.IsNaN(guessed.scale.Mean)
	}
	s.Variable = a.variableOf(func(cell) []allocation.Value { return values })
	a.subjects = []subject{s}
	return nil
}

// normalValues stand for a normal distribution, about 0 if its mean is not known.
func normalValues(mean, sd float64) (values []allocation.Value) {
	const step = 0.25
	if math.IsNaN(mean) {
		mean = 0
	}
	for z := -5.0; z <= 5; z += step {
		values = append(values, allocation.Value{Y: mean + z*sd, Weight: math.Exp(-z * z / 2)})
	}
	return values
}

// readAccuracies makes subjects of a map's overall accuracy, or of the areas of some classes. The strata are the
// map's classes (Olofsson and others 2014, section 5.1.1).
func (a *allocating) readAccuracies() error {
	texts, err := byName(a.Accuracy, a.names, "accuracy")
	if err != nil {
		return err
	}
	accuracies := make([]float64, len(texts))
	wrong := make([]float64, len(texts))
	for h, text := range texts {
		accuracy, percent := target.Number(text)
		if percent || accuracy > 1 {
			accuracy /= 100
		}
		if !(accuracy > 0 && accuracy < 1) {
			return problem.New("the class %q has no accuracy above 0 and below 100%%", a.names[h]).For("accuracy").
				Fix("Give every class one, as in Forest=90,*=80. No class is mapped perfectly, so use 99 at most.")
		}
		accuracies[h] = accuracy
		wrong[h] = a.strata[h].Size * (1 - accuracy)
	}
	add := func(s subject, chance func(h int) float64) {
		s.Statistic = allocation.MapShare
		s.Class = 1
		s.Variable = a.variableOf(func(c cell) []allocation.Value { return yesOrNo(chance(c.stratum)) })
		a.subjects = append(a.subjects, s)
	}
	if a.AreaOf == nil {
		add(subject{said: say.Words("the map's accuracy")}, func(h int) float64 { return accuracies[h] })
	}
	for _, name := range a.AreaOf {
		k := indexOf(a.names, name)
		if k < 0 {
			return problem.New("the map has no class %q", name).For("area-of").
				Fix("Its classes are " + words.Quoted(a.names) + ".")
		}
		// What the map misses of a class lies among the other classes' errors, and is taken to be the same share of each.
		elsewhere := slice.Sum(wrong) - wrong[k]
		missed := min(wrong[k], elsewhere)
		found := a.strata[k].Size * accuracies[k]
		if a.Missed != nil {
			missed = found * *a.Missed / (100 - *a.Missed)
		}
		if missed > elsewhere {
			return problem.New("the other classes are too accurate to hide that much of %q", name).For("missed").
				Fix("With these accuracies the map misses at most " + words.Percent(elsewhere/(elsewhere+found)) + ".")
		}
		a.ctx.Say(say.Note("class-missed", "The map was taken to miss %s of %q%s.",
			say.Percent(missed/(missed+found)), say.Class(a.names[k]), say.Setting("missed")))
		said := say.F("the area of %q", say.Class(a.names[k]))
		add(subject{name: a.names[k], class: a.names[k], said: said, relative: true}, func(h int) float64 {
			if h == k {
				return accuracies[k]
			}
			return (1 - accuracies[h]) * missed / elsewhere
		})
	}
	return nil
}
