package cells

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/heading"
)

// Frame types the given rows of every column. With rows nil it takes them all.
func (t *Table) Frame(rows []int32, job *intake.Job) (*frame.Frame, error) {
	if rows == nil {
		rows = make([]int32, t.Len())
		for i := range rows {
			rows[i] = int32(i)
		}
	}
	if err := CheckSize(len(rows), len(t.Columns)); err != nil {
		return nil, err
	}
	names := uniqueNames(t.Columns, job)
	if err := checkOptions(names, job); err != nil {
		return nil, err
	}
	var surveys, numeric []*survey
	for j, c := range t.Columns {
		s := &survey{name: names[j], source: c, rows: rows, numbers: t.Numbers, job: job}
		s.scan()
		if surveys, s.quantity = append(surveys, s), s.isQuantity(); s.quantity && !s.storedAsText() {
			numeric = append(numeric, s)
		}
	}
	if err := settleMarks(numeric, t.Delimiter, job); err != nil {
		return nil, err
	}
	f := &frame.Frame{SourceRows: make([]int32, len(rows))}
	for i, row := range rows {
		f.SourceRows[i] = t.Numbers[row]
	}
	for _, s := range surveys {
		c, err := s.column()
		if err != nil {
			return nil, err
		}
		f.Columns = append(f.Columns, c)
	}
	return f, nil
}

var (
	nondetectChoices = []string{"km", "half", "limit", "zero", "missing"}
	nondetectShares  = map[string]float64{"half": 0.5, "limit": 1, "zero": 0, "missing": math.NaN()}
)

func checkOptions(names []string, job *intake.Job) error {
	for k, flag := range []string{"as-text", "as-number"} {
		for _, name := range [][]string{job.AsText, job.AsNumber}[k] {
			if !named(names, Trim(name)) {
				return problem.New("there is no column %q", name).For(flag).Fix("Choose among " + words.Quoted(names) + ".")
			}
		}
	}
	if job.Nondetects != "" && !slices.Contains(nondetectChoices, job.Nondetects) {
		return problem.New("%q is not a way to treat values below a limit", job.Nondetects).
			For("nondetects", nondetectChoices...).Fix("Choose km, half, limit, zero or missing.")
	}
	if job.DateOrder != "" && job.DateOrder != dayFirst && job.DateOrder != monthFirst {
		return problem.New("%q is not an order of dates", job.DateOrder).For("date-order", dayFirst, monthFirst).
			Fix("Choose day-first or month-first.")
	}
	return nil
}

func (s *survey) column() (*frame.Column, error) {
	if !s.quantity {
		return s.wordColumn(), nil
	}
	if !s.storedAsText() {
		s.applyMark()
	}
	s.substituteNondetects()
	if at := slices.Index(s.forms, word); at >= 0 {
		if s.asNumber {
			return nil, problem.New("%s is not a number", intake.Excerpt(s.text(at))).At(s.row(at), s.name).For("na").
				Fix("Correct it, or list it among the values that mean missing.")
		}
		c := s.textColumn(!s.storedAsText())
		if years := s.years(c); years != nil {
			return years, nil
		}
		s.flagStrays()
		return c, nil
	}
	if s.storedAsText() {
		s.job.Say(say.Warning("numbers-stored-as-text", "Column %q holds numbers that the file stores as text, so "+
			"they count as categories. If they are measurements, read the column as numbers%s.", say.Column(s.name),
			say.Choice("as-number", s.name)))
		return s.textColumn(false), nil
	}
	return s.numberColumn(), nil
}

// storedAsText reports whether the file calls every number text, and nothing says otherwise.
func (s *survey) storedAsText() bool {
	return s.declared > 0 && s.declared == s.numerals() && !s.asNumber && s.cleared+len(s.nondetects) == 0 &&
		!isCoordinate(s.name, s.job) && !heading.IsYear(s.name)
}

func (s *survey) substituteNondetects() {
	if s.nondetects = slices.DeleteFunc(s.nondetects, func(i int) bool { return s.forms[i] == word }); len(s.nondetects) == 0 {
		return
	}
	rows := make([]int, len(s.nondetects))
	for k, i := range s.nondetects {
		s.values[i] *= nondetectShares[s.job.Nondetects]
		rows[k] = s.row(i)
	}
	becomes := map[string]string{"half": "half the limit", "limit": "the limit", "zero": "zero", "missing": "missing"}
	s.job.Say(say.Warning("nondetects-replaced", "Column %q: %s below a detection limit (%s) read as %s.",
		say.Column(s.name), say.Count(len(rows), "value"), say.Rows(rows), say.Words(becomes[s.job.Nondetects])))
}

func (s *survey) numberColumn() *frame.Column {
	if s.values == nil {
		s.values = make([]float64, len(s.forms))
	}
	for i, f := range s.forms {
		if !f.isNumeral() {
			s.values[i] = math.NaN()
		}
	}
	c := frame.NumberColumn(s.name, s.values)
	if dates := s.numberedDates(); dates != nil {
		return dates
	}
	s.flagSentinels()
	return c
}

// wordColumn finishes a column of names, categories or dates.
func (s *survey) wordColumn() *frame.Column {
	c := s.textColumn(false)
	if s.asText {
		return c
	}
	if years := s.years(c); years != nil {
		return years
	}
	if dates := s.dates(c); dates != nil {
		return dates
	}
	if at := slices.Index(s.forms, code); at >= 0 && s.count[word] == 0 {
		s.job.Note("as-number", "", fmt.Sprintf("Column %q is kept as text, since a number would lose digits of %s.", s.name, intake.Excerpt(s.text(at))))
	}
	s.flagUnits(c)
	s.flagNA(c)
	return s.spellings(c)
}

// textColumn codes the cells. Among stray words, plainNumerals rewrites each numeral as Go reads it,
// so that asking the column for numbers fails at a stray word and not at a decimal comma.
func (s *survey) textColumn(plainNumerals bool) *frame.Column {
	c := &frame.Column{Name: s.name, Codes: make([]int32, len(s.forms))}
	index := newLevelIndex()
	for i, f := range s.forms {
		text, kind := s.cell(i)
		switch {
		case f == empty || (plainNumerals && f == absent && kind != Text):
			c.Codes[i] = frame.Missing
			continue
		case f.isNumeral() && f != code && (plainNumerals || kind == Number):
			text = frame.FormatNumber(s.values[i])
		case plainNumerals && s.mark == comma && isMarkedNumeral(text) && !strings.Contains(text, "."):
			text = strings.Replace(text, ",", ".", 1)
		default:
			text = canonical(text)
		}
		c.Codes[i] = index.number(text)
	}
	c.Levels = index.levels
	if len(c.Levels) < len(c.Codes)/2 {
		// Copies let go of the column's whole text.
		for k, level := range c.Levels {
			c.Levels[k] = strings.Clone(level)
		}
	}
	return c
}

// relabelled returns a text column with each level replaced. Levels that become equal are merged.
func relabelled(c *frame.Column, labels []string) *frame.Column {
	merged := frame.TextColumn(c.Name, labels)
	out := &frame.Column{Name: c.Name, Levels: merged.Levels, Codes: slices.Clone(c.Codes)}
	for i, level := range c.Codes {
		if level != frame.Missing {
			out.Codes[i] = merged.Codes[level]
		}
	}
	return out
}
