package filegdb

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
)

// The types of field.
const (
	int16Field = iota
	int32Field
	float32Field
	float64Field
	textField
	dateTimeField
	idField
	shapeField
	binaryField
	rasterField
	guidField
	globalIDField
	xmlField
	int64Field
	dateField
	timeField
	zonedTimeField
)

// widths are the bytes that a field's value takes, or 0 where each value starts with its length.
var widths = [...]uint64{
	int16Field: 2, int32Field: 4, float32Field: 4, float64Field: 8, dateTimeField: 8, guidField: 16, globalIDField: 16,
	int64Field: 8, dateField: 8, timeField: 8, zonedTimeField: 10,
}

type field struct {
	name     string
	kind     int
	nullable bool
}

// table is a .gdbtable file with its index of rows, the .gdbtablx.
type table struct {
	data, index []byte
	fields      []field
	nullable    int
	utf8        bool
	// system and lattice describe the field of shapes, if there is one.
	system  string
	lattice lattice
}

const exportLayer = "Export the layer as a GeoPackage or a shapefile."

func openTable(data, index []byte) (*table, error) {
	const headerSize, utf8Flag, heightsFlag, measuresFlag = 40, 1 << 8, 1 << 31, 1 << 30
	if len(data) < headerSize || little.Uint64(data[32:]) > uint64(len(data)) {
		return nil, intake.Damaged("a table of the geodatabase has no header")
	}
	if version := little.Uint32(data); version != 3 && version != 4 {
		return nil, problem.New("a geodatabase table of version %d cannot be read", version).Fix(exportLayer)
	}
	c := &cursor{data: data[little.Uint64(data[32:]):]}
	c.take(8)
	flags, count := c.whole(4), int(c.whole(2))
	if err := intake.Columns.Check(count); err != nil {
		return nil, err
	}
	t := &table{data: data, index: index, utf8: flags&utf8Flag != 0}
	for k := 0; k < count && !c.short; k++ {
		f := field{name: wideText(c.take(2 * c.whole(1)))}
		c.take(2 * c.whole(1)) // the alias
		switch f.kind = int(c.whole(1)); {
		case f.kind == rasterField:
			return nil, problem.New("a raster within a geodatabase cannot be read").Fix("Export it as a GeoTIFF.")
		case f.kind >= len(widths):
			return nil, problem.New("field %s is of type %d, which cannot be read", intake.Excerpt(f.name), f.kind).Fix(exportLayer)
		}
		if f.nullable = readFieldFlags(c, f.kind); f.nullable {
			t.nullable++
		}
		if f.kind == shapeField {
			t.readShapeField(c, flags&heightsFlag != 0, flags&measuresFlag != 0)
		}
		t.fields = append(t.fields, f)
	}
	if c.short {
		return nil, intake.Damaged("a table's list of fields is incomplete")
	}
	return t, nil
}

// readFieldFlags passes over a field's width and default, and reports whether it may be null.
func readFieldFlags(c *cursor, kind int) bool {
	const nullable, hasDefault = 1, 4
	var flags, length uint64
	switch kind {
	case textField:
		c.take(4)
		flags, length = c.whole(1), c.varying()
	case idField, shapeField, binaryField, guidField, globalIDField, xmlField:
		c.take(1)
		flags = c.whole(1)
	default:
		c.take(1)
		flags, length = c.whole(1), c.whole(1)
	}
	if flags&hasDefault != 0 {
		c.take(length)
	}
	return flags&nullable != 0 && kind != idField
}

func (t *table) readShapeField(c *cursor, heights, measures bool) {
	// A GUID in place of a definition is Esri's "unknown".
	if t.system = wideText(c.take(c.whole(2))); strings.HasPrefix(t.system, "{") {
		t.system = ""
	}
	scales := c.whole(1)
	t.lattice = lattice{c.double(), c.double(), c.double()}
	// There follow a tolerance and the extent; an origin, scale and tolerance for measures and
	// for heights; the range of each; and the sizes of the spatial index.
	doubles := 5 + 3*(scales>>1&1+scales>>2&1)
	for _, has := range []bool{heights, measures} {
		if has {
			doubles += 2
		}
	}
	c.take(8*doubles + 1)
	c.take(8 * c.whole(4))
}

