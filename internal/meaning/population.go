// Package meaning guesses what a survey's table means: which survey a row belongs to, what a row is, the units of
// its values, and what the population is called. The commands' questions and the page's description of a survey
// both come from here, so they agree.
package meaning

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/unit"
)

// DefaultPopulation is what a population is called until the user names it.
const DefaultPopulation = "the population"

// things are the singular nouns by which tables and their columns of IDs are often named.
const things = "lake pond wetland reservoir spring well farm field orchard village household school clinic " +
	"stand park island reef beach"

// Population suggests a name that reads well in "35% of lakes", from the table's name, its headings and the unit of
// its weights. It is empty where nothing speaks for one.
func Population(table *frame.Frame, weights unit.Size) string {
	// A file called "field" comes from the field, and is seldom about fields.
	words := slices.DeleteFunc(nameparts.Words(nameparts.Stem(table.Name)), func(w string) bool { return w == "field" })
	for _, name := range table.Names() {
		if parts := nameparts.Words(name); len(parts) == 2 && nameparts.Among(parts[1], "id name") {
			words = append(words, parts[0])
		}
	}
	names := func(noun string) bool { return slices.Contains(words, noun) || slices.Contains(words, plural(noun)) }
	switch weights.Dimension {
	case unit.Area:
		return "the area"
	case unit.Length:
		for _, noun := range []string{"stream", "river", "road", "trail", "shore", "coast"} {
			if names(noun) {
				return noun + " length"
			}
		}
		return "the length"
	}
	for _, noun := range nameparts.Words(things) {
		if names(noun) {
			return plural(noun)
		}
	}
	for _, noun := range nameparts.Words(things) {
		if ids := table.Find(noun); ids != nil && len(ids.Levels) == table.Len() {
			return plural(noun)
		}
	}
	return ""
}

func plural(noun string) string {
	if noun == "beach" {
		return "beaches"
	}
	return noun + "s"
}
