package csv

import (
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/sheet"
)

// rValueLength measures the c(1, 2) or list(c(…)) that R's write.csv leaves unquoted in a column of
// shapes, and may break over lines. It is 0 if the text does not begin with such a cell.
func rValueLength(text string, delimiter byte) int {
	if len(text) < 2 || (text[1] != '(' && text[1] != 'i') || delimiter == ' ' ||
		(!strings.HasPrefix(text, "c(") && !strings.HasPrefix(text, "list(")) {
		return 0
	}
	depth := 0
	for at := range len(text) {
		switch b := text[at]; {
		case b == '(':
			depth++
		case b == ')' && depth > 1:
			depth--
		case b == ')' && endsCell(text[at+1:], delimiter):
			return at + 1
		case !strings.ContainsRune("0123456789.,-+: \r\neclistNAa", rune(b)),
			// R breaks a line only after a comma, so a cell that never closes does not swallow the file.
			(b == '\n' || b == '\r') && !strings.HasSuffix(strings.TrimRight(text[max(0, at-3):at], " \r"), ","):
			return 0
		}
	}
	return 0
}

func endsCell(rest string, delimiter byte) bool {
	return rest == "" || rest[0] == delimiter || rest[0] == '\n' || rest[0] == '\r'
}

// strayEnd finds the mark that closes a quoted cell whose inner marks were not doubled. Of those on
// the line that could, before another quoted cell opens, it takes the first that leaves the inner
// marks in pairs, or else the first. It returns 0 if there is none.
func (s *scanner) strayEnd(open int) (end int) {
	inner := 0
	for at := open; at < len(s.text) && s.text[at] != '\n' && s.text[at] != '\r'; at++ {
		if s.text[at] != '"' {
			continue
		}
		if at > open && s.text[at-1] == s.delimiter && s.delimiter != ' ' {
			break
		}
		closes := endsCell(s.text[at+1:], s.delimiter)
		if closes && inner%2 == 0 && inner > 0 {
			return at
		}
		if closes && end == 0 && inner > 0 {
			end = at
		}
		inner++
	}
	return end
}

func misplacedQuote() *problem.Error {
	return problem.New("a quotation mark is out of place, so it is unclear where the cell ends").
		Fix(`Remove it, or quote the whole cell and double the marks inside: "a ""b"" c".`)
}

// checkMended accepts a guess at where a cell ends only if it gives the row as many cells as the header.
func (s *scanner) checkMended(grid *sheet.Sheet, l sheet.Layout, job *intake.Job) error {
	var numbers []int
	for _, row := range s.mended {
		if row < l.Header || row > int(l.Rows[len(l.Rows)-1]) {
			continue
		}
		if numbers = append(numbers, int(grid.Numbers[row])); grid.Widths[row] != grid.Widths[max(l.Header, 0)] {
			return misplacedQuote().At(int(grid.Numbers[row]), "")
		}
	}
	if numbers != nil {
		job.Say(say.Warning("quotes-not-doubled",
			"Quotation marks inside a quoted cell are not doubled (%s), and were read as part of its text.",
			say.Rows(numbers)))
	}
	return nil
}
