package unit

import (
	"slices"
	"strings"
	"unicode"

	"quadrat/internal/base/nameparts"
)

// The words of headings that are taken for units. A guess is made from these alone, so that "Cover (quadrat 1)"
// and "soc_ha" have none.
const (
	masses      = "t kg g mg ug µg ng lb lbs tonnes tons"
	numerators  = masses + " m2 m3 ft2 ft3 bu us µs ms umol µmol mmol ueq meq cfu mpn"
	extents     = "ha km2 m2 ac acre km mi"
	divisors    = extents + " m l ml kg g m3 cm3 cm"
	lengths     = "m cm mm ft"
	ownLevels   = "ppm ppb ppt ntu psu"
	countedWord = "count counts number num n abundance"
	things      = "stems trees plants seedlings birds fish animals nests individuals eggs pellets people households cases"
)

// Guess reads a unit from a heading such as "soc_t_ha", "TP (ug/L)" or "stems per ha". It gives the heading's name
// without the unit, and the unit as Parse reads it. Where the heading does not clearly say, the unit is empty.
func Guess(heading string) (name, unit string) {
	if name, inside, found := bracketed(heading); found {
		if isKnown(inside) {
			return name, inside
		}
		return heading, ""
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune("_. /,", r) }
	words := strings.FieldsFunc(heading, isSeparator)
	for used := min(len(words)-1, 4); used > 0; used-- {
		stem := words[:len(words)-used]
		if unit := unitOfEnding(stem, words[len(stem):]); unit != "" {
			end := len(heading)
			for _, word := range slices.Backward(words[len(stem):]) {
				end = strings.LastIndex(heading[:end], word)
			}
			return strings.TrimRightFunc(heading[:end], isSeparator), unit
		}
	}
	if isCountsName(nameparts.Words(heading)) {
		return heading, Counted
	}
	return heading, ""
}

// isCountsName accepts "count", "fish_count" and "n_trees". It does not accept "total_n", which is nitrogen,
// "plot_number", or a count for each of something that the heading does not measure.
func isCountsName(words []string) bool {
	has := func(list string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return nameparts.Among(word, list) })
	}
	if len(words) == 0 || has("per mean avg log density index rate pct percent species taxa "+divisors) {
		return false
	}
	counting := len(words) > 1 && nameparts.Among(words[0], countedWord) && has(things+" of")
	return counting || has("count counts") || len(words) == 1 && has(things)
}

func bracketed(heading string) (name, inside string, found bool) {
	heading = strings.TrimSpace(heading)
	for _, pair := range []string{"()", "[]"} {
		if rest, closed := strings.CutSuffix(heading, pair[1:]); closed {
			if at := strings.LastIndex(rest, pair[:1]); at > 0 {
				return strings.TrimSpace(rest[:at]), strings.TrimSpace(rest[at+1:]), true
			}
		}
	}
	return heading, "", false
}

// isKnown tells whether the text in a heading's brackets is a unit, and not a remark.
func isKnown(text string) bool {
	terms := termsOf(strings.ToLower(text))
	plain := func(term string) string {
		return strings.ToLower(strings.NewReplacer("²", "2", "³", "3").Replace(strings.TrimLeft(term, "0123456789 ")))
	}
	switch {
	case terms == nil:
		return false
	case len(terms) == 1:
		alone := strings.Join([]string{masses, lengths, ownLevels, "% °c °f ha km2 m2 m3 km acres count"}, " ")
		return nameparts.Among(strings.NewReplacer("²", "2", "³", "3").Replace(terms[0]), alone)
	}
	_, isExtent := extentOf(terms[1])
	return isExtent || nameparts.Among(plain(terms[1]), divisors)
}

// unitOfEnding reads the last words of a heading as a unit.
func unitOfEnding(stem, ending []string) string {
	words := make([]string, len(ending))
	for i, word := range ending {
		words[i] = strings.ToLower(word)
	}
	last := strings.ToLower(stem[len(stem)-1])
	if len(words) > 1 && nameparts.Among(words[len(words)-1], "yr year") {
		if unit := unitOfEnding(stem, ending[:len(ending)-1]); strings.Contains(unit, "/") {
			return unit + "/yr"
		}
		return ""
	}
	if len(words) == 3 && words[1] == "per" {
		words = slices.Delete(words, 1, 2)
	}
	switch {
	case len(words) == 1:
		return unitOfWord(last, words[0], ending[0])
	case len(words) != 2 || !nameparts.Among(words[1], divisors):
		return ""
	case words[0] == "per" && nameparts.Among(words[1], extents):
		return thingsPer(last, words[1])
	case words[0] == "mg" && nameparts.Among(words[1], "ha km2 ac acre"):
		// Only mixed case tells a megagram from a milligram, and they differ by a factor of a billion.
		if ending[0] == "Mg" {
			return "Mg/" + words[1]
		}
	case words[0] == "us" || words[0] == "ms":
		return words[0][:1] + "S/" + words[1]
	case nameparts.Among(words[0], numerators):
		return words[0] + "/" + words[1]
	}
	return ""
}

func thingsPer(word, extent string) string {
	switch {
	case nameparts.Among(word, things):
		return word + "/" + extent
	case nameparts.Among(word, "count counts number"):
		return Counted + "/" + extent
	}
	return ""
}

// unitOfWord reads one last word, which follows the word before.
func unitOfWord(before, word, asWritten string) string {
	// In "biomass_per_kg" or "soc_mg_ha" the last word is a divisor of something that was not understood.
	divides := before == "per" || nameparts.Among(before, numerators)
	switch {
	case divides:
		return ""
	case nameparts.Among(word, "pct percent perc %"):
		return "%"
	case nameparts.Among(word, "ugl mgl ngl"):
		return word[:2] + "/L"
	case nameparts.Among(word, "mgkg ugkg"):
		return word[:2] + "/kg"
	case nameparts.Among(word, "tha kgha"):
		return strings.TrimSuffix(word, "ha") + "/ha"
	case word == "ntu" || word == "psu":
		return strings.ToUpper(word)
	case nameparts.Among(word, "ppm ppb cm mm ft"):
		return word
	case nameparts.Among(word, "ha km2 m2 acres km"):
		if nameparts.Among(before, "area size extent length weight wgt") {
			return word
		}
		return thingsPer(before, strings.TrimSuffix(word, "s"))
	// A capital letter by itself is more often a label, as in "adults_M" or "temp_T".
	case nameparts.Among(word, "m g t kg tonnes") && (len(word) > 1 || !unicode.IsUpper(rune(asWritten[0]))):
		return word
	}
	return ""
}
