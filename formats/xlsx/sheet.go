package xlsx

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/sheet"
	"quadrat/formats/internal/xmlscan"
)

// merge is cells merged down a column, whose value belongs to every row.
type merge struct {
	column, top, bottom int
	text                string
	kind                cells.Kind
}

type sheetReader struct {
	*xmlscan.Scanner
	book *workbook
	grid sheet.Sheet
	row  int
	// waiting are the merges not yet reached, by their top row; open has the one in each column.
	waiting         []merge
	open            map[int]*merge
	hidden, unsaved []int
	// clocks are the columns with a time of day so far, and durations those with a length of time.
	clocks, durations map[int]bool
}

// readSheet reads a sheet's cells: all its rows, or if limit is positive that many.
func (w *workbook) readSheet(t tab, limit int, job *intake.Job) *sheet.Sheet {
	if !w.Has(t.part) && w.err == nil {
		w.err = intake.Damaged("the workbook lacks its sheet %s", intake.Excerpt(t.name))
	}
	text, unzipped := w.texts[t.part]
	if !unzipped {
		text = w.text(t.part)
		w.texts[t.part] = text
	}
	r := w.readRows(text, limit, map[int]bool{})
	var letters []string
	mixed := false
	for _, column := range slices.Sorted(maps.Keys(r.durations)) {
		letters, mixed = append(letters, columnLetters(column)), mixed || r.clocks[column]
	}
	if mixed {
		r = w.readRows(text, limit, r.durations)
	}
	w.err = cmp.Or(w.err, r.Err())
	if letters != nil {
		job.Say(say.Warning("durations-in-days",
			"Lengths of time, in column %s of the sheet, were read in days as the workbook stores them: 36:00 is 1.5.",
			say.List(say.Each(say.Text, letters))))
	}
	if r.hidden != nil {
		job.Say(say.Warning("hidden-rows-read", "Rows that the sheet hides or filters out were read too (%s).",
			say.Rows(r.hidden)))
	}
	if r.unsaved != nil {
		job.Say(say.Warning("formulas-without-result", "Formulas in %s have no saved result, and were read as empty. "+
			"Open the workbook in a spreadsheet and save it.", say.Rows(slices.Compact(r.unsaved))))
	}
	return &r.grid
}

func (w *workbook) readRows(text string, limit int, durations map[int]bool) *sheetReader {
	r := &sheetReader{Scanner: xmlscan.New(text), book: w, open: map[int]*merge{}, clocks: map[int]bool{}, durations: durations}
	if limit == 0 {
		r.waiting = readMerges(text)
	}
	for (limit == 0 || r.grid.Len() < limit) && r.Next(0) {
		if r.Name == "row" {
			r.readRow()
		}
	}
	return r
}

// readMerges looks ahead to the list of merged cells, which follows the rows.
func readMerges(text string) (merges []merge) {
	s := xmlscan.New(text[max(0, strings.LastIndex(text, "sheetData>")):])
	for s.Next(0) {
		if s.Name != "mergeCell" {
			continue
		}
		from, to, _ := strings.Cut(s.Attribute("ref"), ":")
		column, top := parseReference(from)
		if _, bottom := parseReference(to); bottom > top && column >= 0 {
			merges = append(merges, merge{column: column, top: top, bottom: bottom})
		}
	}
	slices.SortStableFunc(merges, func(a, b merge) int { return a.top - b.top })
	return merges
}

// parseReference turns "B7" into column 1 and row 7. The column is -1 if there is none.
func parseReference(reference string) (column, row int) {
	at := 0
	for ; at < min(len(reference), 3) && (reference[at]|0x20)-'a' < 26; at++ {
		column = 26*column + int((reference[at]|0x20)-'a') + 1
	}
	row, _ = strconv.Atoi(reference[at:])
	return column - 1, row
}

