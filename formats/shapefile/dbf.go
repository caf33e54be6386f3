package shapefile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/charset"
)

// blockLength is the size of a .dbf file's header, and of each field's description after it.
const blockLength = 32

// field describes one column of a .dbf file.
type field struct {
	name            []byte
	kind            byte
	offset, width   int
	decimalsWritten int
}

// dbf is a dBase table whose lengths have been checked.
type dbf struct {
	fields       []field
	records      []byte
	count, width int
	language     byte
}

// languages are the code pages of dBase's language drivers.
var languages = map[byte]string{
	0x01: "437", 0x02: "850", 0x03: "1252", 0x04: "10000", 0x08: "865", 0x09: "437", 0x0a: "850", 0x0b: "437",
	0x0d: "437", 0x0e: "850", 0x0f: "437", 0x10: "850", 0x11: "437", 0x12: "850", 0x13: "932", 0x14: "850",
	0x15: "437", 0x16: "850", 0x17: "865", 0x18: "437", 0x19: "437", 0x1a: "850", 0x1b: "437", 0x1d: "850",
	0x1f: "852", 0x22: "852", 0x23: "852", 0x25: "850", 0x26: "866", 0x37: "850", 0x40: "852", 0x4d: "936",
	0x4e: "949", 0x4f: "950", 0x50: "874", 0x58: "1252", 0x59: "1252", 0x64: "852", 0x65: "866", 0x66: "865",
	0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874", 0x7d: "1255", 0x7e: "1256", 0x87: "852",
	0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

func openDBF(data []byte) (*dbf, error) {
	if len(data) < blockLength || int(little.Uint16(data[8:])) > len(data) {
		return nil, intake.Damaged("the .dbf file has no complete header")
	}
	start := int(little.Uint16(data[8:]))
	d := &dbf{records: data[start:], count: int(little.Uint32(data[4:])), width: int(little.Uint16(data[10:])), language: data[29]}
	offset := 1
	for at := blockLength; at+blockLength <= start && data[at] != '\r'; at += blockLength {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		d.fields = append(d.fields, field{name: name, kind: data[at+11], offset: offset, width: int(data[at+16])})
		offset += int(data[at+16])
	}
	if offset > d.width {
		return nil, intake.Damaged("the .dbf file's columns do not fit its rows")
	}
	if d.count*d.width > len(d.records) {
		return nil, intake.Damaged("the .dbf file has %d of its %d rows", len(d.records)/d.width, d.count)
	}
	return d, cells.CheckSize(d.count, len(d.fields))
}

func (d *dbf) cell(row int, f field) []byte {
	cell, _, _ := bytes.Cut(d.records[row*d.width+f.offset:][:f.width], []byte{0})
	return bytes.Trim(cell, " ")
}

// foreignText gathers the names and texts that are not ASCII, from which the encoding is judged.
func (d *dbf) foreignText() []byte {
	const enough = 1 << 20
	var text []byte
	add := func(cell []byte, full bool) {
		if len(text) > enough || !bytes.ContainsFunc(cell, func(r rune) bool { return r > '~' }) {
			return
		}
		if full {
			// A text cut to fit may end in half a character.
			cell = bytes.TrimRightFunc(cell, func(r rune) bool { return r == '\ufffd' && len(cell) > 40 })
		}
		text = append(append(text, cell...), ' ')
	}
	for _, f := range d.fields {
		add(f.name, false)
		for row := 0; row < d.count && f.kind == 'C'; row++ {
			cell := d.cell(row, f)
			add(cell, len(cell) == f.width)
		}
	}
	return text
}

func (d *dbf) value(row int, f field, encoding charset.Charset) (string, cells.Kind) {
	raw := d.records[row*d.width+f.offset:][:f.width]
	switch {
	case f.kind == 'I' && f.width == 4:
		return strconv.Itoa(int(int32(little.Uint32(raw)))), cells.Number
	case f.kind == 'B' && f.width == 8:
		return frame.FormatNumber(math.Float64frombits(little.Uint64(raw))), cells.Number
	}
	text := encoding.Text(d.cell(row, f))
	switch {
	case f.kind == 'N' || f.kind == 'F':
		// Asterisks mean no value. Some writers follow their locale and put a decimal comma.
		return strings.Replace(strings.Trim(text, "*"), ",", ".", 1), cells.Number
	case f.kind == 'D' && strings.Trim(text, "0") == "":
		return "", cells.Plain
	case f.kind == 'D' && len(text) == len("20240131"):
		return text[:4] + "-" + text[4:6] + "-" + text[6:], cells.Text
	case f.kind == 'L' && strings.ContainsAny(text, "TtYy"):
		return "true", cells.Text
	case f.kind == 'L' && strings.ContainsAny(text, "FfNn"):
		return "false", cells.Text
	case f.kind == 'L':
		return "", cells.Plain
	}
	return text, cells.Text
}

// readTable returns the attributes of the records that are not deleted, and which those are.
func readTable(files Files, shapes int, job *intake.Job) (table *frame.Frame, deleted []bool, err error) {
	d := &dbf{count: shapes, width: 1, records: make([]byte, shapes)}
	if files.DBF == nil {
		job.Warn("The shapefile has no .dbf part, so its shapes have no columns. Open all its parts together to get them.")
	} else if d, err = openDBF(files.DBF); err != nil {
		return nil, nil, err
	}
	if d.count != shapes {
		return nil, nil, problem.New("the .shp file has %s but the .dbf file has %s", words.Count(shapes, "shape"), words.Count(d.count, "row")).
			Fix("The parts do not belong together: export the layer again.")
	}
	declared := cmp.Or(cells.Trim(string(files.CPG)), languages[d.language])
	encoding, err := charset.Choose(d.foreignText(), declared, job)
	if err != nil {
		return nil, nil, err
	}
	var t cells.Table
	var fullNames map[string]string
	if len(files.Names) > 0 && json.Unmarshal(files.Names, &fullNames) != nil {
		job.Warn("The list of full column names cannot be read, so columns keep their short names.")
	}
	for _, f := range d.fields {
		name := encoding.Text(f.name)
		t.Columns = append(t.Columns, &cells.Column{Name: cmp.Or(fullNames[name], name)})
	}
	deleted = make([]bool, d.count)
	var gone []int
	for row := range d.count {
		if deleted[row] = d.records[row*d.width] == '*'; deleted[row] {
			gone = append(gone, row+1)
			continue
		}
		for j, f := range d.fields {
			text, kind := d.value(row, f, encoding)
			t.Set(j, text, kind)
		}
		if err := t.EndRow(row + 1); err != nil {
			return nil, nil, err
		}
	}
	if gone != nil {
		job.Note("", "", "Records marked as deleted were left out ("+words.Rows(gone)+").")
	}
	table, err = t.Frame(nil, job)
	return table, deleted, err
}
