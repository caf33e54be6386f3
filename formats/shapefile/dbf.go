package shapefile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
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
	// nullBit is the place, from 1, of the flag with which FoxPro marks the value as missing, or 0.
	nullBit int
}

// dbf is a dBase table whose lengths have been checked.
type dbf struct {
	fields       []field
	records      []byte
	count, width int
	language     byte
	// nulls is where in a record FoxPro keeps those flags.
	nulls field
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
	if len(data) < blockLength || int(little.Uint16(data[8:])) > len(data) || little.Uint16(data[8:]) < blockLength {
		return nil, intake.Damaged("the .dbf file has no complete header")
	}
	start := int(little.Uint16(data[8:]))
	d := &dbf{records: data[start:], count: int(little.Uint32(data[4:])), width: int(little.Uint16(data[10:])), language: data[29]}
	if data[0]&7 == 4 {
		return nil, problem.New("the .dbf file is in the format of dBase 7, which cannot be read").Fix("Save it as dBase IV or CSV.")
	}
	// Clipper keeps the high byte of a text's width where others keep a count of decimals.
	if d.describe(data[:start], true) != d.width && d.describe(data[:start], false) > d.width {
		return nil, intake.Damaged("the .dbf file's columns do not fit its rows")
	}
	if d.count*d.width > len(d.records) {
		return nil, intake.Damaged("the .dbf file has %d of its %d rows", len(d.records)/d.width, d.count)
	}
	return d, cells.CheckSize(d.count, len(d.fields))
}

// describe reads the fields, and returns the width of a record that they fill.
func (d *dbf) describe(header []byte, wideText bool) (offset int) {
	const nullable = 2
	foxPro, bits := header[0]&0xf0 == 0x30, 0
	d.fields, offset = nil, 1
	for at := blockLength; at+blockLength <= len(header) && header[at] != '\r'; at += blockLength {
		name, _, _ := bytes.Cut(header[at:at+11], []byte{0})
		f := field{name: name, kind: header[at+11], offset: offset, width: int(header[at+16])}
		if wideText && f.kind == 'C' {
			f.width = int(little.Uint16(header[at+16:]))
		}
		if f.kind == 'V' || f.kind == 'Q' {
			bits++ // for whether the value fills its field
		}
		if foxPro && header[at+18]&nullable != 0 {
			bits++
			f.nullBit = bits
		}
		if offset += f.width; f.kind == '0' {
			d.nulls = f
		} else {
			d.fields = append(d.fields, f)
		}
	}
	return offset
}

func (d *dbf) isNull(row int, f field) bool {
	bit := f.nullBit - 1
	return bit >= 0 && bit/8 < d.nulls.width && d.records[row*d.width+d.nulls.offset+bit/8]>>(bit%8)&1 == 1
}

// isReadable rules out binary fields, and those that only point into a memo file.
func (f field) isReadable() bool {
	return !strings.ContainsRune("MGPWQ@+O", rune(f.kind)) && (f.kind != 'B' || f.width == 8)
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
	case d.isNull(row, f):
		return "", cells.Plain
	case f.kind == 'Y' && f.width == 8:
		return frame.FormatNumber(float64(int64(little.Uint64(raw))) / 1e4), cells.Number
	case f.kind == 'T' && f.width == 8:
		const julianDayOfSerialZero, millisecondsPerDay = 2415019, 86400e3
		if day := little.Uint32(raw); day > 0 && day < 1<<23 {
			return cells.SerialDate(float64(day) - julianDayOfSerialZero + float64(little.Uint32(raw[4:]))/millisecondsPerDay), cells.Text
		}
		return "", cells.Plain
	case f.kind == 'V' && f.width > 0 && int(raw[f.width-1]) < min(f.width, ' '):
		return encoding.Text(raw[:raw[f.width-1]]), cells.Text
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

// IsTable reports whether data begins as a .dbf file does: a date, then a header of whole fields.
func IsTable(data []byte) bool {
	if len(data) <= 2*blockLength || data[2] > 12 || data[3] > 31 || data[12] != 0 || data[13] != 0 || data[blockLength+10] != 0 {
		return false
	}
	length := int(little.Uint16(data[8:]))
	return length > 2*blockLength && length <= len(data) && data[blockLength+11]-'A' < 26
}

// ReadTable returns the rows of a .dbf file that has no shapes. Only DBF is required.
func ReadTable(files Files, job *intake.Job) (*frame.Frame, error) {
	if files.DBF == nil {
		return nil, intake.Damaged("the .dbf file is empty")
	}
	table, _, err := readTable(files, -1, job)
	return table, err
}

// readTable returns the attributes of the records that are not deleted, and which those are.
// shapes is how many there must be, or -1 for a table on its own.
func readTable(files Files, shapes int, job *intake.Job) (table *frame.Frame, deleted []bool, err error) {
	d := &dbf{count: shapes, width: 1, records: make([]byte, max(shapes, 0))}
	if files.DBF == nil {
		job.Say(say.Warning("shapefile-without-table",
			"The shapefile has no .dbf part, so its shapes have no columns. Open all its parts together to get them."))
	} else if d, err = openDBF(files.DBF); err != nil {
		return nil, nil, err
	}
	if d.count != shapes && shapes >= 0 {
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
		job.Say(say.Warning("long-names-unreadable",
			"The list of full column names cannot be read, so columns keep their short names."))
	}
	d.fields = slices.DeleteFunc(d.fields, func(f field) bool {
		if !f.isReadable() {
			job.Say(say.Warning("binary-column-left-out", "Column %q holds memos or binary values, and was left out.",
				say.Column(encoding.Text(f.name))))
		}
		return !f.isReadable()
	})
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
