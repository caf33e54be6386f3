// Package headline words and ranks findings: it names what an estimate is of in the survey's own terms, and decides
// which comparisons get a sentence.
package headline

import (
	"slices"
	"strings"

	"quadrat/compute/say"
	"quadrat/internal/base/lazy"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/meaning"
)

// Subject is what a sentence is about: the mean of a variable or, with a Class, the share of the population in it.
type Subject struct {
	// Per reads " per tree" for a mean over members.
	Per say.Phrase
	// Population reads well after "35% of".
	Population      say.Phrase
	Variable, Class string
	// By and Group are empty for the whole population.
	By, Group string
	// Amount stands for "the mean of" a variable that is an amount of members: "the number of trees per hectare".
	Amount say.Phrase
}

// Finding is the subject's, as yet without figures.
func (s Subject) Finding(kind say.Kind) say.Finding {
	return say.Finding{Kind: kind, Variable: s.Variable, Class: s.Class, By: s.By, Group: s.Group}
}

// Noun reads "the mean of depth across lakes" or "the share of lakes in poor condition".
func (s Subject) Noun() say.Phrase {
	if s.Amount != nil {
		return say.F("%s%s", s.Amount, Across(s.Population))
	}
	if s.Class == "" {
		return say.F("the mean of %s%s%s", say.Column(s.Variable), s.Per, Across(s.Population))
	}
	state, isHad := s.state()
	if isHad {
		return say.F("the share of %s with %s", s.Population, state)
	}
	return say.F("the share of %s %s", s.Population, state)
}

// Share reads "35% of lakes were in poor condition" or "38% of the shore had some algae".
func (s Subject) Share(percent say.Phrase) say.Phrase {
	state, isHad := s.state()
	verb := "was"
	if isHad {
		verb = "had"
	} else if IsPlural(s.Population) {
		verb = "were"
	}
	return say.F("%s of %s %s %s", percent, s.Population, say.Words(verb), state)
}

// Where reads "in region “north”", and is empty for the whole population.
func (s Subject) Where() say.Phrase {
	if s.By == "" {
		return nil
	}
	return say.F("in %s “%s”", say.Column(s.By).Common(), say.Class(s.Group))
}

// Named is Noun and Where together, for a message.
func (s Subject) Named() say.Phrase { return say.Join(" ", s.Noun(), s.Where()) }

// The classes that can stand before a noun, with or without "very".
const (
	grades     = "excellent good fair moderate poor bad"
	quantities = "high medium low some much many few little heavy light severe slight dense sparse abundant"
)

// state words the class, to follow "had" or "were". A class that it does not know is quoted, in a form that
// suits any two names.
func (s Subject) state() (state say.Phrase, isHad bool) {
	column := say.Column(s.Variable).Common()
	heading := strings.Fields(strings.ToLower(s.Variable))
	class := strings.ToLower(strings.ReplaceAll(s.Class, "_", " "))
	adjective := strings.TrimPrefix(class, "very ")
	isYes := nameparts.Among(class, "yes y true 1")
	isNo := nameparts.Among(class, "no n false 0")
	isParticiple := len(heading) == 1 && participle().MatchString(heading[0])
	isCondition := len(heading) > 0 && nameparts.Among(heading[len(heading)-1], "condition cond health")
	switch {
	case strings.EqualFold(s.Variable, "species") && !meaning.Unassessed(s.Class):
		return say.F("of the %s “%s”", column, say.Class(s.Class)), false
	case strings.Contains(adjective, " "):
	case nameparts.Among(adjective, grades) && isCondition:
		return say.F("in %s %s", say.Words(class), column), false
	case nameparts.Among(adjective, grades), nameparts.Among(adjective, quantities):
		return say.F("%s %s", say.Words(class), column), true
	case class == "present":
		return say.F("%s present", column), true
	case class == "none" || class == "absent":
		return say.F("no %s", column), true
	case isYes && isParticiple:
		return column, false
	case isNo && isParticiple:
		return say.F("not %s", column), false
	case isYes || isNo:
		return say.F("“%s” for %s", say.Class(s.Class), column), true
	}
	return say.F("classed as “%s” for %s", say.Class(s.Class), column), false
}

var (
	// participle matches "infected" and "grazed", but not "weed", "bed" or "watershed".
	participle = lazy.Regexp(`^[a-z]{2,}([cdgiklmnprstvwyz]|[ct]h)ed$`)
	year       = lazy.Regexp(`(^|\D)(19|20)\d\d(\D|$)`)
)

// Across reads " across lakes", and is empty for a population that nobody has named.
func Across(population say.Phrase) say.Phrase {
	if name := population.String(); name == "" || name == meaning.DefaultPopulation {
		return nil
	}
	return say.F(" across %s", population)
}

// IsPlural goes by the last word before any that qualifies it, as in "lakes over 4 ha" or "the length of streams".
func IsPlural(population say.Phrase) bool {
	const (
		qualifiers = "of in on at with without over under above below near within from by that which where larger " +
			"smaller longer deeper aged"
		irregular = "people children women men cattle sheep deer moose elk fish geese mice"
	)
	name := strings.Fields(strings.ToLower(strings.NewReplacer(", ", " of ", "(", " of ").Replace(population.String())))
	if at := slices.IndexFunc(name, func(word string) bool { return nameparts.Among(word, qualifiers) }); at > 0 {
		name = name[:at]
	}
	if len(name) == 0 {
		return false
	}
	head := name[len(name)-1]
	endsIn := func(end string) bool { return strings.HasSuffix(head, end) }
	return nameparts.Among(head, irregular) || endsIn("s") && !slices.ContainsFunc([]string{"ss", "us", "is"}, endsIn)
}

// SurveyName reads "2026", "spring 2026" or "survey “before”".
func SurveyName(name string) say.Phrase {
	switch {
	case year().MatchString(name):
		return say.Class(name)
	case slices.Contains(nameparts.Words(name), "survey"):
		return say.F("“%s”", say.Class(name))
	}
	return say.F("survey “%s”", say.Class(name))
}

// In reads "in 2026", and is empty for a survey without a name.
func In(survey string) say.Phrase {
	if survey == "" {
		return nil
	}
	return say.F("in %s", SurveyName(survey))
}

// Sentence joins the parts that are not empty with commas, and gives them a capital and a full stop.
func Sentence(parts ...say.Phrase) say.Phrase {
	return say.F("%s.", say.Join(", ", parts...).Capital())
}
