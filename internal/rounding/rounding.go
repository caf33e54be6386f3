// Package rounding writes estimates and their intervals as a sentence gives them.
package rounding

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
)

// Points is the unit of a difference between percentages.
const Points = "percentage points"

// Precision is how finely a kind of number is worth writing.
type Precision int

// The precisions. A narrow interval adds digits to any but a Count.
const (
	// Measured has three significant digits.
	Measured Precision = iota
	// Count is a whole number.
	Count
	// Share is a percentage, as words.Percent writes it.
	Share
	// ShareDifference is a whole number of Points.
	ShareDifference
)

// Style writes estimates. Rounding keeps the order of the numbers that it writes together, and keeps each on its
// own side of 0 and of None.
type Style struct {
	Precision Precision
	Unit      string
	// Conf is the level in percent. At 0 it goes unnamed, as suits the second interval of a sentence.
	Conf float64
	// None is the value of no effect, such as 1 for a ratio.
	None float64
}

// Percent is the style of a share that is given in percent.
func Percent(conf float64) Style { return Style{Precision: Share, Unit: "%", Conf: conf} }

// Total is the style of a total. One without a unit, or of things such as "moose", is a count.
func Total(unit string, conf float64) Style {
	if IsSymbol(unit) {
		return Style{Unit: unit, Conf: conf}
	}
	return Style{Precision: Count, Unit: unit, Conf: conf}
}

// IsSymbol tells a unit of measurement, such as "t C" or "acres", from the name of what is counted.
func IsSymbol(unit string) bool {
	first, _, _ := strings.Cut(strings.ReplaceAll(unit, "/", " "), " ")
	first = strings.TrimSuffix(first, "s")
	switch first {
	case "", "per", "cow", "egg", "pup", "bat", "ant", "bee", "owl", "elk":
		return false
	case "acre", "hectare", "tonne", "litre", "liter", "gallon", "pound", "gram", "kilogram", "mile", "bushel":
		return true
	}
	return len([]rune(first)) <= 3
}

// Again is the style for a second interval in one sentence.
func (s Style) Again() Style {
	s.Conf = 0
	return s
}

// Difference is the style of the difference between two such values.
func (s Style) Difference() Style {
	if s.Precision == Share {
		s.Precision = ShareDifference
	}
	if s.Unit == "%" {
		s.Unit = Points
	}
	return s
}

// Of reads "56.5 m (95% interval 53.0 to 60.0)".
func (s Style) Of(v estimate.Interval) say.Phrase {
	value, bounds := s.Apart(v)
	return say.F("%s %s", value, bounds)
}

// Apart is Of in two parts, for a sentence that has words between them.
func (s Style) Apart(v estimate.Interval) (value, bounds say.Phrase) {
	texts := s.write(v, v.Estimate, v.Lower, v.Upper)
	return s.withUnit(texts[0]), s.bracket(v, "", say.Text(texts[1]), say.Text(texts[2]))
}

// Against is Of, with another value that the sentence sets beside it.
func (s Style) Against(v estimate.Interval, other float64) (first, second say.Phrase) {
	texts := s.write(v, v.Estimate, v.Lower, v.Upper, other)
	bounds := s.bracket(v, "", say.Text(texts[1]), say.Text(texts[2]))
	return say.F("%s %s", s.withUnit(texts[0]), bounds), s.withUnit(texts[3])
}

// Each writes an estimate and its bounds apart, each with its unit and on its own side of None.
func (s Style) Each(v estimate.Interval) (value, lower, upper say.Phrase) {
	if math.IsNaN(v.Estimate) {
		v.Estimate = v.Upper
	}
	texts := s.write(v, v.Estimate, v.Lower, v.Upper, s.None)
	return s.withUnit(texts[0]), s.withUnit(texts[1]), s.withUnit(texts[2])
}

// Exactly writes a number that the user gave, such as a limit, with all its digits.
func (s Style) Exactly(x float64) say.Phrase {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return s.withUnit(words.Fixed(x, len(fraction)))
}

// Pair writes the two values that a difference lies between.
func (s Style) Pair(a, b float64, difference estimate.Interval) (first, second say.Phrase) {
	size := min(math.Abs(a), math.Abs(b))
	texts := s.write(estimate.Interval{Estimate: size, Upper: difference.Upper - difference.Lower}, a, b)
	return s.withUnit(texts[0]), s.withUnit(texts[1])
}

// BoundsFor reads "(95% interval for the rise: 15 to 34 percentage points)".
func (s Style) BoundsFor(what string, v estimate.Interval) say.Phrase {
	texts := s.write(v, v.Lower, v.Upper)
	return s.bracket(v, " for the "+what+":", say.Text(texts[0]), s.withUnit(texts[1]))
}

