// Package sheet finds the table in a grid of cells as people lay it out: under a title, with gaps,
// and above totals and notes. Delimited text and workbooks share it.
package sheet

import (
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
)

// Sheet is a grid without its blank rows, which show as gaps in the rows' numbers.
type Sheet struct {
	cells.Table
	// Widths counts the fields in each row of delimited text. A workbook has none.
	Widths []int32
	// Unfinished says that the text stops without a line end.
	Unfinished bool
	// Verbatim says that Quadrat wrote the sheet: a header, then nothing but data.
	Verbatim bool
}

// Layout is where the table lies, as indexes into the sheet's rows.
type Layout struct {
	// Header is the row of names, or -1.
	Header int
	Rows   []int32
}

func (s *Sheet) text(row, column int) string {
	if column >= len(s.Columns) {
		return ""
	}
	text, _ := s.Columns[column].Cell(row)
	return cells.Trim(text)
}

// filled returns a row's cells that are not blank, and the column of the first.
func (s *Sheet) filled(row int) (texts []string, first int) {
	for j := range s.Columns {
		if text := s.text(row, j); text != "" {
			if texts = append(texts, text); len(texts) == 1 {
				first = j
			}
		}
	}
	return texts, first
}

func (s *Sheet) number(row int) int { return int(s.Numbers[row]) }

func (s *Sheet) afterGap(row int) bool { return row > 0 && s.number(row) > s.number(row-1)+1 }

func (s *Sheet) list(rows []int32) string {
	numbers := make([]int, len(rows))
	for k, row := range rows {
		numbers[k] = s.number(int(row))
	}
	return words.Rows(numbers)
}

// Find works out which row names the columns and which rows hold data.
func (s *Sheet) Find(job *intake.Job) (Layout, error) {
	if len(s.Columns) == 0 || s.Len() == 0 {
		return Layout{}, problem.New("the file is empty").Fix("Save or export it again.")
	}
	header, first, err := s.findHeader(job)
	if err != nil {
		return Layout{}, err
	}
	l := Layout{Header: header, Rows: make([]int32, 0, s.Len()-first)}
	var comments, repeats []int32
	for row := first; row < s.Len(); row++ {
		switch {
		case s.isComment(row, header):
			comments = append(comments, int32(row))
		case s.repeatsHeader(row, header):
			repeats = append(repeats, int32(row))
		default:
			l.Rows = append(l.Rows, int32(row))
		}
	}
	s.leaveOut(job, repeats, "a repeat of the header")
	l.Rows = s.withoutFooter(l, comments, job)
	if len(l.Rows) == 0 {
		return l, problem.New("there are column names but no rows of data").Fix("Check that this is the right file, and that it was saved whole.")
	}
	return l, s.checkWidths(l, job)
}

func (s *Sheet) leaveOut(job *intake.Job, rows []int32, as string) {
	if len(rows) > 0 {
		texts, _ := s.filled(int(rows[0]))
		job.Say(say.Warning("rows-left-out", "Left out %s as %s: %s.", say.Text(s.list(rows)), say.Words(as),
			intake.Quote(texts[0])))
	}
}

func (s *Sheet) isComment(row, header int) bool {
	return s.Widths != nil && header >= 0 && s.Widths[row] < s.Widths[header] && len(s.text(row, 0)) > 0 && s.text(row, 0)[0] == '#'
}

func (s *Sheet) repeatsHeader(row, header int) bool {
	if header < 0 || s.Verbatim {
		return false
	}
	named := 0
	for j := range s.Columns {
		if s.text(row, j) != s.text(header, j) {
			return false
		}
		if _, kind := s.Columns[j].Cell(row); s.text(row, j) != "" && kind != cells.Number && !cells.IsNumeral(s.text(row, j)) {
			named++
		}
	}
	return named > 1
}

// checkWidths refuses rows of delimited text whose cells may have slipped into other columns.
func (s *Sheet) checkWidths(l Layout, job *intake.Job) error {
	if s.Widths == nil || l.Header < 0 || s.hasRowNames(l) {
		return nil
	}
	width := int(s.Widths[l.Header])
	var short []int32
	for _, row := range l.Rows {
		for j := width; j < min(int(s.Widths[row]), len(s.Columns)); j++ {
			if text := s.text(int(row), j); text != "" {
				return problem.New("there are %d cells but %s, so %s has no column", s.Widths[row], words.Count(width, "column name"), intake.Excerpt(text)).
					At(s.number(int(row)), "").For("delimiter").Fix("Put quotation marks around any cell that holds the separator, or choose another separator or header row.")
			}
		}
		if int(s.Widths[row]) < width && s.text(l.Header, int(s.Widths[row])) != "" {
			short = append(short, row)
		}
	}
	if len(short) == 1 && int(short[0]) == s.Len()-1 && s.Unfinished {
		return intake.Damaged("the last row stops after %d of %d cells", s.Widths[short[0]], width).At(s.number(int(short[0])), "")
	}
	if len(short) > 0 {
		job.Say(say.Warning("short-rows", "There are fewer cells than column names in %s. The last columns were read "+
			"as empty there%>: check that no cell is missing from the middle.", say.Text(s.list(short))))
	}
	return nil
}

// hasRowNames recognises R's write.table, which gives its first column of distinct names no heading.
func (s *Sheet) hasRowNames(l Layout) bool {
	if s.Widths == nil || l.Header < 0 {
		return false
	}
	width := s.Widths[l.Header] + 1
	last := int(width) - 1
	for _, row := range l.Rows {
		if _, kind := s.Columns[0].Cell(int(row)); s.Widths[row] != width || kind != cells.Text {
			return false
		}
	}
	_, kind := s.Columns[0].Cell(l.Header)
	return kind == cells.Text && s.text(int(l.Rows[0]), 0) == "1" && s.text(int(l.Rows[0]), last) != ""
}

// Name gives each column its heading, and drops those with neither a heading nor data.
func (s *Sheet) Name(l Layout) {
	shift := 0
	if s.hasRowNames(l) {
		shift = 1
	}
	for j := shift; j < len(s.Columns) && l.Header >= 0; j++ {
		s.Columns[j].Name = s.text(l.Header, j-shift)
	}
	s.Columns = slices.DeleteFunc(s.Columns, func(c *cells.Column) bool {
		return c.Name == "" && !slices.ContainsFunc(l.Rows, func(row int32) bool {
			text, _ := c.Cell(int(row))
			return cells.Trim(text) != ""
		})
	})
}

// Frame finds the table and types its columns.
func (s *Sheet) Frame(job *intake.Job) (*frame.Frame, error) {
	l, err := s.Find(job)
	if err != nil {
		return nil, err
	}
	s.Name(l)
	return s.Table.Frame(l.Rows, job)
}

func (s *Sheet) noteHeader(job *intake.Job, header int) {
	note := fmt.Sprintf("Row %d names the columns.", s.number(header))
	if header > 0 {
		note = fmt.Sprintf("Row %d names the columns; the rows above it were left out.", s.number(header))
	}
	job.Note("header-row", fmt.Sprint(s.number(header)), note)
}

// LooksLikeTable reports whether at least two rows have two or more cells, as notes do not.
func (s *Sheet) LooksLikeTable() bool {
	wide := 0
	for row := range min(s.Len(), sample) {
		if p := s.profile(row); p.filled > 1 && !p.caption {
			wide++
		}
	}
	return wide > 1
}
