package cells

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
)

// ownMark is the decimal mark that most of the column's cells need, or empty if none needs either.
func (s *survey) ownMark() form {
	points, commas := s.count[point], s.count[comma]
	if heading.IsDegrees(s.name) {
		// No longitude or latitude runs to thousands.
		points, commas = points+s.count[pointOpen], commas+s.count[commaOpen]
	}
	switch {
	case commas > points:
		return comma
	case points > 0:
		return point
	}
	return empty
}

// settleMarks gives each column a decimal mark. One that shows none follows the user's choice, or
// else the other columns; where they do not tell either, 1,234 is a question.
func settleMarks(quantities []*survey, delimiter byte, job *intake.Job) error {
	var seen [forms]bool
	for _, s := range quantities {
		s.mark = s.ownMark()
		seen[s.mark] = true
	}
	chosen, ok := map[string]form{"": empty, "point": point, ".": point, "comma": comma, ",": comma}[job.Decimal]
	if !ok {
		return problem.New("%q is not a decimal mark", job.Decimal).For("decimal", "point", "comma").Fix("Choose point or comma.")
	}
	common := chosen
	if chosen == empty && seen[point] != seen[comma] {
		common = point
		if seen[comma] {
			common = comma
		}
	}
	for _, s := range quantities {
		if s.mark == empty && s.fractions() > 0 {
			s.mark = common
			if err := s.settleOpenMark(delimiter, chosen != empty, seen[comma]); err != nil {
				return err
			}
		}
		if chosen == point {
			s.mark = point
		}
		switch s.mark {
		case comma:
			job.Note("decimal", "comma", "Numbers have a decimal comma.")
		case point:
			job.Note("decimal", "point", "Numbers have a decimal point.")
		}
	}
	return nil
}

// settleOpenMark handles a column whose every mark could be a decimal mark or group thousands.
func (s *survey) settleOpenMark(delimiter byte, chosen, commasSeen bool) error {
	first := slices.IndexFunc(s.forms, func(f form) bool { return f >= pointOpen })
	example := s.text(first)
	if s.mark == empty && s.count[commaOpen] == 0 && !commasSeen && (delimiter != ';' || !s.hasHundreds()) {
		s.mark = point
	}
	if s.mark == empty {
		byPoint, byComma := "a fraction", "thousands"
		if s.forms[first] == commaOpen {
			byPoint, byComma = byComma, byPoint
		}
		return problem.New("%q is %s if the file has decimal points, but %s if it has decimal commas", example, byPoint, byComma).
			At(s.row(first), s.name).For("decimal", "point", "comma").Fix("Say which is its decimal mark.")
	}
	switch grouped := s.count[s.grouping()] > 0; {
	case chosen:
	case grouped && (s.mark == comma || delimiter == ';'):
		s.job.Say(say.Warning("read-as-thousands", "Column %q: %q and its like were read as thousands, going by the "+
			"other columns.%> If they are fractions, set the decimal mark%s.", say.Column(s.name), say.Text(example),
			say.Choice("decimal", "point", "comma")))
	case !grouped && s.mark == point && delimiter == '\t' && s.count[pointOpen] > 1 && s.hasHundreds():
		s.job.Say(say.Warning("read-as-fractions", "Column %q: %q and its like were read as fractions.%> If they are "+
			"thousands, set the decimal mark%s to comma.", say.Column(s.name), say.Text(example),
			say.Choice("decimal", "point", "comma")))
	}
	return nil
}

// hasHundreds finds a whole number of three digits, the usual company of grouped thousands.
func (s *survey) hasHundreds() bool {
	for i, f := range s.forms {
		if size := math.Abs(s.values[i]); f == exact && size >= 100 && size < 1000 {
			return true
		}
	}
	return false
}

// grouping is the open form that means thousands under the column's mark.
func (s *survey) grouping() form {
	if s.mark == comma {
		return pointOpen
	}
	return commaOpen
}

// applyMark gives open forms their value, and makes words of numerals that need the other mark.
func (s *survey) applyMark() {
	foreign, grouping := comma, s.grouping()
	if cmp.Or(s.mark, point) == comma {
		foreign = point
	}
	if s.count[foreign]+s.count[grouping] == 0 {
		return
	}
	// A lone 2,500 among 1.5 and 3.1 is more likely a slip of the mark than a thousandfold value.
	slip := s.ownMark() != empty && s.job.Decimal == "" && 4*s.count[grouping] <= s.numerals()
	for i, f := range s.forms {
		slip = slip && (!f.isNumeral() || f == grouping || math.Abs(s.values[i]) < 100)
	}
	for i, f := range s.forms {
		switch {
		case f == foreign || (f == grouping && (slip || heading.IsDegrees(s.name))):
			s.forms[i] = word
			s.count[f]--
			s.count[word]++
		case f == grouping:
			s.values[i] = math.Round(1000 * s.values[i])
		}
	}
}