func (r *sheetReader) readRow() {
	if number, err := strconv.ParseInt(r.Attribute("r"), 10, 31); err == nil && int(number) > r.row {
		r.row = int(number)
	} else {
		r.row++
	}
	hidden := r.Attribute("hidden")
	for ; len(r.waiting) > 0 && r.waiting[0].top <= r.row; r.waiting = r.waiting[1:] {
		r.open[r.waiting[0].column] = &r.waiting[0]
	}
	column, filled := -1, false
	for depth := r.Depth(); r.Next(depth); {
		if r.Name != "c" {
			continue
		}
		if stated, _ := parseReference(r.Attribute("r")); stated >= 0 {
			column = stated
		} else {
			column++
		}
		text, kind := r.readCell(column)
		if m := r.open[column]; m != nil && m.top == r.row {
			m.text, m.kind = text, kind
		}
		if cells.Trim(text) != "" {
			r.grid.Set(column, text, kind)
			filled = true
		}
	}
	if !filled {
		return
	}
	r.fillMerges()
	if hidden == "1" || hidden == "true" {
		r.hidden = append(r.hidden, r.row)
	}
	r.Fail(r.grid.EndRow(r.row))
}

func (r *sheetReader) fillMerges() {
	for column, m := range r.open {
		if m.bottom < r.row || m.text == "" {
			delete(r.open, column)
		} else if m.top < r.row {
			r.grid.Set(column, m.text, m.kind)
		}
	}
}

// readCell returns a cell's value. Text counts as declared only in the Text format: elsewhere it is
// often a number that came from a paste.
func (r *sheetReader) readCell(column int) (string, cells.Kind) {
	var format style
	if at, _ := strconv.Atoi(cmp.Or(r.Attribute("s"), "0")); at >= 0 && at < len(r.book.styles) {
		format = r.book.styles[at]
	}
	kind, value, formula := r.Attribute("t"), "", false
	for depth := r.Depth(); r.Child(depth); {
		switch r.Name {
		case "v":
			value = r.Text()
		case "is":
			value = richText(r.Scanner)
		case "f":
			formula = true
		}
	}
	switch {
	case value == "":
		if formula && kind != "str" {
			r.unsaved = append(r.unsaved, r.row)
		}
		return "", cells.Plain
	case kind == "" || kind == "n":
		return r.number(column, value, format)
	case kind == "b" && (value == "0" || value == "false"):
		return "FALSE", cells.Plain
	case kind == "b":
		return "TRUE", cells.Plain
	case kind == "str":
		value = unescape(value)
	case kind == "d":
		value = strings.TrimSuffix(strings.TrimSuffix(strings.TrimSuffix(value, "Z"), ".000"), "T00:00:00")
	case kind == "s":
		at, err := strconv.Atoi(value)
		if err != nil || at < 0 || at >= len(r.book.shared) {
			r.Fail(intake.Damaged("a cell refers to a text that the workbook lacks").At(r.row, ""))
			return "", cells.Plain
		}
		value = r.book.shared[at]
	}
	if format.text {
		return value, cells.Text
	}
	return value, cells.Plain
}

func (r *sheetReader) number(column int, value string, format style) (string, cells.Kind) {
	if len(value) < format.digits && strings.Trim(value, "0123456789") == "" {
		return strings.Repeat("0", format.digits-len(value)) + value, cells.Text
	}
	if !format.date && !format.time {
		return value, cells.Number
	}
	const lastDay = 2958465 // 31 December 9999
	switch days, err := strconv.ParseFloat(value, 64); {
	case err == nil && format.angle:
		return frame.FormatNumber(math.Round(days*24*1e12) / 1e12), cells.Number
	case err == nil && format.time && (format.elapsed || days < 0 || (days < 366 && (days >= 1 || r.durations[column]))):
		r.durations[column] = true
		return value, cells.Number
	case err != nil || !(days >= 0 && days <= lastDay):
		return value, cells.Number
	case days < 1:
		r.clocks[column] = true
		_, clock, _ := strings.Cut(cells.SerialDate(days), "T")
		return cmp.Or(clock, "00:00:00"), cells.Text
	default:
		return cells.SerialDate(days + r.book.dayShift), cells.Text
	}
}