func (s Style) bracket(v estimate.Interval, of string, lower, upper say.Phrase) say.Phrase {
	switch {
	case math.IsNaN(v.Upper - v.Lower):
		return say.Words("(no interval)")
	case s.Conf == 0:
		return say.F("(%s to %s)", lower, upper)
	}
	return say.F("(%s%% interval%s %s to %s)", say.Text(frame.FormatNumber(s.Conf)), say.Words(of), lower, upper)
}

func (s Style) withUnit(number string) say.Phrase {
	if s.Unit == "" || s.Unit == "%" {
		return say.Text(number + s.Unit)
	}
	return say.Text(number + " " + s.Unit)
}

// write rounds values as suits the interval, with more digits where two of them would look the same.
func (s Style) write(v estimate.Interval, values ...float64) []string {
	const mostExtra = 2
	var decimals []int
	for extra := range mostExtra + 1 {
		decimals = decimals[:0]
		for _, x := range values {
			decimals = append(decimals, s.keepingSides(x, s.decimals(x, v)+extra))
		}
		if keepsOrder(values, decimals) {
			break
		}
	}
	texts := make([]string, len(values))
	for k, x := range values {
		size := math.Abs(x)
		switch {
		// Beside an ordinary share, a bound of 99.992 is false precision. It is rounded outward.
		case s.Precision == Share && x == v.Upper && x > 99.9 && x < 100 && v.Estimate <= 99:
			texts[k] = "100"
		case x == 0 || !(size < 1e15) || decimals[k] > 9:
			texts[k] = words.Number(x)
		case s.Precision == Share && decimals[k] == 0 && math.Abs(x-math.Floor(x)-0.5) < 1e-9:
			texts[k] = words.Fixed(math.Floor(x)+0.5, 0) // To the even number, as words.Percent does.
		case s.Precision == Measured && !hasWidth(v):
			texts[k] = words.Digits(x, decimals[k]+1+magnitude(x))
		default:
			texts[k] = words.Fixed(rounded(x, decimals[k]), max(0, decimals[k]))
		}
	}
	return texts
}

// hasWidth is false too for a width that is only the computer's rounding.
func hasWidth(v estimate.Interval) bool {
	width := v.Upper - v.Lower
	return width > 1e-12*math.Abs(v.Estimate) && !math.IsInf(width, 0)
}

// decimals is negative for rounding to tens or more.
func (s Style) decimals(x float64, v estimate.Interval) int {
	// leastRounded is the size from which digits before the point are rounded too.
	const leastRounded = 10_000
	size := max(math.Abs(x), math.Abs(v.Estimate))
	ofWidth := 0
	if hasWidth(v) {
		ofWidth = 1 - magnitude(v.Upper-v.Lower)
	}
	switch {
	case s.Precision == Share:
		decimals := percentDecimals(x)
		if isBound := x == v.Lower || x == v.Upper; isBound && x >= 1 && x <= 99 {
			decimals = min(decimals, percentDecimals(v.Estimate))
		}
		return max(decimals, ofWidth-1)
	case s.Precision == ShareDifference:
		return max(0, ofWidth-1)
	case !hasWidth(v):
		return max(0, 3-magnitude(x))
	}
	decimals := ofWidth
	if spansZero := v.Lower < 0 && v.Upper > 0; !spansZero && size > 0 {
		decimals = max(decimals, 2-magnitude(size))
	}
	if max(size, math.Abs(v.Lower), math.Abs(v.Upper)) < leastRounded {
		return max(0, decimals)
	}
	if math.Abs(x) < leastRounded {
		return max(decimals, min(0, 2-magnitude(x)))
	}
	return max(decimals, 2-magnitude(x))
}

func percentDecimals(percent float64) int {
	_, fraction, _ := strings.Cut(strings.TrimSuffix(words.Percent(percent/100), "%"), ".")
	return len(fraction)
}

// keepingSides adds decimals until x no longer rounds to 0 or to None.
func (s Style) keepingSides(x float64, decimals int) int {
	const mostExtra = 4
	if s.Precision == Count {
		return min(0, decimals)
	}
	for extra := range mostExtra + 1 {
		if r := rounded(x, decimals+extra); r != 0 && r != s.None {
			return decimals + extra
		}
	}
	return decimals
}

func keepsOrder(values []float64, decimals []int) bool {
	for i, x := range values {
		for j, y := range values[:i] {
			differ := math.Abs(x-y) > 1e-9*math.Abs(x)
			if differ && cmp.Compare(rounded(x, decimals[i]), rounded(y, decimals[j])) != cmp.Compare(x, y) {
				return false
			}
		}
	}
	return true
}

func rounded(x float64, decimals int) float64 {
	if decimals < 0 {
		return math.Round(x/math.Pow10(-decimals)) * math.Pow10(-decimals)
	}
	return math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
}

// magnitude is the power of ten of the first digit, and 0 for what has none.
func magnitude(x float64) int {
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return int(math.Floor(math.Log10(math.Abs(x))))
}
