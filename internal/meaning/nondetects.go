package meaning

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/base/unit"
)

// Measured reads a column of numbers in which some may be written as "<0.5". Such a non-detect has its detection
// limit as its value, and below is nil if there is none. Bad is the first row that is neither, or -1.
func Measured(c *frame.Column) (values []float64, below []bool, bad int) {
	if values, bad = c.AsNumbers(); bad < 0 || !slices.ContainsFunc(c.Levels, IsNondetect) {
		return values, nil, bad
	}
	values = make([]float64, c.Len())
	below = make([]bool, c.Len())
	for i := range values {
		values[i] = math.NaN()
		if c.IsMissing(i) {
			continue
		}
		number := strings.TrimLeft(c.Text(i), "<≤= ")
		value, err := strconv.ParseFloat(number, 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, nil, i
		}
		values[i] = value
		below[i] = IsNondetect(c.Text(i))
	}
	return values, below, -1
}

// IsNondetect reports whether a cell is written as one, as "<0.5" is.
func IsNondetect(text string) bool {
	return strings.HasPrefix(text, "<") || strings.HasPrefix(text, "≤")
}

// IsNumbers reports whether a column holds numbers, of which some may be non-detects.
func IsNumbers(c *frame.Column) bool {
	if c.IsNumeric() || !slices.ContainsFunc(c.Levels, IsNondetect) {
		return c.IsNumeric()
	}
	_, _, bad := Measured(c)
	return bad < 0
}

// The words in the heading of a flag column. One that says what was detected has 1 or "yes" the other way round,
// as ProUCL's D_zinc has.
const (
	saysNondetect = "nondetect nondetects nondetected undetected nd cen cens censored bdl lt"
	saysDetected  = "d detect detected detection detects"
	saysFlag      = "flag flags qual qualifier qualifiers q remark code lab result is non not below limit"
)

func mentions(heading, list string) bool {
	return slices.ContainsFunc(nameparts.Words(heading), func(word string) bool { return nameparts.Among(word, list) })
}

// Flagged marks the rows that a flag column calls non-detects: by a laboratory's code such as U, ND or <, or by
// yes and no. Other codes, such as J for an estimated value, are detected.
func Flagged(flag *frame.Column) []bool {
	answers := "1 true t yes y"
	if mentions(flag.Name, saysDetected) && !mentions(flag.Name, "non not below "+saysNondetect) {
		answers = "0 false f no n"
	}
	below := make([]bool, flag.Len())
	flag = flag.Categories()
	plain := strings.NewReplacer(" ", "", "-", "", ".", "", "*", "")
	for level, rows := range flag.Groups() {
		code := plain.Replace(strings.ToLower(flag.Levels[level]))
		isBelow := code != "" && (code[0] == '<' || !strings.HasPrefix(flag.Levels[level], "-") &&
			nameparts.Among(code, answers+" u uj nd bdl bql lt nondetect notdetected undetected"))
		for _, i := range rows {
			below[i] = isBelow
		}
	}
	return below
}

// NondetectFlag is the column that seems to mark the non-detects of a column of numbers, or nil. Its heading has
// the variable's name, or else it names none and stands beside it, or there is no other measurement.
func NondetectFlag(table *frame.Frame, variable *frame.Column) *frame.Column {
	var found *frame.Column
	own := nameparts.Words(variable.Name)
	at := slices.Index(table.Columns, variable)
	for j, c := range table.Columns {
		if c == variable || !variable.IsNumeric() || len(own) == 0 || !isFlag(c) {
			continue
		}
		subject := slices.DeleteFunc(nameparts.Words(c.Name), isFlagWord)
		switch {
		case len(subject) > 0 && len(subject) <= len(own) && slices.Equal(subject, own[:len(subject)]):
			return c
		case mentions(c.Name, saysDetected) && !mentions(c.Name, "non not below flag") && !isResult(variable):
			// A column "detected" may as well be about an animal.
		case len(subject) == 0 && (j == at+1 || found == nil && isOnlyResult(table, variable)):
			found = c
		}
	}
	return found
}

func isFlagWord(word string) bool {
	return nameparts.Among(word, saysNondetect+" "+saysDetected+" "+saysFlag)
}

// isFlag asks for a heading that says so, and for at least one non-detect. Under a heading such as "flag", yes and
// no could mean anything.
func isFlag(c *frame.Column) bool {
	isPlain := mentions(c.Name, saysNondetect+" "+saysDetected)
	if !isPlain && !mentions(c.Name, "flag flags qual qualifier qualifiers q remark") {
		return false
	}
	levels := c.Categories().Levels
	isAnswer := func(text string) bool { return nameparts.Among(strings.ToLower(text), "0 1 true false yes no t f y n") }
	answers := len(slices.DeleteFunc(slices.Clone(levels), func(text string) bool { return !isAnswer(text) }))
	return (answers == 0 || isPlain && answers == len(levels)) && slices.Contains(Flagged(c), true)
}

func isResult(variable *frame.Column) bool {
	return mentions(variable.Name, "result value concentration conc")
}

func isOnlyResult(table *frame.Frame, variable *frame.Column) bool {
	return isResult(variable) ||
		!slices.ContainsFunc(Measurements(table), func(name string) bool {
			return name != variable.Name && !isFlag(table.Find(name)) && table.Find(name).IsNumeric()
		})
}

// Results lists the columns of numbers that could be compared with a limit, the likeliest first.
func Results(table *frame.Frame) []string {
	ranks := map[string]int{}
	names := slices.DeleteFunc(Measurements(table), func(name string) bool {
		c := table.Find(name)
		if IsLaboratoryResult(table, c) {
			ranks[name] += 2
		}
		if slices.ContainsFunc(c.Values, math.IsNaN) {
			ranks[name]++
		}
		return !IsNumbers(c) || isFlag(c)
	})
	slices.SortStableFunc(names, func(a, b string) int { return ranks[b] - ranks[a] })
	return names
}

// IsLaboratoryResult reports whether a column has non-detects, or the heading of a contaminant or a concentration.
func IsLaboratoryResult(table *frame.Frame, c *frame.Column) bool {
	const signs = "zinc zn lead pb copper cu cadmium cd arsenic mercury hg nickel chromium manganese benzene pah pahs " +
		"pcb pcbs pfas pfos tph dioxin ppm ppb concentration conc"
	_, guessed := unit.Guess(c.Name)
	return IsNumbers(c) && (!c.IsNumeric() || mentions(c.Name, signs) || strings.HasSuffix(guessed, "g/kg") ||
		NondetectFlag(table, c) != nil)
}

// Substances is the column that names what each row measured, in a table that lists several under each other. It is
// nil for any other table.
func Substances(table *frame.Frame) *frame.Column {
	for _, c := range table.Columns {
		if mentions(c.Name, "analyte parameter chemical substance compound contaminant constituent determinand "+
			"characteristic") && !c.IsNumeric() && !IsNumbers(c) && len(c.Categories().Levels) > 1 {
			return c
		}
	}
	return nil
}
