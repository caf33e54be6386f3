package csv

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/sheet"
)

// Write returns the frame's columns as UTF-8 text that Read gives back unchanged.
//
// Text that a spreadsheet would run as a formula gets an apostrophe before it. A text column that
// could be taken for something else, such as "007" or "NA", is quoted throughout.
func Write(f *frame.Frame, delimiter byte) []byte {
	quoted, marked := protect(f, delimiter)
	levels := make([][]string, len(f.Columns))
	var out []byte
	for j, c := range f.Columns {
		if j > 0 {
			out = append(out, delimiter)
		}
		out = append(out, encode(c.Name, marked[j])...)
		for _, level := range c.Levels {
			levels[j] = append(levels[j], encode(level, quoted[j]))
		}
	}
	out = append(out, '\n')
	for i := range f.Len() {
		if !slices.ContainsFunc(f.Columns, func(c *frame.Column) bool { return !c.IsMissing(i) }) {
			out = append(out, `""`...)
		}
		for j, c := range f.Columns {
			if j > 0 {
				out = append(out, delimiter)
			}
			if c.IsNumeric() {
				out = append(out, c.Text(i)...)
			} else if !c.IsMissing(i) {
				out = append(out, levels[j][c.Codes[i]]...)
			}
		}
		out = append(out, '\n')
	}
	return out
}

// protect chooses the columns whose cells, and those whose headings, are quoted without need.
func protect(f *frame.Frame, delimiter byte) (quoted, marked []bool) {
	quoted, marked = make([]bool, len(f.Columns)), make([]bool, len(f.Columns))
	alone, unclear := len(f.Columns) == 1, mayBeMisread(f)
	var plain []int
	for j, c := range f.Columns {
		quoted[j] = slices.ContainsFunc(c.Levels, func(text string) bool {
			return cells.IsNumeral(text) || cells.IsMissing(text) || (alone && strings.Contains(text, " "))
		})
		// Where every cell needs its quotes anyway, only the header can show that they mean text.
		forced := !slices.ContainsFunc(c.Levels, func(text string) bool { return !needsQuotes(text, delimiter) })
		unclear = unclear || (quoted[j] && forced) || slices.ContainsFunc(c.Levels, cells.IsNA)
		if marked[j] = cells.IsNumeral(c.Name); !getsQuotes(c.Name) {
			plain = append(plain, j)
		}
	}
	if len(plain) > 1 && !slices.Contains(marked, true) && unclear {
		marked[plain[0]] = true
	}
	return quoted, marked
}

// mayBeMisread reports whether the first rows could pass for headings or units, or the last for a
// note or a total.
func mayBeMisread(f *frame.Frame) bool {
	var last []string
	for _, c := range f.Columns {
		if f.Len() > 1 && !c.IsMissing(f.Len()-1) {
			last = append(last, c.Text(f.Len()-1))
		}
		if slices.ContainsFunc(c.Levels, cells.IsNumeral) && slices.ContainsFunc(c.Levels, func(text string) bool { return !cells.IsNumeral(text) }) {
			return true
		}
	}
	return sheet.MayBeFooter(last) && (f.Len() > 2 || len(last) < len(f.Columns))
}

// getsQuotes takes in every separator: a spreadsheet set to split on another might find a formula
// after it.
func getsQuotes(text string) bool { return strings.ContainsAny(text, ",;\t|\"\r\n") }

func needsQuotes(text string, delimiter byte) bool {
	return strings.IndexByte(text, delimiter) >= 0 || strings.ContainsAny(text, "\"\r\n")
}

func encode(text string, quote bool) string {
	if isFormula(text) {
		text = "'" + text
	}
	if quote || getsQuotes(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// isFormula reports whether a spreadsheet might run the text, or the text looks already guarded.
func isFormula(text string) bool {
	bare := strings.TrimLeft(text, "' \t\r\n")
	if bare == "" || !strings.Contains("=+-@", bare[:1]) {
		return false
	}
	return bare != text || bare[0] != '-' || strings.Trim(bare[1:], "0123456789.") != ""
}

// unguard takes off the apostrophe that encode put on.
func unguard(text string) string {
	if text[0] == '\'' && isFormula(text[1:]) {
		return text[1:]
	}
	return text
}
