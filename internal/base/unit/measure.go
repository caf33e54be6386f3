package unit

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"quadrat/internal/base/nameparts"
)

// Kind tells whether values add up, and over what.
type Kind int

// The kinds.
const (
	// Unknown is the kind of a value whose unit nobody has given.
	Unknown Kind = iota
	// Level is a concentration, a depth, a share or a score. Its total means nothing.
	Level
	// Amount is what one whole unit holds, such as a lake's area or a household's children.
	Amount
	// Density is an amount for each unit of area or length, such as t/ha.
	Density
)

// Counted is the unit of a plain count, which a sentence leaves unnamed.
const Counted = "count"

// Measure is the unit of a measurement. Its zero value is an unknown unit.
type Measure struct {
	// Name is how it is shown, such as "µg/L". That of a plain count is empty.
	Name string
	Kind Kind
	// summed is the unit of a total, and per is the length or area that a Density is an amount of.
	summed string
	per    Size
}

// Total gives the factor that turns the sum of weight times value into a total, and that total's unit.
// It reports false where the sum is no total: for a level, for a density whose weights do not measure the same
// thing, and for an amount whose weights do not count units.
func (m Measure) Total(weights Size) (factor float64, name string, meaningful bool) {
	switch {
	case weights.Factor == 0:
		return 1, "", false
	case m.Kind == Amount && weights.Dimension == Count:
		return 1, m.summed, true
	case m.Kind == Density && weights.Dimension == m.per.Dimension:
		return weights.Factor / m.per.Factor, m.summed, true
	}
	return 1, "", false
}

// Over is the dimension that the weights must measure for the values to have a total.
func (m Measure) Over() Dimension { return m.per.Dimension }

// Parse reads a unit as people type it: "t/ha", "kg ha-1", "stems per acre", "fish/100 m", "ug/L" or "moose".
// Any text is a unit. What is not known to add up is a Level, so that it never gets a total by mistake.
func Parse(text string) Measure {
	terms := termsOf(text)
	if terms == nil {
		return Measure{}
	}
	top := terms[0]
	name := strings.Join(terms, "/")
	if isCount(top) {
		top = ""
		name = strings.TrimSpace(strings.Join(append([]string{""}, terms[1:]...), " per "))
	}
	if name == "none" {
		return Measure{Kind: Level}
	}
	level := Measure{Name: name, Kind: Level}
	m := Measure{Name: name, Kind: Amount, summed: top}
	for _, term := range terms[1:] {
		size, isSize := extentOf(term)
		switch {
		case isSize && m.Kind == Amount:
			m.Kind = Density
			m.per = size
		case nameparts.Among(strings.ToLower(term), periods):
			m.summed += "/" + term
		default:
			return level
		}
	}
	// A length is a depth or a height by itself, and an amount when it is spread over an area, as in m/ha.
	if top != "" && !addsUp(top) && (m.per.Dimension != Area || !nameparts.Among(top, "m ft")) {
		return level
	}
	if rate, found := strings.CutPrefix(m.summed, "/"); found {
		m.summed = "per " + rate
	}
	return m
}

// The words that units are made of. Case matters only in symbols, where Mg is not mg.
const (
	periods = "yr year y a day d month week season"
	counts  = "count counts n no no. nr number # ind ind. individuals"
	amounts = "t Mg kg g mg µg kt Mt lb lbs oz m² m³ ft² ft³ km² ha ac km mi L ML gal bu $ € £ USD EUR"
	// levels are the words of four letters or more that would otherwise be taken for things that are counted.
	levels = "index score scores points percent ratio share proportion fraction rank class grade units degrees " +
		"celsius fahrenheit kelvin metre metres meter meters centimetres centimeters millimetres millimeters feet " +
		"foot inch inches yards fathoms year years month months week weeks days hours minutes seconds knots " +
		"ppmv ppbv decibels species taxa none unitless dimensionless unknown other"
)

func isCount(term string) bool { return term == "" || nameparts.Among(strings.ToLower(term), counts) }

