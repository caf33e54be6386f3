package size

import (
	"math"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/allocation"
	"quadrat/internal/base/slice"
)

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
	s := subject{variable: "Proportion", said: say.Words("the proportion")}
	s.Statistic = allocation.Share
	s.Class = 1
	values := yesOrNo(guessed.guess.Proportion)
	if !guessed.scale.Proportion {
		s = subject{variable: "Mean", said: say.Words("the mean")}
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
		accuracy, ok := readShare(text)
		if !ok {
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
		overall := subject{variable: "Accuracy", said: say.Words("the map's accuracy")}
		add(overall, func(h int) float64 { return accuracies[h] })
	}
	for _, name := range a.AreaOf {
		k := indexOf(a.names, name)
		if k < 0 {
			return problem.New("the map has no class %q", name).For("area-of").
				Fix("Its classes are " + words.Quoted(a.names) + ".")
		}
		// What the map misses of a class lies among the other classes' errors, as the same share of each.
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
		area := subject{name: a.names[k], variable: "Area", class: a.names[k], said: said, relative: true}
		add(area, func(h int) float64 {
			if h == k {
				return accuracies[k]
			}
			return (1 - accuracies[h]) * missed / elsewhere
		})
	}
	return nil
}
