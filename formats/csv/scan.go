package csv

import (
	"slices"
	"strings"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
)

type field struct {
	text   string
	quoted bool
	// mended says that the quotation marks inside the cell were not doubled.
	mended bool
}

// scanner splits text into records. It takes any line end, and quotation marks inside a cell.
type scanner struct {
	text      string
	delimiter byte
	at        int
	// row numbers the last record as a spreadsheet would.
	row int
	// mended are the rows of the sheet that have a mended cell.
	mended []int
}

func (s *scanner) record(fields []field) ([]field, error) {
	s.row++
	for {
		f, err := s.field()
		if err != nil {
			return fields, problem.From(err).At(s.row, "")
		}
		// Spreadsheets may pad a row with thousands of empty cells, which need not be kept.
		if len(fields) < int(intake.Columns) {
			fields = append(fields, f)
		} else if f.text != "" {
			return fields, intake.Columns.Check(len(fields) + 1)
		}
		if s.at++; s.at > len(s.text) {
			return fields, nil
		}
		if end := s.text[s.at-1]; end != s.delimiter {
			if end == '\r' && strings.HasPrefix(s.text[s.at:], "\n") {
				s.at++
			}
			return fields, nil
		}
	}
}

// bare reads up to the next separator or line end.
func (s *scanner) bare() string {
	text, start, at := s.text, s.at, s.at
	for at < len(text) && text[at] != s.delimiter && text[at] != '\n' && text[at] != '\r' {
		at++
	}
	s.at = at
	return text[start:at]
}

func (s *scanner) skipSpaces() {
	for s.at < len(s.text) && s.text[s.at] == ' ' {
		s.at++
	}
}

func (s *scanner) field() (field, error) {
	start := s.at
	s.skipSpaces()
	// Some programs write ="007" to make a spreadsheet keep the zeros.
	if rest := s.text[s.at:]; strings.HasPrefix(rest, `="`) {
		s.at++
	} else if !strings.HasPrefix(rest, `"`) {
		if s.delimiter != ' ' {
			s.at = start
		}
		if length := rValueLength(s.text[s.at:], s.delimiter); length > 0 {
			s.at += length
			return field{text: s.text[s.at-length : s.at]}, nil
		}
		return field{text: s.bare()}, nil
	}
	open := s.at + 1
	for s.at = open; ; s.at++ {
		next := strings.IndexByte(s.text[s.at:], '"')
		if next < 0 {
			return field{}, problem.New("a quotation mark is opened and never closed").
				Fix("Close or remove it. If it is in the last row, the file was cut short: export it again.")
		}
		if s.at += next + 1; !strings.HasPrefix(s.text[s.at:], `"`) {
			break
		}
	}
	text := strings.ReplaceAll(s.text[open:s.at-1], `""`, `"`)
	if strings.TrimSpace(s.bare()) == "" {
		return field{text: text, quoted: true}, nil
	}
	if end := s.strayEnd(open); end > 0 {
		s.at = end + 1
		return field{strings.ReplaceAll(s.text[open:end], `\"`, `"`), true, true}, nil
	}
	if strings.ContainsAny(text, "\r\n") || strings.IndexByte(text, s.delimiter) >= 0 {
		return field{}, misplacedQuote()
	}
	return field{text: s.text[start:s.at]}, nil
}

type delimiter struct {
	name string
	char byte
}

// delimiters are in order of preference: a comma may be a decimal mark, and a space anything.
var delimiters = []delimiter{{"tab", '\t'}, {"semicolon", ';'}, {"pipe", '|'}, {"comma", ','}, {"space", ' '}}