// each visits the rows that are not deleted, with their object IDs. A null value is nil.
func (t *table) each(visit func(id int, values [][]byte) error) error {
	const blockRows = 1024
	index := &cursor{data: t.index}
	version, blocks := index.whole(4), index.whole(4)
	index.take(4)
	size := index.whole(4)
	offsets := &cursor{data: index.take(blocks * blockRows * min(size, 8))}
	if index.short || size < 4 || size > 6 {
		return intake.Damaged("a table's index of rows is incomplete")
	}
	// A trailer marks the blocks of rows that are present, when some are not.
	var present []byte
	if version == 4 {
		if index.take(8); index.whole(4) != 0 {
			return problem.New("a table with scattered 64-bit object IDs cannot be read").Fix(exportLayer)
		}
	} else if words := index.whole(4); words > 0 {
		total := index.whole(4)
		index.take(8)
		if present = index.take((total + 7) / 8); index.short || total > math.MaxInt32/blockRows {
			return intake.Damaged("a table's index of rows is incomplete")
		}
	}
	values, unread := make([][]byte, len(t.fields)), len(t.data)
	for block := 0; len(offsets.data) > 0 && (present == nil || block < 8*len(present)); block++ {
		if present != nil && present[block/8]>>(block%8)&1 == 0 {
			continue
		}
		for id := block*blockRows + 1; id <= (block+1)*blockRows; id++ {
			at := offsets.whole(size)
			if at == 0 {
				continue
			}
			length, whole := t.split(at, values)
			// Rows that overlap could make a small file read as a huge one.
			if unread -= length; !whole || unread < 0 {
				return intake.Damaged("the row is incomplete").At(id, "")
			}
			if err := visit(id, values); err != nil {
				return err
			}
		}
	}
	return nil
}

// split cuts the row at an offset into its values.
func (t *table) split(at uint64, values [][]byte) (length int, whole bool) {
	file := &cursor{data: t.data}
	file.take(at)
	row := &cursor{data: file.take(file.whole(4))}
	length = 4 + len(row.data)
	nulls, nullable := row.take(uint64(t.nullable+7)/8), 0
	for j := 0; j < len(values) && !row.short; j++ {
		f := t.fields[j]
		if values[j] = nil; f.nullable {
			if nullable++; nulls[(nullable-1)/8]>>((nullable-1)%8)&1 != 0 {
				continue
			}
		}
		if width := widths[f.kind]; width > 0 {
			values[j] = row.take(width)
		} else if f.kind != idField {
			values[j] = row.take(row.varying())
		}
	}
	return length, !file.short && !row.short
}

// cell writes a value as text.
func (t *table) cell(kind, id int, value []byte) (string, cells.Kind) {
	if kind == idField {
		return strconv.Itoa(id), cells.Number
	} else if value == nil {
		return "", cells.Plain
	}
	switch kind {
	case int16Field:
		return strconv.Itoa(int(int16(little.Uint16(value)))), cells.Number
	case int32Field:
		return strconv.Itoa(int(int32(little.Uint32(value)))), cells.Number
	case int64Field:
		return strconv.FormatInt(int64(little.Uint64(value)), 10), cells.Number
	case float32Field:
		return strconv.FormatFloat(float64(math.Float32frombits(little.Uint32(value))), 'g', -1, 32), cells.Number
	case float64Field:
		return frame.FormatNumber(math.Float64frombits(little.Uint64(value))), cells.Number
	case guidField, globalIDField:
		return fmt.Sprintf("{%08X-%04X-%04X-%X-%X}",
			little.Uint32(value), little.Uint16(value[4:]), little.Uint16(value[6:]), value[8:10], value[10:]), cells.Text
	case dateTimeField, dateField, timeField, zonedTimeField:
		return moment(kind, math.Float64frombits(little.Uint64(value))), cells.Text
	case textField:
		if !t.utf8 {
			return wideText(value), cells.Text
		}
	}
	return strings.ToValidUTF8(string(value), "\ufffd"), cells.Text
}

// moment writes a count of days since 30 December 1899, as the local time that it was.
func moment(kind int, days float64) string {
	if !(math.Abs(days) < 3e6) {
		return ""
	}
	at := time.Unix(time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC).Unix()+int64(math.Round(days*86400)), 0).UTC()
	switch {
	case kind == timeField:
		return at.Format(time.TimeOnly)
	case days == math.Floor(days):
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}
