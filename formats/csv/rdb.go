package csv

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/sheet"
)

// The USGS writes tables as RDB: comments that begin with #, a row of names, a row of formats such as
// 5s and 16n, then rows of cells between tabs, never quoted. A file for several stations repeats all
// that for each, with other columns.

func rdbCells(line string) []string { return strings.Split(strings.TrimRight(line, "\r\n"), "\t") }

func isRDBComment(line string) bool { return line[0] == '#' || strings.TrimSpace(line) == "" }

func isRDB(text string) bool {
	names := 0
	for line := range strings.Lines(text) {
		if names > 0 {
			// Quoted cells show that a spreadsheet has saved the file since.
			data := text[strings.Index(text, line):]
			return len(rdbCells(line)) == names && sheet.AreFormats(rdbCells(line)) &&
				!strings.Contains(data, "\t\"") && !strings.Contains(data, "\n\"")
		}
		if !isRDBComment(line) {
			names = 1 + strings.Count(line, "\t")
		}
	}
	return false
}

func readRDB(text string, job *intake.Job) (*frame.Frame, error) {
	job.Note("delimiter", "tab", "The table is in the USGS's tab-delimited form: its comments and its row of formats were left out.")
	table := cells.Table{Delimiter: '\t'}
	var names []string
	number, unfinished := 0, !strings.HasSuffix(text, "\n")
	for text != "" {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		if number++; line == "" || isRDBComment(line) {
			continue
		}
		row := rdbCells(line)
		if next, rest, _ := strings.Cut(text, "\n"); next != "" && next[0]-'0' <= 9 && sheet.AreFormats(rdbCells(next)) {
			if distinct := slices.Compact(slices.Sorted(slices.Values(row))); len(distinct) < len(row) {
				return nil, problem.New("two columns have the same name").At(number, "").Fix("Rename one of them.")
			}
			names, text, number = row, rest, number+1
			continue
		}
		if len(row) > len(names) && strings.Join(row[len(names):], "") != "" {
			return nil, problem.New("there are %d cells but %d column names", len(row), len(names)).At(number, "").
				Fix("Download the file again.")
		}
		if len(row) < len(names) && text == "" && unfinished {
			return nil, intake.Damaged("the last row stops after %d of %d cells", len(row), len(names)).At(number, "")
		}
		for j, cell := range row[:min(len(row), len(names))] {
			table.Put(names[j], cell, cells.Plain)
		}
		if err := table.EndRow(number); err != nil {
			return nil, err
		}
	}
	return table.Frame(nil, job)
}