func (s *scanner) chooseDelimiter(job *intake.Job) error {
	wanted := job.Delimiter
	line := s.text[:min(len(s.text), 9)]
	if end := strings.IndexAny(line, "\r\n"); end > 0 {
		if hint, ok := strings.CutPrefix(strings.Trim(strings.ToLower(line[:end]), `"`), "sep="); ok && len(hint) == 1 {
			// The line stays a row of the text, though a spreadsheet does not show it.
			s.at, s.row = end, 0
			if wanted == "" {
				wanted = hint
			}
		}
	}
	chosen := s.guessDelimiter()
	if wanted != "" {
		at := slices.IndexFunc(delimiters, func(d delimiter) bool { return d.name == wanted || string(d.char) == wanted })
		if at < 0 {
			return problem.New("%q is not a column separator", wanted).For("delimiter", "comma", "semicolon", "tab", "pipe", "space").
				Fix("Choose comma, semicolon, tab, pipe or space.")
		}
		chosen = delimiters[at]
	}
	if s.delimiter = chosen.char; chosen.name == "" {
		job.Note("delimiter", "", "The text has one column.")
	} else {
		job.Note("delimiter", chosen.name, "Columns are separated by "+chosen.name+"s.")
	}
	return nil
}

// guessDelimiter takes the separator that gives the most rows the same number of cells, unless another
// finds it only inside quoted cells. For one column it takes one that cannot occur.
func (s *scanner) guessDelimiter() delimiter {
	var splits []split
	for _, d := range delimiters {
		if d.char == ' ' && splits != nil {
			break
		}
		trial := *s
		trial.delimiter = d.char
		if found := (split{delimiter: d}); trial.score(&found) {
			splits = append(splits, found)
		}
	}
	best := split{delimiter: delimiter{char: 0xff}}
	for _, this := range splits {
		quoted := slices.ContainsFunc(splits, func(other split) bool { return other.char != this.char && !other.bare[this.char] })
		if !quoted && this.agreeing > best.agreeing {
			best = this
		}
	}
	return best.delimiter
}

// split is what a separator makes of the first rows.
type split struct {
	delimiter
	agreeing int
	// bare are the bytes that stand outside well-formed quoted cells.
	bare [256]bool
}

func (p *split) noteBare(text string) {
	for i := range len(text) {
		p.bare[text[i]] = true
	}
}

// score fills in the split, and reports whether it gives several columns.
func (s *scanner) score(p *split) bool {
	const sampled = 200
	var row []field
	var widths []int
	counts, numerals, wholeNumerals := map[int]int{}, 0, 0
	for s.at < len(s.text) && len(widths) < sampled {
		start := s.at
		var err error
		if row, err = s.record(row[:0]); err != nil {
			s.at = len(s.text) // The cells before a fault still count.
			p.noteBare(s.text[start:])
		}
		for _, f := range row {
			if !f.quoted || f.mended {
				p.noteBare(f.text)
			}
		}
		if line := cells.Trim(s.text[start:min(s.at, len(s.text))]); line == "" || strings.HasPrefix(line, "# ") {
			continue
		} else if cells.IsNumeral(line) || cells.IsMissing(line) {
			wholeNumerals++
		}
		if s.delimiter == ' ' && len(row) > 1 && row[len(row)-1] == (field{}) {
			row = row[:len(row)-1]
		}
		if slices.ContainsFunc(row, func(f field) bool { return cells.IsNumeral(f.text) }) {
			numerals++
		}
		if len(row) > 0 {
			widths = append(widths, len(row))
			counts[len(row)]++
		}
	}
	delete(counts, 1)
	agreeing := 0
	for _, count := range counts {
		agreeing = max(agreeing, count)
	}
	switch {
	case agreeing == 0 || (widths[0] == 1 && (wholeNumerals == len(widths)-1 || 4*agreeing < len(widths))):
		return false // One column, whose commas are decimal marks or in its text.
	case s.delimiter == ' ' && (agreeing < len(widths)-1 || widths[0] == 1 || widths[0] > widths[len(widths)-1] || numerals < len(widths)-1 || numerals == 0):
		return false
	}
	p.agreeing = agreeing
	return true
}
