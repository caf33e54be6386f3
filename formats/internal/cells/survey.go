package cells

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
)

// survey is a column on its way to a type: the form and the value of each chosen row.
type survey struct {
	name   string
	source *Column
	rows   []int32
	// numbers are the rows as the user knows them, indexed as the source is.
	numbers []int32
	job     *intake.Job

	forms  []form
	values []float64
	count  [forms]int
	// declared counts the numerals that the file calls text.
	declared int
	// nondetects are the rows whose value is a detection limit that the user chose to substitute.
	nondetects []int
	// cleared counts the words that the user calls missing.
	cleared          int
	asText, asNumber bool
	// quantity says that the column is meant to hold numbers.
	quantity bool
	mark     form
}

func (s *survey) cell(i int) (string, Kind) {
	text, kind := s.source.Cell(int(s.rows[i]))
	return Trim(text), kind
}

func (s *survey) text(i int) string {
	text, _ := s.cell(i)
	return text
}

func (s *survey) row(i int) int { return int(s.numbers[s.rows[i]]) }

func (s *survey) numerals() int {
	return s.count[exact] + s.count[code] + s.fractions()
}

func (s *survey) fractions() int {
	return s.count[point] + s.count[comma] + s.count[pointOpen] + s.count[commaOpen]
}

func named(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(Trim(n), name) })
}

// scan finds each row's form and value.
func (s *survey) scan() {
	s.forms = make([]form, len(s.rows))
	s.asText, s.asNumber = named(s.job.AsText, s.name), named(s.job.AsNumber, s.name)
	var missing []float64
	for _, text := range s.job.NA {
		if v, ok := ParseNumber(Trim(text)); ok {
			missing = append(missing, v)
		}
	}
	for i := range s.rows {
		v, f := s.classify(i, missing)
		s.forms[i] = f
		if s.count[f]++; !f.isNumeral() {
			continue
		}
		if s.values == nil {
			s.values = make([]float64, len(s.rows))
		}
		s.values[i] = v
	}
}

func (s *survey) classify(i int, missing []float64) (float64, form) {
	text, kind := s.cell(i)
	v, f := parseNumeral(text)
	switch {
	case f != empty && (named(s.job.NA, text) || slices.Contains(missing, v)):
		s.cleared++
		return v, empty
	case s.asText && f != empty:
		return v, word
	case f == word:
		f = wordForm(text, kind)
		if below, limit, ok := censored(text); ok && below && s.job.Nondetects != "" && s.job.Nondetects != "km" {
			s.nondetects = append(s.nondetects, i)
			v, f = parseNumeral(limit)
		}
	case kind == Number && (f == point || f == pointOpen || (f == code && text[0] == '0')):
		return v, exact
	}
	if kind == Text && f.isNumeral() {
		s.declared++
	}
	return v, f
}

// isLabel reports whether the column's numerals are names, which stay as they are written.
func (s *survey) isLabel() bool {
	if s.asNumber || heading.IsYear(s.name) || heading.IsDegrees(s.name) {
		return false
	}
	if s.count[code] > 0 && s.fractions() == 0 {
		return true
	}
	if !heading.IsLabel(s.name) {
		return false
	}
	// Plots 1.1 and 1.10 are two plots, and site 12E3 is not site 12000.
	for i, f := range s.forms {
		if text, kind := s.cell(i); f.isNumeral() && kind != Number && !writesAs(s.values[i], text) {
			return true
		}
	}
	return s.count[word] > 0
}

func writesAs(v float64, text string) bool {
	return !strings.ContainsAny(text, ".,eE") || strings.TrimSuffix(text, ".0") == frame.FormatNumber(v)
}

// isQuantity reports whether the column is meant to hold numbers, though some cells may not be.
func (s *survey) isQuantity() bool {
	if s.asText || s.isLabel() {
		return false
	}
	limits := 0
	for i, f := range s.forms {
		if f == word && isMarkedNumeral(s.text(i)) {
			limits++
		}
	}
	n := s.numerals()
	if n+s.count[word] == 0 {
		return s.count[absent] == 0 || s.asNumber
	}
	if s.storedAsText() && s.fractions()+limits == 0 {
		return false // Whole numbers stored as text are codes.
	}
	// Classes such as "<5", "5-10" and ">10" have limits but no plain number.
	return s.asNumber || (n > 0 && 2*(n+limits) >= n+s.count[word]) || limits == s.count[word]
}

// isMarkedNumeral finds a number with a sign that changes its meaning: <0.05, (1.5) or 1.5-.
func isMarkedNumeral(text string) bool {
	if first := text[0]; first >= 'A' && first <= 'z' {
		return false
	}
	_, _, limit := censored(text)
	return limit || IsNumeral(strings.Trim(text, "()-~*"))
}
