package headline

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/internal/meaning"
)

// Concern is what a variable's finding is about.
type Concern struct {
	// Class is empty for a measurement, and where no class stands out.
	Class string
	// Bad is 1 if more is worse, −1 if less is, and 0 if that is unknown.
	Bad float64
}

// BadIn is Bad for any of the variable's classes.
func (c Concern) BadIn(class string) float64 {
	switch {
	case class == c.Class:
		return c.Bad
	case meaning.IsBad(class):
		return 1
	case meaning.IsGood(class):
		return -1
	}
	return 0
}

// Concerns has the user's answers, by column. Any other column's concern is guessed.
type Concerns map[string]string

// ReadConcerns reads the setting concern, whose items are as "condition=Poor".
func ReadConcerns(table *frame.Frame, items []string) (Concerns, error) {
	concerns := Concerns{}
	for _, item := range items {
		name, value, _ := strings.Cut(item, "=")
		value = strings.TrimSpace(value)
		if value == "" {
			return nil, problem.New("%q does not name a column and what is of concern in it", item).For("concern").
				Fix("Write column=class, or for a measurement column=high or column=low.")
		}
		column, err := table.Column(strings.TrimSpace(name), "concern")
		if err != nil {
			return nil, err
		}
		concerns[column.Name] = value
	}
	return concerns, nil
}

// Of is the concern of a column, whose classes are nil for a measurement. The messages tell of a guess, and of an
// answer that does not fit.
func (c Concerns) Of(column string, classes *frame.Column) (Concern, []say.Message) {
	var levels []string
	if classes != nil {
		levels = classes.Levels
	}
	stated, isStated := c[column]
	at := slices.Index(levels, stated)
	if at < 0 {
		at = slices.IndexFunc(levels, func(level string) bool { return strings.EqualFold(level, stated) })
	}
	bad, isDirection := badWhen[strings.ToLower(stated)]
	switch {
	case !isStated:
		return guess(column, levels)
	case at >= 0 && meaning.IsGood(levels[at]):
		return Concern{Class: levels[at], Bad: -1}, nil
	case at >= 0:
		return Concern{Class: levels[at], Bad: 1}, nil
	case isDirection && (levels == nil || bad == 0):
		return Concern{Bad: bad}, nil
	case isDirection && slices.Contains(levels, "1"):
		return Concern{Class: "1", Bad: bad}, nil
	case levels == nil:
		return Concern{}, []say.Message{say.Warning("concern-not-a-direction",
			"The column %q is a measurement, so %q cannot be its class of concern.%> Say whether “high” or “low” "+
				"values are the concern%s.", say.Column(column), say.Text(stated), say.Setting("concern"))}
	}
	concern, _ := guess(column, levels)
	return concern, []say.Message{say.Warning("concern-not-found",
		"No site has the class %q in the column %q, so its finding is about another class.%> If the spelling "+
			"differs, choose from %s%s.", say.Class(stated), say.Column(column), say.Text(words.Quoted(levels)),
		say.Setting("concern"))}
}

var badWhen = map[string]float64{meaning.High: 1, meaning.Low: -1, meaning.NoConcern: 0}

func guess(column string, levels []string) (Concern, []say.Message) {
	if levels == nil {
		direction := meaning.DirectionOfConcern(column)
		if direction == "" {
			return Concern{}, nil
		}
		return Concern{Bad: badWhen[direction]}, []say.Message{say.Note("concern-guessed",
			"Quadrat took %s values of %s to be the concern%s.", say.Words(direction), say.Column(column),
			say.Setting("concern"))}
	}
	concern := Concern{Class: meaning.ClassOfConcern(levels)}
	if concern.Class == "" {
		return concern, nil
	}
	if meaning.IsBad(concern.Class) {
		concern.Bad = 1
	}
	return concern, []say.Message{say.Note("concern-guessed", "The finding for %s is about its class “%s”%s.",
		say.Column(column), say.Class(concern.Class), say.Setting("concern"))}
}
