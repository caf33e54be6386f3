// Package csv reads and writes delimited text: CSV, TSV and text pasted from a spreadsheet.
package csv

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/charset"
	"quadrat/formats/internal/sheet"
)

// Read returns the table in a text, without geometry.
func Read(data []byte, job *intake.Job) (*frame.Frame, error) {
	text, err := charset.Decode(data, "", job)
	if err != nil {
		return nil, err
	}
	if isBinary(text) {
		return nil, problem.New("this is not a table or a map in a format that can be read").
			Fix("Save it as CSV, xlsx, GeoJSON, GeoPackage, KML, GPX or a zipped shapefile.")
	}
	if isRDB(text) && job.HeaderRow == 0 && (job.Delimiter == "" || job.Delimiter == "tab") {
		return readRDB(text, job)
	}
	s := &scanner{text: strings.TrimRight(text, "\x1a\x00")}
	if err := s.chooseDelimiter(job); err != nil {
		return nil, err
	}
	grid, err := s.sheet()
	if err != nil {
		return nil, err
	}
	layout, err := grid.Find(job)
	if err != nil {
		return nil, err
	}
	if err := s.checkMended(grid, layout, job); err != nil {
		return nil, err
	}
	grid.Name(layout)
	weighQuotes(grid, layout)
	return grid.Table.Frame(layout.Rows, job)
}

func isBinary(text string) bool {
	head, controls := text[:min(len(text), 4096)], 0
	for i := range len(head) {
		if head[i] < '\t' || (head[i] > '\r' && head[i] < 0x1a) {
			controls++
		}
	}
	return controls > 2+len(head)/25
}

// sheet scans every row. Quoted cells are marked as text until weighQuotes has judged them.
func (s *scanner) sheet() (*sheet.Sheet, error) {
	last := s.text[max(0, len(s.text)-1):]
	grid := &sheet.Sheet{Widths: []int32{}, Unfinished: last != "\n" && last != "\r"}
	grid.Delimiter = s.delimiter
	var row []field
	for s.at < len(s.text) {
		var err error
		if row, err = s.record(row[:0]); err != nil {
			return nil, err
		}
		if isBlank(row) {
			continue
		}
		for j, f := range row {
			switch {
			case f.quoted && f.text != "" && (grid.Verbatim || len(row) == 1 || !cells.IsNA(f.text)):
				grid.Set(j, unguard(f.text), cells.Text)
			case f.text != "":
				grid.Set(j, unguard(f.text), cells.Plain)
			}
		}
		if slices.ContainsFunc(row, func(f field) bool { return f.mended }) {
			s.mended = append(s.mended, grid.Len())
		}
		if s.row == 1 {
			grid.Verbatim = isMarked(row)
		}
		grid.Widths = append(grid.Widths, int32(len(row)))
		if err := grid.EndRow(s.row); err != nil {
			return nil, err
		}
	}
	return grid, nil
}

// isMarked recognises the writer's sign that every row is data and every quoted cell text:
// a heading in needless quotation
// marks, beside one without any.
func isMarked(header []field) bool {
	return slices.ContainsFunc(header, func(f field) bool { return f.quoted && f.text != "" && !getsQuotes(f.text) }) &&
		slices.ContainsFunc(header, func(f field) bool { return !f.quoted && f.text != "" })
}

// isBlank passes over rows of bare separators, but not a row that the writer marks with "" as a
// row of missing values.
func isBlank(row []field) bool {
	return !slices.ContainsFunc(row, func(f field) bool { return cells.Trim(f.text) != "" }) &&
		(!row[0].quoted || (len(row) > 1 && row[1].quoted))
}

// weighQuotes keeps a column's quotation marks as a sign of text only where they can be one: not
// in a file that quotes everything, nor where a separator or a line end in each cell forced them.
func weighQuotes(grid *sheet.Sheet, l sheet.Layout) {
	var bare, chosen int
	for _, c := range grid.Columns {
		switch text, kind := c.Cell(max(l.Header, 0)); {
		case l.Header < 0 || text == "":
		case kind != cells.Text:
			bare++
		case !getsQuotes(text):
			chosen++
		}
	}
	selective := bare > 0 || (l.Header >= 0 && chosen == 0) || slices.ContainsFunc(grid.Columns, func(c *cells.Column) bool {
		return anyCell(c, l.Rows, cells.Plain, func(text string) bool { return cells.IsNumeral(cells.Trim(text)) })
	})
	needless := func(text string) bool { return !needsQuotes(text, grid.Delimiter) }
	for _, c := range grid.Columns {
		if !selective || (!grid.Verbatim && !anyCell(c, l.Rows, cells.Text, needless)) {
			c.Declare(cells.Plain)
		}
	}
}

func anyCell(c *cells.Column, rows []int32, kind cells.Kind, test func(text string) bool) bool {
	return slices.ContainsFunc(rows, func(row int32) bool {
		text, its := c.Cell(int(row))
		return its == kind && test(text)
	})
}