// addsUp goes by the first word, so that "t C" and "kg dry matter" are masses.
func addsUp(term string) bool {
	first, _, _ := strings.Cut(term, " ")
	if nameparts.Among(first, amounts) {
		return true
	}
	notLower := func(r rune) bool { return !unicode.IsLower(r) }
	word := []rune(first)
	isThing := len(word) >= 4 && unicode.IsLetter(word[0]) && !slices.ContainsFunc(word[1:], notLower)
	lower := strings.ToLower(first)
	isConcentration := strings.HasSuffix(lower, "mol") || strings.HasSuffix(lower, "molar")
	return isThing && !isConcentration && !nameparts.Among(lower, levels)
}

// extentOf reads "ha" or "100 m²".
func extentOf(term string) (Size, bool) {
	symbol := strings.TrimLeft(term, "0123456789., ")
	times := 1.0
	if digits := strings.TrimSpace(strings.TrimSuffix(term, symbol)); digits != "" {
		var err error
		if times, err = strconv.ParseFloat(strings.ReplaceAll(digits, ",", ""), 64); err != nil || times <= 0 {
			return Size{}, false
		}
	}
	size, found := SizeNamed(symbol)
	size.Factor *= times
	return size, found
}

// SizeNamed finds a unit of length or area by any of its usual spellings.
func SizeNamed(text string) (Size, bool) {
	switch word := strings.ToLower(strings.ReplaceAll(strings.TrimSpace(text), "²", "2")); word {
	case "ft", "foot", "feet":
		return Size{"ft", "ft", Length, Foot}, true
	case "ft2", "sq ft", "square foot", "square feet":
		return Size{"ft2", "ft²", Area, Foot * Foot}, true
	case "cm2":
		return Size{"cm2", "cm²", Area, 1e-4}, true
	case "hectare", "hectares":
		return SizeOf("ha")
	case "ac", "acre":
		return SizeOf("acres")
	case "metre", "meter", "metres", "meters":
		return SizeOf("m")
	case "kilometre", "kilometer", "kilometres", "kilometers":
		return SizeOf("km")
	case "mile", "miles":
		return SizeOf("mi")
	case "sqm", "sq m", "square metre", "square meter", "square metres", "square meters":
		return SizeOf("m2")
	case "sqkm", "sq km", "square kilometre", "square kilometer", "square kilometres", "square kilometers":
		return SizeOf("km2")
	case "sq mi", "square mile", "square miles":
		return SizeOf("mi2")
	default:
		return SizeOf(word)
	}
}

// termsOf gives what stands above the line, and then each divisor: "g m-2 yr-1" is g, m² and yr.
func termsOf(text string) []string {
	text = strings.NewReplacer("⁻¹", "-1", "⁻²", "-2", "⁻³", "-3", "−", "-", "^", "", "·", " ", "μ", "µ").Replace(text)
	if strings.TrimSpace(text) == "" {
		return nil
	}
	terms := []string{""}
	for _, word := range strings.Fields(strings.ReplaceAll(text, "/", " / ")) {
		base, power, _ := strings.Cut(word, "-")
		switch {
		case word == "/" || strings.EqualFold(word, "per"):
			terms = append(terms, "")
		case base != "" && nameparts.Among(power, "1 2 3"):
			terms = append(terms, symbolOf(base+strings.TrimPrefix(power, "1")))
		default:
			last := len(terms) - 1
			terms[last] = strings.TrimSpace(terms[last] + " " + symbolOf(word))
		}
	}
	return terms
}

// symbolOf writes "m2" as m², "ug" as µg, "l" as L and "tC" as t C.
func symbolOf(word string) string {
	base := strings.TrimLeft(word, "0123456789")
	number := strings.TrimSuffix(word, base)
	if number != "" && base != "" && unicode.IsLetter(rune(base[0])) {
		return number + " " + symbolOf(base)
	}
	for _, mass := range []string{"t", "Mg", "kg", "g"} {
		if of, found := strings.CutPrefix(word, mass); found && nameparts.Among(of, "C N P CO2 CO2e CO₂ CO₂e DM") {
			return mass + " " + of
		}
	}
	switch {
	case nameparts.Among(word, "m2 cm2 km2 ft2 mi2"):
		return strings.TrimSuffix(word, "2") + "²"
	case nameparts.Among(word, "m3 cm3 dm3 ft3"):
		return strings.TrimSuffix(word, "3") + "³"
	case nameparts.Among(word, "ug um uS umol ueq"):
		return "µ" + word[1:]
	case nameparts.Among(word, "l ml"):
		return strings.TrimSuffix(word, "l") + "L"
	}
	return word
}
