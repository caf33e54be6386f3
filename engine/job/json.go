package job

import (
	"encoding/json"
	"slices"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/say"
)

// JSON writes {tables: {NAME: {columns, rows}}, summary, notes, warnings, findings, messages, seed}.
// Each row is an array in the order of columns, with null for a missing value.
func (r *Result) JSON() []byte {
	out := []byte(`{"tables":{`)
	var unlisted []say.Message
	for t, table := range r.Tables {
		if table.Raster != nil {
			var listed bool
			if table, listed = rowsOfRaster(table); !listed {
				unlisted = append(unlisted, say.Note("raster-not-listed",
					"The table %s is a raster with too many cells to list. Write it as a GeoTIFF.", say.Text(table.Name)))
			}
		}
		out = append(appendText(appendComma(out, t), table.Name), ':')
		out = appendTable(out, table)
	}
	out = appendTexts(append(out, `},"summary":`...), r.Summary)
	out = appendTexts(append(out, `,"notes":`...), slices.Concat(r.Notes, say.Texts(unlisted, say.NoteLevel)))
	out = appendTexts(append(out, `,"warnings":`...), r.Warnings)
	out = appendFindings(append(out, `,"findings":`...), r.Findings)
	out = appendMessages(append(out, `,"messages":`...), slices.Concat(r.Messages, unlisted))
	if seed, err := strconv.ParseUint(r.Seed, 10, 64); err == nil {
		out = strconv.AppendUint(append(out, `,"seed":`...), seed, 10)
	}
	return append(out, '}')
}

func appendFindings(out []byte, findings []say.Finding) []byte {
	type written struct {
		say.Finding
		Text string `json:"text,omitempty"`
	}
	list := make([]written, len(findings))
	for i, finding := range findings {
		list[i] = written{finding, finding.Worded().Plain(nil)}
	}
	encoded, _ := json.Marshal(list) // Finding.Valued keeps out the numbers that JSON lacks.
	return append(out, encoded...)
}

func appendMessages(out []byte, messages []say.Message) []byte {
	type written struct {
		say.Message
		Text  string    `json:"text"`
		Fixes []say.Fix `json:"fixes"`
	}
	list := make([]written, len(messages))
	for i, message := range messages {
		list[i] = written{message, message.Text.Plain(nil), append([]say.Fix{}, message.Text.Fixes()...)}
	}
	encoded, _ := json.Marshal(list) // It holds only text.
	return append(out, encoded...)
}

// rowsOfRaster lists a small raster's cells, and gives a large one no rows.
func rowsOfRaster(table *frame.Frame) (_ *frame.Frame, listed bool) {
	const mostCells = 250_000
	if table.Raster.Columns*table.Raster.Rows <= mostCells {
		if cells, err := table.Listed(); err == nil {
			return cells, true
		}
	}
	return frame.New(table.Name), false
}

// typicalCell is a guess at the bytes that a cell takes.
const typicalCell = 12

func appendTable(out []byte, table *frame.Frame) []byte {
	out = append(appendTexts(append(out, `{"columns":`...), table.Names()), `,"rows":[`...)
	out = slices.Grow(out, typicalCell*table.Len()*len(table.Columns))
	// Most columns of a design repeat the cell above, and copying that is quicker than writing it.
	above := make([][]byte, len(table.Columns))
	for i := range table.Len() {
		out = append(appendComma(out, i), '[')
		for j, c := range table.Columns {
			out = appendComma(out, j)
			start := len(out)
			switch {
			case i > 0 && repeats(c, i):
				out = append(out, above[j]...)
				continue
			case c.IsMissing(i) || c.IsNumeric() && !finite(c.Values[i]):
				out = append(out, "null"...)
			case c.IsNumeric():
				out = frame.AppendNumber(out, c.Values[i])
			default:
				out = appendText(out, c.Text(i))
			}
			above[j] = out[start:]
		}
		out = append(out, ']')
	}
	return append(out, "]}"...)
}

func repeats(c *frame.Column, row int) bool {
	if c.IsNumeric() {
		return c.Values[row] == c.Values[row-1]
	}
	return c.Codes[row] == c.Codes[row-1]
}

func appendTexts(out []byte, texts []string) []byte {
	out = append(out, '[')
	for i, text := range texts {
		out = appendText(appendComma(out, i), text)
	}
	return append(out, ']')
}

func appendText(out []byte, text string) []byte {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == '"' || b == '\\' || b == '<' || b == '>' || b == '&' {
			quoted, _ := json.Marshal(text) // A string always encodes.
			return append(out, quoted...)
		}
	}
	return append(append(append(out, '"'), text...), '"')
}

func appendComma(out []byte, index int) []byte {
	if index > 0 {
		return append(out, ',')
	}
	return out
}
