package job

import (
	"encoding/json"
	"slices"
	"strconv"

	"quadrat/compute/frame"
)

// JSON writes {tables: {NAME: {columns, rows}}, summary, notes, warnings, seed}. Each row is an array
// in the order of columns, with null for a missing value.
func (r *Result) JSON() []byte {
	out := []byte(`{"tables":{`)
	notes := slices.Clip(r.Notes)
	for t, table := range r.Tables {
		if table.Raster != nil {
			var listed bool
			if table, listed = rowsOfRaster(table); !listed {
				notes = append(notes, "The table "+table.Name+" is a raster with too many cells to list. Write it as a GeoTIFF.")
			}
		}
		out = append(appendText(appendComma(out, t), table.Name), ':')
		out = appendTable(out, table)
	}
	out = appendTexts(append(out, `},"summary":`...), r.Summary)
	out = appendTexts(append(out, `,"notes":`...), notes)
	out = appendTexts(append(out, `,"warnings":`...), r.Warnings)
	if seed, err := strconv.ParseUint(r.Seed, 10, 64); err == nil {
		out = strconv.AppendUint(append(out, `,"seed":`...), seed, 10)
	}
	return append(out, '}')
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
	for i := range table.Len() {
		out = append(appendComma(out, i), '[')
		for j, c := range table.Columns {
			switch out = appendComma(out, j); {
			case c.IsMissing(i) || c.IsNumeric() && !finite(c.Values[i]):
				out = append(out, "null"...)
			case c.IsNumeric():
				out = frame.AppendNumber(out, c.Values[i])
			default:
				out = appendText(out, c.Text(i))
			}
		}
		out = append(out, ']')
	}
	return append(out, "]}"...)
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
