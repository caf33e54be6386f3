// Package amount guesses whether a variable's total means anything. That of a count or a yield does,
// and that of a depth or a concentration does not. The guess only chooses what a summary leads with.
package amount

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// The words of names that suggest a level, and an amount. A word's start is enough for the longer ones.
var (
	levels  = strings.Fields("per pct percent prop rate ratio share mean avg index score ppm ppb mg ug depth conc dens temp elev cover")
	amounts = strings.Fields("n num number count cases births deaths pop population yield biomass abund catch harvest area acres volume stock trees")
)

// AddsUp reports whether the name says that the values are amounts or, where it says nothing,
// whether they look like counts: whole, none negative and some zero. "Total" says nothing, as in total phosphorus.
func AddsUp(name string, values []float64) bool {
	switch words := wordsOf(name); {
	case suggests(words, levels) || strings.ContainsAny(name, "%/"):
		return false
	case suggests(words, amounts):
		return true
	}
	return slices.Contains(values, 0) && !slices.ContainsFunc(values, func(v float64) bool { return v < 0 || v-math.Trunc(v) > 0 })
}

func suggests(words, hints []string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		return slices.ContainsFunc(hints, func(hint string) bool {
			return word == hint || len(hint) > 3 && strings.HasPrefix(word, hint)
		})
	})
}

// wordsOf splits at anything but letters, and before the capitals of camelCase.
func wordsOf(name string) []string {
	var spaced []rune
	previous := ' '
	for _, letter := range name {
		if unicode.IsUpper(letter) && unicode.IsLower(previous) {
			spaced = append(spaced, ' ')
		}
		spaced, previous = append(spaced, unicode.ToLower(letter)), letter
	}
	return strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
}
