package sheet

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
)

// withoutFooter drops the notes and totals under the data. A last site with no measurements looks
// much like a note, so a row goes only on evidence, and never without a warning.
func (s *Sheet) withoutFooter(l Layout, notes []int32, job *intake.Job) []int32 {
	rows := l.Rows
	if s.Verbatim {
		return rows
	}
	width := 0
	if len(rows) > 0 {
		width = s.profile(max(l.Header, 0)).filled
	}
	end := len(rows)
	for k := len(rows) - 1; k > 0 && k > len(rows)-preamble && width > 1; k-- {
		p := s.profile(int(rows[k]))
		if p.filled > 1 && (2*p.filled > width && !p.caption || p.filled > 2) {
			break
		}
		if s.isNote(rows[:k], int(rows[k])) {
			end = k
		}
	}
	s.leaveOut(job, append(notes, rows[end:]...), "notes")
	rows = rows[:end]
	start := end
	for start > 2 && s.hasSummaryLabel(int(rows[start-1])) {
		start--
	}
	if start < end && s.summarises(int(rows[start]), rows[:start]) {
		s.leaveOut(job, rows[start:], "a summary of the rows above")
		return rows[:start]
	}
	if start < end && start > 4 {
		texts, _ := s.filled(int(rows[start]))
		job.Say(say.Warning("footer-read-as-data",
			"%s (%s) was read as data, since it does not add up the rows above. If it is a summary, delete it.",
			intake.Quote(texts[0]), say.Text(s.list(rows[start:]))))
	}
	return rows
}

func (s *Sheet) isNote(above []int32, row int) bool {
	texts, column := s.filled(row)
	if len(texts) == 0 || cells.IsNumeral(texts[0]) || cells.IsMissing(texts[0]) {
		return false
	}
	text, mostWords, digits, marked := texts[0], 0, true, false
	for _, r := range above[:min(len(above), sample)] {
		cell := s.text(int(r), column)
		mostWords = max(mostWords, len(strings.Fields(cell)))
		digits = digits && strings.ContainsFunc(cell, unicode.IsDigit)
		marked = marked || hasNoteMark(cell)
	}
	wordier := len(strings.Fields(text)) - mostWords
	apart := s.afterGap(row) || (s.Widths != nil && s.Widths[row] < s.Widths[above[0]])
	switch {
	case hasNoteMark(text) && !marked:
		return true
	case apart && s.afterGap(row) && digits && !strings.ContainsFunc(text, unicode.IsDigit):
		return true
	case apart:
		return wordier > 0
	}
	return wordier > 3 || (wordier > 0 && len(texts) == 1 && s.isNumeric(column, int(above[0])))
}

func hasNoteMark(text string) bool {
	first, _, _ := strings.Cut(strings.ToLower(text), " ")
	return strings.IndexAny(text, "#*`†") == 0 || strings.HasSuffix(first, ":") || strings.HasSuffix(text, ":") ||
		slices.Contains([]string{"note", "notes", "source", "sources"}, first)
}

// MayBeFooter reports whether a table's last row could be left out for a note or a total. The cells
// are those of its columns that are not empty.
func MayBeFooter(cells []string) bool {
	return len(cells) > 0 && (isSummaryLabel(cells[0]) || (len(cells) <= 2 && (hasNoteMark(cells[0]) || strings.Contains(cells[0], " "))))
}

func isSummaryLabel(text string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "mean", "average", "summe", "gesamt", "totaal"},
		strings.ToLower(strings.TrimSuffix(text, ":")))
}

func (s *Sheet) hasSummaryLabel(row int) bool {
	texts, _ := s.filled(row)
	return len(texts) > 0 && isSummaryLabel(texts[0])
}

// summarises reports whether some cell of a row is the sum or the mean of the cells above it.
func (s *Sheet) summarises(row int, above []int32) bool {
	for j := range s.Columns {
		stated, ok := cells.ParseNumber(s.text(row, j))
		if !ok {
			continue
		}
		sum, n := 0.0, 0.0
		for _, r := range above {
			if v, ok := cells.ParseNumber(s.text(int(r), j)); ok {
				sum, n = sum+v, n+1
			}
		}
		const rounding = 0.002
		if n > 1 && sum != 0 && min(math.Abs(stated/sum-1), math.Abs(stated*n/sum-1)) < rounding {
			return true
		}
	}
	return false
}
