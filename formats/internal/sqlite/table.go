package sqlite

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
)

// Class is how a value is stored.
type Class uint8

// The storage classes.
const (
	Null Class = iota
	Integer
	Real
	Text
	Blob
)

// Value is one cell.
type Value struct {
	Class Class
	// Bytes are those of a text or a blob.
	Bytes []byte
	// Int is an integer, or the bits of a real number.
	Int int64
}

// String writes a number at full precision. Null and blobs are "".
func (v Value) String() string {
	switch v.Class {
	case Integer:
		return strconv.FormatInt(v.Int, 10)
	case Real:
		return frame.FormatNumber(math.Float64frombits(uint64(v.Int)))
	case Text:
		return string(v.Bytes)
	}
	return ""
}

// Row has a value for each column.
type Row []Value

// Column is one column's definition.
type Column struct {
	Name string
	// Type is the first word of the declared type, in capitals.
	Type     string
	declared string
	// fallback is the value in rows that are older than the column, unless only SQL could compute that.
	fallback         Value
	computedFallback bool
}

// Table is a table with row IDs.
type Table struct {
	Columns []Column
	// Computed names the generated columns that are not stored, and so are not among Columns.
	Computed []string
	db       *DB
	root     int
	// key is the column that stands for the row ID, or -1.
	key int
}

// Table finds a table by name. It returns nil if there is none.
func (db *DB) Table(name string) (*Table, error) {
	for _, row := range db.schema {
		kind, sql := row[0].String(), row[4].String()
		if !strings.EqualFold(row[1].String(), name) || (kind != "table" && kind != "view") {
			continue
		}
		t := &Table{db: db, root: int(row[3].Int), key: -1}
		if t.root == 0 || !t.define(sql) {
			return nil, problem.New("%s is a view or another special table, which cannot be read", intake.Excerpt(name)).
				Fix("Export it as a layer of its own.")
		}
		return t, intake.Columns.Check(len(t.Columns))
	}
	return nil, nil
}

// Index is the position of a column, or -1.
func (t *Table) Index(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
}

// IsKey reports whether a column only numbers the rows.
func (t *Table) IsKey(column int) bool { return column == t.key }

// Each visits the rows in order. A row is valid only during its visit.
func (t *Table) Each(visit func(rowID int64, row Row) error) error {
	row := make(Row, len(t.Columns))
	w := walk{DB: t.db, seen: make([]bool, 1+len(t.db.data)/t.db.pageSize)}
	w.visit = func(rowID int64, payload []byte) error {
		if err := t.decode(payload, row); err != nil {
			return err
		}
		if t.key >= 0 {
			row[t.key] = Value{Class: Integer, Int: rowID}
		}
		return visit(rowID, row)
	}
	return w.tree(t.root, 0)
}

// All returns a copy of every row of a small table.
func (t *Table) All() (rows []Row, err error) {
	const mostValues = 1 << 20
	err = t.Each(func(_ int64, row Row) error {
		row = slices.Clone(row)
		for j := range row {
			row[j].Bytes = bytes.Clone(row[j].Bytes)
		}
		if rows = append(rows, row); len(rows)*len(row) > mostValues {
			return damaged()
		}
		return nil
	})
	return rows, err
}

// decode reads a record: the length of its header, each value's serial type, then the values.
func (t *Table) decode(payload []byte, row Row) error {
	length, rest := varint(payload)
	used := len(payload) - len(rest)
	if length < int64(used) || length > int64(len(payload)) {
		return damaged()
	}
	types, body := payload[used:length], payload[length:]
	for j := range row {
		if len(types) == 0 {
			if t.Columns[j].computedFallback {
				return problem.New("column %s takes its values from a formula, which cannot be computed", intake.Excerpt(t.Columns[j].Name)).
					Fix("Export the layer again from a GIS.")
			}
			row[j] = t.Columns[j].fallback
			continue
		}
		var serial int64
		if serial, types = varint(types); serial < 0 {
			return damaged()
		}
		size := (serial - 12) / 2
		if serial < 12 {
			size = [...]int64{0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0}[serial]
		}
		if size > int64(len(body)) {
			return damaged()
		}
		row[j], body = decodeValue(serial, body[:size]), body[size:]
	}
	return nil
}

func decodeValue(serial int64, data []byte) Value {
	switch {
	case serial >= 12 && serial%2 == 0:
		return Value{Class: Blob, Bytes: data}
	case serial >= 12:
		return Value{Class: Text, Bytes: data}
	case serial == 8 || serial == 9:
		return Value{Class: Integer, Int: serial - 8}
	case len(data) == 0:
		return Value{}
	}
	v := Value{Class: Integer, Int: int64(int8(data[0]))}
	for _, b := range data[1:] {
		v.Int = v.Int<<8 | int64(b)
	}
	if serial == 7 {
		v.Class = Real
	}
	return v
}
