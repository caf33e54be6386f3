package shapefile

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

const (
	longestName = 10
	longestText = 254
	mostFields  = 255
	otherFormat = "Write GeoJSON instead, which has no such limit."
)

// writeTable returns the .dbf file and, if any name had to change, the list of full names.
func writeTable(f *frame.Frame) (table, names []byte, err error) {
	columns := f.Columns
	if len(columns) == 0 {
		// A .dbf file must have a column.
		ids := make([]float64, f.Len())
		for i := range ids {
			ids[i] = float64(i + 1)
		}
		columns = []*frame.Column{frame.NumberColumn("id", ids)}
	}
	if len(columns) > mostFields {
		return nil, nil, problem.New("a shapefile holds at most %d columns", mostFields).Fix(otherFormat)
	}
	fields, fullNames := nameFields(columns)
	width := 1
	for j, c := range columns {
		if err := fields[j].fit(c); err != nil {
			return nil, nil, err
		}
		width += fields[j].width
	}
	table = appendHeader(nil, fields, f.Len(), width)
	for i := range f.Len() {
		table = append(table, ' ')
		for j, c := range columns {
			text := cellText(c, i)
			if padding := strings.Repeat(" ", fields[j].width-len(text)); c.IsNumeric() {
				table = append(append(table, padding...), text...)
			} else {
				table = append(append(table, text...), padding...)
			}
		}
	}
	if len(fullNames) > 0 {
		names, err = json.MarshalIndent(fullNames, "", "  ")
	}
	return append(table, 0x1a), names, err
}

// nameFields makes names of at most ten ASCII letters, digits and underscores that differ in more
// than letter case. Names that already qualify have first claim.
func nameFields(columns []*frame.Column) (fields []field, fullNames map[string]string) {
	fields, fullNames = make([]field, len(columns)), map[string]string{}
	taken := map[string]bool{"": true}
	for _, changed := range []bool{false, true} {
		for j, c := range columns {
			stem := strings.Map(func(r rune) rune {
				if (r >= '0' && r <= '9') || (r|0x20 >= 'a' && r|0x20 <= 'z') {
					return r
				}
				return '_'
			}, c.Name)
			name := stem[:min(len(stem), longestName)]
			if (name != c.Name) != changed {
				continue
			}
			for k := 2; taken[strings.ToLower(name)]; k++ {
				suffix := "_" + strconv.Itoa(k)
				name = stem[:min(len(stem), longestName-len(suffix))] + suffix
			}
			if taken[strings.ToLower(name)], fields[j].name = true, []byte(name); name != c.Name {
				fullNames[name] = c.Name
			}
		}
	}
	return fields, fullNames
}

func cellText(c *frame.Column, i int) string {
	if c.IsNumeric() && math.IsInf(c.Values[i], 0) {
		return ""
	}
	return c.Text(i)
}

// fit makes the field wide enough to keep every digit and letter.
func (f *field) fit(c *frame.Column) error {
	f.kind, f.width = 'C', 1
	for i := range c.Len() {
		text := cellText(c, i)
		if len(text) > longestText {
			return problem.New("a shapefile holds at most %d bytes of text in a cell", longestText).At(i+1, c.Name).Fix(otherFormat)
		}
		f.width = max(f.width, len(text))
		if !c.IsNumeric() {
			continue
		}
		const mostDecimals = 15
		if _, fraction, _ := strings.Cut(text, "."); strings.Contains(text, "e") {
			f.decimalsWritten = mostDecimals
		} else {
			f.decimalsWritten = min(max(f.decimalsWritten, len(fraction)), mostDecimals)
		}
	}
	if c.IsNumeric() {
		f.kind, f.width = 'N', max(f.width, f.decimalsWritten+2)
	}
	return nil
}

func appendHeader(out []byte, fields []field, rows, width int) []byte {
	// dBase III, last changed on 1 January 2000 so that equal tables give equal files.
	header := [blockLength]byte{3, 100, 1, 1}
	little.PutUint32(header[4:], uint32(rows))
	little.PutUint16(header[8:], uint16(blockLength*(1+len(fields))+1))
	little.PutUint16(header[10:], uint16(width))
	out = append(out, header[:]...)
	for _, f := range fields {
		block := [blockLength]byte{11: f.kind, 16: byte(f.width), 17: byte(f.decimalsWritten)}
		copy(block[:], f.name)
		out = append(out, block[:]...)
	}
	return append(out, '\r')
}
