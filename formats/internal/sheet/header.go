package sheet

import (
	"slices"
	"strings"
	"unicode/utf8"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
)

const (
	// preamble is how many rows may stand above the header.
	preamble = 100
	// sample is how many rows show what a column holds.
	sample = 200
)

// findHeader returns the header, or -1, and the first row of data.
func (s *Sheet) findHeader(job *intake.Job) (header, first int, err error) {
	switch {
	case job.HeaderRow < 0:
		return -1, 0, nil
	case job.HeaderRow > 0:
		header = slices.Index(s.Numbers, int32(min(job.HeaderRow, 1<<30)))
		if header < 0 {
			return 0, 0, problem.New("row %d is empty, so it cannot name the columns", job.HeaderRow).For("header-row").Fix("Choose another row.")
		}
	case !s.Verbatim:
		if header, first = s.guessHeader(); header < 0 {
			job.Say(say.Warning("no-header-row", "No row seems to name the columns, so they are numbered and the "+
				"data start at %s.%> If one does, set the header row%s.", say.Rows([]int{s.number(first)}),
				say.Setting("header-row")))
			job.Note("header-row", "-1", "No row names the columns.")
			return header, first, nil
		}
	}
	s.noteHeader(job, header)
	if first = header + 1; first+1 < s.Len() && !s.Verbatim && s.isUnitsRow(first) {
		s.leaveOut(job, []int32{int32(first)}, "a row of units")
		first++
	}
	return header, first, nil
}

// profile is what a row looks like.
type profile struct {
	filled, numerals int
	// caption says that the row begins as a remark does: "# Source" or "Project:".
	caption bool
}

func (s *Sheet) profile(row int) (p profile) {
	for j, c := range s.Columns {
		text := s.text(row, j)
		if text == "" {
			continue
		}
		if p.filled++; p.filled == 1 {
			p.caption = strings.HasPrefix(text, "# ") || strings.HasSuffix(text, ":") || strings.Contains(text, ": ")
		}
		if _, kind := c.Cell(row); kind != cells.Text && cells.IsNumeral(text) && !isYear(text) {
			p.numerals++
		}
	}
	return p
}

// isYear lets a table with a column for each year have a header.
func isYear(text string) bool {
	return len(text) == 4 && (strings.HasPrefix(text, "19") || strings.HasPrefix(text, "20")) && !strings.ContainsAny(text, ".,")
}

// guessHeader takes the first row that is nearly as full as any and mostly words, and then looks
// for a better one before the data begin.
func (s *Sheet) guessHeader() (header, first int) {
	profiles := make([]profile, min(s.Len(), sample))
	fullest := 0
	for row := range profiles {
		if profiles[row] = s.profile(row); !profiles[row].caption || row == s.Len()-1 {
			fullest = max(fullest, profiles[row].filled)
		}
	}
	header, first = -1, -1
	for row, p := range profiles[:min(len(profiles), preamble)] {
		switch {
		case 2*p.filled <= fullest && !s.isSparseHeader(row, p):
		case header < 0 && first < 0 && 2*p.numerals < p.filled && (p.numerals == 0 || !s.resemblesNext(row)):
			header = row
		case p.numerals == 0 && s.outranks(row, header, first, profiles):
			header = row
		case header < 0 && first < 0:
			first = row
		}
	}
	if header < 0 && first >= 0 && profiles[first].numerals < profiles[first].filled && !s.resemblesNext(first) {
		header = first // Columns named by numbers, such as depths.
	}
	return header, max(first, 0)
}

// isSparseHeader keeps the first row as the header when later rows overflow it, so that the overflow
// is reported and not taken for a table under a title.
func (s *Sheet) isSparseHeader(row int, p profile) bool {
	return row == 0 && s.Widths != nil && p.filled > 1 && !p.caption && p.filled == int(s.Widths[0])
}

// resemblesNext reports whether the row has numbers in just the columns in which the next one has.
func (s *Sheet) resemblesNext(row int) bool {
	for j := range s.Columns {
		here, below := s.text(row, j), s.text(row+1, j)
		if !cells.IsMissing(here) && !cells.IsMissing(below) && cells.IsNumeral(here) != cells.IsNumeral(below) {
			return false
		}
	}
	return row+1 < s.Len()
}

// outranks reports whether a row of words is a better header than the one so far, which may be a
// title, a remark or the names of groups of columns. data is the first row of numbers so far, or -1.
func (s *Sheet) outranks(row, header, data int, profiles []profile) bool {
	earlier := max(header, data)
	if earlier < 0 || profiles[row].caption {
		return false
	}
	over, _ := s.overNumbers(row)
	fuller := true
	for _, p := range profiles[earlier:row] {
		fuller = fuller && p.filled < profiles[row].filled
	}
	parted := s.afterGap(row) || profiles[row-1].caption
	if header >= 0 && !profiles[header].caption && !fuller {
		// Two full rows of words: the second is the header only if it alone stands over numbers.
		return parted && over > 1 && !s.isUnitsRow(row) && !slices.ContainsFunc(profiles[header:row], func(p profile) bool { return p.numerals > 1 })
	}
	return (over > 0 && (fuller || parted)) || (fuller && parted)
}

// overNumbers counts the columns of numbers below a row, and those in which the row has a word.
func (s *Sheet) overNumbers(row int) (words, columns int) {
	for j := range s.Columns {
		if !s.isNumeric(j, row+1) {
			continue
		}
		columns++
		if text := s.text(row, j); !cells.IsMissing(text) && !cells.IsNumeral(strings.TrimLeft(text, "<>≤≥= ")) {
			words++
		}
	}
	return words, columns
}

// isNumeric reports whether most of a column's first cells from a row on are numbers.
func (s *Sheet) isNumeric(column, from int) bool {
	balance := 0
	for row := from; row < min(s.Len(), from+20); row++ {
		if text := s.text(row, column); cells.IsNumeral(text) {
			balance++
		} else if !cells.IsMissing(text) {
			balance--
		}
	}
	return balance > 0
}

// AreFormats recognises the row under the names in a USGS file: a width and a type for each column.
func AreFormats(texts []string) bool {
	return len(texts) > 1 && !slices.ContainsFunc(texts, func(text string) bool {
		kind := strings.TrimLeft(text, "0123456789")
		return len(kind) != 1 || kind == text || !strings.Contains("sndSND", kind)
	})
}

// isUnitsRow finds short words or dashes over the numbers, and nothing over the names.
func (s *Sheet) isUnitsRow(row int) bool {
	if texts, _ := s.filled(row); 2*len(texts) > len(s.Columns) && AreFormats(texts) {
		below, _ := s.filled(row + 1)
		return !AreFormats(below)
	}
	units := 0
	for j := range s.Columns {
		text := s.text(row, j)
		bracketed := strings.HasPrefix(text, "(") || strings.HasPrefix(text, "[")
		switch numeric := s.isNumeric(j, row+1); {
		case text == "" || strings.HasPrefix(strings.ToLower(text), "unit") && len(text) <= len("units:"):
		case cells.IsNumeral(strings.TrimLeft(text, "<>≤≥= ")) || utf8.RuneCountInString(text) > 20:
			return false
		case numeric && (text == "-" || !cells.IsMissing(text)):
			units++
		case !bracketed && text != "-":
			return false
		}
	}
	return units > 0 && len(s.Columns) > 1
}
